"""The labelled lines above and below a report's table.

Every percentage has one base: the average cost of the best order in hindsight.
"""

import numpy as np

from dominance.advice import reasons
from dominance.advice.advising import Advice
from dominance.advice.order_table import OrderTable
from dominance.advice.reasons import what_links_change
from dominance.advice.scorecard import Score, row_order, runner_up, same_figure
from dominance.base.text import counted, listing, percent, positions, short
from dominance.base.time_scale import as_work
from dominance.methods.catalog import METHODS
from dominance.model.instance import Instance, per_instance
from dominance.model.laws import mean_durations
from dominance.model.tracked import BLOCKED, STARTED, Tracked
from dominance.regret.costs import share_of
from dominance.regret.expectation import Average
from dominance.regret.spans import cost_of
from dominance.tables.cells.owners import key_of, names_in
from dominance.uncertainty.measures import Measures

Facts = list[tuple[str, str]]

#: What follows the name of an approach, for a reader who has not seen the papers.
_GLOSSES = {
    "robust": " (guard against the worst case)",
    "stochastic": " (aim at the best average)",
    "fuzzy": " (go by the likely durations)",
    "stability": " (follow what the ranges prove, and replan)",
}


def account(jobs: Instance) -> list[str]:
    """Return a line that accounts for the table's rows, if any was left out."""
    entries = list(jobs.origin.left_out)
    if (since := jobs.origin.read - len(jobs)) > 0:
        entries.append(f"{since:,} done or removed after reading")
    if not entries:
        return []
    least, most = float(jobs.lower.sum()), float(jobs.upper.sum())
    if jobs.origin.spread:  # The user knows the sum of the single estimates.
        least = most = (least + most) / 2
    work = as_work(least, most, jobs.unit) + ("" if jobs.unit else " in all")
    return [f"{counted(len(jobs), 'job')}, {work}. Left out: {', '.join(entries)}."]


def answer(table: OrderTable, advice: Advice, plan_command: str) -> Facts:
    """Say what to start with, when all will be done, how good the order is and what it gains."""
    redirect, ending = [], ("All done", table.ending())
    if ignored := _ignored(table.jobs):
        redirect = [
            ("Ignores", f"the table's {ignored}. This order is for one person. For a plan, run:"),
            ("", plan_command),
        ]
        ending = ("One by one", f"One person who does every job from scratch is done {ending[1]}")
    return _stated(
        *redirect,
        ("Start with", _start(table)),
        ending,
        ("How good", _how_good(advice)),
        ("Gain", _gain(table, advice)),
    )


def grounds(table: OrderTable, advice: Advice, measures: Measures) -> Facts:
    """Say what the links change, how the order was found, what is open and what to do next."""
    jobs = table.jobs
    why = what_links_change(jobs, table.rows, advice.law, advice.optimal_cost, advice.scorecard)
    return _stated(
        ("Why", " ".join(why)),
        ("Method", _method(jobs, advice)),
        ("Still open", measures.in_brief()),
        ("Next", _next_step(table, advice)),
    )


def _stated(*facts: tuple[str, str]) -> Facts:
    return [(label, text) for label, text in facts if text]


@per_instance
def _ignored(jobs: Instance) -> str:
    """Name what the table says of people, dates and progress, if anything."""
    if not jobs.origin.filled:
        return ""
    owners = {job.owner for job in jobs.tracked}
    people = {key_of(name) for owner in owners for name in names_in(owner)}
    unreadable = {key for job in jobs.tracked for key in job.unreadable}
    has_due = any(job.due is not None for job in jobs.tracked)
    has_not_before = any(job.not_before is not None for job in jobs.tracked)
    has_progress = any(map(_shows_progress, jobs.tracked, jobs.lower, jobs.upper))
    found = {
        "owners": len(people) > 1,
        "due dates": has_due or "due" in unreadable,
        "not-before dates": has_not_before or "not_before" in unreadable,
        "own dates": any(job.start for job in jobs.tracked),
        "progress": has_progress or "share_done" in unreadable,
    }
    return listing([words for words, is_there in found.items() if is_there])


def _shows_progress(job: Tracked, lower: float, upper: float) -> bool:
    """Trackers copy the estimate to the remaining work, so that counts only if it differs."""
    has_other_rest = job.remaining is not None and not lower <= job.remaining[0] <= upper
    return bool(job.share_done) or job.state in (STARTED, BLOCKED) or has_other_rest


def _start(table: OrderTable) -> str:
    first, *twins = table.row(0).names
    first = short(first, 80)
    if twins:
        return f"{first}, or any of jobs {positions(1, len(twins) + 1)}."
    if len(table.rows) > 1 and table.settled[0]:
        return f"{first}: it belongs first, whatever the durations."
    return f"{first}."


def _how_good(advice: Advice) -> str:
    if (score := advice.score) is None:
        return ""
    if not score.worst_regret.upper:
        return "No order costs less, whatever the durations."
    _, average = _average(advice, score)
    return f"On average {average} costlier than the best order in hindsight; {_at_worst(score)}."


def _average(advice: Advice, score: Score) -> tuple[Average, str]:
    """Return the expected regret, and its share of the best order's cost in words."""
    stderr, gap = advice.expected_regret_stderr, advice.expected_regret_gap
    regret = Average(score.expected_regret, stderr, gap)
    return regret, regret.worded(lambda cost: percent(share_of(cost, advice.optimal_cost)))


def _at_worst(score: Score) -> str:
    worst = score.worst_percent / 100
    if score.worst_regret.exact:
        return f"at worst {percent(worst)}"
    return f"at worst {percent(worst, 'upper')} (an upper bound)"


def _gain(table: OrderTable, advice: Advice) -> str:
    """Compare the weighted mean of the finish times, which is the cost in a planner's unit."""
    jobs, scale, as_given = table.jobs, table.finish_scale, row_order(table.jobs)
    if len(jobs) == 1:
        return ""
    delayed = bool((as_given != np.arange(len(jobs))).any())
    yours = f"your {reasons.row_order_words(delayed)}"
    if (as_given == table.rows).all():
        return f"None: this is {yours}."

    means, shares = mean_durations(jobs, advice.law), jobs.weight / jobs.weight.sum()
    ours, theirs = cost_of(table.rows, means, shares), cost_of(as_given, means, shares)
    # Each is rounded within a tenth of the difference, so that the two still show it.
    margin = abs(theirs - ours) / 10
    if margin == 0:  # There is no difference to show, so any rounding will do.
        margin = ours
    new, old = (
        scale.with_unit(scale.about(time, time - margin, time + margin)) for time in (ours, theirs)
    )
    subject = "Counting weights, the average job" if table.weighted else "The average job"
    against = "as" if same_figure(ours, theirs) else f"against {old}"
    sentence = f"{subject} is finished at {new}, {against} in {yours}."
    gains_little = ours > theirs * (1 - reasons.SLIGHT)
    if gains_little and advice.score is not None:  # The difference may lie in the worst case.
        rows = advice.scorecard[-1]
        if not same_figure(rows.worst_percent, advice.score.worst_percent):
            sentence += f" Your order's extra cost is {_at_worst(rows)}."
    return sentence


def _method(jobs: Instance, advice: Advice) -> str:
    aim = METHODS[advice.method].aim if advice.method in METHODS else "the order as you gave it"
    if jobs.links:
        aim += ", keeping the dependencies"
    words = f"{short(advice.method)}: {aim}.{_approach(advice)}"
    if (ours := advice.score) is None:
        return words
    if (rival := runner_up(advice.goal, ours, advice.scorecard)) is None:
        return f"{words} No other method does better here."
    gains, losses = _trade(ours, rival)
    if not gains:
        return f"{words} No other method does better here; {rival.method} costs {losses}."
    return f"{words} The runner-up, {rival.method}, costs {gains}, but {losses}."


def _approach(advice: Advice) -> str:
    """Name the approach. It need not be the method's own, if several give the same order."""
    if (approach := advice.approach) is None:
        return ""
    suits = f" The {approach} approach{_GLOSSES.get(approach, '')} suits these jobs"
    if approach == "deterministic" or approach == METHODS[advice.method].approach:
        return f"{suits}."
    return f"{suits}, and gives this order too."


def _trade(ours: Score, rival: Score) -> tuple[str, str]:
    """Say where a rival costs less, and where more."""
    pairs = reasons.differing([ours, rival], "in the bound on its worst case")
    rises = {where: (new - old) / 100 for where, (old, new) in pairs.items()}
    gains = [f"{percent(-rise)} less {where}" for where, rise in rises.items() if rise < 0]
    losses = [f"{percent(rise)} more {where}" for where, rise in rises.items() if rise > 0]
    return " and ".join(gains), " and ".join(losses)


def _next_step(table: OrderTable, advice: Advice) -> str:
    """Exact durations would take away the whole expected regret, and no estimate can do more."""
    if (score := advice.score) is None or not score.expected_regret:
        return ""
    regret, average = _average(advice, score)
    if regret.is_exact:
        most = percent(share_of(regret.value, advice.optimal_cost), "upper")
        words = f"better estimates would save at most {most} on average"
    else:
        words = f"knowing the exact durations would save {average} on average"
    if share_of(regret.high, advice.optimal_cost) < reasons.SLIGHT and not _ignored(table.jobs):
        return f"Just start: {words}."
    words = words.capitalize()
    if not advice.tighten:
        return f"{words}."
    savings = np.array([entry.saving for entry in advice.tighten])
    names = [advice.tighten[index].job for index in reasons.largest(savings)]
    if len(names) == 1:
        return f"{words}; the estimate for {listing(names)} matters most."
    places = np.flatnonzero(np.isin(table.rows, table.jobs.rows_of(names))) + 1
    side_by_side = places[-1] - places[0] + 1 == len(names)
    if len(names) > 2 and side_by_side:
        return f"{words}; the estimates for jobs {positions(places[0], places[-1])} matter most."
    return f"{words}; the estimates for {listing(names, 3)} matter most, and equally."
