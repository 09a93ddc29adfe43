"""An order as a Gantt chart."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from dominance.instance import Instance
from dominance.text import figure, short
from viz import palette
from viz.plots.canvas import CROWDED, bars, finish, job_axes, rows_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_timeline"]


def plot_timeline(
    jobs: Instance, order: Iterable[str] | None = None, ax: Axes | None = None
) -> Axes:
    """Plot when each job runs, and when it can finish. The default is the advised order."""
    rows = rows_of(jobs, order)
    ax = job_axes(jobs, rows, ax, "Jobs, in order")
    typical = ((jobs.lower + jobs.upper) / 2 if jobs.likely is None else jobs.likely)[rows]
    earliest, latest, ends = (np.cumsum(p) for p in (jobs.lower[rows], jobs.upper[rows], typical))
    label = f"Running, at {'middle' if jobs.likely is None else 'likely'} durations"
    bars(ax, earliest, latest, "Earliest to latest finish", 0.8, color=palette.ORANGE)
    if len(rows) <= CROWDED:
        bars(ax, ends - typical, ends, label, 0.4, color=palette.BLUE, linewidth=0.8)
    else:
        ax.plot(ends, np.arange(1, len(rows) + 1), color=palette.BLUE, label=label)
    ax.set_xlim(0, 1.02 * latest[-1] or 1)
    ax.xaxis.set_major_formatter(lambda x, _: figure(x))
    ax.locator_params("x", nbins=6)
    ax.set_xlabel(
        "Working time" + (f" in {short(jobs.unit)}" if jobs.unit else ""), parse_math=False
    )
    return finish(ax, "When each job runs, and when it can finish")
