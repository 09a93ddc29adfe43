"""What a method is given, and what it gives back."""

import math
import time
from dataclasses import dataclass

from dominance.arrays import Ints
from dominance.methods.tie_breakers import TieBreaker

__all__ = ["Budget", "Options", "Plan"]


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


class Budget:
    """What a search may spend: some work, or else some seconds. Only the latter reads the clock."""

    def __init__(self, work: float, seconds: float | None = None) -> None:
        self.timed = seconds is not None
        self._work = work
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0)

    def spend(self, work: float) -> bool:
        """Take some work from the budget, and tell whether it may be done."""
        self._work -= work
        return self.seconds_left() > 0 if self.timed else self._work >= 0
