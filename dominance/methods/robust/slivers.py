"""The sliver bound: below the worst case of every order, where no range is nested in another.

Cut the jobs into slivers of one weight. For those the mid-point order is the best, and every order
of whole jobs is an order of slivers. So the slivers' worst case, less what an adversary gains by
making only part of a job long, is a bound. docs/algorithms/robust-orders.md has the proof.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints, sum_after
from dominance.methods.contract import Budget
from dominance.regret.spans import Spans

#: How many sizes of group are tried. Any size gives a true bound, and each costs a pass.
_GROUP_SIZES = 30


def sliver_bounds(spans: Spans, starts: Ints, steps: int, budget: Budget) -> Floats:
    """Return a bound for each piece of the spans' jobs. Pieces begin at the positions `starts`.

    Neither end of the ranges may ever fall from job to job; otherwise the bounds are false.
    For relative regret the whole table is one piece.
    """
    after, own = sum_after(spans.weight), spans.own
    gain, loss = spans.gain(after), _rounding_loss(spans, starts)
    # Slivers gain at most own/8 over a whole job, by being long only in part.
    margins = own / 8 + spans.noise / len(own)
    at_zero = np.add.reduceat(spans.regret_shares_at_zero(after) - margins, starts) - loss

    def bounds_at(z: Floats, load: Floats) -> Floats:
        regrets = at_zero + np.add.reduceat(z * (gain - load / 2 + own * (1 - z) / 2), starts)
        if spans.least is None:
            return regrets
        return regrets / (spans.least + loss + z @ (spans.rise + load / 2) + own @ (1 - z) / 2)

    # Accelerated projected gradient. The slivers add `own` to the curvature.
    stride = spans.step / (1 + spans.step * own)
    z = ahead = 0.5 * (spans.length > 0)
    for step in range(steps):
        if budget.overdue():
            break
        load = spans.load(ahead)
        slope = gain - load + own * (0.5 - ahead)
        if spans.least is not None:  # Dinkelbach: a ratio rises where regret − ratio·cost does.
            price = max(float(bounds_at(z, spans.load(z))[0]), 0)
            slope = (slope - price * (spans.rise + load - own / 2)) / (1 + price)
        last, z = z, np.clip(ahead + stride * slope, 0, 1)
        ahead = z + step / (step + 3) * (z - last)  # Nesterov's momentum.
    return bounds_at(z, spans.load(z))


def _rounding_loss(spans: Spans, starts: Ints) -> Floats:
    """Bound, for each piece, the regret that is lost when z is rounded to a corner.

    A job that is rounded alone loses at most own/8. In a group the errors can be made to cancel,
    so that on the stretch that all of it covers, only its heaviest job counts. Large groups
    cancel more but share less, so each piece takes the size that saves most.
    """
    squares, count = spans.weight**2, len(spans.weight)
    saved = np.zeros(len(starts))
    for size in np.unique(np.geomspace(2, max(count, 2), _GROUP_SIZES).astype(int)):
        first = np.arange(0, count, size)
        last = np.minimum(first + size, count) - 1
        # This is 0 for a group that spans two components, so no saving crosses pieces.
        shared = np.maximum(spans.point[spans.high[first]] - spans.point[spans.low[last]], 0)
        cancelled = np.add.reduceat(squares, first) - np.maximum.reduceat(squares, first)
        savings = np.bincount(first, shared * cancelled, count)
        saved = np.maximum(saved, np.add.reduceat(savings, starts))
    return (np.add.reduceat(spans.own, starts) - saved) / 8
