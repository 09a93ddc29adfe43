"""A plot's text, fitted to its room: the jobs' names, the labels, the legend and the title."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from viz import palette
from viz.fonts import fonts_for, quiet_about_glyphs
from viz.labels import fitted
from viz.plots import room
from viz.plots.parts import NAMED, TALL, TOO_LARGE, Axes, new_axes
from viz.plots.room import LEADING, LETTER, TITLE

#: A user's text is shown as it is, and never read as mathematics.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
#: The smallest type that is legible in print.
_SMALLEST = 5
#: The share of the width that names may take.
_NAMES = 0.42
#: The points of height that a layout engine may take for its own padding.
_SLACK = 14
#: The points by which a title is larger than the other text.
_TITLE_STEP = 1.5


def finish(
    ax: Axes,
    title: str,
    plain: bool,
    remarks: Sequence[str] = (),
    names: Sequence[str] = (),
    most_columns: int = 4,
) -> Axes:
    """Letter a plot. `names` are those of its lines, if it has a line for each job.

    The remarks stand below, with the legend, so that `set_title` can do as it likes above.
    """
    size, (width, height) = room.type_size(ax), room.room_of(ax)
    ax.grid(axis="x", color=palette.GREY, alpha=0.2)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(which="both", labelsize=size)
    ax.xaxis.label.set_fontsize(size)
    ax.yaxis.label.set_fontsize(size)

    with quiet_about_glyphs():  # Measuring shows nothing yet.
        named = label_lines(ax, names)
        left, _, right, _ = room.margins(ax)
        inner = width - left - right
        _thin_ticks(ax, inner, size)
        ax.xaxis.label.set_text(room.wrapped(ax.get_xlabel(), inner, size))
        if not plain:
            ax.set_title(room.wrapped(title, inner, size + _TITLE_STEP), size=size + _TITLE_STEP)
        _legend(ax, () if plain else remarks, width - right, size, most_columns)

        _, below, _, above = room.margins(ax)
        inner_height = height - below - max(above, TITLE) - _SLACK
        # The label is centred, and may reach past both ends of its axis.
        ax.yaxis.label.set_text(room.wrapped(ax.get_ylabel(), inner_height + 2 * TITLE, size))
        if named:
            _fit_names(ax, len(names), inner_height)
        room.keep_inside(ax)
    return ax


def label_lines(ax: Axes, names: Sequence[str]) -> bool:
    """Name the jobs' lines, or number them if the names have no room. Tell if they are named."""
    if not names:
        return False
    width, height = room.room_of(ax)
    if len(names) > min(NAMED, height / (_SMALLEST * LEADING)):
        _number_lines(ax, len(names))
        return False
    # Fewer than 8 letters would tell no names apart.
    letters = max(int(_NAMES * width / (LETTER * room.type_size(ax))), 8)
    name_ticks(ax, range(1, len(names) + 1), [fitted(name, letters) for name in names])
    ax.grid(axis="y", color=palette.GREY, alpha=0.15, linewidth=0.5)  # From a name to its bar.
    if len(names) > TALL:
        ax.tick_params("x", labeltop=True)
    return True


def left_out(ax: Axes | None, title: str, plain: bool) -> Axes:
    """Say in place of a plot that the table is too large for it."""
    ax = new_axes(ax, 1.2)
    ax.set_axis_off()
    size = room.type_size(ax)
    reason = room.wrapped(TOO_LARGE, room.points(ax, ax.bbox.width), size)
    ax.text(0.5, 0.5, reason, size=size, ha="center", va="center", transform=ax.transAxes)
    if not plain:
        ax.set_title(title, size=size + _TITLE_STEP)
    return ax


def name_ticks(ax: Axes, places: Sequence[float], names: Sequence[str]) -> None:
    """Put names on the y axis, in fonts that can show them."""
    ax.set_yticks(places, names, family=fonts_for(names)[0], **LITERAL)
    ax.tick_params("y", length=0)


def _fit_names(ax: Axes, count: int, height: float) -> None:
    """Make the names as small as their lines. Where that is too small, number the lines."""
    from viz.plots.name_fitter import NameFitter

    fitting = height / (count * LEADING)
    if fitting >= _SMALLEST:
        ax.add_artist(NameFitter()).set_in_layout(False)
    else:
        _number_lines(ax, count)


def _number_lines(ax: Axes, count: int) -> None:
    from matplotlib.ticker import MaxNLocator

    rounded = np.array(MaxNLocator(4, integer=True).tick_values(0, count), int)
    numbers = np.unique([1, *rounded[(rounded > 0) & (rounded <= count)]])
    ax.set_yticks(numbers, [f"{number:,}" for number in numbers])


def _thin_ticks(ax: Axes, width: float, size: float) -> None:
    """Keep every second or third tick of the x axis, or fewer, until their numbers stand apart."""
    ticks = np.asarray(ax.get_xticks(), float)
    labels = ax.xaxis.get_major_formatter().format_ticks(list(ticks))
    # A power of ten is set as mathtext, whose markup takes no room.
    letters = np.array([4 if label.startswith("$") else len(label) for label in labels])
    scaled = ax.xaxis.get_transform().transform
    start, stop = scaled(np.array(ax.get_xlim()))
    places = (scaled(ticks) - start) / (stop - start) * width
    shown = np.flatnonzero((places >= 0) & (places <= width))
    halves = (letters + 1.5) * LETTER * size / 2  # With a gap of a letter and a half.
    for step in range(1, len(shown) + 1):
        kept = shown[::step]
        if (np.diff(places[kept]) >= halves[kept[1:]] + halves[kept[:-1]]).all():
            if step > 1:
                ax.set_xticks(ticks[kept])
            return


def _legend(ax: Axes, remarks: Sequence[str], width: float, size: float, most_columns: int) -> None:
    """Put the remarks and the legend under the axis, in as many columns as fit."""
    from matplotlib.transforms import ScaledTranslation

    handles, labels = ax.get_legend_handles_labels()
    if not handles and not remarks:
        return
    figure: Any = ax.figure
    lettered: Any = ax.xaxis.get_tightbbox()
    gap = 0.6 * size  # Half a line.
    drop = room.points(ax, ax.bbox.y0 - lettered.y0) + gap
    look: dict[str, Any] = {
        "loc": "upper right",
        "bbox_to_anchor": (1, 0),
        "bbox_transform": ax.transAxes + ScaledTranslation(0, -drop / 72, figure.dpi_scale_trans),
        "title": "\n".join(room.wrapped(remark, width, size) for remark in remarks),
        "alignment": "left",
        "frameon": False,
        "fontsize": size,
        "title_fontsize": size,
        "borderaxespad": 0,
        "borderpad": 0,
        "columnspacing": 1,
        "handlelength": 1.4,
        "handletextpad": 0.5,
        "labelspacing": 0.35,
    }
    labels = [room.wrapped(label, width - 2 * size, size) for label in labels]  # Less the handle.
    families, _ = fonts_for(labels)
    for columns in range(most_columns, 0, -1):
        legend = ax.legend(handles, labels, ncols=columns, **look)
        for text in legend.get_texts():  # A label may be a user's, with dollar signs in it.
            text.set_parse_math(False)
            if len(families) > 1:  # Else the user's choice of font stays.
                text.set_fontfamily(families)
        if room.points(ax, legend.get_window_extent().width) <= width:
            break
