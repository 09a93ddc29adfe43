"""The boxes of a compact drawing: which jobs each lists, and where it stands.

A tall drawing is folded into columns. Lettered connectors carry the lines across.
"""

from __future__ import annotations

import math
from collections import Counter
from itertools import accumulate, count
from string import ascii_uppercase

import networkx as nx
import numpy as np

from dominance.base.arrays import Ints
from dominance.graph.compact import boxes_and_junctions
from dominance.graph.merging import classes
from dominance.graph.relation import among, relation_of
from dominance.model.instance import Instance
from dominance.model.links import Links, through_junctions
from dominance.precedence.digraph import ConstrainedOrder
from viz.labels import Labeller, Node

# Sizes are rough, and in lines of text: they only choose the number of columns.
_GAP, _ENTRY_WIDTH = 2.5, 14
#: A drawing up to this height fits a page, and stays in one column.
_PAGE = 70
#: More connectors at one fold would be harder to follow than a tall picture.
_MOST_CONNECTORS = 2


def boxed(jobs: Instance, rows: Ints, labeller: Labeller) -> nx.DiGraph[str]:
    """Return the compact graph of some components' rising `rows`, with a `box` on each node.

    Unlike in `compact_graph`, a class shares a box, a dependency that others imply has no line,
    and those between two groups of jobs meet in a junction.
    """
    whole = relation_of(jobs)
    members = _classes_among(jobs, rows)
    followers = [row for group in members.values() for row in group[1:]]
    rows = rows[~np.isin(rows, followers)]
    drawn = among(whole, rows)
    leaders = np.flatnonzero(np.isin(rows, list(members))).tolist()
    links, cuts = Links(), []
    if isinstance(drawn, ConstrainedOrder):
        links = through_junctions(len(drawn), drawn.network.covers)
        cuts = list(accumulate(map(len, drawn.network.series_parts())))
    graph = boxes_and_junctions(drawn, links, apart=leaders, required_cuts=cuts)

    for key, attributes in graph.nodes.items():
        held = rows[attributes["rows"]].tolist()
        if not held:
            attributes["box"] = Node(key, [""], "junction")
            continue
        is_class = held[0] in members
        if is_class:
            held = members[held[0]]
        kind = "settled" if whole.settled[held].all() else "contested"
        labels = sorted(map(labeller.label, held), key=lambda label: label.position or 0)
        listed = np.array([label.row for label in labels])
        attributes["box"] = Node(key, [], kind, listed, labels, is_class)
    return graph


def _classes_among(jobs: Instance, rows: Ints) -> dict[int, list[int]]:
    """Return the drawn rows of each class, under the first of them, which stands for the class."""
    # A class that no other job overlaps is a run of components, so a drawing may hold a part of it.
    parts = (np.intersect1d(jobs.rows_of(group.jobs), rows) for group in classes(jobs))
    return {int(part[0]): part.tolist() for part in parts if len(part) > 1}


def fold(graph: nx.DiGraph[str]) -> None:
    """Cut a graph of boxes into columns, in place. Each node gets its `column`, from 0."""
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
        box = Node(key, [mark], "connector")
        graph.add_node(key, box=box, column=graph.nodes[beside]["column"])
    required = [graph.edges[tail, head].get("required", False) for head in heads]
    graph.add_edge(tail, leaving, required=any(required))
    for head, is_required in zip(heads, required, strict=True):
        graph.remove_edge(tail, head)
        graph.add_edge(entering, head, required=is_required)
