"""The constraints as a directed acyclic graph, in plain lists.

Sampling cuts thousands of small networks out of a large one. NetworkX's graphs are too slow to
build for that, and lack the bit masks.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush
from itertools import chain
from typing import Any

import numpy as np

from dominance.base.arrays import Bools, Ints
from dominance.model.instance import Instance, per_instance
from dominance.model.links import Link, Links

_Neighbours = list[list[int]] | dict[int, list[int]]


class Network:
    """Links among the jobs 0 to size − 1. `predecessors` and `successors` list the direct ones."""

    def __init__(self, size: int, links: Iterable[Link]) -> None:
        self.predecessors: list[list[int]] = [[] for _ in range(size)]
        self.successors: list[list[int]] = [[] for _ in range(size)]
        jobs = list(range(size))  # One object for each number, however many lists it stands in.
        for first, then in links:
            self.predecessors[then].append(jobs[first])
            self.successors[first].append(jobs[then])

    @cached_property
    def links(self) -> Links:
        """The links, by their first job."""
        firsts = np.repeat(np.arange(len(self)), list(map(len, self.successors)))
        return Links(firsts, np.fromiter(chain.from_iterable(self.successors), np.int32))

    def reversed(self) -> "Network":
        """Return the network with every link turned round. It shares our lists."""
        turned = Network(0, ())
        turned.predecessors, turned.successors = self.successors, self.predecessors
        return turned

    def __len__(self) -> int:
        return len(self.predecessors)

    @cached_property
    def sequence(self) -> list[int]:
        """The jobs by number, each delayed until its predecessors are done."""
        return self.sorted_by(range(len(self)))

    def sorted_by(self, keys: Sequence[Any]) -> list[int]:
        """Always take the least key, and then the least number, among the jobs that are ready.

        >>> Network(3, [(2, 0)]).sorted_by([1, 2, 3])
        [1, 2, 0]
        """
        waiting = [len(before) for before in self.predecessors]
        ready = [(keys[job], job) for job, count in enumerate(waiting) if not count]
        heapify(ready)
        order = []
        while ready:
            _, job = heappop(ready)
            order.append(job)
            for then in self.successors[job]:
                waiting[then] -= 1
                if not waiting[then]:
                    heappush(ready, (keys[then], then))
        return order

    @cached_property
    def ancestors(self) -> list[int]:
        """For each job, a mask in which bit j is set if a chain of links leads from j to it."""
        return _reachable(self.sequence, self.predecessors)

    @cached_property
    def descendants(self) -> list[int]:
        """For each job, a mask in which bit j is set if a chain of links leads from it to j."""
        return _reachable(self.sequence[::-1], self.successors)

    @cached_property
    def covers(self) -> Links:
        """The links that no longer chain implies."""
        is_cover = []
        for direct in self.successors:
            implied = 0
            for then in direct:
                implied |= self.descendants[then]
            is_cover += [not implied >> then & 1 for then in direct]
        return self.links.where(np.array(is_cover, bool))

    def room_for(self, job: int, places: Ints) -> tuple[int, int]:
        """Return the range of places to which one job of a feasible order may move.

        `places` has each job's place in that order.
        """
        first = max((places[other] + 1 for other in self.predecessors[job]), default=0)
        stop = min((places[other] for other in self.successors[job]), default=len(self))
        return first, stop

    def among(self, jobs: Sequence[int]) -> "Network":
        """Return the links among some jobs, which are numbered anew by their position.

        No chain may leave these jobs and come back, or it would be lost.
        """
        position = {job: at for at, job in enumerate(jobs)}
        links = (
            (at, position[then])
            for at, job in enumerate(jobs)
            for then in self.successors[job]
            if then in position
        )
        return Network(len(jobs), links)

    def weak_components(self) -> list[list[int]]:
        """Return the groups of jobs that links join, each as in `sequence`."""
        return grouped_by_root(self.sequence, self.sequence, self.predecessors, self.successors)

    def series_parts(self) -> list[list[int]]:
        """Cut `sequence` wherever all jobs before the cut precede all after it.

        Call a job before the cut *last* if none of its successors is there too, and a job after
        it *ready* if all its predecessors are before it. No chain can pass between a last and a
        ready job, so the cut holds exactly when each such pair has a link. The sweep counts those.

        >>> Network(4, [(0, 1), (0, 2), (1, 3), (2, 3)]).series_parts()
        [[0], [1, 2], [3]]
        """
        waiting = [len(before) for before in self.predecessors]
        ready = {job for job, count in enumerate(waiting) if not count}
        last: set[int] = set()
        crossing = 0  # The links from a last job to a ready one.
        parts: list[list[int]] = []
        for job in self.sequence:
            if crossing == len(last) * len(ready):
                parts.append([])
            parts[-1].append(job)

            # Move the cut past the job. Its predecessors are last no longer, and it is.
            for first in last.intersection(self.predecessors[job]):
                last.remove(first)
                crossing -= len(ready.intersection(self.successors[first]))
            ready.remove(job)
            last.add(job)
            for then in self.successors[job]:
                waiting[then] -= 1
                if not waiting[then]:
                    ready.add(then)
                    crossing += len(last.intersection(self.predecessors[then]))
        return parts


def grouped_by_root(
    jobs: list[int], roots: Iterable[int], before: _Neighbours, after: _Neighbours
) -> list[list[int]]:
    """Group some jobs by the first of the `roots` that reaches them. Each keeps the jobs' order.

    From a job, the search goes on to those that are listed `before` it or `after` it.
    """
    root_of: dict[int, int] = {}
    for root in roots:
        if root in root_of:
            continue
        root_of[root] = root
        queue = [root]
        for job in queue:
            for other in before[job] + after[job]:
                if other not in root_of:
                    root_of[other] = root
                    queue.append(other)
    groups: dict[int, list[int]] = {}
    for job in jobs:
        groups.setdefault(root_of[job], []).append(job)
    return list(groups.values())


def unpacked(mask: int, size: int) -> Bools:
    """Return the first `size` bits of a mask."""
    packed = np.frombuffer(mask.to_bytes(size // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little").view(bool)


def _reachable(sequence: Sequence[int], neighbours: Sequence[Sequence[int]]) -> list[int]:
    """Each job's neighbours come before it in `sequence`, so their masks are complete."""
    masks = [0] * len(neighbours)
    for job in sequence:
        for other in neighbours[job]:
            masks[job] |= masks[other] | 1 << other
    return masks


@per_instance
def network_of(jobs: Instance) -> Network:
    """Return the jobs' constraints. They are sorted, so that their order changes no result."""
    return Network(len(jobs), jobs.links.sorted())
