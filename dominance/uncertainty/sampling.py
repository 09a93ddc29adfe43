"""An unbiased estimate of the number of linear extensions, by sequential Monte Carlo.

Give each job a time, after those of its predecessors. Each extension then adds 1 to the integral
of exp(−the latest time). Take the jobs as they close, and call the latest time so far the
*front*. Job x waits for the first D(x) jobs, so it has the *room* between where the front stood
after those and where it stands now. It goes anywhere in that room, or else pushes the front on.
So the path of the front is the whole state, and a particle takes one step in constant time.

Particles are steered by how much the jobs to come gain from room. That changes the variance of
the estimate, and never its mean. docs/algorithms/counting.md has the derivation.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, suffix_min
from dominance.uncertainty.bounds import cliques_of

#: Independent runs, whose variance gives the standard error.
RUNS = 16
#: The jobs between two looks at the weights, which change little in so few steps.
_BATCH = 8
#: The effective share of the particles below which they are resampled. A larger share lowers
#: the variance by less than its copying costs.
_EVEN_ENOUGH = 0.75
#: The largest size of a 32-bit integer, in which the dice are thrown.
_DICE_RANGE = 2**31
#: The steering has settled once no mean moves by more than this share in a round. That takes
#: some hundreds of rounds where thousands of jobs overlap.
_SETTLED, _MOST_ROUNDS = 1e-3, 1000
#: The share of a round's move that the next repeats. Much more, and narrow orders oscillate.
_MOMENTUM = 0.9
#: Resampling copies a particle's past fronts, and about so many of them cost as much as a step.
_COPIES_PER_STEP = 100
#: The size of a single-precision number, and the arrays of them that a batch has for each job.
_FLOAT_BYTES, _BATCH_ARRAYS = 4, 6
#: The variance that single precision is taken to add to each unit of the count's logarithm.
_ROUNDING_VARIANCE = 1e-12


def particle_work(profile: Ints) -> float:
    """Return what one particle in each run costs, in steps."""
    first, last = cliques_of(profile)
    return RUNS * float((1 + (last - first) / _COPIES_PER_STEP).sum())


def particle_bytes(profile: Ints) -> int:
    """Return the memory of one particle in each run: its past fronts, and a batch's arrays."""
    numbers = _fronts_kept(*cliques_of(profile)) + _BATCH_ARRAYS * _BATCH
    return _FLOAT_BYTES * RUNS * numbers


def estimate_log10(
    profile: Ints, particles: int, random: np.random.Generator, advance: Callable[[], None]
) -> tuple[float, float]:
    """Estimate log₁₀ of one component's count, with its standard error.

    Each run has so many `particles`, and `advance` is called once for each job that is placed.
    """
    swarm = _Swarm(profile, particles, random)
    for start in range(0, len(profile), _BATCH):
        stop = min(start + _BATCH, len(profile))
        if swarm.is_uneven():
            swarm.resample(next_job=start)
        swarm.place(slice(start, stop))
        for _ in range(start, stop):
            advance()
    return _pool(np.array([_log_mean_exp(run) for run in swarm.log_weights]))


class _Steering(NamedTuple):
    """For each job, in the single precision of the particles."""

    #: The mean length of a push, and the room that pushing is worth.
    worth: Floats
    #: What the logarithm of the count gains from one more unit of this job's room.
    gain: Floats
    #: What a unit of push adds to the logarithm of the weight. It is 0 at the fixed point.
    slack: Floats


def _steering(profile: Ints) -> _Steering:
    """Find the mean path of the front, as the fixed point of three relations.

    A job with room Y and worth c gains 1/(Y + c). If the later jobs whose room holds its push
    gain h in all, then c = 1/(1 − h), and its mean push is c²/(Y + c).
    """
    logs = ahead = np.zeros((2, len(profile)))  # Logarithms stay valid under momentum.
    for done in range(_MOST_ROUNDS):
        push, worth = np.exp(ahead)
        front = np.cumsum(push) - push
        room = front - front[profile]
        gain = 1 / (room + worth)
        later = _later_gains(profile, gain)
        # These are the relations for c and for the push, multiplied out so as not to divide by
        # 1 − h, which may be 0 or less on the way to the fixed point.
        worth = 1 + later * worth
        push = worth * gain + later * push
        last, logs = logs, np.log([push, worth])
        if np.abs(logs - last).max() < _SETTLED:
            break
        momentum = min(done / (done + 3), _MOMENTUM)  # Nesterov's schedule, capped.
        ahead = logs + momentum * (logs - last)

    # Round first, so that the slack makes up for the rounding too.
    worth, gain = worth.astype(np.float32), gain.astype(np.float32)
    slack = _later_gains(profile, gain) - 1 + 1 / worth.astype(float)
    return _Steering(worth, gain, slack.astype(np.float32))


def _later_gains(profile: Ints, gain: Floats) -> Floats:
    """Return, for each job x, the total gain of the jobs y with D(y) ≤ x < y."""
    # Add job y's gain at D(y), and take it away at y.
    entering = np.bincount(profile, gain, len(profile))
    return np.cumsum(entering - gain)


def _fronts_kept(first: Ints, last: Ints) -> int:
    """Return the most cliques at a time whose fronts a job to come may need."""
    return int((last - suffix_min(first)).max()) + 1


class _Dice:
    """Uniform numbers for all particles, laid evenly over each run.

    A run's particles hold equally spaced places on a circle, in a shuffled order. At each throw
    they all move up some seats, and each run's circle is turned at random. Every particle's number
    is then uniform whatever went before, which is all that an unbiased estimate needs.
    """

    def __init__(self, particles: int, random: np.random.Generator) -> None:
        self.particles, self.random = particles, random
        # The circle is that of the 32-bit integers, whose sums wrap around. Places are even and
        # turns are odd, so that no sum is 0.
        places = (2 * (np.arange(particles) * _DICE_RANGE // particles)).astype(np.int32)
        shuffled = random.permuted(np.tile(places, (RUNS, 1)), axis=1)
        self.places = np.tile(shuffled, 2)  # Twice round, so that moving up seats is one slice.

    def throw(self, times: int) -> Floats:
        """Return numbers in (0, _DICE_RANGE], with a line for each throw."""
        seats = self.random.integers(self.particles, size=times).tolist()
        turns = self.random.integers(-_DICE_RANGE, _DICE_RANGE, (times, RUNS, 1), np.int32) | 1
        numbers = np.empty((times, RUNS, self.particles), np.float32)
        for line, seat, turn in zip(numbers, seats, turns, strict=True):
            line[:] = self.places[:, seat : seat + self.particles] + turn
        return np.abs(numbers, out=numbers).reshape(times, -1)


class _Swarm:
    """The particles of all runs side by side, run after run."""

    def __init__(self, profile: Ints, particles: int, random: np.random.Generator) -> None:
        self.steering, self.random = _steering(profile), random
        self.dice = _Dice(particles, random)
        self.first, self.last = cliques_of(profile)
        self.oldest_needed = suffix_min(self.first)
        self.starts_clique = np.diff(self.last, prepend=0) > 0

        self.log_weights = np.zeros((RUNS, particles))
        self.front = np.zeros(RUNS * particles, np.float32)
        # Where the front stood as each clique began. It is a ring: clique k is at k % its length.
        self.past = np.zeros((_fronts_kept(self.first, self.last), len(self.front)), np.float32)

    def place(self, jobs: slice) -> None:
        """Place some jobs. The arrays are worked on in place, since this is most of the cost.

        With u uniform, the push −c·min(0, log(u·(Y + c)/c)) is positive with the chance
        c/(Y + c), and is then exponential with the mean c.
        """
        worth, gain, slack = (column[jobs] for column in self.steering)
        front = self.front
        zeros = np.zeros_like(front)  # `minimum` is quicker with an array than with a scalar.
        # Each has a line for each job. A line of `pushes` starts as u, and is turned into the push.
        pushes = self.dice.throw(len(worth))
        choices = np.empty_like(pushes)  # Y + c
        numbers = range(jobs.start, jobs.stop)
        for job, c, choice, push in zip(numbers, worth.tolist(), choices, pushes, strict=True):
            if self.starts_clique[job]:
                self._fronts_at(self.last[job])[:] = front
            np.subtract(front, self._fronts_at(self.first[job]), out=choice)
            choice += c
            push *= choice
            push *= 1 / (c * _DICE_RANGE)
            np.log(push, out=push)
            np.minimum(push, zeros, out=push)
            push *= -c
            front += push

        # Each job adds log(Y + c) − gain·Y + slack·push. One logarithm does for the whole batch.
        log_factors = np.log(choices.prod(axis=0, dtype=float))
        log_factors += slack @ pushes - gain @ choices + gain @ worth
        self.log_weights += log_factors.reshape(RUNS, -1)

    def _fronts_at(self, clique: int) -> Floats:
        """Return a view of where each particle's front stood as a clique began."""
        return self.past[clique % len(self.past)]

    def is_uneven(self) -> bool:
        """Tell whether the runs' effective sample size has fallen too far, on average."""
        # Single precision is enough to decide this, and several times as quick.
        logs = self.log_weights - self.log_weights.max(axis=1, keepdims=True)
        weights = np.exp(logs.astype(np.float32))
        effective = weights.sum(axis=1) ** 2 / np.vecdot(weights, weights)
        return bool(effective.mean() < _EVEN_ENOUGH * weights.shape[1])

    def resample(self, next_job: int) -> None:
        """Resample each run systematically, and keep its mean weight."""
        particles = self.log_weights.shape[1]
        top = self.log_weights.max(axis=1, keepdims=True)
        running = np.cumsum(np.exp(self.log_weights - top), axis=1)
        totals = running[:, -1:]
        self.log_weights[:] = top + np.log(totals / particles)

        # Lay equally spaced marks over the weights. A particle has a child for each in its share.
        marks = np.floor(running / totals * particles + self.random.random((RUNS, 1)))
        marks = np.minimum(marks, particles)  # The sum can round up to one mark too many.
        children = np.diff(marks.astype(int), axis=1, prepend=0)
        parents = np.repeat(np.arange(len(self.front)), children.ravel())
        self.front = self.front.take(parents)
        for clique in range(self.oldest_needed[next_job], self.last[next_job] + 1):
            fronts = self._fronts_at(clique)
            fronts[:] = fronts.take(parents, mode="wrap")  # This mode skips a check of the indices.


def _log_mean_exp(logs: Floats) -> float:
    return float(logs.max() + np.log(np.exp(logs - logs.max()).mean()))


def _pool(logs: Floats) -> tuple[float, float]:
    """Average the runs as counts. Return log₁₀ of the mean, and its standard error.

    See "The estimate's variance" in docs/algorithms/counting.md.
    """
    log_mean = _log_mean_exp(logs)
    variance = np.exp(logs - log_mean).var(ddof=1) / RUNS

    # If the runs differ widely, the mean of a few is usually too low, and their variance hides it.
    # The logarithms are close to normal, which tells by how much.
    variance_of_logs = logs.var(ddof=1)
    shortfall = logs.mean() + variance_of_logs / 2 - log_mean
    variance_of_shortfall = variance_of_logs**2 / (2 * RUNS)
    variance += shortfall**2 + variance_of_shortfall

    variance *= (RUNS - 1) / (RUNS - 3)  # Student's t, as the variance is estimated too.
    variance += _ROUNDING_VARIANCE * abs(log_mean)
    return log_mean / math.log(10), math.sqrt(variance) / math.log(10)
