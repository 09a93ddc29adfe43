"""The positions left open to each job, against every order that respects the digraph."""

import networkx as nx
from hypothesis import given

import dominance as dm

import oracles
from linked import linked_instance, linked_tables
from strategies import instance, tables


def positions_taken(digraph):
    orders = list(nx.all_topological_sorts(digraph))
    return {name: {order.index(name) + 1 for order in orders} for name in digraph}


def positions_left_open(jobs):
    ranges = dm.position_ranges(jobs)
    assert tuple(ranges) == jobs.names
    return {name: set(range(first, last + 1)) for name, (first, last) in ranges.items()}


@given(tables())
def test_a_range_holds_just_the_positions_that_some_order_gives(rows):
    digraph = oracles.digraph(oracles.table(rows))
    assert positions_left_open(instance(rows)) == positions_taken(digraph)


@given(linked_tables())
def test_the_same_holds_under_constraints(case):
    jobs = linked_instance(*case)
    assert positions_left_open(jobs) == positions_taken(dm.dominance_graph(jobs))


def test_a_constraint_settles_what_the_ranges_leave_open():
    jobs = dm.Instance([1, 1], [5, 5], precedence=[("J2", "J1")])
    assert dm.position_ranges(jobs) == {"J1": (2, 2), "J2": (1, 1)}
