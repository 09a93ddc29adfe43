"""Workbooks, and data from Python."""

import datetime
import io
import zipfile
from decimal import Decimal
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest

import dominance as dm
from dominance.tables.shared.refusal import LIMITS

HEADER = ["Job", "Min", "Max"]
CLEAN = dm.Instance([1.5, 3], [2, 4], names=["A", "B"])
COLUMNS = {"name": ["A", "B"], "lower": [1.5, 3], "upper": [2, 4]}


def workbook(hidden=(), **sheets):
    """A cell is a value, or a value with its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for r, row in enumerate(rows, start=1):
            for c, cell in enumerate(row, start=1):
                value, form = cell if isinstance(cell, tuple) else (cell, None)
                written = sheet.cell(r, c, value)
                written.number_format = form or written.number_format
    book.save(content := io.BytesIO())
    return io.BytesIO(content.getvalue())


@pytest.mark.parametrize(
    ("cells", "bounds"),
    [
        ([datetime.time(0, 20), datetime.timedelta(hours=25.5)], (Fraction(1, 3), 25.5)),
        ([(0.0625, "h:mm"), (1.0625, "h:mm")], (1.5, 25.5)),
        ([(4, '0 "h"'), (2, '0.0" days"')], (4, 16)),
        ([1.125, "2,5"], (1.125, 2.5)),
        ([" 1 ", "'2"], (1, 2)),
    ],
)
def test_cells_of_a_workbook(cells, bounds):
    jobs = dm.read(workbook(Plan=[HEADER, ["A", *cells]]))
    assert jobs == dm.Instance(*zip(bounds), names=["A"])


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (datetime.datetime(2026, 1, 2), "'2026-01-02' is a date; Excel"),
        ("#REF!", "error cell"),
        ("=C2/2", "'=C2/2' is a formula with no saved value"),
    ],
)
def test_bad_cells_are_named_as_such(cell, words):
    with pytest.raises(dm.InputError, match=f"(?s)sheet 'Plan'.*cell B2, job 'A'.*{words}"):
        dm.read(workbook(Plan=[HEADER, ["A", cell, 4]]))


def test_the_right_sheet():
    sheets = {"May": [HEADER, ["A", 1, 2]], "June": [HEADER, ["B", 1, 2]], "Rates": [["x", 1]]}
    with pytest.raises(dm.InputError, match=r"'May' and 'June'.*--sheet"):
        dm.read(workbook(**sheets))
    for sheet in ("june", 2):
        assert dm.read(workbook(**sheets), sheet=sheet).names == ("B",)
    jobs = dm.read(workbook(hidden=["June"], **sheets))
    assert jobs.names == ("A",)
    assert "June" in " ".join(jobs.notes)
    with pytest.raises(dm.InputError, match="May, June and Rates"):
        dm.read(workbook(**sheets), sheet="July")


def test_archives_that_are_too_large_or_no_workbook(monkeypatch):
    with zipfile.ZipFile(other := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(dm.InputError, match=r"\.ods"):
        dm.read(other.getvalue())
    monkeypatch.setitem(LIMITS, "bytes when unpacked", 1000)
    with pytest.raises(dm.TooLargeError, match="unpacked"):
        dm.read(workbook(Plan=[HEADER]))


@pytest.mark.parametrize(
    "source",
    [
        COLUMNS,
        COLUMNS | {"lower": np.array([1.5, 3], np.float32), "upper": np.array([2, 4], "m8[h]")},
        [{"job": "A", "a": Fraction(3, 2), "b": 2}, {"job": "B", "a": 3, "b": Decimal(4)}],
        list(CLEAN),
        CLEAN,
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS, index=[7, 3]).convert_dtypes().assign(likely=pd.NA),
        pd.DataFrame(COLUMNS).set_index("name").rename_axis(None),
        pd.DataFrame(COLUMNS).assign(lower=pd.to_timedelta([90, 180], "min")),
        io.StringIO("name,lower,upper\nA,1.5,2\nB,3,4"),
    ],
)
def test_python_data(source):
    assert dm.read(source) == CLEAN


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (None, "not from NoneType"),
        ([], "empty"),
        ([{"min": 1, "max": 2}, 3], "record 2"),
        (COLUMNS | {"upper": [2]}, "differ in length"),
        (pd.DataFrame(COLUMNS | {"upper": [2, np.nan]}), "record 2.*'B'.*no value"),
        (".", "Cannot read"),
    ],
)
def test_bad_python_data(source, words):
    with pytest.raises(dm.InputError, match=words):
        dm.read(source)


@pytest.mark.parametrize("reader", [dm.read, dm.check])
def test_a_stream_that_fails_gets_a_message(reader):
    undecodable = io.TextIOWrapper(io.BytesIO(b"Job,Min,Max\n\xff,1,2"), "utf-8")
    with pytest.raises(dm.InputError, match="is open in the wrong encoding"):
        reader(undecodable)
    undecodable.close()
    with pytest.raises(dm.InputError, match="closed file"):
        reader(undecodable)
