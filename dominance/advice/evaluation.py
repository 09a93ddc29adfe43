"""What can be said of one order."""

import math
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from dominance.advice.evaluated import Evaluation
from dominance.advice.scorecard import Score
from dominance.base.arrays import Ints
from dominance.base.exact import Column
from dominance.base.progress import Progress, silent
from dominance.graph.ranks import axis_of
from dominance.model.checks import checked_effort, checked_progress
from dominance.model.instance import Instance
from dominance.model.laws import law_for
from dominance.precedence.dispatch import under_constraints
from dominance.precedence.limit import MAX_JOBS, past_limit
from dominance.precedence.scenarios import broken_links, conflict_in, scenario_for
from dominance.regret.costs import Durations, checked_durations, hindsight
from dominance.regret.expectation import expected_regret, outlook_of
from dominance.regret.spans import cost_of
from dominance.regret.worst import worst_regret, worst_relative_regret
from dominance.stability import boxes, region
from dominance.stability.probability import log_probability

__all__ = ["Evaluation", "evaluate", "evaluation_of"]

#: The terms that the probability may sum.
_PROBABILITY_WORK = 2e8

#: Some fields of an `Evaluation`, with their notes. A field that no one gives is None.
_Findings = tuple[dict[str, Any], list[str]]


def evaluate(
    jobs: Instance,
    order: Iterable[str],
    *,
    actual: Durations | None = None,
    law: str | None = None,
    effort: float = 1,
    progress: Progress = silent,
) -> Evaluation:
    """Evaluate any order, also one that ignores the dominance digraph or breaks a constraint.

    The regrets are derived in docs/algorithms/regret.md and docs/algorithms/expected-regret.md, and
    the chance of being optimal in docs/algorithms/probability.md.

    Parameters
    ----------
    jobs : Instance
    order : sequence of str
        Every name, once.
    actual : mapping, pandas.Series or sequence of numbers, optional
        The durations that came about, as for `cost`. They add the order's cost and relative error.
    law : {"uniform", "triangular", "pert"}, optional
        For the expected regret. By default ``pert`` with likely values, and else ``uniform``.
    effort : float
        Scales the budgets of work.
    progress : function, optional
        Called with the share done and a few words.

    Returns
    -------
    Evaluation

    Examples
    --------
    >>> evaluation = evaluate(Instance([1, 3], [5, 7]), ["J1", "J2"])
    >>> evaluation.stability_box.segments
    {'J1': (1.0, 3.0), 'J2': (5.0, 7.0)}
    >>> round(evaluation.probability_optimal, 6)
    0.875
    """
    progress = checked_progress(progress)
    law, effort = law_for(jobs, law), checked_effort(effort)
    rows = jobs.rows_in_order(order)
    durations = None if actual is None else checked_durations(jobs, actual)
    return evaluation_of(jobs, rows, law, effort, progress, durations=durations)


def evaluation_of(
    jobs: Instance,
    rows: Ints,
    law: str,
    effort: float,
    progress: Progress = silent,
    *,
    durations: Column | None = None,
    score: Score | None = None,
) -> Evaluation:
    """Evaluate checked arguments. The order's `score`, at this law and effort, saves some work."""
    found: dict[str, Any] = dict.fromkeys(field.name for field in fields(Evaluation))
    found |= {"order": jobs.names_at(rows), "law": law, "unit": jobs.unit, "notes": []}
    found |= {"broken": broken_links(jobs, rows), "expected_regret_stderr": 0.0}
    if found["broken"]:
        found["can_be_optimal"] = False
    elif past_limit(jobs):
        found["notes"] = [f"Regrets are left out past {MAX_JOBS:,} jobs with dependencies."]
    else:
        for values, notes in (
            _stability(jobs, rows, effort),
            _regrets(jobs, rows, law, effort, progress, score),
        ):
            found |= values
            found["notes"] += notes
    if durations is not None and not found["broken"]:
        found |= _in_hindsight(jobs, rows, durations, effort)
    return Evaluation(**found)


def _in_hindsight(jobs: Instance, rows: Ints, durations: Column, effort: float) -> dict[str, Any]:
    if past_limit(jobs):
        return {"actual_cost": cost_of(rows, durations.floats, jobs.weight)}
    found = hindsight(jobs, rows, durations, effort)
    return {
        "actual_cost": found.cost,
        "actual_best_cost": found.best_cost,
        "relative_error": found.error,
        "relative_error_bound": found.error_bound if math.isfinite(found.error_bound) else None,
    }


def _regrets(
    jobs: Instance, rows: Ints, law: str, effort: float, progress: Progress, score: Score | None
) -> _Findings:
    outlook = outlook_of(jobs, law, effort, progress=progress)
    if score is None:
        expected = expected_regret(jobs, rows, law, effort)
        worst = worst_regret(jobs, rows, effort).named(jobs)
    else:
        expected, worst = score.expected_regret, score.worst_regret
    values = {
        "expected_regret": expected,
        "expected_regret_stderr": outlook.stderr,
        "optimal_cost": outlook.optimal_cost,
        "worst_regret": worst,
        "worst_relative_regret": worst_relative_regret(jobs, rows, effort).named(jobs),
    }
    return values, list(outlook.notes)


def _can_be_optimal(jobs: Instance, rows: Ints, effort: float) -> _Findings:
    if (pair := conflict_in(jobs, rows)) is not None:
        return {"can_be_optimal": False, "conflict": tuple(jobs.names_at(pair))}, []
    if scenario_for(jobs, rows, effort):
        return {"can_be_optimal": True}, []
    return {"can_be_optimal": None}, []  # The search is not complete, so failing proves nothing.


@under_constraints(_can_be_optimal)
def _stability(jobs: Instance, rows: Ints, effort: float) -> _Findings:
    axis, names = axis_of(jobs), jobs.names_at(rows)
    values: dict[str, Any] = {"segments": region.segments_of(jobs, rows)}
    if (pair := axis.conflict(rows)) is not None:
        values |= {
            "can_be_optimal": False,
            "conflict": tuple(jobs.names_at(pair)),
            "sections": [],
            "quasi_perimeter": 0.0,
            "perimeter_shares": dict.fromkeys(names, 0.0),
            "probability_optimal": 0.0,
        }
        return values, []

    shares = region.perimeter_shares(axis, rows).tolist()
    values |= {
        "can_be_optimal": True,
        "stability_box": boxes.box_of(jobs, rows, *boxes.stability_levels(axis, rows)),
        "optimality_box": boxes.box_of(jobs, rows, *boxes.optimality_levels(axis, rows)),
        "sections": region.sections_of(jobs, rows),
        "quasi_perimeter": region.quasi_perimeter(axis, rows),
        "perimeter_shares": dict(zip(names, shares, strict=True)),
    }
    log = log_probability(axis, rows, _PROBABILITY_WORK * effort)
    if log is None:
        return values, [
            "The chance of being the best order is left out: it passed the work budget."
        ]
    values["probability_optimal"] = math.exp(log)
    if not math.isinf(log):
        values["log10_probability_optimal"] = log / math.log(10)
    return values, []
