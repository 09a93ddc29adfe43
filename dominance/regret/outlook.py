"""What holds on average, whatever the order."""

from dataclasses import dataclass

from dominance.base.arrays import Floats

__all__ = ["Outlook"]


@dataclass(frozen=True, eq=False)
class Outlook:
    """The averages that all orders share.

    Attributes
    ----------
    optimal_cost : float
        The cost of the best order in hindsight.
    unavoidable : float
        The regret of the best order that is chosen beforehand.
    savings : array or None
        By row, what it would save to learn that one duration before choosing. None past the budget.
    stderr : float
        The standard error of the first two, if they are sampled.
    notes : tuple of str
        How they were estimated, and what the budgets left out.
    """

    optimal_cost: float
    unavoidable: float
    savings: Floats | None
    stderr: float = 0.0
    notes: tuple[str, ...] = ()
