"""The labelled lines above and below a report's table.

Every percentage has one base: the average cost of the best order in hindsight.
"""

import numpy as np

from dominance.advice import reasons
from dominance.advice.advising import Advice
from dominance.advice.link_reasons import what_links_change
from dominance.advice.order_table import OrderTable
from dominance.advice.scorecard import Score, row_order, runner_up, same_figure
from dominance.base.text import counted, figure, listing, percent, positions, short
from dominance.methods.catalog import METHODS
from dominance.model.instance import Instance
from dominance.model.laws import mean_durations
from dominance.regret.spans import cost_of
from dominance.uncertainty.measured import Measures

__all__ = ["answer", "grounds", "headline"]

Facts = list[tuple[str, str]]


def headline(jobs: Instance, source: str | None) -> str:
    """Say what the table holds."""
    words = counted(len(jobs), "job")
    if len(jobs) > 1:
        lightest, heaviest = float(jobs.weight.min()), float(jobs.weight.max())
        weights = f" with weights from {figure(lightest)} to {figure(heaviest)}"
        words += ", all of the same weight" if lightest == heaviest else weights
    if jobs.links:
        words += f", and {counted(len(jobs.links), 'dependency', 'dependencies')}"
    return f"{short(source, 80)}: {words}." if source else f"{words}."


def answer(table: OrderTable, advice: Advice) -> Facts:
    """Say what to start with, when all will be done, how good the order is and what it gains."""
    return _stated(
        ("Start with", _start(table)),
        ("All done", _all_done(table)),
        ("How good", _how_good(advice)),
        ("Gain", _gain(table, advice)),
    )


def grounds(table: OrderTable, advice: Advice, measures: Measures) -> Facts:
    """Say what the links change, how the order was found, what is open and what to do next."""
    why = what_links_change(table.jobs, table.rows, advice.law, advice.optimal_cost)
    return _stated(
        ("Why", " ".join(why)),
        ("Method", _method(table.jobs, advice)),
        ("Still open", measures.in_brief()),
        ("Next", _next_step(table, advice)),
    )


def _stated(*facts: tuple[str, str]) -> Facts:
    return [(label, text) for label, text in facts if text]


def _start(table: OrderTable) -> str:
    first, *twins = table.row(0).names
    first = short(first, 80)
    if twins:
        return f"{first}, or any of jobs {positions(1, len(twins) + 1)}."
    if len(table.rows) > 1 and table.settled[0]:
        return f"{first}: it belongs first, whatever the durations."
    return f"{first}."


def _all_done(table: OrderTable) -> str:
    scale, earliest, latest = table.finish_scale, table.earliest[-1], table.latest[-1]
    if earliest == latest:
        return f"at {scale.with_unit(scale.exactly(latest))}: every duration is fixed."
    median, safe, limit = map(scale.with_unit, table.finish(-1))
    return (
        f"by about {median}, and 85% sure by {safe}, if the jobs overrun independently. "
        f"At the earliest, {scale.with_unit(scale.at_least(earliest))}; at the latest, {limit}."
    )


def _how_good(advice: Advice) -> str:
    if (score := advice.score) is None:
        return ""
    if not score.worst_regret.upper:
        return "No order costs less, whatever the durations."
    average = percent(score.expected_percent / 100)
    if advice.expected_regret_stderr:
        average = f"about {average}"
    return f"On average {average} costlier than the best order in hindsight; {_at_worst(score)}."


def _at_worst(score: Score) -> str:
    worst = percent(score.worst_percent / 100)
    return f"at worst {worst}" if score.worst_regret.exact else f"at worst {worst} (an upper bound)"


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
    words = f"{short(advice.method)}: {aim}."
    if (ours := advice.score) is None:
        return words
    if (rival := runner_up(advice.goal, ours, advice.scorecard)) is None:
        return f"{words} No other method does better here."
    gains, losses = _trade(ours, rival)
    if not gains:
        return f"{words} No other method does better here; {rival.method} costs {losses}."
    return f"{words} The runner-up, {rival.method}, costs {gains}, but {losses}."


def _trade(ours: Score, rival: Score) -> tuple[str, str]:
    """Say where a rival costs less, and where more."""
    exact = ours.worst_regret.exact and rival.worst_regret.exact
    gains: list[str] = []
    losses: list[str] = []
    for old, new, where in (
        (ours.expected_percent, rival.expected_percent, "on average"),
        (ours.worst_percent, rival.worst_percent, "at worst" if exact else "in its worst bound"),
    ):
        if same_figure(old, new):
            continue
        difference = percent(abs(new - old) / 100)
        if new < old:
            gains.append(f"{difference} less {where}")
        else:
            losses.append(f"{difference} more {where}")
    return " and ".join(gains), " and ".join(losses)


def _next_step(table: OrderTable, advice: Advice) -> str:
    """Exact durations would take away the whole expected regret, and no estimate can do more."""
    if (score := advice.score) is None or not score.expected_regret:
        return ""
    most = percent(score.expected_percent / 100)
    if score.expected_percent / 100 < reasons.SLIGHT:
        return f"Just start: better estimates would save at most {most} on average."
    words = f"Better estimates would save at most {most} on average"
    if not advice.tighten:
        return f"{words}."
    savings = np.array([entry.saving for entry in advice.tighten])
    names = [advice.tighten[index].job for index in reasons.largest(savings)]
    if len(names) == 1:
        return f"{words}; that of {listing(names)} matters most."
    places = np.flatnonzero(np.isin(table.rows, table.jobs.rows_of(names))) + 1
    side_by_side = places[-1] - places[0] + 1 == len(names)
    if len(names) > 2 and side_by_side:
        return f"{words}; those of jobs {positions(places[0], places[-1])} matter most."
    return f"{words}; those of {listing(names, 3)} matter most, and equally."
