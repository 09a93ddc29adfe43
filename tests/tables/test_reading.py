"""Text files, one small table for each thing that people do."""

import io
import json
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import pytest

import dominance as dm
from dominance.tables.shared.refusal import LIMITS

from strategies import DATA

EXPECTED = json.loads((DATA / "inputs" / "expected.json").read_text(encoding="utf-8"))


def read(text, **options):
    return dm.read(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def rows(jobs):
    return [(job.name, job.lower, job.upper, job.weight) for job in jobs]


@pytest.mark.parametrize("name", EXPECTED)
def test_the_sample_files(run, name):
    expected, outcome = EXPECTED[name], run("report", DATA / "inputs" / name, "--json")
    if "error" in expected:
        assert (outcome.status, outcome.out) == (2, "")
        assert all(word in outcome.err for word in [name, *expected["error"]])
        return
    report = json.loads(outcome.out)
    assert [list(job.values())[:4] for job in report["jobs"]] == expected["jobs"]
    likely = [job["likely"] for job in report["jobs"]]
    assert likely == expected.get("likely", [None] * len(likely))
    notes = " ".join(report["notes"]).lower()
    assert all(word.lower() in notes for word in expected.get("notes", []))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("sep=|\r\nTask|Min|Max\r\nA|1.5|2\r\nB|3|4", {}),
        ('Task , Min , Max\r "A" , 1.5 ,\xa02\rB,3,4,,\r\r', {}),
        ("Plan, week 12\nMade by ops, in May\n\nTask;Min;Max\nA;1,5;2\nB;3;4", {}),
        (",,,,\n,Task,,Min,Max\n,A,,1.5,2\n,,,,\n,B,,3,4", {}),
        ("Task,Min,Max\nA,1.5,2\nTask,Min,Max\nB,3,4\nSum:,4.5,6", {}),
        ("Task,Best,Worst\n,(h),(h)\nA,1.5,2\nB,3,4", {}),
        ("Task,Cost,,Hours,\n,min,max,min,max\nA,7,8,1.5,2\nB,7,9,3,4", {}),
        ("Project:,Apollo\nTask,Min,Max\nA,1.5,2\nB,3,4", {}),
        ("MAX_HOURS,minHours,Task ID,Task Name\n2,1.5,T-1,A\n4,3,T-2,B", {}),
        ("Task,Description,Low,High\n1,A,1.5,2\n2,B,3,4", {}),
        ("Nr,Bezeichnung,Min (min),Max (min)\n1,A,1.5,2\n2,B,3,4", {}),
        ("Job,Duration (min),Duration (max)\nA,1.5,2\nB,3,4", {}),
        ("Job,Min price,Max price,Duration (min)\nA,7,8,1.5-2\nB,7,8,3 to 4", {}),
        ("Job,Setup (min),Min,Max,Weight (kg)\nA,9,1.5,2,70\nB,9,3,4,80", {}),
        ("Job,Optimistic (a),Pessimistic (b)\nA,1.5,2\nB,3,4", {}),
        ("Key,Summary,Estimate,Story Points\nX-1,A,1.5-2,3\nX-2,B,3-4,5", {}),
        ("Job,Min,Max,Weight,Likely\nA,1.5,2,,\nB,3,4,,", {}),
        ("Job,Min,Max,Value\nA,1.5,2,7\nB,3,4,8", {"weight": "none"}),
        ("Job,Min,Max\nA,1:30,2:00:00\nB,3h,240 min", {}),
        ("Job,Effort\nA,1h 30m – 2h\nB,3.5 ± 0.5 h", {}),
        ("Job,Effort\nA,1½..2\nB,3e0-4", {}),
        ("Job,Min (mm:ss),Max (mm:ss)\nA,1:30,2:00\nB,3:00,4:00", {}),
        ("Задача;От (ч);До (ч)\nA;1,5;2\nB;3;4", {"lower": "от", "upper": "До (ч)"}),
        ("Aufgabe;x;von;bis\nA;9;1,5;2\nB;9;3;4", {"columns": "name,skip,lower,upper"}),
        ("A,2,1.5\nB,4,3", {"columns": ["name", "upper", "lower"]}),
        ("Job,Min,Max\nA,2,1.5\nB,4,3", {"lower": "Max", "upper": "Min"}),
        ("Backlog\nA,1.5-2\nB,3-4", {}),
        ("Job,Min,Max\nA,1.5,2\n,1.5,2\nB,3,4\n,4.5,6", {}),
        ("ID,Job,Min,Max\n1,A,1.5,2\n2,B,3,4\nTotal,,9,9", {}),
        ("Job Min Max\nA 1.5 2\nB 3 4", {"delimiter": " "}),
        ("Job,Min,Max\nA,1.5,2\nB,3,4".encode("utf-16-be"), {}),
        ("Job,Min,Max\nA,1.5,2\nB,3,4".encode("utf-32"), {}),
        ('{"a": {"b": [{"job": "A", "time": {"min": 1.5, "max": 2}},'
         '{"job": "B", "time": {"min": 3, "max": "4"}}]}, "people": [{"name": "x"}]}', {}),
        ('{"name": ["A", "B"], "lower": [1.5, 3], "upper": [2, 4]}', {}),
        ('[["job", "min", "max"], ["A", 1.5, 2], ["B", 3, 4]]', {}),
    ],
)  # fmt: skip
def test_ordinary_files_read_like_a_clean_one(text, options):
    jobs = read(text, **options)
    assert jobs == dm.Instance([1.5, 3], [2, 4], names=["A", "B"], ids=jobs.ids)
    assert jobs.warnings == ()


def test_work_that_is_left_out_is_a_warning():
    jobs = read("Job,Min,Max\nA,1.5,2\nC,?,3\nLater,,\nB,3,4\nD,5,4", skip_invalid=True)
    assert jobs.names == ("A", "B")
    assert all(name in " ".join(jobs.warnings) for name in ["row 3", "row 4", "row 6"])


@pytest.mark.parametrize(
    ("text", "options", "expected", "note"),
    [
        ('min,max\n"1,200","2,500.5"', {}, ("J1", 1200, 2500.5, 1), "weight 1"),
        ('min,max\n"1,200","2,500"', {}, ("J1", 1200, 2500, 1), "mark thousands"),
        ("min,max\n1.125,2.500", {}, ("J1", 1.125, 2.5, 1), "'min' as the lower bound"),
        ("min;max\n1.200;2.500,5", {}, ("J1", 1200, 2500.5, 1), None),
        ("min;max\n1,125;2,500", {}, ("J1", 1.125, 2.5, 1), "mark decimals"),
        ("min;max\n1.200;2.500", {"decimal": "comma"}, ("J1", 1200, 2500, 1), None),
        ("min;max\n1\u202f200;1'000'000", {}, ("J1", 1200, 1e6, 1), None),
        ("min;max\n0.125;2.500", {}, ("J1", 0.125, 2.5, 1), None),
        ("Job,Estimate\nA,10", {"spread": "20%"}, ("A", 8, 12, 1), "±20%"),
        ("Job,Hours\nA,0.3", {"spread": 0.1}, ("A", 0.27, 0.33, 1), "are in h"),
        ("Job,Min (h),Max (d)\nA,2,1", {"hours_per_day": 7.5}, ("A", 2, 7.5, 1), "7.5 hours a day"),
        ("Job,Min,Max\nA,1d,1w", {"days_per_week": 4}, ("A", 8, 32, 1), "4 days a week"),
        ("Job,Min,Max\nA,1,2d", {}, ("A", 1, 2, 1), "no unit were taken to be in d"),
        ("Job,Min,Max\nA,1,2d", {"unit": "hours"}, ("A", 1, 16, 1), "converted"),
        ("Job,Min (h),Max (h)\nA,30 min,90 min", {}, ("A", 0.5, 1.5, 1), "converted"),
        ("Job,Min,Max\nA,1/2,2", {}, ("A", 0.5, 2, 1), "fractions"),
        ('Job,Min,Max,Cost of delay ($/day)\nA,1,2,"$1,200.50"', {}, ("A", 1, 2, 1200.5), None),
        ("Job,Min,Max,Importance\nA,1,2,High", {}, ("A", 1, 2, 1), "--scale"),
        ("Job,Min (h),Likely (M),Max (h),Importance score\nA,1,2,3,4", {}, ("A", 1, 3, 4), "in h"),
        ("Job,Min,Max,Severity\nA,1,2,4", {}, ("A", 1, 2, 1), "--weight Severity"),
        (
            "Job,Min,Max,Prio\nA,1,2,high",
            {"weight": "prio", "scale": "High=3"},
            ("A", 1, 2, 3),
            None,
        ),
        ("Job,Min,Max\nTotal rewrite,1,2\nTotal,1,2", {}, ("Total rewrite", 1, 2, 1), "row 3"),
        ("Job,Min,Max\n,1,2\nB,3,4", {}, ("Row 2", 1, 2, 1), "no name"),
        ("Job,Min,Max\nA,1,2,ask ops", {}, ("A", 1, 2, 1), "past the last header"),
        ("Job,Min,Max\nA,1,2\nB,x,2", {"skip_invalid": True}, ("A", 1, 2, 1), "Skipped row 3"),
        (
            "Job,Min,Max\nПайка,1,2".encode("cp1251"),
            {"encoding": "cp1251"},
            ("Пайка", 1, 2, 1),
            None,
        ),
        ("min,max\n1,2\n1,2\n1,2\n3,6", {}, ("J1", 1, 2, 1), "sum of other rows"),
    ],
)
def test_values_and_the_notes_that_go_with_them(text, options, expected, note):
    jobs = read(text, **options)
    assert rows(jobs)[0] == expected
    if note is None:  # Nothing was taken for granted, so only the columns are named.
        assert [text[:5] for text in jobs.notes] == ["Read "]
    else:
        assert note in " ".join(jobs.notes)


@pytest.mark.parametrize("name", ["-", "--", "—"])
def test_dashes_name_a_job_and_a_row_of_them_is_not_dropped_silently(name):
    assert read(f"Job,Min,Max\n{name},1,2").names == (name,)
    assert read(f"Job,Min,Max\nA,1,2\n{name},1,2").names == ("A", name)
    jobs = read(f"Job,Min,Max\nA,1,2\n{name},,\n,,\nB,1,2")
    assert jobs.notes[1:] == ("Skipped as blank, with nothing but dashes: row 3.",)
    with pytest.raises(dm.InputError, match=r"no jobs\. A row with nothing but dashes"):
        read(f"Job,Min,Max\n{name},,")


def test_numbers_stay_exact():
    jobs = read("Job,Min,Max\nA,20 min,1.00000000000000000001\nB,1h,2", unit="h")
    assert jobs.columns["lower"].exact(0) == Fraction(1, 3)
    assert not dm.dominance_graph(jobs).has_edge("A", "B")


def test_repeated_names_get_a_free_number():
    assert read("A,1,2\nA,1,2\nA (2),1,2").names == ("A", "A (3)", "A (2)")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("", {}, "is empty"),
        ("Job,Min,Max\n", {}, "no jobs"),
        ("Aufgabe;von;bis\nA;1;2", {}, "'Aufgabe', 'von' and 'bis'.*--lower"),
        ("Job,Min,Max\nA,1,2", {"weight": "Worth"}, "no column 'Worth'"),
        ("Job,Min,Hours\nA,1,2", {}, "two bounds"),
        ("Job,Duration (min),Max workers\nA,1,2", {}, "--spread"),
        ("Job,Dev min,Dev max,QA min,QA max\nA,1,2,3,4", {}, "'Dev min' or 'QA min'.*--lower"),
        ("Job,Min,Max,Value,Importance\nA,1,2,3,4", {}, "--weight"),
        ("Job,Duration (h),Min staff,Max staff\nA,1-2,3,4", {}, "--duration or --lower"),
        ("Job,Estimate\nA,soon", {}, "'Job' and 'Estimate'"),
        ("Job,Estimate\nA,3", {}, "--spread 20%"),
        ("Job,Estimate\nA,3", {"spread": "20"}, "as in 20%"),
        ("Job,Min,Max\nA,1,2", {"spread": "20%"}, "--duration"),
        ("Job;Min;Max\nA;1.200;2.500", {}, "'1.200' in row 2.*--decimal"),
        ("Job\tMin\tMax\nA\t1,200\t2,500", {}, "--decimal"),
        ("Job;Min;Max\nA;1,200;9\nB;1.200;9", {}, "'1.200' in row 3.*--decimal"),
        ("Job,Min,Max\nA,S,M\nB,1,2", {}, "row 2.*'S' is not a number"),
        ("Job;Min;Max\nA;1,5;9\nB;2,5;9\nC;3.5;9", {}, "row 4.*'3.5'.*decimal comma"),
        ("Job,Min,Max\nA,1,5,2,5", {}, "more cells than the header"),
        ('Job,Min,Max\n"A,1,2\nB,3,4', {}, "row 2: a quotation mark"),
        ('Job,Min,Max\n"A,1,2\n"B",3,4', {}, "row 2: a quotation mark"),
        ("Job,Min,Max\nA,1,2\nB,4,3", {}, "row 3.*'B'.*4 is above.*3.*swapped"),
        ("Job,Min,Max\nA,2,1\nB,4,3", {"skip_invalid": True}, "every row.*swapped"),
        ("Job,Min,Max\nA,1,\nB,-1,3", {}, "(?s)2 rows.*'Max'.*no value.*row 3.*negative"),
        ("Job,Min,Max,Weight\nA,1,2,0\nB,,2,3", {}, "(?s)above 0.*no value"),
        ("Job,Min,Max\n" + "A,x,2\n" * 20, {"skip_invalid": True}, "and 12 more"),
        ("Job,Effort\nA,1-2\nB,03-May", {}, "'03-May' is a date"),
        ("Job,Effort\nA,1-2\nB,03.05.2026", {}, "is a date"),
        ("Job,Effort\nA,1-2\nB,3+", {}, "no upper bound"),
        ("Job,Effort\nA,1-2w\nB,1-2m", {}, "minutes or months"),
        ("Job,Effort\nA,1-2w\nB,1 month", {}, "no fixed length"),
        ("Job,Effort\nA,1-2w\nB,1h\nC,3", {}, "'3' has no unit.*--unit"),
        ("Job,Min,Max\nA,1-2,3", {}, "is a range"),
        ("Job,Min,Max\nA,2²,30", {}, "not a number"),
        ("Job,Min,Max\nA,#DIV/0!,3", {}, "error cell"),
        ("Job,Min,Max\nA,nan,inf", {}, "not a number"),
        ("Job,Min,Max,Unit\nA,1,2,h\nB,1,2,ages", {}, "unknown unit 'ages'"),
        ("Job,Min,Max,Value\nA,1,2,$3\nB,1,2,€3", {}, "other weights are in"),
        (
            "Job,Min,Max,P\nA,1,2,Urgent",
            {"weight": "P", "scale": {"High": 3}},
            "not in the --scale",
        ),
        ("Job,Min,Max\nA,1,2", {"scale": "High=3"}, "--weight"),
        ("Job,Min,Max\nA,1,1e999999999", {}, "exponent"),
        ("Job,Min,Max\nA,1e-200,1", {}, "supported range"),
        ("Job,Min,Max\nA,1," + "9" * 5000, {}, "longer than"),
        ("A,1,2", {"columns": "name,lower"}, "lower and upper"),
        ("A,1,2", {"encoding": "nope"}, "--encoding nope"),
        ("A,1,2", {"sheet": "x"}, "no sheet"),
        (b"A\x81,1,2", {}, "line 1.*--encoding"),
        ("Äö,1,2\n".encode() + b"\xe9,1,2", {}, "line 2: this is not UTF-8"),
        ("A,1,n/a\nB,1,2\nC,1,2", {}, "row 1, column 3, job 'A': 'n/a'"),
        (b"\xd0\xcf\x11\xe0....", {}, "Save it as .xlsx"),
        (b"PK\x03\x04....", {}, "not a valid .xlsx"),
        ('[{"min": 1, "max": 2},]', {}, "line 1, column .*not valid JSON"),
        ('[{"min": 1, "max": 2, "min": 0}]', {}, "'min' twice"),
        ('[{"min": 1, "max": true}]', {}, "record 1.*'True' is not a number"),
        ('{"a": [{"min": 1, "max": 2}], "b": [{"min": 1, "max": 2}]}', {}, "--sheet"),
        ("[" * 70 + "]" * 70, {}, "64 levels"),
        ("[" * 100_000, {}, "64 levels"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_what_cannot_be_read_says_why(text, options, words):
    with pytest.raises(dm.InputError, match=words):
        read(text, **options)


@pytest.mark.parametrize("what", ["bytes", "rows", "columns", "cells"])
def test_limits(monkeypatch, what):
    monkeypatch.setitem(LIMITS, what, 2)
    with pytest.raises(dm.TooLargeError, match=f"limit of 2 {what}"):
        read("A,1,2\n" * 5)


@pytest.mark.parametrize("suffix", ["xls", "ods", "numbers"])
def test_other_spreadsheets_say_what_to_save_as(suffix):
    with pytest.raises(dm.InputError, match=r"Save it as \.xlsx or CSV"):
        dm.read(f"plan.{suffix}")


def test_standard_input_and_the_options_on_the_command_line():
    flags = ["--duration", "Dauer", "--spread", "50%", "--weight", "P", "--scale", "a=1,b=9"]
    done = subprocess.run(
        [sys.executable, "-m", "dominance", "schedule", "-", "--json", *flags],
        input=b"Job;Dauer;P\nA;1,5;a\nB;4;b\n",
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout)["order"] == ["B", "A"]
    assert b"'P' as the weight" in done.stderr


NO_HEADER = "A,1,2\nB,2,3"


PRIORITIES = "Job,Min,Max,Priority\nA,1,2,High\nB,1,2,Low"


def opened(source):
    return io.StringIO(source) if isinstance(source, str) else source


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        (
            "Job,Min,Max,Other\nA,,,3\nB,,,4",
            {},
            "no estimate. If it is elsewhere, name it with --duration",
        ),
        (NO_HEADER, {"columns": "name,lower,lower"}, "--columns names lower twice"),
        (NO_HEADER, {"columns": "name,lower,upper", "weight": "W"}, "--columns or --weight, not"),
        (PRIORITIES, {"scale": "High=2,Low=1"}, "Try: --weight Priority"),
        (nx.DiGraph(), {}, "The graph has no nodes"),
        (nx.DiGraph([(1, "1")]), {}, "2 nodes that are called '1'"),
        ({"name": "A", "lower": 1, "upper": 2}, {}, "'name' is not a column"),
    ],
)
def test_a_refusal_names_its_cause(source, options, words):
    with pytest.raises(dm.InputError, match=words):
        dm.read(opened(source), **options)


@pytest.mark.parametrize(
    ("text", "options", "job"),
    [
        ("Job,X,Y\nA,1-2,5", {"lower": "X", "upper": "X"}, ("A", 1, 2, 1)),
        ("Job,X\nA,2", {"likely": "X", "spread": 0.5}, ("A", 1, 3, 1)),
        ("Job,Best guess,Best case,Worst case\nA,2,1,3", {}, ("A", 1, 3, 1)),
        ("Job,Min,Max\n[x] A,1,2\nB,3,4", {}, ("B", 3, 4, 1)),
        ("Job;Min;Max;X;Y\nA;1;2;1,500;2", {"weight": "X*Y", "decimal": ","}, ("A", 1, 2, 3)),
        ("|Job|Min|Max|\n|-|-|-|\n|<b>A</b>|1|2|", {}, ("A", 1, 2, 1)),
        ('{"columns": ["name", "lower", "upper"], "data": [["A", 1, 2]]}', {}, ("A", 1, 2, 1)),
    ],
)
def test_the_one_job_that_is_read(text, options, job):
    (found,) = dm.read(opened(text), **options)
    assert (found.name, found.lower, found.upper, found.weight) == job


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("Job,Min,Max\n,1,2\n,2,3\nC,1,4", {}, "Row 2 and Row 3. If the names are in another"),
        (PRIORITIES, {"where": "Priority!=Top"}, "No row has 'Top' in 'Priority'"),
        ("|Job|Min|Max|\n|-|-|-|\n|<del>A</del>|1|2|\n|B|1|2|", {}, "read as jobs: row 3 (A)."),
        ("Job,Min,Max,X\nA,1,2,h\nB,1,2,d", {}, "'X', which may hold each row's unit (h and d)"),
    ],
)
def test_a_doubt_gets_one_warning(text, options, words):
    (warning,) = dm.check(opened(text), **options).warnings
    assert words in warning
