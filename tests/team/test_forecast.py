"""Starts, critical paths and days off, in plans that are small enough to work out by hand."""

import pytest

from plans import by_job, planned

SHARED = "Task,Owner,Min (d),Max (d)|Review,Ana & Ben,2,2"


def january(first, last):
    return (f"2027-01-{first:02}", f"2027-01-{last:02}")


@pytest.mark.parametrize(
    ("ana", "ben", "done_on"),
    [
        ([(5, 22)], [(6, 7)], 25),  # One absence lies inside the other.
        ([(6, 7)], [(5, 22)], 25),
        ([(5, 22), (6, 7)], [], 25),
        ([(5, 22)], [(6, 7), (11, 26)], 27),
        ([(5, 7)], [(6, 11)], 12),  # They overlap.
        ([(5, 6)], [(7, 8)], 11),  # They touch.
        ([(5, 5)], [(7, 8)], 6),  # The job fits the day between them.
        ([(5, 7)], [(5, 7)], 8),
        ([(1, 4)], [], 6),  # It began before the plan.
        ([(9, 10)], [(1, 3)], 5),  # No working day is lost.
    ],
)
def test_a_shared_job_rests_while_any_of_its_people_is_away(ana, ben, done_on):
    away = {"Ana": [january(*days) for days in ana], "Ben": [january(*days) for days in ben]}
    assert planned(SHARED, away=away).end.done_on == f"2027-01-{done_on:02}"


@pytest.mark.parametrize(
    ("ana", "ben", "starts_on"),
    [((4, 5), (6, 7), 8), ((4, 12), (5, 6), 13), ((4, 4), (6, 7), 5), ((5, 5), (6, 7), 4)],
)
def test_a_job_starts_when_all_its_people_are_back(ana, ben, starts_on):
    plan = planned(SHARED, away={"Ana": [january(*ana)], "Ben": [january(*ben)]})
    assert plan.jobs[0].starts_on == f"2027-01-{starts_on:02}"


@pytest.mark.parametrize(
    ("rows", "critical"),
    [
        # A holds up B, but both have slack.
        ("A,Ana,1,1,,|B,Ben,1,1,A,|C,Cy,9,9,,", "C"),
        ("A,Ana,1,1,,|B,Ana,2,2,,|C,Cy,9,9,,", "C"),
        ("A,Ana,1,1,,|B,Ben,4,4,,|C,Cy,1,1,A;B,", "BC"),
        ("A,Ana,4,4,,|B,Ben,4,4,,|C,Cy,1,1,A;B,", "ABC"),
        ("A,Ana,1,1,,|B,Ben,1,1,A,|C,Cy,2,2,,", "ABC"),
        # B waits for its date, and not for A.
        ("A,Ana,1,1,,|B,Ben,1,1,A,2027-01-11|C,Cy,2,2,,", "B"),
    ],
)
def test_only_jobs_without_slack_are_critical(rows, critical):
    plan = planned(f"Task,Owner,Min (d),Max (d),After,Not before|{rows}")
    assert by_job(plan, "critical") == {name: float(name in critical) for name in "ABC"}
    assert set(plan.holds_the_end) <= set(critical)


def test_a_job_that_takes_no_time_does_not_wait_for_its_owner_to_return():
    plan = planned("Task,Owner,Min (d),Max (d)|Sign,Ana,0,0", away={"Ana": [january(4, 8)]})
    assert (plan.jobs[0].starts, plan.jobs[0].done_by) == (0, 0)


@pytest.mark.parametrize(("day", "path"), [(6, ["B", "C"]), (14, ["C"])])
def test_the_critical_path_goes_by_what_a_job_most_often_waits_for(day, path):
    """B ends after C's not-before date 8 times in 10, or twice. A never does."""
    table = "Task,Owner,Min (d),Max (d),After|A,Ana,1,1,|B,Ben,0,10,|C,Cy,1,1,A;B"
    assert planned(table, not_before={"C": f"2027-01-{day:02}"}).holds_the_end == path


def test_remaining_work_that_is_a_range_is_likeliest_in_its_middle():
    plan = planned("Task,Min (h),Likely (h),Max (h),Remaining (h)|A,10,11,30,2-6")
    assert (plan.jobs[0].lower, plan.expected_cost, plan.jobs[0].upper) == pytest.approx((2, 4, 6))
