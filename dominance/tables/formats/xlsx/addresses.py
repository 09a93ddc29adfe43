"""Addresses such as ``B2`` and ``B2:C5``, as positions that count from 0."""

from functools import cache
from typing import NamedTuple

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384


class Range(NamedTuple):
    rows: range
    columns: range


def range_of(reference: str) -> Range:
    """Return the rows and columns that a reference covers.

    >>> range_of("B2:C5")
    Range(rows=range(1, 5), columns=range(1, 3))
    """
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)  # "A:C" has no top and no bottom.
    rows = range((top or 1) - 1, bottom or _SHEET_ROWS)
    return Range(rows, range((left or 1) - 1, right or _SHEET_COLUMNS))


@cache
def column_of(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters) - 1
