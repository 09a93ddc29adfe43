"""Whether a table is a schedule already, and what its durations then mean.

docs/team/own-dates.md states the rules. `own_times` goes on from the meaning that is chosen here.
"""

from datetime import timedelta
from typing import Any

import numpy as np

from dominance.base.errors import InputError
from dominance.base.unit_names import plain_unit
from dominance.model.centres import centres_of
from dominance.model.instance import Instance, with_notes, with_tracked
from dominance.model.origin import FROM_DATES, IGNORE, KEEP, WORKING_DAYS
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.open_jobs import check_readable

WORK, CALENDAR_DAYS, LESS_THE_LAST = "work", "spans in calendar days", " without the last"
#: Of equal fits, the first wins.
_CALENDAR_SPANS = [CALENDAR_DAYS, CALENDAR_DAYS + LESS_THE_LAST]
_SPANS = [WORKING_DAYS, WORKING_DAYS + LESS_THE_LAST, *_CALENDAR_SPANS]
_DATES_AS_SPANS = f"{WORKING_DAYS}, {FROM_DATES}"
#: So many of the jobs must have a start, and the durations must fit so many of their dates.
_DATED, _FITTING = 0.8, 0.6


def are_spans(jobs: Instance) -> bool:
    """Tell whether some jobs are forecast as they stand, with durations that are no work."""
    return jobs.origin.plan.own_dates not in (None, WORK)


def is_kept(jobs: Instance, choice: str | None, queues: Any) -> bool:
    """Tell whether to forecast the open jobs as they stand."""
    stated, dated = jobs.origin.plan, _count_starts(jobs)
    # The table of such a forecast has queues, but they only repeat its dates.
    restores = bool(stated.is_written and stated.own_dates) and isinstance(queues, str | None)
    if choice == KEEP and not dated:
        raise InputError("--own-dates keep needs start dates, but no open job has one.")
    if choice == KEEP and queues is not None and not restores:
        raise InputError("--own-dates keep cannot be combined with --as-listed or given queues.")
    if choice or stated.own_dates == IGNORE or not dated:
        return choice == KEEP
    return restores or (queues is None and dated >= _DATED * len(jobs))


def what_was_done(as_read: Instance, meaning: str | None) -> list[str]:
    """Say what became of the own dates of some jobs, if they have any."""
    if meaning:
        how = f"time from start to finish in {_days_of(meaning)}, so a person's jobs may overlap"
        if meaning == WORK:
            how = "work, and each person does one job at a time, in order of start date"
        freely = "To let the plan reschedule the jobs, use --own-dates ignore."
        return [f"The forecast follows the table's own schedule. Durations are {how}. {freely}"]
    if as_read.origin.plan.own_dates == IGNORE:
        return ["Start dates count only as not-before dates. This implies --own-dates ignore."]
    dated = _count_starts(as_read)
    some = f", which {dated:,} of {len(as_read):,} jobs have" if dated < len(as_read) else ""
    remedy = "To forecast the table's own schedule, use --own-dates keep."
    return [f"The plan ignores the table's start dates{some}. {remedy}"] if dated else []


def _days_of(meaning: str) -> str:
    """Name the days that a span counts. Written plans store `meaning`, so it cannot be reworded."""
    return meaning.removeprefix("spans in ").replace(LESS_THE_LAST, " (without the finish day)")


def with_meaning(jobs: Instance, calendar: Calendar, has_week: bool) -> Instance:
    """Settle what the durations mean, and the working week unless the user `has_week` already."""
    check_readable(jobs.tracked, ["start", "end"])
    if (stated := jobs.origin.plan.own_dates) in (WORK, _DATES_AS_SPANS, *_SPANS):
        return jobs
    calendar = calendar.reaching_back(job.start for job in jobs.tracked)
    fit = None if stated == FROM_DATES else _best_fit(jobs, calendar)
    meaning = fit or _without_a_fit(jobs, calendar)

    days = [job.start for job in jobs.tracked]
    days += [job.end for job in jobs.tracked] if meaning == _DATES_AS_SPANS else []
    uses_days_off = not all(calendar.workdays[day.weekday()] for day in days if day)
    works_every_day = CALENDAR_DAYS in fit if fit else uses_days_off
    if works_every_day and not has_week:
        jobs = with_tracked(jobs, jobs.tracked, origin=jobs.origin._replace(days_per_week=None))
        jobs = _with_settings(jobs, workdays="Mon-Sun")
        calendar = Calendar(jobs, calendar.start, None, calendar.holidays)

    if meaning == _DATES_AS_SPANS:
        jobs = _with_spans_from_dates(jobs, calendar)
    if not (fit or calendar.day):
        option = "--point" if plain_unit(jobs.unit) == "points" else "--unit"
        warning = f"The durations have no unit of time, so the plan uses {_days_of(meaning)}."
        jobs = with_notes(jobs, warnings=[f"{warning} To give them one, use {option}."])
    if meaning != WORK:
        jobs = _as_spans(jobs if calendar.day else jobs._replace(unit="d"), meaning)
    return _with_settings(jobs, own_dates=meaning)


def without_own_dates(jobs: Instance) -> Instance:
    if jobs.origin.in_days and not jobs.unit:  # Only own dates make such durations days.
        raise InputError("A lag or a time is in days, but the durations have no unit. Add --unit.")
    return _with_settings(jobs, own_dates=None)


def _with_settings(jobs: Instance, **settings: Any) -> Instance:
    origin = jobs.origin._replace(plan=jobs.origin.plan._replace(**settings))
    return with_tracked(jobs, jobs.tracked, origin=origin)


def _count_starts(jobs: Instance) -> int:
    return sum(bool(job.start) or "start" in job.unreadable for job in jobs.tracked)


def _without_a_fit(jobs: Instance, calendar: Calendar) -> str:
    """Choose a meaning by the unit, and by whether half of the jobs with a start have a finish."""
    has_ends = 2 * sum(bool(job.start and job.end) for job in jobs.tracked) >= _count_starts(jobs)
    if jobs.origin.plan.own_dates == FROM_DATES or not calendar.day:
        return _DATES_AS_SPANS if has_ends else WORKING_DAYS
    return WORKING_DAYS if jobs.origin.in_days and not has_ends else WORK


def _best_fit(jobs: Instance, calendar: Calendar) -> str | None:
    """Return the way to count days that most often gives a row's duration, if it does so enough."""
    estimated = [job for job in jobs.tracked if job.as_read]
    is_all_elapsed = all(job.elapsed for job in estimated)
    judged = [job for job in estimated if job.start and job.end and job.elapsed == is_all_elapsed]
    if not judged or (jobs.unit and not calendar.day):
        return None
    durations = np.array([job.as_read for job in judged], float) / (calendar.day or 1)
    starts, ends = np.array([(job.start, job.end) for job in judged], "datetime64[D]").T
    # Part of a day shows as a whole one. But a few hours' work on one day is no span.
    slack = 1 if jobs.origin.in_days or not jobs.unit else 1 / float(jobs.origin.hours_per_day)

    def share_that_fits(meaning: str) -> float:
        stops, days = ends + np.timedelta64(LESS_THE_LAST not in meaning, "D"), durations
        # The table may have counted the holidays or not.
        counts = [np.busday_count(starts, stops, calendar.workdays)]
        counts.append(np.array(list(map(calendar.days_between, starts, stops))))
        if CALENDAR_DAYS in meaning:
            counts = [(stops - starts).astype(int)]
            days = days * (7 / sum(calendar.workdays) if plain_unit(jobs.unit) == "weeks" else 1)
        fits = [(count > 0) & (np.abs(days - count).round(6) < slack) for count in counts]
        return float(np.any(fits, axis=0).mean())

    best = max(_CALENDAR_SPANS if is_all_elapsed else _SPANS, key=share_that_fits)
    return best if share_that_fits(best) >= _FITTING else None


def _with_spans_from_dates(jobs: Instance, calendar: Calendar) -> Instance:
    """Scale each estimate to its job's working days. One without dates gets the median factor."""
    tracked, factors = list(jobs.tracked), np.full(len(jobs), np.nan)
    for row, job in enumerate(tracked):
        if job.as_read and job.start and job.end:
            span = calendar.days_between(job.start, job.end + timedelta(1))
            factors[row] = max(span, 1) / job.as_read
    known = factors[~np.isnan(factors)]
    factors[np.isnan(factors)] = np.median(known) if len(known) else 1
    as_read = np.array([job.as_read or 0 for job in tracked])
    for row, (job, factor) in enumerate(zip(tracked, factors.tolist(), strict=True)):
        rest = job.remaining and (job.remaining[0] * factor, job.remaining[1] * factor)
        tracked[row] = job._replace(as_read=round((job.as_read or 0) * factor, 9), remaining=rest)
    factors[~np.isclose(centres_of(jobs.columns).floats(), as_read)] = 1  # A revision is in days.
    keys = jobs.columns.keys() - {"weight"}
    scaled = {key: (jobs.columns[key].floats * factors).round(9) for key in keys}
    return with_tracked(jobs._replace(**scaled), tracked)


def _as_spans(jobs: Instance, meaning: str) -> Instance:
    """People do not divide a span. Where all count calendar days, none needs the wall clock."""
    is_plain = CALENDAR_DAYS in meaning and plain_unit(jobs.unit) != "h"
    changes: dict[str, Any] = {"is_effort": False} | ({"elapsed": False} if is_plain else {})
    return with_tracked(jobs, [job._replace(**changes) for job in jobs.tracked])
