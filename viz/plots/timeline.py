"""An order as a Gantt chart."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.base.text import figure, short
from dominance.model.centres import centres_of
from dominance.model.forecasting import finish_limits, finish_quantiles, finishes
from dominance.model.instance import Instance
from dominance.model.laws import law_for
from dominance.precedence.scenarios import broken_links
from viz import palette
from viz.plots.lettering import finish
from viz.plots.parts import NAMED, Axes, bars, breach, job_axes, mark_size, order_rows
from viz.plots.room import is_narrow


def plot_timeline(
    jobs: Instance,
    order: Iterable[str] | None = None,
    ax: Axes | None = None,
    *,
    plain: bool = False,
    law: str | None = None,
) -> Axes:
    """Plot when each job runs, and when it is finished: the forecast, within the hard limits.

    If the order breaks dependencies, the plot says so, and marks the jobs that start too soon.

    Parameters
    ----------
    jobs : Instance
    order : sequence of str, optional
        By default the advised order.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new pyplot figure, which a notebook or `plt.show` shows.
    plain : bool
        Leave out the title and the remarks, as for a paper.
    law : str, optional
        The law of the durations, as for `dominance.forecast`. They are taken to be independent.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import dominance as dm
    >>> from matplotlib.figure import Figure
    >>> ax = Figure((3.3, 3)).add_subplot()
    >>> plot_timeline(dm.example(), ax=ax, plain=True) is ax
    True
    """
    law = law_for(jobs, law)
    rows = order_rows(jobs, order, law)
    ax = job_axes(len(rows), ax, "Jobs, in order")
    centres = centres_of(jobs.columns)
    typical = centres.floats()
    ends = finishes(typical, rows)
    starts = ends - typical[rows]
    earliest, latest = finish_limits(jobs, rows)
    label = f"Running, at {'middle' if centres.are_middles else 'likely'} durations"
    bars(ax, earliest, latest, "Earliest to latest finish", 0.8, color=palette.PALE)
    if len(rows) <= NAMED:
        bars(ax, starts, ends, label, 0.4, color=palette.BLUE, linewidth=0.8)
    else:
        ax.plot(ends, np.arange(1, len(rows) + 1), color=palette.BLUE, label=label)
    _draw_forecast(ax, jobs, rows, law)
    _mark_early_starts(ax, jobs, rows, starts)
    ax.set_xlim(0, 1.02 * latest[-1] if latest[-1] > 0 else 1)  # An axis needs some length.
    ax.xaxis.set_major_formatter(lambda x, _: figure(x))
    ax.locator_params("x", nbins=4 if is_narrow(ax) else 7)
    unit = f" in {short(jobs.unit)}" if jobs.unit else ""
    # The assumption is part of the label, so that a plain plot states it too.
    assumption = f"the forecast assumes independent durations ({law} law)"
    ax.set_xlabel(f"Working time{unit}; {assumption}", parse_math=False)
    title = "When each job runs, and when it is done"
    return finish(ax, title, plain, breach(jobs, rows), jobs.names_at(rows))


def _mark_early_starts(ax: Axes, jobs: Instance, rows: Ints, starts: Floats) -> None:
    """Put a cross at the start of each job that runs before one that it waits for."""
    waiting = sorted({then for _, then in broken_links(jobs, rows)})
    if not waiting:
        return
    too_soon = np.flatnonzero(np.isin(rows, jobs.rows_of(waiting)))
    cross: dict[str, Any] = {"c": palette.INK, "mec": palette.PAPER, "ms": 9, "clip_on": False}
    label = "Starts before a job that it waits for"
    ax.plot(starts[too_soon], too_soon + 1, "X", label=label, **cross)


def _draw_forecast(ax: Axes, jobs: Instance, rows: Ints, law: str) -> None:
    """Mark the times by which each job is finished with a chance of 50% and of 85%."""
    median, safe = finish_quantiles(jobs, rows, (0.5, 0.85), law).T
    lines = np.arange(1, len(rows) + 1)
    for times, label, marker, fill, dashes in (
        (median, "Median finish", "o", palette.PAPER, ":"),
        (safe, "Done with 85% chance", "D", palette.ORANGE, "--"),
    ):
        if len(rows) <= NAMED:
            look: dict[str, Any] = {"ms": mark_size(ax, len(rows)), "mew": 0.6, "mfc": fill}
            ax.plot(times, lines, marker, color=palette.INK, label=label, **look)
        else:
            ax.plot(times, lines, dashes, color=palette.INK, linewidth=1, label=label)
