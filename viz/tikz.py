"""A sketch as a TikZ picture, at the places that Graphviz gave it."""

import json
import textwrap
from collections.abc import Iterable, Iterator
from string import Template
from typing import Any

from dominance.base.errors import TooLargeError
from dominance.base.tex import GLYPH, escaped
from viz import palette
from viz.labels import Node
from viz.sketch import Sketch

#: The format in which Graphviz gives places. They are in points, and sizes in inches.
LAYOUT_FORMAT = "json0"
#: TeX has no length past 16,383 points.
_LONGEST = 16_000
#: The points of paper around a picture that is compiled alone.
_MARGIN = 12
_POINTS_PER_INCH = 72

_FRAME = r"""% Compile this file alone, or \input it in a document that has \usepackage{tikz}.
\ifdefined\tikzpicture
  \def\dominanceend{}%
\else
  \def\dominanceend{\end{document}}
  \documentclass{article}
  \usepackage[papersize={${width}bp,${height}bp},margin=${margin}bp]{geometry}
  \usepackage{tikz}
  \pagestyle{empty}
  \parindent=0pt
  \begin{document}
\fi
\begin{tikzpicture}[
  x=1bp, y=1bp, font=\sffamily\small,
  contested/.style={draw, rounded corners, align=center, inner sep=1bp},
  settled/.style={contested, thick, fill=dominanceshade},
  group/.style={contested, sharp corners, fill=black!5},
  junction/.style={circle, fill, inner sep=0},
  connector/.style={circle, draw, inner sep=0},
  caption/.style={align=center, font=\sffamily\footnotesize},
  arc/.style={-latex},
  required/.style={arc, very thick},
  proven/.style={arc, dashed, black!60},
]
  \definecolor{dominanceshade}{HTML}{$shade}
$glyph
  \useasboundingbox (0,0) rectangle $corner;
"""


def tikz_of(sketch: Sketch, layout: bytes) -> str:
    """Write a picture that compiles alone, and can be the input of another document."""
    graph = json.loads(layout, strict=False)
    *_, width, height = map(float, graph["bb"].split(","))
    if max(width, height) > _LONGEST:
        raise TooLargeError("This is too large for TeX. Draw a component, or the compact view.")
    shade = palette.SILVER if sketch.monochrome else palette.PALE
    # The paper has a point to spare, so that rounding cannot push the picture to a second page.
    frame = Template(_FRAME).substitute(
        width=f"{width + 2 * _MARGIN + 1:.0f}",
        height=f"{height + 2 * _MARGIN + 1:.0f}",
        margin=_MARGIN,
        shade=shade[1:].upper(),
        glyph=textwrap.indent(GLYPH, "  "),
        corner=_point(f"{width},{height}"),
    )
    lines = [*_nodes(sketch, graph["objects"]), *map(_arrow, graph.get("edges", ()))]
    if sketch.caption:
        caption = _lines(graph["label"].replace("\\n", "\n").strip().splitlines())
        lines.append(rf"\node[caption] at {_point(graph['lp'])} {{{caption}}};")
    body = textwrap.indent("\n".join(lines), "  ")
    return frame + body + "\n\\end{tikzpicture}%\n\\dominanceend\n"


def _nodes(sketch: Sketch, objects: list[dict[str, Any]]) -> Iterator[str]:
    drawn = {node.id: node for node in sketch.boxes}
    for place in objects:
        if node := drawn.get(place["name"]):
            style = node.kind + ", double" * node.is_class
            text = _list(node) if sketch.columns else _lines(node.lines)
            width, height = (_POINTS_PER_INCH * float(place[key]) for key in ("width", "height"))
            size = f"minimum width={width:.0f}bp, minimum height={height:.0f}bp"
            yield rf"\node[{style}, {size}] ({node.id}) at {_point(place['pos'])} {{{text}}};"
        elif place["name"].startswith("cluster") and "bb" in place:  # The frame of a class.
            left, bottom, right, top = place["bb"].split(",")
            yield rf"\draw[dashed, rounded corners] ({left},{bottom}) rectangle ({right},{top});"


def _arrow(edge: dict[str, Any]) -> str:
    """Graphviz gives the tip as "e,x,y", and then the points of cubic curves."""
    words = edge["pos"].split()
    tips = [_point(word.removeprefix("e,")) for word in words if word.startswith("e,")]
    start, *points = (_point(word) for word in words if not word.startswith("e,"))
    curves = zip(points[0::3], points[1::3], points[2::3], strict=True)
    path = " ".join([start, *(f".. controls {a} and {b} .. {end}" for a, b, end in curves)])
    style = "arc"
    if edge.get("required"):
        style = "required"
    elif edge.get("style"):  # Only proven arrows have one: they are dashed.
        style = "proven"
    if not tips:  # A line into a junction has no head.
        return rf"\draw[{style}, -] {path};"
    return rf"\draw[{style}] {path} -- {tips[0]};"


def _point(text: str) -> str:
    x, y = map(float, text.split(","))
    return f"({x:.1f},{y:.1f})"


def _list(box: Node) -> str:
    """Return a box's jobs in columns, or else a connector's mark."""
    tables = []
    for labels in box.columns:
        rows = []
        for label in labels:
            figures = escaped(", ".join(label.figures))
            first, *rest = map(escaped, label.lines[: len(label.name)])
            rows += [rf"{first} & {{\footnotesize {figures}}}", *rest]
        tables.append(r"\begin{tabular}[t]{@{}l@{ }r@{}}" + r" \\ ".join(rows) + r"\end{tabular}")
    return r"\quad".join(tables) or escaped(box.lines[0])


def _lines(lines: Iterable[str]) -> str:
    return r" \\ ".join(rf"\strut {escaped(line)}" for line in lines)
