"""The best order so far, cut into pieces, and what is proven about each.

Absolute regret is a sum over the components, so each is a *piece* with a bound of its own.
Relative regret has one denominator, so all jobs are one piece.
"""

import numpy as np

from dominance.arrays import Bools, Floats, Ints, sort_by
from dominance.bracket import Bracket
from dominance.graph.ranks import axis_of, interval_order
from dominance.instance import Instance
from dominance.methods import priority
from dominance.methods.contract import Budget, Options
from dominance.regret.worst import worst_regret, worst_relative_regret

__all__ = ["Pieces"]


class Pieces:
    """Starts from the mid-point order. Every order here keeps the components in sequence.

    Attributes
    ----------
    rows, midpoint : array
        The best order so far, and the first.
    sizes, bounds, solved : array
        By piece: its jobs, a bound below the worst case of every order, and whether `rows` is best.
    unnested : array
        By piece: whether neither end of the ranges ever falls along the mid-point order.
    """

    def __init__(self, jobs: Instance, relative: bool, effort: float = 1) -> None:
        self.jobs, self.relative, self._effort = jobs, relative, effort
        self.midpoint = priority.plan(jobs, Options()).rows
        self.rows = self.midpoint.copy()

        order, axis = interval_order(jobs), axis_of(jobs)
        self._component = order.component
        self._starts = np.array([0, len(jobs)]) if relative else order.component_bounds
        self.sizes = np.diff(self._starts)
        self.bounds = np.zeros(len(self.sizes))
        self.solved = np.zeros(len(self.sizes), bool)
        self._bound_of_settled = 0.0
        self._judged: dict[bytes, Bracket] = {}

        # Levels are exact ranks, so no rounding can hide a nested range.
        falls = (np.diff(axis.low[self.rows]) < 0) | (np.diff(axis.high[self.rows]) < 0)
        self.unnested = self._never(falls)

    @property
    def lower_bound(self) -> float:
        """No order's worst case is below this."""
        return self._bound_of_settled + float(self.bounds.sum())

    def settle_by_rule(self, budget: Budget) -> None:
        """Mark the pieces in which the mid-point order is known to be the best."""
        weights = np.column_stack(self.jobs.columns["weight"].identities())[self.midpoint]
        weight_changes = (weights[1:] != weights[:-1]).any(axis=1)
        within_component = np.diff(self._component[self.midpoint]) == 0
        self.solved = self.unnested & self._never(weight_changes & within_component)
        if not self.relative:
            self.solved |= self.sizes == 2
        if self.solved.any():
            settled = self.midpoint[self.places(self.solved)]
            self._bound_of_settled = self.judge(settled, budget).lower

    def unsolved(self, most: float) -> list[int]:
        """Return the open pieces of at most so many jobs, smallest first."""
        pieces = np.flatnonzero(~self.solved & (self.sizes <= most))
        return [int(piece) for piece in pieces[sort_by(self.sizes[pieces])]]

    def places(self, wanted: Bools) -> Ints:
        """Return the positions that some pieces take in the order."""
        return np.flatnonzero(np.repeat(wanted, self.sizes))

    def places_of(self, piece: int) -> Ints:
        """Return the positions that one piece takes in the order."""
        return np.arange(self._starts[piece], self._starts[piece + 1])

    def raise_bounds(self, wanted: Bools, bounds: Floats) -> None:
        """Keep the higher of the old and the new bound for each of some pieces."""
        self.bounds[wanted] = np.maximum(self.bounds[wanted], bounds)

    def judge(self, rows: Ints, budget: Budget) -> Bracket:
        """Bound the worst case of an order of whole pieces. Each order is judged once."""
        if (key := rows.tobytes()) not in self._judged:
            worst = worst_relative_regret if self.relative else worst_regret
            self._judged[key] = worst(self.jobs, rows, self._effort, budget.overdue)
        return self._judged[key]

    def offer(self, places: Ints, rows: Ints, budget: Budget) -> bool:
        """Take another order for some whole pieces if it is proven better, and tell if it was."""
        if budget.overdue():
            return False
        # Sorting the components into sequence raises the regret in no scenario.
        rows = rows[sort_by(self._component[rows])]
        held = self.judge(self.rows[places], budget.part(0.5))
        better = self.judge(rows, budget).upper < held.lower
        if better:
            self.rows[places] = rows
        return better

    def _never(self, between_neighbours: Bools) -> Bools:
        """Tell for each piece whether something holds for none of its neighbouring jobs."""
        so_far = np.append(0, np.cumsum(between_neighbours))
        return np.equal(so_far[self._starts[1:] - 1], so_far[self._starts[:-1]])
