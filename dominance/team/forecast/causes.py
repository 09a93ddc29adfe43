"""Why a due date is at risk."""

import numpy as np

from dominance.base.text import figure, listing, percent, short
from dominance.base.time_scale import TimeScale
from dominance.model.forecasting import LEVELS
from dominance.model.tracked import FF, SS, Lag
from dominance.team.forecast.forecaster import NOTHING, Forecast, Forecaster
from dominance.team.problem.own_dates import are_spans
from dominance.team.problem.work import Work
from dominance.team.timing.simulation import ROUNDING

#: A due date with a smaller chance is at risk.
SURE = LEVELS[-1]
#: A message names this many jobs of a chain, counted from its end.
_CHAIN_SHOWN = 4


def causes(forecaster: Forecaster, forecast: Forecast, people: list[list[str]]) -> dict[int, str]:
    """Give the reason for each due date at risk, by job. `people` lists who does each job."""
    work, at_risk = forecaster.work, np.flatnonzero(forecast.chances < SURE).tolist()
    if not at_risk:
        return {}
    chain_chances = forecaster.chain_chances()
    _, earliest = work.exact.earliest_times(work.by_node(work.left.lower) * work.slowness)
    no_plan = "No plan that keeps the table's dates" if work.own else "No plan"
    dependencies = work.left.links.waits_for()

    def waits_for(job: int) -> str:
        if (holder := int(forecast.holders[job])) == NOTHING:
            return ""
        name = work.left.names[holder]
        who = short(name) + f" ({listing(people[holder], 2)})" * bool(people[holder])
        if lags := forecast.holding_lags(job):
            return f"It can {' and '.join(_rule(lag, who, work) for lag in lags)}."
        if holder in dependencies.get(job, ()):
            return f"It waits for {who}."
        if are_spans(work.left):
            return f"It follows {who}, as it does in the table."
        busy = [person for person in people[job] if person in people[holder]]
        return f"It waits for {listing(busy, 2)}, who must do {short(name)} first."

    def cause(job: int) -> str:
        if work.due[job] < 0:
            return "That date has passed."
        if not forecaster.drift and earliest[job] > work.due[job] * (1 + ROUNDING):
            return f"{no_plan} can meet it: {_own_chain(work, job)} takes too long."
        if chain_chances[job] < SURE:
            why = f"{_own_chain(work, job)} may take too long"
            return f"{no_plan} makes it {percent(SURE)} sure: {why}. {waits_for(job)}".strip()
        if not (text := waits_for(job)) and not people[job]:
            return f"By itself, {_own_chain(work, job)} may take too long."
        return text or f"Days off or part time hold up {listing(people[job], 2)}."

    return {job: cause(job) for job in at_risk}


def _rule(lag: Lag, first: str, work: Work) -> str:
    """Word a link, as in "start only 2 d after Dig ends"."""
    when = (
        f"{_length(lag, work)} {'after' if lag.amount > 0 else 'before'}" if lag.amount else "when"
    )
    waits, awaited = "end" if lag.kind == FF else "start", "starts" if lag.kind == SS else "ends"
    return f"{waits} only {when} {first} {awaited}"


def _length(lag: Lag, work: Work) -> str:
    size, day = abs(lag.amount), work.clock.calendar.day
    if lag.is_percent:
        return f"{figure(size)}% of a job"
    if lag.is_elapsed:
        return f"{figure(size)} elapsed h" if size % 24 else f"{figure(size / 24)} elapsed d"
    if day and not size % day:
        return f"{figure(size / day)} d"
    scale = TimeScale.for_times(work.left.unit, size)
    return scale.with_unit(scale.exactly(size))


def _own_chain(work: Work, job: int) -> str:
    """Name the longest chain of dependencies that ends in a job."""
    path = work.network.critical_path(job, *work.earliest_times)
    steps = []
    for link in path:
        steps += [short(work.left.names[link.first], 30)] if link.first < len(work) else []
        steps += ["a gap" if are_spans(work.left) else "a lag"] * bool(link.lag > 0)
    steps.append(short(work.left.names[job], 30))
    first = path[0].first if path else job
    held_by = "the not-before date" if first < len(work) else "the lag from a finished job"
    held_by = "the date on which it may start" if work.own else held_by
    after = f", after {held_by}," if work.network.release[first] else ""
    if len(steps) == 1:
        return f"the job alone{after}"
    shown = steps if len(steps) <= _CHAIN_SHOWN else ["…", *steps[-_CHAIN_SHOWN:]]
    return f"its own chain ({' → '.join(shown)}){after}"
