"""Twins: jobs that nothing but their names and rows tells apart."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dominance.base.arrays import Ints, inverse
from dominance.base.exact import Column
from dominance.graph.sorting import exact_levels
from dominance.model.instance import Instance, per_instance


@per_instance
def first_twins(jobs: Instance) -> Ints:
    """Return, for each row, the first row with exactly the same numbers.

    A job with any constraint is its own.

    >>> first_twins(Instance([1, 2, 1, 1], [5, 5, 5, 6])).tolist()
    [0, 1, 0, 3]
    """
    first = _first_alike(jobs).copy()
    for linked in (jobs.links.firsts, jobs.links.thens):
        first[linked] = linked
    first.flags.writeable = False
    return first


def twins_in_row_order(jobs: Instance, order: Ints, keys: Ints | None = None) -> Ints:
    """Deal the places that twins hold in an order out to them again, in row order.

    Here twins may have dependencies, if they have the same ones. Exchanging two of them maps the
    instance onto itself, so the order stays feasible, and what was proven of it stays true.
    Jobs whose `keys` differ are not exchanged.

    >>> twins_in_row_order(Instance([1, 2, 1], [5, 5, 5]), np.array([2, 1, 0])).tolist()
    [0, 1, 2]
    """
    one_group = np.zeros(len(jobs), np.int64)
    rows, groups = _split(np.arange(len(jobs)), one_group, _first_alike(jobs))
    if keys is not None:
        rows, groups = _split(rows, groups, keys[rows])
    places = inverse(order)[rows]
    # Both sorts go group by group, so the k-th place of a group gets its k-th row.
    sorted_places = places[np.lexsort((places, groups))]
    sorted_rows = rows[np.lexsort((rows, groups))]
    dealt = order.copy()
    dealt[sorted_places] = sorted_rows
    return dealt


@per_instance
def _first_alike(jobs: Instance) -> Ints:
    """Return, for each row, the first row with the same numbers and the same dependencies."""
    rows, groups = np.arange(len(jobs)), _link_codes(jobs)
    for column in jobs.columns.values():
        rows, groups = _split(rows, groups, column.floats[rows])
    # Exact values are slow, so only the rows that agree in every float are asked for them.
    for column in jobs.columns.values():
        if column.typed is not None and len(rows):
            ones = Column(np.ones(len(rows)))
            levels = exact_levels(lambda value, one: (value, one), [column.take(rows)], ones)
            rows, groups = _split(rows, groups, levels)

    leaders = np.full(len(jobs), len(jobs))
    np.minimum.at(leaders, groups, rows)
    first = np.arange(len(jobs))
    first[rows] = leaders[groups]
    first.flags.writeable = False
    return first


def _link_codes(jobs: Instance) -> Ints:
    """Number the jobs so that those with the same links share a number. Free jobs get 0."""
    in_order = jobs.links.sorted()
    before, after = in_order.waits_for(), in_order.reversed().waits_for()
    known: dict[tuple[tuple[int, ...], ...], int] = {}
    codes = np.zeros(len(jobs), np.int64)
    for row in before.keys() | after.keys():
        neighbours = (tuple(before.get(row, ())), tuple(after.get(row, ())))
        codes[row] = known.setdefault(neighbours, len(known) + 1)
    return codes


def _split(rows: Ints, groups: Ints, values: NDArray[Any]) -> tuple[Ints, Ints]:
    """Split groups of rows by their values, and drop the rows that this leaves alone."""
    distinct, codes = np.unique(values, return_inverse=True)
    if len(distinct) > 1:
        groups = np.unique(groups * len(distinct) + codes, return_inverse=True)[1]
    shared = np.bincount(groups)[groups] > 1
    return rows[shared], groups[shared]
