"""The jobs on the p/w axis, which shows why each arc exists."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from dominance.graph.ranks import axis_of, interval_order
from dominance.instance import Instance
from viz import palette
from viz.plots.canvas import NAMED, bars, finish, job_axes, marks, ratio_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_intervals"]


def plot_intervals(jobs: Instance, ax: Axes | None = None) -> Axes:
    """Plot each job's range of duration over weight, layer by layer.

    There is an arc wherever one bar ends before another begins.
    """
    axis, order = axis_of(jobs), interval_order(jobs)
    rows, bounds = order.by_opening, order.layer_bounds
    ax = job_axes(jobs, rows, ax, "Jobs, by layer")
    ratio_axis(ax, jobs)
    start, stop, settled = (
        axis.value[axis.low[rows]],
        axis.value[axis.high[rows]],
        order.settled[rows],
    )
    bars(ax, start, np.where(settled, stop, np.nan), "Settled position", color=palette.BLUE)
    bars(ax, start, np.where(settled, np.nan, stop), "Contested", color=palette.ORANGE)
    # A range too narrow to show as a bar gets a mark.
    scaled = ax.xaxis.get_transform().transform
    thin = scaled(stop) - scaled(start) <= np.ptp(scaled(axis.value)) / 400
    fixed = axis.fixed[rows[thin]].all()
    marks(ax, start, thin, "Fixed duration" if fixed else "Fixed or very narrow")

    if len(bounds) - 1 <= NAMED:
        for first, last in zip(bounds[1::2], bounds[2::2], strict=False):
            ax.axhspan(first + 0.5, last + 0.5, color=palette.MIST, zorder=0, linewidth=0)
    middles, labelled = (bounds[1:] + bounds[:-1] + 1) / 2, [0]
    for layer, middle in enumerate(middles[1:], start=1):
        if len(rows) <= NAMED or middle - middles[labelled[-1]] > len(rows) / 25:
            labelled.append(layer)
    side = ax.secondary_yaxis("right")
    side.set_ticks(middles[labelled], [f"{layer + 1:,}" for layer in labelled], size=9)
    side.set_ylabel("Layer")
    return finish(ax, "A job belongs before all that begin to its right")
