"""What a plan says besides its figures: what it took for granted, and what it left out."""

import re
from collections.abc import Iterable
from datetime import date
from itertools import compress

import numpy as np

from dominance.base.text import counted, figure, listing, short
from dominance.base.unit_names import plain_unit
from dominance.model.drift import USUAL_DRIFT
from dominance.model.forecasting import assumption
from dominance.model.instance import Instance
from dominance.model.laws import LAWS
from dominance.model.tracked import BLOCKED
from dominance.team.problem.calendar import Calendar, checked_workdays
from dominance.team.problem.linking import is_left_out
from dominance.team.problem.own_dates import are_spans
from dominance.team.problem.work import Work

#: What the reader's notes say of an order alone, and what a plan says in its place.
_FOR_A_PLAN = {
    r"^(An order ignores|Types and lags were dropped|Elapsed days were counted) .*": "",
    r" Their types and lags were dropped\.$": "",
    r"^The order(?= does not go by)": "The plan",
    r"the order(?= will include it\.$)|(?<=work that is not in )the order": "the plan",
    r"(?<= in )elapsed (?=(d|weeks)[.,])": "",
    r"no order(?= is better than another)": "no plan",
}


def for_a_plan(notes: Iterable[str]) -> list[str]:
    """Return the reader's notes or warnings, without what they say of an order for one machine."""
    for pattern, text in _FOR_A_PLAN.items():
        notes = [re.sub(pattern, text, note, flags=re.S) for note in notes]
    return list(filter(None, notes))


def _assumptions(work: Work, jobs: Instance) -> list[str]:
    """Say what was assumed of who does what, and when."""
    team, tracked, found = work.team, work.left.tracked, []
    is_unowned = [not team.names_in(job.owner) for job in tracked]
    handed_out = int(np.count_nonzero(work.needs_hands[: len(work)] & is_unowned))
    if handed_out and not all(is_unowned):
        found.append(
            f"The plan chose people for {counted(handed_out, 'job')} with no owner. If such jobs "
            "need nobody (a delivery, for example), add --unowned nobody."
        )
    elif handed_out > 1 and team.is_assumed:
        found.append(
            "No job has an owner, so one person does them all. For a larger team, add --people 3, "
            "for example, or --people any for no limit."
        )
    elif are_spans(jobs) and len(team) and (count := np.count_nonzero(work.left.upper[is_unowned])):
        found.append(f"The plan assigns nobody to {counted(int(count), 'job')} with no owner.")
    pairs = zip(jobs, jobs.tracked, strict=True)
    placed = [job.name for job, own in pairs if not job.upper and own.lags and not own.is_anchored]
    if placed and not jobs.origin.plan.is_written:  # There they have their links.
        found.append(f"Milestones with no predecessor follow the rows above: {listing(placed)}.")
    week = work.clock.calendar.workdays
    is_the_tables = week == checked_workdays(jobs.origin.plan.workdays)
    if is_the_tables and week != checked_workdays("Mon-Fri"):
        found.append(f"The table's week has {sum(week)} working days. Use --workdays to change it.")
    blocked = [job.state == BLOCKED and job.not_before is None for job in tracked]
    if work.own and any(blocked):
        names = list(compress(work.left.names, blocked))
        found.append(f"These blocked jobs are assumed to go ahead as scheduled: {listing(names)}.")
    if names := _held_back(work):
        reasons = "a predecessor, a start date or someone who is away"
        found.append(f"These jobs in progress may have to wait for {reasons}: {listing(names)}.")
    return found


def remarks(
    work: Work, jobs: Instance, drift: float, has_days: bool
) -> tuple[list[str], list[str], list[str]]:
    """Return the notes, the assumptions and the warnings of a plan for some `open_jobs`.

    It `has_days` if some option names a day.
    """
    calendar, origin = work.clock.calendar, jobs.origin
    notes, assumed = [_basis(work, drift)], _assumptions(work, jobs)
    if materials := work.team.materials():
        notes.append(f"Taken for materials or costs, and not for people: {listing(materials)}.")
    warnings = [*origin.plan_warnings, *work.team.warnings(origin.owners)]
    warnings += _lags_left_out(work, calendar)
    warnings += work.own.warnings if work.own else _overlaps(work, calendar)
    tracked = work.left.tracked
    due_dates = [job.due for job in jobs.tracked if isinstance(job.due, date)]
    if calendar.day is None:
        has_first_days = any(isinstance(job.not_before, date) for job in tracked)
        is_ignored = has_days or bool(due_dates) or has_first_days
        (warnings if is_ignored else assumed).append(_no_dates(work, is_ignored))
    elif due_dates and max(due_dates) < calendar.start:
        warnings.append(
            f"Every due date lies before the plan's start, {calendar.start}. If the table is "
            "an old one, use --start to set the day on which the work begins."
        )
    else:
        hours = figure(float(work.left.origin.hours_per_day))
        notes.append(f"A working day has {hours} hours, and a week {sum(calendar.workdays)} days.")
    return notes, assumed, warnings + calendar.warnings


def _basis(work: Work, drift: float) -> str:
    """Explain the law and the drift. The factor e^(σ·Z) exceeds e^σ with a chance of 15.9 %."""
    sigma = drift or USUAL_DRIFT
    factor = (
        f"multiplies all durations by one random factor, the drift. At --drift {figure(sigma)}, "
        f"about one time in six, all jobs take at least {figure(100 * np.expm1(sigma), 2)}% longer."
    )
    if not drift:
        return f"{assumption(work.law)} For the last figure under 'All done', it also {factor}"
    law = f"The forecast assumes that {LAWS[work.law].words}."
    return f"{law} Since estimates are often all too low or all too high, it also {factor}"


def _no_dates(work: Work, is_ignored: bool) -> str:
    ignored = ", and ignores the dates that you gave" if is_ignored else ""
    if work.left.unit is None:
        why = f"The durations have no unit, so the plan has no dates{ignored}."
        return f"{why} Give a unit, as in --unit h."
    remedy = "Estimate in a unit of time, and name it in the header or with --unit."
    if plain_unit(work.left.unit) == "points":
        remedy = "Give the length of one point, as in --point 4h."
    why = f"Durations in {short(work.left.unit)} cannot be converted to days"
    return f"{why}, so the plan has no dates{ignored}. {remedy}"


def _held_back(work: Work) -> list[str]:
    is_started = [job.is_started for job in work.left.tracked]
    return list(
        compress(work.left.names, is_started & ~work.started & work.needs_hands[: len(work)])
    )


def _lags_left_out(work: Work, calendar: Calendar) -> list[str]:
    links = [
        f"{short(lag.first)} → {short(name)}"
        for name, job in zip(work.left.names, work.left.tracked, strict=True)
        for lag in job.lags
        if is_left_out(lag, calendar)
    ]
    if not links:
        return []
    return [
        f"The plan ignores these lags after finished or removed jobs: {listing(links, width=90)}. "
        "Such a lag counts only if it is a length of time, not a percentage, and the table has the "
        "earlier job's completion date. Add that date, or give the later job a not-before date."
    ]


def _overlaps(work: Work, calendar: Calendar) -> list[str]:
    """Warn if the table's own dates have one person do more at a time than fits."""
    spans: dict[int, list[tuple[date, date, int]]] = {}
    for job, tracked in enumerate(work.left.tracked):
        if tracked.start and tracked.end and len(work.parties[job]) == 1:
            for person in work.team.limited(work.parties[job][0]):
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
        f"In the table, jobs overlap for {listing(names)}. The plan gives each person one job at a "
        "time, so it may end later. Check that durations are work, not time from start to finish."
    ]
