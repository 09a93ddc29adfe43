"""The digraph's components, each of which adds one term to a worst regret.

A term is exact where the component has a lattice, and else bracketed. See "Rivals" and "Beyond
the lattice" in docs/algorithms/constrained-regret.md.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dominance.arrays import Floats, Ints
from dominance.budget import Budget
from dominance.instance import Instance, per_instance
from dominance.precedence.cells import CellModel
from dominance.precedence.contest import Contest, gain
from dominance.precedence.digraph import constrained_order
from dominance.precedence.lattice import Lattice, lattices_of
from dominance.precedence.network import Network
from dominance.precedence.numbers import whole_numbers
from dominance.precedence.optimum import SOLVER_WORK, best_order
from dominance.precedence.witness import SOLVED_SIZE, climb, reply
from dominance.progress import Overdue

__all__ = ["Component", "Listed", "Term", "Wide", "components_of"]

#: The variables of all cell models of a table: this many, or else so many for each job.
_VARIABLES, _VARIABLES_PER_JOB = 16_000, 12
#: Cells narrower than the mean job gain little, but a small component can afford some more.
_FEWEST_CELLS = 24
#: Primal-dual steps between two readings of the bound, and the most readings.
_STEPS, _READINGS = 25, 24
#: The steps end when a reading closes less than this share of the bracket, three times running.
_STALLED, _PATIENCE = 0.01, 3
#: The most rounds of a climb, and the jobs that all its rounds may touch in a large table.
_ROUNDS, _CLIMB_WORK = 6, 6000
#: The windows are sums of floats, so they are widened by this share of the component's weight.
_WINDOW_ROUNDING = 1e-10


class Term(NamedTuple):
    """A rival for one component, its value, and a bound on the value of every rival."""

    rival: list[int]
    value: Fraction
    bound: Fraction


@dataclass(frozen=True, eq=False)
class Listed:
    """A component whose lattice lists every rival."""

    rows: list[int]
    lattice: Lattice

    def term(self, contest: Contest) -> Term:
        """Return the exact term."""
        rival = contest.worst_rival(self.lattice)
        value = contest.value(rival)
        return Term(rival, value, value)


class Wide:
    """A component without a lattice.

    Every rival starts a job between `earliest` and `latest`, which are shares of the component's
    weight. The `crowd` is the number of jobs in all such components, which share the work.
    """

    def __init__(
        self, jobs: Instance, rows: list[int], earliest: Floats, latest: Floats, crowd: int
    ) -> None:
        numbers = whole_numbers(jobs)
        self.rows = rows
        self._network: Network = constrained_order(jobs).network.among(rows)
        self._earliest, self._latest, self._crowd = earliest, latest, crowd
        self._weight = [numbers.weight[row] for row in rows]
        self._doubled_middles = [numbers.lower[row] + numbers.upper[row] for row in rows]
        self._fixed = all(numbers.lower[row] == numbers.upper[row] for row in rows)

    def term(
        self, contest: Contest, effort: float, overdue: Overdue, known: list[int] | None = None
    ) -> Term:
        """Bracket the term. A `known` rival is one more place to climb from."""
        rivals = [known or list(range(len(self.rows)))]
        bound = self.window_bound(contest)
        if not overdue() and (self._fixed or self._crowd <= SOLVED_SIZE):
            rivals.append(self._midpoint_optimum[0])
            bound = min(bound, self.midpoint_bound(contest))
        rival = max(rivals, key=contest.value)
        if not overdue() and not self._fixed and contest.value(rival) < bound:
            cell_bound, starts = self.cell_bound(contest, contest.value(rival), effort, overdue)
            bound = min(bound, cell_bound)
            if not overdue():
                rival = max(rival, self._near(contest, starts, effort, overdue), key=contest.value)
        return Term(rival, contest.value(rival), bound)

    def climb(self, contest: Contest, rival: list[int], effort: float, overdue: Overdue) -> Term:
        """Improve a rival, with no more than the quickest bound."""
        if not self._fixed:
            rounds = math.ceil(effort * min(_ROUNDS, _CLIMB_WORK / self._crowd))
            rival = climb(contest, self._network, rival, rounds, overdue)
        return Term(rival, contest.value(rival), self.window_bound(contest))

    def window_bound(self, contest: Contest) -> Fraction:
        """Bound the term by letting every job start as late as it can."""
        near = contest.rounded
        lags = self._latest - near.starts
        total = gain(near.lower, near.upper, lags).sum() + _WINDOW_ROUNDING * near.magnitude
        return Fraction(total) * near.unit

    def midpoint_bound(self, contest: Contest) -> Fraction:
        """Bound Σ middle·d by the mid-point optimum, and Σ |d|·Δ/2 by the windows.

        If every duration is fixed and the optimum is proven, this is the term itself.
        """
        order, gap = self._midpoint_optimum
        pairs = zip(self._doubled_middles, contest.scaled_lags(order), strict=True)
        doubled = Fraction(sum(middle * lag for middle, lag in pairs), contest.scale) + gap

        near = contest.rounded
        reach = np.maximum(self._latest - near.starts, near.starts - self._earliest)
        bounds = zip(contest.lower, contest.upper, reach.tolist(), strict=True)
        swing = sum((upper - lower) * Fraction(share) for lower, upper, share in bounds)
        return (doubled + swing * sum(self._weight) * Fraction(1 + _WINDOW_ROUNDING)) / 2

    def cell_bound(
        self, contest: Contest, attained: Fraction, effort: float, overdue: Overdue
    ) -> tuple[Fraction, Floats]:
        """Return the cell model's bound, and the starts of the model's rival."""
        near, size = contest.rounded, len(self.rows)
        variables_per_job = max(_VARIABLES / self._crowd, _VARIABLES_PER_JOB)
        mean_window = float(np.mean(self._latest - self._earliest + near.weight))
        cells = min(max(size, _FEWEST_CELLS), math.ceil(variables_per_job / mean_window))
        links = np.array(self._network.covers, int).reshape(-1, 2)
        model = CellModel(near, self._earliest, self._latest, links, cells)

        floor = float(attained / near.unit)
        bound, stalled = model.improve(0), 0
        for _ in range(math.ceil(effort * _READINGS)):
            if stalled >= _PATIENCE * effort or overdue():
                break
            reading = model.improve(_STEPS)
            stalled = stalled + 1 if abs(bound - reading) < _STALLED * (bound - floor) else 0
            bound = min(bound, reading)
        return Fraction(bound) * near.unit, model.starts()

    def _near(self, contest: Contest, starts: Floats, effort: float, overdue: Overdue) -> list[int]:
        """Turn the starts of the model's rival into a real rival, and climb from there."""
        near = contest.rounded
        by_middle = self._network.sorted_by((starts + near.weight / 2).tolist())
        answer = reply(contest, self._network, (starts > near.starts).tolist())
        rival = max(by_middle, answer, key=contest.value)
        return self.climb(contest, rival, effort, overdue).rival

    @cached_property
    def _midpoint_optimum(self) -> tuple[list[int], int]:
        """The best order at the mid-points, and twice its gap. HiGHS is for fixed jobs only."""
        budget = Budget(SOLVER_WORK * len(self.rows) / self._crowd) if self._fixed else None
        found = best_order(self._network, self._doubled_middles, self._weight, budget)
        return found.order, found.gap


Component = Listed | Wide


@per_instance
def components_of(jobs: Instance) -> list[Component]:
    """Return the digraph's components, first to last."""
    digraph, lattices = constrained_order(jobs), lattices_of(jobs)
    groups = np.split(digraph.sequence, digraph.component_bounds[1:-1])
    wide = [rows for rows, lattice in zip(groups, lattices, strict=True) if lattice is None]
    windows, crowd = iter(_windows(jobs, wide)), sum(map(len, wide))
    components: list[Component] = []
    for rows, lattice in zip(groups, lattices, strict=True):
        if lattice is None:
            components.append(Wide(jobs, rows.tolist(), *next(windows), crowd))
        else:
            components.append(Listed(rows.tolist(), lattice))
    return components


def _windows(jobs: Instance, groups: list[Ints]) -> list[tuple[Floats, Floats]]:
    """Return the earliest and latest starts in some components, as shares of their weights."""
    if not groups:
        return []
    digraph, shares = constrained_order(jobs), np.zeros(len(jobs))
    for rows in groups:
        shares[rows] = jobs.weight[rows] / jobs.weight[rows].sum()
    before, after = digraph.sum_before(shares), digraph.sum_after(shares)
    windows = []
    for earlier, rows in enumerate(groups):
        # Each other group lies wholly before or after this one, and adds 1 to the sums.
        later = len(groups) - 1 - earlier
        earliest = before[rows] - earlier
        latest = 1 - shares[rows] - (after[rows] - later)
        windows.append((earliest - _WINDOW_ROUNDING, latest + _WINDOW_ROUNDING))
    return windows
