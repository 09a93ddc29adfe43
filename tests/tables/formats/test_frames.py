"""A data frame is read by its columns, whichever library made it."""

import io
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest

import dominance as dm

COLUMNS = {"job": ["Dig", "Buy", "Pave"], "lower": [1, 2, 3], "upper": [4, 6, 8]}
JOBS = dm.Instance([1, 2, 3], [4, 6, 8], names=COLUMNS["job"])


class ArrowColumn:
    """Like pyarrow's, it yields wrapped scalars, and plain values only when asked."""

    def __init__(self, values):
        self.to_pylist = lambda: values

    def __iter__(self):
        return (object() for _ in self.to_pylist())


class ArrowTable:
    def __init__(self, columns):
        self.column_names, self.columns = list(columns), list(map(ArrowColumn, columns.values()))

    def column(self, at):
        return self.columns[at]


def structured(columns):
    return np.rec.fromarrays(list(columns.values()), names=list(columns))


@pytest.mark.parametrize("frame", [pl.DataFrame, pl.LazyFrame, ArrowTable, structured])
def test_a_frame_is_not_transposed(frame):
    jobs = dm.read(frame(COLUMNS))
    assert (jobs, jobs.warnings) == (JOBS, ())


@pytest.mark.parametrize("column", [pl.Series, ArrowColumn])
def test_a_mapping_of_a_librarys_columns(column):
    assert dm.read({key: column(values) for key, values in COLUMNS.items()}) == JOBS


@pytest.mark.parametrize("frame", [pl.DataFrame, ArrowTable])
def test_nulls_are_blank_and_lists_are_links(frame):
    columns = {key: [*values, None] for key, values in COLUMNS.items()}
    columns["job"][-1] = "Someday"
    jobs = dm.read(frame(columns | {"depends_on": [None, [], ["Dig", "Buy"], None]}))
    assert jobs.unconstrained() == JOBS
    assert jobs.precedence == (("Dig", "Pave"), ("Buy", "Pave"))
    assert "Someday" in jobs.warnings[0]


@pytest.mark.parametrize(
    ("value", "dtype", "exact", "unit"),
    [
        (Decimal("0.10000000000000000001"), pl.Decimal(30, 20), "0.10000000000000000001", None),
        (0.1, pl.Float32, "1/10", None),
        (2**53 + 1, pl.Int64, 2**53 + 1, None),
        (timedelta(minutes=20), pl.Duration("ms"), "1/3", "h"),
        (timedelta(days=1, minutes=20), pl.Duration("ns"), "73/3", "h"),
    ],
)
def test_each_kind_of_number_is_exact(value, dtype, exact, unit):
    bounds = pl.Series([value, None], dtype=dtype)
    jobs = dm.read(pl.DataFrame({"job": ["A", "B"], "lower": bounds, "upper": bounds}))
    assert (jobs.columns["lower"].exact(0), jobs.unit) == (Fraction(exact), unit)


def test_a_frame_without_rows_is_refused():
    with pytest.raises(dm.InputError, match="no jobs"):
        dm.read(pl.DataFrame(COLUMNS).clear())


@pytest.mark.parametrize("kind", ["float32", "Float32", "float[pyarrow]"])
def test_a_narrow_float_is_the_decimal_that_was_typed(kind):
    frame = pd.DataFrame({"min": [0.1, 0.7], "max": [0.3, 0.9]}).astype(kind)
    assert (
        dm.read(frame)
        == dm.Instance(frame["min"], frame["max"])
        == dm.Instance([0.1, 0.7], [0.3, 0.9])
    )


def test_the_day_of_a_pandas_duration_has_24_hours():
    frame = pd.DataFrame(
        {"min": pd.to_timedelta(["30h", "2h"]), "max": pd.to_timedelta(["2D", "3h"])}
    )
    for text in (frame.to_csv(index=False), frame.to_json(date_format="iso")):
        assert dm.read(io.StringIO(text)) == dm.Instance([30, 2], [48, 3], unit="h")
