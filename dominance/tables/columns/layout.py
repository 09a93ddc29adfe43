"""Finding the table in a grid: its header, if it has one, and its columns.

`candidates` offers each of the first rows as the header. For each, `roles` takes what the user
named, `duration_columns` looks for the durations, and `other_columns` for the rest. If no row will
do, `guesses` finds the options to suggest. docs/input.md states the rules.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dominance.base.text import short
from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.cells.headers import header_of, is_special
from dominance.tables.columns import guesses
from dominance.tables.columns.candidates import (
    Candidate,
    Rows,
    candidates,
    count_filled,
    first_numbers,
    likeliest,
)
from dominance.tables.columns.duration_columns import find_durations, note_tracker_units
from dominance.tables.columns.missing_header import no_table
from dominance.tables.columns.other_columns import find_name, find_unit, find_weight
from dominance.tables.columns.positions import by_position, without_header
from dominance.tables.columns.roles import DURATIONS, Roles, columns_named, named_roles
from dominance.tables.options import ReadOptions, checked_columns
from dominance.tables.shared.grid import Grid
from dominance.tables.shared.refusal import Refusal, flags

__all__ = ["DURATIONS", "Layout", "find_layout", "likeliest_header"]


@dataclass(frozen=True)
class Layout:
    """The table begins at row `top`, and its jobs at `start`. `headers` is empty without one."""

    top: int
    start: int
    headers: Sequence[str]
    columns: dict[str, int]
    #: Why each column that has a role got it, and why some others did not.
    reasons: dict[int, str] = field(default_factory=dict)
    #: All the columns of a role that has several: the terms of a weight, or the names of each
    #: level, the outermost first. `columns` has the first of them.
    parts: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: "+" or "*", if the weight has `parts`.
    weight_operator: str | None = None
    #: The units that some columns are known to have, though their headers state none.
    units: dict[int, str] = field(default_factory=dict)

    def title(self, column: int) -> str:
        """Name a column in a message."""
        header = self.headers[column] if column < len(self.headers) else ""
        return f"'{short(header)}'" if header else f"column {column + 1}"

    def unit(self, role: str) -> str | None:
        """Return the unit that a column's header states, or that its tracker exports."""
        if (column := self.columns[role]) >= len(self.headers):
            return None
        header = header_of(self.headers[column])
        if header.doubtful and role != "lower":
            return "min"
        return header.unit or self.units.get(column)


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    """Find the table among the first rows.

    Raises
    ------
    Refusal
        With the options to add to those given, or to put in their place, as its `remedy`.
    """
    rows = list(grid.filled_rows())
    if not rows:
        raise Refusal(f"{grid.label} is empty.")
    try:
        roles = _roles(grid, rows, options)
    except Refusal as refusal:
        remedy = _completed(grid, rows, options, refusal.remedy)
        advice = f" Try: {flags(remedy)}" if remedy else ""
        if "sizes" in remedy:
            advice += " (with your own numbers)"
        raise type(refusal)(f"{grid.label}: {refusal}{advice}", remedy) from None
    table = roles.table
    return Layout(
        top=table.top,
        start=table.start,
        headers=table.headers,
        columns=roles.columns,
        reasons=roles.reasons,
        parts=roles.parts,
        notes=roles.notes,
        warnings=roles.warnings,
        weight_operator=roles.weight_operator,
        units=roles.units,
    )


def likeliest_header(grid: Grid) -> tuple[int, list[str]] | None:
    """Return the position and the cells of the row most like a header, even in an unreadable grid.

    >>> likeliest_header(Grid("plan", [["Plan"], ["Was", "von"], ["A", "1"]], "text"))
    (1, ['Was', 'von'])
    """
    rows = list(grid.filled_rows())
    table = likeliest(grid, rows) if rows else None
    return None if table is None else (table.start - 1, list(table.headers))


def _roles(grid: Grid, rows: Rows, options: ReadOptions) -> Roles:
    if options.columns:
        return _with_actual(by_position(grid, rows, options.columns), options)
    if roles := _by_header(grid, rows, options):
        return roles
    has_titles = any(count_filled(cells) > 1 for _, cells in rows[: first_numbers(rows)])
    has_numbers = first_numbers(rows) < len(rows)
    if has_numbers and not has_titles and not options.named and grid.kind != "records":
        return without_header(grid, rows)
    raise no_table(likeliest(grid, rows), options)


def _with_actual(roles: Roles, options: ReadOptions) -> Roles:
    """The actual durations go by their header, even where the rest goes by position."""
    if "actual" in options.named:
        headers, wanted = roles.table.headers, options.named["actual"]
        if not (found := columns_named(headers, wanted)):
            raise no_table(roles.table if headers else None, options)
        roles.give("actual", [roles.only("actual", found)], "you named it")
    return roles


def _by_header(grid: Grid, rows: Rows, options: ReadOptions) -> Roles | None:
    """Take the first row that names two bounds, or else the first that names a duration."""
    chosen = None
    for table in candidates(grid, rows):
        if _is_data(table, rows, chosen):
            continue
        roles = named_roles(table, options.named)
        if roles is None or not find_durations(roles, options):
            continue
        if "lower" in roles.columns:
            chosen = roles
            break
        if chosen is None or _is_calendar(chosen):
            chosen = roles
    if chosen:
        _find_the_rest(chosen, options)
    return chosen


def _is_calendar(roles: Roles) -> bool:
    """A "Week" over the days of a chart gives way to the header under it."""
    return is_special(roles.table.headers[roles.columns["duration"]], "calendar")


def _is_data(table: Candidate, rows: Rows, earlier: Roles | None) -> bool:
    """Tell a row of the table whose words, such as High and Low or A and B, pass for a header."""
    own_row = next(cells for at, cells in rows if at == table.start - 1)
    if earlier and any(looks_numeric(own_row[at]) for at in earlier.timed() if at < len(own_row)):
        return True
    # Under a header of durations come numbers. Without any, a row can still be the header of
    # sizes or of faulty cells, but not if a row above it is as full.
    timed = [at for at, cell in enumerate(own_row) if header_of(cell).role in DURATIONS]
    if not timed or any(map(table.has_numbers, timed)):
        return False
    above = [count_filled(cells) for at, cells in rows if at < table.start - 1]
    return max(above, default=0) >= count_filled(own_row)


def _find_the_rest(roles: Roles, options: ReadOptions) -> None:
    find_unit(roles)
    if roles.is_open("weight"):
        find_weight(roles)
    if roles.is_open("name"):
        find_name(roles, options)
    if options.unit is None:
        note_tracker_units(roles)
    roles.note_twins()
    name, actual = roles.columns.get("name"), roles.columns.get("actual")
    roles.table = roles.table.with_units_row(roles.timed(), name, actual)


def _completed(
    grid: Grid, rows: Rows, options: ReadOptions, remedy: Mapping[str, Any]
) -> dict[str, Any]:
    """Try a remedy out, and add what the next refusal would ask for, so that one step is enough."""
    remedy = dict(remedy)
    while remedy:
        try:
            roles = _roles(grid, rows, _with(options, remedy))
        except Refusal as refusal:
            if refusal.remedy.keys() <= remedy.keys():
                return {}  # It leads nowhere new.
            remedy |= {key: value for key, value in refusal.remedy.items() if key not in remedy}
            continue
        if "duration" in roles.columns and options.spread is None and not options.sizes:
            remedy |= guesses.ways_to_ranges(roles.table.values(roles.columns["duration"]))
        break
    return remedy


def _with(options: ReadOptions, remedy: Mapping[str, Any]) -> ReadOptions:
    if "columns" in remedy:
        return replace(options, columns=checked_columns(remedy["columns"]))
    return replace(options, named={**options.named, **remedy})
