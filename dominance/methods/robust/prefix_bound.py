"""The prefix bound, which settles heavily tied tables where the chain bound is weak.

Let the jobs of some prefix of an order be long, and the rest short. The regret of the pairs across
that cut, its *score*, depends only on the set of jobs in the prefix. An order is a path through
such sets, and its worst case is at least the largest score on the way.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dominance.base.arrays import Bools, Floats, Ints, ranges, serial_product
from dominance.graph.ranks import axis_of
from dominance.model.instance import Instance
from dominance.regret.spans import least_cost

#: The sets of each size that `order_near` keeps. Four times as many gain a part in a thousand.
_BEAM = 500

#: Bit i says whether job i is in the set.
_Sets = NDArray[np.uint64]


class _Layer(NamedTuple):
    """The steps from the sets of one size to those of the next, sorted by `source`.

    Each adds `job` to the set number `source`, which gives the set number `goal`. `scores` are
    those of the larger sets.
    """

    source: Ints
    job: Ints
    goal: Ints
    scores: Floats


class Prefixes:
    """The prefixes that obey ``before[i, j]``. Jobs are numbered by their position in `rows`."""

    def __init__(self, jobs: Instance, rows: Ints, relative: bool, before: Bools) -> None:
        axis, weight = axis_of(jobs), jobs.weight[rows]
        self._ends = low, high = axis.low[rows], axis.high[rows]
        self._bits = np.uint64(1) << np.arange(len(rows), dtype=np.uint64)
        self._needs = (before * self._bits[:, None]).sum(axis=0)

        def weighed(start: Ints, stop: Ints) -> Floats:
            return np.outer(weight, weight) * axis.distance(*np.broadcast_arrays(start, stop))

        # For each pair with i long: its regret if j is short and later, and the rise in
        # w_i·w_j·min(x_i, x_j), its term of the optimal cost, if j is short or long.
        self._regret = weighed(low, high[:, None])
        #: For relative regret, the optimal cost at the lower bounds.
        self._least = least_cost(jobs.lower, jobs.weight) if relative else None
        self._rise_if_short = weighed(low[:, None], np.minimum(high[:, None], low))
        both = weighed(np.minimum(low[:, None], low), np.minimum(high[:, None], high))
        self._rise_if_long = np.triu(both)

    def scores(self, inside: Bools) -> Floats:
        """Return the score of each set, given as a line of flags. No digits cancel in it."""
        long, short = inside.astype(float), (~inside).astype(float)
        regrets = np.einsum("ij,ij->i", serial_product(long, self._regret), short)
        if self._least is None:
            return regrets
        rises = serial_product(long, self._rise_if_short) * short
        rises += serial_product(long, self._rise_if_long) * long
        costs = self._least + rises.sum(axis=1)
        # Where the optimal cost is 0, so is the regret.
        return np.divide(regrets, costs, out=np.zeros(len(costs)), where=costs > 0)

    def paths_below(
        self, target: float, most_steps: float, near: Ints | None = None
    ) -> "Paths | None":
        """Return the orders whose scores are all below a target, or None if that takes too long."""
        sets, layers = np.zeros(1, np.uint64), []
        for _ in self._bits:
            # A job may come next if it is outside the set, and all that it needs are inside.
            may_follow = sets[:, None] & (self._needs | self._bits) == self._needs
            most_steps -= np.count_nonzero(may_follow)
            if most_steps < 0:
                return None
            sets, layer = self._grown(sets, may_follow, target, near)
            layers.append(layer)
        return Paths(layers, target, *self._ends)

    def order_near(self, places: Ints, target: float) -> Ints | None:
        """Look for an order whose scores are all below a target, where the sets are too many.

        Only those are kept that are most like the prefixes of an order with these `places`. So
        this gives no bound, and None proves nothing.
        """
        paths = self.paths_below(target, np.inf, near=places)
        return paths.best() if paths and paths.bound < target else None

    def _grown(
        self, sets: _Sets, may_follow: Bools, target: float, near: Ints | None
    ) -> tuple[_Sets, _Layer]:
        """Return the sets with one job more that score below the target, and the steps to them."""
        source, job = np.nonzero(may_follow)
        sets, goal = np.unique(sets[source] | self._bits[job], return_inverse=True)
        inside = sets[:, None] & self._bits > 0
        scores = self.scores(inside)
        kept = scores < target
        if near is not None:
            lateness = np.where(kept, inside @ near, np.inf)
            kept[np.argsort(lateness, kind="stable")[_BEAM:]] = False
        taken, new_number = kept[goal], np.cumsum(kept) - 1
        return sets[kept], _Layer(source[taken], job[taken], new_number[goal[taken]], scores[kept])


class Paths:
    """The orders whose prefixes all score below a target."""

    def __init__(self, layers: list[_Layer], target: float, low: Ints, high: Ints) -> None:
        self._layers, self._low, self._high = layers, low, high
        #: The size of the graph of sets.
        self.steps = sum(len(layer.job) for layer in layers)

        # Backwards from the full set: for each step, the least peak of a path that begins with it.
        self._peaks: list[Floats] = []
        onward = np.zeros(len(layers[-1].scores))
        sources = [1] + [len(layer.scores) for layer in layers[:-1]]
        for layer, count in zip(layers[::-1], sources[::-1], strict=True):
            peaks = np.maximum(layer.scores, onward)[layer.goal]
            onward = np.full(count, np.inf)
            np.minimum.at(onward, layer.source, peaks)
            self._peaks.insert(0, peaks)
        #: The least that an order's largest score can be, or the target if that is less.
        self.bound = min(float(onward[0]), target)

    def best(self) -> Ints:
        """Return an order whose largest score is `bound`. That must be below the target.

        Scores are blind to the pairs on either side of the cut. At the peak's corner, those have no
        regret if the long jobs are sorted by their upper ends, and the short ones by their lower.
        """
        order, at = [], 0
        for layer, peaks in zip(self._layers, self._peaks, strict=True):
            steps = np.flatnonzero((layer.source == at) & (peaks <= self.bound))
            peak_is_ahead = peaks[steps].min() == self.bound
            ends = self._high if peak_is_ahead else self._low
            step = steps[ends[layer.job[steps]].argmin()]
            order.append(layer.job[step])
            at = layer.goal[step]
        return np.array(order)

    def orders_below(self, target: float, most: float) -> Ints | None:
        """List the orders whose scores are all below a target, or return None if too many are."""
        orders, at = np.zeros((1, 0), np.int8), np.zeros(1, int)
        for layer, peaks in zip(self._layers, self._peaks, strict=True):
            # Only steps that lead on to a whole order are taken, so the list never shrinks.
            useful = peaks < target
            source, job, goal = layer.source[useful], layer.job[useful], layer.goal[useful]
            starts, stops = np.searchsorted(source, at), np.searchsorted(source, at, "right")
            if (stops - starts).sum() > most:
                return None
            parents, steps = ranges(starts, stops)
            orders, at = np.column_stack([orders[parents], job[steps].astype(np.int8)]), goal[steps]
        return orders
