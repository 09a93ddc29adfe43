"""Numbers as people write them. The decimal mark is decided for whole columns."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import product

from dominance.tables.grid import Grid
from dominance.tables.refusal import Refusal

__all__ = ["MAX_DIGITS", "NUMBER", "BadCell", "decimal_marks", "parse_number"]

#: The longest number, and the largest exponent.
MAX_DIGITS, MAX_EXPONENT = 200, 300

#: What may be a number under either decimal mark.
NUMBER = r"(?:\d+ )?\d+/\d+|[.,]?\d(?:\d|[.,'’]\d| (?=\d{3}\b))*[.,]?(?:[eE][+-]?\d+)?"

_OTHER = {".": ",", ",": "."}
_WORDS = {".": "point", ",": "comma"}
_VALID = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{other} '’]\d{{2,3}})*[{other} '’]\d{{3}})"
        rf"(?:[{mark}](\d*))?(?:[eE]([+-]?\d+))?"
    )
    for mark, other in _OTHER.items()
}
# A mark is surely decimal unless it could part thousands; twice in a number, it surely does that.
_PROOF = {
    mark: re.compile(
        rf"[{mark}](?:(?!\d{{3}}(?![\deE]))\d|(?<=\d{{4}}.)\d|(?<=\D0.)\d|(?<=\D.)\d"
        rf"|(?<=\d[{other} '’]\d{{3}}.)\d)|[{other}]\d{{2,3}}[{other}]\d{{3}}"
    )
    for mark, other in _OTHER.items()
}


class BadCell(Exception):
    """A cell that cannot be read. The message goes on from the cell's text."""


def parse_number(text: str, mark: str) -> Fraction:
    """Read something that matches `NUMBER`, exactly.

    >>> parse_number("1.234,5", ","), parse_number("1 1/2", ".")
    (Fraction(2469, 2), Fraction(3, 2))
    """
    if "/" in text:
        *whole, top, bottom = map(int, re.split("[ /]", text))
        if not bottom:
            raise BadCell("divides by 0")
        return sum(whole) + Fraction(top, bottom)
    if not (found := _VALID[mark].fullmatch(text)):
        if _VALID[_OTHER[mark]].fullmatch(text):
            raise BadCell(f"does not fit the decimal {_WORDS[mark]} of its column (see --decimal)")
        raise BadCell("is not a number")
    whole_part, decimals, exponent = found.groups("0")
    if abs(int(exponent)) > MAX_EXPONENT:
        raise BadCell(f"has an exponent past the limit of {MAX_EXPONENT}")
    digits = re.sub(r"\D", "", whole_part)
    return Fraction(Decimal(f"0{digits}.{decimals}e{exponent}"))


def decimal_marks(
    grid: Grid, columns: Mapping[int, list[str]], rows: list[int], notes: list[str]
) -> dict[int, str]:
    """Decide each column's mark: by its own cells, else by the others', else by the delimiter."""
    texts = {
        column: "\n" + "\n".join([cell for cell in cells if type(cell) is str])
        for column, cells in columns.items()
    }
    proven = {column: _proven_mark(text) for column, text in texts.items()}
    agreed = set(proven.values()) - {None}
    if len(agreed) == 1:
        return dict.fromkeys(columns, str(agreed.pop()))

    # What is left in doubt looks like 1.234 or 1,234. The delimiter suggests the usual mark.
    usual = {",": ".", ";": ","}.get(grid.delimiter or "")
    default, remarks = usual or ".", []
    for column, sign in product(columns, (_OTHER[default], default)):
        if proven[column] or not (found := re.search(rf"\d[{sign}]\d{{3}}", texts[column])):
            continue
        at = next(at for at, cell in enumerate(columns[column]) if found[0] in cell)
        where = f"'{columns[column][at][:40]}' in {grid.place(rows[at], column)}"
        if agreed or (sign, usual) in ((",", None), (".", ",")):
            raise Refusal(
                f"{grid.label}: the {_WORDS[sign]} of {where} could mark decimals or thousands. "
                "Say which mark is decimal, with --decimal point or --decimal comma.",
                {"decimal": _WORDS[default]},
            )
        if (sign, usual) != (".", "."):
            remarks.append(
                f"The {_WORDS[sign]} in numbers such as {where} was taken to mark "
                f"{'decimals' if sign == default else 'thousands'}; --decimal changes that."
            )
    notes += remarks[:1]
    return {column: mark or default for column, mark in proven.items()}


def _proven_mark(text: str) -> str | None:
    """Return the mark that some cells prove; of two, the commoner."""
    marks = [mark for mark, proof in _PROOF.items() if proof.search(text)]
    if len(marks) == 2:
        return max(marks, key=lambda mark: len(_PROOF[mark].findall(text)))
    return marks[0] if marks else None
