"""The work that a plan has to place: what is left of each job, who can do it, and when."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints
from dominance.base.errors import InputError
from dominance.base.text import listing, short
from dominance.model.centres import centres_of
from dominance.model.instance import Instance
from dominance.model.laws import mean_durations
from dominance.model.tracked import BLOCKED, Moment
from dominance.precedence.network import network_of
from dominance.team.problem.calendar import Calendar, checked_date
from dominance.team.problem.links import ProjectNetwork, project_network
from dominance.team.problem.people import Party, Team

#: The stretches of working time in which somebody is away. They are sorted, and do not overlap.
Gaps = list[tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Work:
    """The jobs that can be dated, numbered from 0. Times are working time, in the jobs' unit.

    Attributes
    ----------
    rows : array of int
        Each one's row in the table.
    left : Instance
        What is left of each, and their dependencies.
    law : str
    team : Team
    parties : list of tuple of Party
        The parties that could do each job. Jobs with the same owner share one tuple. It may have
        a thousand entries, so callers group jobs by its `id`, which is faster than hashing it.
    started : array of bool
        The jobs in progress that depend on no open job. They stay first in their queues.
    network : ProjectNetwork
        When each may start.
    due : array
        When each should be done, or NaN.
    away : list of list of [str, str]
        For each person, the first and the last date of each absence.
    gaps : list of Gaps
        The same in working time.
    """

    rows: Ints
    left: Instance
    law: str
    team: Team
    parties: list[tuple[Party, ...]]
    started: Bools
    network: ProjectNetwork
    due: Floats
    away: list[list[list[str]]]
    gaps: list[Gaps]

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def means(self) -> Floats:
        """Each node's mean duration, at full pace."""
        return self.by_node(mean_durations(self.left, self.law))

    @cached_property
    def slowness(self) -> Floats:
        """The factor by which part time lengthens each node, even with its quickest party."""
        kinds = {id(options): options for options in self.parties}
        paces = {kind: max(map(self.pace_of, options)) for kind, options in kinds.items()}
        return self.by_node(1 / np.array([paces[id(options)] for options in self.parties]))

    @cached_property
    def least_means(self) -> Floats:
        """Each node's mean duration with its quickest party."""
        return self.means * self.slowness

    @cached_property
    def earliest(self) -> Floats:
        """When each node would end at those durations, if it never waited for a person."""
        return self.network.earliest_finishes(self.least_means)

    def by_node(self, values: Any) -> Any:
        """Extend an array by job to one by node, with a 0 for each junction."""
        junctions = np.zeros((len(self.network) - len(self), *values.shape[1:]), values.dtype)
        return np.concatenate([values, junctions]) if len(junctions) else values

    def pace_of(self, party: Party) -> float:
        """People who work together do so at the pace of the slowest."""
        return min((self.team.paces[person] for person in party), default=1)

    def gaps_of(self, party: Party) -> Gaps:
        """Return when anyone of a party is away."""
        merged: Gaps = []
        for start, stop in sorted(gap for person in party for gap in self.gaps[person]):
            if merged and start <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(stop, merged[-1][1]))
            else:
                merged.append((start, stop))
        return merged


def work_of(jobs: Instance, law: str, team: Team, calendar: Calendar, away: Any) -> Work:
    """Collect the work of those jobs that can be dated. The jobs come from `open_jobs`."""
    rows = _datable_rows(jobs)
    planned = jobs.take(rows)
    tracked = planned.tracked
    parties = {owner: team.parties(owner) for owner in {job.owner for job in tracked}}

    is_free = ~np.isin(np.arange(len(rows)), planned.links.thens)
    started = np.array([job.is_started for job in tracked]) & is_free
    release = np.array([_time(job.not_before, calendar, ends=False) for job in tracked])
    due = np.array([_time(job.due, calendar, ends=True) for job in tracked])
    absences = _absences(away, team)
    return Work(
        rows=rows,
        left=_what_is_left(planned),
        law=law,
        team=team,
        parties=[parties[job.owner] for job in tracked],
        started=started,
        network=project_network(planned, np.nan_to_num(release).clip(min=0)),
        due=due,
        away=[[list(map(str, stretch)) for stretch in own] for own in absences],
        gaps=[_gaps(own, calendar) for own in absences],
    )


def _datable_rows(jobs: Instance) -> Ints:
    """Leave out the jobs that are blocked by something unknown, and all that depend on them."""
    network, tracked = network_of(jobs), jobs.tracked
    waits = [False] * len(jobs)
    for row in network.sequence:
        if firsts := network.predecessors[row]:
            waits[row] = any(map(waits.__getitem__, firsts))
        else:
            waits[row] = tracked[row].state == BLOCKED and tracked[row].not_before is None
    if all(waits):
        blocked = [jobs.names[row] for row, job in enumerate(tracked) if job.state == BLOCKED]
        raise InputError(
            f"No job can be dated: all are blocked, or wait for one that is ({listing(blocked)}). "
            "Give those a not-before date."
        )
    return np.flatnonzero(~np.array(waits))


def _what_is_left(jobs: Instance) -> Instance:
    """Scale each estimate by the share that is not done, or to the remaining work."""
    if not any(job.share_done or job.remaining for job in jobs.tracked):
        return jobs
    centres = centres_of(jobs.columns).floats()
    ends = np.column_stack([jobs.lower, centres, jobs.upper])
    for row, job in enumerate(jobs.tracked):
        share, rest = job.share_done or 0, job.remaining
        if rest is None and not share:
            continue
        if rest is None:
            scaled = ends[row] * (1 - share)
        elif rest[0] == rest[1] and centres[row]:
            scaled = ends[row] * rest[0] / centres[row]
        else:  # The remaining work is a range itself, or the estimate is 0 and cannot be scaled.
            scaled = np.array([rest[0], sum(rest) / 2, rest[1]])
        ends[row] = [float(f"{end:.12g}") for end in scaled]  # So that 10 % of 2 is 0.2.
    lower, likely, upper = ends.T
    return jobs._replace(lower=lower, upper=upper, likely=None if jobs.likely is None else likely)


def _time(time: Moment | None, calendar: Calendar, ends: bool) -> float:
    """Return the working time of a day's evening if it `ends` a job, and else of its morning."""
    if not isinstance(time, date):
        return np.nan if time is None else time
    if calendar.day is None:
        return np.nan
    if not ends:
        return calendar.morning(time)
    if time < calendar.start:  # Its evening may be time 0, which a job of no duration would meet.
        return calendar.evening(time) - calendar.day
    return calendar.evening(time)


def _gaps(absences: list[tuple[date, date]], calendar: Calendar) -> Gaps:
    times = ((max(calendar.morning(first), 0), calendar.evening(last)) for first, last in absences)
    return [(start, stop) for start, stop in times if stop > start]


def _absences(away: Any, team: Team) -> list[list[tuple[date, date]]]:
    usage = "away takes the first and the last day by person, as in {'Ana': [(first, last)]}"
    if away is not None and not isinstance(away, Mapping):
        raise InputError(f"{usage}, not {short(repr(away))}.")
    absences: list[list[tuple[date, date]]] = [[] for _ in range(len(team))]
    for name, stretches in (away or {}).items():
        people = team.members(name, "--away")
        for stretch in stretches if isinstance(stretches, Iterable) else [stretches]:
            if not isinstance(stretch, tuple | list) or len(stretch) != 2:
                raise InputError(f"{usage}, not {short(repr(stretches))}.")
            first, last = (
                checked_date(f"A day when {short(name)} is away", day) for day in stretch
            )
            if last < first:
                raise InputError(f"{short(name)} is away from {first} to {last}, which is earlier.")
            for person in people:
                absences[person].append((first, last))
    return absences
