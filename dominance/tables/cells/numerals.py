"""Numbers as people write them. The decimal mark is decided for whole columns."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from dominance.tables.shared.grid import Grid
from dominance.tables.shared.refusal import Refusal

#: Numbers are read exactly, so a longer one or a larger exponent would cost time for nothing.
#: A float ends at about 1e308.
MAX_DIGITS = 200
MAX_EXPONENT = 300

_FRACTION = r"(?:\d+ )?\d+/\d+"
_FURTHER_DIGITS = r"\d|[.,'’]\d| (?=\d{3}\b)"  # A space counts only before a group of three.
_DECIMAL = rf"[.,]?\d(?:{_FURTHER_DIGITS})*[.,]?(?:[eE][+-]?\d+)?"
#: What may be a number under either decimal mark.
NUMBER = f"{_FRACTION}|{_DECIMAL}"

_OTHER = {".": ",", ",": "."}
_WORDS = {".": "point", ",": "comma"}
#: Spreadsheets part cells by a semicolon in the countries where the comma is decimal.
_MARK_BY_DELIMITER: dict[str | None, str] = {",": ".", ";": ","}


def _number_pattern(mark: str) -> re.Pattern[str]:
    """Match a number with this decimal mark: its whole part, its decimals and its exponent."""
    separator = f"[{_OTHER[mark]} '’]"
    # Inner groups may have two digits, as in India's 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?:{separator}\d{{2,3}})*{separator}\d{{3}}"
    return re.compile(rf"(\d*|{grouped})(?:[{mark}](\d*))?(?:[eE]([+-]?\d+))?")


def _proof_pattern(mark: str) -> re.Pattern[str]:
    """Match what shows that this mark is the decimal one. The examples are for the point."""
    other = _OTHER[mark]
    # These are tried just after the mark, so the last sign that each looks back at is the mark.
    cannot_part_thousands = [
        r"(?!\d{3}(?![\deE]))",  # 1.5, 1.2345 and 1.234e5: no group of three follows.
        r"(?<=\d{4}.)",  # 1234.567: too many digits come before it.
        r"(?<=\D0.)",  # 0.123
        r"(?<=\D.)",  # .123
        rf"(?<=\d[{other} '’]\d{{3}}.)",  # 1,234.567: something else parts the thousands.
    ]
    other_mark_twice = rf"[{other}]\d{{2,3}}[{other}]\d{{3}}"  # 1,234,567
    return re.compile(rf"[{mark}](?:{'|'.join(cannot_part_thousands)})\d|{other_mark_twice}")


_VALID = {mark: _number_pattern(mark) for mark in ".,"}
_PROOF = {mark: _proof_pattern(mark) for mark in ".,"}


class BadCell(Exception):
    """A cell that cannot be read. The message goes on from the cell's text."""


def parse_number(text: str, mark: str) -> Fraction:
    """Read something that matches `NUMBER`, exactly.

    >>> parse_number("1.234,5", ","), parse_number("1 1/2", ".")
    (Fraction(2469, 2), Fraction(3, 2))
    """
    if "/" in text:
        try:
            return sum(map(Fraction, text.split()), Fraction(0))
        except ZeroDivisionError:
            raise BadCell("divides by 0") from None
    found = _VALID[mark].fullmatch(text)
    if not found:
        if _VALID[_OTHER[mark]].fullmatch(text):
            raise BadCell(f"does not fit the decimal {_WORDS[mark]} of its column (see --decimal)")
        raise BadCell("is not a number")
    whole_part, decimals, exponent = found.groups(default="0")
    if abs(int(exponent)) > MAX_EXPONENT:
        raise BadCell(f"has an exponent past the limit of {MAX_EXPONENT}")
    digits = re.sub(r"\D", "", whole_part)
    return Fraction(Decimal(f"0{digits}.{decimals}e{exponent}"))


def decimal_marks(
    grid: Grid, columns: Mapping[int, list[str]], rows: list[int], notes: list[str]
) -> dict[int, str]:
    """Decide each column's mark: by its own cells, else by the others', else by the delimiter.

    `columns` has the cells of the grid's `rows`. A guess that matters is added to `notes`.
    """
    texts = {column: _typed_text(cells) for column, cells in columns.items()}
    proven = {column: _proven_mark(text) for column, text in texts.items()}
    marks_in_use = {mark for mark in proven.values() if mark is not None}
    if len(marks_in_use) == 1:
        return dict.fromkeys(columns, marks_in_use.pop())

    usual = _MARK_BY_DELIMITER.get(grid.delimiter)
    assumed = usual or "."
    unproven = [column for column, mark in proven.items() if mark is None]
    guesses = []
    for column in unproven:
        for sign in (_OTHER[assumed], assumed):
            # All that an unproven column can hold of a mark looks like 1.234 or 1,234.
            found = re.search(rf"\d[{sign}]\d{{3}}", texts[column])
            if not found:
                continue
            at = next(at for at, cell in enumerate(columns[column]) if found[0] in cell)
            example = f"'{columns[column][at][:40]}' in {grid.place(rows[at], column)}"
            if len(marks_in_use) == 2 or _is_toss_up(sign, usual):
                raise Refusal(
                    f"{grid.label}: the {_WORDS[sign]} of {example} could mark decimals or "
                    "thousands. Say which mark is decimal, with --decimal point or "
                    "--decimal comma.",
                    {"decimal": _WORDS[assumed]},
                )
            if sign == usual == ".":  # A decimal point between commas surprises nobody.
                continue
            meaning = "decimals" if sign == assumed else "thousands"
            guesses.append(
                f"The {_WORDS[sign]} in numbers such as {example} was taken to mark {meaning}; "
                "--decimal changes that."
            )
    notes += guesses[:1]
    return {column: mark or assumed for column, mark in proven.items()}


def decimal_mark_of(cell: str, grid: Grid) -> str:
    """Return the mark that one cell proves, or else the usual one for the grid's delimiter."""
    return _proven_mark(_typed_text([cell])) or _MARK_BY_DELIMITER.get(grid.delimiter, ".")


def _typed_text(cells: list[str]) -> str:
    """Join the cells for one quick search, less stored numbers, which say nothing of the locale.

    The line end in front gives the first cell, too, a sign for the proofs to look back at.
    """
    return "\n" + "\n".join([cell for cell in cells if type(cell) is str])


def _is_toss_up(sign: str, usual: str | None) -> bool:
    """Tell whether 1.234 or 1,234 is about as likely to mean either, given the `usual` mark."""
    if sign == ",":
        return usual is None
    return usual == ","  # Programs write decimal points between semicolons too.


def _proven_mark(text: str) -> str | None:
    """Return the mark that some cells prove; of two, the commoner."""
    marks = [mark for mark, proof in _PROOF.items() if proof.search(text)]
    if len(marks) == 1:  # Spare a large column the counting.
        return marks[0]
    return max(marks, key=lambda mark: len(_PROOF[mark].findall(text)), default=None)
