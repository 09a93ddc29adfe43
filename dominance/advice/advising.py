"""Which order to run, and why."""

from bisect import bisect
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from dominance.advice import approaches, scorecard
from dominance.advice.approaches import Approach
from dominance.advice.reasons import case_for, what_links_change
from dominance.advice.scorecard import GOALS, Orders, Score
from dominance.base.errors import check_choice
from dominance.base.progress import Progress, silent
from dominance.base.results import Passage, Result, notes_passages
from dominance.base.text import figure, listing, short, steps
from dominance.graph.relation import relation_of
from dominance.methods.catalog import METHODS, schedule
from dominance.model.checks import checked_effort, checked_progress
from dominance.model.instance import Instance
from dominance.model.laws import LAWS, law_for
from dominance.precedence.limit import MAX_JOBS, past_limit
from dominance.regret.expectation import outlook_of
from dominance.uncertainty.measures import Measures, measure, open_share

#: The values of μ at which the regimes ``moderate`` and ``high`` begin.
REGIME_LIMITS = (0.1, 0.5)
_PAST_THE_LIMIT = (
    f"Also left out past {MAX_JOBS:,} jobs: the scorecard, all regrets, G⁰ and what better "
    "estimates would save. μ, φ and the layers rest on the direct dependencies alone."
)


@dataclass(frozen=True, slots=True)
class Saving:
    """What it saves on average to learn one job's duration before choosing the order.

    Attributes
    ----------
    job : str
    saving : float
        The saving in the unit of the cost, which is weight × time.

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
        with dependencies.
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
    expected_regret_gap : float
        If the samples' best orders are unproven, the expected regrets are lower bounds, and this
        estimates how much they may lack. Else it is 0.
    still_open : str
        μ and φ in two sentences. `measure` gives them as numbers.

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
    expected_regret_gap: float = 0.0
    still_open: str = ""

    @property
    def score(self) -> Score | None:
        """The advised order's line of the scorecard."""
        return next((score for score in self.scorecard if score.method == self.method), None)

    @property
    def approach(self) -> str | None:
        """The approach to uncertainty that suits the jobs.

        It is ``deterministic`` if one order is always the best. Else it is ``stochastic``,
        ``robust``, ``fuzzy`` or ``stability``, whichever gives the advised order. It is None if
        that order is the user's own.
        """
        return approaches.approach_of(self.method, self.scorecard, self.goal, self.regime)

    @property
    def approaches(self) -> list[Approach]:
        """What each of the four approaches needs and would cost. Empty if the scorecard is."""
        return approaches.approach_rows(self.scorecard, self.goal)

    def to_dict(self) -> dict[str, Any]:
        rows = [asdict(row) for row in self.approaches]
        return super().to_dict() | {"approach": self.approach, "approaches": rows}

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
        opening, *table = self.approach_passages()
        if self.still_open:  # Advice that was stored in format version 3 or earlier has none.
            opening = replace(opening, facts=[("Still open", self.still_open), *opening.facts])
        return [opening, *table, *self.case(), *notes_passages(self.notes)]

    def approach_passages(self) -> list[Passage]:
        """Return the approach that suits and why, and then what each approach would cost.

        Returns
        -------
        list of Passage

        Examples
        --------
        >>> import dominance as dm
        >>> advice = dm.advise(dm.Instance([1, 3], [5, 7]))
        >>> advice.approach_passages()[1].table.header
        ('Approach', 'On average', 'At worst', 'Method', 'Needs')
        """
        scores, goal = self.scorecard, self.goal
        why = approaches.why_approach(self.approach, self.score, scores, goal, self.law)
        verdict = Passage("How to treat the uncertainty", facts=[("Approach", why)])
        if not scores:
            return [verdict]
        key = "Each figure is the extra cost over the best order in hindsight, without replanning."
        if self.expected_regret_stderr:
            key += f" Averages are {self._sampled}."
        title = "What each approach would cost here, and what it needs"
        return [verdict, Passage(title, [key], approaches.approach_table(scores, goal))]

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
        key += " 'At worst' is the worst absolute regret."
        if self.expected_regret_stderr:
            key += f" Averages are {self._sampled}, ± {figure(self.expected_regret_stderr, 2)}."
        title = "Regret: how much more each order costs than the best one in hindsight"
        return Passage(title, [key], scorecard.score_table(self.scorecard, self.method))

    @property
    def _sampled(self) -> str:
        """What the averages are, if they come from samples."""
        return "estimates of lower bounds" if self.expected_regret_gap else "estimates"


def regime_of(jobs: Instance) -> str:
    """Say in a word how much of the order is open."""
    order = relation_of(jobs)
    if order.settled.all():
        return "certain"
    if not order.arcs:
        return "total"
    return ("low", "moderate", "high")[bisect(REGIME_LIMITS, open_share(order))]


def tighten(jobs: Instance, law: str | None = None, *, effort: float = 1) -> list[Saving]:
    """Return the jobs whose exact duration would save something, the largest saving first.

    With dependencies the savings are estimates, and past a budget the list is empty. See
    docs/algorithms/expected-regret.md.

    Parameters
    ----------
    jobs : Instance
    law : {"uniform", "triangular", "pert"}, optional
        By default ``pert`` with likely values, and else ``uniform``.
    effort : float
        Scales the budget of work.

    Returns
    -------
    list of Saving

    Examples
    --------
    >>> tighten(Instance([0, 3], [8, 3]))
    [Saving(job='J1', saving=0.5625)]
    """
    law, effort = law_for(jobs, law), checked_effort(effort)
    if past_limit(jobs) or (savings := outlook_of(jobs, law, effort).savings) is None:
        return []
    rows = np.argsort(-savings, kind="stable")[: np.count_nonzero(savings)]
    return list(map(Saving, jobs.names_at(rows), savings[rows].tolist()))


def advise(
    jobs: Instance,
    goal: str = "balanced",
    *,
    law: str | None = None,
    effort: float = 1,
    progress: Progress = silent,
    orders: Orders | None = None,
) -> Advice:
    """Try every method on the jobs, and advise the order that serves a goal best.

    The advice also names the approach to uncertainty that suits the jobs.
    See docs/algorithms/advice.md.

    Parameters
    ----------
    jobs : Instance
    goal : {"balanced", "expected", "worst-case"}
        ``expected`` takes the least expected regret, and ``worst-case`` the least upper bound on
        the worst case. ``balanced`` takes the order whose worse ratio to those two is least.
    law : {"uniform", "triangular", "pert"}, optional
        By default ``pert`` with likely values, and else ``uniform``.
    effort : float
        Scales the budgets of work.
    progress : function, optional
        Called with the share done and a few words.
    orders : mapping, optional
        Your own orders, each a list of names or a `Schedule`, under a label. They are scored
        beside the methods', and one is advised if it does better than all of those.

    Returns
    -------
    Advice

    Examples
    --------
    >>> jobs = Instance([0, 5, 5], [10, 5, 5])
    >>> advise(jobs, "worst-case").order
    ['J2', 'J1', 'J3']
    >>> mine = advise(jobs, orders={"mine": ["J2", "J3", "J1"]}).scorecard[-2]
    >>> mine.method, mine.worst_regret.upper
    ('mine', 10.0)
    """
    _, advice = measure_and_advise(jobs, goal, law, effort, progress, orders)
    return advice


def measure_and_advise(
    jobs: Instance,
    goal: str,
    law: str | None,
    effort: float,
    progress: Progress,
    orders: Orders | None,
    count: str = "auto",
    seed: int = 0,
) -> tuple[Measures, Advice]:
    """Check the arguments of `advise` or `analyze`, and do the work that the two share."""
    progress = checked_progress(progress)
    check_choice("goal", goal, GOALS)
    law, effort = law_for(jobs, law), checked_effort(effort)
    own_orders = scorecard.checked_orders(jobs, orders)
    measures = measure(jobs, count, effort=effort, seed=seed, progress=progress)
    regime = regime_of(jobs)
    advice = partial(Advice, regime=regime, goal=goal, law=law, still_open=measures.in_brief())
    if past_limit(jobs):  # Too large for any regret, so an order that can be run has to do.
        plan = schedule(jobs, "stochastic", law=law)
        return measures, advice(
            method=plan.method,
            order=plan.order,
            reasons=what_links_change(jobs, jobs.rows_of(plan.order), law),
            scorecard=[],
            tighten=[],
            optimal_cost=None,
            notes=[*plan.notes, _PAST_THE_LIMIT],
        )
    scores = scorecard.scorecard_of(jobs, law, effort, progress, own_orders)
    best, outlook = scorecard.best_for(goal, scores), outlook_of(jobs, law, effort)
    # Only dependencies leave the best order on average unproven, and its notes say by how much.
    gap_notes = schedule(jobs, "stochastic", law=law, effort=effort).notes if jobs.links else []
    return measures, advice(
        method=best.method,
        order=best.order,
        reasons=case_for(jobs, best, scores, regime, law, outlook),
        scorecard=scores,
        tighten=tighten(jobs, law, effort=effort),
        optimal_cost=outlook.optimal_cost,
        notes=[*_left_out(scores, best), *gap_notes, *outlook.notes],
        expected_regret_stderr=outlook.stderr,
        expected_regret_gap=outlook.gap,
    )


def _left_out(scores: list[Score], advised: Score) -> list[str]:
    notes = []
    unproven = [score.method for score in scores if score.proven_optimal is False]
    # Nearly every report would name a method that does not search here, so it has to be advised.
    named = [name for name in unproven if METHODS[name].search_in_advice or name == advised.method]
    if named:
        notes.append(
            f"The order of {listing(named)} is not proven the best by the method's own criterion. "
            "To search for longer, use schedule with --time-limit."
        )
    if not all(score.worst_regret.exact for score in scores):
        notes.append("Too many jobs overlap to find each worst case, so some are upper bounds.")
    return notes
