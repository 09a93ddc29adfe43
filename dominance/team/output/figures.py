"""The figures of a plan. `wording` and `files` present them, and `TeamPlan` offers both."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dominance.base.results import Result
from dominance.model.instance import Instance
from dominance.model.origin import IGNORE
from dominance.model.tracked import Lag
from dominance.team.problem.own_dates import are_spans
from dominance.team.problem.people import ANY
from dominance.team.timing.queues import CHOSEN

#: A chart may reach this many times as far as the plan, to show due dates.
BEYOND_THE_END = 1.4


@dataclass(frozen=True)
class Times:
    """When something is done. Times are working time from the start, in the table's unit.

    Attributes
    ----------
    done_by, sure_by : float
        It is done by then with a chance of 50 %, and of 85 %.
    earliest, latest : float or None
        Hard limits. With a drift there are none.
    done_on, sure_on : str or None
        The ISO dates of the first two, if the plan has dates.

    Examples
    --------
    >>> import dominance as dm
    >>> end = dm.plan(dm.Instance([4, 8], [4, 8], unit="h"), start="2027-01-04").end
    >>> end.done_by, end.done_on
    (12.0, '2027-01-05')
    """

    done_by: float
    sure_by: float
    earliest: float | None
    latest: float | None
    done_on: str | None
    sure_on: str | None


@dataclass(frozen=True)
class PlannedJob(Times):
    """One job of a plan. It also has the attributes of `Times`, for its finish.

    Attributes
    ----------
    name : str
    id : str or None
    people : list of str
        Who does the job. The list is empty for a milestone or a wait.
    suggested : bool
        Whether the plan chose those people.
    lower, upper : float
        The range of the work that is left.
    weight : float
    in_progress : bool
    starts : float
        The time by which the job has started, with a chance of 50 %.
    starts_on : str or None
    due : str, float or None
        An ISO date, or the time that was given.
    chance : float or None
        The chance of meeting the due date, from 0 to 1.
    cause : str or None
        What stands in the way, if that chance is below 85 %.
    critical : float
        The share of scenarios in which it lies on a longest path to the end.
    settled : bool
        Whether the dominance digraph settles its place. Only independent people have such jobs.
    shown : dict from str to str
        Its cells in the user's own columns, by header.
    elapsed : bool
        Whether `lower` and `upper` are elapsed time, which includes nights and days off.

    Examples
    --------
    >>> import dominance as dm
    >>> job = dm.plan(dm.Instance([4], [4]), owners={"J1": "Ana"}, due={"J1": 5}).jobs[0]
    >>> job.people, job.chance
    (['Ana'], 1.0)
    """

    name: str
    id: str | None
    people: list[str]
    suggested: bool
    lower: float
    upper: float
    weight: float
    in_progress: bool
    starts: float
    starts_on: str | None
    due: str | float | None
    chance: float | None
    cause: str | None
    critical: float
    settled: bool
    shown: dict[str, str]
    elapsed: bool = False

    @property
    def is_milestone(self) -> bool:
        """Whether it takes no time, and needs nobody."""
        return not (self.upper or self.people)


@dataclass(frozen=True)
class WaitingJob:
    """A job that cannot be dated, since it is blocked or depends on one that is.

    Attributes
    ----------
    name : str
    id : str or None
    people : list of str
    due : str, float or None
    waits_for : str or None
        The blocked job that holds it up, or None if it is blocked itself.

    Examples
    --------
    >>> import dominance as dm
    >>> rows = [{"Job": job, "Days": "1-2", "Status": job} for job in ("Open", "Blocked")]
    >>> dm.plan(dm.read(rows)).waiting_jobs[0].name
    'Blocked'
    """

    name: str
    id: str | None
    people: list[str]
    due: str | float | None
    waits_for: str | None


@dataclass(frozen=True)
class Target:
    """A date for the end of a plan.

    Attributes
    ----------
    date : str
        In ISO form. If none was given, a table that is forecast as it stands has its own end.
    chance : float
        The chance that all the planned jobs are done by the evening of that date.

    Examples
    --------
    >>> import dominance as dm
    >>> jobs = dm.read([{"Task": "Dig", "Start": "2027-01-04", "Days": "2-2"}])
    >>> dm.plan(jobs, start="2027-01-04").target
    Target(date='2027-01-05', chance=1.0)
    """

    date: str
    chance: float


@dataclass(frozen=True)
class FirmUp:
    """An estimate that is worth making more exact.

    Attributes
    ----------
    job : str
    gain : float
        The working time by which the end's 85 % time would come closer to its 50 % time, if this
        job's duration were known to be its mean. It is an estimate.

    Examples
    --------
    >>> import dominance as dm
    >>> dm.plan(dm.Instance([4, 1], [5, 9])).firm_up[0].job
    'J2'
    """

    job: str
    gain: float


@dataclass(frozen=True)
class Remedy:
    """A change that helps a plan's dates. Its figures are those of the plan with that change.

    Attributes
    ----------
    kind : {"assign", "add", "drop", "move-due", "own-dates"}
        The kind of change. ``own-dates`` plans afresh, without the table's own dates.
    text : str
        The change and its effect, in one sentence.
    options : list of str
        The words to add to the command.
    chance : float
        The lowest chance of meeting the target or any due date that has not passed.
    due_dates_sure : int
        How many due dates are at least 85 % sure.
    end : Times

    Examples
    --------
    >>> import dominance as dm
    >>> jobs = dm.Instance([3, 3], [4, 4], unit="d")
    >>> dm.plan(jobs, start="2027-01-04", target="2027-01-08", remedies=True).remedies[0].options
    ['--people', '2']
    """

    kind: str
    text: str
    options: list[str]
    chance: float
    due_dates_sure: int
    end: Times


@dataclass(frozen=True)
class Edit:
    """One thing about a job that differs from an earlier plan.

    Attributes
    ----------
    job : str
    what : {"name", "estimate", "left", "people", "due"}
        The work that is ``left`` counts only if it grew while the estimate stayed.
    old, new : str, float, list or None
        Work is a list of the lower bound, the likely value and the upper bound, in today's unit.

    Examples
    --------
    >>> import dominance as dm
    >>> jobs = dm.Instance([1], [2])
    >>> dm.plan(jobs, due={"J1": 9}, since=dm.plan(jobs)).changes.edits
    [Edit(job='J1', what='due', old=None, new=9.0)]
    """

    job: str
    what: str
    old: Any
    new: Any


@dataclass(frozen=True)
class Cause:
    """One reason why the end has moved since an earlier plan.

    Attributes
    ----------
    cause : str
        A kind of change. docs/team/weekly.md lists them.
    days : int
        The working days by which it moved the end. They are negative if it brought the end nearer.
    names : list of str
        The jobs or people that matter most to it.

    Examples
    --------
    >>> import dominance as dm
    >>> first = dm.plan(jobs := dm.Instance([1], [1], unit="d"), start="2027-01-04")
    >>> dm.plan(jobs.revise({"J1": 3}), start="2027-01-04", since=first).changes.causes
    [Cause(cause='new estimates', days=2, names=['J1'])]
    """

    cause: str
    days: int
    names: list[str]


@dataclass(frozen=True)
class Changes:
    """What has changed since an earlier plan. The lists hold names.

    Attributes
    ----------
    finished, added : list of str
        The jobs that were finished, including those that are `gone`, and the new jobs.
    revised : list of str
        The jobs whose estimate changed. Work that was done on one is no such change.
    moved : list of str
        The jobs that changed hands, or now come before one that they followed.
    slip : int or None
        The working days by which the end's `done_on` moved, if both plans have dates.
    doubtful : list of str
        The jobs whose due date has come to be at risk.
    behind : list of str
        The open jobs that were to be done before today's start.
    blocked, unblocked : list of str
        The jobs that the end now leaves out, and those that it now includes.
    earlier_start : str or None
    earlier_end : Times
    dropped, left_out, gone : list of str
        The jobs that were cancelled; those that are still open, but filtered out or without an
        estimate; and those that are no longer in the table.
    causes : list of Cause
        Why the end moved. The days of the causes add up to the `slip`.
    edits : list of Edit
    earlier_options : dict
        The `options` of the plan that was given as `since`.

    Examples
    --------
    >>> import dominance as dm
    >>> jobs = dm.Instance([1, 2], [1, 2], unit="d")
    >>> first = dm.plan(jobs, start="2027-01-04")
    >>> changes = dm.plan(jobs.without(["J1"]), start="2027-01-07", since=first).changes
    >>> changes.finished, changes.behind, changes.slip
    (['J1'], ['J2'], 2)
    """

    finished: list[str]
    added: list[str]
    revised: list[str]
    moved: list[str]
    slip: int | None
    doubtful: list[str]
    behind: list[str]
    blocked: list[str]
    unblocked: list[str]
    earlier_start: str | None
    earlier_end: Times
    dropped: Sequence[str] = ()
    left_out: Sequence[str] = ()
    gone: Sequence[str] = ()
    causes: Sequence[Cause] = ()
    edits: Sequence[Edit] = ()
    earlier_options: Mapping[str, Any] | None = None


class Axis(NamedTuple):
    """What a chart needs: the working days' dates, due times by job, and days off by person."""

    dates: list[str]
    due: dict[str, float]
    gaps: dict[str, list[tuple[float, float]]]
    #: By job, the links with a type or a lag from the job that most often holds it up.
    lags: Mapping[str, Sequence[Lag]] = {}
    target: float | None = None


@dataclass(frozen=True)
class PlanFigures(Result):
    """The fields of a `TeamPlan`, which describes them."""

    goal: str
    start: str | None
    unit: str | None
    law: str
    drift: float
    queues: dict[str, list[str]]
    jobs: list[PlannedJob]
    end: Times
    waiting: list[str]
    expected_cost: float
    lower_bound: float
    order: list[str]
    holds_the_end: list[str]
    busy: dict[str, float]
    row_order_cost: float
    end_with_drift: Times | None
    sooner_end: Times | None
    basis: dict[str, Any]
    changes: Changes | None
    notes: list[str]
    warnings: list[str]
    #: The open jobs with their first estimates, and all else that the plan was made from.
    _table: Instance = field(repr=False)
    _axis: Axis = field(repr=False)
    assumptions: list[str] = field(default_factory=list)
    own_dates: str = IGNORE
    target: Target | None = None
    waiting_jobs: list[WaitingJob] = field(default_factory=list)
    queues_from: str = CHOSEN
    options: dict[str, Any] = field(default_factory=dict)
    firm_up: list[FirmUp] = field(default_factory=list)
    remedies: list[Remedy] | None = None
    #: Whether the search for remedies ran out of its budget, and found none that is enough.
    _is_cut_short: bool = field(default=False, repr=False)
    #: Like a gain in `firm_up`, for doing without the drift. An older pickle has neither.
    _drift_gain: float | None = field(default=None, repr=False)
    #: The JSON of the plan to which the `changes` refer.
    _compared_with: Mapping[str, Any] | None = field(default=None, repr=False)

    @property
    def _chances(self) -> dict[str | None, float]:
        """The chance of each date that has not passed, by job. The target's is under None."""
        dates: dict[str | None, Any] = {job.name: (job.due, job.chance) for job in self.jobs}
        dates |= {None: (self.target.date, self.target.chance)} if self.target else {}
        return {
            name: chance
            for name, (due, chance) in dates.items()
            if chance is not None and due >= (self.start if isinstance(due, str) else 0)
        }

    @property
    def _blocked_dates(self) -> list[WaitingJob]:
        """The jobs that wait and have a due date. A plan without dates ignores those that are."""
        dated = (job for job in self.waiting_jobs if job.due is not None)
        return [job for job in dated if self.start or not isinstance(job.due, str)]

    @property
    def _side_by_side(self) -> list[str]:
        """The people whose jobs may overlap."""
        return list(self.queues) if are_spans(self._table) else self._unlimited

    @property
    def _unlimited(self) -> list[str]:
        """The crews that do any number of jobs at once."""
        return [name for name, size in self.basis["people"].items() if size == ANY]

    @property
    def _unqueued(self) -> list[PlannedJob]:
        """The jobs that need nobody, by their start."""
        jobs = {job.name: job for job in self.jobs if not job.people}
        return [jobs[name] for name in self.order if name in jobs]
