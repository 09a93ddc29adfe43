"""The order with the least worst case, by branch and bound.

A node is a chain: an order of the jobs that matter most. Its children insert the next job at
each place. The digraph prunes nothing, since the best order can reverse an arc.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from dominance.arrays import Bools, Floats, Ints
from dominance.graph.ranks import axis_of, interval_order
from dominance.instance import Instance
from dominance.methods.robust.chain_bounds import ChainBounds
from dominance.regret.worst import worst_regret, worst_relative_regret

__all__ = ["TOLERANCE", "Search"]

#: Orders whose worst cases differ by a smaller share count as equally good.
TOLERANCE = 1e-9
#: The children bounded at once, and the open nodes past which the search goes depth first.
_BATCH, _MOST_OPEN = 1500, 1_000_000


class Search:
    """`rows` is the best order so far, and `worst` its worst case. `steps` improves it."""

    def __init__(self, jobs: Instance, rows: Ints, relative: bool) -> None:
        axis, order = axis_of(jobs), interval_order(jobs)
        self._jobs, self._judge = jobs, worst_relative_regret if relative else worst_regret
        self.rows, self.worst = rows, self._judge(jobs, rows)
        # The least worst case among the orders judged, and a bound for those in hand.
        self._floor, self._in_hand = self.worst.lower, np.inf

        # Fixed jobs come last, so two that are neighbours in a chain stay in one gap.
        stakes = jobs.weight**2 * axis.lengths
        self._ranked = ranked = np.lexsort((axis.low, axis.high, -jobs.weight, -stakes))
        self._bounds = ChainBounds(jobs, ranked, relative)
        self._corners = [self.worst.long[ranked]]
        self._component = order.component[ranked]
        self._fixed_turn = ((order.opening + 1) * axis.fixed)[ranked]
        numbers = np.column_stack([axis.low, axis.high, jobs.weight])[ranked]
        self._twin = np.append(False, (numbers[1:] == numbers[:-1]).all(axis=1))

        # A heap for each depth, of bounds with their chain and z packed as bytes.
        self._open: list[list[tuple[float, bytes]]] = [[] for _ in rows]
        self._push(np.zeros((1, 0), int), 0.5 * ~axis.fixed[None, ranked], np.zeros(1))

    @property
    def lower_bound(self) -> float:
        """No order's worst case is below this."""
        return min([self._floor, self._in_hand] + [heap[0][0] for heap in self._open if heap])

    def steps(self) -> Iterator[float]:
        """Expand the best nodes of each depth in turn, and yield the work of each batch."""
        while depths := [depth for depth, heap in enumerate(self._open) if heap]:
            crowded = sum(map(len, self._open)) > _MOST_OPEN
            for depth in depths[-1:] if crowded else depths:
                chains, z, bounds = self._children(*self._pop(depth))
                if chains.shape[1] == len(self.rows):
                    yield from self._settle(chains, z)
                elif len(chains) <= 120 and len(self.rows) <= 10:  # Too few to be worth bounding.
                    self._push(chains, z, bounds)
                else:
                    raised, z = self._bounds.raised(chains, z, self._target)
                    self._push(chains, z, np.maximum(bounds, raised))
                    yield len(chains) + 400

    @property
    def _target(self) -> float:
        return self.worst.lower * (1 - TOLERANCE)

    def _push(self, chains: Ints, z: Floats, bounds: Floats) -> None:
        keep = bounds < self._target
        packed = np.hstack([chains, z])[keep].astype(np.float32)
        for bound, node in zip(bounds[keep].tolist(), packed, strict=True):
            heappush(self._open[chains.shape[1]], (bound, node.tobytes()))

    def _pop(self, depth: int) -> tuple[Ints, Floats, Floats]:
        heap = self._open[depth]
        nodes = [heappop(heap) for _ in range(min(len(heap), _BATCH // (depth + 1)))]
        if nodes[-1][0] >= self._target:
            heap.clear()
        packed = np.frombuffer(b"".join(node for _, node in nodes), np.float32)
        chains, z = np.hsplit(packed.reshape(len(nodes), -1), [depth])
        return chains.astype(int), z.astype(float), np.array([bound for bound, _ in nodes])

    def _children(self, chains: Ints, z: Floats, bounds: Floats) -> tuple[Ints, Floats, Floats]:
        job = chains.shape[1]
        children = np.vstack([np.insert(chains, place, job, axis=1) for place in range(job + 1)])
        parents = np.tile(np.arange(len(chains)), job + 1)
        keep = self._needed(children, job) & (bounds < self._target)[parents]
        return children[keep], z[parents[keep]], bounds[parents[keep]]

    def _needed(self, chains: Ints, job: int) -> Bools:
        """Some best order keeps the components, twins and neighbouring fixed jobs in order."""
        turns = self._fixed_turn[chains]
        needless = np.diff(self._component[chains]) < 0
        needless |= (turns[:, 1:] > 0) & (np.diff(turns) < 0)
        if self._twin[job]:
            needless[:, 0] |= (chains == job).argmax(axis=1) < (chains == job - 1).argmax(axis=1)
        return needless.sum(axis=1) == 0

    def _settle(self, orders: Ints, z: Floats) -> Iterator[float]:
        """Judge whole orders, best first. The worst corner of one rules out many others."""
        if not len(orders):
            return
        after = self._bounds.best_completion(orders, z)
        bounds = np.max([self._bounds.against(after, corner) for corner in self._corners], axis=0)
        while (least := float(bounds.min())) < self._target:
            self._in_hand = least
            rows = self._ranked[orders[bounds.argmin()]]
            worst = self._judge(self._jobs, rows)
            self._floor = min(self._floor, worst.lower)
            if worst.upper < self._target:
                self.rows, self.worst = rows, worst
            self._corners = [*self._corners[-63:], worst.long[self._ranked]]
            bounds[bounds.argmin()] = np.inf
            bounds = np.maximum(bounds, self._bounds.against(after, self._corners[-1]))
            yield 100 if len(rows) <= 12 else 600
        self._in_hand = np.inf
        yield len(orders) / 2 + 200
