"""What a method is given, and what it gives back."""

import math
import time
from dataclasses import dataclass

from dominance.arrays import Ints
from dominance.methods.tie_breakers import TieBreaker
from dominance.progress import Progress, silent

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


class Budget:
    """What a search may spend: some work, or else some seconds. Only the latter reads the clock."""

    def __init__(self, work: float, seconds: float | None = None) -> None:
        self.timed = seconds is not None
        self._total = self._work = work if seconds is None else seconds
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    def left(self) -> float:
        """Return the seconds, or the work, that remain."""
        return max(self._deadline - time.monotonic() if self.timed else self._work, 0)

    def spend(self, work: float) -> bool:
        """Take some work from the budget, and tell whether it may be done."""
        self._work -= work
        return self.left() > 0

    def overdue(self) -> bool:
        """Tell whether a time limit has passed."""
        return self.timed and not self.left()

    def share_used(self) -> float:
        return 1 - self.left() / self._total if 0 < self._total < math.inf else 0

    def part(self, share: float) -> "Budget":
        """Return a share of the time that is left. Work goes to whoever asks first."""
        return Budget(0, share * self.left()) if self.timed else self
