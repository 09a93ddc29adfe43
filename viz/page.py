"""A report as one self-contained HTML page."""

import base64
from typing import Any
from xml.etree import ElementTree

from dominance.errors import InputError
from dominance.graph.ranks import interval_order
from dominance.instance import Instance
from dominance.report import Report
from dominance.text import counted, printable
from viz import palette
from viz.plots.canvas import figure_bytes
from viz.plots.cuts import plot_cuts
from viz.plots.intervals import plot_intervals
from viz.plots.scorecard import plot_scorecard
from viz.plots.stability import plot_stability
from viz.plots.timeline import plot_timeline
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
    jobs, order = report.jobs, interval_order(report.jobs)
    rows, table = jobs.rows_of(report.advice.order), report.order_table()
    ranks = zip(order.opening[rows].tolist(), order.closing[rows].tolist(), strict=True)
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
        jobs=[(*pair, *cells) for pair, cells in zip(ranks, table.rows, strict=True)],
        batch=_ROWS,
        graph=_graph(jobs, report.advice.order),
        plots=_plots(report),
        colours={name.lower(): getattr(palette, name) for name in palette.__all__},
    )


def _graph(jobs: Instance, advised: list[str]) -> dict[str, Any]:
    """Return inline SVG whose boxes carry their ranks on the axis, for the script to compare."""
    try:
        content, sketch = rendered(Sketcher(jobs, order=advised), READABLE, "svg", LAYOUT_SECONDS)
    except RenderError as error:
        return {"svg": None, "why": str(error)}
    order, svg = interval_order(jobs), ElementTree.fromstring(content)
    nodes = {node.id: node for rank in sketch.ranks for node in rank}
    for element in svg.iter():
        element.tag = element.tag.rpartition("}")[2]
    for group in svg.iter("g"):
        if (title := group.find("title")) is None:
            continue
        group.remove(title)
        if node := nodes.get(title.text or ""):
            opening, closing = order.opening[node.rows], order.closing[node.rows]
            ranks = {"open": opening.min(), "last": opening.max(), "close": closing.max()}
            group.attrib |= {f"data-{key}": str(rank) for key, rank in ranks.items()}
            group.attrib |= {"tabindex": "0", "role": "img", "aria-label": ", ".join(node.lines)}
        elif group.get("class") == "edge":
            group.set("data-ends", (title.text or "").replace("->", " "))
    width = float(svg.attrib.pop("width").removesuffix("pt")) * 4 / 3
    del svg.attrib["height"]
    svg.set("style", f"--width:{width:.0f}px")
    return {"svg": ElementTree.tostring(svg, "unicode")}


def _plots(report: Report) -> dict[str, dict[str, str]]:
    jobs, order = report.jobs, report.advice.order
    plots = {
        "timeline": plot_timeline(jobs, order),
        "intervals": plot_intervals(jobs),
        "stability": plot_stability(jobs, order),
        "cuts": plot_cuts(jobs),
        "scorecard": plot_scorecard(report),
    }
    return {
        view: {
            "alt": ax.get_title("left"),
            "data": base64.b64encode(figure_bytes(ax, "svg")).decode(),
        }
        for view, ax in plots.items()
    }
