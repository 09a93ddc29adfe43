"""A target, the options that try an idea, the estimate to firm up, and the remedies."""

import csv
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
import viz
from dominance.team.remedies import finding

from plans import MONDAY, by_job, planned, read, words
from strategies import DATA, examples

SAMPLES = DATA / "inputs" / "remedies"
CASES = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))
HEADER = "Task,Owner,Min (d),Max (d),Weight,After,Due"
FRIDAY, NEXT_FRIDAY = "2027-01-08", "2027-01-15"
BUSY = f"{HEADER}|A,Ana,3,4,1,,|B,Ana,3,4,1,,|C,Ana,3,4,1,,|D,Ana,3,4,1,,|Logo,Ben,1,2,1,,"
GANTT = "Task,Owner,Start,Finish,Days,Due"


def plan_json(run, *args):
    outcome = run("plan", *args, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def saved(text):
    Path("jobs.csv").write_text(text.replace("|", "\n"))
    return "jobs.csv", "--start", MONDAY, "--effort", "0.1"


def least_chance(plan):
    jobs = [job for job in plan["jobs"] if job["due"] and job["due"] >= plan["start"]]
    return min(dated["chance"] for dated in [*jobs, plan["target"]] if dated)


def by_kind(text, **options):
    return {one.kind: one for one in planned(text, remedies=True, **options).remedies}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_samples(run, case):
    call = SAMPLES / case["file"], *case["options"]
    plan = plan_json(run, *call, "--remedies")
    if "target" in case:
        assert plan["target"]["date"] == case["target"]
    if "firm_up" in case:
        assert plan["firm_up"][0]["job"] == case["firm_up"]
    assert {remedy["kind"] for remedy in plan["remedies"]} >= {*case.get("remedies", ())}
    for remedy in plan["remedies"]:
        assert least_chance(plan_json(run, *call, *remedy["options"])) >= 0.85


JOB_NAMES = ["Dig", "-x", "a=b", "Pave, seal", 'The "wall"', "none", "Öl", "7"]
OWNERS = ["Ana", "Ana", "Ben", "", "Ana & Ben", "Ana or Ben", "Dev", '"Holt, M."']
DAYS = ["2026-12-01", "2027-01-05", FRIDAY, "2027-01-12", NEXT_FRIDAY]
MORE_OPTIONS = [
    *([], [], ["--people", "Ana=50%,Dev=2"], ["--people", "6"], ["--people", "Cy,Dev=any"]),
    *(["--as-listed"], ["--goal", "finish"], ["--drift", "30%"], ["--drop", "Dig"]),
]


@st.composite
def calls(draw):
    rows = [HEADER.split(",")]
    for at, name in enumerate(JOB_NAMES[: draw(st.integers(2, len(JOB_NAMES)))]):
        lower, width = draw(st.integers(0, 4)), draw(st.sampled_from([0, 1, 3]))
        owner, due = draw(st.sampled_from(OWNERS)), draw(st.sampled_from([""] * 8 + DAYS))
        after = draw(st.sampled_from(["", "", "", "Dig"])) if at else ""
        rows.append([name, owner, lower, lower + width, draw(st.integers(1, 3)), after, due])
    return rows, ["--target", draw(st.sampled_from(DAYS[2:])), *draw(st.sampled_from(MORE_OPTIONS))]


@settings(max_examples=examples(40))
@given(calls())
def test_a_remedys_options_give_what_it_promises(run, call):
    rows, options = call
    with Path("jobs.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    call = "jobs.csv", "--start", MONDAY, "--effort", "0.1", *options
    for remedy in plan_json(run, *call, "--remedies")["remedies"]:
        after = plan_json(run, *call, *remedy["options"])
        assert least_chance(after) == pytest.approx(remedy["chance"], abs=0.05)
        assert after["end"] == remedy["end"]
        assert (
            sum((job["chance"] or 0) >= 0.85 for job in after["jobs"]) == remedy["due_dates_sure"]
        )


def test_the_text_gives_each_remedy_with_options_that_a_shell_takes(run):
    call = (
        *saved(BUSY.replace(",Ana,", " costs $1" + " and more" * 5 + ",Ana,")),
        "--target",
        NEXT_FRIDAY,
    )
    assert "To see what would help, add --remedies." in run("plan", *call).out
    text = run("plan", *call, "--remedies").out
    said = "to Ben, assuming that Ben can do them: the chance of finishing by Fri 15 Jan goes from "
    said += "<1% to >99%."
    assert said in " ".join(text.split())
    lines = [line[13:] for line in text.splitlines() if line.startswith("Try it with")]
    assert len(lines) == 3
    for line in lines:
        assert plan_json(run, *call, *shlex.split(line))["target"]["chance"] > 0.99


def test_a_remedy_is_as_small_as_it_can_be():
    found = by_kind(BUSY, target=NEXT_FRIDAY)
    assert [len(found[kind].options) for kind in ("assign", "add", "drop")] == [4, 2, 4]
    assert next(iter(found)) == "add"


def test_two_people_who_hold_up_the_end_equally_are_both_relieved():
    rows = "A,Ana,4,4,1,,|B,Ana,4,4,1,,|C,Ben,4,4,1,,|D,Ben,4,4,1,,"
    found = by_kind(f"{HEADER}|{rows}", people=["Cy", "Di"], target=FRIDAY)
    assert found["assign"].chance == 1
    assert sorted(found["add"].options[1].split(",")) == ["Ana=2", "Ben=2", "Cy=1", "Di=1"]


def test_work_in_progress_is_not_handed_over():
    rows = "A,Ana,4,4,In progress|B,Ana,3,3,Open|C,Ben,1,1,Open"
    found = by_kind(f"Task,Owner,Min (d),Max (d),Status|{rows}", target=FRIDAY)
    assert found["assign"].options == ["--assign", "B=Ben"]


@pytest.mark.parametrize(
    ("people", "owner", "option", "said"),
    [
        (None, "", "2", "Add a person for the jobs with no owner"),
        (["Cy"], "", "Cy=1,Person 1=1", "Add a person for the jobs with no owner"),
        ("Dev=2", "Dev", "Dev=4", "Add 2 people for the jobs of Dev"),
        (
            "Ana=50%",
            "Ana",
            "Ana=2",
            "Add enough hours to make Ana full time and a person for the jobs of Ana",
        ),
    ],
)
def test_whom_a_remedy_adds(people, owner, option, said):
    days = 4 if owner == "Dev" else 2
    rows = "|".join(f"{name},{owner},{days},{days},1,," for name in "ABCD")
    remedy = by_kind(f"{HEADER}|{rows}", people=people, target=FRIDAY)["add"]
    assert (remedy.options, remedy.text.partition(":")[0]) == (["--people", option], said)


@pytest.mark.parametrize(
    "rows",
    [
        "Long,Ana,9,9,9,,|Short,Ben,1,1,1,,",
        "Long,Ana,9,9,1,,2027-03-01|Short,Ben,1,1,1,,",
        "Long,Ana,9,9,1,,|Short,Ben,1,1,5,Long,",
    ],
)
def test_a_job_that_is_weighty_or_dated_or_needed_is_not_dropped(rows):
    plan = planned(f"{HEADER}|{rows}", target=FRIDAY, remedies=True)
    assert plan.remedies == []
    assert "No remedy was found that makes all the dates" in words(plan)


def test_a_date_is_let_go_only_if_that_helps_others():
    rows = "Long,Ana,8,8,9,,2027-01-05|Short,{},2,2,1,,2027-01-05"
    assert "move-due" not in by_kind(f"{HEADER}|{rows.format('Ben')}")
    assert by_kind(f"{HEADER}|{rows.format('Ana')}")["move-due"].text == (
        "Give up the due date of Long: the chance of finishing Short by Tue 5 Jan goes from <1% to "
        ">99%; Long is then done about Fri 15 Jan."
    )


def test_if_none_is_enough_the_best_is_given_with_what_it_leaves():
    plan = planned(
        f"{HEADER}|A,Ana,6,6,1,,2027-01-05|B,Ana,4,4,1,,", target="2027-01-12", remedies=True
    )
    assert "makes all the dates 85% sure. These come closest." in words(plan)
    assert plan.remedies[0].chance == 0
    assert plan.remedies[0].text.endswith(
        "the chance of finishing by Tue 12 Jan goes from <1% to >99%; A is still at risk."
    )


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"target": "2027-03-01"}, "None is needed: nothing is at risk. Start"),
        ({}, "nothing is at risk. To test a date for the end, add --target."),
        ({"due": {"A": "2026-12-01"}}, "No remedy can save a date that has passed"),
        ({"target": "2026-12-01"}, "No remedy can save a date that has passed"),
    ],
)
def test_with_nothing_to_save_it_says_so(options, said):
    plan = planned(BUSY, remedies=True, **options)
    assert plan.remedies == []
    assert said in words(plan)


def test_without_the_flag_there_are_none_and_a_safe_plan_does_not_name_it():
    plan = planned(BUSY, target="2027-03-01")
    assert plan.to_dict()["remedies"] is None
    assert "--remedies" not in words(plan)


def test_the_search_has_a_budget_and_shows_progress(monkeypatch):
    monkeypatch.setattr(finding, "_TRIALS", (2, 2))
    rows, seen = "|".join(f"J{number},Ana,4,4,1,," for number in range(9)), []
    options = {"target": FRIDAY, "remedies": True, "progress": lambda *call: seen.append(call)}
    assert "The search was cut short" in words(planned(f"{HEADER}|{rows}", **options))
    shares = [share for share, text in seen if text == "Trying remedies"]
    assert (shares, shares[-1]) == (sorted(shares), 1)


def test_given_queues_are_kept_in_a_remedy():
    queues = {"Ana": ["D", "C", "B", "A"], "Ben": ["Logo"]}
    assert list(by_kind(BUSY, target=NEXT_FRIDAY, queues=queues)) == ["drop"]


def test_a_schedule_may_drop_a_job_or_be_planned_freely(run):
    rows = "Dig,Ana,2027-01-04,2027-01-05,2,|Pave,Ana,2027-01-18,2027-01-19,2,"
    call = *saved(f"{GANTT}|{rows}"), "--target", NEXT_FRIDAY
    found = {one["kind"]: one for one in plan_json(run, *call, "--remedies")["remedies"]}
    assert list(found) == ["own-dates", "drop"]
    freely = plan_json(run, *call, *found["own-dates"]["options"])
    assert (freely["own_dates"], freely["target"]["chance"]) == (
        "ignore",
        found["own-dates"]["chance"],
    )


def test_a_schedule_may_let_a_date_go_and_keeps_its_own_end_as_the_target(run):
    rows = "Dig,Ana,2027-01-04,2027-01-08,5,2027-01-05|Pave,Ana,2027-01-11,2027-01-12,2,"
    call = *saved(f"{GANTT}|{rows}"), "--spread", "0%", "--drift", "0"
    (remedy,) = plan_json(run, *call, "--remedies")["remedies"]
    assert remedy["options"] == ["--move-due", "Dig=none", "--target", "2027-01-12"]


def test_planning_freely_is_no_remedy_if_it_only_leaves_blocked_work_out():
    rows = "Dig,Ana,2027-01-04,2027-01-05,2,,Open|Pave,Ben,2027-01-04,2027-01-29,20,,Blocked"
    jobs = read(f"{GANTT},Status|{rows}", spread=0)
    plan = dm.plan(jobs, start=MONDAY, target=FRIDAY, remedies=True)
    assert [remedy.kind for remedy in plan.remedies] == ["drop"]


def test_the_page_shows_the_remedies_with_their_options_at_its_foot():
    page = viz.to_html(planned(BUSY.replace("Ben", "<i>Ben"), target=NEXT_FRIDAY, remedies=True))
    body, foot = page.split("For whoever makes the plan")
    assert "to &lt;i&gt;Ben, assuming that" in body
    assert ("--assign" in body, "--assign" in foot) == (False, True)


# The target.


def test_the_plan_seeks_the_target():
    """For value, the weighty job would go first, and Ben would wait."""
    table = f"{HEADER}|Weighty,Ana,2,2,9,,|First,Ana,2,2,1,,|Then,Ben,3,3,1,First,"
    assert planned(table).end.done_on == "2027-01-12"
    plan = planned(table, target=FRIDAY)
    assert plan.target == dm.Target(FRIDAY, 1)
    assert "The chance that all is done by Fri 8 Jan is >99%. Start" in words(plan)


@pytest.mark.parametrize("seed", [5, 6, 7, 10])  # With these, the first search just misses it.
def test_a_target_that_the_plan_for_the_earliest_end_meets_is_met(seed):
    random = np.random.default_rng(seed)
    lower, names = random.integers(1, 9, 60), [f"J{number}" for number in range(60)]
    links = [
        (names[row - back], names[row]) for row in range(9, 60) for back in random.choice(9, 1) + 1
    ]
    jobs = dm.Instance(
        lower, 2 * lower, random.integers(1, 9, 60), names=names, precedence=links, unit="d"
    )
    options = {"people": 4, "start": MONDAY, "effort": 0.1}
    target = dm.plan(jobs, goal="finish", **options).end.sure_on
    assert dm.plan(jobs, target=target, **options).target.chance >= 0.85


def test_the_chance_of_a_target_is_that_of_the_end():
    assert planned(f"{HEADER}|A,Ana,2,6,1,,", target=FRIDAY).target.chance == pytest.approx(
        0.75, abs=0.02
    )


@pytest.mark.parametrize("day", ["2027-01-03", "0001-01-01"])
def test_a_target_before_the_start_is_missed(day):
    plan = planned(BUSY, target=day)
    assert plan.target == dm.Target(day, 0)
    assert "is missed: it lies before the plan's start" in words(plan)


def test_a_plan_without_dates_warns_that_it_ignores_the_target():
    plan = dm.plan(dm.Instance([1], [2]), target=FRIDAY)
    assert plan.target is None
    assert "ignores the dates that you gave" in plan.warnings[0]


def test_the_target_is_remembered_until_it_is_cleared():
    first = planned(BUSY, target=NEXT_FRIDAY)
    assert planned(BUSY, since=first).target == first.target
    assert planned(BUSY, since=first, target="none").target is None


# Trying an idea.

KEYED = (
    "Key,Task,Owner,Min (d),Max (d),After|K-1,Dig,Ana,1,1,|K-2,Lay,Ben,5,5,K-1|K-3,Pave,Cy,1,1,K-2"
)


def test_a_key_serves_for_a_name(run):
    options = "--assign K-1=ben --drop K-2 --move-due K-3=2027-01-05 --move-due Dig=none"
    plan = plan_json(run, *saved(KEYED), *options.split())
    assert plan["queues"] == {"ben": ["Dig"], "Cy": ["Pave"]}
    assert [job["due"] for job in plan["jobs"]] == [None, "2027-01-05"]
    assert planned(KEYED, owners={"K-1": "Cy"}, drop="K-2").queues == {
        "Ben": [],
        "Cy": ["Dig", "Pave"],
    }


def test_a_dropped_job_passes_its_dependencies_on_and_is_told_apart_next_week():
    plan = planned(KEYED, drop=["Lay"], since=planned(KEYED))
    assert by_job(plan, "done_on") == {"Dig": "2027-01-04", "Pave": "2027-01-05"}
    assert (plan.changes.dropped, plan.changes.finished) == (["Lay"], [])
    assert "1 done or removed after reading" in words(plan)


def test_a_lag_that_goes_with_a_dropped_job_gets_a_warning():
    plan = planned(KEYED, lags={("Lay", "Pave"): "FS+2d"}, drop=["Lay"])
    assert plan.warnings == ["Dropping jobs also removes the types and lags of links into Pave."]


def test_days_off_may_name_somebody_whose_jobs_others_got():
    assert "Ana" not in planned(KEYED, owners={"Dig": "Ben"}, away="Ana=2027-01-04").queues


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--assign Digg=Ben", "Did you mean 'Dig'?"),
        ("--assign Dig=Benn", "--assign names 'Benn', who is not in the team. Did you mean 'Ben'?"),
        ("--assign Dig", "--assign takes JOB=WHO, not 'Dig'."),
        ("--drop Pavee", "Did you mean 'Pave'?"),
        ("--drop Dig,Lay,Pave", "Every job is dropped"),
        ("--move-due Layy=none", "Did you mean 'Lay'?"),
        ("--move-due Lay=soon", "The due date of 'Lay' must be a date such as 2027-01-04"),
        ("--target soon", "The target must be a date such as 2027-01-04, not 'soon'."),
    ],
)
def test_bad_input_gets_one_message(run, options, said):
    outcome = run("plan", *saved(KEYED), *options.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert said in outcome.err


def test_a_job_may_go_to_somebody_whom_people_adds(run):
    assert plan_json(run, *saved(KEYED), "--people", "Di", "--assign", "Dig=Di")["queues"][
        "Di"
    ] == ["Dig"]


# The estimate to firm up.


def test_the_gain_of_one_uniform_job_is_35_percent_of_its_range():
    plan = planned(f"{HEADER}|Dig,Ana,0,20,1,,|Pave,Ana,3,3,1,,")
    assert plan.firm_up == [dm.FirmUp("Dig", pytest.approx(7, abs=0.3))]
    assert "Firm up Narrow the estimate of Dig (0–20 d). If it were exact, the gap" in words(plan)


def test_a_wide_range_with_slack_is_not_worth_firming_up():
    plan = planned(f"{HEADER}|Dig,Ana,30,32,1,,|Signs,Ben,1,20,1,,")
    assert [entry.job for entry in plan.firm_up] == ["Dig"]


def test_it_says_when_the_drift_outweighs_every_estimate():
    said = "No single estimate matters as much as the risk that all are too low"
    assert said in words(planned(BUSY, drift=0.4))
    assert said not in words(planned(f"{HEADER}|Dig,Ana,0,20,1,,", drift=0.05))


def test_fixed_durations_leave_nothing_to_firm_up():
    plan = dm.plan(read(KEYED))
    assert plan.firm_up == []
    assert "No single estimate was found" in words(plan)
