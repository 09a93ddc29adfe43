"""What a drawing of the digraph holds: the jobs themselves, a summary, or one neighbourhood."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np

from dominance.arrays import Ints, inverse
from dominance.checks import checked_whole
from dominance.errors import InputError, check_choice
from dominance.graph.merging import classes
from dominance.graph.ranks import axis_of
from dominance.graph.relation import relation_of
from dominance.instance import Instance
from dominance.precedence.limit import past_limit
from dominance.precedence.network import network_of
from dominance.text import counted, figure, listing, span
from viz.arrows import among, is_required
from viz.captions import captions_for
from viz.labels import name_lines

__all__ = ["EXPORTED", "GRAPH_VIEWS", "READABLE", "Limits", "Node", "Sketch", "Sketcher"]

GRAPH_VIEWS = ("reduced", "full")


@dataclass(frozen=True)
class Limits:
    """Past any of these, a graph is summarised."""

    jobs: int
    arcs: int
    layer: int


#: For a picture, and for DOT text or a picture that the user insists on.
READABLE, EXPORTED = Limits(120, 500, 30), Limits(20_000, 100_000, 20_000)

_GROUPS, _NEIGHBOURS = 14, 6
_TOO_LARGE = "the table is too large to find its arcs under dependencies"


@dataclass(frozen=True, eq=False)
class Node:
    """A box that stands for some rows. Its `kind` is settled, contested or group."""

    id: str
    lines: Sequence[str]
    kind: str
    rows: Ints


@dataclass(frozen=True)
class Sketch:
    """Boxes by rank, arrows and classes by the boxes' ids, a caption, and any remark.

    Under constraints, `required` says of each arrow whether the dependencies ask for it.
    """

    ranks: Sequence[Sequence[Node]]
    arcs: Sequence[tuple[str, str]]
    caption: Sequence[str]
    classes: Sequence[Sequence[str]] = ()
    notes: list[str] = field(default_factory=list)
    required: Mapping[tuple[str, str], bool] = field(default_factory=dict)


class Sketcher:
    """Makes the sketches of one request. The arguments are those of `viz.draw`."""

    def __init__(
        self,
        jobs: Instance,
        view: str = "reduced",
        order: Iterable[str] | None = None,
        component: int | str | None = None,
        around: str | None = None,
    ) -> None:
        check_choice("view", view, GRAPH_VIEWS)
        if component is not None and around is not None:
            raise InputError("Draw either a component or the neighbourhood of a job, not both.")
        relation = relation_of(jobs)
        self._jobs, self._order, self._captions = jobs, relation, captions_for(jobs)
        self._reduced, self._heading = view == "reduced", []
        self._positions = None if order is None else inverse(jobs.rows_in_order(order)) + 1
        self._centre = None if around is None else int(jobs.rows_of([around])[0])
        # The jobs to draw stand between these places in the relation's sequence.
        self._start, self._stop = 0, len(jobs)
        if component is not None:
            count = len(relation.component_bounds) - 1
            if isinstance(component, str):
                component = int(relation.component[jobs.rows_of([component])[0]]) + 1
            number = checked_whole("The component", component, 1, count)
            self._start, self._stop = relation.component_bounds[number - 1 : number + 1].tolist()
            self._heading = [f"Component {number:,} of {count:,}."]
        self._rows = np.sort(relation.sequence[self._start : self._stop])

    def within(self, limits: Limits) -> Sketch:
        """Return the neighbourhood if one was asked for; else every job, if they fit."""
        if past_limit(self._jobs):
            return self.summary(_TOO_LARGE) if self._centre is None else self._links(self._centre)
        if self._centre is not None:
            return self._neighbourhood(self._centre)
        drawn = among(self._order, self._rows)
        for what, size, most in (
            ("jobs", len(drawn), limits.jobs),
            ("arrows", drawn.reduced_arcs if self._reduced else drawn.arcs, limits.arcs),
            ("jobs in a layer", np.diff(drawn.layer_bounds).max(), limits.layer),
        ):
            if size > most:
                return self.summary(f"{size:,} {what} are more than the {most:,} that are drawn")
        tails, heads = drawn.arc_rows(self._reduced)
        return self._every_job(self._rows[tails], self._rows[heads])

    def summary(self, why: str) -> Sketch:
        """Draw runs of components; or of layers, if one component has most of the jobs."""
        order = self._order
        noun, bounds = "component", self._drawn(order.component_bounds)
        if by_layer := 2 * np.diff(bounds).max() > len(self._rows):
            noun, bounds = "layer", self._drawn(order.layer_bounds)
        cuts = np.unique(np.linspace(0, len(bounds) - 1, _GROUPS + 1).round().astype(int))
        nodes = []
        for first, last in pairwise(cuts.tolist()):
            title = (
                f"{noun} {last:,}" if last == first + 1 else f"{noun}s {first + 1:,} to {last:,}"
            )
            rows = order.sequence[bounds[first] : bounds[last]]
            nodes.append(
                self._group(f"g{first}", f"{title.capitalize()}: {counted(len(rows), 'job')}", rows)
            )
        meaning = (
            "Each job belongs after some job of the layer above."
            if by_layer
            else "Every job of one box belongs before every job of the next."
        )
        note = f"The drawing is a summary by {noun}s: {why}."
        arcs = [(a.id, b.id) for a, b in pairwise(nodes)]
        options = "--around" if past_limit(self._jobs) else "--component or --around"
        caption = [*self._heading, note, meaning, *self._captions.summary]
        notes = [f"{note} Draw a part with {options}."]
        return Sketch([[node] for node in nodes], arcs, caption, notes=notes)

    def _drawn(self, bounds: Ints) -> Ints:
        """Keep the bounds of the layers, or of the components, that are drawn."""
        return bounds[(self._start <= bounds) & (bounds <= self._stop)]

    def _every_job(self, tails: Ints, heads: Ints) -> Sketch:
        jobs, order, captions = self._jobs, self._order, self._captions
        nodes = {row: self._job(row) for row in self._rows.tolist()}
        ranks = [
            [nodes[row] for row in sorted(order.sequence[start:stop].tolist())]
            for start, stop in pairwise(self._drawn(order.layer_bounds))
        ]
        class_rows = [jobs.rows_of(group.jobs).tolist() for group in classes(jobs)]
        groups = [
            [nodes[row].id for row in rows]
            for rows in class_rows
            if all(row in nodes for row in rows)
        ]
        caption = list(self._heading)
        if len(tails):
            caption += captions.reduced if self._reduced else captions.full
        else:
            caption.append(captions.no_arcs)
        caption.append(captions.boxes)
        if self._positions is not None:
            caption.append("The numbers give the chosen order.")
        pairs = [(nodes[a], nodes[b]) for a, b in zip(tails.tolist(), heads.tolist(), strict=True)]
        arcs = [(tail.id, head.id) for tail, head in pairs]
        return Sketch(ranks, arcs, caption, groups, required=self._required(pairs))

    def _neighbourhood(self, row: int) -> Sketch:
        """Draw the nearest jobs directly before and after one, and count the others."""
        order, centre = self._order, self._job(row)
        before, after = order.predecessors(row), order.successors(row)
        above = self._side("before", before, order.covered_by(row))
        below = self._side("after", after, order.covers_of(row))
        middle = [centre]
        if len(rivals := np.delete(np.arange(len(order)), np.r_[before, after, row])):
            title = f"{counted(len(rivals), 'job')} {self._captions.rivals}"
            middle.append(self._group("rivals", title, rivals))
        pairs = [(node, centre) for node in above] + [(centre, node) for node in below]
        return Sketch(
            [rank for rank in (above, middle, below) if rank],
            [(tail.id, head.id) for tail, head in pairs],
            [*self._captions.around, self._captions.boxes],
            required=self._required(pairs),
        )

    def _links(self, row: int) -> Sketch:
        """Draw one job's own dependencies, which are known at any size."""
        network, centre = network_of(self._jobs), self._job(row)
        before = np.array(network.predecessors[row], np.int64)
        after = np.array(network.successors[row], np.int64)
        above, below = self._side("before", before, before), self._side("after", after, after)
        arcs = [(node.id, centre.id) for node in above] + [(centre.id, node.id) for node in below]
        note = f"Only this job's own dependencies are drawn: {_TOO_LARGE}."
        return Sketch(
            [rank for rank in (above, [centre], below) if rank],
            arcs,
            [note, self._captions.boxes],
            notes=[note],
            required=dict.fromkeys(arcs, True),
        )

    def _side(self, word: str, rows: Ints, nearest: Ints) -> list[Node]:
        """Give the first of the nearest jobs a box each, and the rest one together."""
        shown = nearest[:_NEIGHBOURS]
        nodes = [self._job(row) for row in shown.tolist()]
        if len(rest := rows[~np.isin(rows, shown)]):
            nodes.append(self._group(word, f"{len(rest):,} more {word}", rest))
        return nodes

    def _required(self, pairs: Iterable[tuple[Node, Node]]) -> dict[tuple[str, str], bool]:
        """Say of each arrow whether it is required, for all the jobs in its two boxes."""
        if not self._jobs.links:
            return {}
        return {
            (tail.id, head.id): all(
                is_required(self._order, first, then)
                for first, then in product(tail.rows.tolist(), head.rows.tolist())
            )
            for tail, head in pairs
        }

    def _job(self, row: int) -> Node:
        jobs = self._jobs
        lines = name_lines(jobs.names[row])
        if self._positions is not None:
            lines[0] = f"{self._positions[row]}. {lines[0]}"
        lines += [
            span(jobs.lower[row], jobs.upper[row], jobs.unit),
            f"weight {figure(jobs.weight[row])}",
        ]
        kind = "settled" if self._order.settled[row] else "contested"
        return Node(f"n{row}", lines, kind, np.array([row]))

    def _group(self, key: str, title: str, rows: Ints) -> Node:
        lines = [title, listing(self._jobs.names_at(rows), 2, width=20)]
        if not past_limit(self._jobs):
            axis = axis_of(self._jobs)
            scope = span(axis.value[axis.low[rows].min()], axis.value[axis.high[rows].max()])
            lines.append(f"{self._captions.ratio} {scope}")
        return Node(key, lines, "group", rows)
