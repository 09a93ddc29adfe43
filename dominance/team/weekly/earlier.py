"""An earlier plan beside today's table: what has become of each of its jobs."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from dominance.base.errors import InputError
from dominance.base.text import counted, listing
from dominance.base.unit_names import plain_unit
from dominance.model.instance import Instance, with_tracked
from dominance.model.origin import CANCELLED, FINISHED, LEFT_OUT
from dominance.tables.cells.lags import CLOCK_HOURS
from dominance.tables.cells.owners import key_of
from dominance.tables.options import checked_hours
from dominance.team.output.figures import Changes, Edit
from dominance.team.output.files import as_rows, given_columns
from dominance.team.output.outcome import due_of
from dominance.team.output.result import TeamPlan
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.open_jobs import in_unit
from dominance.team.problem.work import Work
from dominance.team.weekly.matching import Entry, entries_of, is_lasting, matched
from dominance.team.weekly.stored import StoredPlan

#: If fewer of both tables' jobs match than this share, the user may have picked the wrong file.
_FEW = 0.2
#: What has become of a job that is in no row.
GONE = "gone"


class Earlier:
    """A `stored` plan, matched with today's open jobs.

    Its `jobs` are in today's unit. There and in `said`, `order` and `queues`, a job that is still
    open has today's name, and `fates` says why each of the others is not. The queues go by the
    `key_of` each person.
    """

    def __init__(self, stored: StoredPlan, today: Instance, calendar: Calendar) -> None:
        self.stored, self._today, jobs = stored, today, stored.jobs
        self._scale, units = 1.0, [plain_unit(jobs.unit) or "", plain_unit(today.unit) or ""]
        if units[0] != units[1] and CLOCK_HOURS.keys() >= set(units):
            hours = checked_hours(today.origin.hours_per_day, sum(calendar.workdays))
            self._scale = float(hours[units[0]] / hours[units[1]])
            jobs = in_unit(jobs, str(today.unit), hours)
        old, absent = entries_of(jobs), (Entry(*row) for row in today.origin.absent)
        found = matched(old, [*entries_of(today), *absent])
        pairs = found.items()
        self._pairs = {now.name: (then, now) for then, now in pairs if not now.why}

        names, self.fates = {then.name: now.name for then, now in pairs}, dict[str, str]()
        for job in old:
            if why := found[job].why if job in found else GONE:
                names[job.name] = _apart(job.name, today, jobs)
                self.fates[names[job.name]] = why
        self._old_names = {now: then for then, now in names.items()}
        self.jobs = _renamed(jobs, names)
        self._was_due = dict(zip(self.jobs.names, map(due_of, jobs.tracked), strict=True))
        self.said = {names[name]: said for name, said in stored.said.items()}
        self.order = [names[name] for name in dict.fromkeys(stored.order) if name in names]
        self.queues = {
            person: [names[name] for name in dict.fromkeys(queue) if name in names]
            for person, queue in stored.queues.items()
        }

        # Keys such as 1, 2, 3 alone prove nothing, unless most of the work is the same too.
        size = min(len(jobs), len(today))
        is_sure = (then.last_part == now.last_part or is_lasting(now.key) for then, now in pairs)
        if not any(is_sure) and 2 * len(pairs) <= size:
            raise InputError(
                f"--since {stored.label} is the plan of another table: none of its "
                f"{counted(len(jobs), 'job')} is in this one. To start afresh, omit --since."
            )
        self.warnings = []
        if len(pairs) < _FEW * size:
            self.warnings.append(
                f"This table has only {len(pairs):,} of the earlier plan's jobs. If "
                f"{stored.label} was made from another table, omit --since."
            )

    def is_unchanged(self, basis: Mapping[str, Any]) -> bool:
        """Tell whether it was made from the same table, and on the same `basis`."""
        if self.stored.basis != basis or set(self.jobs.names) != set(self._today.names):
            return False
        in_row_order = self.jobs.take(self.jobs.rows_of(self._today.names))
        return _given(in_row_order) == _given(self._today)

    def who_has_left(self, work: Work) -> list[str]:
        """Name those of its people who are not in today's team, if some job could go to anyone."""
        names = [name for name in self.stored.paces if name not in work.team]
        if not names or all(work.team.names_in(job.owner) for job in work.left.tracked):
            return []
        remedy = "To keep someone, name them in --people."
        return [f"People who own no open job are no longer in the team: {listing(names)}. {remedy}"]

    def changes(self, plan: TeamPlan, calendar: Calendar) -> Changes:
        """Compare it with today's plan. The causes of the slip are left to `slip.causes_of`."""
        names, said, slip = self._today.names, self.said, None
        if (old_end := self.stored.end.done_on) and plan.end.done_on:
            slip = calendar.days_between(old_end, plan.end.done_on)
        edits = list(self._edits(plan))
        moved = {edit.job for edit in edits if edit.what == "people"}.union(self._further_up(plan))

        def closed(*fates: str) -> list[str]:
            return [self._old_names[name] for name, fate in self.fates.items() if fate in fates]

        were_waiting = self._pairs.keys() - said.keys()
        # The due date of a job that was blocked counts as at risk.
        were_at_risk = {name for name in were_waiting if self._was_due[name] is not None}
        were_at_risk |= {name for name in said if said[name].is_at_risk}
        done_on = {name: day for name in said if (day := said[name].done_on)}
        overdue = {name for name in done_on if plan.start and done_on[name] < plan.start}
        at_risk = [job.name for job in plan.jobs if job.cause]
        at_risk += [job.name for job in plan._blocked_dates]
        return Changes(
            finished=closed(FINISHED, GONE),
            dropped=closed(CANCELLED),
            left_out=closed(LEFT_OUT),
            gone=closed(GONE),
            added=[name for name in names if name not in self._pairs],
            revised=[edit.job for edit in edits if edit.what == "estimate"],
            moved=[name for name in names if name in moved],
            edits=edits,
            slip=slip,
            doubtful=[name for name in at_risk if name not in were_at_risk],
            behind=[job.name for job in plan.jobs if job.name in overdue],
            blocked=[name for name in plan.waiting if name in said],
            unblocked=[job.name for job in plan.jobs if job.name in were_waiting],
            earlier_start=self.stored.start,
            earlier_end=self.stored.end,
        )

    def _edits(self, plan: TeamPlan) -> Iterator[Edit]:
        planned = {job.name: job for job in plan.jobs}
        for name, tracked in zip(self._today.names, self._today.tracked, strict=True):
            if name not in self._pairs:
                continue
            then, now = self._pairs[name]
            if then.last_part != now.last_part:
                yield Edit(name, "name", then.name, name)
            if then.estimate != now.estimate:
                yield Edit(name, "estimate", list(then.estimate), list(now.estimate))
            if self._was_due[name] != due_of(tracked):
                yield Edit(name, "due", self._was_due[name], due_of(tracked))
            if name not in planned or name not in self.said:
                continue
            job, said = planned[name], self.said[name]
            if {*map(key_of, said.people)} != {*map(key_of, job.people)}:
                yield Edit(name, "people", said.people, job.people)
            ranges = [end * self._scale for end in said.left], [job.lower, job.upper]
            old, new = ([lower, (lower + upper) / 2, upper] for lower, upper in ranges)
            has_grown = new[1] > old[1] and not math.isclose(new[1], old[1])
            if has_grown and then.estimate == now.estimate:
                yield Edit(name, "left", old, new)

    def _further_up(self, plan: TeamPlan) -> Iterator[str]:
        """Yield the jobs that now come before one that they followed in a queue."""
        for person in plan.queues.keys() - plan._side_by_side:
            old_place = {job: at for at, job in enumerate(self.queues.get(key_of(person), ()))}
            first_after = math.inf
            for job in filter(old_place.__contains__, reversed(plan.queues[person])):
                if old_place[job] > first_after:
                    yield job
                first_after = min(first_after, old_place[job])


def _apart(name: str, today: Instance, earlier: Instance) -> str:
    """Return a name for a job that is closed. An open one may have taken over its own."""
    new = name
    while new in today or (new != name and new in earlier):
        new += " (earlier)"
    return new


def _renamed(jobs: Instance, names: Mapping[str, str]) -> Instance:
    tracked = []
    for job in jobs.tracked:
        lags = (
            lag if lag.is_done else lag._replace(first=names.get(lag.first, lag.first))
            for lag in job.lags
        )
        tracked.append(job._replace(lags=tuple(lags)))
    return with_tracked(jobs._replace(names=[names[name] for name in jobs.names]), tracked)


def _given(jobs: Instance) -> list[dict[str, Any]]:
    rows = as_rows(given_columns(jobs))
    return [row | {"depends_on": set(row["depends_on"])} for row in rows]
