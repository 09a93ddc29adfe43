"""The type and the lag of a link, as in the "SS+2 days" of "3SS+2 days"."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from fractions import Fraction

from dominance.base.unit_names import working_unit
from dominance.model.checks import LARGEST
from dominance.model.dependencies import joined_links, split_links
from dominance.model.tracked import FF, FS, NO_LINK, SS, Lag
from dominance.tables.cells.amounts import Term, is_blank, parse_range, qualifiers_in, with_unit
from dominance.tables.cells.headers import has_word, unit_in
from dominance.tables.cells.numerals import BadCell
from dominance.tables.shared.vocabulary import meanings, phrase, section, words_of

START_TO_FINISH = "SF"
_TYPE_WORDS = [word for words in section("links.types").values() for word in words]
#: The two letters of any type.
TYPE = f"(?:{'|'.join(word for word in _TYPE_WORDS if len(word) == 2)})"
#: The elapsed hours in each unit.
CLOCK_HOURS = {"ms": 1 / 3_600_000, "s": 1 / 3600, "min": 1 / 60, "h": 1, "d": 24, "weeks": 168}

#: Any type, then the signs that tools put before a lag, and then the lag without closing signs.
_TERMS = re.compile(rf"(?:[- :(\[]*({TYPE})(?![^\W\d]))?[ :=>(\[]*(?:lag:? *)?(.*?)[)\]: ]*", re.I)
_WRITTEN = re.compile(rf"(.*) ((?:{FS}|{SS}|{FF}|{NO_LINK})\S*)( done)?(?: on (\S+))?", re.S)
_NO_LAG = "is not a lag such as FS+2d, SS-50% or FF+4ed"

#: Brings a working time into the jobs' unit, or raises `BadCell`.
Convert = Callable[[Term], Fraction]


def split_terms(text: str) -> tuple[str, str]:
    """Return the type, and the text of the lag, which is empty for a lag of 0.

    >>> split_terms(" (aa+2 Tage)"), split_terms("-FS=P0D"), split_terms("-1 day")
    (('SS', '+2 Tage'), ('FS', ''), ('FS', '-1 day'))
    """
    found = _TERMS.fullmatch(" ".join(text.split()))
    assert found  # Every part of the pattern is optional.
    is_zero = re.fullmatch(r"[-+− P]*0[0.,]* ?\D*", found[2])
    return type_named(found[1] or "") or FS, "" if is_zero else found[2]


def terms_in(cells: Iterable[tuple[str, str]]) -> str:
    """Put a link's type and lag together, from the header and the cell of each one's column.

    >>> terms_in([("Type", "Start to start"), ("Lag (days)", "2")])
    'SS 2 d'
    """
    kind = lag = ""
    for header, cell in cells:
        if heads_lags(header):
            lag = "" if is_blank(cell) else cell
            lag += f" {unit_in(header) or ''}" if cell[-1:].isdigit() else ""
            if lag and "lead" in words_of(header) and not has_word(header, "lags"):
                lag = f"-{lag}"
        else:
            kind = type_named(cell) or kind
    return f"{kind} {lag}".strip()


def heads_lags(header: str) -> bool:
    return has_word(header, "lags") or has_word(header, "loose_lags")


def type_named(cell: str) -> str | None:
    return meanings("links.types").get(phrase(cell))


def lag_of(kind: str, text: str, convert: Convert) -> Lag:
    """Read the text of a lag. The result has no first job yet.

    >>> [lag_of(SS, text, lambda term: term.value).terms for text in ("-50%", "+4ed", "P3D")]
    ['SS-50%', 'SS+96eh', 'SS+3']
    """
    if not text:
        return Lag("", kind)
    text = text.replace("P-", "-P").replace(",", ".")  # GanttProject writes a lead as P-2D.
    sign = -1 if text[0] in "-−–" else 1
    size = re.sub("^[-+−–]", "", text).strip()
    percent = re.fullmatch(r"(.*?) ?(e?)%\??", size)
    try:
        (terms,) = parse_range(percent[1] if percent else size, ".")
    except (BadCell, ValueError):  # A range is two times, and a lag has no range.
        raise BadCell(_NO_LAG) from None
    if not all(0 <= term.value <= LARGEST for term in terms) or (percent and terms[0].unit):
        raise BadCell(_NO_LAG)
    if percent:
        return Lag("", kind, sign * float(terms[0].value), bool(percent[2]), is_percent=True)
    if "elapsed" not in qualifiers_in(size):
        return Lag("", kind, sign * float(sum(map(convert, terms))))
    convert(Term(Fraction(1), "d"))  # It objects if the table's unit has no length in time.
    units = [str(working_unit(with_unit(term, "h").unit)) for term in terms]
    if not CLOCK_HOURS.keys() >= set(units):
        raise BadCell(_NO_LAG)
    hours = sum(term.value * CLOCK_HOURS[unit] for term, unit in zip(terms, units, strict=True))
    return Lag("", kind, sign * float(hours), is_elapsed=True)


def lags_cell(lags: Iterable[Lag]) -> str | None:
    """Write a job's links for a plan's files.

    >>> lags_cell([Lag("Dig", SS, 2), Lag("Pour", FS, 5, is_done=True, done_on=date(2027, 1, 4))])
    'Dig SS+2; Pour FS+5 done on 2027-01-04'
    """
    texts = []
    for lag in lags:
        completion = " done" * lag.is_done + f" on {lag.done_on}" * bool(lag.done_on)
        texts.append(f"{lag.first} {lag.terms}{completion}")
    return joined_links(texts) or None


def written_lags(cell: str, convert: Convert) -> tuple[Lag, ...]:
    """Undo `lags_cell`."""
    lags = []
    for found in map(_WRITTEN.fullmatch, split_links(cell)):
        if found is None:
            raise BadCell("is not a job's name with a type and a lag, as in Dig SS+2")
        first, terms, is_done, day = found.groups()
        lag = lag_of(*((NO_LINK, "") if terms == NO_LINK else split_terms(terms)), convert)
        lags.append(lag._replace(first=first, is_done=bool(is_done)))
        with suppress(ValueError):  # Without its day, a plan warns that it leaves the lag out.
            lags[-1] = lags[-1]._replace(done_on=date.fromisoformat(day or ""))
    return tuple(lags)
