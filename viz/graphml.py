"""A sketch as GraphML, for Gephi, yEd and `networkx.read_graphml`."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Iterable

import networkx as nx
import numpy as np

from dominance.graph.digraph import graph_of_arcs
from dominance.model.instance import Instance
from dominance.tables.shared.own_format import OMITTED_JOBS, TABLE, UNDRAWN
from viz.sketch import Sketch

#: XML cannot hold these characters, not even escaped.
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def graphml_of(jobs: Instance, sketch: Sketch, order: Iterable[str] | None) -> bytes:
    """A job's node is its name, as in `reduced_graph`. Any other node lists its `jobs` in JSON."""
    singles = [node for node in sketch.boxes if node.kind != "group" and not sketch.columns]
    row_of = {node.id: int(node.rows[0]) for node in singles}
    arcs = [
        (row_of[tail], row_of[head]) for tail, head in sketch.arcs if row_of.keys() >= {tail, head}
    ]
    graph = graph_of_arcs(jobs, *np.array(arcs, np.int64).reshape(-1, 2).T)
    estimates = list(graph.nodes(data=True))  # Of all jobs, before those in boxes are removed.
    name_of = {key: jobs.names[row] for key, row in row_of.items()}
    graph.remove_nodes_from(set(jobs.names).difference(name_of.values()))
    for node in singles:
        graph.add_node(name_of[node.id], label=name_of[node.id], kind=node.kind)
    for position, name in enumerate(order or (), start=1):
        if name in graph:
            graph.nodes[name]["position"] = position

    others = [node for node in sketch.boxes if node.id not in row_of]
    for node in others:
        key, names = node.id, jobs.names_at(node.rows)
        while key in graph:  # A job may have that name.
            key += "'"
        name_of[node.id] = key
        graph.add_node(key, label=", ".join(names), kind=node.kind, jobs=json.dumps(names))
    for tail, head in sketch.arcs:
        required = {"required": True} if sketch.required.get((tail, head)) else {}
        graph.add_edge(name_of[tail], name_of[head], **required)

    if not others:
        _add_what_is_not_drawn(graph, jobs)
    elif sum(len(node.rows) for node in sketch.boxes) == len(jobs):
        # A box has no estimates. A picture of a part goes without, lest it give away the rest.
        graph.graph[TABLE] = json.dumps({"jobs": estimates, "dependencies": jobs.precedence})
    return _written(graph)


def _add_what_is_not_drawn(graph: nx.DiGraph[str], jobs: Instance) -> None:
    """Let `read` get every dependency back, and tell a part of the jobs from the whole."""
    if len(graph) < len(jobs):
        graph.graph[OMITTED_JOBS] = len(jobs) - len(graph)
    links = [link for link in jobs.precedence if all(map(graph.has_node, link))]
    if undrawn := [list(map(_for_xml, link)) for link in links if link not in graph.edges]:
        graph.graph[UNDRAWN] = json.dumps(undrawn)


def _written(graph: nx.DiGraph[str]) -> bytes:
    """Leave out the attributes that are None, for which GraphML has no type."""
    for values in (graph.graph, *graph.nodes.values()):
        for key, value in list(values.items()):
            if value is None:
                del values[key]
            elif isinstance(value, str):
                values[key] = _for_xml(value)
    content = io.BytesIO()
    nx.write_graphml_xml(nx.relabel_nodes(graph, _for_xml), content)
    return content.getvalue()


def _for_xml(text: str) -> str:
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text)
