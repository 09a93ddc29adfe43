"""The probability that an order is optimal, under independent uniform durations.

It is the volume of the scenarios in which x rises along the order, over that of all scenarios.
Sections are independent. Within one, cut the axis into cells at the ends of the reduced
segments, and sweep with the number of jobs placed as the state: m more jobs fall in a cell of
length c, in order, with the volume cᵐ/m!. The volumes are kept as logarithms.
"""

import math
from typing import NamedTuple

import numpy as np

from dominance.arrays import Floats, Ints
from dominance.graph.ranks import Axis
from dominance.stability.region import section_bounds

__all__ = ["log_probability"]

#: What the calls for one cell cost, in terms summed.
_CELL_WORK = 5000
#: The fewest terms that a sum in logarithms starts with.
_TERMS = 16
#: Factors between e⁻³⁴⁰ and e³⁴⁰ have products that floats hold in full, with room to add them.
_LOG_RANGE = 340
_LARGEST = math.exp(_LOG_RANGE)
#: A factor raised to that range adds at most 1 to a product, which a sum this large cannot show.
_SAFE_SUM = 1e20
#: A convolution takes quadratic time, and beyond this many states its factors leave the range.
_MOST_CONVOLVED = 600
#: The cells that share one tilt. The states move little in so few.
_BATCH = 32


def log_probability(axis: Axis, rows: Ints, budget: float) -> float | None:
    """Return the natural logarithm: -inf at probability 0, and None past `budget` terms."""
    start, stop = axis.reduced_segments(rows)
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


class _Cells(NamedTuple):
    """Cells in a row. After each, the states from `first` to `last` are possible."""

    log_length: Floats
    first: Ints
    last: Ints


class _Sweep:
    """What the sections share: a table of factorials, and the budget."""

    def __init__(self, most_jobs: int, budget: float) -> None:
        self.log_factorials = np.array([math.lgamma(m + 1) for m in range(most_jobs + 1)])
        self.budget = budget
        self.terms = _TERMS

    def log_volume(self, axis: Axis, start: Ints, stop: Ints) -> float | None:
        """Sweep one section. ``volumes[k]`` is for k jobs more than the fewest placed so far."""
        cuts = np.unique(np.r_[start, stop])
        log_cells = np.log(axis.distance(cuts[:-1], cuts[1:]))
        opened = np.searchsorted(start, cuts[:-1], "right")
        closed = np.searchsorted(stop, cuts[1:], "right")
        # Each cell's states, counted from the fewest jobs that can be placed before it.
        fewest = np.append(0, closed[:-1])
        first, last = closed - fewest, opened - fewest
        volumes: Floats = np.zeros(1)
        for at in range(0, len(log_cells), _BATCH):
            part = slice(at, at + _BATCH)
            batch = _Cells(log_cells[part], first[part], last[part])
            crossed = self._convolved(volumes, batch)
            if crossed is None:
                crossed = self._summed_in_logs(volumes, batch)
            if crossed is None or self.budget < 0:
                return None
            volumes = crossed
        return float(volumes[0])

    def _convolved(self, volumes: Floats, cells: _Cells) -> Floats | None:
        """Cross some cells in plain floats, or return None if that would lose digits.

        Tilting both factors by e^(−slope·k) tilts their convolution alike. The slope that levels
        the two ends of the volumes nearly always brings them within the range of floats.
        """
        states = int(cells.last.max()) + 1
        if states > _MOST_CONVOLVED:
            return None
        counts = np.arange(states)
        slope = cells.log_length.max()
        if len(volumes) > 1:
            slope = (volumes[-1] - volumes[0]) / (len(volumes) - 1)
        tilted, log_scale = _in_range(volumes - slope * counts[: len(volumes)])
        ways_in, log_scales = _in_range(
            np.outer(cells.log_length - slope, counts) - self.log_factorials[:states]
        )

        # Few jobs fit in one cell. The ways for more are at the floor, and may as well be left out.
        most_in_cell = np.flatnonzero((ways_in > 2 / _LARGEST).any(axis=0))[-1]

        work, divisors = 0, []
        for ways, first, last in zip(
            ways_in, cells.first.tolist(), cells.last.tolist(), strict=True
        ):
            reach = max(most_in_cell + 1, last + 2 - len(tilted))  # Far enough to reach `last`.
            sums = np.convolve(tilted, ways[:reach])[first : last + 1]
            if sums.min() < _SAFE_SUM:
                return None
            work += _CELL_WORK + min(_TERMS, len(tilted)) * len(sums)
            divisors.append(sums.max() / _LARGEST)
            tilted = sums / divisors[-1]
        self.budget -= work
        placed = cells.first.sum() + counts[: len(tilted)]
        return np.log(tilted) + slope * placed + (log_scale + (log_scales + np.log(divisors)).sum())

    def _summed_in_logs(self, volumes: Floats, cells: _Cells) -> Floats | None:
        """Cross some cells in logarithms, or return None past the budget."""
        for log_length, first, last in zip(*cells, strict=True):
            crossed = self._cross(volumes, np.arange(first, last + 1), log_length)
            if crossed is None:
                return None
            volumes = crossed
        return volumes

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


def _in_range(logs: Floats) -> tuple[Floats, Floats]:
    """Return each line as floats whose largest is e³⁴⁰, and the logarithm of its divisor."""
    scale = logs.max(axis=-1) - _LOG_RANGE
    return np.exp(np.maximum(logs - scale[..., None], -_LOG_RANGE)), scale
