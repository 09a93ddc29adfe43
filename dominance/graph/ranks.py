"""The jobs as intervals on the axis x = p/w, with their endpoints ranked exactly.

An order is optimal for a scenario exactly when x never decreases along it (Smith's rule).
Everything combinatorial in the package reads these ranks, and never the floats.
See docs/algorithms/interval-order.md.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, first_conflict, sort_by, suffix_min
from dominance.base.exact import Column
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.sorting import exact_levels
from dominance.model.instance import Instance, per_instance
from dominance.precedence.digraph import effective_intervals
from dominance.precedence.dispatch import under_constraints

#: A difference below this share of its terms keeps fewer than seven of a float's sixteen digits.
_CANCELLED = 1e-9


@dataclass(frozen=True, eq=False)
class Axis:
    """The 2n endpoints, lower ones first. A *level* numbers the distinct values of x."""

    duration: Column
    weight: Column
    levels: Ints

    @property
    def low(self) -> Ints:
        """The level of each job's lower end."""
        return self.levels[: len(self.levels) // 2]

    @property
    def high(self) -> Ints:
        """The level of each job's upper end."""
        return self.levels[len(self.levels) // 2 :]

    @cached_property
    def fixed(self) -> Bools:
        """Whether each job's duration is known exactly."""
        return self.low == self.high

    @property
    def slots(self) -> tuple[Ints, Ints]:
        """Each job's two levels, refined so that a dominates b when a's end is below b's start.

        This is Theorem 2's rule. At one level, jobs with a range close first. The fixed jobs
        follow, and then jobs with a range open.
        """
        # Level v has the slots 3v, 3v + 1 and 3v + 2. A fixed job has both ends in the middle one.
        start = 3 * self.low + 2 - self.fixed
        stop = 3 * self.high + self.fixed
        return start, stop

    @cached_property
    def interval_order(self) -> IntervalOrder:
        """The dominance relation. Equal fixed jobs go in row order."""
        # Side by side, job j's slots have the indexes 2j and 2j + 1, which are its events. The
        # sort is stable, so of equal fixed jobs each opens and closes before the next opens.
        slot_of_event = np.column_stack(self.slots).ravel()
        return IntervalOrder(sort_by(slot_of_event))

    @cached_property
    def _endpoint(self) -> Ints:
        """One endpoint at each level."""
        endpoint = np.empty(self.levels.max() + 1, np.int64)
        endpoint[self.levels] = np.arange(len(self.levels))
        return endpoint

    @cached_property
    def value(self) -> Floats:
        """The x of each level, rounded."""
        rounded = (self.duration.floats / self.weight.floats)[self._endpoint]
        return np.maximum.accumulate(rounded)  # Rounding may have swapped two close levels.

    @cached_property
    def cells(self) -> Floats:
        """The length from each level to the next."""
        levels = np.arange(len(self.value))
        return self.distance(levels[:-1], levels[1:])

    @cached_property
    def lengths(self) -> Floats:
        """The length of each job's interval."""
        return self.distance(self.low, self.high)

    def times(self, levels: Ints, weights: Floats) -> Floats:
        """Return x·w. Dividing last keeps whole numbers whole."""
        endpoints = self._endpoint[levels]
        return self.duration.floats[endpoints] * weights / self.weight.floats[endpoints]

    def exact(self, level: int) -> Fraction:
        """Return the x of a level exactly."""
        endpoint = int(self._endpoint[level])
        return self.duration.exact(endpoint) / self.weight.exact(endpoint)

    def reduced_segments(self, rows: Ints) -> tuple[Ints, Ints]:
        """Return the levels of an order's reduced segments, by position.

        One runs from the largest lower end so far to the smallest upper end from there on. The
        order can be optimal exactly when none of them is empty.
        """
        return np.maximum.accumulate(self.low[rows]), suffix_min(self.high[rows])

    reduced = reduced_segments  # Kept only because this name was released.

    def conflict(self, rows: Ints) -> Ints | None:
        """Return two rows that an order has the wrong way round in every scenario, if any."""
        # A reduced segment is empty exactly if some lower end lies above a later upper end.
        return first_conflict(rows, self.low, self.high)

    def distance(self, start: Ints, stop: Ints) -> Floats:
        """Return the lengths from levels to levels, and 0 where `stop` is not above `start`.

        Where subtraction would cancel most of a float's digits, it is done in fractions.
        """
        lengths = np.maximum(self.value[stop] - self.value[start], 0)
        cancelled = (stop > start) & (lengths < _CANCELLED * self.value[stop])
        for index in zip(*np.nonzero(cancelled), strict=True):
            lengths[index] = float(self.exact(stop[index]) - self.exact(start[index]))
        return lengths


def _ranked(duration: Column, weight: Column) -> Axis:
    return Axis(duration, weight, exact_levels(lambda p, w: (p, w), [duration], weight))


def _effective_axis(jobs: Instance) -> Axis:
    """The effective ends are ratios already, so each gets the weight 1."""
    intervals = effective_intervals(jobs)
    ends = Column.of(intervals.levels, "levels").take(np.r_[intervals.low, intervals.high])
    return _ranked(ends, Column(np.ones(len(ends))))


@per_instance
@under_constraints(_effective_axis)
def axis_of(jobs: Instance) -> Axis:
    """Return the jobs' endpoints on the p/w axis; with dependencies, the effective ones."""
    duration = Column.joined(jobs.columns["lower"], jobs.columns["upper"])
    weight = Column.joined(jobs.columns["weight"], jobs.columns["weight"])
    return _ranked(duration, weight)


def interval_order(jobs: Instance) -> IntervalOrder:
    """Return the dominance relation of Theorem 2, for jobs without dependencies."""
    return axis_of(jobs).interval_order
