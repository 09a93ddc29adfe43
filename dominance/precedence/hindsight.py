"""The regret of one order in many scenarios, each solved with hindsight.

An order that keeps the digraph's components has a regret that is a sum over them. So each is
solved alone, and settled jobs cost no work. See "Averages" in
docs/algorithms/constrained-digraph.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from dominance.base.arrays import Ints
from dominance.base.budget import Budget
from dominance.model.instance import Instance
from dominance.precedence.digraph import constrained_order
from dominance.precedence.network import Network
from dominance.precedence.numbers import cost_of, whole_numbers
from dominance.precedence.optimum import best_order
from dominance.precedence.scenarios import GRID, on_grid


@dataclass(frozen=True, eq=False)
class OpenComponent:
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
        least_possible = best.cost - best.gap
        return (ours - found) * self.cost_unit, (found - least_possible) * self.cost_unit


def open_components(jobs: Instance, rows: Ints) -> list[OpenComponent]:
    """Cut an order that keeps the digraph into its components, and leave out the settled jobs."""
    order, numbers = constrained_order(jobs), whole_numbers(jobs)
    cost_unit, components = float(numbers.cost_unit / GRID), []
    for start, stop in pairwise(order.component_bounds.tolist()):
        if stop - start > 1:
            own = rows[start:stop]
            network = order.network.among(own.tolist())
            lower, upper, weight = numbers.at(own.tolist())
            components.append(OpenComponent(own, network, lower, upper, weight, cost_unit))
    return components
