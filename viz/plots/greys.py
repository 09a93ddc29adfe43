"""Plots without colour. The palette's colours differ in lightness, so nothing is lost."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: How light red, green and blue look (ITU-R BT.601).
_LUMA = np.array([0.299, 0.587, 0.114])


def in_grey(plot: Callable[..., Axes]) -> Callable[..., Axes]:
    """Return a function that plots the same, in greys."""

    def grey_plot(*arguments: Any, **options: Any) -> Axes:
        ax = plot(*arguments, **options)
        for artist in ax.figure.findobj():
            for part in ("color", "facecolor", "edgecolor", "markerfacecolor", "markeredgecolor"):
                _turn_grey(artist, part)
        return ax

    return grey_plot


def _turn_grey(artist: Any, part: str) -> None:
    from matplotlib.colors import to_rgba_array

    if not hasattr(artist, f"get_{part}"):
        return
    colours = to_rgba_array(getattr(artist, f"get_{part}")()).copy()
    if np.ptp(colours[:, :3], axis=1).any():
        colours[:, :3] = (colours[:, :3] @ _LUMA).clip(0, 1)[:, None]
        getattr(artist, f"set_{part}")(colours if len(colours) > 1 else tuple(colours[0]))
