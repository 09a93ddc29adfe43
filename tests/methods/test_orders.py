import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dominance as dm

import oracles
from strategies import WORKED, instance, tables

NO_ORDER_BELOW = "No order has a worst-case regret below"


def assert_orders_match_brute_force(rows, name):
    jobs, table = instance(rows), oracles.table(rows)
    key = partial(oracles.key, tie_breaker=name)
    assert dm.schedule(jobs, "layered", name).order == oracles.layered(table, key)
    assert dm.schedule(jobs, "priority", name).order == oracles.priority(table, key)


@given(tables(most=8), st.sampled_from(list(dm.TIE_BREAKERS)))
def test_tie_breakers_match_brute_force(rows, name):
    assert_orders_match_brute_force(rows, name)


@pytest.mark.parametrize("name", dm.TIE_BREAKERS)
@pytest.mark.parametrize(
    "rows",
    [
        [(2, 6, 1), (3, 4, 1), (1, 12, 1), (6, 8, 2)],  # Equal products.
        [(3, 6, 1), (4, 4, 1), (5, 20, 2), (8, 24, 3)],  # Equal sums, and one that is not.
        [(2, 5, 1), (2, 2, 1), (5, 5, 1), (2, 3, 1), (4, 5, 1), (0, 5, 1)],  # Equal ends.
    ],
)
def test_equal_keys_are_settled_as_documented_in_either_row_order(rows, name):
    assert_orders_match_brute_force(rows, name)
    assert_orders_match_brute_force(rows[::-1], name)


@pytest.mark.parametrize(
    ("method", "proven", "bound", "tie_breaker", "starts"),
    [
        ("priority", None, None, "midpoint", ["A note."]),
        ("layered", None, None, "sum", ["A note.", "The tie-breaker was sum."]),
        ("fuzzy", True, None, None, ["Proven optimal", "A note."]),
        ("robust", False, 0.25, None, ["Not proven", "A note.", f"{NO_ORDER_BELOW} 0.25."]),
        ("robust-relative", True, 0.25, None, ["Proven", "A note.", f"{NO_ORDER_BELOW} 25"]),
        ("robust", True, 0.0, None, ["Proven", "A note.", f"{NO_ORDER_BELOW} 0."]),
    ],
)
def test_a_schedule_says_what_is_proven_and_no_more(method, proven, bound, tie_breaker, starts):
    [passage] = dm.Schedule(method, ["b", "a"], proven, bound, ["A note."], tie_breaker).passages()
    assert passage.table.rows == [("1", "b"), ("2", "a")]
    for point, start in zip(passage.points, starts, strict=True):
        assert point.startswith(start)


@given(tables(most=8), st.lists(st.sampled_from([-1, 0, 0.5, math.inf]), min_size=8, max_size=8))
def test_a_users_own_keys_match_brute_force(rows, keys):
    jobs, table = instance(rows), oracles.table(rows)
    key = dict(zip(table, keys, strict=False)).get
    for method, oracle in (("layered", oracles.layered), ("priority", oracles.priority)):
        assert dm.schedule(jobs, method, lambda jobs: keys[: len(jobs)]).order == oracle(table, key)


@pytest.mark.parametrize(
    ("method", "law", "pull"),
    [("fuzzy", None, 2), ("stochastic", "pert", 4), ("stochastic", "triangular", 1)],
)
def test_the_likely_value_pulls_the_mean_just_as_far_as_it_should(method, law, pull):
    """The mean of the last job lies between two fixed jobs that are close together."""
    mean = (0 + pull * 10 + 100) / (pull + 2)
    near = [mean + 0.01, mean - 0.01]
    jobs = dm.Instance([*near, 0], [*near, 100], likely=[*near, 10])
    assert dm.schedule(jobs, method, law=law).order == ["J2", "J3", "J1"]


@pytest.mark.parametrize("name", WORKED)
def test_worked_examples(name):
    for tie_breaker, expected in WORKED[name]["layered"].items():
        assert dm.schedule(dm.example(name), "layered", tie_breaker).order == expected["order"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "Unknown method 'best'. Choose from: priority, layered"),
        ({"tie_breaker": "mid"}, "Choose from: midpoint"),
        ({"tie_breaker": lambda jobs: None}, "one value per job, not NoneType"),
        ({"tie_breaker": lambda jobs: [1]}, "1 keys for 2 jobs"),
        ({"tie_breaker": lambda jobs: [1, math.nan]}, "'J2' the key nan"),
        ({"tie_breaker": lambda jobs: np.array([1, math.nan])}, "'J2' the key .*nan"),
        ({"tie_breaker": lambda jobs: ["x", "y"]}, "'J1' the key 'x'"),
        ({"time_limit": -1}, "time limit"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(dm.InputError, match=message):
        dm.schedule(dm.Instance([1, 2], [3, 4]), **options)
