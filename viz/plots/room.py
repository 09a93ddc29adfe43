"""The room that a plot has in its figure, and how to stay inside it. Lengths are in points."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.transforms import Bbox

#: The mean width of a letter as a share of the type size, on the generous side.
LETTER = 0.56
#: The height of a line, as a multiple of the type size.
LEADING = 1.15
#: Five inches, between one column of a paper and two.
_NARROW = 360
#: Kept free at the edges, and on top for a title that the user may add.
_EDGE, TITLE = 4, 20


def points(ax: Axes, pixels: float) -> float:
    """Convert a length on the canvas."""
    figure: Any = ax.figure
    return pixels * 72 / figure.dpi


def _cell(ax: Axes) -> Bbox:
    """Return the axes' box in pixels, out to the figure's edge where it has no neighbour."""
    from matplotlib.transforms import Bbox

    figure: Any = ax.figure
    place = ax.get_subplotspec()
    if place is None:  # The user placed these axes by hand.
        return ax.bbox
    box, whole = place.get_position(figure).transformed(figure.transSubfigure), figure.bbox
    if place.get_topmost_subplotspec() != place:  # The edge of a nested grid is not the figure's.
        return box
    left = whole.x0 if place.is_first_col() else box.x0
    bottom = whole.y0 if place.is_last_row() else box.y0
    right = whole.x1 if place.is_last_col() else box.x1
    top = whole.y1 if place.is_first_row() else box.y1
    return Bbox.from_extents(left, bottom, right, top)


def room_of(ax: Axes) -> tuple[float, float]:
    """Return the width and the height that a plot may fill, with all its text."""
    cell = _cell(ax)
    return points(ax, cell.width) - 2 * _EDGE, points(ax, cell.height) - 2 * _EDGE


def is_narrow(ax: Axes) -> bool:
    """Tell whether a plot is as narrow as a column of a paper."""
    return room_of(ax)[0] < _NARROW


def type_size(ax: Axes) -> float:
    """Return the size of a plot's ordinary text."""
    return 7 if is_narrow(ax) else 9


def wrapped(text: str, width: float, size: float) -> str:
    """Break a text into lines of at most about this width."""
    letters = max(int(width / (LETTER * size)), 12)  # Fewer would leave a word to a line.
    return textwrap.fill(text, letters, break_long_words=False, break_on_hyphens=False)


def margins(ax: Axes) -> tuple[float, float, float, float]:
    """Measure how far the text reaches to the left of the axes, below, to the right and above."""
    outer: Any = ax.get_tightbbox(for_layout_only=True)
    left, below = ax.bbox.p0 - outer.p0
    right, above = outer.p1 - ax.bbox.p1
    return points(ax, left), points(ax, below), points(ax, right), points(ax, above)


def keep_inside(ax: Axes) -> None:
    """Shrink a subplot until its text is in its cell, unless a layout engine will see to that."""
    from matplotlib.transforms import Bbox

    figure: Any = ax.figure
    if figure.figure.get_layout_engine() is not None or ax.get_subplotspec() is None:
        return
    pixel = points(ax, 1)
    for _ in range(2):  # The ticks change with the size, so measure again.
        left, below, right, above = margins(ax)
        free = _cell(ax).padded(-_EDGE / pixel)
        lower_left = free.x0 + left / pixel, free.y0 + below / pixel
        upper_right = free.x1 - right / pixel, free.y1 - max(above, TITLE) / pixel
        box = Bbox.from_extents(*lower_left, *upper_right)
        if box.width > 0 and box.height > 0:
            ax.set_position(box.transformed(figure.transSubfigure.inverted()))
    ax.set_in_layout(True)  # `set_position` had taken it out of a later `tight_layout`.
