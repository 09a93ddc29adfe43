"""Which column gets which role, and what a refusal suggests."""

import csv
import io

import pytest

import dominance as dm
from dominance.base.commands import flags
from dominance.tables.columns.layout import find_layout
from dominance.tables.options import ReadOptions, checked_sizes
from dominance.tables.shared.grid import Grid
from dominance.tables.shared.refusal import Refusal


def grid_of(text):
    return Grid("plan", list(csv.reader(io.StringIO(text))), "text", delimiter=",")


def layout_of(text, sizes=None, unit=None, **named):
    options = ReadOptions(
        named, None, None, None, unit, {}, None, False, sizes=checked_sizes(sizes)
    )
    return find_layout(grid_of(text), options)


def headers_of(layout):
    return {role: layout.headers[column] for role, column in layout.columns.items()}


JIRA = (
    "Summary,Issue key,Issue id,Status,Sprint,Sprint,Original estimate,Remaining Estimate,"
    "Time Spent,Σ Original Estimate,Custom field (Story Points),Custom field (Business Value)\n"
    "Dig,G-1,10,To Do,1,2,7200,3600,3600,7200,3,\nBuy,G-2,11,To Do,1,,3600,3600,,3600,1,5"
)
GITLAB = (
    "Title,Description,Issue ID,URL,State,Weight,Time Estimate,Time Spent\n"
    "Dig,,1,u1,Open,3,7200,0\nBuy,,2,u2,Open,,3600,0"
)
CLICKUP = (
    "Task ID,Task Name,Status,Time Estimated,Time Estimated Text,Time Spent\n"
    "8a,Dig,open,7200000,2 h,\n8b,Buy,open,3600000,1 h,"
)
P6 = (
    "task_code,task_name,target_drtn_hr_cnt\n"
    "Activity ID,Activity Name,Original Duration(d)\nA1,Dig,6"
)
WSJF = "Feature,User Value,Time Criticality,Job Size\nLock,1,9,4\nMat,3,1,2"


@pytest.mark.parametrize(
    ("text", "name", "duration"),
    [
        (JIRA, "Summary", "Original estimate"),
        (GITLAB, "Title", "Time Estimate"),
        (CLICKUP, "Task Name", "Time Estimated"),
        (P6, "Activity Name", "Original Duration(d)"),
        (WSJF, "Feature", "Job Size"),
        ("ID,Team,Title,Status,Estimate,Cycle Number\nE-1,Eng,Dig,Todo,3,7", "Title", "Estimate"),
        ("Task ID,Name,Estimated time,Actual time\n17,Dig,2:00,1:00", "Name", "Estimated time"),
        ("#,Subject,Estimated time,Total estimated time\n1,Dig,2,5", "Subject", "Estimated time"),
        ("ID,Task Name,Duration,Work,Start\n1,Dig,2 days,16 hrs,1/2/26", "Task Name", "Duration"),
        ("Start,Status Name,Primary,Duration\n2026-01-02,Late,Dig,2d", "Primary", "Duration"),
        ("Summary,Custom field (Story points)\nDig,3", "Summary", "Custom field (Story points)"),
        ("Task,Sprint,Week,Man days\nDig,1,14,3", "Task", "Man days"),
        ("Feature,Story,Days\nYard,Dig,1\nYard,Buy,2\nPath,Pave,3", "Story", "Days"),
        ("Feature,What,Days\nYard,Dig,1\n,Buy,2\nPath,Pave,3", "What", "Days"),
        ("Name,Task,Days\nKim,Dig,1\nKim,Buy,2", "Task", "Days"),
        ("Task,Remark,Days\nTest,a,1\nTest,b,2", "Task", "Days"),
        ("Pos,What,Days\n1.1.1,Dig,1\n1.1.2,Buy,2", "What", "Days"),
        ("Task,Priority,Days,Risk\nDig,High,6,Low\nBuy,Low,2,High", "Task", "Days"),
        ("Task,Priority,Days,Risk\nDig,High,,Low\nBuy,Low,2,High", "Task", "Days"),
        ("Task,Days,M,T,W,T,F\nDig,2,1,1,,,\nBuy,3,,,1,1,1", "Task", "Days"),
        (",,Week,,,,\nTask,Days,M,T,W,T,F\nDig,2,1,1,,,", "Task", "Days"),
        ("Task,Effort\n" + "Later,\n" * 150 + "Dig,DONE\nBuy,2", "Task", "Effort"),
        ("Tâche,Durée (jours)\nCreuser,2", "Tâche", "Durée (jours)"),
    ],
    ids=lambda value: value[:30],
)
def test_the_name_and_the_duration_and_nothing_else(text, name, duration):
    layout = layout_of(text)
    assert headers_of(layout) == {"name": name, "duration": duration}
    assert all(layout.reasons[column] for column in layout.columns.values())
    assert layout.warnings == []


@pytest.mark.parametrize(
    "header",
    [
        "Aufgabe,Optimistisch,Realistisch,Pessimistisch",
        "Tâche,Optimiste,Probable,Pessimiste",
        "Tarea,Mínimo,Más probable,Máximo",
        "Tarefa,Otimista,Mais provável,Pessimista",
        "Title,Low,Estimate,High",
    ],
)
def test_three_points(header):
    columns = layout_of(f"{header}\nDig,1,2,4").columns
    assert columns == {"name": 0, "lower": 1, "likely": 2, "upper": 3}


@pytest.mark.parametrize("row", ["Dig,1,9,4", "Dig,1,,4\nBuy,1,2,3", "Dig,1,2-3,4"])
def test_an_estimate_that_is_not_between_the_bounds_is_not_the_likely_value(row):
    assert "likely" not in layout_of(f"Title,Low,Estimate,High\n{row}").columns


@pytest.mark.parametrize(
    ("text", "given", "unit"),
    [
        (JIRA, None, "s"),
        (GITLAB, None, "s"),
        (CLICKUP, None, "ms"),
        (JIRA, "h", None),
        ("Summary,Issue key,Original estimate\nDig,G-1,4", None, None),
        ("Summary,Original estimate\nDig,120", None, None),
    ],
)
def test_bare_numbers_have_the_unit_of_their_tracker(text, given, unit):
    layout = layout_of(text, unit=given)
    assert layout.unit("duration") == unit
    assert ("seconds" in " ".join(layout.notes)) == bool(unit)


def test_a_row_of_labels_is_no_job_whichever_row_is_quoted():
    assert layout_of(P6).start == layout_of(P6, duration="target_drtn_hr_cnt").start == 2


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("Title 2,Title 1,Effort,Activity\n,Dig,6,Design\nMark,,1,Test", [1, 0]),
        ("Task,Subtask,Hours\nPath,Pave,4\n,Dig,6", [0, 1]),
        ("Level 1,Level 2,Task,Hours\nYard,Path,Dig,6", None),
        ("Task,Subtask,Hours\nPath,no,4\nDig,yes,6", None),
    ],
)
def test_names_in_levels(text, parts):
    assert layout_of(text).parts.get("name") == parts


@pytest.mark.parametrize(
    ("weight", "operator", "parts"),
    [
        ("X + y", "+", [2, 3]),
        ("Y*X (€)", "*", [3, 2]),
        ("X (€)+Y", "+", [2, 3]),
        ("Z+X", None, None),
    ],
)
def test_weights_of_several_columns(weight, operator, parts):
    layout = layout_of("Job,Days,X (€),Y,Z,Z+X\nDig,1,2,3,4,5", weight=weight)
    assert (layout.weight_operator, layout.parts.get("weight")) == (operator, parts)
    assert layout.columns["weight"] == (parts or [5])[0]


def test_of_repeated_headers_the_best_filled_is_read_and_a_tie_is_a_warning():
    layout = layout_of("Task,Days,Days\nDig,,8\nBuy,2,3")
    assert (layout.columns["duration"], layout.warnings) == (2, [])
    assert "Column 3" in layout.notes[0]
    assert "--columns" in layout_of("Task,Days,Days\nDig,1,8\nBuy,2,3").warnings[0]


def test_with_sizes_a_duration_may_be_words():
    assert layout_of("Job,Hours,Size\nDig,3,S", sizes="S=1..2").columns["duration"] == 2


LABELS = "".join(f"Label {k}," for k in range(38))


@pytest.mark.parametrize(
    ("text", "given", "remedy", "upper"),
    [
        ("Was,x,y,z\nA,1,2,3\nB,3,5,7", {}, {"lower": "x", "likely": "y", "upper": "z"}, [3, 7]),
        (
            f"Job,Issue id,Year,Rank,Made,{LABELS}Dev_hrs\n"
            f"A,7,2024,1,2025,{',' * 38}5\nB,9,2025,2,2026,{',' * 38}10",
            {},
            {"spread": "20%"},
            [6, 12],
        ),
        (
            "name,impact,confidence,effort\nA,low,high,l\nB,high,low,XS",
            {},
            {"duration": "effort", "sizes": "XS=1..2,l=2..4"},
            [4, 2],
        ),
        ("Job,Dev min,Dev max,QA min,QA max\nA,1,2,3,4\nB,1,3,,", {}, {"lower": "Dev min"}, [2, 3]),
        (
            "Job,Effort,Hours,Value,Importance\nA,,5,1,2\nB,3,10,1,2",
            {},
            {"duration": "Hours", "weight": "Value", "spread": "20%"},
            [6, 12],
        ),
        ("Job,Min,Max,Worth\nA,1,2,3\nB,3,5,1", {"weight": "Wroth"}, {"weight": "Worth"}, [2, 5]),
        ("Job,Min,Max\nA,1,2\nB,3,5", {"duration": "Span"}, {"duration": "none"}, [2, 5]),
        ("Job,Min,Max,X,Y\nA,1,2,3,4\nB,3,5,1,1", {"weight": "X, Y"}, {"weight": "X+Y"}, [2, 5]),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_refusal_suggests_options_that_read_the_table(text, given, remedy, upper):
    with pytest.raises(Refusal) as caught:
        dm.read(io.BytesIO(text.encode()), **given)
    assert caught.value.remedy == remedy
    assert flags(remedy) in str(caught.value)
    jobs = dm.read(io.BytesIO(text.encode()), **given | remedy)
    assert (jobs.names, list(jobs.upper)) == (("A", "B"), upper)


def test_numbers_that_measure_nothing_are_not_suggested():
    with pytest.raises(Refusal, match=r"no estimates.* numbers in ID \(7, 9, 4\), Lfd") as caught:
        layout_of("Job,ID,Lfd,Built,Rank,Cost\nA,7,1,2020,3,5\nB,9,2,2024,1,5\nC,4,3,2021,2,5")
    assert caught.value.remedy == {}


@pytest.mark.parametrize(
    ("text", "expected"),
    [("Plan\n\nWas,Wie\nA,gut\nB,3", ["Was", "Wie"]), ("A,1,2,3", []), ("", [])],
)
def test_check_shows_the_likeliest_header(text, expected):
    assert [column.header for column in dm.check(io.StringIO(text)).columns] == expected
