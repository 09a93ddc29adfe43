"""`Instance.tracking`: the released form of the people, dates and progress, which pickles hold.

The package itself goes by `Instance.tracked`, `shown` and `origin`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from dominance.model.origin import USUAL_DAYS_PER_WEEK, USUAL_HOURS_PER_DAY, Origin, PlanSettings
from dominance.model.tracked import BLOCKED, STARTED, Fault, Tracked, tracked_rows

__all__ = ["BLOCKED", "STARTED", "USUAL_DAYS_PER_WEEK", "Fault", "Tracking", "parts_of", "view_of"]

Shown = Mapping[str, Sequence[str]]

#: These `PlanSettings` are fields of `Tracking` too, and there the fields count.
_SETTINGS = ("drift", "law", "unowned", "unlimited")


@dataclass(frozen=True, eq=False)
class Tracking:
    """Has a list in `columns` for each field of `Tracked` in use, and the fields of `Origin`."""

    columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    spread: bool = False
    hours_per_day: Fraction = Fraction(USUAL_HOURS_PER_DAY)
    days_per_week: Fraction | None = None
    shown: Shown = field(default_factory=dict)
    source: str | None = None
    drift: float | None = None
    law: str | None = None
    read: int = 0
    left_out: tuple[str, ...] = ()
    unowned: str | None = None
    unlimited: str | None = None
    plan_warnings: tuple[str, ...] = ()
    owners: tuple[str, ...] = ()
    in_days: bool = False
    #: The rest of the `PlanSettings`.
    plan: PlanSettings = PlanSettings()  # noqa: RUF009
    absent: tuple[Any, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)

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


def view_of(tracked: Sequence[Tracked], shown: Shown, origin: Origin) -> Tracking:
    """Put the three parts together."""
    columns = {}
    for key, blank in Tracked._field_defaults.items():
        if key == "unreadable":
            continue
        values = [
            Fault(job.unreadable[key]) if key in job.unreadable else getattr(job, key)
            for job in tracked
        ]
        if key in origin.filled or values.count(blank) < len(values):
            columns[key] = values
    facts = origin._asdict() | {key: getattr(origin.plan, key) for key in _SETTINGS}
    del facts["filled"]
    return Tracking(columns, shown=dict(shown), **facts)


def parts_of(tracking: Tracking) -> tuple[tuple[Tracked, ...], Shown, Origin]:
    """Take them apart again."""
    facts = {key: value for key, value in vars(tracking).items() if key in Origin._fields}
    facts["plan"] = tracking.plan._replace(**{key: getattr(tracking, key) for key in _SETTINGS})
    origin = Origin(**facts, filled=tuple(tracking.columns))
    return tracked_rows(tracking.columns), tracking.shown, origin
