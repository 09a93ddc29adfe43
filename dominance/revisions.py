"""The exact arithmetic behind `Instance.narrow` and `Instance.cut`."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from dominance.arrays import Ints
from dominance.checks import faults
from dominance.errors import InputError
from dominance.exact import Column, Number
from dominance.text import listing, short, span

__all__ = ["cut_columns", "narrowed"]

Columns = Mapping[str, Column]


def narrowed(
    columns: Columns, names: Sequence[str], rows: Ints, ranges: Sequence[Sequence[Number]]
) -> tuple[Columns, list[str]]:
    """Put ranges that lie inside the old ones into some rows. Return the columns, and any note."""
    new = {
        "lower": Column.of([lower for lower, _ in ranges], "lower"),
        "upper": Column.of([upper for _, upper in ranges], "upper"),
    }
    for at, _, fault in faults(new):
        raise InputError(f"Job '{short(names[rows[at]])}': {fault}.")
    lower, upper = columns["lower"], columns["upper"]
    wider = lower.take(rows).exceeds(new["lower"]) | new["upper"].exceeds(upper.take(rows))
    for row in rows[wider]:
        raise InputError(
            f"Job '{short(names[row])}': the narrowed range must lie within "
            f"{span(lower.floats[row], upper.floats[row])}. To widen it, change the table."
        )
    changed, moved = _with_bounds(columns, rows, new)
    if not len(moved):
        return changed, []
    listed = listing([names[row] for row in moved])
    return changed, [f"The likely duration of {listed} moved into its new range."]


def _with_bounds(columns: Columns, rows: Ints, new: Columns) -> tuple[Columns, Ints]:
    """Put new bounds into some rows. Return the rows whose likely value had to move inside, too."""
    changed = {key: _with(columns[key], rows, new[key]) for key in ("lower", "upper")}
    if "likely" not in columns:
        return changed, rows[:0]
    likely = columns["likely"]
    below = np.flatnonzero(changed["lower"].exceeds(likely))
    above = np.flatnonzero(likely.exceeds(changed["upper"]))
    for key, moved in (("lower", below), ("upper", above)):
        likely = _with(likely, moved, changed[key].take(moved))
    return changed | {"likely": likely}, np.union1d(below, above)


def cut_columns(columns: Columns, alpha: Fraction) -> dict[str, Any]:
    """Move each bound the share alpha of the way to the likely value, or else to the middle."""
    exact = {
        key: np.array([column.exact(row) for row in range(len(column))], object)
        for key, column in columns.items()
        if key != "weight"
    }
    centre = exact["likely"] if "likely" in exact else (exact["lower"] + exact["upper"]) / 2
    return {key: exact[key] + (centre - exact[key]) * alpha for key in ("lower", "upper")}


def _with(column: Column, rows: Ints, values: Column) -> Column:
    picks = np.arange(len(column))
    picks[rows] = len(column) + np.arange(len(rows))
    return Column.joined(column, values).take(picks)
