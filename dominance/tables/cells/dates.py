"""Dates as people and trackers write them. Which of day and month comes first is a column's matter.

A general parser would fill in a missing year, and swap day and month cell by cell, without a word.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import cache

from dominance.tables.cells.numerals import BadCell
from dominance.tables.shared.vocabulary import phrases, section, words_of

DATE_ORDERS = ("dmy", "mdy")

#: A clock time, and all that follows it: "12:00 AM", "T09:30:00+01:00".
_CLOCK = re.compile(r"[ T,]+\d\d?(?::\d\d| ?[ap]m\b).*", re.I)
_COMPACT = re.compile(r"(20\d\d)(\d\d)(\d\d)")
#: An outline's 1.2.10 and a range's 1-2-3 are no dates, unless a header says so.
_DOUBTFUL = re.compile(r"\d\d?[-.]\d\d?[-.]\d\d?")
#: No date is longer, even with a weekday and a time zone.
_LONGEST = 80
#: As spreadsheets do, take the years from 69 on for those of the last century.
_LAST_CENTURY_FROM = 69
#: The hour and the minute. Exports put times such as 00:00, 08:00 or 17:00 on a mere date.
_DAY_BEGINS, _DAY_ENDS = (9, 0), (17, 0)


def looks_like_date(cell: str, is_expected: bool = False) -> bool:
    """Tell whether a cell has the form of a date, be that day in the calendar or not.

    >>> looks_like_date("31/02/2027"), looks_like_date("4 janv. 27"), looks_like_date("1.2.10")
    (True, True, False)
    """
    return bool(_readings(cell)) and (is_expected or not _DOUBTFUL.fullmatch(cell))


def is_in_working_hours(cell: str) -> bool:
    """Tell whether a date has a clock time after 09:00 and before 17:00.

    >>> [is_in_working_hours(f"2027-01-04 {time}") for time in ("12:00 AM", "2:30 pm", "17:00")]
    [False, True, False]
    """
    if not (found := re.search(r"(?:\b|T)(\d\d?):(\d\d)[:.\d]* ?([ap]m)?", cell, re.I)):
        return False
    hour = int(found[1])
    if found[3]:  # 12 AM is midnight, and 12 PM is noon.
        hour = hour % 12 + (12 if found[3].lower() == "pm" else 0)
    return _DAY_BEGINS < (hour, int(found[2])) < _DAY_ENDS


def proven_order(cells: Iterable[str]) -> str | None:
    """Return the order that most cells prove, by their weekday or by a day past the 12th.

    >>> proven_order(["06/01/2027", "13/01/2027"]), proven_order(["06/01/2027", "2027-01-13"])
    ('dmy', None)
    >>> proven_order(["Mon 1/4/27"]), proven_order(["jeu. 1/4/27"])
    ('mdy', 'dmy')
    """
    votes = []
    for cell in cells:
        readings = _readings(cell)
        possible = [order for order, (_, month, _) in readings.items() if month <= 12]
        if len(possible) > 1 and readings["dmy"] != readings["mdy"]:
            _, weekdays = _parts(cell)
            possible = [order for order in possible if _weekday(readings[order]) in weekdays]
        if len(possible) == 1:
            votes += possible
    return max(DATE_ORDERS, key=votes.count) if votes else None


def parse_date(cell: str, order: str | None) -> date:
    """Read a date, without its clock time. `order` is one of `DATE_ORDERS`, if it is known.

    >>> parse_date("04/Jan/27 12:00 AM", None), parse_date("Mon 1/4/27", "mdy")
    (datetime.date(2027, 1, 4), datetime.date(2027, 1, 4))
    """
    readings = _readings(cell)
    if not readings:
        raise BadCell("is not a date with a day, a month and a year, such as 2027-01-04")
    if order is None and readings["dmy"] != readings["mdy"]:
        raise BadCell("could have the day or the month first; use --dates dmy or --dates mdy")
    try:
        return date(*readings[order or "dmy"])
    except ValueError:
        first = {"dmy": ", read with the day first", "mdy": ", read with the month first"}
        how = first[order] if order and readings["dmy"] != readings["mdy"] else ""
        raise BadCell(f"is not a valid date{how}") from None


def _weekday(reading: tuple[int, int, int]) -> int | None:
    with suppress(ValueError):
        return date(*reading).weekday()
    return None


def _parts(cell: str) -> tuple[list[str], set[int]]:
    """Return a cell's numbers and words but for its weekday, and the weekdays that it may mean."""
    if len(cell) > _LONGEST or re.search(r"\d[,;]\d|\d, \d+, ", cell):  # That is a list.
        return [], set()
    text = _CLOCK.sub("", cell)
    if compact := _COMPACT.fullmatch(text):
        text = "-".join(compact.groups())
    parts = re.findall(r"[0-9]+|[^0-9 ]+", " ".join(words_of(text)))
    parts = [part for part in parts if part not in phrases("calendar.fillers")]
    named = [part for part in parts if part in _starts_of("weekdays", 2)]
    if len(parts) != 4 or not named:  # A weekday comes beside a day, a month and a year.
        return parts, set()
    weekday = min(named, key=_starts_of("months", 3).__contains__)  # "mar" may be either.
    parts.remove(weekday)
    return parts, _starts_of("weekdays", 2)[weekday]


def _readings(cell: str) -> dict[str, tuple[int, int, int]]:
    """Return the year, the month and the day under each order, or nothing if it is no date."""
    parts, _ = _parts(cell)
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    words = [part for part in parts if part not in numbers]
    if len(parts) != 3 or len(words) > 1:
        return {}

    year_first = len(numbers[0]) == 4
    year = numbers.pop(0 if year_first else -1)
    if len(year) not in (2, 4) or any(len(number) > 2 for number in numbers):
        return {}
    full_year = int(year)
    if len(year) == 2:
        full_year += 1900 if full_year >= _LAST_CENTURY_FROM else 2000
    if words:
        if len(months := _starts_of("months", 3).get(words[0], ())) != 1:
            return {}
        return dict.fromkeys(DATE_ORDERS, (full_year, min(months) + 1, int(numbers[0])))
    one, other = map(int, numbers)
    if year_first:
        return dict.fromkeys(DATE_ORDERS, (full_year, one, other))
    return {"dmy": (full_year, other, one), "mdy": (full_year, one, other)}


@cache
def _starts_of(kind: str, shortest: int) -> dict[str, set[int]]:
    """Map each start of the name of a month or a weekday to those that have it, counted from 0."""
    numbers: dict[str, set[int]] = {}
    for number, names in enumerate(section(f"calendar.{kind}")):
        for name in words_of(names):
            for length in range(shortest, len(name) + 1):
                numbers.setdefault(name[:length], set()).add(number)
    return numbers
