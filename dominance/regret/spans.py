"""The jobs' intervals in floats, laid out for sums over the axis.

See "The quadratic form" in docs/algorithms/regret.md.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dominance.base.arrays import Floats, Ints, coverage, suffix_min, sum_after
from dominance.graph.ranks import axis_of
from dominance.model.instance import Instance

#: The roundings, each of the size of the largest sum, that `Spans.noise` allows for. It is an
#: allowance for their usual drift, and not the worst that they could do.
_ROUNDINGS = 16
#: The drift of a running sum grows with the root of its length, and past this so does the margin.
_LONG_SUM = 10_000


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

    #: The levels of each job's two ends. Cell k runs from level k to level k + 1.
    low: Ints
    high: Ints
    #: The length of each cell, on the axis x = p/w.
    cells: Floats
    weight: Floats
    #: The length of each job's interval, on the same axis.
    length: Floats
    #: The weight of the jobs that follow each, but are not among these.
    later: Floats | float
    #: In a search for the least relative regret, the optimal cost at the lower bounds.
    least: float | None = None

    @classmethod
    def of(
        cls, jobs: Instance, rows: Ints, later: Floats | float = 0, least: float | None = None
    ) -> "Spans":
        """Lay out the jobs of `rows`, in that order."""
        axis = axis_of(jobs)
        low, high, cells = _own_axis(axis.low[rows], axis.high[rows], axis.cells)
        # A cell matters if it lies below a job's upper end, and above the lower end of that job
        # or of a later one.
        matters = coverage(suffix_min(low), high, len(cells)) > 0
        cells[~matters] = 0
        return cls(low, high, cells, jobs.weight[rows], axis.lengths[rows], later, least)

    def among(self, some: Ints) -> "Spans":
        """Return some of the jobs on an axis of their own. Their part of Q stays as it is."""
        low, high, cells = _own_axis(self.low[some], self.high[some], self.cells)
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
        """The weight that lies above each cell at z = 0, summed over each job's interval."""
        weight_at_level = np.bincount(self.low, self.weight, len(self.point)).astype(float)
        weight_above_cell = sum_after(weight_at_level)[:-1]
        return self._integrals(weight_above_cell)

    @cached_property
    def _best_after_at_zero(self) -> Floats:
        """`after` for the order that is optimal at z = 0."""
        return self.weight_after(self.point[self.low])

    @cached_property
    def step(self) -> Floats:
        """Steps in z per unit of slope that never overshoot; 0 for a fixed job."""
        row_sums = self.load(np.ones(len(self.weight)))
        # A row's sum includes `own`, but rounding can lose a thin job in the running sums.
        curvature = np.maximum(row_sums, self.own)
        return np.divide(1, curvature, out=np.zeros(len(curvature)), where=self.own > 0)

    @cached_property
    def noise(self) -> float:
        """A margin for the rounding in a regret that is summed over this axis.

        The terms of a regret cancel, so their errors go with their size, and not with the result.
        See "The margin for rounding" in docs/algorithms/regret.md.
        """
        largest_sum = self.weight.sum() * (self.weight @ self.point[self.high])
        roundings = _ROUNDINGS * max(len(self.weight) / _LONG_SUM, 1) ** 0.5
        return float(roundings * np.finfo(float).eps * largest_sum)

    def points(self, z: Floats) -> Floats:
        """Return each job's x in a scenario."""
        start, stop = self.point[self.low], self.point[self.high]
        # start + length may round to either side of `stop`, and so break a tie with another job.
        inside = np.minimum(start + z * self.length, stop)
        return np.where(z == 1, stop, inside)

    def weight_after(self, keys: Floats) -> Floats:
        """Return `after` for the order that is sorted by some keys."""
        return self.weight_after_in(np.argsort(keys, kind="stable"))

    def weight_after_in(self, orders: Ints) -> Floats:
        """Return `after` for an order, or for one in each line."""
        after = np.empty(orders.shape)
        np.put_along_axis(after, orders, sum_after(self.weight[orders]), axis=-1)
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

    def value(self, linear: Floats, z: Floats) -> float:
        """Return linear·z − ½ zᵀQz."""
        return float(z @ (linear - self.load(z) / 2))

    def expected(self, z: Floats, after: Floats, load: Floats) -> tuple[Floats, Floats]:
        """Return each job's part of the mean regret, and of the mean rise in optimal cost.

        Job i is long with probability z_i, and `load` is what it then meets of the others.
        """
        # A long job meets all of itself, so the mean of ½ zᵀQz has `own` times z, and not z².
        bend = (self.own + load) / 2
        regrets = self.regret_shares_at_zero(after) + z * (self.gain(after) - bend)
        return regrets, z * (self.rise + bend)

    def load(self, z: Floats) -> Floats:
        """Return Qz, where Q_ij = w_i·w_j·(the overlap of i and j). It takes O(n)."""
        long_weight = coverage(self.low, self.high, len(self.cells), self.weight * z)
        return self._integrals(long_weight)

    def _integrals(self, heights: Floats) -> Floats:
        """Integrate a height per cell over each job's interval, times the job's weight."""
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
        covered = (self.low <= cell) & (cell < self.high)
        return np.sqrt(self.cells)[:, None] * covered * self.weight

    def regret(self, z: Floats) -> float:
        """Return the order's regret in one scenario. It is exactly 0 if x never falls.

        Each gap between neighbours in the best order counts once for every pair that straddles
        it backwards. Their weight is a running sum of how far each job is out of place.
        """
        x = self.points(z)
        best = np.argsort(x, kind="stable")
        weight = self.weight.astype(np.longdouble)  # The running sum cancels, and needs the digits.
        displacement = sum_after(weight)[best] - sum_after(weight[best])
        # Two jobs above a gap cancel each other in this sum, so only straddling pairs are left.
        straddling = np.maximum(sum_after(weight[best] * displacement), 0)
        # No pair straddles a gap that has just the order's first jobs below it. The positions
        # tell that exactly, where the sum would leave a trace of rounding.
        is_straddled = np.maximum.accumulate(best) > np.arange(len(best))
        gaps = np.diff(x[best])
        return float(gaps @ (straddling * is_straddled)[:-1])


def _own_axis(low: Ints, high: Ints, cells: Floats) -> tuple[Ints, Ints, Floats]:
    """Renumber the levels that some jobs use, and join the cells between those levels."""
    levels, ends = np.unique([low, high], return_inverse=True)
    low, high = ends.reshape(2, -1)
    padded = np.append(cells, 0)  # The top level has no cell, but `reduceat` indexes it.
    return low, high, np.add.reduceat(padded, levels)[:-1]


def cost_of(rows: Ints, durations: Floats, weight: Floats) -> float:
    """Return the cost of an order for known durations."""
    return float(weight[rows] @ np.cumsum(durations[rows]))


def least_cost(durations: Floats, weight: Floats) -> float:
    """Return the cost of the best order for known durations."""
    return cost_of(np.argsort(durations / weight), durations, weight)
