"""The digraph's components, each of which adds one term to a worst regret.

A term is exact where the component has a lattice, and else bracketed. The lower end is then the
value of a strong rival, the *witness*. See "Rivals", "Beyond the lattice" and "The witness" in
docs/algorithms/constrained-regret.md.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse
from dominance.base.progress import Budget, Overdue
from dominance.model.instance import Instance, per_instance
from dominance.precedence.cell_bound import CellModel
from dominance.precedence.component_regret import Contest, Rounded, gain
from dominance.precedence.digraph import constrained_order
from dominance.precedence.greedy import quick_order
from dominance.precedence.lattice import Lattice, lattices_of
from dominance.precedence.network import Network
from dominance.precedence.numbers import whole_numbers
from dominance.precedence.optimum import SOLVER_WORK, Optimum, best_order

#: The variables of all cell models of a table: this many, or else so many for each job.
_VARIABLES, _VARIABLES_PER_JOB = 16_000, 12
#: Cells narrower than the mean job gain little, but a small component can afford some more.
_FEWEST_CELLS = 24
#: Primal-dual steps between two readings of the bound.
_STEPS = 50
#: The readings before the first witness, and the variables that all readings may touch.
_FEWEST_READINGS, _READING_WORK = 4, 250_000
#: A bracket this narrow, as a share of its lower end, is not worth more steps or more witnesses.
_STEPS_GOAL, _WITNESS_GOAL = Fraction(2, 100), Fraction(7, 100)
#: Further witnesses start from the model's rival, with each start blurred by this much.
_BLUR = 0.07
#: The jobs that those may touch.
_RESTART_WORK = 1600
#: The share of the readings and of the restarts that a component gets unless it is a forest. Both
#: cost more there, and most of the bracket is the model's own slack, which neither removes.
_NETWORK_READINGS, _NETWORK_RESTARTS = 0.5, 0.2
#: The most rounds of a climb, and the jobs that all its rounds may touch in a large table.
_ROUNDS, _CLIMB_WORK = 6, 3000
#: The windows are sums of floats, so they are widened by this share of the component's weight.
_WINDOW_ROUNDING = 1e-10

#: Beyond this many jobs, decompositions and moves take seconds each, so a quick order must do.
SOLVED_SIZE = 5000
#: A move must gain this share of the magnitude, so that rounding cannot make moves go in circles.
_LEAST_GAIN = 1e-13


class Term(NamedTuple):
    """A rival for one component, its value, and a bound on the value of every rival."""

    rival: list[int]
    value: Fraction
    bound: Fraction

    def is_within(self, share: Fraction) -> bool:
        """Tell whether the bound exceeds the value by at most a share of it."""
        return self.bound - self.value <= share * abs(self.value)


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
        lower, upper, self._weight = whole_numbers(jobs).at(rows)
        self.rows = rows
        self._network: Network = constrained_order(jobs).network.among(rows)
        self._earliest, self._latest, self._crowd = earliest, latest, crowd
        self._variables = max(_VARIABLES, _VARIABLES_PER_JOB * crowd)
        self._doubled_middles = [low + high for low, high in zip(lower, upper, strict=True)]
        self._all_fixed = lower == upper

    def term(
        self, contest: Contest, effort: float, overdue: Overdue, known: list[int] | None = None
    ) -> Term:
        """Bracket the term. A `known` rival, from a similar contest, saves most of the search."""
        term = self._first_bracket(contest, overdue, known)
        if self._all_fixed or term.is_within(Fraction(0)) or overdue():
            return term

        model = self.cell_model(contest)
        # The model's rival is a poor start for a witness until it has had some steps.
        witness_reading = math.ceil(min(effort, 1) * _FEWEST_READINGS)
        work = _READING_WORK if self._is_forest else _READING_WORK * _NETWORK_READINGS
        readings = math.ceil(effort * max(work / self._variables, _FEWEST_READINGS))
        for reading in range(1, readings + 1):
            bound = Fraction(model.improve(_STEPS)) * contest.rounded.unit
            term = term._replace(bound=min(term.bound, bound))
            if overdue():
                return term
            if reading == witness_reading:
                term = self._with_witness(term, contest, model.starts(), effort, overdue)
            if term.is_within(_STEPS_GOAL / Fraction(effort)):
                break
        if known:
            return term
        return self._with_restarts(term, contest, model.starts(), effort, overdue)

    def climb(self, contest: Contest, rival: list[int], effort: float, overdue: Overdue) -> Term:
        """Improve a rival: reply to its own best scenario, and move single jobs, while that gains.

        The term has no more than the quickest bound.
        """
        value = contest.value(rival)
        for _ in range(math.ceil(effort * min(_ROUNDS, _CLIMB_WORK / self._crowd))):
            if self._all_fixed or overdue():
                break
            answer = self._reply(contest, contest.long_against(rival))
            better = max(rival, answer, key=contest.value)
            if len(self.rows) <= SOLVED_SIZE:
                better = _after_moves(contest.rounded, self._network, better, overdue)
            better_value = contest.value(better)
            if better_value <= value:
                break
            rival, value = better, better_value
        return Term(rival, value, self.window_bound(contest))

    def _reply(self, contest: Contest, long: Sequence[bool]) -> list[int]:
        """Return a good order for the scenario in which some jobs are long."""
        bounds = zip(contest.lower, contest.upper, long, strict=True)
        durations = [upper if is_long else lower for lower, upper, is_long in bounds]
        if len(self.rows) > SOLVED_SIZE:
            return quick_order(self._network, durations, contest.weight)
        return best_order(self._network, durations, contest.weight, None).order

    def window_bound(self, contest: Contest) -> Fraction:
        """Bound the term by letting every job start as late as it can."""
        rounded = contest.rounded
        lags = self._latest - rounded.starts
        total = gain(rounded.lower, rounded.upper, lags).sum()
        return Fraction(total + _WINDOW_ROUNDING * rounded.magnitude) * rounded.unit

    def midpoint_bound(self, contest: Contest) -> Fraction:
        """Bound Σ middle·d by the mid-point optimum, and Σ |d|·Δ/2 by the windows.

        If every duration is fixed and the optimum is proven, this is the term itself.
        """
        # Both sums are doubled, so that the middles are whole numbers.
        order, _, gap = self._midpoint_optimum
        pairs = zip(self._doubled_middles, contest.scaled_lags(order), strict=True)
        at_middles = Fraction(sum(middle * lag for middle, lag in pairs), contest.scale) + gap

        starts = contest.rounded.starts
        longest_lags = np.maximum(self._latest - starts, starts - self._earliest)
        bounds = zip(contest.lower, contest.upper, longest_lags.tolist(), strict=True)
        swing = sum((upper - lower) * Fraction(lag) for lower, upper, lag in bounds)
        lag_unit = sum(self._weight) * Fraction(1 + _WINDOW_ROUNDING)  # These lags are shares.
        return (at_middles + swing * lag_unit) / 2

    def cell_model(self, contest: Contest) -> CellModel:
        """Set up the cell model, with as many cells as this component's variables allow."""
        rounded = contest.rounded
        # A job has a variable for each cell of its window.
        mean_window = float(np.mean(self._latest - self._earliest + rounded.weight))
        affordable = math.ceil(self._variables / self._crowd / mean_window)
        cells = min(max(len(self.rows), _FEWEST_CELLS), affordable)
        links = np.array(self._network.covers, int).reshape(-1, 2)
        return CellModel(rounded, self._earliest, self._latest, links, cells)

    def _first_bracket(self, contest: Contest, overdue: Overdue, known: list[int] | None) -> Term:
        """Bracket the term without the cell model."""
        layer_by_layer = list(range(len(self.rows)))
        rivals = [layer_by_layer if known is None else known]
        bound = self.window_bound(contest)
        if not overdue() and (self._all_fixed or self._crowd <= SOLVED_SIZE):
            rivals.append(self._midpoint_optimum.order)
            bound = min(bound, self.midpoint_bound(contest))
        rival = max(rivals, key=contest.value)
        return Term(rival, contest.value(rival), bound)

    def _with_witness(
        self, term: Term, contest: Contest, starts: Floats, effort: float, overdue: Overdue
    ) -> Term:
        """Turn some starts into a real rival, climb from there, and keep the better rival."""
        rounded = contest.rounded
        by_middle = self._network.sorted_by((starts + rounded.weight / 2).tolist())
        answer = self._reply(contest, (starts > rounded.starts).tolist())
        found = self.climb(contest, max(by_middle, answer, key=contest.value), effort, overdue)
        if found.value <= term.value:
            return term
        return Term(found.rival, found.value, term.bound)

    def _with_restarts(
        self, term: Term, contest: Contest, starts: Floats, effort: float, overdue: Overdue
    ) -> Term:
        """Look for witnesses near some starts, for as long as the bracket is wide."""
        work = _RESTART_WORK if self._is_forest else _RESTART_WORK * _NETWORK_RESTARTS
        random = np.random.default_rng(0)  # One input gives one output.
        for _ in range(int(effort * work / self._crowd)):
            if term.is_within(_WITNESS_GOAL / Fraction(effort)) or overdue():
                break
            blurred = starts + random.normal(0, _BLUR, len(starts))
            term = self._with_witness(term, contest, blurred, effort, overdue)
        return term

    @property
    def _is_forest(self) -> bool:
        """Whether the constraints are as few as in a forest."""
        return len(self._network.covers) < len(self.rows)

    @cached_property
    def _midpoint_optimum(self) -> Optimum:
        """The best order at the mid-points, and twice its gap. HiGHS is for fixed jobs only."""
        budget = Budget(SOLVER_WORK * len(self.rows) / self._crowd) if self._all_fixed else None
        return best_order(self._network, self._doubled_middles, self._weight, budget)


Component = Listed | Wide


@per_instance
def components_of(jobs: Instance) -> list[Component]:
    """Return the digraph's components, first to last."""
    digraph, lattices = constrained_order(jobs), lattices_of(jobs)
    groups = np.split(digraph.sequence, digraph.component_bounds[1:-1])
    unlisted = [rows for rows, lattice in zip(groups, lattices, strict=True) if lattice is None]
    wide = _wide_components(jobs, unlisted)
    return [
        next(wide) if lattice is None else Listed(rows.tolist(), lattice)
        for rows, lattice in zip(groups, lattices, strict=True)
    ]


def _wide_components(jobs: Instance, groups: list[Ints]) -> Iterator[Wide]:
    """Yield some components with their earliest and latest starts, as shares of their weights."""
    digraph, shares = constrained_order(jobs), np.zeros(len(jobs))
    for rows in groups:
        shares[rows] = jobs.weight[rows] / jobs.weight[rows].sum()
    before, after = digraph.sum_before(shares), digraph.sum_after(shares)
    crowd = sum(map(len, groups))
    for earlier, rows in enumerate(groups):
        # Each other group lies wholly before or after this one, and adds 1 to the sums.
        later = len(groups) - 1 - earlier
        earliest = before[rows] - earlier - _WINDOW_ROUNDING
        latest = 1 - shares[rows] - (after[rows] - later) + _WINDOW_ROUNDING
        yield Wide(jobs, rows.tolist(), earliest, latest, crowd)


def _after_moves(
    contest: Rounded, network: Network, rival: list[int], overdue: Overdue
) -> list[int]:
    """Move each job in turn to its best place between its predecessors and its successors."""
    order, least_gain = np.array(rival), _LEAST_GAIN * contest.magnitude
    places, lags = inverse(order), _lags(contest, order)
    for job in rival:
        if overdue():
            break
        first, stop = network.room_for(job, places)
        if stop - first == 1:
            continue
        others = np.concatenate([order[first : places[job]], order[places[job] + 1 : stop]])
        ahead_now = places[job] - first
        values = _values_by_place(contest, lags, job, others, ahead_now)
        ahead = values.argmax()
        if values[ahead] > values[ahead_now] + least_gain:
            order[first:stop] = np.concatenate([others[:ahead], [job], others[ahead:]])
            places, lags = inverse(order), _lags(contest, order)
    return order.tolist()


def _values_by_place(
    contest: Rounded, lags: Floats, job: int, others: Ints, ahead_now: int
) -> Floats:
    """Return the rival's value, less a constant, with 0, 1, … of some others ahead of a job.

    The `lags` are those of the rival as it is, with `ahead_now` of the others ahead.
    """
    # Take the job to the front, which delays those that were ahead of it.
    weight = contest.weight[job]
    lags_behind = lags[others]
    lags_behind[:ahead_now] += weight

    # From there, let the others pass it one by one.
    lower, upper = contest.lower[others], contest.upper[others]
    changes = gain(lower, upper, lags_behind - weight) - gain(lower, upper, lags_behind)
    weight_ahead = _running_sum(contest.weight[others])
    own_lags = lags[job] + weight_ahead - weight_ahead[ahead_now]
    return _running_sum(changes) + gain(contest.lower[job], contest.upper[job], own_lags)


def _lags(contest: Rounded, order: Ints) -> Floats:
    """Return, by job, its start in an order less its start in ours."""
    lags = -contest.starts
    lags[order] += _running_sum(contest.weight[order])[:-1]
    return lags


def _running_sum(values: Floats) -> Floats:
    """Return the sums of the first 0, 1, …, n values."""
    sums = np.zeros(len(values) + 1)
    values.cumsum(out=sums[1:])
    return sums
