"""A workbook's sheets as grids, each from one pass that keeps only the cells with content."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser

from dominance.base.errors import DominanceError, InputError
from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.formats.xlsx.book import MAIN, Book, Style, is_set, stored_text, unescaped
from dominance.tables.shared.grid import Grid, Unreadable, cell_of
from dominance.tables.shared.refusal import check_limit

_ROW, _VALUE, _FORMULA, _INLINE = (MAIN + tag for tag in ("row", "v", "f", "is"))
# Excel shows and compares this many digits of a result, so that 1.1 + 2.2 is 3.3.
_EXCEL_DIGITS = 15
_NO_VALUE = (
    "is a formula with no saved value, as it was never calculated; open the workbook in a "
    "spreadsheet program, recalculate it and save it again"
)
_OUR_HEADER = re.compile(r"(position,job|name),lower\b")

_DEEPEST_OUTLINE = 7  # Excel's limit.
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384

#: The namespace of the strict dialect. It stands in a package's short list of relations.
_STRICT, _RELATIONS_BYTES = b"purl.oclc.org/ooxml", 2**16
#: Other archives, by how the name of some part ends.
_OTHER_KINDS = {"content.xml": "an .ods", ".iwa": "a .numbers", "workbook.bin": "an .xlsb"}


def other_format(source: str, kind: str) -> InputError:
    return InputError(f"{source} is {kind}, which cannot be read. Save it as .xlsx or CSV.")


def sheet_grids(data: bytes, source: str) -> list[Grid]:
    """Read every sheet, as Excel shows it."""
    try:
        _check_format(data, source)
        with warnings.catch_warnings(action="ignore"):  # They concern openpyxl's extensions.
            return _grids(Book(data, source))
    except (DominanceError, MemoryError):
        raise
    except Exception as error:  # A damaged file can fail anywhere in zipfile, XML or openpyxl.
        raise InputError(f"{source} is not a valid .xlsx workbook. Save it again.") from error


def _check_format(data: bytes, source: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "_rels/.rels" in names:
            with archive.open("_rels/.rels") as relations:
                if _STRICT in relations.read(_RELATIONS_BYTES):
                    raise InputError(
                        f"{source} is a Strict Open XML workbook, which cannot be read. Open it, "
                        "and save it as an ordinary Excel Workbook (.xlsx) or as CSV."
                    )
    for ending, kind in _OTHER_KINDS.items():
        if any(name.endswith(ending) for name in names):
            raise other_format(source, f"{kind} file")


def _grids(book: Book) -> list[Grid]:
    sheets = [Sheet(book, *entry) for entry in book.sheets]
    # A program that cannot calculate saves 0 for every formula, and asks Excel to do it on opening.
    # Some that can calculate ask too, but then there are other results.
    if book.recalculates and not any(sheet.has_results for sheet in sheets):
        for sheet in sheets:
            sheet.distrust_zero_results()
    return [sheet.grid() for sheet in sheets]


class Sheet:
    """The contents of a sheet. Rows and columns count from 0.

    `rows` has those that hold something, each up to its last such cell. A sheet `has_results` if
    some formula has a saved value other than 0.
    """

    def __init__(self, book: Book, title: str, is_hidden: bool, path: str) -> None:
        self._book, self._title, self._is_hidden, self._path = book, title, is_hidden, path
        self.rows: dict[int, list[str]] = {}
        self.has_results = False
        self._indents: dict[tuple[int, int], int] = {}
        # A file marks all hidden rows alike, whatever hid them.
        self._hidden_rows: set[int] = set()
        self._outline_levels: dict[int, int] = {}
        self._collapsed_summaries: list[int] = []
        self._cell_count = 0
        self._zero_formulas: dict[tuple[int, int], str] = {}
        self._inline_escapes: list[tuple[int, int]] = []
        # For each column, the last row and the text of the latest array formula that covers it.
        self._arrays: dict[int, tuple[int, str]] = {}

        self._root = self._parse()
        if not self._has_unescaped_names():
            for row, column in self._inline_escapes:
                self.rows[row][column] = unescaped(self.rows[row][column])

    def distrust_zero_results(self) -> None:
        """Take each formula's saved 0 for a placeholder."""
        for (row, column), formula in self._zero_formulas.items():
            self.rows[row][column] = Unreadable.because(formula, _NO_VALUE)

    def grid(self) -> Grid:
        """Return the sheet as Excel shows it."""
        rows, merged = self.rows, self._fill_merged()
        # A group's summary row is set to stand under the group, unless the sheet says otherwise.
        outline = self._root.find("{*}sheetPr/{*}outlinePr[@summaryBelow]")
        sums_below = outline is None or is_set(outline, "summaryBelow")
        filtered = self._rows_under_filters() - self._collapsed_rows(sums_below)
        return Grid(
            self._book.source,
            [rows.get(row, ()) for row in range(max(rows, default=-1) + 1)],
            "sheet",
            self._title,
            hidden=self._is_hidden,
            filtered_rows=frozenset(filtered & rows.keys()),
            hidden_rows=frozenset((self._hidden_rows - filtered) & rows.keys()),
            hidden_columns=self._hidden_columns(),
            indents=self._indents,
            row_levels=self._outline_levels,
            sums_below=sums_below,
            merged=merged,
        )

    def _fill_merged(self) -> dict[tuple[int, int], int]:
        """Give a merged cell's value to its range, as far as that is in use. Return `Grid.merged`.

        Titles, headings and headers are merged for their looks, and stay in their first cell, as in
        a CSV export. Rows with nothing of their own stay empty, so a job two rows high is one job.
        """
        rows, merges = self.rows, self._root.iterfind("{*}mergeCells/{*}mergeCell")
        ranges = [_range_of(merge.attrib["ref"]) for merge in merges]
        if not ranges or not rows:
            return {}
        shape, used_rows = _Shape(rows), sorted(rows)
        width = max(map(len, rows.values()))
        merged: dict[tuple[int, int], int] = {}
        cell_count = 0
        for down, across in ranges:
            top, left = down.start, across.start
            if left >= len(rows.get(top, ())) or not (value := rows[top][left]):
                continue
            covered = used_rows[bisect_left(used_rows, top) : bisect_left(used_rows, down.stop)]
            columns = range(left, min(across.stop, width))
            if shape.is_header(value, covered):
                continue
            if not shape.fills_across(value, top, columns):
                columns = columns[:1]
            cell_count += len(covered) * columns.stop
            check_limit("cells", cell_count, self._book.source)
            for row in covered:
                cells = rows[row]
                cells += [""] * (columns.stop - len(cells))
                cells[left : columns.stop] = [value] * len(columns)
            if len(covered) > 1:
                merged |= dict.fromkeys(product(covered, columns), len(covered))
        return merged

    def _rows_under_filters(self) -> set[int]:
        """Return the hidden rows under the header of a filter."""
        filtered: set[int] = set()
        for owner in (self._root, *self._book.tables(self._path)):
            # Buttons on which nothing is chosen hide nothing.
            for active in owner.iterfind("{*}autoFilter[@ref]"):
                if active.find("{*}filterColumn/*") is not None:
                    rows, _ = _range_of(active.attrib["ref"])
                    filtered.update(filter(rows[1:].__contains__, self._hidden_rows))
        return filtered

    def _collapsed_rows(self, sums_below: bool) -> set[int]:
        """A group is the run of deeper rows next to its summary row."""
        step = -1 if sums_below else 1
        collapsed = set()
        for summary in self._collapsed_summaries:
            row = summary + step
            while self._outline_levels.get(row, 0) > self._outline_levels.get(summary, 0):
                collapsed.add(row)
                row += step
        return collapsed

    def _hidden_columns(self) -> frozenset[int]:
        """Return the hidden columns that hold something."""
        spans = self._root.iterfind("{*}cols/{*}col")
        unseen = (span for span in spans if is_set(span, "hidden") or span.get("width") == "0")
        hidden = [range(int(span.attrib["min"]) - 1, int(span.attrib["max"])) for span in unseen]
        if not hidden:
            return frozenset()
        used = {at for cells in self.rows.values() for at, cell in enumerate(cells) if cell}
        return frozenset(at for at in used if any(at in span for span in hidden))

    def _has_unescaped_names(self) -> bool:
        """Recognise a sheet from a release that made no escapes, and named no creator."""
        header = ",".join(self.rows.get(0, ()))
        ours = self._title == "Schedule" and bool(_OUR_HEADER.match(header))
        return ours and self._book.creator == "openpyxl"

    def _parse(self) -> Element:
        """Read the rows, and return the rest of the XML."""
        row = -1
        for element in _closed_elements(self._book.sheet_xml(self._path)):
            if element.tag == _ROW:
                number = element.get("r")
                row = int(float(number)) - 1 if number else row + 1
                self._read_row(element, row)
                self._note_hiding(element, row)
                element.clear()
        return element  # The root closes last.

    def _note_hiding(self, element: Element, row: int) -> None:
        if is_set(element, "hidden") or element.get("ht") == "0":
            self._hidden_rows.add(row)
        if level := int(element.get("outlineLevel", 0)):
            self._outline_levels[row] = min(level, _DEEPEST_OUTLINE)
        if is_set(element, "collapsed"):
            self._collapsed_summaries.append(row)

    def _read_row(self, element: Element, row: int) -> None:
        cells: list[str] = []
        column = -1
        for stored in element:
            address = stored.get("r")
            column = _column_of(address.rstrip("0123456789")) if address else column + 1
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
            self._indents[row, column] = style.indent
        return text

    def _formula(self, stored: Element, row: int, column: int) -> str | None:
        """Return the formula that gives a cell its value, if one does."""
        formula = stored.find(_FORMULA)
        if formula is None:
            last_row, text = self._arrays.get(column, (-1, ""))
            return text if row <= last_row else None
        text = "=" + (formula.text or "…")  # A formula that was filled down is stored only once.
        if formula.get("t") == "array" and (reference := formula.get("ref")):
            rows, columns = _range_of(reference)
            self._arrays |= dict.fromkeys(columns, (rows[-1], text))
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


def _range_of(reference: str) -> tuple[range, range]:
    """Return the rows and columns that a reference covers, counted from 0.

    >>> _range_of("B2:C5")
    (range(1, 5), range(1, 3))
    """
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)  # "A:C" has no top and no bottom.
    rows = range((top or 1) - 1, bottom or _SHEET_ROWS)
    return rows, range((left or 1) - 1, right or _SHEET_COLUMNS)


@cache
def _column_of(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters) - 1


class _Shape:
    """Where a sheet has its numbers, before anything is filled."""

    def __init__(self, rows: dict[int, list[str]]) -> None:
        self._cells_in_row: Counter[int] = Counter()
        self._rows_with_numbers: set[int] = set()
        self._numbers_less_texts: Counter[int] = Counter()
        self._fuller_than_all_above: set[int] = set()
        most_cells = 0
        for row in sorted(rows):
            for column, cell in enumerate(rows[row]):
                if not cell:
                    continue
                self._cells_in_row[row] += 1
                if looks_numeric(cell):
                    self._rows_with_numbers.add(row)
                    self._numbers_less_texts[column] += 1
                elif self._rows_with_numbers:  # Earlier text is a title or a header.
                    self._numbers_less_texts[column] -= 1
            if self._cells_in_row[row] > most_cells:
                most_cells = self._cells_in_row[row]
                self._fuller_than_all_above.add(row)

    def is_header(self, value: str, rows: Sequence[int]) -> bool:
        """Text is a header if it begins the fullest row so far, and spans a row of mere text."""
        if looks_numeric(value) or rows[0] not in self._fuller_than_all_above:
            return False
        return not self._rows_with_numbers.issuperset(rows)

    def fills_across(self, value: str, row: int, columns: range) -> bool:
        """A number does, unless it is alone in its row. Text does beside numbers, not over them."""
        if self._cells_in_row[row] == 1:
            return False
        if looks_numeric(value):
            return True
        over_numbers = any(self._numbers_less_texts[column] > 0 for column in columns[1:])
        return row in self._rows_with_numbers and not over_numbers
