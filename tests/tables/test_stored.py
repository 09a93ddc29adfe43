"""The files that a released version wrote still give the same jobs."""

import json

import pytest

import dominance as dm

from strategies import DATA

FOLDER = DATA / "stored" / "361be50"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_stored_file(name):
    jobs = dm.read(FOLDER / name)
    rows = [[job.name, job.lower, job.upper, job.weight, job.likely] for job in jobs]
    assert {"unit": jobs.unit, "jobs": rows} == EXPECTED[name]
    assert (jobs.ids, jobs.precedence, jobs.warnings) == (None, (), ())
