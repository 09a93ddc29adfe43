"""The dominance digraph in Graphviz's DOT language."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import zip_longest
from typing import Any

from dominance.model.instance import Instance
from viz import palette
from viz.labels import Label, Node
from viz.sketch import EXPORTED, Sketch, Sketcher

_FONT = {"fontname": "Helvetica,Arial,sans-serif", "fontcolor": palette.INK}
_LOOKS: dict[str, dict[str, Any]] = {
    "contested": {},
    "settled": {"fillcolor": palette.PALE, "color": palette.BLUE, "penwidth": 2},
    "group": {"fillcolor": palette.MIST, "style": "filled", "shape": "box3d", "margin": 0.12},
    "junction": {"shape": "point", "width": 0.11, "group": "spine", "fillcolor": palette.INK},
    "connector": {"shape": "circle", "style": "solid", "width": 0.32, "fixedsize": "true"},
}
#: The inches that the gaps between a drawing's ranks may be widened to, together.
_ALL_GAPS = 14
#: The inches of one gap: room for an arrow's head, and for a fan of lines.
_NARROWEST_GAP, _WIDEST_GAP = 0.3, 1.5
#: So many lines can be told apart in a gap of an inch.
_LINES_PER_INCH = 7
#: So many boxes fit side by side on a page.
_BOXES_ACROSS = 6
#: Up to this many lines, a longer search for few crossings costs little time.
_FEW_LINES = 200
#: The arrows with dependencies. Stroke and head differ, so that greyscale keeps them apart. The
#: required ones lead the eye: they are heavy, and their weight makes the layout draw them straight.
_REQUIRED = {"color": palette.INK, "penwidth": 2.4, "weight": 6, "required": "true"}
_PROVEN = {"style": "dashed", "arrowhead": "empty", "penwidth": 0.6, "arrowsize": 0.55}

# Graphviz writes the cell with the id nk_i as <g id="a_nk_i"><a …>shapes</a></g>.
# These match one cell of a given job, and the run of all the cells of any job.
_CELL = rb'<g id="a_%b_\d+"><a [^>]*>(.*?)</a>\s*</g>\s*'
_JOB = re.compile(rb'<g id="a_(n\d+)_0">.*?</g>\s*(?:<g id="a_\1_\d+">.*?</g>\s*)*', re.DOTALL)


def to_dot(
    jobs: Instance,
    view: str = "reduced",
    *,
    order: Iterable[str] | None = None,
    component: int | str | None = None,
    around: str | None = None,
    plain: bool = False,
    direction: str | None = None,
    monochrome: bool = False,
) -> str:
    """Return G⁰ (``reduced``), the whole digraph (``full``) or the ``compact`` graph as DOT.

    In the first two, layers are ranks, the job of row k is the node ``nk``, and its name stands in
    the label. In the last, a box's label is a table of its jobs. Past 20,000 jobs or
    100,000 arcs the graph is a summary, and its label says so.

    With dependencies, an edge that they require is solid and has ``required=true``. One that is
    proven from the estimates is dashed.

    Parameters
    ----------
    jobs : Instance
    view : {"reduced", "full", "compact"}
        The last is derived in docs/algorithms/compact-graph.md.
    order : sequence of str, optional
        An order to number on the jobs.
    component : int or str, optional
        Only this component: its number from 1, or the name of one of its jobs.
    around : str, optional
        Only this job and its nearest neighbours.
    plain : bool
        For a paper: no caption, ranges or weights.
    direction : {"down", "right"}, optional
        The way in which a graph runs. The papers draw G⁰ to the right.
    monochrome : bool
        No colour.

    Returns
    -------
    str

    Examples
    --------
    >>> "n0 -> n1" in to_dot(Instance([1, 3], [2, 4]))
    True
    """
    sketcher = Sketcher(jobs, view, order, component, around, plain, direction, monochrome)
    return dot_of(sketcher.within(EXPORTED))


def dot_of(sketch: Sketch) -> str:
    """Write a sketch as DOT."""
    import pydot

    look: dict[str, Any] = {"fontsize": 10, "nodesep": 0.2, "pad": 0.15, **_FONT}
    if sketch.caption:
        width = 90 if sketch.columns else 64  # A compact drawing is seldom narrow.
        lines = (line for text in sketch.caption for line in textwrap.wrap(text, width))
        look["label"] = _quoted(["", *lines])
    if sketch.caption and not sketch.arcs:  # A row of boxes looks like a sequence, so say it first.
        look["labelloc"] = "t"
    look |= _compact_layout(sketch) if sketch.columns else _layered_layout(sketch)
    if sketch.direction:
        look["rankdir"] = "LR" if sketch.direction == "right" else "TB"
    graph = pydot.Dot("dominance", graph_type="digraph", **look)
    box = {"shape": "box", "style": "rounded,filled", "fillcolor": palette.PAPER}
    graph.set_node_defaults(fontsize=11, color=palette.INK, **box, **_FONT)
    graph.set_edge_defaults(color=palette.GREY, arrowsize=0.7)

    for number, nodes in enumerate(sketch.columns or sketch.ranks):
        for node in nodes:
            node_look = _node_look(node, sketch, column=number)
            graph.add_node(pydot.Node(node.id, id=node.id, **node_look))
    for name, group_look, keys in _groups(sketch):
        group = pydot.Subgraph(name, **group_look)
        for key in keys:
            group.add_node(pydot.Node(key))
        graph.add_subgraph(group)
    for tail, head, arrow in _arrows(sketch):
        graph.add_edge(pydot.Edge(tail, head, **arrow))
    return graph.to_string()


def _groups(sketch: Sketch) -> Iterator[tuple[str, dict[str, Any], Sequence[str]]]:
    """Yield the name, the look and the nodes of each rank, and of the frame of each class."""
    if sketch.columns:
        return
    for rank in sketch.ranks:
        yield "", {"rank": "same"}, [node.id for node in rank]
    frame = {"labeljust": "l", "style": "dashed,rounded"}
    if sketch.caption:  # A plain drawing has no words but names.
        frame["label"] = "any order"
    for number, keys in enumerate(sketch.classes):
        yield f"cluster_{number}", frame, keys


def _arrows(sketch: Sketch) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield the tail, the head and the look of each arrow."""
    junctions = {node.id for node in sketch.boxes if node.kind == "junction"}
    for tail, head in sketch.arcs:
        arrow: dict[str, Any] = {}
        if (tail, head) in sketch.required:
            arrow |= _REQUIRED if sketch.required[tail, head] else _PROVEN
        if tail in junctions and head in junctions:
            arrow = {"penwidth": 1.6} | arrow | {"weight": 8}  # A spine for the eye to run down.
        elif head in junctions:
            arrow["arrowhead"] = "none"  # Many heads would bury the dot.
        yield tail, head, arrow


def _layered_layout(sketch: Sketch) -> dict[str, Any]:
    """Let ranks run downwards, or to the right if they are few and wide."""
    widest = max(map(len, sketch.ranks))
    return {
        "newrank": "true",
        "ranksep": _rank_gap(len(sketch.arcs), len(sketch.ranks)),
        "rankdir": "LR" if widest > max(_BOXES_ACROSS, len(sketch.ranks)) else "TB",
    }


def _compact_layout(sketch: Sketch) -> dict[str, Any]:
    """Lay each column out by itself, and set them side by side."""
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()  # Given the edges here, NetworkX 3.2 warns without SciPy.
    graph.add_edges_from(sketch.arcs)
    ranks = (nx.dag_longest_path_length(graph) + 1) * len(sketch.columns)
    inches = _rank_gap(len(sketch.arcs), ranks)
    layout: dict[str, Any] = {"ranksep": inches, "nodesep": 0.3, "fontsize": 11}
    if len(sketch.arcs) <= _FEW_LINES:
        layout["mclimit"] = 4
    if len(sketch.columns) > 1:
        # One row of columns, aligned at the top (t), in the order of their `sortv` (u).
        # Those that run to the right stand one below the other, aligned at the left (l).
        mode = "array_ul1" if sketch.direction == "right" else f"array_ut{len(sketch.boxes)}"
        layout |= {"pack": 24, "packmode": mode}
    return layout


def _rank_gap(arcs: int, ranks: int) -> float:
    """Return inches. The more lines pass between two ranks, the more room the eye needs."""
    wanted = arcs / ranks / _LINES_PER_INCH
    allowed = min(_WIDEST_GAP, _ALL_GAPS / ranks)
    return round(max(_NARROWEST_GAP, min(wanted, allowed)), 2)


def _node_look(node: Node, sketch: Sketch, column: int) -> dict[str, Any]:
    """Return a node's attributes. Its `column` counts only in a compact drawing."""
    look = _LOOKS[node.kind]
    if sketch.monochrome and node.kind == "settled":
        look = look | {"fillcolor": palette.SILVER, "color": palette.INK}
    if not sketch.columns:
        return {"label": _quoted(node.lines)} | look
    look = {"sortv": column} | look
    if not node.labels:
        return look | {"class": node.kind, "label": _quoted(node.lines)}
    if node.is_class:
        look["peripheries"] = 2
    fill = look.get("fillcolor", palette.PAPER)
    table = _table_of(node, fill, palette.INK if sketch.monochrome else palette.BLUE)
    return look | {"class": "box", "label": table, "margin": "0.1,0.05", "height": 0}


def _quoted(lines: Iterable[str]) -> str:
    # Graphviz 14 can crash on a label whose first line is empty, so a blank line holds a space.
    text = "\n".join(line or " " for line in lines)
    for sign, escaped in (("\\", "\\\\"), ('"', '\\"'), ("&", "&amp;"), ("\n", "\\n")):
        text = text.replace(sign, escaped)
    return f'"{text}"'


def _table_of(box: Node, fill: str, accent: str) -> str:
    """Return the HTML-like label of a box: a line for each job, with its fields aligned."""
    lines = []
    for labels in zip_longest(*box.columns):
        entries = [_cells(label, fill, accent) for label in labels if label is not None]
        lines.append("<tr>" + '<td width="14"></td>'.join(entries) + "</tr>")
    return f'<<table border="0" cellspacing="0" cellpadding="1">{"".join(lines)}</table>>'


def _cells(label: Label, fill: str, accent: str) -> str:
    fields = [("left", '<br align="left"/>'.join([*map(_text, label.name), ""]))]
    if label.position is not None:
        number = f'<font color="{accent}"><b>{label.position}</b></font>'
        fields = [("right", number), ("left", " "), *fields]
    colour = palette.GREY if fill == palette.PAPER else palette.INK  # Grey is faint on a shade.
    for figures in label.figures:
        small = f'<font color="{colour}" point-size="10">{_text(figures)}</font>'
        fields += [("left", " "), ("right", small)]
    # Graphviz gives a cell an element of its own only if it has a tooltip. Its colour is all
    # but transparent, or it would cover the end of a text that the reader's font makes wider.
    return "".join(
        f'<td id="n{label.row}_{k}" tooltip="job" bgcolor="{fill}01" align="{side}">{text}</td>'
        for k, (side, text) in enumerate(fields)
    )


def _text(line: str) -> str:
    """Escape markup, and the backslash with which Graphviz would put in a node's name."""
    return escape(line or " ").replace("\\", "\\\\").replace("]", "&#93;")


def with_job_elements(svg: bytes) -> bytes:
    """Join the cells of row k into ``<g id="nk">``, titled as a node of any other view is."""

    def joined(cells: re.Match[bytes]) -> bytes:
        key = cells[1]
        shapes = b"".join(re.findall(_CELL % key, cells[0], re.DOTALL))
        return b'<g id="%b" class="job"><title>%b</title>%b</g>\n' % (key, key, shapes)

    return _JOB.sub(joined, svg)
