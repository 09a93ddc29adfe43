"""`plan`: who does what next, and will the dates hold?"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import chain
from typing import Any

from dominance.base.arrays import Floats
from dominance.base.errors import InputError, TooLargeError, check_choice
from dominance.base.files import PathLike
from dominance.base.progress import Progress, silent
from dominance.base.text import short
from dominance.base.unit_names import working_unit
from dominance.model.checks import (
    checked_effort,
    checked_number,
    checked_progress,
    checked_whole,
)
from dominance.model.drift import USUAL_DRIFT
from dominance.model.instance import Instance, check_instance
from dominance.model.laws import law_for
from dominance.model.origin import OWN_DATES
from dominance.tables.cells.owners import key_of, names_in
from dominance.team.forecast.forecaster import Forecaster
from dominance.team.output.outcome import Findings, result_of
from dominance.team.output.result import TeamPlan
from dominance.team.problem import own_dates as own
from dominance.team.problem.calendar import DAYS, Calendar
from dominance.team.problem.open_jobs import open_jobs, with_lags
from dominance.team.problem.people import ANY, UNOWNED, People, Team
from dominance.team.problem.work import Work, team_of, work_of
from dominance.team.search.annealing import Search
from dominance.team.search.bound import finish_bound, value_bound
from dominance.team.search.goals import FINISH, PLAN_GOALS, Goal
from dominance.team.search.judging import Anchor
from dominance.team.search.seeds import in_places, row_order
from dominance.team.timing.queues import (
    AS_LISTED,
    as_listed,
    from_queues,
    independent_people,
    with_papers_orders,
)
from dominance.team.timing.simulation import Draft, Simulator
from dominance.team.weekly.earlier import Earlier
from dominance.team.weekly.staying import kept_draft, staying_put

__all__ = ["MAX_JOBS", "PLAN_GOALS", "plan"]

#: At this size the forecast needs about 1.5 GB for its 2,000 scenarios, or 3 GB for spans.
MAX_JOBS = 20_000
#: With more drift, a plan could as well take seven times as long, or a seventh.
_MOST_DRIFT = 2

Day = date | str


def plan(
    jobs: Instance,
    *,
    people: People = None,
    unowned: str | None = None,
    goal: str = "value",
    drift: float | str | None = None,
    start: Day | None = None,
    workdays: str | Iterable[str] | None = None,
    holidays: str | Iterable[Day] | None = None,
    away: Mapping[str, Iterable[tuple[Day, Day]]] | None = None,
    owners: Mapping[str, str | Iterable[str] | None] | None = None,
    due: Mapping[str, Day | float | None] | None = None,
    not_before: Mapping[str, Day | float | None] | None = None,
    share_done: Mapping[str, float | None] | None = None,
    lags: Mapping[tuple[str, str], str | float | None] | None = None,
    queues: Mapping[str, Iterable[str]] | str | None = None,
    own_dates: str | None = None,
    since: TeamPlan | Mapping[str, Any] | PathLike | None = None,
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
    goal : {"value", "finish"}
        The least expected Σ weight × finish time, or the earliest expected end.
    drift : float or str, optional
        The σ of one factor e^(σ·Z) on all durations. By default 0.4 if `read` made ranges from
        single estimates, and else 0.
    start : date or str, optional
        By default today.
    workdays : str or list of str, optional
        As in ``"Sun-Thu"``. By default the instance's days per week, from Monday.
    holidays : list of str or date, optional
        Countries, regions and dates, as in ``["DE-BY", "2027-01-06"]``.
    away : mapping, optional
        Each person's days off, as in ``{"Ana": [(first, last)]}``. Both days count.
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
        unless others save a due date or gain more than 1 %.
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
    law = law_for(jobs, jobs.origin.plan.law if law is None else law)
    effort = checked_effort(effort)
    seed, progress = checked_whole("The seed", seed), checked_progress(progress)
    check_choice("goal", goal, PLAN_GOALS)
    if len(jobs) > MAX_JOBS:
        raise TooLargeError(
            f"A plan takes at most {MAX_JOBS:,} jobs, not {len(jobs):,}. Choose some with --where."
        )
    if drift is None:
        drift = jobs.origin.plan.drift  # That of the plan from which the table was written.
    if drift is None:
        drift = USUAL_DRIFT if jobs.origin.spread else 0
    drift = checked_number("The drift", _share(drift), 0, _MOST_DRIFT)
    unowned = (jobs.origin.plan.unowned or UNOWNED[0]) if unowned is None else unowned
    check_choice("choice for unowned jobs", unowned, UNOWNED)
    if not isinstance(queues, Mapping | None):
        check_choice("kind of queues", queues, [AS_LISTED])
    if own_dates is not None:
        check_choice("choice for own dates", own_dates, OWN_DATES)

    if jobs.unit != working_unit(jobs.unit):  # Each job knows whether its own time is elapsed.
        jobs = jobs._replace(unit=working_unit(jobs.unit))
    calendar = Calendar(jobs, start, workdays, holidays)
    jobs = with_lags(jobs, lags, sum(calendar.workdays))
    as_read = open_jobs(jobs, owners, due, not_before, share_done)
    if own.is_kept(as_read, own_dates, queues):
        jobs = own.with_meaning(as_read, calendar, has_week=workdays is not None)
        calendar = Calendar(jobs, start, workdays, calendar.holidays)
    else:
        jobs = own.without_own_dates(as_read)
    earlier = None if since is None else Earlier(since, jobs)
    team = team_of(jobs, _people_of(queues, jobs) if people is None else people, unowned)
    if team.is_unlimited and not own.are_spans(jobs):
        unowned = "nobody"  # So an unowned job is not handed to one of the table's owners.
    work = work_of(jobs, law, team, calendar, away, unowned)
    calendar.check_horizon(finish_bound(work))

    simulator, bound = Simulator(work), value_bound(work, effort)
    search = Search(simulator, drift, effort, seed, progress)
    forecaster = Forecaster(simulator, drift, seed)
    choices = {"unowned": unowned, "goal": goal, "law": law, "drift": drift}
    basis = _basis(team, work, calendar) | choices
    found = Findings(jobs, goal, calendar, basis, PLAN_GOALS[goal].bound(work, bound))
    found.assumptions = own.what_was_done(as_read, jobs.origin.plan.own_dates)
    improve = partial(_improved, search, bound.times, effort, found)
    if isinstance(queues, Mapping):
        draft = from_queues(simulator, queues, jobs)
    elif queues == AS_LISTED:
        draft = as_listed(simulator)
    elif work.own:
        draft = simulator.staffed(in_places(simulator, work.own.starts))
    elif earlier is None:
        draft = improve(row_order(simulator), None)
    elif earlier.is_unchanged(basis):
        draft = simulator.staffed(kept_draft(simulator, earlier))
    else:
        draft = staying_put(search, forecaster, earlier, PLAN_GOALS[goal], improve)

    progress(0, "Forecasting")
    found.warnings += earlier.warnings if earlier else []
    result = result_of(forecaster, draft, found)
    return replace(result, changes=earlier.changes(result, calendar)) if earlier else result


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
    names = team.names
    return {
        "people": {
            name: ANY if at in team.unlimited else team.paces[at] for at, name in enumerate(names)
        },
        "start": calendar.start.isoformat() if calendar.day else None,
        "day": calendar.day,
        "workdays": [
            day for day, is_worked in zip(DAYS, calendar.workdays, strict=True) if is_worked
        ],
        "holidays": calendar.holidays,
        "away": {
            name: stretches for name, stretches in zip(names, work.away, strict=True) if stretches
        },
    }


def _improved(
    search: Search,
    suggested_times: Floats,
    effort: float,
    found: Findings,
    draft: Draft,
    anchor: Anchor | None,
) -> Draft:
    """Search from a draft and from the seeds. A team of independent people needs no search."""
    simulator, work, goal = search.simulator, search.simulator.work, PLAN_GOALS[found.goal]
    is_all_independent = sum(map(len, independent_people(work).values())) == len(work)
    if not (is_all_independent and goal.takes_papers_orders):
        seeds: dict[Goal, list[Draft]] = {each: [] for each in PLAN_GOALS.values()}
        for number, each in enumerate(seeds):  # One goal's seed is often the best for another.
            for seed in each.seeds(simulator, suggested_times):
                seeds[each].append(seed)
                search.progress(number / len(seeds), "Making first plans")
        if goal.shakes:
            seeds[goal] += search.shaken(goal, suggested_times)
        draft = search.improved([draft, *chain(*seeds.values())], goal, anchor)
        found.notes += search.notes()
        if goal.offers_sooner:
            found.sooner = search.sooner_than(draft, seeds[FINISH])
    if goal.takes_papers_orders:
        draft = with_papers_orders(work, draft, effort)
    return simulator.staffed(draft)
