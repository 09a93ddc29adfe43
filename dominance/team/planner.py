"""The steps of one call of `plan`: from its arguments to the work, the queues and the result."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from itertools import compress
from typing import Any

from dominance.base.commands import as_json
from dominance.base.errors import InputError, check_choice
from dominance.base.progress import silent
from dominance.base.text import short
from dominance.base.unit_names import working_unit
from dominance.model.checks import checked_number
from dominance.model.drift import USUAL_DRIFT
from dominance.model.instance import Instance
from dominance.model.laws import law_for
from dominance.model.origin import OWN_DATES
from dominance.tables.cells.owners import key_of, names_in
from dominance.tables.options import checked_show
from dominance.team.forecast.forecaster import Forecaster
from dominance.team.output.outcome import Findings, result_of
from dominance.team.output.result import TeamPlan
from dominance.team.problem import own_dates as own
from dominance.team.problem.calendar import DAYS, Calendar, checked_date
from dominance.team.problem.open_jobs import open_jobs, with_lags
from dominance.team.problem.people import ANY, UNOWNED, People, Team, people_from_text
from dominance.team.problem.work import Work, away_from_text, team_of, work_of
from dominance.team.search.bound import finish_bound, value_bound
from dominance.team.search.goals import PLAN_GOALS
from dominance.team.search.seeds import in_places
from dominance.team.timing.queues import AS_LISTED, CHOSEN, GIVEN, as_listed, from_queues
from dominance.team.timing.simulation import Draft, Simulator
from dominance.team.weekly.choosing import Chooser
from dominance.team.weekly.earlier import Earlier
from dominance.team.weekly.slip import causes_of
from dominance.team.weekly.stored import StoredPlan, away_texts, reusing

#: With more drift, a plan could as well take seven times as long, or a seventh.
_MOST_DRIFT = 2
#: The arguments that a plan takes over from an earlier one.
_REMEMBERED: tuple[str, ...] = ("people", "unowned", "workdays", "holidays", "away", "own_dates")
_REMEMBERED += ("target", "goal", "law", "drift")


class Planner:
    """Sets up the work for the `arguments` of `plan`, whose `since` is loaded already."""

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        self.arguments, self.stored = arguments, arguments["since"]
        with reusing({key: arguments[key] for key in _REMEMBERED}, self.stored) as self.options:
            self.choices = _choices(arguments["jobs"], self.options)
            self._open_the_jobs(arguments["jobs"])
            self.work = self._work()
        self.calendar.check_horizon(finish_bound(self.work))
        self.simulator = Simulator(self.work)

    def _open_the_jobs(self, jobs: Instance) -> None:
        """Settle the open `jobs` and their `calendar`, and whether their own dates are kept."""
        given, options = self.arguments, self.options
        if jobs.unit != working_unit(jobs.unit):  # Each job knows whether its own time is elapsed.
            jobs = jobs._replace(unit=working_unit(jobs.unit))
        start, workdays = given["start"], options["workdays"]
        self.calendar = Calendar(jobs, start, workdays, options["holidays"])
        jobs = with_lags(jobs, given["lags"], sum(self.calendar.workdays))
        edits = (given[key] for key in ("owners", "due", "not_before", "share_done", "drop"))
        self._as_read = jobs = open_jobs(jobs, *edits)
        if own.is_kept(jobs, options["own_dates"], given["queues"]):
            self.jobs = own.with_meaning(jobs, self.calendar, has_week=workdays is not None)
            self.calendar = Calendar(self.jobs, start, workdays, self.calendar.holidays)
        else:
            self.jobs = own.without_own_dates(jobs)

    def _work(self) -> Work:
        jobs, table, choices = self.jobs, self.arguments["jobs"], self.choices
        people = self.options["people"]
        self.people = _people_of(self.arguments["queues"], jobs) if people is None else people
        # Whoever had a job that is dropped stays in the team.
        freed = [table.tracked[row].owner for row in table.rows_of(self.arguments["drop"])]
        self._team = team = team_of(jobs, self.people, choices["unowned"], freed)
        if team.is_unlimited and not own.are_spans(jobs):
            choices["unowned"] = "nobody"  # So no unowned job goes to one of the table's owners.
        away = self._away(team)
        work = work_of(jobs, choices["law"], team, self.calendar, away, choices["unowned"])
        if "target" not in choices:
            return work
        return replace(work, target=work.clock.deadline(date.fromisoformat(choices["target"])))

    def _away(self, team: Team) -> Any:
        """Return the days off, but not of those who left the team, or whose jobs others got."""
        if not isinstance(days_off := _days_off(self.options["away"]), dict):
            return days_off
        left = {name for name in days_off if str(name) not in team}
        if self.arguments["away"] is not None:  # Any other name is refused later, as a typo.
            cells = {job.owner for job in self.arguments["jobs"].tracked}
            owners = {key_of(name) for cell in cells for name in team.names_in(cell)}
            left = {name for name in left if key_of(str(name)) in owners}
        return {name: days for name, days in days_off.items() if name not in left}

    def changed(self, **arguments: Any) -> "Planner":
        """Return a planner that has some other arguments, and reports no progress."""
        return Planner({**self.arguments, **arguments, "progress": silent})

    def forecaster(self, scenarios: int = 0) -> Forecaster:
        return Forecaster(self.simulator, self.choices["drift"], self.arguments["seed"], scenarios)

    def given_draft(self) -> Draft | None:
        """Return the queues that the user or the table's own dates give, if there are any."""
        queues, simulator = self.arguments["queues"], self.simulator
        if isinstance(queues, Mapping):
            if drop := self.arguments["drop"]:
                queues = {one: [job for job in queues[one] if job not in drop] for one in queues}
            return from_queues(simulator, queues, self.jobs)
        if queues == AS_LISTED:
            return as_listed(simulator)
        own_times = self.work.own
        return simulator.staffed(in_places(simulator, own_times.starts)) if own_times else None

    def planned(self, is_brief: bool = False) -> tuple[Draft, TeamPlan]:
        """Make the plan. If it `is_brief`, it names no sooner end, and no changes."""
        given, work, forecaster = self.arguments, self.work, self.forecaster()
        queues, progress = given["queues"], given["progress"]
        earlier = self.stored and Earlier(self.stored, self.jobs, self.calendar)
        goal, bound = PLAN_GOALS[self.choices["goal"]], value_bound(work, given["effort"])
        basis = _basis(self._team, work) | self.choices
        found = Findings(self.jobs, basis["goal"], self.calendar, basis, goal.bound(work, bound))
        found.queues_from = GIVEN if isinstance(queues, Mapping) else queues or CHOSEN
        found.assumptions = own.what_was_done(self._as_read, self.jobs.origin.plan.own_dates)
        if not (draft := self.given_draft()):
            chooser = Chooser(forecaster, bound, given["effort"], given["seed"], progress)
            draft = chooser.chosen(earlier, found)
            # After a plan for the earliest end, that goal would stay put, and so not be sooner.
            would_stay = earlier and earlier.stored.goal == "finish"
            if goal.offers_sooner and not (is_brief or would_stay):
                found.sooner = chooser.sooner_than(draft)

        progress(0, "Forecasting")
        if earlier:
            found.warnings += earlier.warnings
            found.assumptions += earlier.who_has_left(work)
        options = _remembered(self.jobs, self.options, basis)
        result = replace(result_of(forecaster, draft, found), options=options)
        return draft, self._compared(result, earlier) if earlier and not is_brief else result

    def _compared(self, result: TeamPlan, earlier: Earlier) -> TeamPlan:
        jobs, calendar, last = self.jobs, self.calendar, earlier.stored
        # A second run for one week is compared as the first was. Without dates, only a repeat is.
        start = result.start
        is_rerun = last.start == start if start else earlier.is_unchanged(result.basis)
        if is_rerun and last.compared_with:
            earlier = Earlier(StoredPlan(last.compared_with, last.label), jobs, calendar)
        changes = earlier.changes(result, calendar)
        seed, progress = self.arguments["seed"], self.arguments["progress"]
        causes = causes_of(earlier, result, changes, self.people, seed, progress)
        changes = replace(changes, causes=causes, earlier_options=last.options)
        return replace(result, changes=changes, _compared_with=earlier.stored.content)


def _choices(jobs: Instance, options: Mapping[str, Any]) -> dict[str, Any]:
    """Check the options that choose a way to plan. A written plan has its own defaults for them."""
    stated = jobs.origin.plan
    usual_drift = USUAL_DRIFT if jobs.origin.spread else 0
    choices: dict[str, Any] = {"unowned": stated.unowned or UNOWNED[0], "goal": "value"}
    choices |= {"law": stated.law, "drift": usual_drift if stated.drift is None else stated.drift}
    choices |= {key: options[key] for key in choices if options[key] is not None}
    choices["law"] = law_for(jobs, choices["law"])
    choices["drift"] = checked_number("The drift", _share(choices["drift"]), 0, _MOST_DRIFT)
    check_choice("goal", choices["goal"], PLAN_GOALS)
    check_choice("choice for unowned jobs", choices["unowned"], UNOWNED)
    if options["own_dates"] is not None:
        check_choice("choice for own dates", options["own_dates"], OWN_DATES)
    if options["target"] is not None:
        choices["target"] = checked_date("The target", options["target"]).isoformat()
    return choices


def _days_off(away: Any) -> Any:
    """Read absences that come as text."""
    texts = [away] if isinstance(away, str) else away
    is_text = isinstance(texts, list) and all(isinstance(text, str) for text in texts)
    return away_from_text(texts) if is_text else away


def _remembered(jobs: Instance, options: Mapping[str, Any], basis: Mapping[str, Any]) -> Any:
    """Return the options that hold from week to week, as JSON has them."""
    given = {key: value for key, value in options.items() if value is not None}
    # The basis has most of them in one form, however they were given.
    kept = {**jobs.origin.options, **given, **{key: basis[key] for key in given if key in basis}}
    if isinstance(people := given.get("people"), str):
        people = people_from_text(people)
    if (away := given.get("away")) is not None:  # Text may name people who are not in this plan.
        away = away_texts(basis["away"] if isinstance(away, Mapping) else _days_off(away))
    kept |= {"people": people, "away": away, "show": checked_show(kept.get("show")), "where": None}
    if "workdays" in given:  # The days of a week follow from those.
        kept["days_per_week"] = None
    return {key: value for key, value in as_json(kept).items() if value not in (None, [])}


def _share(drift: Any) -> Any:
    """Read a drift that is given as text."""
    if not isinstance(drift, str):
        return drift
    if not (found := re.fullmatch(r" *(\d*\.?\d+) *(%?) *", drift)):
        raise InputError(f"--drift takes a share, as in 40% or 0.4, not '{short(drift)}'.")
    return float(found[1]) / (100 if found[2] else 1)


def _people_of(queues: Any, jobs: Instance) -> People:
    """Return the people who have a queue, in the `queues` given or in a written plan."""
    cells = dict.fromkeys(job.people for job in jobs.tracked) if queues == AS_LISTED else ()
    listed = {key_of(name): name for cell in cells for name in names_in(cell)}.values()
    names = list(queues if isinstance(queues, Mapping) else listed)
    if not (crews := names_in(jobs.origin.plan.unlimited)):
        return names
    return dict.fromkeys(names, 1) | dict.fromkeys(crews, ANY)


def _basis(team: Team, work: Work) -> dict[str, Any]:
    """Return the people and the calendar, as JSON has them."""
    calendar = work.clock.calendar
    paces = [ANY if at in team.unlimited else pace for at, pace in enumerate(team.paces)]
    return {
        "people": dict(zip(team.names, paces, strict=True)),
        "start": calendar.start.isoformat() if calendar.day else None,
        "day": calendar.day,
        "workdays": list(compress(DAYS, calendar.workdays)),
        "holidays": calendar.holidays,
        "away": {name: days for name, days in zip(team.names, work.away, strict=True) if days},
    }
