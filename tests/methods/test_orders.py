import math
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dominance as dm

import oracles
from strategies import WORKED, instance, tables


@given(tables(most=8))
def test_tie_breakers_match_brute_force(rows):
    jobs, table = instance(rows), oracles.table(rows)
    for name in dm.TIE_BREAKERS:
        key = partial(oracles.key, tie_breaker=name)
        assert dm.schedule(jobs, "layered", name).order == oracles.layered(table, key), name
        assert dm.schedule(jobs, "priority", name).order == oracles.priority(table, key), name


@given(tables(most=8), st.lists(st.sampled_from([-1, 0, 0.5, math.inf]), min_size=8, max_size=8))
def test_a_users_own_keys_match_brute_force(rows, keys):
    jobs, table = instance(rows), oracles.table(rows)
    key = dict(zip(table, keys, strict=False)).get
    for method, oracle in (("layered", oracles.layered), ("priority", oracles.priority)):
        assert dm.schedule(jobs, method, lambda jobs: keys[: len(jobs)]).order == oracle(table, key)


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
        ({"tie_breaker": lambda jobs: ["x", "y"]}, "'J1' the key 'x'"),
        ({"time_limit": -1}, "time limit"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(dm.InputError, match=message):
        dm.schedule(dm.Instance([1, 2], [3, 4]), **options)
