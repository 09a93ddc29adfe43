"""Each row's fate, and `check`."""

import io
import json
import shlex
from pathlib import Path

import networkx as nx
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm

from strategies import DATA, examples

SAMPLES = [
    (DATA / "inputs" / folder / name, expected)
    for folder in ("exports", "trackers", "formats", "sheets", "hints")
    for name, expected in json.loads(
        (DATA / "inputs" / folder / "expected.json").read_text(encoding="utf-8")
    ).items()
]


def read(text, **options):
    return dm.read(io.StringIO(text.replace("|", "\n")), **options)


def closure(links):
    return set(nx.transitive_closure_dag(nx.DiGraph(list(map(tuple, links)))).edges)


@pytest.mark.parametrize(("path", "expected"), SAMPLES, ids=[path.name for path, _ in SAMPLES])
def test_the_sample_exports(run, path, expected):
    outcome = run("report", path, "--json", "--effort", "0.05", *expected.get("options", []))
    if "error" in expected:
        assert outcome.status == 2
        assert [word for word in expected["error"] if word not in outcome.err] == []
        assert [word for word in expected.get("never", []) if word in outcome.err] == []
        return
    report = json.loads(outcome.out or json.dumps(outcome.err))
    assert [list(job.values())[:4] for job in report["jobs"]] == expected["jobs"]
    likely = [job["likely"] for job in report["jobs"]]
    assert likely == expected.get("likely", [None] * len(likely))
    links = [(first, job["name"]) for job in report["jobs"] for first in job["depends_on"]]
    if "before" in expected or "warnings" not in expected:
        assert closure(links) == closure(expected.get("before", []))
    for key in ("notes", "warnings"):
        text = " ".join(report[key]).lower()
        assert [word for word in expected.get(key, []) if word.lower() not in text] == []
    if expected.get("warnings") == []:
        assert report["warnings"] == []


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Task,Min,Max|Summary page,4,8|Done button,2,3|Total rewrite,6,11",
         "Summary page,Done button,Total rewrite"),
        ("ID,Task,Min,Max|1,A,1,2|10,B,3,4|11,C,5,7", "A,B,C"),
        ("Cost,Task,Min,Max|1,A,1,2|1.5,B,3,4|2,C,5,7", "A,B,C"),
        ("Task,Min,Max|A,1,2| B,3,4|  C,5,7", "A,B,C"),
        ("Task,Min,Max|G,,| A,1,2| B,3,4", "A,B"),
        ("Task,Min,Max|1 G,9,9|1.1 A,1,2|1.2 B,3,4|2 C,5,7", "1.1 A,1.2 B,2 C"),
        ("WBS,Task,Min,Max|1.0,G,9,9|1.2,A,1,2|1.10,B,3,4", "A,B"),
        ("Key,Task,Parent,Min,Max|E-1,G,,,|E-2,A,E-1,1,2|E-3,part,E-2,,", "A"),
        ("Title 1,Title 2,Min,Max|G,,4,6|,A,1,2|,B,3,4|C,,5,7", "A,B,C"),
        ("Task,Min,Max|A,1,2|B,3,4|Phase 1 total,4,6|C,5,7|D,1,1|Total hours,10,14", "A,B,C,D"),
        ("Task,Min,Max|P,,|A,1,2|Subtotal,1,2|Q,,|B,3,4|Subtotal,3,4", "A,B"),
        ("Task,Min,Max,Note|A,1,2,|B,3,4,|,4,6,Paint", "A,B,Row 4"),
        ("Task,Min,Max,Done|A,1,2,TRUE|B,3,4,FALSE|C,3,5,[x]|D,1,5,", "B,D"),
        ("Task,Min,Max,Completed|A,1,2,2026-03-01|B,3,4,", "B"),
        ("Task,Min,Max,Progress|A,1,2,1|B,3,4,0.5", "B"),
        ("Task,Min,Max,% done|A,1,2,1|B,3,4,100", "A"),
        ("Task,Min,Max,Status,Status Category|A,1,2,Live,Done|B,3,4,Grooming,To Do", "B"),
        ("Task,Min,Max,Status|A,1,2,Done|B,3,4,Open|C,1,1,Open|,5,7,", "B,C"),
        ("Task,Min,Max,Status|A,,,Closed|B,3,4,Not done", "B"),
    ],
)  # fmt: skip
def test_clear_tables_get_the_right_jobs_and_no_warning(text, names):
    jobs = read(text)
    assert (",".join(jobs.names), jobs.warnings) == (names, ())


@pytest.mark.parametrize(
    ("text", "names", "remedied"),
    [
        ('Task,Min,Max|"All, told",9,13|A,1,2|B,3,4|C,5,7', "All, told,A,B,C", "A,B,C"),
        ("Task,Min,Max|G,4,6|A,1,2|B,3,4|H,6,9|C,5,7|D,1,2", "G,A,B,H,C,D", "A,B,C,D"),
        ("Key,Task,Parent,Min,Max|E-1,G,,3,5|E-2,A,E-1,1,2", "G,A", "A"),
        ("Task,Status,Min,Max|A,klaar,1,2|B,bezig,3,4", "A,B", "A"),
    ],
)
def test_a_doubt_is_a_warning_whose_remedy_works(text, names, remedied):
    jobs = read(text)
    (warning,) = jobs.warnings
    assert ",".join(jobs.names) == names
    jobs = read(text, where=shlex.split(warning[warning.rindex("--where") : -1])[1])
    assert (",".join(jobs.names), jobs.warnings) == (remedied, ())


def test_work_that_is_left_out_is_a_warning():
    jobs = read("Task,Min,Max|A,1,2|B,,|C,TBD,TBD|D,x,3", skip_invalid=True)
    assert "2 rows with no estimate: row 3 (B) and row 4 (C)" in jobs.warnings[0]
    assert "Skipped row 5" in jobs.warnings[1]


TEAM = "Task,Min,Max,Owner,Status|A,1,2,Kim,Done|B,3,4,Lee,Open|C,5,7,kim,Open|D,1,1,,Open"


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({"where": "Owner=Kim"}, "C"),
        ({"where": ["owner=Kim, Lee", "Task!=B"]}, "C"),
        ({"where": "Owner="}, "D"),
        ({"where": {"Owner": ["Lee", None]}}, "BD"),
        ({"where": "Status=Done"}, "A"),
        ({"all_rows": True}, "ABCD"),
        ({"all_rows": True, "where": "Owner=Kim"}, "AC"),
    ],
)
def test_choosing_rows(options, names):
    assert "".join(read(TEAM, **options).names) == names


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ("Ownr=Kim", "Did you mean 'Owner'"),
        ("Owner=Kin", "No row has 'Kin' in 'Owner', which holds 'Kim'"),
        ("Owner", "HEADER=A,B"),
        ("Status!=Open", "no jobs.*--all-rows"),
    ],
)
def test_a_bad_choice_says_why(where, words):
    with pytest.raises(dm.InputError, match=words):
        read(TEAM, where=where)


def test_links_of_groups_and_of_finished_work():
    jobs = read(
        "WBS,Task,Min,Max,After,Status|1,G,,,,|1.1,A,1,2,,|1.2,B,1,2,G,|2,H,,,G,|2.1,C,1,2,,"
        "|2.2,D,1,2,,Done|3,E,1,2,D,"
    )
    assert set(jobs.precedence) == {("A", "C"), ("B", "C")}
    assert ["G → B" in warning for warning in jobs.warnings] == [True]


@settings(max_examples=examples(60))
@given(
    st.lists(
        st.lists(st.sampled_from(["job", "finished", "unestimated", "blank"]), max_size=4),
        max_size=4,
    ),
    st.data(),
)
def test_every_row_is_in_the_record_exactly_once(groups, data):
    style = data.draw(st.sampled_from(["WBS", "Outline Level", "Indentation"]))
    lines, expected = [f"{style if style != 'Indentation' else 'Team'},Task,Min,Max,Status"], {}

    def add(fate, number, cells):
        name = "Subtotal" if fate == "total" else f"Work {len(lines)}"
        outline = {"WBS": number, "Outline Level": number and number.count(".") + 1}.get(style, "")
        indent = "   " * (style == "Indentation") * number.count(".")
        lines.append("" if fate == "blank" else f"{outline},{indent}{name},{cells}")
        if fate != "blank":
            expected[f"row {len(lines)}"] = fate

    cells = {"job": "2,5,Open", "finished": "1,3,Done", "unestimated": ",,Open", "blank": ""}
    for group, kinds in enumerate(groups, start=1):
        add("group", str(group), data.draw(st.sampled_from([",,", "70,90,"])))
        for task, kind in enumerate(["job", *kinds, "job"], start=1):
            add(kind, f"{group}.{task}", cells[kind])
        if data.draw(st.booleans()):
            add("total", "", "70,90,")
    add("job", "9", "1,1,")

    reading, jobs = dm.check(io.StringIO("\n".join(lines))), read("|".join(lines))
    assert [(row.place, row.fate) for row in reading.rows[1:]] == list(expected.items())
    assert [row.name for row in reading.rows if row.fate == "job"] == list(jobs.names)
    assert reading.warnings == list(jobs.warnings)
    assert bool(jobs.warnings) == ("unestimated" in expected.values())
    others = [place for place, fate in expected.items() if fate != "job"]
    assert [" ".join(jobs.notes).count(f"{place} (") for place in others] == [1] * len(others)


@pytest.mark.parametrize(
    ("name", "jobs"),
    [
        ("exports/one-duration.csv", "Dig,Buy,Pave,Sweep"),
        ("exports/letters-in-rows.csv", "Cavar,Comprar,Pavimentar"),
        ("exports/words-in-rows.csv", "Gate,Bench,Lamp"),
        ("trackers/wide-export.csv", "Dig,Buy,Pave,Sweep"),
        ("one-bad-row.csv", "Paint,Ship"),
        ("exports/status.md", "Dig,Buy,Pave,Sweep"),
    ],
)
def test_check_ends_with_a_command_that_reads_the_file(run, name, jobs):
    Path(copy := f"my {Path(name).name}").write_bytes((DATA / "inputs" / name).read_bytes())
    outcome = run("check", copy)
    program, *words = shlex.split(outcome.out.splitlines()[-1])
    assert (outcome.status, program) == (0, "dominance")
    report = json.loads(run(*words, "--json").out)
    assert ",".join(job["name"] for job in report["jobs"]) == jobs


def test_check_shows_the_columns_of_a_table_that_no_option_reads(run):
    reading = dm.check(io.BytesIO(b"Task,Owner\nDig,Kim\n"))
    assert ([column.header for column in reading.columns], reading.rows) == (["Task", "Owner"], [])
    assert reading.errors
    assert run("check", "missing.csv").status == 2


def test_skipped_rows_are_all_named_or_counted():
    text = "Job,Min,Max\nA,1,2\n" + "".join(f"B{number},3,1\n" for number in range(300))
    *named, rest = dm.check(io.StringIO(text), skip_invalid=True).warnings
    assert rest == f"Skipped {300 - len(named)} more that cannot be read; 'check' lists them."


BY_HAND = "leave such rows out with --where, or delete them."


@pytest.mark.parametrize(
    ("header", "last", "remedy"),
    [
        ("Job,Min,Max\n", "E", 'use --where "Job!=E".'),
        ("Job,Min,Max\n", "A", BY_HAND),
        (",Min,Max\n", "E", BY_HAND),
    ],
    ids=["reachable", "also a job's name", "blank header"],
)
def test_a_remedy_names_a_roll_up_only_if_where_reaches_it_alone(header, last, remedy):
    text = f"{header}A,1,2\nB,2,5\nC,4,9\nD,8,11\n{last},15,27"
    (warning,) = (
        line for line in dm.check(io.StringIO(text)).warnings if "sum of other rows" in line
    )
    assert warning.endswith(remedy)


@pytest.mark.parametrize("sections", [20, 21])
def test_a_remedy_names_at_most_twenty_roll_ups(sections):
    rows = "".join(f"S{k},3,7\nA{k},1,2\nB{k},2,5\n" for k in range(sections))
    (warning,) = dm.check(io.StringIO(f"Job,Min,Max\n{rows}")).warnings
    assert warning.endswith(BY_HAND) == (sections > 20)
    assert ("S18,S19" in warning) == (sections <= 20)


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ("A,1,2|B,3,4|All,4,6", False),
        ("A,1,2|B,3,4|C,5,9|All,9,15", True),
        ("All,9,15|A,1,2|B,3,4|C,5,9", True),
        ("A,1,2|All,9,15|B,3,4|C,5,9", False),
        ("A,1,2|All,11,17|B,3,4|C,5,9|D,1,1|E,1,1", False),
        ("A,1,2|All,12,18|B,3,4|C,5,9|D,1,1|E,1,1|F,1,1", True),
    ],
)
def test_a_roll_up_is_suspected_from_three_other_rows_and_in_the_middle_from_six(rows, warned):
    assert any("(All)" in text for text in read(f"Task,Min,Max|{rows}").warnings) == warned


@pytest.mark.parametrize(("count", "warned"), [(1, False), (2, True), (4, True), (5, False)])
def test_a_column_may_hold_units_if_it_has_two_to_four_words(count, warned):
    words = ["h", "dni", "tyg", "mies", "rok"][:count] * 2
    rows = "|".join(f"Job {at},1,2,{word}" for at, word in enumerate(words))
    warnings = read(f"Task,Min,Max,Jednostka|{rows}").warnings
    assert any("each row's unit" in text for text in warnings) == warned


@pytest.mark.parametrize("sums_below", [True, False])
@pytest.mark.parametrize("place", [0, 2])
@pytest.mark.parametrize(("summary", "is_group"), [([4, 6], True), ([], True), ([5, 9], False)])
def test_grouped_rows_have_a_summary_only_if_its_numbers_say_so(
    tmp_path, sums_below, place, summary, is_group
):
    book = openpyxl.Workbook()
    sheet, rows = book.active, [["A", 1, 2], ["B", 3, 4]]
    rows.insert(place, ["G", *summary])
    sheet.sheet_properties.outlinePr.summaryBelow = sums_below
    for number, row in enumerate([["Task", "Min", "Max"], *rows], start=1):
        sheet.append(row)
        sheet.row_dimensions[number].outlineLevel = int(row[0] in "AB")
    book.save(tmp_path / "plan.xlsx")
    assert ("G" not in dm.read(tmp_path / "plan.xlsx")) == is_group


@pytest.mark.parametrize(("status", "links"), [("Won't do", (("A", "C"),)), ("Done", ())])
def test_a_cancelled_row_passes_its_links_on_and_a_finished_one_does_not(status, links):
    jobs = read(
        f"Task,Status,Min,Max,After|A,Open,1,2,|B,{status},1,2,A|C,Open,1,2,B|D,{status},1,2,C"
    )
    assert (jobs.precedence, jobs.warnings) == (links, ())


def test_too_many_links_from_ranges_are_refused_before_they_are_made():
    rows = "|".join(f"{k},Job {k},1,2,1-{k - 1}" for k in range(3, 3300))
    with pytest.raises(dm.TooLargeError, match="5,000,000 dependencies"):
        read(f"ID,Task,Min,Max,After|1,A,1,2,|2,B,1,2,1|{rows}")


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ("**P** 4;A 2;B 2;**Q** 6;C 2;D 4", "ABCD"),
        ("**P** 3;A 2;B 3;**Q** 5;C 2;D 4", "ABCD"),
        ("**W** 9;**P** 3;A 2;B 3;**Q** 5;C 2;D 4", "ABCD"),
        ("A 2;B 2;**P** 4;C 1;D 2;**Q** 3", "ABCD"),
        ("**P** 9;A 2;B 3", "PAB"),
        ("A 1;**P** 9;B 2;**Q** 6;C 2", "APBQC"),
    ],
)
def test_bold_rows_are_groups_if_the_numbers_agree(rows, names):
    lines = ["Task Days", "- -", *rows.split(";")]
    text = "\n".join(line.replace(" ", "|") for line in lines)
    assert dm.read(io.StringIO(text), spread=0).names == tuple(names)


@pytest.mark.parametrize("label", ["Subtotal Ground", "Ground total", "Summe: Ground"])
def test_a_total_in_the_column_of_groups(label):
    text = f"Floor,Job,Min,Max,Status|Ground,A,4,6,Done|Ground,B,1,3,|{label},,5,9,|Top,C,2,3,"
    assert read(text).names == ("B", "C")


@pytest.mark.parametrize("header", ["Epic", "Strand"])
def test_links_to_keys_and_to_groups_both_count(header):
    rows = "K-1,A,Design,1,2,|K-2,B,Make,1,2,Design|K-3,C,Make,1,2,K-2|K-4,D,Sell,1,2,Make"
    jobs = read(f"Key,Title,{header},Min,Max,After|{rows}")
    assert closure(jobs.precedence) == closure(["AB", "BC", "CD"])
    assert jobs.ids == ("K-1", "K-2", "K-3", "K-4")


def test_check_says_that_a_plan_reads_single_estimates():
    text = str(dm.check({"Task": ["Dig"], "Hours": [6]}))
    assert "cannot be read" not in text
    assert "--spread 20%" in text


def test_check_shows_the_sheet_that_it_refused_and_never_takes_a_pivot(tmp_path):
    book = openpyxl.Workbook()
    for number in range(9):
        book.active.append([f"Remark {number}"])
    for title, rows in {
        "Pivot": [["Row Labels", "Sum of Hours"], ["Ida", "3 h"], ["Grand Total", "3 h"]],
        "Plan": [["Task", "Min", "Max"], ["Dig", "x", 2]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    assert dm.check(tmp_path / "t.xlsx").source.endswith("sheet 'Plan'")
