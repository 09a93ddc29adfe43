"""A plan in words, for a team lead: the answer on the first screen, and then each queue."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import compress, pairwise, zip_longest

import numpy as np

from dominance.advice.report_summary import Facts, account
from dominance.base.commands import quoted
from dominance.base.results import Passage, Table, notes_passages, warning_passages
from dominance.base.text import counted, figure, listing, printable, short
from dominance.base.time_scale import TimeScale
from dominance.model.instance import shown_in
from dominance.model.origin import KEEP
from dominance.team.forecast.causes import SURE
from dominance.team.output.change_wording import change_facts, options_said
from dominance.team.output.figures import PlanFigures, PlannedJob, Times, WaitingJob
from dominance.team.problem.time_words import TimeWords
from dominance.team.problem.work import overlap
from dominance.team.search.goals import PLAN_GOALS
from dominance.team.timing.queues import AS_LISTED

AnyJob = PlannedJob | WaitingJob
#: Stands before a remedy's options. By it the page finds them, to put them at its foot.
OPTIONS_LABEL = "Try it with"

#: How many items the first screen names, and how many the queues list without --full.
_RISKS_SHOWN, _STARTERS_SHOWN, _CHAIN_SHOWN = 5, 8, 5
_PEOPLE_SHOWN, _JOBS_SHOWN = 30, 40
#: A sampled chance below this is only called "under 1 %".
_LEAST_CHANCE = 0.01
#: A smaller gain is not worth a sentence.
_SLIGHT = 0.005
#: The bound is lowered a little against rounding, so a plan within this share of it is the best.
_ROUNDING = 1e-6


def chance_text(chance: float) -> str:
    """Write a sampled chance. It is rounded down, so that one at risk never shows as 85 %."""
    if chance < _LEAST_CHANCE:
        return "<1%"
    return ">99%" if chance > 0.99 else f"{int(100 * chance + 1e-9)}%"


def reason_for(job: AnyJob) -> str:
    """Say why a job's due date is at risk, or why it cannot be dated."""
    if isinstance(job, PlannedJob):
        return job.cause or ""
    if job.waits_for:
        return f"It waits for {short(job.waits_for)}, which is blocked."
    return "It is blocked."


class Wording:
    """The sentences and the tables of one plan. The terminal and the page both show them."""

    def __init__(self, plan: PlanFigures) -> None:
        self.plan = plan
        self.jobs = {job.name: job for job in plan.jobs}
        late = [job for job in plan.jobs if job.cause]
        late.sort(key=lambda job: (job.chance, job.done_by))
        self.at_risk: list[AnyJob] = [*plan._blocked_dates, *late]
        self._dated = sum(job.chance is not None for job in plan.jobs) + len(plan._blocked_dates)
        self._names_at_risk = {job.name for job in self.at_risk}
        self.times = TimeWords(plan._table, plan.start, plan.basis["day"])
        self._unlimited, self._unqueued = set(plan._unlimited), plan._unqueued
        self._finish_scale = TimeScale.for_times(plan.unit, plan.end.done_by)

    def passages(self, source: str | None, full: bool) -> list[Passage]:
        plan = self.plan
        people = list(plan.queues)[: None if full else _PEOPLE_SHOWN]
        queues = [self.listed(person, full) for person in people]
        if hidden := len(plan.queues) - len(people):
            queues.append(Passage(f"… and {hidden:,} more people; --full lists them all."))
        changes = change_facts(plan, self.times, full)
        return [
            *warning_passages(plan.warnings),
            Passage(self.headline(source), account(plan._table)),
            *([Passage("", facts=changes + options_said(plan))] if changes else []),
            Passage("", facts=self.answer(None if full else _RISKS_SHOWN)),
            *queues,
            *self.unqueued(full),
            Passage("", [self.key()]),
            *self.waiting(full),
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
            words += f", from {self.times.day(plan.start, weekday=True, year=True)}"
        if plan.waiting:
            behind = sum(job.waits_for is not None for job in plan.waiting_jobs)
            words += f". The forecast excludes {counted(len(plan.waiting) - behind, 'blocked job')}"
            words += f", and {counted(behind, 'job')} waiting for blocked work" * bool(behind)
        return f"{short(source, 80)}: {words}." if source else f"{words}."

    def answer(self, risks: int | None) -> Facts:
        """Return the first screen, with so many of the due dates at risk."""
        facts = [("All done", self._all_done()), self.target(), ("Due dates", self._due_dates())]
        facts += [("At risk", text) for text in self.risks(risks)]
        facts += self.remedies()
        facts += [("Assumed", text) for text in self.plan.assumptions]
        # Each person gets a line, under one label.
        facts += zip_longest(["Start with"], self._starters(), fillvalue="")
        facts += [
            ("Bottleneck", self._bottleneck()),
            ("Firm up", self._firm_up()),
            ("How good", self._how_good()),
            ("Sooner", self.sooner()),
        ]
        return [(label, text) for label, text in facts if text]

    def risk_count(self) -> str:
        """Say how many due dates are at risk, or else that all are safe."""
        if not (count := len(self.at_risk)):
            return self._due_dates()
        return f"{count:,} of {self._dated:,} {'is' if count == 1 else 'are'} at risk."

    def risks(self, most: int | None = None) -> list[str]:
        """Return a sentence for so many of the due dates at risk, and then name the others."""
        sentences = list(map(self.risk, self.at_risk[:most]))
        if others := [job.name for job in self.at_risk[len(sentences) :]]:
            sentences.append(f"{listing(others, 3)}.")
        return sentences

    def risk(self, job: AnyJob) -> str:
        who = f" ({listing(job.people, 2)})" if len(self.plan.queues) > 1 and job.people else ""
        due, chance = self._due(job, weekday=True), "no forecast"
        if isinstance(job, PlannedJob):
            chance = f"{chance_text(job.chance or 0)} chance of being on time"
        return f"{short(job.name, 60)}{who}, due {due}: {chance}. {reason_for(job)}"

    def risk_names(self) -> dict[str | None, str]:
        """Return what to call each date at risk, by job. The target is under None."""
        target = self.plan.target
        names: dict[str | None, str] = {None: "the end"} if target and target.chance < SURE else {}
        return names | {job.name: job.name for job in self.at_risk}

    def remedies(self) -> Facts:
        """Return the remedies, and what to make of them. If none was sought, name the flag."""
        facts = [("Remedies", verdict)] if (verdict := self._verdict()) else []
        for number, remedy in enumerate(self.plan.remedies or (), start=1):
            facts.append((f"Remedy {number}", remedy.text))
            facts.append((OPTIONS_LABEL, " ".join(map(quoted, remedy.options))))
        return facts

    def _verdict(self) -> str:
        plan, is_at_risk = self.plan, bool(self.risk_names())
        if plan.remedies is None:
            return "To see what would help, add --remedies." if is_at_risk else ""
        if not is_at_risk:
            hint = " To test a date for the end, add --target." * (not plan._chances)
            return f"None is needed: nothing is at risk.{hint}"
        if min(plan._chances.values(), default=1) >= SURE:
            return "No remedy can save a date that has passed, or one whose job is blocked."
        if plan.remedies and plan.remedies[0].chance >= SURE:
            return ""
        best = "These come closest." if plan.remedies else "No change that was tried helps."
        budget = " The search was cut short; raise --effort to search longer." * plan._is_cut_short
        return f"No remedy was found that makes all the dates 85% sure. {best}{budget}"

    def queue(self, person: str) -> list[AnyJob]:
        """Return one person's jobs, and then those that cannot be dated."""
        planned = [self.jobs[name] for name in self.plan.queues[person]]
        return [*planned, *(job for job in self.plan.waiting_jobs if person in job.people)]

    def listed(self, person: str, full: bool) -> Passage:
        """Return that as a table. A column that is empty for the whole team is left out."""
        jobs = self.queue(person)
        title = printable(person) + " (any number of jobs at once)" * (person in self._unlimited)
        return self._listed(title, jobs, person, full) if jobs else Passage(title, ["No jobs."])

    def unqueued(self, full: bool) -> list[Passage]:
        """Return the jobs that need nobody, if there are any."""
        title = "Jobs that need nobody" if self.plan.queues else "Jobs"
        return [self._listed(title, self._unqueued, "", full)] if self._unqueued else []

    def _listed(self, title: str, jobs: Sequence[AnyJob], person: str, full: bool) -> Passage:
        shown = jobs if full else jobs[:_JOBS_SHOWN]
        table, rows = self.plan._table, []
        in_table = table.rows_of([job.name for job in shown]).tolist()
        for place, (job, row) in enumerate(zip(shown, in_table, strict=True), start=1):
            number = "–" if isinstance(job, WaitingJob) else f"{'*' * job.settled}{place:,}"
            cells = self._cells(job)
            figures = (cells.get(column, "") for column in self.columns)
            own = (short(text, 200) for text in shown_in(table, row).values())
            rows.append([number, *figures, self._title(job, person), *own])
        header = ["#", *self.columns, "Job", *map(short, table.shown)]
        align = (">" + "".join(self.columns.values())).ljust(len(header), "<")
        hidden = len(jobs) - len(shown)
        more = [f"… and {hidden:,} more; --full lists them all."] if hidden else []
        return Passage(title, more, Table(header, rows, align))

    def key(self) -> str:
        """Say what the marks and the columns mean."""
        plan, unit = self.plan, self._finish_scale.unit
        has_star = any(job.settled for job in plan.jobs)
        has_suggestion = any(job.suggested for job in plan.jobs)
        needed = {
            "'Left' is the remaining work. A job has at least a 50% chance of meeting its "
            "'Starts' and 'Done by', and at least an 85% chance of meeting its '85% by'.": True,
            f"These three count working time from the start, in {unit}.": unit and not plan.start,
            "'On time' is the chance of meeting the due date.": "Due" in self.columns,
            "'!' marks a due date at risk: its chance is below 85%.": self.at_risk,
            "'*' marks a job that belongs in this place for any durations in the ranges.": has_star,
            "'–' marks a job with no dates yet.": any(job.people for job in plan.waiting_jobs),
            "'Suggested' means that the plan chose the person.": has_suggestion,
        }
        return " ".join(compress(needed, needed.values()))

    def waiting(self, full: bool = True) -> list[Passage]:
        """List the jobs that cannot be dated, with what is known of them."""
        if not (plan := self.plan).waiting:
            return []
        lines = []
        for job in plan.waiting_jobs[: None if full else _JOBS_SHOWN]:
            due = self._due(job, weekday=True)
            known = [short(job.id or ""), listing(job.people, 2), due and f"due {due}"]
            facts = ", ".join(filter(None, known))
            lines.append(f"{short(job.name, 200)}{facts and f' ({facts})'}. {reason_for(job)}")
        if others := plan.waiting[len(lines) :]:
            lines.append(f"{listing(others, 30)}.")
        lines.append("To plan a blocked job, give it a not-before date (its earliest start).")
        return [Passage("Blocked jobs, and jobs that wait for them", lines)]

    def notes(self) -> list[Passage]:
        said = {*self.plan.warnings, *self.plan.assumptions}
        return notes_passages([note for note in self.plan.notes if note not in said])

    def _moment(self, time: float, iso: str | None) -> str:
        """Write a time for a sentence."""
        if iso:
            return self.times.day(iso, weekday=True)
        return self._finish_scale.with_unit(self._time(time))

    def dated(self, name: str | None) -> tuple[Times, str]:
        """Return the finish of a job and its due date, or for None the end and the target."""
        if name is None and self.plan.target:
            return self.plan.end, self.times.day(self.plan.target.date, weekday=True)
        return self.jobs[str(name)], self._due(self.jobs[str(name)], weekday=True)

    def _time(self, time: float) -> str:
        return figure(time / self._finish_scale.size, 3)

    def ends(self, end: Times) -> tuple[str, str]:
        return self._moment(end.done_by, end.done_on), self._moment(end.sure_by, end.sure_on)

    def _all_done(self) -> str:
        plan = self.plan
        done, sure = self.ends(plan.end)
        if plan.drift:
            allowance = "This allows for the estimates being all too low or all too high."
            return f"about {done}; 85% sure by {sure}. {allowance}"
        words = f"about {done}; 85% sure by {sure}, if every job stays within its range."
        if plan.end.earliest == plan.end.latest:
            words = f"{'on' if plan.start else 'at'} {done}, if every estimate is exact."
        if plan.end_with_drift:
            words += " Estimates are often all too low or all too high."
            words += f" Allowing for that, it is 85% sure by {self.ends(plan.end_with_drift)[1]}."
        return words

    def target(self) -> tuple[str, str]:
        """Give the chance of the user's target, or else of the table's own end."""
        if (target := self.plan.target) is None:
            return "Target", ""
        day, chance = self.times.day(target.date, weekday=True), chance_text(target.chance)
        if "target" not in self.plan.basis:
            return "Own end", f"The table ends on {day}. The chance of meeting that is {chance}."
        if target.date < str(self.plan.start):
            return "Target", f"{day} is missed: it lies before the plan's start."
        work = "all but the blocked work" if self.plan.waiting else "all"
        verdict = " The target is at risk." if target.chance < SURE else ""
        return "Target", f"The chance that {work} is done by {day} is {chance}.{verdict}"

    def _due_dates(self) -> str:
        chances = [job.chance for job in self.plan.jobs if job.chance is not None]
        dated, blocked = self._dated, len(self.plan._blocked_dates)
        safe = dated - len(self.at_risk)
        if not dated:
            return ""
        if dated == safe == 1:
            return "The only one is at least 85% sure to be met."
        if dated == 1 and blocked:
            return "The only one is at risk: its job cannot be dated."
        if dated == 1:
            how = "under 1%" if chances[0] < _LEAST_CHANCE else "less than 85%"
            return f"The only one is {how} sure to be met."
        count = f"{safe or 'None'} of {dated:,}"
        if safe == dated:
            count = "Both" if dated == 2 else f"All {dated:,}"
        words = f"{count} {'is' if safe <= 1 else 'are'} at least 85% sure to be met."
        return f"{words} Blocked work puts {blocked:,} at risk." if blocked else words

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
            sentences.append(f"{'Jobs that need nobody: ' * bool(firsts)}{listing(waits, 3)}.")
        return sentences

    def _bottleneck(self) -> str:
        """Say where most of the time goes along the critical path, and name its longest jobs."""
        plan, chain = self.plan, [self.jobs[name] for name in self.plan.holds_the_end]
        # Where jobs overlap, each counts until the next one starts.
        stops = [min(first.done_by, then.starts) for first, then in pairwise(chain)]
        stops.append(chain[-1].done_by)
        lengths = [max(stop - job.starts, 0) for job, stop in zip(chain, stops, strict=True)]
        longest = np.sort(np.argsort(lengths, kind="stable")[-_CHAIN_SHOWN:])
        path = "Likely critical path: " + " → ".join(short(chain[at].name, 30) for at in longest)
        if len(longest) < len(chain):
            path += f" (the {len(longest)} longest of its {len(chain):,} jobs)"

        working, away = defaultdict[str, float](float), defaultdict[str, float](float)
        side_by_side, waiting = set(plan._side_by_side), plan.end.done_by
        for job, ready, stop in zip(chain, [0, *stops], stops, strict=False):
            for person in job.people:
                gaps = plan._axis.gaps[person]
                away[person] += overlap(gaps, ready, stop)
                if person not in side_by_side:
                    working[person] += stop - job.starts - overlap(gaps, job.starts, stop)
            if not self._unlimited >= {*job.people}:
                waiting -= stop - job.starts

        half = plan.end.done_by / 2
        if away and away[absent := max(away, key=away.__getitem__)] > half:
            return f"Mostly days off, while {short(absent)} is away. {path}."
        if working and waiting > half:
            return f"Mostly waiting rather than work. {path}."
        if working and len(plan.queues) == 1:
            return ""
        if not working or working[person := max(working, key=working.__getitem__)] <= half:
            return f"{path}."
        pace = plan.basis["people"][person]
        part_time = f"works part time ({pace:.0%}) and is busy {plan.busy[person]:.0%} of that time"
        load = part_time if pace < 1 else f"is busy {plan.busy[person]:.0%} of the time"
        return f"Mostly {short(person)}, who {load}. {path}."

    def _firm_up(self) -> str:
        plan = self.plan
        if plan._drift_gain is None:
            return ""
        best = plan.firm_up[0] if plan.firm_up else None
        if plan._drift_gain > (best.gain if best else 0):
            first = f" If you narrow one, choose {short(best.job)}." if best else ""
            return f"No single estimate matters as much as the risk that all are too low.{first}"
        if best is None:
            return "No single estimate was found that, if exact, would make the end more certain."
        rough_gain = float(f"{best.gain:.2g}")  # It is sampled, so more digits would be noise.
        job, gain = self.jobs[best.job], self.times.delay(rough_gain)
        estimate = self.times.work(job.lower, job.upper, is_elapsed=job.elapsed)
        effect = f"the gap between the 50% and the 85% sure end would shrink by about {gain}"
        return f"Narrow the estimate of {short(job.name)} ({estimate}). If it were exact, {effect}."

    def _how_good(self) -> str:
        plan = self.plan
        had_no_choice = len(plan.jobs) == 1 or plan.own_dates == KEEP
        if had_no_choice or not plan.expected_cost or not plan.row_order_cost:
            return ""
        goal, against = PLAN_GOALS[plan.goal], ""
        is_weighted = len({job.weight for job in plan.jobs}) > 1
        measure = (is_weighted and goal.weighted_measure) or goal.measure
        if plan.queues_from != AS_LISTED:
            gain = 1 - plan.expected_cost / plan.row_order_cost
            change = f"{abs(gain):.0%} {'shorter' if gain > 0 else 'longer'} than"
            change = change if abs(gain) > _SLIGHT else "about the same as"
            begun = " (with started jobs first)" * any(job.in_progress for job in plan.jobs)
            against = f"{measure.capitalize()} is {change} in your row order{begun}. "
        room = 1 - plan.lower_bound / plan.expected_cost
        limit = "" if room < _ROUNDING else f" by more than {math.ceil(100 * room)}%"
        even = ", even by ignoring due dates" * any(job.chance is not None for job in plan.jobs)
        what = "it" if against else measure  # The comparison has named the measure already.
        return f"{against}No plan can shorten {what}{limit}{even}."

    def sooner(self) -> str:
        if self.plan.sooner_end is None:
            return ""
        done, _ = self.ends(self.plan.sooner_end)
        return f"With --goal finish, all is done by about {done}, but the average job may be later."

    @cached_property
    def columns(self) -> dict[str, str]:
        """The title and the alignment of each column before the job's name."""
        jobs: list[AnyJob] = [*self.plan.jobs, *self.plan.waiting_jobs]
        columns = {"Key": "<"} if any(job.id for job in jobs) else {}
        columns |= dict.fromkeys(["Left", "Starts", "Done by", "85% by"], ">")
        if any(job.due is not None for job in jobs):
            columns |= {"Due": ">", "On time": ">"}
        return columns

    def _cells(self, job: AnyJob) -> dict[str, str]:
        def when(time: float, iso: str | None) -> str:
            return self.times.day(iso) if iso else self._time(time)

        cells = {"Key": short(job.id or "", 20), "Due": self._due(job)}
        mark = "! " * (job.name in self._names_at_risk)
        if isinstance(job, WaitingJob):
            return cells | {"On time": mark and f"{mark}no date"}
        return cells | {
            "Left": self.times.work(job.lower, job.upper, is_elapsed=job.elapsed),
            "Starts": when(job.starts, job.starts_on),
            "Done by": when(job.done_by, job.done_on),
            "85% by": when(job.sure_by, job.sure_on),
            "On time": "" if job.chance is None else mark + chance_text(job.chance),
        }

    def _due(self, job: AnyJob, weekday: bool = False) -> str:
        if isinstance(job.due, str):
            return self.times.day(job.due, weekday)
        return "" if job.due is None else self._finish_scale.with_unit(self._time(job.due))

    def _title(self, job: AnyJob, person: str, width: int = 200) -> str:
        if isinstance(job, WaitingJob):
            marks = [f"waits for {short(job.waits_for)}" if job.waits_for else "blocked"]
        else:
            marks = ["in progress"] * job.in_progress + ["suggested"] * job.suggested
            marks += ["milestone"] * job.is_milestone + ["round the clock"] * job.elapsed
        if others := [other for other in job.people if other != person]:
            marks.append(f"with {listing(others, 2)}")
        name = short(job.name, width)
        return f"{name} ({', '.join(marks)})" if marks else name
