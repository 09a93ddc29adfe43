"""A tall compact drawing, folded into columns. Lettered connectors carry the lines across."""

from __future__ import annotations

import math
from collections import Counter
from itertools import count
from string import ascii_uppercase
from typing import TYPE_CHECKING

from viz.compact_boxes import CompactNode

if TYPE_CHECKING:
    import networkx as nx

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
    height, width = _size(graph, level)
    if height <= _PAGE:
        return []
    # In c columns the picture is c · width wide and height / c high.
    columns = max(int(math.sqrt(height / width)), 1)
    levels_per_column = (max(level.values()) + 1) / columns
    leeway = int(levels_per_column / 4)  # So that no column is under half of its even share.

    connectors = _connectors(graph, level)
    folds = []
    for number in range(1, columns):
        even = round(number * levels_per_column)
        near = range(even - leeway, even + leeway + 1)
        fewest, _, best = min((connectors[at], abs(at - even), at) for at in near)
        if fewest <= _MOST_CONNECTORS:
            folds.append(best)
    return folds


def _size(graph: nx.DiGraph[str], level: dict[str, int]) -> tuple[float, float]:
    """Estimate the height and the width of the drawing in one column."""
    depth = max(level.values()) + 1
    heights, widths = [0.0] * depth, [0.0] * depth
    for key in graph:
        box = graph.nodes[key]["box"]
        tallest = max(map(len, box.columns), default=0)
        heights[level[key]] = max(heights[level[key]], tallest + _GAP)
        widths[level[key]] += len(box.columns) * _ENTRY_WIDTH
    return sum(heights), max(widths)


def _connectors(graph: nx.DiGraph[str], level: dict[str, int]) -> Counter[int]:
    """Count for each level the nodes above it with a line that a fold there would cut."""
    connectors: Counter[int] = Counter()
    for tail in graph:
        deepest = max((level[head] for head in graph[tail]), default=0)
        connectors.update(range(level[tail] + 1, deepest + 1))
    return connectors


def _reroute(graph: nx.DiGraph[str], tail: str, heads: list[str], number: int) -> None:
    """Lead the lines from one node to some in a later column through a pair of connectors."""
    lap, letter = divmod(number, len(ascii_uppercase))
    mark = ascii_uppercase[letter] + (str(lap + 1) if lap else "")
    leaving, entering = f"out{number}", f"in{number}"
    for key, beside in ((leaving, tail), (entering, heads[0])):
        box = CompactNode(key, "connector", mark=mark)
        graph.add_node(key, box=box, column=graph.nodes[beside]["column"])
    required = [graph.edges[tail, head].get("required", False) for head in heads]
    graph.add_edge(tail, leaving, required=any(required))
    for head, is_required in zip(heads, required, strict=True):
        graph.remove_edge(tail, head)
        graph.add_edge(entering, head, required=is_required)
