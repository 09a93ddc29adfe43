"""The result of `check`, and its wording."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from dominance.base.results import Passage, Result, Table, notes_passages, warning_passages
from dominance.base.text import counted, listing, printable, short
from dominance.tables.shared.refusal import flags

__all__ = ["ColumnRole", "Reading", "RowFate"]

#: The lines of a table in the text. The result itself holds all.
_MOST_LINES = 300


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
        The constraints, as (first, then).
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
        """Return the verdict, the columns, the rows, the dependencies and the notes, in words.

        Returns
        -------
        list of Passage

        Examples
        --------
        >>> import dominance as dm
        >>> len(dm.check({"Task": ["Dig"], "Min": [1], "Max": [2]}).passages())
        6
        """
        passages = [self._verdict(), *warning_passages(self.warnings), self._columns()]
        if self.rows:
            passages += [self._rows(), self._links()]
        next_step = Passage("Try", steps=[printable(self.command)])
        return [*passages, *notes_passages(self.notes), next_step]

    def _verdict(self) -> Passage:
        counts = Counter(row.fate for row in self.rows)
        jobs = counted(counts.pop("job", 0), "job")
        others = [f"{fate} {count:,}" for fate, count in counts.items() if fate != "header"]
        points = [f"Rows that are no jobs: {', '.join(others)}."] if others else []
        if not self.errors:
            return Passage(f"{printable(self.source)}: {jobs}", points or ["Every row is a job."])
        lines = [line.strip() for error in self.errors for line in error.split("\n")]
        if self.rows:
            lines.append(f"With {flags(self.remedy)} it has {jobs}, and is read as shown below.")
        return Passage(f"{printable(self.source)} cannot be read yet", lines + points)

    def _columns(self) -> Passage:
        used_first = sorted(self.columns, key=lambda column: column.role is None)
        shown = sorted(used_first[:_MOST_LINES], key=lambda column: column.number)
        rows = [
            (
                str(column.number),
                short(column.header),
                column.role or "not used",
                short(column.reason, 70),
            )
            for column in shown
        ]
        table = Table(("#", "Header", "Read as", "Why"), rows, "><<<")
        return Passage("Columns", _rest(len(self.columns)), table)

    def _rows(self) -> Passage:
        """Of a long table, show the rows that are no jobs before any job."""
        doubtful_first = sorted(range(len(self.rows)), key=lambda at: self.rows[at].fate == "job")
        shown = [self.rows[at] for at in sorted(doubtful_first[:_MOST_LINES])]
        rows = [(row.place, short(row.name), row.fate, short(row.reason, 120)) for row in shown]
        table = Table(("Place", "Name", "Read as", "Estimate, or why it is no job"), rows, "<<<<")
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
