import time
from fractions import Fraction
from itertools import count, permutations, product

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.methods.robust import planner, search

import oracles
from strategies import PLAIN, close, examples, instance, tables

METHODS = pytest.mark.parametrize("method", ["robust", "robust-relative"])


def worst(jobs, order, method):
    evaluation = dm.evaluate(jobs, order)
    return evaluation.worst_regret if method == "robust" else evaluation.worst_relative_regret


def least_by_listing(jobs, method):
    """Every order against every corner, in floats."""
    orders = np.array(list(permutations(range(len(jobs)))))
    corners = np.array(list(product(*zip(jobs.lower, jobs.upper, strict=True))))
    waiting = np.empty(orders.shape)
    np.put_along_axis(waiting, orders, jobs.weight[orders][:, ::-1].cumsum(axis=1)[:, ::-1], 1)
    costs = waiting @ corners.T
    least = costs.min(axis=0)
    scale = 1 if method == "robust" else np.where(least > 0, least, 1)
    return ((costs - least) / scale).max(axis=1).min()


@METHODS
@settings(max_examples=examples(50))
@given(tables(most=5))
def test_small_instances_are_solved_exactly(method, rows):
    table, found = oracles.table(rows), dm.schedule(instance(rows), method)
    truth = oracles.least_worst_regret(table, relative := method != "robust")
    assert found.proven_optimal
    assert oracles.worst_regret(oracles.in_order(table, found.order), relative) == close(
        truth, 2e-9
    )
    assert found.lower_bound == close(truth, 2e-9)


@METHODS
@settings(max_examples=examples(25))
@example(rows=[(0, 0, 1), (0, 1, 1), (0, 0, 2), (0, 2, 2)])
@given(rows=tables(least=7, most=7, pools=PLAIN))
def test_pruning_never_loses_the_best_order(method, rows):
    jobs = instance(rows)
    found, truth = dm.schedule(jobs, method), least_by_listing(jobs, method)
    assert found.proven_optimal
    assert worst(jobs, found.order, method).upper == close(truth, 1e-8, abs=1e-12)


@METHODS
@settings(max_examples=examples(40))
@given(
    tables(least=3, most=7, pools=PLAIN),
    st.sampled_from([0, 0, 10]),
    st.sampled_from([0.01, 0.03]),
)
def test_bounds_hold_wherever_the_work_stops(method, rows, tried, effort):
    jobs = instance(rows)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (("SMALL", 0), ("UNFROZEN", 0), ("SEARCHED", tried)):
            patch.setattr(planner, name, value)
        found = dm.schedule(jobs, method, effort=effort)
    ours, truth = worst(jobs, found.order, method).upper, least_by_listing(jobs, method)
    assert found.lower_bound <= truth + 1e-9
    assert ours <= worst(jobs, dm.schedule(jobs).order, method).upper + 1e-9
    assert not found.proven_optimal or ours == close(truth, 1e-8, abs=1e-12)


@METHODS
@pytest.mark.parametrize(
    "rows",
    [
        [(1, 9, 1)] * 10,
        [(10 - k, 10 + k, 1) for k in range(10)],
        [(0, 10, 1)] + [(5 * k, 5 * k, k) for k in range(1, 10)],
        [(0, k % 3 + 1, k % 3 + 1) for k in range(10)],
    ],
)
def test_ten_jobs_full_of_ties_are_proven(method, rows):
    found = dm.schedule(instance(rows), method)
    assert found.proven_optimal
    assert worst(instance(rows), found.order, method).upper == close(found.lower_bound, 1e-8)


def test_a_crowded_search_goes_depth_first_to_the_same_answer(monkeypatch):
    jobs = dm.generate(10, 30, "2019-1")
    expected = dm.schedule(jobs, "robust").lower_bound
    monkeypatch.setattr(search, "_MOST_OPEN", 10)
    assert dm.schedule(jobs, "robust").lower_bound == close(expected)


@METHODS
@pytest.mark.parametrize("family", ["2009", "mixed"])
def test_large_instances_get_a_good_order_and_a_bound(method, family):
    jobs = dm.generate(300, family=family)
    found = dm.schedule(jobs, method, effort=0.25)
    ours = worst(jobs, found.order, method).upper
    assert found.proven_optimal is False
    assert found.lower_bound <= ours <= 1.15 * found.lower_bound
    assert ours <= worst(jobs, dm.schedule(jobs).order, method).upper
    assert found == dm.schedule(jobs, method, effort=0.25)


@pytest.mark.parametrize("size", [40, 100])
@pytest.mark.parametrize("limit", [0, 600])
def test_a_time_limit_ends_the_search_and_progress_shows(monkeypatch, size, limit):
    """The clock here ticks once each time that it is read."""
    ticks, shares = count(), []
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks) * 3)
    jobs = dm.generate(size, 30, "2019-1")
    found = dm.schedule(jobs, "robust", time_limit=limit, progress=lambda s, _: shares.append(s))
    assert next(ticks) * 3 <= limit + 60
    assert found.proven_optimal is False
    assert 0 < found.lower_bound < worst(jobs, found.order, "robust").upper
    assert shares == sorted(shares)
    assert bool(shares) == bool(limit)


def test_time_buys_a_proof_that_the_default_budget_does_not(monkeypatch):
    monkeypatch.setattr(planner, "SEARCHED", 10)  # A piece past the real limit takes seconds.
    jobs = dm.generate(13, 50, seed=2)
    assert not dm.schedule(jobs, "robust", effort=0.05).proven_optimal
    assert dm.schedule(jobs, "robust", time_limit=600, effort=0.05).proven_optimal


@settings(max_examples=examples(60))
@given(tables(most=5, pools=PLAIN), st.data())
def test_stochastic_and_fuzzy_minimise_their_own_cost(rows, data):
    table = oracles.table(rows)
    likely = [
        job.lower + (job.upper - job.lower) * data.draw(st.integers(0, 3)) / 3 for job in table
    ]
    jobs = instance(rows, likely=likely)
    pulls = {("fuzzy", None): 2, ("stochastic", None): 4}
    pulls |= {("stochastic", "uniform"): 0, ("stochastic", "triangular"): 1}
    for (method, law), pull in pulls.items():
        order = dm.schedule(jobs, method, law=law).order
        means = {
            job.name: Fraction(job.lower + pull * mode + job.upper, pull + 2)
            for job, mode in zip(table, likely, strict=True)
        }
        assert oracles.regret(oracles.in_order(table, order), means) == 0
        assert order in oracles.dominant_set(table)
