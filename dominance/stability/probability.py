"""The probability that an order is optimal, under independent uniform durations.

It is the volume of the scenarios in which x rises along the order, over that of all scenarios.
Sections are independent. Within one, cut the axis into cells at the ends of the reduced
segments, and sweep with the number of jobs placed as the state: m more jobs fall in a cell of
length c, in order, with the volume cᵐ/m!. The volumes are kept as logarithms.
See docs/algorithms/probability.md.
"""

import math
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints
from dominance.graph.ranks import Axis
from dominance.stability.region import section_bounds

#: What the calls for one cell cost, in terms summed.
_CELL_WORK = 5000
#: The fewest terms that a sum in logarithms starts with.
_TERMS = 16
#: A term whose logarithm is this far below the largest is lost in rounding: e⁻³⁶ is about 2⁻⁵².
_NEGLIGIBLE = 36
#: Factors between e⁻³⁴⁰ and e³⁴⁰ have products that floats hold in full, with room to add them.
_LOG_RANGE = 340
_LARGEST = math.exp(_LOG_RANGE)
#: A factor raised to that range moves a product by at most 2. A sum this large cannot show that.
_SAFE_SUM = 1e20
#: A convolution takes quadratic time, and beyond this many states its factors leave the range.
_MOST_CONVOLVED = 600
#: The cells that share one tilt. The states move little in so few.
_BATCH = 32


def log_probability(axis: Axis, rows: Ints, budget: float) -> float | None:
    """Return the natural logarithm: -inf at probability 0, and None past `budget` terms."""
    start, stop = axis.reduced_segments(rows)
    has_range = ~axis.fixed[rows]
    # A job with a range needs room of some length. For a fixed job a point will do.
    has_room = np.where(has_range, start < stop, start <= stop)
    if not has_room.all():
        return -math.inf
    log_lengths = np.log(axis.lengths[rows], where=has_range, out=np.zeros(len(rows)))

    # A job alone in its section need only fall in its reduced segment. Each fixed job is alone.
    bounds = section_bounds(start, stop)
    sizes = np.diff(bounds)
    alone = np.repeat(sizes == 1, sizes)
    lone_range = alone & has_range
    log_rooms = np.log(axis.distance(start[lone_range], stop[lone_range]))
    total = (log_rooms - log_lengths[lone_range]).sum()

    if _expected_work(start, stop, ~alone) > budget:
        return None
    sweep = _Sweep(int(sizes.max()), budget)
    for first, end in zip(bounds[:-1][sizes > 1], bounds[1:][sizes > 1], strict=True):
        log_volume = sweep.log_volume(axis, start[first:end], stop[first:end])
        if log_volume is None:
            return None
        total += log_volume - log_lengths[first:end].sum()
    return min(float(total), 0.0)  # Rounding may lift a near certainty above 1.


def _states_after_cells(start: Ints, stop: Ints, cuts: Ints) -> tuple[Ints, Ints]:
    """Return the fewest and the most jobs that can lie below the end of each cell."""
    fewest = np.searchsorted(stop, cuts[1:], "right")
    most = np.searchsorted(start, cuts[:-1], "right")
    return fewest, most


def _expected_work(start: Ints, stop: Ints, swept: Bools) -> int:
    """Estimate the work of sweeping some positions, so that a hopeless sweep is not begun."""
    cuts = np.unique(np.r_[start[swept], stop[swept]])
    fewest, most = _states_after_cells(start, stop, cuts)
    states = np.maximum(most - fewest, 0)
    return int((_CELL_WORK + _TERMS * states).sum())


class _Cells(NamedTuple):
    """Cells in a row. After each, the states from `first` to `last` are possible."""

    log_length: Floats
    first: Ints
    last: Ints


class _Sweep:
    """What the sections share: a table of factorials, the budget, and the terms last needed."""

    def __init__(self, most_jobs: int, budget: float) -> None:
        self.log_factorials = np.array([math.lgamma(m + 1) for m in range(most_jobs + 1)])
        self.budget = budget
        self.terms = _TERMS

    def log_volume(self, axis: Axis, start: Ints, stop: Ints) -> float | None:
        """Sweep one section, or return None past the budget.

        ``volumes[k]`` is the logarithm of the volume with k jobs more than the fewest placed.
        """
        cuts = np.unique(np.r_[start, stop])
        log_cells = np.log(axis.distance(cuts[:-1], cuts[1:]))
        fewest, most = _states_after_cells(start, stop, cuts)
        # Each cell's states, counted from the fewest jobs that can be placed before it.
        fewest_before = np.append(0, fewest[:-1])
        first, last = fewest - fewest_before, most - fewest_before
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
        if len(volumes) > 1:
            slope = (volumes[-1] - volumes[0]) / (len(volumes) - 1)
        else:  # One state is level at any slope, so level the powers of the longest cell.
            slope = cells.log_length.max()
        tilted, log_scale = _in_range(volumes - slope * counts[: len(volumes)])
        # The ways for m jobs to fall in a cell, by cell and m: cᵐ/m!, tilted.
        log_ways = np.outer(cells.log_length - slope, counts) - self.log_factorials[:states]
        ways_by_cell, log_cell_scales = _in_range(log_ways)

        # Few jobs fit in one cell. The ways for more are at the floor, and may as well be left out.
        above_floor = ways_by_cell > 2 / _LARGEST  # Twice the floor, to be clear of its rounding.
        most_in_cell = np.flatnonzero(above_floor.any(axis=0))[-1]

        work, divisors = 0, []
        firsts, lasts = cells.first.tolist(), cells.last.tolist()
        for ways, first, last in zip(ways_by_cell, firsts, lasts, strict=True):
            reach = max(most_in_cell + 1, last + 2 - len(tilted))  # Far enough to reach `last`.
            sums = np.convolve(tilted, ways[:reach])[first : last + 1]
            if sums.min() < _SAFE_SUM:
                return None
            work += _CELL_WORK + min(_TERMS, len(tilted)) * len(sums)
            divisors.append(sums.max() / _LARGEST)
            tilted = sums / divisors[-1]
        self.budget -= work

        # Undo the tilt, and every scaling on the way.
        placed = cells.first.sum() + counts[: len(tilted)]
        log_scale = log_scale + (log_cell_scales + np.log(divisors)).sum()
        return np.log(tilted) + slope * placed + log_scale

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

        The terms are log-concave. So once one is negligible, the rest fall at least geometrically.
        """
        nearest = np.minimum(targets, len(volumes) - 1)
        # Neighbouring cells need about as many terms. Shrinking slowly makes a second try rare.
        self.terms = max(self.terms * 15 // 16, _TERMS)
        while True:
            back = np.arange(min(self.terms, len(volumes)))[:, None]
            self.budget -= len(back) * len(targets) + _CELL_WORK
            if self.budget < 0:
                return None
            sources = np.maximum(nearest - back, 0)
            placed = targets - sources
            terms = volumes[sources] + placed * log_cell - self.log_factorials[placed]
            terms[back > nearest] = -np.inf  # There is no state before the first.
            largest = terms.max(axis=0)
            rest_is_negligible = terms[-1] < largest - _NEGLIGIBLE
            none_is_left = sources[-1] == 0
            if (rest_is_negligible | none_is_left).all():
                return largest + np.log(np.exp(terms - largest).sum(axis=0))
            self.terms *= 2


def _in_range(logs: Floats) -> tuple[Floats, Floats]:
    """Return each line as floats whose largest is e³⁴⁰, and the logarithm of its divisor."""
    scale = logs.max(axis=-1) - _LOG_RANGE
    return np.exp(np.maximum(logs - scale[..., None], -_LOG_RANGE)), scale
