"""Options that would read a table whose headers are not known. They are suggested, never used."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import pairwise

from dominance.tables.cells.amounts import is_blank, looks_numeric, parse_range
from dominance.tables.cells.dependency_words import direction_of, key_rank
from dominance.tables.cells.headers import has_word, header_of, is_special
from dominance.tables.cells.numerals import BadCell
from dominance.tables.columns.candidates import Candidate
from dominance.tables.columns.duration_columns import preferred
from dominance.tables.shared.vocabulary import meanings, phrase, phrases, section

__all__ = ["closest_header", "guess_durations", "guess_roles", "ways_to_ranges"]

#: More different words than this are no scale of sizes.
_MOST_SIZES = 8
#: What so many columns of rising numbers most likely are.
_ROLES_BY_COUNT = {1: ["duration"], 2: ["lower", "upper"], 3: ["lower", "likely", "upper"]}


def guess_durations(table: Candidate) -> dict[str, str]:
    """Return the options that name the likeliest bounds or duration, or none if nothing fits."""
    headers = table.usable_headers
    amounts = [at for at in range(len(headers)) if headers[at] and _may_be_durations(table, at)]
    spoken = [at for at in range(len(headers)) if _speaks_of_work(table, at)]

    # A header that speaks of time outweighs two unknown ones that happen to be in order.
    timed = [at for at in amounts if at in spoken]
    for lower, upper in pairwise(timed or amounts):
        if upper - lower <= 2 and _in_order(table, lower, upper):
            third = upper + 1
            if third in (timed or amounts) and _in_order(table, upper, third):
                trio = {"lower": lower, "likely": upper, "upper": third}
                return {role: headers[at] for role, at in trio.items()}
            if not timed or any(header_of(headers[at]).role for at in (lower, upper)):
                return {"lower": headers[lower], "upper": headers[upper]}

    sized = [at for at in range(len(headers)) if headers[at] and _holds_sizes(table, at)]
    rules = [
        lambda at: at in spoken,
        lambda at: not has_word(headers[at], "sums"),
        lambda at: at in amounts,
    ]
    if found := preferred(amounts + sized, rules):
        return {"duration": headers[max(found, key=lambda at: len(table.values(at)))]}
    return {}


def ways_to_ranges(cells: Sequence[str]) -> dict[str, str]:
    """Return the option that turns the cells of a duration into ranges, if they need one.

    >>> ways_to_ranges(["3", "5"]), ways_to_ranges(["L", "s"]), ways_to_ranges(["1-2"])
    ({'spread': '20%'}, {'sizes': 's=1..2,l=2..4'}, {})
    """
    numbers = list(filter(looks_numeric, cells))
    if numbers:
        return {} if any(map(_is_range, numbers)) else {"spread": "20%"}
    # The numbers are an example for the user to change: each size is twice the one before.
    words = _size_words(cells)
    sizes = [f"{word}={2**step}..{2 ** (step + 1)}" for step, word in enumerate(words)]
    return {"sizes": ",".join(sizes)} if sizes else {}


def guess_roles(table: Candidate) -> list[str]:
    """Guess each column's role in a table with no header, for --columns."""
    used = [at for at in range(max(map(len, table.below))) if any(table.cells(at))]
    amounts = [at for at in used if _measures(table, at)]
    texts = [at for at in used if not _mostly_numbers(table.values(at))]

    # The first two columns in rising order, and the next one if it rises further.
    run = amounts[:1]
    for first, second in pairwise(amounts):
        if _in_order(table, first, second):
            later = amounts[amounts.index(second) + 1 :][:1]
            run = [first, second, *(at for at in later if _in_order(table, second, at))]
            break
    if not run:
        return []
    roles = dict(zip(run, _ROLES_BY_COUNT[len(run)], strict=True))
    if texts:
        roles[max(texts, key=lambda at: len(set(table.values(at))))] = "name"
    return [roles.get(at, "skip") for at in range(used[0], max(roles) + 1)]


def closest_header(headers: Sequence[str], wanted: str) -> str | None:
    """Return the header of which a text may be a misspelling or a part."""
    by_phrase = {phrase(header): header for header in headers if header}
    close = get_close_matches(phrase(wanted), by_phrase, n=1, cutoff=0.75)
    close += [text for text in by_phrase if f" {phrase(wanted)} " in f" {text} "]
    return by_phrase[close[0]] if close else None


def _speaks_of_work(table: Candidate, column: int) -> bool:
    text = table.usable_headers[column]
    header = header_of(text)
    return bool(text) and (header.timed or header.role == "size")


def _may_be_durations(table: Candidate, column: int) -> bool:
    """Rule out keys, dates, ranks, money, time spent and whatever has another role."""
    text = table.headers[column]
    if header_of(text).role not in (None, "lower", "likely", "upper", "duration", "size"):
        return False
    if any(has_word(text, kind) for kind in ("not_amounts", "not_time", "spent", "masses")):
        return False
    if (
        key_rank(text) is not None
        or direction_of(text)
        or "%" in text
        or is_special(text, "calendar")
    ):
        return False
    if phrase(text) in meanings("rows.headers").keys() | phrases("weights.values"):
        return False
    if _speaks_of_work(table, column):
        return table.has_numbers(column)
    return _measures(table, column)


def _measures(table: Candidate, column: int) -> bool:
    """Tell amounts from words, years and running numbers."""
    cells = table.values(column)
    if not _mostly_numbers(cells) or table.has_years(column):
        return False
    whole = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
    # Two rising numbers are too few to tell.
    is_counter = len(whole) == len(cells) > 2 and all(b == a + 1 for a, b in pairwise(whole))
    return not is_counter


def _mostly_numbers(cells: Sequence[str]) -> bool:
    return 2 * sum(map(looks_numeric, cells)) > len(cells)


def _holds_sizes(table: Candidate, column: int) -> bool:
    """Tell a few words under a header of effort, or S, M and L under an unknown one."""
    cells = table.values(column)
    words = _size_words(cells)
    if not words or any(map(looks_numeric, cells)):
        return False
    if header_of(table.headers[column]).role in ("duration", "size"):
        return True
    return header_of(table.headers[column]).role is None and set(words) <= phrases("sizes.shirts")


def _size_words(cells: Sequence[str]) -> list[str]:
    """Return the words of a scale, the known ones from small to large; none if it is no scale."""
    no_sizes = phrases("rows.status.finished") | phrases("rows.labels.unestimated")
    words = dict.fromkeys(cell.casefold() for cell in cells if phrase(cell) not in no_sizes)
    if len(words) > _MOST_SIZES or any(re.search("[,;=]", word) for word in words):
        return []
    known = [word for word in section("sizes.shirts") + section("sizes.words") if word in words]
    return known + [word for word in words if word not in known]


def _is_range(cell: str) -> bool:
    try:
        return len(parse_range(cell.replace(",", "."), ".")) > 1
    except BadCell:
        return False


def _in_order(table: Candidate, first: int, second: int) -> bool:
    """Tell whether two columns have single numbers in the same rows, never the larger first."""
    compared = False
    for cells in zip(table.cells(first), table.cells(second), strict=True):
        if is_blank(cells[0]) != is_blank(cells[1]):
            return False
        try:
            lower, upper = (parse_range(cell.replace(",", "."), ".") for cell in cells)
        except BadCell:
            continue
        if len(lower) > 1 or len(upper) > 1:
            return False
        if lower[0][0].unit == upper[0][0].unit and lower[0][0].value > upper[0][0].value:
            return False
        compared = True
    return compared
