"""The compact graph: the digraph's arcs as paths through boxes and junctions.

The jobs' sets of predecessors by rank are nested, and junction k stands for "the k-th set is
done". See docs/algorithms/compact-graph.md.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from dominance.base.arrays import Ints
from dominance.graph.relation import Relation, relation_of
from dominance.model.instance import Instance
from dominance.precedence.limit import check_size

if TYPE_CHECKING:
    import networkx as nx


def compact_graph(jobs: Instance) -> nx.DiGraph[str]:
    """Return what `dominance_graph` says in at most 3n lines, and one for each constraint.

    Jobs with the same predecessors and successors share a *box*, and lines meet in *junctions*.
    Job a dominates job b exactly when a path leads from the box of a to that of b.

    Parameters
    ----------
    jobs : Instance

    Returns
    -------
    networkx.DiGraph
        The boxes are ``b0``, ``b1``, … and the junctions ``j1``, ``j2``, …, perhaps with gaps.
        Each node has `jobs`, a list of names in row order, which is empty for a junction.
        An edge that is a dependency has ``required=True``.

    Raises
    ------
    TooLargeError
        For more than 20,000 jobs with dependencies.

    Examples
    --------
    >>> graph = compact_graph(Instance([1, 1, 3, 3], [2, 2, 4, 5]))
    >>> dict(graph.nodes(data="jobs")), list(graph.edges)
    ({'b0': ['J1', 'J2'], 'b1': ['J3', 'J4']}, [('b0', 'b1')])
    """
    relation = relation_of(jobs)
    if jobs.links:
        check_size(len(jobs), "The digraph's arcs")
    graph = boxes_and_junctions(relation, jobs.links)
    for attributes in graph.nodes.values():
        attributes["jobs"] = [jobs.names[row] for row in attributes.pop("rows")]
    return graph


def boxes_and_junctions(
    relation: Relation,
    links: Sequence[tuple[int, int]],
    apart: Collection[int] = (),
    required_cuts: Collection[int] = (),
) -> nx.DiGraph[str]:
    """Return the compact graph with `rows` on its nodes. Each row in `apart` gets its own box.

    The links may pass through junctions of their own, as `through_junctions` gives them.
    `required_cuts` has the numbers of first jobs that the links alone put before all others.
    """
    import networkx as nx

    size = len(relation)
    set_sizes, start, end = (part.tolist() for part in _stages(relation.opening, relation.closing))
    junctions = range(1, max(start) + 1)
    direct = [link for link in links if max(link) < size]
    alone = {*apart, *(row for link in direct for row in link)}
    neighbours: dict[int, list[int]] = {}
    for first, then in links:
        neighbours.setdefault(first, []).append(then)
        neighbours.setdefault(then, []).append(first)
    boxes: dict[tuple[int, ...], list[int]] = {}
    for row in range(size):
        owner = row if row in alone else -1  # Jobs that may share a box all have the same owner.
        boxes.setdefault((start[row], end[row], owner, *neighbours.get(row, ())), []).append(row)

    graph: nx.DiGraph[str] = nx.DiGraph()
    node_of = {number: f"r{number}" for number in sorted(neighbours) if number >= size}
    graph.add_nodes_from((key, {"rows": []}) for key in node_of.values())
    for number, key in enumerate(sorted(boxes)):
        graph.add_node(f"b{number}", rows=boxes[key])
        node_of.update(dict.fromkeys(boxes[key], f"b{number}"))
    graph.add_nodes_from((f"j{k}", {"rows": []}) for k in junctions)
    graph.add_edges_from(((node_of[first], node_of[then]) for first, then in links), required=True)

    # Of two linked jobs at one junction, one needs no line to it: it goes through the other.
    entered_by_link = {then for first, then in direct if start[first] == start[then]}
    left_by_link = {first for first, then in direct if end[first] == end[then]}
    for row, *_ in boxes.values():
        if start[row] in junctions and row not in entered_by_link:
            graph.add_edge(f"j{start[row]}", node_of[row])
        if end[row] in junctions and row not in left_by_link:
            graph.add_edge(node_of[row], f"j{end[row]}")
    # A box from one junction to the next already leads there.
    bridged = set(zip(start, end, strict=True))
    unbridged = [k for k in junctions[:-1] if (k, k + 1) not in bridged]
    graph.add_edges_from((f"j{k}", f"j{k + 1}") for k in unbridged)

    graph.remove_nodes_from([f"j{k}" for k in junctions if set_sizes[k] in required_cuts])
    for k in junctions:
        if f"j{k}" in graph:
            _drop_if_idle(graph, f"j{k}")
    return graph


def _stages(opening: Ints, closing: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the sizes of the sets of predecessors, each job's own set, and the first with it."""
    closings = np.sort(closing)
    sizes, start = np.unique(np.searchsorted(closings, opening), return_inverse=True)
    # A set is the jobs that close first, so it holds a job if it outnumbers those closing earlier.
    closed_earlier = np.searchsorted(closings, closing)
    return sizes, start, np.searchsorted(sizes, closed_earlier, side="right")


def _drop_if_idle(graph: nx.DiGraph[str], junction: str) -> None:
    """Put direct lines for a junction that joins just two nodes, or mostly repeats dependencies."""
    tails, heads = list(graph.pred[junction]), dict(graph.succ[junction])
    present = sum(head in heads for tail in tails for head in graph.succ[tail])
    missing = len(tails) * len(heads) - present
    if missing == 1 or missing < max(len(tails), len(heads)):
        graph.remove_node(junction)
        graph.add_edges_from(product(tails, heads))
