"""What holds on average, whatever the order."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from dominance.base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Outlook:
    """The averages that all orders share."""

    #: The cost of the best order in hindsight.
    optimal_cost: float
    #: The regret of the best order that is chosen beforehand.
    unavoidable: float
    #: By row, what it would save to learn that one duration before choosing. None past the budget.
    savings: Floats | None
    #: The standard error of the first two, if they are sampled.
    stderr: float = 0.0
    #: How they were estimated, and what the budgets left out.
    notes: tuple[str, ...] = ()
    #: If the samples' best orders are unproven, about how much `unavoidable` may be too low.
    gap: float = 0.0


class Average(NamedTuple):
    """An expected regret, with the `stderr` and the `gap` of its `Outlook`."""

    value: float
    stderr: float
    gap: float

    @property
    def is_exact(self) -> bool:
        return not self.stderr and not self.gap

    @property
    def high(self) -> float:
        """What the true average is unlikely to exceed."""
        return self.value + 2 * self.stderr + self.gap

    def worded(self, written: Callable[[float], str]) -> str:
        """Write it as what it is: exact, an estimate, or an estimate of a lower bound.

        >>> Average(3, 1, 0).worded(str), Average(3, 1, 2).worded(str), Average(0, 1, 0).worded(str)
        ('about 3', 'at least about 3', 'probably less than 2')
        """
        if self.is_exact:
            return written(self.value)
        if self.gap:
            return f"at least about {written(self.value)}"
        if self.value < self.stderr:
            return f"probably less than {written(self.high)}"
        return f"about {written(self.value)}"
