"""When a job may start and finish. `Link.reaches` is the rule, and `ProjectNetwork` applies it.

Times and durations are by node. Each is one number, or an array with one for each scenario.
"""

from collections.abc import Iterable
from functools import cached_property, reduce
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from dominance.base.arrays import Bools, Floats
from dominance.precedence.network import Network
from dominance.team.problem.clock import Clock


class Link(NamedTuple):
    """Node `then` waits for node `first`, because of a dependency or of somebody's queue.

    It runs from the first's finish to the other's start, unless one of the flags says otherwise.
    """

    first: int
    then: int
    from_start: bool = False
    to_finish: bool = False
    lag: float = 0
    is_elapsed: bool = False

    def reaches(self, start: Any, finish: Any, clock: Clock) -> Any:
        """Return the moment that `then` waits for, given when `first` starts and finishes.

        `Simulator.run` has a fast form of this rule, which a test holds against it.
        """
        moment = start if self.from_start else finish
        return clock.after(moment, self.lag, self.is_elapsed) if self.lag else moment

    def lead(self, durations: Floats) -> Any:
        """Return the working time from the start of `first` to the earliest start of `then`."""
        before = 0 if self.from_start else durations[self.first]
        return before + self.lag - (durations[self.then] if self.to_finish else 0)

    def gap(self, durations: Floats) -> Any:
        """Return the same from finish to finish."""
        before = durations[self.first] if self.from_start else 0
        return self.lag - before + (0 if self.to_finish else durations[self.then])


class Nodes(NamedTuple):
    """Each node's earliest start and its mean duration, and whether that is elapsed time."""

    release: Floats
    means: Floats
    is_elapsed: Bools


class ProjectNetwork(Network):
    """The links `into` and `out_of` each of some `nodes`. Two nodes may have several links."""

    def __init__(self, links: Iterable[Link], nodes: Nodes, clock: Clock) -> None:
        self.nodes, self.release, self.clock = nodes, nodes.release, clock
        self.into: list[list[Link]] = [[] for _ in self.release]
        self.out_of: list[list[Link]] = [[] for _ in self.release]
        self.all_links = list(dict.fromkeys(links))
        for link in self.all_links:
            self.into[link.then].append(link)
            self.out_of[link.first].append(link)
        pairs = dict.fromkeys((link.first, link.then) for link in self.all_links)
        super().__init__(len(self.release), pairs)

    @cached_property
    def backwards(self) -> "ProjectNetwork":
        """The network for planning from the end, where release times do not apply."""
        # Seen from the end, a start is a finish. So the two flags change places too.
        turned = (
            Link(link.then, link.first, link.to_finish, link.from_start, link.lag)
            for link in chain(*self.out_of)
        )
        return ProjectNetwork(turned, self.nodes._replace(release=0 * self.release), self.clock)

    @cached_property
    def in_working_time(self) -> "ProjectNetwork":
        """The network for first plans and bounds. It never holds a job up more than this one."""
        if not (clock := self.clock).is_wall:
            return self
        links = (
            link._replace(lag=clock.least_work(link.lag)) if link.is_elapsed else link
            for link in self.all_links
        )
        release, means, is_elapsed = self.nodes
        means = means.copy()  # They only count backwards, from a finish to a start.
        means[is_elapsed] = [-clock.least_work(-mean) for mean in means[is_elapsed]]
        nodes = Nodes(clock.working(release), means, is_elapsed)
        return ProjectNetwork(links, nodes, Clock(clock.calendar))

    def allows(self, link: Link, start: Any, finish: Any) -> Any:
        """Return the earliest start that a link allows.

        A job whose finish waits starts no more than its mean duration before. Or it would sit open.
        """
        moment = link.reaches(start, finish, self.clock)
        if not link.to_finish:
            return moment
        _, means, is_elapsed = self.nodes
        return self.clock.after(moment, -means[link.then], is_elapsed[link.then])

    def allowed(self, node: int, starts: Floats, finishes: Floats) -> list[Any]:
        """Return the earliest start that each link into a node allows."""
        return [
            self.allows(link, starts[link.first], finishes[link.first]) for link in self.into[node]
        ]

    def ready(self, node: int, starts: Floats, finishes: Floats) -> Any:
        """Return when a node may start: once it is released, and all its links allow it."""
        return reduce(np.maximum, self.allowed(node, starts, finishes), self.release[node])

    def earliest_times(self, durations: Floats) -> tuple[Floats, Floats]:
        """Return when each node would start and finish if it started as soon as it may."""
        starts, finishes = np.zeros_like(durations), np.zeros_like(durations)
        for node in self.sequence:
            run = self.ready(node, starts, finishes), durations[node], self.nodes.is_elapsed[node]
            starts[node], finishes[node] = self.clock.begun(*run), self.clock.after(*run)
            for link in self.into[node]:
                if link.to_finish:
                    reached = link.reaches(starts[link.first], finishes[link.first], self.clock)
                    finishes[node] = np.maximum(finishes[node], reached)
        return starts, finishes

    def latest_starts(self, deadlines: Floats, durations: Floats) -> Floats:
        """Return when each node must start, for it and all that follow to meet their deadlines."""
        starts = deadlines - durations
        for node in reversed(self.sequence):
            for link in self.out_of[node]:
                starts[node] = min(starts[node], starts[link.then] - link.lead(durations))
        return starts

    def last_link(self, node: int, starts: Floats, finishes: Floats) -> Link | None:
        """Return the link that determines a node's start, unless its release time does."""
        allowed = self.allowed(node, starts, finishes)
        if not allowed or self.release[node] > max(allowed):
            return None
        return self.into[node][allowed.index(max(allowed))]
