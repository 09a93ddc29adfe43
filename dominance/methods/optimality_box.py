"""The order whose optimality box has the largest relative perimeter (2019, Theorems 3 and 4).

That is the sum of the shares that the jobs keep of their intervals, and so a sum over components.
Each starts from a quick order. While the budget lasts, smallest first, it then gets its best one:
by trying every order, by the rule for a block, or as a longest path.

In the rules, job k of an `order` is ``rows[k]``. Jobs whose places do not matter keep the order of
`rows`, which must be one of S(T). docs/algorithms/optimality-box.md derives them.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse, sort_by, suffix_min
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.merging import merging_of
from dominance.graph.ranks import Axis, axis_of
from dominance.methods import priority
from dominance.methods.box_path import longest_path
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

#: Four jobs decide a block's box, so of the four best for a role, the other three leave one.
_ROLES = 4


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
    ruled = _by_triples(axis, wished, order)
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
            found = _best_of_block(axis, wished[start:stop], own)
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


class _End(NamedTuple):
    """The outermost job at one end of a block, the job beside it, and the share that it keeps."""

    share: float
    outer: int
    inner: int


def _best_of_block(axis: Axis, rows: Ints, order: IntervalOrder) -> Ints:
    """Return the best order of four or more jobs that share a point (2019, Theorem 4).

    Only the first job keeps a segment, up to the second's lower end, and the last job, from
    the upper end of the one before it.
    """
    low, high = axis.low[rows], axis.high[rows]

    def as_first(second: int) -> Floats:
        return kept_shares(axis, rows, low, np.full_like(low, low[second]))

    def as_last(last_but_one: int) -> Floats:
        return kept_shares(axis, rows, np.full_like(high, high[last_but_one]), high)

    heads = _ends(as_first, order.by_opening[::-1], order.predecessor_counts, order.by_closing[0])
    tails = _ends(as_last, order.by_closing, order.successor_counts, order.by_opening[-1])
    apart = (
        (head, tail)
        for head, tail in product(heads, tails)
        if len({head.outer, head.inner, tail.inner, tail.outer}) == _ROLES
    )
    head, tail = max(apart, key=lambda ends: ends[0].share + ends[1].share)
    slots = np.full(len(rows), 2)
    slots[[head.outer, head.inner, tail.inner, tail.outer]] = [0, 1, 3, 4]
    return rows[sort_by(slots)]


def _ends(
    shares_beside: Callable[[int], Floats], best_inner: Ints, waits: Ints, awaited: int
) -> Iterator[_End]:
    """Yield the pairs worth trying at one end of a block.

    `waits` counts the jobs that must be nearer to that end than each job. Where it is 1, that
    one job is `awaited`.
    """
    for count, outers in enumerate([np.flatnonzero(waits == 0), np.array([awaited])]):
        for inner in best_inner[waits[best_inner] == count][:_ROLES].tolist():
            shares = shares_beside(inner)
            for outer in outers[np.argsort(-shares[outers], kind="stable")[:_ROLES]].tolist():
                yield _End(float(shares[outer]), outer, inner)


def _by_triples(axis: Axis, rows: Ints, order: IntervalOrder) -> Ints:
    """Return an order in which some jobs keep much, between two well chosen neighbours.

    It takes O(n log n), and is not the best order in general.
    """
    everyone, component = np.arange(len(order)), order.component
    before, after, first_place = _neighbours(order)
    # A neighbour is needed only within the component.
    has_before = (order.predecessor_counts > 0) & (component[before] == component)
    has_after = after >= 0
    stop = np.where(has_after, np.minimum(axis.low[rows[after]], axis.high[rows]), axis.high[rows])
    shares = kept_shares(axis, rows, axis.low[rows], stop)

    # The ranks that a triple needs to itself.
    start = order.opening[order.by_opening[first_place]] - has_before
    # A job stands in for a neighbour that it lacks.
    before, after = np.where(has_before, before, everyone), np.where(has_after, after, everyone)
    chosen = _best_disjoint(start, np.maximum(order.opening[after], order.closing), shares)

    # Any other job goes after the triples that start before it opens.
    slots = 4 * np.searchsorted(start[chosen], order.opening, "right")
    triple = 4 * np.arange(len(chosen))
    slots[before[chosen]] = triple + 1
    slots[after[chosen]] = triple + 3
    slots[chosen] = triple + 2
    return rows[sort_by(slots)]


def _neighbours(order: IntervalOrder) -> tuple[Ints, Ints, Ints]:
    """Return the jobs to put before and after each job, and the first place after the former.

    The one before is the last to close before the job opens. The one after opens as late as it
    can while no third job lies wholly between the two. It is -1 if the job can end its component.
    """
    count, never = len(order), len(order.events)
    before = order.by_closing[order.predecessor_counts - 1]
    first_place = np.searchsorted(
        order.predecessor_counts[order.by_opening], order.predecessor_counts
    )

    # The first and the second closing among the jobs from each place on.
    closing = order.closing[order.by_opening]
    first = suffix_min(closing)
    second = suffix_min(np.maximum(closing, np.append(first[1:], never)))
    limit = np.where(first[first_place] == order.closing, second[first_place], first[first_place])

    last_allowed = np.searchsorted(order.opening[order.by_opening], limit) - 1
    # Past the job's own closing, a later neighbour gains nothing.
    first_successor = order.first_successor[inverse(order.by_opening)]
    after = order.by_opening[np.minimum(last_allowed, np.minimum(first_successor, count - 1))]
    component_end = 2 * order.component_bounds[order.component + 1]
    return before, np.where(limit < component_end, after, -1), first_place


def _best_disjoint(start: Ints, stop: Ints, gains: Floats) -> Ints:
    """Return, left to right, the closed ranges that share no rank and gain most together."""
    useful = np.flatnonzero(gains > 0)
    useful = useful[sort_by(stop[useful])]
    earlier = np.searchsorted(stop[useful], start[useful]).tolist()
    best = [0.0]  # What the first k ranges can gain.
    for gain, fitting in zip(gains[useful].tolist(), earlier, strict=True):
        best.append(max(best[-1], best[fitting] + gain))

    chosen, k = [], len(useful)
    while k:
        if best[k] == best[k - 1]:
            k -= 1
        else:
            chosen.append(k - 1)
            k = earlier[k - 1]
    return useful[chosen[::-1]]
