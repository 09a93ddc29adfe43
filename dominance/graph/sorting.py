"""Sorting by a ratio of the jobs' numbers, exactly and at the speed of floats.

Short decimals become whole numbers, whose ratios floats sort without fault. Any other numbers are
sorted as floats, and only the runs too close to call are sorted again as fractions.
See docs/algorithms/interval-order.md.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints
from dominance.base.exact import Column

#: Takes durations and then the weight, as arrays or as fractions, and returns a numerator and a
#: denominator. It only adds and multiplies, and scaling all durations, or all weights, must keep
#: its order. 0/0 counts as 0.
Formula = Callable[..., tuple[Any, Any]]

#: Floats that differ by more than this share are in their true order. Each rounding moves a
#: value by at most eps/2, so this allows two values 16 roundings each. No formula has over 9.
_NEAR = 16 * np.finfo(float).eps
#: Unequal ratios of whole numbers differ by a share of 1/(numerator · denominator) at least.
#: Below this product, that is eight times what rounding a quotient can move it.
_MAX_PRODUCT = 2**50


def exact_levels(formula: Formula, durations: Sequence[Column], weight: Column) -> Ints:
    """Number the distinct values of a formula 0, 1, … upwards, and return each row's number.

    As floats, 0.3/3 is less than 0.1/1.

    >>> duration, weight = Column.of([0.3, 0.1, 0.05], "p"), Column.of([3, 1, 1], "w")
    >>> exact_levels(lambda p, w: (p, w), [duration], weight)
    array([1, 1, 0])
    """
    whole = _whole_ratio(formula, durations, weight)
    if whole is None:
        return _levels_by_floats(formula, [*durations, weight])
    top, bottom = whole
    if _possible_pairs(top, bottom) <= len(top):
        return _levels_by_table(top, bottom)
    return np.unique(_divide(top, bottom), return_inverse=True)[1]


def _possible_pairs(top: Floats, bottom: Floats) -> float:
    return float((top.max() + 1) * (bottom.max() + 1))


def _divide(top: Floats | Ints, bottom: Floats | Ints) -> Floats:
    return np.divide(top, bottom, out=np.zeros(len(top)), where=bottom > 0)


def _whole_ratio(
    formula: Formula, durations: Sequence[Column], weight: Column
) -> tuple[Floats, Floats] | None:
    """Return whole numbers whose float ratios tie just as the exact values do, if they are short.

    Division rounds correctly, so equal ratios of whole numbers give one float.
    """
    whole = []
    for group in (durations, [weight]):
        most_places = 0
        for column in group:
            places = column.decimal_places()
            if places is None:
                return None
            most_places = max(most_places, places)
        whole += [np.rint(column.floats * 10**most_places) for column in group]
    top, bottom = formula(*whole)
    return (top, bottom) if _possible_pairs(top, bottom) < _MAX_PRODUCT else None


def _levels_by_table(top: Floats, bottom: Floats) -> Ints:
    """Where there are more rows than possible pairs, sort the pairs that occur."""
    width = int(bottom.max()) + 1
    pairs = (top * width + bottom).astype(np.int64)
    counts = np.bincount(pairs)
    present = np.flatnonzero(counts)
    ratios = _divide(*np.divmod(present, width))
    level_of_pair = np.zeros_like(counts)
    level_of_pair[present] = np.unique(ratios, return_inverse=True)[1]
    return level_of_pair[pairs]


def _levels_by_floats(formula: Formula, columns: list[Column]) -> Ints:
    """Sort the rounded values, and settle the near ties exactly."""
    values = _divide(*formula(*(column.floats for column in columns)))
    rows = np.argsort(values)
    ascending = values[rows]
    rises = np.append(True, np.diff(ascending) > _NEAR * ascending[1:])
    # Nothing is subtracted, so a value of 0 is exact.
    _settle(formula, columns, rows, rises, doubtful=~rises & (ascending > 0))
    levels = np.empty_like(rows)
    levels[rows] = np.cumsum(rises) - 1
    return levels


def _settle(
    formula: Formula, columns: list[Column], rows: Ints, rises: Bools, doubtful: Bools
) -> None:
    """Correct `rows` and `rises` in place, in the runs of values too close for floats."""
    # A run of identical inputs is a tie as it stands, and needs no fractions.
    later = np.flatnonzero(doubtful)
    differs = _differ(columns, rows[later - 1], rows[later])
    if not differs.any():
        return
    run = np.cumsum(rises)
    is_mixed_run = np.zeros(run[-1] + 1, bool)
    is_mixed_run[run[later[differs]]] = True
    places = np.flatnonzero(is_mixed_run[run])

    # The runs are in their true order, so one sort of them all moves no row out of its own.
    levels = _levels_as_fractions(formula, [column.take(rows[places]) for column in columns])
    by_level = np.argsort(levels)
    rows[places] = rows[places[by_level]]
    rises[places[1:]] = np.diff(levels[by_level]) > 0


def _differ(columns: list[Column], rows: Ints, other_rows: Ints) -> Bools:
    """Tell, pair by pair, whether two rows were given differently in any column."""
    count = len(rows)
    differs = np.zeros(count, bool)
    for column in columns:
        # Identities compare only within one column, so both halves are taken together.
        for identity in column.take(np.r_[rows, other_rows]).identities():
            differs |= identity[:count] != identity[count:]
    return differs


def _levels_as_fractions(formula: Formula, columns: list[Column]) -> Ints:
    """Rank the rows exactly, with one fraction for each kind of identical rows."""
    kind = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        for identity in column.identities():
            codes = np.unique(identity, return_inverse=True)[1]
            kind = np.unique(kind * len(kind) + codes, return_inverse=True)[1]
    examples = np.empty(kind.max() + 1, np.int64)
    examples[kind] = np.arange(len(kind))

    ratios = (formula(*(column.exact(row) for column in columns)) for row in examples.tolist())
    values = [top / bottom if bottom else Fraction(0) for top, bottom in ratios]
    # Floats compare far faster than fractions, and rounding once never reverses an order.
    ascending = sorted(set(values), key=lambda value: (float(value), value))
    level_of = {value: level for level, value in enumerate(ascending)}
    return np.array([level_of[value] for value in values])[kind]
