"""The worst case of small groups of jobs, by listing every corner."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.graph.ranks import axis_of
from dominance.model.instance import Instance


class Peak(NamedTuple):
    """Where ``regret − price·optimal cost`` is largest, for some of the jobs.

    `extra_cost` is what their durations add to the optimal cost at the lower bounds. No corner
    beats this point by more than `doubt`.
    """

    z: Floats
    regret: float
    extra_cost: float
    doubt: float


class CornerTable:
    """Groups of one size, at all their corners. Bit i of a corner's number is z of job i.

    `groups` has the rows of one group in each line, in order, and `later` the weight that follows
    each group. Every sum is of terms that are not negative, so no digits cancel.
    """

    def __init__(self, jobs: Instance, groups: Ints, later: Floats) -> None:
        self.rows = groups.ravel()
        self._axis = axis_of(jobs)
        self._weight, self._later = jobs.weight[groups], later
        # The level of a job's x, by [group, job, z].
        self._ends = np.stack([self._axis.low[groups], self._axis.high[groups]], axis=-1)

        # A pair i < j adds w_i·w_j·max(0, x_i − x_j) to the regret.
        earlier_job, later_job = self._pairs()
        self._regrets = self._tabulate(self._axis.distance(later_job, earlier_job))

    def peak(self, price: float) -> Peak:
        """Return the best corner of each group. At a price of 0, `extra_cost` is left at 0."""
        groups, size = self._weight.shape
        each_group = np.arange(groups)
        if price == 0:  # The absolute regret is spared the table of costs.
            best = self._regrets.argmax(axis=1)
            extra_cost = 0.0
        else:
            best = (self._regrets - price * self._extra_costs).argmax(axis=1)
            extra_cost = float(self._extra_costs[each_group, best].sum())
        regret = float(self._regrets[each_group, best].sum())
        bits = (best[:, None] >> np.arange(size)) & 1
        return Peak(bits.ravel().astype(float), regret, extra_cost, doubt=0)

    def corner(self, peak: Peak, price: float) -> Peak:
        """Return the peak, which is a corner already."""
        return peak

    @cached_property
    def _extra_costs(self) -> Floats:
        """What each corner adds to the optimal cost, Σ w_i·w_j·min(x_i, x_j) over all i ≤ j."""
        lesser = np.minimum(*self._pairs())
        lesser_if_both_short = np.broadcast_to(lesser[..., :1, :1], lesser.shape)
        of_pairs = self._tabulate(self._axis.distance(lesser_if_both_short, lesser))

        # A job's x is also the minimum in its pair with itself, and with all later groups.
        lengths = self._axis.lengths[self.rows].reshape(self._weight.shape)
        if_long = self._weight * (self._weight + self._later[:, None]) * lengths
        if_short = np.zeros_like(if_long)
        return of_pairs + _all_sums(np.stack([if_short, if_long], axis=-1))

    def _pairs(self) -> tuple[Ints, ...]:
        """Return the levels of jobs i and j, indexed by [group, i, j, z_i, z_j]."""
        return np.broadcast_arrays(self._ends[:, :, None, :, None], self._ends[:, None, :, None, :])

    def _tabulate(self, terms: Floats) -> Floats:
        """Sum w_i·w_j·terms over i < j, at every corner. Each job doubles the table."""
        weight = self._weight
        pair_weights = weight[:, :, None] * weight[:, None, :]
        terms = terms * pair_weights[..., None, None]
        table = np.zeros((len(weight), 1))
        for j in range(weight.shape[1]):
            with_earlier_jobs = terms[:, :j, j]  # By [group, i, z_i, z_j].
            if_short = table + _all_sums(with_earlier_jobs[..., 0])
            if_long = table + _all_sums(with_earlier_jobs[..., 1])
            table = np.hstack([if_short, if_long])
        return table


def _all_sums(choices: Floats) -> Floats:
    """Sum one of the two ``choices[group, i]`` for each i, in every way. Bit i tells which."""
    sums = np.zeros((len(choices), 1))
    for i in range(choices.shape[1]):
        sums = (choices[:, i, :, None] + sums[:, None, :]).reshape(len(choices), -1)
    return sums
