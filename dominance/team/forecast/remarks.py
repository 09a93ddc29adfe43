"""What a plan says besides its figures: why a date is at risk, and what it took for granted."""

from datetime import date

import numpy as np

from dominance.base.text import figure, listing, percent, short
from dominance.model.forecasting import LEVELS, assumption
from dominance.model.laws import LAWS
from dominance.team.forecast.forecaster import NOTHING, Forecast, Forecaster
from dominance.team.problem.calendar import Calendar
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
    earliest = work.network.earliest_finishes(work.by_node(work.left.lower) * work.slowness)
    dependencies = work.left.links.waits_for()

    def waits_for(job: int) -> str:
        if (holder := int(forecast.holders[job])) == NOTHING:
            return ""
        name = short(work.left.names[holder])
        if holder in dependencies.get(job, ()):
            return f"It waits for {name} ({listing(people[holder], 2)})."
        busy = [person for person in people[job] if person in people[holder]]
        return f"It waits for {listing(busy, 2)}, who must do {name} first."

    def cause(job: int) -> str:
        if work.due[job] < 0:
            return "That date has passed."
        if not forecaster.drift and earliest[job] > work.due[job] * (1 + ROUNDING):
            return f"No plan can meet it: {_own_chain(work, job)} takes too long."
        if chain_chances[job] < SURE:
            why = f"{_own_chain(work, job)} may take too long"
            return f"No plan makes it {percent(SURE)} sure: {why}. {waits_for(job)}".strip()
        return waits_for(job) or f"Days off or part time hold up {listing(people[job], 2)}."

    return {job: cause(job) for job in at_risk}


def _own_chain(work: Work, job: int) -> str:
    """Name the longest chain of dependencies that ends in a job."""
    path = work.network.critical_path(job, work.earliest - work.least_means, work.earliest)
    names = [short(work.left.names[node], 30) for node in path if node < len(work)]
    after = ", after the not-before date," if work.network.release[path[0]] else ""
    if len(names) == 1:
        return f"the job alone{after}"
    shown = names if len(names) <= _CHAIN_SHOWN else ["…", *names[-_CHAIN_SHOWN:]]
    return f"its own chain ({' → '.join(shown)}){after}"


def remarks(
    work: Work, calendar: Calendar, drift: float, has_days_off: bool
) -> tuple[list[str], list[str]]:
    """Return the notes and the warnings of a plan."""
    notes = [_basis(work, drift), *_held_back(work)]
    warnings = [*work.team.warnings(), *_elapsed(work), *_overlaps(work, calendar)]
    tracked = work.left.tracked
    due_dates = [job.due for job in tracked if isinstance(job.due, date)]
    if calendar.day is None:
        has_first_days = any(isinstance(job.not_before, date) for job in tracked)
        is_ignored = has_days_off or bool(due_dates) or has_first_days
        (warnings if is_ignored else notes).append(_no_dates(work, is_ignored))
    elif due_dates and max(due_dates) < calendar.start:
        warnings.append(
            f"Every due date lies before the plan's start, {calendar.start}. If the table is "
            "an old one, say when the work begins with --start."
        )
    else:
        hours = figure(float(work.left.origin.hours_per_day))
        notes.append(f"A working day has {hours} hours, and a week {sum(calendar.workdays)} days.")
    return notes, warnings + calendar.warnings


def _basis(work: Work, drift: float) -> str:
    if not drift:
        return assumption(work.law)
    typical = f"{float(np.exp(drift)):.2g}"
    why = "Single estimates tend to go wrong together. So the" if work.left.origin.spread else "The"
    return (
        f"{why} forecast assumes that {LAWS[work.law].words}, and that all share one unknown "
        f"factor. At a drift of {figure(drift)} (--drift), it is over {typical} one time in six."
    )


def _no_dates(work: Work, is_ignored: bool) -> str:
    ignored = ", and ignores those that were given" if is_ignored else ""
    if work.left.unit is None:
        why = f"The durations have no unit, so the plan has no dates{ignored}."
        return f"{why} Name one, as in --unit h."
    return (
        f"Durations in {short(work.left.unit)} have no length in days, so the plan has no dates"
        f"{ignored}. Estimate in a unit of time, and name it in the header or with --unit."
    )


def _held_back(work: Work) -> list[str]:
    jobs = zip(work.left.names, work.left.tracked, work.started, strict=True)
    if not (names := [name for name, job, is_first in jobs if job.is_started and not is_first]):
        return []
    return [f"In progress, but planned later, since they depend on open work: {listing(names)}."]


def _elapsed(work: Work) -> list[str]:
    jobs = zip(work.left.names, work.left.tracked, strict=True)
    if not (names := [name for name, job in jobs if job.elapsed]):
        return []
    return [
        f"Elapsed durations are planned as work, at 24 hours for each day: {listing(names)}. For "
        "mere waiting, give the next job a not-before date instead."
    ]


def _overlaps(work: Work, calendar: Calendar) -> list[str]:
    """Warn if the table's own dates have one person do more at a time than fits."""
    spans: dict[int, list[tuple[date, date, int]]] = {}
    for job, tracked in enumerate(work.left.tracked):
        if tracked.start and tracked.end and len(work.parties[job]) == 1:
            for person in work.parties[job][0]:
                spans.setdefault(person, []).append((tracked.start, tracked.end, job))

    def is_overbooked(own: list[tuple[date, date, int]]) -> bool:
        """Jobs with overlapping dates form a run. Its work must fit the run's working days."""
        load, first, last = 0.0, date.min, date.min
        for start, end, job in sorted(own):
            overlaps = start < last or start == first
            if not overlaps:
                load, first = 0.0, start
            load, last = load + work.means[job], max(last, end)
            days = np.busday_count(
                first, np.datetime64(last) + np.timedelta64(1, "D"), calendar.workdays
            )
            if overlaps and load > days * (calendar.day or 0):
                return True
        return False

    names = [work.team.names[person] for person, own in spans.items() if is_overbooked(own)]
    if not names:
        return []
    return [
        f"By the table's own dates, several jobs run at once for {listing(names)}. The plan gives "
        "one job at a time, so it takes longer. If the durations are spans, give the work instead."
    ]
