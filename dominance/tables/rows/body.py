"""The rows under the header: which are jobs, what became of the others, and what is wrong."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import StrEnum
from itertools import compress
from typing import NamedTuple

import numpy as np

from dominance.base.errors import InputError, suggestion
from dominance.base.text import counted, listing, short
from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.columns.roles import Layout
from dominance.tables.shared.grid import Grid, Unreadable, tidy, tidy_all
from dominance.tables.shared.own_format import is_own_header, unguarded
from dominance.tables.shared.refusal import Refusal

#: A note names so many rows, and counts the rest. `check` lists them all.
_MOST_NAMED = 30

#: The faulty rows that a message spells out.
MOST_SHOWN = 8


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


#: Work that is still to be done, though not in the order, by the words that follow its count.
STILL_TO_DO = {
    Fate.FILTERED: "hidden by the sheet's filter",
    Fate.UNSELECTED: "by --where",
    Fate.UNESTIMATED: "without an estimate",
    Fate.INVALID: "that cannot be read",
}
_NOTES = {
    Fate.TITLE: "Skipped above the table: {rows}.",
    Fate.TOTAL: "Skipped as totals: {rows}.",
    Fate.GROUP: "Skipped as groups of other rows: {rows}. --all-rows keeps those with estimates.",
    Fate.PART: "Taken as parts of a job whose estimate covers them: {rows}.",
    Fate.HEADING: "Skipped as headings or remarks: {rows}.",
    Fate.FINISHED: "Left out as done or cancelled: {rows}. --all-rows keeps those with estimates.",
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


def fault_lines(faults: Sequence[str]) -> list[str]:
    """Indent the first faults for a message, and count the rest."""
    lines = [f"  {fault}" for fault in faults[:MOST_SHOWN]]
    if len(faults) > MOST_SHOWN:
        lines.append(f"  and {len(faults) - MOST_SHOWN:,} more")
    return lines


class Body:
    """The table's rows, from which those that are no jobs are left out step by step."""

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self.grid, self.layout = grid, layout
        #: The positions in the grid of the rows that are left, and their cells by role.
        self.rows = list(range(layout.start, len(grid.rows)))
        columns = layout.columns.items()
        self.cells = {role: tidy_all(grid.column(at, layout.start)) for role, at in columns}
        # Some trackers write 0 where there is no estimate.
        if "zero_is_blank" in layout.table.tracker and (durations := self.cells.get("duration")):
            self.cells["duration"] = ["" if cell == "0" else cell for cell in durations]
        #: The first thing that is wrong with some of the grid's rows.
        self.problems: dict[int, str] = {}
        self.notes, self.warnings = list[str](), list[str]()
        self.plan_warnings = list(grid.plan_warnings)
        #: Why each of the grid's other rows is no job.
        self.verdicts = _above_the_jobs(grid, layout)
        #: The rows that a link means when it names a group, or a part of a job.
        self.stands_for: dict[int, list[int]] = {}
        #: What columns other than those of `cells` were read as.
        self.uses: dict[int, str] = {}
        #: The rows that count as finished, though they were never done.
        self.cancelled: set[int] = set()
        self._rows_by_fate: dict[Fate, list[int]] = {fate: [] for fate in Fate}
        for row, verdict in self.verdicts.items():
            self._rows_by_fate[verdict.fate].append(row)
        for column in layout.parts.get("name", [])[1:]:  # The deepest level names a row.
            deeper = tidy_all(grid.column(column, layout.start))
            pairs = zip(self.cells["name"], deeper, strict=True)
            self.cells["name"] = [new or old for old, new in pairs]
        #: The grid's rows that this package wrote. They are jobs, whatever their names.
        self.literal = set(self.rows) if grid.verbatim else self._own_rows()
        for row in self.literal if "name" in self.cells else ():
            self.cells["name"][row - layout.start] = str(self.text(row, layout.columns["name"]))

    def text(self, row: int, column: int) -> str:
        """Return a cell of the grid: as it was if this package wrote it, and else tidied."""
        cells = self.grid.rows[row]
        cell = cells[column] if column < len(cells) else ""
        if row not in self.literal:
            return tidy(cell)
        return unguarded(cell) if self.grid.delimiter else cell

    def column(self, column: int, rows: Sequence[int] | None = None) -> list[str]:
        """Return the `text` of any column, for some rows or else for those that are left."""
        rows = self.rows if rows is None else rows
        if self.literal:
            return [self.text(row, column) for row in rows]
        lines = map(self.grid.rows.__getitem__, rows)
        return tidy_all([cells[column] if column < len(cells) else "" for cells in lines])

    def plan_column(self, key: str) -> list[str]:
        """Return a column that only a written plan has. Any other table gives no cells."""
        column = self.layout.plan_columns.get(key)
        return [] if column is None else self.column(column)

    def no_column(self, flag: str, wanted: str) -> InputError:
        """Return the error for a flag that names a header which the table lacks."""
        known = list(filter(None, self.layout.headers))
        hint = suggestion(wanted, known) or f" The headers are: {listing(known, 30) or 'none'}."
        return InputError(f"{self.grid.label}: {flag} names no column '{short(wanted)}'.{hint}")

    def position(self, row: int) -> int:
        """Return where a row of the grid stands among those that are left."""
        return bisect_left(self.rows, row)

    def name(self, at: int) -> str:
        """Return a row's name, or else its first text."""
        if "name" in self.cells and self.cells["name"][at]:
            return self.cells["name"][at]
        cells = tidy_all(self.grid.rows[self.rows[at]])
        return next((cell for cell in cells if cell and not looks_numeric(cell)), "")

    def label(self, row: int) -> str:
        """Name a row of the grid by its place and its job, even if it has been left out."""
        name = self.verdicts[row].name if row in self.verdicts else self.name(self.position(row))
        return self.grid.place(row) + (f" ({short(name)})" if name else "")

    def blame(self, at: int, role: str | None, cause: str, quote: bool = True) -> None:
        """Record a problem with a row's cell, unless the row has one already."""
        row = self.rows[at]
        if row in self.problems:
            return
        column = self.layout.columns.get(role or "")
        if role and quote:
            cell = self.cells[role][at]
            cause = f"'{short(cell)}' {cause}" if cell else f"the cell {cause}"
        self.problems[row] = f"{self.place_of(row, column)}: {cause}"

    def place_of(self, row: int, column: int | None) -> str:
        """Name any cell of the grid for a message, and its job if the row is one."""
        place = self.grid.place(row, column)
        if column is not None and self.grid.kind != "sheet":
            place += ", " + self.layout.title(column).replace("'", "column '", 1)
        is_named_job = row not in self.verdicts and "name" in self.cells
        if is_named_job and (name := self.cells["name"][self.position(row)]):
            place += f", job '{short(name)}'"
        return place

    def fault_at(self, row: int, column: int | None, cause: str) -> str:
        """Word the error for a cell of any row, be it a job or not."""
        return f"{self.grid.label}, {self.place_of(row, column)}: {cause}."

    def rows_that_are(self, fate: Fate) -> list[int]:
        """Return the rows that were left out as one kind, from the top."""
        return self._rows_by_fate[fate]

    def leave_out(self, fate: Fate, reasons: Mapping[int, str]) -> None:
        """Record why some of the grid's rows are no jobs, and go on without them."""
        if not reasons:
            return
        places = list(map(self.position, reasons))
        for at, (row, reason) in zip(places, reasons.items(), strict=True):
            self.verdicts[row] = Verdict(fate, reason, self.name(at))
            self.problems.pop(row, None)
        self._rows_by_fate[fate] = sorted([*self.rows_that_are(fate), *reasons])
        keep = np.ones(len(self.rows), bool)
        keep[places] = False
        self.rows = list(compress(self.rows, keep))
        self.cells = {role: list(compress(cells, keep)) for role, cells in self.cells.items()}

    def check_cells(self, links: Collection[int]) -> None:
        """Blame names that are errors, and numbers past the header, which mean shifted cells.

        Text that runs on from a last column of `links` is more of them, and no remark.
        """
        for at, name in enumerate(self.cells.get("name", ())):
            if type(name) is Unreadable and name.startswith(("#", "=")):
                self.blame(at, "name", name.cause)
        if not self.grid.delimiter or not self.layout.headers:
            return
        width, grid = len(self.layout.headers), self.grid
        remarks = []
        for row in [row for row in self.rows if len(grid.rows[row]) > width]:
            extra = [cell for cell in tidy_all(grid.rows[row][width:]) if cell]
            if any(map(looks_numeric, extra)):
                cause = (
                    f"it has more cells than the header, ending in '{short(extra[-1])}'; a name, "
                    f"number or list that holds '{grid.delimiter}' needs double quotes"
                )
                self.blame(self.position(row), None, cause)
            elif extra and not (width - 1 in links and self.text(row, width - 1)):
                remarks.append(row)
        if remarks:
            rows = counted(len(remarks), "row")
            self.notes.append(
                f"Ignored text past the last header in {rows}, first {self.label(remarks[0])}."
            )

    def settle_problems(self, skip_invalid: bool) -> None:
        """Raise the rows' problems together, or else leave those rows out."""
        texts = [text for _, text in sorted(self.problems.items())]
        some_are_sound = len(texts) < len(self.rows)
        if skip_invalid and some_are_sound:
            self.leave_out(Fate.INVALID, self.problems.copy())
        elif texts:
            lines = [f"{self.grid.label}: cannot read {counted(len(texts), 'row')}:"]
            lines += fault_lines(texts)
            if some_are_sound:
                lines.append("Correct the table, or use --skip-invalid to leave such rows out.")
            else:
                lines.append("If the wrong columns were read, name the right ones: see 'check'.")
            raise Refusal("\n".join(lines), {"skip_invalid": True} if some_are_sound else None)

    def remarks(self) -> tuple[list[str], list[str]]:
        """Return the notes and the warnings about the rows that are no jobs."""
        warnings = list(self._filled_in(_WARNINGS))
        invalid = [self.verdicts[row].reason for row in self.rows_that_are(Fate.INVALID)]
        warnings += [f"Skipped {why}. Correct it to include it." for why in invalid[:_MOST_NAMED]]
        if more := invalid[_MOST_NAMED:]:
            warnings.append(f"Skipped {len(more):,} more that cannot be read; 'check' lists them.")
        return list(self._filled_in(_NOTES)), warnings

    def _filled_in(self, templates: Mapping[Fate, str]) -> Iterator[str]:
        for fate, template in templates.items():
            if found := self.rows_that_are(fate):
                named = list(map(self.label, found[: _MOST_NAMED + 1]))  # The rest is only counted.
                rows = listing(named + [""] * (len(found) - len(named)), _MOST_NAMED, width=80)
                yield template.format(rows=rows, count=counted(len(found), "row"))

    def _own_rows(self) -> set[int]:
        if not is_own_header(self.layout.headers):
            return set()
        positions = self.grid.column(0, self.layout.start)
        return {row for row, cell in zip(self.rows, positions, strict=True) if cell.isdigit()}


def _above_the_jobs(grid: Grid, layout: Layout) -> dict[int, Verdict]:
    verdicts = {}
    for row in range(layout.start):
        cells = tidy_all(grid.rows[row])
        first = next(filter(None, cells), "")
        if row >= layout.top:
            verdicts[row] = Verdict(Fate.HEADER, "it names the columns", "")
        elif _looks_like_a_job(cells, layout):
            verdicts[row] = Verdict(Fate.STRAY, "it is above the header", first)
        elif first:
            verdicts[row] = Verdict(Fate.TITLE, "it is above the table", first)
    return verdicts


def _looks_like_a_job(cells: Sequence[str], layout: Layout) -> bool:
    """It has a name and a whole estimate. "Hours a day:" is a label, and no name."""
    by_role = {role: cells[at] if at < len(cells) else "" for role, at in layout.columns.items()}
    name = by_role.get("name", "unnamed")
    estimate = (by_role[role] for role in ("lower", "upper", "duration") if role in by_role)
    return bool(name) and not name.endswith(":") and all(map(looks_numeric, estimate))
