"""The calendars in MS Project's XML: what a plan can keep of them, and warnings about the rest."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from fractions import Fraction
from statistics import mode
from xml.etree.ElementTree import Element

import numpy as np

from dominance.base.text import figure, listing
from dominance.model.dependencies import joined_links
from dominance.model.origin import WORKING_DAYS, PlanSettings
from dominance.tables.cells.amounts import rough_size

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


def text_of(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


class Calendars:
    """Has the `settings` for the project's calendar and its people's, and any `warnings`."""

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
                lost["units other than 100% (see --people)"].append(name)
            if days_off - holidays:
                away.append(f"{name}={','.join(sorted(days_off - holidays))}")
        for task in tasks:
            if (own_key := text_of(task, "CalendarUID")) != key and own_key in self._by_key:
                lost["the own calendars of tasks"].append(text_of(task, "Name"))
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
