"""The exact search for the robust order: branch and bound on prefixes.

A prefix is a path in the lattice of the *constraints*; the digraph's would cut off best orders.
Against each pooled rival, a backward pass gives the least score to come from each ideal.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints, ranges
from dominance.precedence.lattice import Lattice
from dominance.precedence.pool import CALL_WORK, Pool

#: Enough for any 13 jobs. The tables then take about 60 MB.
MAX_SEARCHED_IDEALS = 2**13
#: Only the latest rivals are kept in the tables.
_RIVALS = 128
#: Prefixes are extended this many at a time: enough for NumPy, yet whole orders come early.
_BLOCK = 128


class PrefixSearch:
    """A depth-first search over blocks of prefixes. Each prefix is a row of steps."""

    def __init__(self, pool: Pool, lattice: Lattice) -> None:
        self._pool, self._lattice = pool, lattice
        self._starts = lattice.weight_before(pool.weight)
        # Each rival has a column in both tables. When they are full, it takes the oldest one's.
        self._gains = np.zeros((len(lattice.job), _RIVALS))
        self._to_come = np.zeros((len(lattice.ideals), _RIVALS))
        self._tabulated, self._regret = 0, pool.regret
        empty_prefix = np.zeros((1, 0), int)
        self._blocks: list[Ints] = [empty_prefix]

    @property
    def finished(self) -> bool:
        """Whether the pool's best order is proven the best."""
        return not self._blocks or not self._pool.regret

    def advance(self) -> None:
        """Deal with one block of prefixes."""
        self._tabulate()
        paths = self._blocks.pop()
        columns = min(self._tabulated, _RIVALS)
        scores = self._gains[paths, :columns].sum(axis=1)
        # Entries that are only added up count half.
        self._pool.budget.spend(paths.size * columns // 2 + CALL_WORK)
        if paths.shape[1] == self._lattice.size:
            self._judge_best(paths[self._promising(scores)])
        else:
            self._extend(paths, scores)

    def _extend(self, paths: Ints, scores: Floats) -> None:
        """Add each ready job to each prefix, and stack those that might lead to a better order."""
        lattice, columns = self._lattice, scores.shape[1]
        empty_ideal = np.zeros(1, int)  # Where the prefix without steps ends.
        ideals = lattice.target[paths[:, -1]] if paths.shape[1] else empty_ideal
        parents, steps = ranges(lattice.first_step[ideals], lattice.first_step[ideals + 1])
        bounds = scores[parents] + self._gains[steps, :columns]
        bounds += self._to_come[lattice.target[steps], :columns]
        self._pool.budget.spend(bounds.size)
        longer = np.column_stack([paths[parents], steps])[self._promising(bounds)]
        # The most promising block goes on the stack last, so that it is taken first.
        for first in reversed(range(0, len(longer), _BLOCK)):
            self._blocks.append(longer[first : first + _BLOCK])

    def _judge_best(self, paths: Ints) -> None:
        """Judge the first whole order. Its rival may rule out the others, so they wait."""
        if len(paths) > 1:
            self._blocks.append(paths[1:])
        if len(paths):
            order = self._lattice.job[paths[0]].tolist()
            if self._pool.is_new(order):
                self._pool.offer(order)

    def _promising(self, bounds: Floats) -> Ints:
        """Return the rows that no rival rules out, the best first."""
        largest = bounds.max(axis=1)
        kept = np.flatnonzero(largest <= self._pool.limit())
        return kept[np.argsort(largest[kept], kind="stable")]

    def _tabulate(self) -> None:
        """Bring the tables up to date with the pool."""
        pool, lattice = self._pool, self._lattice
        if pool.relative and pool.regret != self._regret:  # The gains depend on the ratio to beat.
            self._tabulated, self._regret = 0, pool.regret
        oldest_kept = len(pool.rivals) - _RIVALS
        for number in range(max(self._tabulated, oldest_kept), len(pool.rivals)):
            column = number % _RIVALS
            gains = pool.gains(pool.rivals[number], lattice.job, self._starts)
            self._gains[:, column] = gains
            self._to_come[:, column] = -lattice.most_to_come(-gains)  # The least to come.
            # A pass touches each step a few times, and makes a few calls for each size of ideal.
            pool.budget.spend(4 * len(gains) + CALL_WORK * lattice.size // 4)
        self._tabulated = len(pool.rivals)
