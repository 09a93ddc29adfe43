"""What can become of a row, and how the notes say so."""

from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple

from dominance.base.text import counted, listing, short
from dominance.tables.shared.grid import Grid

#: A note names so many rows, and counts the rest. `check` lists them all.
_MOST_NAMED = 30


class Fate(StrEnum):
    """What a row is. Only the first kind is scheduled."""

    JOB = "job"
    TITLE = "title"
    STRAY = "stray"
    HEADER = "header"
    BLANK = "blank"
    LINK = "link"
    TOTAL = "total"
    GROUP = "group"
    PART = "part"
    HEADING = "heading"
    FINISHED = "finished"
    FILTERED = "filtered"
    UNSELECTED = "unselected"
    UNESTIMATED = "unestimated"
    INVALID = "invalid"


class Verdict(NamedTuple):
    """Why a row is no job, and what it is called."""

    fate: Fate
    reason: str
    name: str


_NOTES = {
    Fate.TITLE: "Skipped above the table: {rows}.",
    Fate.TOTAL: "Skipped as totals: {rows}.",
    Fate.GROUP: "Skipped as groups of other rows: {rows}. --all-rows keeps those with estimates.",
    Fate.PART: "Taken as parts of a job whose estimate covers them: {rows}.",
    Fate.HEADING: "Skipped as headings or remarks: {rows}.",
    Fate.FINISHED: "Left out as finished: {rows}. --all-rows keeps those with estimates.",
    Fate.FILTERED: "Left out, as the sheet's filter hides them: {rows}. --all-rows keeps them.",
    Fate.UNSELECTED: "Left out by --where: {rows}.",
}
#: These leave out work that is still to be done.
_WARNINGS = {
    Fate.UNESTIMATED: "Left out {count} with no estimate: {rows}. Estimate each one that is work "
    "to be done, and the order will include it.",
    Fate.STRAY: "Left out {count} above the header that may be work: {rows}. Move each one that "
    "is a job below the header.",
}


def remarks_on(grid: Grid, verdicts: Mapping[int, Verdict]) -> tuple[list[str], list[str]]:
    """Return the notes and the warnings about the rows that are no jobs."""
    rows_by_fate: dict[Fate, list[int]] = {}
    for row in sorted(verdicts):
        rows_by_fate.setdefault(verdicts[row].fate, []).append(row)

    def label(row: int) -> str:
        name = verdicts[row].name
        return grid.place(row) + (f" ({short(name)})" if name else "")

    def filled_in(templates: Mapping[Fate, str]) -> Iterator[str]:
        for fate, template in templates.items():
            if found := rows_by_fate.get(fate):
                named = list(map(label, found[: _MOST_NAMED + 1]))  # The rest is only counted.
                rows = listing(named + [""] * (len(found) - len(named)), _MOST_NAMED, width=80)
                yield template.format(rows=rows, count=counted(len(found), "row"))

    warnings = list(filled_in(_WARNINGS))
    invalid = [verdicts[row].reason for row in rows_by_fate.get(Fate.INVALID, ())]
    warnings += [f"Skipped {why}. Correct it to include it." for why in invalid[:_MOST_NAMED]]
    if more := invalid[_MOST_NAMED:]:
        warnings.append(f"Skipped {len(more):,} more that cannot be read; 'check' lists them.")
    return list(filled_in(_NOTES)), warnings
