"""The best order of a knot, with a variable for each unrelated pair of jobs.

The model is that of Correa and Schulz (2005). See docs/algorithms/best-order.md.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints
from dominance.base.budget import Budget
from dominance.base.highs import Matrix, Program
from dominance.precedence.half_integral import approach, search
from dominance.precedence.network import Network, unpacked

# Unscaled costs make HiGHS fail, and a largest cost of 1 drowns small ones in its tolerance.
_LARGEST_COST = 10**6
# What a variable may be off by: ten times HiGHS's own tolerance.
_TOLERANCE = 1e-6
# A knot of about 1,000 jobs, which takes about 300 MB.
_MAX_ENTRIES = 2_500_000
# `approach` takes about as long for so many rows and variables as one simplex iteration does.
_ENTRIES_FOR_A_UNIT_OF_WORK = 50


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
    ones, optimal, bound = search(model.program, budget)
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
    values, bound = approach(model.program, budget.overdue)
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
