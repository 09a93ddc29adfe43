"""An order's segments and its stability box, as in the figures of the 2011 and 2019 papers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from dominance.graph.ranks import axis_of
from dominance.instance import Instance
from dominance.stability.boxes import optimality_levels, stability_levels
from viz import palette
from viz.plots.canvas import CROWDED, bars, finish, job_axes, marks, ratio_axis, rows_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_stability"]


def plot_stability(
    jobs: Instance, order: Iterable[str] | None = None, ax: Axes | None = None
) -> Axes:
    """Plot where each job's duration lets an order be optimal. The default is the advised order."""
    axis, rows = axis_of(jobs), rows_of(jobs, order)
    ax = job_axes(jobs, rows, ax, "Jobs, in order")
    ratio_axis(ax, jobs)
    x, possible = axis.value, axis.conflict(rows) is None
    low, high = x[axis.low[rows]], x[axis.high[rows]]
    bars(ax, low, high, "Non-optimality: not the best order", color=palette.PALE)
    if possible:
        start, stop = axis.reduced(rows)
        bars(ax, x[start], x[stop], "Conditional: depends on other jobs", color=palette.ORANGE)
        start, stop = optimality_levels(axis, rows)
        bars(ax, x[start], x[stop], "Optimality: stays the best order", color=palette.BLUE)
        start, stop = stability_levels(axis, rows)
        frame = {
            "facecolor": "none" if len(rows) <= CROWDED else palette.INK,
            "edgecolor": palette.INK,
        }
        bars(ax, x[start], x[stop], "Stability box", 0.86, linewidth=1.2, **frame)
    marks(ax, low, axis.fixed[rows], "Fixed duration")
    title = (
        "Durations at which this order can be the best"
        if possible
        else "This order is never exactly the best"
    )
    return finish(ax, title, columns=2)
