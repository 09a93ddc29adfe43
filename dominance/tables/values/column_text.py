"""A column's cells, sorted into those that floats read at once and those that need parsing."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import compress
from typing import TypeVar

import numpy as np

from dominance.arrays import Bools
from dominance.exact import Column
from dominance.tables.cells.numerals import BadCell
from dominance.tables.finding.body import Body
from dominance.tables.grid import Unreadable

__all__ = ["ColumnText"]

S = TypeVar("S")
T = TypeVar("T")


class ColumnText:
    """Plain decimals are read in bulk, unless `bulk` is off. Each other cell is parsed once,
    however often it stands there; `kinds` lists these, each with the unit cell of its row."""

    def __init__(self, body: Body, role: str, mark: str, bulk: bool) -> None:
        self._body, self._role, self.mark = body, role, mark
        self._cells = cells = body.cells[role]
        self.plain = _plain_cells(cells, mark) if bulk else np.zeros(len(cells), bool)
        if Unreadable in set(map(type, cells)):  # Its text may look like a number.
            self.plain &= [type(cell) is not Unreadable for cell in cells]
        self._others = np.flatnonzero(~self.plain)

        units = body.cells.get("unit") if role != "weight" else None
        numbers: dict[tuple[type, str, str], int] = {}
        keys = (
            (type(cells[at]), cells[at], units[at] if units else "") for at in self._others.tolist()
        )
        self._kind = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
        self.kinds = [(cell, unit) for _, cell, unit in numbers]

    def each(self, work: Callable[[S], T], items: Sequence[S | None]) -> list[T | None]:
        """Work on one item for each kind of cell, and blame the rows for which that fails."""
        results, causes = list[T | None](), {}
        for kind, item in enumerate(items):
            try:
                results.append(None if item is None else work(item))
            except BadCell as error:
                results.append(None)
                causes[kind] = str(error)
        for at in np.flatnonzero(np.isin(self._kind, list(causes))).tolist():
            self._body.blame(int(self._others[at]), self._role, causes[int(self._kind[at])])
        return results

    def column(self, values: Sequence[Fraction | None]) -> Column:
        """Join the plain cells with a value for each kind. None gives NaN."""
        texts = list(compress(self._cells, self.plain)) if len(self._others) else self._cells
        texts = [text.replace(",", ".") for text in texts] if self.mark == "," else texts
        # Up to 15 digits, a float's shortest form is the text itself.
        long = np.fromiter(map(len, texts), int, len(texts)) > 15
        typed = np.where(long, np.array(texts, object), np.array(None)) if long.any() else None
        plain = Column(np.fromiter(map(float, texts), float, len(texts)), typed)
        if not len(self._others):
            return plain
        picks = np.cumsum(self.plain, dtype=np.int64) - 1
        picks[self._others] = len(plain) + self._kind
        parsed = Column.of([math.nan if value is None else value for value in values], self._role)
        return Column.joined(plain, parsed).take(picks)


def _plain_cells(cells: list[str], mark: str) -> Bools:
    plain, text = rf"[0-9]{{1,40}}+(?:[{mark}][0-9]{{1,40}}+)?+", "\0".join(cells) + "\0"
    if text.count("\0") == len(cells) and re.fullmatch(f"(?:{plain}\0)*+", text):
        return np.ones(len(cells), bool)
    return np.fromiter(map(bool, map(re.compile(plain).fullmatch, cells)), bool, len(cells))
