"""What replanning removed or changed, in words."""

from collections.abc import Set

from dominance.base.arrays import Bools, Ints
from dominance.base.text import counted, figure, listing, percent, short, span
from dominance.model.centres import centres_of
from dominance.model.job_table import JobTable

__all__ = ["cut_notes", "done_notes", "range_notes"]

#: The jobs that are named one by one. It is more than anyone types, and still fits a screen.
_NAMED = 20


def done_notes(jobs: JobTable, done: Set[int]) -> list[str]:
    """Name the rows that are done, and the constraints that this breaks."""
    if not done:
        return []
    names = listing([jobs.names[row] for row in sorted(done)], _NAMED)
    notes = [f"Left out {len(done):,} of {counted(len(jobs), 'job')} as done: {names}."]
    early = [
        f"{short(jobs.names[then])} before {short(jobs.names[first])}"
        for first, then in jobs.links
        if then in done and first not in done
    ]
    if early:
        notes.append(
            f"Done ahead of a job that it depends on: {listing(early, _NAMED, width=90)}. What "
            "comes after a done job no longer waits for that one; mark it done too, if it is."
        )
    return notes


def range_notes(before: JobTable, after: JobTable, rows: Ints) -> list[str]:
    """Give the new and the old range of some rows, and any likely value that moved."""
    differs = _differs(before, after, "lower") | _differs(before, after, "upper")
    changed = rows[differs[rows]]
    notes = [_range_note(before, after, row) for row in changed[:_NAMED]]
    if rest := before.names_at(changed[_NAMED:]):
        notes.append(f"Also revised: {listing(rest)}.")
    return notes


def cut_notes(jobs: JobTable, alpha: float) -> list[str]:
    """Say how far the ranges were cut, and towards what."""
    if not alpha:
        return []
    centre = "middle" if centres_of(jobs.columns).are_middles else "likely duration"
    return [f"Cut every range by {percent(alpha)}, towards its {centre}."]


def _differs(before: JobTable, after: JobTable, key: str) -> Bools:
    old, new = before.columns[key], after.columns[key]
    return old.exceeds(new) | new.exceeds(old)


def _range_note(before: JobTable, after: JobTable, row: int) -> str:
    old, new = (span(jobs.lower[row], jobs.upper[row], jobs.unit) for jobs in (before, after))
    note = f"Revised {short(before.names[row])}: now {new}, was {old}."
    if before.likely is None or after.likely is None:
        return note
    was, now = before.likely[row], after.likely[row]
    if was == now:
        return f"{note} Its likely duration stays {figure(now)}."
    place = "nearer bound" if now in (after.lower[row], after.upper[row]) else "middle"
    return f"{note} Its likely duration moved from {figure(was)} to the {place}, {figure(now)}."
