"""A tall compact drawing, folded into columns. Lettered connectors carry the lines across."""

from __future__ import annotations

import math
from collections import Counter
from itertools import count
from string import ascii_uppercase
from typing import TYPE_CHECKING

from viz.boxes import Box

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["fold"]

# Sizes are rough, and in lines of text: they only choose the number of columns.
_GAP, _ENTRY_WIDTH = 2.5, 14
#: A drawing up to this height fits a page, and stays in one column.
_PAGE = 70
#: More connectors at one fold would be harder to follow than a tall picture.
_MOST_CONNECTORS = 2


def fold(graph: nx.DiGraph[str]) -> None:
    """Cut a graph of boxes into columns, in place. Each node gets its `column`, from 0."""
    import networkx as nx

    level = _levels(graph)
    folds = _folds(graph, level)
    column = {key: sum(level[key] >= at for at in folds) for key in graph}
    nx.set_node_attributes(graph, column, "column")

    numbers = count()
    for tail in sorted(column, key=level.__getitem__):
        for later in sorted({column[head] for head in graph[tail] if head in column}):
            if later > column[tail]:
                heads = [head for head in graph[tail] if column.get(head) == later]
                _reroute(graph, tail, heads, next(numbers))


def _levels(graph: nx.DiGraph[str]) -> dict[str, int]:
    """Return the rank of each node: the earliest, but for a source just above its first line."""
    import networkx as nx

    level = {key: k for k, keys in enumerate(nx.topological_generations(graph)) for key in keys}
    for key in graph:
        if not graph.pred[key] and graph.succ[key]:
            level[key] = min(level[head] for head in graph.succ[key]) - 1
    return level


def _folds(graph: nx.DiGraph[str], level: dict[str, int]) -> list[int]:
    """Return the levels at which a new column starts, so that the picture is about square."""
    depth = max(level.values()) + 1
    heights, widths = [0.0] * depth, [0.0] * depth
    for key in graph:
        box = graph.nodes[key]["box"]
        tallest = max(map(len, box.columns), default=0)
        heights[level[key]] = max(heights[level[key]], tallest + _GAP)
        widths[level[key]] += len(box.columns) * _ENTRY_WIDTH
    if sum(heights) <= _PAGE:
        return []
    columns = int(math.sqrt(sum(heights) / max(widths)))

    # How many nodes above each level have a line that reaches it.
    crossing = Counter(
        at
        for key in graph
        for at in range(level[key] + 1, max(map(level.__getitem__, graph[key]), default=0) + 1)
    )
    folds = []
    length = depth / max(columns, 1)
    for number in range(1, columns):
        even = round(number * length)
        reach = int(length / 4)
        near = range(even - reach, even + reach + 1)
        best = min((crossing[at], abs(at - even), at) for at in near)[-1]
        if crossing[best] <= _MOST_CONNECTORS:
            folds.append(best)
    return folds


def _reroute(graph: nx.DiGraph[str], tail: str, heads: list[str], number: int) -> None:
    """Lead the lines from one node to some in a later column through a pair of connectors."""
    lap, letter = divmod(number, len(ascii_uppercase))
    mark = ascii_uppercase[letter] + (str(lap + 1) if lap else "")
    leaving, entering = f"out{number}", f"in{number}"
    for key, beside in ((leaving, tail), (entering, heads[0])):
        box = Box(key, "connector", mark=mark)
        graph.add_node(key, box=box, column=graph.nodes[beside]["column"])
    required = [graph.edges[tail, head].get("required", False) for head in heads]
    graph.add_edge(tail, leaving, required=any(required))
    for head, is_required in zip(heads, required, strict=True):
        graph.remove_edge(tail, head)
        graph.add_edge(entering, head, required=is_required)
