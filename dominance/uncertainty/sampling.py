"""An unbiased estimate of the number of linear extensions, by sequential Monte Carlo.

Insert the jobs into a sequence as they close. Label each placed job with the smallest index at
or after it, and call the jobs with label j *table* j. Job x may go last, opening table x, or
directly before any job of a table j ≥ D(x), joining it. So the table sizes are the whole state,
and the count is the expected product of the numbers of choices along a random path.

Tables with no D(x) between them are open to the same jobs, so they are pooled in one *group*.
Particles are steered by a look-ahead exp(Σ θ·size), which says how much the jobs to come gain
from each group. It changes the spread of the estimate, and never its mean.
"""

import math
from collections.abc import Callable

import numpy as np

from dominance.arrays import Floats, Ints, suffix_min
from dominance.uncertainty.bounds import cliques_of

__all__ = ["RUNS", "estimate_log10", "particle_work"]

#: Independent runs, whose spread gives the standard error.
RUNS = 16


def particle_work(profile: Ints) -> float:
    """Return what one particle in each run costs, in entries of the state visited."""
    first, last = cliques_of(profile)
    return RUNS * float((last - first + 100).sum())


def estimate_log10(
    profile: Ints, particles: int, random: np.random.Generator, advance: Callable[[], None]
) -> tuple[float, float]:
    """Estimate log₁₀ of one component's count, with its standard error.

    Each run has so many `particles`, and `advance` is called after each job.
    """
    first, last = cliques_of(profile)
    needed, gains = suffix_min(first), _gains(profile)
    swarm = _Swarm(int(last[-1]) + 1, particles, random)
    appeal = np.cumsum(np.bincount(first, gains))
    for job in range(len(profile)):
        appeal[first[job] :] -= gains[job]
        theta = -np.log1p(-np.clip(appeal[first[job] : last[job] + 1], 0, 0.999))
        swarm.insert(first[job], theta)
        swarm.resample(slice(needed[job], last[job] + 1))
        advance()
    return _pool(swarm.log_estimates())


def _gains(profile: Ints) -> Floats:
    """Return how much each job gains from one more member in a table that it may join.

    A table of size s acts like a Gamma(s) mass, and job x multiplies the count by the mass Y it
    may join plus the worth c of a table of its own. So it gains 1/(Y + c) per unit of mass.
    With h the gains of the later jobs that may join table j, that table has c = 1/(1 − h) = e^θ
    and the mean mass c²/(Y + c). Iterating these relations finds their fixed point.
    """
    size = len(profile)
    mass, worth = np.ones(size), np.ones(size)
    for _ in range(min(10 + size, 2000)):
        before = np.cumsum(mass) - mass
        gains = 1 / (before - before[profile] + worth)
        later = np.cumsum(np.bincount(profile, gains, size) - gains)
        worth = 1 + later * worth
        mass = worth * gains + later * mass
    return gains


class _Swarm:
    """The particles of all runs side by side: a column of group sizes and a weight for each."""

    def __init__(self, groups: int, particles: int, random: np.random.Generator) -> None:
        padded = groups + math.isqrt(groups) + 1
        self.sizes = np.zeros((padded, RUNS * particles), np.float32)
        self.theta = np.zeros(groups)
        self.log_weights = np.zeros((RUNS, particles))
        self.random = random

    def insert(self, start: int, theta: Floats) -> None:
        """Put the next job in one of the groups from `start` on, the last being its own.

        A group is drawn in proportion to size·e^θ, in two rounds so that matrix products do
        most of the work: first a block of about √groups, and then a group within it.
        """
        groups, width = len(theta), math.isqrt(len(theta))
        blocks, everyone = -(-groups // width), np.arange(self.sizes.shape[1])
        factors = np.zeros((2, blocks, width), np.float32)
        factors.reshape(2, -1)[:, :groups] = (
            np.exp(theta),
            theta - self.theta[start : start + groups],
        )
        self.theta[start : start + groups] = theta
        sizes = self.sizes[start : start + blocks * width].reshape(blocks, width, -1)

        own_table = self.sizes[start + groups - 1]
        own_table += 1
        pulls, twists = (factors.transpose(1, 0, 2) @ sizes).transpose(1, 0, 2)
        change = float(factors[1].flat[groups - 1])
        step = np.log(pulls.sum(0), dtype=float) + twists.sum(0) - change
        self.log_weights += step.reshape(RUNS, -1)
        block = self._draw(pulls)
        within = self._draw((sizes[block, :, everyone] * factors[0, block]).T)
        own_table -= 1
        sizes[block, within, everyone] += 1

    def _draw(self, odds: Floats) -> Ints:
        """Draw one row for each column."""
        running = np.tri(len(odds), dtype=np.float32) @ odds
        mark = running[-1] * (1 - self.random.random(odds.shape[1], np.float32))
        return (running[:-1] < mark).sum(0)

    def resample(self, live: slice) -> None:
        """Resample systematically in each run whose effective sample size fell below half."""
        particles = self.log_weights.shape[1]
        weights = np.exp(self.log_weights - self.log_weights.max(1, keepdims=True))
        for run in np.flatnonzero(weights.sum(1) ** 2 < particles / 2 * (weights**2).sum(1)):
            running = np.cumsum(weights[run])
            marks = (self.random.random() + np.arange(particles)) * running[-1] / particles
            sizes = self.sizes[live, run * particles : (run + 1) * particles]
            sizes[:] = sizes[:, np.searchsorted(running[:-1], marks)]
            self.log_weights[run] = _log_mean_exp(self.log_weights[run])

    def log_estimates(self) -> Floats:
        """Return each run's estimate, as a natural logarithm."""
        return np.array([_log_mean_exp(run) for run in self.log_weights])


def _log_mean_exp(logs: Floats) -> float:
    return float(logs.max() + np.log(np.exp(logs - logs.max()).mean()))


def _pool(logs: Floats) -> tuple[float, float]:
    """Average the runs as counts. Return log₁₀ of the mean, and its standard error."""
    mean = _log_mean_exp(logs)
    variance = np.exp(logs - mean).var(ddof=1) / RUNS
    # With a wide spread the mean of a few runs is usually too low, and their variance hides it.
    # The logarithms are close to normal, which tells by how much.
    spread = logs.var(ddof=1)
    variance += (logs.mean() + spread / 2 - mean) ** 2 + spread**2 / (2 * RUNS)
    variance *= (RUNS - 1) / (RUNS - 3)  # Student's t, as the variance is estimated too.
    variance += 1e-12 * abs(mean)  # The particles are single-precision.
    return mean / math.log(10), math.sqrt(variance) / math.log(10)
