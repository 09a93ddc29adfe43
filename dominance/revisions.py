"""The exact arithmetic behind `Instance.narrow` and `Instance.cut`."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from dominance.arrays import Ints
from dominance.exact import Column

__all__ = ["cut_columns", "narrowed_columns"]

Columns = Mapping[str, Column]


def narrowed_columns(columns: Columns, rows: Ints, new: Columns) -> tuple[Columns, Ints]:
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
