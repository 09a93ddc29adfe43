"""The worst regret of a feasible order, measured against the best feasible order in hindsight.

It is exact where every component of the digraph has a lattice, and else bracketed. The
derivations are in docs/algorithms/constrained-regret.md.
"""

from fractions import Fraction

import numpy as np

from dominance.base.arrays import Ints, sum_after
from dominance.base.progress import Overdue, never
from dominance.model.instance import Instance, per_instance
from dominance.model.worst_case import Bracket
from dominance.precedence.components import components_of
from dominance.precedence.digraph import constrained_order
from dominance.precedence.numbers import cost_of, whole_numbers
from dominance.precedence.rival_regret import Judge, Verdict

#: A ratio of two sums of floats is off by less than this share.
_RATIO_ROUNDING = 1e-11
#: Each price costs a whole bracket. One on either side of the root is enough for a chord.
_PRICES = 2
#: The second price aims this far past the estimated root, so as to land on its other side.
_OVERSHOOT = Fraction(5, 4)
#: A report judges a handful of orders, several times each. A loop over orders must not pile up.
_REMEMBERED = 16


def worst_regret(
    jobs: Instance, rows: Ints, effort: float = 1, overdue: Overdue = never
) -> Bracket:
    """Bound the largest regret that a feasible order can have.

    The order must keep the constraints, but not the digraph. `effort` scales the work on components
    without a lattice, and once `overdue` returns True, the bounds stay as loose as they are. With
    just the jobs of the result's `long` at their upper bounds, the regret is at least its `lower`.

    Examples
    --------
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

    Examples
    --------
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
    from_prices, verdicts = _bounds_from_prices(
        judge, lower, verdict, absolute.bound, least_optimum, overdue
    )
    uppers = [ceiling, absolute.bound / least_optimum, *from_prices]

    witnesses = [(lower, verdict.long), (judge.ratio(lone_rival, [lone_job]), [lone_job])]
    witnesses += [(judge.ratio(later.rival, later.long), later.long) for later in verdicts]
    lower, long = max(witnesses, key=lambda witness: witness[0])
    return lower, uppers, long


def _bounds_from_prices(
    judge: Judge,
    price: Fraction,
    verdict: Verdict,
    absolute_bound: Fraction,
    least_optimum: int,
    overdue: Overdue,
) -> tuple[list[Fraction], list[Verdict]]:
    """Judge at a witness's ratio, and then past the root. Return upper bounds, and the verdicts.

    The *excess* B(ρ), the largest of cost − (1 + ρ)·optimum, is convex and falls as the price ρ
    rises. The worst relative regret is its root, and B(0) is the worst absolute regret.
    """
    uppers, verdicts = [], []
    last_price, last_excess = Fraction(0), absolute_bound
    for _ in range(_PRICES):
        if overdue():
            break
        verdict = judge.verdict(price, verdict)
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
        _, rival_cost = judge.costs(verdict.rival, verdict.long)
        step = _OVERSHOOT * excess / max(rival_cost, least_optimum)
        price += Fraction(float(step))  # Rounding keeps the price's denominator short.
    return uppers, verdicts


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
