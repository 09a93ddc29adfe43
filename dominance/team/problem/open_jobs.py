"""The jobs that are still open, with the arguments of `plan` in place of the table's values."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from dominance.base.arrays import Ints
from dominance.base.errors import InputError
from dominance.base.exact import is_number
from dominance.base.text import listing, short
from dominance.base.unit_names import plain_unit
from dominance.model.centres import centres_of
from dominance.model.checks import check_type, checked_number
from dominance.model.instance import Instance, with_notes, with_tracked
from dominance.model.origin import CANCELLED, Absent
from dominance.model.tracked import Moment, Owner, Tracked
from dominance.tables.cells.amounts import converted
from dominance.tables.cells.lags import CLOCK_HOURS, START_TO_FINISH, lag_of, split_terms
from dominance.tables.cells.numerals import BadCell
from dominance.tables.options import checked_hours
from dominance.team.problem.calendar import checked_date
from dominance.team.problem.linking import with_milestones_placed

ByJob = Mapping[str, Any] | None


def open_jobs(
    jobs: Instance,
    owners: ByJob,
    due: ByJob,
    not_before: ByJob,
    share_done: ByJob,
    drop: Any = (),
) -> Instance:
    """Apply the values, leave out what is done or dropped, and refuse any unreadable cell."""
    tracked = list(jobs.tracked)
    for row, job, owner in _entries(jobs, "owners", owners):
        tracked[row] = tracked[row].corrected(owner=_owner(f"The owner of {job}", owner))
    for row, job, time in _entries(jobs, "due", due):
        tracked[row] = tracked[row].corrected(due=_moment(f"The due date of {job}", time))
    for row, job, time in _entries(jobs, "not_before", not_before):
        moment = _moment(f"The not-before date of {job}", time)
        tracked[row] = tracked[row].corrected(not_before=moment)
        if moment is not None:
            tracked[row] = tracked[row]._replace(is_anchored=True)
    for row, job, share in _entries(jobs, "share_done", share_done):
        if share is not None:
            share = checked_number(f"The share done of {job}", share, 0, 1)
        # The table's remaining work would win over the share, so it goes.
        tracked[row] = tracked[row].corrected(share_done=share, remaining=None)

    jobs = _without_dropped(with_tracked(jobs, tracked), drop)
    if done := [jobs.names[row] for row, job in enumerate(jobs.tracked) if job.share_done == 1]:
        jobs = jobs.without(done)
    # The own dates are checked only if they are kept.
    check_readable(jobs.tracked, [key for key in Tracked._fields if key not in ("start", "end")])
    return _with_overruns(with_milestones_placed(jobs))


def with_lags(jobs: Instance, given: Any, days_per_week: int) -> Instance:
    """Give some pairs of jobs other links than the table's."""
    if given is None:
        return jobs
    usage = "a mapping such as {('Dig', 'Pave'): 'SS+2d'}"
    check_type("lags", given, Mapping, usage)
    hours = checked_hours(jobs.origin.hours_per_day, days_per_week)
    convert = partial(converted, table_unit=plain_unit(jobs.unit), hours=hours)
    tracked = list(jobs.tracked)
    for pair, value in given.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"lags must be {usage}, but has the key {short(repr(pair))}.")
        first, then = jobs.rows_of(pair)
        name, job = jobs.names[first], tracked[then]
        lags = [lag for lag in job.lags if lag.first != name or lag.is_done]
        texts = value if isinstance(value, list | tuple) else re.split(r"[,;](?!\d)", str(value))
        for text in [""] if value is None else texts:
            kind, lag = split_terms(str(text))
            try:
                if kind == START_TO_FINISH:
                    raise BadCell("is start-to-finish, which puts neither job first")
                lags.append(lag_of(kind, lag, convert)._replace(first=name))
            except BadCell as error:
                link = f"'{short(name)}' → '{short(jobs.names[then])}'"
                raise InputError(f"In lags, '{short(str(text))}' for {link} {error}.") from None
        tracked[then] = job._replace(lags=tuple(lags), is_anchored=True)
    return with_tracked(jobs, tracked)


def in_unit(jobs: Instance, unit: str, hours: Mapping[str, Fraction]) -> Instance:
    """Convert all times to another unit. `hours` has the working hours in each unit."""
    old, new = plain_unit(jobs.unit) or "", plain_unit(unit) or ""
    working, elapsed = hours[old] / hours[new], CLOCK_HOURS[old] / CLOCK_HOURS[new]
    factors = [Fraction(elapsed) if job.elapsed else working for job in jobs.tracked]

    def scaled(time: Any, factor: Fraction = working) -> Any:
        return float(time * factor) if is_number(time) else time

    tracked = []
    for job, factor in zip(jobs.tracked, factors, strict=True):
        times = {key: scaled(getattr(job, key)) for key in ("due", "not_before")}
        times |= {key: scaled(getattr(job, key), factor) for key in ("spent", "as_read")}
        times["remaining"] = job.remaining and tuple(scaled(end, factor) for end in job.remaining)
        lags = (
            lag if lag.is_elapsed or lag.is_percent else lag._replace(amount=scaled(lag.amount))
            for lag in job.lags
        )
        tracked.append(job._replace(**times, lags=tuple(lags)))
    columns = {
        key: [column.exact(row) * factor for row, factor in enumerate(factors)]
        for key, column in jobs.columns.items()
        if key != "weight"
    }
    return with_tracked(jobs._replace(**columns, unit=unit), tracked)


def _with_overruns(jobs: Instance) -> Instance:
    """Warn where it is unclear what is left of a job. One whose time is used up needs some more."""
    tracked, doubts = list(jobs.tracked), dict[str, list[str]]()
    for row, estimate in enumerate(centres_of(jobs.columns).floats().tolist()):
        job, doubt = tracked[row], None
        if estimate and job.remaining == (0, 0):
            doubt = "These open jobs have no remaining work, so they are planned to take no time"
            if job.spent and (job.spent > estimate or math.isclose(job.spent, estimate)):
                doubt = "These open jobs used up their estimate, so the plan adds 0–50% of it"
                tracked[row] = job._replace(remaining=(0, estimate / 2))
        elif estimate and job.spent and job.remaining is None and not job.share_done:
            doubt = (
                "These jobs are planned with their whole estimate, though time was spent on them"
            )
        if doubt:
            doubts.setdefault(doubt, []).append(jobs.names[row])
    remedy = "Give the remaining work, or close what is done."
    warnings = [f"{doubt}: {listing(names)}. {remedy}" for doubt, names in doubts.items()]
    return with_notes(with_tracked(jobs, tracked), warnings=warnings)


def _without_dropped(jobs: Instance, drop: Iterable[str]) -> Instance:
    """Leave some jobs out as the reader does cancelled rows: their links become plain ones."""
    if not (dropped := dict.fromkeys(drop)):
        return jobs
    if len(dropped) == len(jobs):
        raise InputError("Every job is dropped, so there is nothing left to plan.")
    tracked, lost = [], []
    for name, job in zip(jobs.names, jobs.tracked, strict=True):
        lags = tuple(lag for lag in job.lags if lag.is_done or lag.first not in dropped)
        tracked.append(job._replace(lags=lags))
        if not all(lag.is_plain for lag in job.lags if name in dropped or lag not in lags):
            lost.append(name)
    absent = (Absent(name, jobs[name].id, CANCELLED) for name in dropped)
    origin = jobs.origin._replace(absent=(*jobs.origin.absent, *absent))
    rows = jobs.rows_of([name for name in jobs.names if name not in dropped])
    jobs = with_tracked(jobs, tracked, origin=origin).take(rows)
    note = f"Dropped from this plan: {listing(list(dropped), 20)}."
    warning = f"Dropping jobs also removes the types and lags of links into {listing(lost)}."
    return with_notes(jobs, [note], [warning] if lost else [])


def rows_of(jobs: Instance, labels: Iterable[Any]) -> Ints:
    """Find some jobs by their names, or else by their keys."""
    by_key = dict(zip(jobs.ids or (), jobs.names, strict=False))
    return jobs.rows_of([one if one in jobs else by_key.get(str(one), one) for one in labels])


def _entries(jobs: Instance, argument: str, values: ByJob) -> Iterator[tuple[int, str, Any]]:
    """Yield each job's row, its name for a message, and its value."""
    if values is not None:
        check_type(argument, values, Mapping, "a mapping by job")
        for row, (name, value) in zip(rows_of(jobs, values), values.items(), strict=True):
            yield row, f"'{short(str(name))}'", value


def _owner(what: str, value: Any) -> Owner:
    if value is None or isinstance(value, str):
        return value
    names = tuple(value) if isinstance(value, Iterable) else (value,)
    for name in names:
        check_type(what, name, str, "a name or a list of names")
    return names


def _moment(what: str, value: Any) -> Moment | None:
    if value is None:
        return None
    return checked_number(what, value) if is_number(value) else checked_date(what, value)


def check_readable(tracked: tuple[Tracked, ...], keys: Iterable[str]) -> None:
    """Refuse any cell of these fields that cannot be read."""
    errors = [job.unreadable[key] for key in keys for job in tracked if key in job.unreadable]
    if errors:
        more = f" There are {len(errors):,} cells that cannot be read." if len(errors) > 1 else ""
        raise InputError(errors[0] + more)
