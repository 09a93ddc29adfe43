"""The ways in which tables write people, work and dates."""

from datetime import date

import pytest

import dominance as dm
from dominance.tables.cells.owners import needs_in, owner_text

from plans import MONDAY, by_job, planned, read


@pytest.mark.parametrize(
    ("cell", "needs"),
    [
        ("Ana oder Ben", [["Ana", "Ben"]]),
        ("Ana, Ben, or Cy", [["Ana", "Ben", "Cy"]]),
        ("Ana[50%] and/or Ben", [["Ana", "Ben"]]),
        ("Press & Ana or Ben", [["Press"], ["Ana", "Ben"]]),
        ("Ana O Brien, Or Levi", [["Ana O Brien"], ["Or Levi"]]),
        ("Okoye, Ada <a+b@x>, Lind, Bo <b@x>", [["Okoye, Ada <a+b@x>"], ["Lind, Bo <b@x>"]]),
        ("Ana and Ben <b@x>", [["Ana"], ["Ben <b@x>"]]),
        ("Diesel[5 l/h];Ana;Travel[1.200,00 €];Fee[EUR 9]", [["Ana"]]),
        ("Ana [Team 2]", [["Ana [Team 2]"]]),
        ("Sand[5 tons]", []),
    ],
)
def test_whom_a_cell_needs(cell, needs):
    assert needs_in(cell) == needs
    assert needs_in(owner_text([cell, "Ed"])) == [[cell], ["Ed"]]


def test_options_name_a_person_without_the_address():
    table = 'Task,Days,Owner|A,1-1,"Okoye, Ada <ada@example.org>"'
    plan = planned(table, people={"Okoye, Ada": 0.5}, away={"Okoye, Ada": [(MONDAY, MONDAY)]})
    assert (len(plan.queues), plan.end.done_by) == (1, 3)


@pytest.mark.parametrize(
    ("rows", "people", "warned"),
    [
        ("B,1-1,Sales,Open", None, True),
        ("B,1-1,Sales,Open", '"R&D"', False),
        ("B,1-1,Sales,Open", "R,D", False),
        ("B,1-1,R,Open", None, False),
        ("B,1-1,D,Done", None, False),
    ],
)
def test_a_cell_whose_parts_never_stand_alone(rows, people, warned):
    plan = planned(f"Task,Days,Owner,Status|A,1-1,R&D,Open|{rows}", people=people)
    assert ("""--people '"R&D"'""" in " ".join(plan.warnings)) == warned


@pytest.mark.parametrize(
    ("header", "cell", "hours"),
    [
        ("Man-hours", "8-8", 4),
        ("Work", "8-8 hrs", 4),
        ("Effort", "8-8 person-hours", 4),
        ("Aufwand (Personenstunden)", "8-8", 4),
        ("Effort (h)", "8-8", 8),
    ],
)
def test_effort_is_divided_among_its_people(header, cell, hours):
    plan = planned(f"Task,{header},Who|A,{cell},Ida & Jon")
    assert plan.end.done_by == hours
    assert dm.plan(dm.read(plan.to_dict())).end.done_by == hours


def test_a_task_without_work_has_its_whole_duration_left():
    rows = "|Frame,4-4 days,96 hrs,24 hrs|Permit,9-9 days,0 hrs,0 hrs"
    plan = planned(f"Task,Duration,Work,Remaining Work{rows}")
    assert (by_job(plan, "upper"), plan.warnings) == ({"Frame": 1, "Permit": 9}, [])


@pytest.mark.parametrize(
    ("remaining", "spent", "left", "warning"),
    [
        (0, 8, 4, "used up their estimate"),
        (0, 3, 0, "no remaining work"),
        ("", 3, 8, "though time was spent"),
        (5, 30, 5, None),
    ],
)
def test_time_spent_and_remaining_work(remaining, spent, left, warning):
    plan = planned(f"Task,Hours,Remaining,Time spent,Owner|A,8-8,{remaining},{spent},Ida")
    assert (plan.jobs[0].upper, plan.jobs[0].people) == (left, ["Ida"])
    assert [warning in text for text in plan.warnings] == [True] * bool(warning)


def test_a_point_has_a_length():
    jobs = read("Task,Story points,Estimate (h)|A,3,99", point="0.5d", spread=0)
    assert (jobs.upper.tolist(), jobs.unit) == ([12], "h")
    with pytest.raises(dm.InputError, match=r"--point is for story points.* are in d"):
        read("Task,Days|A,1-2", point="4h")


@pytest.mark.parametrize("point", ["4", "0h", "1-2h", "soon", "2 edays", "1 month"])
def test_a_point_must_be_a_working_time(point):
    with pytest.raises(dm.InputError, match="--point takes the time"):
        read("Task,Points|A,1-2", point=point)


GROUPS = (
    "WBS,Task,Days,Owner,Due,Not before|1,All,,Ida,{},2027-01-06|1.1,Phase,,Jon,2027-03-01,"
    "|1.1.1,A,1-1,,,2027-01-05|1.1.2,B,1-1,Kim,2027-01-20,2027-01-07"
)


def test_a_job_gets_the_nearest_owner_and_the_strictest_dates_of_its_groups():
    a, b = read(GROUPS.format("2027-02-01")).tracked
    assert (a.owner, a.due, a.not_before) == ("Jon", date(2027, 2, 1), date(2027, 1, 6))
    assert (b.owner, b.due, b.not_before) == ("Kim", date(2027, 1, 20), date(2027, 1, 7))


def test_a_groups_unreadable_date_names_its_cell():
    with pytest.raises(dm.InputError, match="row 2, column 'Due': 'soon' is not a date"):
        planned(GROUPS.format("soon"))


def test_a_due_date_that_reaches_no_job_gets_a_warning():
    table = "ID,Task,Days,Due|,Phase one,,2027-01-05|1,A,9-9,|2,B,1-1,2027-03-01"
    assert "due date of rows that are not planned: Phase one." in planned(table).warnings[0]
    assert read(table).warnings == ()


@pytest.mark.parametrize(
    ("constraint", "not_before", "due", "warned"),
    [
        ("Must Start On", "2027-02-01", "2027-03-01", False),
        ("Anfang nicht früher als", "2027-02-01", "2027-03-01", False),
        ("Must Finish On", MONDAY, "2027-02-01", False),
        ("Finish No Earlier Than", MONDAY, "2027-03-01", True),
    ],
)
def test_constraints(constraint, not_before, due, warned):
    header = "Task,Days,Deadline,Constraint Type,Constraint Date"
    plan = planned(f"{header}|A,1-1,2027-03-01,{constraint},Mon 1/2/27")
    assert (plan.jobs[0].starts_on, plan.jobs[0].due) == (not_before, due)
    assert (constraint in " ".join(plan.warnings)) == warned


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        ("Thu 1/4/27", date(2027, 4, 1)),
        ("lun. 1/4/27", date(2027, 1, 4)),
        ("mar 5/1/27", date(2027, 1, 5)),
        ("Mar 5 2027 Fri", date(2027, 3, 5)),
        ("Donnerstag 1.4.2027", date(2027, 4, 1)),
        ("quinta-feira, 1 de abril de 2027", date(2027, 4, 1)),
    ],
)
def test_weekdays(cell, day):
    assert read(f'Task,Days,Due|A,1-1,"{cell}"').tracked[0].due == day


def test_a_clock_time_within_the_day_gets_a_warning():
    table = "Task,Days,Due|A,1-1,2027-01-04 12:30|B,1-1,2027-01-08 17:00"
    assert "time of day in the due date: 2027-01-04 12:30. A" in planned(table).warnings[0]


def test_a_due_time_without_a_unit_for_the_durations_is_in_theirs():
    assert read("Task,Min,Max,Due (days)|A,1,2,3").tracked[0].due == 3


@pytest.mark.parametrize(
    ("options", "warnings"),
    [
        ({"holidays": "IL"}, ["--workdays Mon,Tue,Wed,Thu,Sun"]),
        ({"holidays": "IL", "workdays": "Sun-Thu"}, []),
        ({"holidays": "GB,GB-SCT"}, []),
        ({"holidays": "US"}, []),
    ],
)
def test_a_country_that_does_not_fit(options, warnings):
    found = planned("Task,Days|A,1-1", **options).warnings
    assert len(found) == len(warnings)
    assert all(words in text for words, text in zip(warnings, found, strict=True))


def test_the_options_may_be_text():
    table = "Task,Days,Owner|A,1-2,Ana|B,1-2,"
    as_text = planned(table, people="Ana=50%,Cy", drift="40%")
    assert as_text.to_dict() == planned(table, people={"Ana": 0.5, "Cy": 1}, drift=0.4).to_dict()


def test_a_job_for_a_crowd_waits_for_the_last_of_them():
    rows = "".join(f"|J{k},P{k},{1 + (k == 40)},{1 + (k == 40)}," for k in range(60))
    text = f"Task,Owner,Min (h),Max (h),After|First,Everyone,1,1,{rows}|Last,Everyone,1,1,"
    assert planned(text, queues="as-listed").end.done_by == 4
