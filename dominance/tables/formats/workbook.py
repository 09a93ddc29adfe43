"""The sheets of an .xlsx workbook as grids."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from dominance.errors import DominanceError, InputError
from dominance.tables.cells.units import unit_named
from dominance.tables.grid import Grid, Numeral, Unreadable, cell_of
from dominance.tables.limits import check_limit

__all__ = ["other_format", "sheet_grids"]


def other_format(source: str, kind: str) -> InputError:
    return InputError(f"{source} is {kind}, which cannot be read. Save it as .xlsx or CSV.")


def sheet_grids(data: bytes, source: str) -> list[Grid]:
    """Read every sheet."""
    import openpyxl

    try:
        _check_archive(data, source)
        with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            sheets = zip(values.worksheets, formulas.worksheets, strict=True)
            return [_grid(*pair, source) for pair in sheets]
    except (DominanceError, MemoryError):
        raise
    except Exception as error:  # A damaged file can fail anywhere in zipfile, XML or openpyxl.
        raise InputError(f"{source} is not a sound .xlsx workbook. Save it again.") from error


def _check_archive(data: bytes, source: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        check_limit("bytes when unpacked", sum(i.file_size for i in archive.infolist()), source)
    kinds = {
        "content.xml": "an .ods file",
        ".iwa": "a .numbers file",
        "workbook.bin": "an .xlsb file",
    }
    for ending, kind in kinds.items():
        if any(name.endswith(ending) for name in names):
            raise other_format(source, kind)


def _grid(values: Any, formulas: Any, source: str) -> Grid:
    rows, valueless = [], set()
    for row in _rows(values, source):
        cells = ["" if cell.value is None else _cell(cell) for cell in row]
        rows.append(cells)
        if "" in cells:  # Only cells that the file holds have a row.
            empty = (cell for cell in row if cell.value is None and hasattr(cell, "row"))
            valueless |= {(cell.row, cell.column) for cell in empty if cell.data_type == "n"}

    cause = "is a formula with no saved value; open the workbook and save it again"
    for row in _rows(formulas, source) if valueless else ():
        for cell in row:
            if cell.data_type == "f" and (cell.row, cell.column) in valueless:
                text = str(getattr(cell.value, "text", cell.value))
                rows[cell.row - 1][cell.column - 1] = Unreadable.because(text, cause)
    return Grid(source, rows, "sheet", values.title, hidden=values.sheet_state != "visible")


def _rows(sheet: Any, source: str) -> Iterator[Any]:
    sheet.reset_dimensions()  # Many programs write them wrong.
    cells = 0
    for count, row in enumerate(sheet.iter_rows(), start=1):
        cells += len(row)
        for what, total in (("rows", count), ("columns", len(row)), ("cells", cells)):
            check_limit(what, total, source)
        yield row


def _cell(cell: Any) -> str:
    """Read a value together with what its number format shows: a time, or a unit."""
    from openpyxl.utils.datetime import to_excel

    value, shown = cell.value, cell.number_format or ""
    if cell.data_type == "e":
        return Unreadable.because(str(value), "is a spreadsheet's error cell")
    if isinstance(value, datetime.datetime) and not re.search("[dy]|mmm", shown, re.I):
        days = to_excel(value, cell.parent.parent.epoch)
        value = datetime.timedelta(milliseconds=round(days * 86_400_000))
    elif cell.data_type == "n" and shown != "General":
        label = re.fullmatch(r'(?:General|[#0.,]+)([\\" a-zA-Z.]+)', shown)
        if label and (unit := unit_named(re.sub(r'[\\"]', "", label[1]))):
            return Numeral(f"{cell_of(value)} {unit}")
    return cell_of(value)
