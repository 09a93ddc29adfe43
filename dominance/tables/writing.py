"""Writing jobs in an order, so that `read` gives the same jobs back."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.errors import InputError
from dominance.base.exact import exact_text
from dominance.base.files import PathLike, check_output, write_whole
from dominance.base.text import short
from dominance.base.unit_names import plain_unit
from dominance.model.dependencies import joined_links
from dominance.model.forecasting import LEVELS, assumption, finish_limits, finish_quantiles
from dominance.model.instance import Instance
from dominance.model.laws import law_for
from dominance.model.schema import DURATIONS
from dominance.tables.formats.xlsx.book import escaped
from dominance.tables.shared.own_format import ID, LINKS, OWN_HEADERS, guarded, shown_header
from dominance.tables.tracked_columns import TRACKED_COLUMNS

FORMATS = ("csv", "xlsx", "json")

#: Text that would not come back. No format but JSON can hold half a surrogate pair. The csv module
#: reads cells of up to 131,072 characters, and Excel's hold 32,767.
_UNFIT = {
    "csv": re.compile("[\0\ud800-\udfff]|^.{130000}", re.S),
    "xlsx": re.compile("[\ud800-\udfff]|^.{32768}", re.S),
}
_DATE_WIDTH = 11  # In a narrower column, a date shows as ####.
_SHEET_ROWS = 2**20 - 1  # Excel's limit, less the header.
#: Spreadsheets keep 15 digits, so a larger whole number is written as the float that it is.
_WHOLE_NUMBER_LIMIT = 1e15
#: Exact hours that have no decimal form, such as 1/3, may have one in a smaller unit.
_PARTS_OF_AN_HOUR = {"min": 60, "s": 3600}

#: The columns of the forecast, which come last, and their probabilities.
_FORECAST = {f"finish_p{100 * level:.0f}": level for level in LEVELS}
#: The columns that carry the unit, in a schedule or a plan.
_WITH_UNIT = {*DURATIONS, "earliest_finish", "latest_finish", *_FORECAST}
_WITH_UNIT |= {"starts", "done_by", "sure_by"}
_WITH_UNIT |= {column.key for column in TRACKED_COLUMNS if column.has_unit}

Cell = int | float | str | date | None


def write(
    jobs: Instance, path: PathLike, order: Iterable[str] | None = None, *, law: str | None = None
) -> None:
    """Write the jobs as CSV, xlsx or JSON, whole or not at all.

    Each row has the position, the job, its bounds and weight, and its earliest and latest finish.
    The key and the jobs that it depends on follow, if there are any. Last come ``finish_p50`` and
    ``finish_p85``, the `forecast`, which takes the durations to be independent, and any columns
    that `read` was asked to `show`.

    Parameters
    ----------
    jobs : Instance
        The jobs, with any keys and dependencies.
    path : str or path
        Its ending chooses the format.
    order : iterable of str, optional
        Every job's name, once. Without it, the rows stay as they are.
    law : str, optional
        The law of the forecast, as in `forecast`.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the path has another ending, or the format cannot hold a name or so many jobs.

    Notes
    -----
    docs/algorithms/forecast.md derives the forecast.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import dominance as dm
    >>> jobs = dm.Instance([4, 1], [6, 2], names=["Dig", "Buy"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "order.csv")
    ...     dm.write(jobs, path, ["Buy", "Dig"])
    ...     dm.read(path).names
    ('Buy', 'Dig')
    """
    write_whole(path, table_bytes(jobs, check_output(path, FORMATS), order, law=law))


def table_bytes(
    jobs: Instance,
    form: str,
    order: Iterable[str] | None = None,
    facts: Mapping[str, Any] | None = None,
    law: str | None = None,
) -> bytes:
    """Return the content of such a file. JSON also takes some `facts` about the order."""
    law = law_for(jobs, law)
    if order is not None:
        jobs = jobs.take(jobs.rows_in_order(order))
    earliest, latest = finish_limits(jobs, np.arange(len(jobs)))
    columns: dict[str, Iterable[Cell]] = {
        "position": range(1, len(jobs) + 1),
        "job": jobs.names,
        **number_cells(jobs),
        "earliest_finish": _time_cells(earliest),
        "latest_finish": _time_cells(latest),
    }
    # The reader knows these files by this order of their columns.
    table: dict[str, Iterable[Any]] = {key: columns[key] for key in OWN_HEADERS if key in columns}
    table |= _keys_and_links(jobs, form)
    table = with_shown(table | _forecast(jobs, law), jobs)

    basis = {"law": law, "assumption": assumption(law)}
    facts = {"proven_optimal": None, **(facts or {}), "forecast": basis}
    limits = "The hard limits are earliest_finish and latest_finish."
    comments = {
        key: f"The job is done by then with a chance of {level:.0%}. {assumption(law)} {limits}"
        for key, level in _FORECAST.items()
    }
    return encoded(jobs, table, form, facts, comments)


def jobs_bytes(jobs: Instance, form: str, extra: Mapping[str, Floats]) -> bytes:
    """Return a file of just the jobs' names and numbers, and of any extra durations."""
    more = {key: values.tolist() for key, values in extra.items()}
    table = {"name": jobs.names, **number_cells(jobs), **more, **_keys_and_links(jobs, form)}
    return encoded(jobs, table, form, facts={}, comments={})


def with_shown(table: Mapping[str, Iterable[Any]], jobs: Instance) -> dict[str, Iterable[Any]]:
    """Add the user's own columns to a table of these jobs."""
    ours = {*table, *_WITH_UNIT, ID, LINKS}
    shown = {shown_header(header, ours): cells for header, cells in jobs.shown.items()}
    return {**table, **shown}


def number_cells(jobs: Instance) -> dict[str, Iterable[Cell]]:
    """Return the jobs' numbers, as text where a float would not be exact."""
    numbers: dict[str, Iterable[Cell]] = {}
    for key, column in jobs.columns.items():
        unit = plain_unit(jobs.unit) if key in _WITH_UNIT else None
        cells: list[Cell] = list(map(_plain, column.floats.tolist()))
        for row, value in column.beyond_floats().items():
            cells[row] = _exact_cell(value, unit)
        numbers[key] = cells
    return numbers


def _forecast(jobs: Instance, law: str) -> dict[str, list[Cell]]:
    """Return the columns of the forecast, without the digits that mean nothing."""
    rows = np.arange(len(jobs))
    times = finish_quantiles(jobs, rows, LEVELS, law)
    widths = jobs.upper - jobs.lower
    if widths.any():
        # No uncertain finish has a narrower range than the first. Rounding to a thousandth of
        # that range moves a probability by a quarter of a percentage point at most.
        first_width = widths[widths > 0][0]
        decimals = 3 - math.floor(math.log10(first_width))
        earliest, latest = finish_limits(jobs, rows)
        times = times.round(decimals).clip(earliest[:, None], latest[:, None])
    return dict(zip(_FORECAST, map(_time_cells, times.T), strict=True))


def _time_cells(times: Floats) -> list[Cell]:
    """Return sums of floats without the noise in their last digits."""
    return [_plain(float(f"{time:.12g}")) for time in times.tolist()]


def _keys_and_links(jobs: Instance, form: str) -> dict[str, list[Any]]:
    """Return a column of keys and one of links, each only if the jobs have any."""
    columns: dict[str, list[Any]] = {}
    if jobs.ids is not None:
        columns[ID] = [key if form == "json" else key or "" for key in jobs.ids]
    if jobs.links:
        cell = list if form == "json" else joined_links
        columns[LINKS] = [cell(job.depends_on) for job in jobs]
    return columns


def _check_fit(jobs: Instance, table: Mapping[str, Iterable[Any]], form: str) -> None:
    """Refuse what a CSV file or a workbook would not give back."""
    texts = {
        "name": jobs.names,
        "key": table.get(ID, ()),
        "links": chain(table.get(LINKS, ()), table.get("lags", ())),
        "unit": [jobs.unit or ""],
        "people": chain(table.get("owner", ()), table.get("people", ())),
        "calendar": chain(table.get("holidays", ()), table.get("away", ())),
        "text": chain(jobs.shown, *jobs.shown.values()),
    }
    for what, cells in texts.items():
        for text in filter(None, cells):
            stored = escaped(text) if form == "xlsx" else text
            if _UNFIT[form].search(stored):
                raise InputError(
                    f"A .{form} file cannot hold the {what} '{short(text)}'. Write .json."
                )
    if form == "xlsx" and len(jobs) > _SHEET_ROWS:
        raise InputError(f"A sheet holds at most {_SHEET_ROWS:,} jobs. Write .csv.")


def encoded(
    jobs: Instance,
    table: Mapping[str, Iterable[Any]],
    form: str,
    facts: Mapping[str, Any],
    comments: Mapping[str, str],
) -> bytes:
    """Return a table as a file. Only JSON has room for `facts`, and only xlsx for `comments`."""
    rows = zip(*table.values(), strict=True)
    if form == "json":
        records = [dict(zip(table, row, strict=True)) for row in rows]
        return json.dumps({**facts, "unit": jobs.unit, "jobs": records}, indent=1).encode() + b"\n"

    _check_fit(jobs, table, form)
    unit = f" ({jobs.unit})" if jobs.unit else ""
    header = [key + unit if key in _WITH_UNIT else key for key in table]
    if form == "csv":
        return _csv(header, rows)
    return _xlsx(header, rows, [comments.get(key) for key in table])


def _plain(number: float) -> int | float:
    return int(number) if number.is_integer() and number < _WHOLE_NUMBER_LIMIT else number


def _exact_cell(value: Fraction, unit: str | None) -> str:
    """Write a decimal if there is one; else minutes or seconds for hours; else a fraction."""
    text = exact_text(value)
    if "/" in text and unit == "h":
        for smaller_unit, in_an_hour in _PARTS_OF_AN_HOUR.items():
            converted = exact_text(value * in_an_hour)
            if "/" not in converted:
                return f"{converted} {smaller_unit}"
    return text


def _csv(header: list[str], rows: Iterable[tuple[Cell, ...]]) -> bytes:
    text, header = io.StringIO(), list(map(guarded, header))
    # The unit may hold what is a delimiter elsewhere. In quotes, no spreadsheet splits it there.
    needs_quotes = re.search("[;\t|]", "".join(header))
    csv.writer(text, quoting=csv.QUOTE_ALL if needs_quotes else csv.QUOTE_MINIMAL).writerow(header)
    lines = ([guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(lines)
    # Excel takes a file for UTF-8 only if it has a byte-order mark.
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")


def _xlsx(header: list[str], rows: Iterable[tuple[Cell, ...]], comments: list[str | None]) -> bytes:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.comments import Comment
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    # By this the reader tells these files from earlier ones, whose text has no escapes.
    book.properties.creator = "dominance"
    sheet = book.create_sheet("Schedule")
    sheet.freeze_panes = "A2"
    for number, key in enumerate(header, start=1):
        width = 32 if key in ("job", LINKS) else max(len(key) + 3, _DATE_WIDTH)
        sheet.column_dimensions[get_column_letter(number)].width = width

    def cell(value: Cell) -> Any:
        if value is None or isinstance(value, date):
            return value
        # Left to itself, openpyxl takes "=1+1" for a formula and cuts floats to 16 digits.
        written = WriteOnlyCell(sheet, escaped(str(value)))
        written.data_type = "s" if isinstance(value, str) else "n"
        return written

    header_cells = list(map(cell, header))
    for header_cell, comment in zip(header_cells, comments, strict=True):
        if comment is not None:
            header_cell.comment = Comment(comment, "dominance", height=140, width=320)
    sheet.append(header_cells)
    for row in rows:
        sheet.append(list(map(cell, row)))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
