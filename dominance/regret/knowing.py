"""What it is worth to know durations before choosing the order.

Each job's ratio x = p/w has a histogram for its law, so every integral here is of a polynomial.
A job's *deviation* is d(t) = P(x ≤ t) − [E x ≤ t]. See docs/algorithms/expected-regret.md.

Its sums over ranges take additions alone. Differences of running totals would be quicker, but one
very narrow range among wide ones costs them all their digits. So each range is cut into O(log n)
aligned blocks, as in a segment tree. A range with an odd end gives up its block at that end. The
rest of it is whole pairs of blocks, which are the blocks of the next level.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse
from dominance.model.laws import Law

#: The bins that are worked on at once. Their temporary arrays then take some tens of megabytes.
_BATCH = 2**17


class Histograms(NamedTuple):
    """A row of bins for each job, and the job's mean ratio."""

    edges: Floats
    masses: Floats
    means: Floats

    def part(self, jobs: slice) -> "Histograms":
        """Return the histograms of some jobs."""
        return Histograms(self.edges[jobs], self.masses[jobs], self.means[jobs])

    def mirrored(self) -> "Histograms":
        """Return the histograms of −x."""
        return Histograms(-self.edges[:, ::-1], self.masses[:, ::-1], -self.means)


def histograms_of(start: Floats, stop: Floats, modes: Floats, law: Law, bins: int) -> Histograms:
    """Stretch a law over each job's interval, with `bins` on each side of the mode."""
    count = law.histogram(modes[:1], bins)[1].shape[1]  # The flat law needs only one bin.
    edges, masses = np.empty((len(modes), count + 1)), np.empty((len(modes), count))
    means = np.empty(len(modes))
    for jobs in _batches(masses):
        low, high = start[jobs, None], stop[jobs, None]
        shares, masses[jobs] = law.histogram(modes[jobs], bins)
        edges[jobs] = np.clip(low + shares * (high - low), low, high)
        centres = (edges[jobs, 1:] + edges[jobs, :-1]) / 2
        means[jobs] = (masses[jobs] * centres).sum(axis=1)
    return Histograms(edges, masses, np.clip(means, start, stop))


def values_of_knowing(laws: Histograms, weight: Floats) -> Floats:
    """Return the value of knowing each duration, and then that of knowing them all.

    The whole is the sum of the parts, less the sum over all pairs of w_i·w_j·∫ d_i·d_j.
    """
    by_mean = np.argsort(laws.means)
    place = inverse(by_mean)
    means, weights = laws.means[by_mean], weight[by_mean]
    savings, own_squares = np.empty(len(weight)), np.empty(len(weight))
    for jobs in _batches(laws.masses):
        part, from_the_end = laws.part(jobs), len(weight) - 1 - place[jobs]
        if_short = _saved_if_short(part, place[jobs], means, weights)
        if_long = _saved_if_short(part.mirrored(), from_the_end, -means[::-1], weights[::-1])
        savings[jobs] = weight[jobs] * (if_short + if_long)
        own_squares[jobs] = _own_squares(part)
    # The square of a sum holds each pair twice, and each job's own square.
    pairs = (_square_of_sum(laws, weight) - weight**2 @ own_squares) / 2
    return np.append(savings, savings.sum() - pairs)


def _batches(masses: Floats) -> Iterator[slice]:
    jobs = max(_BATCH // masses.shape[1], 1)
    return (slice(first, first + jobs) for first in range(0, len(masses), jobs))


def _saved_if_short(laws: Histograms, place: Ints, means: Floats, weights: Floats) -> Floats:
    """Return Σ w_j·E max(0, E x_j − x_i) for each job i, over the jobs j before its place.

    `means` and `weights` are those of all jobs, by rising mean. While E x_j stays in one bin of
    job i, the expectation is a quadratic in its distance from the bin's left edge.
    """
    edges, masses, _ = laws
    widths = np.diff(edges)
    # The quadratic of a bin is height + slope·distance + bend·distance².
    slope = np.cumsum(masses, axis=1) - masses  # P(x_i ≤ the left edge).
    growth = widths * (slope + masses / 2)
    height = np.cumsum(growth, axis=1) - growth
    bend = np.divide(masses, 2 * widths, out=np.zeros(widths.shape), where=widths > 0)

    # The jobs j of a bin are a range of places, which stops short of job i itself.
    below_edge = np.minimum(np.searchsorted(means, edges), place[:, None])
    first, stop = below_edge[:, :-1].ravel(), below_edge[:, 1:].ravel()
    sums = moments(means, weights, first, stop, origins=edges[:, :-1].ravel())
    total, distances, squares = sums.reshape(3, *widths.shape)
    return (height * total + slope * distances + bend * squares).sum(axis=1)


def _square_of_sum(laws: Histograms, weight: Floats) -> float:
    """Return ∫ (Σ w_i·d_i)², one stretch of the axis after another."""
    stretches = math.ceil(laws.masses.size / _BATCH)
    sample = laws.edges[::stretches]  # Enough to give the stretches about as many bins each.
    inner = np.quantile(sample, np.linspace(0, 1, stretches + 1)[1:-1])
    cuts = np.unique([laws.edges.min(), *inner, laws.edges.max()])
    integral = level = 0.0
    for start, stop in pairwise(cuts):
        square, level = _square_over(laws, weight, start, stop, level)
        integral += square
    return integral


def _square_over(
    laws: Histograms, weight: Floats, start: float, stop: float, level: float
) -> tuple[float, float]:
    """Integrate over one stretch, which Σ w_i·d_i enters at `level`. Return its last level too.

    The sum climbs through each bin, jumps up at a bin of no width, and drops at each mean.
    """
    edges, masses, means = laws
    job, column = np.nonzero((edges[:, 1:] >= start) & (edges[:, :-1] < stop))
    left, right = edges[job, column], edges[job, column + 1]
    amounts, is_point = masses[job, column] * weight[job], left == right
    dropping = (start <= means) & (means < stop)

    # Between two neighbouring knots the sum is a straight line.
    marks = (np.maximum(left, start), np.minimum(right, stop), means[dropping], [start, stop])
    knots, places = np.unique(np.concatenate(marks), return_inverse=True)
    lefts, rights, drops, _ = np.split(places, np.cumsum([len(part) for part in marks[:-1]]))
    widths = np.diff(knots)

    # A bin of no width covers no piece, so any divisor but 0 will do for it.
    densities = amounts / np.where(is_point, 1, right - left)
    climbs = widths * totals_over(lefts, rights, len(widths), densities)
    jumps = np.bincount(lefts, amounts * is_point, len(knots))
    jumps = jumps - np.bincount(drops, weight[dropping], len(knots))
    ends = level + np.cumsum(jumps[:-1] + climbs)
    return float(_line_squares(ends - climbs, ends, widths).sum()), float(ends[-1])


def _own_squares(laws: Histograms) -> Floats:
    """Return ∫ d_i² for each job, with each bin cut in two at the mean."""
    edges, masses, means = laws
    widths, at_right = np.diff(edges), np.cumsum(masses, axis=1)
    at_left = at_right - masses
    before_mean = np.clip(means[:, None] - edges[:, :-1], 0, widths)
    at_cut = at_left + masses * before_mean / np.where(widths > 0, widths, 1)
    before = _line_squares(at_left, at_cut, before_mean)
    # At the mean the deviation drops by 1.
    after = _line_squares(at_cut - 1, at_right - 1, widths - before_mean)
    return (before + after).sum(axis=1)


def _line_squares(first: Floats, last: Floats, widths: Floats) -> Floats:
    """Integrate the squares of straight lines."""
    return widths * (first**2 + first * last + last**2) / 3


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
