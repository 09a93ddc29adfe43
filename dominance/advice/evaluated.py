"""The result of `evaluate`, and its wording."""

from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral

from dominance.base.results import Passage, Result, notes_passages
from dominance.base.text import amount, counted, figure, percent, short, span, steps
from dominance.model.checks import check_type
from dominance.model.laws import LAWS
from dominance.model.worst_case import WorstCase
from dominance.regret.costs import share_of
from dominance.stability import boxes, region

__all__ = ["Evaluation"]

#: The broken constraints that the text spells out.
_BROKEN_SHOWN = 20


@dataclass(frozen=True)
class Evaluation(Result):
    """The stability of an order, and what it can cost.

    The boxes, segments, sections, quasi-perimeter and probability rest on Smith's rule, so under
    constraints they are None. So are the regrets of an order that breaks a constraint.

    Attributes
    ----------
    order : list of str
    can_be_optimal : bool or None
        Whether it is optimal in some scenario. If not, the boxes are None, there are no
        sections, and the quasi-perimeter and the probability are 0. None if constraints leave it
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
        Exact for ``uniform``; by quadrature for the other laws; sampled under constraints.
    optimal_cost : float
        The average cost of the best order in hindsight.
    worst_regret, worst_relative_regret : WorstCase
    unit : str or None
        The unit of the durations.
    notes : list of str
        What the budgets left out.
    broken : list of (str, str)
        The constraints (first, then) that the order breaks.
    expected_regret_stderr : float
        0 unless the expected regret is sampled.
    actual_cost, actual_best_cost : float or None
        With `actual` durations, the order's cost and that of the best order found for them.
    relative_error, relative_error_bound : float or None
        The papers' Δ against that order, as a fraction, and the most that the true Δ can be. They
        differ only if constraints leave the best order unproven.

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

    def passages(self) -> list[Passage]:
        passages = [Passage("The order", steps=steps(self.order))]
        if self.broken:
            return [*passages, self._breaches()]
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
                at_most = "" if bound is None else f", and at most {percent(bound)}"
                points.append(
                    f"The best order found costs {best}, but is not proven the best. "
                    f"The relative error is at least {percent(error)}{at_most}."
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
        'At worst 2.'
        """
        worst, relative = self.worst_regret, self.worst_relative_regret
        if worst is None or relative is None or self.expected_regret is None:
            return []
        average = amount(self.expected_regret, share_of(self.expected_regret, self.optimal_cost))
        if self.expected_regret_stderr:
            average = f"about {average}, ± {figure(self.expected_regret_stderr, 2)}"
        points = [
            f"On average {average}, if {LAWS[self.law].words}. Cost is weight × finish time, "
            "summed over the jobs.",
            f"At worst {_bounds(worst, figure)}.",
            f"Worst relative regret: {_bounds(relative, percent)}. Its base is the best order's "
            "cost in the same scenario, not on average.",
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
    if lower == upper:  # The bounds differ, but not in the digits shown.
        return f"about {upper} (proven bounds)"
    return f"{lower} to {upper} (proven bounds)"


def _size(box: boxes.Box) -> str:
    if box.relative_volume is None:
        return "dimension 0"
    if box.relative_volume > 1e-5:
        volume = figure(box.relative_volume)
    else:  # The volume may have underflowed, which its logarithm cannot.
        volume = f"10^{box.log10_relative_volume:.1f}"
    return f"dimension {box.dimension:,}, relative volume {volume}"
