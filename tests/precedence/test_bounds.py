"""Each bound by itself, before a maximum or a minimum with another can hide a fault in it.

On small tables the solver is nearly always exact, and then no gap is put to the test. So some of
these tests use `poor_order` in its place.
"""

import math
from fractions import Fraction
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.base.progress import Budget
from dominance.precedence import components, lattice, limit, scenarios, worst
from dominance.precedence.digraph import constrained_order
from dominance.precedence.numbers import cost_of, whole_numbers
from dominance.precedence.optimum import SOLVER_WORK, Optimum, best_order
from dominance.precedence.robust import Pool, PrefixSearch, robust_order
from dominance.precedence.worst import Judge
from dominance.regret import expectation
from dominance.uncertainty import tally

import linked
import oracles
from linked import cases, feasible_orders, linked_instance, linked_tables, without_lattices
from projects import shaped
from strategies import close, examples

# Fixed jobs whose first row belongs late. Neither the time's unit nor the weight's is 1.
POOR_BY_ROW = [(4.5, 4.5, 0.5), (0.5, 0.5, 1), (0.5, 0.5, 1), (1, 1, 0.25)], [(0, 3), (1, 2)]


def poor_order(network, durations, weights, budget, ties=None):
    """Order the jobs by number, with the least gap that is true."""
    cost = cost_of(network.sequence, durations, weights)
    best = best_order(network, durations, weights, Budget(SOLVER_WORK))
    return Optimum(network.sequence, cost, cost - best.cost)


def midpoints(table):
    return {job.name: (job.lower + job.upper) / 2 for job in table}


@settings(max_examples=examples(50))
@given(cases(), st.sampled_from([0, Fraction(1, 7), 3]), st.sampled_from([best_order, poor_order]))
def test_each_bound_on_a_term_holds_at_any_price(case, price, solver):
    jobs, rows, _, _ = case
    found = components.components_of(without_lattices(jobs))
    for component, contest in Judge(jobs, found, rows.tolist()).contests(Fraction(price)):
        exact = lattice.lattice_of(constrained_order(jobs).masks_among(component.rows))
        truth = contest.value(contest.worst_rival(exact))
        model = component.cell_model(contest)
        assert component.window_bound(contest) >= truth
        with patch.object(components, "best_order", solver):
            assert component.midpoint_bound(contest) >= truth
        for steps in (0, 3, 60):
            assert Fraction(model.improve(steps)) * contest.rounded.unit >= truth
        model._penalties -= 1  # An over-relaxed step can leave them below 0.
        assert Fraction(model.improve(0)) * contest.rounded.unit >= truth


def test_the_midpoint_bound_makes_up_for_the_solvers_gap():
    """With nearly fixed jobs, the bound has almost no slack to hide behind."""
    rows = [(900, 901, 1)] * 2 + [(0, 0, 1)] * 3
    links = [(0, 3), (0, 4), (1, 2), (1, 4)]
    jobs = without_lattices(linked_instance(rows, links))
    orders = feasible_orders(oracles.table(rows), links)
    judge = Judge(jobs, components.components_of(jobs), list(range(len(rows))))
    with patch.object(components, "best_order", poor_order):
        bound = sum(each.midpoint_bound(contest) for each, contest in judge.contests(Fraction(0)))
    truth = linked.worst_regret(orders[0], orders)
    assert 900 <= truth <= bound <= truth + 10


@settings(max_examples=examples(50))
@given(cases(), st.sampled_from([0, Fraction(1, 2), Fraction(9, 10), 2]))
def test_each_bound_on_the_relative_regret_holds(case, share):
    """The terms are exact here, so their slack cannot cover for a wrong formula."""
    jobs, rows, order, orders = case
    truth = linked.worst_regret(order, orders, relative=True)
    if truth == 0:  # These bounds are not asked for then.
        return
    least = worst._least_optimum(jobs)
    optima = [linked.least_cost(orders, corner) for corner in oracles.corners(order)]
    assert 0 < least * whole_numbers(jobs).cost_unit <= min(filter(None, optima))

    ceiling, _, _ = worst._one_long_job(jobs, rows)
    judge = Judge(jobs, components.components_of(jobs), rows.tolist())
    verdict = judge.verdict()
    bounds, _ = judge.bounds_from_prices(share * truth, verdict, verdict.bound, least)
    assert bounds
    assert min(ceiling, *bounds) >= truth


@pytest.mark.parametrize("share", [0, Fraction(1, 2), 2])
def test_for_fixed_jobs_the_bounds_from_prices_are_the_relative_regret_itself(share):
    """With one scenario the excess is a line, and Smith's order is feasible here."""
    rows, links = [(9, 9, 1), (1, 1, 3), (2, 2, 1)], [(1, 2)]
    jobs, orders = linked_instance(rows, links), feasible_orders(oracles.table(rows), links)
    truth = linked.worst_regret(orders[0], orders, relative=True)
    judge = Judge(jobs, components.components_of(jobs), [0, 1, 2])
    verdict, least = judge.verdict(), worst._least_optimum(jobs)
    bounds, _ = judge.bounds_from_prices(share * truth, verdict, verdict.bound, least)
    assert set(bounds) == {truth}


def test_if_every_lower_bound_is_zero_one_long_job_attains_the_ceiling():
    rows, links = [(0, 3, 2), (0, 1, 1), (0, 0, 5), (0, 2, 3)], [(1, 3)]
    orders = feasible_orders(oracles.table(rows), links)
    jobs = linked_instance(rows, links)
    for order in orders:
        ceiling, _, _ = worst._one_long_job(jobs, jobs.rows_of(oracles.names(order)))
        truth = linked.worst_regret(order, orders, relative=True)
        assert truth <= ceiling <= truth + Fraction(1, 10**9)


@settings(max_examples=examples(40))
@given(cases(most=4), st.sampled_from([0, None]))
def test_the_factor_of_two_holds_from_any_start_with_its_true_gap(case, time_limit):
    """With no time, the start's bracket is wide, and only its lower end may count."""
    jobs, rows, order, orders = case
    middle = midpoints(order)
    gap = float(oracles.cost(order, middle) - linked.least_cost(orders, middle))
    found = robust_order(without_lattices(jobs), rows, gap, effort=0.01, time_limit=time_limit)
    least = min(linked.worst_regret(other, orders) for other in orders)
    start_regret = linked.worst_regret(order, orders)
    assert found.lower_bound <= least + start_regret * 1e-9


@pytest.mark.parametrize("relative", [False, True])
def test_the_least_to_come_follows_the_pool(relative):
    jobs = shaped(5, "sparse", 2)
    pool = Pool(jobs, components.components_of(jobs), list(range(5)), relative, Budget(math.inf))
    search = PrefixSearch(pool, lattice.lattice_of(pool.network.ancestors))
    graph = nx.DiGraph(list(pool.network.links))
    graph.add_nodes_from(range(5))
    orders = np.array(list(nx.all_topological_sorts(graph)))
    starts = np.cumsum(pool.weight[orders], axis=1) - pool.weight[orders]
    for order in orders[::4].tolist():
        pool.offer(order)
        search._tabulate()
        least = [pool.gains(rival, orders, starts).sum(axis=1).min() for rival in pool.rivals]
        assert search._to_come[0, : len(least)] == pytest.approx(least)
    assert pool.regret < pool.first_regret


def test_a_solution_gives_its_gap_in_the_users_units():
    table = oracles.table(POOR_BY_ROW[0])
    cost = oracles.cost(table, midpoints(table))
    least = linked.least_cost(feasible_orders(table, POOR_BY_ROW[1]), midpoints(table))
    with patch.object(scenarios, "best_order", poor_order):
        found = scenarios.solution_at(linked_instance(*POOR_BY_ROW), scenarios.MIDPOINT, 1, None)
    assert (found.cost, found.gap) == (close(cost), close(cost - least))


def test_a_tie_with_an_unproven_order_is_no_witness():
    with patch.object(scenarios, "best_order", poor_order):
        assert scenarios.scenario_for(linked_instance(*POOR_BY_ROW), np.arange(4)) is None


@settings(max_examples=examples(30))
@given(linked_tables(most=5), st.sampled_from([best_order, poor_order]))
@example(([(1, 20, 1), (2, 4, 1), (3, 5, 1)], [(1, 2)]), poor_order)
def test_a_sampled_regret_and_what_it_lacks_add_up_to_the_true_regret(case, solver):
    table, jobs = oracles.table(case[0]), linked_instance(*case)
    rows, middle = constrained_order(jobs).sequence, midpoints(table)
    ours = oracles.cost([table[row] for row in rows], middle)
    truth = ours - linked.least_cost(feasible_orders(table, case[1]), middle)
    total = 0
    for component in expectation.open_components(jobs, rows):
        steps = [scenarios.GRID // 2] * len(component.rows)
        with patch.object(expectation, "best_order", solver):
            regret, lacking = component.regret(steps, Budget(SOLVER_WORK))
        assert min(regret, lacking) >= 0
        total += regret + lacking
    assert total == close(truth)


@settings(max_examples=examples(25))
@given(linked_tables(most=5), st.integers(1, 3))
def test_each_bound_on_the_count_holds_for_each_of_repeated_components(case, copies):
    rows, links = case
    size = len(rows)
    # Each copy waits for all of the one before it.
    chained = [(a + k * size, b + k * size) for k in range(copies) for a, b in links]
    every_pair = np.ndindex(copies * size, copies * size)
    chained += [(a, b) for a, b in every_pair if a // size + 1 == b // size]
    jobs = linked_instance(rows * copies, chained)
    order = constrained_order(jobs)
    graph = dm.dominance_graph(jobs)
    counts = [
        len(list(nx.all_topological_sorts(graph.subgraph(jobs.names_at(component)))))
        for component in np.split(order.sequence, order.component_bounds[1:-1])
    ]
    assert all(tally.log10_upper_bounds(order) >= np.log10(counts) - 1e-12)
    assert tally.extensions_of(jobs, False).lower <= np.log10(counts).sum() + 1e-12
    assert tally.extensions_of(jobs, True).exact == math.prod(counts)


@settings(max_examples=examples(30))
@given(linked_tables())
def test_past_the_limit_only_true_arcs_are_counted(case):
    full = constrained_order(linked_instance(*case))
    count = tally.extensions_of(linked_instance(*case), True).exact
    with patch.object(limit, "MAX_JOBS", 1):
        jobs = linked_instance(*case)
        outline, bound = constrained_order(jobs), tally.extensions_of(jobs, True)
    assert all(outline.successor_counts <= full.successor_counts)
    assert all(outline.predecessor_counts <= full.predecessor_counts)
    assert outline.predecessor_counts.sum() == outline.arcs >= len(case[1])
    assert bound.upper >= math.log10(count) - 1e-12
