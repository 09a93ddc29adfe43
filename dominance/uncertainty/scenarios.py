"""From an order to a scenario in which it is optimal, and back."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np

from dominance.arrays import sort_by
from dominance.errors import InputError
from dominance.exact import Column, Number
from dominance.graph.ranks import axis_of, interval_order
from dominance.graph.sorting import exact_levels
from dominance.instance import Instance
from dominance.text import short, span

__all__ = ["optimal_order", "witness"]


def witness(jobs: Instance, order: Iterable[str]) -> dict[str, Fraction]:
    """Return a scenario in which an order is optimal.

    For an order of S(T) it is the only optimal one, but for swaps within a class (Corollary 2).
    The durations are fractions, since the room between two of them can be finer than floats.

    Raises
    ------
    InputError
        If the order is optimal in no scenario.

    Examples
    --------
    >>> witness(Instance([1, 2], [5, 8]), ["J2", "J1"])
    {'J2': Fraction(3, 1), 'J1': Fraction(4, 1)}
    """
    axis, rows = axis_of(jobs), jobs.rows_in_order(order)
    if (pair := axis.conflict(rows)) is not None:
        early, late = map(short, jobs.names_at(pair))
        raise InputError(f"This order is optimal in no scenario: {late} belongs before {early}.")
    # Both ends of the reduced segments rise along the order, and so does the share taken.
    scenario = {}
    segments = zip(rows.tolist(), *axis.reduced(rows), strict=True)
    for position, (row, start, stop) in enumerate(segments, start=1):
        low, high = axis.exact(start), axis.exact(stop)
        point = low + (high - low) * Fraction(position, len(jobs) + 1)
        scenario[jobs.names[row]] = point * jobs.columns["weight"].exact(row)
    return scenario


def optimal_order(jobs: Instance, scenario: Mapping[str, Number] | Iterable[Number]) -> list[str]:
    """Return an order of S(T) that is optimal for the given durations (Smith's rule).

    `scenario` maps every name to a duration within its range, or lists them in row order.

    Examples
    --------
    >>> optimal_order(Instance([1, 2], [5, 8]), {"J1": 4, "J2": 3})
    ['J2', 'J1']
    """
    if isinstance(scenario, Mapping):
        jobs.rows_in_order(list(scenario), "the scenario")
        scenario = [scenario[name] for name in jobs.names]
    durations, columns = Column.of(scenario, "The scenario"), jobs.columns
    if len(durations) != len(jobs):
        raise InputError(f"The scenario has {len(durations):,} durations for {len(jobs):,} jobs.")
    outside = durations.exceeds(columns["upper"]) | columns["lower"].exceeds(durations)
    for row in np.flatnonzero(outside | np.isnan(durations.floats)).tolist():
        raise InputError(
            f"Job '{short(jobs.names[row])}': the duration {durations.given(row)} is not within "
            f"its range, {span(jobs.lower[row], jobs.upper[row])}."
        )
    # Ties go as the jobs open, which respects the digraph and keeps each class together.
    rows = interval_order(jobs).by_opening
    levels = exact_levels(lambda p, w: (p, w), [durations], columns["weight"])
    return jobs.names_at(rows[sort_by(levels[rows])])
