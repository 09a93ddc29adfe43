"""What a cell says about how far a job has come: a status, or a share."""

import re
from collections.abc import Collection
from contextlib import suppress
from fractions import Fraction

from dominance.tables.cells.amounts import parse_weight
from dominance.tables.cells.numerals import BadCell
from dominance.tables.shared.vocabulary import meanings, phrase

#: The statuses of rows that are no work any more.
CLOSED = ("finished", "cancelled")


def status_of(cell: str) -> str | None:
    """Return the list of [rows.status] that has a cell's word, if any does.

    >>> status_of("4 - Done"), status_of("On hold"), status_of("Grooming")
    ('finished', 'blocked', None)
    """
    word = re.sub(r"^\d+ (?=\D)", "", phrase(cell))  # Boards number their columns.
    return {"x": "finished", "[ ]": "open"}.get(word) or meanings("rows.status").get(word)


def shares_in(cells: Collection[str]) -> dict[str, Fraction]:
    """Return those cells of a column that are numbers, as shares of 1.

    Numbers with no % sign are percentages, unless none of them is above 1.

    >>> [float(shares_in(cells)["1"]) for cells in (["1", "0,5"], ["1", "50"])]
    [1.0, 0.01]
    """
    numbers = {}
    for cell in cells:
        with suppress(BadCell):
            numbers[cell] = parse_weight(cell.replace(",", "."), ".")
    plain = [value for value, sign in numbers.values() if sign is None]
    whole = 100 if max(plain, default=0) > 1 else 1
    return {cell: value if sign else value / whole for cell, (value, sign) in numbers.items()}
