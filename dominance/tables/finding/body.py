"""The rows under the header: which are jobs, what they are called, and what is wrong with them."""

from collections.abc import Collection
from itertools import compress

import numpy as np

from dominance.errors import InputError
from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.escaping import is_own_header, unguarded
from dominance.tables.finding.layout import Layout
from dominance.tables.grid import Grid, Unreadable, tidy, tidy_all
from dominance.text import counted, short

__all__ = ["Body"]


class Body:
    """The table's rows, from which those that are no jobs are dropped step by step.

    Attributes
    ----------
    rows : list of int
        Each one's position in the grid.
    cells : dict from role to list of str
    literal : set of int
        The grid's rows that this package wrote. They are jobs, whatever their names.
    problems : dict from int to str
        The first thing that is wrong with some of the grid's rows.
    notes, warnings : list of str
    """

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self.grid, self.layout = grid, layout
        self.rows = list(range(layout.start, len(grid.rows)))
        self.cells = {
            role: tidy_all(grid.column(column, layout.start))
            for role, column in layout.columns.items()
        }
        self.problems: dict[int, str] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []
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

    def column(self, column: int) -> list[str]:
        """Return the `text` of any column, for the rows that are left."""
        if self.literal:
            return [self.text(row, column) for row in self.rows]
        cells = self.grid.column(column, 0)
        return tidy_all([cells[row] for row in self.rows])

    def label(self, at: int) -> str:
        """Name a row by its place and its job."""
        name = self.cells["name"][at] if "name" in self.cells else ""
        cells = tidy_all(self.grid.rows[self.rows[at]])
        name = name or next((cell for cell in cells if cell and not looks_numeric(cell)), "")
        return self.grid.place(self.rows[at]) + (f" ({short(name)})" if name else "")

    def blame(self, at: int, role: str | None, cause: str, quote: bool = True) -> None:
        """Record a problem with a row's cell, unless the row has one already."""
        row = self.rows[at]
        if row in self.problems:
            return
        column = self.layout.columns.get(role or "")
        where = [self.grid.place(row, column)]
        if column is not None and self.grid.kind != "sheet":
            where.append(self.layout.title(column).replace("'", "column '", 1))
        if "name" in self.cells and self.cells["name"][at]:
            where.append(f"job '{short(self.cells['name'][at])}'")
        if role and quote:
            cell = self.cells[role][at]
            cause = f"'{short(cell)}' {cause}" if cell else f"the cell {cause}"
        self.problems[row] = f"{', '.join(where)}: {cause}"

    def note_skipped(self, places: list[int], why: str) -> None:
        if places:
            self.notes.append(f"Skipped as {why}: {', '.join(map(self.label, sorted(places)))}.")

    def drop(self, places: list[int]) -> None:
        if not places:
            return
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
        for at in [at for at, row in enumerate(self.rows) if len(grid.rows[row]) > width]:
            extra = [cell for cell in tidy_all(grid.rows[self.rows[at]][width:]) if cell]
            if any(map(looks_numeric, extra)):
                cause = (
                    f"it has more cells than the header, ending in '{short(extra[-1])}'; a name, "
                    f"number or list that holds '{grid.delimiter}' needs double quotes"
                )
                self.blame(at, None, cause)
            elif extra and not (width - 1 in links and self.text(self.rows[at], width - 1)):
                remarks.append(at)
        if remarks:
            rows = counted(len(remarks), "row")
            self.notes.append(
                f"Ignored text past the last header in {rows}, first {self.label(remarks[0])}."
            )

    def settle_problems(self, skip_invalid: bool, jobs: int) -> None:
        """Raise the problems of some among so many jobs together, or else note them."""
        texts = [text for _, text in sorted(self.problems.items())]
        if skip_invalid and len(texts) < jobs:
            self.notes += [f"Skipped {text}." for text in texts]
        elif texts:
            more = [f"and {len(texts) - 8:,} more"] if len(texts) > 8 else []
            lines = [f"{self.grid.label}: cannot read {counted(len(texts), 'row')}:"]
            lines += [f"  {text}" for text in texts[:8] + more]
            if len(texts) < jobs:
                lines.append("Correct the table, or use --skip-invalid to leave such rows out.")
            raise InputError("\n".join(lines))

    def _own_rows(self) -> set[int]:
        if not is_own_header(self.layout.headers):
            return set()
        positions = self.grid.column(0, self.layout.start)
        return {row for row, cell in zip(self.rows, positions, strict=True) if cell.isdigit()}
