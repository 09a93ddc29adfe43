from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.base.progress import Budget
from dominance.methods import optimality_box
from dominance.methods.contract import Options

import oracles
from strategies import close, examples, instance, tables
from work import PLENTY, recorded


def perimeter(order):
    """Sum the shares of the stretches that only one reduced segment covers."""
    segments, total = oracles.reduced_segments(order), 0
    for a, b in oracles.cells(order):
        owners = [job for job, (s, t) in zip(order, segments, strict=True) if s <= a and b <= t]
        if len(owners) == 1:
            total += (b - a) / (owners[0].high - owners[0].low)
    return total


def assert_largest(rows, tie_breaker="midpoint"):
    table, found = oracles.table(rows), dm.schedule(instance(rows), "optimality-box", tie_breaker)
    orders = oracles.dominant_set(table)
    best = max(perimeter(oracles.in_order(table, order)) for order in orders)
    assert found.order in orders
    assert float(perimeter(oracles.in_order(table, found.order))) == close(best, abs=1e-9)
    assert found.proven_optimal


def found_perimeter(jobs, order):
    return dm.evaluate(jobs, order, effort=0.01).optimality_box.relative_perimeter


def without_listing():
    """Send components of four jobs and more to the rule for a block, or to the solver."""
    return patch.object(optimality_box, "_LISTED_SIZE", 3)


@settings(max_examples=examples(60))
@given(tables(most=5), st.sampled_from(list(dm.TIE_BREAKERS)))
def test_no_order_has_a_larger_optimality_box(rows, tie_breaker):
    assert_largest(rows, tie_breaker)


@settings(max_examples=examples(60))
@given(tables(least=4, most=5), st.booleans())
def test_no_order_beats_the_longest_path(rows, with_twin):
    with without_listing():
        assert_largest(rows + rows[:1] * with_twin)


@settings(max_examples=examples(40))
@given(st.lists(st.tuples(*[st.integers(0, 4)] * 2, st.integers(1, 3)), min_size=4, max_size=5))
def test_no_order_beats_the_rule_for_a_block(reaches):
    rows = [((4 - left) * weight, (4 + right) * weight, weight) for left, right, weight in reaches]
    with without_listing(), patch.object(optimality_box, "minimise", side_effect=AssertionError):
        assert_largest(rows)


@pytest.mark.parametrize("seed", range(25))
def test_the_solver_matches_listing_on_seven_jobs(seed):
    ends = np.sort(np.random.default_rng(seed).integers(0, 25, (2, 7)), axis=0)
    jobs = dm.Instance(*ends)
    solved = dm.schedule(jobs, "optimality-box")
    with patch.object(optimality_box, "_LISTED_SIZE", 7):
        listed = dm.schedule(jobs, "optimality-box")
    assert found_perimeter(jobs, solved.order) == pytest.approx(found_perimeter(jobs, listed.order))


@settings(max_examples=examples(60))
@given(tables(most=7))
def test_with_no_time_the_order_is_sound_and_no_worse_than_priority(rows):
    table, jobs = oracles.table(rows), instance(rows)
    quick = oracles.in_order(table, dm.schedule(jobs, "optimality-box", time_limit=0).order)
    arcs = oracles.digraph(table).edges
    assert all(oracles.names(quick).index(a) < oracles.names(quick).index(b) for a, b in arcs)
    assert perimeter(quick) >= perimeter(oracles.in_order(table, dm.schedule(jobs).order))


def test_a_search_cut_short_says_so_and_keeps_most_of_the_box():
    jobs = dm.generate(20, 25, seed=1)
    quick, full = (dm.schedule(jobs, "optimality-box", time_limit=t) for t in (0, None))
    assert (quick.proven_optimal, full.proven_optimal) == (False, True)
    plain, cut, best = (found_perimeter(jobs, s.order) for s in (dm.schedule(jobs), quick, full))
    assert plain < 0.8 * best < cut < best


def test_advice_does_not_call_the_solver():
    with patch.object(optimality_box, "minimise", side_effect=AssertionError):
        plan = optimality_box.plan(dm.generate(20, 25, seed=1), Options(hurried=True))
    assert plan.proven_optimal is False


def test_a_large_block_is_proven_even_in_a_hurry():
    size = 2000
    jobs = dm.Instance(np.arange(size), 2 * size + np.arange(size))
    plan = optimality_box.plan(jobs, Options(hurried=True))
    # The first job and the last each keep size - 2, beside the last but one and the second.
    assert found_perimeter(jobs, jobs.names_at(plan.rows)) == close((2 * size - 4) / (2 * size))
    assert plan.proven_optimal


def test_the_tie_breaker_decides_where_no_order_has_a_box():
    found = dm.schedule(dm.Instance([0] * 4, [9] * 4), "optimality-box", lambda _: [3, 1, 4, 2])
    assert found.order == ["J2", "J4", "J1", "J3"]


def test_a_box_path_pays_for_the_iterations_that_it_took(monkeypatch):
    paths = recorded(monkeypatch, optimality_box, "longest_path")
    jobs = dm.Instance([1, 2, 4, 5, 7, 9, 10, 12], [6, 3, 8, 11, 13, 15, 14, 16])
    dm.schedule(jobs, "optimality-box")
    axis, rows, order, _ = paths[0][0]
    solves, budget = recorded(monkeypatch, optimality_box, "minimise"), Budget(PLENTY)

    assert optimality_box.longest_path(axis, rows, order, budget)[1]
    relaxed, narrow, full = (solution for _, solution in solves)
    linear_work = optimality_box._CALL_WORK + relaxed.iterations * order.depth.sum()
    times = (
        1 + optimality_box._NARROW_PRICE + narrow.nodes + optimality_box._FULL_PRICE + full.nodes
    )
    assert PLENTY - budget.left() == times * linear_work

    assert optimality_box.longest_path(axis, rows, order, Budget(optimality_box._CALL_WORK)) == (
        None,
        False,
    )
    assert len(solves) == 3
