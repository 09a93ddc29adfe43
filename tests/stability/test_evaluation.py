import json
import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

import dominance as dm

import oracles
from strategies import PLAIN, WORKED, close, instance, ordered_tables, reference, tables

EVALUATIONS = [(name, case) for name in WORKED for case in WORKED[name].get("evaluations", [])]


@pytest.mark.parametrize(("name", "expected"), EVALUATIONS)
def test_worked_examples(name, expected):
    found = dm.evaluate(dm.example(name), expected["order"]).to_dict()
    assert found["can_be_optimal"] == expected["can_be_optimal"]
    for box in {"stability_box", "optimality_box"} & set(expected):
        assert (found[box] and found[box]["segments"]) == expected[box]
    volume = (found["stability_box"] or {}).get("relative_volume")
    assert volume == (expected["relative_volume"] and close(expected["relative_volume"]))
    for key in {"quasi_perimeter", "probability_optimal"} & set(expected):
        assert found[key] == close(expected[key])
    if shares := expected.get("perimeter_shares"):
        assert list(found["perimeter_shares"].values()) == [close(share) for share in shares]


def test_the_segments_of_the_2019_papers_first_figure():
    jobs = dm.example("2019-example")
    segments = dm.evaluate(jobs, jobs.names).segments["J5"]
    assert (segments.non_optimality, segments.conditional) == ([(2, 6), (11, 14)], [(6, 11)])


@given(ordered_tables(most=5))
def test_an_evaluation_matches_brute_force(case):
    rows, names = case
    order, found = oracles.in_order(oracles.table(rows), names), dm.evaluate(instance(rows), names)
    assert found.can_be_optimal == oracles.can_be_optimal(order)
    assert found.probability_optimal == close(oracles.probability_optimal(order))
    if not found.can_be_optimal:
        early, late = oracles.in_order(order, found.conflict)
        assert early.low > late.high
        assert order.index(early) < order.index(late)
        assert (found.stability_box, found.optimality_box, found.quasi_perimeter) == (None, None, 0)
        return
    assert found.stability_box.segments == {
        job.name: (close(start * job.weight), close(stop * job.weight))
        for job, (start, stop) in oracles.stability_box(order).items()
    }
    dimension, volume = oracles.box_size(order)
    assert found.stability_box.relative_volume == (close(volume) if dimension else None)
    shares = oracles.perimeter_shares(order)
    assert found.quasi_perimeter == close(sum(shares))
    assert list(found.perimeter_shares.values()) == [
        close(s, abs=1e-12 * sum(shares)) for s in shares
    ]
    assert [name for section in found.sections for name in section.jobs] == names


@given(ordered_tables(pools=PLAIN))
def test_each_cell_of_a_range_lies_in_the_right_segment(case):
    rows, names = case
    order, found = oracles.in_order(oracles.table(rows), names), dm.evaluate(instance(rows), names)
    for a, b in oracles.cells(order):
        x = (a + b) / 2
        inside = [start < x < stop for start, stop in oracles.reduced_segments(order)]
        for job, reduced in zip(order, inside, strict=True):
            own = found.segments[job.name]
            pieces = (own.non_optimality, own.conditional, filter(None, [own.optimality]))
            holds = [any(s < x * job.weight < t for s, t in part) for part in pieces]
            alone = found.can_be_optimal and sum(inside) == 1
            never = job.low < x < job.high and not reduced
            assert holds == [never, reduced and not alone, reduced and alone]


def test_the_probability_does_not_underflow():
    jobs = dm.Instance([1] * 2000, [3] * 2000)
    found = dm.evaluate(jobs, jobs.names)
    assert found.probability_optimal == 0
    assert found.log10_probability_optimal == pytest.approx(-math.log10(math.factorial(2000)))


def test_the_probability_of_a_long_staircase_matches_its_closed_form():
    # Sorted uniform points on [0, 1] with the k-th below a + k·b: Abel's identity counts them.
    size, first, step = 300, 50, 1
    upper = first + step * np.arange(size)
    jobs = dm.Instance(np.zeros(size), upper)
    volume = math.log10(first * (first + size * step) ** (size - 1)) - math.log10(
        math.factorial(size)
    )
    expected = volume - np.log10(upper).sum()
    assert dm.evaluate(jobs, jobs.names).log10_probability_optimal == pytest.approx(expected, 1e-12)


def test_a_probability_past_the_budget_is_null_and_noted():
    jobs = reference(2000, 50)
    found = dm.evaluate(jobs, dm.schedule(jobs).order, effort=0.01)
    assert (found.probability_optimal, found.log10_probability_optimal) == (None, None)
    assert "work budget" in str(found)


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (["Lathe"], "leaves out Weld"),
        (["Lathe", "Weld", "Weld"], "repeats Weld"),
        (["Lahte", "Weld"], "no job 'Lahte'. Did you mean 'Lathe'"),
        ("Lathe", "must be a sequence"),
    ],
)
def test_a_bad_order_names_the_job(order, message):
    with pytest.raises(dm.InputError, match=message):
        dm.evaluate(dm.Instance([1, 2], [3, 4], names=["Lathe", "Weld"]), order)


def test_the_report_says_how_far_a_job_may_move():
    report = dm.analyze(dm.Instance([1, 2], [3, 6], names=["Weld", "Lathe"], unit="h"))
    lines = [line for passage in report.passages(details=True) for line in passage.points]
    assert "Lathe may take anything from 3 to 6 h without changing the best order" in str(lines)


def test_the_command_takes_the_row_order_or_a_given_one(run):
    assert "never exactly the best" in run("evaluate", "--example").out
    out = run("evaluate", "--example", "2009-example-2", "--order", "J5, J1,J2,J3,J4", "--json").out
    assert json.loads(out)["order"] == ["J5", "J1", "J2", "J3", "J4"]


def test_the_cores_of_the_2019_example():
    found = dm.blocks(dm.example("2019-example"))
    assert [block.to_dict()["core"] for block in found] == WORKED["2019-example"]["block_cores"]
    assert [block.fixed_jobs for block in found] == [["J1"], [], ["J8"]]
    assert "It is virtual" in str(found[1])


@given(tables())
def test_blocks_match_brute_force(rows):
    table = oracles.table(rows)
    subsets = (set(jobs) for size in range(len(table)) for jobs in combinations(table, size + 1))
    cliques = [jobs for jobs in subsets if max(j.low for j in jobs) <= min(j.high for j in jobs)]
    maximal = [jobs for jobs in cliques if not any(jobs < other for other in cliques)]
    maximal.sort(key=lambda jobs: max(job.low for job in jobs))
    for block, jobs in zip(dm.blocks(instance(rows)), maximal, strict=True):
        alone = [job for job in jobs if sum(job in other for other in maximal) == 1]
        assert (block.jobs, block.size) == (sorted(oracles.names(jobs)), len(jobs))
        assert block.core == (close(max(j.low for j in jobs)), close(min(j.high for j in jobs)))
        assert (block.fixed_jobs, block.virtual) == (sorted(oracles.names(alone)), not alone)


@pytest.mark.parametrize(
    "jobs",
    [
        dm.generate(300, 25, seed=1),
        dm.generate(300, 90, "mixed", seed=1),
        # Cells from 1e-20 to 1e20 long, whose volumes no tilt brings within the range of floats.
        dm.Instance([0] * 41, [10.0**k for k in range(-20, 21)]),
    ],
)
def test_the_probability_is_the_same_in_floats_and_in_logarithms(jobs, monkeypatch):
    order = dm.schedule(jobs).order
    quick = dm.evaluate(jobs, order).log10_probability_optimal
    monkeypatch.setattr("dominance.stability.probability._MOST_CONVOLVED", 0)
    assert quick == pytest.approx(dm.evaluate(jobs, order).log10_probability_optimal, rel=1e-11)
    assert quick < 0
