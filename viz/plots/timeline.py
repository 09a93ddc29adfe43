"""An order as a Gantt chart."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from dominance.instance import Instance
from dominance.precedence.scenarios import broken_links
from dominance.text import figure, short
from viz import palette
from viz.plots.canvas import CROWDED, bars, breach, finish, job_axes, rows_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_timeline"]


def plot_timeline(
    jobs: Instance, order: Iterable[str] | None = None, ax: Axes | None = None
) -> Axes:
    """Plot when each job runs, and when it can finish. The default is the advised order.

    If the order breaks constraints, the plot says so, and marks the jobs that start too soon.
    """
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
    if broken := broken_links(jobs, rows):
        waiting = sorted({then for _, then in broken})
        too_soon = np.flatnonzero(np.isin(rows, jobs.rows_of(waiting)))
        cross: dict[str, Any] = {"c": palette.INK, "mec": palette.PAPER, "ms": 9, "clip_on": False}
        label = "Starts before a job that it waits for"
        ax.plot((ends - typical)[too_soon], too_soon + 1, "X", label=label, **cross)
    ax.set_xlim(0, 1.02 * latest[-1] or 1)
    ax.xaxis.set_major_formatter(lambda x, _: figure(x))
    ax.locator_params("x", nbins=6)
    ax.set_xlabel(
        "Working time" + (f" in {short(jobs.unit)}" if jobs.unit else ""), parse_math=False
    )
    return finish(ax, "When each job runs, and when it can finish", 2, breach(jobs, rows))
