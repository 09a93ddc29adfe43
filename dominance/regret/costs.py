"""What an order costs once the durations are known, and how far that is above the least."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, overload

import numpy as np

from dominance.base.arrays import Floats, Ints, sort_by, suffix_min
from dominance.base.errors import InputError
from dominance.base.exact import Column, Number
from dominance.base.progress import Budget
from dominance.base.text import counted, percent, short
from dominance.graph.sorting import exact_levels
from dominance.model.checks import number_faults
from dominance.model.instance import Instance, check_instance
from dominance.precedence import numbers
from dominance.precedence.dispatch import under_constraints
from dominance.precedence.limit import check_size
from dominance.precedence.network import network_of
from dominance.precedence.optimum import SOLVER_WORK, best_order
from dominance.precedence.scenarios import check_feasible
from dominance.regret.spans import cost_of, least_cost

#: By name, or in row order.
Durations = Mapping[str, Number] | Iterable[Number] | Column

#: The difference of two costs that are closer than this share keeps fewer than 8 of a float's
#: 16 digits, so it is then found in whole numbers.
_TOO_CLOSE = 1e-7


class Hindsight(NamedTuple):
    """An order's cost, that of the best order found, and Δ against that one.

    The true Δ is at most `error_bound`, which is `error` if the best order is proven.
    """

    cost: float
    best_cost: float
    error: float
    error_bound: float


@overload
def cost(jobs: Instance, order: Iterable[str], durations: Durations) -> float: ...
@overload
def cost(jobs: Instance, order: Iterable[str], durations: Iterable[Durations]) -> Floats: ...
def cost(jobs: Instance, order: Iterable[str], durations: Any) -> float | Floats:
    """Return Σ weight × finish time for an order and the durations that came about.

    Parameters
    ----------
    jobs : Instance
    order : sequence of str
        Every name, once. It must keep the dependencies.
    durations : mapping, pandas.Series or sequence of numbers
        By name, or in row order. They may lie outside the ranges, but not below 0. For
        many scenarios, give a list of these, or a matrix or a data frame with a row for each.

    Returns
    -------
    float, or numpy.ndarray with a cost for each scenario

    Examples
    --------
    >>> cost(Instance([1, 2], [5, 8], weight=[1, 2]), ["J1", "J2"], {"J1": 4, "J2": 3})
    18.0
    >>> cost(Instance([1, 2], [5, 8], weight=[1, 2]), ["J1", "J2"], [[4, 3], [1, 2]])
    array([18.,  7.])
    """
    rows = _feasible_rows(jobs, order)
    if isinstance(durations, Iterator):  # A look at its first item would use that up.
        durations = list(durations)
    if (scenarios := _scenarios(jobs, durations)) is not None:
        return np.cumsum(scenarios[:, rows], axis=1) @ jobs.weight[rows]
    return cost_of(rows, checked_durations(jobs, durations).floats, jobs.weight)


def relative_error(jobs: Instance, order: Iterable[str], durations: Durations) -> float:
    """Return the papers' Δ as a fraction: (cost − least cost) / least cost, in hindsight.

    It is exactly 0 for an optimal order, and so when every duration is 0. With dependencies the
    least cost is that of the best feasible order. If the budget of work cannot prove that one,
    the result is a lower bound, and a `UserWarning` gives an upper bound. See
    docs/algorithms/advice.md.

    Parameters
    ----------
    jobs : Instance
    order : sequence of str
        Every name, once. It must keep the dependencies.
    durations : mapping, pandas.Series or sequence of numbers
        As for `cost`.

    Returns
    -------
    float

    Examples
    --------
    >>> relative_error(Instance([1, 2], [5, 8]), ["J1", "J2"], [4, 3])
    0.1
    """
    rows = _feasible_rows(jobs, order)
    found = hindsight(jobs, rows, checked_durations(jobs, durations))
    if found.error_bound > found.error:
        warnings.warn(
            "The best order in hindsight is not proven, so the relative error is a lower bound. "
            f"It is at most {percent(found.error_bound, 'upper')}.",
            UserWarning,
            stacklevel=2,
        )
    return found.error


def share_of(regret: float, optimal_cost: float | None) -> float:
    """Return a regret as a share of the average optimal cost.

    That cost is 0 only if no job takes any time. Every regret is then 0, and stays so.
    """
    return regret / optimal_cost if optimal_cost else regret


def checked_durations(jobs: Instance, durations: Durations) -> Column:
    """Return the durations in row order, if every job has one. Overruns are allowed."""
    column = Column.of(jobs.in_row_order(durations, "the durations"), "The durations")
    if len(column) != len(jobs):
        raise InputError(f"Got {counted(len(column), 'duration')} for {counted(len(jobs), 'job')}.")
    for row, _, fault in number_faults({"duration": column}):
        raise InputError(f"Job '{short(jobs.names[row])}': {fault}.")
    return column


def _scenarios(jobs: Instance, durations: Any) -> Floats | None:
    """Return a checked row of durations for each scenario, or None if there is only one."""
    if getattr(durations, "ndim", 0) == 2 or hasattr(durations, "columns"):
        matrix = _by_job(jobs, durations)
        if (sound := _sound_matrix(matrix)) is not None:
            return sound
        durations = list(matrix)  # Row by row is slow, but names the scenario with the fault.
    first = durations[0] if isinstance(durations, Sequence) and durations else None
    if isinstance(first, str) or not isinstance(first, Iterable):
        return None
    checked = []
    for number, scenario in enumerate(durations, start=1):
        try:
            checked.append(checked_durations(jobs, scenario).floats)
        except InputError as error:
            raise InputError(f"Scenario {number:,}: {error}") from None
    return np.array(checked)


def _sound_matrix(matrix: Any) -> Floats | None:
    """Check a matrix of plain numbers all at once. Return None for any other, or for a fault."""
    if np.ma.isMaskedArray(matrix) or matrix.dtype.kind not in "iuf":
        return None
    column = Column.of(matrix.ravel(), "The durations")
    if any(number_faults({"duration": column})):
        return None
    return column.floats.reshape(matrix.shape)


def _by_job(jobs: Instance, table: Any) -> Any:
    """Return a matrix with its columns in row order. A data frame's may go by name."""
    # `asarray` would drop a mask, and so turn missing values into numbers.
    matrix = table if np.ma.isMaskedArray(table) else np.asarray(table)
    if matrix.shape[1:] != (len(jobs),):
        raise InputError(
            f"The durations need a row for each scenario and {counted(len(jobs), 'column')}, "
            f"one for each job, not the shape {matrix.shape}."
        )
    headers = list(getattr(table, "columns", ()))
    if not any(isinstance(header, str) for header in headers):
        return matrix
    places = {header: place for place, header in enumerate(headers)}
    return matrix[:, jobs.in_row_order(places, "the durations")]


def _feasible_rows(jobs: Instance, order: Iterable[str]) -> Ints:
    check_instance(jobs)
    rows = jobs.rows_in_order(order)
    check_feasible(jobs, rows)
    return rows


def _searched_hindsight(
    jobs: Instance, rows: Ints, durations: Column, effort: float = 1
) -> Hindsight:
    check_size(len(jobs), "The best order in hindsight")
    whole, time_unit = numbers.scaled(durations)
    scale = numbers.whole_numbers(jobs)
    own = numbers.cost_of(rows.tolist(), whole, scale.weight)
    if own == 0:
        return Hindsight(0.0, 0.0, 0.0, 0.0)

    found = best_order(network_of(jobs), whole, scale.weight, Budget(SOLVER_WORK * effort))
    best = min(found.cost, own)  # The order itself may beat one that is not proven.
    least_possible = min(found.cost - found.gap, best)
    error_bound = (own - least_possible) / least_possible if least_possible > 0 else math.inf
    unit = time_unit * scale.weight_unit
    return Hindsight(float(own * unit), float(best * unit), (own - best) / best, error_bound)


@under_constraints(_searched_hindsight)
def hindsight(jobs: Instance, rows: Ints, durations: Column, effort: float = 1) -> Hindsight:
    """Compare a feasible order of rows with the best one. Nothing is checked."""
    own = cost_of(rows, durations.floats, jobs.weight)
    if own == 0:  # Weights are positive, so no job takes any time, and every order is optimal.
        return Hindsight(0.0, 0.0, 0.0, 0.0)

    best = least_cost(durations.floats, jobs.weight)
    regret = own - best
    if regret < _TOO_CLOSE * best:
        regret = _exact_regret(durations.take(rows), jobs.columns["weight"].take(rows))
        best = own - regret
    return Hindsight(own, best, regret / best, regret / best)


def _exact_regret(durations: Column, weight: Column) -> float:
    """Return the regret of running the jobs as they are listed.

    Regret is a sum over the pairs that stand against Smith's rule. A job in no such pair adds
    nothing, so only the others need slow, exact numbers.
    """
    levels = exact_levels(lambda p, w: (p, w), [durations], weight)
    too_late = levels < np.maximum.accumulate(levels)
    too_early = levels > suffix_min(levels)
    misplaced = np.flatnonzero(too_late | too_early)
    if not len(misplaced):
        return 0.0

    times, time_unit = numbers.scaled(durations.take(misplaced))
    weights, weight_unit = numbers.scaled(weight.take(misplaced))
    as_listed = numbers.cost_of(range(len(misplaced)), times, weights)
    by_smiths_rule = numbers.cost_of(sort_by(levels[misplaced]).tolist(), times, weights)
    return float((as_listed - by_smiths_rule) * time_unit * weight_unit)
