import json

import pytest
from hypothesis import given

import dominance as dm

from strategies import instance, reference, tables


@pytest.mark.parametrize(
    ("jobs", "regime"),
    [
        (dm.Instance([0], [0]), "certain"),
        (dm.example("2009-example-1"), "certain"),
        (dm.example("2009-example-2"), "total"),
        (reference(50, 5), "low"),
        (dm.example("2011-example"), "moderate"),
        (dm.example("2019-example"), "high"),
    ],
)
def test_regimes(jobs, regime):
    assert dm.advise(jobs).regime == regime


def test_reasons_name_the_settled_positions_and_the_possible_first_jobs():
    reasons = " ".join(dm.advise(dm.Instance([1, 2, 7], [3, 4, 8], names=list("abc"))).reasons)
    assert "1 position: c (no. 3)" in reasons
    assert "first job could be a or b" in reasons


@given(tables())
def test_a_report_is_strict_json_and_prints(rows):
    report = dm.analyze(instance(rows))
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False)) == report.to_dict()
    assert str(report).startswith("Run the jobs in this order")


@pytest.mark.parametrize(("size", "lines"), [(10, 40), (10_000, 50)])
def test_the_text_stays_short(size, lines):
    assert len(str(dm.analyze(reference(size, 25))).splitlines()) <= lines
