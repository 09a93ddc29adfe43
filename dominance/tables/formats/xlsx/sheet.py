"""One pass over a sheet's XML, which keeps only the cells that hold something."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser

from dominance.tables.formats.xlsx.addresses import Range, column_of, range_of
from dominance.tables.formats.xlsx.book import Book, Style
from dominance.tables.formats.xlsx.hiding import Hiding
from dominance.tables.formats.xlsx.strings import MAIN, stored_text, unescaped
from dominance.tables.shared.grid import Unreadable, cell_of
from dominance.tables.shared.limits import check_limit

_ROW, _VALUE, _FORMULA, _INLINE = (MAIN + tag for tag in ("row", "v", "f", "is"))
# Excel shows and compares this many digits of a result, so that 1.1 + 2.2 is 3.3.
_EXCEL_DIGITS = 15
_NO_VALUE = (
    "is a formula with no saved value, as it was never calculated; open the workbook in a "
    "spreadsheet program, recalculate it and save it again"
)
_OUR_HEADER = re.compile(r"(position,job|name),lower\b")


class Sheet:
    """The contents of a sheet. Rows and columns count from 0.

    `rows` has those that hold something, each up to its last such cell. A sheet `has_results` if
    some formula has a saved value other than 0.
    """

    def __init__(self, book: Book, title: str, path: str) -> None:
        self.rows: dict[int, list[str]] = {}
        self.indents: dict[tuple[int, int], int] = {}
        self.hiding = Hiding()
        self.has_results = False
        self._book = book
        self._cell_count = 0
        self._zero_formulas: dict[tuple[int, int], str] = {}
        self._inline_escapes: list[tuple[int, int]] = []
        # For each column, the last row and the text of the latest array formula that covers it.
        self._arrays: dict[int, tuple[int, str]] = {}

        self.root = self._parse(path)
        if not self._has_unescaped_names(title):
            for row, column in self._inline_escapes:
                self.rows[row][column] = unescaped(self.rows[row][column])

    def merged_ranges(self) -> list[Range]:
        merges = self.root.iterfind("{*}mergeCells/{*}mergeCell")
        return [range_of(merge.attrib["ref"]) for merge in merges]

    def distrust_zero_results(self) -> None:
        """Take each formula's saved 0 for a placeholder."""
        for (row, column), formula in self._zero_formulas.items():
            self.rows[row][column] = Unreadable.because(formula, _NO_VALUE)

    def _has_unescaped_names(self, title: str) -> bool:
        """Recognise a sheet from a release that made no escapes, and named no creator."""
        header = ",".join(self.rows.get(0, ()))
        ours = title == "Schedule" and bool(_OUR_HEADER.match(header))
        return ours and self._book.creator == "openpyxl"

    def _parse(self, path: str) -> Element:
        """Read the rows, and return the rest of the XML."""
        row = -1
        for element in _closed_elements(self._book.sheet_xml(path)):
            if element.tag == _ROW:
                number = element.get("r")
                row = int(float(number)) - 1 if number else row + 1
                self._read_row(element, row)
                self.hiding.note_row(element, row)
                element.clear()
        return element  # The root closes last.

    def _read_row(self, element: Element, row: int) -> None:
        cells: list[str] = []
        column = -1
        for stored in element:
            address = stored.get("r")
            column = column_of(address.rstrip("0123456789")) if address else column + 1
            if len(stored) and (cell := self._cell(stored, row, column)):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = cell
        if not cells:
            return
        self.rows[row] = cells
        self._cell_count += len(cells)
        for what, count in (("rows", row + 1), ("columns", len(cells))):
            check_limit(what, count, self._book.source)
        check_limit("cells", self._cell_count, self._book.source)

    def _cell(self, stored: Element, row: int, column: int) -> str:
        kind, value = stored.get("t", "n"), stored.findtext(_VALUE)
        style = self._book.styles.get(stored.get("s", "0"), self._book.plain_style)
        if formula := self._formula(stored, row, column):
            # A result of "" is saved as empty text. Any other empty value is missing.
            if not value and kind != "inlineStr" and (kind, value) != ("str", ""):
                return Unreadable.because(formula, _NO_VALUE)
            if kind == "n" and value == "0":
                self._zero_formulas[row, column] = formula
            elif value:
                self.has_results = True

        if kind not in ("s", "str", "inlineStr"):
            return _other_than_text(kind, value, style, bool(formula)) if value else ""
        if (inline := stored.find(_INLINE)) is not None:
            text = stored_text(inline)
            if "_x" in text:
                self._inline_escapes.append((row, column))
        elif kind == "s" and value:
            text = self._book.strings[int(value)]
        else:
            text = unescaped(value or "")
        if text and style.indent:
            self.indents[row, column] = style.indent
        return text

    def _formula(self, stored: Element, row: int, column: int) -> str | None:
        """Return the formula that gives a cell its value, if one does."""
        formula = stored.find(_FORMULA)
        if formula is None:
            last_row, text = self._arrays.get(column, (-1, ""))
            return text if row <= last_row else None
        text = "=" + (formula.text or "…")  # A formula that was filled down is stored only once.
        if formula.get("t") == "array" and (reference := formula.get("ref")):
            covered = range_of(reference)
            self._arrays |= dict.fromkeys(covered.columns, (covered.rows[-1], text))
        return text


def _closed_elements(pieces: Iterable[bytes]) -> Iterator[Element]:
    parser: Any = XMLPullParser()
    for piece in pieces:
        parser.feed(piece)
        yield from (element for _, element in parser.read_events())
    parser.close()
    yield from (element for _, element in parser.read_events())


def _other_than_text(kind: str, value: str, style: Style, calculated: bool) -> str:
    if kind == "e":
        return Unreadable.because(value, "is a spreadsheet's error cell")
    if kind == "b":
        return cell_of(value in ("1", "true"))
    if kind == "d":
        from openpyxl.utils.datetime import from_ISO8601

        return cell_of(from_ISO8601(value))
    if calculated:
        value = f"{float(value):.{_EXCEL_DIGITS}g}"
    return style.number_format.cell(int(value) if value.isdigit() else float(value))
