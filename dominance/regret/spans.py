"""The jobs' intervals in floats, laid out for sums over the axis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dominance.arrays import Floats, Ints, coverage, suffix_min, sum_after
from dominance.graph.ranks import axis_of
from dominance.instance import Instance

__all__ = ["Spans", "cost_of", "least_cost"]


@dataclass(frozen=True, eq=False)
class Spans:
    """Some jobs in an order. Job i covers the cells from ``low[i]`` up to ``high[i]``.

    A cell that no job covers and no pair of jobs straddles backwards adds nothing to any regret.
    It gets the length 0, so that large gaps do not swamp the digits of small overlaps.

    z gives each job's share of the way from its lower bound to its upper bound, and `after` the
    weight that follows each job in some order. At the corners, with Q as in `load`:

        regret(z)       = regret(0)       + gain·z − ½ zᵀQz
        optimal cost(z) = optimal cost(0) + rise·z + ½ zᵀQz
    """

    low: Ints
    high: Ints
    cells: Floats
    weight: Floats
    length: Floats
    #: The weight of the jobs that follow each, but are not among these.
    later: Floats | float

    @classmethod
    def of(cls, jobs: Instance, rows: Ints, later: Floats | float = 0) -> "Spans":
        axis = axis_of(jobs)
        levels, ends = np.unique([axis.low[rows], axis.high[rows]], return_inverse=True)
        low, high = ends.reshape(2, -1)
        cells = np.add.reduceat(np.append(axis.cells, 0), levels)[:-1]
        cells *= coverage(suffix_min(low), high, len(cells)) > 0
        return cls(low, high, cells, jobs.weight[rows], axis.lengths[rows], later)

    def among(self, some: Ints) -> "Spans":
        """Return some of the jobs on an axis of their own. Their part of Q stays as it is."""
        levels, ends = np.unique([self.low[some], self.high[some]], return_inverse=True)
        low, high = ends.reshape(2, -1)
        cells = np.add.reduceat(np.append(self.cells, 0), levels)[:-1]
        return Spans(low, high, cells, self.weight[some], self.length[some], later=0)

    @cached_property
    def point(self) -> Floats:
        """Where each level lies."""
        return np.append(0, np.cumsum(self.cells))

    @cached_property
    def own(self) -> Floats:
        """w²·length: the part of a job's `load` that it causes itself, at z = 1."""
        return self.weight**2 * self.length

    @cached_property
    def rise(self) -> Floats:
        """The slope of the optimal cost at z = 0."""
        return self.weight * self.length * self.later + self.own / 2 + self._base_load

    @cached_property
    def _base_load(self) -> Floats:
        starting = np.bincount(self.low, self.weight, len(self.point)).astype(float)
        return self._integrals(sum_after(starting)[:-1])

    @cached_property
    def _best_after_at_zero(self) -> Floats:
        return self.weight_after(self.point[self.low])

    @cached_property
    def step(self) -> Floats:
        """Steps in z per unit of slope that never overshoot; 0 for a fixed job."""
        curvature = np.maximum(self.load(np.ones(len(self.weight))), self.own)
        return np.divide(1, curvature, out=np.zeros(len(curvature)), where=self.own > 0)

    @cached_property
    def noise(self) -> float:
        """A margin for the rounding in a regret that is summed over this axis."""
        size = self.weight.sum() * (self.weight @ self.point[self.high])
        return float(16 * np.finfo(float).eps * size)

    def points(self, z: Floats) -> Floats:
        """Return each job's x in a scenario."""
        start, stop = self.point[self.low], self.point[self.high]
        return np.where(z == 1, stop, np.minimum(start + z * self.length, stop))

    def weight_after(self, keys: Floats) -> Floats:
        """Return `after` for the order that is sorted by some keys."""
        return self.weight_after_in(np.argsort(keys, kind="stable"))

    def weight_after_in(self, order: Ints) -> Floats:
        """Return `after` for an order."""
        after = np.empty(len(order))
        after[order] = sum_after(self.weight[order])
        return after

    def regret_shares_at_zero(self, after: Floats) -> Floats:
        """Return terms whose sum over a component is its regret at z = 0."""
        return self.weight * self.point[self.low] * (after - self._best_after_at_zero)

    def gain(self, after: Floats) -> Floats:
        """Return the slope of an order's regret at z = 0."""
        return self.weight * self.length * after + (self.own / 2 - self._base_load)

    def linear(self, after: Floats, price: float) -> Floats:
        """Return the c for which regret − price·optimal cost peaks where c·z − ½ zᵀQz does."""
        return (self.gain(after) - price * self.rise) / (1 + price)

    def expected(self, z: Floats, after: Floats, load: Floats) -> tuple[Floats, Floats]:
        """Return each job's part of the mean regret, and of the mean rise in optimal cost.

        Job i is long with probability z_i, and `load` is what it then meets of the others.
        """
        bend = (self.own + load) / 2
        regrets = self.regret_shares_at_zero(after) + z * (self.gain(after) - bend)
        return regrets, z * (self.rise + bend)

    def load(self, z: Floats) -> Floats:
        """Return Qz, where Q_ij = w_i·w_j·(the overlap of i and j). It takes O(n)."""
        return self._integrals(coverage(self.low, self.high, len(self.cells), self.weight * z))

    def _integrals(self, heights: Floats) -> Floats:
        running = np.zeros(len(self.point))
        np.cumsum(heights * self.cells, out=running[1:])
        return self.weight * (running[self.high] - running[self.low])

    def shared(self, one: Ints, other: Ints) -> Floats:
        """Return the entries of Q for some pairs of jobs."""
        start = np.maximum(self.low[one], self.low[other])
        stop = np.minimum(self.high[one], self.high[other])
        overlap = np.maximum(self.point[stop] - self.point[start], 0)
        return self.weight[one] * self.weight[other] * overlap

    def overlaps(self) -> Floats:
        """Return a matrix R with RᵀR = Q, for a few jobs."""
        cell = np.arange(len(self.cells))[:, None]
        return (
            np.sqrt(self.cells)[:, None] * ((self.low <= cell) & (cell < self.high)) * self.weight
        )

    def regret(self, z: Floats) -> float:
        """Return the order's regret in one scenario. It is exactly 0 if x never falls.

        Each gap between neighbours in the best order counts once for every pair that straddles
        it backwards. Their weight is a running sum of how far each job is out of place.
        """
        x = self.points(z)
        best = np.argsort(x, kind="stable")
        weight = self.weight.astype(np.longdouble)
        straddling = sum_after(weight[best] * (sum_after(weight)[best] - sum_after(weight[best])))
        crossed = np.maximum.accumulate(best) > np.arange(len(best))
        return float(np.diff(x[best]) @ (np.maximum(straddling, 0) * crossed)[:-1])


def cost_of(rows: Ints, durations: Floats, weight: Floats) -> float:
    """Return the cost of an order for known durations."""
    return float(weight[rows] @ np.cumsum(durations[rows]))


def least_cost(durations: Floats, weight: Floats) -> float:
    """Return the cost of the best order for known durations."""
    return cost_of(np.argsort(durations / weight), durations, weight)
