"""The links that a plan goes by: the table's, those of `lags=`, and those that place milestones."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.errors import InputError
from dominance.base.text import short
from dominance.base.unit_names import plain_unit
from dominance.model.checks import check_type
from dominance.model.instance import Instance, with_tracked
from dominance.model.links import Links
from dominance.model.tracked import FF, NO_LINK, SS, Lag
from dominance.precedence.network import Network
from dominance.tables.cells.conversion import converted
from dominance.tables.cells.lags import CLOCK_HOURS, START_TO_FINISH, lag_of, split_terms
from dominance.tables.cells.numerals import BadCell
from dominance.tables.options import checked_hours
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.clock import Clock
from dominance.team.problem.links import Link, Nodes, ProjectNetwork, with_junctions


def with_lags(jobs: Instance, given: Any, days_per_week: int) -> Instance:
    """Give some pairs of jobs other links than the table's."""
    if given is None:
        return jobs
    usage = "a mapping such as {('Dig', 'Pave'): 'SS+2d'}"
    check_type("lags", given, Mapping, usage)
    hours = checked_hours(jobs.origin.hours_per_day, days_per_week)
    convert = partial(converted, table_unit=plain_unit(jobs.unit), hours=hours)
    tracked = list(jobs.tracked)
    for pair, value in given.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"lags must be {usage}, but has the key {short(repr(pair))}.")
        first, then = jobs.rows_of(pair)
        name, job = jobs.names[first], tracked[then]
        lags = [lag for lag in job.lags if lag.first != name or lag.is_done]
        texts = value if isinstance(value, list | tuple) else re.split(r"[,;](?!\d)", str(value))
        for text in [""] if value is None else texts:
            kind, lag = split_terms(str(text))
            try:
                if kind == START_TO_FINISH:
                    raise BadCell("is start-to-finish, which puts neither job first")
                lags.append(lag_of(kind, lag, convert)._replace(first=name))
            except BadCell as error:
                link = f"'{short(name)}' → '{short(jobs.names[then])}'"
                raise InputError(f"In lags, '{short(str(text))}' for {link} {error}.") from None
        tracked[then] = job._replace(lags=tuple(lags), is_anchored=True)
    return with_tracked(jobs, tracked)


def with_milestones_placed(jobs: Instance) -> Instance:
    """Let a milestone that nothing ties down follow the rows above it in its group."""
    tracked, size = list(jobs.tracked), len(jobs)
    waiting = set(jobs.links.thens.tolist()) if not jobs.upper.all() else set()
    loose = [
        row
        for row in np.flatnonzero(jobs.upper == 0).tolist()
        if not tracked[row].is_anchored
        # Where the reader did not judge it, its links and its date tell.
        if tracked[row].is_anchored is False or not (row in waiting or tracked[row].not_before)
    ]
    if (
        not loose or jobs.origin.plan.law
    ):  # A written plan has these links, and its rows have moved.
        return jobs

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
        is_above[row:] = is_above[list(_reached(successors, row))] = False
        firsts = np.flatnonzero(is_above & ~is_above[followed_by]).tolist()
        followed_by[firsts] = row
        for first in firsts:
            successors.setdefault(first, []).append(row)
        lags = (*tracked[row].lags, *(Lag(jobs.names[first]) for first in firsts))
        tracked[row] = tracked[row]._replace(lags=lags, is_anchored=not firsts)
    return with_tracked(jobs, tracked)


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
    typed, pairs = typed_links(jobs), []
    # Of the links from finished jobs, only those with a lag after the finish may still be unmet.
    lags = [
        [
            lag._replace(is_done=True)
            for lag in job.lags
            if (lag.is_done or lag.first not in jobs) and lag.kind != SS and lag.amount > 0
        ]
        for job in jobs.tracked
    ]
    for (first, then), own in typed.items():
        met = (NO_LINK, SS) if jobs.tracked[first].is_started else (NO_LINK,)
        own = [lag for lag in own if lag.kind not in met]
        pairs += [(first, then)] * bool(own)
        lags[then] += [] if all(lag.is_plain for lag in own) else own
    linked = jobs._replace(precedence=jobs.links.without(Links.of(typed)) + Links.of(pairs))
    tracked = [job._replace(lags=tuple(own)) for job, own in zip(jobs.tracked, lags, strict=True)]
    return with_tracked(linked, tracked)


def network_for(jobs: Instance, nodes: Nodes, whole_means: Floats, clock: Clock) -> ProjectNetwork:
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
    # A chain of plain links implies a plain link, but no other.
    plain = Network(len(jobs), jobs.links.without(Links.of(typed)).sorted()).covers
    kinds: dict[Link, list[tuple[int, int]]] = {}
    for pair, lags in typed.items():
        for lag in lags:
            kinds.setdefault(link_like(lag, pair[0]), []).append(pair)
    alike = ((like, Links.of(pairs)) for like, pairs in kinds.items())
    links, size = with_junctions(len(jobs), [(Link(0, 0), plain), *alike])

    # The lag after a finished job is a junction that is released when the lag is over.
    release = np.pad(nodes.release, (0, size - len(jobs))).tolist()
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


def is_left_out(lag: Lag, calendar: Calendar) -> bool:
    """Tell whether a lag follows a finished job, and cannot be counted from its last day."""
    return lag.is_done and not (lag.done_on and calendar.day and not lag.is_percent)
