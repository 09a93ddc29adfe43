"""The work that a plan has to place: what is left of each job, who can do it, and when."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints
from dominance.base.errors import InputError
from dominance.base.text import listing, short
from dominance.model.centres import centres_of
from dominance.model.dependencies import split_links
from dominance.model.instance import Instance
from dominance.model.laws import mean_durations
from dominance.model.tracked import BLOCKED, Moment, Owner
from dominance.precedence.network import network_of
from dominance.tables.cells.owners import key_of, names_in
from dominance.team.problem.calendar import Calendar, checked_date
from dominance.team.problem.clock import Clock, clock_for
from dominance.team.problem.linking import in_force, network_for
from dominance.team.problem.links import Nodes, ProjectNetwork
from dominance.team.problem.own_dates import are_spans
from dominance.team.problem.own_times import UNOWNED_JOBS, OwnTimes
from dominance.team.problem.people import ANY, NOBODY, Party, People, Team

#: The stretches of working time in which somebody is away. They are sorted, and do not overlap.
Gaps = list[tuple[float, float]]


class Dates(NamedTuple):
    """The due dates and any target, as moments. A row is a job, or else one past them: the end."""

    rows: Ints
    due: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Work:
    """The jobs that can be dated, numbered from 0. Times are in the jobs' unit."""

    #: Each one's row in the table.
    rows: Ints
    #: What is left of each, and their dependencies.
    left: Instance
    law: str
    team: Team
    #: The parties that could do each job. Jobs with the same owner share one tuple. It may have a
    #: thousand entries, so callers group jobs by its `id`, which is faster than hashing it.
    parties: list[tuple[Party, ...]]
    #: The factor by which part time lengthens each node, even with its quickest party.
    slowness: Floats
    #: The jobs in progress that can run at the start. They stay first in their queues.
    started: Bools
    #: When each may start and finish, as moments of its `clock`.
    exact: ProjectNetwork
    #: The moment by which each should be done, or NaN.
    due: Floats
    #: For each person, the first and the last date of each absence.
    away: list[list[list[str]]]
    #: The same in working time.
    gaps: list[Gaps]
    #: For each of the table's other rows, that of the blocked job which holds it up.
    blockers: dict[int, int]
    #: The table's schedule, if it is forecast as it stands.
    own: OwnTimes | None = None
    #: The moment by which all should be done, or NaN.
    target: float = np.nan

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def clock(self) -> Clock:
        return self.exact.clock

    @cached_property
    def network(self) -> ProjectNetwork:
        """The links in working time, for first plans and bounds. Only `exact` times a plan."""
        return self.exact.in_working_time

    @cached_property
    def durations(self) -> Floats:
        """Each node's mean duration at full pace, be it working time or elapsed time."""
        return self.by_node(mean_durations(self.left, self.law))

    @cached_property
    def means(self) -> Floats:
        """The same in working time."""
        return self._as_work(self.durations, self.durations)

    @cached_property
    def least_means(self) -> Floats:
        """Each node's mean duration with its quickest party. No bound may count on more.

        An elapsed job counts at its lower bound, since the wall clock is not convex.
        """
        return self._as_work(self.durations * self.slowness, self.by_node(self.left.lower))

    @cached_property
    def earliest_times(self) -> tuple[Floats, Floats]:
        """When each node would start and end at those durations, if it waited for no person."""
        return self.network.earliest_times(self.least_means)

    @property
    def earliest(self) -> Floats:
        return self.earliest_times[1]

    @cached_property
    def dates(self) -> Dates:
        """What the plan tries to meet. The target counts as much as the weightiest job."""
        due, weights = np.append(self.due, self.target), self.left.weight
        rows = np.flatnonzero(~np.isnan(due))
        return Dates(rows, due[rows], np.append(weights, weights.max())[rows])

    @cached_property
    def hands(self) -> int:
        """How many jobs that wait for people can run at once."""
        return len(self.team.limited()) or 1

    @cached_property
    def needs_hands(self) -> Bools:
        """Mark the nodes that need somebody who does one job at a time."""
        limited = self.team.limited
        return self.by_node(_by_kind(self.parties, lambda options: all(map(limited, options))))

    def _as_work(self, working: Floats, elapsed: Floats) -> Floats:
        times, is_elapsed = working.copy(), self.exact.nodes.is_elapsed
        times[is_elapsed] = list(map(self.clock.least_work, elapsed[is_elapsed]))
        return times

    def by_node(self, values: Any) -> Any:
        """Extend an array by job to one by node, with a 0 for each junction."""
        junctions = np.zeros((len(self.exact) - len(self), *values.shape[1:]), values.dtype)
        return np.concatenate([values, junctions]) if len(junctions) else values

    def gaps_of(self, party: Party) -> Gaps:
        """Return when anyone of a party is away."""
        merged: Gaps = []
        for start, stop in sorted(gap for person in party for gap in self.gaps[person]):
            if merged and start <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(stop, merged[-1][1]))
            else:
                merged.append((start, stop))
        return merged


def overlap(gaps: Gaps, start: float, stop: float) -> float:
    """Return how much of a stretch of working time lies in some gaps."""
    return sum(max(min(returns, stop) - max(leaves, start), 0) for leaves, returns in gaps)


def team_of(jobs: Instance, people: People, unowned: str, others: Iterable[Owner] = ()) -> Team:
    """Make the team of the owners, any `others`, and the `people`. Waits add nobody to it."""
    pairs = zip(jobs.tracked, _is_free(jobs, unowned), strict=True)
    owners = [job.owner for job, is_free in pairs if not is_free or names_in(job.owner)]
    owners += filter(names_in, others)
    return Team(owners, ANY if are_spans(jobs) and not owners and not people else people)


def work_of(
    jobs: Instance, law: str, team: Team, calendar: Calendar, away: Any, unowned: str = "anyone"
) -> Work:
    """Collect the work of those jobs that can be dated. The jobs come from `open_jobs`."""
    jobs = in_force(jobs)
    blockers = _blockers(jobs)
    rows = np.delete(np.arange(len(jobs)), list(blockers))
    planned = jobs.take(rows)
    tracked, clock = planned.tracked, clock_for(planned, calendar)
    parties = _parties(planned, team, unowned)
    is_elapsed = np.array([job.elapsed for job in tracked])
    paces = _by_kind(parties, lambda options: max(map(team.pace_of, options)))
    slowness = np.where(is_elapsed, 1, 1 / paces)
    party_sizes = _by_kind(parties, lambda options: min(map(len, options)) or 1)
    sharers = np.where([job.is_effort for job in tracked], party_sizes, 1)
    left = _what_is_left(planned, sharers)

    absences = _absences(away, team, jobs.origin.plan.away)
    release = clock.morning(np.array([_first_time(job.not_before, calendar) for job in tracked]))
    own, by_dates = None, None
    if jobs.origin.plan.own_dates:
        days_off = [[gap for one in options[0] for gap in absences[one]] for options in parties]
        own = OwnTimes(planned, calendar, days_off)
        if are_spans(jobs):
            by_dates = partial(own.linked, people=_people_in_turn(planned, team))
        else:
            release = np.maximum(release, own.releases())
    nodes = Nodes(release, mean_durations(left, law) * slowness, is_elapsed)
    whole_means = mean_durations(planned, law) / sharers * slowness
    network = network_for(planned, nodes, whole_means, clock, by_dates)

    gaps = [_gaps(each, calendar) for each in absences]
    present = {one for one, each in enumerate(gaps) if not any(start == 0 for start, _ in each)}
    can_run = _by_kind(parties, lambda options: any(map(present.issuperset, options)))
    can_run &= (release == 0) & [not links for links in network.into[: len(rows)]]
    work = Work(
        rows=rows,
        left=left,
        law=law,
        team=team.side_by_side() if by_dates else team,
        parties=parties,
        slowness=np.pad(slowness, (0, len(network) - len(rows))),
        started=can_run & [job.is_started for job in tracked],
        exact=network,
        due=np.array([clock.deadline(job.due) for job in tracked]),
        away=[[list(map(str, stretch)) for stretch in each] for each in absences],
        gaps=gaps,
        blockers=blockers,
        own=own,
    )
    calendar.suspect = _longest_part(work)
    return work


def _parties(jobs: Instance, team: Team, unowned: str) -> list[tuple[Party, ...]]:
    by_owner, by_nobody = cache(team.parties), (NOBODY,)
    parties = []
    for job, upper, is_free in zip(jobs.tracked, jobs.upper, _is_free(jobs, unowned), strict=True):
        needs_nobody = not upper or (is_free and not team.names_in(job.owner))
        parties.append(by_nobody if needs_nobody else by_owner(job.owner))
    return parties


def _people_in_turn(jobs: Instance, team: Team) -> list[Party]:
    """Return whose earlier jobs each job follows. An owned milestone follows them too."""
    people = cache(lambda owner: team.limited(team.parties(owner)[0]))
    return [people(job.owner) if team.names_in(job.owner) else UNOWNED_JOBS for job in jobs.tracked]


def _by_kind(parties: list[tuple[Party, ...]], figure: Callable[[tuple[Party, ...]], Any]) -> Any:
    """Return a figure for each job's parties. It is worked out once for those that share them."""
    kinds = {id(options): options for options in parties}
    figures = {kind: figure(options) for kind, options in kinds.items()}
    return np.array([figures[id(options)] for options in parties])


def _is_free(jobs: Instance, unowned: str) -> list[bool]:
    """Mark the jobs that need nobody if they have no owner."""
    pairs = zip(jobs.tracked, jobs.upper.tolist(), strict=True)
    all_are = unowned == "nobody" or are_spans(jobs)
    return [all_are or job.elapsed or not upper for job, upper in pairs]


def _longest_part(work: Work) -> str:
    """Name what would be to blame if the plan ran for too long."""
    absent = [max((stop - start for start, stop in own), default=0) for own in work.gaps]
    lags = [link.lag for link in work.network.all_links]
    lengths = {
        "the unit of the durations": work.means.sum() / work.hands,
        "the part-time shares in --people": (work.least_means - work.means).sum() / work.hands,
        "the starts and the not-before dates": work.network.release[: len(work)].max(),
        "the dates in --away": max(absent, default=0),
        "the lags": np.clip(lags, 0, None).sum() + work.network.release[len(work) :].sum(),
    }
    return max(lengths, key=lengths.__getitem__)


def _blockers(jobs: Instance) -> dict[int, int]:
    """Map each row that cannot be dated to the blocked row that holds it up, perhaps itself."""
    network, tracked, found = network_of(jobs), jobs.tracked, dict[int, int]()
    for row in network.sequence:
        firsts = network.predecessors[row]
        has_own_start = jobs.origin.plan.own_dates and tracked[row].start
        is_dated = has_own_start or tracked[row].not_before is not None
        if tracked[row].state == BLOCKED and not is_dated and not firsts:
            found[row] = row
        elif found and (first := next(filter(found.__contains__, firsts), None)) is not None:
            found[row] = found[first]
    if len(found) == len(jobs):
        blocked = [jobs.names[row] for row, job in enumerate(tracked) if job.state == BLOCKED]
        raise InputError(
            "No job can be dated: each is blocked or waits for a blocked job. Give the blocked "
            f"jobs a not-before date: {listing(blocked)}."
        )
    return found


def _what_is_left(jobs: Instance, sharers: Ints) -> Instance:
    """Scale each estimate to the work that is left, and divide it among so many people."""
    if not any(job.share_done or job.remaining for job in jobs.tracked) and sharers.max() == 1:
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
    lower, likely, upper = ends.T / sharers
    return jobs._replace(lower=lower, upper=upper, likely=None if jobs.likely is None else likely)


def _first_time(not_before: Moment | None, calendar: Calendar) -> float:
    time = calendar.morning(not_before) if isinstance(not_before, date) else not_before
    return max(time or 0.0, 0.0)


def _gaps(absences: list[tuple[date, date]], calendar: Calendar) -> Gaps:
    times = ((max(calendar.morning(first), 0), calendar.evening(last)) for first, last in absences)
    return [(start, stop) for start, stop in times if stop > start]


def away_from_text(texts: Iterable[str]) -> dict[str, list[tuple[str, str]]]:
    """Read each NAME=FIRST..LAST. A single day will do, and so will several between commas."""
    away: dict[str, list[tuple[str, str]]] = {}
    for text in texts:
        name, _, stretches = text.rpartition("=")
        if not name.strip():
            raise InputError(f"--away takes NAME=FIRST..LAST, not '{short(text, 80)}'.")
        for stretch in stretches.split(","):
            first, dots, last = stretch.partition("..")
            away.setdefault(name.strip(), []).append((first, last if dots else first))
    return away


def _absences(away: Any, team: Team, in_the_file: str | None) -> list[list[tuple[date, date]]]:
    """Return each person's days off: those that are given, or else those of the file."""
    usage = "away takes the first and the last day by person, as in {'Ana': [(first, last)]}"
    if away is not None and not isinstance(away, Mapping):
        raise InputError(f"{usage}, not {short(repr(away))}.")
    absences: list[list[tuple[date, date]]] = [[] for _ in range(len(team))]
    others = set(map(key_of, team.names)) - {key_of(str(name)) for name in away or ()}
    stated = away_from_text(split_links(in_the_file or "")).items()
    away = {name: days for name, days in stated if key_of(name) in others} | dict(away or {})
    for name, stretches in away.items():
        people = team.members(name, "--away")
        for stretch in stretches if isinstance(stretches, Iterable) else [stretches]:
            if not isinstance(stretch, tuple | list) or len(stretch) != 2:
                raise InputError(f"{usage}, not {short(repr(stretches))}.")
            first, last = (
                checked_date(f"A day when {short(name)} is away", day) for day in stretch
            )
            if last < first:
                raise InputError(f"{short(name)}'s absence {first}..{last} ends before it starts.")
            for person in people:
                absences[person].append((first, last))
    return absences
