"""The worst-case regret of one order, absolute and relative. Both peak at a corner."""

import math
from collections.abc import Sequence

import numpy as np

from dominance.arrays import Bools, Floats, Ints, suffix_min, sum_after
from dominance.bracket import ROUNDING, Bracket, WorstCase
from dominance.graph.ranks import axis_of
from dominance.instance import Instance
from dominance.precedence import worst as constrained
from dominance.precedence.dispatch import under_constraints
from dominance.progress import Overdue, never
from dominance.regret.corners import CornerTable, Peak
from dominance.regret.relaxation import Relaxation
from dominance.regret.spans import least_cost

__all__ = ["Bracket", "WorstCase", "worst_regret", "worst_relative_regret"]

#: Groups up to the first size are always listed, and up to the second as the corners allow.
_LISTED_SIZES, _CORNERS = (10, 16), 2**22
#: The jobs that all steps of a climb may touch.
_CLIMB_WORK = 5e6
#: The price stays a hair above the last ratio, so that rounding cannot make that corner win again.
_NUDGE, _ABOVE_ZERO, _ROUNDS = 1 + 1e-13, 1e-300, 40

Part = CornerTable | Relaxation


@under_constraints(constrained.worst_regret)
def worst_regret(
    jobs: Instance, rows: Ints, effort: float = 1, overdue: Overdue = never
) -> Bracket:
    """Bound the largest regret that an order can have. Once `overdue`, the bounds stay loose."""
    parts = _parts(jobs, rows, effort, overdue)
    corners = [part.corner(part.peak(0), 0) for part in parts]
    regret, _, doubt = _totals(corners)
    return Bracket.of(regret, regret + doubt, _long_jobs(jobs, parts, corners))


@under_constraints(constrained.worst_relative_regret)
def worst_relative_regret(
    jobs: Instance, rows: Ints, effort: float = 1, overdue: Overdue = never
) -> Bracket:
    """Bound the largest ratio of regret to optimal cost, by Dinkelbach's iteration.

    If ``regret − price·optimal cost`` is at most B at every corner, the ratio is at most
    price + B/m, where m is the optimal cost at the lower bounds.
    """
    base, (upper, long) = least_cost(jobs.lower, jobs.weight), _one_long_job(jobs, rows)
    if not base:
        return Bracket(upper, upper, long)
    parts = _parts(jobs, rows, effort, overdue, climbs=4)
    if not parts:
        return Bracket(0.0, 0.0, np.zeros(len(jobs), bool))

    def weigh(peaks: list[Peak], price: float) -> tuple[float, float]:
        """Tighten the upper bound. Return the peaks' ratio, and a gain too small to pursue."""
        nonlocal upper
        regret, extra, doubt = _totals(peaks)
        upper = min(upper, price + max(regret - price * (base + extra) + doubt, 0) / base)
        return regret / (base + extra), doubt / (base + extra) / 4

    # The price climbs to the relaxation's ratio, which gives the upper bound.
    price = _ABOVE_ZERO
    for _ in range(_ROUNDS):
        ratio, slight = weigh([part.peak(price) for part in parts], price)
        if ratio <= price + slight or overdue():
            break
        price = ratio * _NUDGE
    # It then falls to the ratio of a corner nearby, and climbs from corner to corner.
    lower = -math.inf
    for _ in range(_ROUNDS):
        corners = [part.corner(part.peak(price), price) for part in parts]
        ratio, slight = weigh(corners, price)
        gain = ratio - lower
        if gain > 0:
            lower, long = ratio, _long_jobs(jobs, parts, corners)
        if gain <= slight or upper <= lower * (1 + ROUNDING) or overdue():
            break
        price = max(lower * _NUDGE, _ABOVE_ZERO)
    return Bracket.of(lower, upper, long)


def _parts(
    jobs: Instance, rows: Ints, effort: float, overdue: Overdue, climbs: int = 1
) -> list[Part]:
    """Cut the order wherever all jobs before belong before all jobs after."""
    axis, weight = axis_of(jobs), jobs.weight[rows]
    cuts = np.maximum.accumulate(axis.high[rows])[:-1] <= suffix_min(axis.low[rows])[1:]
    bounds = np.flatnonzero(np.r_[True, cuts, True])
    starts, sizes = bounds[:-1], np.diff(bounds)

    parts: list[Part] = []
    large, after, corners = np.repeat(sizes > 1, sizes), sum_after(weight), 0
    for size in np.unique(sizes[(sizes > 1) & (sizes <= _LISTED_SIZES[1])]).tolist():
        places = starts[sizes == size, None] + np.arange(size)
        corners += len(places) * 2**size
        if size <= _LISTED_SIZES[0] or corners <= _CORNERS * effort:
            parts.append(CornerTable(jobs, rows[places], after[places[:, -1]]))
            large[places] = False
    if large.any():
        steps = math.ceil(effort * np.clip(_CLIMB_WORK / climbs / large.sum(), 16, 400))
        parts.append(
            Relaxation(jobs, rows[large], sum_after(weight * ~large)[large], steps, overdue)
        )
    return parts


def _one_long_job(jobs: Instance, rows: Ints) -> tuple[float, Bools]:
    """Bound the relative regret, and name the job that attains the bound if all others take 0.

    A duration counts with the weight from its job on, and with its own weight at the least.
    """
    weight = jobs.weight[rows]
    ratios = sum_after(weight) / weight * (jobs.upper[rows] > 0)
    return float(ratios.max()), np.arange(len(jobs)) == rows[ratios.argmax()]


def _totals(peaks: Sequence[Peak]) -> Floats:
    return np.array([peak[1:] for peak in peaks]).reshape(-1, 3).sum(axis=0)


def _long_jobs(jobs: Instance, parts: Sequence[Part], corners: Sequence[Peak]) -> Bools:
    long = np.zeros(len(jobs), bool)
    for part, corner in zip(parts, corners, strict=True):
        long[part.rows] = corner.z
    return long
