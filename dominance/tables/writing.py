"""Writing jobs in an order, so that `read` gives the same jobs back."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from dominance.arrays import Floats
from dominance.errors import InputError
from dominance.exact import Column, to_fraction
from dominance.instance import Instance, check_instance
from dominance.tables.escaping import ID, LINKS, OWN_HEADERS, guarded, joined_links
from dominance.tables.files import PathLike, check_output, write_whole
from dominance.tables.formats.xlsx.strings import escaped
from dominance.text import short

__all__ = ["FORMATS", "jobs_bytes", "table_bytes", "write"]

FORMATS = ("csv", "xlsx", "json")

_UNFIT = {
    "csv": re.compile("[\0\ud800-\udfff]|^.{130000}", re.S),
    "xlsx": re.compile("[\ud800-\udfff]|^.{32768}", re.S),
}
_SHEET_ROWS = 1_048_575

#: The columns that carry no unit.
_NOT_DURATIONS = ("position", "job", "name", "weight", ID, LINKS)

Cell = int | float | str


def write(jobs: Instance, path: PathLike, order: Iterable[str] | None = None) -> None:
    """Write the jobs as CSV, xlsx or JSON, whole or not at all.

    Each row has the position, the job, its bounds and weight, and its earliest and latest finish.
    The key and the jobs that it depends on follow, if there are any.
    Without an `order`, the rows stay as they are.
    """
    write_whole(path, table_bytes(jobs, check_output(path, FORMATS), order))


def table_bytes(
    jobs: Instance,
    form: str,
    order: Iterable[str] | None = None,
    facts: Mapping[str, Any] | None = None,
) -> bytes:
    """Return the content of such a file. JSON also takes some `facts` about the order."""
    check_instance(jobs)
    jobs = jobs if order is None else jobs.take(jobs.rows_in_order(order))
    table = _numbers(jobs)
    table["position"], table["job"] = range(1, len(jobs) + 1), jobs.names
    for key, bounds in (("earliest_finish", jobs.lower), ("latest_finish", jobs.upper)):
        table[key] = [_plain(float(f"{x:.12g}")) for x in np.cumsum(bounds).tolist()]
    table = {key: table[key] for key in OWN_HEADERS if key in table}
    return _encoded(jobs, table, form, {"proven_optimal": None, **(facts or {})})


def jobs_bytes(jobs: Instance, form: str, extra: Mapping[str, Floats]) -> bytes:
    """Return a file of just the jobs' names and numbers, and of any extra durations."""
    more = {key: values.tolist() for key, values in extra.items()}
    return _encoded(jobs, {"name": jobs.names, **_numbers(jobs), **more}, form, {})


def _numbers(jobs: Instance) -> dict[str, Iterable[Cell]]:
    columns = jobs.columns.items()
    return {key: _cells(column, None if key == "weight" else jobs.unit) for key, column in columns}


def _keys_and_links(jobs: Instance) -> dict[str, list[Any]]:
    """Return a column of keys and one of lists of names, each only if the jobs have any."""
    columns: dict[str, list[Any]] = {}
    if jobs.ids is not None:
        columns[ID] = list(jobs.ids)
    if jobs.precedence:
        columns[LINKS] = [list(job.depends_on) for job in jobs]
    return columns


def _as_text(value: str | list[str] | None) -> str:
    return joined_links(value) if isinstance(value, list) else value or ""


def _fits(text: str, form: str) -> bool:
    stored = escaped(text) if form == "xlsx" else text
    return not _UNFIT[form].search(stored)


def _encoded(
    jobs: Instance, table: Mapping[str, Iterable[Cell]], form: str, facts: Mapping[str, Any]
) -> bytes:
    further = _keys_and_links(jobs)
    if form != "json":
        further = {key: list(map(_as_text, cells)) for key, cells in further.items()}
        texts = {"name": jobs.names, "key": further.get(ID, ()), "links": further.get(LINKS, ())}
        for what, cells in texts.items():
            for text in (text for text in cells if not _fits(text, form)):
                raise InputError(
                    f"A .{form} file cannot hold the {what} '{short(text)}'. Write .json."
                )
    table = {**table, **further}
    if form == "xlsx" and len(jobs) > _SHEET_ROWS:
        raise InputError(f"A sheet holds at most {_SHEET_ROWS:,} jobs. Write .csv.")
    rows = zip(*table.values(), strict=True)
    if form == "json":
        records = [dict(zip(table, row, strict=True)) for row in rows]
        return json.dumps({**facts, "unit": jobs.unit, "jobs": records}, indent=1).encode() + b"\n"
    unit = f" ({short(jobs.unit)})" if jobs.unit else ""
    header = [key if key in _NOT_DURATIONS else key + unit for key in table]
    return _csv(header, rows) if form == "csv" else _xlsx(header, rows)


def _cells(column: Column, unit: str | None) -> Iterator[Cell]:
    """Yield numbers, and text where a float would not be exact."""
    typed = [None] * len(column) if column.typed is None else column.typed
    for near, given in zip(column.floats.tolist(), typed, strict=True):
        if (
            given is None
            or given == repr(near)
            or (value := to_fraction(given)) == to_fraction(near)
        ):
            yield _plain(near)
        else:
            yield _exact_text(value, unit)


def _plain(number: float) -> int | float:
    return int(number) if number.is_integer() and number < 1e15 else number


def _exact_text(value: Fraction, unit: str | None) -> str:
    """Write a decimal if there is one; else minutes or seconds for hours; else a fraction."""
    forms = ((1, ""), (60, " min"), (3600, " s")) if unit == "h" else ((1, ""),)
    for factor, label in forms:
        if (digits := value * factor * 10**100).denominator == 1:
            return f"{Decimal(f'{digits}e-100'):f}".rstrip("0").removesuffix(".") + label
    return str(value)


def _csv(header: list[str], rows: Iterable[tuple[Cell, ...]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(header)
    lines = ([guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(lines)
    # Excel takes a file for UTF-8 only if it has a byte-order mark.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _xlsx(header: list[str], rows: Iterable[tuple[Cell, ...]]) -> bytes:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    # By this the reader tells these files from earlier ones, whose text has no escapes.
    book.properties.creator = "dominance"
    sheet = book.create_sheet("Schedule")
    sheet.freeze_panes = "A2"
    for letter, key in zip("ABCDEFGHIJ", header, strict=False):
        sheet.column_dimensions[letter].width = 32 if key in ("job", LINKS) else len(key) + 3

    def cell(value: Cell) -> Any:
        # Left to itself, openpyxl takes "=1+1" for a formula and cuts floats to 16 digits.
        written = WriteOnlyCell(sheet, escaped(str(value)))
        written.data_type = "s" if isinstance(value, str) else "n"
        return written

    sheet.append(list(map(cell, header)))
    for row in rows:
        sheet.append(list(map(cell, row)))
    book.save(content := io.BytesIO())
    return content.getvalue()
