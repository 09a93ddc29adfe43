"""Our order against the rivals of a run of components, in whole numbers.

At a *price* ρ, the components' terms add up to the largest value of
``our cost/(1 + ρ) − the rival's cost``. At ρ = 0 that is the worst absolute regret, and it
vanishes when ρ is the worst relative regret. See docs/algorithms/constrained-regret.md.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress
from typing import NamedTuple

from dominance.base.progress import Overdue, never
from dominance.model.instance import Instance
from dominance.precedence.component_regret import Contest
from dominance.precedence.components import Component, Listed, Term
from dominance.precedence.numbers import whole_numbers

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
        self._effort, self._overdue = effort, overdue
        #: How many verdicts were given, which is a measure of the work done.
        self.verdicts = 0
        # A duration counts in our cost with the weight from its job on, the job's own included.
        self._weight_from: dict[int, int] = {}
        self._total = 0
        for row in reversed(order):
            self._total += self._numbers.weight[row]
            self._weight_from[row] = self._total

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
        numbers, is_long = self._numbers, set(long)
        ours = theirs = weight_from = 0
        for row in reversed(rival):
            duration = numbers.upper[row] if row in is_long else numbers.lower[row]
            weight_from += numbers.weight[row]
            ours += duration * self._weight_from[row]
            theirs += duration * weight_from
        return ours, theirs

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

    def contests(self, price: Fraction) -> Iterator[tuple[Component, Contest]]:
        """Yield each component's contest, with our starts at W − (W − s)/(1 + ρ)."""
        numbers = self._numbers
        scale, divisor = (1 + price).as_integer_ratio()
        weight_left = self._total
        for component in self._components:
            lower, upper, weight = numbers.at(component.rows)
            # Counted from the component's beginning, W becomes the weight that is left.
            starts = [
                weight_left * scale - self._weight_from[row] * divisor for row in component.rows
            ]
            yield component, Contest(lower, upper, weight, starts, scale)
            weight_left -= sum(weight)
