"""A stored number with what its format says of it: a date, a time, a percentage or a unit."""

import datetime
import re
from dataclasses import dataclass
from decimal import Decimal
from operator import eq, ge, gt, le, lt, ne

from dominance.tables.cells.units import unit_named
from dominance.tables.shared.grid import Numeral, Unreadable, cell_of

#: The built-in formats of East Asian and Thai Excel, which a file names by number alone. Some are
#: dates in one language and times in another. As dates, they still give a time for less than a day.
LOCAL_FORMATS = {
    **dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 75), 77, 81], "yyyy-mm-dd"),
    **dict.fromkeys([32, 33, 75, 76, 78, 79, 80], "h:mm:ss"),
    **dict.fromkeys([67, 68], "0%"),
}

# Quoted text, a bracket, a sign that takes the next character, or any other character.
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d*\.?\d+)\]")
_ELAPSED_TIME = re.compile(r"\[(h+|m+|s+)\]", re.I)
_COMPARISONS = {"<": lt, "<=": le, "=": eq, "<>": ne, ">=": ge, ">": gt}
_MILLISECONDS_PER_DAY = 86_400_000


@dataclass
class _Section:
    """One of a format's parts between semicolons."""

    #: The signs that lay the number out, such as ``0.0%`` or ``h:mm``.
    layout: str = ""
    #: The text that is shown beside the number.
    label: str = ""
    condition: tuple[str, float] | None = None

    def suffix(self) -> str:
        """Return a percent sign, a space and a unit, or nothing."""
        label = self.label.strip(" -+~")
        if "%" in self.layout or label == "%":
            return "%"
        if self.layout.endswith(","):  # It shows thousands or millions, so "M" is not minutes.
            return ""
        unit = unit_named(label)
        return f" {unit}" if unit else ""


class NumberFormat:
    """A format code, in a workbook whose dates count from `epoch`.

    >>> hours = NumberFormat('[Blue]0.0" h";[Red]-0.0" h";"-"', datetime.datetime(1904, 1, 1))
    >>> hours.cell(1.25), hours.cell(0)
    ('1.25 h', '0 h')
    """

    def __init__(self, code: str, epoch: datetime.datetime) -> None:
        self._epoch = epoch
        self._sections = _sections(code)[:3]  # A fourth is for text.
        layout = self._sections[0].layout
        self._is_date = bool(re.search("[dy]|mmm", layout))
        self._is_time = bool(re.search("[hms]", layout))
        self._is_plain = not any(section.suffix() for section in self._sections)

    def cell(self, number: float) -> str:
        """Return the cell for a number. No digit is lost to the format's rounding."""
        if self._is_date or self._is_time:
            return self._date_or_time(number)
        digits = cell_of(number)
        if self._is_plain or not digits:
            return digits
        section = self._section_for(number)
        if "%" in section.layout:
            digits = f"{Decimal(digits).scaleb(2):f}"
        return Numeral(digits + section.suffix())

    def _date_or_time(self, days: float) -> str:
        from openpyxl.utils.datetime import from_excel

        try:
            if self._is_date:
                return cell_of(from_excel(days, self._epoch))
            return cell_of(datetime.timedelta(milliseconds=round(days * _MILLISECONDS_PER_DAY)))
        except (OverflowError, ValueError):
            return Unreadable.because(cell_of(days), "has the format of a date, but is none")

    def _section_for(self, number: float) -> _Section:
        """Take the first section whose condition holds."""
        usual = [(">=", 0), ("<", 0)]  # A zero takes the unit of the rest, even if shown as "-".
        for section, by_default in zip(self._sections[:-1], usual, strict=False):
            comparison, bound = section.condition or by_default
            if _COMPARISONS[comparison](number, bound):
                break
        else:
            section = self._sections[-1]
        if section.layout:
            return section
        # It shows no number, so one that does must give the unit.
        return next((other for other in self._sections if other.layout), section)


def _sections(code: str) -> list[_Section]:
    sections = [_Section()]
    for token in _TOKEN.findall(code):
        section = sections[-1]
        if token == ";":
            sections.append(_Section())
        elif found := _CONDITION.fullmatch(token):
            section.condition = found[1], float(found[2])
        elif found := _ELAPSED_TIME.fullmatch(token):
            section.layout += found[1].lower()
        elif token[0] in "[_*":  # A colour, a locale, or padding.
            continue
        elif token[0] in '"\\':
            section.label += token[1:].removesuffix('"')
        elif token.lower() == "general":
            section.layout += "0"
        elif token.lower() in "0#?.,%/:edmyhs":
            section.layout += token.lower()
        else:
            section.label += token
    return sections
