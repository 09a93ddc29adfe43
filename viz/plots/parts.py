"""What the plots share: a figure, a line for each job, and bars."""

from __future__ import annotations

from collections.abc import Iterable
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

import numpy as np

from dominance.advice.advising import advise
from dominance.base.arrays import Bools, Floats, Ints
from dominance.base.text import figure, short
from dominance.graph.ranks import axis_of
from dominance.model.checks import check_type
from dominance.model.instance import Instance
from dominance.precedence.limit import MAX_JOBS
from dominance.precedence.scenarios import broken_links
from viz import palette
from viz.plots import room

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.axis import Axis
else:  # Matplotlib is slow to import, so the plots take this name for their annotations from here.
    Axes = Any

#: Whether a new figure is meant for a file, and so must not be known to pyplot.
FOR_FILE = ContextVar("for_file", default=False)
#: Whether it is meant for a narrow screen.
FOR_PHONE = ContextVar("for_phone", default=False)
#: The most jobs whose bars stand apart and have names, and the most that one screen shows.
NAMED, TALL = 300, 60
#: Matplotlib's shapes, one for each series, so that greyscale keeps the series apart.
MARKERS = "osD^vP<>X*"
TOO_LARGE = f"With dependencies, this is worked out for at most {MAX_JOBS:,} jobs."

#: The width of a plot's own figure in inches: that of the text on a page.
_WIDTH = 7
#: That of a phone, on which the type then has its true size.
_PHONE_WIDTH = 3.9
#: The inches that the title, the axis and the legend take.
LETTERING_HEIGHT = 1.9
#: An axis that is this many times longer than its small values would hide them.
_LOG_SCALE_FROM = 30
#: An axis that spans less than this factor may have only one power of ten on it.
_FEW_DECADES = 100
#: A plot is about this many pixels high. A bar that is thinner than a pixel may vanish.
_PIXELS = 500


def own_width(usual: float = _WIDTH) -> float:
    """Return the inches that a plot's own figure is wide."""
    return _PHONE_WIDTH if FOR_PHONE.get() else usual


def new_axes(ax: Axes | None, height: float = 4.2, width: float | None = None) -> Axes:
    """Return the given axes, or those of a new figure: pyplot's, unless it is for a file."""
    if ax is not None:
        from matplotlib import axes

        check_type("ax", ax, axes.Axes, "one Matplotlib Axes")
        return ax
    size = (width or own_width(), height)
    if FOR_FILE.get():
        from matplotlib.figure import Figure

        return Figure(size, layout="constrained").add_subplot()
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained").add_subplot()


def order_rows(jobs: Instance, order: Iterable[str] | None, law: str | None = None) -> Ints:
    """Return the rows of an order, or of the advised one."""
    return jobs.rows_in_order(advise(jobs, law=law).order if order is None else order)


def breach(jobs: Instance, rows: Ints) -> list[str]:
    """Return a remark if an order breaks dependencies, and else none."""
    if not (broken := broken_links(jobs, rows)):
        return []
    return [f"This order cannot be run: it breaks {len(broken):,} of the dependencies."]


def job_axes(count: int, ax: Axes | None, label: str) -> Axes:
    """Give each job a line, from 1 at the top."""
    if count <= NAMED:
        inches_per_line = 0.22 if count <= TALL else 0.16
        height = LETTERING_HEIGHT + inches_per_line * max(count, 3)  # The side's label takes three.
        margin = 0.6  # In lines: a little more than half a bar.
    else:
        height = 6.5
        margin = count / 80  # Keeps the first and the last bar clear of the frame.
    ax = new_axes(ax, height)
    ax.set_ylim(count + margin, 1 - margin)
    ax.set_ylabel(label)
    return ax


def ratio_axis(ax: Axes, jobs: Instance) -> None:
    """Label the p/w axis, and make it logarithmic where the ranges differ widely in size."""
    label = "Effective duration" if jobs.links else "Duration"
    if jobs.unit:
        label += f" in {short(jobs.unit)}"
    label += " / weight"

    axis = axis_of(jobs)
    short_ratio = np.quantile(axis.value[axis.high], 0.1)  # A tenth of the bars end by here.
    if fit_scale(ax, "x", axis.value, small=float(short_ratio)):
        label += " (log scale)"
    ax.set_xlabel(label, parse_math=False)


def fit_scale(ax: Axes, side: str, values: Floats, small: float) -> bool:
    """Make the axis "x" or "y" logarithmic if it would hide a `small` value. Tell if it is."""
    if small <= 0 or values.max() <= _LOG_SCALE_FROM * small:
        return False
    set_scale = ax.set_xscale if side == "x" else ax.set_yscale
    if values.min() > 0:
        set_scale("log")
    else:  # 0 has no logarithm, so the axis is linear up to the decade of the next value.
        set_scale("symlog", linthresh=10 ** np.floor(np.log10(values[values > 0].min())))
    plain_numbers(ax.xaxis if side == "x" else ax.yaxis)
    return True


def plain_numbers(axis: Axis) -> None:
    """Write 20 for 2×10¹ on a logarithmic axis. On a short one, number the 2s and 5s as well."""
    from matplotlib.ticker import LogLocator, NullFormatter

    least, most = axis.get_data_interval()
    if axis.get_scale() == "log" and 0 < least <= most < _FEW_DECADES * least:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(lambda x, _: figure(x))
    axis.set_minor_formatter(NullFormatter())


def bars(
    ax: Axes, starts: Floats, stops: Floats, label: str, height: float = 0.6, **look: Any
) -> None:
    """Draw a bar on each job's line where it has a length. NaN stands for none."""
    from matplotlib.collections import PolyCollection

    drawn = np.flatnonzero(stops > starts)
    if not len(drawn):
        return
    look.setdefault("linewidth", 0)
    crowded = len(starts) > NAMED
    if crowded:  # The bars merge into an area, which edges and soft borders would stripe.
        height = max(len(starts) / _PIXELS, 1)
        look.update(linewidth=0, antialiased=False)

    lines = drawn + 1
    top, bottom = lines - height / 2, lines + height / 2
    x = np.column_stack([starts, stops, stops, starts])[drawn]
    y = np.column_stack([top, top, bottom, bottom])
    corners: Any = np.stack([x, y], axis=-1)
    ax.add_collection(PolyCollection(corners, label=label, rasterized=crowded, **look))
    ax.autoscale_view(scaley=False)


def marks(ax: Axes, points: Floats, wanted: Bools, label: str) -> None:
    """Mark a point on the lines of some jobs."""
    if len(at := np.flatnonzero(wanted)):
        size, crowded = mark_size(ax, len(points)), len(at) > NAMED
        ax.plot(points[at], at + 1, "D", c=palette.INK, ms=size, label=label, rasterized=crowded)


def mark_size(ax: Axes, count: int) -> float:
    """Return the size in points of a mark that is visible, and if possible keeps to its line."""
    line = room.points(ax, ax.bbox.height) / count
    return float(np.clip(0.5 * line, 2, 5.5))
