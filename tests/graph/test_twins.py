from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.graph.twins import first_twins, twins_in_row_order
from dominance.methods.contract import Options

import linked
import oracles
from strategies import PLAIN, examples, instance, tables


@st.composite
def tied_tables(draw, most=6, pools=PLAIN):
    """Rows of a few kinds, and links between whole stages, so that twins share them."""
    kinds = draw(tables(most=3, pools=pools))
    rows = draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=most))
    stages = [draw(st.integers(0, 2)) for _ in rows]
    joined = draw(st.sets(st.sampled_from([(0, 1), (1, 2)])))
    every = range(len(rows))
    return rows, [(a, b) for a in every for b in every if (stages[a], stages[b]) in joined]


def twin_pairs(rows, links):
    def kind(row):
        before, after = {a for a, b in links if b == row}, {b for a, b in links if a == row}
        return [Fraction(str(number)) for number in rows[row]], before, after

    return [(a, b) for a, b in combinations(range(len(rows)), 2) if kind(a) == kind(b)]


def keeps(order, pairs):
    return all(order.index(a) < order.index(b) for a, b in pairs)


@given(tables(most=9))
def test_first_twins_have_exactly_the_same_numbers(rows):
    exact = [[Fraction(str(number)) for number in row] for row in rows]
    assert first_twins(instance(rows)).tolist() == [exact.index(row) for row in exact]


def test_what_tells_twins_apart():
    typed = [0.1, Decimal("0.10"), Fraction(1, 10), Decimal("0.1000000000000000000001")]
    assert first_twins(dm.Instance(typed, [1] * 4)).tolist() == [0, 0, 0, 3]
    assert first_twins(dm.Instance([1] * 3, [5] * 3, likely=[2, 3, 2])).tolist() == [0, 1, 0]
    jobs = linked.linked_instance([(1, 2, 1)] * 5, [(0, 1), (0, 2)])
    assert first_twins(jobs).tolist() == [0, 1, 2, 3, 3]


@settings(max_examples=examples(40))
@given(tied_tables(most=5), st.data())
def test_dealing_twins_out_again_changes_no_regret(case, data):
    rows, links = case
    table = oracles.table(rows)
    orders = linked.feasible_orders(table, links)
    order = data.draw(st.sampled_from(orders))
    jobs = linked.linked_instance(rows, links)
    dealt = twins_in_row_order(jobs, jobs.rows_of(oracles.names(order))).tolist()
    assert keeps(dealt, links + twin_pairs(rows, links))
    after = [table[row] for row in dealt]
    assert linked.worst_regret(after, orders) == linked.worst_regret(order, orders)


@settings(max_examples=examples(60))
@given(tied_tables(most=7), st.sampled_from([*dm.TIE_BREAKERS, lambda jobs: jobs.weight]))
def test_every_method_keeps_twins_in_row_order(case, tie_breaker):
    jobs, pairs = linked.linked_instance(*case), case[1] + twin_pairs(*case)
    for method in dm.METHODS:
        order = dm.schedule(jobs, method, tie_breaker).order
        assert keeps(jobs.rows_in_order(order).tolist(), pairs), method
        if not method.startswith("robust") and not jobs.links:
            assert keeps(order, dm.dominance_graph(jobs).edges), method
    assert keeps(jobs.rows_of(next(dm.dominant_set(jobs))).tolist(), pairs)


@given(tied_tables(), st.data())
def test_an_optimal_order_keeps_twins_of_one_duration_in_row_order(case, data):
    rows, links = case
    jobs, table = linked.linked_instance(rows, links), oracles.table(rows)
    durations = [Fraction(str(row[data.draw(st.integers(0, 1))])) for row in rows]
    order = jobs.rows_in_order(dm.optimal_order(jobs, durations)).tolist()
    alike = [(a, b) for a, b in twin_pairs(rows, links) if durations[a] == durations[b]]
    assert keeps(order, links + alike)
    scenario = dict(zip(jobs.names, durations, strict=True))
    least = linked.least_cost(linked.feasible_orders(table, links), scenario)
    assert oracles.cost([table[row] for row in order], scenario) == least


def test_a_callers_keys_may_tell_twins_apart_and_are_asked_for_once():
    jobs, answers = dm.Instance([1] * 4, [5] * 4), [[1, 0, 1, 0]]
    order = dm.schedule(jobs, tie_breaker=lambda _: answers.pop()).order
    assert order == ["J2", "J4", "J1", "J3"]


@pytest.mark.parametrize("method", dm.METHODS)
@pytest.mark.parametrize("links", [[], [(0, 1), (1, 5)]])
def test_marking_jobs_done_does_not_reshuffle_a_tied_backlog(method, links):
    sizes = [(1, 2, 1), (1, 4, 1), (2, 6, 1), (3, 10, 1), (5, 12, 1), (8, 26, 1)]
    rows = [sizes[kind] for kind in np.random.default_rng(1).integers(len(sizes), size=35)]
    whole = linked.linked_instance(rows, links)
    for jobs in (whole, whole.without(["J3", "J20"])):
        order = dm.METHODS[method].run(jobs, Options(effort=0.05, hurried=True)).rows.tolist()
        left = [rows[row] for row in whole.rows_of(jobs.names)]
        assert keeps(order, twin_pairs(left, jobs.links))
