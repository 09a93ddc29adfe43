"""The order whose optimality box has the largest relative perimeter (2019, Theorems 3 and 4).

That is the sum of the shares that the jobs keep of their intervals, and so a sum over components.
Each starts from a quick order. While the budget lasts, smallest first, it then gets its best one:
by trying every order, by the rule for a block, or as a longest path.
"""

from functools import cache
from itertools import permutations

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.merging import merging_of
from dominance.graph.ranks import Axis, axis_of
from dominance.methods import priority
from dominance.methods.box_path import longest_path
from dominance.methods.box_rules import best_of_block, by_triples
from dominance.methods.contract import Budget, Options, Plan
from dominance.model.instance import Instance
from dominance.stability.boxes import kept_shares, optimality_levels

#: In the units of `box_path`: some twenty seconds, and too little for one call of the solver.
_WORK, _HURRIED_WORK = 1e9, 400_000
#: What it costs to try one job at one position, and to apply the rule for a block.
_POSITION_WORK, _BLOCK_WORK = 5, 50_000
#: Up to this size, trying every order is quicker than calling the solver.
_LISTED_SIZE = 6
#: The positions that are tried in one go, which bounds the memory and the time between checks.
_BATCH = 50_000
#: An order must gain more than rounding could, to replace the tie-breaker's.
_BETTER = 1 + 1e-12


def plan(jobs: Instance, options: Options) -> Plan:
    """Maximise the relative perimeter. The tie-breaker orders the jobs that do not bear on it."""
    work = options.effort * (_HURRIED_WORK if options.hurried else _WORK)
    budget = Budget(work, options.time_limit)
    axis, merging = axis_of(jobs), merging_of(jobs)
    # From here on, one row stands for its whole class.
    wished = priority.plan(jobs, options).rows
    wished = wished[np.isin(wished, merging.rows, kind="table")]
    merged_job = np.zeros(len(jobs), np.int64)
    merged_job[merging.rows] = np.arange(len(merging.rows))
    order = _renumbered(merging.order, merged_job[wished])

    rows = _quick_order(axis, wished, order)
    proven = _improve(axis, rows, wished, order, budget)
    return Plan(merging.expand(merged_job[rows]), proven)


def _renumbered(order: IntervalOrder, sequence: Ints) -> IntervalOrder:
    """Number the jobs by their positions in a sequence."""
    return IntervalOrder(2 * inverse(sequence)[order.job_at] + order.closes)


def _shares(axis: Axis, rows: Ints) -> Floats:
    return kept_shares(axis, rows, *optimality_levels(axis, rows))


def _quick_order(axis: Axis, wished: Ints, order: IntervalOrder) -> Ints:
    """Take, for each component, the better of the tie-breaker's order and the quick rule's."""
    ruled = by_triples(axis, wished, order)
    # Both go component after component, so a position lies in the same one in either.
    wished_perimeters = np.bincount(order.component, _shares(axis, wished))
    ruled_perimeters = np.bincount(order.component, _shares(axis, ruled))
    rule_wins = ruled_perimeters > wished_perimeters * _BETTER
    return np.where(rule_wins[order.component], ruled, wished)


def _improve(axis: Axis, rows: Ints, wished: Ints, order: IntervalOrder, budget: Budget) -> bool:
    """Put the best order of each component into `rows`. Tell whether all are proven best."""
    starts, sizes = order.component_bounds[:-1], np.diff(order.component_bounds)
    for size in range(2, _LISTED_SIZE + 1):
        if not _list_orders(axis, rows, wished, order, size, budget):
            return False

    # A component is one block if its last opening is not above its first closing.
    last_low = np.maximum.reduceat(axis.low[wished], starts)
    is_block = last_low <= np.minimum.reduceat(axis.high[wished], starts)
    large = np.flatnonzero(sizes > _LISTED_SIZE)
    proven = True
    cheapest_first = large[np.lexsort((sizes[large], ~is_block[large]))]
    for component in cheapest_first.tolist():
        start, stop = order.component_bounds[component : component + 2]
        own = IntervalOrder(order.events[2 * start : 2 * stop] - 2 * start)
        found: Ints | None = None
        if not is_block[component]:
            found, optimal = longest_path(axis, wished[start:stop], own, budget)
            proven &= optimal
        elif budget.spend(_BLOCK_WORK):
            found = best_of_block(axis, wished[start:stop], own)
        if found is None:
            proven = False
            if not budget.left():
                break
        elif _shares(axis, found).sum() > _shares(axis, rows[start:stop]).sum() * _BETTER:
            rows[start:stop] = found
    return proven


def _list_orders(
    axis: Axis, rows: Ints, wished: Ints, order: IntervalOrder, size: int, budget: Budget
) -> bool:
    """Try every order of the components of one size. Tell whether the budget sufficed."""
    starts = order.component_bounds[:-1][np.diff(order.component_bounds) == size]
    every_order = _every_order(size)
    step = max(_BATCH // every_order.size, 1)
    for first in range(0, len(starts), step):
        batch = starts[first : first + step]
        if not budget.spend(_POSITION_WORK * every_order.size * len(batch)):
            return False
        tried = every_order[:, :, None] + batch  # By position, order and component.
        keeps_arcs = (np.maximum.accumulate(order.opening[tried]) < order.closing[tried]).all(0)
        perimeters = np.where(keeps_arcs, _shares(axis, wished[tried]).sum(0), -1)
        # The first of the best, which is the tie-breaker's own order if that is among them.
        best = np.argmax(perimeters * _BETTER >= perimeters.max(0), axis=0)
        rows[tried[:, 0]] = wished[every_order[:, best] + batch]
    return True


@cache
def _every_order(size: int) -> Ints:
    """Return the permutations as columns, the identity first."""
    return np.array(list(permutations(range(size)))).T
