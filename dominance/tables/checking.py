"""`check`: how a table is read, or what it would take to read it."""

import inspect
import io
import os
import sys
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from dominance.base.errors import InputError, TooLargeError
from dominance.base.text import span
from dominance.tables.cells.headers import header_of
from dominance.tables.checked import ColumnRole, Reading, RowFate
from dominance.tables.columns.layout import likeliest_header
from dominance.tables.formats.sources import content_of, grids_of
from dominance.tables.options import ROLES
from dominance.tables.reading import read, record_of
from dominance.tables.record import Record
from dominance.tables.rows.fates import Fate, Verdict
from dominance.tables.shared.grid import Grid
from dominance.tables.shared.limits import LIMITS
from dominance.tables.shared.refusal import Refusal, flags, quoted

__all__ = ["check"]

#: One remedy may bring up the next question, as a sheet does its columns. None needs more.
_MOST_REMEDIES = 5


def check(source: Any, **options: Any) -> Reading:
    """Show how `read` takes a table: each column's role, each row's fate, and the dependencies.

    If the table cannot be read yet, the result says why. Where options would settle that, it
    shows the table as it is read with them.

    Parameters
    ----------
    source : path, file, records, mapping of columns, data frame, or networkx.DiGraph
        As for `read`.
    **options
        Any keyword arguments of `read`.

    Returns
    -------
    Reading

    Raises
    ------
    InputError
        If the source holds no table at all.

    Examples
    --------
    >>> reading = check({"Task": ["Dig", "Buy", "Total"], "Hours": [6, 2, 8]})
    >>> reading.remedy, [row.fate for row in reading.rows]
    ({'spread': '20%'}, ['header', 'job', 'job', 'total'])
    """
    arguments = inspect.signature(read).bind(source, **options)
    arguments.apply_defaults()
    fresh = _rereadable(source)
    path = quoted(os.fspath(source)) if isinstance(source, str | os.PathLike) else "FILE"

    errors, remedy = list[str](), dict[str, Any]()
    while True:
        try:
            record = record_of(fresh(), arguments.kwargs | remedy)
        except TooLargeError:
            raise
        except InputError as error:
            errors.append(str(error))
            further = error.remedy if isinstance(error, Refusal) else {}
            if remedy | further == remedy or len(errors) > _MOST_REMEDIES:
                return _unreadable(fresh, arguments.kwargs | remedy, errors, path)
            remedy |= further
        else:
            command = f"dominance report {path} {flags(options | remedy)}".strip()
            return _readable(record, errors, remedy, command)


def _rereadable(source: Any) -> Callable[[], Any]:
    """Return a function that gives the source anew, though a stream can be read only once."""
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if callable(getattr(source, "read", None)):
        _, content = content_of(source)
        return lambda: io.StringIO(content) if isinstance(content, str) else io.BytesIO(content)
    records = list(islice(source, LIMITS["rows"] + 1)) if isinstance(source, Iterator) else source
    return lambda: records


def _readable(record: Record, errors: list[str], remedy: dict[str, Any], command: str) -> Reading:
    body, jobs = record.body, record.instance()
    roles: dict[int, str] = {}
    for column, words in record.roles():
        roles[column] = f"{roles[column]}, and {words}" if column in roles else words
    columns = []
    for at in range(max(len(body.layout.headers), max(roles) + 1)):
        header = body.layout.headers[at] if at < len(body.layout.headers) else ""
        usual = "its header says so" if header and at in roles else ""
        if header or at in roles:
            columns.append(
                ColumnRole(at + 1, header, roles.get(at), body.layout.reasons.get(at, usual))
            )

    verdicts = body.verdicts.copy()
    for row, job in zip(body.rows, jobs, strict=True):
        weight = f", weight {job.weight:g}" if "weight" in record.numbers else ""
        verdicts[row] = Verdict(Fate.JOB, span(job.lower, job.upper, jobs.unit) + weight, job.name)
    notes = [note for note in jobs.notes if note not in jobs.warnings]
    return Reading(
        source=body.grid.label,
        errors=errors,
        remedy=remedy,
        columns=columns,
        rows=list(_fates(body.grid, verdicts)),
        precedence=list(jobs.precedence),
        notes=notes,
        warnings=list(jobs.warnings),
        command=command,
    )


def _fates(grid: Grid, verdicts: dict[int, Verdict]) -> Iterator[RowFate]:
    for row, (fate, reason, name) in sorted(verdicts.items()):
        if fate is not Fate.BLANK:
            keys = grid.kind == "records" and not row
            yield RowFate("keys" if keys else grid.place(row), str(name), fate.value, reason)


def _unreadable(
    fresh: Callable[[], Any], options: dict[str, Any], errors: list[str], path: str
) -> Reading:
    """Show the columns by their headers alone, since no row's fate is settled."""
    grids = grids_of(fresh(), options["encoding"], options["delimiter"])
    if not grids:
        raise InputError(errors[0])
    asked = [grid for grid in grids if grid.title == options["sheet"]]
    grid = max(asked or grids, key=lambda grid: len(grid.rows))
    top, headers = likeliest_header(grid) or (0, [])
    below = [cells for _, cells in grid.filled_rows(top + 1, most=20)]
    columns = []
    for at, header in enumerate(headers):
        first = next((cells[at] for cells in below if at < len(cells) and cells[at]), None)
        role = ROLES.get(header_of(header).role or "")
        reason = f"its first cell is '{first}'" if first else "it is empty at the top"
        guess = None if role is None else f"perhaps {role}"
        columns.append(ColumnRole(at + 1, header, guess, reason))
    command = f"dominance check {path} --name HEADER --lower HEADER --upper HEADER"
    return Reading(grid.label, errors, {}, columns, [], [], [], [], command)
