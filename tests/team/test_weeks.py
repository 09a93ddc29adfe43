"""A plan that is kept up from week to week, and its files."""

import csv
import datetime
import io
import json

import numpy as np
import openpyxl
import pytest

import dominance as dm
from dominance.team.search.annealing import Search

from strategies import AWKWARD_NAMES, DATA

SPRINT = DATA / "inputs" / "teams" / "sprint-40.csv"
MONDAYS = ["2027-01-04", "2027-01-11", "2027-01-18"]
ESTIMATE = ["Best (h)", "Likely (h)", "Worst (h)"]


@pytest.fixture
def rows():
    return list(csv.DictReader(io.StringIO(SPRINT.read_text(encoding="utf-8"))))


def planned(rows, week=0, **options):
    return dm.plan(dm.read(rows), **{"start": MONDAYS[week], "effort": 0.2} | options)


def work_a_week(rows, plan):
    """Finish what was to be done within 40 hours, and return its names."""
    done = {job.id: job.name for job in plan.jobs if job.done_by <= 40}
    for row in rows:
        if row["Key"] in done:
            row["Status"] = "Done"
    return set(done.values())


def days_between(old, new):
    return np.busday_count(old.end.done_on, new.end.done_on)


def test_three_weeks_of_a_sprint(rows):
    first = planned(rows)
    finished = work_a_week(rows, first)
    last = next(job for job in first.jobs if job.name == first.holds_the_end[-1])
    added = dict.fromkeys(rows[0], "") | dict(zip(ESTIMATE, ["30", "40", "60"], strict=True))
    rows.append(added | {"Key": "APP-99", "Summary": "Audit", "Assignee": last.people[0]})
    second = planned(rows, 1, since=first)
    assert (set(second.changes.finished), second.changes.added) == (finished, ["Audit"])
    assert second.changes.revised == []
    assert second.changes.slip == days_between(first, second) >= 3
    assert f"{second.changes.slip} working days later" in " ".join(str(second).split())

    finished = work_a_week(rows, second)
    rows[-1] |= dict(zip(ESTIMATE, ["70", "80", "100"], strict=True))
    third = planned(rows, 2, since=second.to_dict())
    assert (set(third.changes.finished), third.changes.added) == (finished, [])
    assert third.changes.revised == ["Audit"]
    assert third.changes.slip == days_between(second, third) >= 3


def test_a_week_without_work_is_a_slip_and_moves_nothing(rows):
    first = planned(rows)
    assert planned(rows, since=first, seed=5, effort=1).queues == first.queues
    for row in rows:  # Else jobs move, to save these.
        row["Due date"] = ""
    first = planned(rows)
    second = planned(rows, 1, since=first, seed=5)
    assert (second.queues, second.changes.moved) == (first.queues, [])
    assert second.changes.slip == 5
    assert second.changes.behind


def test_progress_and_a_new_name_are_no_revision(rows):
    first = planned(rows)
    rows[1] |= {"% Complete": "80%", "Summary": "Move onboarding"}
    changes = planned(rows, since=first).changes
    assert (changes.finished, changes.added, changes.revised) == ([], [], [])


def test_a_small_gain_moves_nothing_and_a_due_date_does():
    def table(hours, due=""):
        return [
            {"Job": "A", "Min (h)": 100, "Max (h)": 100, "Due": ""},
            {"Job": "B", "Min (h)": hours, "Max (h)": hours, "Due": due},
        ]

    first = planned(table(101))
    assert planned(table(99)).order == ["B", "A"]
    assert planned(table(99), since=first).order == ["A", "B"]
    assert planned(table(50), since=first).changes.moved == ["B"]
    assert planned(table(101, "2027-01-22"), since=first).changes.moved == ["B"]


@pytest.mark.parametrize(
    ("first_job", "weight", "order"),
    [
        ("B", 50, "ABC"),  # It is far cheaper, but A is a day later still.
        ("C", 50, "CAB"),  # It is far cheaper, and A is hardly any later.
        ("C", 0.001, "ABC"),  # It gains nothing.
    ],
)
def test_a_cheaper_plan_replaces_the_earlier_one_only_if_it_is_no_later(
    monkeypatch, first_job, weight, order
):
    """The search judges on few scenarios, so it can propose a plan that proves to be later."""
    rows = [
        {"Job": "A", "Hours": "40..40", "Weight": 1, "Due": "2027-01-05"},
        {"Job": "B", "Hours": "8..8", "Weight": 0.001, "Due": ""},
        {"Job": "C", "Hours": "0.1..0.1", "Weight": 0.001, "Due": ""},
    ]
    first = planned(rows, queues="as-listed")
    rows["ABC".index(first_job)]["Weight"] = weight
    proposal = np.argsort([name != first_job for name in "ABC"], kind="stable")
    monkeypatch.setattr(
        Search, "improved", lambda _, seeds, *rest: seeds[0]._replace(order=proposal)
    )
    assert planned(rows, since=first).order == list(order)


@pytest.mark.parametrize(("start", "behind"), [(5, []), (6, []), (7, ["A"]), (8, ["A", "B"])])
def test_a_job_is_behind_only_after_the_day_that_was_forecast(start, behind):
    rows = [{"Job": "A", "Days": "3..3", "After": ""}, {"Job": "B", "Days": "1..1", "After": "A"}]
    first = planned(rows)
    assert [job.done_on for job in first.jobs] == ["2027-01-06", "2027-01-07"]
    assert planned(rows, start=f"2027-01-{start:02}", since=first).changes.behind == behind


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("options", [{}, {"drift": 0.3, "law": "uniform"}])
def test_the_files_give_the_same_plan(rows, tmp_path, ending, options):
    for row, name in zip(rows[5:], AWKWARD_NAMES, strict=False):
        row["Summary"] = name
    first = dm.plan(dm.read(rows, show=["Sprint"]), start=MONDAYS[0], effort=0.2, **options)
    first.write(path := tmp_path / f"plan.{ending}")
    jobs = dm.read(path)
    again = dm.plan(jobs, start=MONDAYS[0], queues="as-listed")
    assert list(jobs.names) == first.order + first.waiting
    assert (again.queues, again.drift, again.law) == (first.queues, first.drift, first.law)
    assert again.end.done_on == first.end.done_on
    assert again.end.done_by == pytest.approx(first.end.done_by, rel=0.01)


def test_a_workbook_has_real_dates_and_the_columns_shown(tmp_path):
    plan = dm.plan(dm.read(SPRINT, show=["Sprint"]), start=MONDAYS[0], effort=0.1)
    plan.write(path := tmp_path / "plan.xlsx")
    header, first, *_ = openpyxl.load_workbook(path).active.values
    row = dict(zip(header, first, strict=True))
    assert isinstance(row["done_on"], datetime.date)
    assert (row["id"][:4], row["Sprint"]) == ("APP-", "Sprint 7")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,b", "is not a saved plan"),
        ("[]", "is not a saved plan"),
        ("other", "another table"),
        ("cut", "not a complete plan: parts of it are missing"),
    ],
)
def test_a_wrong_earlier_plan_is_refused_and_kept(run, tmp_path, content, cause):
    other = dm.plan(dm.Instance([1], [2])).to_dict()
    stored = {"other": other, "cut": other | {"end": None}}
    text = json.dumps(stored[content]) if content in stored else content
    (path := tmp_path / "last.json").write_text(text)
    outcome = run("plan", SPRINT, "--since", path, "-o", path)
    assert (outcome.status, path.read_text()) == (2, text)
    assert cause in " ".join(outcome.err.split())


def test_a_stored_plan_serves_for_since_and_is_replaced(run, tmp_path):
    path = tmp_path / "last.json"
    path.write_bytes((DATA / "stored" / "plan-3.json").read_bytes())
    queues = json.loads(path.read_bytes())["queues"]
    run("plan", "--example", "team", "--start", MONDAYS[1], "--since", path, "-o", path)
    new = json.loads(path.read_bytes())
    assert (new["start"], new["queues"], new["changes"]["slip"]) == (MONDAYS[1], queues, 5)


def test_an_earlier_plan_with_a_drift_serves_too():
    rows = [{"Job": "A", "Days": "3..3"}]
    first = planned(rows, drift=0.4)
    assert planned(rows, 1, since=first, drift=0.4).changes.earlier_end == first.end


def test_new_jobs_come_just_before_the_job_that_needs_them():
    rows = [{"Job": name, "Hours": "8..8", "Weight": 9, "After": ""} for name in "ABC"]
    rows[2]["Weight"] = 0.001  # So that no other order is worth a change.
    first = planned(rows, queues="as-listed")
    for name, after in ("Y", ""), ("Z", "Y"):
        rows.append({"Job": name, "Hours": "0.01..0.01", "Weight": 0.001, "After": after})
    rows[1]["After"] = "Z"
    assert planned(rows, since=first, effort=0.01).order == list("AYZBC")


def test_a_plan_that_must_change_keeps_the_rest_of_its_order():
    """All orders of the first six cost the same, so only the price of a change holds them."""
    rows = [{"Job": name, "Hours": "8..8", "Due": ""} for name in "FEDCBAG"]
    first = planned(rows, queues="as-listed")
    rows[-1]["Due"] = MONDAYS[0]
    second = planned(rows, since=first)
    assert (second.order, second.changes.moved) == (list("GFEDCBA"), ["G"])


@pytest.mark.parametrize("column", ["Min (h)", "Likely (h)", "Max (h)"])
def test_a_change_of_any_one_point_is_a_revision(column):
    rows = [{"Job": "A", "Min (h)": 2, "Likely (h)": 4, "Max (h)": 9}]
    first = planned(rows)
    rows[0][column] += 1
    assert planned(rows, since=first).changes.revised == ["A"]


def test_jobs_that_became_blocked_or_unblocked_are_named():
    def table(*states):
        return [
            {"Job": name, "Days": "1..1", "Status": state}
            for name, state in zip("ABCD", states, strict=True)
        ]

    first = planned(table("Open", "Open", "Blocked", "Blocked"))
    changes = planned(table("Open", "Blocked", "Open", "Blocked"), since=first).changes
    assert (changes.blocked, changes.unblocked) == (["B"], ["C"])


def test_only_a_date_that_was_safe_comes_to_be_in_doubt():
    dues = {"Was safe": "2027-01-08", "Was at risk": "2027-01-04", "Stays safe": "2027-02-01"}
    rows = [{"Job": job, "Days": "2..2", "Due": due} for job, due in dues.items()]
    assert planned(rows, 1, since=planned(rows)).changes.doubtful == ["Was safe"]
