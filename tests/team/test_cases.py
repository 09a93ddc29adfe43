"""The sample tables of teams, and what a plan says of them."""

import json
import pickle
import re

import networkx as nx
import numpy as np
import pytest

import dominance as dm
from dominance.team.search.goals import PLAN_GOALS, Goal, Means

from plans import MONDAY, planned, read, words
from strategies import AWKWARD_NAMES, DATA

TEAMS = DATA / "inputs" / "teams"
CASES = [
    case | {"file": folder / case["file"]}
    for folder in (TEAMS, DATA / "inputs" / "schedules", DATA / "inputs" / "own-dates")
    for case in json.loads((folder / "expected.json").read_text(encoding="utf-8"))
]


@pytest.mark.parametrize(
    "case", CASES, ids=lambda case: " ".join([case["file"].name, *case["options"][2:]])
)
def test_the_sample_teams(run, case):
    outcome = run("plan", case["file"], "--json", *case["options"])
    if "error" in case:
        assert (outcome.status, outcome.out) == (2, "")
        assert [word for word in case["error"] if word not in outcome.err] == []
        return
    plan = json.loads(outcome.out)
    jobs = {job["name"]: job for job in plan["jobs"]}
    assert plan["waiting"] == case.get("waiting", [])
    for key in case.keys() & {"queues", "drift"}:
        assert plan[key] == case[key]
    if "end" in case:
        assert plan["end"]["done_on"] in np.atleast_1d(case["end"])
    if "target" in case:
        assert plan["target"]["date"] == case["target"]
    for key in case.keys() & {"done_on", "starts_on", "due", "people"}:
        assert {name: jobs[name][key] for name in case[key]} == case[key]
    for name, ends in case.get("left", {}).items():
        assert [jobs[name]["lower"], jobs[name]["upper"]] == ends
    assert [name for name in case.get("on_time", []) if jobs[name]["chance"] < 0.8] == []
    assert [
        word for word in case.get("warnings", []) if word not in " ".join(plan["warnings"])
    ] == []
    if "team" in case:
        assert case["team"] in (sorted(plan["queues"]), len(plan["queues"]))
    for first, then in case.get("in_order", []):
        assert jobs[first]["done_by"] <= jobs[then]["done_by"]
    if "says" in case:
        text = run("plan", case["file"], *case["options"]).out
        first_screen = " ".join(text[: text.index("  #  ")].split())
        assert [word for word in case["says"] if word not in first_screen] == []
    assert case.get("warnings") != [] or plan["warnings"] == []


@pytest.mark.parametrize(
    ("owner", "people", "names"),
    [
        ("ana/BEN", ["Ana", "Ben"], ["Ana", "Ben"]),
        ("Ana and Ben; Cy", None, ["Ana", "Ben", "Cy"]),
        ("Ana[50%]", None, ["Ana"]),
        ("R&D; Ana", ["R&D"], ["Ana", "R&D"]),
        ("N/A", None, ["Person 1"]),
        ("All", 2, ["Person 1", "Person 2"]),
        ("Dev 2", {"Dev": 3}, ["Dev 2"]),
        ("Dev & Ana", {"Dev": 2}, ["Dev 1", "Ana"]),
    ],
)
def test_who_a_cell_names(owner, people, names):
    assert planned(f"Task,Owner,Min,Max|Dig,{owner},1,2", people=people).jobs[0].people == names


@pytest.mark.parametrize(
    ("one", "other", "warned"),
    [
        ("Ana", "Anna", True),
        ("José", "Jose", True),
        ("Ana", "Ana Lopez", True),
        ("Kathrin", "Kathirn", True),
        ("Dan", "Jan", False),
        ("Crew 1", "Crew 11", False),
        ("Team A", "Team B", False),
        ("Ana Lopez", "Ana Berg", False),
    ],
)
def test_names_that_nearly_match(one, other, warned):
    plan = planned(f"Task,Owner,Min,Max|A,{one},1,2|B,{other},1,2")
    assert (len(plan.queues), bool(plan.warnings)) == (2, warned)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"due": {"B": "2026-12-31"}}, "That date has passed."),
        ({"due": {"B": 10}}, "No plan can meet it: its chain of jobs (A → B) takes too long."),
        ({"due": {"A": 7}}, "No plan can meet it: the job alone takes too long."),
        (
            {"due": {"B": 18}},
            "No plan makes it 85% sure: its chain of jobs (A → B) may take too long.",
        ),
        ({"due": {"C": 8}, "queues": "as-listed"}, "It waits for Ana, who must do A first."),
        ({"due": {"B": 24}, "queues": {"Ana": ["C", "A"], "Ben": ["B"]}}, "It waits for A (Ana)."),
        (
            {"due": {"C": 8}, "away": {"Ana": [(MONDAY, MONDAY)]}},
            "Ana is away for 1 working day before it is done.",
        ),
    ],
)
def test_a_date_at_risk_gets_its_cause(options, cause):
    table = "Task,Owner,Min (h),Max (h),After|A,Ana,8,12,|B,Ben,8,8,A|C,Ana,8,8,"
    plan = planned(table, **options)
    assert next(job.cause for job in plan.jobs if job.cause).startswith(cause)
    assert cause in words(plan)


def test_work_in_progress_stays_first_unless_it_depends_on_open_work():
    plan = planned("Task,Status,Min,Max,After|A,Open,1,1,|B,Doing,9,9,|C,Doing,1,1,A")
    assert plan.order == ["B", "A", "C"]
    assert "a predecessor, a start date or someone who is away: C." in words(plan)
    assert planned("Task,% done,Min,Max|A,0,1,1|B,10,9,9").order == ["B", "A"]


def test_values_by_job_replace_the_tables():
    table = "Task,Owner,Due,Min (h),Max (h)|A,Ana,soon,8,8|B,Ana,,8,8|C,Ana,,8,8"
    given = {"owners": {"B": ["Ben", "Cy"]}, "due": {"A": 20}, "share_done": {"B": 0.5, "C": 1}}
    first, second = planned(table, not_before={"A": "2027-01-05"}, **given).jobs
    assert (first.due, first.done_by, second.people, second.upper) == (20, 16, ["Ben", "Cy"], 4)


def test_people_dates_and_the_spread_stay_with_the_jobs_through_replanning():
    jobs = read("Task,Owner,Left,Hours|A,Ana,,8|B,Ben,2,8|C,Cy,2,8", spread="50%")
    changed = pickle.loads(pickle.dumps(jobs.without(["A"]).revise({"C": (5, 6)}).cut(0)))
    plan = dm.plan(changed, start=MONDAY)
    assert [(job.people, job.lower, job.upper) for job in plan.jobs] == [
        (["Ben"], 1, 3),
        (["Cy"], 5, 6),
    ]
    assert (plan.drift, plan.end.latest, plan.end_with_drift) == (0.4, None, None)


def test_a_plan_for_value_names_the_flag_that_ends_sooner():
    table = "Task,Min (d),Max (d)|" + "|".join([*(f"S{n},1,1" for n in range(6)), "Long,6,6"])
    plan = planned(table, people=2)
    assert (plan.end.done_by, plan.sooner_end.done_by) == (8, 6)
    assert "--goal finish" in words(plan)
    assert planned(table, people=2, goal="finish").sooner_end is None


def test_independent_people_get_the_advised_order_with_its_settled_places():
    jobs = dm.example()
    owners = {name: "Ana" if row % 2 else "Ben" for row, name in enumerate(jobs.names)}
    plan = dm.plan(jobs, owners=owners)
    for person, queue in plan.queues.items():
        own = jobs.take([row for row, name in enumerate(jobs.names) if owners[name] == person])
        assert queue == dm.advise(own, "expected").order
        alone = {names[0] for names in dm.components(own) if len(names) == 1}
        assert {job.name for job in plan.jobs if job.settled and job.name in own} == alone


@pytest.mark.parametrize("law", dm.LAWS)
def test_one_persons_forecast_is_that_of_one_machine(law):
    jobs = dm.example()
    plan = dm.plan(jobs, law=law)
    times = dm.forecast(jobs, plan.order, (0.5, 0.85, 0, 1), law)
    for job in plan.jobs:
        found = [job.done_by, job.sure_by, job.earliest, job.latest]
        assert found == pytest.approx(
            times[job.name], abs=0.02 * (job.latest - job.earliest) + 1e-9
        )


def test_the_drift_is_one_factor_on_all_jobs(run):
    plan = dm.plan(dm.Instance([10] * 9, [10] * 9), drift=0.4)
    assert (plan.end.done_by, plan.end.sure_by) == pytest.approx((90, 90 * 1.5137), rel=1e-3)
    assert plan.expected_cost == pytest.approx(450)
    report = dm.analyze(read("Task,Hours|A,40|B,50", spread=0))
    assert "Allowing for that, it is 85% sure by 136 h" in words(report)


def test_the_graph_has_the_dependencies_and_the_queues():
    plan = dm.plan(dm.example("team"), start=MONDAY, effort=0.1)
    graph = plan.graph()
    assert set(dm.read(graph).precedence) == set(dm.example("team").precedence)
    assert all(nx.is_path(graph, queue) for queue in plan.queues.values())
    assert [row["name"] for row in plan.to_records()] == plan.order
    assert all(plan.order.index(a) < plan.order.index(b) for a, b in graph.edges)


def test_one_input_gives_one_plan_whatever_the_names():
    size = len(AWKWARD_NAMES)
    jobs = dm.Instance(range(size), range(3, 3 + size), names=AWKWARD_NAMES, unit="h")
    one, other = (dm.plan(jobs, people=["\x1b[31m", "b"], start=MONDAY, effort=0.1) for _ in "12")
    assert one.to_dict() == other.to_dict() == pickle.loads(pickle.dumps(one)).to_dict()
    assert "\x1b" not in str(one)


@pytest.mark.parametrize(
    ("columns", "cells", "ignored"),
    [
        ("Owner", ("Ana", "Ben"), "owners"),
        ("Owner", ("Ana", "ana"), None),
        ("Due", ("31/02/2027", ""), "due dates"),
        ("Status", ("In progress", "Open"), "progress"),
        ("Status", ("To do", "Open"), None),
        ("% done", ("95%", "0%"), "progress"),
    ],
)
def test_a_report_says_what_it_ignores_and_leads_to_the_plan(
    run, tmp_path, columns, cells, ignored
):
    (tmp_path / "t.csv").write_text(f"Task,Hours,{columns}\nA,4,{cells[0]}\nB,5,{cells[1]}")
    text = run("report", "t.csv", "--spread", "20%").out
    assert bool(
        re.search(f"Ignores +the table's {ignored}.*\n +dominance plan t.csv --spread 20%\n", text)
    ) == bool(ignored)
    assert ("Just start" in text) == ("All done" in text) == (ignored is None)
    assert "Check first" not in text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--people", "1"], "has 2 owners: Ana and Ben"),
        (["--people", "Ana=200%"], "'Ana=200%'"),
        (["--people", "Ana=1.5"], "'Ana' needs a share of full time"),
        (["--people", "5000"], "limit of 1,000 people"),
        (["--away", "Ana=2027-01-06..2027-01-05"], "ends before it starts"),
        (["--away", "Ana=Friday"], "Ana is away must be a date"),
        (["--holidays", "DE-XX"], "The regions of DE are"),
        (["--workdays", "Mon-Sat", "--days-per-week", "5"], "has 6 days"),
        (["--workdays", "Mon-Funday"], "Mon-Funday"),
        (["--start", "4/1/2027"], "such as 2027-01-04"),
        (["--drift", "lots"], "--drift takes a share"),
        (["--revise", "A=1000000..2000000"], "limit is 100"),
        (["--as-listed"], "Ana and Ben would deadlock.*A → B → C → D → A"),
    ],
)
def test_bad_input_gets_one_message(run, tmp_path, options, message):
    table = "Task,Owner,Min (h),Max (h),After\nA,Ana,1,2,D\nB,Ana,1,2,\nC,Ben,1,2,B\nD,Ben,1,2,"
    (tmp_path / "t.csv").write_text(table)
    outcome = run("plan", "t.csv", *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search(message, outcome.err)


@pytest.mark.parametrize(
    ("queues", "message"),
    [
        ({"Ana": ["A"]}, "'B' needs Ana, but the queues give it to nobody"),
        ({"Ana": ["B"], "Ben": ["A"]}, "'A' needs Ana, but the queues give it to Ben"),
        ({"Ana": ["A", "A", "B"]}, "no job twice"),
    ],
)
def test_queues_must_fit_the_owners(queues, message):
    with pytest.raises(dm.InputError, match=message):
        planned("Task,Owner,Min,Max|A,Ana,1,2|B,,1,2", queues=queues)


def test_too_many_jobs_are_refused():
    with pytest.raises(dm.TooLargeError, match="20,000 jobs"):
        dm.plan(dm.generate(20_001, 25))


@pytest.mark.parametrize("people", [1, 2])
def test_a_new_goal_needs_only_its_entry(monkeypatch, people):
    """This one wants the lightest job done first, which neither of the others would."""
    lightest = Goal(
        measure="the lightest job's time",
        cost=lambda means: means.finishes[means.weights.argmin()],
        tie_break=Means.weighted_sum,
        bound=lambda work, _: work.earliest[work.left.weight.argmin()],
        seeds=lambda *_: iter(()),
    )
    monkeypatch.setitem(PLAN_GOALS, "lightest", lightest)
    table = "Task,Min,Max,Weight,After|A,1,1,9,|B,1,1,9,|C,1,1,9,|D,1,1,2,|E,1,1,1,D"
    jobs = read(table) if people > 1 else read(table).unconstrained()
    plan = dm.plan(jobs, people=people, goal="lightest")
    assert (plan.jobs[-1].done_by, plan.expected_cost, plan.lower_bound) == (people,) * 3
    assert re.search(r"The lightest job's time is \d+% shorter.* can shorten it\.", words(plan))
    again = dm.plan(jobs, people=people, goal="lightest", since=dm.plan(jobs, people=people))
    assert again.jobs[-1].done_by == people


def test_a_blocked_job_is_planned_once_it_has_a_not_before_date():
    table = "Task,Status,Min (d),Max (d),After|A,Blocked,1,1,|B,Open,1,1,A|C,Open,1,1,"
    assert planned(table).waiting == ["A", "B"]
    plan = planned(table, not_before={"A": "2027-01-11"})
    assert (plan.waiting, plan.end.done_on) == ([], "2027-01-12")


def test_a_listed_name_is_kept_whole_however_it_is_spaced():
    plan = planned("Task,Owner,Min,Max|Dig,SALES  &  Marketing,1,2", people=["Sales & Marketing"])
    assert plan.queues == {"Sales & Marketing": ["Dig"]}


def test_a_number_of_people_includes_the_owners():
    plan = planned("Task,Owner,Min,Max|A,Ana,1,2|B,Person 2,1,2", people=4)
    assert list(plan.queues) == ["Ana", "Person 2", "Person 1", "Person 3"]


def test_none_takes_a_value_of_the_table_away():
    table = "Task,Owner,Due,Not before,% done,Min (h),Max (h)|A,Ana,2027-01-05,2027-01-08,50%,8,8"
    nothing = {key: {"A": None} for key in ("owners", "due", "not_before", "share_done")}
    (job,) = planned(table, **nothing).jobs
    assert (job.people, job.due, job.done_by) == (["Person 1"], None, 8)


def test_rows_as_listed_keep_their_order_from_one_phase_to_the_next():
    rows = [f"a{n},1,1," for n in range(4)] + [f"b{n},1,1,a0;a1;a2;a3" for n in range(4)]
    plan = planned("|".join(["Task,Min,Max,After", *rows, "z,1,1,"]), people=2, queues="as-listed")
    assert plan.order[-1] == "z"
