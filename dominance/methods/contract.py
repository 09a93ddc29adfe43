"""What a method is given, and what it gives back."""

from dataclasses import dataclass

from dominance.arrays import Ints
from dominance.methods.tie_breakers import TieBreaker

__all__ = ["Options", "Plan"]


@dataclass(frozen=True)
class Options:
    """The arguments of `schedule`. A method reads those that concern it."""

    tie_breaker: TieBreaker = "midpoint"
    time_limit: float | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """An order of rows, and what is proven about it."""

    rows: Ints
    proven_optimal: bool | None = None
    lower_bound: float | None = None
