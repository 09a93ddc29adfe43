"""When each job starts and ends by the table's own dates, and the links that those dates imply.

docs/algorithms/plan.md shows that these give the dates back, and form no cycle.
"""

from bisect import bisect
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cache
from heapq import heappop, heappush
from itertools import compress

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.text import listing, short
from dominance.model.instance import Instance
from dominance.model.links import Links, through_junctions
from dominance.model.tracked import Tracked
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.clock import clock_for
from dominance.team.problem.links import Link, Nodes, ProjectNetwork
from dominance.team.problem.own_dates import LESS_THE_LAST, are_spans
from dominance.team.problem.people import Party

#: Moments that differ by less than this share of a day are the same.
_SAME = 1e-6
#: A gap or an overlap of up to so many working days may only be the rounding to whole dates.
_SLACK = 1
#: Stands for the jobs without an owner, where the others have their people.
UNOWNED_JOBS: Party = (-1,)
#: A milestone without an owner follows the work of everyone.
_ALL_JOBS: Party = (-2,)

Absences = Sequence[tuple[date, date]]


class OwnTimes:
    """The table's schedule, on a clock that begins before it.

    `starts` and `ends` are each job's own start and own end, or NaN, and `last_day` is the table's
    own end. The plan starts at the moment `now`. `linked` adds to the `warnings`.
    """

    def __init__(self, jobs: Instance, calendar: Calendar, absences: Sequence[Absences]) -> None:
        self._jobs, self._day = jobs, calendar.day or 1
        own_days = (job.start or job.end for job in jobs.tracked)
        self._clock = clock = clock_for(jobs, calendar.reaching_back(own_days))
        self._at = cache(clock.at)
        self.now = clock.at(calendar.start, 0)
        times = np.array(list(map(self._times, jobs.tracked, absences)))
        self.starts, due_to_end, finishes = times.T
        self.ends = np.maximum(np.fmin(due_to_end, finishes), self.starts)

        last_days = [job.end for job in jobs.tracked if job.end]
        if len(open_ended := self.ends[np.isnan(finishes) & ~np.isnan(self.starts)]):
            last_days.append(date.fromisoformat(max(clock.done_on(open_ended))))
        self.last_day = max(last_days, default=calendar.start)

        is_outgrown = are_spans(jobs) & (due_to_end > finishes + _SAME * self._day)
        is_past = (self.starts < self.now) & (np.fmax(self.ends, finishes) <= self.now)
        is_behind = is_past & [not job.is_started for job in jobs.tracked]
        doubts = {
            "These jobs have no date and start as soon as they can: {}.": np.isnan(self.starts),
            "These jobs take longer than their dates allow, and may delay others: {}.": is_outgrown,
            "These jobs have not started, though their dates have passed, so they count as still "
            "to do: {}. Mark what is done, or give an earlier --start.": is_behind,
        }
        marked = ((text, list(compress(jobs.names, marks))) for text, marks in doubts.items())
        self.warnings = [text.format(listing(names)) for text, names in marked if names]

    def _times(self, job: Tracked, absences: Absences) -> tuple[float, float, float]:
        """Return a job's own start, that plus its duration as read, and its own finish."""
        clock, duration, start, finish = self._clock, job.as_read or 0, np.nan, np.nan
        if job.end:
            meaning = self._jobs.origin.plan.own_dates or ""
            has_last_day = LESS_THE_LAST not in meaning or job.end == job.start
            finish = self._at(job.end, _given(job.end_share, 1 if has_last_day else 0))
            start = float(clock.after(finish, -duration, job.elapsed))
        if job.start and job.elapsed and job.end and job.start_share is None:
            # A wait may begin at any hour of its first day, and last until midnight.
            start = np.clip(start, clock.deadline(job.start - timedelta(1)), self._at(job.start, 1))
            finish = clock.deadline(job.end)
        elif job.start:  # A milestone is at the end of its day, after the work that leads to it.
            is_evening = not duration and are_spans(self._jobs)
            start = self._at(job.start, _given(job.start_share, 1 if is_evening else 0))
        if np.isnan(start) or not duration:
            return start, start, start if job.end else np.nan
        end = float(clock.after(start, duration, job.elapsed))
        for first, last in () if job.elapsed else sorted(absences):
            # The table may have allowed for days off. If it has not, they are a slip.
            leaves, returns = clock.working([max(self._at(first, 0), start), self._at(last, 1)])
            if leaves < min(returns, clock.working(end)):
                end = max(end, np.fmin(clock.after(end, returns - leaves, False), finish))
        if job.end and job.end_share is None and end < self._at(job.end, 1):
            finish = max(finish, end)  # Part of the last day may count, even if whole ones do not.
        return start, end, finish

    def _hand_over(self, job: int, ready: float) -> None:
        """Start a job later on its first day if its links need that, and its last day has room."""
        tracked = self._jobs.tracked[job]
        has_no_hour = tracked.start_share is None
        if tracked.end and has_no_hour and 0 < self._gap(self.starts[job], ready) < 1:
            end = self._clock.after(ready, tracked.as_read or 0, tracked.elapsed)
            if end <= self._at(tracked.end, 1) + _SAME * self._day:
                self.starts[job], self.ends[job] = ready, end

    def releases(self) -> Floats:
        """Return the own starts as moments of the plan."""
        return np.fmax(self.starts - self.now, 0)

    def linked(
        self, plain: Links, typed: list[Link], people: Sequence[Party]
    ) -> tuple[list[Link], list[float]]:
        """Return the links among spans, and the release times of the jobs and the junctions."""
        network, size = self._stated(plain, typed), len(self._jobs)
        unknown = [np.nan] * (len(network) - size)
        starts, ends = self.starts.tolist() + unknown, self.ends.tolist() + unknown
        graph = _Graph([*self.releases().tolist(), *[0.0] * len(unknown)], _SAME * self._day)
        overlaps = []
        by_dates = np.nan_to_num([starts, ends], nan=-np.inf).T.tolist()
        for node in network.sorted_by(by_dates):
            allowed: dict[Link, float] = {}
            for link in network.into[node]:
                if np.isnan(starts[link.first]) or (node < size and np.isnan(starts[node])):
                    graph.links.append(link)  # Without dates, it holds as it is.
                else:
                    moment = network.allows(link, starts[link.first], ends[link.first])
                    allowed[link] = float(moment)
            if node >= size:
                starts[node] = ends[node] = max(allowed.values(), default=np.nan)
                graph.links += allowed
            elif not np.isnan(starts[node]):
                self._hand_over(node, max(allowed.values(), default=0))
                starts[node], ends[node] = self.starts[node], self.ends[node]
                late = (
                    link for link, at in allowed.items() if self._gap(starts[node], at) > _SLACK
                )
                overlaps += [(link.first, node) for link in late]
                self._tie(node, allowed, people[node], graph)
                graph.has_ended(node, ends[node], people[node] + _ALL_JOBS)
        self._warn_of(overlaps)
        return graph.links, graph.releases

    def _stated(self, plain: Links, typed: list[Link]) -> ProjectNetwork:
        """Return the table's links. One that overlaps will get a lag, so it shares no junction."""
        overlaps = self.ends[plain.firsts] > self.starts[plain.thens]
        pairs = through_junctions(len(self._jobs), plain.where(~overlaps)) + plain.where(overlaps)
        junctions = 0, max(pairs.thens.max(initial=0) + 1 - len(self._jobs), 0)
        durations = np.pad([job.as_read or 0.0 for job in self._jobs.tracked], junctions)
        is_elapsed = np.pad([job.elapsed for job in self._jobs.tracked], junctions)
        links = [*(Link(*pair) for pair in pairs), *typed]
        return ProjectNetwork(links, Nodes(0 * durations, durations, is_elapsed), self._clock)

    def _tie(self, job: int, allowed: dict[Link, float], people: Party, graph: "_Graph") -> None:
        """Give a job its links and waits, so that at the own dates it starts on its own start."""
        start, tracked = self.starts[job], self._jobs.tracked[job]
        latest = min(max(allowed.values(), default=-np.inf), start)
        links = [self._shifted(link, at, min(at, start)) for link, at in allowed.items()]
        is_linked = bool(links) and self._gap(latest, start) <= _SLACK
        has_begun = tracked.is_started and start <= self.now
        if not has_begun and not (is_linked and people == UNOWNED_JOBS):
            is_gate = people == UNOWNED_JOBS and not tracked.as_read
            for junction, at in graph.ended_by(start, _ALL_JOBS if is_gate else people):
                links.append(Link(junction, job))
                latest = min(max(latest, at), start)

        if links and self._gap(latest, start) <= _SLACK:
            links = [self._shifted(link, latest, start) for link in links]
            graph.releases[job] = 0
        elif not tracked.as_read and tracked.start_share != 0:
            # A job's own release counts as a morning, which would put this milestone a day later.
            links.append(Link(graph.junction([], graph.releases[job]), job))
            graph.releases[job] = 0
        graph.links += links

    def _gap(self, first: float, then: float) -> float:
        """Return the working days from one moment to another."""
        return round(float(self._clock.working(then) - self._clock.working(first)) / self._day, 6)

    def _shifted(self, link: Link, old: float, new: float) -> Link:
        """Change a link's lag by the time from one moment to another."""
        if abs(new - old) < _SAME * self._day:
            return link
        if link.is_elapsed or (self._jobs.tracked[link.then].elapsed and not link.lag):
            return link._replace(lag=link.lag + float(new - old), is_elapsed=True)
        change = self._clock.working(new) - self._clock.working(old)
        return link._replace(lag=link.lag + float(change))

    def _warn_of(self, overlaps: list[tuple[int, int]]) -> None:
        names = [" → ".join(short(self._jobs.names[job]) for job in pair) for pair in overlaps]
        if names:
            self.warnings.append(
                "The table's dates break these dependencies by more than a day, and the forecast "
                f"keeps the overlap: {listing(names, width=90)}. If it is a mistake, fix the dates."
            )


def _given(share: float | None, usual: float) -> float:
    return usual if share is None else share


class _Graph:
    """The links so far. Each person's jobs that have ended stand behind a chain of junctions."""

    def __init__(self, releases: list[float], tolerance: float) -> None:
        self.links, self.releases, self._tolerance = list[Link](), releases, tolerance
        self._ends: dict[int, list[tuple[float, int]]] = {}
        self._chains: dict[int, list[tuple[float, int]]] = {}

    def junction(self, firsts: list[int], release: float = 0) -> int:
        self.links += [Link(first, len(self.releases)) for first in firsts]
        self.releases.append(release)
        return len(self.releases) - 1

    def has_ended(self, job: int, end: float, people: Party) -> None:
        for person in people:
            heappush(self._ends.setdefault(person, []), (end, job))

    def ended_by(self, moment: float, people: Party) -> Iterator[tuple[int, float]]:
        """Yield a junction for each person's jobs that end by a moment, and when the last does."""
        moment += self._tolerance
        for person in people:
            heap, chain = self._ends.get(person, []), self._chains.setdefault(person, [])
            # A job that its links put after later ones must not wait for those.
            place = bisect(chain, (moment, np.inf))
            if place == len(chain) and heap and heap[0][0] <= moment:
                ended = chain[-1:]
                while heap and heap[0][0] <= moment:
                    ended.append(heappop(heap))
                chain.append((max(ended)[0], self.junction([node for _, node in ended])))
                place += 1
            if place:
                yield chain[place - 1][1], chain[place - 1][0]
