"""Unusual tables and outputs: what is read from them, and what the user is told."""

import errno
import io
import os
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import dominance as dm

NO_HEADER = "A,1,2\nB,2,3"
PRIORITIES = "Job,Min,Max,Priority\nA,1,2,High\nB,1,2,Low"


def opened(source):
    return io.StringIO(source) if isinstance(source, str) else source


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ("Job,Min,Max,Other\nA,,,3\nB,,,4", {}, "in another column, name it with --duration"),
        (NO_HEADER, {"columns": "name,lower,lower"}, "--columns names lower twice"),
        (NO_HEADER, {"columns": "name,lower,upper", "weight": "W"}, "--columns or --weight, not"),
        (PRIORITIES, {"scale": "High=2,Low=1"}, "Name it with --weight Priority"),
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
        ("Job,Min,Max,X\nA,1,2,h\nB,1,2,d", {}, "'X' may give each row's unit (h and d)"),
    ],
)
def test_a_doubt_gets_one_warning(text, options, words):
    (warning,) = dm.check(opened(text), **options).warnings
    assert words in warning


def test_skipped_rows_are_all_named_or_counted():
    text = "Job,Min,Max\nA,1,2\n" + "".join(f"B{number},3,1\n" for number in range(300))
    *named, rest = dm.check(opened(text), skip_invalid=True).warnings
    assert rest == f"Skipped {300 - len(named)} more that cannot be read; 'check' lists them."


@pytest.mark.parametrize("reader", [dm.read, dm.check])
def test_a_stream_that_fails_gets_a_message(reader):
    undecodable = io.TextIOWrapper(io.BytesIO(b"Job,Min,Max\n\xff,1,2"), "utf-8")
    with pytest.raises(dm.InputError, match="does not decode as opened"):
        reader(undecodable)
    undecodable.close()
    with pytest.raises(dm.InputError, match="closed file"):
        reader(undecodable)


def workbook(tmp_path, change):
    book = openpyxl.Workbook()
    for row in (["Job", "Min", "Max"], ["A", 1, 2], ["B", 3, 4]):
        book.active.append(row)
    change(book.active)
    book.save(tmp_path / "jobs.xlsx")
    return tmp_path / "jobs.xlsx"


def test_hidden_rows_and_columns_are_read_and_named(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True

    notes = dm.check(workbook(tmp_path, hide)).notes
    assert "Read as jobs, though the sheet hides them: row 3 (B)." in notes
    assert "Hidden columns were treated like any other: 'Min'." in notes


@pytest.mark.parametrize(
    ("place", "value", "style", "words"),
    [
        ("A3", "#REF!", "General", "is a spreadsheet's error cell"),
        ("C3", 1e12, "yyyy-mm-dd", "has the format of a date, but is none"),
    ],
)
def test_a_broken_cell_is_refused(place, value, style, words, tmp_path):
    def damage(sheet):
        sheet[place].value, sheet[place].number_format = value, style

    with pytest.raises(dm.InputError, match=words):
        dm.read(workbook(tmp_path, damage))


def test_a_folder_is_not_written_over(tmp_path):
    (tmp_path / "jobs.csv").mkdir()
    with pytest.raises(dm.InputError, match="it is not a regular file"):
        dm.write(dm.example(), tmp_path / "jobs.csv")


@pytest.mark.parametrize("fault", ["read-only", "No space left"])
def test_a_file_that_cannot_be_replaced_stays_as_it_was(fault, tmp_path, monkeypatch):
    def fail(*args):
        raise OSError(errno.ENOSPC, fault)

    path = tmp_path / "jobs.csv"
    path.write_bytes(b"mine")
    if fault == "read-only":  # Permissions would not stop root.
        monkeypatch.setattr(os, "access", lambda *args: False)
    else:
        monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(dm.InputError, match=f"Cannot write .*{fault}"):
        dm.write(dm.example(), path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"mine"]


BY_HAND = "leave such rows out with --where, or delete them."


@pytest.mark.parametrize(
    ("header", "last", "remedy"),
    [
        ("Job,Min,Max\n", "E", 'say --where "Job!=E".'),
        ("Job,Min,Max\n", "A", BY_HAND),
        (",Min,Max\n", "E", BY_HAND),
    ],
    ids=["reachable", "also a job's name", "blank header"],
)
def test_a_remedy_names_a_roll_up_only_if_where_reaches_it_alone(header, last, remedy):
    text = f"{header}A,1,2\nB,2,5\nC,4,9\nD,8,11\n{last},15,27"
    (warning,) = (line for line in dm.check(opened(text)).warnings if "roll-up" in line)
    assert warning.endswith(remedy)


@pytest.mark.parametrize("sections", [20, 21])
def test_a_remedy_names_at_most_twenty_roll_ups(sections):
    rows = "".join(f"S{k},3,7\nA{k},1,2\nB{k},2,5\n" for k in range(sections))
    (warning,) = dm.check(opened(f"Job,Min,Max\n{rows}")).warnings
    assert warning.endswith(BY_HAND) == (sections > 20)
    assert ("S18,S19" in warning) == (sections <= 20)
