"""The order whose optimality box has the largest relative perimeter (2019, Theorems 3 and 4).

That is the sum of the shares that the jobs keep of their intervals, and so a sum over components.
Each starts from a quick order. While the budget lasts, smallest first, it then gets its best one:
by trying every order, by the rule for a block, or as a longest path.

In the rules, job k of an `order` is ``rows[k]``. Jobs whose places do not matter keep the order of
`rows`, which must be one of S(T). docs/algorithms/optimality-box.md derives them.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse, ranges, sort_by, suffix_min
from dominance.base.highs import Limits, Matrix, Program, minimise
from dominance.base.progress import Budget
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.merging import merging_of
from dominance.graph.ranks import Axis, axis_of
from dominance.methods import priority
from dominance.methods.contract import Options, Plan
from dominance.model.instance import Instance
from dominance.stability.boxes import kept_shares, optimality_levels

#: In the units of `_CALL_WORK`: some twenty seconds, and too little for one call of the solver.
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

#: What a move of the longest path takes, if it takes no job.
_NOBODY = -1
#: Nothing can stop a program while it is built and loaded. At this size that takes under a second.
_MAX_SIZE = 100_000
#: Work is the program's size times the simplex iterations; a second does about 5e7 of it.
#: A call costs this much beyond that, and takes about this many iterations for each node.
_CALL_WORK, _ITERATIONS_PER_NODE = 500_000, 2
#: No count limits the root of an integer program. It costs about as much as this many linear
#: ones: first with only the gains that the linear program used, and then with all.
_NARROW_PRICE, _FULL_PRICE = 3, 30
#: HiGHS's tolerances are absolute, near 1e-7. At this scale they are far below 1e-9 of a share.
_SCALE = 1e4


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
    position = inverse(merged_job[wished])  # In `order`, the jobs go by these numbers.
    order = IntervalOrder(2 * position[merging.order.job_at] + merging.order.closes)

    rows = _quick_order(axis, wished, order)
    proven = _improve(axis, rows, wished, order, budget)
    return Plan(merging.expand(merged_job[rows]), proven)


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
    for size in np.unique(sizes[(sizes > 1) & (sizes <= _LISTED_SIZE)]).tolist():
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
    every_order = np.array(list(permutations(range(size)))).T  # As columns, the identity first.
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
    waits = order.predecessor_counts
    before = order.by_closing[waits - 1]
    first_place = np.searchsorted(waits[order.by_opening], waits)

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


class _Moves(NamedTuple):
    """Arcs from node to node, with the job that each takes and the share that it gains."""

    tail: Ints
    head: Ints
    taken: Ints
    gain: Floats


class _PathGraph:
    """The states of the longest path at each rank, and the moves between them."""

    def __init__(self, axis: Axis, rows: Ints, order: IntervalOrder) -> None:
        self.order, count = order, len(order)
        # Each node Own(j) has its job and its rank. Those of one job are consecutive.
        ends = np.where(axis.fixed[rows], order.opening, order.closing + 1)
        owner, rank = ranges(order.opening, ends)
        sizes = [2 * count] * 3 + [count, len(owner), 2]
        nodes = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        self.free, closed, both, taking, own, (self.source, self.sink) = nodes

        job_at = order.job_at
        level = np.where(order.closes, axis.high[rows[job_at]], axis.low[rows[job_at]])
        other = job_at[rank]
        first, last = rank == order.opening[owner], rank == order.closing[owner]
        at_opening = ~order.closes[rank] & ~first
        entry = first | order.closes[rank] & ~last
        overlap = at_opening & (order.closing[other] > order.closing[owner])
        # From Own(j) at r's opening to Own(r) at j's closing.
        successor = other[overlap]
        offset = order.closing[owner[overlap]] - order.opening[successor]
        resumed = own[np.searchsorted(owner, successor) + offset]
        passed = kept_shares(axis, rows[owner[~last]], level[rank[~last]], level[rank[~last] + 1])

        everyone = np.arange(count)
        kinds = [
            # `program` relies on the places of the first three kinds.
            _moves(np.r_[self.source, self.free[:-1]], self.free),
            _moves(self.free[order.closing], closed[order.closing], everyone),
            _moves(taking[order.by_opening], self.free[~order.closes], order.by_opening),
            _moves(taking, closed[order.closing], everyone),
            _moves(both[order.opening], taking),
            _moves(own[at_opening], taking[other[at_opening]]),
            _moves(np.r_[self.source, both[:-1]], both),
            _moves(closed[:-1], closed[1:]),
            _moves(own[~last], own[~last] + 1, gain=passed),
            _moves(own[last], both[rank[last]]),
            _moves(both[rank[first]], own[first], owner[first]),
            _moves(closed[rank[entry]], own[entry], owner[entry]),
            _moves(own[overlap], resumed, successor),
            _moves(np.array([self.free[-1], closed[-1], both[-1]]), np.full(3, self.sink)),
        ]
        self.moves = _Moves(*map(np.concatenate, zip(*kinds, strict=True)))

    def program(self) -> Program:
        """Send one unit from the source to the sink, take no job twice, and find each a place."""
        order, moves, count = self.order, self.moves, len(self.order)
        arcs, takers = np.arange(len(moves.tail)), np.flatnonzero(moves.taken != _NOBODY)
        once = self.sink + 1
        placed = once + count

        # A job has a place if the path is Free as it opens, turns Free while it is open, or takes
        # it from another state. Counting each stay in Free once keeps the linear program tight.
        turns_free = 3 * count  # The first of the moves that do so, by the place of their job.
        passed, place = ranges(np.arange(1, count + 1), order.first_successor)
        from_elsewhere = takers[takers >= turns_free]
        entries = [
            (moves.tail, arcs, 1.0),
            (moves.head, arcs, -1.0),
            (once + moves.taken[takers], takers, 1.0),
            (placed + np.arange(count), order.opening, -1.0),
            (placed + order.by_opening[passed], turns_free + place, -1.0),
            (placed + moves.taken[from_elsewhere], from_elsewhere, -1.0),
        ]
        # No node sends more than it gets. Since the sink gets all that is sent, none sends less.
        ceilings = np.r_[np.zeros(self.source), 1, -1, np.ones(count), -np.ones(count)]
        return Program(-_SCALE * moves.gain, Matrix.of_entries(entries), ceilings)

    def slots(self, flow: Floats) -> Ints:
        """Give the k-th job taken the slot 2k + 1, and the others an even slot between."""
        used = np.flatnonzero(flow > 0.5)
        leaving = dict(zip(self.moves.tail[used].tolist(), used.tolist(), strict=True))
        taken: list[int] = []
        free_ranks, taken_before = [], []
        node = self.source
        while node != self.sink:
            if node < len(self.free):  # A Free node's number is its rank.
                free_ranks.append(node)
                taken_before.append(len(taken))
            move = leaving[node]
            if self.moves.taken[move] != _NOBODY:
                taken.append(self.moves.taken[move])
            node = self.moves.head[move]

        # Only a job that was taken can open after the last Free node.
        first_free = np.searchsorted(free_ranks, self.order.opening)
        slots = 2 * np.array([*taken_before, len(taken)])[first_free]
        slots[taken] = 2 * np.arange(len(taken)) + 1
        return slots


def longest_path(
    axis: Axis, rows: Ints, order: IntervalOrder, budget: Budget
) -> tuple[Ints | None, bool]:
    """Return the best order found for a component, if any, and whether it is proven best.

    The path *takes* the jobs that keep a segment, and their neighbours. It takes each at most once,
    and must pass every other job in the state Free. These two rules make it an integer program.
    docs/algorithms/optimality-box.md derives the states and the moves.

    Job k of `order` is ``rows[k]``. Jobs whose places do not matter keep the order of `rows`.
    """
    size = int(order.depth.sum())  # About the number of nodes.
    if size > _MAX_SIZE or not budget.spend(_CALL_WORK + _ITERATIONS_PER_NODE * size**2):
        return None, False
    graph = _PathGraph(axis, rows, order)
    flow, proven = _solve(graph.program(), size, budget)
    if flow is None:
        return None, False
    return rows[sort_by(graph.slots(flow))], proven


def _solve(program: Program, size: int, budget: Budget) -> tuple[Floats | None, bool]:
    """Solve the linear program, whose best flow is often one path, and else integer ones."""
    paid = _ITERATIONS_PER_NODE * size
    left = budget.left()
    limits = Limits(seconds=left) if budget.timed else Limits(iterations=paid + left / size)
    relaxed = minimise(program, limits, presolve=False)
    budget.spend((relaxed.iterations - paid) * size)
    if not relaxed.optimal or relaxed.values is None:
        return None, False
    if np.allclose(relaxed.values, relaxed.values.round()):
        return relaxed.values, True

    # The full program can search for long before it meets a good path. The narrow one is quick.
    work = _CALL_WORK + relaxed.iterations * size
    allowed = (relaxed.values > 0) | (program.costs == 0)
    narrow, _ = _whole_flow(replace(program, upper=allowed * 1.0), _NARROW_PRICE, work, budget)
    full, proven = _whole_flow(program, _FULL_PRICE, work, budget)
    flows = [flow for flow in (full, narrow) if flow is not None]
    return min(flows, key=lambda flow: float(program.costs @ flow), default=None), proven


def _whole_flow(
    program: Program, root_price: int, work: float, budget: Budget
) -> tuple[Floats | None, bool]:
    """Solve the integer program. Each node of its search costs the `work` of a linear one."""
    if not budget.spend(root_price * work):
        return None, False
    left = budget.left()
    limits = Limits(seconds=left) if budget.timed else Limits(nodes=1 + left / work)
    found = minimise(replace(program, whole=np.ones(len(program.costs), bool)), limits)
    budget.spend(found.nodes * work)
    return found.values, found.optimal


def _moves(tail: Ints, head: Ints, taken: Ints | int = _NOBODY, gain: Floats | float = 0) -> _Moves:
    return _Moves(tail, head, np.full(len(tail), taken), np.full(len(tail), gain, float))
