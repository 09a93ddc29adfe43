"""The boxes of a compact drawing: which jobs each lists, and in how many columns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from dominance.arrays import Ints
from dominance.graph.compact import boxes_and_junctions
from dominance.graph.merging import classes
from dominance.graph.relation import relation_of
from dominance.instance import Instance
from dominance.precedence.digraph import ConstrainedOrder
from viz.arrows import among
from viz.labels import Label, Labeller

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["Box", "boxed"]

#: A box of c columns holds about this many times c² jobs. It is then wider than high, which
#: offsets the height of a drawing that runs downwards.
_JOBS_PER_COLUMN = 5


@dataclass(frozen=True)
class Box:
    """A node of a compact drawing, whose `kind` is contested or settled, if it lists jobs.

    The kinds junction and connector list no jobs. A connector shows its `mark`.
    """

    id: str
    kind: str
    labels: Sequence[Label] = ()
    mark: str = ""
    is_class: bool = False

    @property
    def rows(self) -> list[int]:
        """The rows of its jobs."""
        return [label.row for label in self.labels]

    @property
    def columns(self) -> list[Sequence[Label]]:
        """Its entries, in as many columns as keep a long list from being tall."""
        if not self.labels:
            return []
        count = max(1, round(math.sqrt(len(self.labels) / _JOBS_PER_COLUMN)))
        length = math.ceil(len(self.labels) / count)
        return [self.labels[at : at + length] for at in range(0, len(self.labels), length)]


def boxed(jobs: Instance, rows: Ints, labeller: Labeller) -> nx.DiGraph[str]:
    """Return the compact graph of some components' rising `rows`, with a `box` on each node.

    Unlike in `compact_graph`, a class shares a box, and a dependency that others imply has no line.
    """
    import networkx as nx

    whole = relation_of(jobs)
    # A class that no other job overlaps is a run of components, so a drawing may hold a part of it.
    in_classes = (np.intersect1d(jobs.rows_of(group.jobs), rows) for group in classes(jobs))
    # The first row of a class stands for it.
    members = {int(group[0]): group.tolist() for group in in_classes if len(group) > 1}
    rows = rows[~np.isin(rows, [row for group in members.values() for row in group[1:]])]
    drawn = among(whole, rows)
    links = []
    if isinstance(drawn, ConstrainedOrder):
        required: nx.DiGraph[int] = nx.DiGraph()
        required.add_edges_from(drawn.network.links)
        links = sorted(nx.transitive_reduction(required).edges)
    leaders = np.flatnonzero(np.isin(rows, list(members))).tolist()
    graph = boxes_and_junctions(drawn, links, apart=leaders)

    for key, attributes in graph.nodes.items():
        held = rows[attributes["rows"]].tolist()
        if not held:
            attributes["box"] = Box(key, "junction")
            continue
        is_class = held[0] in members
        if is_class:
            held = members[held[0]]
        kind = "settled" if whole.settled[held].all() else "contested"
        labels = sorted(map(labeller.label, held), key=lambda label: label.position or 0)
        attributes["box"] = Box(key, kind, labels, is_class=is_class)
    return graph
