"""An experiment: our errors against the paper's, or each method's loss against μ."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from dominance.advice.advising import REGIME_LIMITS
from dominance.base.text import short
from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.figures import Figure
from dominance.experiments.layout import is_as_designed, title_of
from dominance.experiments.outcome import Experiment
from dominance.methods.catalog import METHODS
from dominance.model.checks import check_type
from viz import palette
from viz.plots.comparison import compare_methods, values_and_whiskers
from viz.plots.lettering import finish
from viz.plots.parts import MARKERS, new_axes, plain_numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
    if paired or not is_as_designed(experiment):
        return compare_methods(experiment, ax, plain, paired)
    ax = new_axes(ax, 5.5)
    ax.set(xscale="log", yscale="log")
    if experiment.name == "advice":
        _losses(experiment, ax)
    else:
        _against_the_paper(experiment, ax)
    plain_numbers(ax.xaxis)
    plain_numbers(ax.yaxis)
    return finish(ax, title_of(experiment), plain)


def _against_the_paper(experiment: Experiment, ax: Axes) -> None:
    """Set each of our mean errors against the paper's, about the line on which they are equal."""
    design = EXPERIMENTS[experiment.name]
    headings = {key: heading for key, (heading, _) in design.columns.items()}
    keys = [key for key, heading in headings.items() if heading.startswith("Δ")]
    cells = [row.figures[key] for row in experiment.rows for key in keys]
    matching = [cell for cell in cells if cell.matches is True]
    differing = [cell for cell in cells if cell.matches is False]
    _with_whiskers(ax, matching, "Matches", "o", palette.BLUE)
    _with_whiskers(ax, differing, "Does not match", "s", palette.ORANGE)
    if rival := design.yardstick.rival:
        theirs = _for_log_axis(_papers_value(row.figures[rival]) for row in experiment.rows)
        against = f", against the paper's {headings[rival].removesuffix(', %')}"
        _own_methods(experiment, ax, theirs, against)

    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    ends = min(left, bottom), max(right, top)
    ax.plot(ends, ends, color=palette.GREY, linewidth=0.8, label="Equal", zorder=0)
    unit = ", in %" if headings[keys[0]].endswith("%") else ""
    ax.set(xlabel=f"The paper's error Δ{unit}", ylabel=f"Our error Δ{unit}, ± standard error")


def _with_whiskers(ax: Axes, cells: list[Figure], label: str, marker: str, colour: str) -> None:
    shown = [cell for cell in cells if cell.value and _papers_value(cell)]
    if not shown:
        return
    x = list(map(_papers_value, shown))
    y, errors = values_and_whiskers(shown)
    ax.errorbar(x, y, errors, fmt=marker, color=colour, mfc="none", ms=5, label=label)


def _papers_value(cell: Figure) -> float:
    return float(cell.paper) if cell.paper else 0.0


def _for_log_axis(values: Iterable[float | None]) -> list[float]:
    """Put NaN, which is not drawn, for a value that is missing or 0."""
    return [value if value else np.nan for value in values]


def _column(experiment: Experiment, key: str) -> list[float]:
    return _for_log_axis(row.figures[key].value for row in experiment.rows)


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
