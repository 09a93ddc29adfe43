"""A NetworkX graph or a GraphML file as records. NetworkX is imported only for the file."""

import json
import re
from collections import Counter
from typing import Any
from xml.etree.ElementTree import ParseError

from dominance.base.errors import InputError
from dominance.base.text import counted, short
from dominance.tables.shared.own_format import LINKS, OMITTED, OMITTED_JOBS, TABLE, UNDRAWN

#: The root element comes within this many characters: after a declaration, and perhaps a comment.
_HEAD = 2000
#: What our nodes say about the picture. The reader would take some of it for names or groups.
_OF_THE_PICTURE = ("label", "kind", "layer", "position")


def is_graph(source: Any) -> bool:
    """Tell whether a source is a NetworkX graph."""
    return callable(getattr(type(source), "is_directed", None)) and hasattr(source, "nodes")


def graph_records(graph: Any) -> list[dict[str, Any]]:
    """Return a record for each node, with its attributes and the names of its predecessors.

    In a graph of ours, an edge that is not required is a finding, and no dependency.
    """
    if not graph.is_directed():
        raise InputError("The graph's edges have no direction. Give a DiGraph.")
    if not len(graph):
        raise InputError("The graph has no nodes.")
    name, times = Counter(map(str, graph)).most_common(1)[0]
    if times > 1:
        raise InputError(f"The graph has {times} nodes that are called '{short(name)}'.")
    records = []
    for node, attributes in graph.nodes(data=True):
        firsts = graph.pred[node]
        if OMITTED in graph.graph:
            edges = graph.in_edges(node, data="required")
            firsts = [first for first, _, required in edges if required]
        record = {"name": str(node), LINKS: list(map(str, firsts))}
        records.append(record | {k: value for k, value in attributes.items() if k not in record})
    return records


def graph_warnings(graph: Any) -> tuple[str, ...]:
    """Warn if a graph of ours no longer has all the jobs, or all the dependencies."""
    if isinstance(omitted := graph.graph.get(OMITTED_JOBS), int):
        return (f"This graph is a part of its table, and lacks {counted(omitted, 'job')}.",)
    if isinstance(omitted := graph.graph.get(OMITTED), int) and omitted:
        return (
            f"This reduced graph lacks {counted(omitted, 'dependency', 'dependencies')} that "
            "proven arcs imply. Read dominance_graph to have them all.",
        )
    return ()


def is_graphml(text: str) -> bool:
    """Tell whether some text is XML with a GraphML element near its start."""
    head = text[:_HEAD].lstrip()
    return head.startswith("<") and "<graphml" in head


def graphml_graph(text: str, label: str) -> Any:
    """Return a graph with a node for each of the file's jobs."""
    import networkx as nx

    if "<!DOCTYPE" in text:  # Its entities could expand without limit.
        raise InputError(f"{label} has a DOCTYPE, which GraphML does not need. Remove it.")
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise InputError(f"{label} holds several graphs. Save the one with the jobs alone.")
    try:
        graph = nx.parse_graphml(text.lstrip())
        is_ours = OMITTED in graph.graph
        if is_ours and TABLE in graph.graph:
            return _graph_of_table(graph.graph)
        if UNDRAWN in graph.graph:
            _restore_dependencies(graph)
    except (ParseError, nx.NetworkXError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{label} is not valid GraphML: {short(str(error), 80)}.") from None

    for values in graph.nodes.values():
        values.update(graph.graph["node_default"] | values)  # NetworkX does not apply defaults.
        if not is_ours:
            continue
        if "jobs" in values:
            raise InputError(
                f"{label} shows jobs in boxes or groups, without their estimates. "
                "Read the table itself, or draw all of it again."
            )
        for key in _OF_THE_PICTURE:
            values.pop(key, None)
    return graph


def _graph_of_table(attributes: dict[str, Any]) -> Any:
    """Return the jobs that stand behind a picture of boxes, with their dependencies as edges."""
    import networkx as nx

    table = json.loads(attributes[TABLE])
    graph: nx.DiGraph[str] = nx.DiGraph(unit=attributes.get("unit"))
    graph.add_nodes_from(map(tuple, table["jobs"]))
    graph.add_edges_from(table["dependencies"])
    return graph


def _restore_dependencies(graph: Any) -> None:
    """Add the dependencies that G⁰ has no edge for, unless a job has been deleted since."""
    for first, then in json.loads(graph.graph[UNDRAWN]):
        if first in graph and then in graph:
            graph.add_edge(first, then, required=True)
    graph.graph[OMITTED] = 0  # None is missing now, so there is nothing to warn of.
