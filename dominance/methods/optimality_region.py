"""The order with the largest quasi-perimeter: the effective permutation of the 2019 paper.

The *minimal* intervals, which contain no other, have only one possible order. They leave gaps
on the axis, and the quasi-perimeter grows by whatever the other jobs cover of these. A job
covers part of a gap by standing at the gap's edge, beside a minimal interval that it contains.
Which job serves which gap is the assignment problem that `gap_assignment` solves.
See docs/algorithms/quasi-perimeter.md.
"""

from collections.abc import Iterator

import numpy as np

from dominance.base.arrays import Floats, Ints, sort_by
from dominance.graph.merging import merging_of
from dominance.graph.ranks import Axis, axis_of
from dominance.methods.contract import Budget, Options, Plan
from dominance.methods.gap_assignment import Gaps, assign
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance

#: The work of all integer programs together, in variables, of which large programs pay extra.
_WORK, _HURRIED_WORK = 2_500_000, 60_000
#: The order has three slots for each gap: its server from the left, its server from the right,
#: and the minimal interval after it, together with the jobs there that serve no gap.
_FROM_LEFT, _FROM_RIGHT, _AFTER_GAP = range(3)
_SLOTS_PER_GAP = 3


def plan(jobs: Instance, options: Options) -> Plan:
    """Maximise the quasi-perimeter. The tie-breaker orders the jobs that serve no gap."""
    axis, merging = axis_of(jobs), merging_of(jobs)
    gaps, nearest = _gaps_and_nearest_intervals(axis, merging.rows)
    slots = _SLOTS_PER_GAP * nearest + _AFTER_GAP

    work = options.effort * (_HURRIED_WORK if options.hurried else _WORK)
    budget = Budget(work, options.time_limit)
    proven = True
    for servers in _servers_by_component(gaps, merging.order.component):
        own_gaps, first_gap = gaps.reached_by(servers)
        services, optimal = assign(own_gaps, budget)
        proven &= optimal
        for job, gap, from_right in services:
            side = _FROM_RIGHT if from_right else _FROM_LEFT
            slots[servers[job]] = _SLOTS_PER_GAP * (first_gap + gap) + side

    by_key = sort_by(keys_of(jobs, options.tie_breaker)[merging.rows])
    by_slot_then_key = by_key[sort_by(slots[by_key])]
    return Plan(merging.expand(by_slot_then_key), proven)


def _gaps_and_nearest_intervals(axis: Axis, rows: Ints) -> tuple[Gaps, Ints]:
    """Return the gaps, and the minimal interval beside which each job stands if it serves none.

    Gap g lies before minimal interval g, and one more gap follows the last.
    """
    low, high = axis.low[rows], axis.high[rows]
    # Unlike levels, slots tell that a range does not contain a fixed job at one of its ends.
    start, stop = (slots[rows] for slots in axis.slots)
    minimal = _minimal_intervals(start, stop)
    gap_start = np.append(low.min(), high[minimal])
    gap_stop = np.append(low[minimal], high.max())

    # A job contains the minimal intervals from `first` to `last` - 1.
    first = np.searchsorted(start[minimal], start)
    last = np.searchsorted(stop[minimal], stop, "right")
    gaps = Gaps(
        lengths=axis.distance(gap_start, gap_stop),
        first=first,
        last=last,
        first_gain=axis.distance(np.maximum(low, gap_start[first]), gap_stop[first]),
        last_gain=axis.distance(gap_start[last], np.minimum(high, gap_stop[last])),
    )

    # Any interval that the job contains would do. The nearest keeps close to the mid-point order.
    middles = (axis.value[low] + axis.value[high]) / 2
    nearest = _nearest(middles[minimal], middles)
    return gaps, np.clip(nearest, first, last - 1)


def _minimal_intervals(start: Ints, stop: Ints) -> Ints:
    """Return the intervals that contain no other, one of each set of equals, left to right."""
    # In this order an interval follows all that it contains. So it contains none exactly when
    # it starts later than all before it.
    by_stop = np.lexsort((-start, stop))
    latest_start = np.maximum.accumulate(start[by_stop])
    return by_stop[np.diff(latest_start, prepend=-1) > 0]


def _nearest(ascending: Floats, points: Floats) -> Ints:
    """Return, for each point, the index of the nearest of some ascending values."""
    halfway = (ascending[:-1] + ascending[1:]) / 2
    return np.searchsorted(halfway, points)


def _servers_by_component(gaps: Gaps, component: Ints) -> Iterator[Ints]:
    """Yield the jobs of each component that may have something to offer to a gap.

    Two components can meet in one gap, but from opposite sides, so they never compete.
    """
    spans_a_gap = gaps.last - gaps.first > 1
    servers = np.flatnonzero((gaps.first_gain > 0) | (gaps.last_gain > 0) | spans_a_gap)
    if len(servers):
        servers = servers[sort_by(component[servers])]
        yield from np.split(servers, np.flatnonzero(np.diff(component[servers])) + 1)
