"""Which order to run, and why."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dominance import reasons
from dominance.checks import checked_effort, checked_progress
from dominance.errors import check_choice
from dominance.graph.relation import relation_of
from dominance.instance import Instance
from dominance.link_reasons import what_links_change
from dominance.methods.catalog import METHODS, schedule
from dominance.own_orders import Orders, checked_orders
from dominance.precedence.limit import MAX_JOBS, past_limit
from dominance.progress import Progress, silent
from dominance.regret.expectation import outlook_of
from dominance.regret.laws import LAWS, law_for
from dominance.results import Passage, Result, notes_passages
from dominance.scorecard import GOALS, Score, best_for, score_table, scorecard_of
from dominance.text import figure, listing, short, steps
from dominance.uncertainty.measures import open_share

__all__ = ["REGIME_LIMITS", "Advice", "Saving", "advise", "regime_of", "tighten"]

#: The values of μ at which the regimes ``moderate`` and ``high`` begin.
REGIME_LIMITS = (0.1, 0.5)


@dataclass(frozen=True, slots=True)
class Saving:
    """What it saves on average to learn one job's duration before choosing the order."""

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
        >>> record = advise(Instance([1, 3], [5, 7])).to_records()[0]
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
        """Return the order, the reasons and the scorecard."""
        scores = [self.score_passage()] if self.scorecard else []
        return [self.order_passage(), Passage("Why", self.reasons), *scores]

    def order_passage(self) -> Passage:
        title = f"Run the jobs in this order (method: {short(self.method)}; goal: {self.goal})"
        return Passage(title, steps=steps(self.order))

    def score_passage(self) -> Passage:
        key = (
            "Cost is weight × finish time, summed over the jobs. Percentages are of the best "
            f"order's average cost, {figure(self.optimal_cost or 0)}, if {LAWS[self.law].words}."
        )
        if self.expected_regret_stderr:
            key += f" Averages are estimates, ± {figure(self.expected_regret_stderr, 2)}."
        title = "Regret: how much more each order costs than the best one in hindsight"
        return Passage(title, [key], score_table(self.scorecard, self.method))


def regime_of(jobs: Instance) -> str:
    """Say in a word how much of the order is open."""
    order = relation_of(jobs)
    if order.settled.all():
        return "certain"
    if not order.arcs:
        return "total"
    return ("low", "moderate", "high")[sum(open_share(order) >= mu for mu in REGIME_LIMITS)]


def tighten(jobs: Instance, law: str | None = None, *, effort: float = 1) -> list[Saving]:
    """Return the jobs whose exact duration would save something, the largest saving first.

    Under constraints the savings are estimates, and past a budget that `effort` scales the list
    is empty.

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
    progress = checked_progress(progress)
    check_choice("goal", goal, GOALS)
    law, effort, regime = law_for(jobs, law), checked_effort(effort), regime_of(jobs)
    own_orders = checked_orders(jobs, orders)
    if past_limit(jobs):
        return _unscored(jobs, regime, goal, law)
    scores = scorecard_of(jobs, law, effort, progress, own_orders)
    best, outlook = best_for(goal, scores), outlook_of(jobs, law, effort)

    why = [
        reasons.openness(jobs, regime),
        " ".join(what_links_change(jobs, jobs.rows_of(best.order), law, outlook.optimal_cost)),
        reasons.against_rows(jobs, best, scores[-1]),
        *(reasons.against_own(best, score) for score in scores if score.method in own_orders),
    ]
    if regime != "certain":
        methods = [score for score in scores if score.method in METHODS]
        why[0] += f" {reasons.settled_positions(jobs)} {reasons.first_jobs(jobs, best.order[0])}"
        why += [
            f"{reasons.choice_of_method(methods)} {reasons.other_goals(best, scores)}",
            f"{reasons.step_by_step(jobs, best, outlook)} {reasons.best_estimate(jobs, outlook)}",
        ]
    return Advice(
        regime=regime,
        goal=goal,
        method=best.method,
        order=best.order,
        reasons=[reason.strip() for reason in why if reason],
        scorecard=scores,
        tighten=tighten(jobs, law, effort=effort),
        law=law,
        optimal_cost=outlook.optimal_cost,
        notes=[*_left_out(scores, best), *_gap_notes(jobs, law, effort), *outlook.notes],
        expected_regret_stderr=outlook.stderr,
    )


def _unscored(jobs: Instance, regime: str, goal: str, law: str) -> Advice:
    """Advise a feasible order for a table that is too large for any regret."""
    plan = schedule(jobs, "stochastic", law=law)
    why = what_links_change(jobs, jobs.rows_of(plan.order), law)
    left_out = (
        f"Also left out past {MAX_JOBS:,} jobs: the scorecard, all regrets, G⁰ and the worth of "
        "better estimates. μ, φ and the layers rest on the direct dependencies alone."
    )
    return Advice(
        regime, goal, plan.method, plan.order, why, [], [], law, None, [*plan.notes, left_out]
    )


def _gap_notes(jobs: Instance, law: str, effort: float) -> list[str]:
    """Say how far the best order on average is from being proven. Only constraints leave a gap."""
    return schedule(jobs, "stochastic", law=law, effort=effort).notes if jobs.links else []


def _left_out(scores: list[Score], advised: Score) -> list[str]:
    notes = []
    # Advice takes the optimality box by its quick rule, so nearly every report would name it.
    searched = [score for score in scores if score.method != "optimality-box" or score is advised]
    if unproven := [score.method for score in searched if score.proven_optimal is False]:
        notes.append(
            f"Within the work budget, the order of {listing(unproven)} is not proven the best "
            "for its own aim. Scheduling with a time limit searches on."
        )
    if not all(score.worst_regret.exact for score in scores):
        notes.append(
            "Too many jobs overlap to try every scenario, so the worst case is a proven bound."
        )
    return notes
