import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dominance as dm
from dominance.methods import optimality_region

import oracles
from strategies import close, instance, tables


def possible_orders(table):
    """List the orders in which no job lies wholly above a later one."""
    if not table:
        return [[]]
    first_end = min(job.high for job in table)
    return [
        [first, *rest]
        for first in table
        if first.low <= first_end
        for rest in possible_orders([job for job in table if job is not first])
    ]


@given(tables(most=5), st.sampled_from(list(dm.TIE_BREAKERS)))
def test_no_order_has_a_larger_stability_box(rows, tie_breaker):
    table, found = oracles.table(rows), dm.schedule(instance(rows), "stability-box", tie_breaker)
    dimension, volume = oracles.box_size(oracles.in_order(table, found.order))
    best = max(map(oracles.box_size, possible_orders(table)))
    assert (dimension, float(volume)) == (best[0], close(best[1]))
    assert found.proven_optimal
    assert found.order in oracles.dominant_set(table)


@given(tables(most=5))
def test_no_order_has_a_larger_quasi_perimeter(rows):
    table, found = oracles.table(rows), dm.schedule(instance(rows), "optimality-region")
    best = max(sum(oracles.perimeter_shares(order)) for order in possible_orders(table))
    assert float(sum(oracles.perimeter_shares(oracles.in_order(table, found.order)))) == close(best)
    assert found.proven_optimal
    assert found.order in oracles.dominant_set(table)


def contested(seed, points, wide):
    """Fixed jobs that leave gaps, and wide jobs that compete for them."""
    random = np.random.default_rng(seed)
    at = 10 + np.cumsum(random.integers(2, 20, points))
    ends = np.sort(random.integers(0, at[-1] + 10, (2, wide)), axis=0)
    return dm.Instance(np.r_[at, ends[0]], np.r_[at, ends[1]])


def longest_path(jobs):
    """Find the largest quasi-perimeter by a search over (jobs placed, last job)."""
    lower, upper, everyone = jobs.lower.tolist(), jobs.upper.tolist(), frozenset(range(len(jobs)))
    states = {(everyone, None): 0}
    for _ in everyone:
        before, states = states, {}
        for (left, last), value in before.items():
            for job in (j for j in left if lower[j] <= min(upper[k] for k in left)):
                loss = lower[job] if last is None else max(0, lower[job] - upper[last])
                state = (left - {job}, job)
                states[state] = max(states.get(state, -np.inf), value - loss)
    return max(value + upper[last] for (_, last), value in states.items())


@pytest.mark.parametrize("seed", range(30))
def test_contested_gaps_match_a_search_over_subsets(seed):
    jobs = contested(seed, points=3 + seed % 7, wide=9)
    found = dm.schedule(jobs, "optimality-region")
    assert found.proven_optimal
    assert dm.evaluate(jobs, found.order).quasi_perimeter == pytest.approx(longest_path(jobs))


@pytest.mark.parametrize("seed", range(4))
def test_setting_gaps_aside_loses_nothing(seed, monkeypatch):
    jobs = contested(seed, points=45, wide=30)
    in_rounds = dm.schedule(jobs, "optimality-region")
    monkeypatch.setattr(optimality_region, "_PLENTY", len(jobs))
    at_once = dm.schedule(jobs, "optimality-region")
    assert (in_rounds.proven_optimal, at_once.proven_optimal) == (True, True)
    found, best = (dm.evaluate(jobs, plan.order).quasi_perimeter for plan in (in_rounds, at_once))
    assert found == pytest.approx(best)


def test_a_search_cut_short_says_so_and_still_gives_a_sound_order():
    jobs = contested(0, points=60, wide=30)
    hurried, full = (dm.schedule(jobs, "optimality-region", time_limit=t) for t in (0, None))
    assert (hurried.proven_optimal, full.proven_optimal) == (False, True)
    perimeters = [dm.evaluate(jobs, found.order).quasi_perimeter for found in (hurried, full)]
    assert 0 < perimeters[0] <= perimeters[1]


@pytest.mark.parametrize("easy", [(0, 3), (10**6, 10**6 + 3)])
def test_one_unproven_component_leaves_the_order_unproven(easy, monkeypatch):
    """The other component needs no solver, and lies before or after it. Effort sets the budget."""
    monkeypatch.setattr(optimality_region, "_WORK", 5000)
    hard = contested(0, points=20, wide=10)
    start, stop = easy
    lower, upper = [start, start, start + 1], [stop, stop, stop - 1]
    jobs = dm.Instance([*hard.lower + 10, *lower], [*hard.upper + 10, *upper])
    assert dm.schedule(jobs, "optimality-region").proven_optimal is True
    assert dm.schedule(jobs, "optimality-region", effort=0.01).proven_optimal is False


@pytest.mark.parametrize("method", ["stability-box", "optimality-region"])
def test_the_tie_breaker_orders_the_jobs_that_do_not_bear_on_the_aim(method):
    """Two wide jobs take both ends of the axis, and hide the rest from every box."""
    jobs = dm.Instance([0, 0, 2, 3, 4, 9], [20, 20, 15, 18, 12, 10])
    inner = ["J3", "J4", "J5"]
    for wish in (inner, inner[::-1], ["J4", "J3", "J5"]):
        keys = dict(zip(["J1", *wish, "J6", "J2"], range(6), strict=True))
        order = dm.schedule(jobs, method, lambda _, keys=keys: keys).order
        assert [name for name in order if name in inner] == wish


@pytest.mark.parametrize(
    ("tie_breaker", "first"), [("lower", "J1"), ("upper", "J3"), ("midpoint", "J2")]
)
def test_sl_su_and_sm_differ_where_no_job_keeps_a_segment(tie_breaker, first):
    jobs = dm.Instance([0, 1, 5, 0], [20, 9, 8, 20])
    assert dm.schedule(jobs, "stability-box", tie_breaker).order[0] == first
