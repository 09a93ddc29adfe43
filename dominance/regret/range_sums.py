"""Sums over ranges by additions alone.

Differences of running totals would be quicker, but one very narrow range among wide ones costs
them all their digits. Here each range is cut into O(log n) aligned blocks, as in a segment tree.
A range with an odd end gives up its block at that end. The rest of it is whole pairs of blocks,
which are the blocks of the next level.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints


def totals_over(starts: Ints, stops: Ints, size: int, amounts: Floats) -> Floats:
    """Return, for each k below `size`, the total amount of the ranges that hold it."""
    live = starts < stops
    if not live.any():
        return np.zeros(size)
    starts, stops, amounts = starts[live], stops[live], amounts[live]
    odd_ends = np.bincount(starts, amounts * (starts & 1), size)
    odd_ends += np.bincount(stops - 1, amounts * (stops & 1), size)
    of_pairs = totals_over((starts + 1) // 2, stops // 2, (size + 1) // 2, amounts)
    return odd_ends + of_pairs.repeat(2)[:size]


def moments(points: Floats, weights: Floats, starts: Ints, stops: Ints, origins: Floats) -> Floats:
    """Return Σ w·(point − origin)^k for k = 0, 1 and 2, over each range of the sorted points."""
    totals = np.zeros((3, len(starts)))
    blocks: Floats = np.outer([1, 0, 0], weights)  # Each block's moments about its first point.
    while (live := starts < stops).any():
        for odd, block in ((starts & 1, starts), (stops & 1, stops - 1)):
            at = np.flatnonzero(live & odd)
            totals[:, at] += _moved(blocks[:, block[at]], points[block[at]] - origins[at])
        # Go up a level: each two neighbouring blocks become one.
        starts, stops = (starts + 1) // 2, stops // 2
        left, right = slice(0, len(points) - 1, 2), slice(1, None, 2)
        blocks = blocks[:, left] + _moved(blocks[:, right], points[right] - points[left])
        points = points[left]
    return totals


def _moved(sums: Floats, by: Floats) -> Floats:
    """Return the three moments about an origin that is lower `by` so much."""
    weight, first, second = sums
    return np.array([weight, first + by * weight, second + by * (2 * first + by * weight)])


#: Kept only because this name was released.
spread = totals_over
