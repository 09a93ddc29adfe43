"""The order with the largest stability box: MAX-STABOX of the 2011 paper, in O(n log n).

A job's segment of the box can only be a stretch of the axis that its interval alone covers.
No other interval reaches into such a stretch, so each other job lies wholly before or after
it. Hence every job can have its longest stretch at once, whatever the rest do.
"""

import numpy as np

from dominance.arrays import Ints, sort_by
from dominance.graph.ranks import axis_of, interval_order
from dominance.instance import Instance
from dominance.methods.contract import Options, Plan
from dominance.methods.priority import by_priority
from dominance.methods.tie_breakers import keys_of

__all__ = ["plan"]


def plan(jobs: Instance, options: Options) -> Plan:
    """Maximise the box's dimension, and then its relative volume.

    The tie-breaker orders the jobs that keep no segment: ``lower``, ``upper`` and ``midpoint``
    give the algorithms SL, SU and SM.
    """
    owners, ranks = _longest_stretches(jobs)
    passed = np.zeros(2 * len(jobs), np.int64)
    passed[ranks] = 2
    slot = np.cumsum(passed)[interval_order(jobs).opening]
    slot[owners] = 2 * np.arange(len(owners)) + 1

    keys = 2 * keys_of(jobs, options.tie_breaker) + axis_of(jobs).fixed
    rows = by_priority(jobs, keys)
    return Plan(rows[sort_by(slot[rows])], proven_optimal=True)


def _longest_stretches(jobs: Instance) -> tuple[Ints, Ints]:
    """Return the jobs that have a stretch alone, and the rank at which their longest ends."""
    axis, order = axis_of(jobs), interval_order(jobs)
    rows = order.events >> 1
    ranks = np.flatnonzero(order.depth == 1)
    owners = np.cumsum(np.where(order.closes, -rows, rows))[ranks]
    start, stop = (
        axis.levels[rows[at] + len(jobs) * order.closes[at]] for at in (ranks, ranks + 1)
    )
    lengths = axis.distance(start, stop)

    longest = np.zeros(len(jobs))
    np.maximum.at(longest, owners, lengths)
    best = (lengths > 0) & (lengths == longest[owners])
    owners, ranks = owners[best], ranks[best]
    first = np.diff(owners, prepend=-1) != 0
    return owners[first], ranks[first] + 1
