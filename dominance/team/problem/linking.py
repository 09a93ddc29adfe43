"""From the jobs' dependencies and lags to a network, with as few links as will do."""

from collections.abc import Callable, Iterable

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.unit_names import plain_unit
from dominance.model.instance import Instance
from dominance.model.links import Links, through_junctions
from dominance.model.tracked import FF, SS, Lag
from dominance.precedence.network import Network
from dominance.tables.cells.lags import CLOCK_HOURS
from dominance.team.problem.clock import Clock
from dominance.team.problem.lags import is_left_out, typed_links
from dominance.team.problem.links import Link, Nodes, ProjectNetwork

#: At most this many links hold a node's start, and as many its finish. That keeps the simulator's
#: tables of them narrow.
_FAN_IN = 8

#: Gets the plain links and the others. Returns all links, and the release time of each node.
Linker = Callable[[Links, list[Link]], tuple[list[Link], list[float]]]


def network_for(
    jobs: Instance, nodes: Nodes, whole_means: Floats, clock: Clock, by_dates: Linker | None = None
) -> ProjectNetwork:
    """Link jobs whose lags are `in_force`. Lags in percent go by the `whole_means`."""
    clock_hours = CLOCK_HOURS.get(plain_unit(jobs.unit) or "", 1)

    def link_like(lag: Lag, first: int) -> Link:
        size, is_elapsed = lag.amount / (clock_hours if lag.is_elapsed else 1), lag.is_elapsed
        if lag.is_percent:
            size = lag.amount / 100 * float(whole_means[first])
            if nodes.is_elapsed[first]:
                is_elapsed = True
            elif is_elapsed:  # Each working day of the share counts as a whole day.
                size *= 24 / clock_hours / (clock.calendar.day or 1)
        return Link(0, 0, lag.kind == SS, lag.kind == FF, float(size), is_elapsed)

    typed = typed_links(jobs)
    plain = jobs.links.without(Links.of(typed))
    kinds: dict[Link, list[tuple[int, int]]] = {}
    for pair, lags in typed.items():
        for lag in lags:
            kinds.setdefault(link_like(lag, pair[0]), []).append(pair)
    if by_dates:
        each = [like._replace(first=a, then=b) for like, pairs in kinds.items() for a, b in pairs]
        links, release = by_dates(plain, each)
    else:  # A chain of plain links implies a plain link, but no other.
        alike = ((like, Links.of(pairs)) for like, pairs in kinds.items())
        covers = Network(len(jobs), plain.sorted()).covers
        links, release = _with_junctions(len(jobs), [(Link(0, 0), covers), *alike])
    release[: len(jobs)] = np.maximum(release[: len(jobs)], nodes.release).tolist()
    links = _narrowed(links, release)

    # The lag after a finished job is a junction that is released when the lag is over.
    for then, job in enumerate(jobs.tracked):
        for lag in job.lags:
            if lag.done_on and not is_left_out(lag, clock.calendar):
                like = link_like(lag, first=-1)  # Only a lag in percent looks at that job.
                if (over := clock.after_day(lag.done_on, like.lag, like.is_elapsed)) > 0:
                    links.append(Link(len(release), then, to_finish=like.to_finish))
                    release.append(over)
    junctions = 0, len(release) - len(jobs)
    means, is_elapsed = np.pad(nodes.means, junctions), np.pad(nodes.is_elapsed, junctions)
    return ProjectNetwork(links, Nodes(np.array(release), means, is_elapsed), clock)


def _with_junctions(
    size: int, kinds: Iterable[tuple[Link, Links]]
) -> tuple[list[Link], list[float]]:
    """Return the links among some nodes, and a release time of 0 for those and the junctions.

    Each kind is a link, and all the pairs that are linked like it. Junctions come after the nodes.
    """
    links, given = [], size
    for like, pairs in kinds:
        for first, then in through_junctions(size, pairs):
            # The first leg of a way through junctions has the lag, and the last may hold a finish.
            link = like._replace(first=first, then=then) if first < given else Link(first, then)
            links.append(link._replace(to_finish=like.to_finish and then < given))
            size = max(size, then + 1)
    return links, [0.0] * size


def _narrowed(links: list[Link], release: list[float]) -> list[Link]:
    """Gather the links into any one node through further junctions, which `release` gets too."""
    into: dict[tuple[int, bool], list[Link]] = {}
    for link in links:
        into.setdefault((link.then, link.to_finish), []).append(link)
    links = []
    for (then, to_finish), own in into.items():
        while len(own) > _FAN_IN:
            links += [link._replace(then=len(release), to_finish=False) for link in own[:_FAN_IN]]
            own = [*own[_FAN_IN:], Link(len(release), then, to_finish=to_finish)]
            release.append(0)
        links += own
    return sorted(links)
