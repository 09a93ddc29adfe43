"""Why the end has moved. docs/algorithms/plan.md explains the method.

The earlier plan is forecast again after each kind of change, with its queues kept. What a step does
to the end's date is that cause's days, and the last step gives today's plan. So the days add up.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dominance.base.progress import Progress
from dominance.model.dependencies import find_cycle
from dominance.model.instance import Instance, with_tracked
from dominance.model.links import Links
from dominance.model.origin import FINISHED
from dominance.model.tracked import BLOCKED, Tracked
from dominance.team.forecast.forecaster import Forecast, Forecaster
from dominance.team.output.figures import Cause, Changes, PlannedJob
from dominance.team.output.outcome import planned_jobs
from dominance.team.output.result import TeamPlan
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.work import team_of, work_of
from dominance.team.timing.queues import CHOSEN
from dominance.team.timing.simulation import Simulator
from dominance.team.weekly.choosing import kept_draft
from dominance.team.weekly.earlier import GONE, Earlier
from dominance.team.weekly.matching import three_points

PEOPLE, LINKS, PROGRESS, ORDER = "people and calendar", "links and dates", "progress", "new order"
#: A cause names so many jobs, and none that matters less than this share of the first.
_NAMED, _MATTERS = 3, 0.2
#: Added to each job's share of the critical paths, so that those on none still rank by their size.
_OFF_THE_PATH = 0.001
_DATES = ("not_before", "start", "end", "start_share", "end_share")

Jobs = Mapping[str, PlannedJob]


def causes_of(
    earlier: Earlier, plan: TeamPlan, changes: Changes, people: Any, seed: int, progress: Progress
) -> list[Cause]:
    """Return the causes of a slip. Today's plan was given these `people` and this `seed`."""
    if changes.slip is None:
        return []
    if earlier.jobs.origin.plan.own_dates != plan._table.origin.plan.own_dates:
        # One plan keeps the table's dates and the other does not, so no steps lead between them.
        return [Cause("own dates", changes.slip, [])] if changes.slip else []
    replay, between = _Replay(earlier, plan, people, seed), _Between(earlier, plan)

    def stages() -> Iterator[tuple[str, Collection[str], Jobs, str]]:
        """Yield each cause, the jobs that it touches, and the forecast and the end after it."""
        for cause, touched in between.steps(changes):
            # The first step always runs, since the calendar and the options change with it.
            # Old and new links may form a cycle together. The next step then gets the days.
            if (touched or cause == PEOPLE) and not between.has_cycle():
                progress(0, f"Finding why the end moved: {cause}")
                yield cause, touched, *replay.of(between.jobs(), is_today=False)
        yield PROGRESS, between.present, *replay.of(plan._table, is_today=True)
        planned = {job.name: job for job in plan.jobs}
        yield ORDER, {*changes.moved, *changes.added}, planned, str(plan.end.done_on)

    causes, before, end = [], dict[str, PlannedJob](), str(changes.earlier_end.done_on)
    for cause, touched, after, new_end in stages():
        if days := replay.calendar.days_between(end, new_end):
            sizes = dict.fromkeys(touched, 1.0)
            if cause not in (PEOPLE, LINKS, ORDER):  # The others change the work that is left.
                passed = replay.time_passed if cause == PROGRESS else 0
                for name in touched:
                    growth = _left(after.get(name), 0) - _left(before.get(name), passed)
                    sizes[name] = growth if days > 0 else -growth
            names = replay.changed_people() if cause == PEOPLE else []
            longer = after if days > 0 or not before else before
            causes.append(Cause(cause, days, names + _mattering(sizes, longer)))
        before, end = dict(after), new_end
    return causes


def _left(job: PlannedJob | None, time: float) -> float:
    """Return how much of a job's work is still to do at some working time."""
    if job is None or job.done_by <= time:
        return 0
    share = 1 if time <= job.starts else (job.done_by - time) / (job.done_by - job.starts)
    return share * (job.lower + job.upper) / 2


def _mattering(sizes: Mapping[str, float], jobs: Jobs) -> list[str]:
    """Name the jobs whose change is largest, times how often they are critical."""
    changed = (job for job in jobs.values() if sizes.get(job.name, 0) > 0)
    scores = {job.name: sizes[job.name] * (job.critical + _OFF_THE_PATH) for job in changed}
    best = sorted(scores, key=scores.__getitem__, reverse=True)[:_NAMED]
    return [name for name in best if scores[name] >= _MATTERS * scores[best[0]]]


class _Between:
    """A table on the way from the earlier plan's to today's, of the jobs that either has dated."""

    def __init__(self, earlier: Earlier, plan: TeamPlan) -> None:
        self._earlier, self._plan = earlier, plan
        planned = [job.name for job in plan.jobs]
        self._row = {name: row for row, name in enumerate(dict.fromkeys([*earlier.said, *planned]))}
        self._new_points, self._new, self._new_links = self._parts(plan._table, planned)
        points, tracked, self._links = self._parts(earlier.jobs, list(earlier.said))
        self._points, self._tracked = self._new_points | points, self._new | tracked
        self.present = set(earlier.said)

    def _parts(self, jobs: Instance, names: list[str]) -> tuple[Any, dict[str, Tracked], Links]:
        """Return by name the three points of each estimate and the rest, and then the links."""
        jobs, rows = jobs.take(jobs.rows_of(names)), np.array([self._row[name] for name in names])
        # These jobs have dates, whatever blocks them.
        tracked = [
            job._replace(state="open") if job.state == BLOCKED else job for job in jobs.tracked
        ]
        points = dict(zip(names, three_points(jobs), strict=True))
        return points, dict(zip(names, tracked, strict=True)), Links(*rows[np.array(jobs.links)].T)

    def has_cycle(self) -> bool:
        return find_cycle(len(self._row), self._links) is not None

    def jobs(self) -> Instance | None:
        """Return the table as it is now, if any job is left."""
        lower, likely, upper = np.array([self._points[name] for name in self._row]).T
        today, links = self._plan._table, self._links.distinct()
        jobs = Instance(lower, upper, names=list(self._row), unit=today.unit, precedence=links)
        jobs = jobs if today.likely is None else jobs._replace(likely=likely)
        jobs = with_tracked(jobs, [self._tracked[name] for name in self._row], origin=today.origin)
        rows = np.sort(jobs.rows_of(list(self.present)))
        return jobs.take(rows) if self.present else None  # The others pass their links on.

    def steps(self, changes: Changes) -> Iterator[tuple[str, Collection[str]]]:
        """Apply one kind of change after another, and yield it with the jobs that it touches."""
        in_both = self.present & self._new.keys()
        yield PEOPLE, self._take_over(["owner"], in_both)

        # A row that is gone counts as done if it was to have begun by now.
        said, fates = self._earlier.said, self._earlier.fates
        begun = (name for name in said if str(said[name].starts_on) < str(self._plan.start))
        done = {name for name in begun if fates.get(name) == GONE}
        done |= {name for name in said if fates.get(name) == FINISHED}
        dropped = self.present & fates.keys() - done
        self.present -= dropped
        yield "work dropped", dropped

        self.present -= set(changes.blocked)
        yield "work blocked", changes.blocked

        added = self._new.keys() - self.present
        self.present |= added
        self._links += self._touching(self._new_links, added)
        yield "work added", added

        yield LINKS, self._relink(done, in_both) | self._take_over(_DATES, in_both)

        revised = in_both.intersection(changes.revised)
        for name in revised:  # The work that was left grows or shrinks with the estimate.
            job, old, new = self._tracked[name], self._points[name][1], self._new_points[name][1]
            if job.remaining and old:
                least, most = job.remaining
                self._tracked[name] = job._replace(remaining=(least * new / old, most * new / old))
            self._points[name] = self._new_points[name]
        self._take_over(("elapsed", "is_effort", "as_read"), revised)
        yield "new estimates", revised

    def _take_over(self, keys: Sequence[str], names: set[str]) -> set[str]:
        """Give some jobs today's values for some fields. Return those for which they differ."""
        old = dict(self._tracked)
        for name in names:
            values = {key: getattr(self._new[name], key) for key in keys}
            self._tracked[name] = old[name]._replace(**values)
        return {name for name in names if self._tracked[name] != old[name]}

    def _relink(self, done: set[str], in_both: set[str]) -> set[str]:
        """Take today's links, and keep those of the work that was `done` since."""
        old, names = self._links, list(self._row)
        self._links = self._new_links + self._touching(old, done)
        thens = (old.without(self._links) + self._links.without(old)).thens
        changed = {names[row] for row in np.unique(thens)}
        for name in in_both:
            job = self._tracked[name]
            lags = [lag for lag in job.lags if lag.is_done or lag.first in done]
            todays = (lag for lag in self._new[name].lags if not lag.is_done)
            lags += [lag for lag in todays if lag.first in self._new]
            if set(lags) != set(job.lags):
                self._tracked[name] = job._replace(lags=tuple(lags))
                changed.add(name)
        return changed

    def _touching(self, links: Links, names: set[str]) -> Links:
        rows = [self._row[name] for name in names]
        return links.where(np.isin(links.firsts, rows) | np.isin(links.thens, rows))


class _Replay:
    """Forecasts tables with the earlier queues, and with today's people, calendar and options."""

    def __init__(self, earlier: Earlier, plan: TeamPlan, people: Any, seed: int) -> None:
        self._earlier, self._plan, self._seed = earlier, plan, seed
        stored, basis, today = earlier.stored, plan.basis, str(plan.start)
        # A size of the team may be too small for the owners of both tables together.
        self._people = list(basis["people"]) if str(people).strip().isdecimal() else people
        # Days off that are over need not be given again, but they were in the earlier plan.
        # ISO dates sort as text, and the code of a country sorts after them all.
        holidays = [*basis["holidays"], *(day for day in stored.holidays if day < today)]
        self._away = {name: set(map(tuple, stretches)) for name, stretches in basis["away"].items()}
        for name, stretches in stored.away.items():
            self._away.setdefault(name, set()).update(days for days in stretches if days[1] < today)
        self.calendar = Calendar(plan._table, today, basis["workdays"], basis["holidays"])
        self._from_then = Calendar(plan._table, stored.start, basis["workdays"], holidays)
        self.time_passed = self._from_then.morning(self.calendar.start)

    def of(self, jobs: Instance | None, is_today: bool) -> tuple[Jobs, str]:
        """Return the forecast of each job, and the date of the end."""
        basis, calendar = self._plan.basis, self.calendar if is_today else self._from_then
        if jobs is None:
            return {}, str(calendar.start)
        todays_owners = dict.fromkeys(job.owner for job in self._plan._table.tracked)
        team = team_of(jobs, self._people, basis["unowned"], todays_owners)
        away = {name: days for name, days in self._away.items() if name in team}
        work = work_of(jobs, basis["law"], team, calendar, away, basis["unowned"])
        # Work that has begun since goes first, unless the queues bind. No due date moves the end.
        started = work.started & (is_today and self._plan.queues_from == CHOSEN)
        simulator = Simulator(replace(work, started=started, due=np.full(len(work), np.nan)))
        draft = simulator.staffed(kept_draft(simulator, self._earlier))
        forecaster = Forecaster(simulator, basis["drift"], self._seed)
        planned, end = planned_jobs(forecaster, Forecast(forecaster, draft), draft)
        return {job.name: job for job in planned}, str(end.done_on)

    def changed_people(self) -> list[str]:
        """Return those of both teams whose pace or days off are not the same."""
        stored, paces = self._earlier.stored, self._plan.basis["people"]
        then = {one: (pace, {*stored.away.get(one, ())}) for one, pace in stored.paces.items()}
        now = {one: (pace, self._away.get(one, set())) for one, pace in paces.items()}
        return [one for one in now if then.get(one, now[one]) != now[one]]
