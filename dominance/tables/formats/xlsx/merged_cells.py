"""Giving a merged cell's value to the rest of its range, where it is a value and no label.

Titles, headings and headers are merged for their looks, and stay in their first cell, as in a CSV
export. Rows with nothing of their own stay empty, so a job that is two rows high is one job.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import product

from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.shared.limits import check_limit

#: The rows and the columns that a reference such as ``B2:C5`` covers, counted from 0.
Range = tuple[range, range]


def fill_merged(
    rows: dict[int, list[str]], merges: list[Range], source: str
) -> dict[tuple[int, int], int]:
    """Fill the merged ranges in place, as far as the sheet is in use. Return `Grid.merged`."""
    merged: dict[tuple[int, int], int] = {}
    if not merges or not rows:
        return merged
    shape = _Shape(rows)
    used_rows = sorted(rows)
    width = max(map(len, rows.values()))
    cell_count = 0
    for down, across in merges:
        top, left = down.start, across.start
        if left >= len(rows.get(top, ())) or not (value := rows[top][left]):
            continue
        covered = used_rows[bisect_left(used_rows, top) : bisect_left(used_rows, down.stop)]
        columns = range(left, min(across.stop, width))
        if shape.is_header(value, covered):
            continue
        if not shape.fills_across(value, top, columns):
            columns = columns[:1]
        cell_count += len(covered) * columns.stop
        check_limit("cells", cell_count, source)
        for row in covered:
            cells = rows[row]
            cells += [""] * (columns.stop - len(cells))
            cells[left : columns.stop] = [value] * len(columns)
        if len(covered) > 1:
            merged |= dict.fromkeys(product(covered, columns), len(covered))
    return merged


class _Shape:
    """Where a sheet has its numbers, before anything is filled."""

    def __init__(self, rows: dict[int, list[str]]) -> None:
        self._cells_in_row: Counter[int] = Counter()
        self._rows_with_numbers: set[int] = set()
        self._numbers_less_texts: Counter[int] = Counter()
        self._fuller_than_all_above: set[int] = set()
        most_cells = 0
        for row in sorted(rows):
            for column, cell in enumerate(rows[row]):
                if not cell:
                    continue
                self._cells_in_row[row] += 1
                if looks_numeric(cell):
                    self._rows_with_numbers.add(row)
                    self._numbers_less_texts[column] += 1
                elif self._rows_with_numbers:  # Earlier text is a title or a header.
                    self._numbers_less_texts[column] -= 1
            if self._cells_in_row[row] > most_cells:
                most_cells = self._cells_in_row[row]
                self._fuller_than_all_above.add(row)

    def is_header(self, value: str, rows: Sequence[int]) -> bool:
        """Text is a header if it begins the fullest row so far, and spans a row of mere text."""
        if looks_numeric(value) or rows[0] not in self._fuller_than_all_above:
            return False
        return not self._rows_with_numbers.issuperset(rows)

    def fills_across(self, value: str, row: int, columns: range) -> bool:
        """A number does, unless it is alone in its row. Text does beside numbers, not over them."""
        if self._cells_in_row[row] == 1:
            return False
        if looks_numeric(value):
            return True
        over_numbers = any(self._numbers_less_texts[column] > 0 for column in columns[1:])
        return row in self._rows_with_numbers and not over_numbers
