"""The rows that the user chose, by --where or by a sheet's filter."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dominance.base.commands import flags
from dominance.base.errors import InputError
from dominance.base.text import listing, short
from dominance.model.dependencies import in_quotes
from dominance.tables.cells.owners import key_of
from dominance.tables.columns.roles import columns_named
from dominance.tables.rows.body import Body, Fate
from dominance.tables.shared.grid import cell_of

#: A remedy names at most so many rows, or it could not be read.
_MOST_EXCLUDED = 20


@dataclass(frozen=True)
class Condition:
    """One --where: it `keeps` or drops the rows that have one of the `values` in its `columns`."""

    text: str
    columns: list[int]
    keeps: bool
    values: list[str]


def checked_where(where: Any) -> list[str]:
    """Return conditions as text, from one, several, or a mapping from headers to values."""
    if isinstance(where, Mapping):
        lists = {key: v if isinstance(v, list | tuple | set) else [v] for key, v in where.items()}
        return [f"{key}={_joined(map(cell_of, values))}" for key, values in lists.items()]
    if where is None:
        return []
    texts = list(where) if isinstance(where, list | tuple) else [where]
    for text in texts:
        if not isinstance(text, str) or "=" not in text:
            raise InputError(f"--where takes HEADER=A,B or HEADER!=A,B, not {short(repr(text))}.")
    return texts


def conditions_of(body: Body, texts: Sequence[str]) -> list[Condition]:
    """Find each condition's columns. A header may hold an equals sign too."""
    headers, conditions = body.layout.headers, []
    for text in texts:
        splits = [(text[:at], text[at + 1 :]) for at, sign in enumerate(text) if sign == "="]
        for header, values in splits:
            if columns := columns_named(headers, header.removesuffix("!")):
                found = _values(values, [cell for at in columns for cell in body.column(at)])
                conditions.append(Condition(text, columns, not header.endswith("!"), found))
                break
        else:
            raise body.no_column("--where", splits[0][0].removesuffix("!"))
    return conditions


def _values(text: str, cells: Iterable[str]) -> list[str]:
    """Split at commas, unless a cell holds the whole text. Double quotes protect a comma."""
    if key_of(text) in map(key_of, set(cells)):
        return [text]
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    values = [value for row in rows for value in row]
    return values or [""]  # "Owner=" asks for the empty cells.


def leave_out_unchosen(body: Body, conditions: Sequence[Condition], all_rows: bool) -> None:
    """Leave out the rows that a filter hides, and those that fail a condition."""
    if body.grid.filtered_rows and not all_rows:
        hidden = body.grid.filtered_rows.intersection(body.rows)
        body.leave_out(Fate.FILTERED, dict.fromkeys(hidden, "the sheet's filter hides it"))
    for condition in conditions:
        wanted, matching = set(map(key_of, condition.values)), set[int]()
        for column in condition.columns:
            body.uses.setdefault(column, "which rows to keep")
            cells = zip(body.rows, body.column(column), strict=True)
            matching |= {row for row, cell in cells if key_of(cell) in wanted}
        _check_values(body, condition)
        failing = set(body.rows) - matching if condition.keeps else matching
        reason = f"it is left out by --where {short(condition.text, 60)}"
        body.leave_out(Fate.UNSELECTED, dict.fromkeys(failing, reason))


def _check_values(body: Body, condition: Condition) -> None:
    """A value that no row has is most likely a typo."""
    rows = range(body.layout.start, len(body.grid.rows))
    cells = list(dict.fromkeys(body.text(row, at) for at in condition.columns for row in rows))
    present = set(map(key_of, cells))
    missing = [value for value in condition.values if key_of(value) not in present]
    if not missing:
        return
    text = (
        f"No row has {listing([*map(repr, missing)], last='or')} in "
        f"{body.layout.title(condition.columns[0])}, which holds "
        f"{listing([repr(cell) for cell in cells if cell], 10) or 'nothing'}. Correct --where."
    )
    if condition.keeps and missing == condition.values:
        raise InputError(f"{body.grid.label}: {text}")
    body.warnings.append(text)


def excluding(header: str, values: Iterable[str]) -> str:
    """Return the condition that leaves out the rows with some values.

    >>> print(excluding("Task", ["Dig", "Buy, then carry"]))
    Task!=Dig,"Buy, then carry"
    """
    return f"{header}!={_joined(values)}"


def remedy_without(body: Body, rows: Sequence[int]) -> str:
    """Say how to leave some rows out: by their names, if --where can reach those."""
    column = body.layout.columns.get("name")
    if column is not None and body.layout.header(column):
        names = body.column(column, rows)
        unique = sum(name in names for name in body.column(column)) == len(names)
        if unique and all(names) and len(names) <= _MOST_EXCLUDED:
            return f"use {flags({'where': excluding(body.layout.headers[column], names)})}"
    return "leave such rows out with --where, or delete them"


def _joined(values: Iterable[str]) -> str:
    return ",".join(in_quotes(value) if {",", '"'} & set(value) else value for value in values)
