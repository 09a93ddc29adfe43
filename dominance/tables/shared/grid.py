"""Rows of text cells: the one form into which every format is read."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from dominance.base.exact import is_number
from dominance.base.text import short
from dominance.model.origin import PlanSettings

_INVISIBLE = str.maketrans("\xa0\u202f\u2007\u2009", "    ", "\u200b\u2060\ufeff")


class Numeral(str):
    """A cell that was stored as a number or a time, so that no locale applies to it."""


class Struck(str):
    """A cell whose whole text is struck through."""


class Unreadable(str):
    """A cell that has no value to give. `cause` says why."""

    cause: str

    @classmethod
    def because(cls, text: str, cause: str) -> "Unreadable":
        cell = cls(text)
        cell.cause = cause
        return cell


class Listed(Unreadable):
    """A cell that was a list in JSON or Python. Only a column of links can use its `items`."""

    items: list[str]
    cause = "is not a number"


@dataclass(frozen=True, eq=False)
class Grid:
    """One table-shaped part of a `source`, as messages call it. Its rows may differ in length."""

    source: str
    rows: Sequence[Sequence[str]]
    #: "text", "sheet" or "records". The first row of records holds their keys.
    kind: str
    #: The name of a sheet, or the key of a list of records.
    title: str | None = None
    #: The number that the user sees for ``rows[0]``.
    first_row: int = 1
    delimiter: str | None = None
    #: A unit that the source states.
    unit: str | None = None
    #: Whether this package wrote it, so that every row is a job, with its name as it stands.
    verbatim: bool = False
    hidden: bool = False
    notes: tuple[str, ...] = ()
    #: The rows that a sheet's filter hides, and the rows and columns that are hidden otherwise.
    filtered_rows: frozenset[int] = frozenset()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    #: By row and column, the indentation that a cell's format gives it.
    indents: Mapping[tuple[int, int], int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    #: Whether another grid holds its rows too, so that it is read only if it is asked for.
    is_part: bool = False
    #: How deep each grouped row is, and whether a group is set to have its summary under it.
    row_levels: Mapping[int, int] = field(default_factory=dict)
    sums_below: bool = True
    #: By row and column, how many rows share a cell that is merged down.
    merged: Mapping[tuple[int, int], int] = field(default_factory=dict)
    #: Whether the format lays down that links refer to the keys.
    links_by_key: bool = False
    #: What the source says of its calendar, and which parts of that are left out.
    plan: PlanSettings = field(default_factory=PlanSettings)
    plan_warnings: tuple[str, ...] = ()

    @property
    def part(self) -> str:
        """Which part of the source this is, if it has several."""
        noun = {"sheet": "sheet", "records": "key", "text": "table"}[self.kind]
        return "" if self.title is None else f"{noun} '{short(self.title)}'"

    @property
    def label(self) -> str:
        """What to call it in a message."""
        return f"{self.source}, {self.part}" if self.part else self.source

    def place(self, row: int, column: int | None = None) -> str:
        """Name a row, or a cell of a sheet, as the user finds it."""
        if self.kind == "sheet" and column is not None:
            from openpyxl.utils import get_column_letter

            return f"cell {get_column_letter(column + 1)}{row + self.first_row}"
        return f"record {row}" if self.kind == "records" else f"row {row + self.first_row}"

    def column(self, column: int, start: int) -> list[str]:
        """Return a column's cells from some row on, as they stand."""
        return [row[column] if column < len(row) else "" for row in islice(self.rows, start, None)]

    def filled_rows(self, start: int = 0, most: int = 100) -> Iterator[tuple[int, list[str]]]:
        """Yield the first rows that are not blank, tidied, with their positions."""
        rows = islice(enumerate(self.rows), start, None)
        tidied = ((at, tidy_all(row)) for at, row in rows if any(row))
        return islice(((at, row) for at, row in tidied if any(row)), most)


def tidy(cell: str) -> str:
    """Drop stray and invisible spaces."""
    if type(cell) is not str:
        return cell
    return (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()


def tidy_all(cells: Sequence[str]) -> list[str]:
    simple = set(map(type, cells)) == {str} and "".join(cells).isascii()
    return list(map(str.strip if simple else tidy, cells))


def cell_of(value: object) -> str:
    """Turn a value from a workbook, JSON or Python into a cell."""
    if isinstance(value, str):
        return value if isinstance(value, Numeral | Unreadable) else str(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    if isinstance(value, np.timedelta64):
        return cell_of(value.astype("timedelta64[us]").item())
    if is_number(value):
        text = str(Decimal(value) if isinstance(value, int) else value)
        return "" if text.lower() == "nan" else Numeral(text.removesuffix(".0"))
    if isinstance(value, datetime.time):
        return Numeral(value.replace(tzinfo=None).isoformat())
    if isinstance(value, datetime.timedelta) and value.days >= 0:
        minutes, seconds = divmod(value.days * 86_400 + value.seconds, 60)
        return Numeral(f"{minutes // 60}:{minutes % 60:02}:{seconds:02}.{value.microseconds:06}")
    if isinstance(value, datetime.date):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, list | tuple | set | frozenset) or getattr(value, "ndim", 0) == 1:
        return _listed(value)
    return Unreadable.because(str(value), "is not a number")


def _listed(values: Any) -> Listed:
    cell = Listed(values)
    cell.items = [_item(value) for value in values]
    if isinstance(values, set | frozenset):  # Their order differs from run to run.
        cell.items.sort()
    return cell


def _item(value: object) -> str:
    """A record in a list stands for its key or its name."""
    if isinstance(value, Mapping):
        value = next((value[key] for key in ("key", "id", "name") if key in value), value)
    return str(value) if isinstance(value, list | tuple) else cell_of(value)
