"""Replanning: the exact arithmetic of `narrow`, `revise` and `cut`, and what changed, in words."""

from collections.abc import Mapping, Sequence, Set
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from dominance.base.arrays import Bools, Ints
from dominance.base.errors import InputError
from dominance.base.exact import Column, Number
from dominance.base.text import counted, figure, listing, percent, short, span
from dominance.base.time_scale import as_work
from dominance.model.centres import centres_of
from dominance.model.checks import faults

if TYPE_CHECKING:
    from dominance.model.instance import Instance

Columns = Mapping[str, Column]
#: The jobs that are named one by one. It is more than anyone types, and still fits a screen.
_NAMED = 20


def revised(
    jobs: "Instance", rows: Ints, ranges: Sequence[Sequence[Number]], only_inside: bool
) -> Columns:
    """Put new ranges into some rows, and return the columns that change."""
    new = {
        "lower": Column.of([ends[0] for ends in ranges], "lower"),
        "upper": Column.of([ends[-1] for ends in ranges], "upper"),
    }
    for at, _, fault in faults(new):
        raise InputError(f"Job '{short(jobs.names[rows[at]])}': {fault}.")
    lower, upper = jobs.columns["lower"], jobs.columns["upper"]
    starts_sooner = lower.take(rows).exceeds(new["lower"])
    ends_later = new["upper"].exceeds(upper.take(rows))
    outside = rows[starts_sooner | ends_later]
    if only_inside and len(outside):
        row = outside[0]
        raise InputError(
            f"Job '{short(jobs.names[row])}': the narrowed range must lie within "
            f"{span(jobs.lower[row], jobs.upper[row], jobs.unit)}. For a range outside it, such as "
            "an overrun, use --revise (in Python, jobs.revise)."
        )
    changed, moved = narrowed_columns(jobs.columns, rows, new)
    if "likely" in changed:
        # Within the old range the old estimate still holds, and it peaks at the nearer bound.
        # Beyond it, that estimate is refuted: the nearer bound would make an overrun's best case
        # its likeliest, and the forecast too hopeful once more.
        refuted = np.intersect1d(moved, outside)
        changed["likely"] = _with(changed["likely"], refuted, _middles(changed, refuted))
    if given := [at for at, ends in enumerate(ranges) if len(ends) == 3]:
        others = changed.get("likely") or _middles(changed, np.arange(len(jobs)))
        likely = Column.of([ranges[at][1] for at in given], "likely")
        changed["likely"] = _with(others, rows[given], likely)
    return changed


def _middles(columns: Columns, rows: Ints) -> Column:
    lower, upper = columns["lower"], columns["upper"]
    return Column.of([(lower.exact(row) + upper.exact(row)) / 2 for row in rows], "likely")


def narrowed_columns(columns: Columns, rows: Ints, new: Columns) -> tuple[dict[str, Column], Ints]:
    """Put new bounds into some rows, and move any likely value that misses them to the nearer one.

    Return the columns that change, and the rows whose likely value moved.
    """
    changed = {key: _with(columns[key], rows, new[key]) for key in ("lower", "upper")}
    if "likely" not in columns:
        return changed, rows[:0]
    lower, likely, upper = changed["lower"], columns["likely"], changed["upper"]
    below, above = np.flatnonzero(lower.exceeds(likely)), np.flatnonzero(likely.exceeds(upper))
    likely = _with(likely, below, lower.take(below))
    likely = _with(likely, above, upper.take(above))
    return changed | {"likely": likely}, np.union1d(below, above)


def cut_columns(columns: Columns, alpha: Fraction) -> dict[str, Any]:
    """Move each bound the share alpha of the way to the job's centre."""
    centres = centres_of(columns)
    # A centre's two columns are the bounds again, or one column twice, so convert each only once.
    fractions = cache(_fractions)
    centre = (fractions(centres.one) + fractions(centres.other)) / 2
    bounds = {key: fractions(columns[key]) for key in ("lower", "upper")}
    return {key: bound + (centre - bound) * alpha for key, bound in bounds.items()}


def _fractions(column: Column) -> NDArray[np.object_]:
    return np.array([column.exact(row) for row in range(len(column))], object)


def _with(column: Column, rows: Ints, values: Column) -> Column:
    """Return a column with new values in some rows."""
    picks = np.arange(len(column))
    picks[rows] = len(column) + np.arange(len(rows))
    return Column.joined(column, values).take(picks)


def done_notes(jobs: "Instance", done: Set[int]) -> list[str]:
    """Name the rows that are done, and the dependencies that this breaks."""
    if not done:
        return []
    names = listing([jobs.names[row] for row in sorted(done)], _NAMED)
    notes = [f"Left out {len(done):,} of {counted(len(jobs), 'job')} as done: {names}."]
    broken = ((first, then) for first, then in jobs.links if then in done and first not in done)
    early = [f"{short(jobs.names[b])} before {short(jobs.names[a])}" for a, b in broken]
    if early:
        notes.append(
            f"Done ahead of a job that it depends on: {listing(early, _NAMED, width=90)}. The done "
            "job's successors no longer wait for that job. If it is finished, mark it as done too."
        )
    return notes


def range_notes(before: "Instance", after: "Instance", rows: Ints) -> list[str]:
    """Give the new and the old range of some rows, and any likely value that moved."""
    differs = _differs(before, after, "lower") | _differs(before, after, "upper")
    if before.likely is not None:
        differs |= _differs(before, after, "likely")
    changed = rows[differs[rows]]
    notes = [_range_note(before, after, row) for row in changed[:_NAMED]]
    if rest := before.names_at(changed[_NAMED:]):
        notes.append(f"Also revised: {listing(rest)}.")
    if before.likely is None and after.likely is not None:
        notes.append("Jobs with no likely duration got their midpoint, so the default law is pert.")
    return notes


def cut_notes(jobs: "Instance", alpha: float) -> list[str]:
    """Say how far the ranges were cut, and towards what."""
    if not alpha:
        return []
    centre = "middle" if centres_of(jobs.columns).are_middles else "likely duration"
    return [f"Cut every range by {percent(alpha)}, towards its {centre}."]


def _differs(before: "Instance", after: "Instance", key: str) -> Bools:
    old, new = before.columns[key], after.columns[key]
    return old.exceeds(new) | new.exceeds(old)


def _range_note(before: "Instance", after: "Instance", row: int) -> str:
    old, new = (as_work(jobs.lower[row], jobs.upper[row], jobs.unit) for jobs in (before, after))
    note = f"Revised {short(before.names[row])}: now {new}, was {old}."
    if after.likely is None:
        return note

    def likely(time: float) -> str:
        return as_work(time, time, "s") if after.unit == "s" else figure(time)

    if before.likely is None:
        return f"{note} Its likely duration is {likely(after.likely[row])}."
    was, now = before.likely[row], after.likely[row]
    if was == now:
        return f"{note} Its likely duration stays {likely(now)}."
    lower, upper = after.lower[row], after.upper[row]
    place = ""
    if now in (lower, upper):
        place = "the nearer bound, "
    elif now == (lower + upper) / 2:
        place = "the middle, "
    moved = f"from {likely(was)} to {place}{likely(now)}"
    return f"{note} Its likely duration moved {moved}."
