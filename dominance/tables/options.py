"""The options of `read`, checked."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from dominance.base.errors import InputError, check_choice
from dominance.base.exact import Number, to_fraction
from dominance.base.text import short
from dominance.base.unicode_matching import Lookup
from dominance.base.unit_names import hours_in, unit_named
from dominance.model.checks import checked_number
from dominance.model.schema import LABELS
from dominance.tables.cells import amounts
from dominance.tables.cells.numerals import BadCell
from dominance.tables.shared.own_format import ID, LINKS
from dominance.tables.tracked_columns import FLAGGED

#: What a column can be read as. Keys and dependencies are found later, and have their own options.
ROLES = {key: label for key, label in LABELS.items() if key not in (ID, LINKS)}
ROLES |= {key: column.label for key, column in FLAGGED.items()}


@dataclass(frozen=True)
class ReadOptions:
    """`named` maps roles to the headers that the user gave; `columns` has a role or None each."""

    named: Mapping[str, str]
    columns: Sequence[str | None] | None
    spread: Fraction | None
    scale: Mapping[str, Fraction] | None
    unit: str | None
    hours: Mapping[str, Fraction]
    decimal: str | None
    skip_invalid: bool
    depends_on: str | None = None
    id: str | None = None
    sizes: Mapping[str, amounts.Ends] | None = None
    where: Sequence[str] = ()
    all_rows: bool = False
    dates: str | None = None
    show: Sequence[str] = ()


def checked_columns(columns: str | Sequence[str | None] | None) -> list[str | None] | None:
    if columns is None:
        return None
    words = columns.split(",") if isinstance(columns, str) else columns
    if isinstance(words, Mapping | Set) or not isinstance(words, Iterable):
        raise InputError(f"--columns takes roles, as in name,skip,lower,upper, not {columns!r}.")
    roles = [str(word or "").strip().lower() for word in words]
    roles = ["" if role in ("-", "_", "skip", "ignore") else role for role in roles]
    for role in filter(None, roles):
        check_choice("kind of column", role, [*ROLES, "skip"])
        if roles.count(role) > 1:
            raise InputError(f"--columns names {role} twice.")
    if {"lower", "upper", "duration"} & set(roles) not in ({"lower", "upper"}, {"duration"}):
        raise InputError("--columns must name lower and upper, or else duration.")
    return [role or None for role in roles]


def checked_show(show: Any) -> list[str]:
    texts = [show] if isinstance(show, str) else [] if show is None else show
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"--show takes headers, as in Sprint,Customer, not {show!r}.")
    return list(texts)


def checked_spread(spread: str | Number | None) -> Fraction | None:
    if spread is None:
        return None
    share = _number("--spread", spread)
    if not 0 <= share <= 1:
        raise InputError(f"--spread must be from 0% to 100%, as in 20% or 0.2, not {spread}.")
    return share


def checked_scale(scale: str | Mapping[str, Number] | None) -> dict[str, Fraction] | None:
    if scale is None:
        return None
    entries = _entries("--scale", scale, example="High=3,Low=1")
    return Lookup({word: _number("--scale", value) for word, value in entries.items()})


def checked_sizes(sizes: str | Mapping[str, Any] | None) -> dict[str, amounts.Ends] | None:
    """Return the duration or the range that each word stands for.

    >>> sizes = checked_sizes("S=1..2,L=8d")
    >>> [[(int(value), unit) for value, unit in end] for end in sizes["s"] + sizes["l"]]
    [[(1, None)], [(2, None)], [(8, 'd')]]
    """
    if sizes is None:
        return None
    entries = _entries("--sizes", sizes, example="S=1..2,M=3..5,L=8")
    return Lookup({word: _size(word, value) for word, value in entries.items()})


def checked_unit(unit: str | None) -> str | None:
    if unit is None:
        return None
    known = unit_named(str(unit))
    if known is None:
        check_choice("unit", unit, ("ms", "s", "min", "h", "d", "weeks", "months", "points"))
    return known


def checked_hours(hours_per_day: Number, days_per_week: Number) -> dict[str, Fraction]:
    checked_number("The hours per day", hours_per_day, 0.01, 24)
    checked_number("The days per week", days_per_week, 0.01, 7)
    return hours_in(to_fraction(hours_per_day), to_fraction(days_per_week)) | amounts.ELAPSED_HOURS


def checked_point(point: Any, hours: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """Return the hours in a story point, as a further entry for `hours`."""
    if point is None:
        return {}
    with suppress(BadCell, ValueError):
        (terms,) = amounts.parse_range(str(point).strip(), "," if "," in str(point) else ".")
        length = sum(amounts.converted(amounts.with_unit(term, None), "h", hours) for term in terms)
        if length > 0 and {term.unit for term in terms}.isdisjoint({None, *amounts.ELAPSED_HOURS}):
            return {"points": Fraction(length)}
    raise InputError(f"--point takes the time for one point, as in 4h, not '{short(str(point))}'.")


def checked_decimal(decimal: str | None) -> str | None:
    marks = {"point": ".", "comma": ",", ".": ".", ",": ","}
    if decimal is None:
        return None
    check_choice("decimal mark", decimal, marks)
    return marks[decimal]


def _entries(option: str, given: str | Mapping[str, Any], example: str) -> dict[str, Any]:
    """Return the value for each word of a mapping or of its text. Words lose their case."""
    if isinstance(given, Mapping):
        pairs: list[Sequence[Any]] = list(given.items())
    else:
        pairs = [part.rsplit("=", 1) for part in re.split("[,;]", str(given))]
    entries = {str(pair[0]).strip().casefold(): pair[1] for pair in pairs if len(pair) == 2}
    if len(entries) < len(pairs):
        raise InputError(f"{option} takes each word once, as in {example}, not '{given}'.")
    return entries


def _size(word: str, value: object) -> amounts.Ends:
    ends = value if isinstance(value, list | tuple) else [value]
    text = "..".join(map(str, ends)).strip()
    try:
        return amounts.parse_range(text, ".")
    except BadCell as error:
        raise InputError(f"--sizes gives {word} the duration '{text}', which {error}.") from None


def _number(option: str, value: object) -> Fraction:
    try:
        return amounts.parse_weight(str(value).strip(), ".").value
    except BadCell:
        raise InputError(f"{option} needs a number, not '{value}'.") from None
