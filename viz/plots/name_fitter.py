"""An artist that keeps names apart. It needs matplotlib, so it is imported late."""

from typing import Any

from matplotlib.artist import Artist

from viz.plots.room import LEADING, points


class NameFitter(Artist):
    """Draws nothing, but shrinks the names on the y axis to the height of their lines.

    That height is known only at drawing: a layout engine may give some of it to a neighbour.
    """

    zorder = -1  # Before the axis draws the names.

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        bottom, top = ax.get_ylim()
        fitting = points(ax, ax.bbox.height) / abs(bottom - top) / LEADING
        for name in ax.get_yticklabels():
            name.set_fontsize(min(name.get_fontsize(), fitting))
