import json

import pytest
from hypothesis import given

import dominance as dm

from strategies import instance, reference, tables


@given(tables())
def test_a_report_is_strict_json_and_prints(rows):
    report = dm.analyze(instance(rows))
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False)) == report.to_dict()
    assert str(report).startswith("Run the jobs in this order")


@pytest.mark.parametrize(("size", "lines"), [(10, 40), (10_000, 50)])
def test_the_text_stays_short(size, lines):
    assert len(str(dm.analyze(reference(size, 25))).splitlines()) <= lines
