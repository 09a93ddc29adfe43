"""The ideals of a small partial order, and the steps between them.

An *ideal* is a set of jobs that holds its members' predecessors. The orders are the paths from
the empty ideal to the full one, so one pass counts them all or finds the best. See "The lattice"
in docs/algorithms/constrained-regret.md.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dominance.base.arrays import Bools, Ints
from dominance.model.instance import Instance, per_instance
from dominance.precedence.digraph import constrained_order

#: An ideal is one 64-bit word.
MAX_SIZE = 64
#: A lattice of this many ideals takes about 30 MB, and a pass over it a tenth of a second.
MAX_IDEALS = 300_000
#: The ideals that all components of a table may list together, failed attempts included.
_TABLE_IDEALS = 2 * MAX_IDEALS
#: A lattice this small costs less than a bracket would, so it is never refused.
_FEW_IDEALS = 2**10

Masks = NDArray[np.uint64]
Values = NDArray[Any]


class Lattice:
    """Ideals as bit masks, smallest first, and the steps that add one job to an ideal.

    Step k leads from the ideal number ``source[k]`` to ``target[k]`` by adding ``job[k]``. The
    steps out of ideal i are those from ``first_step[i]`` up to ``first_step[i + 1]``.
    """

    def __init__(self, ideals: Masks, source: Ints, job: Ints, target: Ints) -> None:
        self.ideals, self.source, self.job, self.target = ideals, source, job, target
        self.first_step = np.searchsorted(source, np.arange(len(ideals) + 1))
        sizes = np.bitwise_count(ideals)
        self.size = int(sizes[-1])
        self._first_of_size = np.searchsorted(sizes, np.arange(self.size + 1)).tolist()

    def count(self) -> int:
        """Return the number of orders.

        >>> lattice_of([0, 0b001, 0]).count()  # Three jobs, the first before the second.
        3
        """
        paths = np.ones(len(self.ideals), object)
        for ideals, steps, runs in self._backwards():
            paths[ideals] = np.add.reduceat(paths[self.target[steps]], runs)
        return int(paths[0])

    def weight_before(self, weights: Values) -> Values:
        """Return, for each step, the weight of the ideal that it leaves."""
        totals = np.zeros(len(self.ideals), weights.dtype)
        # Look each byte of a mask up in a table of the subset sums of its eight jobs.
        for first in range(0, self.size, 8):
            sums = np.zeros(1, weights.dtype)
            for weight in weights[first : first + 8]:
                sums = np.concatenate([sums, sums + weight])
            totals += sums[(self.ideals >> np.uint64(first)).astype(np.uint8)]
        return totals[self.source]

    def most_to_come(self, gains: Values) -> Values:
        """Return, for each ideal, the largest sum of the steps' gains on a path to the full one."""
        most = np.zeros(len(self.ideals), gains.dtype)
        for ideals, steps, runs in self._backwards():
            most[ideals] = np.maximum.reduceat(gains[steps] + most[self.target[steps]], runs)
        return most

    def best_order(self, gains: Values) -> list[int]:
        """Return an order whose steps have the largest sum of gains."""
        most = self.most_to_come(gains)
        order, ideal = [], 0
        for _ in range(self.size):
            steps = slice(self.first_step[ideal], self.first_step[ideal + 1])
            step = steps.start + np.argmax(gains[steps] + most[self.target[steps]])
            order.append(int(self.job[step]))
            ideal = self.target[step]
        return order

    def near_best(self, gains: Values, tolerance: float) -> "Lattice":
        """Return the part that holds the paths whose every step loses at most `tolerance`."""
        most = self.most_to_come(gains)
        reached = np.zeros(len(self.ideals), bool)
        reached[0] = True
        kept: Bools = np.zeros(len(gains), bool)
        # Go forwards, one size of ideal at a time, along the steps that lose little.
        for first, last in pairwise(self.first_step[self._first_of_size].tolist()):
            steps = first + np.flatnonzero(reached[self.source[first:last]])
            losses = most[self.source[steps]] - (gains[steps] + most[self.target[steps]])
            steps = steps[losses <= tolerance]
            kept[steps] = True
            reached[self.target[steps]] = True
        new_number = np.cumsum(reached) - 1
        source, target = new_number[self.source[kept]], new_number[self.target[kept]]
        return Lattice(self.ideals[reached], source, self.job[kept], target)

    def _backwards(self) -> Iterator[tuple[slice, slice, Ints]]:
        """Yield the ideals of each size, their steps, and where each ideal's steps begin."""
        for first, last in reversed(list(pairwise(self._first_of_size))):
            steps = slice(self.first_step[first], self.first_step[last])
            yield slice(first, last), steps, self.first_step[first:last] - steps.start


def lattice_of(predecessors: Sequence[int], most_ideals: int = MAX_IDEALS) -> Lattice | None:
    """List the ideals of a partial order, or return None once they are sure to be too many.

    Each job has a bit mask of its `predecessors`. The direct ones are enough.
    """
    if len(predecessors) > MAX_SIZE:
        return None
    needed = np.array(predecessors, np.uint64)
    bits = np.uint64(1) << np.arange(len(needed), dtype=np.uint64)
    needed_and_own = needed | bits
    ideals, sources, jobs, targets = [np.zeros(1, np.uint64)], [], [], []
    listed = 1
    for _ in predecessors:  # Each round lists the ideals that have one job more.
        latest = ideals[-1]
        # A job is ready if the ideal holds its predecessors, but not the job itself.
        source, job = np.nonzero((latest[:, None] & needed_and_own) == needed)
        # Every subset of an ideal's ready jobs makes another ideal.
        most_ready = int(np.bincount(source).max())
        if listed + 2**most_ready - 1 > most_ideals:
            return None
        larger, target = np.unique(latest[source] | bits[job], return_inverse=True)
        # Steps far outnumber ideals, so they are kept in narrow types.
        first_of_latest = listed - len(latest)
        sources.append((source + first_of_latest).astype(np.int32))
        jobs.append(job.astype(np.int8))
        targets.append((target + listed).astype(np.int32))
        ideals.append(larger)
        listed += len(larger)
        if listed > most_ideals:
            return None
    steps: list[Ints] = [np.concatenate(column) for column in (sources, jobs, targets)]
    return Lattice(np.concatenate(ideals), *steps)


@per_instance
def lattices_of(jobs: Instance) -> list[Lattice | None]:
    """Return the lattice of each component of the digraph, or None where it is too large.

    Job k of a lattice is the component's k-th job in the digraph's `sequence`. The components
    share one budget, and the smallest are served first.
    """
    digraph = constrained_order(jobs)
    components = np.split(digraph.sequence, digraph.component_bounds[1:-1])
    lattices: list[Lattice | None] = [None] * len(components)
    by_shape: dict[tuple[int, ...], Lattice | None] = {}
    ideals_left = _TABLE_IDEALS
    for number in sorted(range(len(components)), key=lambda number: len(components[number])):
        rows = components[number]
        if len(rows) > MAX_SIZE:
            break
        allowed = min(max(ideals_left, _FEW_IDEALS), MAX_IDEALS)
        # Bound the ideals from below: any jobs of one layer, with their predecessors, make one.
        widths = Counter(digraph.layer[rows].tolist()).values()
        if 1 + sum(2**width - 1 for width in widths) > allowed:
            continue
        # Settled jobs can be many, and need no look at the digraph's masks.
        shape = tuple(digraph.masks_among(rows)) if len(rows) > 1 else (0,)
        if shape not in by_shape:
            by_shape[shape] = lattice_of(shape, allowed)
        # A shared lattice is paid for again, since each component makes its own passes.
        lattice = by_shape[shape]
        if lattice is not None and len(lattice.ideals) <= allowed:
            lattices[number] = lattice
            ideals_left -= len(lattice.ideals)
        else:
            ideals_left -= allowed
    return lattices
