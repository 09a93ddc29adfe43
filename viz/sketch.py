"""What a drawing of the digraph holds: the jobs themselves, a summary, or one neighbourhood."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, pairwise
from typing import Any

import numpy as np

from dominance.base.arrays import Ints
from dominance.base.errors import InputError, check_choice
from dominance.base.text import counted, listing, span
from dominance.graph.merging import classes
from dominance.graph.ranks import axis_of
from dominance.graph.relation import among, is_required, relation_of
from dominance.model.checks import checked_whole
from dominance.model.instance import Instance
from dominance.precedence.limit import past_limit
from dominance.precedence.network import network_of
from viz.labels import Labeller, Node

GRAPH_VIEWS = ("reduced", "full", "compact")

#: The key to each kind of node that only some compact drawings have.
_KEYS = {
    "junction": "A dot is a junction: all that leads into it belongs before all that leaves it.",
    "class": "A double border holds a class: fixed jobs that cost the same in any order.",
    "connector": "A lettered circle continues at the same letter, in a later column.",
}
_PROVEN = "Dashed arrow: proven to belong before, whatever the durations."


@dataclass(frozen=True)
class Sketch:
    """Boxes by rank, arrows and classes by the boxes' ids, a caption, and any remark.

    With dependencies, `required` says of each arrow whether the dependencies ask for it.
    In a compact drawing the arrows join the boxes in `columns`, and `ranks` only lists the jobs.
    Without a `direction`, the layout chooses one.
    """

    ranks: Sequence[Sequence[Node]]
    arcs: Sequence[tuple[str, str]]
    caption: Sequence[str]
    classes: Sequence[Sequence[str]] = ()
    notes: list[str] = field(default_factory=list)
    required: Mapping[tuple[str, str], bool] = field(default_factory=dict)
    columns: Sequence[Sequence[Node]] = ()
    direction: str | None = None
    monochrome: bool = False

    @property
    def boxes(self) -> list[Node]:
        """The nodes that are drawn."""
        return list(chain.from_iterable(self.columns or self.ranks))


class _Captions:
    """The key to the arrows of each view, the key to the boxes, and the words in group boxes."""

    reduced: Sequence[str] = ("An arrow means: belongs before, whatever the durations.",)
    full = reduced
    compact: Sequence[str] = (
        "A path of arrows means: belongs before, whatever the durations.",
        "Jobs in one box, or with no path between them, could go either way.",
    )
    around: Sequence[str] = ("What belongs before and after one job, whatever the durations.",)
    summary: Sequence[str] = ()
    no_arcs = "No job belongs before another: any order could be the best."
    boxes = "Shaded jobs have a settled position; white ones are contested."
    rivals = "could go either way"
    ratio = "duration / weight"


class _ConstrainedCaptions(_Captions):
    """With dependencies a missing arc proves nothing, so none of these calls a pair open."""

    reduced = (
        "Solid arrow: required by a dependency.",
        _PROVEN,
        "Arrows that others imply are left out, even dependencies.",
    )
    full = ("Solid arrow: required by a dependency, or by a chain of them.", _PROVEN)
    compact = (
        "Solid arrow: required by a dependency. Those that others imply are left out.",
        _PROVEN,
        "Jobs in one box, or with no path between them, have no proven order.",
    )
    around = (*full, "A group's arrow is solid only if all its jobs are required.")
    summary = (
        "Solid arrow: the dependencies alone require this.",
        "Dashed arrow: for some of the jobs it is proven from the estimates.",
    )
    no_arcs = "No job is required or proven to come before another."
    boxes = "Only shaded jobs are proven to have a settled position."
    rivals = "with no proven order"
    ratio = "effective duration / weight"


@dataclass(frozen=True)
class Limits:
    """Past any of these, a graph is summarised. Only the last counts for a compact one."""

    jobs: int
    arcs: int
    layer: int
    compact_jobs: int = 300


#: For a picture, and for DOT text or a picture that the user insists on.
READABLE, EXPORTED = Limits(120, 500, 30), Limits(20_000, 100_000, 20_000, 20_000)

#: With more arcs G⁰ is a tangle, and the compact graph is drawn unless a view is named.
_TANGLE = 60

#: What fits a page: a summary's boxes from top to bottom, and a job's neighbours side by side.
_GROUPS, _NEIGHBOURS = 14, 6
_TOO_LARGE = "the table is too large to find its arcs under dependencies"

#: Whether each arrow is required, by the ids of its tail and its head.
_Arrows = dict[tuple[str, str], bool]


@dataclass
class Sketcher:
    """Makes the sketches of one request, given as to `viz.draw`."""

    jobs: Instance
    view: str | None = None
    order: Iterable[str] | None = None
    component: int | str | None = None
    around: str | None = None
    plain: bool = False
    direction: str | None = None
    monochrome: bool = False

    def __post_init__(self) -> None:
        jobs, component = self.jobs, self.component
        if self.direction is not None:
            check_choice("direction", self.direction, ("down", "right"))
        if self.view is not None:
            check_choice("view", self.view, GRAPH_VIEWS)
        if component is not None and self.around is not None:
            raise InputError("Draw either a component or the neighbourhood of a job, not both.")
        self._relation = relation = relation_of(jobs)
        self._captions = _ConstrainedCaptions if jobs.links else _Captions
        self._heading = []
        self._reduced = self.view != "full"
        self._labeller = Labeller(jobs, self.order, self.plain)
        self._centre = None if self.around is None else int(jobs.rows_of([self.around])[0])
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

    def within(self, limits: Limits, *, folded: bool = True) -> Sketch:
        """Return the neighbourhood if one was asked for; else every job, if they fit.

        A tall compact sketch is `folded` into columns.
        """
        if self._centre is not None:
            return self._neighbourhood(self._centre)
        if past_limit(self.jobs):
            return self.summary(_TOO_LARGE)
        drawn = among(self._relation, self._rows)
        arcs = drawn.reduced_arcs if self._reduced else drawn.arcs
        excess = (
            _excess("jobs", len(drawn), limits.jobs)
            or _excess("arrows", arcs, limits.arcs)
            or _excess("jobs in a layer", np.diff(drawn.layer_bounds).max(), limits.layer)
        )
        unreadable = excess is not None or arcs > _TANGLE
        if self.view == "compact" or (self.view is None and unreadable):
            excess = _excess("jobs", len(drawn), limits.compact_jobs)
            return self.summary(excess) if excess else self._compact(folded)
        if excess:
            return self.summary(excess)
        tails, heads = drawn.arc_rows(self._reduced)
        return self._every_job(self._rows[tails], self._rows[heads])

    def summary(self, why: str) -> Sketch:
        """Draw runs of components; or of layers, if one component has most of the jobs."""
        relation = self._relation
        bounds = self._drawn(relation.component_bounds)
        by_layer = 2 * np.diff(bounds).max() > len(self._rows)
        if by_layer:
            noun = "layer"
            meaning = "Each job belongs after some job of the layer above."
            bounds = self._drawn(relation.layer_bounds)
        else:
            noun = "component"
            meaning = "Every job of one box belongs before every job of the next."
        nodes = self._runs(noun, bounds)
        note = f"The drawing is a summary by {noun}s: {why}."
        caption = [*self._heading, note, meaning, *self._captions.summary]
        if not self._heading and self._centre is None:  # Else this is a part already.
            options = "--around" if past_limit(self.jobs) else "--component or --around"
            note += f" Draw a part with {options}."
        arrows = self._arrows(pairwise(nodes), after_all=not by_layer)
        return self._sketch([[node] for node in nodes], arrows, caption, notes=[note])

    def _sketch(
        self, ranks: list[list[Node]], arrows: _Arrows, caption: list[str], **parts: Any
    ) -> Sketch:
        """Make a sketch in the style that was asked for."""
        return Sketch(
            [rank for rank in ranks if rank],
            list(arrows),
            [] if self.plain else caption,
            required=arrows if self.jobs.links else {},
            direction=self.direction,
            monochrome=self.monochrome,
            **parts,
        )

    def _runs(self, noun: str, bounds: Ints) -> list[Node]:
        """Share the layers or the components between these bounds evenly among a few boxes."""
        cuts = np.unique(np.linspace(0, len(bounds) - 1, _GROUPS + 1).round().astype(int))
        nodes = []
        for start, stop in pairwise(cuts.tolist()):
            first, last = start + 1, stop  # As the reader counts, from 1.
            run = f"{noun} {last:,}" if first == last else f"{noun}s {first:,} to {last:,}"
            rows = self._relation.sequence[bounds[start] : bounds[stop]]
            title = f"{run.capitalize()}: {counted(len(rows), 'job')}"
            nodes.append(self._group(f"g{start}", title, rows))
        return nodes

    def _compact(self, folded: bool) -> Sketch:
        from viz.compact_boxes import boxed, fold  # It imports NetworkX.

        graph = boxed(self.jobs, self._rows, self._labeller)
        if folded:
            fold(graph)
        columns: dict[int, list[Node]] = {}
        for node in graph.nodes.values():
            columns.setdefault(node.get("column", 0), []).append(node["box"])
        kinds = {"class" if box.is_class else box.kind for box in chain(*columns.values())}
        key = [*self._captions.compact, *(_KEYS[kind] for kind in _KEYS if kind in kinds)]
        return self._sketch(
            [[self._job(row) for row in self._rows.tolist()]],
            {arc: graph.edges[arc].get("required", False) for arc in graph.edges},
            self._caption(key, arrows=bool(graph.edges) or "class" in kinds),
            columns=[columns[number] for number in sorted(columns)],
        )

    def _caption(self, key: Sequence[str], arrows: bool) -> list[str]:
        """Put the key to the arrows, if there are any, before that to the jobs."""
        caption = [*self._heading, *(key if arrows else [self._captions.no_arcs])]
        caption.append(self._captions.boxes)
        if self.order is not None:
            caption.append("The numbers give the chosen order.")
        return caption

    def _drawn(self, bounds: Ints) -> Ints:
        """Keep the bounds of the layers, or of the components, that are drawn."""
        return bounds[(self._start <= bounds) & (bounds <= self._stop)]

    def _every_job(self, tails: Ints, heads: Ints) -> Sketch:
        jobs, relation, captions = self.jobs, self._relation, self._captions
        nodes = {row: self._job(row) for row in self._rows.tolist()}
        ranks = [
            [nodes[row] for row in sorted(relation.sequence[start:stop].tolist())]
            for start, stop in pairwise(self._drawn(relation.layer_bounds))
        ]
        class_rows = [jobs.rows_of(group.jobs).tolist() for group in classes(jobs)]
        drawn_classes = [rows for rows in class_rows if all(row in nodes for row in rows)]
        groups = [[nodes[row].id for row in rows] for rows in drawn_classes]
        pairs = [(nodes[a], nodes[b]) for a, b in zip(tails.tolist(), heads.tolist(), strict=True)]
        caption = self._caption(captions.reduced if self._reduced else captions.full, bool(pairs))
        return self._sketch(ranks, self._arrows(pairs), caption, classes=groups)

    def _neighbourhood(self, row: int) -> Sketch:
        """Draw the nearest jobs directly before and after one, and count the others."""
        relation, centre = self._relation, self._job(row)
        middle, notes = [centre], []
        if past_limit(self.jobs):  # The job's own dependencies are known at any size.
            network = network_of(self.jobs)
            before = just_before = np.array(network.predecessors[row], np.int64)
            after = just_after = np.array(network.successors[row], np.int64)
            notes.append(f"Only this job's own dependencies are drawn: {_TOO_LARGE}.")
        else:
            before, after = relation.predecessors(row), relation.successors(row)
            just_before, just_after = relation.covered_by(row), relation.covers_of(row)
            if len(rivals := np.delete(np.arange(len(relation)), np.r_[before, after, row])):
                title = f"{counted(len(rivals), 'job')} {self._captions.rivals}"
                middle.append(self._group("rivals", title, rivals))
        above = self._side("before", before, just_before)
        below = self._side("after", after, just_after)
        pairs = [(node, centre) for node in above] + [(centre, node) for node in below]
        caption = [*(notes or self._captions.around), self._captions.boxes]
        return self._sketch([above, middle, below], self._arrows(pairs), caption, notes=notes)

    def _side(self, word: str, rows: Ints, nearest: Ints) -> list[Node]:
        """Give the first of the nearest jobs a box each, and the rest one together."""
        shown = nearest[:_NEIGHBOURS]
        nodes = [self._job(row) for row in shown.tolist()]
        if len(rest := rows[~np.isin(rows, shown)]):
            nodes.append(self._group(word, f"{len(rest):,} more {word}", rest))
        return nodes

    def _arrows(self, pairs: Iterable[tuple[Node, Node]], after_all: bool = True) -> _Arrows:
        """Say of each arrow whether it is required, for all the jobs that it leads to."""
        if past_limit(self.jobs):  # Nothing but the dependencies is known then.
            return {(tail.id, head.id): True for tail, head in pairs}
        required = partial(is_required, self._relation, after_all=after_all)
        return {(tail.id, head.id): required(tail.rows, head.rows) for tail, head in pairs}

    def _job(self, row: int) -> Node:
        kind = "settled" if self._relation.settled[row] else "contested"
        return Node(f"n{row}", self._labeller.label(row).lines, kind, np.array([row]))

    def _group(self, key: str, title: str, rows: Ints) -> Node:
        lines = [title, listing(self.jobs.names_at(rows), 2, width=20)]
        if not (past_limit(self.jobs) or self.plain):
            axis = axis_of(self.jobs)
            scope = span(axis.value[axis.low[rows].min()], axis.value[axis.high[rows].max()])
            lines.append(f"{self._captions.ratio} {scope}")
        return Node(key, lines, "group", rows)


def _excess(what: str, size: int, most: int) -> str | None:
    return f"{size:,} {what} are more than the {most:,} that are drawn" if size > most else None
