"""What the sheets of a workbook share: the archive, strings and styles.

In its text, ``_x000D_`` stands for the character U+000D. A style's number format says what a
stored number is: a date, a time, a percentage or an amount in some unit.
"""

import datetime
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from operator import eq, ge, gt, le, lt, ne
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from dominance.base.unit_names import unit_named
from dominance.tables.shared.grid import Numeral, Unreadable, cell_of
from dominance.tables.shared.refusal import check_limit

# Empty formatted cells are skipped some fifty times as fast as others are read, and are not kept.
# So a sheet may be this many times the limit before they are dropped.
_ALLOWANCE_FOR_FORMATTING = 8

# Small, since a piece with a single value in it is parsed whole.
_BLOCK_BYTES = 2**16
# A row of 16,384 empty cells is shorter, so there is no use in waiting longer for its end.
_LONGEST_PIECE = 2**20

#: The built-in formats of East Asian and Thai Excel, which a file names by number alone. Some are
#: dates in one language and times in another. As dates, they still give a time for less than a day.
_LOCAL_FORMATS = {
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

#: The namespace of a workbook's elements.
MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
# What XML cannot keep, and an underscore that could begin an escape. The closing underscore is
# not asked for, since the escape of the next character may supply it.
_NEEDS_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Style(NamedTuple):
    number_format: "NumberFormat"
    indent: int


def is_set(element: Element, attribute: str) -> bool:
    """Tell whether a Boolean attribute is there and true."""
    return element.get(attribute) in ("1", "true")


class Book:
    """An open workbook.

    openpyxl finds the parts, but they are parsed here. Its reader makes an object of each empty
    cell, gives a formula or its value but not both, drops ``x005F_`` from shared strings, and
    takes a missing ``fullCalcOnLoad`` for true.

    `sheets` has each one's title, whether it is hidden, and its path in the archive. If the file
    `recalculates`, it asks to have its formulas calculated when it is opened.
    """

    def __init__(self, data: bytes, source: str) -> None:
        from openpyxl.reader.excel import ExcelReader

        self.source = source
        reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        self._archive = reader.archive
        self._paths = set(self._archive.namelist())
        self._count_unpacked_bytes()
        reader.read_manifest()
        reader.read_workbook()
        self.sheets = [
            (str(sheet.name), sheet.state != "visible", link.target)
            for sheet, link in reader.parser.find_sheets()
            if link.target in self._paths and "chartsheet" not in link.Type
        ]
        self._epoch = reader.wb.epoch
        settings = self._part(reader.parser.workbook_part_name).iter(MAIN + "calcPr")
        self.recalculates = any(is_set(setting, "fullCalcOnLoad") for setting in settings)
        self.creator = self._part("docProps/core.xml").findtext("{*}creator")
        parts = (p for p in reader.package.Override if p.ContentType.endswith("sharedStrings+xml"))
        paths = (part.PartName.removeprefix("/") for part in parts)
        self.strings = [text for path in paths for text in self._strings(path)]
        self.plain_style = Style(NumberFormat("General", self._epoch), 0)
        self.styles = {str(number): style for number, style in enumerate(self._styles())}

    def sheet_xml(self, path: str) -> Iterator[bytes]:
        """Yield a sheet's XML in pieces, less most of its empty cells."""
        with self._archive.open(path) as file:
            for piece in _skimmed(file):
                self._unpacked += len(piece)
                check_limit("bytes when unpacked", self._unpacked, self.source)
                yield piece

    def tables(self, sheet_path: str) -> list[Element]:
        """Return the ranges of a sheet that are formatted as tables."""
        from openpyxl.packaging.relationship import get_dependents, get_rels_path
        from openpyxl.xml.constants import REL_NS

        if (links_path := get_rels_path(sheet_path)) not in self._paths:
            return []
        links = get_dependents(self._archive, links_path)
        return [self._part(link.target) for link in links.find(f"{REL_NS}/table")]

    def _count_unpacked_bytes(self) -> None:
        """Count all but the sheets, which `sheet_xml` counts as it skims them."""
        parts = self._archive.infolist()
        in_all = sum(part.file_size for part in parts)
        self._unpacked = sum(p.file_size for p in parts if "worksheets/sheet" not in p.filename)
        size = max(self._unpacked, in_all // _ALLOWANCE_FOR_FORMATTING)
        check_limit("bytes when unpacked", size, self.source)

    def _part(self, path: str) -> Element:
        return fromstring(self._archive.read(path)) if path in self._paths else Element("missing")

    def _strings(self, path: str) -> Iterator[str]:
        with self._archive.open(path) as file:
            for _, element in iterparse(file):
                if element.tag == MAIN + "si":
                    yield unescaped(stored_text(element))
                    element.clear()

    def _styles(self) -> Iterator[Style]:
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        styles = self._part("xl/styles.xml")
        codes = {str(number): code for number, code in (BUILTIN_FORMATS | _LOCAL_FORMATS).items()}
        for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[custom.attrib["numFmtId"]] = custom.get("formatCode", "")
        formats = {number: NumberFormat(code, self._epoch) for number, code in codes.items()}
        for style in styles.iterfind("{*}cellXfs/{*}xf"):
            alignment = style.find(MAIN + "alignment")
            indent = 0 if alignment is None else int(float(alignment.get("indent", 0)))
            yield Style(formats.get(style.get("numFmtId", "0"), formats["0"]), indent)


def _skimmed(file: IO[bytes]) -> Iterator[bytes]:
    """Yield a sheet's XML in pieces, less most rows and cells that hold only formatting.

    Borders down to the last row make millions of elements. A parser takes a microsecond or more for
    each, so they are dropped as bytes, before it sees them. Only rows and cells that state their
    own place are dropped, so the rest keep theirs. XML that is spelt otherwise passes unchanged.
    """
    pending = file.read(_BLOCK_BYTES)
    root = re.search(rb"<(\w+:)worksheet", pending)
    prefix = root[1] if root else b""
    row_start = b'<%brow r="' % prefix
    contents = [b"<" + prefix + tag for tag in (b"v", b"f", b"i")]  # Value, formula, inline text.
    empty_cell = rb'<%bc r="\w+" s="\d+"(?: t="n")? ?(?:/>|></%bc>)' % (prefix, prefix)
    placed_next = rb'(?=<%bc r="|</%brow>)' % (prefix, prefix)
    empty_cells = re.compile(b"%b(?:%b)*%b" % (empty_cell, empty_cell, placed_next))

    while block := file.read(_BLOCK_BYTES):
        pending += block
        last_row = pending.rfind(row_start)
        if last_row > 0:
            piece, pending = pending[:last_row], pending[last_row:]
            if not piece.startswith(row_start) or any(tag in piece for tag in contents):
                yield empty_cells.sub(b"", piece)
        elif len(pending) > _LONGEST_PIECE:
            yield pending
            pending = b""
    yield empty_cells.sub(b"", pending)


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
            return Unreadable.because(cell_of(days), "is formatted as a date, but is not one")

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


def escaped(text: str) -> str:
    r"""Return text as a workbook stores it.

    >>> escaped("a\rb"), escaped("_x000D_")
    ('a_x000D_b', '_x005F_x000D_')
    """
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    """Undo `escaped`."""
    if "_x" not in text:
        return text
    code_units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    # Escapes count in UTF-16, so two of them may make one character.
    return code_units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def stored_text(string: Element) -> str:
    """Join the runs of a string, without its phonetic hints. Escapes stay as they are."""
    runs = [string, *string.findall(MAIN + "r")]
    return "".join(run.findtext(MAIN + "t", "") for run in runs)
