"""The sheets of an .xlsx workbook as grids, as Excel shows them."""

import io
import warnings
import zipfile

from dominance.base.errors import DominanceError, InputError
from dominance.tables.formats.xlsx.book import Book
from dominance.tables.formats.xlsx.sheet import Sheet
from dominance.tables.shared.grid import Grid

#: The namespace of the strict dialect. It stands in a package's short list of relations.
_STRICT, _RELATIONS_BYTES = b"purl.oclc.org/ooxml", 2**16
#: Other archives, by how the name of some part ends.
_OTHER_KINDS = {"content.xml": "an .ods", ".iwa": "a .numbers", "workbook.bin": "an .xlsb"}


def other_format(source: str, kind: str) -> InputError:
    return InputError(f"{source} is {kind}, which cannot be read. Save it as .xlsx or CSV.")


def sheet_grids(data: bytes, source: str) -> list[Grid]:
    """Read every sheet."""
    try:
        _check_format(data, source)
        with warnings.catch_warnings(action="ignore"):  # They concern openpyxl's extensions.
            return _grids(Book(data, source))
    except (DominanceError, MemoryError):
        raise
    except Exception as error:  # A damaged file can fail anywhere in zipfile, XML or openpyxl.
        raise InputError(f"{source} is not a sound .xlsx workbook. Save it again.") from error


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
