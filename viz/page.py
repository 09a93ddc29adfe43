"""A report or a plan as one self-contained HTML page."""

from __future__ import annotations

import base64
import re
from collections.abc import Sequence
from itertools import filterfalse
from pathlib import PurePath
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from dominance.advice.order_table import OrderRow, order_table
from dominance.advice.report import Report
from dominance.advice.report_summary import account
from dominance.base.arrays import Ints, inverse
from dominance.base.commands import quoted
from dominance.base.errors import InputError
from dominance.base.results import Passage, notes_passages, warning_passages
from dominance.base.text import printable, short
from dominance.graph.relation import relation_of
from dominance.model.checks import check_type
from dominance.model.instance import Instance
from dominance.model.links import Links, through_junctions
from dominance.precedence.limit import past_limit
from dominance.team.output.change_wording import change_facts, options_said
from dominance.team.output.result import TeamPlan
from dominance.team.output.wording import OPTIONS_LABEL, Wording, reason_for
from viz import palette
from viz.plots.catalog import report_plots, with_narrow
from viz.plots.parts import TOO_LARGE
from viz.plots.plan import plot_plan
from viz.rendering import LAYOUT_SECONDS, RenderError, rendered
from viz.sketch import READABLE, Sketcher

_PIXELS_PER_POINT = 4 / 3

#: A table is whole up to this many rows. A longer one makes pointing sluggish, so it starts with
#: these, and gets a button for more.
_ROWS = 1000
#: From so many jobs on, the table has a search box.
_SEARCHABLE = 50
_OPTION = re.compile(r"(?<![\w-])--[a-z]")


class _Row(NamedTuple):
    """A row of the order's table, as `long_table.js` unpacks it. `jobs` has keys and names."""

    places: str
    cells: list[str]
    jobs: list[tuple[str, str]]
    texts: list[str]


def to_html(report: Report | TeamPlan, title: str | None = None) -> str:
    """Return a report or a plan as one page that needs no network and no server.

    A report's page gives the warnings, the answer, the order's table, the graph and the timeline.
    The papers' figures are folded away below, without the plots that say nothing for these jobs.
    A plan's page gives the due dates at risk, the changes, the answer, the chart and the queues.

    Parameters
    ----------
    report : Report or TeamPlan
        As `dominance.analyze` or `dominance.plan` returns it.
    title : str, optional
        A heading, to stand above the result's own headline. By default it names the table.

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
    if isinstance(report, TeamPlan):
        return _plan_page(report, title)
    if not isinstance(report, Report):
        raise InputError(
            f"Expected a Report or a TeamPlan, not {type(report).__name__}. dominance.analyze "
            "and dominance.plan make them."
        )
    return _report_page(report, title)


def _plan_page(plan: TeamPlan, title: str | None) -> str:
    """The page is for the team, so what only the planner can act on stands at its foot."""
    words, source = Wording(plan), plan._table.origin.source
    changes = change_facts(plan, words.times, full=True)
    answer = words.answer(risks=0)
    lead = [("Due dates", words.risk_count()), words.target(), *changes[:1], answer[0]]
    hints = [*filter(_OPTION.search, [*plan.warnings, *plan.assumptions]), words.sooner()]
    hints += [text for _, text in options_said(plan)]
    remedies = words.remedies()
    helps = [(label, _for_the_team(text)) for label, text in remedies if label != OPTIONS_LABEL]
    hints += [text for label, text in remedies if label == "Remedies" and _OPTION.search(text)]
    tries = enumerate((text for label, text in remedies if label == OPTIONS_LABEL), start=1)
    hints += [f"To try remedy {number}, add {options}" for number, options in tries]
    said_elsewhere = ("Due dates", "Target", "Own end", "At risk", "Assumed", "Sooner")
    brief = [fact for fact in answer[1:] if fact[0] not in said_elsewhere and fact not in remedies]

    # The jobs that need nobody have no person's name to go by.
    queues = [(one, words.queue(one), words.listed(one, full=True)) for one in plan.queues]
    queues += [("", list(plan._unqueued), table) for table in words.unqueued(full=True)]
    figures = ["left" if side == "<" else "" for side in words.columns.values()]
    return _rendered(
        "plan.html",
        title=printable(title or (f"The plan for {source}" if source else "The plan")),
        subtitle=words.headline(None),
        lead=Passage("", facts=[fact for fact in lead if fact[1]]),
        answer=Passage("The plan in brief", facts=brief),
        assumed=list(map(_for_the_team, plan.assumptions)),
        account=[line.replace(" by --where", " by a filter") for line in account(plan._table)],
        warnings=warning_passages(list(map(_for_the_team, plan.warnings))),
        risks=Passage("Due dates at risk", words.risks()),
        remedies=Passage("What would help", facts=[] if plan.remedies is None else helps),
        changes=Passage("What has changed", facts=changes[1:]),
        chart=with_narrow(plot_plan, plan, plain=True)._replace(title="Who does what, and when"),
        queues=queues,
        reasons={job.name: reason_for(job) for job in words.at_risk},
        kinds=["", *figures, "words names", *["words own"] * len(plan._table.shown)],
        key=words.key(),
        waiting=words.waiting(),
        hints=Passage("For whoever makes the plan", list(filter(None, hints))),
        notes=words.notes(),
    )


def _for_the_team(text: str) -> str:
    """Leave out the sentences that name an option."""
    sentences = re.split(r"(?<=\.) ", text)
    return " ".join(filterfalse(_OPTION.search, sentences)) or "See the foot of the page."


def _report_page(report: Report, title: str | None) -> str:
    source = report.jobs.origin.source
    title = title or (source and f"The order for {source}")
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

    return _rendered(
        "report.html",
        title=printable(title or report.headline()),
        subtitle=report.headline() if title else None,
        account=account(report.jobs),
        report=report,
        answer=report.answer(
            source and PurePath(source).suffix and f"dominance plan {quoted(source)}"
        ),
        warnings=warning_passages(report.warnings),
        notes=notes_passages([note for note in report.notes if note not in report.warnings]),
        table=table,
        rows=[_row(table.row(index), places, table.linked) for index in range(len(table))],
        texts=[*table.shown, *["After"] * table.linked],
        batch=_ROWS,
        searchable=len(jobs) >= _SEARCHABLE,
        ranks=ranks.tolist(),
        links=list(through_junctions(len(jobs), Links(*places[np.array(jobs.links)].T))),
        graph=graph,
        plots=report_plots(report, law=law),
        too_large=TOO_LARGE if past_limit(jobs) else None,
    )


def _row(row: OrderRow, places: Ints, is_linked: bool) -> _Row:
    jobs = list(zip(row.keys, map(printable, row.names), strict=True))
    texts = [*row.shown, *[row.after] * is_linked]
    return _Row(listed(places[np.asarray(row.rows)]), list(row.cells), jobs, texts)


def _rendered(template: str, **values: Any) -> str:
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
    colours = {name.lower(): getattr(palette, name) for name in palette.__all__}
    return templates.get_template(template).render(colours=colours, **values)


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
