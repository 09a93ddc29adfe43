"""Owners, dates and progress, as tables write them."""

import io
from datetime import date

import pytest

import dominance as dm
from dominance.model.tracked import Fault

import plans


def read(header, *cells, **options):
    rows = [f'Job {number},1,2,"{cell}"' for number, cell in enumerate(cells)]
    return dm.read(io.StringIO("\n".join([f"Task,Min (h),Max (h),{header}", *rows])), **options)


@pytest.mark.parametrize(
    "cell",
    [
        "2027-01-14", "2027-01-14T23:30:00-08:00", "2027/1/14", "20270114", "14.01.2027", "14.1.27",
        "1/14/27", "Thu 1/14/27", "14/Jan/27 12:00 AM", "January 14, 2027", "Thu, 14th Jan 2027",
        "14 janv. 2027", "14 de enero de 2027", "14. Januar 2027", "2027年1月14日", "14-Jan-27 A",
        "Jan 14, 2027 5 PM",
    ],
)  # fmt: skip
def test_the_forms_of_a_date(cell):
    assert read("Due", cell, "TBD").tracking.columns["due"] == [date(2027, 1, 14), None]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["14 Jan"], "is not a date with a day, a month and a year"),
        (["ASAP"], "is not a date"),
        (["46401"], "number of a day"),
        (["13/01/2027", "14/01/2027", "01/15/2027"], "read with the day first"),
        (["2027-01-14", "2027-01-15", "3"], "is not a date"),
    ],
)
def test_an_unreadable_date_stops_a_plan_but_no_order(cells, cause):
    jobs = read("Due", *cells)
    assert isinstance(jobs.tracking.columns["due"][-1], Fault)
    with pytest.raises(dm.InputError, match=f"row {len(cells) + 1}, column 'Due'.*{cause}"):
        dm.plan(jobs)
    assert dm.plan(read("Due", *cells, due="none")).jobs[0].due is None


@pytest.mark.parametrize(
    ("header", "cells", "role"),
    [
        ("Assignee", ["Ana", "Ben"], "the owner"),
        ("Task owner", ["Ana", "Ben"], "the owner"),
        ("Resources", ["2", "3"], None),
        ("Assigned", ["yes", "no"], None),
        ("Assigned on", ["2027-01-04", ""], None),
        ("Reporter", ["Ana", "Ben"], None),
        ("Product owner", ["Ana", "Ben"], None),
        ("Needed by", ["2027-01-14", ""], "the due date"),
        ("Needed by", ["Job 1", ""], "the jobs that must wait"),
        ("After", ["2027-01-14", ""], "the not-before date"),
        ("Blocked by", ["2027-01-14", ""], None),
        ("Customer deadline", ["2027-01-14", ""], "the due date"),
        ("Due diligence", ["done", "open"], None),
        ("Start", ["2027-01-14", ""], "the own start"),
        ("Work remaining", ["1", "30 min"], "the remaining work"),
        ("Pct of job finished", ["10", "0"], "the share done"),
        ("Hours done", ["1", "0"], None),
        ("Confidence", ["50%", "80%"], None),
    ],
)
def test_a_header_proposes_and_the_cells_confirm(header, cells, role):
    rows = [f"Job {number},1,2,{cell}" for number, cell in enumerate(cells)]
    reading = dm.check(io.StringIO("\n".join([f"Task,Min (h),Max (h),{header}", *rows])))
    assert reading.columns[-1].role == role


def test_remaining_work_is_in_the_estimates_unit():
    assert read("Remaining (d)", "0,5", "1-2h", "").tracking.columns["remaining"] == [
        (4, 4),
        (1, 2),
        None,
    ]
    jira = "Summary,Issue key,Original Estimate,Remaining Estimate\nA,K-1,7200,3600"
    assert dm.read(io.StringIO(jira), spread=0).tracking.columns["remaining"] == [(3600, 3600)]


@pytest.mark.parametrize(
    ("header", "other", "options", "due"),
    [
        ("Not before", "13/01/2027", {}, "2027-03-02"),
        ("Not before", "01/13/2027", {}, "2027-02-03"),
        ("Start", "13/01/2027", {}, "2027-03-02"),
        ("Finish", "01/13/2027", {}, "2027-02-03"),
        ("Start", "13/01/2027", {"dates": "mdy"}, "2027-02-03"),
    ],
)
def test_another_column_of_dates_settles_day_and_month(header, other, options, due):
    jobs = plans.read(f"Task,Min (h),Max (h),Due,{header}|A,1,2,02/03/2027,{other}", **options)
    assert dm.plan(jobs, start=plans.MONDAY, own_dates="ignore").jobs[0].due == due


def test_a_columns_own_dates_settle_day_and_month_before_those_of_others():
    rows = "A,1,2,02/03/2027,01/13/2027|B,1,2,13/03/2027,01/14/2027"
    jobs = plans.read(f"Task,Min (h),Max (h),Due,Start|{rows}")
    assert jobs.tracking.columns["due"][0] == date(2027, 3, 2)


def test_rows_that_are_no_jobs_settle_day_and_month_too():
    rows = "A,1,2,02/03/2027,Open|B,1,2,01/13/2027,Done"
    jobs = plans.read(f"Task,Min (h),Max (h),Due,Status|{rows}")
    assert jobs.tracking.columns["due"] == [date(2027, 2, 3)]


@pytest.mark.parametrize("is_swapped", [False, True])
@pytest.mark.parametrize(
    ("one", "other", "state"),
    [
        ("Blocked", "In progress", "blocked"),
        ("Blocked", "To do", "blocked"),
        ("In progress", "To do", "in progress"),
        ("In progress", "", "in progress"),
        ("To do", "", "open"),
    ],
)
def test_of_two_statuses_blocked_counts_first_and_then_in_progress(one, other, state, is_swapped):
    cells = f"{other},{one}" if is_swapped else f"{one},{other}"
    jobs = plans.read(f"Task,Min,Max,Status,Status category|A,1,2,{cells}|B,1,2,To do,To do")
    assert jobs.tracking.columns["state"] == [state, "open"]
    assert dm.plan(jobs).waiting == (["A"] if state == "blocked" else [])


def test_a_table_of_estimates_alone_tracks_nothing():
    assert read("Remark", "none").tracking.columns == {}


def test_a_date_that_no_order_would_mend_is_not_blamed_on_the_order():
    with pytest.raises(dm.InputError, match=r"'2027-02-30' is not a valid date\. "):
        dm.plan(read("Due", "2027-02-30", dates="dmy"))


def test_days_left_beside_a_due_date_are_work_only_if_the_user_says_so():
    table = "Task,Min (d),Max (d),Due,Days left|A,1,2,2027-01-14,9"
    assert "remaining" not in plans.read(table).tracking.columns
    assert plans.read(table, remaining="Days left").tracking.columns["remaining"] == [(9, 9)]


def test_of_two_columns_of_due_dates_only_one_counts():
    jobs = plans.read("Task,Min (h),Max (h),Due,Deadline|A,1,2,2027-01-14,2027-01-21")
    assert jobs.tracked[0].due == date(2027, 1, 14)
    assert sum("only a plan uses due dates" in note for note in jobs.notes) == 1
