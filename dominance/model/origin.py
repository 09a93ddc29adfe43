"""Where some jobs came from: how their table was read, and the plan that wrote it, if any."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

#: The working week and day, where neither the user nor the table settles them.
USUAL_DAYS_PER_WEEK = 5
USUAL_HOURS_PER_DAY = 8
#: What a plan may do with a table's own dates.
OWN_DATES = KEEP, IGNORE = "keep", "ignore"
#: What the reader may know of the durations beside them. A plan knows further meanings.
WORKING_DAYS, FROM_DATES = "spans in working days", "taken from the dates"
#: Why a row that has a name is none of the jobs. One that is left out may still be to do.
FINISHED, CANCELLED, LEFT_OUT = "finished", "cancelled", "left out"


class Absent(NamedTuple):
    """Such a row. By these a plan tells what became of the jobs of an earlier one."""

    name: str
    id: str | None
    why: str


class PlanSettings(NamedTuple):
    """What a file says of its plan. A written plan has these, so that it reads back the same."""

    drift: float | None = None
    law: str | None = None
    unowned: str | None = None
    #: The crews without a limit, as a cell of owners.
    unlimited: str | None = None
    #: What the durations mean beside the own dates, or `IGNORE`.
    own_dates: str | None = None
    #: The file's calendar, as the options of these names take it. Those options win.
    workdays: str | None = None
    holidays: str | None = None
    away: str | None = None
    hours_per_day: str | None = None

    @property
    def is_written(self) -> bool:
        """Whether the table is a written plan. Every one has a law."""
        return bool(self.law)


class Origin(NamedTuple):
    """How a table was read."""

    #: Whether some range was made from a single estimate.
    spread: bool = False
    hours_per_day: Fraction = Fraction(USUAL_HOURS_PER_DAY)
    #: None unless the user gave it, or some duration rests on it.
    days_per_week: Fraction | None = None
    #: Whether some duration was given in days or weeks.
    in_days: bool = False
    #: What a heading calls the table.
    source: str | None = None
    #: How many jobs the table gave, and its other rows, as in "3 groups".
    read: int = 0
    left_out: tuple[str, ...] = ()
    #: The fields of `Tracked` that the table filled in.
    filled: tuple[str, ...] = ()
    #: What the reading left out that only a plan would have gone by.
    plan_warnings: tuple[str, ...] = ()
    #: The different cells of the column of owners, those of finished rows included.
    owners: tuple[str, ...] = ()
    plan: PlanSettings = PlanSettings()
    absent: tuple[Absent, ...] = ()
    #: The arguments that `read` was given, in the form of JSON.
    options: Mapping[str, Any] = {}
