"""Links and keys, one small table for each way in which people write them."""

import io
import json
import random

import networkx as nx
import openpyxl
import pytest

import dominance as dm

from strategies import DATA

EXPECTED = json.loads((DATA / "dependencies" / "expected.json").read_text(encoding="utf-8"))
NAMES = ("Dig", "Buy", "Pave", "Sweep")


def read(text, **options):
    return dm.read(text.encode(), **options)


def plan(*cells, header="Predecessors", keys="1234", **options):
    """Read four jobs, the last of which have these cells."""
    cells = [""] * (4 - len(cells)) + list(cells)
    rows = [["ID", "Task", "Min", "Max", header]]
    rows += [
        [key, name, 1, 2, cell]
        for key, name, cell in zip(keys or "????", NAMES, cells, strict=True)
    ]
    return dm.read([row[0 if keys else 1 :] for row in rows], **options)


def links(jobs):
    """Spell the links by the jobs' initials."""
    return " ".join(sorted(first[0] + then[0] for first, then in jobs.precedence))


def closure(pairs):
    return set(nx.transitive_closure(nx.DiGraph(list(map(tuple, pairs)))).edges)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_sample_files(run, name):
    expected = EXPECTED[name]
    outcome = run("report", DATA / "dependencies" / name, "--json", *expected.get("options", []))
    if "error" in expected:
        assert (outcome.status, outcome.out) == (2, "")
        assert all(word in outcome.err for word in expected["error"])
        return
    report = json.loads(outcome.out)
    assert [list(job.values())[:4] for job in report["jobs"]] == expected["jobs"]
    pairs = [(first, job["name"]) for job in report["jobs"] for first in job["depends_on"]]
    assert closure(pairs) == closure(expected["before"])
    order = report["advice"]["order"]
    assert all(order.index(first) < order.index(then) for first, then in pairs)
    for key in ("notes", "warnings"):
        assert all(word.lower() in " ".join(report[key]).lower() for word in expected.get(key, []))
    if expected.get("warnings") == []:
        assert report["warnings"] == []


@pytest.mark.parametrize(
    "cell",
    [
        *("2,3", "2; 3;", "2\n3", "2|3", "2 3", "2 and 3", "2 & 3", "2+3", "2/3", "2-3", "2..3"),
        *("#2, #3", "2.0;3.0", "02,03", "[2, 3]", "['2', '3']", "Task 2, Task 3", "(2),(3)"),
        *("2FS+2d,3FS-1 day", "2SS+50%;3FF", "2EA+1,5 Tage;3AA", "2EE+1,3EA", "2FS+2 edays?,3+1d"),
        *("2 (FS), 3: SS 2", "Buy and Pave", "buy, 3", "Buy (gravel); 3 - Pave", "- Buy\n- Pave"),
        *("after 2, 3", [2, 3], (2.0, "Pave"), {2, 3}, [{"id": 2}, {"id": 3}]),
    ],
    ids=repr,
)
def test_ways_to_list_two_jobs(cell):
    jobs = plan(cell)
    assert (links(jobs), jobs.warnings, jobs.ids) == ("BS PS", (), ("1", "2", "3", "4"))


@pytest.mark.parametrize(
    ("keys", "cell", "expected"),
    [
        ("1234", "1-3", "BS DS PS"),
        ("1234", 3.0, "PS"),
        ("1324", "1-2", "DS PS"),
        ("ABCD", "A to C", "BS DS PS"),
        ("ABCD", "AC", "DS PS"),
        ("ABCD", "A, B, and C", "BS DS PS"),
        ("ABCD", "AFS+2d; C SS", "DS PS"),
        ("0123", "0", "DS"),
        (["1.1", "1.10", "1-2", "2"], "1.10, 1-2", "BS PS"),
        (["G-1", "G-2", "G-3", "G-4"], "g-1 G-3", "DS PS"),
        (["G-1", "G-2", "G-3", "G-4"], "https://example.org/browse/G-2", "BS"),
        (["G-1", "G-2", "G-3", "G-4"], "1,3", "DS PS"),
        (["G-1", "G-2", "G-3", "G-4"], "G-1FS, G-2 SS, G-3FF-1d", "BS DS PS"),
        (["3FS", "3", "NA", "x"], "3FS;NA", "DS PS"),
        (None, "1,3FS", "DS PS"),
        *(("1234", cell, "") for cell in ("-", "—", "None", "n/a", "(none)", "0", "keine", [])),
    ],
)
def test_what_a_reference_means(keys, cell, expected):
    jobs = plan(cell, keys=keys)
    assert (links(jobs), jobs.warnings) == (expected, ())


def test_readings_are_told():
    assert "row numbers" in plan("1", keys=None).notes[1]
    assert "lags were dropped from 2 links" in plan("1FS,2SS+1d").notes[1]
    assert "'1-3'" in plan("1-3").notes[1]
    jobs = plan("", "", "5", "2,3", keys=None)
    assert (links(jobs), "spreadsheet" in jobs.warnings[0]) == ("BS DS SP", True)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        *((text, "PS") for text in ("DEPENDS_ON", "Predecessor(s)", "Vorgänger", "Is blocked by")),
        *((text, "PS") for text in ("Dependencies (IDs)", "Custom field (Depends on)", "Pred. 2")),
        *((text, "SP") for text in ("Successor IDs", "Nachfolger", "Inward issue link (Depends)")),
        *((text, "") for text in ("Parent", "Outward issue link (Relates)", "After hours")),
    ],
)
def test_headers(header, expected):
    assert links(plan("3", header=header)) == expected


def test_predecessors_and_successors_together():
    jobs = read("Task,Min,Max,Predecessors,Successors\nA,1,2,,B\nB,1,2,A,C\nC,1,2,,")
    assert (links(jobs), jobs.warnings) == ("AB BC", ())
    jobs = plan("is blocked by 1, 2; blocks 4; relates to 1", "2", header="Linked issues")
    assert links(jobs) == "BP DP PS"
    assert "do not say which job is first: '2' (listed for Sweep)" in jobs.warnings[0]


def test_lists_of_links_do_not_decide_the_delimiter():
    text = "ID,Task,Min,Max,{}\n1,A,1,2,2;3;4\n2,B,1,2,3;4\n3,C,1,2,4\n4,D,1,2,"
    assert links(read(text.format("Successors"))) == "AB AC AD BC BD CD"
    assert (
        "'Danach', which may hold each job's predecessors"
        in read(text.format("Danach")).warnings[0]
    )


def test_the_column_that_links_refer_to_gives_the_keys():
    text = "Issue key,Issue id,Task,Min,Max,Needs\nG-1,11,A,1,2,\nG-2,12,B,1,2,11"
    assert read(text).ids == ("11", "12")
    assert read(text, depends_on="none").ids == ("G-1", "G-2")
    assert read(text, depends_on="none").precedence == ()
    assert read(text, id="none").ids is None
    assert "'11' (listed for B)" in read(text, id="issue key").warnings[0]
    assert read("position,Task,Min,Max\n1,A,1,2").ids is None
    assert read("ID,Min,Max,After\nT1,1,2,\nT2,1,2,T1").ids is None
    assert read("Min,Max,After\n1,2,\n1,2,1").precedence == (("J1", "J2"),)
    for option in ("depends_on", "id"):
        with pytest.raises(dm.InputError, match=r"names no column 'Nope'.*Needs"):
            read(text, **{option: "Nope"})


@pytest.mark.parametrize(
    ("keys", "cells", "kept", "words"),
    [
        ("1234", ["3, 9"], "PS", "name no job in the table: '9' (listed for Sweep)"),
        ("1234", ["Pave and the permit"], "PS", "'the permit' (listed for Sweep)"),
        ("1234", ["3,4"], "PS", "a cycle from a job to itself: Sweep → Sweep"),
        ("1134", ["1,3"], "PS", "match more than one row: '1' (listed for Sweep)"),
        ("1234", ["3", "1", "2", "3"], "PS", "Pave → Dig, Dig → Buy and Buy → Pave"),
    ],
)
def test_faulty_links_are_left_out_and_named(keys, cells, kept, words):
    jobs = plan(*cells, keys=keys)
    assert links(jobs) == kept
    assert words in jobs.warnings[0]
    assert jobs.warnings[0] in jobs.notes


def test_a_cycle_that_was_asked_for_is_an_error():
    with pytest.raises(dm.InputError, match="cycle: Pave → Sweep → Pave"):
        plan("4", "3", depends_on="Predecessors")
    with pytest.raises(dm.InputError, match="cycle: Sweep → Sweep"):
        plan("4", depends_on="Predecessors")


def test_a_shared_key_is_no_key():
    jobs = plan(keys=["1", "1", "", "4"])
    assert jobs.ids == (None, None, None, "4")
    assert "several jobs share" in jobs.notes[1]


def test_a_row_that_is_left_out_passes_its_links_on():
    text = "Task,Min,Max,After\nA,1,2,\nGate,,,A\nBad,x,2,Gate\nB,1,2,Bad"
    jobs = read(text, skip_invalid=True)
    assert links(jobs) == "AB"
    dead_end = read("Task,Min,Max,After\nPhase,,,\nA,1,2,\nB,1,2,Phase")
    assert (dead_end.precedence, "Phase" in dead_end.warnings[0]) == ((), True)
    assert links(read("Task,Min,Max,After\nPhase,,,\nA,1,2,\nB,1,2,2")) == "AB"


@pytest.mark.parametrize("further", ["3,C,1,2,2", "3,C,,,2", ",,,,2"])
def test_a_row_for_each_link(further):
    jobs = read(f"ID,Task,Min,Max,After\n1,A,1,2,\n2,B,1,2,\n3,C,1,2,1\n{further}\n4,D,1,2,3")
    assert (jobs.names, links(jobs), jobs.warnings) == (tuple("ABCD"), "AC BC CD", ())


def test_jobs_of_one_name_stay_apart_unless_they_are_neighbours():
    head = "Task,Min,Max,After\nA,1,2,\n"
    assert read(head + "R,1,2,A\nB,1,2,\nR,1,2,B").names == ("A", "R", "B", "R (2)")
    jobs = read(head + "B,1,2,\nR,1,2,A\nR,1,2,B")
    assert (links(jobs), "more dependencies" in jobs.warnings[0]) == ("AR BR", True)


def test_lists_without_their_quotes():
    jobs = read("Task,Min,Max,After\nA,1,2,\nB,1,2,\nC,1,2,A,B")
    assert (links(jobs), len(jobs.notes)) == ("AC BC", 1)
    jobs = read("ID,Task,After,Min,Max,\n1,A,,1,2,\n2,B,,1,2,\n3,C,1,2,4,8")
    assert "quotes" in jobs.warnings[0]


def test_other_spellings_of_a_key_or_a_name():
    jobs = plan("\uff12", keys=["1.0", "2.0", "3.0", "4.0"])
    assert (links(jobs), jobs.ids) == ("BS", ("1", "2", "3", "4"))
    assert links(read("Task,Min,Max,After\nFr\u00e4se,1,2,\nB,1,2,Fra\u0308se")) == "FB"


def test_a_row_for_each_link_where_the_keys_are_the_names():
    jobs = read("ID,Min,Max,After\nC,1,2,A\nA,1,2,\nB,1,2,\nC,1,2,B")
    assert (links(jobs), jobs.warnings) == ("AC BC", ())


def test_numbers_from_a_sheet():
    book = openpyxl.Workbook()
    for row in (["No.", "Task", "Min", "Max", "After"], [1, "A", 1, 2], [2.0, "B", 1, 2, 1.0]):
        book.active.append(row)
    book.save(content := io.BytesIO())
    jobs = dm.read(content.getvalue())
    assert (links(jobs), jobs.ids) == ("AB", ("1", "2"))


@pytest.mark.parametrize("cells", [("Dig", "Pave"), ("1", "2;3"), ("1FS", "3")])
def test_a_column_that_looks_like_links(cells):
    jobs = plan(*cells, header="Vorher")
    assert (jobs.precedence, "--depends-on Vorher" in jobs.warnings[0]) == ((), True)
    assert plan(*cells, header="Vorher", depends_on="none").warnings == ()
    assert "--depends-on" not in " ".join(plan(*cells, header="Parent task").warnings)
    assert plan(*cells, header="Epic Link").warnings == ()


@pytest.mark.parametrize(
    "values",
    [(1, 2, 3), (1, 2, 3, 5, 8, 13), ("1,5", "2,5", 3), ("1-2", "2-3"), ("1/2", "2/3"), "ABC"],
)
def test_grades_and_counts_do_not_look_like_links(values):
    draw = random.Random(0)
    for size in [4, 8, 20] * 10:
        keys = "ABCDEFGHIJKLMNOPQRST" if values == "ABC" else range(1, 21)
        rows = [[keys[k], f"Job {k}", 1, 2, draw.choice(["", *values])] for k in range(size)]
        assert dm.read([["ID", "Task", "Min", "Max", "Risk"], *rows]).warnings == ()


def test_a_graph():
    graph = nx.DiGraph([("Total", 2), (2, "none"), ("Total", "none")])
    for node in graph:
        graph.nodes[node].update(lower=1, upper=3, likely=2, weight=0.1, id=f"k{node}")
    jobs = dm.read(graph)
    assert jobs.names == ("Total", "2", "none")
    assert (links(jobs), jobs.ids) == ("2n T2 Tn", ("kTotal", "k2", "knone"))
    assert (jobs.likely[0], jobs.weight[0]) == (2, 0.1)

    graph.add_edge("none", 2)
    with pytest.raises(dm.InputError, match="2 → none → 2"):
        dm.read(graph)
    with pytest.raises(dm.InputError, match="no direction"):
        dm.read(graph.to_undirected())
    graph.add_node("bare")
    with pytest.raises(dm.InputError, match="'lower', job 'bare'"):
        dm.read(graph)


def test_keys_and_warnings_on_the_command_line(run, tmp_path):
    text = "Key,Task,Min,Max,After\nk1,A,1,9,x\nA,B,1,9,\nk3,C,1,9,\nk4,D,1,9,k3"
    (tmp_path / "in.csv").write_text(text)
    outcome = run("report", "in.csv", "--json", "--done", "A,k3", "--narrow", "k4=2..3")
    jobs = [(job["name"], job["upper"]) for job in json.loads(outcome.out)["jobs"]]
    assert jobs == [("B", 9), ("D", 3)]
    assert "Warning: Left out dependencies" in outcome.err
    outcome = run("evaluate", "in.csv", "--json", "--order", "k3,k1,B,k4")
    assert json.loads(outcome.out)["order"] == ["C", "A", "B", "D"]
    assert "twice" in run("report", "in.csv", "--narrow", "k4=2", "--narrow", "D=3").err


def test_the_project_puts_a_long_job_early_for_what_it_unlocks():
    jobs, chore = dm.example("project"), "Clean up customer data"
    assert dm.schedule(jobs.unconstrained()).order[-1] == chore
    assert dm.schedule(jobs).order.index(chore) < 6
    assert dm.measure(jobs).mu > 0
