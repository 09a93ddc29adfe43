"""The order with the largest quasi-perimeter: the effective permutation of the 2019 paper.

The *minimal* intervals, which contain no other, have only one possible order. They leave gaps
on the axis, and the quasi-perimeter grows by whatever the other jobs cover of these. A job
covers part of a gap by standing at the gap's edge, beside a minimal interval that it contains.
Which job serves which gap is the assignment problem that `gap_assignment` solves.
See docs/algorithms/quasi-perimeter.md.
"""

import numpy as np

from dominance.arrays import Ints, sort_by
from dominance.graph.merging import merging_of
from dominance.graph.ranks import axis_of
from dominance.instance import Instance
from dominance.methods.contract import Budget, Options, Plan
from dominance.methods.gap_assignment import Gaps, assign
from dominance.methods.tie_breakers import keys_of

__all__ = ["plan"]

#: The work of all integer programs together, in variables, of which large programs pay extra.
_WORK, _HURRIED_WORK = 2_500_000, 60_000


def plan(jobs: Instance, options: Options) -> Plan:
    """Maximise the quasi-perimeter. The tie-breaker orders the jobs that serve no gap."""
    axis, merging = axis_of(jobs), merging_of(jobs)
    low, high = axis.low[merging.rows], axis.high[merging.rows]
    start, stop = (slots[merging.rows] for slots in axis.slots)
    minimal = _minimal_intervals(start, stop)

    # Gap g lies before minimal interval g. A job contains the intervals from `first` to `last` - 1.
    first = np.searchsorted(start[minimal], start)
    last = np.searchsorted(stop[minimal], stop, "right")
    left, right = np.append(low.min(), high[minimal]), np.append(low[minimal], high.max())
    lengths = axis.distance(left, right)
    first_gain = axis.distance(np.maximum(low, left[first]), right[first])
    last_gain = axis.distance(left[last], np.minimum(high, right[last]))

    middle = axis.value[low] + axis.value[high]
    nearest = np.searchsorted((middle[minimal][1:] + middle[minimal][:-1]) / 2, middle)
    slot = 3 * np.clip(nearest, first, last - 1) + 1

    useful = np.flatnonzero((first_gain > 0) | (last_gain > 0) | (last - first > 1))
    useful = useful[sort_by(merging.order.component[useful])]
    cuts = np.flatnonzero(np.diff(merging.order.component[useful])) + 1
    work = options.effort * (_HURRIED_WORK if options.hurried else _WORK)
    budget, proven = Budget(work, options.time_limit), True
    for part in np.split(useful, cuts) if len(useful) else []:
        offset, end = first[part].min(), last[part].max() + 1
        spans = first[part] - offset, last[part] - offset
        served, optimal = assign(
            Gaps(lengths[offset:end], *spans, first_gain[part], last_gain[part]), budget
        )
        for job, gap, from_right in served:
            slot[part[job]] = 3 * (offset + gap) - (not from_right)
        proven &= optimal

    by_key = sort_by(keys_of(jobs, options.tie_breaker)[merging.rows])
    return Plan(merging.expand(by_key[sort_by(slot[by_key])]), proven)


def _minimal_intervals(start: Ints, stop: Ints) -> Ints:
    """Return the intervals that contain no other, one of each set of twins, left to right."""
    by_end = np.lexsort((-start, stop))
    latest = np.maximum.accumulate(start[by_end])
    return by_end[np.diff(latest, prepend=-1) > 0]
