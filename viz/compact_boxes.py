"""The boxes of a compact drawing: which jobs each lists, and in how many columns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from dominance.base.arrays import Ints
from dominance.graph.compact import boxes_and_junctions
from dominance.graph.merging import classes
from dominance.graph.relation import relation_of
from dominance.model.instance import Instance
from dominance.model.links import Links, through_junctions
from dominance.precedence.digraph import ConstrainedOrder
from viz.arrows import among
from viz.labels import Label, Labeller

if TYPE_CHECKING:
    import networkx as nx

#: A box of c columns holds about this many times c² jobs. It is then wider than high, which
#: offsets the height of a drawing that runs downwards.
_JOBS_PER_COLUMN = 5


@dataclass(frozen=True)
class CompactNode:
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
            attributes["box"] = CompactNode(key, "junction")
            continue
        is_class = held[0] in members
        if is_class:
            held = members[held[0]]
        kind = "settled" if whole.settled[held].all() else "contested"
        labels = sorted(map(labeller.label, held), key=lambda label: label.position or 0)
        attributes["box"] = CompactNode(key, kind, labels, is_class=is_class)
    return graph


def _classes_among(jobs: Instance, rows: Ints) -> dict[int, list[int]]:
    """Return the drawn rows of each class, under the first of them, which stands for the class."""
    # A class that no other job overlaps is a run of components, so a drawing may hold a part of it.
    parts = (np.intersect1d(jobs.rows_of(group.jobs), rows) for group in classes(jobs))
    return {int(part[0]): part.tolist() for part in parts if len(part) > 1}
