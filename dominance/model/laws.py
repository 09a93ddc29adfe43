"""Laws for a duration within its range."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.catalogue import Catalogue
from dominance.base.errors import check_choice
from dominance.model.centres import centres_of
from dominance.model.instance import Instance, check_instance

Random = np.random.Generator

#: Keeps a triangle's side of no width from dividing by 0, and changes no other width.
_TINY = 1e-300


def _draw_flat(random: Random, modes: Floats) -> Floats:
    return random.random(len(modes))


def _flat_variances(modes: Floats) -> Floats:
    return np.full(len(modes), 1 / 12)


@dataclass(frozen=True)
class Law:
    """A law on the range 0 to 1, which may lean on a mode.

    Its mean is (lower + pull·likely + upper)/(pull + 2). `density` takes points and modes, need
    not be normalised, and is None for the flat law. `draw` gives a random point for each mode,
    and `variances` the variance.
    """

    pull: int
    density: Callable[[Floats, Floats], Floats] | None
    words: str
    draw: Callable[[Random, Floats], Floats] = _draw_flat
    variances: Callable[[Floats], Floats] = _flat_variances

    def means(self, modes: Floats) -> Floats:
        """Return the mean for each mode."""
        return (1 + self.pull * modes) / (2 + self.pull)

    def histogram(self, modes: Floats, bins: int) -> tuple[Floats, Floats]:
        """Return edges and masses, a row for each job, with `bins` on each side of the mode."""
        modes = modes[:, None]
        if self.density is None:
            return np.tile([0.0, 1.0], modes.shape), np.ones(modes.shape)
        shares = np.linspace(0, 1, bins + 1)
        edges = np.hstack([modes * shares, modes + (1 - modes) * shares[1:]])
        masses = np.diff(edges) * self.density((edges[:, 1:] + edges[:, :-1]) / 2, modes)
        return edges, masses / masses.sum(axis=1, keepdims=True)

    def gauss_points(self, modes: Floats, count: int) -> tuple[Floats, Floats]:
        """Return the Gauss–Legendre points, and a row of their masses for each mode."""
        nodes, weights = np.polynomial.legendre.leggauss(count)
        points, masses = (nodes + 1) / 2, np.tile(weights, (len(modes), 1))
        if self.density is not None:
            masses *= self.density(points, modes[:, None])
        return points, masses / masses.sum(axis=1, keepdims=True)


def _triangle(points: Floats, modes: Floats) -> Floats:
    rising = points / (modes + _TINY)
    falling = (1 - points) / (1 - modes + _TINY)
    return np.minimum(rising, falling)


def _beta(points: Floats, modes: Floats) -> Floats:
    """PERT is the beta law with the shapes 1 + 4·mode and 1 + 4·(1 − mode)."""
    return points ** (4 * modes) * (1 - points) ** (4 * (1 - modes))


def _draw_triangle(random: Random, modes: Floats) -> Floats:
    return random.triangular(0, modes, 1)


def _draw_beta(random: Random, modes: Floats) -> Floats:
    return random.beta(1 + 4 * modes, 1 + 4 * (1 - modes))


def _triangle_variances(modes: Floats) -> Floats:
    return (1 - modes + modes**2) / 18


def _beta_variances(modes: Floats) -> Floats:
    means = (1 + 4 * modes) / 6
    return means * (1 - means) / 7  # One more than the sum of the two shapes.


LAWS = Catalogue(
    {
        "uniform": Law(0, None, "durations spread evenly over their ranges"),
        "triangular": Law(
            1, _triangle, "durations follow triangular laws", _draw_triangle, _triangle_variances
        ),
        "pert": Law(4, _beta, "durations follow PERT laws", _draw_beta, _beta_variances),
    },
    about="words",
)


def law_for(jobs: Instance, law: str | None) -> str:
    """Return the law asked for, or else ``pert`` with likely values and ``uniform`` without."""
    check_instance(jobs)
    if law is None:
        return "uniform" if jobs.likely is None else "pert"
    check_choice("law", law, LAWS)
    return law


def modes_of(jobs: Instance) -> Floats:
    """Return where each job's centre lies in its range, from 0 to 1."""
    modes, widths = np.full(len(jobs), 0.5), jobs.upper - jobs.lower
    centres = centres_of(jobs.columns)
    # Measuring from the lower bound before taking the mean puts a middle at exactly 1/2.
    above_lower = ((centres.one.floats - jobs.lower) + (centres.other.floats - jobs.lower)) / 2
    np.divide(above_lower, widths, out=modes, where=widths > 0)
    return modes


def mean_durations(jobs: Instance, law: str) -> Floats:
    """Return each job's expected duration."""
    return jobs.lower + LAWS[law].means(modes_of(jobs)) * (jobs.upper - jobs.lower)
