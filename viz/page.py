"""A report as one self-contained HTML page."""

import base64
from typing import Any
from xml.etree import ElementTree

import numpy as np

from dominance.arrays import Ints, inverse
from dominance.errors import InputError
from dominance.graph.relation import relation_of
from dominance.instance import Instance
from dominance.report import Report
from dominance.results import warning_passages
from dominance.text import counted, printable
from viz import palette
from viz.plots.canvas import TOO_LARGE
from viz.plots.catalog import report_plots
from viz.rendering import LAYOUT_SECONDS, RenderError, rendered
from viz.sketch import READABLE, Sketcher

__all__ = ["to_html"]

#: The rows that the table shows at first, and adds at each request.
_ROWS = 200


def to_html(report: Report, title: str | None = None) -> str:
    """Return a page that needs no network and no server."""
    import jinja2

    if not isinstance(report, Report):
        raise InputError(
            f"Expected a Report, not {type(report).__name__}. dominance.analyze makes one."
        )
    jobs, order = report.jobs, relation_of(report.jobs)
    rows, table = jobs.rows_of(report.advice.order), report.order_table()
    # Ranks can tie, so the script knows a job by its place in the relation's sequence. There the
    # jobs of a summary's box stand together, too.
    places = inverse(order.sequence)
    keys = np.column_stack([places, order.opening, order.closing])[rows].tolist()
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("viz"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["printable"] = printable
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return templates.get_template("report.html").render(
        title=printable(title or f"The order of {counted(len(jobs), 'job')}"),
        report=report,
        header=table.header,
        jobs=[(*key, *cells) for key, cells in zip(keys, table.rows, strict=True)],
        links=places[np.array(jobs.links, np.int64)].tolist(),
        warnings=warning_passages(report.warnings),
        notes=[note for note in report.notes if note not in report.warnings],
        too_large=TOO_LARGE,
        batch=_ROWS,
        graph=_graph(jobs, report.advice.order, places),
        plots=_plots(report),
        colours={name.lower(): getattr(palette, name) for name in palette.__all__},
    )


def _graph(jobs: Instance, advised: list[str], places: Ints) -> dict[str, Any]:
    """Return inline SVG whose boxes carry the first and the last of their jobs' `places`."""
    try:
        content, sketch = rendered(Sketcher(jobs, order=advised), READABLE, "svg", LAYOUT_SECONDS)
    except RenderError as error:
        return {"svg": None, "why": str(error)}
    svg = ElementTree.fromstring(content)
    nodes = {node.id: node for rank in sketch.ranks for node in rank}
    for element in svg.iter():
        element.tag = element.tag.rpartition("}")[2]
    for group in svg.iter("g"):
        if (title := group.find("title")) is None:
            continue
        group.remove(title)
        if node := nodes.get(title.text or ""):
            held = places[node.rows]
            group.attrib |= {"data-first": str(held.min()), "data-last": str(held.max())}
            group.attrib |= {"tabindex": "0", "role": "img", "aria-label": ", ".join(node.lines)}
        elif group.get("class") == "edge":
            group.set("data-ends", (title.text or "").replace("->", " "))
    width = float(svg.attrib.pop("width").removesuffix("pt")) * 4 / 3
    del svg.attrib["height"]
    svg.set("style", f"--width:{width:.0f}px")
    return {"svg": ElementTree.tostring(svg, "unicode")}


def _plots(report: Report) -> dict[str, dict[str, str]]:
    return {
        view: {"alt": picture.title, "data": base64.b64encode(picture.content).decode()}
        for view, picture in report_plots(report).items()
    }
