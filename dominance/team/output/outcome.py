"""From the chosen plan and its forecast to the result."""

import math
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from dominance.base.arrays import Floats
from dominance.model.instance import Instance, shown_in
from dominance.model.origin import IGNORE, KEEP
from dominance.model.tracked import Tracked
from dominance.team.forecast.causes import Causes
from dominance.team.forecast.firming import firming_gains
from dominance.team.forecast.forecaster import Forecast, Forecaster
from dominance.team.forecast.remarks import for_a_plan, remarks
from dominance.team.output.figures import BEYOND_THE_END, FirmUp, Target, WaitingJob
from dominance.team.output.result import Axis, PlannedJob, TeamPlan, Times
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.clock import Clock
from dominance.team.problem.work import Work
from dominance.team.search.goals import PLAN_GOALS
from dominance.team.search.seeds import row_order
from dominance.team.timing.queues import CHOSEN, settled_jobs
from dominance.team.timing.simulation import Draft


@dataclass
class Findings:
    """What was asked, and found on the way to a plan. `sooner` is the end of another plan."""

    jobs: Instance
    goal: str
    calendar: Calendar
    basis: dict[str, Any]
    lower_bound: float
    queues_from: str = CHOSEN
    sooner: Times | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


def result_of(forecaster: Forecaster, draft: Draft, found: Findings) -> TeamPlan:
    """Forecast a plan, and give its figures names and dates."""
    simulator, work, drift = forecaster.simulator, forecaster.work, forecaster.drift
    calendar, names = found.calendar, work.left.names
    forecast = Forecast(forecaster, draft)
    jobs, end = planned_jobs(forecaster, forecast, draft, found.queues_from != CHOSEN)
    goal, means = PLAN_GOALS[found.goal], forecaster.means(draft)
    in_row_order = forecaster.means(simulator.staffed(row_order(simulator)))
    end_with_drift = None if drift else end_of(forecaster, draft, drifted=True)
    paces = np.array([work.team.pace_of(simulator.parties[party]) for party in draft.parties])
    paces[work.exact.nodes.is_elapsed] = 1
    loads = [(work.means[queue] / paces[queue]).sum() for queue in forecast.queues]
    axis = _axis(work, forecast, end)
    has_days = bool(found.basis["away"] or calendar.holidays or "target" in found.basis)
    notes, assumptions, warnings = remarks(work, found.jobs, drift, has_days)
    assumptions = found.assumptions + assumptions
    warnings += found.warnings
    target, own = None, work.own
    own_end = own.last_day.isoformat() if own else None
    if calendar.day and (iso := found.basis.get("target", own_end)):
        day = date.fromisoformat(iso)
        target = Target(iso, forecast.chance_by(day))
        axis = axis._replace(target=float(work.clock.working(work.clock.deadline(day))))
    gains, drift_gain = firming_gains(forecaster, draft)
    return TeamPlan(
        goal=found.goal,
        start=calendar.start.isoformat() if calendar.day else None,
        unit=work.left.unit,
        law=work.law,
        drift=drift,
        queues={
            person: [names[job] for job in queue]
            for person, queue in zip(work.team.names, forecast.queues, strict=True)
        },
        jobs=jobs,
        end=end,
        waiting=[name for name in found.jobs.names if name not in work.left],
        expected_cost=float(goal.cost(means)),
        lower_bound=found.lower_bound,
        order=[names[job] for job in forecast.order],
        holds_the_end=[names[job] for job in forecast.chain],
        busy={
            person: float(load / (means.end or 1))
            for person, load in zip(work.team.names, loads, strict=True)
        },
        row_order_cost=float(goal.cost(in_row_order)),
        end_with_drift=end_with_drift,
        sooner_end=found.sooner if found.sooner and is_sooner(found.sooner, end) else None,
        basis=found.basis,
        changes=None,
        notes=[*for_a_plan(found.jobs.notes), *notes, *found.notes, *assumptions, *warnings],
        warnings=[*for_a_plan(found.jobs.warnings), *warnings],
        assumptions=assumptions,
        own_dates=KEEP if own else IGNORE,
        target=target,
        queues_from=found.queues_from,
        waiting_jobs=_waiting(work, found.jobs),
        firm_up=[FirmUp(names[job], gain) for job, gain in gains.items()],
        _drift_gain=drift_gain,
        _table=found.jobs,
        _axis=axis,
    )


def end_of(forecaster: Forecaster, draft: Draft, drifted: bool) -> Times:
    """Forecast only the end of a plan. It is on no earlier day than the last not-before date."""
    work, moments = forecaster.work, forecaster.end(draft, drifted)[None]
    return Times(**_times(work.clock, moments, work.exact.release[: len(work)].max()[None])[0])


def is_sooner(one: Times, other: Times) -> bool:
    """Compare two 50 % times, by their dates if they have any."""
    if one.done_on and other.done_on:
        return one.done_on < other.done_on
    return one.done_by < other.done_by


def _waiting(work: Work, jobs: Instance) -> list[WaitingJob]:
    team, found = work.team, []
    for row, blocker in sorted(work.blockers.items()):
        job = jobs.tracked[row]
        people = list(team.names_in(job.owner))
        if people and len(parties := team.parties(job.owner)) == 1:
            people = [team.names[person] for person in parties[0]]
        elif len(people) > 1:  # As for "Ana or Ben", nobody has been chosen.
            people = []
        waits_for = None if blocker == row else jobs.names[blocker]
        key = jobs.ids[row] if jobs.ids else None
        found.append(WaitingJob(jobs.names[row], key, people, due_of(job), waits_for))
    return found


def due_of(job: Tracked) -> str | float | None:
    """Return a due date as JSON has it."""
    return job.due.isoformat() if isinstance(job.due, date) else job.due


def _axis(work: Work, forecast: Forecast, end: Times) -> Axis:
    calendar, lags = work.clock.calendar, map(forecast.holding_lags, range(len(work)))
    days = math.ceil(BEYOND_THE_END * end.sure_by / calendar.day) + 2 if calendar.day else 0
    times = zip(work.left.names, work.clock.working(work.due).tolist(), strict=True)
    return Axis(
        dates=calendar.dates(np.arange(days)) if days else [],
        due={name: time for name, time in times if not math.isnan(time)},
        gaps=dict(zip(work.team.names, work.gaps, strict=True)),
        lags={name: own for name, own in zip(work.left.names, lags, strict=True) if own},
    )


def planned_jobs(
    forecaster: Forecaster, forecast: Forecast, draft: Draft, are_given: bool = False
) -> tuple[list[PlannedJob], Times]:
    """Return the jobs, and the end. The queues `are_given` if the plan did not choose them."""
    work, size = forecaster.work, len(forecaster.work)
    parties = [forecaster.simulator.parties[party] for party in draft.parties[:size]]
    people = [[work.team.names[person] for person in party] for party in parties]
    causes = Causes(forecaster, forecast, parties, are_given)
    settled = settled_jobs(work, forecast.queues)

    figures = forecast.times[:, :2] if forecaster.drift else forecast.times
    *times, end = _times(work.clock, figures, np.append(forecast.mornings, forecast.mornings.max()))
    starts = work.clock.working(forecast.starts).tolist()
    starts_on: list[Any] = [None] * size
    if work.clock.calendar.day:
        begun = work.clock.begun_on(forecast.starts)
        starts_on = [min(day, finish["done_on"]) for day, finish in zip(begun, times, strict=True)]

    jobs = []
    for at, (job, tracked) in enumerate(zip(work.left, work.left.tracked, strict=True)):
        chance = float(forecast.chances[at])
        jobs.append(
            PlannedJob(
                **times[at],
                name=job.name,
                id=job.id,
                people=people[at],
                suggested=len(work.parties[at]) > 1,
                lower=job.lower,
                upper=job.upper,
                weight=job.weight,
                in_progress=tracked.is_started,
                starts=starts[at],
                starts_on=starts_on[at],
                due=due_of(tracked),
                chance=None if np.isnan(chance) else chance,
                cause=causes.of(at),
                critical=float(forecast.critical[at]),
                settled=bool(settled[at]),
                shown=shown_in(work.left, at),
                elapsed=tracked.elapsed,
            )
        )
    return jobs, Times(**end)


def _times(clock: Clock, moments: Floats, mornings: Floats) -> list[dict[str, Any]]:
    """Return the fields of `Times` for each row of two quantiles, and perhaps two limits."""
    columns: dict[str, list[Any]] = {key: [None] * len(moments) for key in Times.__annotations__}
    figures = clock.working(moments).T.tolist()
    columns |= zip(("done_by", "sure_by", "earliest", "latest"), figures, strict=False)
    if clock.calendar.day:
        first_days = clock.begun_on(mornings)
        for key, own in zip(("done_on", "sure_on"), moments.T, strict=False):
            columns[key] = list(map(max, clock.done_on(own), first_days))  # ISO dates sort as text.
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
