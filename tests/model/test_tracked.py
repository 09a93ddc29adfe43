"""The typed record of people, dates and progress, and its released form."""

import pickle
from datetime import date

import dominance as dm
from dominance.model.instance import with_tracking
from dominance.model.tracked import Fault, Tracked

from plans import read

TABLE = (
    "Task,Owner,Min (h),Max (h),Due,Remaining,Sprint|A,Ana,1,2,2027-01-14,1,7|B,,1,2,soon,lots,8"
    "|C,,1,2,,2,9"
)


def test_a_record_has_values_and_keeps_errors_apart():
    first, second, _ = read(TABLE).tracked
    assert first == Tracked(owner="Ana", due=date(2027, 1, 14), remaining=(1, 1))
    assert (second.due, second.remaining, list(second.unreadable)) == (
        None,
        None,
        ["due", "remaining"],
    )


def test_jobs_that_were_not_read_have_blank_records():
    jobs = dm.Instance([1, 2], [3, 4])
    assert (jobs.tracked, jobs.tracking.columns) == ((Tracked(), Tracked()), {})


def test_a_new_range_replaces_the_remaining_work_even_if_that_cannot_be_read():
    tracked = read(TABLE).revise({"A": 5, "B": 5}).tracked
    assert [job.remaining for job in tracked] == [None, None, (2, 2)]
    assert list(tracked[1].unreadable) == ["due"]


def test_the_released_form_keeps_its_columns_for_any_rows():
    tracking = read(TABLE, show=["Sprint"]).take([2, 1]).tracking
    assert (tracking.columns["owner"], tracking.shown) == ([None, None], {"Sprint": ["9", "8"]})
    assert [type(cell) for cell in tracking.columns["due"]] == [type(None), Fault]


def test_nothing_is_lost_on_the_way_through_the_released_form():
    jobs = read(TABLE, show=["Sprint"], hours_per_day=6, days_per_week=4)
    bare = dm.Instance(jobs.lower, jobs.upper)
    for again in pickle.loads(pickle.dumps(jobs)), with_tracking(bare, jobs.tracking):
        assert (again.tracked, again.shown) == (jobs.tracked, jobs.shown)
        assert again.origin._replace(filled=()) == jobs.origin._replace(filled=())
        assert set(again.origin.filled) == {"owner", "due", "remaining"}
