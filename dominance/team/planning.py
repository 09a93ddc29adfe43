"""`plan`: who does what next, and will the dates hold?"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import compress
from typing import Any

from dominance.base.commands import as_json
from dominance.base.errors import InputError, TooLargeError, check_choice
from dominance.base.files import PathLike
from dominance.base.progress import Progress, silent
from dominance.base.text import short
from dominance.base.unit_names import working_unit
from dominance.model.checks import checked_effort, checked_number, checked_progress, checked_whole
from dominance.model.drift import USUAL_DRIFT
from dominance.model.instance import Instance, check_instance
from dominance.model.laws import law_for
from dominance.model.origin import OWN_DATES
from dominance.tables.cells.owners import key_of, names_in
from dominance.tables.options import checked_show
from dominance.team.forecast.forecaster import Forecaster
from dominance.team.output.outcome import Findings, result_of
from dominance.team.output.result import TeamPlan
from dominance.team.problem import own_dates as own
from dominance.team.problem.calendar import DAYS, Calendar
from dominance.team.problem.open_jobs import open_jobs, with_lags
from dominance.team.problem.people import ANY, UNOWNED, People, Team, people_from_text
from dominance.team.problem.work import Work, away_from_text, team_of, work_of
from dominance.team.search.bound import finish_bound, value_bound
from dominance.team.search.goals import PLAN_GOALS
from dominance.team.search.seeds import in_places
from dominance.team.timing.queues import AS_LISTED, CHOSEN, GIVEN, as_listed, from_queues
from dominance.team.timing.simulation import Simulator
from dominance.team.weekly.choosing import Chooser
from dominance.team.weekly.earlier import Earlier
from dominance.team.weekly.slip import causes_of
from dominance.team.weekly.stored import StoredPlan, away_texts, reusing

__all__ = ["MAX_JOBS", "PLAN_GOALS", "plan"]

#: At this size the forecast needs about 1.5 GB for its 2,000 scenarios, or 3 GB for spans.
MAX_JOBS = 20_000
#: With more drift, a plan could as well take seven times as long, or a seventh.
_MOST_DRIFT = 2
#: The arguments that a plan takes over from an earlier one.
_REMEMBERED = "people unowned workdays holidays away own_dates goal law drift".split()  # noqa: SIM905

Day = date | str


def plan(
    jobs: Instance,
    *,
    people: People = None,
    unowned: str | None = None,
    goal: str | None = None,
    drift: float | str | None = None,
    start: Day | None = None,
    workdays: str | Iterable[str] | None = None,
    holidays: str | Iterable[Day] | None = None,
    away: Mapping[str, Iterable[tuple[Day, Day]]] | str | list[str] | None = None,
    owners: Mapping[str, str | Iterable[str] | None] | None = None,
    due: Mapping[str, Day | float | None] | None = None,
    not_before: Mapping[str, Day | float | None] | None = None,
    share_done: Mapping[str, float | None] | None = None,
    lags: Mapping[tuple[str, str], str | float | None] | None = None,
    queues: Mapping[str, Iterable[str]] | str | None = None,
    own_dates: str | None = None,
    since: TeamPlan | StoredPlan | Mapping[str, Any] | PathLike | None = None,
    law: str | None = None,
    effort: float = 1,
    seed: int = 0,
    progress: Progress = silent,
) -> TeamPlan:
    """Give each person a queue that can be run, with dates, and the chance of each due date.

    The plan seeks the least lateness first, and then the goal. See docs/team.md.

    Parameters
    ----------
    jobs : Instance
        With any owners, dates and progress that `read` found.
    people : int, str, list of str or mapping, optional
        The size of the team, owners included; further names; or names with a pace or the size of
        a crew, as in ``{"Ana": 0.5, "Backend": 3, "Client": "any"}``. With ``"any"`` no job waits
        for a person. Other text is read as ``--people`` is.
    unowned : {"anyone", "nobody"}, optional
        Whether a job with no owner goes to any one person, as by default, or needs nobody.
    goal : {"value", "finish"}, optional
        The least expected Σ weight × finish time, as by default, or the earliest expected end.
    drift : float or str, optional
        The σ of one factor e^(σ·Z) on all durations. By default 0.4 if `read` made ranges from
        single estimates, and else 0.
    start : date or str, optional
        By default today.
    workdays : str or list of str, optional
        As in ``"Sun-Thu"``. By default the instance's days per week, from Monday.
    holidays : list of str or date, optional
        Countries, regions and dates, as in ``["DE-BY", "2027-01-06"]``.
    away : mapping, str or list of str, optional
        Each person's days off, as in ``{"Ana": [(first, last)]}`` or as ``--away`` takes them.
    owners, due, not_before, share_done : mapping, optional
        By job, in place of what the table says. An owner is a name or a list. A time is a date, or
        a number of the jobs' unit from the start. A share is from 0 to 1.
    lags : mapping, optional
        The links of some pairs of jobs, in place of what the table says, as in
        ``{("Dig", "Lay"): "SS+1d,FF+2d"}``. A number is a finish-to-start lag in the jobs' unit.
    queues : mapping or "as-listed", optional
        Forecast these queues, or each person's rows in the table's order, with no search.
    own_dates : {"keep", "ignore"}, optional
        Whether to forecast the table's own schedule as it stands, or to plan freely. By default it
        is kept if 80 % of the open jobs have a start, and no `queues` are given.
    since : TeamPlan, mapping or path, optional
        An earlier plan, or its JSON. The result then has `changes`, and keeps the earlier queues
        unless a fresh plan is clearly better. Its people, calendar, goal, law and drift count
        wherever none is given here. The text ``"none"`` clears one of those.
    law : {"uniform", "triangular", "pert"}, optional
        By default ``pert`` with likely values, and else ``uniform``.
    effort : float
        Scales the budget of work.
    seed : int
        For the search and the scenarios.
    progress : function, optional
        Called with the share done and a few words.

    Returns
    -------
    TeamPlan

    Raises
    ------
    InputError
        For a date, a share or a lag that cannot be read, an unknown person or country, or
        queues that would deadlock.
    TooLargeError
        Past 20,000 jobs, 1,000 people or 100 years.

    Examples
    --------
    >>> jobs = Instance([16, 8], [16, 8], names=["Draft", "Review"], unit="h",
    ...                 precedence=[("Draft", "Review")])
    >>> found = plan(jobs, owners={"Draft": "Ana", "Review": "Ben"}, start="2027-01-04")
    >>> found.queues, found.end.done_on
    ({'Ana': ['Draft'], 'Ben': ['Review']}, '2027-01-06')
    """
    check_instance(jobs)
    effort = checked_effort(effort)
    seed, progress = checked_whole("The seed", seed), checked_progress(progress)
    if len(jobs) > MAX_JOBS:
        raise TooLargeError(
            f"A plan takes at most {MAX_JOBS:,} jobs, not {len(jobs):,}. Choose some with --where."
        )
    if not isinstance(queues, Mapping | None):
        check_choice("kind of queues", queues, [AS_LISTED])
    stored = since if isinstance(since, StoredPlan | None) else StoredPlan(since)
    arguments = locals()  # Within a comprehension, it would give that scope.
    given = {key: arguments[key] for key in _REMEMBERED}
    given |= {key: list(value) for key, value in given.items() if isinstance(value, Iterator)}

    with reusing(given, stored) as options:
        choices = _choices(jobs, options)
        if jobs.unit != working_unit(jobs.unit):  # Each job knows whether its own time is elapsed.
            jobs = jobs._replace(unit=working_unit(jobs.unit))
        calendar = Calendar(jobs, start, options["workdays"], options["holidays"])
        jobs = with_lags(jobs, lags, sum(calendar.workdays))
        as_read = open_jobs(jobs, owners, due, not_before, share_done)
        if own.is_kept(as_read, options["own_dates"], queues):
            jobs = own.with_meaning(as_read, calendar, has_week=options["workdays"] is not None)
            calendar = Calendar(jobs, start, options["workdays"], calendar.holidays)
        else:
            jobs = own.without_own_dates(as_read)
        people = _people_of(queues, jobs) if options["people"] is None else options["people"]
        team = team_of(jobs, people, choices["unowned"])
        if team.is_unlimited and not own.are_spans(jobs):
            choices["unowned"] = "nobody"  # So no unowned job goes to one of the table's owners.
        days_off = _days_off(options["away"])
        if away is None and isinstance(days_off, dict):  # Some of an earlier team may have left.
            days_off = {name: days for name, days in days_off.items() if name in team}
        work = work_of(jobs, choices["law"], team, calendar, days_off, choices["unowned"])
    calendar.check_horizon(finish_bound(work))
    earlier = None if stored is None else Earlier(stored, jobs, calendar)

    simulator, bound = Simulator(work), value_bound(work, effort)
    forecaster = Forecaster(simulator, choices["drift"], seed)
    basis, goal = _basis(team, work, calendar) | choices, str(choices["goal"])
    found = Findings(jobs, goal, calendar, basis, PLAN_GOALS[goal].bound(work, bound))
    found.queues_from = GIVEN if isinstance(queues, Mapping) else queues or CHOSEN
    found.assumptions = own.what_was_done(as_read, jobs.origin.plan.own_dates)
    if isinstance(queues, Mapping):
        draft = from_queues(simulator, queues, jobs)
    elif queues == AS_LISTED:
        draft = as_listed(simulator)
    elif work.own:
        draft = simulator.staffed(in_places(simulator, work.own.starts))
    else:
        draft = Chooser(forecaster, bound, effort, seed, progress).chosen(earlier, found)

    progress(0, "Forecasting")
    if earlier:
        found.warnings += earlier.warnings
        found.assumptions += earlier.who_has_left(work)
    result = replace(result_of(forecaster, draft, found), options=_remembered(jobs, options, basis))
    if not earlier:
        return result
    # A second run for one week is compared as the first was. Without dates, only a repeat is one.
    last = earlier.stored
    is_same_week = last.start == result.start if result.start else earlier.is_unchanged(basis)
    if is_same_week and last.compared_with:
        earlier = Earlier(StoredPlan(last.compared_with, last.label), jobs, calendar)
    changes = earlier.changes(result, calendar)
    causes = causes_of(earlier, result, changes, people, seed, progress)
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


def _basis(team: Team, work: Work, calendar: Calendar) -> dict[str, Any]:
    """Return the people and the calendar, as JSON has them."""
    paces = [ANY if at in team.unlimited else pace for at, pace in enumerate(team.paces)]
    return {
        "people": dict(zip(team.names, paces, strict=True)),
        "start": calendar.start.isoformat() if calendar.day else None,
        "day": calendar.day,
        "workdays": list(compress(DAYS, calendar.workdays)),
        "holidays": calendar.holidays,
        "away": {name: days for name, days in zip(team.names, work.away, strict=True) if days},
    }
