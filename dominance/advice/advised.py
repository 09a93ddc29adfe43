"""The result of `advise`, and its wording."""

from dataclasses import dataclass
from typing import Any

from dominance.advice.scorecard import Score, score_table
from dominance.base.results import Passage, Result, notes_passages
from dominance.base.text import figure, short, steps
from dominance.model.laws import LAWS

__all__ = ["Advice", "Saving"]


@dataclass(frozen=True, slots=True)
class Saving:
    """What it saves on average to learn one job's duration before choosing the order.

    Attributes
    ----------
    job : str
    saving : float
        In the unit of the cost, weight × time.

    Examples
    --------
    >>> import dominance as dm
    >>> best = dm.tighten(dm.Instance([0, 3], [8, 3]))[0]
    >>> best.job, best.saving
    ('J1', 0.5625)
    """

    job: str
    saving: float


@dataclass(frozen=True)
class Advice(Result):
    """An order, with the case for it.

    Attributes
    ----------
    regime : {"certain", "low", "moderate", "high", "total"}
        How much of the order is open.
    goal : str
    method : str
        The method that gave the order, ``row-order`` if the table's own order does best, or
        the label of one of the user's orders.
    order : list of str
    reasons : list of str
        Sentences with this instance's figures.
    scorecard : list of Score
        Every method, then the user's orders, and last the row order. It is empty past 20,000 jobs
        with constraints.
    tighten : list of Saving
        The jobs whose estimate is worth improving, best first.
    law : str
        The law of the durations behind all averages.
    optimal_cost : float or None
        The average cost of the best order in hindsight; None if the scorecard is empty.
    notes : list of str
        What the budgets left out.
    expected_regret_stderr : float
        The standard error that all expected regrets share; 0 unless they are sampled.

    Examples
    --------
    >>> import dominance as dm
    >>> advice = dm.advise(dm.Instance([3, 1], [7, 5]))
    >>> advice.order, advice.regime, advice.score.worst_regret.upper
    (['J2', 'J1'], 'total', 2.0)
    """

    regime: str
    goal: str
    method: str
    order: list[str]
    reasons: list[str]
    scorecard: list[Score]
    tighten: list[Saving]
    law: str
    optimal_cost: float | None
    notes: list[str]
    expected_regret_stderr: float = 0.0

    @property
    def score(self) -> Score | None:
        """The advised order's line of the scorecard."""
        return next((score for score in self.scorecard if score.method == self.method), None)

    def to_records(self) -> list[dict[str, Any]]:
        """Return the scorecard as flat rows, for a data frame.

        Returns
        -------
        list of dict
            One for each `Score`. The order is one text, and the worst case is its two bounds.

        Examples
        --------
        >>> import dominance as dm
        >>> record = dm.advise(dm.Instance([1, 3], [5, 7])).to_records()[0]
        >>> record["method"], record["advised"], record["worst_regret_upper"], record["order"]
        ('priority', True, 2.0, 'J1 → J2')
        """
        return [
            {
                "method": score.method,
                "advised": score.method == self.method,
                "proven_optimal": score.proven_optimal,
                "expected_regret": score.expected_regret,
                "worst_regret_lower": score.worst_regret.lower,
                "worst_regret_upper": score.worst_regret.upper,
                "expected_percent": score.expected_percent,
                "worst_percent": score.worst_percent,
                "order": " → ".join(score.order),
            }
            for score in self.scorecard
        ]

    def passages(self) -> list[Passage]:
        return self.case() + notes_passages(self.notes)

    def case(self) -> list[Passage]:
        """Return the order, the reasons and the scorecard.

        Returns
        -------
        list of Passage

        Examples
        --------
        >>> import dominance as dm
        >>> advice = dm.advise(dm.Instance([1, 3], [5, 7]))
        >>> advice.case()[1].title
        'Why'
        """
        scores = [self.score_passage()] if self.scorecard else []
        return [self.order_passage(), Passage("Why", self.reasons), *scores]

    def order_passage(self) -> Passage:
        """Return the start of the order, under its method and goal.

        Returns
        -------
        Passage

        Examples
        --------
        >>> import dominance as dm
        >>> advice = dm.advise(dm.Instance([1, 3], [5, 7]))
        >>> advice.order_passage().steps
        ['J1', 'J2']
        """
        title = f"Run the jobs in this order (method: {short(self.method)}; goal: {self.goal})"
        return Passage(title, steps=steps(self.order))

    def score_passage(self) -> Passage:
        """Return the scorecard, with a key to its figures.

        Returns
        -------
        Passage

        Examples
        --------
        >>> import dominance as dm
        >>> advice = dm.advise(dm.Instance([1, 3], [5, 7]))
        >>> advice.score_passage().table.header
        ('On average', 'At worst', 'Method')
        """
        key = (
            "Cost is weight × finish time, summed over the jobs. Percentages are of the best "
            f"order's average cost, {figure(self.optimal_cost or 0)}, if {LAWS[self.law].words}."
        )
        if self.expected_regret_stderr:
            key += f" Averages are estimates, ± {figure(self.expected_regret_stderr, 2)}."
        title = "Regret: how much more each order costs than the best one in hindsight"
        return Passage(title, [key], score_table(self.scorecard, self.method))
