"""The default drawing as SVG for the page, with what its script needs to follow the pointer."""

from collections.abc import Sequence
from xml.etree import ElementTree

from dominance.base.arrays import Ints
from dominance.base.text import short
from dominance.model.instance import Instance
from viz.rendering import LAYOUT_SECONDS, rendered
from viz.sketch import READABLE, Sketcher

_PIXELS_PER_POINT = 4 / 3


def inline_graph(jobs: Instance, order: Sequence[str], places: Ints) -> str:
    """Return SVG in which each job or group of jobs lists its `places`, and each line its ends."""
    content, sketch = rendered(Sketcher(jobs, order=order), READABLE, "svg", LAYOUT_SECONDS)
    nodes = {node.id: node for rank in sketch.ranks for node in rank}
    svg = ElementTree.fromstring(content)
    for element in svg.iter():  # HTML knows SVG's tags without their namespace.
        element.tag = element.tag.rpartition("}")[2]

    for group in svg.iter("g"):
        # Graphviz titles a node with its id, and an edge "tail->head". As tooltips they mislead.
        if (title := group.find("title")) is None:
            continue
        group.remove(title)
        key = title.text or ""
        if node := nodes.get(key):
            group.set("data-places", listed(places[node.rows]))
            group.set("data-name", short(jobs.names[node.rows[0]]))
            group.set("tabindex", "0")
            group.set("role", "img")
            group.set("aria-label", ", ".join(node.lines))
        elif group.get("class") == "edge":
            group.set("data-ends", key.replace("->", " "))

    # The style sheet sizes the drawing, starting from its natural width.
    width = float(svg.attrib.pop("width").removesuffix("pt")) * _PIXELS_PER_POINT
    del svg.attrib["height"]
    svg.set("style", f"--width:{width:.0f}px")
    return ElementTree.tostring(svg, "unicode")


def listed(places: Ints) -> str:
    """Return the value of a ``data-places`` attribute."""
    return " ".join(map(str, places.tolist()))
