"""What a method is given, and what it gives back."""

from dataclasses import dataclass

from dominance.base.arrays import Ints
from dominance.base.progress import Budget, Progress, silent
from dominance.methods.tie_breakers import TieBreaker

__all__ = ["Budget", "Options", "Plan"]


@dataclass(frozen=True)
class Options:
    """The arguments of `schedule`. A method reads those that concern it.

    `hurried` is set when advice tries every method: it caps work that otherwise grows with the
    number of components.
    """

    tie_breaker: TieBreaker = "midpoint"
    time_limit: float | None = None
    law: str | None = None
    effort: float = 1
    progress: Progress = silent
    hurried: bool = False


@dataclass(frozen=True, eq=False)
class Plan:
    """An order of rows, and what is proven about it."""

    rows: Ints
    proven_optimal: bool | None = None
    lower_bound: float | None = None
    notes: tuple[str, ...] = ()
