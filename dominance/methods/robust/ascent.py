"""A good robust order at any size, and a bound below the worst case of every order.

Let each job take its upper bound with probability z. No order does better against that than the
one sorted by the mean of x, so its expected regret is below every order's worst case. An ascent
raises this bound, and the orders that it meets on the way, averaged, give a good order.
"""

import math

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.methods.contract import Budget
from dominance.regret.spans import Spans

#: A job may pair up with so many that follow it. Those further on overlap it less.
_NEIGHBOURS = 8
#: The first steps overshoot, and say little of the progress.
_FIRST_CHECK = 25


def ascend(spans: Spans, steps: int, budget: Budget, slight: float = 0) -> tuple[Ints, Floats]:
    """Return the averaged order of the spans' jobs, and the z that gave the highest bound.

    The jobs stand component after component. The ascent ends early once twice the steps have
    raised the bound by less than a `slight` share.
    """
    best_z = z = 0.5 * (spans.length > 0)
    best, total = -math.inf, np.zeros(len(z))
    next_check, best_at_last_check = _FIRST_CHECK, 0.0
    for step in range(1, steps + 1):
        after, load = spans.weight_after(spans.points(z)), spans.load(z) - spans.own * z
        regrets, cost = mean_regrets(spans, z, after, load)
        if (bound := float(regrets.sum()) / cost) > best:
            best, best_z = bound, z
        # Later steps are nearer the peak, so their orders count for more.
        total += step * (after + spans.weight / 2)
        if budget.overdue():
            break
        if step == next_check:
            if 0 < best < (1 + slight) * best_at_last_check:
                break
            next_check, best_at_last_check = 2 * step, best
        price = 0 if spans.least is None else bound
        slope = spans.linear(after, price) - spans.own / 2 - load
        # The bound has kinks where the order changes, so the steps must shrink.
        z = np.clip(z + spans.step * slope / math.sqrt(step), 0, 1)
    return np.argsort(-total, kind="stable"), best_z


def bound_shares(spans: Spans, z: Floats, paired: bool) -> Floats:
    """Return terms, one for each job, whose sum over a piece is a bound for it.

    With jobs `paired` the bound is up to a few percent higher, and dearer.
    """
    load = spans.load(z) - spans.own * z
    if paired:
        load -= _pairing_relief(spans, z)
    regrets, cost = mean_regrets(spans, z, spans.weight_after(spans.points(z)), load)
    return (regrets - spans.noise / len(z)) / cost


def mean_regrets(spans: Spans, z: Floats, after: Floats, load: Floats) -> tuple[Floats, float]:
    """Return an order's mean regret by job, and its divisor, if jobs are long by chances z."""
    regrets, rises = spans.expected(z, after, load)
    if spans.least is None:  # Absolute regret has no divisor.
        return regrets, 1.0
    mean_optimal_cost = spans.least + float(rises.sum())
    if mean_optimal_cost == 0:  # Give the trivial bound 0, not 0/0.
        return regrets, math.inf
    return regrets, mean_optimal_cost


def _pairing_relief(spans: Spans, z: Floats) -> Floats:
    """Return how far each job's load falls when it pairs up with a neighbour.

    Any joint law with the same means gives a bound. If the two jobs of a pair are long together
    as seldom as can be, there is less to gain in hindsight by sorting, and the bound is higher.
    """
    undecided = np.flatnonzero((z > 0) & (z < 1))
    undecided = undecided[np.argsort((spans.low + spans.high)[undecided], kind="stable")]
    reaches = range(1, _NEIGHBOURS + 1)
    one = np.concatenate([undecided[:-reach] for reach in reaches])
    other = np.concatenate([undecided[reach:] for reach in reaches])
    start = np.maximum(spans.low[one], spans.low[other])
    overlap = spans.point[np.minimum(spans.high[one], spans.high[other])] - spans.point[start]
    apart = np.minimum(z[one] * z[other], (1 - z[one]) * (1 - z[other]))
    gains = spans.weight[one] * spans.weight[other] * overlap * apart

    # Match greedily, the pairs that gain most first.
    relief, taken = np.zeros(len(z)), set[int]()
    best = np.argsort(-gains)[: (gains > 0).sum()]
    for i, j, gain in zip(*(part[best].tolist() for part in (one, other, gains)), strict=True):
        if i not in taken and j not in taken:
            taken.update((i, j))
            relief[i] = 2 * gain / z[i]
    return relief
