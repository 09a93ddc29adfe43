import networkx as nx
import pytest
from hypothesis import given

import dominance as dm
from dominance.precedence import limit

import oracles
from linked import linked_instance, linked_tables
from strategies import instance, tables


def paths(graph):
    """Return the pairs of names between whose boxes there is a path."""
    held = dict(graph.nodes(data="jobs"))
    return {
        (a, b)
        for box in graph
        for later in nx.descendants(graph, box)
        for a in held[box]
        for b in held[later]
    }


def check(jobs):
    graph = dm.compact_graph(jobs)
    held = dict(graph.nodes(data="jobs"))
    assert sorted(name for names in held.values() for name in names) == sorted(jobs.names)
    assert paths(graph) == set(dm.dominance_graph(jobs).edges)
    assert len(graph.edges) <= 3 * len(jobs) + len(jobs.precedence)
    required = {(*held[a], *held[b]) for a, b, flag in graph.edges(data="required") if flag}
    assert required == set(jobs.precedence)


@given(tables(most=10))
def test_paths_are_the_arcs_of_theorem_2(rows):
    check(instance(rows))
    arcs = set(oracles.digraph(oracles.table(rows)).edges)
    assert paths(dm.compact_graph(instance(rows))) == arcs


@given(linked_tables(most=9))
def test_paths_are_the_arcs_under_constraints(table):
    check(linked_instance(*table))


@pytest.mark.parametrize("delta", [2, 25])
@pytest.mark.parametrize("shape", [None, "chains", "in-tree", "out-tree"])
def test_paths_are_the_arcs_of_larger_tables(shape, delta):
    check(dm.generate(80, delta, shape=shape))


def test_a_tied_backlog_needs_15_lines_for_205():
    counts = {(1, 2): 6, (1, 3): 1, (1, 4): 5, (2, 4): 3, (2, 6): 1, (3, 8): 3, (3, 10): 4}
    counts |= {(5, 12): 3, (5, 16): 1, (8, 20): 2, (8, 26): 6}
    lower, upper = zip(*(ends for ends, count in counts.items() for _ in range(count)), strict=True)
    jobs = dm.Instance(lower, upper)
    assert len(dm.reduced_graph(jobs).edges) == 205
    assert len(dm.compact_graph(jobs).edges) == 15


def test_a_junction_does_not_repeat_the_constraints():
    jobs = dm.Instance([1, 5, 5], [2, 6, 6], precedence=[("J1", "J2"), ("J1", "J3")])
    assert [flag for *_, flag in dm.compact_graph(jobs).edges(data="required")] == [True, True]


def test_too_many_constrained_jobs_are_refused(monkeypatch):
    monkeypatch.setattr(limit, "MAX_JOBS", 5)
    with pytest.raises(dm.TooLargeError):
        dm.compact_graph(dm.generate(12, shape="chains"))
