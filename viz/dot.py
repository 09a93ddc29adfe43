"""The dominance digraph in Graphviz's DOT language."""

import textwrap
from collections.abc import Iterable
from typing import Any

from dominance.instance import Instance
from viz import palette
from viz.sketch import EXPORTED, Sketch, Sketcher

__all__ = ["dot_of", "to_dot"]

_FONT = {"fontname": '"Helvetica,Arial,sans-serif"', "fontcolor": f'"{palette.INK}"'}
_LOOKS: dict[str, dict[str, Any]] = {
    "contested": {},
    "settled": {"fillcolor": f'"{palette.PALE}"', "color": f'"{palette.BLUE}"', "penwidth": 2},
    "group": {
        "fillcolor": f'"{palette.MIST}"',
        "style": "filled",
        "shape": "box3d",
        "margin": 0.12,
    },
}
#: By whether an arrow is required. Stroke and head differ, so that greyscale keeps them apart.
_ARROWS: dict[bool | None, dict[str, Any]] = {
    None: {},
    True: {"color": f'"{palette.INK}"', "penwidth": 1.6, "required": "true"},
    False: {"style": "dashed", "arrowhead": "empty"},
}


def to_dot(
    jobs: Instance,
    view: str = "reduced",
    *,
    order: Iterable[str] | None = None,
    component: int | str | None = None,
    around: str | None = None,
) -> str:
    """Return G⁰ (``reduced``) or the whole digraph (``full``) as DOT, with layers as ranks.

    The job of row k is the node ``nk``, and its name stands in the label. Past 20,000 jobs or
    100,000 arcs the graph is a summary, and its label says so. See `draw` for the options.

    Under constraints, an edge that they require is solid and has ``required=true``. One that is
    proven from the estimates is dashed.

    Examples
    --------
    >>> "n0 -> n1" in to_dot(Instance([1, 3], [2, 4]))
    True
    """
    return dot_of(Sketcher(jobs, view, order, component, around).within(EXPORTED))


def dot_of(sketch: Sketch) -> str:
    """Write a sketch as DOT. Ranks run downwards, or to the right if they are few and wide."""
    import pydot

    widest = max(map(len, sketch.ranks))
    caption = ["", *(line for text in sketch.caption for line in textwrap.wrap(text, 64))]
    look: dict[str, Any] = {"label": _quoted(caption), "fontsize": 10, "newrank": "true", **_FONT}
    look |= {
        "nodesep": 0.2,
        "ranksep": 0.3 + len(sketch.arcs) / len(sketch.ranks) / 60,
        "pad": 0.15,
    }
    look["rankdir"] = "LR" if widest > max(6, len(sketch.ranks)) else "TB"
    graph = pydot.Dot("dominance", graph_type="digraph", **look)
    box = {"shape": "box", "style": '"rounded,filled"', "fillcolor": f'"{palette.PAPER}"'}
    graph.set_node_defaults(fontsize=11, color=f'"{palette.INK}"', **box, **_FONT)
    graph.set_edge_defaults(color=f'"{palette.GREY}"', arrowsize=0.7)

    for rank in sketch.ranks:
        for node in rank:
            graph.add_node(
                pydot.Node(node.id, id=node.id, label=_quoted(node.lines), **_LOOKS[node.kind])
            )
    groups = [pydot.Subgraph(rank="same") for _ in sketch.ranks]
    dashed: dict[str, Any] = {"label": '"any order"', "labeljust": "l", "style": '"dashed,rounded"'}
    groups += [pydot.Subgraph(f"cluster_{k}", **dashed) for k in range(len(sketch.classes))]
    members = [[node.id for node in rank] for rank in sketch.ranks] + list(sketch.classes)
    for group, ids in zip(groups, members, strict=True):
        for key in ids:
            group.add_node(pydot.Node(key))
        graph.add_subgraph(group)
    for tail, head in sketch.arcs:
        graph.add_edge(pydot.Edge(tail, head, **_ARROWS[sketch.required.get((tail, head))]))
    return graph.to_string()


def _quoted(lines: Iterable[str]) -> str:
    # Graphviz 14 can crash on a label whose first line is empty, so a blank line holds a space.
    text = "\n".join(line or " " for line in lines)
    for sign, escaped in (("\\", "\\\\"), ('"', '\\"'), ("&", "&amp;"), ("\n", "\\n")):
        text = text.replace(sign, escaped)
    return f'"{text}"'
