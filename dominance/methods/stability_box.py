"""The order with the largest stability box: MAX-STABOX of the 2011 paper, in O(n log n).

A job's segment of the box can only be a stretch of the axis that its interval alone covers.
No other interval reaches into such a stretch, so each other job lies wholly before or after
it. Hence every job can have its longest stretch at once, whatever the rest do.
See docs/algorithms/stability-box.md.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints, sort_by
from dominance.graph.ranks import axis_of, interval_order
from dominance.methods.contract import Options, Plan
from dominance.methods.priority import by_priority
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance


def plan(jobs: Instance, options: Options) -> Plan:
    """Maximise the box's dimension, and then its relative volume.

    The tie-breaker orders the jobs that keep no segment: ``lower``, ``upper`` and ``midpoint``
    give the algorithms SL, SU and SM.
    """
    owners, end_ranks = _longest_stretches(jobs)

    # The owner of the k-th stretch takes the slot 2k + 1. Any other job takes the even slot
    # between the two stretches where it opens.
    ends_a_stretch = np.zeros(2 * len(jobs), bool)
    ends_a_stretch[end_ranks] = True
    stretches_passed = np.cumsum(ends_a_stretch)
    slots = 2 * stretches_passed[interval_order(jobs).opening]
    slots[owners] = 2 * np.arange(len(owners)) + 1

    keys_with_fixed_last = 2 * keys_of(jobs, options.tie_breaker) + axis_of(jobs).fixed
    by_key = by_priority(jobs, keys_with_fixed_last)
    # The sort is stable, so the jobs of one slot keep their arcs.
    return Plan(by_key[sort_by(slots[by_key])], proven_optimal=True)


def _longest_stretches(jobs: Instance) -> tuple[Ints, Ints]:
    """Return the jobs that have a stretch alone, and the rank at which their longest ends."""
    owners, end_ranks, lengths = _stretches(jobs)
    longest = np.zeros(len(jobs))
    np.maximum.at(longest, owners, lengths)
    is_longest = (lengths > 0) & (lengths == longest[owners])
    owners, end_ranks = owners[is_longest], end_ranks[is_longest]

    # A job's stretches are consecutive, since it is open between them. Of equals, take the first.
    is_first = np.diff(owners, prepend=-1) != 0
    return owners[is_first], end_ranks[is_first]


def _stretches(jobs: Instance) -> tuple[Ints, Ints, Floats]:
    """Return the owner, the last rank and the length of each stretch with just one open job."""
    axis, order = axis_of(jobs), interval_order(jobs)
    start_ranks = np.flatnonzero(order.depth == 1)
    end_ranks = start_ranks + 1

    # Add a job's row when it opens, and take it away when it closes.
    # Where exactly one job is open, the sum is that job's row.
    rows = order.job_at
    sum_of_open_rows = np.cumsum(np.where(order.closes, -rows, rows))
    owners = sum_of_open_rows[start_ranks]

    def level_at(ranks: Ints) -> Ints:
        return np.where(order.closes[ranks], axis.high[rows[ranks]], axis.low[rows[ranks]])

    return owners, end_ranks, axis.distance(level_at(start_ranks), level_at(end_ranks))
