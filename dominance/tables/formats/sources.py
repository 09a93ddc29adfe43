"""From whatever the user has to grids. The content tells the format, more than the name does."""

import io
import os
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from dominance.base.errors import InputError
from dominance.base.text import printable
from dominance.tables.formats.delimited import decode, text_grid
from dominance.tables.formats.markdown import markdown_grids, may_hold_table
from dominance.tables.formats.own import with_own_unit
from dominance.tables.formats.project_xml import project_grid
from dominance.tables.formats.records import graphml_graph, is_graphml, json_grids, object_grids
from dominance.tables.formats.xlsx.sheet import other_format, sheet_grids
from dominance.tables.shared.grid import Grid
from dominance.tables.shared.refusal import check_limit

_CHUNK_BYTES = 2**20
_MARKDOWN_SUFFIXES = (".md", ".markdown", ".mdx")
#: How a written schedule begins if its unit holds another delimiter, which would mislead a guess.
_OWN_QUOTED_HEADER = '"position","job","lower ('
_OTHER_SUFFIXES = {".xls": "an .xls file", ".ods": "an .ods file", ".numbers": "a .numbers file"}
_PLANNERS = {".mpp": "MS Project", ".gan": "GanttProject", ".xer": "Primavera"}
_XML = re.compile(r"\s*<(\?xml|!DOCTYPE|(\w+:)?Project\b)")
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "an .xls or .mpp file, or a workbook with a password",
    b"%PDF-": "a PDF",
    b"\x1f\x8b": "a compressed file",
}


def grids_of(source: Any, encoding: str | None, delimiter: str | None) -> list[Grid]:
    """Return the table-shaped parts of a path, a file or Python data."""
    return list(map(with_own_unit, _parsed(source, encoding, delimiter)))


def _parsed(source: Any, encoding: str | None, delimiter: str | None) -> list[Grid]:
    if isinstance(source, bytes | bytearray):
        source = io.BytesIO(source)
    if not isinstance(source, str | os.PathLike) and not callable(getattr(source, "read", None)):
        return object_grids(source, "The data")
    label, data = content_of(source)
    suffix, notes = Path(label).suffix.lower(), tuple[str, ...]()
    if isinstance(data, bytes):
        if data.startswith(b"PK\x03\x04"):
            return sheet_grids(data, label)
        for signature, kind in _SIGNATURES.items():
            if data.startswith(signature):
                raise other_format(label, kind)
        declared = re.match(rb"<\?xml [^>]{0,99}encoding=.(windows-\d+|iso-[-\d]+)", data, re.I)
        data, notes = decode(data, label, encoding or (declared[1].decode() if declared else None))
    text = data.lstrip("\ufeff")
    if suffix == ".graphml" or is_graphml(text):
        (grid,) = object_grids(graphml_graph(text, label), label)
        return [replace(grid, source=label, notes=notes + grid.notes)]
    if _XML.match(text) or (suffix == ".xml" and text.lstrip().startswith("<")):
        return [replace(project_grid(text, label), notes=notes)]
    json_like = re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{])', text) and suffix not in (".csv", ".tsv")
    if suffix == ".json" or json_like:
        return [replace(grid, notes=notes + grid.notes) for grid in json_grids(text, label)]
    is_markdown = suffix in _MARKDOWN_SUFFIXES
    if delimiter in (None, "|") and may_hold_table(text):
        grids = markdown_grids(text, label)
        # A cell of a tracker's export can hold a table too, but then it stands in quotes.
        if grids and (is_markdown or not _is_quoted(text, grids[0].first_row)):
            return [replace(grid, notes=notes + grid.notes) for grid in grids]
    if is_markdown and delimiter is None and "|" not in text:
        raise InputError(
            f"{label} holds no table with bars. For other delimited text, give --delimiter."
        )
    if delimiter is None and text.startswith(_OWN_QUOTED_HEADER):
        delimiter = ","
    return [text_grid(text, label, delimiter, notes)]


def _is_quoted(text: str, line: int) -> bool:
    """Tell whether a line lies within a quoted cell of delimited text."""
    above = "\n".join(text.split("\n", line)[:line])
    return above.count('"') % 2 == 1 and bool(re.search(r'(?:^|[,;\t])"', above, re.M))


def content_of(source: Any) -> tuple[str, bytes | str]:
    """Return what to call a path or a file, and what it holds."""
    is_path = isinstance(source, str | os.PathLike)
    name = os.fspath(source) if is_path else getattr(source, "name", None)
    label = printable(name[:300]) if isinstance(name, str) else "The file"
    if (suffix := Path(label).suffix.lower()) in _OTHER_SUFFIXES:
        raise other_format(label, _OTHER_SUFFIXES[suffix])
    if tool := _PLANNERS.get(suffix):
        remedy = f"In {tool}, export or save it as Microsoft Project XML."
        raise InputError(f"{label} is {tool}'s own kind of file, which cannot be read. {remedy}")
    if is_path and name == "-":
        label, is_path, source = "Standard input", False, getattr(sys.stdin, "buffer", sys.stdin)
    try:
        if not is_path:
            return label, _read_within_limit(source or io.BytesIO(), label)
        check_limit("bytes", os.stat(source).st_size, label)
        with open(source, "rb") as file:
            return label, _read_within_limit(file, label)
    except InputError:
        raise
    except UnicodeError:
        raise InputError(f"{label} is open in the wrong encoding. Use binary mode.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {label}: {cause}.") from None


def _read_within_limit(file: Any, label: str) -> bytes | str:
    """Read piece by piece, since a stream does not tell its size and may never end."""
    chunks, size = [], 0
    while chunk := file.read(_CHUNK_BYTES):
        size += len(chunk)
        check_limit("bytes", size, label)
        chunks.append(chunk)
    empty = chunks[0][:0] if chunks else b""  # Bytes or text, as the file was opened.
    return empty.join(chunks)
