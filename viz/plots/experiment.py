"""An experiment: our errors against the paper's, losses against μ, or methods side by side."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any, Literal

import numpy as np

from dominance.advice.advising import REGIME_LIMITS
from dominance.base.arrays import Floats
from dominance.base.errors import InputError
from dominance.base.text import figure, printable, short
from dominance.experiments import outcome
from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.figures import Figure
from dominance.experiments.outcome import Experiment, Row
from dominance.methods.catalog import METHODS
from dominance.model.checks import check_type
from viz import palette
from viz.plots.lettering import finish
from viz.plots.parts import LETTERING_HEIGHT, MARKERS, Axes, fit_scale, new_axes, plain_numbers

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


def plot_experiment(
    experiment: Experiment, ax: Axes | None = None, *, plain: bool = False, paired: bool = False
) -> Axes:
    """Plot the rows of an experiment.

    A paper's rows are set against the paper's figures, and ``advice`` against μ, on logarithmic
    axes that leave out figures of 0. Your own methods then stand against the paper's PROD in 2009,
    its SM in 2011, and its Δ in 2019. On your own grid or instances, the methods' errors stand
    side by side.

    Parameters
    ----------
    experiment : Experiment
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new pyplot figure, which a notebook or `plt.show` shows.
    plain : bool
        Leave out the title and the remarks, as for a paper.
    paired : bool
        Plot the first method's error less each other's, which tells close methods apart.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import dominance as dm
    >>> from matplotlib.figure import Figure
    >>> plot_experiment(dm.experiment("2011", runs=2), Figure().add_subplot()).get_title()
    'Table 2 of the 2011 paper'
    """
    check_type("experiment", experiment, Experiment, "an Experiment")
    if paired or not outcome.is_as_designed(experiment):
        return _compare_methods(experiment, ax, plain, paired)
    ax = new_axes(ax, 5.5)
    ax.set(xscale="log", yscale="log")
    if experiment.name == "advice":
        _losses(experiment, ax)
    else:
        _against_the_paper(experiment, ax)
    plain_numbers(ax.xaxis)
    plain_numbers(ax.yaxis)
    return finish(ax, outcome.title_of(experiment), plain)


def _against_the_paper(experiment: Experiment, ax: Axes) -> None:
    """Set each of our mean errors against the paper's, about the line on which they are equal."""
    design = EXPERIMENTS[experiment.name]
    headings = {key: heading for key, (heading, _) in design.columns.items()}
    keys = [key for key, heading in headings.items() if heading.startswith("Δ")]
    cells = [row.figures[key] for row in experiment.rows for key in keys]
    cells = [cell for cell in cells if cell.value and _papers_value(cell)]  # 0 has no logarithm.
    for matches, label, marker, colour in (
        (True, "Matches", "o", palette.BLUE),
        (False, "Does not match", "s", palette.ORANGE),
    ):
        if shown := [cell for cell in cells if cell.matches is matches]:
            x = list(map(_papers_value, shown))
            y, errors = _values_and_whiskers(shown)
            ax.errorbar(x, y, errors, fmt=marker, color=colour, mfc="none", ms=5, label=label)
    if rival := design.yardstick.rival:
        theirs = [_papers_value(row.figures[rival]) or np.nan for row in experiment.rows]
        against = f", against the paper's {headings[rival].removesuffix(', %')}"
        _own_methods(experiment, ax, theirs, against)

    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    ends = min(left, bottom), max(right, top)
    ax.plot(ends, ends, color=palette.GREY, linewidth=0.8, label="Equal", zorder=0)
    unit = ", in %" if headings[keys[0]].endswith("%") else ""
    ax.set(xlabel=f"The paper's error Δ{unit}", ylabel=f"Our error Δ{unit}, ± standard error")


def _papers_value(cell: Figure) -> float:
    return float(cell.paper) if cell.paper else 0.0


def _column(experiment: Experiment, key: str) -> list[float]:
    """Put NaN, which is not drawn, for a value that is missing or 0."""
    return [row.figures[key].value or np.nan for row in experiment.rows]


def _losses(experiment: Experiment, ax: Axes) -> None:
    """Set each method's loss on average against μ."""
    mu = _column(experiment, "mu")
    # A stored result may lack one of today's methods.
    ours = [name for name in METHODS if all(name in row.figures for row in experiment.rows)]
    for method, marker in zip(ours, cycle(MARKERS)):
        losses = _column(experiment, method)
        colour = palette.ORANGE if method.startswith("robust") else palette.BLUE
        ax.plot(mu, losses, linestyle="", marker=marker, mfc="none", color=colour, label=method)
    _own_methods(experiment, ax, mu)
    for limit, label in zip(REGIME_LIMITS, ("limits of the regimes", None), strict=True):
        ax.axvline(limit, color=palette.GREY, linestyle="--", linewidth=0.8, label=label)
    ax.set(xlabel="μ: share of pairs left open", ylabel="Regret on average, in % of the best cost")


def _own_methods(experiment: Experiment, ax: Axes, x: list[float], remark: str = "") -> None:
    """Draw the user's figures with filled marks, where ours are hollow."""
    for name, marker in zip(experiment.methods, cycle(MARKERS)):
        y = _column(experiment, name)
        label = f"Yours: {short(name)}{remark}"
        ax.plot(x, y, linestyle="", marker=marker, ms=3.5, color=palette.INK, label=label)


def _compare_methods(experiment: Experiment, ax: Axes | None, plain: bool, paired: bool) -> Axes:
    """Draw curves against δ or n if a few hold all the rows, and else a line for each row."""
    rows = experiment.rows
    columns, label, title = _compared(experiment, paired)
    label += " (± standard error)"
    along = "δ" if len({row.delta for row in rows}) > 1 else "n"
    series: dict[str, list[int]] = {}
    for number, name in enumerate(_names(rows, without=along)):
        series.setdefault(name, []).append(number)

    has_curves = len(series) < len(rows)  # Some have two points.
    as_curves = has_curves and len(series) <= len(_DASHES) and not outcome.has_own_instances(rows)
    if as_curves:
        ax = new_axes(ax)
        _curves(ax, rows, columns, series, along)
        ax.set_ylabel(label)
    else:
        per_row = max(_LEAST_ROW, _PER_MARK * len(columns))
        ax = new_axes(ax, min(LETTERING_HEIGHT + per_row * len(rows), _TALLEST))
        _dots(ax, len(rows), columns)
        ax.set_xlabel(label)

    values = np.array([item.value or 0 for items in columns.values() for item in items])
    if paired:
        line_at = ax.axhline if as_curves else ax.axvline
        line_at(0, color=palette.GREY, linewidth=0.8, zorder=0)
    else:
        _rescale(ax, "y" if as_curves else "x", values)
    remarks = ["Below 0, the first method is better."] if paired else []
    return finish(ax, title, plain, remarks, [] if as_curves else _names(rows))


def _compared(experiment: Experiment, paired: bool) -> tuple[Columns, str, str]:
    """Return the errors or their paired differences, with the label of their axis and a title."""
    yardstick = EXPERIMENTS[experiment.name].yardstick
    quantity = yardstick.quantity
    if not paired:
        label = quantity[0].upper() + quantity[1:]  # `capitalize` turns Δ into δ.
        return outcome.errors_of(experiment, yardstick), label, outcome.title_of(experiment)
    outcome.check_has_runs(experiment)
    if not (differences := outcome.differences_of(experiment)):
        raise InputError("Paired differences take two methods. Add one with methods=.")
    return differences, f"Difference in {quantity}", "Paired differences between the methods"


def _names(rows: Sequence[Row], without: str = "") -> list[str]:
    """Name each row by its label, or by its n, its δ and, if there are several, its family."""
    if outcome.has_own_instances(rows):
        return [printable(row.family) for row in rows]
    facets = {
        "family": [row.family for row in rows],
        "n": [f"n = {outcome.size_of(row)}" for row in rows],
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
    for name, values, errors, look in _looks(columns):
        for numbers, dashes in zip(series.values(), _DASHES, strict=False):
            at = sorted(numbers, key=x.__getitem__)
            ax.errorbar(x[at], values[at], errors[at], linestyle=dashes, **look)
        ax.plot([], [], label=name, linestyle="", **look)
    for name, dashes in zip(series, _DASHES, strict=False):
        ax.plot([], [], label=name, linestyle=dashes, color=palette.GREY, linewidth=1)

    _rescale(ax, "x", x)
    ax.set_xticks(np.unique(x), map(figure, np.unique(x)))
    ax.set_xlabel("δ, %" if along == "δ" else "n, jobs")


def _dots(ax: Axes, count: int, columns: Columns) -> None:
    """Set the methods one under the other on each row's line, so that none hides another."""
    step = _SPREAD / len(columns)
    for number, (name, values, errors, look) in enumerate(_looks(columns)):
        lines = np.arange(1, count + 1) + step * (number - (len(columns) - 1) / 2)
        ax.errorbar(values, lines, xerr=errors, linestyle="", **look)
        ax.plot([], [], label=name, linestyle="", **look)
    ax.set_ylim(count + 0.5, 0.5)


def _rescale(ax: Axes, side: Literal["x", "y"], values: Floats) -> None:
    """Make an axis logarithmic if its values differ widely in size."""
    if values.any() and fit_scale(ax, side, values, small=values[values > 0].min()):
        ax.autoscale(axis=side)


def _looks(columns: Columns) -> Iterator[tuple[str, Floats, Floats, dict[str, Any]]]:
    """Yield each label, values, whiskers and look. Marks are hollow, since methods coincide."""
    for name, marker, colour in zip(columns, cycle(MARKERS), cycle(_COLOURS)):
        look = {"marker": marker, "color": colour, "mfc": "none", "ms": 5, "linewidth": 0.8}
        label = f" {name}" if name.startswith("_") else name  # A legend would leave that one out.
        yield label, *_values_and_whiskers(columns[name]), look


def _values_and_whiskers(figures: Sequence[Figure]) -> tuple[Floats, Floats]:
    """Return the values and the standard errors. NaN, which is not drawn, stands for none."""
    values, errors = np.array([(item.value, item.stderr) for item in figures], float).T
    # If only one run is above 0, the whisker ends at 0. A rounding error that left it at 1e-17
    # would stretch a logarithmic axis that far.
    ends_at_zero = np.isclose(errors, values, atol=0)
    errors[ends_at_zero] = values[ends_at_zero]
    return values, errors
