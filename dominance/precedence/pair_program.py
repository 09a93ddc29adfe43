"""The best order of a knot, with a variable for each unrelated pair of jobs.

The model is that of Correa and Schulz (2005). See docs/algorithms/best-order.md.

Each row has two entries of ±1. The corners of such a program hold only 0, ½ and 1, and some best
whole solution keeps the whole values of a best corner (*persistence*). So each node of the search
shrinks to its halves. HiGHS's own search spends seconds on cuts before its first node, which no
count of work can limit.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints
from dominance.base.highs import Limits, Matrix, Program, minimise
from dominance.base.progress import Budget
from dominance.precedence.network import Network, unpacked

# Unscaled costs make HiGHS fail, and a largest cost of 1 drowns small ones in its tolerance.
_LARGEST_COST = 10**6
# What a variable may be off by: ten times HiGHS's own tolerance.
_TOLERANCE = 1e-6
# A knot of about 1,000 jobs, which takes about 300 MB.
_MAX_ENTRIES = 2_500_000
# `_approach` takes about as long for so many rows and variables as one simplex iteration does.
_ENTRIES_FOR_A_UNIT_OF_WORK = 50

# The unit of work is a simplex iteration on a small program. Setting one up takes about 50.
_WORK_OF_A_NODE = 50
# An iteration takes one unit more for each so many rows.
_ROWS_FOR_A_UNIT_OF_WORK = 10_000
# By then `_approach` has made nearly all of its gain.
_STEPS = 100


class Attempt(NamedTuple):
    """A feasible order if one was found, whether it is best, and a lower bound on any's cost."""

    order: list[int] | None
    proven: bool
    bound: int


class _Model:
    """The program of a network that has some unrelated jobs, and how to read its solutions."""

    def __init__(self, network: Network, durations: Sequence[int], weights: Sequence[int]) -> None:
        size = len(network)
        self._required = np.array([unpacked(mask, size) for mask in network.descendants])
        unrelated = ~(self._required | self._required.T | np.eye(size, dtype=bool))
        self._pairs = firsts, seconds = np.triu(unrelated).nonzero()

        fits_int64 = max(sum(durations), 1) * sum(weights) < 2**63
        kind = np.int64 if fits_int64 else object
        # Job i before job j costs delays[i, j]. A variable is 1 if its pair's first job is first.
        delays = np.outer(np.array(durations, kind), np.array(weights, kind))
        changes = delays[firsts, seconds] - delays[seconds, firsts]
        # In any order, a job delays itself and its descendants.
        unavoidable = delays.trace() + delays[self._required].sum()
        self._cost_at_zero = int(unavoidable + delays[seconds, firsts].sum())
        self._largest = max(int(abs(changes).max()), 1)
        costs = (changes / self._largest).astype(float) * _LARGEST_COST
        self.program = Program(costs, *_rows(network, unrelated, firsts, seconds))

    def bound(self, objective: float) -> int:
        """Turn a bound on the program into one on Σ w·C, with room for rounding."""
        if not math.isfinite(objective):
            return 0
        safe = Fraction(objective - _TOLERANCE * len(self.program.costs))
        return self._cost_at_zero + math.ceil(safe * self._largest / _LARGEST_COST)

    def before(self, values: Floats) -> Floats:
        """Return how far each job goes before each other, from 0 to 1."""
        firsts, seconds = self._pairs
        before = self._required.astype(float)
        before[firsts, seconds] = values
        before[seconds, firsts] = 1 - values
        return before


def solve_pairs(
    network: Network, durations: Sequence[int], weights: Sequence[int], budget: Budget
) -> Attempt:
    """Search for the best order of a network that has some unrelated jobs, within a budget."""
    model = _Model(network, durations, weights)
    ones, optimal, bound = _search(model.program, budget)
    jobs = list(range(len(network)))
    order = None if ones is None else _quicksort(jobs, model.before(ones.astype(float)) == 1)
    return Attempt(order, optimal, model.bound(bound))


def approach_pairs(
    network: Network, durations: Sequence[int], weights: Sequence[int], budget: Budget
) -> Attempt:
    """Bound a network that is too large for HiGHS, and sort its jobs by their mean weight ahead."""
    size = len(network)
    most_entries = size * (len(network.links) + size // 2)  # Rows, and variables.
    work = most_entries / _ENTRIES_FOR_A_UNIT_OF_WORK
    # Seconds cannot be compared with work, but the steps stop when time is up.
    needed = 0 if budget.timed else work
    if most_entries > _MAX_ENTRIES or budget.left() <= needed:
        return Attempt(None, False, 0)
    budget.spend(work)
    model = _Model(network, durations, weights)
    values, bound = _approach(model.program, budget.overdue)
    total = sum(weights)
    shares = np.array([weight / total for weight in weights])
    middles = shares @ model.before(values) + shares / 2
    return Attempt(network.sorted_by(middles.tolist()), False, model.bound(bound))


def _rows(network: Network, unrelated: Bools, firsts: Ints, seconds: Ints) -> tuple[Matrix, Floats]:
    """For each link (a, b) and each k unrelated to both: before(b, k) − before(a, k) ≤ 0."""
    variable = np.zeros(unrelated.shape, np.int64)
    variable[firsts, seconds] = variable[seconds, firsts] = np.arange(len(firsts))
    tails, heads = np.array(network.links, np.int64).reshape(-1, 2).T
    link, other = (unrelated[tails] & unrelated[heads]).nonzero()
    tail, head = tails[link], heads[link]

    # before(i, k) is the pair's variable x if i < k, and else 1 − x.
    head_flipped, tail_flipped = head > other, tail > other
    head_sign, tail_sign = np.where(head_flipped, -1.0, 1.0), np.where(tail_flipped, -1.0, 1.0)
    indices = np.column_stack([variable[head, other], variable[tail, other]])
    values = np.column_stack([head_sign, -tail_sign])
    row_starts = 2 * np.arange(len(link) + 1)
    matrix = Matrix(row_starts, indices.ravel(), values.ravel(), by_rows=True)
    # The 1 of each 1 − x goes to the right-hand side.
    ceilings = tail_flipped.astype(float) - head_flipped
    return matrix, ceilings


def _quicksort(jobs: list[int], before: Bools) -> list[int]:
    """Read an order from the pairs. Ties leave cycles in them, so counting wins would be wrong."""
    if len(jobs) <= 1:
        return jobs
    pivot = jobs[len(jobs) // 2]
    goes_later = before[pivot].tolist()
    earlier = [job for job in jobs if job != pivot and not goes_later[job]]
    later = [job for job in jobs if goes_later[job]]
    return [*_quicksort(earlier, before), pivot, *_quicksort(later, before)]


class _Node(NamedTuple):
    """A bound on the cost, the variables that are 1, and those still open. The others are 0."""

    bound: float
    ones: Bools
    halves: Bools

    @property
    def is_whole(self) -> bool:
        return not self.halves.any()


def _search(program: Program, budget: Budget) -> tuple[Bools | None, bool, float]:
    """Solve a program, always going on from the node with the least bound.

    Return the best whole solution found, whether it is a best one, and a bound on every one's cost.
    Each variable must be able to take either value, so that no node is infeasible.
    """
    size = len(program.costs)
    all_open = _Node(-math.inf, ones=np.zeros(size, bool), halves=np.ones(size, bool))
    root = _relax(program, all_open, program, budget)
    if root is None:
        return None, False, -math.inf
    serial = count(0, -1)  # Of nodes with one bound, the newest goes first.
    heap = [(root.bound, next(serial), root)]
    while True:
        _, _, node = heappop(heap)
        if node.is_whole:  # Its bound is its cost, and no other node's is less.
            return node.ones, True, node.bound
        rest = _among(program, node.halves)
        half = _most_involved(rest)
        for value in (0, 1):
            child = _relax(program, node, _fixed(rest, half, value), budget)
            if child is None:
                whole = (other.ones for _, _, other in sorted(heap) if other.is_whole)
                return next(whole, None), False, node.bound
            heappush(heap, (child.bound, next(serial), child))


def _approach(program: Program, overdue: Callable[[], bool]) -> tuple[Floats, float]:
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
    work_of_an_iteration = 1 + len(rest.ceilings) / _ROWS_FOR_A_UNIT_OF_WORK
    if budget.timed:
        limits = Limits(seconds=budget.left())
    else:
        limits = Limits(iterations=budget.left() / work_of_an_iteration)
    solution = minimise(rest, limits, presolve=False)  # Presolve costs more than it saves.
    budget.spend(_WORK_OF_A_NODE + work_of_an_iteration * solution.iterations)
    if not solution.optimal or solution.values is None:
        return None

    doubled = np.rint(2 * solution.values)
    ones, halves = node.ones.copy(), node.halves.copy()
    ones[node.halves] = doubled == 2
    halves[node.halves] = doubled == 1
    cost_of_earlier_ones = float(program.costs[node.ones].sum())
    return _Node(cost_of_earlier_ones + solution.bound, ones, halves)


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
