"""A NetworkX graph as records. NetworkX is not imported, since most sources do not need it."""

from collections import Counter
from typing import Any

from dominance.base.errors import InputError
from dominance.base.text import counted, short
from dominance.tables.shared.own_format import LINKS, OMITTED, OMITTED_JOBS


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
