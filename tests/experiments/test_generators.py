import csv
import io

import numpy as np
import pytest

import dominance as dm
from dominance.experiments.generators import SHAPES

from projects import shaped


@pytest.mark.parametrize("family", dm.FAMILIES)
@pytest.mark.parametrize(("size", "delta"), [(1, 0), (3, 100), (200, None)])
def test_every_family_is_seeded_and_its_durations_lie_within_the_ranges(family, size, delta):
    jobs = dm.generate(size, delta, family, seed=4)
    actual = dm.actual_durations(jobs, family, seed=4)
    assert len(jobs) == size
    assert jobs == dm.generate(size, delta, family, seed=4)
    assert size < 200 or jobs != dm.generate(size, delta, family, seed=5)
    assert ((jobs.lower <= actual) & (actual <= jobs.upper)).all()


@pytest.mark.parametrize(
    ("number", "count", "loose"),
    [(1, 1, [0]), (2, 3, [1]), (3, 3, [1]), (4, 3, [2]), (5, 5, [2]), (6, 2, range(2, 9))],
)
def test_the_2019_classes_have_the_papers_blocks(number, count, loose):
    blocks = dm.blocks(dm.generate(100, family=f"2019-{number}"))
    assert len(blocks) == count
    assert 100 - sum(len(block.fixed_jobs) for block in blocks) in loose


# The last job's lower bound, upper bound, weight and actual duration, as first released.
RELEASED = {
    "2009": (75.75, 126.25, 32.346141, 78.390255),
    "2011": (38.0, 64.0, 32.346141, 39.359339),
    "2019-1": (100.540764, 105.640764, 1.0, 103.179733),
    "2019-2": (47.223735, 51.83959, 1.0, 49.612186),
    "2019-3": (47.223735, 51.83959, 1.0, 47.465062),
    "2019-4": (12.810621, 17.646582, 1.0, 15.312965),
    "2019-5": (47.686373, 50.587949, 1.0, 49.187779),
    "2019-6": (70.929465, 79.223409, 1.0, 75.221124),
    "mixed": (89.036122, 112.963878, 32.346141, 90.28712),
}


@pytest.mark.parametrize("family", RELEASED)
def test_a_seed_keeps_giving_the_same_jobs_and_durations(family):
    jobs = dm.generate(30, None, family, 7)
    columns = jobs.lower, jobs.upper, jobs.weight, dm.actual_durations(jobs, family, 7)
    assert [column[-1] for column in columns] == pytest.approx(RELEASED[family], abs=1e-6)


def test_the_default_family_has_exact_bounds():
    assert dm.generate(30) == dm.generate(30, 25, "2009", 0)


def test_the_rounded_family_has_real_centres_and_whole_bounds_of_at_least_1():
    narrow, widest = (dm.generate(2000, delta, "2009-rounded") for delta in (0.1, 100))
    assert not (np.r_[narrow.lower, narrow.upper] % 1).any()
    assert set(narrow.upper - narrow.lower) == {0, 1}  # Whole centres would give no width.
    assert set(widest.lower) == {1}


def test_the_three_laws_have_their_means():
    jobs = dm.Instance(np.zeros(60_000), np.ones(60_000))
    assert dm.actual_durations(jobs, "2019-3").mean() == pytest.approx(1 / 2, abs=0.005)
    mixed = (1 / 2 + 9 / 21 + 4 / 12) / 3
    assert dm.actual_durations(jobs, "2019-2").mean() == pytest.approx(mixed, abs=0.005)


def test_the_command_writes_what_python_gives(run):
    args, jobs = (
        ["generate", "--jobs", 20, "--family", "mixed", "--seed", 3],
        dm.generate(20, None, "mixed", 3),
    )
    for flags in ([], ["--json"], ["--actual"]):
        out = run(*args, *flags).out
        assert dm.read(io.StringIO(out)) == jobs
    actual = [float(row["actual"]) for row in csv.DictReader(io.StringIO(out))]
    assert actual == dm.actual_durations(jobs, "mixed", 3).tolist()
    assert run(*args, "-o", "jobs.xlsx").out == ""
    assert dm.read("jobs.xlsx") == jobs
    assert "from 1 to" in run("generate", "--jobs", 10**12).err


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("size", [1, 2, 60])
def test_a_shape_adds_constraints_and_changes_no_number(shape, size):
    jobs = dm.generate(size, family="mixed", seed=2, shape=shape)
    assert jobs.unconstrained() == dm.generate(size, family="mixed", seed=2)
    assert jobs == dm.generate(size, family="mixed", seed=2, shape=shape)
    assert size < 60 or jobs.precedence


def test_the_trees_branch_the_way_that_their_names_say():
    assert sorted(then for _, then in shaped(30, "out-tree", 1).links) == list(range(1, 30))
    assert sorted(first for first, _ in shaped(30, "in-tree", 1).links) == list(range(1, 30))


def test_the_command_writes_a_shape(run):
    out = run("generate", "--jobs", 20, "--shape", "layered").out
    assert dm.read(io.StringIO(out)) == dm.generate(20, shape="layered")
    assert "out-tree" in run("generate", "--jobs", 20, "--shape", "outtree").err


@pytest.mark.parametrize(
    ("shape", "links_per_job"), [("sparse", 0.3), ("chains", 0.8), ("random", 2), ("layered", 1.93)]
)
def test_a_shape_has_its_share_of_links_and_each_leads_down_the_table(shape, links_per_job):
    firsts, thens = np.array(dm.generate(4900, shape=shape).links).T
    assert len(firsts) / 4900 == pytest.approx(links_per_job, abs=0.02)
    assert (firsts < thens).all()
    if shape == "chains":
        assert set(thens - firsts) == {1}
    if shape == "layered":  # A layer has 2 √4900 jobs.
        assert set(thens // 140 - firsts // 140) == {1}
