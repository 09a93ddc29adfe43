"""No column that could change a plan is passed over without a word."""

import pytest

import dominance as dm

from plans import MONDAY, planned, read

PEOPLE = "Ida,Jon,Ida,Jon"
DATES = "2027-01-05,,2027-01-11,"


def table(header, cells):
    rows = (f"T{n},1,2,{cell}" for n, cell in enumerate(cells.split(",")))
    return "|".join([f"Task,Min (d),Max (d),{header}", *rows])


@pytest.mark.parametrize(
    ("header", "cells", "flag", "is_for_all"),
    [
        ("Kto", PEOPLE, "--owner Kto", False),
        ("Dostawa", DATES, "--due Dostawa or --not-before Dostawa", False),
        ("Date", DATES, "--due Date", False),
        ("Finish", DATES, "--due Finish", False),
        ("Start", "4-Jan,5-Jan,6-Jan,9-Jan", "a whole date", False),
        ("Start", "46391,46392,46395,46399", "a whole date", False),
        ("Stan", "20%,35%,0%,0%", "--share-done Stan", True),
        ("Stan", "50,25,0,0", "--share-done Stan", True),
        ("Stan", "1,0.5,0.2,0.2", "--share-done Stan", True),
    ],
)
def test_a_warning_has_some_cells_and_the_option(header, cells, flag, is_for_all):
    (warning,) = planned(table(header, cells)).warnings
    assert all(word in warning for word in (f"'{header}'", cells.split(",")[0], flag))
    assert bool(read(table(header, cells)).warnings) == is_for_all


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *((header, PEOPLE) for header in ("Reporter", "Sprint", "Priority", "Issue Type", "Phase")),
        *((header, DATES) for header in ("Created", "updated_at", "Baseline Finish")),
        ("Confidence", "80%,50%,100%,100%"),
        ("Votes", "12,3,21,0"),
        ("Rating", "1,5,3,0"),
        ("Kto", "Ida,Jon,Kim,Lou"),
        ("Ocena", "High,Low,High,Low"),
        ("Staff", "2,3,2,2"),
    ],
)
def test_other_columns_get_none(header, cells):
    plan = planned(table(header, cells))
    assert (plan.warnings, list(plan.queues)) == ([], ["Person 1"])


def test_none_settles_the_doubt():
    assert dm.plan(read(table("Kto", PEOPLE), owner="none"), start=MONDAY).warnings == []


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *((header, PEOPLE) for header in ("crew_type", "Team Member", "Technician", "Resourcing")),
        *((header, "17,23,17,23") for header in ("Staff ID", "employee_no", "Assignee")),
    ],
)
def test_owners_are_known_by_the_words_of_their_header(header, cells):
    plan = planned(table(header, cells))
    assert (plan.warnings, sorted(plan.queues)) == ([], sorted(set(cells.split(","))))


@pytest.mark.parametrize(
    ("headers", "rows", "left"),
    [
        ("Progress wk 1,Progress wk 2,Progress wk 3", "10%,50%,|100%,75%,|20%,,", [2, 1, 3.2]),
        ("% Complete,% Complete,% Complete", "10,50,0|0,100,0", [2]),
        ("% Complete,Physical % Complete,% Work Complete", "50,0,10|25,5,0", [2, 3]),
    ],
)
def test_the_last_filled_column_of_progress_counts(headers, rows, left):
    rows = (f"T{n},4,4,{row}" for n, row in enumerate(rows.split("|")))
    plan = planned("|".join([f"Task,Min,Max,{headers}", *rows]))
    assert [job.upper for job in plan.jobs] == left


def test_a_share_done_outweighs_a_date_of_completion_with_a_warning():
    jobs = read("Task,Min,Max,Actual Finish,% done|A,1,2,2027-01-04,0|B,1,2,2027-01-04,|C,1,2,,50")
    assert jobs.names == ("A", "C")
    assert "100% done: A." in jobs.warnings[0]
