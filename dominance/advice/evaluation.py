"""What can be said of one order."""

import math
from collections.abc import Callable, Iterable
from dataclasses import MISSING, dataclass, field, fields, replace
from numbers import Integral
from typing import Any

from dominance.advice.order_table import order_table
from dominance.advice.scorecard import Score
from dominance.base.arrays import Ints
from dominance.base.progress import Progress, silent
from dominance.base.results import Passage, Result, notes_passages
from dominance.base.text import amount, counted, figure, percent, short, span, steps
from dominance.graph.ranks import axis_of
from dominance.model.checks import check_type, checked_effort, checked_progress
from dominance.model.instance import Instance
from dominance.model.laws import LAWS, law_for
from dominance.model.worst_case import WorstCase
from dominance.precedence.dispatch import under_constraints
from dominance.precedence.limit import MAX_JOBS, past_limit
from dominance.precedence.scenarios import broken_links, conflict_in, scenario_for
from dominance.regret.costs import Durations, checked_durations, hindsight, share_of
from dominance.regret.expectation import Average, Outlook, expected_regret, outlook_of
from dominance.regret.spans import cost_of
from dominance.regret.worst import worst_regret, worst_relative_regret
from dominance.stability import boxes, region
from dominance.stability.probability import log_probability

#: The broken dependencies that the text spells out.
_BROKEN_SHOWN = 20
#: The terms that the probability may sum.
_PROBABILITY_WORK = 2e8

_OF_A_BOX = ("dimension", "relative_volume", "log10_relative_volume", "relative_perimeter")
#: The fields that a flat record spells out, and their figures.
_NESTED_FIGURES = {
    "stability_box": _OF_A_BOX,
    "optimality_box": _OF_A_BOX,
    "worst_regret": ("lower", "upper"),
    "worst_relative_regret": ("lower", "upper"),
}

#: Some fields of an `Evaluation`. A field that no one gives has its default, or else is None.
_Findings = dict[str, Any]


@dataclass(frozen=True)
class Evaluation(Result):
    """The stability of an order, and what it can cost.

    The boxes, segments, sections, quasi-perimeter and probability rest on Smith's rule, so with
    dependencies they are None. So are the regrets of an order that breaks a dependency.

    Attributes
    ----------
    order : list of str
    can_be_optimal : bool or None
        Whether it is optimal in some scenario. If not, the boxes are None, there are no
        sections, and the quasi-perimeter and the probability are 0. None if dependencies leave it
        undecided.
    conflict : (str, str) or None
        If not, two jobs as they stand in the order, which always do better the other way round.
    stability_box : Box or None
        Within its segment, a job's duration has no bearing on which order is best.
    optimality_box : Box or None
        Where the order is optimal, it stays so as these jobs move within their segments.
    segments : dict from name to JobSegments
    sections : list of Section
    quasi_perimeter : float
        The length of the union of the reduced segments, in p/w units.
    perimeter_shares : dict from name to float
        Each job's share OS of it.
    probability_optimal, log10_probability_optimal : float or None
        Under uniform durations. The first can underflow, the second is None at probability 0,
        and both are None past the budget.
    law : str
        The law of the durations behind `expected_regret` and `optimal_cost`.
    expected_regret : float
        Exact for ``uniform``, and by quadrature for other laws. With dependencies it is sampled.
    optimal_cost : float
        The average cost of the best order in hindsight.
    worst_regret, worst_relative_regret : WorstCase
    unit : str or None
        The unit of the durations.
    notes : list of str
        What the budgets left out.
    broken : list of (str, str)
        The dependencies (first, then) that the order breaks.
    expected_regret_stderr : float
        0 unless the expected regret is sampled.
    expected_regret_gap : float
        As in `Advice`: above 0 if the expected regret is a lower bound.
    actual_cost, actual_best_cost : float or None
        With `actual` durations, the order's cost and that of the best order found for them.
    relative_error, relative_error_bound : float or None
        The papers' Δ against that order, as a fraction, and the most that the true Δ can be. They
        differ only if dependencies leave the best order unproven.

    Examples
    --------
    >>> import dominance as dm
    >>> evaluation = dm.evaluate(dm.Instance([1, 3], [2, 7]), ["J2", "J1"])
    >>> evaluation.can_be_optimal, evaluation.conflict, evaluation.worst_regret.upper
    (False, ('J2', 'J1'), 6.0)
    """

    order: list[str]
    can_be_optimal: bool | None
    conflict: tuple[str, str] | None
    stability_box: boxes.Box | None
    optimality_box: boxes.Box | None
    segments: dict[str, region.JobSegments] | None
    sections: list[region.Section] | None
    quasi_perimeter: float | None
    perimeter_shares: dict[str, float] | None
    probability_optimal: float | None
    log10_probability_optimal: float | None
    law: str
    expected_regret: float | None
    optimal_cost: float | None
    worst_regret: WorstCase | None
    worst_relative_regret: WorstCase | None
    unit: str | None
    notes: list[str]
    broken: list[tuple[str, str]] = field(default_factory=list)
    expected_regret_stderr: float = 0.0
    actual_cost: float | None = None
    actual_best_cost: float | None = None
    relative_error: float | None = None
    relative_error_bound: float | None = None
    expected_regret_gap: float = 0.0
    #: The jobs, for the table of finish times. A report has its own, and so leaves them out.
    _jobs: Instance | None = field(default=None, repr=False, compare=False)

    def to_records(self) -> list[dict[str, Any]]:
        """Return one flat row, so that the rows of several orders make a data frame.

        Returns
        -------
        list of dict
            The figures of `to_dict`, without those for each job. The order and the conflict are
            one text each, and `sections` and `broken` are their numbers. A box or a worst case has
            keys for its main figures, such as ``stability_box_dimension``.

        Examples
        --------
        >>> import dominance as dm
        >>> (row,) = dm.evaluate(dm.Instance([1, 3], [5, 7]), ["J1", "J2"]).to_records()
        >>> row["order"], row["worst_regret_upper"], row["stability_box_dimension"]
        ('J1 → J2', 2.0, 2)
        """
        row = self.to_dict()
        del row["segments"], row["perimeter_shares"]
        row["order"] = " → ".join(self.order)
        row["conflict"] = " → ".join(self.conflict) if self.conflict else None
        row["sections"] = None if self.sections is None else len(self.sections)
        row["broken"], row["notes"] = len(self.broken), " ".join(self.notes)
        for name, keys in _NESTED_FIGURES.items():
            nested = row.pop(name) or {}
            row |= {f"{name}_{key}": nested.get(key) for key in keys}
        return [row]

    def passages(self) -> list[Passage]:
        passages = [Passage("The order", steps=steps(self.order))]
        if self.broken:
            return [*passages, self._breaches()]
        if self._jobs is not None:
            table = order_table(self._jobs, self.order, self.law)
            passages += [Passage("", facts=[("All done", table.ending())]), table.passage()]
        passages += self._in_hindsight()
        passages += [*self.costs(), self.stability(most=8), *self.in_papers_terms()]
        return passages + notes_passages(self.notes)

    def in_papers_terms(self) -> list[Passage]:
        """Give the boxes and the quasi-perimeter, if there are any.

        Returns
        -------
        list of Passage

        Examples
        --------
        >>> import dominance as dm
        >>> evaluation = dm.evaluate(dm.Instance([1, 3], [5, 7]), ["J1", "J2"])
        >>> evaluation.in_papers_terms()[0].points[0]
        'Stability box: dimension 2, relative volume 0.25.'
        """
        if not (self.stability_box and self.optimality_box and self.sections):
            return []
        points = [
            f"Stability box: {_size(self.stability_box)}.",
            f"Optimality box: {_size(self.optimality_box)}.",
            f"Quasi-perimeter: {figure(self.quasi_perimeter or 0)} on the p/w axis, "
            f"in {counted(len(self.sections), 'section')}.",
        ]
        return [Passage("In the papers' terms", points)]

    def _in_hindsight(self) -> list[Passage]:
        if self.actual_cost is None:
            return []
        points = [f"It costs {figure(self.actual_cost, 6)}."]
        error, bound = self.relative_error, self.relative_error_bound
        if error is not None and self.actual_best_cost is not None:
            best = figure(self.actual_best_cost, 6)
            if bound == 0:
                points.append("No order would have cost less: the relative error is 0.")
            elif bound == error:
                points.append(f"The best order costs {best}: a relative error of {percent(error)}.")
            else:
                at_most = "" if bound is None else f", and at most {percent(bound, 'upper')}"
                points.append(
                    f"The best order found costs {best}, but is not proven the best. "
                    f"The relative error is at least {percent(error, 'lower')}{at_most}."
                )
        return [Passage("With the actual durations", points)]

    def _breaches(self) -> Passage:
        points = [
            f"{short(then)} depends on {short(first)}, but comes before it."
            for first, then in self.broken[:_BROKEN_SHOWN]
        ]
        if len(self.broken) > _BROKEN_SHOWN:
            points.append(f"… and {len(self.broken) - _BROKEN_SHOWN:,} more.")
        count = counted(len(self.broken), "dependency", "dependencies")
        return Passage(f"It cannot be run: it breaks {count}", points)

    def costs(self) -> list[Passage]:
        """Give the regrets, if there are any.

        Returns
        -------
        list of Passage

        Examples
        --------
        >>> import dominance as dm
        >>> evaluation = dm.evaluate(dm.Instance([1, 3], [5, 7]), ["J1", "J2"])
        >>> evaluation.costs()[0].points[1]
        'At worst 2. That is the worst absolute regret.'
        """
        worst, relative = self.worst_regret, self.worst_relative_regret
        if worst is None or relative is None or self.expected_regret is None:
            return []
        stderr, gap = self.expected_regret_stderr, self.expected_regret_gap
        regret = Average(self.expected_regret, stderr, gap)
        average = regret.worded(lambda cost: amount(cost, share_of(cost, self.optimal_cost)))
        if regret.value >= regret.stderr > 0:
            average += f", ± {figure(regret.stderr, 2)}"
        points = [
            f"On average {average}, if {LAWS[self.law].words}. Cost is weight × finish time, "
            "summed over the jobs.",
            f"At worst {_bounds(worst, figure)}. That is the worst absolute regret.",
            f"Worst relative regret: {_bounds(relative, percent)}. This divides the regret by the "
            "best order's cost for the same durations, not by its average cost.",
        ]
        return [Passage("Regret: how much more it costs than the best order in hindsight", points)]

    def stability(self, most: int) -> Passage:
        """Say how likely the order is to be best, and which jobs have the most room.

        Parameters
        ----------
        most : int
            How many jobs are named.

        Returns
        -------
        Passage

        Examples
        --------
        >>> import dominance as dm
        >>> evaluation = dm.evaluate(dm.Instance([1, 3], [5, 7]), ["J1", "J2"])
        >>> evaluation.stability(most=2).points[0]
        'J1 may take anything from 1 to 3 without changing the best order.'
        """
        check_type("most", most, Integral, "a whole number")
        title = "How stable the order is"
        if self.conflict:
            early, late = map(short, self.conflict)
            never = f"It is never exactly the best: {late} always belongs before {early}."
            return Passage(title, [never])
        if self.segments is None:
            found = "It is the very best order for some durations within the ranges."
            unknown = "Whether it is ever the very best order could not be decided."
            return Passage(title, [found if self.can_be_optimal else unknown])
        room = self.stability_box.segments if self.stability_box else {}
        widths = {name: stop - start for name, (start, stop) in room.items()}
        widest = sorted(room, key=widths.__getitem__, reverse=True)[:most]
        points = [
            f"{short(name)} may take anything from {span(*room[name], self.unit)} "
            "without changing the best order."
            for name in widest
        ]
        if len(room) > most:
            points[-1] += f" There is such a range for {counted(len(room) - most, 'other job')}."
        if not room and self.probability_optimal != 1:
            points = ["No job has a stretch of durations in which its position is safe."]
        return Passage(title, points + self._chance())

    def _chance(self) -> list[str]:
        chance, log10 = self.probability_optimal, self.log10_probability_optimal
        if chance is None:
            return []
        if log10 is None:
            return ["It is the very best order only if some durations tie exactly."]
        odds = percent(chance) if log10 > -4 else f"about 1 in 10^{-log10:.0f}"
        return [f"Its chance of being the very best order is {odds}, if durations spread evenly."]


def _bounds(worst: WorstCase, written: Callable[..., str]) -> str:
    if worst.exact:
        return written(worst.upper)
    if written(worst.lower) == written(worst.upper):  # They differ, but not in the digits shown.
        return f"about {written(worst.upper)} (proven bounds)"
    lower, upper = written(worst.lower, bound="lower"), written(worst.upper, bound="upper")
    return f"{lower} to {upper} (proven bounds)"


def _size(box: boxes.Box) -> str:
    if box.relative_volume is None:
        return "dimension 0"
    if box.relative_volume > 1e-5:
        volume = figure(box.relative_volume)
    else:  # The volume may have underflowed, which its logarithm cannot.
        volume = f"10^{box.log10_relative_volume:.1f}"
    return f"dimension {box.dimension:,}, relative volume {volume}"


def evaluate(
    jobs: Instance,
    order: Iterable[str],
    *,
    actual: Durations | None = None,
    law: str | None = None,
    effort: float = 1,
    progress: Progress = silent,
) -> Evaluation:
    """Evaluate any order, also one that ignores the dominance digraph or breaks a dependency.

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
    found = replace(evaluation_of(jobs, rows, law, effort, progress, score=None), _jobs=jobs)
    if durations is None or found.broken:
        return found
    if past_limit(jobs):
        return replace(found, actual_cost=cost_of(rows, durations.floats, jobs.weight))
    known = hindsight(jobs, rows, durations, effort)
    return replace(
        found,
        actual_cost=known.cost,
        actual_best_cost=known.best_cost,
        relative_error=known.error,
        relative_error_bound=known.error_bound if math.isfinite(known.error_bound) else None,
    )


def evaluation_of(
    jobs: Instance, rows: Ints, law: str, effort: float, progress: Progress, score: Score | None
) -> Evaluation:
    """Evaluate checked arguments. The order's `score`, at this law and effort, saves some work."""
    found: _Findings = {each.name: None for each in fields(Evaluation) if each.default is MISSING}
    found |= {"order": jobs.names_at(rows), "law": law, "unit": jobs.unit, "notes": []}
    found["broken"] = broken_links(jobs, rows)
    if found["broken"]:
        found["can_be_optimal"] = False
    elif past_limit(jobs):
        found["notes"] = [f"Regrets are left out past {MAX_JOBS:,} jobs with dependencies."]
    else:
        found |= _stability(jobs, rows, effort)
        outlook = outlook_of(jobs, law, effort, progress=progress)
        found |= _regrets(jobs, rows, law, effort, outlook, score)
        found["notes"] += outlook.notes
    return Evaluation(**found)


def _regrets(
    jobs: Instance, rows: Ints, law: str, effort: float, outlook: Outlook, score: Score | None
) -> _Findings:
    if score is None:
        expected = expected_regret(jobs, rows, law, effort)
        worst = worst_regret(jobs, rows, effort).named(jobs)
    else:
        expected, worst = score.expected_regret, score.worst_regret
    return {
        "expected_regret": expected,
        "expected_regret_stderr": outlook.stderr,
        "expected_regret_gap": outlook.gap,
        "optimal_cost": outlook.optimal_cost,
        "worst_regret": worst,
        "worst_relative_regret": worst_relative_regret(jobs, rows, effort).named(jobs),
    }


def _can_be_optimal(jobs: Instance, rows: Ints, effort: float) -> _Findings:
    if (pair := conflict_in(jobs, rows)) is not None:
        return {"can_be_optimal": False, "conflict": tuple(jobs.names_at(pair))}
    if scenario_for(jobs, rows, effort):
        return {"can_be_optimal": True}
    return {"can_be_optimal": None}  # The search is not complete, so failing proves nothing.


@under_constraints(_can_be_optimal)
def _stability(jobs: Instance, rows: Ints, effort: float) -> _Findings:
    axis, names = axis_of(jobs), jobs.names_at(rows)
    values: _Findings = {"segments": region.segments_of(jobs, rows)}
    if (pair := axis.conflict(rows)) is not None:
        return values | {
            "can_be_optimal": False,
            "conflict": tuple(jobs.names_at(pair)),
            "sections": [],
            "quasi_perimeter": 0.0,
            "perimeter_shares": dict.fromkeys(names, 0.0),
            "probability_optimal": 0.0,
        }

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
        note = "The chance of being the best order is left out: it needs a higher --effort."
        return values | {"notes": [note]}
    values["probability_optimal"] = math.exp(log)
    if not math.isinf(log):
        values["log10_probability_optimal"] = log / math.log(10)
    return values
