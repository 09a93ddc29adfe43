"""Expected against worst-case regret, for each method."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from dominance.advice import Advice, advise
from dominance.checks import check_type
from dominance.errors import InputError
from dominance.instance import Instance
from dominance.report import Report
from dominance.scorecard import ROW_ORDER, by_order, methods_of
from dominance.text import figure
from viz import palette
from viz.plots.canvas import MARKERS, new_axes
from viz.plots.lettering import finish, left_out
from viz.plots.room import type_size

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_scorecard"]


def plot_scorecard(
    advice: Advice | Report | Instance,
    ax: Axes | None = None,
    *,
    plain: bool = False,
    law: str | None = None,
) -> Axes:
    """Plot a point for each distinct order of the scorecard. The advised one is filled.

    Parameters
    ----------
    advice : Advice, Report or Instance
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new pyplot figure, which a notebook or `plt.show` shows.
    plain : bool
        Leave out the title and the remarks, as for a paper.
    law : str, optional
        The law of the durations, for an `Instance`. Advice has its own.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import dominance as dm
    >>> from matplotlib.figure import Figure
    >>> ax = Figure((3.3, 3)).add_subplot()
    >>> plot_scorecard(dm.example(), ax=ax, plain=True) is ax
    True
    """
    check_type("advice", advice, Advice | Report | Instance, "an Advice, a Report or an Instance")
    advice = advise(advice, law=law) if isinstance(advice, Instance) else advice
    advice = advice.advice if isinstance(advice, Report) else advice
    if law not in (None, advice.law):
        raise InputError(f"This advice is for the law {advice.law}, not for {law}.")
    if not advice.scorecard:
        return left_out(ax, "The regrets cannot be drawn", plain)
    groups = by_order(advice.scorecard)
    ax = new_axes(ax, 3.8 + 0.2 * len(groups))
    reach = np.max([(s.expected_percent, s.worst_percent) for s in advice.scorecard[:-1]], axis=0)
    for group, marker in zip(groups, cycle(MARKERS), strict=False):
        score, label = group[0], methods_of(group, advice.method)
        point = np.array([[score.expected_percent], [score.worst_percent]])
        crowds_the_rest = len(groups) > 2 and (point[:, 0] > 2 * reach).any()
        if score.method == ROW_ORDER and crowds_the_rest:
            label += f": off the chart, at {figure(point[0, 0], 3)}% and {figure(point[1, 0], 3)}%"
            point, marker = point[:, :0], "None"
        fill = palette.ORANGE if score.order == advice.order else "none"
        ax.plot(
            *point,
            linestyle="",
            marker=marker,
            ms=type_size(ax),
            mec=palette.BLUE,
            mfc=fill,
            label=f" {label}" if label[0] == "_" else label,  # Or the legend would skip it.
        )
    ax.margins(0.15)
    ax.set(xlim=(max(ax.get_xlim()[0], 0), None), ylim=(max(ax.get_ylim()[0], 0), None))
    for line in ax.lines:
        line.set_clip_on(not len(np.asarray(line.get_xdata())))
    ax.ticklabel_format(style="plain", useOffset=False)
    ax.locator_params(nbins=5)
    bound = not all(s.worst_regret.exact for s in advice.scorecard)
    estimate = " (estimate from samples)" if advice.expected_regret_stderr else ""
    ax.set_xlabel(f"Regret on average{estimate}, in % of the best cost")
    ax.set_ylabel(f"Regret at worst{' (upper bound)' * bound}, in %")
    ax.grid(axis="y", color=palette.GREY, alpha=0.2)
    return finish(ax, "What each method's order can cost; lower left is better", plain)
