"""Durations to try a plan on. Each job's mean over the scenarios is exactly its true mean."""

import zlib

import numpy as np

from dominance.base.arrays import Floats
from dominance.model.drift import drift_factors
from dominance.model.laws import LAWS, modes_of
from dominance.team.problem.work import Work

#: Each slice of a job's distribution is represented by the mean of this many draws.
_DRAWS_PER_SLICE = 8


def drawn(work: Work, count: int, seed: int) -> Floats:
    """Return independent durations, by node and scenario.

    Each job's name seeds its draws. So the forecast does not depend on the order of the rows, and
    adding a job does not change the draws of the others.
    """
    law, shares = LAWS[work.law], np.zeros((len(work.means), count))
    modes = modes_of(work.left)
    for job in np.flatnonzero(work.left.upper > work.left.lower):
        name = zlib.crc32(work.left.names[job].encode(errors="surrogatepass"))
        shares[job] = law.draw(np.random.default_rng([seed, name]), np.full(count, modes[job]))
    return _durations(work, shares)


def stratified(work: Work, count: int, random: np.random.Generator) -> Floats:
    """Return a few scenarios in which each job takes each slice of its distribution once."""
    modes = work.by_node(modes_of(work.left))
    draws = LAWS[work.law].draw(random, modes.repeat(count * _DRAWS_PER_SLICE))
    slices = np.sort(draws.reshape(len(modes), -1)).reshape(len(modes), count, -1).mean(axis=2)
    return _durations(work, random.permuted(slices, axis=1))


def drifts(drift: float, count: int, random: np.random.Generator) -> Floats:
    """Return a factor for each scenario, by which all its durations are multiplied."""
    return random.permutation(drift_factors(drift, count))


def _durations(work: Work, shares: Floats) -> Floats:
    """Turn shares of the ranges into durations, in place.

    Each job's shares shrink towards one end until their mean is exact. This keeps them in range,
    and no plan's estimated cost can fall below the bound.
    """
    wanted = LAWS[work.law].means(modes_of(work.left))
    lower, upper = work.left.lower, work.left.upper
    for job, row in enumerate(shares[: len(work)]):
        end = 0 if row.mean() > wanted[job] else 1
        row[:] = end + (row - end) * (wanted[job] - end) / (row.mean() - end)
        row[:] = lower[job] + row * (upper[job] - lower[job])
    shares[len(work) :] = 0
    return shares
