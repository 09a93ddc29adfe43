"""The jobs' numbers as Python integers, so that every comparison of ratios is exact."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from dominance.base.exact import Column
from dominance.model.instance import Instance, per_instance


@dataclass(frozen=True, eq=False)
class WholeNumbers:
    """The columns, in multiples of `time_unit` and of `weight_unit`."""

    lower: list[int]
    upper: list[int]
    likely: list[int] | None
    weight: list[int]
    time_unit: Fraction
    weight_unit: Fraction

    @property
    def cost_unit(self) -> Fraction:
        """What a whole cost of 1 is in the user's units."""
        return self.time_unit * self.weight_unit

    def at(self, rows: Sequence[int]) -> tuple[list[int], list[int], list[int]]:
        """Return the lower bounds, the upper bounds and the weights of some rows."""
        lower, upper = values_at(rows, self.lower), values_at(rows, self.upper)
        return lower, upper, values_at(rows, self.weight)


@per_instance
def whole_numbers(jobs: Instance) -> WholeNumbers:
    """Scale all durations by one factor, and the weights by another."""
    size, columns = len(jobs), jobs.columns
    keys = [key for key in ("lower", "upper", "likely") if key in columns]
    times, time_unit = scaled(Column.joined(*(columns[key] for key in keys)))
    weight, weight_unit = scaled(columns["weight"])
    lower, upper, likely = times[:size], times[size : 2 * size], times[2 * size :]
    return WholeNumbers(lower, upper, likely or None, weight, time_unit, weight_unit)


def scaled(column: Column) -> tuple[list[int], Fraction]:
    """Return a column as the least whole numbers in its proportions, and their unit.

    >>> scaled(Column.of([0.5, 1.25], "p"))
    ([2, 5], Fraction(1, 4))
    """
    if (places := column.decimal_places()) is not None:
        scale = 10**places
        whole = np.rint(column.floats * scale).astype(np.int64).tolist()
    else:
        values = [column.exact(row) for row in range(len(column))]
        scale = math.lcm(*{value.denominator for value in values})
        whole = [value.numerator * (scale // value.denominator) for value in values]
    common = max(math.gcd(*whole), 1)  # That of a column of zeros is 0.
    return [value // common for value in whole], Fraction(common, scale)


def values_at(places: Iterable[int], values: Sequence[int]) -> list[int]:
    """Return ``values[places]``, as NumPy would for an array."""
    return [values[place] for place in places]


def cost_of(order: Iterable[int], durations: Sequence[int], weights: Sequence[int]) -> int:
    """Return Σ weight × finish time."""
    cost = finish = 0
    for job in order:
        finish += durations[job]
        cost += weights[job] * finish
    return cost
