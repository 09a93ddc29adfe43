"""What a table says of its jobs beyond their estimates: people, dates and progress.

The papers' engines never look at it. It goes with the jobs through every change, for a plan to use.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

__all__ = ["BLOCKED", "STARTED", "USUAL_DAYS_PER_WEEK", "Fault", "Tracking"]

#: The states that a plan tells apart. Any other job is simply open.
STARTED, BLOCKED = "in progress", "blocked"
#: The working week, where neither the user nor a duration settles it.
USUAL_DAYS_PER_WEEK = 5


class Fault(str):
    """Stands for a cell that cannot be read, and is the message. Only a plan raises it."""


@dataclass(frozen=True, eq=False)
class Tracking:
    """Values by row, and how the table was read.

    Attributes
    ----------
    columns : mapping from key to a value for each row, or None where there is none
        ``owner`` is a cell's text or a tuple of names. ``due`` and ``not_before`` are dates, or
        numbers of the jobs' unit. ``share_done`` is from 0 to 1, and ``remaining`` a range.
        ``state`` is `STARTED`, `BLOCKED` or ``"open"``. ``start`` and ``end`` are the dates of
        somebody's earlier plan, and ``elapsed`` marks a duration that runs round the clock.
        ``people`` names those to whom a written plan gave the job.
    spread : bool
        Whether some range was made from a single estimate.
    hours_per_day : Fraction
    days_per_week : Fraction or None
        None unless the user gave it, or some duration rests on it.
    shown : mapping from header to a text for each row
        The user's own columns, which the output carries along.
    source : str or None
        What a heading calls the table.
    drift : float or None
    law : str or None
        Those of the plan that the table was written from.
    read : int
    left_out : tuple of str
        How many jobs the table gave, and its other rows, as in ``"3 groups"``.
    """

    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    spread: bool = False
    hours_per_day: Fraction = Fraction(8)
    days_per_week: Fraction | None = None
    shown: Mapping[str, Sequence[str]] = field(default_factory=dict)
    source: str | None = None
    drift: float | None = None
    law: str | None = None
    read: int = 0
    left_out: tuple[str, ...] = ()

    def values(self, key: str, size: int) -> Sequence[Any]:
        """Return a column, which is all None if the table lacks it."""
        return self.columns.get(key) or [None] * size

    def take(self, rows: Iterable[int]) -> "Tracking":
        """Return that of some rows, in the order given."""
        rows = list(rows)
        columns, shown = (
            {key: [values[row] for row in rows] for key, values in part.items()}
            for part in (self.columns, self.shown)
        )
        return replace(self, columns=columns, shown=shown)

    def shown_in(self, row: int) -> dict[str, str]:
        """Return the user's own cells of one row, by header."""
        return {header: cells[row] for header, cells in self.shown.items()}

    def with_values(self, key: str, size: int, by_row: Mapping[int, Any]) -> "Tracking":
        """Return it with new values in some rows of one column."""
        values = [by_row.get(row, old) for row, old in enumerate(self.values(key, size))]
        return replace(self, columns={**self.columns, key: values})
