"""The forecast, against seeded simulation and against exact laws."""

import csv
import json
import math
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dominance as dm

from strategies import close, instance, tables

LEVELS = np.array([0.001, 0.02, 0.15, 0.5, 0.85, 0.98, 0.999])
# The standard error of a simulated chance is then at most 0.16 percentage points.
DRAWS = 100_000

# Each gives the widths of some number of jobs.
WIDTHS = {
    "equal": lambda size: np.ones(size),
    "one huge job last": lambda size: np.append(np.ones(size - 1), 1e4),
    "one huge job first": lambda size: np.append(40, np.ones(size - 1)),
    "growing": lambda size: 2.0 ** np.arange(size),
    "shrinking": lambda size: 0.7 ** np.arange(size),
    "every other job fixed": lambda size: np.arange(size) % 2 * 3.0,
    "scattered": lambda size: np.random.default_rng(size).lognormal(0, 2, size),
}


def skewed_jobs(widths):
    """Most likely values are at the lower bound, and a third of the lower bounds are 0."""
    lower = np.arange(len(widths)) % 3
    modes = np.resize([0, 0.1, 0, 1, 0], len(widths))
    return dm.Instance(lower, lower + widths, likely=lower + modes * widths)


def simulated_finishes(jobs, law):
    """Yield draws of each job's finish in row order, made without the package's laws."""
    random, finishes = np.random.default_rng(0), 0
    for lower, likely, upper in zip(jobs.lower, jobs.likely, jobs.upper, strict=True):
        mode = (likely - lower) / (upper - lower or 1)
        if law == "uniform":
            shares = random.random(DRAWS)
        elif law == "triangular":
            shares = random.triangular(0, mode, 1, DRAWS)
        else:
            shares = random.beta(1 + 4 * mode, 5 - 4 * mode, DRAWS)
        finishes = finishes + lower + shares * (upper - lower)
        yield finishes


@pytest.mark.parametrize("law", dm.LAWS)
@pytest.mark.parametrize("size", [1, 2, 3, 60])
@pytest.mark.parametrize("widths", WIDTHS)
def test_every_finish_is_within_a_point_of_simulation(widths, size, law):
    jobs = skewed_jobs(WIDTHS[widths](size))
    forecast = dm.forecast(jobs, jobs.names, LEVELS, law)
    for times, finishes in zip(forecast.values(), simulated_finishes(jobs, law), strict=True):
        if np.ptp(finishes) == 0:
            assert set(times) == {finishes[0]}
        else:
            chances = [np.count_nonzero(finishes <= time) / DRAWS for time in times]
            assert chances == pytest.approx(LEVELS, abs=0.01)


def uniform_chance(widths, time):
    """The exact chance that a sum of uniform durations from 0 is below a time."""
    size = len(widths)
    corners = (corner for count in range(size + 1) for corner in combinations(widths, count))
    volume = sum((-1) ** len(corner) * max(time - sum(corner), 0) ** size for corner in corners)
    return volume / (math.factorial(size) * math.prod(widths))


@given(st.lists(st.sampled_from([1, 2, 3, 10, 30, 1000]), min_size=1, max_size=6))
def test_uniform_finishes_are_within_a_point_of_the_exact_law(widths):
    jobs = dm.Instance([0] * len(widths), widths)
    for done, times in enumerate(dm.forecast(jobs, jobs.names, LEVELS).values(), start=1):
        chances = [float(uniform_chance(widths[:done], Fraction(time))) for time in times]
        assert chances == pytest.approx(LEVELS, abs=0.01)


def test_errors_do_not_add_up_over_many_jobs():
    """So many equal jobs have a normal sum, with the mean 1/6 and the variance 5/252 for each."""
    size = 20_000
    jobs = dm.Instance([0] * size, [1] * size, likely=[0] * size)
    times = np.array(dm.forecast(jobs, jobs.names, LEVELS)[jobs.names[-1]])
    scores = (times - size / 6) / math.sqrt(size * 5 / 252)
    assert [(1 + math.erf(score / math.sqrt(2))) / 2 for score in scores] == pytest.approx(
        LEVELS, abs=0.003
    )


@given(tables(), st.sampled_from(list(dm.LAWS)))
def test_times_rise_along_the_order_and_from_one_hard_limit_to_the_other(rows, law):
    jobs = instance(rows)
    order = list(jobs.names[::-1])
    forecast = dm.forecast(jobs, order, [0, *LEVELS, 1], law)
    times = np.array(list(forecast.values()))
    assert list(forecast) == order
    assert times[:, 0].tolist() == np.cumsum(jobs.lower[::-1]).tolist()
    assert times[:, -1].tolist() == np.cumsum(jobs.upper[::-1]).tolist()
    assert (np.diff(times, axis=0) >= 0).all()
    assert (np.diff(times, axis=1) >= 0).all()


def test_the_whole_range_of_magnitudes():
    jobs = dm.Instance([0, 0, 0], [1e-30, 1e30, 1e-30])
    times = np.array(list(dm.forecast(jobs, jobs.names, [0.85]).values()))
    assert times.ravel() == pytest.approx([0.85e-30, 0.85e30, 0.85e30], rel=1e-3, abs=0)


def test_likely_values_choose_the_law_and_links_change_nothing():
    jobs = dm.Instance([1, 2], [9, 5], likely=[2, 2], precedence=[("J1", "J2")])
    expected = dm.forecast(jobs.unconstrained(), jobs.names, (0.5, 0.85), "pert")
    assert dm.forecast(jobs, jobs.names) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"levels": [85]}, "from 0 to 1, not 85"),
        ({"levels": [math.nan]}, "from 0 to 1, not nan"),
        ({"levels": 0.85}, "a list of probabilities"),
        ({"law": "normal"}, "Unknown law"),
        ({"order": ["J1"]}, "leaves out"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(dm.InputError, match=message):
        dm.forecast(dm.Instance([1, 2], [3, 4]), **{"order": ["J1", "J2"], **options})


def written_rows(path):
    if path.endswith("json"):
        return json.loads(Path(path).read_text())["jobs"]
    if path.endswith("csv"):
        return list(csv.DictReader(Path(path).read_text().splitlines()))
    header, *rows = openpyxl.load_workbook(path).active.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("command", ["report", "schedule"])
@pytest.mark.parametrize("path", ["out.csv", "out.xlsx", "out.json"])
def test_a_written_order_has_the_forecast_of_the_law_asked_for(run, command, path):
    Path("in.csv").write_text("job,min,max\nlong,10,30\nshort,0,8\n")
    assert run(command, "in.csv", "--law", "triangular", "-o", path).status == 0
    first = written_rows(path)[0]
    assert list(first)[-4:] == ["earliest_finish", "latest_finish", "finish_p50", "finish_p85"]
    assert float(first["finish_p50"]) == 4
    assert float(first["finish_p85"]) == close(8 - 8 * math.sqrt(0.15 / 2), abs=0.002)
    back = dm.read(path)
    assert (back, back.warnings) == (dm.Instance([0, 10], [8, 30], names=["short", "long"]), ())


def test_a_written_forecast_states_its_assumption(run):
    jobs = dm.Instance([1], [2])
    dm.write(jobs, "out.json", law="pert")
    dm.write(jobs, "out.xlsx", law="pert")
    basis = json.loads(Path("out.json").read_text())["forecast"]
    assert basis["law"] == "pert"
    assert "PERT laws, independently" in basis["assumption"]
    for header in openpyxl.load_workbook("out.xlsx").active[1][-2:]:
        assert basis["assumption"] in header.comment.text
    assert basis["assumption"] in run("schedule", "out.json", "--law", "pert", "-o", "out.csv").err


@pytest.mark.parametrize("law", dm.LAWS)
def test_no_level_passes_a_hard_limit(law):
    jobs = dm.Instance([0, 1, 2], [10, 1.5, 9], likely=[0, 1.5, 2])
    levels = [0, 1e-12, 1e-6, 0.5, 1 - 1e-6, 1 - 1e-12, 1]
    for times in dm.forecast(jobs, jobs.names, levels, law).values():
        assert times == sorted(times)
