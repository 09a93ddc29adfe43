import networkx as nx
import pytest
from hypothesis import given

import dominance as dm

import oracles
from strategies import WORKED, instance, reference, tables


@given(tables(most=10))
def test_graphs_layers_and_components_match_brute_force(rows):
    jobs, table = instance(rows), oracles.table(rows)
    graph = oracles.digraph(table)
    assert set(dm.dominance_graph(jobs).edges) == set(graph.edges)
    assert set(dm.reduced_graph(jobs).edges) == set(nx.transitive_reduction(graph).edges)
    assert dm.layers(jobs) == oracles.layers(table)
    assert dm.components(jobs) == oracles.components(table)


@given(tables(most=10))
def test_classes_and_the_merged_instance_match_brute_force(rows):
    jobs, table = instance(rows), oracles.table(rows)
    leaders = oracles.merged(table)
    expected = [
        (float(1 / job.low) if job.low else None, oracles.names(group))
        for job in sorted(leaders, key=lambda job: job.low)
        if len(group := oracles.class_of(job, table)) > 1
    ]
    assert [(group.ratio, group.jobs) for group in dm.classes(jobs)] == expected
    assert list(dm.merged(jobs).names) == oracles.names(leaders)


@pytest.mark.parametrize("name", WORKED)
def test_worked_examples(name):
    jobs, expected = dm.example(name), WORKED[name]
    assert jobs == instance(expected["lower_upper_weight"])
    assert dm.layers(jobs) == expected["layers"]
    assert set(dm.reduced_graph(jobs).edges) == set(map(tuple, expected["reduced_arcs"]))


@pytest.mark.parametrize("pair", [((0.3, 3), (0.1, 1)), ((2.1, 0.7), (3.3, 1.1))])
def test_ties_are_decided_on_the_decimals_typed(pair):
    assert not dm.measure(instance([(p, p, w) for p, w in pair])).unique


@pytest.mark.parametrize("build", [dm.dominance_graph, dm.reduced_graph])
def test_nodes_keep_their_attributes(build):
    graph = build(dm.Instance([1, 4], [2, 6], [1, 2], ["a", "b"]))
    assert graph.nodes["b"] == {"lower": 4, "upper": 6, "weight": 2, "layer": 1}


def test_a_huge_graph_is_refused_with_its_size_and_a_way_out():
    with pytest.raises(dm.TooLargeError, match=r"49,995,000 arcs.*reduced_graph \(9,999 arcs"):
        dm.dominance_graph(reference(10_000, 0))


@pytest.mark.parametrize(("build", "arcs"), [(dm.dominance_graph, 6), (dm.reduced_graph, 3)])
def test_the_limit_on_arcs_is_the_most_that_are_built(build, arcs):
    chain = dm.Instance([1, 2, 3, 4], [1, 2, 3, 4])
    assert len(build(chain, max_arcs=arcs).edges) == arcs
    with pytest.raises(dm.TooLargeError, match=f"has {arcs} arcs, and the limit is {arcs - 1}"):
        build(chain, max_arcs=arcs - 1)


def test_classes_go_along_the_axis_whatever_their_rows():
    durations = [5, 2, 5, 0, 2, 0]
    assert dm.classes(dm.Instance(durations, durations)) == [
        dm.JobClass(None, ["J4", "J6"]),
        dm.JobClass(0.5, ["J2", "J5"]),
        dm.JobClass(0.2, ["J1", "J3"]),
    ]


def test_a_long_table_of_few_values_is_ranked_exactly():
    rows = [(k % 4 / 10, (k % 4 + k % 3) / 10, k % 5 + 1) for k in range(120)]
    graph = dm.dominance_graph(instance(rows))
    assert set(graph.edges) == set(oracles.digraph(oracles.table(rows)).edges)
    keyed = oracles.priority(oracles.table(rows[:70]), lambda job: job.low + job.high)
    assert dm.schedule(instance(rows[:70])).order == keyed


@pytest.mark.parametrize("build", [dm.dominance_graph, dm.reduced_graph])
def test_only_the_required_edges_of_our_graphs_are_read_back(build):
    jobs = dm.Instance([1, 3, 9, 20], [2, 4, 10, 30], precedence=[("J4", "J3")])
    assert dm.read(build(jobs)) == jobs
    assert dm.read(build(jobs.unconstrained()).copy()).precedence == ()
    by_hand = nx.DiGraph()
    by_hand.add_nodes_from(build(jobs).nodes(data=True))
    by_hand.add_edges_from(build(jobs).edges(data=True))
    assert set(dm.read(by_hand).precedence) == set(by_hand.edges)


def test_reading_a_reduced_graph_warns_of_the_dependencies_that_it_lacks():
    jobs = dm.Instance([1, 3, 9], [2, 4, 10], precedence=[("J1", "J3")])
    assert "lacks 1 dependency" in dm.read(dm.reduced_graph(jobs)).warnings[0]
    assert dm.read(dm.dominance_graph(jobs)).warnings == ()
