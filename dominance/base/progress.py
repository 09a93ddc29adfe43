"""Long work: what it may spend, when it must stop, and how it reports on itself."""

import math
import time
from collections.abc import Callable

#: Called now and then with the share of the work that is done, and a few words on it.
Progress = Callable[[float, str], None]
#: Asked now and then whether a time limit has passed.
Overdue = Callable[[], bool]


def never() -> bool:
    return False


def silent(share: float, words: str) -> None:
    """Ignore progress."""


class Meter:
    """Adds up work, and reports it as a share of the total."""

    def __init__(self, progress: Progress, words: str, total: float) -> None:
        self._progress, self._words, self._total = progress, words, total
        self._done = 0.0

    def advance(self, work: float = 1) -> None:
        self._done += work
        self._progress(min(self._done / self._total, 1), self._words)


class Budget:
    """What a search may spend: some work, or else some seconds. Only the latter reads the clock."""

    def __init__(self, work: float, seconds: float | None = None) -> None:
        self.timed = seconds is not None
        self._total = self._work = work if seconds is None else seconds
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    def left(self) -> float:
        """Return the seconds, or the work, that remain."""
        if self.timed:
            return max(self._deadline - time.monotonic(), 0)
        return max(self._work, 0)

    def spend(self, work: float) -> bool:
        """Take some work from the budget, and tell whether it may be done."""
        self._work -= work
        return self.left() > 0

    def overdue(self) -> bool:
        """Tell whether a time limit has passed."""
        return self.timed and not self.left()

    def share_used(self) -> float:
        """Return how much is spent, from 0 to 1. An empty or endless budget gives 0."""
        if not 0 < self._total < math.inf:
            return 0
        return 1 - self.left() / self._total

    def part(self, share: float) -> "Budget":
        """Return a share of the time that is left. Work goes to whoever asks first."""
        return Budget(0, share * self.left()) if self.timed else self
