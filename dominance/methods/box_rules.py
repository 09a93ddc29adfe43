"""Large optimality boxes without a solver: exactly for a block, and by a quick rule for the rest.

Job k of an `order` is ``rows[k]``. Jobs whose places do not matter keep the order of `rows`,
which must be one of S(T). docs/algorithms/optimality-box.md derives both rules.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse, sort_by, suffix_min
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.ranks import Axis
from dominance.stability.boxes import kept_shares

#: Four jobs decide a block's box, so of the four best for a role, the other three leave one.
_ROLES = 4


class _End(NamedTuple):
    """The outermost job at one end of a block, the job beside it, and the share that it keeps."""

    share: float
    outer: int
    inner: int


def best_of_block(axis: Axis, rows: Ints, order: IntervalOrder) -> Ints:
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


def by_triples(axis: Axis, rows: Ints, order: IntervalOrder) -> Ints:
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
