"""The largest optimality box of one component, as a longest path along its ranks.

The path *takes* the jobs that keep a segment, and their neighbours. It takes each at most once,
and must pass every other job in the state Free. These two rules make it an integer program.
docs/algorithms/optimality-box.md derives the states and the moves.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, ranges, sort_by
from dominance.base.budget import Budget
from dominance.base.highs import Limits, Matrix, Program, minimise
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.ranks import Axis
from dominance.stability.boxes import kept_shares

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


class _Moves(NamedTuple):
    """Arcs from node to node, with the job that each takes and the share that it gains."""

    tail: Ints
    head: Ints
    taken: Ints
    gain: Floats


class _Graph:
    """The states at each rank, and the moves between them."""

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

    Job k of `order` is ``rows[k]``. Jobs whose places do not matter keep the order of `rows`.
    """
    size = int(order.depth.sum())  # About the number of nodes.
    if size > _MAX_SIZE or not budget.spend(_CALL_WORK + _ITERATIONS_PER_NODE * size**2):
        return None, False
    graph = _Graph(axis, rows, order)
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
