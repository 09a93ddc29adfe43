import json
import math
from fractions import Fraction

import pytest
from hypothesis import example, given, settings

import dominance as dm

import oracles
from strategies import WORKED, examples, instance, reference, tables


@example([(2, 2, 1), (2, 2, 1), (1, 3, 1)])  # The only arc is within a class.
@given(tables())
def test_measures_match_brute_force(rows):
    table, measures = oracles.table(rows), dm.measure(instance(rows))
    size, merged = len(table), len(oracles.merged(table))
    arcs, orders = oracles.digraph(table).size(), len(oracles.dominant_set(table))
    assert (measures.arcs, measures.orders, measures.merged_jobs) == (arcs, orders, merged)
    assert measures.mu == (float(1 - Fraction(arcs, math.comb(size, 2))) if size > 1 else 0)
    assert measures.phi == ((orders - 1) / (math.factorial(merged) - 1) if merged > 1 else 0)
    assert measures.log10_phi == (pytest.approx(math.log10(measures.phi)) if orders > 1 else None)
    assert measures.singleton == (orders == 1)
    assert measures.all_orders == (orders == math.factorial(size))
    assert measures.unique == (merged == size)
    assert measures.largest_component == max(map(len, oracles.components(table)))
    assert measures.reduced_arcs == dm.reduced_graph(instance(rows)).size()


@settings(max_examples=examples(40))
@given(tables(most=14))
def test_bounds_hold_the_count(rows):
    bounds = dm.measure(instance(rows), count="bounds")
    count = bounds.log10_orders
    assert count.lower <= math.log10(dm.measure(instance(rows)).orders) <= count.upper
    assert (bounds.orders, count.value, bounds.phi, bounds.log10_phi) == (None,) * 4


@pytest.mark.parametrize("name", WORKED)
def test_worked_examples(name):
    measures = dm.measure(dm.example(name))
    for key, expected in WORKED[name]["measures"].items():
        assert getattr(measures, key) == float(Fraction(expected)), key


def test_a_count_of_any_length_reaches_json():
    measures = dm.measure(dm.Instance([1] * 3000, [2] * 3000))
    digits = json.loads(json.dumps(measures.to_dict()))["orders"]
    assert len(digits) == 9131
    assert int(digits[:4000]) == math.factorial(3000) // 10**5131
    assert "φ = 1," in str(measures)
    assert "Measures(" in repr(measures)


def test_bounds_are_labelled_as_bounds():
    assert "(proven bounds)" in str(dm.measure(reference(1000, 50), count="bounds"))


def test_phi_is_exactly_one_if_only_a_class_has_arcs():
    size = 1013  # Here φ from two rounded logarithms would be a little below 1.
    measures = dm.measure(dm.Instance([1] * size + [2, 2], [3] * size + [2, 2]))
    assert (measures.arcs, measures.phi, measures.log10_phi) == (1, 1, 0)
