"""A strong rival for a component that is too large for the lattice. Its value is a lower bound.

See "The witness" in docs/algorithms/constrained-regret.md.
"""

from collections.abc import Sequence

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse
from dominance.base.progress import Overdue
from dominance.precedence.component_regret import Contest, Rounded, gain
from dominance.precedence.greedy import quick_order
from dominance.precedence.network import Network
from dominance.precedence.optimum import best_order

#: Beyond this many jobs, decompositions and moves take seconds each, so a quick order must do.
SOLVED_SIZE = 5000
#: A move must gain this share of the magnitude, so that rounding cannot make moves go in circles.
_LEAST_GAIN = 1e-13


def reply(contest: Contest, network: Network, long: Sequence[bool]) -> list[int]:
    """Return a good order for the scenario in which some jobs are long."""
    bounds = zip(contest.lower, contest.upper, long, strict=True)
    durations = [upper if is_long else lower for lower, upper, is_long in bounds]
    if len(network) > SOLVED_SIZE:
        return quick_order(network, durations, contest.weight)
    return best_order(network, durations, contest.weight, None).order


def climb(
    contest: Contest, network: Network, rival: list[int], rounds: int, overdue: Overdue
) -> list[int]:
    """Improve a rival: reply to its own best scenario, and move single jobs, while that gains."""
    value = contest.value(rival)
    for _ in range(rounds):
        if overdue():
            break
        answer = reply(contest, network, contest.long_against(rival))
        better = max(rival, answer, key=contest.value)
        if len(network) <= SOLVED_SIZE:
            better = _after_moves(contest.rounded, network, better, overdue)
        better_value = contest.value(better)
        if better_value <= value:
            break
        rival, value = better, better_value
    return rival


def _after_moves(
    contest: Rounded, network: Network, rival: list[int], overdue: Overdue
) -> list[int]:
    """Move each job in turn to its best place between its predecessors and its successors."""
    order, least_gain = np.array(rival), _LEAST_GAIN * contest.magnitude
    places, lags = inverse(order), _lags(contest, order)
    for job in rival:
        if overdue():
            break
        first, stop = network.room_for(job, places)
        if stop - first == 1:
            continue
        others = np.concatenate([order[first : places[job]], order[places[job] + 1 : stop]])
        ahead_now = places[job] - first
        values = _values_by_place(contest, lags, job, others, ahead_now)
        ahead = values.argmax()
        if values[ahead] > values[ahead_now] + least_gain:
            order[first:stop] = np.concatenate([others[:ahead], [job], others[ahead:]])
            places, lags = inverse(order), _lags(contest, order)
    return order.tolist()


def _values_by_place(
    contest: Rounded, lags: Floats, job: int, others: Ints, ahead_now: int
) -> Floats:
    """Return the rival's value, less a constant, with 0, 1, … of some others ahead of a job.

    The `lags` are those of the rival as it is, with `ahead_now` of the others ahead.
    """
    # Take the job to the front, which delays those that were ahead of it.
    weight = contest.weight[job]
    lags_behind = lags[others]
    lags_behind[:ahead_now] += weight

    # From there, let the others pass it one by one.
    lower, upper = contest.lower[others], contest.upper[others]
    changes = gain(lower, upper, lags_behind - weight) - gain(lower, upper, lags_behind)
    weight_ahead = _running_sum(contest.weight[others])
    own_lags = lags[job] + weight_ahead - weight_ahead[ahead_now]
    return _running_sum(changes) + gain(contest.lower[job], contest.upper[job], own_lags)


def _lags(contest: Rounded, order: Ints) -> Floats:
    """Return, by job, its start in an order less its start in ours."""
    lags = -contest.starts
    lags[order] += _running_sum(contest.weight[order])[:-1]
    return lags


def _running_sum(values: Floats) -> Floats:
    """Return the sums of the first 0, 1, …, n values."""
    sums = np.zeros(len(values) + 1)
    values.cumsum(out=sums[1:])
    return sums
