"""The probability that an order is optimal, under independent uniform durations.

It is the volume of the scenarios in which x rises along the order, over that of all scenarios.
Sections are independent. Within one, cut the axis into cells at the ends of the reduced
segments, and sweep with the number of jobs placed as the state: m more jobs fall in a cell of
length c, in order, with the volume cᵐ/m!. All of it is in logarithms.
"""

import math

import numpy as np

from dominance.arrays import Floats, Ints
from dominance.graph.ranks import Axis
from dominance.stability.region import section_bounds

__all__ = ["log_probability"]

_CELL_WORK = 5000  # What the calls for one cell cost, in terms summed.
_TERMS = 16


def log_probability(axis: Axis, rows: Ints, budget: float) -> float | None:
    """Return the natural logarithm: -inf at probability 0, and None past `budget` terms."""
    start, stop = axis.reduced(rows)
    free = ~axis.fixed[rows]
    if (start + free > stop).any():
        return -math.inf
    log_lengths = np.log(axis.lengths[rows], where=free, out=0.0 * rows)

    bounds = section_bounds(start, stop)
    sizes = np.diff(bounds)
    alone = np.repeat(sizes == 1, sizes)
    single = alone & free
    total = (np.log(axis.distance(start[single], stop[single])) - log_lengths[single]).sum()

    cuts = np.unique(np.r_[start[~alone], stop[~alone]])
    window = np.searchsorted(start, cuts[:-1], "right") - np.searchsorted(stop, cuts[1:], "right")
    if (_CELL_WORK + _TERMS * window.clip(0)).sum() > budget:
        return None
    sweep = _Sweep(int(sizes.max()), budget)
    for first, last in zip(bounds[:-1][sizes > 1], bounds[1:][sizes > 1], strict=True):
        volume = sweep.log_volume(axis, start[first:last], stop[first:last])
        if volume is None:
            return None
        total += volume - log_lengths[first:last].sum()
    return min(float(total), 0.0)


class _Sweep:
    def __init__(self, most_jobs: int, budget: float) -> None:
        self.log_factorials = np.array([math.lgamma(m + 1) for m in range(most_jobs + 1)])
        self.budget = budget
        self.terms = _TERMS

    def log_volume(self, axis: Axis, start: Ints, stop: Ints) -> float | None:
        """Sweep one section. ``volumes[k]`` is for ``fewest + k`` jobs placed so far."""
        cuts = np.unique(np.r_[start, stop])
        log_cells = np.log(axis.distance(cuts[:-1], cuts[1:]))
        opened = np.searchsorted(start, cuts[:-1], "right")
        closed = np.searchsorted(stop, cuts[1:], "right")
        volumes: Floats | None = np.zeros(1)
        fewest = 0
        for log_cell, least, most in zip(log_cells, closed, opened, strict=True):
            if volumes is not None:
                volumes = self._cross(volumes, np.arange(least, most + 1) - fewest, log_cell)
                fewest = least
        return None if volumes is None else float(volumes[0])

    def _cross(self, volumes: Floats, targets: Ints, log_cell: float) -> Floats | None:
        """Sum the ways into each target state, from the nearest states back.

        The terms are log-concave. So once one is e⁻³⁶ of the largest, the rest cannot matter.
        """
        nearest = np.minimum(targets, len(volumes) - 1)
        self.terms = max(self.terms * 15 // 16, _TERMS)
        while True:
            back = np.arange(min(self.terms, len(volumes)))[:, None]
            self.budget -= len(back) * len(targets) + _CELL_WORK
            if self.budget < 0:
                return None
            sources = np.maximum(nearest - back, 0)
            placed = targets - sources
            terms = volumes[sources] + placed * log_cell - self.log_factorials[placed]
            terms[back > nearest] = -np.inf
            top = terms.max(0)
            if ((terms[-1] < top - 36) | (sources[-1] == 0)).all():
                return top + np.log(np.exp(terms - top).sum(0))
            self.terms *= 2
