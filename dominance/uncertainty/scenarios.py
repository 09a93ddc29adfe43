"""From an order to a scenario in which it is optimal, and back."""

import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np

from dominance.base.arrays import Ints, sort_by
from dominance.base.errors import InputError
from dominance.base.exact import Column, Number
from dominance.base.progress import Budget
from dominance.base.text import percent, short, span
from dominance.graph.ranks import axis_of, interval_order
from dominance.graph.sorting import exact_levels
from dominance.graph.twins import twins_in_row_order
from dominance.model.instance import Instance, check_instance
from dominance.precedence.dispatch import under_constraints
from dominance.precedence.numbers import scaled
from dominance.precedence.optimum import SOLVER_WORK
from dominance.precedence.scenarios import check_feasible, conflict_in, scenario_for, solve


def _searched_witness(jobs: Instance, order: Iterable[str]) -> dict[str, Fraction]:
    rows = jobs.rows_in_order(order)
    check_feasible(jobs, rows)
    _refuse(jobs, conflict_in(jobs, rows))
    if (durations := scenario_for(jobs, rows)) is None:
        raise InputError(
            "No scenario was found in which this order is optimal. With dependencies only some "
            "are tried, so there may still be one."
        )
    return {jobs.names[row]: durations[row] for row in rows.tolist()}


def _refuse(jobs: Instance, conflict: Ints | None) -> None:
    if conflict is not None:
        early, late = map(short, jobs.names_at(conflict))
        raise InputError(f"This order is optimal in no scenario: {late} belongs before {early}.")


@under_constraints(_searched_witness)
def witness(jobs: Instance, order: Iterable[str]) -> dict[str, Fraction]:
    """Return a scenario in which an order is optimal.

    For an order of S(T) it is the only optimal one, but for swaps within a class (Corollary 2).
    The durations are fractions, since the room between two of them can be finer than floats.
    With dependencies the scenario comes from a search, and other orders may tie in it.

    Parameters
    ----------
    jobs : Instance
        The jobs.
    order : iterable of str
        Every job's name, once.

    Returns
    -------
    dict
        A duration for each name, in the sequence of `order`.

    Raises
    ------
    InputError
        If the order is optimal in no scenario, or with dependencies in none that was tried.

    Examples
    --------
    >>> witness(Instance([1, 2], [5, 8]), ["J2", "J1"])
    {'J2': Fraction(3, 1), 'J1': Fraction(4, 1)}
    """
    axis, rows = axis_of(jobs), jobs.rows_in_order(order)
    _refuse(jobs, axis.conflict(rows))
    # Both ends of the reduced segments rise along the order, and so does the share taken.
    scenario = {}
    segments = zip(rows.tolist(), *axis.reduced_segments(rows), strict=True)
    for position, (row, start, stop) in enumerate(segments, start=1):
        low, high = axis.exact(start), axis.exact(stop)
        point = low + (high - low) * Fraction(position, len(jobs) + 1)
        scenario[jobs.names[row]] = point * jobs.columns["weight"].exact(row)
    return scenario


def optimal_order(jobs: Instance, scenario: Mapping[str, Number] | Iterable[Number]) -> list[str]:
    """Return an order of S(T) that is optimal for the given durations (Smith's rule).

    With dependencies this is the best feasible order. If the budget of work cannot prove that, a
    `UserWarning` gives its gap. Twins that take equally long go in row order.

    Parameters
    ----------
    jobs : Instance
        The jobs.
    scenario : mapping or iterable of numbers
        A duration within its range for every name, or the durations in row order. A pandas Series
        that is indexed by the names counts as a mapping.

    Returns
    -------
    list of str
        The names, in order.

    Raises
    ------
    InputError
        If a duration is missing or outside its range.

    Examples
    --------
    >>> optimal_order(Instance([1, 2], [5, 8]), {"J1": 4, "J2": 3})
    ['J2', 'J1']
    """
    check_instance(jobs)
    durations = Column.of(jobs.in_row_order(scenario, "the scenario"), "The scenario")
    columns = jobs.columns
    if len(durations) != len(jobs):
        raise InputError(f"The scenario has {len(durations):,} durations for {len(jobs):,} jobs.")
    outside = durations.exceeds(columns["upper"]) | columns["lower"].exceeds(durations)
    outside |= np.isnan(durations.floats)
    if outside.any():
        row = int(outside.argmax())
        raise InputError(
            f"Job '{short(jobs.names[row])}': the duration {durations.given(row)} is not within "
            f"its range, {span(jobs.lower[row], jobs.upper[row])}."
        )
    levels = exact_levels(lambda p, w: (p, w), [durations], columns["weight"])
    return jobs.names_at(twins_in_row_order(jobs, _best_rows(jobs, durations, levels), levels))


def _solved(jobs: Instance, durations: Column, levels: Ints) -> Ints:
    rows, cost, gap = solve(jobs, *scaled(durations), Budget(SOLVER_WORK))
    if gap != 0:  # None means that no bound is known.
        doubt = f" No order is more than {percent(gap / cost, 'upper')} cheaper." if gap else ""
        warnings.warn(f"This order is not proven the best.{doubt}", UserWarning, stacklevel=4)
    return rows


@under_constraints(_solved)
def _best_rows(jobs: Instance, durations: Column, levels: Ints) -> Ints:
    # Ties go as the jobs open, which respects the digraph and keeps each class together.
    rows = interval_order(jobs).by_opening
    return rows[sort_by(levels[rows])]
