"""The regret of one order in many scenarios, each solved with hindsight.

An order that keeps the digraph's components has a regret that is a sum over them. So each is
solved alone, and settled jobs cost no work.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from dominance.arrays import Ints
from dominance.budget import Budget
from dominance.instance import Instance
from dominance.precedence.digraph import constrained_order
from dominance.precedence.network import Network
from dominance.precedence.numbers import cost_of, whole_numbers
from dominance.precedence.optimum import best_order
from dominance.precedence.scenarios import GRID, on_grid

__all__ = ["Contest", "contests_in"]


@dataclass(frozen=True, eq=False)
class Contest:
    """A component of two or more jobs, numbered as they stand in the order under test."""

    rows: Ints
    network: Network
    lower: list[int]
    upper: list[int]
    weight: list[int]
    cost_unit: float

    def regret(self, steps: Sequence[int], budget: Budget) -> tuple[float, float]:
        """Return the regret so many steps of the grid into the ranges, and what it may lack."""
        durations = on_grid(self.lower, self.upper, steps)
        ours = cost_of(range(len(durations)), durations, self.weight)
        best = best_order(self.network, durations, self.weight, budget)
        found = min(best.cost, ours)  # Where the solver falls short, our order is a rival too.
        return (ours - found) * self.cost_unit, (found - best.cost + best.gap) * self.cost_unit


def contests_in(jobs: Instance, rows: Ints) -> list[Contest]:
    """Cut an order that keeps the digraph into its components, and leave out the settled jobs."""
    order, numbers = constrained_order(jobs), whole_numbers(jobs)
    cost_unit, contests = float(numbers.cost_unit / GRID), []
    for start, stop in pairwise(order.component_bounds.tolist()):
        if stop - start > 1:
            own = rows[start:stop].tolist()
            lower, upper, weight = (
                [column[row] for row in own]
                for column in (numbers.lower, numbers.upper, numbers.weight)
            )
            network = order.network.among(own)
            contests.append(Contest(rows[start:stop], network, lower, upper, weight, cost_unit))
    return contests
