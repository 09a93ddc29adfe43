"""The files and pickles that the released commits wrote open whole."""

import io
import json
import pickle
from dataclasses import fields, is_dataclass, replace

import pytest

import dominance as dm

from strategies import DATA, close

COMMITS = ["361be50", "df8f4f8", "611bdef"]
FILES = {
    f"{commit}/{name}": expected
    for commit in COMMITS
    for name, expected in json.loads(
        (DATA / "stored" / commit / "expected.json").read_bytes()
    ).items()
}
#: The keys of the one stored table that has dependencies.
LINKED_IDS = ("K-1", "K-2", "3", "K-4", "K-5")
RESULTS = {
    "361be50": "report schedule cuts orders block experiment",
    "df8f4f8": (
        "report linked_report advice evaluation schedule measures cuts orders reading experiment"
    ),
    "611bdef": "report tracked_report plan next_plan reading",
}
REPORTS = [("361be50", "report"), ("df8f4f8", "report"), ("df8f4f8", "linked_report")]
PLANS = DATA / "stored" / "611bdef" / "plans"
STORED_PLAN = json.loads((PLANS / "expected.json").read_bytes())


def unpickled(commit):
    return pickle.loads((DATA / "pickles" / f"{commit}.pickle").read_bytes())


def missing_fields(value):
    """Yield each field that a record lacks, however deep it lies in `value`."""
    if is_dataclass(value):
        names = [field.name for field in fields(value)]
        yield from (f"{type(value).__name__}.{name}" for name in names if not hasattr(value, name))
        value = [getattr(value, name, None) for name in names]
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple | dm.Instance):
        for part in value:
            yield from missing_fields(part)


@pytest.mark.parametrize("name", FILES)
def test_a_stored_file(name):
    jobs, expected = dm.read(DATA / "stored" / name), FILES[name]
    rows = [[job.name, job.lower, job.upper, job.weight, job.likely] for job in jobs]
    assert (jobs.unit, rows) == (expected["unit"], expected["jobs"])
    assert sorted(map(list, jobs.precedence)) == expected.get("before", [])
    assert (jobs.ids, jobs.warnings) == (LINKED_IDS if jobs.precedence else None, ())


@pytest.mark.parametrize("commit", COMMITS)
def test_every_pickled_record_has_all_its_fields(commit):
    assert list(missing_fields(unpickled(commit))) == []


@pytest.mark.parametrize(
    ("commit", "key"), [(commit, key) for commit in COMMITS for key in RESULTS[commit].split()]
)
def test_a_pickled_result_gives_text_and_json(commit, key):
    result = unpickled(commit)[key]
    assert str(result).strip()
    assert result._repr_markdown_().strip()
    assert repr(result).startswith(type(result).__name__)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("commit", COMMITS)
def test_pickled_jobs_and_measures_equal_those_found_anew(commit):
    stored, jobs = unpickled(commit), dm.example("2011-example")
    assert stored["jobs"] == jobs
    assert (stored["jobs"].precedence, stored["jobs"].ids, stored["jobs"].warnings) == (
        (),
        None,
        (),
    )
    assert (stored["report"].warnings, stored["report"].evaluation.broken) == ([], [])

    # The last bit of a logarithm depends on the processor.
    old, new = stored["report"].measures, dm.measure(jobs)
    assert vars(old.log10_orders) == pytest.approx(vars(new.log10_orders))
    assert old == replace(new, log10_orders=old.log10_orders, log10_phi=close(new.log10_phi))


def test_pickled_rows_and_orders_equal_those_found_anew():
    stored, jobs = unpickled("361be50"), dm.example("2011-example")
    assert stored["rows"] == list(jobs)
    assert stored["schedule"].order == dm.schedule(jobs, "layered", "prod").order


def test_pickled_jobs_keep_their_dependencies_and_keys():
    stored = unpickled("df8f4f8")
    assert stored["linked_jobs"] == dm.read(DATA / "stored" / "df8f4f8" / "report.json")
    assert [job.id for job in stored["keyed_jobs"]] == ["G-1", "G-2"]
    assert stored["job"] == next(iter(stored["keyed_jobs"]))


def test_a_pickled_refusal_keeps_its_words_and_remedy():
    error = unpickled("df8f4f8")["error"]
    assert isinstance(error, dm.InputError)
    assert "row 2, column 'Max', job 'A': 'x' is not a number" in str(error)
    assert error.remedy == {}


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
@pytest.mark.parametrize(("commit", "key"), REPORTS)
def test_a_pickled_report_is_written_and_read_back(commit, key, form, tmp_path):
    report = unpickled(commit)[key]
    jobs, order = report.jobs, report.evaluation.order
    dm.write(jobs, path := tmp_path / f"order.{form}", order)
    assert dm.read(path) == jobs.take(jobs.rows_of(order))
    assert dm.read(json.dumps(report.to_dict()).encode()) == jobs


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_a_stored_plan_gives_its_queues_again(run, form):
    outcome = run("plan", PLANS / f"plan.{form}", "--as-listed", "--json", *STORED_PLAN["options"])
    plan = json.loads(outcome.out)
    assert (plan["queues"], plan["waiting"]) == (STORED_PLAN["queues"], STORED_PLAN["waiting"])
    assert (
        plan["end"]["done_on"] == json.loads((PLANS / "plan.json").read_bytes())["end"]["done_on"]
    )


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_a_stored_plan_serves_for_since(run, form):
    options = ["--since", PLANS / "plan.json", "--json", *STORED_PLAN["options"]]
    plan = json.loads(run("plan", PLANS / f"plan.{form}", *options).out)
    assert (plan["queues"], plan["changes"]["slip"]) == (STORED_PLAN["queues"], 0)
    for key in ("finished", "added", "revised", "moved", "doubtful", "behind"):
        assert plan["changes"][key] == [], key


def test_pickled_jobs_keep_their_people_dates_and_progress():
    stored = unpickled("611bdef")
    jobs = dm.read(io.StringIO(stored["table"]), show=["Sprint"], hours_per_day=6)
    assert vars(stored["tracked_jobs"].tracking).items() <= vars(jobs.tracking).items()
    assert stored["tracked_jobs"].tracking.columns["share_done"] == [0.5, None, None, None, None]
    queues = stored["plan"].queues
    plan = dm.plan(stored["tracked_jobs"], start="2027-01-04", drift=0.3, since=stored["plan"])
    assert (plan.queues, plan.end.done_on) == (queues, stored["plan"].end.done_on)
    assert plan.to_dict()["table"] == stored["plan"].to_dict()["table"]


def test_a_pickled_cell_that_cannot_be_read_still_stops_a_plan():
    jobs = unpickled("611bdef")["faulty_jobs"]
    with pytest.raises(dm.InputError, match=r"column 'Due'.*'soon' is not a date"):
        dm.plan(jobs)
    assert dm.plan(jobs, due={"Load test": None}).jobs[2].due is None
