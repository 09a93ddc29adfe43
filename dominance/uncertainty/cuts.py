"""μ against α: how far one must trust the likely durations before the order is settled."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from dominance.base.exact import Column
from dominance.base.results import Passage, Result, Table
from dominance.base.text import figure
from dominance.graph.ranks import Axis, axis_of
from dominance.graph.relation import relation_of
from dominance.graph.sorting import exact_levels
from dominance.model.centres import centres_of
from dominance.model.checks import checked_whole
from dominance.model.instance import Instance, check_instance
from dominance.precedence.dispatch import under_constraints
from dominance.precedence.limit import check_size
from dominance.uncertainty.measures import open_share


@dataclass(frozen=True)
class Cuts(Result):
    """μ as the ranges shrink, as `mu_by_cut` gives it.

    Attributes
    ----------
    alpha : list of float
        How far the ranges have shrunk, from 0 to 1.
    mu : list of float
        μ of the α-cut for each of those.
    at_most : bool
        Whether each μ is only an upper bound, as it is with dependencies.

    Examples
    --------
    >>> cuts = mu_by_cut(Instance([1, 3], [5, 7]), steps=2)
    >>> cuts.alpha, cuts.mu
    ([0.0, 0.5, 1.0], [1.0, 0.0, 0.0])
    """

    alpha: list[float]
    mu: list[float]
    at_most: bool = False

    def passages(self) -> list[Passage]:
        rows = [(figure(a, 3), figure(m, 3)) for a, m in zip(self.alpha, self.mu, strict=True)]
        key = (
            "At α = 0 the ranges stand as given, and at 1 each has shrunk to its likely value, or "
            "else its middle. μ is the share of pairs of jobs that could go either way."
        )
        table = Table(("α", "μ at most" if self.at_most else "μ"), rows, "<<")
        return [Passage("What stays open as the ranges shrink", [key], table)]


def mu_by_cut(jobs: Instance, steps: int = 10) -> Cuts:
    """Return μ of ``jobs.cut(α)`` for α = 0, 1/steps, …, 1.

    Parameters
    ----------
    jobs : Instance
        The jobs.
    steps : int
        The number of equal steps from α = 0 to α = 1, at most 1,000.

    Returns
    -------
    Cuts
        Each α with its μ.

    Examples
    --------
    >>> mu_by_cut(Instance([1, 3], [5, 7]), steps=4).mu
    [1.0, 1.0, 0.0, 0.0, 0.0]
    """
    check_instance(jobs)
    steps = checked_whole("The number of steps", steps, 1, 1000)
    alphas = (np.arange(steps + 1) / steps).tolist()
    return Cuts(alphas, _open_shares(jobs, steps), at_most=bool(jobs.links))


def _of_each_cut(jobs: Instance, steps: int) -> list[float]:
    """Effective intervals do not move in proportion to α, so each cut is decomposed anew."""
    check_size(len(jobs), "μ against α")
    return [open_share(relation_of(jobs.cut(Fraction(k, steps)))) for k in range(steps + 1)]


@under_constraints(_of_each_cut)
def _open_shares(jobs: Instance, steps: int) -> list[float]:
    """Rank the moved ends at once, without building the instances."""
    axis = axis_of(jobs)
    centres = centres_of(jobs.columns)
    centre = [Column.joined(column, column) for column in (centres.one, centres.other)]

    def mu_at(step: int) -> float:
        def moved(bound: Any, one: Any, other: Any, weight: Any) -> tuple[Any, Any]:
            # This is (1 − α)·bound + α·centre, times 2·steps: no division, and the same ranks.
            return 2 * (steps - step) * bound + step * (one + other), weight

        # At α = 1 a job's two ends are equal, and passing no bound lets the sort see that at once.
        bounds = axis.duration if step < steps else centre[0]
        levels = exact_levels(moved, [bounds, *centre], axis.weight)
        return open_share(Axis(bounds, axis.weight, levels).interval_order)

    return [mu_at(k) for k in range(steps + 1)]
