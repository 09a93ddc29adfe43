"""Good feasible orders, with no proof. See docs/algorithms/best-order.md."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

import numpy as np

from dominance.base.arrays import Floats
from dominance.precedence.network import Network, unpacked
from dominance.precedence.numbers import cost_of
from dominance.precedence.sidney import level_shift

# Floats add and subtract whole numbers of this many bits exactly.
_FLOAT_BITS = 52


def ancestors_first(
    network: Network, durations: Sequence[int], weights: Sequence[int]
) -> list[int]:
    """Aim for the job that has the least Σp/Σw together with its unplaced ancestors.

    Those ancestors are ordered by the same rule, and the job follows. This takes n array steps.
    """
    size, ancestors, descendants = len(network), network.ancestors, network.descendants
    numbers = np.array([_as_floats(durations), _as_floats(weights)])
    # The two sums over each job and its unplaced ancestors.
    sums = numbers + np.array([numbers @ unpacked(mask, size) for mask in ancestors]).T
    duration_sums, weight_sums = sums
    own_durations, own_weights = numbers.tolist()
    waiting = np.ones(size, bool)
    waiting_mask = (1 << size) - 1

    order: list[int] = []
    # Each aim is a job with the ancestors that it waits for. The first is the end of it all.
    aims = [(-1, np.arange(size))]
    while len(order) < size:
        job, candidates = aims.pop()
        candidates = candidates[waiting[candidates]]
        if len(candidates):  # The aim must wait, so choose a nearer one among its ancestors.
            aims.append((job, candidates))
            levels = duration_sums[candidates] / weight_sums[candidates]
            job = int(candidates[levels.argmin()])
            in_the_way = ancestors[job] & waiting_mask
            if in_the_way:
                aims.append((job, unpacked(in_the_way, size).nonzero()[0]))
                continue
        order.append(job)
        waiting[job] = False
        waiting_mask ^= 1 << job
        if descendants[job]:
            relieved = unpacked(descendants[job], size)
            duration_sums -= own_durations[job] * relieved
            weight_sums -= own_weights[job] * relieved
    return order


def _as_floats(numbers: Sequence[int]) -> Floats:
    """Drop low bits until all sums are exact in floats. Round up, so that no weight becomes 0."""
    excess = max(sum(numbers).bit_length() - _FLOAT_BITS, 0)
    # A shift rounds down, so the number is negated around it.
    return np.array([-(-number >> excess) for number in numbers], float)


def quick_order(network: Network, durations: Sequence[int], weights: Sequence[int]) -> list[int]:
    """Return a decent feasible order in O((n + m) log n), for a network of any size.

    It is a best order for an out-forest or an in-forest. Otherwise nothing is proven.

    >>> quick_order(Network(3, [(0, 1)]), [6, 0, 4], [1, 1, 1])
    [0, 1, 2]
    """
    rows = range(len(network))
    forwards = _horn(network.predecessors, durations, weights, rows)
    # Seen from the end, links turn round, and the highest level and the last row go first.
    negated = [-duration for duration in durations]
    backwards = _horn(network.successors, negated, weights, rows[::-1])
    orders = network.sorted_by(forwards), network.sorted_by([-place for place in backwards])
    return min(orders, key=lambda order: cost_of(order, durations, weights))


def _horn(
    parents: list[list[int]], durations: Sequence[int], weights: Sequence[int], ties: Sequence[int]
) -> list[int]:
    """Return each job's place by Horn's rule: the run of least level joins its parent's run.

    Of several parents, the one with the highest level counts. So other links may be broken.
    """
    size, shift = len(parents), level_shift(weights)
    placed = size  # The run of the jobs that have their places. Other runs go by their first job.
    duration_of, weight_of = list(durations), list(weights)
    levels = [(p << shift) // w for p, w in zip(durations, weights, strict=True)]
    # The runs are a union-find forest. Each is also a linked list, with its last job at hand.
    joined_to, last = list(range(size + 1)), list(range(size + 1))
    following = [placed] * (size + 1)

    def run_of(job: int) -> int:
        while joined_to[job] != job:
            joined_to[job] = joined_to[joined_to[job]]  # Halve the way for the next search.
            job = joined_to[job]
        return job

    heap = list(zip(levels, ties, range(size), strict=True))
    heapify(heap)
    while heap:
        level, _, run = heappop(heap)
        if joined_to[run] != run or level != levels[run]:
            continue  # The entry is out of date.
        open_runs = [other for other in map(run_of, parents[run]) if other != placed]
        host = max(open_runs, key=levels.__getitem__, default=placed)
        joined_to[run] = host
        following[last[host]] = run
        last[host] = last[run]
        if host != placed:
            duration_of[host] += duration_of[run]
            weight_of[host] += weight_of[run]
            levels[host] = (duration_of[host] << shift) // weight_of[host]
            heappush(heap, (levels[host], ties[host], host))

    places, job = [0] * size, placed
    for place in range(size):
        job = following[job]
        places[job] = place
    return places
