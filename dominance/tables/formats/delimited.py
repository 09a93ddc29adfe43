"""Bytes into text, and delimited text into a grid."""

import codecs
import csv
import io
import re
from contextlib import suppress
from itertools import islice, takewhile
from typing import Any

from dominance.base.commands import flags
from dominance.base.errors import InputError
from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.cells.dependency_words import direction_of
from dominance.tables.cells.headers import header_of
from dominance.tables.shared.grid import Grid, tidy_all
from dominance.tables.shared.own_format import is_own_header
from dominance.tables.shared.refusal import Refusal, check_limit

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def decode(data: bytes, source: str, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """Go by the option, a byte-order mark, strict UTF-8, and last Windows-1252 with a note.

    Detectors that guess a code page are wrong too often on small files.
    """
    encoding = encoding or _marked_encoding(data)
    try:
        if not encoding and _is_mostly_utf8(data):
            return data.decode("utf-8"), ()
        text = data.decode(encoding or "cp1252")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        remedy = {"encoding": _likely_encoding(data)}
        raise Refusal(
            f"{source}, line {line}: this is not {encoding or 'UTF-8'} text. Name its encoding, "
            f"as in {flags(remedy)}, or save it as CSV UTF-8.",
            remedy,
        ) from None
    except (LookupError, ValueError, TypeError):
        raise InputError(f"--encoding {encoding} is not an encoding that fits {source}.") from None
    note = (
        "The file is not UTF-8, and was read as Windows-1252. If names look wrong, use --encoding."
    )
    return text, () if encoding else (note,)


def text_grid(text: str, source: str, delimiter: str | None, notes: tuple[str, ...]) -> Grid:
    """Split text into rows and cells."""
    if "\0" in text:
        raise InputError(f"{source} is not a text table. Save it as CSV UTF-8 or .xlsx.")
    check_limit("rows", max(text.count("\n"), text.count("\r")), source)
    hint = re.match(r'"?sep=([^\r\n"])"?[,;\t]*(\r\n?|\n)', text, re.I)
    first_row = 1
    if hint:  # Excel's way to name the delimiter, on a line of its own.
        text = text[hint.end() :]
        delimiter = delimiter or hint[1]
        first_row = 2
    text = text.rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    delimiter = _checked(delimiter or _commonest_delimiter(text))
    check_limit("cells", text.count(delimiter), source)

    text = _spaces_into_quotes(text, delimiter)
    try:
        # The garbage collector would scan lists again and again, but lets tuples of text go.
        rows = list(map(tuple, _reader(text, delimiter, strict=True)))
    except csv.Error:
        rows = list(map(tuple, _lenient_rows(text, delimiter, source, first_row)))
    check_limit("columns", max(map(len, rows), default=0), source)
    return Grid(source, rows, "text", first_row=first_row, delimiter=delimiter, notes=notes)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BOMS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by its zero bytes: in Latin text, every other byte is one.
    sample = data[:2000]
    even_zeros, odd_zeros = sample[::2].count(0), sample[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > len(sample) / 10 + 2 * fewer:  # Binary data has zeros at both kinds of place.
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    return None


def _likely_encoding(data: bytes) -> str:
    """Return an encoding that fits. Latin-1 comes last, since it fits any bytes."""
    for encoding in filter(None, (_marked_encoding(data), "utf-8", "cp1252")):
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            return encoding
    return "latin-1"


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte in UTF-8 is damage, and no reason to garble the rest as a code page."""
    text = data.decode("utf-8", "ignore")
    sound_non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    stray_bytes = len(data) - len(text.encode())
    return sound_non_ascii >= stray_bytes


def _checked(delimiter: str) -> str:
    names = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";"}
    delimiter = names.get(str(delimiter), delimiter)
    if not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"--delimiter must be one character, or tab, not {delimiter!r}.")
    return delimiter


def _spaces_into_quotes(text: str, delimiter: str) -> str:
    """Move the spaces before a quoted cell inside it, where they do not hide its quotes.

    The csv module could skip them, but only with all leading spaces, which show indentation.

    >>> _spaces_into_quotes('a, "b, c"', ",")
    'a," b, c"'
    """
    if ' "' not in text or delimiter == " ":
        return text
    if not re.search(rf'[{re.escape(delimiter)}\r\n] ++"', "\n" + text):  # Most files end here.
        return text
    # Every quoted cell is matched whole, so that nothing inside one passes for a cell's start.
    cell_start = rf"(?<![^{re.escape(delimiter)}\r\n])"
    return re.sub(rf'{cell_start}( *+)"((?:[^"]++|"")*+"?)', r'"\1\2', text)


def _reader(text: str, delimiter: str, strict: bool = False) -> Any:
    lines = io.StringIO(text, newline="")
    # Where spaces part the cells, a run of them counts once.
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter == " ", strict=strict)


def _commonest_delimiter(text: str) -> str:
    """Take the one that frees a number or a known header on most lines. A comma loses ties.

    A clear header outweighs that, since lists of links such as 2;3;4 look like cells too.
    """

    top = text.lstrip("\r\n")[:100_000]

    def score(delimiter: str) -> tuple[bool, int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(_reader(_spaces_into_quotes(top, delimiter), delimiter), 100))
        split = [tidy_all(row[:50]) for row in rows if len(row) > 1]
        # After a lone quote we may be within a cell, which can hold a table of its own.
        sound = takewhile(lambda row: "".join(row).count('"') % 2 == 0, rows)
        leading = split[: sum(len(row) > 1 for row in sound)]
        return _has_clear_header(leading, rows), sum(map(_is_telling, split)), len(split)

    return max("\t;|,", key=score)


def _has_clear_header(split: list[list[str]], rows: list[list[str]]) -> bool:
    """It has two known headers; or three cells, and is ours, names links, or fits most rows."""
    widths = [len(row) for row in rows if row]
    first_fits_most = bool(split) and widths[0] > 1 and 2 * widths.count(widths[0]) > len(widths)
    for number, row in enumerate(split[:10]):
        if any(re.search("[\t;|]", cell) or looks_numeric(cell) for cell in row):
            continue
        if sum(bool(header_of(cell).role) for cell in row) >= 2:
            return True
        if len(row) < 3:
            continue
        if is_own_header(row) or any(map(direction_of, row)):
            return True
        if number == 0 and len(split) > 1 and first_fits_most:
            return True
    return False


def _is_telling(row: list[str]) -> bool:
    """A cell that holds another delimiter, and above all beside a digit, was not split rightly."""
    if any(re.search(r"\d[\t;|]|[\t;|]\d", cell) for cell in row):
        return False
    whole = (cell for cell in row if not re.search("[\t;|]|,.*,", cell))
    return any(looks_numeric(cell) or header_of(cell).role for cell in whole)


def _is_closed(row: str, delimiter: str) -> bool:
    """Tell whether each cell of several lines ends at its closing quote. Others may go on."""
    sign = re.escape(delimiter)
    rest = rf"[^{sign}\r\n]*+"
    unquoted = rf'(?!"){rest}'
    on_one_line = rf'"(?:[^"\r\n]++|"")*+"{rest}'  # "Big" job
    closed = rf'"(?:[^"]++|"")*+"(?:(?!{sign}) )*+'  # Only spaces follow, unless they part cells.
    # Nothing that has matched is tried again, so a long row cannot cause backtracking.
    cell = f"(?>{unquoted}|{on_one_line}|{closed})"
    return bool(re.fullmatch(rf"{cell}(?:{sign}{cell})*+[\r\n]*", row))


def _lenient_rows(text: str, delimiter: str, source: str, first_row: int) -> list[list[str]]:
    """Allow text after a closing quote, but not a quote that swallows the following lines."""
    rows: list[list[str]] = []
    lines = list(io.StringIO(text + "\n", newline=""))
    reader, start = _reader(text + "\n", delimiter), 0
    with suppress(csv.Error):
        for row in reader:
            has_breaks = any("\n" in cell or "\r" in cell for cell in row)
            if has_breaks and not _is_closed("".join(lines[start : reader.line_num]), delimiter):
                break
            rows.append(row)
            start = reader.line_num
        else:
            return rows
    raise InputError(
        f"{source}, row {len(rows) + first_row}: a quotation mark is not closed properly, or a "
        f"cell is past the limit of {csv.field_size_limit():,} characters."
    )
