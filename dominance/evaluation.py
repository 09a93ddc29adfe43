"""What can be said of one order."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from dominance.checks import checked_effort
from dominance.graph.ranks import axis_of
from dominance.instance import Instance
from dominance.regret.expectation import expected_regret, outlook_of
from dominance.regret.laws import LAWS, law_for
from dominance.regret.worst import WorstCase, worst_regret, worst_relative_regret
from dominance.results import Passage, Result, notes_passages
from dominance.stability import boxes, region
from dominance.stability.probability import log_probability
from dominance.text import amount, counted, figure, percent, short, span, steps

__all__ = ["Evaluation", "evaluate"]

#: The terms that the probability may sum.
_PROBABILITY_WORK = 2e8


@dataclass(frozen=True)
class Evaluation(Result):
    """The stability of an order, and what it can cost.

    Attributes
    ----------
    order : list of str
    can_be_optimal : bool
        Whether it is optimal in some scenario. If not, the boxes are None, there are no
        sections, and the quasi-perimeter and the probability are 0.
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
        Exact for ``uniform``; by quadrature for the other laws.
    optimal_cost : float
        The average cost of the best order in hindsight.
    worst_regret, worst_relative_regret : WorstCase
    unit : str or None
        The unit of the durations.
    notes : list of str
        What the budgets left out.
    """

    order: list[str]
    can_be_optimal: bool
    conflict: tuple[str, str] | None
    stability_box: boxes.Box | None
    optimality_box: boxes.Box | None
    segments: dict[str, region.JobSegments]
    sections: list[region.Section]
    quasi_perimeter: float
    perimeter_shares: dict[str, float]
    probability_optimal: float | None
    log10_probability_optimal: float | None
    law: str
    expected_regret: float
    optimal_cost: float
    worst_regret: WorstCase
    worst_relative_regret: WorstCase
    unit: str | None
    notes: list[str]

    def passages(self) -> list[Passage]:
        passages = [
            Passage("The order", steps=steps(self.order)),
            self._costs(),
            self.stability(most=8),
        ]
        if self.stability_box and self.optimality_box:
            figures = [
                f"Stability box: {_size(self.stability_box)}.",
                f"Optimality box: {_size(self.optimality_box)}.",
                f"Quasi-perimeter: {figure(self.quasi_perimeter)} on the p/w axis, "
                f"in {counted(len(self.sections), 'section')}.",
            ]
            passages.append(Passage("In the papers' terms", figures))
        return passages + notes_passages(self.notes)

    def _costs(self) -> Passage:
        worst, relative = self.worst_regret, self.worst_relative_regret
        average = amount(self.expected_regret, self.expected_regret / (self.optimal_cost or 1))
        points = [
            f"On average {average}, if {LAWS[self.law].words}. Cost is weight × finish time, "
            "summed over the jobs.",
            f"At worst {_bounds(worst, figure)}.",
            f"As a share of the best order's cost, at worst {_bounds(relative, percent)}.",
        ]
        return Passage("Regret: how much more it costs than the best order in hindsight", points)

    def stability(self, most: int) -> Passage:
        """Say how likely the order is to be best, and how much room at `most` so many jobs have."""
        title = "How stable the order is"
        if self.conflict:
            early, late = map(short, self.conflict)
            never = f"It is never exactly the best: {late} always belongs before {early}."
            return Passage(title, [never])
        room = self.stability_box.segments if self.stability_box else {}
        widest = sorted(room, key=lambda name: room[name][0] - room[name][1])[:most]
        points = [
            f"{short(name)} may take anything from {span(*room[name], self.unit)} "
            "without changing the best order."
            for name in widest
        ]
        if len(room) > most:
            points[-1] += f" {counted(len(room) - most, 'other job')} can move too."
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


def _bounds(worst: WorstCase, written: Callable[[float], str]) -> str:
    lower, upper = written(worst.lower), written(worst.upper)
    if worst.exact:
        return upper
    return f"{f'about {upper}' if lower == upper else f'{lower} to {upper}'} (proven bounds)"


def _size(box: boxes.Box) -> str:
    if box.relative_volume is None:
        return "dimension 0"
    volume = (
        figure(box.relative_volume)
        if box.relative_volume > 1e-5
        else f"10^{box.log10_relative_volume:.1f}"
    )
    return f"dimension {box.dimension:,}, relative volume {volume}"


def evaluate(
    jobs: Instance, order: Iterable[str], *, law: str | None = None, effort: float = 1
) -> Evaluation:
    """Evaluate any order, also one that ignores the dominance digraph.

    Parameters
    ----------
    jobs : Instance
    order : sequence of str
        Every name, once.
    law : {"uniform", "triangular", "pert"}, optional
        For the expected regret. By default ``pert`` with likely values, and else ``uniform``.
    effort : float
        Scales the budgets of work.

    Examples
    --------
    >>> evaluation = evaluate(Instance([1, 3], [5, 7]), ["J1", "J2"])
    >>> evaluation.stability_box.segments
    {'J1': (1.0, 3.0), 'J2': (5.0, 7.0)}
    >>> round(evaluation.probability_optimal, 6)
    0.875
    """
    axis, rows, effort = axis_of(jobs), jobs.rows_in_order(order), checked_effort(effort)
    law, names, pair = law_for(jobs, law), jobs.names_at(rows), axis.conflict(rows)
    possible = pair is None
    stability, optimality = (
        boxes.box_of(jobs, rows, *levels(axis, rows)) if possible else None
        for levels in (boxes.stability_levels, boxes.optimality_levels)
    )
    shares = region.perimeter_shares(axis, rows).tolist() if possible else [0.0] * len(jobs)
    log = log_probability(axis, rows, _PROBABILITY_WORK * effort)
    left_out = "The chance of being the best order is left out: it passed the work budget."
    return Evaluation(
        order=names,
        can_be_optimal=possible,
        conflict=None if pair is None else (jobs.names[pair[0]], jobs.names[pair[1]]),
        stability_box=stability,
        optimality_box=optimality,
        segments=region.segments_of(jobs, rows),
        sections=region.sections_of(jobs, rows) if possible else [],
        quasi_perimeter=region.quasi_perimeter(axis, rows) if possible else 0.0,
        perimeter_shares=dict(zip(names, shares, strict=True)),
        probability_optimal=None if log is None else math.exp(log),
        log10_probability_optimal=None if log is None or math.isinf(log) else log / math.log(10),
        law=law,
        expected_regret=expected_regret(jobs, rows, law),
        optimal_cost=outlook_of(jobs, law).optimal_cost,
        worst_regret=worst_regret(jobs, rows, effort).named(jobs),
        worst_relative_regret=worst_relative_regret(jobs, rows, effort).named(jobs),
        unit=jobs.unit,
        notes=[left_out] if log is None else [],
    )
