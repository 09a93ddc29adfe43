"""The methods that always take the best key among the jobs whose predecessors are done.

The priority method has the tie-breaker's keys. The stochastic and the fuzzy method each have a
weighted mean of the three estimates.
"""

from heapq import heappop, heappush
from typing import Any

from dominance.base.arrays import Ints, inverse, sort_by
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.merging import merging_of
from dominance.graph.sorting import exact_levels
from dominance.methods.contract import Options, Plan
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance
from dominance.model.laws import LAWS, law_for

#: Yager's index of a triangular fuzzy number is (lower + 2·likely + upper)/4.
YAGER_PULL = 2


def plan(jobs: Instance, options: Options) -> Plan:
    """Order the jobs by the tie-breaker, as far as the digraph allows."""
    return Plan(by_priority(jobs, keys_of(jobs, options.tie_breaker)))


def stochastic(jobs: Instance, options: Options) -> Plan:
    """Sort by expected duration over weight (WSEPT), which minimises the expected cost."""
    return Plan(_by_mean(jobs, LAWS[law_for(jobs, options.law)].pull), proven_optimal=True)


def fuzzy(jobs: Instance, options: Options) -> Plan:
    """Read the estimates as triangular fuzzy numbers, and minimise Yager's index of the cost."""
    return Plan(_by_mean(jobs, YAGER_PULL), proven_optimal=True)


def _by_mean(jobs: Instance, pull: int) -> Ints:
    """Sort by (lower + pull·likely + upper)/weight. Without likely values that is the mid-point."""

    def mean(lower: Any, upper: Any, likely: Any, weight: Any) -> tuple[Any, Any]:
        return lower + upper + pull * likely, weight

    columns = jobs.columns
    if "likely" not in columns:
        return by_priority(jobs, keys_of(jobs, "midpoint"))
    estimates = [columns["lower"], columns["upper"], columns["likely"]]
    return by_priority(jobs, exact_levels(mean, estimates, columns["weight"]))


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
