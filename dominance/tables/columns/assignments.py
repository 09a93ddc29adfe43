"""MS Project's workbook has the owners on a sheet of assignments. They join the sheet of tasks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from dominance.base.text import listing
from dominance.tables.cells.headers import is_special
from dominance.tables.cells.owners import owner_text
from dominance.tables.columns.layout import Layout
from dominance.tables.shared.grid import Grid, tidy_all


def assignments_in(grid: Grid) -> list[tuple[str, str]]:
    """Return the task and the resource of each row, if the grid is such a sheet."""
    top, headers = next(grid.filled_rows(), (0, []))
    columns = [
        tidy_all(grid.column(at, top + 1))
        for kind in ("assigned_tasks", "assigned_resources")
        for at in [at for at, header in enumerate(headers) if is_special(header, kind)][:1]
    ]
    return [pair for pair in zip(*columns, strict=True) if all(pair)] if len(columns) == 2 else []


def with_owners(grid: Grid, layout: Layout, sheet: Grid, others: Sequence[Grid]) -> Grid:
    """Add a column of owners from a `sheet` of assignments. One of the `others` lists materials."""
    rows = (cells for other in others for _, cells in other.filled_rows(most=len(other.rows)))
    materials = {
        cell for row in rows if any(is_special(c, "materials") for c in row) for cell in row
    }
    runs: dict[str, list[str]] = {}
    for task, run in groupby(assignments_in(sheet), key=lambda pair: pair[0]):
        people = [resource for _, resource in run if resource not in materials]
        runs.setdefault(task, []).append(owner_text(people))

    # The sheet follows the order of the tasks, which tells those of one name apart.
    names = tidy_all(grid.column(layout.columns["name"], layout.start))
    counts = Counter(names)
    runs |= {task: ["; ".join(own)] for task, own in runs.items() if counts[task] == 1}
    owners = {task: iter(own) for task, own in runs.items() if counts[task] == len(own)}
    unclear = [task for task in runs if task not in owners]
    cells = ["Resource Names", *(next(owners[name]) if name in owners else "" for name in names)]
    width, table = max(map(len, grid.rows)), list(grid.rows)
    for row, cell in enumerate(cells, start=layout.start - 1):
        table[row] = [*table[row], *[""] * (width - len(table[row])), cell]
    warning = f"Left out assignments that fit no one task: {listing(unclear)}. Rename those tasks."
    notes = (*grid.notes, f"The owners are from {sheet.part}.")
    return replace(grid, rows=table, notes=notes, plan_warnings=(warning,) if unclear else ())
