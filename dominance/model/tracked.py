"""What a table says of a job beyond its estimate: its people, dates and progress.

The papers' engines never look at it. It goes with the job through every change, for a plan to use.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from dominance.model.origin import USUAL_DAYS_PER_WEEK, USUAL_HOURS_PER_DAY, Origin, PlanSettings  # noqa: F401

#: The states that a plan tells apart. Any other job is simply open.
STARTED, BLOCKED = "in progress", "blocked"

#: The types of link: finish-to-start, start-to-start and finish-to-finish.
FS, SS, FF = "FS", "SS", "FF"
#: The type of a dependency that only an order keeps. An order takes a link from the start of a
#: group as one from all its jobs, but a plan takes it only from the first ones.
NO_LINK = "none"

#: A cell's text, or names that are apart already.
Owner = str | tuple[str, ...] | None
#: A date, or the working time from a plan's start, in the jobs' unit.
Moment = date | float

Shown = Mapping[str, Sequence[str]]

#: These `PlanSettings` are fields of `Tracking` too, and there the fields count.
_SETTINGS = ("drift", "law", "unowned", "unlimited")


class Fault(str):
    """Stands for a cell that cannot be read, and is the message."""


class Lag(NamedTuple):
    """The type and the lag of one link from the job called `first`."""

    first: str
    kind: str = FS
    #: Working time in the jobs' unit, elapsed hours, or percent of the first job's mean duration.
    amount: float = 0
    is_elapsed: bool = False
    is_percent: bool = False
    #: Whether the first job is finished, and on which day. An open job may have the same name.
    is_done: bool = False
    done_on: date | None = None

    @property
    def is_plain(self) -> bool:
        return self.kind == FS and not self.amount

    @property
    def terms(self) -> str:
        """The type and the lag as text.

        >>> Lag("Dig", SS, 2).terms, Lag("Pour", FS, 96, is_elapsed=True).terms
        ('SS+2', 'FS+96eh')
        """
        if not self.amount:
            return self.kind
        if self.is_percent:
            unit = "e%" if self.is_elapsed else "%"
        else:
            unit = "eh" if self.is_elapsed else ""
        return self.kind + f"{self.amount:+}".removesuffix(".0") + unit


class Tracked(NamedTuple):
    """One job's people, dates and progress. A value is None where the table gives none."""

    owner: Owner = None
    #: From 0 to 1.
    share_done: float | None = None
    #: The range of the work that is left.
    remaining: tuple[float, float] | None = None
    due: Moment | None = None
    not_before: Moment | None = None
    #: Its own dates: the first and the last day of the job in the table's schedule.
    start: date | None = None
    end: date | None = None
    #: `STARTED`, `BLOCKED` or "open".
    state: str | None = None
    #: Whether its duration runs round the clock.
    elapsed: bool = False
    #: The people to whom a written plan gave it.
    people: str | None = None
    #: Whether its duration is in person-hours or the like, so that its people divide it.
    is_effort: bool = False
    #: The time that has gone into it.
    spent: float | None = None
    #: They take the place of its plain dependencies on the same jobs, and may name further jobs.
    lags: tuple[Lag, ...] = ()
    #: Only a table with milestones has these two: numbers for the groups that the job is in, the
    #: innermost first; and whether its own row gives it a predecessor or a date to start on.
    groups: tuple[int, ...] = ()
    is_anchored: bool | None = None
    #: How much of the working day has passed at its own start and end, if the file is that exact.
    start_share: float | None = None
    end_share: float | None = None
    #: Beside own dates, its estimate as the table had it, before any revision.
    as_read: float | None = None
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


def filled_in(columns: Mapping[str, Sequence[object]]) -> dict[str, Sequence[object]]:
    """Keep those columns by field in which some value is not the field's default."""
    blank = Tracked._field_defaults
    return {key: cells for key, cells in columns.items() if cells.count(blank[key]) < len(cells)}


def tracked_rows(columns: Mapping[str, Sequence[object]]) -> tuple[Tracked, ...]:
    """Turn columns by field into records. Without a column there are none."""

    @cache  # Equal rows are common, so they share one record.
    def record(*values: Any) -> Tracked:
        fields = dict(zip(columns, values, strict=True))
        unreadable = {key: str(fields.pop(key)) for key in columns if type(fields[key]) is Fault}
        return Tracked(**fields, unreadable=unreadable)

    return tuple(map(record, *columns.values())) if columns else ()


@dataclass(frozen=True, eq=False)
class Tracking:
    """The released form, which pickles hold. The package goes by `tracked`, `shown` and `origin`.

    It has a list in `columns` for each field of `Tracked` in use, and the fields of `Origin`.
    """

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
        columns = {key: [values[row] for row in rows] for key, values in self.columns.items()}
        shown = {header: [cells[row] for row in rows] for header, cells in self.shown.items()}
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
