import csv
import io
import json
import zipfile
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.tables.writing import FORMATS, jobs_bytes, table_bytes

from strategies import AWKWARD_NAMES, DATA, examples, instance, tables

SAMPLES = [
    path.read_bytes()
    for folder in ("inputs", "dependencies")
    for path in sorted((DATA / folder).rglob("*"))
    if path.is_file()
]
NAMES = st.one_of(
    st.sampled_from(
        [*AWKWARD_NAMES, "Total", " a ", "'=1", "-", "--", "@x", "1.5", "a\nb", "#N/A", "max"]
    ),
    st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]), min_size=1, max_size=8),
)
HEADERS = [
    ("name", "lower", "upper", "weight"),
    ("Task", "Min (h)", "Max (h)", "Value"),
    ("TITLE", "BEST CASE", "WORST CASE", "COST OF DELAY"),
    ("Activity", "Optimistic, days", "Pessimistic, days", "Importance"),
    ("job", "a", "b", "w"),
]


@settings(max_examples=examples(100))
@given(st.data())
def test_any_dialect_gives_the_same_jobs(data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    number = st.integers(1, 10**7).map(lambda cents: Decimal(cents) / 100)
    triples = data.draw(st.lists(st.tuples(number, number, number), min_size=1, max_size=6))
    rows = [(*sorted(triple[:2]), triple[2]) for triple in triples]
    names = [
        pick("Fräse", 'Cut, "fine"', "a;b", "Two\nlines", "Total fix") + f" {k}"
        for k in range(len(rows))
    ]
    signs = str.maketrans(
        dict(zip(",.", pick(",.", ".,", " ,", "\xa0,", "'.", ("", "."), ("", ",")), strict=True))
    )
    pad, columns = pick("", " ", "\xa0"), data.draw(st.permutations(range(4)))

    table = [pick(*HEADERS)]
    for name, row in zip(names, rows, strict=True):
        table.append([name + pad, *(pad + f"{x:,.2f}".translate(signs) for x in row)])
    table += pick([], [["TOTAL", "1", "2", ""]], [[""] * 4])
    lines = pick([], [["Week 12"], []]) + [[row[k] for k in columns] for row in table]
    text, delimiter, end = io.StringIO(), pick(",", ";", "\t"), pick("\n", "\r\n", "\r")
    text.write(pick("", f"sep={delimiter}{end}"))
    quoting = csv.QUOTE_ALL if end == "\r" else pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(lines)
    content = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"))
    assert dm.read(content) == instance(rows, names=names)


def damaged(data, content):
    content = bytearray(content)
    pieces = st.binary(max_size=3) | st.sampled_from(
        [b'"', b",", b"\n", b"-", b"e9", b"[", b":", b"/0"]
    )
    for _ in range(data.draw(st.integers(1, 5))):
        at = data.draw(st.integers(0, len(content)))
        content[at : at + data.draw(st.sampled_from([0, 1, 3, 40]))] = data.draw(pieces)
    return bytes(content)


@settings(max_examples=examples(200))
@given(st.sampled_from(SAMPLES), st.booleans(), st.data())
def test_damaged_bytes_give_jobs_or_an_input_error(sample, skip, data):
    if sample.startswith(b"PK") and data.draw(st.booleans()):
        with (
            zipfile.ZipFile(io.BytesIO(sample)) as old,
            zipfile.ZipFile(new := io.BytesIO(), "w") as out,
        ):
            for name in old.namelist():
                out.writestr(
                    name, damaged(data, old.read(name)) if "sheet1" in name else old.read(name)
                )
        content = new.getvalue()
    else:
        content = damaged(data, sample)
    try:
        outcome = dm.read(content, skip_invalid=skip)
    except dm.InputError as error:
        outcome = error
    assert isinstance(outcome, dm.Instance) or str(outcome).startswith("The file")


@pytest.mark.parametrize("form", FORMATS)
@settings(max_examples=examples(60))
@given(tables(), st.sampled_from([None, "h", "d"]), st.booleans(), st.data())
def test_what_we_write_we_read_back(form, rows, unit, likely, data):
    names = data.draw(st.lists(NAMES, min_size=len(rows), max_size=len(rows), unique=True))
    jobs = instance(
        rows, names=names, likely=[row[0] for row in rows] if likely else None, unit=unit
    )
    back = dm.read(table_bytes(jobs, form))
    assert (back, back.unit) == (jobs, unit)


LABELS = NAMES | st.sampled_from(
    [
        "none",
        "3FS",
        "1",
        "2",
        "3",
        "01",
        "1-3",
        "a;b",
        "a; b",
        "a",
        "b",
        "A",
        '"a"',
        "1;2;3",
        " ",
        "[]",
    ]
)


@st.composite
def linked_jobs(draw):
    names = draw(st.lists(LABELS, min_size=2, max_size=5, unique=True))
    size = len(names)
    keys = st.lists(LABELS | st.sampled_from(names), min_size=size, max_size=size, unique=True)
    ids = draw(st.none() | keys)
    if ids and draw(st.booleans()):
        ids[0] = None
    pairs = list(combinations(draw(st.permutations(names)), 2))
    precedence = draw(st.lists(st.sampled_from(pairs), unique=True))
    return dm.Instance([1] * size, [2] * size, names=names, precedence=precedence, ids=ids)


def assert_same(back, jobs):
    assert (back.names, back.ids, back.warnings) == (jobs.names, jobs.ids, ())
    assert set(back.precedence) == set(jobs.precedence)


@pytest.mark.parametrize("form", FORMATS)
@settings(max_examples=examples(40))
@given(linked_jobs())
def test_links_and_keys_read_back(form, jobs):
    assert_same(dm.read(table_bytes(jobs, form)), jobs)


@settings(max_examples=examples(30))
@given(linked_jobs())
def test_links_and_keys_read_back_from_a_report_and_from_the_jobs(jobs):
    assert_same(dm.read(list(jobs)), jobs)
    assert_same(dm.read(json.dumps(dm.analyze(jobs).to_dict()).encode()), jobs)


@pytest.mark.parametrize("form", FORMATS)
def test_a_table_of_just_the_jobs_keeps_links_and_keys(form):
    jobs = dm.Instance(
        [1] * 3, [2] * 3, precedence=[("J1", "J3"), ("J2", "J3")], ids=["x", "J1", "z"]
    )
    assert_same(dm.read(jobs_bytes(jobs, form, {})), jobs)


def test_a_written_schedule_can_be_edited():
    written = table_bytes(dm.Instance([1] * 3, [2] * 3, precedence=[("J1", "J3")]), "csv")
    assert written.splitlines()[0].endswith(b"latest_finish,depends_on,finish_p50,finish_p85")
    edited = dm.read(written.replace(b',6,"J1",', b',6,"j1, J2",'))
    assert edited.precedence == (("J1", "J3"), ("J2", "J3"))


def test_a_reports_json_reads_back():
    jobs = dm.Instance([1, 2], [3, 4], [1, 2], ["Total", " b"], unit="d")
    back = dm.read(json.dumps(dm.analyze(jobs).to_dict()).encode())
    assert (back, back.unit) == (jobs, "d")


def test_a_written_schedule(run):
    Path("in.csv").write_text("job,min (h),max (h)\nlong,0.2,0.7\n=1+1,0.1,0.1\n")
    for name in ("out.csv", "out.xlsx", "out.json"):
        assert run("schedule", "in.csv", "-o", name).status == 0
        assert dm.read(name).names == ("=1+1", "long")
    assert Path("out.csv").read_text().splitlines() == [
        "position,job,lower (h),upper (h),weight,earliest_finish (h),latest_finish (h),"
        "finish_p50 (h),finish_p85 (h)",
        '1,"\'=1+1",0.1,0.1,1,0.1,0.1,0.1,0.1',
        '2,"long",0.2,0.7,1,0.3,0.8,0.55,0.725',
    ]
    cell = openpyxl.load_workbook("out.xlsx").active["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert run("report", "--example", "-o", "advised.csv").status == 0
    assert list(dm.read("advised.csv").names) == dm.advise(dm.example()).order
    assert json.loads(Path("out.json").read_text())["method"] == "priority"


def test_an_output_spares_the_input_and_survives_a_failure(run):
    Path("in.csv").write_text(text := f"job,min,max\n{'a' * 40_000},1,2\n")
    Path("link.csv").symlink_to("in.csv")
    Path("old.xlsx").write_text("old")
    assert "it is the input" in run("schedule", "in.csv", "-o", "link.csv").err
    assert "cannot hold the name" in run("schedule", "in.csv", "-o", "old.xlsx").err
    assert (Path("in.csv").read_text(), Path("old.xlsx").read_text()) == (text, "old")
    assert len(list(Path().iterdir())) == 3
