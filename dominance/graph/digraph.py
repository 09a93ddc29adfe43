"""The dominance digraph and its transitive reduction, as NetworkX graphs."""

from __future__ import annotations

from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING

from dominance.base.arrays import Ints
from dominance.base.errors import TooLargeError
from dominance.graph.relation import relation_of
from dominance.model.checks import check_type
from dominance.model.instance import Instance
from dominance.precedence.network import network_of
from dominance.tables.shared.own_format import OMITTED

if TYPE_CHECKING:
    import networkx as nx

#: NetworkX needs about 1 GB for this many arcs.
MAX_ARCS = 5_000_000


def dominance_graph(jobs: Instance, *, max_arcs: int = MAX_ARCS) -> nx.DiGraph[str]:
    """Return the dominance digraph (Theorem 2).

    There is an arc from a to b when upper/weight of a is at most lower/weight of b. Between
    two equal fixed jobs it runs from the earlier row to the later, so there is no cycle.

    With dependencies, effective intervals take the place of those ratios, and each chain of
    dependencies is an arc too. In every scenario some best feasible order keeps all the arcs.

    Parameters
    ----------
    jobs : Instance
    max_arcs : int
        A larger graph is refused before it is built.

    Returns
    -------
    networkx.DiGraph
        The nodes are names, with the attributes `lower`, `upper`, `weight` and `layer`, and
        `likely` and `id` if the jobs have them. An edge that is a dependency has ``required=True``.
        The graph itself has the attribute `unit`, if the jobs have one. Its attribute
        `omitted_dependencies` counts those that G⁰ lacks, since proven arcs imply them. By that
        mark `read` knows to take only the required edges.

    Raises
    ------
    TooLargeError
        If there are more than `max_arcs` arcs.

    Examples
    --------
    >>> list(dominance_graph(Instance([1, 2, 4], [2, 3, 5])).edges)
    [('J1', 'J2'), ('J1', 'J3'), ('J2', 'J3')]
    """
    return graph_of_arcs(jobs, *arc_rows(jobs, reduced=False, max_arcs=max_arcs))


def reduced_graph(jobs: Instance, *, max_arcs: int = MAX_ARCS) -> nx.DiGraph[str]:
    """Return G⁰, the transitive reduction of `dominance_graph`, without building that.

    It has an arc from a to b when a dominates b and no job lies between them.
    See docs/algorithms/interval-order.md.

    Parameters
    ----------
    jobs : Instance
    max_arcs : int
        A larger graph is refused before it is built.

    Returns
    -------
    networkx.DiGraph
        With the nodes and attributes of `dominance_graph`.

    Raises
    ------
    TooLargeError
        If there are more than `max_arcs` arcs.

    Examples
    --------
    >>> graph = reduced_graph(Instance([1, 2, 4], [2, 3, 5]))
    >>> list(graph.edges), graph.nodes["J3"]["layer"]
    ([('J1', 'J2'), ('J2', 'J3')], 2)
    """
    return graph_of_arcs(jobs, *arc_rows(jobs, reduced=True, max_arcs=max_arcs))


def arc_rows(jobs: Instance, *, reduced: bool, max_arcs: int = MAX_ARCS) -> tuple[Ints, Ints]:
    """Return the rows of the arcs' tails, and those of their heads."""
    check_type("max_arcs", max_arcs, Real | Decimal, "a number")
    order = relation_of(jobs)
    arcs = order.reduced_arcs if reduced else order.arcs
    if arcs > max_arcs:
        instead = "layers, components or measure, which build no arcs"
        if order.reduced_arcs <= max_arcs:
            instead = f"reduced_graph ({order.reduced_arcs:,} arcs), or {instead}"
        raise TooLargeError(
            f"This graph has {arcs:,} arcs, and the limit is {max_arcs:,}. Call {instead}."
        )
    return order.arc_rows(reduced)


def graph_of_arcs(jobs: Instance, tails: Ints, heads: Ints) -> nx.DiGraph[str]:
    """Return all the jobs, with the arcs between some rows."""
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()
    if jobs.unit:
        graph.graph["unit"] = jobs.unit
    for job, layer in zip(jobs, relation_of(jobs).layer.tolist(), strict=True):
        graph.add_node(job.name, lower=job.lower, upper=job.upper, weight=job.weight, layer=layer)
    if jobs.likely is not None:
        likely = dict(zip(jobs.names, jobs.likely.tolist(), strict=True))
        nx.set_node_attributes(graph, likely, "likely")
    if jobs.ids is not None:
        nx.set_node_attributes(graph, dict(zip(jobs.names, jobs.ids, strict=True)), "id")
    graph.add_edges_from(zip(jobs.names_at(tails), jobs.names_at(heads), strict=True))
    for link in jobs.precedence:
        if link in graph.edges:  # G⁰ lacks a dependency that other arcs imply.
            graph.edges[link]["required"] = True
    needed = network_of(jobs).covers if jobs.links else ()
    graph.graph[OMITTED] = sum((jobs.names[a], jobs.names[b]) not in graph.edges for a, b in needed)
    return graph
