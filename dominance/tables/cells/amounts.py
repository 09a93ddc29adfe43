"""What one cell says: a number, a time, or a range of them."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from dominance.base.text import short
from dominance.base.unit_names import hours_in, unit_named
from dominance.tables.cells.numerals import MAX_DIGITS, MAX_EXPONENT, NUMBER, BadCell, parse_number
from dominance.tables.shared.grid import Numeral, Unreadable
from dominance.tables.shared.vocabulary import meanings, phrase, section

#: Stands in for the unit of ``1:30``, which is hours unless the column is in minutes.
CLOCK = "clock"
#: Beside one of these, "m" means minutes. Beside days or weeks it may as well be months.
SHORT_UNITS = frozenset({"h", "min", "s", "ms"})

_TERM = re.compile(rf"({NUMBER}) *([^\W\d_]+\.?)? *")  # A number, and perhaps a word.
_COLON_TIME = re.compile(
    r"(?P<hours>\d+)(?::|(?P<h> ?h ?))(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?"
    r" *(?P<unit>h|hrs?|hours?)?",
    re.I,
)
_MINUTES_AND_SECONDS = re.compile(r"(\d+):([0-5]\d) *m(?:in(?:ute)?s?)?\.?", re.I)
_PLAIN = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,15})?")
#: What sets a remark off from an estimate.
_AROUND_REMARK = re.compile(r"[()\[\]]| [-–] |—|[:;,] ")
_UP_TO = re.compile(r"(?:≤|<=?|up to|at most|max\.?) *(.+)", re.I)
_PLUS_MINUS = re.compile(r" *(?:±|\+/-) *")
_DASH = r"(?<!\d[eE])[-‐‑‒–—−~]"  # But not the minus of 1e-3.
_BETWEEN_ENDS = re.compile(rf" *(?:{_DASH}|\.{{2,3}}|(?<= )(?:to|bis)(?= )) *")
#: "~3", "about 3" and MS Project's "3 days?" all say that 3 is an estimate, as every number is.
_HEDGED = re.compile(r"(?:[~≈]|about|approx\.?|ca\.?)? *(.+?) *\??", re.I | re.S)
#: The units of an ISO 8601 duration, in order. M means months before the T, and minutes after it.
_ISO_UNITS = ("years", "months", "weeks", "d", "h", "min", "s")
_ISO_FORM = r"P(?=.*\d)(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?=\d)(?:#H)?(?:#M)?(?:#S)?)?"
_ISO = re.compile(_ISO_FORM.replace("#", r"(\d+(?:[.,]\d+)?)"))
#: How pandas writes a timedelta, to JSON and to CSV. Its day has 24 hours, unlike that of "P1D".
_TIMEDELTA = re.compile(
    r"P(\d+)DT(\d+)H(\d+)M(\d+(?:\.\d+)?)S|(\d+) days?,? (\d+):(\d\d):(\d\d(?:\.\d+)?)"
)
#: MS Project's elapsed units, as in "3 edays", run round the clock, whatever a workday is.
ELAPSED_HOURS = {"elapsed d": Fraction(24), "elapsed weeks": Fraction(7 * 24)}
_USUAL_HOURS = hours_in(hours_per_day=Fraction(8), days_per_week=Fraction(5)) | ELAPSED_HOURS
QUALIFIER = f"(?:{'|'.join(word for words in section('qualifiers').values() for word in words)})"
#: A unit with such a word before or after it, as in "calendar days" and "jours ouvrés".
_QUALIFIED = re.compile(
    rf"(?<![^\W\d])(?:({QUALIFIER})[- _]?([^\W\d_]+)|([^\W\d_]+)[-/ ]({QUALIFIER})\b)", re.I
)
_HUGE = 10**MAX_EXPONENT  # A float holds it.
_WEIGHT = re.compile(rf"([-+−]?)([$€£¥]?) *({NUMBER}) *([$€£¥%]?)")

_MONTH = r"(?:jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = (
    r"\d{1,4}([-/.])\d\d?\1\d{1,4}( .*)?"  # 2024-01-02, perhaps with a time
    rf"|\d\d?[-. ]+{_MONTH}([- ]\d+)?"  # 2-Jan
    rf"|{_MONTH}[- ]\d+"  # Jan-02
)
_COMMON_FRACTION = re.compile("[¼½¾⅓⅔]")
#: Cells for which there is more to say than that they are no number.
_KNOWN_FAULTS = {
    _DATE: (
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
    return rough_size(cell) is not None


def rough_size(cell: str) -> float | None:
    """Return a cell's upper end, in hours if it has a unit of time, to compare it with others.

    >>> rough_size("1,5"), rough_size("1-2d"), rough_size("soon")
    (1.5, 16.0, None)
    """
    if type(cell) is str and _PLAIN.fullmatch(cell):  # Most cells are, and parsing is slow.
        return float(cell)
    for mark in ".,":
        try:
            upper = parse_range(cell, mark)[-1]
        except BadCell:
            continue
        hours = sum(value * _USUAL_HOURS.get(unit or "h", 1) for value, unit in upper)
        return float(max(-_HUGE, min(hours, _HUGE)))
    return None


def without_remark(cell: str) -> str:
    """Return the estimate that stands beside mere words in a cell, or else the whole cell.

    >>> without_remark("Small (1-2h)"), without_remark("2d — if dry"), without_remark("2 (days)")
    ('1-2h', '2d', '2 (days)')
    """
    parts = [part.strip() for part in _AROUND_REMARK.split(cell)]
    numbered = [part for part in parts if re.search(r"\d", part)]
    if len(parts) < 2 or len(numbered) != 1 or type(cell) is not str or looks_numeric(cell):
        return cell
    words = re.findall(r"[^\W\d]+", cell.replace(numbered[0], " "))
    may_lose_its_unit = numbered[0][-1].isdigit() and any(map(unit_named, words))
    return numbered[0] if words and looks_numeric(numbered[0]) and not may_lose_its_unit else cell


def parse_range(cell: str, mark: str) -> Ends:
    """Return the one time in a cell, or the two ends of its range.

    >>> [[(str(value), unit) for value, unit in end] for end in parse_range("1-2,5d", ",")]
    [[('1', 'd')], [('5/2', 'd')]]
    """
    text, mark = _prepared(cell, mark)
    text = _QUALIFIED.sub(_in_one_word, text)
    text = _unhedged(text)  # Before a leading ~ is taken for the dash of a range.
    if found := _UP_TO.fullmatch(text):
        zero = [Term(Fraction(0), None)]
        return [zero, _parse_time(found[1], mark)]
    if text.startswith(("-", "−")):  # Read on, so that the message can say that it is negative.
        return [_negated(_parse_time(text[1:], mark))]

    parts = _PLUS_MINUS.split(text)
    if len(parts) > 1:
        middle, margin = _parse_pair(parts, mark)
        return [middle + _negated(margin), middle + margin]
    parts = _BETWEEN_ENDS.split(text)
    if len(parts) > 1:
        return _parse_pair(parts, mark)
    return [_parse_time(text, mark)]


def qualifiers_in(text: str) -> set[str]:
    """Tell whether a cell or a header speaks of "elapsed" time, or of "effort" that people divide.

    >>> [qualifiers_in(text) for text in ("4 ehrs", "Effort (person-days)", "Hours per person")]
    [{'elapsed'}, {'effort'}, set()]
    """
    found = {kind for kind, unit in map(_qualified, _QUALIFIED.finditer(text)) if unit_named(unit)}
    for word in re.findall(r"[^\W\d_]+", text.casefold()):
        if word in ("pd", "md"):
            found.add("effort")
        elif _elapsed_unit(word):
            found.add("elapsed")
    return found


def _qualified(found: re.Match[str]) -> tuple[str, str]:
    """Return the list of [qualifiers] that has the one word, and the other word."""
    return meanings("qualifiers").get(phrase(found[1] or found[4]), ""), found[2] or found[3]


def _in_one_word(found: re.Match[str]) -> str:
    """Write "calendar days" as "edays", and "person-days" as "days"."""
    kind, unit = _qualified(found)
    return "e" * (kind == "elapsed") + unit if unit_named(unit) else found[0]


def parse_weight(cell: str, mark: str) -> Term:
    """Return a weight, with its currency or percent sign as the unit."""
    text, mark = _prepared(cell, mark)
    found = _WEIGHT.fullmatch(text)
    if not found:
        raise BadCell("is not a number (--scale turns words into weights)")
    sign, unit_before, number, unit_after = found.groups()
    value = parse_number(number, mark)
    if sign in ("-", "−"):
        value = -value
    if unit_after == "%":
        value /= 100
    return Term(value, unit_before or unit_after or None)


def with_unit(term: Term, column_unit: str | None) -> Term:
    """Settle what a term's own text leaves open: the unit of ``3``, and that of ``1:30``.

    >>> with_unit(Term(Fraction(3), None), "d").unit, with_unit(Term(Fraction(3), CLOCK), "d").unit
    ('d', 'h')
    """
    if term.unit is None:
        return Term(term.value, column_unit)
    if term.unit == CLOCK:
        # Sixtieths follow the colon either way, so the value stays.
        return Term(term.value, "min" if column_unit == "min" else "h")
    return term


def _prepared(cell: str, mark: str) -> tuple[str, str]:
    """Return a cell in plain characters, and the decimal mark that holds for it."""
    _check_known_faults(cell)
    if isinstance(cell, Numeral):
        mark = "."
    if not cell.isascii():
        cell = _with_fractions_apart(cell)
    text = unicodedata.normalize("NFKC", cell).replace("⁄", "/")
    return text.removeprefix("'"), mark  # An apostrophe makes a spreadsheet keep 1-2 as text.


def _check_known_faults(cell: str) -> None:
    if isinstance(cell, Unreadable):
        raise BadCell(cell.cause)
    if is_blank(cell):
        raise BadCell("has no value")
    if len(cell) > MAX_DIGITS:
        raise BadCell(f"is longer than the limit of {MAX_DIGITS} characters for a number")
    for pattern, cause in _KNOWN_FAULTS.items():
        if re.fullmatch(pattern, cell, re.I):
            raise BadCell(cause)


def _with_fractions_apart(cell: str) -> str:
    """Guard against normalisation, which would turn 1½ into 11/2, and 2² into 22."""
    other_numerals = [sign for sign in cell if unicodedata.category(sign) == "No"]
    if not other_numerals:
        return cell
    if not all(map(_COMMON_FRACTION.match, other_numerals)):
        raise BadCell("is not a number")
    spaced = _COMMON_FRACTION.sub(r" \g<0>", cell)
    return " ".join(spaced.split())


def _parse_pair(parts: list[str], mark: str) -> Ends:
    """Read two times. In 1-2d the unit counts for both."""
    times = [_parse_time(part, mark) for part in parts]
    if len(times) != 2:
        raise BadCell("is not a number or a range")
    first, second = times
    shared_unit = second[0].unit or first[0].unit
    return [[Term(value, unit or shared_unit) for value, unit in time] for time in times]


def _parse_time(text: str, mark: str) -> list[Term]:
    """Read PT1H30M, 1:30, 1h30, 1:30 min, 1h 30min or 1.5."""
    text = _unhedged(text.removeprefix("+").strip())
    if found := _TIMEDELTA.fullmatch(text):
        days, hours, minutes, seconds = map(Fraction, filter(None, found.groups()))
        if days or not text.startswith("P"):  # Without days, it is like any other ISO duration.
            return [Term(24 * days + hours + minutes / 60 + seconds / 3600, "h")]
    if found := _ISO.fullmatch(text):
        return _iso_terms(found.groups())
    if found := _COLON_TIME.fullmatch(text):
        return [_colon_term(found)]
    if found := _MINUTES_AND_SECONDS.fullmatch(text):
        return [Term(int(found[1]) + Fraction(int(found[2]), 60), "min")]

    terms, read_up_to = [], 0
    while found := _TERM.match(text, read_up_to):
        number, word = found.groups()
        value = parse_number(number, mark)
        unit = word and (unit_named(word) or _elapsed_unit(word))
        if word and not unit:
            break
        terms.append(Term(value, unit))
        read_up_to = found.end()
    lacks_a_unit = len(terms) > 1 and not all(term.unit for term in terms)  # As in "1d 3".
    if not terms or read_up_to < len(text) or lacks_a_unit:
        raise BadCell("is not a number or a range")
    return terms


def _colon_term(found: re.Match[str]) -> Term:
    seconds = Fraction((found["seconds"] or "0").replace(",", "."))
    minutes = int(found["minutes"]) + seconds / 60
    hours = int(found["hours"]) + minutes / 60
    is_surely_hours = found["seconds"] or found["unit"] or found["h"]
    return Term(hours, "h" if is_surely_hours else CLOCK)


def _negated(time: list[Term]) -> list[Term]:
    return [Term(-value, unit) for value, unit in time]


def _unhedged(text: str) -> str:
    found = _HEDGED.fullmatch(text)
    return found[1] if found else text


def _elapsed_unit(word: str) -> str | None:
    """Read MS Project's "edays" or "ehrs". Minutes and hours are as long as ever."""
    unit = unit_named(word[1:]) if word.startswith(("e", "E")) else None
    if f"elapsed {unit}" in ELAPSED_HOURS:
        return f"elapsed {unit}"
    return unit if unit in ("min", "h") else None


def _iso_terms(numbers: tuple[str | None, ...]) -> list[Term]:
    """Leave out the zeros of "PT8H0M0S", so that they do not count as further units."""
    pairs = zip(numbers, _ISO_UNITS, strict=True)
    terms = [Term(Fraction(number.replace(",", ".")), unit) for number, unit in pairs if number]
    above_zero = [term for term in terms if term.value]
    return above_zero or terms[:1]


def converted(term: Term, table_unit: str | None, hours: Mapping[str, Fraction]) -> Fraction:
    """Return a term in the table's unit. `hours` has the length of each unit.

    >>> converted(Term(Fraction(2), "d"), "h", {"h": Fraction(1), "d": Fraction(8)})
    Fraction(16, 1)
    """
    value, unit = term
    if unit is None or unit == table_unit:
        return value
    if table_unit is None:
        raise BadCell("has a unit, but the table has none; leave it off, or give --unit")
    if unit == "m" and table_unit not in SHORT_UNITS:
        raise BadCell("could be in minutes or months; write min, or weeks")
    if unit not in hours or table_unit not in hours:
        raise BadCell(f"is in {unit}, which cannot be turned into the table's {short(table_unit)}")
    return value * hours[unit] / hours[table_unit]
