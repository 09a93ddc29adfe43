"""Why the end has moved. docs/algorithms/plan.md explains the method.

The earlier plan is forecast again after each kind of change, with its queues kept. What a step does
to the end's date is that cause's days, and the last step gives today's plan. So the days add up.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from dominance.base.errors import InputError
from dominance.base.progress import Progress
from dominance.model.instance import Instance, with_tracked
from dominance.model.links import Links
from dominance.model.origin import FINISHED
from dominance.model.tracked import BLOCKED
from dominance.team.forecast.forecaster import Forecast, Forecaster
from dominance.team.output.figures import Cause, Changes, PlannedJob
from dominance.team.output.outcome import planned_jobs
from dominance.team.output.result import TeamPlan
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.work import team_of, work_of
from dominance.team.search.seeds import in_places
from dominance.team.timing.queues import CHOSEN
from dominance.team.timing.simulation import Simulator
from dominance.team.weekly.earlier import GONE, Earlier, days_between
from dominance.team.weekly.staying import kept_draft

PEOPLE, DROPPED, BLOCKING, ADDED = (
    "people and calendar",
    "work dropped",
    "work blocked",
    "work added",
)
LINKS, ESTIMATES, PROGRESS, ORDER = "links and dates", "new estimates", "progress", "new order"
#: The only cause if the two plans treat the table's own dates differently.
OWN_DATES = "own dates"

#: A cause names so many jobs, and none that matters less than this share of the first.
_NAMED, _MATTERS = 3, 0.2
#: Added to each job's share of the critical paths, so that those on none still rank by their size.
_OFF_THE_PATH = 0.001
_DATES = ("not_before", "start", "end", "start_share", "end_share")

Jobs = Mapping[str, PlannedJob]


class _Between:
    """A table on the way from the earlier plan's jobs to today's.

    It has a row for each job that either plan has dates for. Each step returns the jobs it touches.
    """

    def __init__(self, earlier: Earlier, plan: TeamPlan) -> None:
        self.present, self._open = set(earlier.said), [job.name for job in plan.jobs]
        self._names = list(dict.fromkeys([*earlier.said, *self._open]))
        self._row = {name: row for row, name in enumerate(self._names)}
        self._origin = plan._table.origin
        self._unit, self._has_likely = plan.unit, plan._table.likely is not None
        self._new_points, self._new_tracked, self._new_links = self._parts(plan._table, self._open)
        points, tracked, self._links = self._parts(earlier.jobs, earlier.said)
        self._points, self._tracked = self._new_points | points, self._new_tracked | tracked
        self._in_both = [name for name in self._open if name in self.present]

    def _parts(self, jobs: Instance, names: Iterable[str]) -> tuple[Any, dict[str, Any], Links]:
        """Return by name the three points of each estimate and the rest, and then the links."""
        jobs = jobs.take(jobs.rows_of(list(names)))
        likely = (jobs.lower + jobs.upper) / 2 if jobs.likely is None else jobs.likely
        points = np.column_stack([jobs.lower, likely, jobs.upper]).tolist()
        # These jobs have dates, whatever blocks them, and their due dates do not move the end.
        tracked = (
            job._replace(due=None, state="open" if job.state == BLOCKED else job.state)
            for job in jobs.tracked
        )
        rows = np.array([self._row[name] for name in jobs.names])
        links = Links(rows[jobs.links.firsts], rows[jobs.links.thens])
        by_name = (dict(zip(jobs.names, part, strict=True)) for part in (points, tracked))
        return next(by_name), next(by_name), links

    def jobs(self) -> Instance:
        lower, likely, upper = np.array([self._points[name] for name in self._names]).T
        jobs = Instance(
            lower,
            upper,
            None,
            self._names,
            likely if self._has_likely else None,
            unit=self._unit,
            precedence=self._links.distinct(),
        )
        jobs = with_tracked(
            jobs, [self._tracked[name] for name in self._names], origin=self._origin
        )
        return jobs.take(np.flatnonzero(self._marks(self.present)))  # That passes the links on.

    def _marks(self, names: Iterable[str]) -> Any:
        return np.isin(np.arange(len(self._names)), [self._row[name] for name in names])

    def _touching(self, links: Links, names: Iterable[str]) -> Links:
        marks = self._marks(names)
        return links.where(marks[links.firsts] | marks[links.thens])

    def take_over(self, keys: Iterable[str], names: Iterable[str] | None = None) -> list[str]:
        """Give jobs today's values for some fields."""
        changed = []
        for name in self._in_both if names is None else names:
            old = self._tracked[name]
            self._tracked[name] = old._replace(
                **{key: getattr(self._new_tracked[name], key) for key in keys}
            )
            changed += [name] * (self._tracked[name] != old)
        return changed

    def drop(self, names: Iterable[str]) -> list[str]:
        names = [name for name in names if name in self.present]
        self.present.difference_update(names)
        return names

    def add(self) -> list[str]:
        names = [name for name in self._open if name not in self.present]
        self.present.update(names)
        self._links += self._touching(self._new_links, names)
        return names

    def relink(self) -> list[str]:
        """Take today's links and dates. The links of work that was finished since still hold."""
        finished, old = self.present.difference(self._open), self._links
        self._links = self._new_links + self._touching(old, finished)
        thens = (old.without(self._links) + self._links.without(old)).thens
        changed = {self._names[row] for row in np.unique(thens)}.union(self.take_over(_DATES))
        for name in self._in_both:
            job = self._tracked[name]
            lags = [
                lag
                for lag in self._new_tracked[name].lags
                if lag.first in self.present and not lag.is_done
            ]
            lags += [lag for lag in job.lags if lag.is_done or lag.first in finished]
            if set(lags) != set(job.lags):
                self._tracked[name] = job._replace(lags=tuple(lags))
                changed.add(name)
        return [name for name in self._open if name in changed]

    def revise(self, names: list[str]) -> list[str]:
        """Take today's estimates. The work that was left grows or shrinks with them."""
        names = [name for name in names if name in self._row and name in self._new_points]
        for name in names:
            job, old, new = self._tracked[name], self._points[name][1], self._new_points[name][1]
            left = job.remaining and old and tuple(end * new / old for end in job.remaining)
            self._points[name], self._tracked[name] = (
                self._new_points[name],
                job._replace(remaining=left or None),
            )
        self.take_over(("elapsed", "is_effort", "as_read"), names)
        return names


def causes_of(
    earlier: Earlier, plan: TeamPlan, changes: Changes, people: Any, seed: int, progress: Progress
) -> list[Cause]:
    """Return the causes of a slip. Today's plan was given these `people` and this `seed`."""
    stored, end, today = earlier.stored, earlier.stored.end.done_on, plan.start
    if not (end and stored.start and today and plan.end.done_on):
        return []
    if stored.jobs.origin.plan.own_dates != plan._table.origin.plan.own_dates:
        return [Cause(OWN_DATES, changes.slip, [])] if changes.slip else []
    replay, between = _Replay(earlier, plan, people, seed), _Between(earlier, plan)

    def was_worked_on(name: str) -> bool:
        """A row that is gone counts as done if it was to have begun by now."""
        fate, said = earlier.fates[name], earlier.said.get(name)
        return fate == FINISHED or bool(fate == GONE and said and str(said.starts_on) < today)

    steps: dict[str, Callable[[], list[str]]] = {
        PEOPLE: lambda: between.take_over(["owner"]),
        DROPPED: lambda: between.drop(name for name in earlier.fates if not was_worked_on(name)),
        BLOCKING: lambda: between.drop(changes.blocked),
        ADDED: between.add,
        LINKS: between.relink,
        ESTIMATES: lambda: between.revise(changes.revised),
    }

    def stages() -> Iterator[tuple[str, list[str], Jobs, str]]:
        for number, (cause, step) in enumerate(steps.items()):
            progress(number / (len(steps) + 1), "Finding why the end moved")
            # The first step always runs, since the calendar and the options change with it.
            if (touched := step()) or cause == PEOPLE:
                # Old and new links may form a cycle together. The next step then gets the days.
                with suppress(InputError):
                    jobs = between.jobs() if between.present else None
                    yield cause, touched, *replay.of(jobs, str(stored.start), is_today=False)
        everything = list(between.present)
        yield PROGRESS, everything, *replay.of(plan._table, today, is_today=True)
        planned = {job.name: job for job in plan.jobs}
        yield ORDER, [*changes.moved, *changes.added], planned, str(plan.end.done_on)

    causes, before = [], dict[str, PlannedJob]()
    for cause, touched, after, new_end in stages():
        if days := days_between(end, new_end, replay.calendar):
            passed = replay.time_passed if cause == PROGRESS else 0
            is_sized = cause not in (PEOPLE, LINKS, ORDER)
            names = _mattering(touched, before, after, days, passed if is_sized else None)
            causes.append(Cause(cause, days, replay.changed_people() * (cause == PEOPLE) + names))
        before, end = dict(after), new_end
    return causes


class _Replay:
    """Forecasts tables with the earlier queues, and with today's people, calendar and options."""

    def __init__(self, earlier: Earlier, plan: TeamPlan, people: Any, seed: int) -> None:
        self._earlier, self._plan, self._seed = earlier, plan, seed
        stored, basis, today = earlier.stored, plan.basis, str(plan.start)
        # A size of the team may be too small for the owners of both tables together.
        self._people = list(basis["people"]) if str(people).strip().isdecimal() else people
        # Days off that are over need not be given again, but they were in the earlier plan.
        self._holidays = [*basis["holidays"], *(day for day in stored.holidays if day < today)]
        self._away = {name: set(map(tuple, stretches)) for name, stretches in basis["away"].items()}
        for name, stretches in stored.away.items():
            self._away.setdefault(name, set()).update(days for days in stretches if days[1] < today)
        self.calendar = Calendar(plan._table, today, basis["workdays"], basis["holidays"])
        earlier_calendar = Calendar(plan._table, stored.start, basis["workdays"], self._holidays)
        self.time_passed = earlier_calendar.morning(date.fromisoformat(today))

    def of(self, jobs: Instance | None, start: str, is_today: bool) -> tuple[Jobs, str]:
        """Return the forecast of each job, and the date of the end."""
        if jobs is None:
            return {}, start
        basis = self._plan.basis
        calendar = Calendar(jobs, start, basis["workdays"], self._holidays)
        team = team_of(jobs, self._people, basis["unowned"])
        away = {name: days for name, days in self._away.items() if name in team}
        work = work_of(jobs, basis["law"], team, calendar, away, basis["unowned"])
        if (
            not is_today or self._plan.queues_from != CHOSEN
        ):  # Else work that has begun since goes first.
            work = replace(work, started=np.zeros_like(work.started))
        simulator = Simulator(replace(work, due=np.full(len(work), np.nan)))
        kept = (
            in_places(simulator, work.own.starts)
            if work.own
            else kept_draft(simulator, self._earlier)
        )
        forecaster, draft = (
            Forecaster(simulator, basis["drift"], self._seed),
            simulator.staffed(kept),
        )
        planned, end = planned_jobs(forecaster, Forecast(forecaster, draft), draft)
        return {job.name: job for job in planned}, str(end.done_on)

    def changed_people(self) -> list[str]:
        """Return those of both teams whose pace or days off are not the same."""
        stored, paces = self._earlier.stored, self._plan.basis["people"]
        return [
            name
            for name, pace in stored.paces.items()
            if name in paces
            if pace != paces[name] or set(stored.away.get(name, ())) != self._away.get(name, set())
        ]


def _mattering(
    names: list[str], before: Jobs, after: Jobs, days: int, passed: float | None
) -> list[str]:
    """Return the jobs that did most to move the end by so many `days`.

    A job counts by how often it is critical in the longer plan. If some time has `passed`, or 0,
    it also counts by how far its work differs from what was to be left by then.
    """
    longer, scores = after if days > 0 or not before else before, {}
    for name in sorted(names):
        size = 1.0
        if passed is not None:
            growth = _left(after.get(name), 0) - _left(before.get(name), passed)
            size = growth if days > 0 else -growth
        if size > 0 and name in longer:
            scores[name] = size * (longer[name].critical + _OFF_THE_PATH)
    best = sorted(scores, key=scores.__getitem__, reverse=True)[:_NAMED]
    return [name for name in best if scores[name] >= _MATTERS * scores[best[0]]]


def _left(job: PlannedJob | None, time: float) -> float:
    """Return how much of a job's work is still to do at some working time."""
    if job is None or job.done_by <= time:
        return 0
    share = 1 if time <= job.starts else (job.done_by - time) / (job.done_by - job.starts)
    return share * (job.lower + job.upper) / 2
