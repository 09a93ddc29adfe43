"""`check`: how a table is read, or what it would take to read it."""

import inspect
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from dominance.base.commands import flags, quoted
from dominance.base.errors import InputError, TooLargeError
from dominance.base.results import Passage, Result, Table, notes_passages, warning_passages
from dominance.base.text import counted, listing, printable, short, span
from dominance.tables.cells.headers import header_of, is_special
from dominance.tables.columns.candidates import likeliest
from dominance.tables.columns.roles import BY_HEADER
from dominance.tables.options import ROLES
from dominance.tables.reading import opened, read, record_in
from dominance.tables.record import Record
from dominance.tables.rows.body import Fate, Verdict
from dominance.tables.shared.grid import Grid
from dominance.tables.shared.refusal import Refusal

#: The lines of a table in the text. The result itself holds all.
_MOST_LINES = 300
#: One remedy may bring up the next question, as a sheet does its columns. None needs more.
_MOST_REMEDIES = 5


@dataclass(frozen=True, slots=True)
class ColumnRole:
    """What a column was read as.

    Attributes
    ----------
    number : int
        Its place, counted from 1.
    header : str
        Empty if it has none.
    role : str or None
        In words, or None if the column is not used.
    reason : str
        Why it has that role, or none.

    Examples
    --------
    >>> import dominance as dm
    >>> column = dm.check({"Task": ["Dig"], "Min": [1], "Max": [2]}).columns[1]
    >>> column.number, column.header, column.role
    (2, 'Min', 'the lower bound')
    """

    number: int
    header: str
    role: str | None
    reason: str


@dataclass(frozen=True, slots=True)
class RowFate:
    """What became of a row.

    Attributes
    ----------
    place : str
        Where the user finds it, as in ``"row 3"``.
    name : str
        The job's name, or else the row's first text.
    fate : str
        ``"job"``, or what it is instead, such as ``"header"``, ``"total"`` or ``"finished"``.
    reason : str
        Why it is no job. For a job, its numbers.

    Examples
    --------
    >>> import dominance as dm
    >>> row = dm.check({"Task": ["Dig"], "Min": [1], "Max": [2]}).rows[-1]
    >>> row.name, row.fate, row.reason
    ('Dig', 'job', '1 to 2')
    """

    place: str
    name: str
    fate: str
    reason: str


@dataclass(frozen=True)
class Reading(Result):
    """A table as it was read.

    Attributes
    ----------
    source : str
        What messages call the table.
    errors : list of str
        Why it cannot be read with the options given; empty if it can.
    remedy : dict
        Further arguments of `read` that settle the errors. The rest is as read with them.
    columns : list of ColumnRole
    rows : list of RowFate
        Every row that is not blank, once. It is empty if no remedy is known.
    precedence : list of (str, str)
        The dependencies, as (first, then).
    notes, warnings : list of str
        What was taken for granted, and what may need the user's attention.
    command : str
        A command line to try next.

    Examples
    --------
    >>> import dominance as dm
    >>> reading = dm.check({"Task": ["Dig", "Buy"], "Hours": [6, 2]})
    >>> reading.command
    'dominance report FILE --spread 20%'
    """

    source: str
    errors: list[str]
    remedy: dict[str, Any]
    columns: list[ColumnRole]
    rows: list[RowFate]
    precedence: list[tuple[str, str]]
    notes: list[str]
    warnings: list[str]
    command: str

    def passages(self) -> list[Passage]:
        """Return the verdict, the columns, the rows, the dependencies and the notes, in words."""
        passages = [self._verdict(), *warning_passages(self.warnings), self._columns()]
        if self.rows:
            passages += [self._rows(), self._links()]
        next_step = Passage("Try", steps=[printable(self.command)])
        return [*passages, *notes_passages(self.notes), next_step]

    def _verdict(self) -> Passage:
        counts = Counter(row.fate for row in self.rows)
        jobs = counted(counts.pop("job", 0), "job")
        others = [f"{fate} ({count:,})" for fate, count in counts.items() if fate != "header"]
        points = [f"Rows that are not jobs: {', '.join(others)}."] if others else []
        source = printable(self.source)
        if not self.errors:
            return Passage(f"{source}: {jobs}", points or ["Every row is a job."])
        if self.remedy.keys() == {"spread"} and self.remedy["spread"]:
            how = f"'plan' turns them into ranges itself. Other commands need {flags(self.remedy)}."
            return Passage(f"{source}: {jobs}, with single estimates", [how, *points])
        lines = [line.strip() for error in self.errors for line in error.split("\n")]
        if self.rows:
            lines.append(f"With {flags(self.remedy)} it has {jobs}, and is read as shown below.")
        return Passage(f"{source} cannot be read yet", lines + points)

    def _columns(self) -> Passage:
        used_first = sorted(self.columns, key=lambda column: column.role is None)
        shown = sorted(used_first[:_MOST_LINES], key=lambda column: column.number)
        rows = [
            (str(one.number), short(one.header), one.role or "not used", short(one.reason, 70))
            for one in shown
        ]
        table = Table(("#", "Header", "Read as", "Why"), rows, "><<<")
        return Passage("Columns", _rest(len(self.columns)), table)

    def _rows(self) -> Passage:
        """Of a long table, show the rows that are no jobs before any job."""
        doubtful_first = sorted(range(len(self.rows)), key=lambda at: self.rows[at].fate == "job")
        shown = [self.rows[at] for at in sorted(doubtful_first[:_MOST_LINES])]
        rows = [(row.place, short(row.name), row.fate, short(row.reason, 120)) for row in shown]
        table = Table(("Place", "Name", "Read as", "Estimate, or why not a job"), rows, "<<<<")
        return Passage("Rows", _rest(len(self.rows)), table)

    def _links(self) -> Passage:
        waits_for: dict[str, list[str]] = {}
        for first, then in self.precedence:
            waits_for.setdefault(then, []).append(first)
        if not waits_for:
            return Passage("Dependencies", ["None."])
        rows = [(short(then), listing(firsts, 20)) for then, firsts in waits_for.items()]
        table = Table(("Job", "Waits for"), rows[:_MOST_LINES], "<<")
        return Passage("Dependencies", _rest(len(rows)), table)


def _rest(count: int) -> list[str]:
    return [f"… and {count - _MOST_LINES:,} more; --json lists all."] if count > _MOST_LINES else []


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
    inspect.signature(read).bind(source, **options)  # An unknown option fails as in `read`.
    path = quoted(os.fspath(source)) if isinstance(source, str | os.PathLike) else "FILE"
    grids, given = opened(source, options)
    errors, remedy = list[str](), dict[str, Any]()
    while True:
        try:
            record = record_in(grids, given | remedy)
        except InputError as error:
            if isinstance(error, TooLargeError) or not grids:
                raise
            errors.append(str(error))
            further = error.remedy if isinstance(error, Refusal) else {}
            if remedy | further == remedy or len(errors) > _MOST_REMEDIES:
                return _unreadable(grids, errors, path)
            remedy |= further
        else:
            command = f"dominance report {path} {flags(options | remedy)}".strip()
            return _readable(record, errors, remedy, command)


def _readable(record: Record, errors: list[str], remedy: dict[str, Any], command: str) -> Reading:
    body, jobs = record.body, record.instance()
    roles: dict[int, str] = {}
    for column, words in record.roles():
        roles[column] = f"{roles[column]}, and {words}" if column in roles else words
    columns = []
    for at in range(max(len(body.layout.headers), max(roles) + 1)):
        header = body.layout.header(at)
        usual = BY_HEADER if header and at in roles else ""
        if header or at in roles:
            reason = body.layout.reasons.get(at, usual)
            columns.append(ColumnRole(at + 1, header, roles.get(at), reason))

    verdicts = body.verdicts.copy()
    for row, job in zip(body.rows, jobs, strict=True):
        weight = f", weight {job.weight:g}" if "weight" in body.cells else ""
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


def _unreadable(grids: list[Grid], errors: list[str], path: str) -> Reading:
    """Show the columns by their headers alone, since no row's fate is settled."""
    # A message begins with the grid that it is about.
    grid = max(grids, key=lambda grid: (errors[-1].startswith(grid.label), len(grid.rows)))
    table = likeliest(grid, rows) if (rows := list(grid.filled_rows())) else None
    columns = []
    for at, header in enumerate(table.headers if table else ()):
        first = table and next(filter(None, table.cells(at)), None)
        role = None if is_special(header, "calendar") else ROLES.get(header_of(header).role or "")
        reason = f"its first cell is '{first}'" if first else "it is empty at the top"
        guess = None if role is None else f"perhaps {role}"
        columns.append(ColumnRole(at + 1, header, guess, reason))
    command = f"dominance check {path} --name HEADER --lower HEADER --upper HEADER"
    return Reading(grid.label, errors, {}, columns, [], [], [], [], command)
