"""An order's segments and its stability box, as in the figures of the 2011 and 2019 papers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from dominance.base.arrays import Bools, Ints
from dominance.base.text import short
from dominance.graph.ranks import Axis, axis_of
from dominance.model.instance import Instance, check_instance
from dominance.precedence.limit import past_limit
from dominance.stability.boxes import optimality_levels, stability_levels
from viz import palette
from viz.plots.intervals import draw_intervals, part_lines
from viz.plots.lettering import finish, left_out
from viz.plots.parts import NAMED, Axes, bars, breach, job_axes, marks, order_rows, ratio_axis

#: The 2019 paper's segments, in a planner's words.
_MEANINGS = {
    "Non-optimality": "not the best order",
    "Conditional": "depends on other jobs",
    "Optimality": "stays the best order",
}


def has_segments(jobs: Instance, rows: Ints) -> bool:
    """Tell whether an order's plot shows more than whole intervals in one colour."""
    if jobs.links:
        return False
    axis = axis_of(jobs)
    start, stop = optimality_levels(axis, rows)
    return bool(_narrowed(axis, rows).any() or (stop > start).any())


def _narrowed(axis: Axis, rows: Ints) -> Bools:
    """Tell for each job whether the order rules out a part of its interval."""
    start, stop = axis.reduced_segments(rows)
    return (start > axis.low[rows]) | (stop < axis.high[rows])


def plot_stability(
    jobs: Instance,
    order: Iterable[str] | None = None,
    ax: Axes | None = None,
    *,
    plain: bool = False,
) -> Axes:
    """Plot where each job's duration lets an order be optimal.

    If the order can never be, a dashed line joins two jobs that stand the wrong way round.
    With dependencies there are no such segments, and the plot shows the effective intervals.

    Parameters
    ----------
    jobs : Instance
    order : sequence of str, optional
        By default the advised order.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new pyplot figure, which a notebook or `plt.show` shows.
    plain : bool
        Leave out the title and the remarks, as for a paper.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import dominance as dm
    >>> from matplotlib.figure import Figure
    >>> ax = Figure((3.3, 3)).add_subplot()
    >>> plot_stability(dm.example(), ax=ax, plain=True) is ax
    True
    """
    check_instance(jobs)
    if past_limit(jobs):
        if order is not None:
            jobs.rows_in_order(order)  # A wrong order is an error at any size.
        return left_out(ax, "The effective intervals cannot be drawn", plain)
    rows = order_rows(jobs, order)
    ax = job_axes(len(rows), ax, "Jobs, in order")
    if jobs.links:
        draw_intervals(ax, jobs, rows)
        remarks = ["No stability box: it needs Smith's rule, which fails with dependencies."]
        # Only an order that can be run keeps the jobs of each part together.
        remarks += breach(jobs, rows) or part_lines(ax, jobs)
        return finish(ax, "Effective intervals, in this order", plain, remarks, jobs.names_at(rows))

    axis = axis_of(jobs)
    ratio_axis(ax, jobs)
    low, high = axis.value[axis.low[rows]], axis.value[axis.high[rows]]
    # The other segments lie on top. Where they cover an interval, it needs no pale bar.
    uncovered = np.where(_narrowed(axis, rows), high, np.nan)
    bars(ax, low, uncovered, _label("Non-optimality", plain), color=palette.PALE)
    start, stop = (axis.value[levels] for levels in axis.reduced_segments(rows))
    bars(ax, start, stop, _label("Conditional", plain), color=palette.ORANGE)
    if (conflict := axis.conflict(rows)) is None:
        _draw_boxes(ax, axis, rows, plain)
        title, remarks = "Durations at which this order can be the best", []
    else:
        _draw_conflict(ax, jobs, rows, conflict)
        title = "This order is never exactly the best"
        remarks = ["Of the two marked jobs, the later always takes less time per weight."]
    marks(ax, low, axis.fixed[rows], "Fixed duration")
    return finish(ax, title, plain, remarks, jobs.names_at(rows))


def _draw_boxes(ax: Axes, axis: Axis, rows: Ints, plain: bool) -> None:
    """Draw the boxes of an order that can be optimal. The second lies within the first."""
    ratio = axis.value
    start, stop = optimality_levels(axis, rows)
    bars(ax, ratio[start], ratio[stop], _label("Optimality", plain), color=palette.BLUE)

    start, stop = stability_levels(axis, rows)
    fill = "none" if len(rows) <= NAMED else palette.INK  # Crowded bars have no edges.
    frame: dict[str, Any] = {"facecolor": fill, "edgecolor": palette.INK, "linewidth": 1.2}
    bars(ax, ratio[start], ratio[stop], "Stability box", height=0.86, **frame)


def _draw_conflict(ax: Axes, jobs: Instance, rows: Ints, conflict: Ints) -> None:
    """Join the earlier job's least ratio to the later job's largest, which lies below it."""
    axis, (earlier, later) = axis_of(jobs), conflict
    ends = axis.value[[axis.low[earlier], axis.high[later]]]
    lines = np.flatnonzero(np.isin(rows, conflict)) + 1  # The earlier job's first, as in `ends`.
    first, then = map(short, jobs.names_at(conflict))
    label = f"Conflict: {then} belongs before {first}"
    ax.plot(ends, lines, "X--", color=palette.INK, linewidth=1.2, label=label)


def _label(segment: str, plain: bool) -> str:
    return segment if plain else f"{segment}: {_MEANINGS[segment]}"
