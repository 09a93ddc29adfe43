"""Plans against a simulation hour by hour and day by day, and tiny plans against all plans."""

from datetime import date, timedelta
from fractions import Fraction
from itertools import count, permutations, product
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


class Case(NamedTuple):
    jobs: dm.Instance
    options: dict


def day(number):
    return START + timedelta(number)


@st.composite
def cases(draw, most, fixed=False):
    names = [f"J{number}" for number in range(draw(st.integers(1, most)))]
    team = PEOPLE[: draw(st.integers(1, 2 if fixed else 3))]
    records = []
    for row, name in enumerate(names):
        lower = draw(st.integers(0, 4))
        upper = lower + (0 if fixed else draw(st.sampled_from([0, 1, 3])))
        firsts = (
            draw(st.lists(st.sampled_from(names[:row]), max_size=2, unique=True)) if row else []
        )
        weight = draw(st.integers(1, 3))
        records.append(
            {"name": name, "lower": lower, "upper": upper, "weight": weight, "depends_on": firsts}
        )

    def by_job(values):
        return draw(st.dictionaries(st.sampled_from(names), values))

    days = st.integers(-1, 9).map(day)
    stretches = st.lists(st.tuples(days, days).map(sorted), max_size=2)
    options = {
        "people": {person: draw(st.sampled_from([1, 1, 0.5])) for person in team},
        "owners": by_job(st.lists(st.sampled_from(team), min_size=1, unique=True)),
        "due": by_job(days),
        "not_before": by_job(days) if draw(st.booleans()) else {},
        "away": draw(st.dictionaries(st.sampled_from(team), stretches)),
        "holidays": draw(st.lists(days, max_size=2)),
        "goal": draw(st.sampled_from(["value", "finish"])),
        "start": START,
    }
    return Case(dm.read(records, unit="h", hours_per_day=HOURS_PER_DAY), options)


def working_days(options):
    days = map(day, count())
    return (one for one in days if one.weekday() < 5 and one not in options["holidays"])


def simulated(case, queues, durations):
    """Return each job's finish in hours and its day, or None for a deadlock."""
    jobs, options = case
    people = {name: [one for one, queue in queues.items() if name in queue] for name in jobs.names}
    left, done = {name: Fraction(durations[name]) for name in jobs.names}, {}

    def ready(today):
        for job in jobs:
            before = [queues[one][: queues[one].index(job.name)] for one in people[job.name]]
            is_next = done.keys() >= {*job.depends_on}.union(*before)
            if (
                job.name not in done
                and is_next
                and options["not_before"].get(job.name, today) <= today
            ):
                yield job.name

    def end_those_with_nothing_left(hour, today):
        while empty := [name for name in ready(today) if not left[name]]:
            done.update(dict.fromkeys(empty, (hour, today)))

    hour = 0
    for today in working_days(options):
        if len(done) == len(jobs) or today > day(150):
            return done if len(done) == len(jobs) else None
        for _ in range(HOURS_PER_DAY):
            end_those_with_nothing_left(hour, today)
            hour += 1
            for name in list(ready(today)):
                off = [stretch for one in people[name] for stretch in options["away"].get(one, [])]
                if not any(first <= today <= last for first, last in off):
                    left[name] -= Fraction(min(options["people"][one] for one in people[name]))
            end_those_with_nothing_left(hour, today)


def due_hour(options, due):
    days = working_days(options)
    return HOURS_PER_DAY * next(number for number, one in enumerate(days) if one > due)


def figures(case, queues):
    """Return the lateness, the goal and the other goal of a plan for fixed durations."""
    jobs, options = case
    if (done := simulated(case, queues, dict(zip(jobs.names, jobs.lower, strict=True)))) is None:
        return None
    hours = {name: hour for name, (hour, _) in done.items()}
    # An overdue job's lateness differs from its finish time by a constant, which changes no choice.
    late = sum(
        jobs[name].weight * max(hours[name] - due_hour(options, due), 0)
        for name, due in options["due"].items()
    )
    goals = [sum(job.weight * hours[job.name] for job in jobs), max(hours.values())]
    return late, *(goals if options["goal"] == "value" else goals[::-1])


def all_queues(case):
    jobs, options = case
    team = list(options["people"])
    choices = [
        [options["owners"][name]] if name in options["owners"] else [[one] for one in team]
        for name in jobs.names
    ]
    found = set()
    for parties in product(*choices):
        for order in permutations(zip(jobs.names, parties, strict=True)):
            found.add(tuple(tuple(name for name, party in order if one in party) for one in team))
    return [dict(zip(team, map(list, queues), strict=True)) for queues in sorted(found)]


@given(cases(most=7))
@settings(max_examples=examples(60))
def test_a_plan_can_be_run_and_its_limits_are_those_of_the_days(case):
    jobs, options = case
    plan = dm.plan(jobs, effort=0.05, **options)
    for column, limit in ((jobs.lower, "earliest"), (jobs.upper, "latest")):
        done = simulated(case, plan.queues, dict(zip(jobs.names, column, strict=True)))
        assert {job.name: getattr(job, limit) for job in plan.jobs} == {
            name: hour for name, (hour, _) in done.items()
        }
        assert getattr(plan.end, limit) == max(hour for hour, _ in done.values())
    for job in plan.jobs:
        assert job.earliest <= job.done_by <= job.sure_by <= job.latest
        assert sorted(job.people) == sorted(options["owners"].get(job.name, job.people))
    assert plan.lower_bound <= plan.expected_cost
    assert dm.plan(jobs, queues=plan.queues, **options).end == plan.end


@given(cases(most=4, fixed=True))
@settings(max_examples=examples(40))
def test_a_tiny_plan_is_the_best_of_all_and_the_bound_is_below_all(case):
    jobs, options = case
    plan = dm.plan(jobs, **options)
    every = list(filter(None, (figures(case, queues) for queues in all_queues(case))))
    assert figures(case, plan.queues) == min(every)
    assert plan.expected_cost == pytest.approx(min(every)[1])
    assert plan.lower_bound <= min(goal for _, goal, _ in every)

    done = simulated(case, plan.queues, dict(zip(jobs.names, jobs.lower, strict=True)))
    assert {job.name: job.done_on for job in plan.jobs} == {
        name: str(on) for name, (_, on) in done.items()
    }
    assert plan.end.done_on == str(max(on for _, on in done.values()))
    for job in plan.jobs:
        if job.name in options["due"]:
            assert job.chance == (done[job.name][1] <= options["due"][job.name])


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
    case = Case(case.jobs, case.options | plain)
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
    jobs, options = case
    jobs = open_jobs(jobs, options["owners"], None, options["not_before"], None)
    team = Team([job.owner for job in jobs.tracked], list(options["people"]))
    work = work_of(jobs, "uniform", team, Calendar(jobs, START, None, None), away=None)
    simulator, durations = Simulator(work), drawn(work, 5, seed=0)
    finishes, draft = simulator.run_one(row_order(simulator), durations)
    network = network_with(work, queues_of(simulator, draft))
    assert finishes.tolist() == network.earliest_finishes(durations).tolist()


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
