"""What the sheets of a workbook share: the archive, strings and styles."""

import io
import re
from collections.abc import Iterator
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

from dominance.tables.formats.xlsx.number_formats import LOCAL_FORMATS, NumberFormat
from dominance.tables.formats.xlsx.strings import MAIN, stored_text, unescaped
from dominance.tables.shared.limits import check_limit

# Empty formatted cells are skipped some fifty times as fast as others are read, and are not kept.
# So a sheet may be this many times the limit before they are dropped.
_ALLOWANCE_FOR_FORMATTING = 8

# Small, since a piece with a single value in it is parsed whole.
_BLOCK_BYTES = 2**16
# A row of 16,384 empty cells is shorter, so there is no use in waiting longer for its end.
_LONGEST_PIECE = 2**20


class Style(NamedTuple):
    number_format: NumberFormat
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
        self.strings = [
            text
            for part in reader.package.Override
            if part.ContentType.endswith("sharedStrings+xml")
            for text in self._strings(part.PartName.removeprefix("/"))
        ]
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
        codes = {str(number): code for number, code in (BUILTIN_FORMATS | LOCAL_FORMATS).items()}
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
