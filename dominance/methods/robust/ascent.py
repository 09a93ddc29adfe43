"""A good robust order at any size, and a bound below the worst case of every order.

Let each job take its upper bound with probability z. No order does better against that than the
one sorted by the mean of x, so its expected regret is below every order's worst case. An ascent
raises this bound, and the orders that it meets on the way, averaged, give a good order.
"""

import math
from collections.abc import Iterator

import numpy as np

from dominance.arrays import Floats, Ints
from dominance.instance import Instance
from dominance.methods.contract import Budget
from dominance.regret.relaxation import climb, tangent_bound
from dominance.regret.spans import Spans, least_cost

__all__ = ["Ascent"]


class Ascent:
    """Works on the jobs of `rows`, component after component. Its orders are positions there.

    Attributes
    ----------
    order : array
        The averaged order.
    shares : array
        They sum to the bound. For absolute regret, those of one component sum to its own bound.
    z : array
        The probabilities that gave the bound.
    """

    def __init__(
        self, jobs: Instance, rows: Ints, relative: bool, steps: int, budget: Budget
    ) -> None:
        self._spans = spans = Spans.of(jobs, rows)
        self._base = least_cost(jobs.lower, jobs.weight) if relative else None

        self.z = z = 0.5 * (spans.length > 0)
        best, total = -math.inf, np.zeros(len(rows))
        for step in range(1, steps + 1):
            after, load = spans.weight_after(spans.points(z)), spans.load(z) - spans.own * z
            regrets, cost = self._expected(z, after, load)
            if (value := float(regrets.sum()) / cost) > best:
                best, self.z = value, z
            total += step * (after + spans.weight / 2)
            if budget.overdue():
                break
            slope = spans.linear(after, value if relative else 0) - spans.own / 2 - load
            z = np.clip(z + spans.step * slope / math.sqrt(step), 0, 1)

        self.order = np.argsort(-total, kind="stable")
        self.shares = self._bound_shares(self.z, paired=not budget.overdue())

    def improvements(self, price: float) -> Iterator[Ints]:
        """Swap neighbours that the worst scenario has the wrong way round, and keep what helps.

        Yields the best order so far after each trial, without end. It minimises the worst case of
        ``regret − price·optimal cost``.
        """
        spans, random = self._spans, np.random.default_rng(0)

        def worst(order: Ints, z: Floats) -> tuple[float, Floats]:
            after = spans.weight_after_in(order)
            linear = spans.linear(after, price)
            z = climb(spans, linear, z, 15)
            at_zero = float(spans.regret_shares_at_zero(after).sum())
            return at_zero + (1 + price) * tangent_bound(spans, linear, z), z

        order, count = self.order, 1
        value, z = worst(order, self.z)
        while True:
            weight, x = spans.weight[order], spans.points(z)[order]
            gains = -np.diff(x) * weight[:-1] * weight[1:] * random.random(len(order) - 1) ** 2
            gains[random.integers(2) :: 2] = 0  # So that no two swaps share a job.
            swaps = np.argsort(-gains)[: min(count, (gains > 0).sum())]
            trial = order.copy()
            trial[swaps], trial[swaps + 1] = order[swaps + 1], order[swaps]
            trial_value, trial_z = worst(trial, z)
            if trial_value < value:
                order, value, z, count = trial, trial_value, trial_z, 2 * len(swaps) or 1
            else:
                count = len(swaps) // 2 or 1
            yield order

    def _expected(self, z: Floats, after: Floats, load: Floats) -> tuple[Floats, float]:
        """Return the expected regret by job, and its divisor."""
        regrets, rises = self._spans.expected(z, after, load)
        return regrets, 1 if self._base is None else self._base + float(rises.sum()) or math.inf

    def _bound_shares(self, z: Floats, paired: bool) -> Floats:
        spans = self._spans
        load = spans.load(z) - spans.own * z - (_pairing_relief(spans, z) if paired else 0)
        regrets, cost = self._expected(z, spans.weight_after(spans.points(z)), load)
        return (regrets - spans.noise / len(z)) / cost


def _pairing_relief(spans: Spans, z: Floats) -> Floats:
    """Return how far each job's load falls when it pairs up with a neighbour.

    Any joint law with the same means gives a bound. If the two jobs of a pair are long together
    as seldom as can be, there is less to gain in hindsight by sorting, and the bound is higher.
    """
    undecided = np.flatnonzero((z > 0) & (z < 1))
    undecided = undecided[np.argsort((spans.low + spans.high)[undecided], kind="stable")]
    one = np.concatenate([undecided[:-reach] for reach in range(1, 9)])
    other = np.concatenate([undecided[reach:] for reach in range(1, 9)])
    start = np.maximum(spans.low[one], spans.low[other])
    overlap = spans.point[np.minimum(spans.high[one], spans.high[other])] - spans.point[start]
    apart = np.minimum(z[one] * z[other], (1 - z[one]) * (1 - z[other]))
    gains = spans.weight[one] * spans.weight[other] * overlap * apart

    relief, taken = np.zeros(len(z)), set[int]()
    best = np.argsort(-gains)[: (gains > 0).sum()]
    for i, j, gain in zip(*(part[best].tolist() for part in (one, other, gains)), strict=True):
        if i not in taken and j not in taken:
            taken.update((i, j))
            relief[i] = 2 * gain / z[i]
    return relief
