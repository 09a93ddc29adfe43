from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given, settings

import dominance as dm
from dominance.base.arrays import sum_after
from dominance.regret import relaxation, worst
from dominance.regret.spans import Spans
from dominance.regret.worst import CornerTable

import oracles
from strategies import PLAIN, WORKED, close, examples, instance, ordered_tables
from work import recorded

KINDS = [("worst_regret", False), ("worst_relative_regret", True)]


def attained(jobs, order, case, relative):
    """The exact regret of a worst case's own scenario."""
    table = oracles.table(zip(jobs.lower, jobs.upper, jobs.weight, strict=True))
    durations = {name: Fraction(str(value)) for name, value in case.scenario.items()}
    assert all(durations[job.name] in (job.lower, job.upper) for job in table)
    return oracles.regret(oracles.in_order(table, order), durations, relative)


@example(([(1e-20, 10**18, 1), (1e-20, 10**18, 1)], ["J1", "J2"]))
@given(ordered_tables())
def test_small_worst_cases_are_exact(case):
    rows, order = case
    evaluation = dm.evaluate(instance(rows), order)
    for key, relative in KINDS:
        found = getattr(evaluation, key)
        truth = oracles.worst_regret(oracles.in_order(oracles.table(rows), order), relative)
        assert found.lower == found.upper == close(truth)


@pytest.mark.parametrize("search", [0, 64])
@example(case=([(0, 0, 1), (0, 3, 2), (1, 1, 1)], ["J2", "J1", "J3"]))
@example(case=([(0, 1, 1), (1, 1, 1), (0, 3, 1)], ["J1", "J3", "J2"]))
@settings(max_examples=examples(50))
@given(case=ordered_tables(pools=PLAIN))
def test_the_relaxation_brackets_the_truth_and_its_search_closes_the_gap(search, case):
    rows, order = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(worst, "_LISTED_SIZES", (2, 2))
        patch.setattr(relaxation, "_SEARCH_JOBS", search)
        evaluation = dm.evaluate(instance(rows), order)
    for key, relative in KINDS:
        found = getattr(evaluation, key)
        truth = oracles.worst_regret(oracles.in_order(oracles.table(rows), order), relative)
        assert found.lower == close(attained(instance(rows), order, found, relative), abs=1e-12)
        assert found.lower - 1e-9 <= truth <= found.upper * (1 + 1e-9)
        assert not search or found.lower == close(truth, abs=1e-12)


@pytest.mark.parametrize("size", [10, 12, 14])
@pytest.mark.parametrize(("family", "delta"), [("2009", 60), ("mixed", 100), ("2019-1", 20)])
def test_the_relaxation_brackets_the_listed_worst_case(size, family, delta, monkeypatch):
    jobs = dm.generate(size, delta, family, seed=size)
    orders = [jobs.rows_of(dm.schedule(jobs).order), np.arange(size)]
    for rows in orders:
        for judge in (worst.worst_regret, worst.worst_relative_regret):
            listed = judge(jobs, rows)
            with monkeypatch.context() as patch:
                patch.setattr(worst, "_LISTED_SIZES", (1, 1))
                assert judge(jobs, rows).lower == close(listed.lower)
                patch.setattr(relaxation, "_SEARCH_JOBS", 0)
                relaxed = judge(jobs, rows)
            assert listed.lower == listed.upper
            assert relaxed.lower <= listed.lower * (1 + 1e-9) <= relaxed.upper * (1 + 2e-9)


def test_a_table_and_the_relaxation_price_a_corner_alike():
    jobs, rows = dm.generate(9, 60, seed=3), np.arange(9)
    table = CornerTable(jobs, rows[None], np.array([7.0])).peak(0.1)
    part = relaxation.Relaxation(jobs, rows, 7 + 0 * sum_after(jobs.weight), 300)
    assert part.corner(0.1)[1:3] == pytest.approx(table[1:3])


@pytest.mark.parametrize(
    ("size", "delta", "gap"), [(100, 25, 0.01), (1000, 25, 0.001), (600, 1, 0.05)]
)
def test_large_worst_cases_are_tight_and_attained(size, delta, gap):
    jobs = dm.generate(size, delta, seed=2)
    order = dm.schedule(jobs).order
    evaluation = dm.evaluate(jobs, order)
    for key, relative in KINDS:
        found = getattr(evaluation, key)
        assert found.lower == close(attained(jobs, order, found, relative))
        assert found.lower <= found.upper <= found.lower * (1 + gap)


@pytest.mark.parametrize("name", WORKED)
def test_the_worked_examples(name):
    jobs, expected = dm.example(name), WORKED[name]
    for case in [*expected["layered"].values(), *expected.get("evaluations", [])]:
        evaluation = dm.evaluate(jobs, case["order"])
        assert evaluation.worst_regret.upper == close(case["worst_regret"])
        if "expected_regret" in case:
            assert evaluation.expected_regret == close(case["expected_regret"])


def test_an_order_that_is_always_optimal_has_no_regret_at_all():
    jobs = dm.Instance(
        [0, 0.3, 0.1, 0.7], [0.1, 0.3, 0.7, 1e9], [1, 3, 1, 1], likely=[0, 0.3, 0.1, 9]
    )
    evaluation = dm.evaluate(jobs, jobs.names)
    assert evaluation.expected_regret == 0
    assert evaluation.worst_regret.upper == evaluation.worst_relative_regret.upper == 0


@settings(max_examples=examples(40))
@given(ordered_tables(pools=PLAIN))
def test_some_jobs_on_their_own_axis_keep_their_overlaps(case):
    jobs = instance(case[0])
    rows = jobs.rows_of(case[1])
    some = np.arange(0, len(rows), 2)
    weight = jobs.weight[rows[some]]
    low, high = jobs.lower[rows[some]] / weight, jobs.upper[rows[some]] / weight
    overlap = (np.minimum.outer(high, high) - np.maximum.outer(low, low)).clip(0)
    truth = pytest.approx(np.outer(weight, weight) * overlap, abs=1e-9)

    spans = Spans.of(jobs, rows)
    assert spans.shared(some[:, None], some) == truth
    assert np.array([spans.among(some).load(z) for z in np.eye(len(some))]) == truth


def test_rounds_come_closer_to_the_peak_than_as_many_plain_steps():
    jobs = dm.generate(2000, 25, seed=1)
    rows = jobs.rows_of(dm.schedule(jobs).order)
    spans = Spans.of(jobs, rows)
    linear = spans.linear(sum_after(spans.weight), 0)
    plain = relaxation.climb(spans, linear, np.full(len(rows), 0.5), 100)
    in_rounds = relaxation.Relaxation(jobs, rows, np.zeros(len(rows)), 100).peak(0).z
    bound, plain_bound = (relaxation.tangent_bound(spans, linear, z) for z in (in_rounds, plain))
    assert bound < plain_bound


def test_a_pair_of_flips_finds_a_corner_that_single_flips_miss():
    # Q is all 4s, so the corners 00, 10, 01 and 11 are worth 0, 1, 1.5 and −1.5.
    spans = Spans.of(dm.Instance([1, 1], [5, 5]), np.arange(2))
    corner = relaxation.corner_near(
        spans, np.array([3, 3.5]), np.array([1.0, 0]), 10, lambda: False
    )
    assert corner.tolist() == [0, 1]


@pytest.mark.parametrize(("size", "effort", "steps"), [(20, 1, 320), (40, 1, 160), (40, 2, 320)])
def test_the_climbs_of_a_relative_regret_share_the_work_of_one(size, effort, steps, monkeypatch):
    monkeypatch.setattr(worst, "_CLIMB_WORK", 6400)
    relaxations = recorded(monkeypatch, worst, "Relaxation")
    jobs = dm.Instance([1] * size, [3] * size)
    worst.worst_regret(jobs, np.arange(size), effort)
    worst.worst_relative_regret(jobs, np.arange(size), effort)
    granted = [given for (*_, given, _), _ in relaxations]
    assert granted == [steps, steps / worst._RELATIVE_CLIMBS]
