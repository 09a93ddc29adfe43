"""An experiment: our errors against the paper's, or each method's loss against μ."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from dominance.advice import REGIME_LIMITS
from dominance.checks import check_type
from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.outcome import Experiment
from dominance.methods.catalog import METHODS
from dominance.text import short
from viz import palette
from viz.fonts import fonts_for
from viz.plots.canvas import MARKERS, new_axes
from viz.plots.lettering import finish

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_experiment"]


def plot_experiment(experiment: Experiment, ax: Axes | None = None, *, plain: bool = False) -> Axes:
    """Plot the rows of an experiment on logarithmic axes, which leave out figures of 0.

    Your own methods are set against the paper's PROD in 2009, its SM in 2011, and its Δ in 2019.

    Parameters
    ----------
    experiment : Experiment
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new pyplot figure, which a notebook or `plt.show` shows.
    plain : bool
        Leave out the title and the remarks, as for a paper.

    Returns
    -------
    matplotlib.axes.Axes
    """
    check_type("experiment", experiment, Experiment, "an Experiment")
    ax = new_axes(ax, 5.5)
    ax.set(xscale="log", yscale="log")
    draw = _losses if experiment.name == "advice" else _parity
    draw(experiment, ax)
    finish(ax, EXPERIMENTS[experiment.name].title, plain)
    if experiment.methods and (legend := ax.get_legend()):
        families, _ = fonts_for(experiment.methods)
        for text in legend.get_texts():
            text.set_fontfamily(families)
    return ax


def _parity(experiment: Experiment, ax: Axes) -> None:
    design = EXPERIMENTS[experiment.name]
    keys = [key for key, (label, _) in design.columns.items() if label.startswith("Δ")]
    figures = [row.figures[key] for row in experiment.rows for key in keys]
    for matches, label, marker, colour in (
        (True, "Matches", "o", palette.BLUE),
        (False, "Does not match", "s", palette.ORANGE),
    ):
        points = [(float(f.paper or 0), f.value, f.stderr) for f in figures if f.matches is matches]
        if points := [point for point in points if point[0] and point[1]]:
            x, y, errors = np.array(points).T
            # If only one run is above 0, the whisker ends at 0. A rounding error
            # that left it at 1e-17 would stretch the axes that far.
            errors = np.where(np.isclose(errors, y, atol=0), y, errors)
            ax.errorbar(x, y, errors, fmt=marker, color=colour, mfc="none", ms=5, label=label)
    if rival := design.yardstick.rival:
        theirs = [float(row.figures[rival].paper or 0) or np.nan for row in experiment.rows]
        against = f", against the paper's {design.columns[rival][0].removesuffix(', %')}"
        _own_methods(experiment, ax, theirs, against)
    ends = min(ax.get_xlim()[0], ax.get_ylim()[0]), max(ax.get_xlim()[1], ax.get_ylim()[1])
    ax.plot(ends, ends, color=palette.GREY, linewidth=0.8, label="Equal", zorder=0)
    unit = ", in %" if design.columns[keys[0]][0].endswith("%") else ""
    ax.set(xlabel=f"The paper's error Δ{unit}", ylabel=f"Our error Δ{unit}, ± standard error")


def _losses(experiment: Experiment, ax: Axes) -> None:
    mu = [row.figures["mu"].value or np.nan for row in experiment.rows]
    # A stored result may lack one of today's methods.
    ours = [name for name in METHODS if all(name in row.figures for row in experiment.rows)]
    for method, marker in zip(ours, cycle(MARKERS)):
        losses = [row.figures[method].value or np.nan for row in experiment.rows]
        colour = palette.ORANGE if method.startswith("robust") else palette.BLUE
        ax.plot(mu, losses, linestyle="", marker=marker, mfc="none", color=colour, label=method)
    _own_methods(experiment, ax, mu)
    for limit, label in zip(REGIME_LIMITS, ("limits of the regimes", None), strict=True):
        ax.axvline(limit, color=palette.GREY, linestyle="--", linewidth=0.8, label=label)
    ax.set(xlabel="μ: share of pairs left open", ylabel="Regret on average, in % of the best cost")


def _own_methods(experiment: Experiment, ax: Axes, x: list[float], remark: str = "") -> None:
    """Draw the user's figures with filled marks, where ours are hollow."""
    for name, marker in zip(experiment.methods, cycle(MARKERS)):
        y = [row.figures[name].value or np.nan for row in experiment.rows]
        label = f"Yours: {short(name)}{remark}"
        ax.plot(x, y, linestyle="", marker=marker, ms=3.5, color=palette.INK, label=label)
