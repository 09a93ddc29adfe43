import json
from fractions import Fraction
from itertools import islice, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.uncertainty import listing

import oracles
from strategies import examples, instance, reference, tables


@settings(max_examples=examples(70))
@given(tables())
def test_every_order_comes_exactly_once(rows):
    expected = oracles.dominant_set(oracles.table(rows))
    assert sorted(dm.dominant_set(instance(rows))) == sorted(expected)


def test_listing_is_lazy_and_does_not_recurse():
    first, second = islice(dm.dominant_set(reference(20_000, 25)), 2)
    assert len(set(first)) == 20_000
    assert first != second


@settings(max_examples=examples(50))
@given(tables(most=5))
def test_each_order_is_the_only_optimal_one_for_its_witness(rows):
    jobs, table = instance(rows), oracles.table(rows)
    for order in islice(dm.dominant_set(jobs), 12):
        scenario = dm.witness(jobs, order)
        assert all(job.lower <= scenario[job.name] <= job.upper for job in table)
        for a, b in pairwise(oracles.in_order(table, order)):
            rises = scenario[a.name] / a.weight < scenario[b.name] / b.weight
            assert rises or b in oracles.class_of(a, table)
        assert dm.optimal_order(jobs, scenario) == order


@settings(max_examples=examples(60))
@given(tables(), st.lists(st.integers(0, 2), min_size=6, max_size=6))
def test_the_optimal_order_obeys_smiths_rule_and_lies_in_the_set(rows, halves):
    table = oracles.table(rows)
    scenario = {
        job.name: job.lower + (job.upper - job.lower) * Fraction(half, 2)
        for job, half in zip(table, halves, strict=False)
    }
    order = dm.optimal_order(instance(rows), scenario)
    ratios = [scenario[job.name] / job.weight for job in oracles.in_order(table, order)]
    assert ratios == sorted(ratios)
    assert order in oracles.dominant_set(table)


def test_bad_orders_and_scenarios():
    jobs = dm.Instance([1, 5], [2, 6])
    with pytest.raises(dm.InputError, match="J1 belongs before J2"):
        dm.witness(jobs, ["J2", "J1"])
    with pytest.raises(dm.InputError, match="'J2': the duration 7"):
        dm.optimal_order(jobs, [1, 7])
    with pytest.raises(dm.InputError, match="the scenario leaves out J2"):
        dm.optimal_order(jobs, {"J1": 1})


@pytest.mark.parametrize(("first", "shown", "complete"), [(3, 3, False), (10**30, 64, True)])
def test_the_command_lists_the_first_orders(run, first, shown, complete):
    found = json.loads(run("orders", "--example", "2011-example", "-n", first, "--json").out)
    assert (len(found["orders"]), found["complete"]) == (shown, complete)


def test_orders_are_listed_up_to_the_limit_and_beyond_it_only_if_none_is_left(monkeypatch):
    six_orders = dm.Instance([1, 1, 1], [2, 2, 2])
    monkeypatch.setattr(listing, "MAX_NAMES", 5 * listing._LEAST_NAMES)
    found = dm.first_orders(six_orders, 5)
    assert (len(found.orders), found.complete) == (5, False)
    with pytest.raises(dm.TooLargeError, match="At most 5 of these orders"):
        dm.first_orders(six_orders, 6)

    monkeypatch.setattr(listing, "MAX_NAMES", 6 * listing._LEAST_NAMES)
    found = dm.first_orders(six_orders, 7)
    assert (len(found.orders), found.complete) == (6, True)


@pytest.mark.parametrize("precedence", [None, [("J1", "J2")]])
def test_a_scenario_may_touch_the_bounds_but_not_pass_them(precedence):
    jobs = dm.Instance([2, 5], [4, 6], precedence=precedence)
    assert dm.optimal_order(jobs, [2, 6]) == dm.optimal_order(jobs, [4, 5]) == ["J1", "J2"]
    for scenario, name in (([1.999, 5], "J1"), ([4.001, 5], "J1"), ([3, 4.999], "J2")):
        with pytest.raises(dm.InputError, match=name):
            dm.optimal_order(jobs, scenario)
