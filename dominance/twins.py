"""Twins: jobs that nothing but their names and rows tells apart."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dominance.arrays import Ints
from dominance.exact import Column, to_fraction
from dominance.instance import Instance, per_instance

__all__ = ["first_twins"]


@per_instance
def first_twins(jobs: Instance) -> Ints:
    """Return, for each row, the first row with exactly the same numbers.

    A job with any constraint is its own.

    >>> first_twins(Instance([1, 2, 1, 1], [5, 5, 5, 6])).tolist()
    [0, 1, 0, 3]
    """
    free = np.ones(len(jobs), bool)
    free[np.array(jobs.links, np.int64).ravel()] = False
    rows = np.flatnonzero(free)
    groups = np.zeros(len(rows), np.int64)
    for column in jobs.columns.values():
        rows, groups = _split(rows, groups, column.floats[rows])
    # Exact values are slow, so only the rows that agree in every float are asked for them.
    for column in jobs.columns.values():
        if column.typed is not None:
            rows, groups = _split(rows, groups, _exact_codes(column.take(rows)))

    leaders = np.full(len(jobs), len(jobs))
    np.minimum.at(leaders, groups, rows)
    first = np.arange(len(jobs))
    first[rows] = leaders[groups]
    first.flags.writeable = False
    return first


def _split(rows: Ints, groups: Ints, values: NDArray[Any]) -> tuple[Ints, Ints]:
    """Split groups of rows by their values, and drop the rows that this leaves alone."""
    distinct, codes = np.unique(values, return_inverse=True)
    if len(distinct) > 1:
        groups = np.unique(groups * len(distinct) + codes, return_inverse=True)[1]
    shared = np.bincount(groups)[groups] > 1
    return rows[shared], groups[shared]


def _exact_codes(column: Column) -> Ints:
    """Number the values so that equal ones share a number, however each was typed."""
    # A float stands as its text, since Python would compare its binary value with a Decimal.
    given = [column.given(row) for row in range(len(column))]
    forms = [repr(value) if isinstance(value, float) else value for value in given]
    codes: dict[Fraction, int] = {}
    code_of = {form: codes.setdefault(to_fraction(form), len(codes)) for form in set(forms)}
    return np.array([code_of[form] for form in forms], np.int64)
