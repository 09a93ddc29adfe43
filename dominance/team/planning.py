"""`plan`: who does what next, and will the dates hold?"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any

from dominance.base.errors import TooLargeError, check_choice
from dominance.base.files import PathLike
from dominance.base.progress import Progress, silent
from dominance.model.checks import check_type, checked_effort, checked_progress, checked_whole
from dominance.model.instance import Instance, check_instance
from dominance.team.output.result import TeamPlan
from dominance.team.planner import Planner
from dominance.team.problem.open_jobs import rows_of
from dominance.team.problem.people import People
from dominance.team.remedies.finding import with_remedies
from dominance.team.search.goals import PLAN_GOALS
from dominance.team.timing.queues import AS_LISTED
from dominance.team.weekly.stored import StoredPlan

__all__ = ["MAX_JOBS", "PLAN_GOALS", "plan"]

#: At this size the forecast needs about 1.5 GB for its 2,000 scenarios, or 3 GB for spans.
MAX_JOBS = 20_000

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
    drop: str | Iterable[str] | None = None,
    lags: Mapping[tuple[str, str], str | float | None] | None = None,
    queues: Mapping[str, Iterable[str]] | str | None = None,
    own_dates: str | None = None,
    target: Day | None = None,
    remedies: bool = False,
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
        The jobs, with any owners, dates and progress that `read` found.
    people : int, str, list of str or mapping, optional
        The size of the team, owners included; further names; or names with a pace or the size of
        a crew, as in ``{"Ana": 0.5, "Backend": 3, "Client": "any"}``. With ``"any"`` no job waits
        for a person. Other text is read as ``--people`` is.
    unowned : {"anyone", "nobody"}, optional
        Whether a job with no owner goes to any one person, as by default, or needs nobody.
    goal : {"value", "finish"}, optional
        The least expected Σ weight × finish time, as by default, or the earliest expected end.
    drift : float or str, optional
        The size σ of an error that all estimates share: one random factor e^(σ·Z) multiplies all
        durations. The default is 0.4 if `read` was given a `spread` for single estimates, else 0.
    start : date or str, optional
        The plan's first day. The default is today.
    workdays : str or list of str, optional
        The working days, as in ``"Sun-Thu"``. By default, the jobs' days per week from Monday.
    holidays : list of str or date, optional
        Countries, regions and dates, as in ``["DE-BY", "2027-01-06"]``.
    away : mapping, str or list of str, optional
        Each person's days off, as in ``{"Ana": [(first, last)]}`` or as ``--away`` takes them.
    owners, due, not_before, share_done : mapping, optional
        Values that replace the table's, by a job's name or key. An owner is a name or a list. A
        time is a date, or a time from the start in the jobs' unit. A share is from 0 to 1.
    drop : list of str, optional
        The names or keys of jobs that are not wanted. They pass their dependencies on.
    lags : mapping, optional
        The links of some pairs of jobs, in place of what the table says, as in
        ``{("Dig", "Lay"): "SS+1d,FF+2d"}``. A number is a finish-to-start lag in the jobs' unit.
    queues : mapping or "as-listed", optional
        Forecast these queues, or each person's rows in the table's order, with no search.
    own_dates : {"keep", "ignore"}, optional
        Whether to forecast the table's own schedule as it stands, or to plan freely. By default it
        is kept if 80 % of the open jobs have a start, and no `queues` are given.
    target : date or str, optional
        A due date for the end. The plan seeks it as it does the others, and gives its chance.
    remedies : bool
        Also look for changes that would make the dates sure. That takes a few times as long.
    since : TeamPlan, mapping or path, optional
        An earlier plan, or its JSON. The result then has `changes`, and keeps the earlier queues
        unless a fresh plan is clearly better. Its people, calendar, target, goal, law and drift
        count wherever none is given here. The text ``"none"`` clears one of those.
    law : {"uniform", "triangular", "pert"}, optional
        How durations are distributed. The default is ``pert`` with likely values, else ``uniform``.
    effort : float
        A factor on the amount of work that the search may do.
    seed : int
        The seed of the random numbers in the search and the scenarios.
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
    check_type("remedies", remedies, bool, "True or False")
    check_type("drop", drop, Iterable | None, "a list of names")
    drop = [drop] if isinstance(drop, str) else drop
    drop = jobs.names_at(rows_of(jobs, () if drop is None else drop))
    since = since if isinstance(since, StoredPlan | None) else StoredPlan(since)
    # So far the local names are just the arguments. Remedies reuse them, so none stays an iterator.
    arguments = dict(locals())
    arguments |= {key: list(one) for key, one in arguments.items() if isinstance(one, Iterator)}
    planner = Planner(arguments)
    draft, result = planner.planned()
    return with_remedies(planner, draft, result) if remedies else result
