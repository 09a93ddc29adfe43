"""The exact number of linear extensions of an interval order, by a sweep over its cliques.

Job j lies in the maximal cliques first(j) to last(j). Give each position of an order the
*stage* max first(j) over the jobs up to it. Stage k is then empty, or starts with a job that
arrives at k and goes on with any open jobs; either way it leaves no job with last = k.

The state is the open jobs not yet placed, counted by their last clique, since jobs with one
deadline are interchangeable. So the states form a dense array with one axis per deadline. It
holds the number of ways to reach each state c, times Π c!. With that factor, placing a job is
a plain addition, and whole slices of Python integers are added at once.

See "The sweep" in docs/algorithms/counting.md.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dominance.base.arrays import Ints
from dominance.uncertainty.bounds import cliques_of

#: For each state, the ways to reach it times Π c!, as Python integers.
Ways = NDArray[np.object_]

#: No count that needs more bytes than this is started.
MAX_MEMORY = 2 * 2**30

# Work is counted in additions of short integers. The figures are rough: they only choose a method.
#: What one call into NumPy costs.
_CALL_WORK = 150
#: The calls that every stage makes, however few its states.
_CALLS_PER_STAGE = 20
#: An addition takes one more unit of work for so many bits.
_BITS_PER_WORK = 2000
#: A state is in several arrays at once. It takes this much in all, and more for its integers.
_BYTES_PER_STATE, _BITS_PER_BYTE = 120, 3


@dataclass(frozen=True)
class Sweep:
    """A count that is ready to run, with its work in additions."""

    #: For each clique, the jobs that arrive there, counted by deadline.
    arrivals: list[Counter[int]]
    stage_work: list[float]

    @property
    def work(self) -> float:
        """The work of all stages."""
        return sum(self.stage_work)

    def count(self, advance: Callable[[float], None]) -> int:
        """Run the sweep, and call `advance` with the work of each finished stage."""
        if len(self.arrivals) == 1:  # One clique: its jobs go in any order.
            return math.factorial(self.arrivals[0][0])
        ways: Ways = np.ones((), object)
        deadlines: list[int] = []
        for stage, arrivals in enumerate(self.arrivals):
            # A new deadline gets an axis of size 1, since no job with it is open yet.
            sizes = dict(zip(deadlines, ways.shape, strict=True))
            deadlines = sorted({*deadlines, *arrivals})
            ways = ways.reshape([sizes.get(deadline, 1) for deadline in deadlines])
            ways = _run_stage(ways, [arrivals[deadline] for deadline in deadlines])
            deadlines.pop(0)  # Every clique is the last of some job.
            advance(self.stage_work[stage])
        return int(ways[()])


def cheapest_sweep(profile: Ints, most_work: float = math.inf) -> Sweep | None:
    """Plan the sweep of one component, forwards or backwards, if it fits the budget and memory.

    The reversed order has as many extensions, and often far fewer states.
    """
    first, last = cliques_of(profile)
    size, end = len(profile), int(last[-1])
    bits = float(np.log2(np.arange(1, size + 1) - profile).sum())  # Of the count's upper bound.
    if end == 0:
        work = bits**1.5 / _BITS_PER_WORK  # A factorial, at about Karatsuba's rate.
        return Sweep([Counter({0: size})], [work]) if work <= most_work else None
    if _CALLS_PER_STAGE * _CALL_WORK * end > most_work:  # Even planning would be a waste.
        return None
    forwards = _plan(first, last, bits, most_work)
    backwards = _plan(end - last, end - first, bits, most_work)
    possible = [sweep for sweep in (forwards, backwards) if sweep is not None]
    return min(possible, key=lambda sweep: sweep.work, default=None)


def _plan(first: Ints, last: Ints, bits: float, most_work: float) -> Sweep | None:
    """Size up each stage: it has Π (1 + open jobs with a deadline) states."""
    deadlines = last[np.argsort(first)]
    ends = [0, *np.cumsum(np.bincount(first)).tolist()]
    arrivals, stage_work = [], []
    open_jobs: Counter[int] = Counter()
    for stage, (start, stop) in enumerate(pairwise(ends)):
        arrivals.append(Counter(deadlines[start:stop].tolist()))
        open_jobs.update(arrivals[-1])
        states = math.prod(1.0 + count for count in open_jobs.values())
        if states * (_BYTES_PER_STATE + bits / _BITS_PER_BYTE) > MAX_MEMORY:
            return None
        stage_work.append(_stage_work(open_jobs, states, bits))
        most_work -= stage_work[-1]
        if most_work < 0:
            return None
        del open_jobs[stage]
    return Sweep(arrivals, stage_work)


def _stage_work(open_jobs: Counter[int], states: float, bits: float) -> float:
    """Each state flows along every axis and takes two arrivals, a call for each axis and level."""
    axes, levels = len(open_jobs), open_jobs.total()
    additions = states * (axes + 2) * (1 + bits / _BITS_PER_WORK)
    return additions + _CALL_WORK * (axes * levels + _CALLS_PER_STAGE)


def _run_stage(ways: Ways, arrivals: list[int]) -> Ways:
    """Return the states after a stage. The first axis is the deadline that ends with it."""
    shape = [size + count for size, count in zip(ways.shape, arrivals, strict=True)]
    after = np.zeros(shape, object)
    for axis, count in enumerate(arrivals):
        if count:  # The stage starts with one of these jobs.
            rest = arrivals.copy()
            rest[axis] -= 1
            _add_with_arrivals(after, ways, rest, factor=count)
    _place_any_jobs(after)
    _add_with_arrivals(after, ways, arrivals, factor=1)  # The stage is empty.
    return after[0, ...].copy()  # Only states with no job of this deadline left go on.


def _add_with_arrivals(target: Ways, ways: Ways, arrivals: list[int], factor: int) -> None:
    """Add `ways` to the states that hold the arrivals too, keeping the factor Π c! true."""
    scale: Any = factor
    for axis, (size, count) in enumerate(zip(ways.shape, arrivals, strict=True)):
        if count:
            rising = np.array([math.perm(held + count, count) for held in range(size)], object)
            later_axes = [1] * (ways.ndim - axis - 1)
            scale = scale * rising.reshape([size, *later_axes])
    window = (slice(count, count + size) for size, count in zip(ways.shape, arrivals, strict=True))
    target[tuple(window)] += ways * scale


def _place_any_jobs(ways: Ways) -> None:
    """Let every state flow into those with one job less, from the fullest states down."""
    flat = ways.reshape(-1)
    strides = [stride // ways.itemsize for stride in ways.strides]
    for states in reversed(_states_by_jobs_held(ways.shape)[1:]):
        for size, stride in zip(ways.shape, strides, strict=True):
            held_on_axis = states // stride % size
            sources = states[held_on_axis > 0]
            flat[sources - stride] += flat[sources]


def _states_by_jobs_held(shape: tuple[int, ...]) -> list[Ints]:
    """Return the flat indices of the states that hold 0, 1, 2, … jobs."""
    held = np.zeros(1, np.int32)
    for size in shape:
        held = np.add.outer(held, np.arange(size, dtype=np.int32)).ravel()
    return np.split(np.argsort(held, kind="stable"), np.cumsum(np.bincount(held))[:-1])
