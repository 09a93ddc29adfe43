import numpy as np
import pytest
from hypothesis import given, settings

import dominance as dm
from dominance.regret import expectation, knowing

import oracles
from strategies import PLAIN, close, examples, instance, ordered_tables, tables

DRAWS = 100_000


def three_point(size, seed=0):
    random = np.random.default_rng(seed)
    lower, widths = random.integers(0, 8, size), random.integers(0, 12, size)
    likely = lower + random.integers(0, widths + 1)
    return dm.Instance(lower, lower + widths, random.integers(1, 4, size), likely=likely)


def simulate(jobs, law):
    """Draw x = p/w, a column for each job."""
    random, widths = np.random.default_rng(5), jobs.upper - jobs.lower
    mode, shape = (jobs.likely - jobs.lower) / np.maximum(widths, 1e-9), (DRAWS, len(jobs))
    shares = {
        "uniform": lambda: random.random(shape),
        "triangular": lambda: random.triangular(0, mode, 1, shape),
        "pert": lambda: random.beta(1 + 4 * mode, 5 - 4 * mode, shape),
    }[law]()
    return (jobs.lower + widths * shares) / jobs.weight


def costs(x, weight, keys):
    orders = np.argsort(np.broadcast_to(keys, x.shape), axis=1, kind="stable")
    finish = np.take_along_axis(x * weight, orders, 1).cumsum(axis=1)
    return (weight[orders] * finish).sum(axis=1)


def agrees(value, samples):
    return abs(value - samples.mean()) <= 4.5 * samples.std() / DRAWS**0.5 + 1e-4


@given(ordered_tables())
def test_expected_regret_is_exact_for_uniform_durations(case):
    rows, order = case
    table = oracles.in_order(oracles.table(rows), order)
    noise = 1e-14 * float(oracles.cost(table, {job.name: job.upper for job in table}))
    found = dm.evaluate(instance(rows), order).expected_regret
    assert found == close(oracles.expected_regret(table), abs=noise)


@settings(max_examples=examples(50))
@given(tables(most=9, pools=PLAIN))
def test_savings_are_exact_for_uniform_durations(rows):
    table = oracles.table(rows)
    found = {item.job: item.saving for item in dm.tighten(instance(rows))}
    truth = {job.name: float(value) for job in table if (value := oracles.saving(job, table))}
    assert found == pytest.approx(truth)
    assert list(found.values()) == sorted(found.values(), reverse=True)


def test_a_hair_thin_range_among_wide_ones_spoils_nothing():
    rows = [(0, 1, 1), (0.3, 0.1 + 0.2, 1), (0.2, 0.9, 1), (0.25, 7, 3), (0.5, 0.5 + 1e-13, 1)]
    found = dm.evaluate(instance(rows), [f"J{k}" for k in range(1, 6)]).expected_regret
    assert found == close(oracles.expected_regret(oracles.table(rows)), rel=1e-12)


@pytest.mark.parametrize("law", dm.LAWS)
def test_regret_and_savings_agree_with_simulation(law):
    jobs = three_point(9)
    x, evaluation = simulate(jobs, law), dm.evaluate(jobs, jobs.names, law=law)
    best, means = costs(x, jobs.weight, x), x.mean(axis=0)
    assert agrees(evaluation.optimal_cost, best)
    assert agrees(evaluation.expected_regret, costs(x, jobs.weight, np.arange(9)) - best)

    blind, savings = costs(x, jobs.weight, means), dm.advise(jobs, law=law).tighten
    assert agrees(dm.advise(jobs, "expected", law=law).scorecard[6].expected_regret, blind - best)
    for row, name in enumerate(jobs.names):
        informed = costs(x, jobs.weight, np.where(np.arange(9) == row, x, means))
        assert agrees(sum(item.saving for item in savings if item.job == name), blind - informed)


@pytest.mark.parametrize(("law", "truth"), [("triangular", 7 / 60), ("pert", 25 / 231)])
def test_the_quadrature_meets_a_closed_form(law, truth):
    """Two like jobs on [0, 1] have half the law's mean absolute difference."""
    found = dm.evaluate(dm.Instance([0, 0], [1, 1]), ["J1", "J2"], law=law).expected_regret
    assert found == pytest.approx(truth, rel=1e-6)


@pytest.mark.parametrize("law", ["triangular", "pert"])
def test_the_coarsest_quadrature_is_within_one_percent(law, monkeypatch):
    fine = expectation.outlook_of(three_point(200), law).unavoidable
    monkeypatch.setattr(expectation, "_BINS", 1)
    assert expectation.outlook_of(three_point(200), law).unavoidable == pytest.approx(fine, 0.01)


@pytest.mark.parametrize("law", dm.LAWS)
@pytest.mark.parametrize("seed", range(3))
def test_working_in_batches_changes_no_figure(law, seed, monkeypatch):
    whole = expectation.outlook_of(three_point(30, seed), law)
    monkeypatch.setattr(knowing, "_BATCH", 4 if law == "uniform" else 300)
    batched = expectation.outlook_of(three_point(30, seed), law)
    assert batched.unavoidable == pytest.approx(whole.unavoidable, rel=1e-9)
    assert batched.savings == pytest.approx(whole.savings, rel=1e-9)


def test_the_default_law_follows_the_likely_values():
    assert dm.advise(three_point(3)).law == "pert"
    assert dm.advise(dm.Instance([1], [2])).law == "uniform"
    with pytest.raises(dm.InputError, match="Choose from: uniform"):
        dm.advise(three_point(3), law="normal")
