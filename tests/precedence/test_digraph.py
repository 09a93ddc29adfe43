"""The digraph under constraints, against brute force over the feasible orders."""

import math
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import dominance as dm
from dominance.graph.ranks import axis_of
from dominance.precedence.digraph import constrained_order
from dominance.precedence.network import Network
from dominance.uncertainty.tally import log10_upper_bounds

import oracles
from linked import feasible_orders, least_cost, linked_instance, linked_tables
from strategies import DELICATE, PLAIN, examples


def closure(size, links):
    graph = nx.DiGraph(links)
    graph.add_nodes_from(range(size))
    return nx.transitive_closure_dag(graph)


def parts_of(graph):
    groups = nx.connected_components(nx.complement(graph.to_undirected()))
    return sorted(map(sorted, groups), key=lambda group: graph.in_degree(group[0]))


def levels(table, links, bound):
    """In each part, remove the largest ideal of the least ratio, again and again."""
    graph, found = closure(len(table), links), {}

    def ratio(rows):
        return sum(getattr(table[r], bound) for r in rows) / sum(table[r].weight for r in rows)

    for left in map(set, parts_of(graph)):
        while left:
            subsets = (set(c) for k in range(len(left), 0, -1) for c in combinations(left, k))
            ideals = (s for s in subsets if all(set(graph.pred[r]) & left <= s for r in s))
            best = min(ideals, key=ratio)
            found |= dict.fromkeys(best, ratio(best))
            left -= best
    return [found[row] for row in range(len(table))]


def keeps(order, graph):
    return not any(graph.has_edge(b.name, a.name) for a, b in combinations(order, 2))


@given(linked_tables(most=8))
def test_series_parts(case):
    rows, links = case
    parts = Network(len(rows), links).series_parts()
    assert list(map(sorted, parts)) == parts_of(closure(len(rows), links))


@settings(max_examples=examples(70))
@given(linked_tables(most=6, pools=PLAIN + DELICATE))
def test_effective_intervals_and_the_arcs_that_they_give(case):
    rows, links = case
    table, jobs = oracles.table(rows), linked_instance(rows, links)
    low, high = levels(table, links, "lower"), levels(table, links, "upper")
    axis, graph, chains = axis_of(jobs), dm.dominance_graph(jobs), closure(len(rows), links)
    assert ([*map(axis.exact, axis.low)], [*map(axis.exact, axis.high)]) == (low, high)
    for part in parts_of(chains):
        for a, b in ((a, b) for a in part for b in part if a != b):
            if low[a] == high[a] == low[b] == high[b]:
                continue  # Steady bundles at one level go by row, which the examples show.
            expected = high[a] <= low[b] or chains.has_edge(a, b)
            assert graph.has_edge(table[a].name, table[b].name) == expected


@settings(max_examples=examples(60))
@given(linked_tables(most=5))
def test_in_every_scenario_some_best_order_keeps_all_arcs(case):
    table, graph = oracles.table(case[0]), dm.dominance_graph(linked_instance(*case))
    orders = feasible_orders(table, case[1])
    kept = [order for order in orders if keeps(order, graph)]
    middle = {job.name: (job.lower + job.upper) / 2 for job in table}
    for scenario in [middle, *oracles.corners(table)[::3]]:
        assert least_cost(kept, scenario) == least_cost(orders, scenario)


@settings(max_examples=examples(60))
@given(linked_tables(most=7))
def test_the_reduction_layers_components_and_count_follow_from_the_digraph(case):
    jobs = linked_instance(*case)
    graph, measures = dm.dominance_graph(jobs), dm.measure(jobs)
    reduction = nx.transitive_reduction(graph)
    assert set(nx.transitive_closure_dag(graph).edges) == set(graph.edges)
    assert set(dm.reduced_graph(jobs).edges) == set(reduction.edges)
    assert {(a, b) for a, b, mark in graph.edges(data="required") if mark} == set(jobs.precedence)
    assert dm.layers(jobs) == list(map(sorted, nx.topological_generations(graph)))
    assert dm.components(jobs) == parts_of(graph)

    extensions = sorted(nx.all_topological_sorts(graph))
    assert sorted(dm.dominant_set(jobs)) == extensions
    assert (measures.arcs, measures.reduced_arcs) == (graph.size(), reduction.size())
    assert measures.mu == pytest.approx(1 - graph.size() / math.comb(len(jobs), 2))
    assert (measures.orders, measures.at_most) == (len(extensions), True)
    assert (measures.constraints, measures.classes) == (len(case[1]), [])
    bounds = dm.measure(jobs, "bounds").log10_orders
    assert bounds.lower <= math.log10(len(extensions)) <= bounds.upper + 1e-12

    order = constrained_order(jobs)
    for row, name in enumerate(jobs.names):
        assert set(jobs.names_at(order.predecessors(row))) == set(graph.pred[name])
        assert set(jobs.names_at(order.covered_by(row))) == set(reduction.pred[name])


def test_the_bound_on_the_count_is_exact_for_a_forest():
    """Two chains of 40 equal jobs interleave in C(80, 40) ways."""
    jobs = linked_instance([(1, 2, 1)] * 80, [(row, row + 2) for row in range(78)])
    bound = log10_upper_bounds(constrained_order(jobs))
    assert bound == pytest.approx([math.log10(math.comb(80, 40))])
    assert "|S(T)| is at most 10^23.1 orders" in " ".join(str(dm.measure(jobs)).split())
    with pytest.raises(dm.TooLargeError, match="upper bound is available"):
        dm.measure(dm.generate(200, 90, shape="sparse"), "exact")


def test_a_fixed_bundle_is_not_split_by_row():
    jobs = dm.Instance([4, 2, 0, 2], [4, 2, 0, 3], names=list("ABCD"), precedence=[("A", "C")])
    assert list(dm.dominant_set(jobs)) == [list("ACBD")]
    assert dm.advise(jobs).regime == "certain"


def test_blocks_and_cuts_use_the_effective_intervals():
    jobs = dm.Instance([4, 0, 2], [8, 0, 5], names=list("ABC"), precedence=[("A", "B")])
    assert [(block.jobs, block.core) for block in dm.blocks(jobs=jobs)] == [(list("ABC"), (2, 4))]
    cuts = dm.mu_by_cut(jobs, 2)
    assert (cuts.mu, cuts.at_most) == ([2 / 3, 2 / 3, 0], True)
    assert axis_of(jobs).exact(int(np.max(axis_of(jobs).high))) == Fraction(5)
