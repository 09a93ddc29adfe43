"""A plan in words, for a team lead: the answer on the first screen, and then each queue."""

import math
from collections.abc import Callable
from datetime import date
from functools import cached_property
from itertools import pairwise, zip_longest

from dominance.advice.report_summary import account
from dominance.base.results import Passage, Table, notes_passages, warning_passages
from dominance.base.text import counted, figure, listing, printable, short
from dominance.base.time_scale import TimeScale
from dominance.model.drift import USUAL_DRIFT
from dominance.model.origin import KEEP
from dominance.team.output.figures import Changes, PlanFigures, PlannedJob, Times
from dominance.team.search.goals import PLAN_GOALS

Facts = list[tuple[str, str]]

#: How many items the first screen names, and how many the queues list without --full.
_RISKS_SHOWN, _STARTERS_SHOWN, _CHAIN_SHOWN, _CHANGES_SHOWN = 5, 8, 5, 6
_PEOPLE_SHOWN, _JOBS_SHOWN = 30, 40
#: A smaller gain is not worth a sentence.
_SLIGHT = 0.005
#: The bound is lowered a little against rounding, so a plan within this share of it is the best.
_ROUNDING = 1e-6


def chance_text(chance: float) -> str:
    """Write a sampled chance. It is rounded down, so that one at risk never shows as 85 %."""
    if chance < 0.01:
        return "<1%"
    return ">99%" if chance > 0.99 else f"{int(100 * chance + 1e-9)}%"


class Wording:
    """The sentences and the tables of one plan. The terminal and the page both show them."""

    def __init__(self, plan: PlanFigures) -> None:
        self.plan = plan
        self.jobs = {job.name: job for job in plan.jobs}
        self.at_risk = sorted(
            (job for job in plan.jobs if job.cause), key=lambda job: (job.chance, job.done_by)
        )
        self._unlimited, self._unqueued = set(plan._unlimited), plan._unqueued
        self._finish_scale = TimeScale.for_times(plan.unit, plan.end.done_by)
        self._job_scale = TimeScale.for_times(plan.unit, max(job.upper for job in plan.jobs))

    def passages(self, source: str | None, full: bool) -> list[Passage]:
        plan = self.plan
        people = list(plan.queues)[: None if full else _PEOPLE_SHOWN]
        queues = [self.queue(person, full) for person in people]
        if hidden := len(plan.queues) - len(people):
            queues.append(Passage(f"… and {hidden:,} more people; --full lists them all."))
        return [
            *warning_passages(plan.warnings),
            Passage(self.headline(source), account(plan._table)),
            *([Passage("", facts=self.changes(full))] if plan.changes else []),
            Passage("", facts=self.answer(None if full else _RISKS_SHOWN)),
            *queues,
            *self.unqueued(full),
            Passage("", [self.key()]),
            *self.waiting(),
            *self.notes(),
        ]

    def headline(self, source: str | None) -> str:
        plan = self.plan
        jobs = counted(len(plan.jobs) + len(plan.waiting), "open job")
        crews = len(self._unlimited)
        team = counted(len(plan.queues) - crews, "person", "people")
        if crews == len(plan.queues):
            team = "any number of people"
        elif crews:
            team += f" and {counted(crews, 'unlimited crew')}"
        words = f"{jobs} for {team}"
        if plan.start:
            words += f", from {self.day(plan.start, weekday=True, year=True)}"
        if plan.waiting:
            words += f". The end leaves out {counted(len(plan.waiting), 'blocked job')}"
        return f"{short(source, 80)}: {words}." if source else f"{words}."

    def answer(self, risks: int | None) -> Facts:
        """Return the first screen, with so many of the due dates at risk."""
        facts = [("All done", self._all_done()), ("Own end", self._own_end())]
        facts.append(("Due dates", self._due_dates()))
        facts += [("At risk", self.risk(job)) for job in self.at_risk[:risks]]
        if risks and (hidden := self.at_risk[risks:]):
            facts.append(("At risk", f"{listing([job.name for job in hidden], 3)}."))
        facts += [("Assumed", text) for text in self.plan.assumptions]
        # Each person gets a line, under one label.
        facts += zip_longest(["Start with"], self._starters(), fillvalue="")
        facts += [
            ("Holds it up", self._holds_it_up()),
            ("How good", self._how_good()),
            ("Sooner", self._sooner()),
        ]
        return [(label, text) for label, text in facts if text]

    def changes(self, full: bool) -> Facts:
        """Say how far the end has moved since the earlier plan, and why."""
        if (changes := self.plan.changes) is None:
            return []
        facts = [("Since", self._slip(changes))]
        for label, names, remark in (
            ("Finished", changes.finished, ""),
            ("Added", changes.added, ""),
            ("New estimate", changes.revised, ""),
            ("Behind", changes.behind, ", which should have been done by now"),
            ("Now blocked", changes.blocked, ", which the end now leaves out"),
            ("Unblocked", changes.unblocked, ""),
            ("Now in doubt", changes.doubtful, ": see the due dates at risk"),
            ("Moved", changes.moved, ", to other hands or further up"),
        ):
            if names:
                facts.append(
                    (label, f"{listing(names, len(names) if full else _CHANGES_SHOWN)}{remark}.")
                )
        if not changes.moved:
            facts.append(("Moved", "Nothing: everyone keeps their order."))
        return facts

    def _slip(self, changes: Changes) -> str:
        old, new = changes.earlier_end, self.plan.end
        since = (
            f"the plan of {self.day(changes.earlier_start, weekday=True)}"
            if changes.earlier_start
            else "the last plan"
        )
        if changes.slip is None:
            return f"{since}, there is no telling how far the end has moved: that needs dates."
        was, now = self._ends(old)[0], self._ends(new)[0]
        if old.done_on == new.done_on:
            return f"{since}, the end has stayed on {now}."
        days = counted(abs(changes.slip), "working day")
        way = "sooner" if changes.slip < 0 else "later"
        return f"{since}, the end has moved from {was} to {now}: {days} {way}."

    def risk(self, job: PlannedJob) -> str:
        who = f" ({listing(job.people, 2)})" if len(self.plan.queues) > 1 and job.people else ""
        chance = chance_text(job.chance or 0)
        return (
            f"{short(job.name, 60)}{who}, due {self._due(job, weekday=True)}: {chance}. {job.cause}"
        )

    def queue(self, person: str, full: bool) -> Passage:
        """Return one person's jobs. A column that is empty for the whole team is left out."""
        jobs = [self.jobs[name] for name in self.plan.queues[person]]
        title = printable(person) + " (any number at once)" * (person in self._unlimited)
        return self._listed(title, jobs, person, full) if jobs else Passage(title, ["No jobs."])

    def unqueued(self, full: bool) -> list[Passage]:
        """Return the jobs that need nobody, if there are any."""
        title = "Jobs that need nobody" if self.plan.queues else "Jobs"
        return [self._listed(title, self._unqueued, "", full)] if self._unqueued else []

    def _listed(self, title: str, jobs: list[PlannedJob], person: str, full: bool) -> Passage:
        shown = jobs if full else jobs[:_JOBS_SHOWN]
        columns = self.columns
        rows = [
            [
                f"{'*' * job.settled}{place:,}",
                *(cell(job) for _, _, cell in columns),
                self._title(job, person),
                *(short(text, 200) for text in job.shown.values()),
            ]
            for place, job in enumerate(shown, start=1)
        ]
        header = ["#", *(label for label, _, _ in columns), "Job", *map(short, jobs[0].shown)]
        align = (">" + "".join(side for _, side, _ in columns)).ljust(len(header), "<")
        more = [f"… and {len(jobs) - len(shown):,} more; --full lists them all."] * (
            len(shown) < len(jobs)
        )
        return Passage(title, more, Table(header, rows, align))

    def key(self) -> str:
        """Say what the marks and the columns mean."""
        words = "'Starts' and 'Done by' are as likely met as missed; '85% by', 85 times in 100."
        if not self.plan.start and self._finish_scale.unit:
            words += f" They count working time in {self._finish_scale.unit}."
        if any(job.settled for job in self.plan.jobs):
            words += " * This place is settled, whatever the durations."
        return words

    def waiting(self) -> list[Passage]:
        if not self.plan.waiting:
            return []
        remedy = "Give a blocked job a not-before date to have it planned."
        return [
            Passage(
                "Blocked, or waiting for a job that is",
                [f"{listing(self.plan.waiting, 30)}. {remedy}"],
            )
        ]

    def notes(self) -> list[Passage]:
        said = {*self.plan.warnings, *self.plan.assumptions}
        return notes_passages([note for note in self.plan.notes if note not in said])

    def day(self, iso: str, weekday: bool = False, year: bool = False) -> str:
        """Write a date as "4 Jan", with its year if that is not the start's."""
        day = date.fromisoformat(iso)
        text = f"{day:%a} {day.day} {day:%b}" if weekday else f"{day.day} {day:%b}"
        return f"{text} {day.year}" if year or iso[:4] != (self.plan.start or "")[:4] else text

    def _moment(self, time: float, iso: str | None) -> str:
        """Write a time for a sentence."""
        if iso:
            return self.day(iso, weekday=True)
        return self._finish_scale.with_unit(self._time(time))

    def _time(self, time: float) -> str:
        return figure(time / self._finish_scale.size, 3)

    def _ends(self, end: Times) -> tuple[str, str]:
        return self._moment(end.done_by, end.done_on), self._moment(end.sure_by, end.sure_on)

    def _all_done(self) -> str:
        plan = self.plan
        done, sure = self._ends(plan.end)
        if plan.drift:
            return (
                f"about {done}; 85% sure by {sure}, allowing for estimates that go wrong together."
            )
        words = f"about {done}; 85% sure by {sure}, if every range holds."
        if plan.end.earliest == plan.end.latest:
            words = f"{'on' if plan.start else 'at'} {done}, if every duration holds."
        if plan.end_with_drift:
            drifted = self._ends(plan.end_with_drift)[1]
            words += (
                f" If they go wrong together (a drift of {USUAL_DRIFT}): 85% sure by {drifted}."
            )
        return words

    def _own_end(self) -> str:
        if (target := self.plan.target) is None:
            return ""
        day = self.day(target.date, weekday=True)
        return f"The table ends on {day}. The chance of that is {chance_text(target.chance)}."

    def _due_dates(self) -> str:
        dated = sum(job.chance is not None for job in self.plan.jobs)
        safe = dated - len(self.at_risk)
        if not dated:
            return ""
        if dated == 1:
            return f"The only one is {'at least' if safe else 'less than'} 85% sure."
        if safe == dated:
            return f"{'Both' if dated == 2 else f'All {dated:,}'} are at least 85% sure."
        return f"{safe or 'None'} of {dated:,} {'is' if safe <= 1 else 'are'} at least 85% sure."

    def _starters(self) -> list[str]:
        firsts = {
            person: self.jobs[queue[0]] for person, queue in self.plan.queues.items() if queue
        }
        sentences = []
        for person, job in list(firsts.items())[:_STARTERS_SHOWN]:
            later = f", from {self._moment(job.starts, job.starts_on)}" if job.starts else ""
            who = f"{short(person)}: " if len(self.plan.queues) > 1 else ""
            sentences.append(f"{who}{self._title(job, person, 60)}{later}.")
        if len(firsts) > _STARTERS_SHOWN:
            sentences.append("For the others, see below.")
        if waits := [job.name for job in self._unqueued if job.upper and not job.starts]:
            sentences.append(f"{'Set going: ' * bool(firsts)}{listing(waits, 3)}.")
        return sentences

    def _holds_it_up(self) -> str:
        plan, chain = self.plan, [self.jobs[name] for name in self.plan.holds_the_end]
        loads, side_by_side = dict[str, float](), set(plan._side_by_side)
        for job in chain:
            in_turn = (person for person in job.people if person not in side_by_side)
            loads |= {person: loads.get(person, 0) + job.upper for person in in_turn}
        names = [short(job.name, 30) for job in chain[-_CHAIN_SHOWN:]]
        steps = " → ".join(["…"] * (len(chain) > _CHAIN_SHOWN) + names)
        if not loads:
            return f"This chain: {steps}."
        # The chain waits between its jobs, and during those that are in nobody's queue of work.
        idle = sum(max(then.starts - first.done_by, 0) for first, then in pairwise(chain))
        idle += sum(job.done_by - job.starts for job in chain if self._unlimited >= {*job.people})
        if 2 * idle > plan.end.done_by:
            return f"Waiting above all, along this chain: {steps}."
        if len(plan.queues) == 1:
            return ""
        person = max(loads, key=loads.__getitem__)
        return (
            f"{short(person)} above all, who is busy {plan.busy[person]:.0%} of the time: {steps}."
        )

    def _how_good(self) -> str:
        plan = self.plan
        had_no_choice = len(plan.jobs) == 1 or plan.own_dates == KEEP
        if had_no_choice or not plan.expected_cost or not plan.row_order_cost:
            return ""
        subject = PLAN_GOALS[plan.goal].subject
        gain = 1 - plan.expected_cost / plan.row_order_cost
        change = f"{abs(gain):.0%} {'sooner' if gain > 0 else 'later'} than"
        against = f"{subject} {change if abs(gain) > _SLIGHT else 'as soon as'} in your row order."
        room = 1 - plan.lower_bound / plan.expected_cost
        best = f"no plan is more than {math.ceil(100 * room)}% better"
        if room < _ROUNDING:
            best = "no plan is better"
        has_dates = any(job.chance is not None for job in plan.jobs)
        return (
            f"{against} {f'Leaving due dates aside, {best}' if has_dates else best.capitalize()}."
        )

    def _sooner(self) -> str:
        if self.plan.sooner_end is None:
            return ""
        done, _ = self._ends(self.plan.sooner_end)
        return f"With --goal finish, all is done by about {done}, but the average job later."

    @cached_property
    def columns(self) -> list[tuple[str, str, Callable[[PlannedJob], str]]]:
        """The title, the alignment and the cell of each column before the job's name."""

        def when(time: float, iso: str | None) -> str:
            return self.day(iso) if iso else self._time(time)

        jobs = self.plan.jobs
        columns: list[tuple[str, str, Callable[[PlannedJob], str]]] = []
        if any(job.id for job in jobs):
            columns.append(("Key", "<", lambda job: short(job.id or "", 20)))
        columns += [
            ("Left", ">", self._left),
            ("Starts", ">", lambda job: when(job.starts, job.starts_on)),
            ("Done by", ">", lambda job: when(job.done_by, job.done_on)),
            ("85% by", ">", lambda job: when(job.sure_by, job.sure_on)),
        ]
        if any(job.due is not None for job in jobs):
            columns += [("Due", ">", self._due), ("On time", ">", self._on_time)]
        return columns

    def _left(self, job: PlannedJob) -> str:
        scale = self._job_scale
        ends = dict.fromkeys(figure(end / scale.size, 3) for end in (job.lower, job.upper))
        return scale.with_unit("–".join(ends))

    def _due(self, job: PlannedJob, weekday: bool = False) -> str:
        if isinstance(job.due, str):
            return self.day(job.due, weekday)
        return "" if job.due is None else self._finish_scale.with_unit(self._time(job.due))

    def _on_time(self, job: PlannedJob) -> str:
        return "" if job.chance is None else "! " * bool(job.cause) + chance_text(job.chance)

    def _title(self, job: PlannedJob, person: str, width: int = 200) -> str:
        others = [other for other in job.people if other != person]
        marks = ["in progress"] * job.in_progress + ["suggested"] * job.suggested
        marks += ["milestone"] * job.is_milestone + ["round the clock"] * job.elapsed
        marks += [f"with {listing(others, 2)}"] * bool(others)
        name = short(job.name, width)
        return f"{name} ({', '.join(marks)})" if marks else name
