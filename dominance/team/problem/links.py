"""When a job may start. `Link.allows` is the rule, and `ProjectNetwork` applies it along paths.

Times and durations are by node. Each is one number, or an array with one for each scenario.
"""

from collections.abc import Iterable
from functools import cached_property, reduce
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from dominance.base.arrays import Floats
from dominance.model.instance import Instance
from dominance.model.links import Links, Tie, through_junctions
from dominance.precedence.network import Network, network_of

#: A node has at most this many dependencies, which keeps the simulator's table of them narrow.
_FAN_IN = 8


class Link(NamedTuple):
    """Node `then` waits for node `first`, because of a dependency or of somebody's queue."""

    first: int
    then: int

    def allows(self, start: Any, finish: Any) -> Any:
        """Return the earliest start of `then`, given when `first` starts and finishes.

        Links are finish-to-start, but callers give both times, so that only this method knows it.
        `Simulator.run` has a fast form of this rule, which a test holds against it.
        """
        return finish

    def lead(self, durations: Floats) -> Any:
        """Return the least time from the start of `first` to the start of `then`."""
        return self.allows(0, durations[self.first])


class ProjectNetwork(Network):
    """The links `into` and `out_of` each node, and its `release` time: the earliest start.

    A node's `predecessors` are in the same order as the links `into` it.
    """

    def __init__(self, links: Iterable[Link], release: Floats) -> None:
        self.release = release
        self.into: list[list[Link]] = [[] for _ in release]
        self.out_of: list[list[Link]] = [[] for _ in release]
        links = list(dict.fromkeys(links))
        for link in links:
            self.into[link.then].append(link)
            self.out_of[link.first].append(link)
        super().__init__(len(release), ((link.first, link.then) for link in links))

    def with_links(self, more: Iterable[Link]) -> "ProjectNetwork":
        return ProjectNetwork(chain(*self.out_of, more), self.release)

    @cached_property
    def backwards(self) -> "ProjectNetwork":
        """The network for planning from the end, where release times do not apply."""
        turned = (Link(link.then, link.first) for link in chain(*self.out_of))
        return ProjectNetwork(turned, np.zeros(len(self)))

    def allowed(self, node: int, starts: Floats, finishes: Floats) -> list[Any]:
        """Return the earliest start that each link into a node allows."""
        return [link.allows(starts[link.first], finishes[link.first]) for link in self.into[node]]

    def ready(self, node: int, starts: Floats, finishes: Floats) -> Any:
        """Return when a node may start: once it is released, and all its links allow it."""
        return reduce(np.maximum, self.allowed(node, starts, finishes), self.release[node])

    def earliest_finishes(self, durations: Floats) -> Floats:
        """Return when each node would finish if it started as soon as it may."""
        without_links = (self.release + durations.T).T  # Transposed, so that scenarios broadcast.
        return self.delayed(without_links, durations)

    def delayed(self, finishes: Floats, durations: Floats) -> Floats:
        """Delay some finish times, in place, until they keep every link."""
        for node in self.sequence:
            for link in self.into[node]:
                finish = finishes[link.first]
                start = link.allows(finish - durations[link.first], finish)
                finishes[node] = np.maximum(finishes[node], start + durations[node])
        return finishes

    def latest_starts(self, deadlines: Floats, durations: Floats) -> Floats:
        """Return when each node must start, for it and all that follow to meet their deadlines."""
        starts = deadlines - durations
        for node in reversed(self.sequence):
            for link in self.out_of[node]:
                starts[node] = min(starts[node], starts[link.then] - link.lead(durations))
        return starts

    def critical_path(self, node: int, starts: Floats, finishes: Floats) -> list[int]:
        """Return the nodes that determine a node's start, first to last, with that node."""
        path = [node]
        while allowed := self.allowed(path[-1], starts, finishes):
            if self.release[path[-1]] > max(allowed):
                break
            path.append(self.predecessors[path[-1]][np.argmax(allowed)])
        return path[::-1]


def project_network(jobs: Instance, release: Floats) -> ProjectNetwork:
    """Link the jobs with as few links as will do. Junctions are numbered after the jobs."""
    links = through_junctions(len(jobs), network_of(jobs).covers)
    size = max(len(jobs), int(links.thens.max(initial=0)) + 1)
    ties: list[Tie] = []
    for then, firsts in links.waits_for().items():
        while len(firsts) > _FAN_IN:
            ties.append((firsts[:_FAN_IN], [size]))
            firsts = [*firsts[_FAN_IN:], size]
            size += 1
        ties.append((firsts, [then]))
    pairs = Links.tying(ties).sorted()
    return ProjectNetwork((Link(*pair) for pair in pairs), np.pad(release, (0, size - len(jobs))))
