"""Proven bounds on a worst case."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dominance.arrays import Bools
from dominance.brief import Brief
from dominance.instance import Instance

__all__ = ["ROUNDING", "Bracket", "WorstCase"]

#: Bounds that agree to this share differ by rounding alone.
ROUNDING = 1e-10


@dataclass(frozen=True)
class WorstCase(Brief):
    """Proven bounds on a worst case, equal if it is exact. The `scenario` attains `lower`."""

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
        lower = max(float(lower), 0.0)
        return cls(lower, lower if upper <= lower * (1 + ROUNDING) else float(upper), long)

    def named(self, jobs: Instance) -> WorstCase:
        durations = np.where(self.long, jobs.upper, jobs.lower).tolist()
        return WorstCase(self.lower, self.upper, dict(zip(jobs.names, durations, strict=True)))
