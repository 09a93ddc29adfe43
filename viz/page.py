"""A report as one self-contained HTML page."""

from __future__ import annotations

import base64
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dominance.advice.order_table import OrderRow, order_table
from dominance.advice.report import Report
from dominance.base.arrays import Ints, inverse
from dominance.base.errors import InputError
from dominance.base.results import notes_passages, warning_passages
from dominance.base.text import printable
from dominance.graph.relation import relation_of
from dominance.model.checks import check_type
from dominance.precedence.limit import past_limit
from viz import palette
from viz.inline_graph import inline_graph, listed
from viz.plots.catalog import report_plots
from viz.plots.parts import TOO_LARGE
from viz.rendering import RenderError

if TYPE_CHECKING:
    import jinja2

__all__ = ["to_html"]

#: A table is whole up to this many rows. A longer one makes pointing sluggish, so it starts with
#: these, and gets a search box and a button for more.
_ROWS = 1000


class _Row(NamedTuple):
    """A row of the order's table, as the template and `long_table.js` unpack it."""

    places: str
    cells: list[str]
    names: list[str]
    after: str


def to_html(report: Report, title: str | None = None) -> str:
    """Return a report as one page that needs no network and no server.

    The page gives the warnings, the answer, the order's table, the graph and the timeline, and
    then the details and the notes. A plot that says nothing for these jobs is left out.

    Parameters
    ----------
    report : Report
        As `dominance.analyze` returns it.
    title : str, optional
        A heading, to stand above the report's own headline.

    Returns
    -------
    str
        The HTML. Save it as UTF-8.

    Examples
    --------
    >>> import dominance as dm
    >>> "<h1>This week</h1>" in to_html(dm.analyze(dm.Instance([1, 3], [5, 7])), "This week")
    True
    """
    check_type("title", title, str | None, "some text")
    if not isinstance(report, Report):
        raise InputError(
            f"Expected a Report, not {type(report).__name__}. dominance.analyze makes one."
        )
    jobs, order, law = report.jobs, report.advice.order, report.advice.law
    relation, table = relation_of(jobs), order_table(jobs, order, law)
    # Ranks can tie, so the script knows a job by its place in the relation's sequence.
    places = inverse(relation.sequence)
    ranks = np.column_stack([relation.opening, relation.closing])[relation.sequence]

    graph: dict[str, Any]
    try:
        graph = {"svg": inline_graph(jobs, order, places)}
    except RenderError as error:
        graph = {"svg": None, "why": str(error)}

    return _template().render(
        title=printable(title or report.headline()),
        subtitle=report.headline() if title else None,
        report=report,
        warnings=warning_passages(report.warnings),
        notes=notes_passages([note for note in report.notes if note not in report.warnings]),
        table=table,
        rows=[_row(table.row(index), places) for index in range(len(table))],
        batch=_ROWS,
        ranks=ranks.tolist(),
        links=places[np.array(jobs.links, np.int64)].tolist(),
        graph=graph,
        plots=report_plots(report, law=law),
        too_large=TOO_LARGE if past_limit(jobs) else None,
        colours={name.lower(): getattr(palette, name) for name in palette.__all__},
    )


def _row(row: OrderRow, places: Ints) -> _Row:
    names = [printable(name) for name in row.names]
    return _Row(listed(places[np.asarray(row.rows)]), list(row.cells), names, row.after)


def _template() -> jinja2.Template:
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("viz"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["printable"] = printable
    templates.filters["base64"] = lambda content: base64.b64encode(content).decode()
    templates.filters["side"] = {"<": "left", ">": "right"}.get
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return templates.get_template("report.html")
