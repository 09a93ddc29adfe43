"""Solve, or else bound, a 0-1 program whose rows each have two entries of ±1.

The corners of such a program hold only 0, ½ and 1, and some best whole solution keeps the whole
values of a best corner (*persistence*). So each node of `search` shrinks to its halves. HiGHS's
own search spends seconds on cuts before its first node, which no count of work can limit.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Bools, Floats
from dominance.base.budget import Budget
from dominance.base.highs import Limits, Matrix, Program, Solution, minimise

# The unit of work is a simplex iteration on a small program. Setting one up takes about 50.
_WORK_OF_A_NODE = 50
# An iteration takes one unit more for each so many rows.
_ROWS_FOR_A_UNIT_OF_WORK = 10_000
# By then `approach` has made nearly all of its gain.
_STEPS = 100


class Outcome(NamedTuple):
    """The best whole solution found, whether it is a best one, and a bound on every one's cost."""

    ones: Bools | None
    optimal: bool
    bound: float


class _Node(NamedTuple):
    """A bound on the cost, the variables that are 1, and those still open. The others are 0."""

    bound: float
    ones: Bools
    halves: Bools

    @property
    def is_whole(self) -> bool:
        return not self.halves.any()


def search(program: Program, budget: Budget) -> Outcome:
    """Solve a program, always going on from the node with the least bound.

    Each variable must be able to take either value, so that no node is infeasible.
    """
    size = len(program.costs)
    all_open = _Node(-math.inf, ones=np.zeros(size, bool), halves=np.ones(size, bool))
    root = _relax(program, all_open, program, budget)
    if root is None:
        return Outcome(None, False, -math.inf)
    serial = count(0, -1)  # Of nodes with one bound, the newest goes first.
    heap = [(root.bound, next(serial), root)]
    while True:
        _, _, node = heappop(heap)
        if node.is_whole:  # Its bound is its cost, and no other node's is less.
            return Outcome(node.ones, True, node.bound)
        rest = _among(program, node.halves)
        half = _most_involved(rest)
        for value in (0, 1):
            child = _relax(program, node, _fixed(rest, half, value), budget)
            if child is None:
                whole = (other.ones for _, _, other in sorted(heap) if other.is_whole)
                return Outcome(next(whole, None), False, node.bound)
            heappush(heap, (child.bound, next(serial), child))


def approach(program: Program, overdue: Callable[[], bool]) -> tuple[Floats, float]:
    """Take primal-dual steps towards the linear optimum. Return the values, and a lower bound.

    The values need not keep the rows. The bound is Lagrange's, which holds at any prices ≥ 0.
    """
    costs, ceilings = program.costs, program.ceilings
    indices, entries = program.matrix.indices, program.matrix.values
    scale = float(np.abs(costs).mean())  # Prices are about as large as costs.
    if scale == 0:  # Every solution costs the same, so any steps will do.
        scale = 1.0
    # Diagonal preconditioning: a step is 1 over the number of entries in its column or row.
    column_lengths = np.bincount(indices, minlength=len(costs))
    value_steps = 1 / (scale * np.maximum(column_lengths, 1))
    price_step = scale / 2

    values = np.full(len(costs), 0.5)
    prices, priced_costs = np.zeros(len(ceilings)), costs
    for _ in range(_STEPS):
        if overdue():
            break
        previous, values = values, np.clip(values - value_steps * priced_costs, 0, 1)
        # Judged at the values themselves, the prices would circle the optimum.
        ahead = 2 * values - previous
        terms = entries * ahead[indices]
        excess = terms[0::2] + terms[1::2] - ceilings  # Row k has the entries 2k and 2k + 1.
        prices = np.maximum(prices + price_step * excess, 0)
        priced_costs = costs + np.bincount(indices, entries * prices.repeat(2), len(costs))

    # With the rows priced, a variable is 1 just if that pays.
    least_priced_cost = np.minimum(priced_costs, 0).sum()
    return values, float(least_priced_cost - (prices * ceilings).sum())


def _relax(program: Program, node: _Node, rest: Program, budget: Budget) -> _Node | None:
    """Solve `rest`, the linear program of a node or of a branch of it. None if the budget ends."""
    if not budget.left():
        return None
    solution = _within(rest, budget)
    if not solution.optimal or solution.values is None:
        return None

    doubled = np.rint(2 * solution.values)
    ones, halves = node.ones.copy(), node.halves.copy()
    ones[node.halves] = doubled == 2
    halves[node.halves] = doubled == 1
    cost_of_earlier_ones = float(program.costs[node.ones].sum())
    return _Node(cost_of_earlier_ones + solution.bound, ones, halves)


def _within(program: Program, budget: Budget) -> Solution:
    """Solve a linear program as far as the budget allows, and charge it."""
    work_of_an_iteration = 1 + len(program.ceilings) / _ROWS_FOR_A_UNIT_OF_WORK
    if budget.timed:
        limits = Limits(seconds=budget.left())
    else:
        limits = Limits(iterations=budget.left() / work_of_an_iteration)
    solution = minimise(program, limits, presolve=False)  # Presolve costs more than it saves.
    budget.spend(_WORK_OF_A_NODE + work_of_an_iteration * solution.iterations)
    return solution


def _among(program: Program, halves: Bools) -> Program:
    """Keep only some variables. A row that held for a whole value and a ½ holds for 0 and 1."""
    indices, values = program.matrix.indices.reshape(-1, 2), program.matrix.values.reshape(-1, 2)
    kept = halves[indices].all(axis=1)
    new_number = np.cumsum(halves) - 1
    starts = program.matrix.starts[: kept.sum() + 1]
    matrix = Matrix(starts, new_number[indices[kept]].ravel(), values[kept].ravel(), by_rows=True)
    return Program(program.costs[halves], matrix, program.ceilings[kept])


def _fixed(program: Program, variable: int, value: int) -> Program:
    """Give one variable a value, which makes a branch."""
    lower, upper = np.zeros(len(program.costs)), np.ones(len(program.costs))
    lower[variable] = upper[variable] = value
    return replace(program, lower=lower, upper=upper)


def _most_involved(program: Program) -> int:
    """Choose a variable that forces many others at either value, and that costs much."""
    indices, values, size = program.matrix.indices, program.matrix.values, len(program.costs)
    forced_by_one = np.bincount(indices[values > 0], minlength=size)
    forced_by_zero = np.bincount(indices[values < 0], minlength=size)
    stakes = np.abs(program.costs)
    # Adding the largest stake lets costs tip the choice by a factor of 2 at most.
    scores = (1 + forced_by_one) * (1 + forced_by_zero) * (stakes + stakes.max())
    return int(scores.argmax())
