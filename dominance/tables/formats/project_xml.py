"""MS Project's XML as a grid with a row for each task. docs/input.md says what is kept."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import cache
from xml.etree.ElementTree import Element, ParseError, fromstring

from dominance.base.errors import InputError
from dominance.base.exact import exact_text
from dominance.base.text import short
from dominance.tables.cells.owners import owner_text
from dominance.tables.formats.project_calendars import Calendars, texts
from dominance.tables.shared.grid import Grid, Numeral
from dominance.tables.shared.limits import check_limit

#: The numbers of Microsoft's schema. A format is 32 higher if the duration is marked as a guess.
_LINK_TYPES = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}
_ELAPSED = {str(code + guess) for code in (4, 6, 8, 10, 12, 20) for guess in (0, 32)}
_PERCENT = {"19", "20", "51", "52"}
_CONSTRAINTS = {
    "2": "Must Start On",
    "3": "Must Finish On",
    "4": "Start No Earlier Than",
    "5": "Start No Later Than",
    "6": "Finish No Earlier Than",
    "7": "Finish No Later Than",
}
_USUAL_PRIORITY = "500"


def project_grid(text: str, source: str) -> Grid:
    """Read the text of such a file."""
    root = _parsed(text, source)
    tasks = root.findall("{*}Tasks/{*}Task")
    marks = zip(tasks, texts(tasks, "UID"), texts(tasks, "IsNull"), strict=True)
    # Task 0 is the whole project.
    tasks = [task for task, key, is_null in marks if key != "0" and is_null != "1"]
    if not tasks:
        raise InputError(f"{source} is MS Project's XML, but has no tasks.")
    try:
        columns = _columns(tasks)
        people = _people(root, columns["UID"])
        calendars = Calendars(root, tasks, {one: None for own in people for one in own})
        shares = [list(map(cache(calendars.share), columns[key])) for key in ("Start", "Finish")]
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"{source} has a calendar or a time that is not valid: {error}.") from None
    owner = cache(lambda own: owner_text(texts(own, "Name")))
    columns["Resource Names"] = [owner(tuple(own)) for own in people]
    columns["Start share"], columns["End share"] = shares
    filled = {header: cells for header, cells in columns.items() if any(cells)}
    rows = [tuple(filled), *zip(*filled.values(), strict=True)]
    return Grid(source, rows, "records", plan=calendars.settings, plan_warnings=calendars.warnings)


def _parsed(text: str, source: str) -> Element:
    if "<!DOCTYPE" in text:  # Its entities could expand without limit.
        raise InputError(f"{source} has a DOCTYPE, which MS Project's XML does not. Remove it.")
    first_tag = re.search(r"<(?:\w+:)?(\w+)", re.sub("(?s)<!--.*?-->", "", text[:20_000]))
    if not first_tag or first_tag[1] != "Project":
        raise InputError(
            f"{source} is XML, but neither MS Project's nor GraphML. Export it in MS Project's "
            "XML format, or as .xlsx or CSV."
        )
    check_limit("rows", text.count("Task>") // 2, source)
    check_limit("XML tags", text.count("<"), source)
    if "Project>" not in text[-2000:]:
        raise InputError(f"{source} is cut off before the end of its XML. Export it again.")
    try:
        return fromstring(text.lstrip())
    except (ParseError, ValueError) as error:
        raise InputError(f"{source} is not valid XML: {short(str(error), 80)}.") from None


def _columns(tasks: list[Element]) -> dict[str, list[str]]:
    def column(tag: str) -> list[str]:
        return texts(tasks, tag)

    durations = zip(column("Duration"), column("DurationFormat"), column("Summary"), strict=True)
    states = zip(column("Active"), column("ActualStart"), strict=True)
    constraints = [_CONSTRAINTS.get(kind, "") for kind in column("ConstraintType")]
    dates = zip(constraints, column("ConstraintDate"), strict=True)
    link_tag, hours = tasks[0].tag.removesuffix("Task") + "PredecessorLink", cache(_hours)
    return {
        **{tag: column(tag) for tag in ("UID", "Name", "OutlineLevel")},
        "Duration": ["" if group == "1" else hours(text, form) for text, form, group in durations],
        **{tag: column(tag) for tag in ("Start", "Finish", "Deadline")},
        "Predecessors": ["; ".join(map(_link, task.findall(link_tag))) for task in tasks],
        # An inactive task passes its links on, as a cancelled one does.
        "Status": [
            "cancelled" if active == "0" else begun and "started" for active, begun in states
        ],
        "% Complete": [
            f"{share}%" if share.strip("0.") else "" for share in column("PercentComplete")
        ],
        "Constraint Type": constraints,
        "Constraint Date": [kind and day for kind, day in dates],
        "Priority": column("Priority") if set(column("Priority")) - {_USUAL_PRIORITY, ""} else [],
    }


def _hours(duration: str, form: str) -> str:
    """Write a duration in one unit. Any other text stays, for the reader of cells to judge.

    >>> _hours("PT7H30M0S", "7"), _hours("PT96H0M0S", "8")
    ('7.5 h', '96 eh')
    """
    if not (found := re.fullmatch(r"PT(\d{1,20})H(\d\d?)M(\d\d?(?:\.\d{1,9})?)S", duration)):
        return duration
    hours, minutes, seconds = map(Fraction, found.groups())
    unit = "eh" if form in _ELAPSED else "h"
    return Numeral(f"{exact_text(hours + minutes / 60 + seconds / 3600)} {unit}")


def _link(link: Element) -> str:
    fields = {child.tag.rpartition("}")[2]: (child.text or "").strip() for child in link}
    kind, lag, form = (fields.get(tag, "") for tag in ("Type", "LinkLag", "LagFormat"))
    # A link from another project has a UID of that project, so it must find no row here.
    first = fields.get("CrossProjectName") if fields.get("CrossProject") == "1" else None
    return (first or fields.get("PredecessorUID", "")) + _terms(kind, lag, form)


@cache
def _terms(kind: str, lag: str, form: str) -> str:
    """A lag is in percent, or in tenths of a minute."""
    kind, elapsed = _LINK_TYPES.get(kind, "FS"), "e" if form in _ELAPSED else ""
    if not lag.strip("0"):
        return "" if kind == "FS" else kind
    if not re.fullmatch(r"-?\d{1,20}", lag):
        return f"{kind}+{lag}?"
    if form in _PERCENT:
        return f"{kind}{int(lag):+}{elapsed}%"
    return f"{kind}{Decimal(lag) / 10:+f} {elapsed}min"


def _people(root: Element, keys: list[str]) -> list[list[Element]]:
    """Return the resources of each task that are work, and no material or cost."""
    resources = root.findall("{*}Resources/{*}Resource")
    facts = zip(resources, *(texts(resources, tag) for tag in ("UID", "Name", "Type")), strict=True)
    by_key = {key: one for one, key, name, kind in facts if name and kind in ("", "1")}
    people: dict[str, list[Element]] = {}
    assignments = root.findall("{*}Assignments/{*}Assignment")
    for task, key in zip(*(texts(assignments, t) for t in ("TaskUID", "ResourceUID")), strict=True):
        if key in by_key:
            people.setdefault(task, []).append(by_key[key])
    return [people.get(key, []) for key in keys]
