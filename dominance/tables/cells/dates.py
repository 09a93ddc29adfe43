"""Dates as people and trackers write them. Which of day and month comes first is a column's matter.

A general parser would fill in a missing year, and swap day and month cell by cell, without a word.
"""

import re
from collections.abc import Iterable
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


def looks_like_date(cell: str) -> bool:
    """Tell whether a cell has the form of a date, be that day in the calendar or not.

    >>> looks_like_date("31/02/2027"), looks_like_date("4 janv. 27"), looks_like_date("1.2.10")
    (True, True, False)
    """
    return bool(_readings(cell)) and not _DOUBTFUL.fullmatch(cell)


def proven_order(cells: Iterable[str]) -> str | None:
    """Return the order that most of those cells need which have a day past the 12th.

    >>> proven_order(["06/01/2027", "13/01/2027"]), proven_order(["06/01/2027", "2027-01-13"])
    ('dmy', None)
    """
    votes = []
    for readings in map(_readings, cells):
        possible = [order for order, (_, month, _) in readings.items() if month <= 12]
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
        raise BadCell("could have the day or the month first; say --dates dmy or --dates mdy")
    try:
        return date(*readings[order or "dmy"])
    except ValueError:
        first = {"dmy": ", read with the day first", "mdy": ", read with the month first"}
        how = first[order] if order and readings["dmy"] != readings["mdy"] else ""
        raise BadCell(f"is no day of the calendar{how}") from None


def _readings(cell: str) -> dict[str, tuple[int, int, int]]:
    """Return the year, the month and the day under each order, or nothing if it is no date."""
    if len(cell) > _LONGEST or re.search(r"\d[,;]\d|\d, \d+, ", cell):  # That is a list.
        return {}
    text = _CLOCK.sub("", cell)
    if compact := _COMPACT.fullmatch(text):
        text = "-".join(compact.groups())
    parts = re.findall(r"[0-9]+|[^0-9 ]+", " ".join(words_of(text)))
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    words = [
        part for part in parts if part not in numbers and part not in phrases("calendar.fillers")
    ]
    if len(numbers) + len(words) != 3 or len(words) > 1:
        return {}

    year_first = len(numbers[0]) == 4
    year = numbers.pop(0 if year_first else -1)
    if len(year) not in (2, 4) or any(len(number) > 2 for number in numbers):
        return {}
    full_year = int(year)
    if len(year) == 2:
        full_year += 1900 if full_year >= _LAST_CENTURY_FROM else 2000
    if words:
        month = _months().get(words[0])
        return dict.fromkeys(DATE_ORDERS, (full_year, month, int(numbers[0]))) if month else {}
    one, other = map(int, numbers)
    if year_first:
        return dict.fromkeys(DATE_ORDERS, (full_year, one, other))
    return {"dmy": (full_year, other, one), "mdy": (full_year, one, other)}


@cache
def _months() -> dict[str, int | None]:
    """Map each start of a month's name to its number, or to None if two months share it."""
    months: dict[str, int | None] = {}
    for number, names in enumerate(section("calendar.months"), start=1):
        for name in words_of(names):
            for length in range(3, len(name) + 1):
                shared = months.get(name[:length], number) != number
                months[name[:length]] = None if shared else number
    return months
