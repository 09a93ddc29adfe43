"""The best order of a knot by HiGHS, with a variable for each unrelated pair of jobs.

The model is that of Correa and Schulz (2005). See docs/algorithms/best-order.md.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dominance.arrays import Bools, Floats, Ints
from dominance.budget import Budget
from dominance.highs import Matrix, Program
from dominance.precedence.greedy import unpacked
from dominance.precedence.halves import search
from dominance.precedence.network import Network

__all__ = ["Attempt", "solve_pairs"]

# Unscaled costs make HiGHS fail, and a largest cost of 1 drowns small ones in its tolerance.
_LARGEST_COST = 10**6
# What a variable may be off by: ten times HiGHS's own tolerance.
_TOLERANCE = 1e-6


class Attempt(NamedTuple):
    """A feasible order if one was found, whether it is best, and a lower bound on any's cost."""

    order: list[int] | None
    proven: bool
    bound: int


def solve_pairs(
    network: Network, durations: Sequence[int], weights: Sequence[int], budget: Budget
) -> Attempt:
    """Search for the best order of a network that has some unrelated jobs, within a budget."""
    size = len(network)
    before = np.array([unpacked(mask, size) for mask in network.descendants])
    unrelated = ~(before | before.T | np.eye(size, dtype=bool))
    firsts, seconds = np.triu(unrelated).nonzero()

    # Job i before job j costs delays[i, j]. A variable is 1 if its pair's first job goes first.
    fits = sum(durations) * sum(weights) < 2**63
    kind = np.int64 if fits else object
    delays = np.outer(np.array(durations, kind), np.array(weights, kind))
    changes = delays[firsts, seconds] - delays[seconds, firsts]
    largest = max(int(abs(changes).max()), 1)
    costs = (changes / largest).astype(float) * _LARGEST_COST

    program = Program(costs, *_rows(network, unrelated, firsts, seconds))
    solution = search(program, budget)

    bound = 0
    if math.isfinite(solution.bound):
        cost_at_zero = int(delays.trace() + delays[before].sum() + delays[seconds, firsts].sum())
        safe_bound = Fraction(solution.bound - _TOLERANCE * len(costs))
        bound = cost_at_zero + math.ceil(safe_bound * largest / _LARGEST_COST)
    if solution.ones is None:
        return Attempt(None, False, bound)
    before[firsts, seconds] = solution.ones
    before[seconds, firsts] = ~before[firsts, seconds]
    return Attempt(_quicksort(before), solution.optimal, bound)


def _rows(
    network: Network, unrelated: Bools, firsts: Ints, seconds: Ints
) -> tuple[Matrix, Floats]:
    """For each link (a, b) and each k unrelated to both: before(b, k) − before(a, k) ≤ 0."""
    variable = np.zeros(unrelated.shape, np.int64)
    variable[firsts, seconds] = variable[seconds, firsts] = np.arange(len(firsts))
    tails, heads = np.array(network.links, np.int64).reshape(-1, 2).T
    link, other = (unrelated[tails] & unrelated[heads]).nonzero()
    tail, head = tails[link], heads[link]

    # before(i, k) is the pair's variable x if i < k, and else 1 − x.
    head_flipped, tail_flipped = (head > other).astype(float), (tail > other).astype(float)
    indices = np.column_stack([variable[head, other], variable[tail, other]])
    values = np.column_stack([1 - 2 * head_flipped, 2 * tail_flipped - 1])
    matrix = Matrix(2 * np.arange(len(link) + 1), indices.ravel(), values.ravel(), by_rows=True)
    return matrix, tail_flipped - head_flipped


def _quicksort(before: Bools) -> list[int]:
    """Read an order from the pairs. Ties leave cycles in them, so counting wins would be wrong."""
    goes_before = before.tolist()
    order: list[int] = []
    pending = [list(range(len(before)))]
    while pending:
        jobs = pending.pop()
        if len(jobs) <= 1:
            order += jobs
            continue
        pivot = jobs.pop(len(jobs) // 2)
        later = [job for job in jobs if goes_before[pivot][job]]
        earlier = [job for job in jobs if not goes_before[pivot][job]]
        pending += (later, [pivot], earlier)
    return order
