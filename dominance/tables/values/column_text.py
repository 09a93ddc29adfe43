"""A column's cells, sorted into those that floats read at once and those that need parsing."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import compress
from typing import TypeVar

import numpy as np

from dominance.base.arrays import Bools
from dominance.base.exact import Column
from dominance.tables.cells.numerals import BadCell
from dominance.tables.rows.body import Body
from dominance.tables.shared.grid import Unreadable

S = TypeVar("S")
T = TypeVar("T")

#: Up to so many digits, a float's shortest form is the text itself. Longer text is kept beside it.
_FLOAT_DIGITS = 15


class ColumnText:
    """One column of a table's body, on its way to numbers.

    Plain decimals are read in bulk, unless `bulk` is off. Each other cell is parsed once, however
    often it stands there: `each` works on those, and `column` puts the two sorts together again.
    `plain` marks the first sort, and `kinds` has the different others, each with its row's unit.
    """

    def __init__(self, body: Body, role: str, mark: str, bulk: bool) -> None:
        self._body, self._role, self.mark = body, role, mark
        self._cells = cells = body.cells[role]
        self.plain = _plain_cells(cells, mark) if bulk else np.zeros(len(cells), bool)
        if Unreadable in set(map(type, cells)):  # Its text may look like a number.
            self.plain &= [type(cell) is not Unreadable for cell in cells]
        self._others = np.flatnonzero(~self.plain)

        unit_cells = body.cells.get("unit") if role != "weight" else None
        kind_numbers: dict[tuple[type, str, str], int] = {}
        kind_of_others = []
        for at in self._others.tolist():
            # The type counts, since a stored number and the same text can differ in their mark.
            kind = (type(cells[at]), cells[at], unit_cells[at] if unit_cells else "")
            kind_of_others.append(kind_numbers.setdefault(kind, len(kind_numbers)))
        self._kind_of_others = np.array(kind_of_others, np.int64)
        self.kinds = [(cell, unit_cell) for _, cell, unit_cell in kind_numbers]

    def each(self, work: Callable[[S], T], items: Sequence[S | None]) -> list[T | None]:
        """Work on one item for each kind of cell, and blame the rows for which that fails.

        A failure gives None, which a later call passes over.
        """
        results: list[T | None] = []
        causes = {}
        for kind, item in enumerate(items):
            try:
                results.append(None if item is None else work(item))
            except BadCell as error:
                results.append(None)
                causes[kind] = str(error)
        failed = np.isin(self._kind_of_others, list(causes))
        for at, kind in zip(self._others[failed], self._kind_of_others[failed], strict=True):
            self._body.blame(int(at), self._role, causes[int(kind)])
        return results

    def column(self, values: Sequence[Fraction | None]) -> Column:
        """Join the plain cells with a value for each kind. None gives NaN."""
        if self.plain.all():
            return _read_in_bulk(self._cells, self.mark)
        plain = _read_in_bulk(list(compress(self._cells, self.plain)), self.mark)
        parsed = Column.of([math.nan if value is None else value for value in values], self._role)

        # The plain cells come first in the joined column, in their order, and then the kinds.
        place_in_joined = np.cumsum(self.plain, dtype=np.int64) - 1
        place_in_joined[self._others] = len(plain) + self._kind_of_others
        return Column.joined(plain, parsed).take(place_in_joined)


def _plain_cells(cells: list[str], mark: str) -> Bools:
    """Tell which cells are just digits, with at most one decimal mark."""
    decimal = rf"[0-9]{{1,40}}+(?:[{mark}][0-9]{{1,40}}+)?+"
    # In most columns all are, and one match of the whole is far quicker than one for each cell.
    whole_column = "\0".join(cells) + "\0"
    no_cell_holds_nul = whole_column.count("\0") == len(cells)
    if no_cell_holds_nul and re.fullmatch(f"(?:{decimal}\0)*+", whole_column):
        return np.ones(len(cells), bool)
    matches = map(re.compile(decimal).fullmatch, cells)
    return np.fromiter(map(bool, matches), bool, len(cells))


def _read_in_bulk(texts: list[str], mark: str) -> Column:
    if mark == ",":
        texts = [text.replace(",", ".") for text in texts]
    floats = np.fromiter(map(float, texts), float, len(texts))
    is_long = np.fromiter(map(len, texts), int, len(texts)) > _FLOAT_DIGITS
    if not is_long.any():
        return Column(floats, None)
    return Column(floats, np.where(is_long, np.array(texts, object), np.array(None)))
