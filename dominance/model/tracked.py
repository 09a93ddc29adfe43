"""What a table says of a job beyond its estimate: its people, dates and progress.

The papers' engines never look at it. It goes with the job through every change, for a plan to use.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any, NamedTuple

#: The states that a plan tells apart. Any other job is simply open.
STARTED, BLOCKED = "in progress", "blocked"

#: A cell's text, or names that are apart already.
Owner = str | tuple[str, ...] | None
#: A date, or the working time from a plan's start, in the jobs' unit.
Moment = date | float


class Tracked(NamedTuple):
    """One job's people, dates and progress. A value is None where the table gives none."""

    owner: Owner = None
    #: From 0 to 1.
    share_done: float | None = None
    #: The range of the work that is left.
    remaining: tuple[float, float] | None = None
    due: Moment | None = None
    not_before: Moment | None = None
    #: The dates of somebody's earlier plan.
    start: date | None = None
    end: date | None = None
    #: `STARTED`, `BLOCKED` or "open".
    state: str | None = None
    #: Whether its duration runs round the clock.
    elapsed: bool = False
    #: The people to whom a written plan gave it.
    people: str | None = None
    #: The error message for each field whose cell cannot be read. Only a plan raises it.
    unreadable: Mapping[str, str] = {}

    @property
    def is_started(self) -> bool:
        """Whether it is in progress. Where the table gives no state, a share done says so."""
        return self.state == STARTED if self.state else bool(self.share_done)

    def corrected(self, **values: Any) -> "Tracked":
        """Return it with new values, which also take the place of cells that cannot be read."""
        unreadable = {key: text for key, text in self.unreadable.items() if key not in values}
        return self._replace(**values, unreadable=unreadable)


def tracked_rows(
    columns: Mapping[str, Sequence[object]], unreadable: Mapping[int, Mapping[str, str]]
) -> tuple[Tracked, ...]:
    """Turn columns by field, and messages by row, into records. Without a column there are none."""
    if not columns:
        return ()
    # Equal rows are common, so they share one record.
    record = cache(lambda *values: Tracked(**dict(zip(columns, values, strict=True))))
    rows = list(map(record, *columns.values()))
    for row, messages in unreadable.items():
        rows[row] = rows[row]._replace(unreadable=messages)
    return tuple(rows)
