"""The calendars in MS Project's XML: what a plan can keep of them, and warnings about the rest."""

import re
from collections.abc import Iterable, Sequence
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
#: Exceptions of these types are one run of days. The others recur.
_RUNS = ("", "1", "7", "9")
#: A longer run of days off is most likely the end of the calendar, and no holiday.
_LONGEST_HOLIDAY = 366
_SPAN, _DAY = ("Start", "Finish", "Duration"), np.timedelta64(1, "D")


def texts(elements: Sequence[Element], tag: str) -> list[str]:
    """Return the text of one child of each element, which is empty if it has none."""
    namespace = elements[0].tag[: elements[0].tag.find("}") + 1] if elements else ""
    tag = namespace + tag  # This is much faster than a path.
    return [element.findtext(tag, "").strip() for element in elements]


def _text(element: Element, path: str) -> str:
    return element.findtext("{*}" + path.replace("/", "/{*}"), "").strip()


class Calendars:
    """Has the `settings` for the project's calendar and its people's, and any `warnings`."""

    def __init__(self, root: Element, tasks: list[Element], people: Iterable[Element]) -> None:
        calendars = root.findall("{*}Calendars/{*}Calendar")
        self._by_key = dict(zip(texts(calendars, "UID"), calendars, strict=True))
        self._lost: dict[str, list[str]] = {}
        key = _text(root, "CalendarUID") or next(iter(self._by_key), "")
        week, holidays = self._calendar(key)
        if not week:
            raise ValueError("the project has no working day")
        self._hours, minutes = mode(week.values()), int(_text(root, "MinutesPerDay") or 8 * 60)
        if _length(self._hours) != minutes and _follow(tasks, week, _length(self._hours), minutes):
            minutes = _length(self._hours)
        self._minutes = minutes
        unusual = [day for day, hours in week.items() if _length(hours) != minutes]
        self._lost[f"the hours of days that do not have {figure(minutes / 60)}"] = unusual

        away = self._days_away(people, week, holidays)
        others = set(self._by_key) - {key}
        for tag, values, what in (
            ("CalendarUID", others, "the own calendars of tasks"),
            ("ConstraintType", {"1"}, "the constraint As Late As Possible"),
        ):
            pairs = zip(texts(tasks, "Name"), texts(tasks, tag), strict=True)
            self._lost[what] = [name for name, value in pairs if value in values]
        runs = (run for run in holidays if (run[1] - run[0]).days <= _LONGEST_HOLIDAY)
        days = {
            day for first, last in runs for day in range(first.toordinal(), last.toordinal() + 1)
        }
        self.settings = PlanSettings(
            own_dates=WORKING_DAYS,
            workdays=",".join(week),
            holidays=",".join(str(date.fromordinal(day)) for day in sorted(days)) or None,
            away=joined_links(away) or None,
            hours_per_day=str(Fraction(minutes, 60)),
        )
        self.warnings = tuple(
            f"The plan cannot keep {what}: {listing(list(dict.fromkeys(names)))}. Check the dates "
            "that depend on that."
            for what, names in self._lost.items()
            if names
        )

    def share(self, moment: str) -> str:
        """Return how much of the working day has passed at a time, if the day's hours are known."""
        if _length(self._hours) != self._minutes or not re.search(r"T\d\d:\d\d", moment):
            return ""
        now = _minutes(moment.partition("T")[2])
        passed = sum(min(max(now - start, 0), stop - start) for start, stop in self._hours)
        return repr(passed / self._minutes)

    def _days_away(
        self, people: Iterable[Element], week: dict[str, _Hours], holidays: set[tuple[date, date]]
    ) -> list[str]:
        away = []
        for person in people:
            name, key = _text(person, "Name"), _text(person, "CalendarUID")
            own_week, days_off = self._calendar(key) if key in self._by_key else (week, holidays)
            if own_week != week:
                self._lost.setdefault("the shifts or working weeks of people", []).append(name)
            if float(_text(person, "MaxUnits") or 1) != 1:
                self._lost.setdefault("units other than 100% (see --people)", []).append(name)
            if runs := [f"{first}..{last}" for first, last in sorted(days_off - holidays)]:
                away.append(f"{name}={','.join(runs)}")
        return away

    def _calendar(self, key: str) -> tuple[dict[str, _Hours], set[tuple[date, date]]]:
        """Return the hours of each working day and the runs of days off, its base's included."""
        week = dict.fromkeys(_DAYS.values(), _USUAL_HOURS) | {"Sat": (), "Sun": ()}
        days_off: set[tuple[date, date]] = set()
        own = self._by_key.get(key)
        base = None if own is None else self._by_key.get(_text(own, "BaseCalendarUID"))
        for calendar in (each for each in (base, own) if each is not None):
            exceptions, is_lost = [], calendar.find("{*}WorkWeeks/{*}WorkWeek") is not None
            for day in calendar.iterfind("{*}WeekDays/{*}WeekDay"):
                if name := _DAYS.get(_text(day, "DayType")):
                    week[name] = _hours_of(day)
                else:
                    exceptions.append(day)
            # MS Project lists each day of a recurring exception among the weekdays too.
            is_spelled_out = bool(exceptions)
            for exception in exceptions + calendar.findall("{*}Exceptions/{*}Exception"):
                first, last = (
                    date.fromisoformat(_text(exception, f"TimePeriod/{tag}")[:10])
                    for tag in ("FromDate", "ToDate")
                )
                is_run = _text(exception, "Type") in _RUNS and _text(exception, "Period") in (
                    "",
                    "1",
                )
                if _hours_of(exception):
                    is_lost = True
                elif is_run or first == last:
                    days_off.add((first, last))
                else:
                    is_lost |= not is_spelled_out
            if is_lost:
                what = "the extra working days, special weeks or recurring days off of calendars"
                self._lost.setdefault(what, []).append(_text(calendar, "Name"))
        return {day: hours for day, hours in week.items() if hours}, days_off


def _hours_of(day: Element) -> _Hours:
    if _text(day, "DayWorking") != "1":
        return ()
    times = day.iterfind("{*}WorkingTimes/{*}WorkingTime")
    pairs = ((_text(time, "FromTime"), _text(time, "ToTime")) for time in times)
    # A stretch that ends at 00:00 lasts until midnight.
    return tuple((_minutes(a), _minutes(b) or 24 * 60) for a, b in pairs if a and b) or _USUAL_HOURS


def _minutes(time: str) -> int:
    return 60 * int(time[:2]) + int(time[3:5])


def _length(hours: _Hours) -> int:
    return sum(stop - start for start, stop in hours)


def _follow(tasks: list[Element], week: Iterable[str], minutes: int, stated: int) -> bool:
    """Tell whether more tasks fill their dates with days of so many minutes than of the stated."""
    lengths = []
    for start, finish, duration in zip(*(texts(tasks, tag) for tag in _SPAN), strict=True):
        if start and finish:
            days = np.busday_count(start[:10], np.datetime64(finish[:10]) + _DAY, " ".join(week))
            lengths.append(round(60 * (rough_size(duration) or 0) / max(int(days), 1)))
    return lengths.count(minutes) > lengths.count(stated)
