"""The frozen field: improve an order of many jobs by thousands of swaps at once.

The *field* is W(t), the weight of the jobs beyond t in the worst scenario. One job among many
hardly moves it. With W frozen, the worst case is at most a sum with one term for each job, which
depends only on the weight after that job. So we lower that sum by swaps, let W follow, and repeat.
"""

from collections.abc import Iterator

import numpy as np

from dominance.arrays import Floats, Ints, sum_after
from dominance.regret.relaxation import climb
from dominance.regret.spans import Spans

__all__ = ["frozen_field"]

#: In a round: the steps in which the field follows the order, and the passes of swaps.
_STEPS, _PASSES = 20, 20
#: How often a pass halves its swaps before it gives up.
_THINNINGS = 4


def frozen_field(spans: Spans, price: float, random: np.random.Generator) -> Iterator[Ints]:
    """Yield an order of the spans' jobs after each round, without end.

    It lowers the worst case of ``regret − price·optimal cost``.
    """
    order, z = np.arange(len(spans.weight)), 0.5 * (spans.length > 0)
    short, extra = spans.weight * spans.point[spans.low], spans.weight * spans.length
    linear_if_last = spans.linear(np.zeros(len(order)), price)
    z = climb(spans, spans.linear(spans.weight_after_in(order), price), z, 3 * _STEPS)
    while True:
        z = climb(spans, spans.linear(spans.weight_after_in(order), price), z, _STEPS)
        toll = (1 + price) * (spans.load(z) - linear_if_last)
        line = _Line(order, np.array([spans.weight, short, extra, toll]))
        # Log-uniform distances, since jobs are out of place at every scale.
        for distance in (len(order) / 2) ** random.random(_PASSES):
            line.swap(int(distance), random)
        order = line.order
        yield order


def _costs(terms: Floats, after: Floats) -> Floats:
    """Return what jobs cost with some weight after them. A job is long if that pays its toll."""
    _, short, extra, toll = terms
    return short * after + np.maximum(extra * after - toll, 0)


class _Line:
    """An order in a frozen field. `terms` has a column for each job, as `_costs` reads it."""

    def __init__(self, order: Ints, terms: Floats) -> None:
        self.order, self._terms = order, terms.take(order, axis=1)
        self._after = sum_after(self._terms[0])
        self._costs = _costs(self._terms, self._after)

    def swap(self, distance: int, random: np.random.Generator) -> None:
        """Swap jobs at one distance, if the total falls."""
        early = np.flatnonzero(self._changes(distance) < 0)
        # Only alternate blocks of positions start a swap, so that no two swaps share a job.
        early = early[(early + random.integers(2 * distance)) // distance % 2 == 0]
        for _ in range(_THINNINGS):
            if not len(early) or self._take_if_better(early, early + distance):
                return
            early = early[random.random(len(early)) < 0.5]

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

    def _take_if_better(self, early: Ints, late: Ints) -> bool:
        source = np.arange(len(self.order))
        source[early], source[late] = late, early
        terms = self._terms.take(source, axis=1)
        after = sum_after(terms[0])
        costs = _costs(terms, after)
        if costs.sum() >= self._costs.sum():
            return False
        self.order, self._terms, self._after, self._costs = self.order[source], terms, after, costs
        return True
