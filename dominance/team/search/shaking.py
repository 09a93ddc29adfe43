"""A search that moves all jobs at once: it adds noise to their times, and follows the best results.

Shifting a job or two seldom escapes the local optimum near a seed, and those differ by a few
percent. This is the cross-entropy method, on a time for each node.
"""

from collections.abc import Iterator

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.team.problem.work import Work
from dominance.team.search.judging import Judge
from dominance.team.timing.simulation import Draft, Simulator

# These were tuned on the tables of benchmarks/team.py. Other values near them did about as well.
#: Each round tries this many plans, and moves the times towards this many of the best.
_LANES, _FOLLOWED = 64, 10
#: The standard deviation of the noise in the first and the last round, in mean durations.
_FIRST_SHAKE, _LAST_SHAKE = 1.5, 0.5


def shaken(
    simulator: Simulator, judge: Judge, finishes: Floats, rounds: int, random: np.random.Generator
) -> Iterator[Draft]:
    """Yield the best plan of each round, starting from some finish times by node."""
    work = simulator.work
    middles = finishes - work.means / 2
    pins = np.tile(simulator.unpinned[:, None], _LANES)
    for shake in work.means.mean() * np.geomspace(_FIRST_SHAKE, _LAST_SHAKE, rounds):
        noisy = middles[:, None] + random.normal(0, shake, pins.shape)
        times = _delayed(work, noisy)
        orders = _orders_by(work, times)
        scores, parties = judge.scores(orders, pins)
        best = np.lexsort(scores[::-1])[:_FOLLOWED]
        middles += times[:, best].mean(axis=1) - times.mean(axis=1)
        yield Draft(orders[:, best[0]].copy(), parties[:, best[0]].copy())


def _delayed(work: Work, middles: Floats) -> Floats:
    """Keep each middle behind those of its predecessors, in place: mostly by half its duration."""
    halves = work.means / 2
    for node in work.network.sequence:
        for link in work.network.into[node]:
            gap = max(link.gap(halves), 0)  # Sorting by the middles must keep every link.
            middles[node] = np.maximum(middles[node], middles[link.first] + gap)
    return middles


def _orders_by(work: Work, times: Floats) -> Ints:
    """Sort each lane by time, with the jobs in progress first. Ties keep their dependencies."""
    sequence = np.array(work.network.sequence)
    keys = np.where(work.by_node(work.started)[:, None], -np.inf, times)
    return sequence[np.argsort(keys[sequence], axis=0, kind="stable")]
