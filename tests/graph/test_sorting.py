"""Exact levels and lengths, on numbers that floats alone get wrong."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

import dominance as dm
from dominance.base.exact import Column
from dominance.graph.ranks import axis_of
from dominance.graph.sorting import exact_levels

from strategies import close


def assert_ranked_exactly(formula, *columns):
    rows = zip(*([Fraction(str(x)) for x in column] for column in columns), strict=True)
    values = [Fraction(*formula(*row)) for row in rows]
    level_of = {value: level for level, value in enumerate(sorted(set(values)))}
    *durations, weight = (Column.of(column, "numbers") for column in columns)
    assert exact_levels(formula, durations, weight).tolist() == [level_of[x] for x in values]


@pytest.mark.parametrize("size", [10**3, 10**7, 10**8, 9 * 10**8, 10**12])
def test_the_closest_ratios_of_whole_numbers_stay_apart(size):
    """(k + 1)/k and (k + 2)/(k + 1) differ by a share of 1/k², the least that is possible."""
    weights = list(range(size, size + 20))
    assert_ranked_exactly(lambda p, w: (p, w), [w + 1 for w in weights], weights)


@pytest.mark.parametrize("seed", range(3))
def test_rounding_neither_splits_a_tie_nor_swaps_near_ties(seed):
    """Scaling a row keeps its value and changes its rounding. The next float changes the value."""
    draw = random.Random(seed)
    rows = []
    for _ in range(100):
        scale = Fraction(draw.randrange(1, 10**9), 10**9)
        lower, upper, weight = (float(scale * number) for number in (3, 7, 11))
        rows += [(lower, upper, weight), (lower, math.nextafter(upper, 8), weight)]
    assert_ranked_exactly(lambda a, b, w: (a * b, w * (a + b)), *zip(*rows, strict=True))


@pytest.mark.parametrize("digits", [3, 8, 11, 14, 20])
def test_a_narrow_range_keeps_its_length(digits):
    width = Fraction(1, 10**digits)
    axis = axis_of(dm.Instance([1], [1 + width], [3]))
    assert axis.distance(np.array([0, 1]), np.array([1, 0])).tolist() == [close(width / 3, 1e-6), 0]
