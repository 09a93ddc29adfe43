"""Columns that are known by their position: with --columns, or in a table with no header."""

from collections.abc import Sequence

from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.columns.candidates import Candidate, Rows, first_numbers
from dominance.tables.columns.missing_header import no_table, numeric_columns
from dominance.tables.columns.roles import DURATIONS, Layout, columns_named, is_refused
from dominance.tables.options import ReadOptions
from dominance.tables.shared.grid import Grid
from dominance.tables.shared.refusal import Refusal


def by_position(grid: Grid, rows: Rows, wanted: Sequence[str | None]) -> Layout:
    """Count the columns from the first that is used. Text above the numbers is a header."""
    left = min(next(k for k, cell in enumerate(cells) if cell) for _, cells in rows)
    width = max(len(cells) for _, cells in rows) - left
    if width < len(wanted):
        raise Refusal(f"it has {width} columns, but --columns names {len(wanted)}.")
    columns = {role: left + k for k, role in enumerate(wanted) if role}

    timed = [columns[role] for role in DURATIONS if role in columns]
    durations = [(at, [cells[k] for k in timed if k < len(cells)]) for at, cells in rows]
    first = 1 if grid.kind == "records" else first_numbers(durations)
    above = [index for index in range(first) if any(durations[index][1])]
    if above and first < len(rows):
        at, headers = rows[above[-1]]
        table = Candidate(grid, at, at + 1, headers, [cells for _, cells in rows[above[-1] + 1 :]])
    else:
        table = _headerless(grid, rows)

    layout = Layout(table)
    for role, column in columns.items():
        layout.give(role, [column], "you gave its position")
    return layout


def with_named(layout: Layout, options: ReadOptions) -> Layout:
    """Actual durations, people and dates go by their header, even if the rest goes by position."""
    for role, wanted in options.named.items():
        if found := columns_named(layout.headers, wanted):
            layout.give(role, [layout.only(role, found)], "you named it")
        elif is_refused(wanted):
            layout.refused.add(role)
        else:
            raise no_table(layout.table if layout.headers else None, options)
    return layout


def without_header(grid: Grid, rows: Rows) -> Layout:
    """Read two bounds or one duration, perhaps with a name. More numbers could mean anything."""
    table = _headerless(grid, rows[first_numbers(rows) :])
    numbers, texts = list[int](), list[int]()
    for column in range(max(map(len, table.below))):
        if cells := list(filter(None, table.cells(column))):
            is_numeric = 2 * sum(map(looks_numeric, cells)) >= len(cells)
            (numbers if is_numeric else texts).append(column)
    if len(numbers) not in (1, 2) or len(texts) > 1:
        raise Refusal(
            f"it has no header, and the {len(numbers + texts)} columns could mean several things. "
            f"{numeric_columns(table)}Say what each is with --columns: name, lower, likely, upper, "
            "weight or skip."
        )

    layout = Layout(table)
    if len(numbers) == 2:
        layout.give("lower", numbers[:1], "it is the first of two columns of numbers")
        layout.give("upper", numbers[1:], "it is the second of two columns of numbers")
    else:
        layout.give("duration", numbers, "it is the only column of numbers")
    if texts:
        layout.give("name", texts, "it is the only column of text")
    return layout


def _headerless(grid: Grid, rows: Rows) -> Candidate:
    return Candidate(grid, rows[0][0], rows[0][0], (), [cells for _, cells in rows])
