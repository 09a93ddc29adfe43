"""One component's share of a worst regret: our starts against those of a rival order.

A job's *start* is the weight before it. Its *lag* d is its start in the rival less its start in
our order. Our cost less the rival's is Σ p·d, which is largest when just the jobs with d > 0 are
long. See "Rivals" in docs/algorithms/constrained-regret.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats
from dominance.precedence.lattice import Lattice, Values

#: Up to this many steps, a pass in Python integers is as quick as a first pass in floats.
_FEW_STEPS = 500
#: Rounding moves a sum over 64 jobs by less than this share of its magnitude, many times over.
_ROUNDING = 1e-12


def gain(lower: Values, upper: Values, lags: Values) -> Values:
    """Return the most that each job can add to the regret, given its lag."""
    return np.maximum(lower * lags, upper * lags)


def starts_in(order: Sequence[int], weights: Sequence[int]) -> list[int]:
    """Return, by job, the weight before it in an order. Jobs outside the order get 0.

    >>> starts_in([2, 0, 1], [1, 10, 100])
    [100, 101, 0]
    """
    starts, before = [0] * len(weights), 0
    for job in order:
        starts[job] = before
        before += weights[job]
    return starts


class Rounded(NamedTuple):
    """A contest in floats, where the weights sum to 1 and no duration exceeds 1.

    A value here, times `unit`, is a value of the contest.
    """

    lower: Floats
    upper: Floats
    weight: Floats
    starts: Floats
    unit: int

    @property
    def magnitude(self) -> float:
        """A bound on every sum of gains, to which rounding errors are proportional."""
        return float(self.upper @ (1 + np.abs(self.starts)))


@dataclass(frozen=True)
class Contest:
    """A component's jobs in whole numbers. Our starts are ``scaled_starts / scale``.

    They count from the component's beginning, and may be negative or exceed its weight.
    """

    lower: list[int]
    upper: list[int]
    weight: list[int]
    scaled_starts: list[int]
    scale: int

    def scaled_lags(self, rival: Sequence[int]) -> list[int]:
        """Return each job's lag, times `scale`."""
        pairs = zip(starts_in(rival, self.weight), self.scaled_starts, strict=True)
        return [theirs * self.scale - ours for theirs, ours in pairs]

    def long_against(self, rival: Sequence[int]) -> list[bool]:
        """Tell which jobs are long in the scenario that favours a rival most."""
        return [lag > 0 for lag in self.scaled_lags(rival)]

    def value(self, rival: Sequence[int]) -> Fraction:
        """Return by how much a rival can beat us."""
        terms = zip(self.lower, self.upper, self.scaled_lags(rival), strict=True)
        return Fraction(sum(max(low * lag, high * lag) for low, high, lag in terms), self.scale)

    @cached_property
    def rounded(self) -> Rounded:
        """The contest in floats. Dividing first keeps huge integers from overflowing."""
        longest, total = max(*self.upper, 1), sum(self.weight)
        return Rounded(
            np.array([lower / longest for lower in self.lower]),
            np.array([upper / longest for upper in self.upper]),
            np.array([weight / total for weight in self.weight]),
            np.array([start / (total * self.scale) for start in self.scaled_starts]),
            longest * total,
        )

    def worst_rival(self, lattice: Lattice) -> list[int]:
        """Return the order of a lattice that has the largest value, exactly.

        In a large lattice, floats first rule out the steps that lose by more than rounding.
        """
        if lattice.size == 1:
            return [0]
        if len(lattice.job) > _FEW_STEPS:
            lattice = self._nearly_worst(lattice)
        # Arrays of objects hold Python integers, which neither round nor overflow.
        columns = np.array([self.lower, self.upper, self.scaled_starts], object)
        lower, upper, ours = columns[:, lattice.job]
        theirs = lattice.weight_before(np.array(self.weight, object)) * self.scale
        return lattice.best_order(gain(lower, upper, theirs - ours))

    def _nearly_worst(self, lattice: Lattice) -> Lattice:
        """Return the part of a lattice whose rivals floats cannot tell from the worst."""
        rounded, job = self.rounded, lattice.job.astype(np.intp)
        lags = lattice.weight_before(rounded.weight) - rounded.starts[job]
        gains = gain(rounded.lower[job], rounded.upper[job], lags)
        return lattice.near_best(gains, _ROUNDING * rounded.magnitude)
