"""The worst case of small groups of jobs, by listing every corner."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from dominance.arrays import Floats, Ints
from dominance.graph.ranks import axis_of
from dominance.instance import Instance

__all__ = ["CornerTable", "Peak"]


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
        self._axis, self._later, self._weight = axis_of(jobs), later, jobs.weight[groups]
        self._ends = np.stack([self._axis.low[groups], self._axis.high[groups]], axis=-1)

        one, other = self._pairs()
        self._regrets = self._tabulate(self._axis.distance(other, one))

    def peak(self, price: float) -> Peak:
        gains = self._regrets - price * self._extra_costs if price else self._regrets
        best = np.arange(len(gains)), gains.argmax(axis=1)
        z = best[1][:, None] >> np.arange(self._weight.shape[1]) & 1
        extra = self._extra_costs[best].sum() if price else 0
        return Peak(z.ravel().astype(float), float(self._regrets[best].sum()), float(extra), 0)

    def corner(self, peak: Peak, price: float) -> Peak:
        return peak

    @cached_property
    def _extra_costs(self) -> Floats:
        """The optimal cost is Σ w_i·w_j·min(x_i, x_j) over all i ≤ j."""
        lesser = np.minimum(*self._pairs())
        rises = self._axis.distance(np.broadcast_to(lesser[..., :1, :1], lesser.shape), lesser)
        lengths = self._axis.lengths[self.rows].reshape(self._weight.shape)
        alone = self._weight * (self._weight + self._later[:, None]) * lengths
        return self._tabulate(rises) + _all_sums(np.stack([0 * alone, alone], axis=-1))

    def _pairs(self) -> tuple[Ints, ...]:
        """Return the levels of jobs i and j, indexed by [group, i, j, z_i, z_j]."""
        return np.broadcast_arrays(self._ends[:, :, None, :, None], self._ends[:, None, :, None, :])

    def _tabulate(self, terms: Floats) -> Floats:
        """Sum w_i·w_j·terms over i < j, at every corner. Each job doubles the table."""
        weight = self._weight
        terms = terms * (weight[:, :, None] * weight[:, None, :])[..., None, None]
        table = np.zeros((len(weight), 1))
        for j in range(weight.shape[1]):
            table = np.hstack([table + _all_sums(terms[:, :j, j, :, z]) for z in (0, 1)])
        return table


def _all_sums(choices: Floats) -> Floats:
    """Sum one of ``choices[group, i]`` for each i, in every way."""
    sums = np.zeros((len(choices), 1))
    for i in range(choices.shape[1]):
        sums = (choices[:, i, :, None] + sums[:, None, :]).reshape(len(choices), -1)
    return sums
