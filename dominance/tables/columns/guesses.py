"""Options that may read a table whose headers are not known. `hints` tries them out."""

import math
import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import pairwise

from dominance.tables.cells.amounts import rough_size
from dominance.tables.cells.dates import looks_like_date
from dominance.tables.cells.dependency_words import direction_of, key_rank
from dominance.tables.cells.headers import has_word, header_of, is_special
from dominance.tables.cells.units import unit_named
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
    columns = range(len(table.headers))
    # A header that speaks of time outweighs unknown ones that happen to be in order.
    timed = timed_columns(table)
    amounts = timed or [at for at in columns if may_be_durations(table, at)]

    def may_be_bounds(run: tuple[int, ...]) -> bool:
        """Two times, such as for building and for testing, often rise by chance. Three do not."""
        has_known_header = any(header_of(table.headers[at]).role for at in run)
        return not timed or len(run) == 3 or has_known_header

    runs = list(filter(may_be_bounds, _rising(table, amounts)))
    if totals := [at for at in amounts if _is_total(table, at, amounts)]:
        runs = [(at,) for at in totals]  # Parts and their total rise too, but they are no bounds.
    singles = sorted(amounts, key=lambda at: has_word(table.headers[at], "sums"))
    singles += [at for at in columns if _holds_sizes(table, at)]
    around = [guess for at in timed for guess in bounds_around(table, at)]
    runs += [(at,) for at in singles]
    return around + [_options(table, run) for run in runs]


def bounds_around(table: Candidate, column: int) -> list[dict[str, str]]:
    """Return options for the two columns beside a duration, if their numbers enclose its own."""
    pairs = [(column - 1, column + 1), (column + 1, column + 2), (column - 2, column - 1)]
    return [
        _options(table, (lower, column, upper))
        for lower, upper in pairs
        if lower >= 0 and upper < len(table.headers)
        if may_be_durations(table, lower) and may_be_durations(table, upper)
        if table.rises(lower, column, upper)
    ]


def burndown(table: Candidate) -> list[int]:
    """Return the filled columns of a series of days, if the rows' numbers fall along it."""
    days = [
        at for at in range(len(table.headers)) if _is_period(table, at) and table.has_numbers(at)
    ]
    return days if len(days) >= _SERIES and table.rises(days[-1], days[0]) else []


def guess_roles(table: Candidate) -> list[dict[str, str]]:
    """Return values of --columns for a table with no header, the likeliest first."""
    used = [at for at in range(max(map(len, table.below))) if any(table.cells(at))]
    amounts = [at for at in used if table.profile(at).amounts]
    texts = [at for at in used if not table.profile(at).numbers]
    name = max(texts, key=lambda at: len(table.profile(at).distinct), default=None)
    guesses = []
    for run in [*_rising(table, amounts), *((at,) for at in amounts)]:
        roles = dict(zip(run, _ROLES_BY_COUNT[len(run)], strict=True))
        roles |= {} if name is None else {name: "name"}
        words = (roles.get(at, "skip") for at in range(used[0], max(roles) + 1))
        guesses.append({"columns": ",".join(words)})
    return guesses


def closest_header(headers: Sequence[str], wanted: str) -> str | None:
    """Return the header of which a text may be a misspelling or a part."""
    by_phrase = {phrase(header): header for header in headers if header}
    close = get_close_matches(phrase(wanted), by_phrase, n=1, cutoff=0.75)
    close += [text for text in by_phrase if f" {phrase(wanted)} " in f" {text} "]
    return by_phrase[close[0]] if close else None


def timed_columns(table: Candidate) -> list[int]:
    """Return the columns whose header holds a word of time, and whose cells agree."""
    spoken = (at for at, header in enumerate(table.headers) if _speaks_of_work(header))
    return [at for at in spoken if may_be_durations(table, at)]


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


def _is_total(table: Candidate, column: int, amounts: Sequence[int]) -> bool:
    """Its header says so, and each row has there the sum of the amounts before it."""
    parts = [at for at in amounts if at < column]
    if len(parts) < 2 or not has_word(table.headers[column], "sums"):
        return False
    rows = zip(*(map(rough_size, table.cells(at)) for at in [column, *parts]), strict=True)
    return all(math.isclose(total, sum(filter(None, rest))) for total, *rest in rows if total)


def _rising(table: Candidate, columns: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield three columns in a row whose numbers rise, and then two."""
    triples = zip(columns, columns[1:], columns[2:], strict=False)
    for run in [*triples, *pairwise(columns)]:
        are_neighbours = run[-1] - run[0] <= len(run)  # One other column may stand among them.
        if are_neighbours and table.rises(*run):
            yield run


def _options(table: Candidate, run: Sequence[int]) -> dict[str, str]:
    return dict(zip(_ROLES_BY_COUNT[len(run)], (table.headers[at] for at in run), strict=True))


def _holds_sizes(table: Candidate, column: int) -> bool:
    """Tell a few words under a header of effort, or S, M and L under an unknown one."""
    header, words = table.usable_headers[column], table.profile(column).grades
    if not header or not words or _is_period(table, column):
        return False
    role = header_of(header).role
    are_shirts = set(map(phrase, words)) <= phrases("sizes.shirts")
    return role in ("duration", "size") or (role is None and are_shirts)
