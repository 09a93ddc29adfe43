"""An earlier plan: which of its jobs are today's, and what has changed since."""

import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from dominance.base.errors import InputError
from dominance.base.text import counted
from dominance.base.unicode_matching import Lookup
from dominance.model.instance import Instance, Job
from dominance.tables.cells.owners import key_of
from dominance.tables.formats.own import is_plan, plan_rows
from dominance.tables.formats.sources import content_of
from dominance.tables.reading import read
from dominance.team.forecast.causes import SURE
from dominance.team.output.files import as_rows, given_columns
from dominance.team.output.result import Changes, TeamPlan, Times
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.people import UNOWNED

#: If fewer of both tables' jobs match than this share, the user may have picked the wrong file.
_FEW = 0.2


class _Forecast(NamedTuple):
    """What an earlier plan said of one job."""

    done_on: str | None
    is_at_risk: bool


class Earlier:
    """A plan, its JSON or its file, matched with today's open `jobs`.

    Attributes
    ----------
    now : dict from str to str
        Today's name of each of its jobs that is still open. They match by key, or else by name.
    queues : dict from str to list of str
        Its queues, by the `key_of` each person. They hold the open jobs, under today's names.
    order : list of str
        Its order of the same jobs.
    warnings : list of str
    """

    def __init__(self, since: Any, jobs: Instance) -> None:
        self._today = jobs
        label, stored = _loaded(since)
        plan_rows(stored, label)
        try:
            self._jobs = read(stored)
            self._basis = {"unowned": UNOWNED[0], **stored["basis"]}  # Version 3 has no such key.
            self._start = stored["start"] and str(date.fromisoformat(stored["start"]))
            self._end = _checked_times(stored["end"])
            self._forecasts = {
                job["name"]: _Forecast(
                    _checked_times(job).done_on, job["chance"] is not None and job["chance"] < SURE
                )
                for job in stored["jobs"]
            }
            self.now = _matched(self._jobs, jobs)
            self.order = self._by_todays_names(stored["order"])
            self.queues = {
                key_of(person): self._by_todays_names(queue)
                for person, queue in stored["queues"].items()
            }
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            cause = error if isinstance(error, InputError) else "parts of it are missing or changed"
            raise InputError(
                f"--since {label} is not a whole plan: {cause}".rstrip(".") + "."
            ) from None
        self.warnings = self._check_kinship(label)

    def is_unchanged(self, basis: Mapping[str, Any]) -> bool:
        """Tell whether it was made from the same table, and on the same `basis`."""
        return self._basis == basis and _given_by_name(self._jobs) == _given_by_name(self._today)

    def changes(self, plan: TeamPlan, calendar: Calendar) -> Changes:
        """Compare it with today's plan."""
        was = {today: name for name, today in self.now.items()}
        forecasts = {today: self._forecasts.get(name) for today, name in was.items()}
        old_end, new_end, slip = self._end.done_on, plan.end.done_on, None
        if old_end and new_end:
            days = [calendar.days_until(date.fromisoformat(day)) for day in (old_end, new_end)]
            slip = days[1] - days[0]

        def is_behind(name: str) -> bool:
            old = forecasts.get(name)
            return bool(old and old.done_on and plan.start and old.done_on < plan.start)

        def was_at_risk(name: str) -> bool:
            return bool((old := forecasts.get(name)) and old.is_at_risk)

        names, moved = self._today.names, self.moved(plan.queues, plan._side_by_side)
        return Changes(
            finished=[name for name in self._jobs.names if name not in self.now],
            added=[name for name in names if name not in was],
            revised=[
                name
                for name in names
                if name in was and not self._has_same_estimate(was[name], name, calendar.day)
            ],
            moved=[name for name in names if name in moved],
            slip=slip,
            doubtful=[job.name for job in plan.jobs if job.cause and not was_at_risk(job.name)],
            behind=[job.name for job in plan.jobs if is_behind(job.name)],
            blocked=[name for name in plan.waiting if forecasts.get(name)],
            unblocked=[
                job.name for job in plan.jobs if job.name in was and not forecasts[job.name]
            ],
            earlier_start=self._start,
            earlier_end=self._end,
        )

    def moved(self, queues: Mapping[str, Sequence[str]], crews: Sequence[str]) -> set[str]:
        """Return the jobs that changed hands, or now come before one that they followed.

        The unlimited `crews` keep no order, so only a change of hands counts for them.
        """
        unlimited = set(map(key_of, crews))
        queues = {key_of(person): queue for person, queue in queues.items()}
        hands = [
            {(person, job) for person, queue in of.items() for job in queue}
            for of in (self.queues, queues)
        ]
        in_both = set.intersection(*({job for _, job in pairs} for pairs in hands))
        moved = {job for _, job in hands[0] ^ hands[1]} & in_both
        for person, queue in queues.items():
            old_queue = () if person in unlimited else self.queues.get(person, ())
            old_place = {job: place for place, job in enumerate(old_queue)}
            first_after = math.inf
            for job in filter(old_place.__contains__, reversed(queue)):
                if old_place[job] > first_after:
                    moved.add(job)
                first_after = min(first_after, old_place[job])
        return moved

    def _by_todays_names(self, names: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(self.now[name] for name in names if name in self.now))

    def _has_same_estimate(self, old_name: str, name: str, day: float | None = None) -> bool:
        """Compare a job's old and new estimate, in days if the table's unit has changed."""
        old_day, scale = self._basis.get("day"), 1.0
        has_old_day = isinstance(old_day, int | float) and old_day  # A file may hold anything.
        if self._jobs.unit != self._today.unit and day and has_old_day:
            scale = day / self._basis["day"]
        old, new = _three_points(self._jobs[old_name]), _three_points(self._today[name])
        return all(math.isclose(one * scale, other) for one, other in zip(old, new, strict=True))

    def _check_kinship(self, label: str) -> list[str]:
        """Check that it is a plan of this table. Keys such as 1, 2, 3 alone prove nothing."""
        pairs = self.now.items()
        has_a_name = any(old == new for old, new in pairs)
        has_telling_key = any(
            re.search(r"[^\W\d]{2}", self._today[new].id or "") for _, new in pairs
        )
        has_estimates = 2 * sum(self._has_same_estimate(*pair) for pair in pairs) > len(pairs)
        if not (has_a_name or has_telling_key or has_estimates):
            raise InputError(
                f"--since {label} is the plan of another table: none of its "
                f"{counted(len(self._jobs), 'job')} is among today's. "
                "Leave --since out to start anew."
            )
        if len(pairs) >= _FEW * min(len(self._jobs), len(self._today)):
            return []
        return [
            f"Of the earlier plan's jobs, today's table has only {len(pairs):,}. If {label} is of "
            "another table, leave --since out."
        ]


def _three_points(job: Job) -> tuple[float, float, float]:
    middle = (job.lower + job.upper) / 2
    return job.lower, middle if job.likely is None else job.likely, job.upper


def _loaded(since: Any) -> tuple[str, Any]:
    """Return what to call an earlier plan, and its JSON."""
    label, stored = "(the plan given)", since.to_dict() if isinstance(since, TeamPlan) else since
    if isinstance(since, str | os.PathLike):
        label, content = content_of(since)
        try:
            stored = json.loads(content)
        except (ValueError, RecursionError):
            stored = None
    if not is_plan(stored):
        raise InputError(
            f"--since {label} is no plan. It takes the JSON that 'plan -o last.json' or "
            "'plan --json' wrote."
        )
    return label, stored


def _checked_times(stored: Mapping[str, Any]) -> Times:
    earliest, latest = (stored[key] and float(stored[key]) for key in ("earliest", "latest"))
    done_on, sure_on = (
        stored[key] and str(date.fromisoformat(stored[key])) for key in ("done_on", "sure_on")
    )
    return Times(
        float(stored["done_by"]), float(stored["sure_by"]), earliest, latest, done_on, sure_on
    )


def _matched(old: Instance, new: Instance) -> dict[str, str]:
    by_key = Lookup({job.id: job.name for job in new if job.id})
    now = {job.name: by_key[job.id] for job in old if job.id and job.id in by_key}
    taken = set(now.values())
    by_name = Lookup({name: name for name in new.names if name not in taken})
    return now | {name: by_name[name] for name in old.names if name in by_name and name not in now}


def _given_by_name(jobs: Instance) -> dict[str, Any]:
    rows = as_rows(given_columns(jobs))
    return {
        name: row | {"depends_on": set(row["depends_on"])}
        for name, row in zip(jobs.names, rows, strict=True)
    }
