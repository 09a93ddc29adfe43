"""μ against α."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dominance.instance import Instance
from dominance.uncertainty.cuts import mu_by_cut
from viz import palette
from viz.plots.canvas import finish, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_cuts"]


def plot_cuts(jobs: Instance, ax: Axes | None = None) -> Axes:
    """Plot how the order settles as the ranges shrink to their likely values."""
    cuts, ax = mu_by_cut(jobs, 20), new_axes(ax, 3.6)
    ax.plot(cuts.alpha, cuts.mu, "o-", color=palette.BLUE, ms=4, clip_on=False)
    ax.set(xlim=(0, 1), ylim=(0, 1.05 * cuts.mu[0] or 1))
    centre = "middles" if jobs.likely is None else "likely values"
    ax.set_xlabel(f"α: how far the ranges have shrunk to their {centre}")
    ax.set_ylabel("μ: share of pairs left open")
    return finish(ax, "Narrower ranges settle more of the order")
