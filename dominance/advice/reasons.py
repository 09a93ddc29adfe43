"""The sentences with which advice makes its case. Each quotes this instance's figures.

Every percentage of a cost has one base: the average cost of the best order in hindsight.
"""

from collections.abc import Sequence

import numpy as np

from dominance.advice.scorecard import Score, best_for, same_figure, unbeaten
from dominance.base.arrays import Floats, Ints, inverse
from dominance.base.text import amount, counted, listing, percent, short, span
from dominance.graph.merging import merging_of
from dominance.graph.relation import relation_of
from dominance.methods.catalog import METHODS
from dominance.model.instance import Instance
from dominance.model.laws import mean_durations
from dominance.precedence.dispatch import under_constraints
from dominance.precedence.network import Network, network_of
from dominance.regret.costs import share_of
from dominance.regret.expectation import Average, Outlook
from dominance.regret.spans import cost_of, least_cost
from dominance.uncertainty.measures import open_share

#: A difference below this share of the optimal cost is not worth a planner's trouble.
SLIGHT = 0.01
#: The settled positions that are named, and the room for each name, so that they fit two lines.
_SETTLED_SHOWN, _SETTLED_WIDTH = 4, 28
#: The jobs, furthest ahead of their turn first, that are examined for what they unlock.
_EXAMINED = 20
#: Ratios closer than this share may differ by rounding alone.
_TIE = 1e-9


def case_for(
    jobs: Instance, advised: Score, scores: Sequence[Score], regime: str, law: str, outlook: Outlook
) -> list[str]:
    """Return the paragraphs that argue for one of the scores. The last score is the row order's."""
    methods = [score for score in scores if score.method in METHODS]
    own_orders = [score for score in scores[:-1] if score.method not in METHODS]
    is_open = regime != "certain"
    opening = [openness(jobs, regime)]
    if is_open:
        opening += [settled_positions(jobs), first_jobs(jobs, advised.order[0])]
    paragraphs = [
        opening,
        what_links_change(jobs, jobs.rows_of(advised.order), law, outlook.optimal_cost, scores),
        [against_rows(jobs, advised, scores[-1])],
        *([against_own(advised, own)] for own in own_orders),
    ]
    if is_open:
        paragraphs.append([choice_of_method(methods), other_goals(advised, scores)])
        paragraphs.append([step_by_step(jobs, advised, outlook), best_estimate(jobs, outlook)])
    return [" ".join(filter(None, sentences)) for sentences in paragraphs if any(sentences)]


def openness(jobs: Instance, regime: str) -> str:
    """Say how much the ranges decide by themselves."""
    if len(jobs) == 1:
        return "There is only 1 job, so there is nothing to decide."
    if regime == "certain":
        return (
            f"This order is the best whatever the durations turn out to be: all {len(jobs):,} "
            "positions are settled."
        )
    rule = "Short jobs with high weights belong early"
    if regime == "total":
        return f"{rule}, but all {len(jobs):,} ranges overlap, so any order could be the best."
    decided = percent(1 - open_share(relation_of(jobs)), "lower" if jobs.links else None)
    if jobs.links:
        return (
            f"{rule}, with whatever they wait for; your ranges and dependencies decide which goes "
            f"first in at least {decided} of all pairs ({regime} uncertainty)."
        )
    return (
        f"{rule}; your ranges prove which goes first in {decided} of all pairs "
        f"({regime} uncertainty)."
    )


def settled_positions(jobs: Instance) -> str:
    """Say which jobs keep their position whatever happens."""
    order = relation_of(jobs)
    places = np.flatnonzero(order.settled[order.sequence])
    if not len(places):
        return "No position is known to be settled." if jobs.links else "No position is settled."
    shown = places[:_SETTLED_SHOWN]
    placed = zip(shown.tolist(), jobs.names_at(order.sequence[shown]), strict=True)
    named = [f"{short(name, _SETTLED_WIDTH)} (no. {place + 1:,})" for place, name in placed]
    if len(places) > len(shown):
        named.append(f"and {len(places) - len(shown):,} more")
    return f"Settled whatever happens, {counted(len(places), 'position')}: {', '.join(named)}."


def _first_jobs_at_most(jobs: Instance, advised: str | None = None) -> str:
    """With dependencies the digraph may miss arcs, so not every one of its sources can be first."""
    names = jobs.names_at(np.flatnonzero(relation_of(jobs).layer == 0))
    if advised not in (None, *names):
        return ""
    if len(names) == 1:
        return f"The best first job is {listing(names)}."
    return f"The best first job is among {_led_by(advised, names, 'and')}."


@under_constraints(_first_jobs_at_most)
def first_jobs(jobs: Instance, advised: str | None = None) -> str:
    """Say which jobs could come first, starting with the `advised` one."""
    merging = merging_of(jobs)
    leaders = np.flatnonzero(merging.order.layer == 0)
    names = jobs.names_at(merging.expand(leaders))
    if advised not in (None, *names):  # It ties with one of them, at best.
        return ""
    if len(names) == 1:
        return f"Only {listing(names)} can come first."
    if len(leaders) == 1:
        return f"{short(names[0])} can swap places with {listing(names[1:], 3, 'or')} at no cost."
    return f"The best first job could be {_led_by(advised, names, 'or')}."


def _led_by(advised: str | None, names: list[str], last: str) -> str:
    """List some names, with the advised one in front."""
    return listing(sorted(names, key=lambda name: name != advised), 4, last)


def against_rows(jobs: Instance, advised: Score, rows: Score) -> str:
    """Say what the advised order saves against the order of the table."""
    if advised.order == list(jobs.names):
        return "Your rows are in this order already." if len(jobs) > 1 else ""
    delayed = rows.order != list(jobs.names)
    if change := change_of_order(rows, advised):
        return f"Against your {row_order_words(delayed)}, it {change}."
    closing_comma = "," if delayed else ""
    return f"Your {row_order_words(delayed)}{closing_comma} is as good."


def row_order_words(delayed: bool) -> str:
    """Name the order of the table, of which the dependencies may have `delayed` some rows."""
    if delayed:
        return "row order, with each row delayed until its dependencies are done"
    return "row order"


def against_own(advised: Score, own: Score) -> str:
    """Say how the advised order compares with one that the user gave."""
    label = f"'{short(own.method)}'"
    if own is advised:
        return f"Your order {label} does better here than any method's."
    if own.order == advised.order:
        return f"Your order {label} is this very order."
    if change := change_of_order(own, advised):
        return f"Against your order {label}, it {change}."
    return f"Your order {label} is as good."


def choice_of_method(scores: Sequence[Score]) -> str:
    """Say whether the methods that are worth choosing differ enough to matter."""
    if all(score.order == scores[0].order for score in scores):
        return "The choice of method does not matter here: all give this order."
    bound = "in the bound on the worst case"
    if not differing(scores, bound):
        return "The choice of method does not matter here: their orders all score the same."
    if not (trade := differing(unbeaten(scores), bound)):
        return "The choice of method needs no trade-off here."
    gaps = {where: (max(percents) - min(percents)) / 100 for where, percents in trade.items()}
    verdict = "matters" if max(gaps.values()) >= SLIGHT else "hardly matters"
    sizes = " and ".join(f"{percent(gap)} {where}" for where, gap in gaps.items())
    return (
        f"The choice of method {verdict} here: the orders that no other beats on both measures "
        f"differ by up to {sizes}."
    )


def differing(scores: Sequence[Score], bound: str) -> dict[str, list[float]]:
    """Return the percentages by each measure that varies. `bound` names an inexact worst case."""
    at_worst = "at worst" if all(score.worst_regret.exact for score in scores) else bound
    percents = {
        "on average": [score.expected_percent for score in scores],
        at_worst: [score.worst_percent for score in scores],
    }
    return {where: row for where, row in percents.items() if not same_figure(min(row), max(row))}


def other_goals(advised: Score, scores: Sequence[Score]) -> str:
    """Say what the advised order gives up for the other goals."""
    trades = []
    for goal in ("expected", "worst-case"):
        rival = best_for(goal, scores)
        if change := change_of_order(advised, rival):
            trades.append(f"For the goal {goal}, {short(rival.method)} {change}.")
    if not trades:
        return "This order gives nothing up: none does better by either measure."
    return " ".join(trades)


def step_by_step(jobs: Instance, advised: Score, outlook: Outlook) -> str:
    """Say whether to replan as work goes on: the papers' multi-stage stability method.

    Durations are independent, so replanning pays only through better estimates of the waiting
    jobs. It can save no more than knowing them all.
    """
    regret = Average(advised.expected_regret, outlook.stderr, outlook.gap)
    saving = regret.worded(lambda cost: amount(cost, share_of(cost, outlook.optimal_cost)))
    if share_of(regret.high, outlook.optimal_cost) < SLIGHT:
        only = "only " if regret.is_exact else ""
        return (
            "Deciding step by step is hardly worth it: even exact durations would save "
            f"{only}{saving} on average."
        )
    prospect = "That can save up to" if regret.is_exact else "Exact durations would save"
    order = relation_of(jobs)
    first_open = int(np.argmin(order.settled[order.sequence]))  # So many jobs are safe to run.
    if first_open == 0:
        start = short(advised.order[0])
    elif first_open == 1:
        start = f"{short(advised.order[0])} at no risk"
    else:
        start = f"the first {first_open:,} jobs at no risk"
    return (
        f"Deciding step by step is worth it if your estimates improve as work goes on: run {start}"
        f", then replan. {prospect} {saving} on average."
    )


def best_estimate(jobs: Instance, outlook: Outlook) -> str:
    """Say which estimate is most worth improving."""
    if outlook.savings is None:
        return ""
    saving = float(outlook.savings.max())
    if saving == 0 and jobs.links:
        # With dependencies a duration is tried at a few points only, which can miss a small saving.
        return "No single better estimate would save much."
    if saving == 0:
        return "No single better estimate would change the order."
    names = jobs.names_at(largest(outlook.savings))
    worth = amount(saving, saving / outlook.optimal_cost)
    if jobs.links:
        worth = f"about {worth}"
    if len(names) == 1:
        return f"The estimate most worth improving is {short(names[0])}: knowing it saves {worth}."
    return (
        f"{len(names):,} estimates are equally worth improving, those of {listing(names, 3)}: "
        f"knowing any one saves {worth}."
    )


def largest(savings: Floats) -> Ints:
    """Return where the savings are largest. Equal ones agree only to about a millionth."""
    return np.flatnonzero(savings >= savings.max() * (1 - 1e-6))


def change_of_order(old: Score, new: Score) -> str:
    """Say what a change of order saves and costs, the saving first; nothing if neither."""
    gains: list[str] = []
    losses: list[str] = []
    if not same_figure(old.expected_regret, new.expected_regret):
        saved = old.expected_regret - new.expected_regret
        size = amount(abs(saved), abs(old.expected_percent - new.expected_percent) / 100)
        if saved > 0:
            gains.append(f"saves {size} on average")
        else:
            losses.append(f"costs an extra {size} on average")

    before, after = old.worst_regret.upper, new.worst_regret.upper
    if not same_figure(before, after):
        exact = old.worst_regret.exact and new.worst_regret.exact
        what = "the worst regret" if exact else "the bound on the worst regret"
        if after < before:
            gains.append(f"cuts {what} from {span(before, after)}")
        else:
            losses.append(f"raises {what} from {span(before, after)}")
    return ", but ".join(" and ".join(part) for part in (gains, losses) if part)


def what_links_change(
    jobs: Instance,
    rows: Ints,
    law: str,
    optimal_cost: float | None = None,
    scores: Sequence[Score] = (),
) -> list[str]:
    """Say what the dependencies cost, and name a job that goes early and one that has to wait.

    The cost is a share of `optimal_cost`, or without it of the order's own. It is that of the
    best order on average among the `scores`, since another goal has a price of its own.
    """
    if not jobs.links:
        return []
    means = mean_durations(jobs, law)
    price = _price(jobs, rows, means, optimal_cost, scores)
    places = _Places(network_of(jobs), rows, means / jobs.weight)
    return list(filter(None, [price, _goes_early(jobs, places), _has_to_wait(jobs, places)]))


class _Places:
    """Where each job stands, where it could first stand, and its turn by ratio alone."""

    def __init__(self, network: Network, rows: Ints, ratios: Floats) -> None:
        self.network, self.ratios, self.position = network, ratios, inverse(rows)
        # Equal ratios keep the order's own sequence, so that a tie makes no job early or late.
        self.turn = inverse(rows[np.argsort(ratios[rows], kind="stable")])
        firsts, thens = network.links.firsts, network.links.thens
        self.ready_at = np.zeros(len(rows), np.int64)
        np.maximum.at(self.ready_at, thens, self.position[firsts] + 1)

    def better_than(self, rows: Ints, row: int) -> Ints:
        """Return those of some jobs that are shorter for their weight than one, the best first."""
        rows = rows[self.ratios[rows] < self.ratios[row] * (1 - _TIE)]
        return rows[np.argsort(self.ratios[rows], kind="stable")]

    def waiting_for(self, row: int) -> Ints:
        """Return the jobs that a chain of links puts after one."""
        found, stack = set[int](), [row]
        while stack:
            new = set(self.network.successors[stack.pop()]) - found
            found |= new
            stack += new
        return np.array(sorted(found), np.int64)


def _price(
    jobs: Instance, rows: Ints, means: Floats, optimal_cost: float | None, scores: Sequence[Score]
) -> str:
    count = len(jobs.links)
    few = {1: "the one dependency", 2: "both dependencies"}
    kept = "The order keeps " + few.get(count, f"all {count:,} dependencies")
    best = jobs.rows_of(best_for("expected", scores).order) if scores else rows
    linked, free = cost_of(best, means, jobs.weight), least_cost(means, jobs.weight)
    if linked <= free * (1 + _TIE):
        return f"{kept}, at no extra cost on average."
    share = (linked - free) / (optimal_cost or linked)
    if any(score.method == "stochastic" and score.proven_optimal for score in scores):
        saving = percent(share)
    else:  # A better order that keeps them would leave less to save.
        saving = f"at most {percent(share, 'upper')}"
    return f"{kept}. Without dependencies, an order could save {saving} on average."


def _goes_early(jobs: Instance, places: _Places) -> str:
    """Find a job that goes ahead of a better one that is ready, and unlocks a better one still."""
    furthest_ahead_first = np.argsort(places.position - places.turn, kind="stable")
    for row in furthest_ahead_first[:_EXAMINED].tolist():
        place = places.position[row]
        could_run = np.flatnonzero((places.ready_at <= place) & (places.position > place))
        passed = places.better_than(could_run, row)
        if not len(passed):
            continue
        rival = passed[-1]  # The weakest of them is the easiest for an unlocked job to beat.
        unlocked = places.better_than(places.waiting_for(row), rival)
        if len(unlocked):
            return (
                f"{short(jobs.names[row])} is long for its weight, yet goes early "
                f"(no. {place + 1:,}, ahead of {short(jobs.names[rival])}), "
                f"because it unlocks {listing(jobs.names_at(unlocked), 2)}."
            )
    return ""


def _has_to_wait(jobs: Instance, places: _Places) -> str:
    """Find the job that its dependencies hold back furthest behind its turn."""
    row = int(np.argmax(places.ready_at - places.turn))
    if places.ready_at[row] <= places.turn[row]:
        return ""
    last_first = sorted(places.network.predecessors[row], key=lambda first: -places.position[first])
    return (
        f"{short(jobs.names[row])} would be no. {places.turn[row] + 1:,} by duration and weight "
        f"alone, but is no. {places.position[row] + 1:,}, because it waits for "
        f"{listing([jobs.names[first] for first in last_first], 2)}."
    )
