"""Which links a plan goes by: those that are not met yet, and those that place milestones."""

from collections.abc import Mapping

import numpy as np

from dominance.model.instance import Instance, with_tracked
from dominance.model.links import Links
from dominance.model.tracked import NO_LINK, SS, Lag
from dominance.team.problem.calendar import Calendar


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
