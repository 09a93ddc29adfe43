"""Working days, holidays and units."""

import io

import pytest

import dominance as dm


def done_on(duration, start="2027-01-04", read=None, **options):
    jobs = dm.read(io.StringIO(f"Task,Min,Max\nA,{duration},{duration}"), **read or {})
    return dm.plan(jobs, start=start, **options).end.done_on


@pytest.mark.parametrize(
    ("duration", "options", "day"),
    [
        ("16h", {"start": "2027-12-30", "holidays": ["US"]}, "2028-01-03"),
        ("1w", {"read": {"days_per_week": 6}}, "2027-01-09"),
        ("1w", {"workdays": "Mon-Sat"}, "2027-01-09"),
        ("3d", {"holidays": ["de-by"]}, "2027-01-07"),
        ("3d", {"holidays": ["DE"]}, "2027-01-06"),
        ("3d", {"workdays": ["Mon", "Thursday"]}, "2027-01-11"),
        ("720 min", {"read": {"hours_per_day": 6}}, "2027-01-05"),
        ("1d", {"start": "2027-01-01", "holidays": "US"}, "2027-01-04"),
        # Without the holidays of the years after the next, this would end in November.
        ("1255d", {"holidays": ["US"]}, "2032-01-09"),
        ("3 points", {}, None),
    ],
)
def test_the_day_on_which_work_ends(duration, options, day):
    assert done_on(duration, **options) == day


def test_sums_of_floats_that_fill_a_day_end_on_it():
    jobs = dm.Instance([0.1] * 30, [0.1] * 30, unit="days")
    plan = dm.plan(
        jobs, start="2027-01-04", due=dict.fromkeys(jobs.names, "2027-01-06"), effort=0.01
    )
    assert (plan.end.done_on, {job.chance for job in plan.jobs}) == ("2027-01-06", {1})


def test_the_week_of_the_units_and_that_of_the_dates_must_agree():
    jobs = dm.read([{"Task": "A", "Min": "1d", "Max": "1w"}])
    with pytest.raises(dm.InputError, match="--days-per-week 5"):
        dm.plan(jobs, workdays="Mon-Sat")


@pytest.mark.parametrize("workdays", ["M-F", "S", "Mon-Wed-Fri", ""])
def test_workdays_must_be_unmistakable(workdays):
    with pytest.raises(dm.InputError, match="such as Sun-Thu"):
        done_on("1d", workdays=workdays)


def test_a_plan_that_may_pass_a_century_is_refused():
    jobs = dm.Instance([1, 0], [1, 150 * 260], unit="d")  # On average it takes 75 years.
    with pytest.raises(dm.TooLargeError, match="the limit is 100"):
        dm.plan(jobs)
