"""The worst regret of a feasible order, measured against the best feasible order in hindsight.

It is exact where every component of the digraph has a lattice, and else bracketed. The
derivations are in docs/algorithms/constrained-regret.md.

At a *price* ρ, the components' terms add up to the largest value of
``our cost/(1 + ρ) − the rival's cost``. At ρ = 0 that is the worst absolute regret, and it
vanishes when ρ is the worst relative regret.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Ints, sum_after
from dominance.base.progress import Overdue, never
from dominance.model.instance import Instance, per_instance
from dominance.model.worst_case import Bracket
from dominance.precedence.component_regret import Contest, starts_in
from dominance.precedence.components import Component, Listed, Term, components_of
from dominance.precedence.digraph import constrained_order
from dominance.precedence.numbers import cost_of, values_at, whole_numbers

#: A ratio of two sums of floats is off by less than this share.
_RATIO_ROUNDING = 1e-11
#: Each price costs a whole bracket. One on either side of the root is enough for a chord.
_PRICES = 2
#: The second price aims this far past the estimated root, so as to land on its other side.
_OVERSHOOT = Fraction(5, 4)
#: A report judges a handful of orders, several times each. A loop over orders must not pile up.
_REMEMBERED = 16

NO_PRICE = Fraction(0)
#: Dinkelbach's method is Newton's, so exact rounds never come near the first limit. With
#: witnesses alone, the first few rounds bring nearly all of the gain.
_LISTED_ROUNDS, _CLIMBING_ROUNDS = 1000, 2


class Verdict(NamedTuple):
    """The components' terms, and the rival and the long jobs that they make up, as rows."""

    terms: list[Term]
    rival: list[int]
    long: list[int]

    @property
    def value(self) -> Fraction:
        """What the rival attains."""
        return sum((term.value for term in self.terms), Fraction(0))

    @property
    def bound(self) -> Fraction:
        """What no rival exceeds."""
        return sum((term.bound for term in self.terms), Fraction(0))


class Judge:
    """Finds the worst rivals of one order of the jobs of some consecutive components."""

    def __init__(
        self,
        jobs: Instance,
        components: Sequence[Component],
        order: list[int],
        effort: float = 1,
        overdue: Overdue = never,
    ) -> None:
        self._numbers, self._components = whole_numbers(jobs), components
        self._order, self._starts = order, starts_in(order, self._numbers.weight)
        self._effort, self._overdue = effort, overdue
        #: How many verdicts were given, which is a measure of the work done.
        self.verdicts = 0

    def verdict(
        self, price: Fraction = NO_PRICE, known: Verdict | None = None, quick: bool = False
    ) -> Verdict:
        """Judge the order at a price.

        Components without a lattice also try the rivals that are `known`. If `quick`, they only
        climb from those, and their bounds are loose.
        """
        self.verdicts += 1
        terms, rival = [], []
        long: list[int] = []
        for number, (component, contest) in enumerate(self.contests(price)):
            start = known.terms[number].rival if known else None
            if isinstance(component, Listed):
                term = component.term(contest)
            elif quick and start:
                term = component.climb(contest, start, self._effort, self._overdue)
            else:
                term = component.term(contest, self._effort, self._overdue, start)
            terms.append(term)
            rival += [component.rows[job] for job in term.rival]
            long += compress(component.rows, contest.long_against(term.rival))
        return Verdict(terms, rival, long)

    def ratio(self, rival: list[int], long: list[int]) -> Fraction:
        """Return our relative regret against a rival. It is 0 where nothing takes any time."""
        ours, theirs = self.costs(rival, long)
        if theirs == 0:
            return Fraction(0)
        return Fraction(ours - theirs, theirs)

    def costs(self, rival: list[int], long: list[int]) -> tuple[int, int]:
        """Return our cost and a rival's, when just some jobs are long."""
        durations, weights = self._numbers.lower.copy(), self._numbers.weight
        for row in long:
            durations[row] = self._numbers.upper[row]
        return cost_of(self._order, durations, weights), cost_of(rival, durations, weights)

    def raise_price(self, verdict: Verdict) -> tuple[Fraction, Verdict, bool]:
        """Set the price to the last rival's ratio until that stops rising (Dinkelbach's method).

        Return the highest ratio, its verdict, and whether it is proven the worst relative regret.
        """
        price = max(self.ratio(verdict.rival, verdict.long), NO_PRICE)
        listed = all(isinstance(component, Listed) for component in self._components)
        for _ in range(_LISTED_ROUNDS if listed else _CLIMBING_ROUNDS):
            if self._overdue():
                break
            answer = self.verdict(price, verdict, quick=True)
            ratio = self.ratio(answer.rival, answer.long)
            if ratio <= price:
                no_rival_is_worse = answer.bound <= 0
                return price, verdict, no_rival_is_worse
            price, verdict = ratio, answer
        return price, verdict, False

    def bounds_from_prices(
        self, price: Fraction, verdict: Verdict, absolute_bound: Fraction, least_optimum: int
    ) -> tuple[list[Fraction], list[Verdict]]:
        """Judge at a witness's ratio, and then past the root. Return upper bounds and verdicts.

        The *excess* B(ρ), the largest of cost − (1 + ρ)·optimum, is convex and falls as the
        price ρ rises. The worst relative regret is its root, and B(0) is the worst absolute regret.
        """
        uppers, verdicts = [], []
        last_price, last_excess = Fraction(0), absolute_bound
        for _ in range(_PRICES):
            if self._overdue():
                break
            verdict = self.verdict(price, verdict)
            verdicts.append(verdict)
            excess = (1 + price) * verdict.bound
            if excess <= 0:
                # The chord between the two bounds lies above B, so its root is no lower than B's.
                share_of_the_way = last_excess / (last_excess - excess)
                uppers.append(last_price + (price - last_price) * share_of_the_way)
                break
            # Until its root, B falls at least as steeply as the least optimum.
            uppers.append(price + excess / least_optimum)

            # Newton's step: here B falls about as steeply as the rival's cost.
            last_price, last_excess = price, excess
            _, rival_cost = self.costs(verdict.rival, verdict.long)
            step = _OVERSHOOT * excess / max(rival_cost, least_optimum)
            price += Fraction(float(step))  # Rounding keeps the price's denominator short.
        return uppers, verdicts

    def contests(self, price: Fraction) -> Iterator[tuple[Component, Contest]]:
        """Yield each component's contest, with our starts at W − (W − s)/(1 + ρ)."""
        numbers = self._numbers
        scale, divisor = (1 + price).as_integer_ratio()
        weight_left = total = sum(values_at(self._order, numbers.weight))
        for component in self._components:
            lower, upper, weight = numbers.at(component.rows)
            # Counted from the component's beginning, W becomes the weight that is left.
            ours = values_at(component.rows, self._starts)
            starts = [weight_left * scale - (total - start) * divisor for start in ours]
            yield component, Contest(lower, upper, weight, starts, scale)
            weight_left -= sum(weight)


def worst_regret(
    jobs: Instance, rows: Ints, effort: float = 1, overdue: Overdue = never
) -> Bracket:
    """Bound the largest regret that a feasible order can have.

    The order must keep the constraints, but not the digraph. `effort` scales the work on components
    without a lattice, and once `overdue` returns True, the bounds stay as loose as they are. With
    just the jobs of the result's `long` at their upper bounds, the regret is at least its `lower`.

    >>> jobs = Instance([4, 0, 2], [8, 0, 5], names=["A", "B", "C"], precedence=[("A", "B")])
    >>> worst_regret(jobs, np.array([0, 1, 2]))
    Bracket(lower=4.0, upper=4.0, long=array([ True,  True, False]))
    """
    verdict, unit = _absolute_verdict(jobs, rows, effort, overdue), whole_numbers(jobs).cost_unit
    return _bracket(jobs, verdict.value * unit, verdict.bound * unit, verdict.long)


def worst_relative_regret(
    jobs: Instance, rows: Ints, effort: float = 1, overdue: Overdue = never
) -> Bracket:
    """Bound the largest ratio of a feasible order's regret to the optimal cost.

    >>> jobs = Instance([4, 0, 2], [8, 0, 5], names=["A", "B", "C"], precedence=[("A", "B")])
    >>> worst_relative_regret(jobs, np.array([0, 1, 2])).upper == 2 / 11
    True
    """
    lower, uppers, long = relative_bounds(jobs, rows, effort, overdue)
    return _bracket(jobs, lower, min(uppers), long)


def relative_bounds(
    jobs: Instance, rows: Ints, effort: float, overdue: Overdue
) -> tuple[Fraction, list[Fraction], list[int]]:
    """Return a relative regret that is attained, several upper bounds, and the long jobs."""
    judge = Judge(jobs, components_of(jobs), rows.tolist(), effort, overdue)
    absolute = _absolute_verdict(jobs, rows, effort, overdue)
    lower, verdict, proven = judge.raise_price(absolute)
    if proven or absolute.bound <= 0:
        return lower, [lower], verdict.long

    ceiling, lone_rival, lone_job = _one_long_job(jobs, rows)
    least_optimum = _least_optimum(jobs)
    from_prices, verdicts = judge.bounds_from_prices(lower, verdict, absolute.bound, least_optimum)
    uppers = [ceiling, absolute.bound / least_optimum, *from_prices]

    witnesses = [(lower, verdict.long), (judge.ratio(lone_rival, [lone_job]), [lone_job])]
    witnesses += [(judge.ratio(later.rival, later.long), later.long) for later in verdicts]
    lower, long = max(witnesses, key=lambda witness: witness[0])
    return lower, uppers, long


def _absolute_verdict(jobs: Instance, rows: Ints, effort: float, overdue: Overdue) -> Verdict:
    """Judge an order at no price, or recall how that came out."""
    key, known = (rows.astype(np.int64).tobytes(), effort), _known_verdicts(jobs)
    if key in known:
        return known[key]
    verdict = Judge(jobs, components_of(jobs), rows.tolist(), effort, overdue).verdict()
    if not overdue():  # A verdict that was cut short must not be served to a patient caller.
        if len(known) >= _REMEMBERED:
            oldest = next(iter(known))
            del known[oldest]
        known[key] = verdict
    return verdict


@per_instance
def _known_verdicts(jobs: Instance) -> dict[tuple[bytes, float], Verdict]:
    """Return the instance's latest verdicts, by order and effort."""
    return {}


def _one_long_job(jobs: Instance, rows: Ints) -> tuple[Fraction, list[int], int]:
    """Bound the relative regret, and give a rival and a job that attain it if all others take 0.

    A duration counts with the weight from its job on. In a rival, that is at least the weight of
    the job and its successors.
    """
    digraph, weight = constrained_order(jobs), jobs.weight[rows]
    ours = weight + sum_after(weight)
    least = weight + digraph.sum_after(jobs.weight)[rows]
    ratios = ours / least
    ratios[jobs.upper[rows] == 0] = 0  # A job that takes no time adds to neither cost.
    job = int(rows[ratios.argmax()])
    # False sorts before True, so the job waits until no other is ready.
    job_last = digraph.network.sorted_by([row == job for row in range(len(jobs))])
    return Fraction(ratios.max() * (1 + _RATIO_ROUNDING)) - 1, job_last, job


def _least_optimum(jobs: Instance) -> int:
    """Bound the optimal cost from below, over the corners where it is positive."""
    numbers = whole_numbers(jobs)
    lower, weight = numbers.lower, numbers.weight
    if not any(lower):  # Some job is long, and that job at least must wait for itself.
        return min(upper * own for upper, own in zip(numbers.upper, weight, strict=True) if upper)
    # No feasible order beats Smith's rule, which ignores the constraints.
    smith = sorted(range(len(jobs)), key=lambda row: Fraction(lower[row], weight[row]))
    return cost_of(smith, lower, weight)


def _bracket(jobs: Instance, lower: Fraction, upper: Fraction, long_rows: list[int]) -> Bracket:
    long = np.zeros(len(jobs), bool)
    long[long_rows] = True
    return Bracket.of(float(lower), float(upper), long)
