"""The worst-case regret of one order, absolute and relative. Both peak at a corner.

The order is cut into groups that no pair of jobs can cross. Small groups have all their corners
listed, and the others are bounded by a relaxation. See docs/algorithms/regret.md.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, suffix_min, sum_after
from dominance.base.progress import Overdue, never
from dominance.graph.ranks import axis_of
from dominance.model.instance import Instance
from dominance.model.worst_case import ROUNDING, Bracket, WorstCase
from dominance.precedence import worst as constrained
from dominance.precedence.dispatch import under_constraints
from dominance.regret.relaxation import Peak, Relaxation
from dominance.regret.spans import least_cost

__all__ = ["Bracket", "WorstCase", "worst_regret", "worst_relative_regret"]

#: Groups up to the first size are always listed, and up to the second as the corners allow.
_LISTED_SIZES = (10, 16)
#: The corners of all listed groups together. Their table then takes 32 MB.
_CORNERS = 2**22
#: The jobs that all steps of a climb may touch, and the limits on its steps.
_CLIMB_WORK, _FEWEST_STEPS, _MOST_STEPS = 5e6, 16, 400
#: A relative regret takes several climbs, one for each price. Each gets this part of the work.
_RELATIVE_CLIMBS = 4
#: The price stays a hair above the last ratio, so that rounding cannot make that corner win again.
_NUDGE = 1 + 1e-13
#: At a price of 0 a table does not work out optimal costs, which a ratio needs.
_LEAST_PRICE = 1e-300
#: Dinkelbach's iteration takes a handful of rounds. This many only guards against a cycle.
_MOST_ROUNDS = 40
#: A gain in the ratio is not pursued if the doubt is so many times as large.
_DOUBT_PER_GAIN = 4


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

    corner = peak  # The peak is a corner already.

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


Part = CornerTable | Relaxation


@under_constraints(constrained.worst_regret)
def worst_regret(
    jobs: Instance, rows: Ints, effort: float = 1, overdue: Overdue = never
) -> Bracket:
    """Bound the largest regret that an order can have. Once `overdue`, the bounds stay loose."""
    parts = _parts(jobs, rows, effort, overdue)
    corners = [part.corner(price=0) for part in parts]
    regret, _, doubt = _total(corners)
    return Bracket.of(regret, regret + doubt, _long_jobs(jobs, parts, corners))


@under_constraints(constrained.worst_relative_regret)
def worst_relative_regret(
    jobs: Instance, rows: Ints, effort: float = 1, overdue: Overdue = never
) -> Bracket:
    """Bound the largest ratio of regret to optimal cost, by Dinkelbach's iteration."""
    base_cost = least_cost(jobs.lower, jobs.weight)
    upper, long = _one_long_job(jobs, rows)
    if base_cost == 0:  # All other jobs can take no time, so this bound is attained.
        return Bracket(upper, upper, long)
    parts = _parts(jobs, rows, effort, overdue, _RELATIVE_CLIMBS)
    if not parts:
        return Bracket(0.0, 0.0, np.zeros(len(jobs), bool))

    # The price climbs to the relaxation's ratio, which gives the upper bound.
    price = _LEAST_PRICE
    for _ in range(_MOST_ROUNDS):
        ratio, bound, slight_gain = _ratios([part.peak(price) for part in parts], price, base_cost)
        upper = min(upper, bound)
        if ratio <= price + slight_gain or overdue():
            break
        price = ratio * _NUDGE

    # It then falls to the ratio of a corner nearby, and climbs from corner to corner.
    lower = -math.inf
    for _ in range(_MOST_ROUNDS):
        corners = [part.corner(price) for part in parts]
        ratio, bound, slight_gain = _ratios(corners, price, base_cost)
        upper = min(upper, bound)
        gain = ratio - lower
        if gain > 0:
            lower, long = ratio, _long_jobs(jobs, parts, corners)
        bounds_meet = upper <= lower * (1 + ROUNDING)
        if bounds_meet or gain <= slight_gain or overdue():
            break
        price = max(lower * _NUDGE, _LEAST_PRICE)
    return Bracket.of(lower, upper, long)


def _ratios(peaks: Sequence[Peak], price: float, base_cost: float) -> tuple[float, float, float]:
    """Return the peaks' ratio, a bound on every corner's, and a gain that is too small to pursue.

    `base_cost` is the optimal cost at the lower bounds, the least of all. If
    ``regret − price·optimal cost`` is at most B ≥ 0 at every corner, then no ratio is above
    price + B/base_cost.
    """
    regret, extra_cost, doubt = _total(peaks)
    optimal_cost = base_cost + extra_cost
    most_surplus = max(regret - price * optimal_cost + doubt, 0)
    slight_gain = doubt / optimal_cost / _DOUBT_PER_GAIN
    return regret / optimal_cost, price + most_surplus / base_cost, slight_gain


def _groups(jobs: Instance, rows: Ints) -> tuple[Ints, Ints]:
    """Cut the order wherever all jobs before belong before all after. Return starts and sizes."""
    axis = axis_of(jobs)
    highest_before = np.maximum.accumulate(axis.high[rows])[:-1]
    lowest_after = suffix_min(axis.low[rows])[1:]
    cuts = np.flatnonzero(np.r_[True, highest_before <= lowest_after, True])
    return cuts[:-1], np.diff(cuts)


def _parts(
    jobs: Instance, rows: Ints, effort: float, overdue: Overdue, climbs: int = 1
) -> list[Part]:
    """Return a table for each small size of group, and one relaxation for all other groups."""
    starts, sizes = _groups(jobs, rows)
    weight = jobs.weight[rows]
    after = sum_after(weight)
    always_listed, most_listed = _LISTED_SIZES

    parts: list[Part] = []
    unlisted = np.repeat(sizes > 1, sizes)  # A group of one job has no regret, and is in no part.
    corners = 0
    for size in np.unique(sizes[(sizes > 1) & (sizes <= most_listed)]).tolist():
        places = starts[sizes == size, None] + np.arange(size)  # A line for each group.
        corners += len(places) * 2**size
        if size <= always_listed or corners <= _CORNERS * effort:
            parts.append(CornerTable(jobs, rows[places], later=after[places[:, -1]]))
            unlisted[places] = False

    if unlisted.any():
        affordable = _CLIMB_WORK / climbs / unlisted.sum()
        steps = math.ceil(effort * np.clip(affordable, _FEWEST_STEPS, _MOST_STEPS))
        others_after = sum_after(np.where(unlisted, 0.0, weight))
        parts.append(Relaxation(jobs, rows[unlisted], others_after[unlisted], steps, overdue))
    return parts


def _one_long_job(jobs: Instance, rows: Ints) -> tuple[float, Bools]:
    """Bound the relative regret, and name the job that attains the bound if all others take 0.

    A duration counts with the weight from its job on, and with its own weight at the least.
    """
    weight = jobs.weight[rows]
    takes_time = jobs.upper[rows] > 0
    ratios = np.where(takes_time, sum_after(weight) / weight, 0)
    long = np.arange(len(jobs)) == rows[ratios.argmax()]
    return float(ratios.max()), long


def _total(peaks: Sequence[Peak]) -> Floats:
    """Return the regret, the extra cost and the doubt of a `Peak`, for all parts together."""
    lines = [(peak.regret, peak.extra_cost, peak.doubt) for peak in peaks]
    return np.reshape(lines, (-1, 3)).sum(axis=0)


def _long_jobs(jobs: Instance, parts: Sequence[Part], corners: Sequence[Peak]) -> Bools:
    long = np.zeros(len(jobs), bool)
    for part, corner in zip(parts, corners, strict=True):
        long[part.rows] = corner.z
    return long
