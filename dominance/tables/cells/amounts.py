"""What one cell says: a number, a time, or a range of them."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from dominance.tables.cells.numerals import MAX_DIGITS, NUMBER, BadCell, parse_number
from dominance.tables.cells.units import unit_named
from dominance.tables.grid import Numeral, Unreadable

__all__ = [
    "CLOCK",
    "ELAPSED_HOURS",
    "Ends",
    "Term",
    "is_blank",
    "looks_numeric",
    "parse_range",
    "parse_weight",
]

#: Stands in for the unit of ``1:30``, which is hours unless the column is in minutes.
CLOCK = "clock"

_TERM = re.compile(rf"({NUMBER}) *([^\W\d_]+\.?)? *")
_TIME = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? *(h|hrs?|hours?)?", re.I)
_UP_TO = re.compile(r"(?:≤|<=?|up to|at most|max\.?) *(.+)", re.I)
_DASH = re.compile(r" *(?:(?<!\d[eE])[-‐‑‒–—−~]|\.{2,3}|(?<= )(?:to|bis)(?= )) *")
#: "~3", "about 3" and MS Project's "3 days?" all say that 3 is an estimate, as every number is.
_HEDGED = re.compile(r"(?:[~≈]|about|approx\.?|ca\.?)? *(.+?) *\??", re.I | re.S)
#: The units of an ISO 8601 duration, in order. M means months before the T, and minutes after it.
_ISO_UNITS = ("years", "months", "weeks", "d", "h", "min", "s")
_ISO = re.compile(
    r"P(?=.*\d)(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?=\d)(?:#H)?(?:#M)?(?:#S)?)?".replace(
        "#", r"(\d+(?:[.,]\d+)?)"
    )
)
#: MS Project's elapsed units, as in "3 edays", run round the clock, whatever a workday is.
ELAPSED_HOURS = {"elapsed d": Fraction(24), "elapsed weeks": Fraction(7 * 24)}
_WEIGHT = re.compile(rf"([-+−]?)([$€£¥]?) *({NUMBER}) *([$€£¥%]?)")

_MONTH = r"(?:jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_KNOWN_FAULTS = {
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}( .*)?|\d\d?[-. ]+{_MONTH}([- ]\d+)?|{_MONTH}[- ]\d+": (
        "is a date; Excel turns a range such as 1-2 into one, so format the column as text and "
        "type it again"
    ),
    r"#[A-Z/0!?]+": "is a spreadsheet's error cell",
    r"=.*": "is a formula with no saved value",
    r"(≥|>|at least).*|.*\d *\+ *\w*": "has no upper bound",
}


class Term(NamedTuple):
    """A number and its unit. A time such as ``1h 30min`` is a list of these."""

    value: Fraction
    unit: str | None


#: One time, or the two ends of a range.
Ends = list[list[Term]]


def is_blank(cell: str) -> bool:
    """Tell whether a cell is empty, or holds only a dash."""
    return not cell.strip("-–—")


def looks_numeric(cell: str) -> bool:
    """Tell whether a cell is a number, a time or a range, under either decimal mark."""
    for mark in ".,":
        try:
            parse_range(cell, mark)
        except BadCell:
            continue
        return True
    return False


def parse_range(cell: str, mark: str) -> Ends:
    """Return the one time in a cell, or the two ends of its range.

    >>> [[(str(value), unit) for value, unit in end] for end in parse_range("1-2,5d", ",")]
    [[('1', 'd')], [('5/2', 'd')]]
    """
    text, mark = _prepared(cell, mark)
    text = _unhedged(text)  # Before a leading ~ is taken for the dash of a range.
    if found := _UP_TO.fullmatch(text):
        return [[Term(Fraction(0), None)], _parse_time(found[1], mark)]
    if text.startswith(("-", "−")):
        return [[Term(-value, unit) for value, unit in _parse_time(text[1:], mark)]]
    around = re.split(r" *(?:±|\+/-) *", text)
    ends = [_parse_time(end, mark) for end in (around if around[1:] else _DASH.split(text))]
    if len(ends) > 2:
        raise BadCell("is not a number or a range")
    if len(ends) == 2:  # In 1-2d the unit counts for both ends.
        unit = ends[1][0].unit or ends[0][0].unit
        ends = [[Term(value, own or unit) for value, own in end] for end in ends]
    if around[1:]:
        return [ends[0] + [Term(sign * value, unit) for value, unit in ends[1]] for sign in (-1, 1)]
    return ends


def parse_weight(cell: str, mark: str) -> Term:
    """Return a weight, with its currency or percent sign as the unit."""
    text, mark = _prepared(cell, mark)
    if not (found := _WEIGHT.fullmatch(text)):
        raise BadCell("is not a number (--scale turns words into weights)")
    minus, before, number, after = found.groups()
    value = parse_number(number, mark) * (-1 if minus.strip("+") else 1)
    return Term(value / 100 if after == "%" else value, before or after or None)


def _prepared(cell: str, mark: str) -> tuple[str, str]:
    if isinstance(cell, Unreadable):
        raise BadCell(cell.cause)
    if is_blank(cell):
        raise BadCell("has no value")
    if len(cell) > MAX_DIGITS:
        raise BadCell(f"is longer than the limit of {MAX_DIGITS} characters for a number")
    for pattern, cause in _KNOWN_FAULTS.items():
        if re.fullmatch(pattern, cell, re.I):
            raise BadCell(cause)
    if not cell.isascii() and any(unicodedata.category(sign) == "No" for sign in cell):
        spaced = re.sub("([¼½¾⅓⅔])", r" \1", cell)
        if any(unicodedata.category(sign) == "No" for sign in re.sub("[¼½¾⅓⅔]", "", cell)):
            raise BadCell("is not a number")  # 2² must not turn into 22.
        cell = " ".join(spaced.split())
    text = unicodedata.normalize("NFKC", cell).replace("⁄", "/").removeprefix("'")
    return text, "." if isinstance(cell, Numeral) else mark


def _parse_time(text: str, mark: str) -> list[Term]:
    text = _unhedged(text.removeprefix("+").strip())
    if found := _ISO.fullmatch(text):
        return _iso_terms(found.groups())
    if found := _TIME.fullmatch(text):
        hours, minutes, seconds, word = found.groups()
        value = int(hours) + (int(minutes) + Fraction((seconds or "0").replace(",", ".")) / 60) / 60
        return [Term(value, "h" if seconds or word else CLOCK)]
    terms, at = [], 0
    while found := _TERM.match(text, at):
        terms.append(_term(parse_number(found[1], mark), found[2]))
        at = found.end()
    if at < len(text) or not terms or (terms[1:] and not all(unit for _, unit in terms)):
        raise BadCell("is not a number or a range")
    return terms


def _unhedged(text: str) -> str:
    found = _HEDGED.fullmatch(text)
    return found[1] if found else text


def _term(value: Fraction, word: str | None) -> Term:
    if word is None:
        return Term(value, None)
    if unit := unit_named(word):
        return Term(value, unit)
    unit = unit_named(word[1:]) if word[0] in "eE" and len(word) > 1 else None
    if unit in ("min", "h"):  # These are as long as ever.
        return Term(value, unit)
    if f"elapsed {unit}" in ELAPSED_HOURS:
        return Term(value, f"elapsed {unit}")
    raise BadCell("is not a number or a range")


def _iso_terms(numbers: tuple[str | None, ...]) -> list[Term]:
    """Leave out the zeros of "PT8H0M0S", so that they do not count as further units."""
    pairs = zip(numbers, _ISO_UNITS, strict=True)
    terms = [Term(Fraction(number.replace(",", ".")), unit) for number, unit in pairs if number]
    return [term for term in terms if term.value] or terms[:1]
