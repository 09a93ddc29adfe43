"""MS Project's XML and its workbook. The files are written here, by Microsoft's schema."""

import io
from xml.etree import ElementTree

import openpyxl
import pytest

import dominance as dm
from dominance.tables.shared.refusal import LIMITS

from plans import MONDAY, by_job


def tag(name, *children, **fields):
    inner = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
    return f"<{name}>{inner}{''.join(children)}</{name}>"


def task(uid, name, hours, start="04T08", finish=None, *links, **fields):
    dates = {"Start": f"2027-01-{start}:00:00", "Finish": f"2027-01-{finish or '29T17'}:00:00"}
    usual = {"Name": name, "OutlineLevel": 1, "Duration": f"PT{hours}H0M0S"}
    return tag("Task", *links, UID=uid, ID=99 - uid, **usual | dates | fields)


def link(uid, kind=1, lag=0, form=7):
    return tag("PredecessorLink", PredecessorUID=uid, Type=kind, LinkLag=lag, LagFormat=form)


def days_off(first, last, name="Exception", **fields):
    period = tag("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
    return tag(name, period, **{"DayWorking": 0} | fields)


def week(days, first="08", last="16"):
    times = tag(
        "WorkingTimes", tag("WorkingTime", FromTime=f"{first}:00:00", ToTime=f"{last}:00:00")
    )
    each = (tag("WeekDay", times, DayType=n, DayWorking=int(n in days)) for n in range(1, 8))
    return tag("WeekDays", *each)


def project(*tasks, calendars=(), resources=(), assigned=(), **fields):
    assignments = (tag("Assignment", TaskUID=one, ResourceUID=other) for one, other in assigned)
    parts = [
        tag("Calendars", *calendars),
        tag("Tasks", task(0, "All", 999, OutlineLevel=0, Summary=1), *tasks),
        tag("Resources", *resources),
        tag("Assignments", *assignments),
    ]
    text = tag("Project", *parts, **fields)
    namespace = '<Project xmlns="http://schemas.microsoft.com/project">'
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + text.replace("<Project>", namespace)


def read(text, **options):
    return dm.read(io.BytesIO(text.encode()), **{"spread": 0} | options)


def plan(text, **options):
    return dm.plan(read(text), **{"start": MONDAY, "drift": 0} | options)


HOUSE = project(
    task(7, "Shell", 1, Summary=1, Deadline="2027-01-08T17:00:00"),
    task(3, "Dig", 12, "04T08", "05T12", OutlineLevel=2),
    tag("Task", UID=4, IsNull=1),
    task(5, "Pour", 8, "05T13", "06T12", link(3), OutlineLevel=2),
    task(6, "Cure", 96, "06T12", "10T12", link(5), DurationFormat=8),
    task(8, "Porch", 8, "11T08", "11T17", link(6), Active=0),
    task(9, "Walls &amp; roof", 16, "11T08", "12T17", link(8)),
    task(10, "Wire", 8, "12T08", "12T17", link(9, 3, 50, 19)),
    task(11, "Paint", 4, "13T13", "13T17", link(10, 0, 4800)),
    task(12, "Keys", 0, "13T17", "13T17", link(11), Milestone=1),
    task(13, "Survey", 8, "04T08", "04T17", PercentComplete=100),
    resources=[
        tag("Resource", UID=1, Name="Holt, Ida", Type=1),
        tag("Resource", UID=2, Name="Sand", Type=0),
    ],
    assigned=[(3, 1), (3, 2), (5, 1), (9, -65535)],
)
ENDS = {"Dig": 5, "Pour": 6, "Cure": 10, "Walls & roof": 12, "Wire": 12, "Paint": 13, "Keys": 13}


def test_every_command_reads_the_tasks_and_their_links(run, tmp_path):
    jobs = read(HOUSE)
    assert (list(jobs.names), jobs.ids) == (list(ENDS), ("3", "5", "6", "9", "10", "11", "12"))
    assert (jobs.upper.tolist(), jobs.unit) == ([12, 8, 96, 16, 8, 4, 0], "h")
    assert (len(jobs.precedence), jobs.warnings) == (6, ())
    (tmp_path / "house.xml").write_text(HOUSE, encoding="utf-16")
    assert [run(name, "house.xml", "--spread", "9%").status for name in ("report", "check")] == [
        0,
        0,
    ]


@pytest.mark.parametrize("options", [{}, {"own_dates": "ignore", "people": "any"}])
def test_a_plan_has_the_files_own_finishes(options):
    found = plan(HOUSE, **options)
    assert by_job(found, "done_on") == {name: f"2027-01-{day:02}" for name, day in ENDS.items()}
    assert (found.queues, found.warnings) == ({"Holt, Ida": ["Dig", "Pour"]}, [])
    assert (found.jobs[0].due, found.jobs[1].starts) == ("2027-01-08", 12)


def test_a_prefix_for_the_namespace_changes_nothing():
    prefixed = ElementTree.tostring(ElementTree.fromstring(HOUSE), "unicode")
    assert read(prefixed).to_records() == read(HOUSE).to_records()


def test_constraints_and_progress():
    text = project(
        task(1, "A", 8, ConstraintType=4, ConstraintDate="2027-01-06T08:00:00"),
        task(2, "B", 40, ConstraintType=7, ConstraintDate="2027-01-07T17:00:00", PercentComplete=1),
        task(3, "C", 8, ConstraintType=5, ConstraintDate="2027-01-08T08:00:00"),
        task(4, "D", 8, ConstraintType=1),
    )
    found = plan(text, own_dates="ignore", people="any")
    assert (found.jobs[0].starts_on, found.jobs[1].due) == ("2027-01-06", "2027-01-07")
    assert found.jobs[1].upper == pytest.approx(39.6)
    assert all(
        word in " ".join(found.warnings) for word in ("No Later Than", "As Late As Possible")
    )


SIX_DAYS = project(
    task(1, "A", 36, "04T08", "12T14"),
    calendars=[
        tag(
            "Calendar",
            week(range(2, 8), last=14),
            tag("Exceptions", days_off("2027-01-06", "2027-01-06")),
            UID=1,
        ),
        tag(
            "Calendar",
            tag("WeekDays", days_off("2027-01-07", "2027-01-07", "WeekDay", DayType=0)),
            UID=2,
            BaseCalendarUID=1,
        ),
    ],
    resources=[tag("Resource", UID=1, Name="Ida", CalendarUID=2)],
    assigned=[(1, 1)],
    CalendarUID=1,
    MinutesPerDay=360,
)


@pytest.mark.parametrize(
    ("options", "end"),
    [
        ({}, 12),
        ({"workdays": "Mon-Fri"}, 13),
        ({"holidays": []}, 11),
        ({"away": {"Ida": []}}, 11),
    ],
)
def test_the_files_calendar_counts_unless_an_option_wins(options, end):
    found = plan(SIX_DAYS, **options)
    assert (found.end.done_on, found.warnings) == (f"2027-01-{end}", [])


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("text", [HOUSE, SIX_DAYS], ids=["house", "six days"])
def test_a_written_plan_keeps_the_calendar_and_the_times(tmp_path, text, form):
    first = plan(text)
    first.write(tmp_path / f"plan.{form}")
    again = dm.plan(dm.read(tmp_path / f"plan.{form}"), start=MONDAY, queues="as-listed")
    assert (again.basis, by_job(again, "done_by")) == (first.basis, by_job(first, "done_by"))


def test_the_calendars_day_counts_where_the_dates_follow_it():
    calendar = tag("Calendar", week(range(2, 7), last=18), UID=1)
    found = plan(
        project(task(1, "A", 50, "04T08", "08T18"), calendars=[calendar], MinutesPerDay=480)
    )
    assert (found.end.done_on, found.warnings) == ("2027-01-08", [])


@pytest.mark.parametrize(
    ("part", "lost"),
    [
        (week(range(2, 7), 14, 22), "shifts"),
        (tag("Exceptions", days_off("2027-01-09", "2027-01-09", DayWorking=1)), "extra working"),
        (tag("Exceptions", days_off("2027-01-01", "2030-01-01", Type=2)), "recurring"),
    ],
)
def test_what_a_plan_cannot_keep_gets_a_warning(part, lost):
    calendars = [
        tag("Calendar", UID=1),
        tag("Calendar", part, UID=2, BaseCalendarUID=1, Name="Ida"),
    ]
    resources = [tag("Resource", UID=1, Name="Ida", CalendarUID=2)]
    text = project(task(1, "A", 8), calendars=calendars, resources=resources, assigned=[(1, 1)])
    (warning,) = (found := plan(text)).warnings
    assert (lost in warning, "Ida" in warning, found.end.done_on) == (True, True, MONDAY)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HOUSE[:-40], "cut off"),
        (HOUSE.replace("</Name>", "", 1), "not valid XML: mismatched tag: line 2"),
        (HOUSE.replace("\n", '<!DOCTYPE a [<!ENTITY b "c">]>'), "DOCTYPE"),
        ('<?xml version="1.0"?><Workbook/>', "neither MS Project's nor GraphML"),
        ('<?xml version="1.0"?><Project Sdk="x"></Project>', "no tasks"),
        (HOUSE.replace("PT12H0M0S", "long"), "record 2.*'Dig'.*'long'"),
        (SIX_DAYS.replace("2027-01-06", "soon"), "calendar.*soon"),
        (SIX_DAYS.replace(">360<", ">0<"), None),
    ],
    ids=range(8),
)
def test_bad_xml_gets_one_message(text, message):
    with pytest.raises(dm.InputError, match=message):
        read(text)


def test_xml_past_the_limits_is_refused(monkeypatch):
    monkeypatch.setitem(LIMITS, "XML tags", 100)
    with pytest.raises(dm.TooLargeError):
        read(HOUSE)


@pytest.mark.parametrize(("suffix", "tool"), [("mpp", "MS Project"), ("XER", "Primavera")])
def test_a_planners_own_file_is_refused_by_name(tmp_path, suffix, tool):
    (path := tmp_path / f"plan.{suffix}").write_bytes(b"\xd0\xcf\x11\xe0")
    with pytest.raises(dm.InputError, match=f"{tool}'s own .* export .* XML"):
        dm.read(path)


def test_assignments_tell_tasks_of_one_name_apart_by_their_order(tmp_path):
    book = openpyxl.Workbook()
    for name in ("Name", "Test", "Fix", "Test", "Ship", "Ship"):
        book.active.append([name, "Duration" if name == "Name" else "1 day"])
    sheet = book.create_sheet("Assignments")
    sheet.append(["Task_Name", "Resource_Name", "Scheduled_Work"])
    for pair in ("Test Ida", "Fix Ida", "Fix Jon", "Test Jon", "Ship Kim"):
        sheet.append([*pair.split(), "8 hrs"])
    book.save(tmp_path / "t.xlsx")
    found = dm.plan(dm.read(tmp_path / "t.xlsx", spread=0), unowned="nobody", effort=0.1)
    assert [job.people for job in found.jobs] == [["Ida"], ["Ida", "Jon"], ["Jon"], [], []]
    assert "whose task is unclear: Ship" in found.warnings[0]
