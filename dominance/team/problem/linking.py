"""Which links a plan goes by, and their network, with as few links as will do."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.unit_names import plain_unit
from dominance.model.instance import Instance, with_tracked
from dominance.model.links import Links, through_junctions
from dominance.model.tracked import FF, NO_LINK, SS, Lag
from dominance.precedence.network import Network
from dominance.tables.cells.lags import CLOCK_HOURS
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.clock import Clock
from dominance.team.problem.links import Link, Nodes, ProjectNetwork

#: At most this many links hold a node's start, and as many its finish. That keeps the simulator's
#: tables of them narrow.
_FAN_IN = 8

#: Gets the plain links and the others. Returns all links, and the release time of each node.
Linker = Callable[[Links, list[Link]], tuple[list[Link], list[float]]]


def with_milestones_placed(jobs: Instance) -> Instance:
    """Let a milestone that nothing ties down follow the rows above it in its group."""
    # A written plan has these links already, and its rows have moved.
    if jobs.origin.plan.is_written or not (loose := _loose_milestones(jobs)):
        return jobs

    tracked, size = list(jobs.tracked), len(jobs)
    linked = in_force(jobs)
    successors = linked.links.reversed().waits_for()
    # For each row, one that starts after it has finished. The extra row stands for none.
    followed_by = np.full(size + 1, size)
    plain = linked.links.without(Links.of(typed_links(linked)))
    followed_by[plain.firsts] = plain.thens
    members: dict[int, list[int]] = {}
    for row, job in enumerate(tracked):
        for group in job.groups:
            members.setdefault(group, []).append(row)

    for row in loose:
        is_above = np.zeros(size + 1, bool)
        is_above[members[tracked[row].groups[0]] if tracked[row].groups else slice(row)] = True
        is_above[row:] = False
        is_above[list(_reached(successors, row))] = False  # These wait for the milestone.
        # A row needs no link of its own if another of these starts after it has finished.
        firsts = np.flatnonzero(is_above & ~is_above[followed_by]).tolist()
        followed_by[firsts] = row
        for first in firsts:
            successors.setdefault(first, []).append(row)
        lags = (*tracked[row].lags, *(Lag(jobs.names[first]) for first in firsts))
        # Only a milestone that got links here stays unanchored. By that the first screen names it.
        tracked[row] = tracked[row]._replace(lags=lags, is_anchored=not firsts)
    return with_tracked(jobs, tracked)


def _loose_milestones(jobs: Instance) -> list[int]:
    milestones = np.flatnonzero(jobs.upper == 0)
    loose = []
    for row, is_linked in zip(milestones, np.isin(milestones, jobs.links.thens), strict=True):
        job = jobs.tracked[row]
        # Jobs that were not read from a table have no verdict, so their links and dates tell.
        is_anchored = (is_linked or job.not_before) if job.is_anchored is None else job.is_anchored
        if not is_anchored:
            loose.append(int(row))
    return loose


def _reached(successors: Mapping[int, list[int]], row: int) -> set[int]:
    reached, stack = set[int](), [row]
    while stack:
        new = set(successors.get(stack.pop(), ())) - reached
        reached |= new
        stack += new
    return reached


def typed_links(jobs: Instance) -> dict[tuple[int, int], list[Lag]]:
    """Return the entries of the jobs' `lags` by pair of rows, but for those from finished jobs."""
    row_of = {name: row for row, name in enumerate(jobs.names)}
    typed: dict[tuple[int, int], list[Lag]] = {}
    for then, job in enumerate(jobs.tracked):
        for lag in job.lags:
            if not lag.is_done and lag.first in row_of:
                typed.setdefault((row_of[lag.first], then), []).append(lag)
    return typed


def in_force(jobs: Instance) -> Instance:
    """Return the jobs with just those dependencies and lags that still hold one of them up."""
    if not any(job.lags for job in jobs.tracked):
        return jobs
    # After a job that is finished or gone, only a positive lag from its finish can be unmet.
    lags: list[list[Lag]] = []
    for job in jobs.tracked:
        gone = (
            lag._replace(is_done=True) for lag in job.lags if lag.is_done or lag.first not in jobs
        )
        lags.append([lag for lag in gone if lag.kind != SS and lag.amount > 0])

    typed, pairs = typed_links(jobs), []
    for (first, then), stated in typed.items():
        met = (NO_LINK, SS) if jobs.tracked[first].is_started else (NO_LINK,)
        if unmet := [lag for lag in stated if lag.kind not in met]:
            pairs.append((first, then))
        if not all(lag.is_plain for lag in unmet):
            lags[then] += unmet
    linked = jobs._replace(precedence=jobs.links.without(Links.of(typed)) + Links.of(pairs))
    tracked = [job._replace(lags=tuple(own)) for job, own in zip(jobs.tracked, lags, strict=True)]
    return with_tracked(linked, tracked)


def is_left_out(lag: Lag, calendar: Calendar) -> bool:
    """Tell whether a lag follows a finished job, and cannot be counted from its last day."""
    return lag.is_done and not (lag.done_on and calendar.day and not lag.is_percent)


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
