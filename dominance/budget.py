"""What a search may spend."""

import math
import time

__all__ = ["Budget"]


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
