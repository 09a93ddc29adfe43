"""Array types, and the few array idioms that several algorithms share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]


def inverse(permutation: Ints) -> Ints:
    """Return the position of each of 0..n-1 in a permutation."""
    positions = np.empty_like(permutation)
    positions[permutation] = np.arange(len(permutation))
    return positions


def group_numbers(permutation: Ints, bounds: Ints) -> Ints:
    """Cut a permutation at some bounds, and return the number of the group of each of 0..n-1."""
    numbers = np.empty(len(permutation), np.int64)
    numbers[permutation] = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    return numbers


def suffix_min(values: Ints) -> Ints:
    """Return the least value from each position on."""
    return np.minimum.accumulate(values[::-1])[::-1]


def first_conflict(order: Ints, low: Ints, high: Ints) -> Ints | None:
    """Return two items of an order, if the range of the earlier lies above that of the later."""
    too_early = np.flatnonzero(low[order] > suffix_min(high[order]))
    if not len(too_early):
        return None
    rest = order[too_early[0] :]
    return rest[[0, int(np.argmin(high[rest]))]]


def sum_after(values: Floats) -> Floats:
    """Return the sum of the values after each position, along the last axis.

    >>> sum_after(np.array([1.0, 2.0, 4.0]))
    array([6., 4., 0.])
    """
    sums = np.zeros_like(values)
    # Summing from the end, not subtracting from the total, keeps small late values accurate.
    np.cumsum(values[..., :0:-1], axis=-1, out=sums[..., -2::-1])
    return sums


def sort_by(keys: Ints) -> Ints:
    """Return the stable argsort of small non-negative integers.

    The position rides in the low bits of the key, so one plain sort does it.
    """
    bits = len(keys).bit_length()
    if len(keys) and int(keys.max()).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    packed = keys.astype(np.int64) << bits | np.arange(len(keys))
    low_bits = (1 << bits) - 1
    return np.sort(packed) & low_bits


def coverage(starts: Ints, stops: Ints, size: int, weights: Floats | None = None) -> NDArray[Any]:
    """Return, for each k below `size`, the number or weight of the ranges that hold it.

    >>> coverage(np.array([0, 1]), np.array([2, 3]), 4)
    array([1, 2, 1, 0])
    """
    changes = np.bincount(starts, weights, size + 1) - np.bincount(stops, weights, size + 1)
    return np.cumsum(changes[:size])


def ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Return all pairs (i, k) with ``starts[i] <= k < stops[i]``, as two arrays.

    >>> ranges(np.array([5, 0]), np.array([7, 1]))
    (array([0, 0, 1]), array([5, 6, 0]))
    """
    lengths = stops - starts
    owners = np.repeat(np.arange(len(starts)), lengths)
    # Range i ends at place cumsum(lengths)[i] of the result, and must end at the value stops[i].
    shifts = stops - np.cumsum(lengths)
    return owners, np.arange(len(owners)) + shifts[owners]


def serial_product(lines: Floats, matrix: Floats) -> Floats:
    """Return ``lines @ matrix`` for a small matrix, in blocks that BLAS keeps on one thread.

    OpenBLAS shares out a product of more than 2¹⁸ terms. That gains little here, and its threads
    then spin between calls, which doubles the CPU time of a search.

    >>> serial_product(np.ones((100_000, 2)), np.array([[1.0, 2.0], [3.0, 4.0]]))[-1]
    array([4., 6.])
    """
    block = max(2**18 // matrix.size, 1)
    product = np.empty((len(lines), *matrix.shape[1:]))
    for start in range(0, len(lines), block):
        np.matmul(lines[start : start + block], matrix, out=product[start : start + block])
    return product
