"""Proven bounds on a worst case."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Bools
from dominance.base.results import Brief
from dominance.model.instance import Instance

#: Bounds that agree to this share differ by rounding alone.
ROUNDING = 1e-10


@dataclass(frozen=True)
class WorstCase(Brief):
    """Proven bounds on the worst regret of an order, absolute or relative.

    They are derived in docs/algorithms/regret.md.

    Attributes
    ----------
    lower, upper : float
        The worst case lies between these, up to rounding. They are equal if it is exact.
    scenario : dict
        A duration for each job's name, with which the regret is `lower`.

    Examples
    --------
    >>> import dominance as dm
    >>> worst = dm.evaluate(dm.Instance([1, 2], [5, 8]), ["J1", "J2"]).worst_regret
    >>> worst.lower, worst.upper, worst.exact
    (3.0, 3.0, True)
    >>> worst.scenario
    {'J1': 5.0, 'J2': 2.0}
    """

    lower: float
    upper: float
    scenario: dict[str, float]

    @property
    def exact(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper


class Bracket(NamedTuple):
    """A `WorstCase` by rows: `long` tells which jobs take their upper bound."""

    lower: float
    upper: float
    long: Bools

    @classmethod
    def of(cls, lower: float, upper: float, long: Bools) -> "Bracket":
        """Return the bounds, and call them exact if they differ by rounding alone."""
        lower = max(float(lower), 0.0)  # Rounding can leave a regret of 0 a little below it.
        if upper <= lower * (1 + ROUNDING):
            return cls(lower, lower, long)
        return cls(lower, float(upper), long)

    def named(self, jobs: Instance) -> WorstCase:
        """Return the bounds with their scenario by name."""
        durations = np.where(self.long, jobs.upper, jobs.lower).tolist()
        return WorstCase(self.lower, self.upper, dict(zip(jobs.names, durations, strict=True)))
