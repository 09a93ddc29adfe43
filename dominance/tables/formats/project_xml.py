"""MS Project's XML as a grid with a row for each task. docs/input.md says what is kept."""

import re
from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import chain
from xml.etree.ElementTree import Element, ParseError, fromstring

from dominance.base.errors import InputError
from dominance.base.exact import exact_text
from dominance.base.text import short
from dominance.tables.cells.owners import owner_text
from dominance.tables.formats.project_calendars import Calendars, text_of
from dominance.tables.shared.grid import Grid, Numeral
from dominance.tables.shared.limits import check_limit

#: The numbers of Microsoft's schema. A format is 32 higher if the duration is marked as a guess.
_LINK_TYPES = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}
_ELAPSED = {str(code + guess) for code in (4, 6, 8, 10, 12, 20) for guess in (0, 32)}
_PERCENT = {"19", "20", "51", "52"}
_CONSTRAINTS = {"2": "MSO", "3": "MFO", "4": "SNET", "5": "Start No Later Than", "7": "FNLT"}
_CONSTRAINTS["6"] = "Finish No Earlier Than"
#: The root's two tags are sought within so many characters of the ends, to refuse quickly.
_HEAD, _TAIL = 20_000, 2_000
_NAMESPACE = ' xmlns="http://schemas.microsoft.com/project"'


def project_grid(text: str, source: str) -> Grid:
    """Read the text of such a file. Task 0 is the whole project, and no row."""
    root = _parsed(text, source)
    real = (task for task in root.iterfind("Tasks/Task") if text_of(task, "IsNull") != "1")
    if not (tasks := [task for task in real if text_of(task, "UID") != "0"]):
        raise InputError(f"{source} is MS Project's XML, but has no tasks.")
    people = _people(root)
    try:
        calendars = Calendars(root, tasks, dict.fromkeys(chain(*people.values())))
        owner = cache(lambda *own: owner_text(text_of(person, "Name") for person in own))
        share = cache(calendars.share)
        records = [_record(task, owner(*people[text_of(task, "UID")]), share) for task in tasks]
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"{source} has a calendar or a time that is not valid: {error}.") from None
    columns = zip(records[0], *map(dict.values, records), strict=True)
    filled = (column for column in columns if any(column[1:]))  # Each begins with its header.
    rows = list(zip(*filled, strict=True))
    plan, warnings = calendars.settings, calendars.warnings
    return Grid(source, rows, "records", links_by_key=True, plan=plan, plan_warnings=warnings)


def _parsed(text: str, source: str) -> Element:
    if "<!DOCTYPE" in text:  # Its entities could expand without limit.
        raise InputError(f"{source} has a DOCTYPE, which MS Project's XML does not. Remove it.")
    first_tag = re.search(r"<(?:\w+:)?(\w+)", re.sub("(?s)<!--.*?-->", "", text[:_HEAD]))
    if not first_tag or first_tag[1] != "Project":
        raise InputError(
            f"{source} is XML, but neither MS Project's nor GraphML. Export it in MS Project's "
            "XML format, or as .xlsx or CSV."
        )
    check_limit("XML tags", text.count("<"), source)
    if "Project>" not in text[-_TAIL:]:
        raise InputError(f"{source} is cut off before the end of its XML. Export it again.")
    try:  # Taking the usual namespace out of the text is far quicker than out of each element.
        root = fromstring(text.lstrip().replace(_NAMESPACE, "", 1))
    except (ParseError, ValueError) as error:
        raise InputError(f"{source} is not valid XML: {short(str(error), 80)}.") from None
    for element in root.iter() if root.tag != "Project" else ():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _record(task: Element, owner: str, share: Callable[[str], str]) -> dict[str, str]:
    text = partial(text_of, task)
    start, finish, percent = text("Start"), text("Finish"), text("PercentComplete")
    duration = _hours(text("Duration"), text("DurationFormat"))
    constraint = _CONSTRAINTS.get(text("ConstraintType"), "")
    return {
        "UID": text("UID"),
        "Name": text("Name"),
        "Outline Level": text("OutlineLevel"),
        "Duration": "" if text("Summary") == "1" else duration,
        "Start": start,
        "Finish": finish,
        "Predecessors": "; ".join(map(_link, task.findall("PredecessorLink"))),
        "Resource Names": owner,
        # An inactive task passes its links on, as a cancelled one does.
        "Status": "cancelled" if text("Active") == "0" else text("ActualStart") and "started",
        "% Complete": f"{percent}%" if percent.strip("0.") else "",
        "Deadline": text("Deadline"),
        "Constraint Type": constraint,
        "Constraint Date": constraint and text("ConstraintDate"),
        "Start share": share(start),
        "End share": share(finish),
    }


@lru_cache(maxsize=4096)
def _hours(duration: str, form: str) -> str:
    """Write PT7H30M0S as 7.5 h. Any other text stays, for the reader of cells to judge."""
    if not (found := re.fullmatch(r"PT(\d{1,20})H(\d\d?)M(\d\d?(?:\.\d{1,9})?)S", duration)):
        return duration
    hours, minutes, seconds = map(Fraction, found.groups())
    unit = "eh" if form in _ELAPSED else "h"
    return Numeral(f"{exact_text(hours + minutes / 60 + seconds / 3600)} {unit}")


def _link(link: Element) -> str:
    """A link from another project names that project, so that it finds no row here."""
    first = text_of(link, "CrossProjectName") or text_of(link, "PredecessorUID")
    kind, lag = _LINK_TYPES.get(text_of(link, "Type"), "FS"), text_of(link, "LinkLag")
    if not lag.strip("0"):
        return first if kind == "FS" else first + kind
    form = text_of(link, "LagFormat")
    elapsed = "e" if form in _ELAPSED else ""
    if form in _PERCENT:
        return f"{first}{kind}{float(lag):+g}{elapsed}%"
    return f"{first}{kind}{float(lag) / 10:+.12g} {elapsed}min"  # It counts tenths of a minute.


def _people(root: Element) -> defaultdict[str, list[Element]]:
    """Return by task the resources of type 1: those that are work, and no material or cost."""
    named = (one for one in root.iterfind("Resources/Resource") if text_of(one, "Name"))
    by_key = {text_of(one, "UID"): one for one in named if text_of(one, "Type") in ("", "1")}
    people = defaultdict(list)
    for assignment in root.iterfind("Assignments/Assignment"):
        if (key := text_of(assignment, "ResourceUID")) in by_key:
            people[text_of(assignment, "TaskUID")].append(by_key[key])
    return people
