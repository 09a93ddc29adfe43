"""The order with the least worst case, by branch and bound.

A node is a chain: an order of the jobs that matter most. Its children insert the next job at each
place that the `Rules` allow. The digraph prunes nothing, since the best order can reverse an arc.
Heavy ties defeat the bounds of chains, so the prefix bound takes turns with them.

Work is counted in chains: the time to bound a usual one.
The proofs are in docs/algorithms/robust-search.md.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, inverse
from dominance.graph.ranks import axis_of, interval_order
from dominance.methods.robust.chain_bounds import ChainBounds
from dominance.methods.robust.prefix_bound import Prefixes
from dominance.model.instance import Instance
from dominance.regret.worst import worst_regret, worst_relative_regret

#: Orders whose worst cases differ by a smaller share count as equally good.
TOLERANCE = 1e-9
#: The nodes expanded at once. The first sweep is narrow, to reach whole orders soon. It doubles
#: until NumPy's cost per call no longer shows.
_FIRST_BATCH, _FULL_BATCH = 64, 512
#: Past so many open nodes (some 400 MB), the search goes depth first, which opens few more.
_MOST_OPEN = 1_000_000
#: It is quicker to branch on so few chains than to climb for their bounds.
_FEW_CHAINS = 60
#: The worst corners kept for screening orders. Older ones seldom rule out anything new.
_CORNERS = 64
#: The steps between sets, or orders listed, that the prefix bound may take in each of its turns.
#: The first covers all sets of 14 jobs, and the last all those of 20, in some 400 MB.
_PREFIX_TURNS, _PREFIX_JOBS = (120_000, 1_200_000, 12_000_000), 20
#: The most orders listed, since each takes 8 bytes for each job.
_MOST_LISTED = 600_000
#: The prefix bound is tried only if the best order's own scores reach this share of its worst case.
_TIED = 0.9
#: Measured costs, in chains: NumPy's calls to branch on one batch, and to climb for it.
_BRANCH_WORK, _CLIMB_WORK = 40, 400
#: The same for one child, and the more for one that survives, and so takes every step of the climb.
_CHILD_WORK, _SURVIVOR_WORK = 0.5, 2
#: The same for a step between two sets, or for screening one order.
_PREFIX_WORK = 0.02
#: The same for finding an order near the best by its prefixes, and judging it.
_BEAM_WORK = 3000


class Search:
    """The exact search on at most 64 jobs without dependencies, from a first order."""

    def __init__(self, jobs: Instance, rows: Ints, relative: bool) -> None:
        self._jobs = jobs
        self._worst_of = worst_relative_regret if relative else worst_regret
        #: The best order so far, which `steps` improves, and its worst case.
        self.rows, self.worst = rows, self._worst_of(jobs, rows)

        # From here on, a job's number is its place in this ranking. A misplaced job costs about
        # w²·length, so those that cost most are placed first. `Rules` needs the fixed jobs last.
        axis = axis_of(jobs)
        stakes = jobs.weight**2 * axis.lengths
        self._ranked = ranked = np.lexsort((axis.low, axis.high, -jobs.weight, -stakes, axis.fixed))
        self._rules = Rules(jobs, ranked)
        self._bounds = ChainBounds(jobs, ranked, relative)
        self._prefixes = Prefixes(jobs, ranked, relative, self._rules.before)
        self._corners = [self.worst.long[ranked]]

        self._least_judged = self.worst.lower
        self._least_in_hand = np.inf  # Of the orders that have left `_open` and await judgement.
        self._prefix_bound = 0.0
        self._open = _OpenNodes(len(rows))
        undecided = 0.5 * ~axis.fixed[None, ranked]
        self._open.push(np.zeros((1, 0), int), undecided, np.zeros(1), self._target)

    @property
    def lower_bound(self) -> float:
        """No order's worst case is below this."""
        unjudged = max(min(self._least_in_hand, self._open.least()), self._prefix_bound)
        return min(self._least_judged, unjudged)

    def steps(self) -> Iterator[float]:
        """Search until `rows` is proven best, and yield the work of each step."""
        turns = list(_PREFIX_TURNS if len(self.rows) <= _PREFIX_JOBS else _PREFIX_TURNS[:1])
        yield from self._try_prefixes(turns.pop(0))
        batch, spent = _FIRST_BATCH, 0.0
        while self._open and self._prefix_bound < self._target:
            for work in self._sweep(batch):
                spent += work
                yield work
            batch = min(2 * batch, _FULL_BATCH)
            # A larger turn waits until the chains have had as much work as it can take.
            if turns and spent >= turns[0] * _PREFIX_WORK:
                yield from self._try_prefixes(turns.pop(0))

    @property
    def _target(self) -> float:
        """What an order must be below, to count as better."""
        return self.worst.lower * (1 - TOLERANCE)

    def _sweep(self, batch: int) -> Iterator[float]:
        """Expand the best nodes of each depth in turn, down to whole orders."""
        first = self._open.deepest() if len(self._open) > _MOST_OPEN else 0
        for depth in range(first, len(self.rows)):
            yield from self._expand(depth, batch)

    def _expand(self, depth: int, batch: int) -> Iterator[float]:
        """Replace some nodes of one depth with those of their children that may beat the best."""
        target = self._target
        chains, z, inherited = self._open.pop(depth, batch, target)
        if not len(chains):
            return
        bounds = np.maximum(inherited[:, None], self._bounds.of_children(chains, z))
        parents, places = np.nonzero(self._rules.places(chains) & (bounds < target))
        children = _inserted(chains[parents], places)
        z, bounds = z[parents], bounds[parents, places]

        work: float = len(chains) + _BRANCH_WORK
        if depth + 1 == len(self.rows):
            yield from self._settle(children, bounds)
        else:
            if len(children) > _FEW_CHAINS:
                raised, z = self._bounds.raised(children, z, target)
                bounds = np.maximum(bounds, raised)
                survivors = np.count_nonzero(bounds < target)
                work += _CLIMB_WORK + _CHILD_WORK * len(children) + _SURVIVOR_WORK * survivors
            self._open.push(children, z, bounds, target)
        yield work

    def _try_prefixes(self, allowance: int) -> Iterator[float]:
        """Raise the prefix bound and try its order. If few orders are left, judge them all."""
        places = inverse(self.rows)[self._ranked]
        own_score = self._prefixes.scores(places < np.arange(len(places))[:, None]).max()
        if not self._open or own_score < _TIED * self._target:
            return
        paths = self._prefixes.paths_below(self.worst.lower, allowance)
        if paths is None:
            if (order := self._prefixes.order_near(places, self._target)) is not None:
                self._judge(order)
            yield allowance * _PREFIX_WORK + _BEAM_WORK
            return
        self._prefix_bound = max(self._prefix_bound, paths.bound)
        if paths.bound < self._target:
            self._judge(paths.best())
        orders = paths.orders_below(self._target, min(allowance, _MOST_LISTED))
        yield paths.steps * _PREFIX_WORK + self._judging_work
        if orders is not None:
            yield from self._settle(orders, np.full(len(orders), paths.bound))
            self._open = _OpenNodes(len(self.rows))  # No other order can be better.

    def _settle(self, orders: Ints, bounds: Floats) -> Iterator[float]:
        """Judge whole orders, best first. The worst corner of one rules out many others."""
        after, unused = self._bounds.spans.weight_after_in(orders), list(self._corners)
        work = len(orders) * _PREFIX_WORK
        while len(orders):
            if unused:
                bounds = np.maximum(bounds, self._bounds.at_corner(after, unused.pop()))
            else:
                best = bounds.argmin()
                self._least_in_hand = float(bounds[best])
                self._judge(orders[best])
                yield self._judging_work
                bounds[best], unused = np.inf, self._corners[-1:]
            left = bounds < self._target
            orders, after, bounds = orders[left], after[left], bounds[left]
        self._least_in_hand = np.inf
        yield work

    def _judge(self, order: Ints) -> None:
        """Find an order's worst case. Keep its corner, and the order too if it is better."""
        rows = self._ranked[order]
        worst = self._worst_of(self._jobs, rows)
        self._least_judged = min(self._least_judged, worst.lower)
        if worst.upper < self._target:
            self.rows, self.worst = rows, worst
        self._corners = [*self._corners, worst.long[self._ranked]][-_CORNERS:]

    @property
    def _judging_work(self) -> int:
        """The measured cost of one worst case. Up to a dozen jobs, its corners are few."""
        return 100 if len(self.rows) <= 12 else 600


def _inserted(chains: Ints, places: Ints) -> Ints:
    """Return the chains with the next job put in, each at its own place."""
    count, job = chains.shape
    longer = np.full((count, job + 1), job)
    longer[np.arange(job + 1) != places[:, None]] = chains.ravel()
    return longer


class Rules:
    """Rules that some best order obeys all at once, so that the search may skip the others.

    Give the jobs turns by lower end, upper end and row. Wherever an order breaks a rule, there is a
    move that does not raise its worst case and leaves fewer pairs out of turn. A job's number is
    its position in `rows`.
    """

    def __init__(self, jobs: Instance, rows: Ints) -> None:
        axis = axis_of(jobs)
        self._turn = turn = inverse(np.lexsort((axis.high, axis.low)))[rows]
        self._fixed = axis.fixed[rows]

        # Weights that differ can round to one float, and the rule is false for them.
        weights = [jobs.columns["weight"].exact(row) for row in rows.tolist()]
        kind = np.array([weights.index(weight) for weight in weights])
        high, component = axis.high[rows], interval_order(jobs).component[rows]
        lies_lower = (turn[:, None] < turn) & (high[:, None] <= high)
        #: ``before[i, j]`` says that i goes first: it is in an earlier component, or it has j's
        #: weight and neither of its ends is above j's. Twins thus keep their row order.
        self.before = ((kind[:, None] == kind) & lies_lower) | (component[:, None] < component)

    def places(self, chains: Ints) -> Bools:
        """Say where the next job may join each chain. Place p lies just before the chain's job p.

        A chain is an order of the jobs 0 to k − 1, and the next job is k. The fixed jobs must have
        the highest numbers: then only fixed jobs can come between two that are neighbours now.
        """
        count, job = chains.shape
        # The job must follow all that go before it, and precede all that go after it.
        too_early = np.logical_or.accumulate(self.before[chains, job][:, ::-1], axis=1)[:, ::-1]
        too_late = np.logical_or.accumulate(self.before[job, chains], axis=1)
        if self._fixed[job]:  # Fixed jobs that are neighbours stay in turn.
            too_early |= self._fixed[chains] & (self._turn[chains] < self._turn[job])
            too_late |= self._fixed[chains] & (self._turn[chains] > self._turn[job])
        allowed = np.ones((count, job + 1), bool)
        allowed[:, :-1] &= ~too_early
        allowed[:, 1:] &= ~too_late
        return allowed


class _OpenNodes:
    """The nodes that the search has yet to expand, in a heap for each depth.

    A node is its bound, with its chain and z packed as bytes. Single floats halve the memory. They
    hold a job's number exactly, and z is only a place from which to climb on.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._heaps: list[list[tuple[float, bytes]]] = [[] for _ in range(size)]

    def __len__(self) -> int:
        return sum(map(len, self._heaps))

    def deepest(self) -> int:
        return max(depth for depth, heap in enumerate(self._heaps) if heap)

    def least(self) -> float:
        return min((heap[0][0] for heap in self._heaps if heap), default=np.inf)

    def push(self, chains: Ints, z: Floats, bounds: Floats, target: float) -> None:
        """Add the nodes whose bound is below the target."""
        keep = bounds < target
        packed = np.hstack([chains[keep], z[keep]]).astype(np.float32)
        for bound, node in zip(bounds[keep].tolist(), packed, strict=True):
            heappush(self._heaps[chains.shape[1]], (bound, node.tobytes()))

    def pop(self, depth: int, most: int, target: float) -> tuple[Ints, Floats, Floats]:
        """Take the chains, z and bounds of the best nodes that are still below the target."""
        heap = self._heaps[depth]
        nodes: list[tuple[float, bytes]] = []
        while heap and heap[0][0] < target and len(nodes) < most:
            nodes.append(heappop(heap))
        if heap and heap[0][0] >= target:
            heap.clear()
        packed = np.frombuffer(b"".join(node for _, node in nodes), np.float32)
        chains, z = np.hsplit(packed.reshape(len(nodes), depth + self._size), [depth])
        return chains.astype(int), z.astype(float), np.array([bound for bound, _ in nodes])
