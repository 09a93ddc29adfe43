"""What the plots share: a figure, a line for each job, and bars."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from dominance.advice import advise
from dominance.arrays import Bools, Floats, Ints
from dominance.checks import check_type
from dominance.graph.ranks import axis_of
from dominance.instance import Instance
from dominance.precedence.limit import MAX_JOBS
from dominance.precedence.scenarios import broken_links
from dominance.text import figure, short
from viz import palette
from viz.plots.room import points
from viz.settings import FOR_FILE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "MARKERS",
    "NAMED",
    "PICTURES",
    "TALL",
    "TOO_LARGE",
    "bars",
    "breach",
    "job_axes",
    "mark_size",
    "marks",
    "new_axes",
    "order_rows",
    "ratio_axis",
]

#: The most jobs whose bars stand apart and have names, and the most that one screen shows.
NAMED, TALL = 300, 60
MARKERS = "osD^vP<>X*"
PICTURES = ("svg", "png", "pdf")
TOO_LARGE = f"With dependencies, this is worked out for at most {MAX_JOBS:,} jobs."


def new_axes(ax: Axes | None, height: float = 4.2) -> Axes:
    """Return the given axes, or those of a new figure: pyplot's, unless it is for a file."""
    if ax is not None:
        from matplotlib import axes

        check_type("ax", ax, axes.Axes, "one Matplotlib Axes")
        return ax
    if FOR_FILE.get():
        from matplotlib.figure import Figure

        return Figure((7, height), layout="constrained").add_subplot()
    from matplotlib import pyplot

    return pyplot.figure(figsize=(7, height), layout="constrained").add_subplot()


def order_rows(jobs: Instance, order: Iterable[str] | None) -> Ints:
    """Return the rows of an order, or of the advised one."""
    return jobs.rows_in_order(advise(jobs).order if order is None else order)


def breach(jobs: Instance, rows: Ints) -> list[str]:
    """Return a remark if an order breaks dependencies, and else none."""
    if not (broken := broken_links(jobs, rows)):
        return []
    return [f"This order cannot be run: it breaks {len(broken):,} of the dependencies."]


def job_axes(count: int, ax: Axes | None, label: str) -> Axes:
    """Give each job a line, from 1 at the top."""
    line = 0.22 if count <= TALL else 0.16  # In inches.
    ax = new_axes(ax, 1.9 + line * max(count, 3) if count <= NAMED else 6.5)
    margin = 0.6 if count <= NAMED else count / 80
    ax.set_ylim(count + margin, 1 - margin)
    ax.set_ylabel(label)
    return ax


def ratio_axis(ax: Axes, jobs: Instance) -> None:
    """Label the p/w axis, and make it logarithmic where the ranges differ widely in size."""
    from matplotlib.ticker import NullFormatter

    axis = axis_of(jobs)
    least, most = axis.value[0], axis.value[-1]
    wide = most > 30 * np.quantile(axis.value[axis.high], 0.1) > 0
    if wide and least:
        ax.set_xscale("log")
    elif wide:
        ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(axis.value[1])))
    if wide:
        ax.xaxis.set_major_formatter(lambda x, _: figure(x))
        ax.xaxis.set_minor_formatter(NullFormatter())
    duration = "Effective duration" if jobs.links else "Duration"
    if jobs.unit:
        duration += f" in {short(jobs.unit)}"
    ax.set_xlabel(f"{duration} / weight{' (log scale)' * bool(wide)}", parse_math=False)


def bars(
    ax: Axes, starts: Floats, stops: Floats, label: str, height: float = 0.6, **look: Any
) -> None:
    """Draw a bar on each job's line where it has a length. NaN stands for none."""
    from matplotlib.collections import PolyCollection

    if not len(at := np.flatnonzero(stops > starts)):
        return
    crowded = len(starts) > NAMED
    x = np.column_stack([starts, stops, stops, starts])[at]
    y = (
        at[:, None]
        + 1
        + np.array([-1, -1, 1, 1]) * (max(len(starts) / 500, 1) if crowded else height) / 2
    )
    look = {"linewidth": 0, **look} | ({"linewidth": 0, "antialiased": False} if crowded else {})
    corners: Any = np.stack([x, y], axis=-1)
    ax.add_collection(PolyCollection(corners, label=label, rasterized=crowded, **look))
    ax.autoscale_view(scaley=False)


def marks(ax: Axes, places: Floats, wanted: Bools, label: str) -> None:
    """Mark a point on the lines of some jobs."""
    if len(at := np.flatnonzero(wanted)):
        size, crowded = mark_size(ax, len(places)), len(at) > NAMED
        ax.plot(places[at], at + 1, "D", c=palette.INK, ms=size, label=label, rasterized=crowded)


def mark_size(ax: Axes, count: int) -> float:
    """Return the size in points of a mark that is visible, and if possible keeps to its line."""
    line = points(ax, ax.bbox.height) / count
    return float(np.clip(0.5 * line, 2, 5.5))
