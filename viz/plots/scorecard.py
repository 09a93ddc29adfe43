"""Expected against worst-case regret, for each method."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import Any

from dominance.advice.advising import Advice, advise
from dominance.advice.report import Report
from dominance.advice.scorecard import ROW_ORDER, Score, by_order, methods_of
from dominance.base.errors import InputError
from dominance.base.text import figure
from dominance.model.checks import check_type
from dominance.model.instance import Instance
from viz import palette
from viz.plots.lettering import finish, left_out
from viz.plots.parts import MARKERS, Axes, new_axes
from viz.plots.room import type_size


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
    if isinstance(advice, Instance):
        advice = advise(advice, law=law)
    elif isinstance(advice, Report):
        advice = advice.advice
    if law not in (None, advice.law):
        raise InputError(f"This advice is for the law {advice.law}, not for {law}.")
    if not advice.scorecard:
        return left_out(ax, "The regrets cannot be drawn", plain)
    groups = by_order(advice.scorecard)
    ax = new_axes(ax, 3.8 + 0.2 * len(groups))  # The legend has a line for each.
    for group, marker in zip(groups, cycle(MARKERS), strict=False):
        score, label = group[0], methods_of(group, advice.method)
        x, y = [score.expected_percent], [score.worst_percent]
        # One other point alone has nothing that it could be squeezed against.
        if len(groups) > 2 and _is_off_the_chart(score, advice.scorecard):
            label += f": off the chart, at {figure(x[0], 3)}% and {figure(y[0], 3)}%"
            x, y, marker = [], [], "None"
        if label.startswith("_"):  # The legend would skip it.
            label = f" {label}"
        fill = palette.ORANGE if score.order == advice.order else "none"
        look: dict[str, Any] = {"ms": type_size(ax), "mec": palette.BLUE, "mfc": fill}
        # A point on an axis is drawn whole. An empty line is clipped, to stay out of the layout.
        ax.plot(x, y, linestyle="", marker=marker, label=label, clip_on=not x, **look)
    _regret_axes(ax, advice)
    return finish(ax, "What each method's order can cost; lower left is better", plain)


def _is_off_the_chart(score: Score, scorecard: Sequence[Score]) -> bool:
    """Tell whether this is the row order, and so far out that it would squeeze the others."""
    if score.method != ROW_ORDER:
        return False
    others = scorecard[:-1]  # The row order is the last.
    widest = max(other.expected_percent for other in others)
    highest = max(other.worst_percent for other in others)
    return score.expected_percent > 2 * widest or score.worst_percent > 2 * highest


def _regret_axes(ax: Axes, advice: Advice) -> None:
    """Frame the points, never below a regret of 0, and say what is an estimate or a bound."""
    ax.margins(0.15)
    ax.set_xlim(left=max(ax.get_xlim()[0], 0))
    ax.set_ylim(bottom=max(ax.get_ylim()[0], 0))
    ax.ticklabel_format(style="plain", useOffset=False)
    ax.locator_params(nbins=5)
    ax.grid(axis="y", color=palette.GREY, alpha=0.2)

    average, worst = "Regret on average", "Regret at worst"
    if advice.expected_regret_gap:
        average += " (lower bound from samples)"
    elif advice.expected_regret_stderr:
        average += " (estimate from samples)"
    if not all(score.worst_regret.exact for score in advice.scorecard):
        worst += " (upper bound)"
    ax.set_xlabel(f"{average}, in % of the best cost")
    ax.set_ylabel(f"{worst}, in %")
