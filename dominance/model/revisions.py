"""The exact arithmetic behind `Instance.narrow`, `Instance.revise` and `Instance.cut`."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dominance.base.arrays import Ints
from dominance.base.errors import InputError
from dominance.base.exact import Column, Number
from dominance.base.text import short, span
from dominance.model.centres import centres_of
from dominance.model.checks import faults
from dominance.model.job_table import JobTable

__all__ = ["cut_columns", "narrowed_columns", "revised"]

Columns = Mapping[str, Column]


def revised(
    jobs: JobTable, rows: Ints, ranges: Sequence[Sequence[Number]], only_inside: bool
) -> Columns:
    """Put new ranges into some rows, and return the columns that change."""
    new = {
        "lower": Column.of([lower for lower, _ in ranges], "lower"),
        "upper": Column.of([upper for _, upper in ranges], "upper"),
    }
    for at, _, fault in faults(new):
        raise InputError(f"Job '{short(jobs.names[rows[at]])}': {fault}.")
    lower, upper = jobs.columns["lower"], jobs.columns["upper"]
    starts_sooner = lower.take(rows).exceeds(new["lower"])
    ends_later = new["upper"].exceeds(upper.take(rows))
    outside = rows[starts_sooner | ends_later]
    if only_inside and len(outside):
        row = outside[0]
        raise InputError(
            f"Job '{short(jobs.names[row])}': the narrowed range must lie within "
            f"{span(jobs.lower[row], jobs.upper[row], jobs.unit)}. For a range outside it, such as "
            "an overrun, use --revise (in Python, jobs.revise)."
        )
    changed, moved = narrowed_columns(jobs.columns, rows, new)
    if "likely" not in changed:
        return changed
    # Within the old range the old estimate still holds, and it peaks at the nearer bound. Beyond
    # it, that estimate is refuted: the nearer bound would make an overrun's best case its
    # likeliest, and the forecast too hopeful once more.
    refuted = np.intersect1d(moved, outside)
    middles = [(changed["lower"].exact(row) + changed["upper"].exact(row)) / 2 for row in refuted]
    return {**changed, "likely": _with(changed["likely"], refuted, Column.of(middles, "likely"))}


def narrowed_columns(columns: Columns, rows: Ints, new: Columns) -> tuple[Columns, Ints]:
    """Put new bounds into some rows, and move any likely value that misses them to the nearer one.

    Return the columns that change, and the rows whose likely value moved.
    """
    changed = {key: _with(columns[key], rows, new[key]) for key in ("lower", "upper")}
    if "likely" not in columns:
        return changed, rows[:0]
    lower, likely, upper = changed["lower"], columns["likely"], changed["upper"]
    below, above = np.flatnonzero(lower.exceeds(likely)), np.flatnonzero(likely.exceeds(upper))
    likely = _with(likely, below, lower.take(below))
    likely = _with(likely, above, upper.take(above))
    return changed | {"likely": likely}, np.union1d(below, above)


def cut_columns(columns: Columns, alpha: Fraction) -> dict[str, Any]:
    """Move each bound the share alpha of the way to the job's centre."""
    centres = centres_of(columns)
    # A centre's two columns are the bounds again, or one column twice, so convert each only once.
    fractions = cache(_fractions)
    centre = (fractions(centres.one) + fractions(centres.other)) / 2
    bounds = {key: fractions(columns[key]) for key in ("lower", "upper")}
    return {key: bound + (centre - bound) * alpha for key, bound in bounds.items()}


def _fractions(column: Column) -> NDArray[np.object_]:
    return np.array([column.exact(row) for row in range(len(column))], object)


def _with(column: Column, rows: Ints, values: Column) -> Column:
    """Return a column with new values in some rows."""
    picks = np.arange(len(column))
    picks[rows] = len(column) + np.arange(len(rows))
    return Column.joined(column, values).take(picks)
