"""The files that a released version wrote still give the same jobs."""

import json
import pickle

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


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_a_pickled_report_is_written_and_read_back(form, tmp_path):
    report = pickle.loads((DATA / "pickles" / "361be50.pickle").read_bytes())["report"]
    jobs, order = report.jobs, report.evaluation.order
    dm.write(jobs, path := tmp_path / f"order.{form}", order)
    assert dm.read(path) == jobs.take(jobs.rows_of(order))
    assert dm.read(json.dumps(report.to_dict()).encode()) == jobs
