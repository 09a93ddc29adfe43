"""Plans against a simulation that walks the clock, and tiny plans against all plans."""

import math
from bisect import bisect_left
from datetime import date, timedelta
from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations, product
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.open_jobs import open_jobs
from dominance.team.problem.people import Team
from dominance.team.problem.work import work_of
from dominance.team.search.seeds import row_order
from dominance.team.timing.queues import network_with, queues_of
from dominance.team.timing.scenarios import drawn
from dominance.team.timing.simulation import Simulator

from strategies import examples

START, HOURS_PER_DAY = date(2027, 1, 4), 2
PEOPLE = ["Ana", "Ben", "Cy"]


#: The simulation counts quarters of an hour from the first morning, which is at 09:00.
HOUR, DAY, OPENING = 4, 96, 36


class Case(NamedTuple):
    jobs: dm.Instance
    options: dict
    #: Each link as first, then, type, amount and unit.
    links: list


def day(number):
    return START + timedelta(number)


LAGS = st.sampled_from(
    [(0, "")] * 4 + [(1, "h"), (3, "h"), (-1, "h"), (-4, "h"), (50, "%"), (-50, "%")]
)
ELAPSED_LAGS = st.sampled_from([(1, "eh"), (20, "eh"), (48, "eh"), (-30, "eh")])


@st.composite
def cases(draw, most, fixed=False):
    names = [f"J{number}" for number in range(draw(st.integers(1, most)))]
    team = PEOPLE[: draw(st.integers(1, 2 if fixed else 3))]
    has_clock = draw(st.booleans())
    kinds = st.sampled_from(["FS", "FS", "SS", "FF"])
    records, links = [], []
    for row, name in enumerate(names):
        lower = draw(st.integers(0, 4))
        upper = lower + (0 if fixed else draw(st.sampled_from([0, 1, 3])))
        unit, size = draw(st.sampled_from([("h", 1), ("eh", 1), ("eh", 11)][: 1 + 2 * has_clock]))
        own = [
            (first, name, draw(kinds), *draw(LAGS | ELAPSED_LAGS if has_clock else LAGS))
            for first in (draw(st.lists(st.sampled_from(names[:row]), max_size=2)) if row else [])
        ]
        links += own
        records.append(
            {
                "Task": name,
                "Min": f"{lower * size} {unit}",
                "Max": f"{upper * size} {unit}",
                "Weight": draw(st.integers(1, 3)),
                "After": ", ".join(f"{a} {kind}{lag:+}{unit}" for a, _, kind, lag, unit in own),
            }
        )

    def by_job(values):
        return draw(st.dictionaries(st.sampled_from(names), values))

    days = st.integers(-1, 9).map(day)
    stretches = st.lists(st.tuples(days, days).map(sorted), max_size=2)
    sizes = [draw(st.sampled_from([1, 1, 0.5]))]
    sizes += [draw(st.sampled_from([1, 1, 0.5, "any"])) for _ in team[1:]]
    options = {
        "people": dict(zip(team, sizes, strict=True)),
        "owners": by_job(st.lists(st.sampled_from(team), min_size=1, unique=True)),
        "unowned": draw(st.sampled_from(["anyone", "anyone", "nobody"])),
        "due": by_job(days),
        "not_before": by_job(days) if draw(st.booleans()) else {},
        "away": draw(st.dictionaries(st.sampled_from(team), stretches)),
        "holidays": draw(st.lists(days, max_size=2)),
        "goal": draw(st.sampled_from(["value", "finish"])),
        "start": START,
    }
    jobs = dm.read(records, unit="h", hours_per_day=HOURS_PER_DAY)
    return Case(jobs, options, links)


@cache
def working_ticks(holidays):
    days = [n for n in range(400) if day(n).weekday() < 5 and day(n) not in holidays]
    return [n * DAY + tick for n in days for tick in range(HOURS_PER_DAY * HOUR)]


def all_links(case):
    """Add the links by which a milestone that nothing ties down follows the rows above it."""
    jobs, options, links = case
    for row, job in enumerate(jobs):
        if not (job.upper or job.depends_on or job.name in options["not_before"]):
            links = links + [(above, job.name, "FS", 0, "") for above in jobs.names[:row]]
    return links


def parties_for(case, name):
    jobs, options, _ = case
    needs_nobody = options["unowned"] == "nobody" or is_elapsed(jobs, name)
    if not jobs[name].upper or (name not in options["owners"] and needs_nobody):
        return [[]]
    if name in options["owners"]:
        return [options["owners"][name]]
    return [[one] for one, size in options["people"].items() if size != "any"]


def is_elapsed(jobs, name):
    return jobs.tracked[jobs.names.index(name)].elapsed


def simulated(case, queues, durations):
    """Return each job's finish in working hours and its day, or None for a deadlock."""
    jobs, options, _ = case
    ticks, sizes = working_ticks(tuple(options["holidays"])), options["people"]
    people = {name: [one for one, queue in queues.items() if name in queue] for name in jobs.names}
    links = all_links(case)
    for one, queue in queues.items():
        steps = pairwise(queue) if sizes[one] != "any" else ()
        links = links + [(first, then, "FS", 0, "") for first, then in steps]

    def slowness(party):
        return 2 if any(sizes[one] == 0.5 for one in party) else 1

    def mean(name):
        quickest = 1 if is_elapsed(jobs, name) else min(map(slowness, parties_for(case, name)))
        return Fraction(jobs[name].lower + jobs[name].upper) / 2 * quickest * HOUR

    def shifted(tick, by, elapsed):
        if elapsed or not by:
            return tick + int(by)
        worked = bisect_left(ticks, tick) + int(by)
        return ticks[worked - 1] + 1 if worked > 0 else ticks[0]

    def reached(first, kind, lag, unit):
        tick = starts[first] if kind == "SS" else ends[first]
        if unit == "%":
            return shifted(tick, mean(first) * lag / 100, is_elapsed(jobs, first))
        return shifted(tick, lag * HOUR, unit == "eh")

    def run(name, ready):
        """Return a job's start and end."""
        off = [stretch for one in people[name] for stretch in options["away"].get(one, [])]
        later = ticks[bisect_left(ticks, ready) :]
        away = {t for t in ticks[:600] if any(a <= day(t // DAY) <= b for a, b in off)}
        present = (t for t in later if t not in away)
        if not (length := int(durations[name] * HOUR)):
            return ready, ready
        if is_elapsed(jobs, name):
            # It may begin at night, unless its people are away on the day before or after.
            around = {later[0], *ticks[: bisect_left(ticks, ready + 1)][-1:]}
            start = next(present) if around & away else ready
            return start, start + length
        used = [next(present) for _ in range(length * slowness(people[name]))]
        return used[0], used[-1] + 1

    starts, ends, days = {}, {}, {}
    for name in list(jobs.names) * len(jobs):
        own = [link for link in links if link[1] == name]
        if name in ends or any(first not in ends for first, *_ in own):
            continue
        release = (options["not_before"].get(name, START) - START).days * DAY
        release = ticks[bisect_left(ticks, release)]
        to_start = [reached(a, *terms) for a, _, *terms in own if terms[0] != "FF"]
        to_end = [reached(a, *terms) for a, _, *terms in own if terms[0] == "FF"]
        to_start += [shifted(tick, -mean(name), is_elapsed(jobs, name)) for tick in to_end]
        starts[name], end = run(name, max([release, *to_start]))
        ends[name] = max([end, *to_end])
        days[name] = day(math.ceil((ends[name] + OPENING) / DAY) - 1)
    if len(ends) < len(jobs):
        return None
    return {name: (Fraction(bisect_left(ticks, ends[name]), HOUR), days[name]) for name in ends}


def figures(case, queues):
    """Return the due dates' lateness, the goal and the other goal, for fixed durations."""
    jobs, options, _ = case
    if (done := simulated(case, queues, dict(zip(jobs.names, jobs.lower, strict=True)))) is None:
        return None
    hours = {name: hour for name, (hour, _) in done.items()}
    ticks = working_ticks(tuple(options["holidays"]))
    # An overdue job's lateness differs from its finish time by a constant, which changes no choice.
    late = sum(
        jobs[name].weight
        * max(hours[name] * HOUR - bisect_left(ticks, (due - day(-1)).days * DAY), 0)
        for name, due in options["due"].items()
    )
    goals = [sum(job.weight * hours[job.name] for job in jobs), max(hours.values())]
    return late, *(goals if options["goal"] == "value" else goals[::-1])


def all_queues(case):
    team, names = list(case.options["people"]), case.jobs.names
    found = set()
    for parties in product(*(parties_for(case, name) for name in names)):
        for order in permutations(zip(names, parties, strict=True)):
            found.add(tuple(tuple(name for name, party in order if one in party) for one in team))
    return [dict(zip(team, map(list, queues), strict=True)) for queues in sorted(found)]


def has_clock(case):
    return any(job.elapsed for job in case.jobs.tracked) or any(
        link[-1] == "eh" for link in case.links
    )


@given(cases(most=7))
@settings(max_examples=examples(120))
def test_a_plan_can_be_run_and_its_limits_are_those_of_the_days(case):
    jobs, options, _ = case
    plan = dm.plan(jobs, effort=0.05, **options)
    for column, limit in ((jobs.lower, "earliest"), (jobs.upper, "latest")):
        done = simulated(case, plan.queues, dict(zip(jobs.names, column, strict=True)))
        hours = {name: hour for name, (hour, _) in done.items()}
        assert {job.name: getattr(job, limit) for job in plan.jobs} == pytest.approx(hours)
        assert getattr(plan.end, limit) == pytest.approx(max(hours.values()))
    for job in plan.jobs:
        assert job.earliest <= job.done_by <= job.sure_by <= job.latest
        assert sorted(job.people) in map(sorted, parties_for(case, job.name))
    assert plan.lower_bound <= plan.expected_cost
    assert dm.plan(jobs, queues=plan.queues, **options).end == plan.end


@given(cases(most=4, fixed=True))
@settings(max_examples=examples(80))
def test_a_tiny_plan_is_the_best_of_all_and_the_bound_is_below_all(case):
    if has_clock(case):  # Its lateness runs through the nights, unlike that of `figures`.
        case = case._replace(options=case.options | {"due": {}})
    jobs, options, _ = case
    plan = dm.plan(jobs, **options)
    every = list(filter(None, (figures(case, queues) for queues in all_queues(case))))
    assert figures(case, plan.queues) == min(every)
    assert plan.expected_cost == pytest.approx(min(every)[1])
    assert plan.lower_bound <= min(goal for _, goal, _ in every)


@given(cases(most=6, fixed=True))
@settings(max_examples=examples(120))
def test_the_dates_and_the_chances_are_those_of_the_days(case):
    jobs, options, _ = case
    plan = dm.plan(jobs, effort=0.05, **options)
    done = simulated(case, plan.queues, dict(zip(jobs.names, jobs.lower, strict=True)))
    days = {name: str(on) for name, (_, on) in done.items()}
    assert {job.name: job.done_on for job in plan.jobs} == days
    assert plan.end.done_on == max(days.values())
    for job in plan.jobs:
        if job.name in options["due"]:
            assert job.chance == (days[job.name] <= str(options["due"][job.name]))


@given(cases(most=6), st.sampled_from(["csv", "xlsx", "json"]))
@settings(max_examples=examples(40))
def test_a_written_plan_reads_back_as_the_same_plan(tmp_path_factory, case, form):
    jobs, options, _ = case
    plan = dm.plan(jobs, effort=0.05, **options)
    plan.write(path := tmp_path_factory.mktemp("plans") / f"plan.{form}")
    same = {key: options[key] for key in ("people", "away", "holidays", "start")}
    again = dm.plan(dm.read(path, hours_per_day=HOURS_PER_DAY), queues="as-listed", **same)
    assert (again.end, sorted(map(str, again.graph().edges(data=True)))) == (
        plan.end,
        sorted(map(str, plan.graph().edges(data=True))),
    )
    assert {job.name: (job.people, job.done_by, job.done_on) for job in again.jobs} == {
        job.name: (job.people, job.done_by, job.done_on) for job in plan.jobs
    }


def test_phases_wait_for_each_other_through_junctions():
    names = [f"{phase}{number}" for phase in "abc" for number in range(12)]
    links = [(a, b) for a in names for b in names if ord(b[0]) == ord(a[0]) + 1]
    jobs = dm.Instance([1, 2, 3] * 12, [1, 2, 3] * 12, names=names, precedence=links)
    plan = dm.plan(jobs, people=4, goal="finish", effort=0.2)
    assert plan.end.done_by == pytest.approx(plan.lower_bound) == 18
    assert [name[0] for name in plan.order] == [name[0] for name in names]
    assert {name[0] for name in plan.holds_the_end} == {*"abc"}


def test_a_job_is_critical_as_often_as_it_lies_on_a_longest_path():
    jobs = dm.Instance([0, 1, 1, 1], [4, 1, 1, 1], precedence=[("J1", "J3"), ("J2", "J3")])
    owners = {"J1": "Ana", "J2": "Ben", "J3": "Ana", "J4": "Cy"}
    plan = dm.plan(jobs, owners=owners, due={"J3": 3})
    assert [job.critical for job in plan.jobs] == pytest.approx([0.75, 0.25, 1, 0], abs=0.02)
    assert (plan.holds_the_end, plan.jobs[2].chance) == (["J1", "J3"], pytest.approx(0.5, abs=0.02))


@given(cases(most=5, fixed=True))
@settings(max_examples=examples(30))
def test_the_bound_holds_where_only_dependencies_and_owners_bind(case):
    plain = {"due": {}, "not_before": {}, "away": {}, "goal": "value"}
    case = case._replace(options=case.options | plain)
    every = filter(None, (figures(case, queues) for queues in all_queues(case)))
    least = min(goal for _, goal, _ in every)
    assert dm.plan(case.jobs, effort=0.05, **case.options).lower_bound <= least


def test_the_bound_knows_that_heavy_jobs_wait_for_light_ones():
    """Each of 30 pairs is best run as one, and a pair's middle is 1 before its end."""
    links = [(f"J{number}", f"J{number + 30}") for number in range(1, 31)]
    jobs = dm.Instance(
        [2] * 30 + [0] * 30, [2] * 30 + [0] * 30, [1] * 30 + [9] * 30, precedence=links
    )
    plan = dm.plan(jobs, effort=0.01)  # Too little for the linear program.
    assert plan.expected_cost == pytest.approx(10 * sum(range(2, 61, 2)))
    assert plan.lower_bound == pytest.approx(plan.expected_cost - 9 * 30)


@pytest.mark.parametrize("is_first", [True, False])
def test_the_bound_knows_that_a_job_waits_for_a_whole_queue(is_first):
    """Ben's job comes before or after all four of Ana's, and Ben has another to do."""
    links = [("J5", f"J{number}")[:: 1 if is_first else -1] for number in range(1, 5)]
    durations = [1, 1, 1, 1, 4, 4 if is_first else 1]
    jobs = dm.Instance(durations, durations, [1, 1, 1, 1, 1, 9], precedence=links)
    owners = dict(zip(jobs.names, ["Ana"] * 4 + ["Ben"] * 2, strict=True))
    plan = dm.plan(jobs, owners=owners)
    assert plan.lower_bound == pytest.approx(plan.expected_cost, rel=0.002)


@given(cases(most=7))
@settings(max_examples=examples(40))
def test_the_simulators_fast_pass_follows_the_rule_of_the_links(case):
    jobs, options, _ = case
    jobs = open_jobs(jobs, options["owners"], None, options["not_before"], None)
    team = Team([job.owner for job in jobs.tracked], list(options["people"]))
    work = work_of(jobs, "uniform", team, Calendar(jobs, START, None, None), away=None)
    simulator, durations = Simulator(work), drawn(work, 5, seed=0)
    finishes, draft = simulator.run_one(row_order(simulator), durations)
    network = network_with(work, queues_of(simulator, draft))
    assert finishes == pytest.approx(network.earliest_times(durations)[1])


def test_the_bound_adds_up_the_queues_of_single_people():
    """Cy has no job, so a bound for the team as a whole is too low."""
    jobs = dm.Instance([1] * 18, [1] * 18)
    owners = dict(zip(jobs.names, ["Ana", "Ben"] * 9, strict=True))
    plan = dm.plan(jobs, owners=owners, people=["Cy"], effort=0.01)  # No linear program runs.
    assert plan.lower_bound == pytest.approx(2 * sum(range(1, 10)))


def test_the_bound_combines_a_queue_with_the_chains_that_follow_it():
    """Each of Ana's jobs leads to one of another person's, which ends 1 later."""
    links = [(f"J{number}", f"J{number + 4}") for number in range(1, 5)]
    jobs = dm.Instance([1] * 8, [1] * 8, precedence=links)
    owners = dict(zip(jobs.names, ["Ana"] * 4 + ["Ben", "Cy", "Di", "Ed"], strict=True))
    assert dm.plan(jobs, owners=owners).lower_bound == pytest.approx(10 + 14, rel=0.002)
