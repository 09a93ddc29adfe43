"""Rules that some best order obeys all at once, so that the exact search may skip the others.

Number the jobs by lower end, upper end and row. Wherever an order breaks a rule, there is a move
that does not raise its worst case and leaves fewer pairs out of turn. The proofs are in
docs/algorithms/robust-search.md.
"""

import numpy as np

from dominance.base.arrays import Bools, Ints, inverse
from dominance.graph.ranks import axis_of, interval_order
from dominance.model.instance import Instance


class Rules:
    """The rules for the jobs of `rows`, which are numbered by their position there.

    Attributes
    ----------
    before : array
        ``before[i, j]`` says that i goes first: it is in an earlier component, or it has j's
        weight and neither of its ends is above j's. Twins thus keep their row order.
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
