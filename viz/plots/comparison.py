"""The methods of an experiment side by side, with their standard errors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.errors import InputError
from dominance.base.text import figure, printable
from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.figures import Figure
from dominance.experiments.layout import (
    differences_of,
    errors_of,
    has_own_instances,
    size_of,
    title_of,
)
from dominance.experiments.outcome import Experiment, Row, check_has_runs
from viz import palette
from viz.plots.lettering import finish
from viz.plots.parts import LETTERING_HEIGHT, LOG_SCALE_FROM, MARKERS, log_scale, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A figure for each row, by the name of a method or of a difference.
Columns = Mapping[str, Sequence[Figure]]

#: One for each series. A plot with more series gives each row a line of its own.
_DASHES = ("-", "--", ":", "-.")
_COLOURS = (palette.BLUE, palette.ORANGE, palette.INK, palette.SKY)
#: The share of a row's line over which its methods are spread.
_SPREAD = 0.7
#: The inches that a mark needs, and that a row needs to stand apart from the next.
_PER_MARK, _LEAST_ROW = 0.12, 0.3
#: A figure is at most so many inches high, about two pages. With more rows they move closer.
_TALLEST = 20


def compare_methods(experiment: Experiment, ax: Axes | None, plain: bool, paired: bool) -> Axes:
    """Draw curves against δ or n if a few hold all the rows, and else a line for each row."""
    rows = experiment.rows
    columns, label, title = _compared(experiment, paired)
    label += " (± standard error)"
    along = "δ" if len({row.delta for row in rows}) > 1 else "n"
    series: dict[str, list[int]] = {}
    for number, name in enumerate(_names(rows, without=along)):
        series.setdefault(name, []).append(number)

    has_curves = not has_own_instances(rows) and len(series) < len(rows)  # Some have two points.
    as_curves = has_curves and len(series) <= len(_DASHES)
    if as_curves:
        ax = new_axes(ax)
        _curves(ax, rows, columns, series, along)
        ax.set_ylabel(label)
    else:
        ax = new_axes(ax, _height_of_dots(len(rows), len(columns)))
        _dots(ax, len(rows), columns)
        ax.set_xlabel(label)

    values = np.array([item.value or 0 for items in columns.values() for item in items])
    if paired:
        line_at = ax.axhline if as_curves else ax.axvline
        line_at(0, color=palette.GREY, linewidth=0.8, zorder=0)
    else:
        _fit_scale(ax, "y" if as_curves else "x", values)
    remarks = ["Below 0, the first method is better."] if paired else []
    return finish(ax, title, plain, remarks, [] if as_curves else _names(rows))


def _compared(experiment: Experiment, paired: bool) -> tuple[Columns, str, str]:
    """Return the errors or their paired differences, with the label of their axis and a title."""
    yardstick = EXPERIMENTS[experiment.name].yardstick
    quantity = yardstick.quantity
    if not paired:
        label = quantity[0].upper() + quantity[1:]  # `capitalize` turns Δ into δ.
        return errors_of(experiment, yardstick), label, title_of(experiment)
    check_has_runs(experiment)
    if not (differences := differences_of(experiment)):
        raise InputError("Paired differences take two methods. Add one with methods=.")
    return differences, f"Difference in {quantity}", "Paired differences between the methods"


def _names(rows: Sequence[Row], without: str = "") -> list[str]:
    """Name each row by its label, or by its n, its δ and, if there are several, its family."""
    if has_own_instances(rows):
        return [printable(row.family) for row in rows]
    facets = {
        "family": [row.family for row in rows],
        "n": [f"n = {size_of(row)}" for row in rows],
        "δ": [f"δ = {figure(row.delta or 0)}" for row in rows],
    }
    if len(set(facets["family"])) == 1:
        del facets["family"]
    facets.pop(without, None)
    return [", ".join(parts) for parts in zip(*facets.values(), strict=True)]


def _curves(
    ax: Axes, rows: Sequence[Row], columns: Columns, series: Mapping[str, list[int]], along: str
) -> None:
    """Give each method a colour and a mark, and each series a kind of dash."""
    x = np.array([row.delta if along == "δ" else row.jobs for row in rows], float)
    for name, figures, look in _looks(columns):
        values, errors = values_and_whiskers(figures)
        for numbers, dashes in zip(series.values(), _DASHES, strict=False):
            at = sorted(numbers, key=x.__getitem__)
            ax.errorbar(x[at], values[at], errors[at], linestyle=dashes, **look)
        ax.plot([], [], label=name, linestyle="", **look)
    for name, dashes in zip(series, _DASHES, strict=False):
        ax.plot([], [], label=name, linestyle=dashes, color=palette.GREY, linewidth=1)

    _fit_scale(ax, "x", x)
    ax.set_xticks(np.unique(x), map(figure, np.unique(x)))
    ax.set_xlabel("δ, %" if along == "δ" else "n, jobs")


def _height_of_dots(rows: int, methods: int) -> float:
    per_row = max(_LEAST_ROW, _PER_MARK * methods)
    return min(LETTERING_HEIGHT + per_row * rows, _TALLEST)


def _dots(ax: Axes, count: int, columns: Columns) -> None:
    """Set the methods one under the other on each row's line, so that none hides another."""
    step = _SPREAD / len(columns)
    for number, (name, figures, look) in enumerate(_looks(columns)):
        values, errors = values_and_whiskers(figures)
        lines = np.arange(1, count + 1) + step * (number - (len(columns) - 1) / 2)
        ax.errorbar(values, lines, xerr=errors, linestyle="", **look)
        ax.plot([], [], label=name, linestyle="", **look)
    ax.set_ylim(count + 0.5, 0.5)


def _fit_scale(ax: Axes, side: Literal["x", "y"], values: Floats) -> None:
    """Make an axis logarithmic if its values differ widely in size."""
    if values.any() and values.max() > LOG_SCALE_FROM * values[values > 0].min():
        log_scale(ax, side, values)
        ax.autoscale(axis=side)


def _looks(columns: Columns) -> list[tuple[str, Sequence[Figure], dict[str, Any]]]:
    """Return each column's label, figures and look. Marks are hollow, since methods coincide."""
    looks = []
    for name, marker, colour in zip(columns, cycle(MARKERS), cycle(_COLOURS)):
        look = {"marker": marker, "color": colour, "mfc": "none", "ms": 5, "linewidth": 0.8}
        label = f" {name}" if name.startswith("_") else name  # A legend would leave that one out.
        looks.append((label, columns[name], look))
    return looks


def values_and_whiskers(figures: Sequence[Figure]) -> tuple[Floats, Floats]:
    """Return the values and the standard errors. NaN, which is not drawn, stands for none."""
    values, errors = np.array([(item.value, item.stderr) for item in figures], float).T
    # If only one run is above 0, the whisker ends at 0. A rounding error that left it at 1e-17
    # would stretch a logarithmic axis that far.
    ends_at_zero = np.isclose(errors, values, atol=0)
    errors[ends_at_zero] = values[ends_at_zero]
    return values, errors
