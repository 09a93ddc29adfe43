"""Options that may read a table whose headers are not known. `reading` tries them out.

A guess needs evidence: a header or cells that speak of time, or three columns that keep one order.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from dominance.base.unit_names import unit_named
from dominance.tables.cells.dates import looks_like_date
from dominance.tables.cells.dependency_words import direction_of, key_rank
from dominance.tables.cells.headers import has_word, header_of, is_special
from dominance.tables.columns.about import is_about
from dominance.tables.columns.candidates import Candidate
from dominance.tables.columns.roles import DURATIONS
from dominance.tables.shared.vocabulary import meanings, phrase, phrases, words_of

#: What so many columns of rising numbers most likely are.
_ROLES_BY_COUNT = {1: ["duration"], 2: ["lower", "upper"], 3: ["lower", "likely", "upper"]}
#: With fewer columns, "Day 1" and "Day 2" are no series.
_SERIES = 3


def guess_durations(table: Candidate) -> list[dict[str, str]]:
    """Return options that name bounds or a duration, the likeliest first."""
    columns, headers, timed = range(len(table.headers)), table.headers, timed_columns(table)
    runs = [run for at in timed or columns for run in bounds_around(table, at)]
    # Two times, such as for building and for testing, often rise by chance.
    pairs = (pair for pair in pairwise(timed) if any(header_of(headers[at]).role for at in pair))
    runs += [list(pair) for pair in pairs if table.rises(*pair)]
    # A total comes before its parts, and a full column before one with gaps.
    timed.sort(key=lambda at: (not has_word(headers[at], "sums"), -len(table.profile(at).cells)))
    runs += [[at] for at in timed] + [[at] for at in columns if _holds_sizes(table, at)]
    return [options_for(headers, run) for run in runs]


def bounds_around(table: Candidate, column: int) -> list[list[int]]:
    """Return each lower bound, this column and an upper bound, where its neighbours enclose it."""
    headers, runs = table.headers, [[column - 1, column, column + 1]]
    if headers and _speaks_of_work(headers[column]):  # Both may stand on one side.
        runs += [[column + 1, column, column + 2], [column - 2, column, column - 1]]
    inside = (run for run in runs if min(run) >= 0 and max(run) < len(headers))
    numeric = (run for run in inside if all(may_be_durations(table, at) for at in run))
    return [run for run in numeric if table.rises(*run) and not has_word(headers[run[-1]], "sums")]


def options_for(headers: Sequence[str], run: Sequence[int]) -> dict[str, str]:
    return dict(zip(_ROLES_BY_COUNT[len(run)], (headers[at] for at in run), strict=True))


def burndown(table: Candidate) -> list[int]:
    """Return the filled columns of a series of days, if the rows' numbers fall along it."""
    periods = (at for at in range(len(table.headers)) if _is_period(table, at))
    days = list(filter(table.has_numbers, periods))
    return days if len(days) >= _SERIES and table.rises(days[-1], days[0]) else []


def timed_columns(table: Candidate) -> list[int]:
    """Return the columns of numbers whose header or whose cells speak of time."""
    numeric = (at for at in range(len(table.headers)) if may_be_durations(table, at))
    return [at for at in numeric if _speaks_of_work(table.headers[at]) or table.profile(at).times]


def may_be_durations(table: Candidate, column: int) -> bool:
    """Rule out keys, dates, ranks, money, time spent and whatever has another role."""
    text = table.usable_headers[column]
    if not text or header_of(text).role not in (None, "size", *DURATIONS):
        return False
    if any(has_word(text, kind) for kind in ("not_amounts", "not_time", "spent", "masses")):
        return False
    if key_rank(text) is not None or direction_of(text) or "%" in text or _is_period(table, column):
        return False
    if phrase(text) in meanings("rows.headers").keys() | phrases("weights.values"):
        return False
    if _speaks_of_work(text):
        return table.has_numbers(column)
    return table.profile(column).amounts and not is_about(text) and not is_special(text, "groups")


def _speaks_of_work(text: str) -> bool:
    """A single letter is a unit only in brackets, and not in "Client's rating"."""
    header = header_of(text)
    has_unit = any(unit_named(word) for word in words_of(text) if len(word) > 1 or "(" in text)
    is_known = header.role == "size" or bool(header.role and header.timed)
    return is_known or has_unit or has_word(text, "time")


def _is_period(table: Candidate, column: int) -> bool:
    """Tell a header that says when, such as "Sprint", "Day 3", "3" or a date."""
    text = table.headers[column]
    word = re.sub(r"[\d\W]+$", "", text)
    is_numbered = text[-1:].isdigit() and (not word or is_special(word, "weekdays"))
    is_weekday = len(word) > 2 and is_special(word, "weekdays")
    return is_special(word, "calendar") or is_numbered or is_weekday or looks_like_date(text)


def _holds_sizes(table: Candidate, column: int) -> bool:
    """Tell a few words under a header of effort, or S, M and L under an unknown one."""
    header, words = table.usable_headers[column], table.profile(column).grades
    if not header or not words or _is_period(table, column):
        return False
    role = header_of(header).role
    are_shirts = set(map(phrase, words)) <= phrases("sizes.shirts")
    return role in ("duration", "size") or (role is None and are_shirts)
