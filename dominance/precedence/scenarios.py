"""Single scenarios under constraints: their best orders, and one in which an order is best."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, first_conflict, inverse
from dominance.base.errors import InputError
from dominance.base.progress import Budget
from dominance.base.text import short
from dominance.model.centres import centres_of
from dominance.model.instance import Instance, per_instance
from dominance.precedence.digraph import constrained_order, effective_intervals
from dominance.precedence.greedy import quick_order
from dominance.precedence.limit import past_limit
from dominance.precedence.network import network_of
from dominance.precedence.numbers import cost_of, whole_numbers
from dominance.precedence.optimum import SOLVER_WORK, best_order

#: The steps into which a range is cut, so that durations within it are whole numbers too.
GRID = 2**20
#: The jobs that all scenarios of one search for a witness may have together.
_WITNESS_JOBS = 1500
#: What they may spend on HiGHS. Finding none is an allowed answer, so this is short.
_WITNESS_WORK = SOLVER_WORK / 10


class Blend(NamedTuple):
    """A scenario in which each duration is a mean of its three estimates, with these weights."""

    lower: int
    likely: int
    upper: int


MIDPOINT = Blend(1, 0, 1)


class Solution(NamedTuple):
    """A feasible order, its cost, and by how much at most that is above the least; if known."""

    rows: Ints
    cost: float
    gap: float | None


def mean_blend(jobs: Instance, pull: int) -> Blend:
    """Return (lower + pull·centre + upper)/(pull + 2)."""
    if centres_of(jobs.columns).are_middles:  # The blend is then the middle, whatever the pull.
        return MIDPOINT
    return Blend(1, pull, 1)


def blended(jobs: Instance, blend: Blend) -> list[int]:
    """Return a blend's whole durations, which are ``sum(blend)`` times too large."""
    numbers = whole_numbers(jobs)
    estimates = zip(numbers.lower, numbers.likely or numbers.lower, numbers.upper, strict=True)
    of_lower, of_likely, of_upper = blend
    return [of_lower * low + of_likely * mode + of_upper * high for low, mode, high in estimates]


def on_grid(lower: Sequence[int], upper: Sequence[int], steps: Sequence[int]) -> list[int]:
    """Return the durations so many steps into their ranges. They are `GRID` times too large."""
    by_job = zip(lower, upper, steps, strict=True)
    return [low * GRID + (high - low) * step for low, high, step in by_job]


def solve(jobs: Instance, durations: list[int], time_unit: Fraction, budget: Budget) -> Solution:
    """Return the best order for whole durations that the budget finds. It keeps the digraph."""
    network, numbers = network_of(jobs), whole_numbers(jobs)
    unit = time_unit * numbers.weight_unit
    if past_limit(jobs):
        order = quick_order(network, durations, numbers.weight)
        cost = cost_of(order, durations, numbers.weight)
        return Solution(np.array(order), float(cost * unit), None)
    # Of bundles at one level, the first to close goes first, which keeps the rank arcs.
    closing = constrained_order(jobs).closing.tolist()
    best = best_order(network, durations, numbers.weight, budget, ties=closing)
    return Solution(np.array(best.order), float(best.cost * unit), float(best.gap * unit))


@per_instance
def solution_at(jobs: Instance, blend: Blend, effort: float, time_limit: float | None) -> Solution:
    """Return the best order for a blend of the estimates."""
    time_unit = whole_numbers(jobs).time_unit / sum(blend)
    return solve(jobs, blended(jobs, blend), time_unit, Budget(SOLVER_WORK * effort, time_limit))


def broken_links(jobs: Instance, rows: Ints) -> list[tuple[str, str]]:
    """Return the constraints that an order breaks, by name."""
    links, position = jobs.links, inverse(rows)
    broken = links.where(position[links.firsts] > position[links.thens])
    return [(jobs.names[first], jobs.names[then]) for first, then in broken]


def check_feasible(jobs: Instance, rows: Ints) -> None:
    """Raise an `InputError` for an order that breaks a constraint."""
    broken = broken_links(jobs, rows)
    if broken:
        first, then = broken[0]
        raise InputError(f"This order cannot be run: {short(then)} depends on {short(first)}.")


def conflict_in(jobs: Instance, rows: Ints) -> Ints | None:
    """Return two rows whose levels fall along a feasible order in every scenario, if any."""
    intervals = effective_intervals(jobs)
    return first_conflict(rows, intervals.low, intervals.high)


def scenario_for(jobs: Instance, rows: Ints, effort: float = 1) -> list[Fraction] | None:
    """Return durations, by row, at which a feasible order ties with a proven optimum.

    Only some scenarios are tried, so None proves nothing.
    """
    network, numbers = network_of(jobs), whole_numbers(jobs)
    order, budget = rows.tolist(), Budget(_WITNESS_WORK * effort)
    for tried, (durations, scale) in enumerate(_candidates(jobs, rows)):
        if tried and tried * len(jobs) > _WITNESS_JOBS * effort:
            break
        best = best_order(network, durations, numbers.weight, budget)
        if cost_of(order, durations, numbers.weight) == best.cost - best.gap:
            return [duration * numbers.time_unit / scale for duration in durations]
    return None


def _candidates(jobs: Instance, rows: Ints) -> Iterator[tuple[list[int], int]]:
    """Yield scenarios that may suit an order: whole durations, and how much too large they are."""
    # The scenarios of the methods, each of which makes its own order the best.
    means = [mean_blend(jobs, pull) for pull in (4, 0, 2, 1)]
    for blend in dict.fromkeys([*means, Blend(1, 0, 0), Blend(0, 0, 1)]):
        yield blended(jobs, blend), sum(blend)

    numbers = whole_numbers(jobs)
    for shares in _shares_along(jobs, rows):
        steps = np.empty(len(jobs), np.int64)
        steps[rows] = np.rint(np.clip(shares, 0, 1) * GRID)
        yield on_grid(numbers.lower, numbers.upper, steps.tolist()), GRID


def _shares_along(jobs: Instance, rows: Ints) -> Iterator[Floats]:
    """Yield, by position, how far into its range to put each duration, so that ratios rise."""
    low, high = jobs.lower[rows] / jobs.weight[rows], jobs.upper[rows] / jobs.weight[rows]
    lengths = np.where(high > low, high - low, 1)  # Any share will do for a fixed job.
    progress = np.linspace(0, 1, len(rows))

    # Rising ratios lie above all earlier lower ends, and below all later upper ends.
    floor = np.maximum.accumulate(low)
    ceiling = np.minimum.accumulate(high[::-1])[::-1]
    ratios = floor + progress * (ceiling - floor)
    yield (ratios - low) / lengths
    # Links may excuse a falling ratio. Then try durations that grow along the order: evenly, and
    # in one jump from short to long.
    yield progress
    for short_jobs in range(1, len(rows)):
        yield (np.arange(len(rows)) >= short_jobs).astype(float)
