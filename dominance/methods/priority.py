"""The priority method: always the best key among the jobs whose predecessors are done."""

from heapq import heappop, heappush

import numpy as np

from dominance.arrays import Ints, inverse, sort_by
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.merging import merging_of
from dominance.instance import Instance
from dominance.methods.contract import Options, Plan
from dominance.methods.tie_breakers import keys_of

__all__ = ["by_priority", "plan"]


def plan(jobs: Instance, options: Options) -> Plan:
    """Order the jobs by the tie-breaker, as far as the digraph allows."""
    return Plan(by_priority(jobs, keys_of(jobs, options.tie_breaker)))


def by_priority(jobs: Instance, keys: Ints) -> Ints:
    """Return the order of S(T) that follows the keys, and the rows where keys are equal."""
    merging = merging_of(jobs)
    order = merging.order
    wish = sort_by(keys[merging.rows])
    if (np.maximum.accumulate(order.opening[wish]) > order.closing[wish]).any():
        wish = _nearest_allowed(order, wish)
    return merging.expand(wish)


def _nearest_allowed(order: IntervalOrder, wish: Ints) -> Ints:
    """Follow a sequence that breaks some arcs, holding each job back until it is ready."""
    turn = inverse(wish)
    waiting = turn[order.by_opening].tolist()
    needs = order.predecessor_counts[order.by_opening].tolist()
    closing = turn[order.by_closing].tolist()

    done = [False] * len(order)
    ready: list[int] = []
    sequence = []
    released = closed = 0  # The first `closed` jobs to close are all done.
    for _ in range(len(order)):
        while done[closing[closed]]:
            closed += 1
        while released < len(waiting) and needs[released] <= closed:
            heappush(ready, waiting[released])
            released += 1
        sequence.append(heappop(ready))
        done[sequence[-1]] = True
    return wish[sequence]
