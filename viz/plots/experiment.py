"""An experiment: our errors against the paper's, or each method's loss against μ."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from dominance.advice import REGIME_LIMITS
from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.outcome import Experiment
from dominance.methods.catalog import METHODS
from viz import palette
from viz.plots.canvas import MARKERS, new_axes
from viz.plots.lettering import finish

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_experiment"]


def plot_experiment(experiment: Experiment, ax: Axes | None = None, *, plain: bool = False) -> Axes:
    """Plot the rows of an experiment on logarithmic axes, which leave out figures of 0.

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
    ax = new_axes(ax, 5.5)
    ax.set(xscale="log", yscale="log")
    draw = _losses if experiment.name == "advice" else _parity
    draw(experiment, ax)
    return finish(ax, EXPERIMENTS[experiment.name].title, plain)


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
            ax.errorbar(x, y, errors, fmt=marker, color=colour, mfc="none", ms=5, label=label)
    ends = min(ax.get_xlim()[0], ax.get_ylim()[0]), max(ax.get_xlim()[1], ax.get_ylim()[1])
    ax.plot(ends, ends, color=palette.GREY, linewidth=0.8, label="Equal", zorder=0)
    unit = ", in %" if design.columns[keys[0]][0].endswith("%") else ""
    ax.set(xlabel=f"The paper's error Δ{unit}", ylabel=f"Our error Δ{unit}, ± standard error")


def _losses(experiment: Experiment, ax: Axes) -> None:
    mu = [row.figures["mu"].value or np.nan for row in experiment.rows]
    for method, marker in zip(METHODS, MARKERS, strict=False):
        losses = [row.figures[method].value or np.nan for row in experiment.rows]
        colour = palette.ORANGE if method.startswith("robust") else palette.BLUE
        ax.plot(mu, losses, linestyle="", marker=marker, mfc="none", color=colour, label=method)
    for limit, label in zip(REGIME_LIMITS, ("limits of the regimes", None), strict=True):
        ax.axvline(limit, color=palette.GREY, linestyle="--", linewidth=0.8, label=label)
    ax.set(xlabel="μ: share of pairs left open", ylabel="Regret on average, in % of the best cost")
