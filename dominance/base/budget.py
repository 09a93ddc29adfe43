"""What a search may spend."""

import math
import time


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
