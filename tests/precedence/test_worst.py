"""The lattice and both worst regrets, against brute force over the feasible orders."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dominance.base.progress import never
from dominance.precedence import component_regret, components, lattice
from dominance.precedence.components import components_of
from dominance.precedence.digraph import constrained_order
from dominance.precedence.lattice import lattice_of, lattices_of
from dominance.precedence.numbers import whole_numbers
from dominance.precedence.worst import Judge, relative_bounds, worst_regret, worst_relative_regret

import linked
import oracles
from linked import cases, feasible_orders, linked_instance, linked_tables, without_lattices
from projects import shaped
from strategies import close, examples

JUDGES = {False: worst_regret, True: worst_relative_regret}


def regret_when_long(long_names, order, orders, relative):
    durations = {job.name: job.upper if job.name in long_names else job.lower for job in order}
    least = linked.least_cost(orders, durations)
    excess = oracles.cost(order, durations) - least
    return excess / least if relative and least else excess


@settings(max_examples=examples(30))
@given(linked_tables())
def test_a_lattice_counts_the_orders(table):
    rows, links = table
    needed = [sum(1 << a for a, b in links if b == job) for job in range(len(rows))]
    assert lattice_of(needed).count() == len(feasible_orders(oracles.table(rows), links))


def test_a_lattice_reaches_its_limits_and_gives_up_past_them():
    chain = [0] + [1 << job for job in range(64)]
    assert lattice_of(chain[:64]).count() == 1
    assert lattice_of(chain) is None
    assert lattice_of([0] * 5, 32).count() == 120
    assert lattice_of([0] * 5, 31) is None
    assert lattice_of([0] * 64) is None


def test_the_components_share_one_budget_but_small_ones_are_always_listed():
    rows = [(1, 2, 1)] * 11 + [(3, 4, 1)] * 12 + [(5, 6, 1)] * 3
    with patch.object(lattice, "_TABLE_IDEALS", 4200):
        found = lattices_of(linked_instance(rows, [(23, 24)]))
    assert [each and len(each.ideals) for each in found] == [2**11, None, 6]


@pytest.mark.parametrize("relative", [False, True])
@settings(max_examples=examples(50))
@given(cases(), st.sampled_from([0, 10**6]))
def test_the_worst_regret_is_exact_with_or_without_a_pass_in_floats(relative, case, few_steps):
    jobs, rows, order, orders = case
    with patch.object(component_regret, "_FEW_STEPS", few_steps):
        found = JUDGES[relative](jobs, rows)
    truth = linked.worst_regret(order, orders, relative)
    assert found.lower == found.upper == float(truth)
    assert regret_when_long(jobs.names_at(found.long), order, orders, relative) == truth


@settings(max_examples=examples(25))
@given(cases(), st.sampled_from([0, components.SOLVED_SIZE]))
def test_brackets_hold_before_any_clamp_and_their_scenarios_attain_them(case, solved_size):
    jobs, rows, order, orders = case
    with patch.object(components, "SOLVED_SIZE", solved_size):
        verdict = Judge(jobs, components_of(without_lattices(jobs)), rows.tolist(), 0.1).verdict()
        ratio, ratio_bounds, ratio_long = relative_bounds(jobs, rows, 0.1, never)
    unit = whole_numbers(jobs).cost_unit
    for relative, lower, upper, long in (
        (False, verdict.value * unit, verdict.bound * unit, verdict.long),
        (True, ratio, min(ratio_bounds), ratio_long),
    ):
        attained = regret_when_long(jobs.names_at(np.array(long, int)), order, orders, relative)
        assert lower <= attained <= linked.worst_regret(order, orders, relative) <= upper


@pytest.mark.parametrize("shape", ["chains", "in-tree", "layered"])
@pytest.mark.parametrize("relative", [False, True])
def test_a_bracket_is_close_around_the_exact_value(shape, relative):
    rows = np.array(constrained_order(shaped(20, shape, 1)).sequence)
    exact = JUDGES[relative](shaped(20, shape, 1), rows)
    found = JUDGES[relative](without_lattices(shaped(20, shape, 1)), rows)
    assert exact.lower == exact.upper
    assert 0.9 * exact.lower <= found.lower <= exact.lower <= found.upper <= 1.3 * exact.lower


def test_fixed_jobs_need_no_lattice():
    rows = [(5, 5, 1), (4, 4, 2), (1, 1, 3), (0, 0, 1)]
    links = [(0, 2), (1, 2), (1, 3)]
    orders = feasible_orders(oracles.table(rows), links)
    found = worst_regret(without_lattices(linked_instance(rows, links)), np.arange(4))
    assert found.lower == found.upper == linked.worst_regret(orders[0], orders) > 0


@pytest.mark.parametrize("relative", [False, True])
def test_an_overdue_bracket_holds_and_is_not_remembered(relative):
    jobs = without_lattices(shaped(20, "random", 1))
    hasty = JUDGES[relative](jobs, np.arange(20), overdue=lambda: True)
    patient = JUDGES[relative](jobs, np.arange(20))
    assert hasty.lower <= patient.lower <= patient.upper < hasty.upper


@pytest.mark.parametrize(
    ("rows", "links", "regrets"),
    [
        ([(4, 8, 1), (0, 0, 1), (2, 5, 1)], [(0, 1)], {"ABC": 4, "CAB": 6, "ACB": 6}),
        ([(4, 4, 1), (2, 2, 1), (0, 0, 1), (2, 3, 1)], [(0, 2)], {"ACBD": 0, "ABCD": 2}),
        (
            [(50, 50, 1), (153, 153, 3), (40, 80, 1), (49, 49, 1)],
            [(1, 3), (2, 3)],
            {"ABCD": 43, "BCAD": 36, "BCDA": 35},
        ),
        ([(0, 0, 1), (0, 0, 1), (0, 1, 1)], [(0, 1)], {"ACB": 1}),
    ],
    ids=["a job unlocks another", "fixed bundles", "across components", "single jobs count"],
)
def test_small_examples(rows, links, regrets):
    jobs = linked_instance(rows, links)
    for order, regret in regrets.items():
        found = worst_regret(jobs, np.array(["ABCD".index(letter) for letter in order]))
        assert found.lower == found.upper == regret


def test_relative_regrets_of_a_small_example():
    jobs = linked_instance([(4, 8, 1), (0, 0, 1), (2, 5, 1)], [(0, 1)])
    for rows, ratio in (([0, 1, 2], "2/11"), ([2, 0, 1], "6/17"), ([0, 2, 1], "5/17")):
        assert worst_relative_regret(jobs, np.array(rows)).upper == close(ratio)


def test_the_reference_value():
    found = worst_regret(shaped(30, "layered", 1), np.arange(30))
    assert found.lower == found.upper == 1_765_792
