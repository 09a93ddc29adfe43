"""Sorting by a ratio of the jobs' numbers, exactly and at the speed of floats."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from dominance.arrays import Bools, Floats, Ints
from dominance.exact import Column

__all__ = ["Formula", "exact_levels"]

#: Takes durations and then the weight, as arrays or as fractions, and returns a numerator and a
#: denominator. It only adds and multiplies, and scaling all durations, or all weights, must keep
#: its order. 0/0 counts as 0.
Formula = Callable[..., tuple[Any, Any]]

_NEAR = 16 * np.finfo(float).eps


def exact_levels(formula: Formula, durations: Sequence[Column], weight: Column) -> Ints:
    """Number the distinct values of a formula 0, 1, … upwards, and return each row's number.

    Examples
    --------
    As floats, 0.3/3 is less than 0.1/1.

    >>> duration, weight = Column.of([0.3, 0.1, 0.05], "p"), Column.of([3, 1, 1], "w")
    >>> exact_levels(lambda p, w: (p, w), [duration], weight)
    array([1, 1, 0])
    """
    columns = [*durations, weight]
    whole = _whole_ratio(formula, durations, weight)
    if whole and (whole[0].max() + 1) * (whole[1].max() + 1) <= len(weight):
        return _levels_by_table(*whole)
    faithful = whole is not None
    values = _divide(*(whole or formula(*(column.floats for column in columns))))

    rows = np.argsort(values)
    ascending = values[rows]
    rises = np.ones(len(rows), bool)
    rises[1:] = np.diff(ascending) > (0 if faithful else _NEAR * ascending[1:])
    if not faithful:
        _settle(formula, columns, rows, rises, doubtful=~rises & (ascending > 0))

    levels = np.empty_like(rows)
    levels[rows] = np.cumsum(rises) - 1
    return levels


def _divide(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros(len(top)), where=bottom > 0)


def _whole_ratio(
    formula: Formula, durations: Sequence[Column], weight: Column
) -> tuple[Floats, Floats] | None:
    """Return whole numbers whose float ratios tie just as the exact values do, if they are short.

    Division rounds correctly, so equal ratios of whole numbers give one float. Unequal ones
    differ by a share of 1/(numerator · denominator) at least, which floats resolve.
    """
    whole = []
    for group in (durations, [weight]):
        places = [column.decimal_places() for column in group]
        if None in places:
            return None
        scale = 10 ** max(count or 0 for count in places)
        whole += [np.rint(column.floats * scale) for column in group]
    top, bottom = formula(*whole)
    return (top, bottom) if (top.max() + 1) * (bottom.max() + 1) < 2**50 else None


def _levels_by_table(top: Floats, bottom: Floats) -> Ints:
    """Where there are more rows than possible pairs, sort the pairs that occur."""
    width = int(bottom.max()) + 1
    pairs = (top * width + bottom).astype(np.int64)
    table = np.bincount(pairs)
    present = np.flatnonzero(table)
    ratios = _divide(*np.array(np.divmod(present, width), float))
    table[present] = np.unique(ratios, return_inverse=True)[1]
    return table[pairs]


def _settle(
    formula: Formula, columns: list[Column], rows: Ints, rises: Bools, doubtful: Bools
) -> None:
    """Correct `rows` and `rises` in place, in the runs of values too close for floats."""
    later = np.flatnonzero(doubtful)
    differs = np.zeros(len(later), bool)
    for column in columns:
        for key in column.take(rows[np.r_[later - 1, later]]).identities():
            differs |= key[: len(later)] != key[len(later) :]
    if not differs.any():  # A run of identical inputs is a tie as it stands.
        return

    run = np.cumsum(rises)
    mixed = np.zeros(run[-1] + 1, bool)
    mixed[run[later[differs]]] = True
    places = np.flatnonzero(mixed[run])
    levels = _levels_as_fractions(formula, [column.take(rows[places]) for column in columns])
    by_level = np.argsort(levels)
    rows[places] = rows[places[by_level]]
    rises[places[1:]] = np.diff(levels[by_level]) > 0


def _levels_as_fractions(formula: Formula, columns: list[Column]) -> Ints:
    """Rank the rows exactly, with one fraction for each distinct row."""
    kind = np.zeros(len(columns[0]), np.int64)
    for key in (key for column in columns for key in column.identities()):
        codes = np.unique(key, return_inverse=True)[1]
        kind = np.unique(kind * len(kind) + codes, return_inverse=True)[1]
    examples = np.empty(kind.max() + 1, np.int64)
    examples[kind] = np.arange(len(kind))

    ratios = (formula(*(column.exact(row) for column in columns)) for row in examples.tolist())
    values = [top / bottom if bottom else Fraction(0) for top, bottom in ratios]
    ascending = sorted(set(values), key=lambda value: (float(value), value))
    level_of = {value: level for level, value in enumerate(ascending)}
    return np.array([level_of[value] for value in values])[kind]
