"""The frozen field: improve an order of many jobs by thousands of swaps at once.

The *field* is W(t), the weight of the jobs beyond t in the worst scenario. One job among many
hardly moves it. With W frozen, the worst case is at most a sum with one term for each job, which
depends only on the weight after that job. So we lower that sum by swaps, let W follow, and repeat.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints, sum_after
from dominance.methods.contract import Budget
from dominance.methods.robust.ascent import mean_regrets
from dominance.regret.relaxation import climb
from dominance.regret.spans import Spans

#: In a round: the steps in which the field follows the order, and the passes of swaps.
_STEPS, _PASSES = 20, 20
#: How often a pass halves its swaps before it gives up.
_THINNINGS = 4
#: Order and field soon hold each other in place. So z is shaken by this much at first, and then
#: ever less, as in annealing. The last rounds are still, so that the order settles.
_SHAKE, _SHAKEN_SHARE = 0.1, 0.85


def frozen_field(spans: Spans, rounds: int, budget: Budget, random: np.random.Generator) -> Ints:
    """Return an order of the spans' jobs, which starts as the one that they have."""
    size, price = len(spans.weight), 0.0
    order, z = np.arange(size), 0.5 * (spans.length > 0)
    short, extra = spans.weight * spans.point[spans.low], spans.weight * spans.length
    for done in range(rounds):
        if budget.overdue():
            break
        after = spans.weight_after_in(order)
        if spans.least is not None:  # Dinkelbach: a ratio falls with regret − ratio·cost.
            regrets, cost = mean_regrets(spans, z, after, spans.load(z) - spans.own * z)
            price = max(float(regrets.sum()), 0) / cost
        z = climb(spans, spans.linear(after, price), z, _STEPS)

        shake = _SHAKE * max(1 - (done + 1) / (_SHAKEN_SHARE * rounds), 0)
        field = spans.load(z + shake * random.standard_normal(size))
        toll = (1 + price) * (field - spans.linear(np.zeros(size), price))
        line = _Line(order, np.array([spans.weight, short, extra, toll]).take(order, axis=1))
        # Log-uniform distances, since jobs are out of place at every scale.
        for distance in (size / 2) ** random.random(_PASSES):
            line = line.swapped(int(distance), random)
        order = line.order
    return order


def _costs(terms: Floats, after: Floats) -> Floats:
    """Return what jobs cost with some weight after them. A job is long if that pays its toll."""
    _, short, extra, toll = terms
    return short * after + np.maximum(extra * after - toll, 0)


class _Line:
    """An order in a frozen field. `terms` has a column for each position, as `_costs` reads it."""

    def __init__(self, order: Ints, terms: Floats) -> None:
        self.order, self._terms = order, terms
        self._after = sum_after(terms[0])
        self._costs = _costs(terms, self._after)

    def swapped(self, distance: int, random: np.random.Generator) -> "_Line":
        """Return the line with some jobs at one distance swapped, if the total then falls."""
        early = np.flatnonzero(self._changes(distance) < 0)
        # Only alternate blocks of positions start a swap, so that no two swaps share a job.
        early = early[(early + random.integers(2 * distance)) // distance % 2 == 0]
        for _ in range(_THINNINGS):
            if not len(early):
                break
            source = np.arange(len(self.order))
            source[early], source[early + distance] = early + distance, early
            trial = _Line(self.order[source], self._terms.take(source, axis=1))
            if trial._costs.sum() < self._costs.sum():
                return trial
            early = early[random.random(len(early)) < 0.5]
        return self

    def _changes(self, distance: int) -> Floats:
        """Estimate how the total changes if each job alone swaps with the one `distance` later."""
        terms, after, costs = self._terms, self._after, self._costs
        weight, short, extra, toll = terms
        early, late = slice(None, -distance), slice(distance, None)

        # The jobs in between get this much more weight after them. We price that by their slopes.
        shift = weight[early] - weight[late]
        slopes = np.cumsum(short + extra * (extra * after > toll))
        between = shift * (slopes[distance - 1 : -1] - slopes[early])

        delayed = _costs(terms[:, early], after[late])
        advanced = _costs(terms[:, late], after[early] + shift)
        return delayed + advanced + between - costs[early] - costs[late]
