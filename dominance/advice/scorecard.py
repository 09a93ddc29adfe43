"""Every method tried on one instance, and the rule that picks one for a goal."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from dominance.base.arrays import Ints
from dominance.base.catalogue import Catalogue
from dominance.base.errors import InputError
from dominance.base.progress import Meter, Progress
from dominance.base.results import Brief, Table
from dominance.base.text import amount, short
from dominance.methods.catalog import METHODS, Schedule
from dominance.methods.contract import Options, Plan
from dominance.model.checks import checked_label
from dominance.model.instance import Instance
from dominance.precedence.dispatch import under_constraints
from dominance.precedence.network import network_of
from dominance.precedence.scenarios import broken_links
from dominance.regret.costs import share_of
from dominance.regret.expectation import expected_regret, outlook_of
from dominance.regret.worst import WorstCase, worst_regret

#: What each goal asks for, in words.
GOALS = Catalogue(
    {
        "balanced": "a balance of average and worst case",
        "expected": "the least cost on average",
        "worst-case": "the mildest worst case",
    }
)

#: The scorecard's name for the jobs as they stand in the table.
ROW_ORDER = "row-order"

#: Equal regrets of different orders are summed in different sequences, and so differ this little.
_TIE = 1e-12
_expected, _worst = attrgetter("expected_regret"), attrgetter("worst_regret.upper")
Orders = Mapping[str, Iterable[str] | Schedule]


@dataclass(frozen=True)
class Score(Brief):
    """One line of a scorecard: an order, and how much more it costs than the best in hindsight.

    Attributes
    ----------
    method : str
        One of `METHODS`, ``row-order``, or the label of one of the user's orders.
    order : list of str
    proven_optimal : bool or None
        Whether the order is proven the best for the method's own aim; None if that does not apply.
    expected_regret : float
    worst_regret : WorstCase
    expected_percent, worst_percent : float
        The expected regret and the upper bound on the worst one, in percent of the average cost
        of the best order in hindsight.

    Examples
    --------
    >>> import dominance as dm
    >>> score = dm.advise(Instance([3, 1], [7, 5])).scorecard[-1]
    >>> score.method, score.order, score.worst_regret.upper
    ('row-order', ['J1', 'J2'], 6.0)
    """

    method: str
    order: list[str]
    proven_optimal: bool | None
    expected_regret: float
    worst_regret: WorstCase
    expected_percent: float
    worst_percent: float


def scorecard_of(
    jobs: Instance, law: str, effort: float, progress: Progress, own_orders: Mapping[str, Ints]
) -> list[Score]:
    """Score every method that suits the jobs, then the user's own orders, and last the row order.

    With dependencies, each row is delayed until its dependencies are done.
    """
    options = Options(law=law, effort=effort, hurried=True)
    methods = [name for name, method in METHODS.items() if method.suits(jobs)]
    optimal_cost = outlook_of(jobs, law, effort, progress=progress).optimal_cost
    percent_per_cost = share_of(100, optimal_cost)
    given = {**own_orders, ROW_ORDER: row_order(jobs)}
    meter = Meter(progress, "Trying every method", len(methods) + len(given))
    known: dict[bytes, tuple[list[str], float, WorstCase]] = {}  # Equal orders are scored once.
    scores = []
    for method in (*methods, *given):
        plan = Plan(given[method]) if method in given else METHODS[method].run(jobs, options)
        rows, proven = plan.rows, plan.proven_optimal
        if (key := rows.tobytes()) not in known:
            worst = worst_regret(jobs, rows, effort).named(jobs)
            known[key] = jobs.names_at(rows), expected_regret(jobs, rows, law, effort), worst
        order, expected, worst = known[key]
        percents = percent_per_cost * expected, percent_per_cost * worst.upper
        scores.append(Score(method, order, proven, expected, worst, *percents))
        meter.advance()
    return scores


@under_constraints(lambda jobs: np.array(network_of(jobs).sequence))
def row_order(jobs: Instance) -> Ints:
    """Return the rows as they stand, each delayed until its dependencies are done."""
    return np.arange(len(jobs))


def best_for(goal: str, scores: Sequence[Score], among: Sequence[Score] | None = None) -> Score:
    """Pick by the goal. Among equals pick one that no other improves on, and then the first.

    The pick may be `among` some of the scores only. A balance is still judged against them all.
    See docs/algorithms/advice.md.
    """
    least_expected, least_worst = min(map(_expected, scores)), min(map(_worst, scores))

    def worse_ratio(score: Score) -> float:
        return max(_ratio(_expected(score), least_expected), _ratio(_worst(score), least_worst))

    candidates = among or scores
    if goal == "balanced":
        candidates = _least(candidates, worse_ratio)
    elif goal == "worst-case":
        candidates = _least(candidates, _worst)
    # This is the goal "expected", and it settles the ties of the other two.
    candidates = _least(candidates, _expected)
    return _least(candidates, _worst)[0]


def runner_up(goal: str, advised: Score, scores: Sequence[Score]) -> Score | None:
    """Pick the best method that scores differently, by preference one that wins somewhere."""
    rivals = [score for score in scores if score.method in METHODS and _changes(advised, score)]
    winners = [score for score in rivals if min(_changes(advised, score)) < 0]
    if not rivals:
        return None
    return best_for(goal, winners or rivals)


def unbeaten(scores: Sequence[Score]) -> list[Score]:
    """Keep the scores that no other improves on in one regret without losing in the other."""

    def beats(rival: Score, score: Score) -> bool:
        return max(_changes(score, rival), default=0) < 0

    return [score for score in scores if not any(beats(rival, score) for rival in scores)]


def _changes(old: Score, new: Score) -> list[float]:
    """Return how much the two regrets rise from one score to another, leaving out one that ties."""
    pairs = [(regret(old), regret(new)) for regret in (_expected, _worst)]
    return [after - before for before, after in pairs if not same_figure(after, before)]


def same_figure(one: float, other: float) -> bool:
    """Tell whether two costs differ by no more than the rounding of long sums."""
    return math.isclose(one, other, rel_tol=1e-9)


def by_order(scores: Sequence[Score]) -> list[list[Score]]:
    """Group the scores of the methods that gave the same order."""
    groups: dict[tuple[str, ...], list[Score]] = {}
    for score in scores:
        groups.setdefault(tuple(score.order), []).append(score)
    return list(groups.values())


def methods_of(group: Sequence[Score], advised: str) -> str:
    """Name the methods that gave one order."""
    marks = {advised: " (advised)"}
    return ", ".join(short(score.method) + marks.get(score.method, "") for score in group)


def score_table(scores: Sequence[Score], advised: str) -> Table:
    """Lay the scores out, with a line for each distinct order."""
    rows = []
    for group in by_order(scores):
        score = group[0]
        average = amount(score.expected_regret, score.expected_percent / 100)
        worst = score.worst_regret.upper, score.worst_percent / 100
        at_worst = amount(*worst) if score.worst_regret.exact else f"≤ {amount(*worst, 'upper')}"
        rows.append((average, at_worst, methods_of(group, advised)))
    return Table(("On average", "At worst", "Method"), rows, ">><")


def _ratio(value: float, least: float) -> float:
    """Say how many times the least regret some regret is."""
    if least != 0:
        return value / least
    return 1 if value == 0 else math.inf


def _least(scores: Sequence[Score], criterion: Callable[[Score], float]) -> list[Score]:
    """Keep the scores with the least value, but for rounding."""
    least = min(map(criterion, scores))
    return [score for score in scores if criterion(score) <= least * (1 + _TIE)]


def checked_orders(jobs: Instance, orders: Orders | None) -> dict[str, Ints]:
    """Return the rows of each order under its label. Each has every job once, and can be run."""
    if orders is None:
        return {}
    if not isinstance(orders, Mapping):
        raise InputError('Give each of the orders a label, as in orders={"mine": ["J2", "J1"]}.')
    return {label: _checked_rows(jobs, label, order) for label, order in orders.items()}


def _checked_rows(jobs: Instance, label: str, order: Iterable[str] | Schedule) -> Ints:
    checked_label("The label of an order", label)
    if label in (*METHODS, ROW_ORDER):
        raise InputError(f"The scorecard has a line '{label}' already. Choose another label.")
    place = f"The order '{short(label)}'"
    try:
        rows = jobs.rows_in_order(order, "it")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if broken := broken_links(jobs, rows):
        first, then = map(short, broken[0])
        raise InputError(
            f"{place} cannot be run: {then} waits for {first}. "
            "`evaluate` lists every dependency that it breaks."
        )
    return rows
