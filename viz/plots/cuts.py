"""μ against α."""

from __future__ import annotations

from dominance.model.centres import centres_of
from dominance.model.instance import Instance, check_instance
from dominance.precedence.limit import past_limit
from dominance.uncertainty.cuts import mu_by_cut
from viz import palette
from viz.plots.lettering import finish, left_out
from viz.plots.parts import Axes, new_axes


def plot_cuts(jobs: Instance, ax: Axes | None = None, *, plain: bool = False) -> Axes:
    """Plot how the order settles as the ranges shrink to their likely values.

    With dependencies each μ is an upper bound.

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
    >>> plot_cuts(dm.example(), ax=ax, plain=True) is ax
    True
    """
    check_instance(jobs)
    if past_limit(jobs):
        return left_out(ax, "μ cannot be drawn", plain)
    cuts, ax = mu_by_cut(jobs, 20), new_axes(ax, 3.6)
    ax.plot(cuts.alpha, cuts.mu, "o-", color=palette.BLUE, ms=4, clip_on=False)
    ax.set_xlim(0, 1)
    largest = cuts.mu[0]
    ax.set_ylim(0, 1.05 * largest if largest > 0 else 1)  # An axis needs some length.
    centre = "middles" if centres_of(jobs.columns).are_middles else "likely values"
    ax.set_xlabel(f"α: how far the ranges have shrunk to their {centre}")
    label, remarks = "μ: share of pairs left open", []
    if jobs.links:
        label = "μ: share of pairs left open, at most"
        remarks = ["With dependencies, μ is an upper bound: more pairs may be settled."]
    ax.set_ylabel(label)
    return finish(ax, "Narrower ranges settle more of the order", plain, remarks)
