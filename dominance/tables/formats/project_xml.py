"""MS Project's XML as a grid with a row for each task. docs/input.md says what is kept."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import chain
from statistics import mode
from xml.etree.ElementTree import Element, ParseError, fromstring

import numpy as np

from dominance.base.errors import InputError
from dominance.base.exact import exact_text
from dominance.base.text import figure, listing, short
from dominance.model.dependencies import joined_links
from dominance.model.origin import WORKING_DAYS, PlanSettings
from dominance.tables.cells.amounts import rough_size
from dominance.tables.cells.owners import owner_text
from dominance.tables.shared.grid import Grid, Numeral
from dominance.tables.shared.refusal import check_limit

#: The numbers of Microsoft's schema. A format is 32 higher if the duration is marked as a guess.
_LINK_TYPES = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}
_ELAPSED = {str(code + guess) for code in (4, 6, 8, 10, 12, 20) for guess in (0, 32)}
_PERCENT = {"19", "20", "51", "52"}
_CONSTRAINTS = {"2": "MSO", "3": "MFO", "4": "SNET", "5": "Start No Later Than", "7": "FNLT"}
_CONSTRAINTS["6"] = "Finish No Earlier Than"
#: The root's two tags are sought within so many characters of the ends, to refuse quickly.
_HEAD, _TAIL = 20_000, 2_000
_NAMESPACE = ' xmlns="http://schemas.microsoft.com/project"'

#: The stretches of one working day, in minutes from midnight.
_Hours = tuple[tuple[int, int], ...]

#: The schema numbers the days from 1, and uses 0 for an exception.
_DAYS = {"2": "Mon", "3": "Tue", "4": "Wed", "5": "Thu", "6": "Fri", "7": "Sat", "1": "Sun"}
_USUAL_HOURS: _Hours = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
#: Exceptions of these types are one run of days, unless they have a period. The others recur.
_RUNS = ("", "1", "7", "9")
#: A longer run of days off is no holiday, and would take long to list.
_LONGEST_RUN = np.timedelta64(2 * 366, "D")
_DAY = np.timedelta64(1, "D")


def project_grid(text: str, source: str) -> Grid:
    """Read the text of such a file. Task 0 is the whole project, and no row."""
    root = _parsed(text, source)
    real = (task for task in root.iterfind("Tasks/Task") if text_of(task, "IsNull") != "1")
    if not (tasks := [task for task in real if text_of(task, "UID") != "0"]):
        raise InputError(f"{source} is MS Project's XML, but has no tasks.")
    people = _people(root)
    try:
        calendars = _Calendars(root, tasks, dict.fromkeys(chain(*people.values())))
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


def text_of(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


class _Calendars:
    """The `settings` that a plan keeps of the calendars, and `warnings` about the rest."""

    def __init__(self, root: Element, tasks: list[Element], people: Iterable[Element]) -> None:
        self._by_key = {text_of(one, "UID"): one for one in root.iterfind("Calendars/Calendar")}
        self._lost = lost = defaultdict[str, list[str]](list)
        key = text_of(root, "CalendarUID") or next(iter(self._by_key), "")
        week, holidays = self._calendar(key)
        self._hours = mode(week.values())
        # The stated length of a day is only a setting, which often differs from the calendar's.
        lengths = int(text_of(root, "MinutesPerDay") or _length(_USUAL_HOURS)), _length(self._hours)
        shown = _day_lengths(tasks, week) if len(set(lengths)) > 1 else []
        self._day = max(lengths, key=shown.count)  # In a tie, the stated one counts.
        if unusual := [day for day, hours in week.items() if _length(hours) != self._day]:
            lost[f"days that do not have {figure(self._day / 60)} hours"] = unusual

        away = []
        for person in people:
            name, own_key = text_of(person, "Name"), text_of(person, "CalendarUID")
            own_week, days_off = self._calendar(own_key if own_key in self._by_key else key)
            if own_week != week:
                lost["the shifts or working weeks of people"].append(name)
            if float(text_of(person, "MaxUnits") or 1) != 1:
                lost["resource units other than 100% (see --people)"].append(name)
            if days_off - holidays:
                away.append(f"{name}={','.join(sorted(days_off - holidays))}")
        for task in tasks:
            if (own_key := text_of(task, "CalendarUID")) != key and own_key in self._by_key:
                lost["the calendars of individual tasks"].append(text_of(task, "Name"))
            if text_of(task, "ConstraintType") == "1":
                lost["the constraint As Late As Possible"].append(text_of(task, "Name"))

        self.settings = PlanSettings(
            own_dates=WORKING_DAYS,
            workdays=",".join(week),
            holidays=",".join(sorted(holidays)) or None,
            away=joined_links(away) or None,
            hours_per_day=str(Fraction(self._day, 60)),
        )
        self.warnings = tuple(
            f"The plan cannot keep {what}: {listing([*dict.fromkeys(names)])}. Check their dates."
            for what, names in lost.items()
        )

    def share(self, moment: str) -> str:
        """Return how much of the working day has passed at a time, if the day's hours are known."""
        if _length(self._hours) != self._day or "T" not in moment:
            return ""
        now = _minutes(moment.partition("T")[2])
        passed = sum(min(max(now - start, 0), stop - start) for start, stop in self._hours)
        return repr(passed / self._day)

    def _calendar(self, key: str) -> tuple[dict[str, _Hours], set[str]]:
        """Return the hours of each working day and the days off, those of its base included."""
        week = dict.fromkeys(_DAYS.values(), _USUAL_HOURS) | {"Sat": (), "Sun": ()}
        days_off, own = set[str](), self._by_key.get(key, Element("none"))
        base = self._by_key.get(text_of(own, "BaseCalendarUID"))
        for calendar in [own] if base is None else [base, own]:
            days = [(text_of(day, "DayType"), day) for day in calendar.iterfind("WeekDays/WeekDay")]
            week |= {_DAYS[kind]: _hours_of(day) for kind, day in days if kind in _DAYS}
            # MS Project also lists each day of an exception among the weekdays, even if it recurs.
            listed = [day for kind, day in days if kind not in _DAYS]
            runs = list(map(_days_off, [*listed, *calendar.iterfind("Exceptions/Exception")]))
            days_off.update(*runs)
            needed = runs[: len(listed)] if listed else runs
            if not all(needed) or calendar.find("WorkWeeks/WorkWeek") is not None:
                what = "extra working days, special weeks or recurring days off in the calendars"
                self._lost[what].append(text_of(calendar, "Name"))
        return {day: hours for day, hours in week.items() if hours}, days_off


def _days_off(exception: Element) -> list[str]:
    """Return the days of an exception, or none if it is more than one run of days off."""
    ends = (text_of(exception, f"TimePeriod/{tag}")[:10] for tag in ("FromDate", "ToDate"))
    first, last = (np.datetime64(date.fromisoformat(day)) for day in ends)
    is_run = text_of(exception, "Type") in _RUNS and int(text_of(exception, "Period") or 1) <= 1
    if _hours_of(exception) or last - first > _LONGEST_RUN or not (is_run or first == last):
        return []
    return list(map(str, np.arange(first, last + _DAY, _DAY)))


def _hours_of(day: Element) -> _Hours:
    times = day.iterfind("WorkingTimes/WorkingTime")
    pairs = ((text_of(time, "FromTime"), text_of(time, "ToTime")) for time in times)
    # A stretch that ends at 00:00 lasts until midnight.
    hours = tuple((_minutes(start), _minutes(stop) or 24 * 60) for start, stop in pairs if start)
    return (hours or _USUAL_HOURS) if text_of(day, "DayWorking") == "1" else ()


def _minutes(time: str) -> int:
    return 60 * int(time[:2]) + int(time[3:5])


def _length(hours: _Hours) -> int:
    return sum(stop - start for start, stop in hours)


def _day_lengths(tasks: list[Element], week: Iterable[str]) -> list[int]:
    """Return each task's minutes for a working day between its dates."""
    lengths = []
    for task in tasks:
        if (start := text_of(task, "Start")[:10]) and (finish := text_of(task, "Finish")[:10]):
            days = int(np.busday_count(start, np.datetime64(finish) + _DAY, " ".join(week)))
            lengths.append(round(60 * (rough_size(text_of(task, "Duration")) or 0) / (days or 1)))
    return lengths
