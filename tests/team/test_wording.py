"""The sentences of a plan. Each is a claim, so each is held against a case worked out by hand."""

import re

import pytest

import dominance as dm

from plans import MONDAY, planned, words

HOURS = "Task,Owner,Min (h),Max (h)"


def test_a_date_at_risk_is_named_with_its_person_and_chance():
    plan = planned(f"{HOURS},Due|A,Ana,0,32,2027-01-04|B,Ben,1,1,")
    assert re.search(r"At risk A \(Ana\), due Mon 4 Jan: 2[45]%\.", words(plan))
    assert "At risk A, due Mon 4 Jan" in words(planned(f"{HOURS},Due|A,Ana,0,32,2027-01-04"))


@pytest.mark.parametrize(
    ("dues", "sentence"),
    [
        ([9], "The only one is at least 85% sure."),
        ([0], "The only one is under 1% sure."),
        ([1.5], "The only one is less than 85% sure."),
        ([9, 9], "Both are at least 85% sure."),
        ([9, 9, 9], "All 3 are at least 85% sure."),
        ([0, 0], "None of 2 is at least 85% sure."),
        ([9, 0], "1 of 2 is at least 85% sure."),
        ([9, 9, 0], "2 of 3 are at least 85% sure."),
    ],
)
def test_the_safe_due_dates_are_counted(dues, sentence):
    jobs = dm.Instance([1] * 3, [2] * 3)
    plan = dm.plan(jobs, due=dict(zip(jobs.names, dues, strict=False)), effort=0.1)
    assert f"Due dates {sentence}" in words(plan)


def test_what_is_not_listed_is_counted():
    assert "… and 2 more people;" in words(planned(f"{HOURS}|A,,1,2", people=32))
    assert "more people" not in words(planned(f"{HOURS}|A,,1,2", people=30))
    assert "… and 3 more;" in words(dm.plan(dm.Instance([1] * 43, [1] * 43)))
    assert "more;" not in words(dm.plan(dm.Instance([1] * 40, [1] * 40)))


@pytest.mark.parametrize(
    "options",
    [
        {"away": {"Ana": [(MONDAY, "2027-01-08")]}},
        {"holidays": [MONDAY]},
        {"due": {"A": MONDAY}},
        {"not_before": {"A": "2027-02-01"}},
    ],
)
def test_a_plan_without_a_unit_warns_that_it_ignores_dates(options):
    plan = planned("Task,Owner,Min,Max|A,Ana,2,2", **options)
    assert (plan.end.done_by, plan.jobs[0].chance) == (2, None)
    assert "ignores those that were given" in plan.warnings[0]


@pytest.mark.parametrize(
    ("table", "sentence"),
    [
        (f"{HOURS}|A,Ana,8,8", "All done on Mon 4 Jan, if every duration holds."),
        ("Task,Owner,Min,Max|A,Ana,8,8", "All done at 8, if every duration holds."),
        (f"{HOURS}|A,Ana,8,8", "Start with A."),
        (f"{HOURS}|A,Ana,8,8|B,Ben,1,1", "Start with Ana: A. Ben: B."),
        # The finishes are 1 and 4, and in row order 3 and 4.
        (
            f"{HOURS}|A,Ana,3,3|B,Ana,1,1",
            "done 29% sooner than in your row order. No plan is better.",
        ),
        (f"{HOURS}|A,Ana,1,1|B,Ana,3,3", "The average job is done as soon as in your row order."),
    ],
)
def test_the_first_screen(table, sentence):
    assert sentence in words(planned(table))


def test_one_job_has_no_order_to_compare():
    assert "How good" not in words(planned(f"{HOURS}|A,Ana,1,2"))


def test_the_gain_is_told_in_the_goals_words():
    table = f"{HOURS}|A,,1,1|B,,1,1|C,,2,2"
    assert "It ends 33% sooner" in words(planned(table, people=2, goal="finish"))


@pytest.mark.parametrize(("people", "has_others"), [(8, False), (9, True)])
def test_the_first_screen_says_if_it_leaves_people_out(people, has_others):
    rows = "|".join(f"T{number},P{number},1,2" for number in range(people))
    assert ("For the others, see below." in words(planned(f"{HOURS}|{rows}"))) == has_others


@pytest.mark.parametrize(("first", "is_marked"), [("1,1", True), ("5,9", False)])
def test_the_mark_of_a_settled_place_is_explained_if_any_job_has_it(first, is_marked):
    plan = planned(f"{HOURS}|A,Ana,{first}|B,Ana,4,8|C,Ana,6,7")
    assert ("* This place is settled" in words(plan)) == is_marked
