"""What the plots share: a figure without pyplot, a line for each job, bars, and saving."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from dominance.advice import advise
from dominance.arrays import Bools, Floats, Ints
from dominance.graph.ranks import axis_of
from dominance.instance import Instance
from dominance.precedence.limit import MAX_JOBS
from dominance.precedence.scenarios import broken_links
from dominance.text import figure, short
from viz import palette
from viz.fonts import fonts_for
from viz.labels import fitted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "CROWDED",
    "MARKERS",
    "NAMED",
    "PICTURES",
    "TOO_LARGE",
    "bars",
    "breach",
    "figure_bytes",
    "finish",
    "job_axes",
    "left_out",
    "marks",
    "new_axes",
    "ratio_axis",
    "rows_of",
]

#: The most jobs that get their names on an axis, and the most whose bars stand apart.
NAMED, CROWDED = 60, 300
MARKERS = "osD^vP<>X*"
PICTURES = ("svg", "png", "pdf")
TOO_LARGE = f"With dependencies, this is worked out for at most {MAX_JOBS:,} jobs."


def new_axes(ax: Axes | None, height: float = 4.2) -> Axes:
    """Return the given axes, or those of a new figure."""
    from matplotlib.figure import Figure

    return Figure((7, height), layout="constrained").add_subplot() if ax is None else ax


def rows_of(jobs: Instance, order: Iterable[str] | None) -> Ints:
    """Return the rows of an order, or of the advised one."""
    return jobs.rows_in_order(advise(jobs).order if order is None else order)


def breach(jobs: Instance, rows: Ints) -> list[str]:
    """Return a remark if an order breaks dependencies, and else none."""
    if not (broken := broken_links(jobs, rows)):
        return []
    return [f"This order cannot be run: it breaks {len(broken):,} of the dependencies."]


def job_axes(jobs: Instance, rows: Ints, ax: Axes | None, label: str) -> Axes:
    """Give each job a line, from 1 at the top. Few jobs are named, and many are numbered."""
    ax = new_axes(ax, 1.9 + 0.22 * max(len(rows), 3) if len(rows) <= NAMED else 6.5)
    margin = max(0.5, len(rows) / 80)
    ax.set_ylim(len(rows) + margin, 1 - margin)
    ax.set_ylabel(label)
    if len(rows) <= NAMED:
        names = [fitted(name, 28) for name in jobs.names_at(rows)]
        literal: dict[str, Any] = {"parse_math": False, "usetex": False}
        ax.set_yticks(range(1, len(rows) + 1), names, family=fonts_for(names)[0], size=9, **literal)
        ax.tick_params("y", length=0)
    else:
        ax.set_yticks(np.unique([1, *(k for k in ax.get_yticks() if 0 < k <= len(rows))]))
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
    crowded = len(starts) > CROWDED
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


def marks(ax: Axes, points: Floats, wanted: Bools, label: str) -> None:
    """Mark a point on the lines of some jobs."""
    if len(at := np.flatnonzero(wanted)):
        size, crowded = 5 if len(points) <= NAMED else 2, len(at) > CROWDED
        ax.plot(points[at], at + 1, "D", c=palette.INK, ms=size, label=label, rasterized=crowded)


def left_out(ax: Axes | None, title: str) -> Axes:
    """Say in place of a plot that the table is too large for it."""
    ax = new_axes(ax, 1.2)
    ax.set_axis_off()
    ax.set_title(title, loc="left", size=11)
    ax.text(0, 0.5, TOO_LARGE, size=9, transform=ax.transAxes)
    return ax


def finish(ax: Axes, title: str, columns: int = 3, remarks: Sequence[str] = ()) -> Axes:
    """Add the title, a line under it for each remark, a quiet grid, and the legend below."""
    from matplotlib.transforms import ScaledTranslation

    room = None
    if remarks:
        room = 8 + 12 * len(remarks)  # In points: a margin, and the height of a line.
        corner: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
        ax.annotate("\n".join(remarks), (0, 1), (0, 4), size=8.5, va="bottom", **corner)
    ax.set_title(title, loc="left", size=11, parse_math=False, pad=room)
    ax.grid(axis="x", color=palette.GREY, alpha=0.2)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0] and ax.figure is not None:
        below = ax.transAxes + ScaledTranslation(0, -0.5, ax.figure.dpi_scale_trans)
        place: dict[str, Any] = {
            "bbox_to_anchor": (1, 0),
            "bbox_transform": below,
            "loc": "upper right",
        }
        ax.legend(ncols=columns, frameon=False, fontsize=9, borderaxespad=0, **place)
    return ax


def figure_bytes(ax: Axes, form: str) -> bytes:
    """Save a figure with its text as text, and with the same bytes each time."""
    import matplotlib

    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "dominance", "pdf.fonttype": 42}
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        canvas: Any = ax.figure
        canvas.savefig(content := io.BytesIO(), format=form, dpi=150, metadata=undated)
    return content.getvalue()
