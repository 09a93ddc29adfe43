"""An argument of a wrong type takes its obvious meaning, or is one `InputError`."""

import inspect
import io

import pytest

import dominance as dm
import viz

JOBS = dm.Instance([1, 2], [3, 4], names=["a", "b"])
PUBLIC = [getattr(package, name) for package in (dm, viz) for name in package.__all__]
CALLS = [*filter(inspect.isfunction, PUBLIC), dm.Instance]
CALLS += [JOBS.take, JOBS.without, JOBS.narrow, JOBS.revise, JOBS.cut]
CALLS.remove(dm.check)  # It reports a fault instead of raising it.

#: Anything is true or false.
SWITCHES = {"monochrome", "full", "timed", "plain", "every_job", "skip_invalid", "all_rows"}
#: Where some text, or a number, can be right.
TAKE_TEXT = {"unit", "notes", "warnings", "title", "people"}
TAKE_NUMBERS = {"effort", "time_limit", "max_arcs", "delta", "hours_per_day", "days_per_week"}


@pytest.fixture(scope="module")
def sound():
    """A right value for each argument that is required."""
    report = dm.analyze(JOBS)
    values = {"jobs": JOBS, "order": ["a", "b"], "durations": [2, 3], "scenario": [2, 3]}
    values |= {"source": "t.csv", "path": "o.csv", "lower": [1, 2], "upper": [3, 4]}
    values |= {"advice": report.advice, "report": report, "name": "2011"}
    values |= {"plan": dm.plan(JOBS, effort=0.01)}
    return values | {"experiment": dm.Experiment("2011", 2, 0, True, [], [])}


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
def test_every_argument_refuses_a_wrong_type(call, sound, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("name,lower,upper\na,1,2\n")
    parameters = inspect.signature(call).parameters
    required = {key: sound.get(key) for key, p in parameters.items() if p.default is p.empty}
    if call is dm.generate:
        required = {"jobs": 3, "delta": 10}
    for key in sorted(parameters.keys() - SWITCHES):
        wrong = [object(), [object()]]
        wrong += [] if key in TAKE_TEXT else ["ab"]
        wrong += [] if key in TAKE_NUMBERS else [2.5]
        for value in wrong:
            with pytest.raises(dm.InputError):
                call(**required | {key: value})


def test_one_text_is_one_note():
    jobs = dm.Instance([1], [2], notes="hello", warnings="careful")
    assert (jobs.notes, jobs.warnings) == (("hello", "careful"), ("careful",))


def test_none_is_no_notes_and_no_progress():
    assert dm.Instance([1], [2], notes=None).notes == ()
    assert dm.analyze(JOBS, progress=None).advice.order == ["a", "b"]


def test_a_switch_takes_any_truth_value():
    assert len(dm.read(io.StringIO("name,lower,upper\na,1,2\n"), all_rows="yes")) == 1
