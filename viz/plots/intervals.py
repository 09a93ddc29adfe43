"""The jobs on the p/w axis, which shows why each arc exists."""

from __future__ import annotations

import numpy as np

from dominance.base.arrays import Ints
from dominance.graph.ranks import axis_of
from dominance.graph.relation import relation_of
from dominance.model.instance import Instance, check_instance
from dominance.precedence.limit import past_limit
from dominance.precedence.network import network_of
from viz import palette
from viz.plots.lettering import finish, left_out
from viz.plots.parts import NAMED, TALL, Axes, bars, job_axes, marks, ratio_axis
from viz.plots.room import points, type_size

#: The text around a plot takes up to about this many points of the height that it starts with.
_TEXT_HEIGHT = 70
#: A bar that takes less than one in so many parts of the axis is about a point long.
_VISIBLE_PARTS = 400


def plot_intervals(jobs: Instance, ax: Axes | None = None, *, plain: bool = False) -> Axes:
    """Plot each job's range of duration over weight, layer by layer.

    There is an arc wherever one bar ends before another begins. With dependencies the bars are
    effective intervals, and that holds within each part of the table.

    Parameters
    ----------
    jobs : Instance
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
    >>> plot_intervals(dm.example(), ax=ax, plain=True) is ax
    True
    """
    check_instance(jobs)
    if past_limit(jobs):
        return left_out(ax, "The effective intervals cannot be drawn", plain)
    order = relation_of(jobs)
    rows, bounds = order.sequence, order.layer_bounds
    ax = job_axes(len(rows), ax, "Jobs, by layer")
    draw_intervals(ax, jobs, rows)
    _show_layers(ax, bounds)
    title, remarks = "A job belongs before all that begin to its right", []
    if jobs.links:
        title = "Effective intervals"
        remarks = ["A job belongs before all in its part that begin to its right."]
        remarks += part_lines(ax, jobs)
    return finish(ax, title, plain, remarks, jobs.names_at(rows))


def _show_layers(ax: Axes, bounds: Ints) -> None:
    """Shade every other layer, and number as many as there is room for."""
    if len(bounds) - 1 <= NAMED:
        for first, last in zip(bounds[1::2], bounds[2::2], strict=False):
            ax.axhspan(first + 0.5, last + 0.5, color=palette.MIST, zorder=0, linewidth=0)
    size = type_size(ax)
    height = max(points(ax, ax.bbox.height) - _TEXT_HEIGHT, 4 * size)
    lines_per_number = bounds[-1] * size / height
    # A layer's lines run from one past its first bound to its second.
    middles = (bounds[:-1] + 1 + bounds[1:]) / 2
    labelled = [0]
    for layer, middle in enumerate(middles[1:], start=1):
        if middle - middles[labelled[-1]] >= lines_per_number:
            labelled.append(layer)
    side = ax.secondary_yaxis("right")
    side.set_ticks(middles[labelled], [f"{layer + 1:,}" for layer in labelled], size=size)
    side.set_ylabel("Layer", size=size)


def draw_intervals(ax: Axes, jobs: Instance, rows: Ints) -> None:
    """Draw the interval of each of the rows on its line."""
    axis, settled = axis_of(jobs), relation_of(jobs).settled[rows]
    ratio_axis(ax, jobs)
    start, stop = axis.value[axis.low[rows]], axis.value[axis.high[rows]]
    unsettled = "Not proven settled" if jobs.links else "Contested"
    bars(ax, start, np.where(settled, stop, np.nan), "Settled position", color=palette.BLUE)
    bars(ax, start, np.where(settled, np.nan, stop), unsettled, color=palette.ORANGE)
    # A range too narrow to show as a bar gets a mark.
    scaled = ax.xaxis.get_transform().transform
    thin = scaled(stop) - scaled(start) <= np.ptp(scaled(axis.value)) / _VISIBLE_PARTS
    fixed = axis.fixed[rows[thin]].all() and not jobs.links
    marks(ax, start, thin, "Fixed duration" if fixed else "Fixed or very narrow")


def part_lines(ax: Axes, jobs: Instance) -> list[str]:
    """Rule off the parts, whose levels do not compare, and return a remark that says so."""
    parts = network_of(jobs).series_parts()
    if len(parts) == 1:
        return ["This table is a single part."]
    if len(parts) > TALL:  # So many lines would hide the bars.
        return [f"The dependencies put {len(parts):,} parts in a fixed order."]
    for line in np.cumsum([len(part) for part in parts[:-1]]):
        ax.axhline(line + 0.5, color=palette.INK, linewidth=0.8, linestyle="--")
    return ["Dashed lines divide the parts, whose order the dependencies fix."]
