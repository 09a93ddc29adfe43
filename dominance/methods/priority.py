"""The priority method: always the best key among the jobs whose predecessors are done."""

from heapq import heappop, heappush

from dominance.base.arrays import Ints, inverse, sort_by
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.merging import merging_of
from dominance.methods.contract import Options, Plan
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance


def plan(jobs: Instance, options: Options) -> Plan:
    """Order the jobs by the tie-breaker, as far as the digraph allows."""
    return Plan(by_priority(jobs, keys_of(jobs, options.tie_breaker)))


def by_priority(jobs: Instance, keys: Ints) -> Ints:
    """Return the order of S(T) that follows the keys, and the rows where keys are equal."""
    merging = merging_of(jobs)
    order = merging.order
    sequence = sort_by(keys[merging.rows])
    if not order.allows(sequence):
        sequence = _nearest_allowed(order, sequence)
    return merging.expand(sequence)


def _nearest_allowed(order: IntervalOrder, wish: Ints) -> Ints:
    """Follow a sequence that breaks some arcs, holding each job back until it is ready.

    A job's predecessors are the first so many jobs to close. So one count tells which jobs are
    ready, and they become ready in the order in which they open. No arc is needed.
    """
    # Within the loop a job goes by its turn in the wish, so the heap gives the most wanted one.
    turn = inverse(wish)
    by_opening = turn[order.by_opening].tolist()
    by_closing = turn[order.by_closing].tolist()
    predecessor_counts = order.predecessor_counts[order.by_opening].tolist()

    count = len(order)
    done = [False] * count
    ready: list[int] = []
    turns = []
    released = 0  # So many of `by_opening` have entered the heap.
    cleared = 0  # So many of `by_closing`, from the first on, are all done.
    for _ in range(count):
        while done[by_closing[cleared]]:
            cleared += 1
        while released < count and predecessor_counts[released] <= cleared:
            heappush(ready, by_opening[released])
            released += 1
        chosen = heappop(ready)
        done[chosen] = True
        turns.append(chosen)
    return wish[turns]
