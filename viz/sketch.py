"""What a drawing of the digraph holds: the jobs themselves, a summary, or one neighbourhood."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from dominance.arrays import Ints, inverse
from dominance.checks import checked_whole
from dominance.errors import InputError, check_choice
from dominance.graph.digraph import arc_rows
from dominance.graph.merging import classes
from dominance.graph.ranks import axis_of, interval_order
from dominance.instance import Instance
from dominance.text import counted, figure, listing, span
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
_KEY = "Shaded jobs have a settled position; white ones are contested."


@dataclass(frozen=True, eq=False)
class Node:
    """A box that stands for some rows. Its `kind` is settled, contested or group."""

    id: str
    lines: Sequence[str]
    kind: str
    rows: Ints


@dataclass(frozen=True)
class Sketch:
    """Boxes by rank, arrows and classes by the boxes' ids, a caption, and any remark."""

    ranks: Sequence[Sequence[Node]]
    arcs: Sequence[tuple[str, str]]
    caption: Sequence[str]
    classes: Sequence[Sequence[str]] = ()
    notes: list[str] = field(default_factory=list)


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
        whole = interval_order(jobs)
        self._reduced, self._rows, self._heading = view == "reduced", np.arange(len(jobs)), []
        self._positions = None if order is None else inverse(jobs.rows_in_order(order)) + 1
        self._centre = None if around is None else int(jobs.rows_of([around])[0])
        if component is not None:
            count = len(whole.component_bounds) - 1
            if isinstance(component, str):
                component = int(whole.component[jobs.rows_of([component])[0]]) + 1
            number = checked_whole("The component", component, 1, count)
            self._rows = np.flatnonzero(whole.component == number - 1)
            self._heading = [f"Component {number:,} of {count:,}."]
        self._jobs = jobs if component is None else jobs.take(self._rows)
        self._order = interval_order(self._jobs)

    def within(self, limits: Limits) -> Sketch:
        """Return the neighbourhood if one was asked for; else every job, if they fit."""
        order = self._order
        if self._centre is not None:
            return self._neighbourhood(self._centre)
        arcs = order.reduced_arcs if self._reduced else order.arcs
        for what, size, most in (
            ("jobs", len(order), limits.jobs),
            ("arrows", arcs, limits.arcs),
            ("jobs in a layer", np.diff(order.layer_bounds).max(), limits.layer),
        ):
            if size > most:
                return self.summary(f"{size:,} {what} are more than the {most:,} that are drawn")
        return self._every_job()

    def summary(self, why: str) -> Sketch:
        """Draw runs of components; or of layers, if one component has most of the jobs."""
        order = self._order
        by_layer = 2 * np.diff(order.component_bounds).max() > len(order)
        noun, bounds = (
            ("layer", order.layer_bounds) if by_layer else ("component", order.component_bounds)
        )
        cuts = np.unique(np.linspace(0, len(bounds) - 1, _GROUPS + 1).round().astype(int))
        nodes = []
        for first, last in pairwise(cuts.tolist()):
            title = (
                f"{noun} {last:,}" if last == first + 1 else f"{noun}s {first + 1:,} to {last:,}"
            )
            rows = order.by_opening[bounds[first] : bounds[last]]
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
        notes = [f"{note} Draw a part with --component or --around."]
        return Sketch(
            [[node] for node in nodes], arcs, [*self._heading, note, meaning], notes=notes
        )

    def _every_job(self) -> Sketch:
        jobs, order = self._jobs, self._order
        nodes = [self._job(row) for row in range(len(jobs))]
        layers = np.split(order.by_opening, order.layer_bounds[1:-1])
        tails, heads = arc_rows(jobs, reduced=self._reduced)
        groups = [[nodes[row].id for row in jobs.rows_of(group.jobs)] for group in classes(jobs)]
        arrows = "An arrow means: belongs before, whatever the durations."
        caption = [*self._heading, arrows if len(tails) else "No job belongs before another.", _KEY]
        caption += [] if self._positions is None else ["The numbers give the chosen order."]
        return Sketch(
            [[nodes[row] for row in np.sort(layer)] for layer in layers],
            [
                (nodes[a].id, nodes[b].id)
                for a, b in zip(tails.tolist(), heads.tolist(), strict=True)
            ],
            caption,
            groups,
        )

    def _neighbourhood(self, row: int) -> Sketch:
        """Draw the nearest jobs directly before and after one, and count the others."""
        order, centre = self._order, self._job(row)
        before = order.by_closing[: order.predecessor_counts[row]][::-1]
        place = inverse(order.by_opening)[row]
        after = order.by_opening[order.first_successor[place] :]
        direct = (
            before[order.closing[before] > order.opening[before].max(initial=-1)],
            order.by_opening[order.first_successor[place] : order.cover_end[place]],
        )
        sides = []
        for word, rows, nearest in zip(("before", "after"), (before, after), direct, strict=True):
            shown = nearest[:_NEIGHBOURS]
            rest = rows[~np.isin(rows, shown)]
            more = [self._group(word, f"{len(rest):,} more {word}", rest)] if len(rest) else []
            sides.append([*map(self._job, shown.tolist()), *more])
        rivals = np.delete(np.arange(len(order)), np.r_[before, after, row])
        words = f"{counted(len(rivals), 'job')} could go either way"
        middle = [centre, self._group("rivals", words, rivals)] if len(rivals) else [centre]
        arcs = [(node.id, centre.id) for node in sides[0]]
        arcs += [(centre.id, node.id) for node in sides[1]]
        caption = ["What belongs before and after one job, whatever the durations.", _KEY]
        return Sketch([rank for rank in (sides[0], middle, sides[1]) if rank], arcs, caption)

    def _job(self, row: int) -> Node:
        jobs, original = self._jobs, self._rows[row]
        lines = name_lines(jobs.names[row])
        if self._positions is not None:
            lines[0] = f"{self._positions[original]}. {lines[0]}"
        lines += [
            span(jobs.lower[row], jobs.upper[row], jobs.unit),
            f"weight {figure(jobs.weight[row])}",
        ]
        kind = "settled" if self._order.settled[row] else "contested"
        return Node(f"n{original}", lines, kind, original[None])

    def _group(self, key: str, title: str, rows: Ints) -> Node:
        axis = axis_of(self._jobs)
        scope = span(axis.value[axis.low[rows].min()], axis.value[axis.high[rows].max()])
        names = listing(self._jobs.names_at(rows), 2, width=20)
        return Node(key, [title, names, f"duration / weight {scope}"], "group", self._rows[rows])
