"""Exact values, units and proofs come back from the files that were written."""

import errno
import json
import os
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.tables.writing import FORMATS, table_bytes

from strategies import examples

THIRDS = dm.Instance([Fraction(1, 3), 1], [2, Fraction(7, 3)], names=["A", "B"])


def reread(document):
    return dm.read(json.dumps(document).encode())


def test_a_report_of_minutes_reads_back_with_the_same_mu(run):
    Path("in.csv").write_text("job,min,max,weight\nA,10 min,20 min,1\nB,1h,2h,3\n")
    printed = run("report", "in.csv", "--json").out
    document, jobs = json.loads(printed), dm.read("in.csv")
    assert document["jobs"][0]["upper"] == 1 / 3
    assert document["exact"] == {"A": {"lower": "1/6", "upper": "1/3"}}
    assert dm.read(printed.encode()) == dm.read(document) == jobs
    assert dm.measure(dm.read(printed.encode())).mu == document["measures"]["mu"]
    assert dm.read(document["jobs"]).names == jobs.names


NUMBERS = st.fractions(Fraction(1, 100), 100, max_denominator=1000) | st.sampled_from(
    [0.1, 2**53 + 1, Decimal("1.234"), Decimal("0.1000000000000000000001")]
)


@settings(max_examples=examples(20))
@given(st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS, NUMBERS), min_size=1, max_size=3))
def test_any_numbers_read_back_from_a_report(rows):
    durations = (sorted(row[:3], key=lambda number: Fraction(str(number))) for row in rows)
    lower, likely, upper = zip(*durations, strict=True)
    jobs = dm.Instance(lower, upper, [row[3] for row in rows], likely=likely)
    assert reread(dm.analyze(jobs).to_dict()) == jobs


@pytest.mark.parametrize("edit", ["0.5", "0.333", "0.33333333333333333333", '"1/2"'])
def test_an_edited_number_wins_over_its_exact_value(edit):
    text = json.dumps(dm.analyze(THIRDS).to_dict())
    jobs = dm.read(text.replace(f'"lower": {1 / 3}', f'"lower": {edit}', 1).encode())
    assert jobs.columns["lower"].exact(0) == Fraction(edit.strip('"'))
    assert jobs.columns["upper"].exact(1) == Fraction(7, 3)
    assert "'exact' value differs: lower of 'A'." in jobs.notes[-1]


def test_exact_values_follow_their_jobs():
    document = dm.analyze(THIRDS).to_dict()
    del document["jobs"][0]
    assert reread(document) == THIRDS.without(["A"])


@pytest.mark.parametrize(
    "exact", [[1], {"A": 1}, *({"A": {"lower": bad}} for bad in ("1/0", "1e99999999", None))]
)
def test_a_damaged_exact_value_is_refused(exact):
    with pytest.raises(dm.InputError, match="'exact'"):
        reread(dm.analyze(THIRDS).to_dict() | {"exact": exact})


UNITS = ["shifts", "kg", "€", "%", "max", "weight", "machine hours", "a) (b", "Łódź", "x" * 300]
UNITS += ["a,b", "a;b", "a|b", "a\tb", "a\nb", 'in "', " u ", "8", "=1", "_x000D_", "clock"]


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("unit", UNITS, ids=lambda unit: ascii(unit[:15]))
def test_any_unit_reads_back(form, unit):
    jobs = dm.Instance([Fraction(1, 3), 1.125], [2, 3], likely=[1, 2], unit=unit)
    back = dm.read(table_bytes(jobs, form))
    assert (back, back.unit, back.warnings) == (jobs, unit, ())


def test_a_known_unit_still_converts_edited_cells():
    written = table_bytes(dm.Instance([1], [3], unit="days"), "csv")
    jobs = dm.read(written.replace(b'"J1",1,', b'"J1",4h,'))
    assert (jobs, jobs.unit) == (dm.Instance([4], [24]), "h")


def test_a_unit_that_a_format_cannot_hold_is_refused():
    with pytest.raises(dm.InputError, match="cannot hold the unit"):
        table_bytes(dm.Instance([1], [3], unit="a\0"), "csv")


@pytest.mark.parametrize(
    "command", [("report", "--goal", "worst-case"), ("schedule", "--method", "robust")]
)
def test_a_written_order_says_that_it_is_proven(run, command):
    Path("in.csv").write_text("job,min,max\nA,0,10\nB,5,5\nC,5,5\n")
    assert run(command[0], "in.csv", *command[1:], "-o", "order.json").status == 0
    assert json.loads(Path("order.json").read_text())["proven_optimal"] is True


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


def test_a_short_first_jobs_forecast_is_rounded_by_its_own_range(tmp_path):
    dm.write(dm.Instance([5, 0.001, 1000], [5, 0.002, 90_000]), tmp_path / "order.json")
    _, short, long = json.loads((tmp_path / "order.json").read_text())["jobs"]
    assert short["finish_p50"] == pytest.approx(5.0015, abs=2e-6)
    assert short["finish_p85"] == pytest.approx(5.00185, abs=1e-5)
    assert long["finish_p50"] == pytest.approx(45_505, rel=1e-3)
