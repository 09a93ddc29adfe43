"""Where some jobs came from: how their table was read, and the plan that wrote it, if any."""

from fractions import Fraction
from typing import NamedTuple

#: The working week, where neither the user nor a duration settles it.
USUAL_DAYS_PER_WEEK = 5


class PlanSettings(NamedTuple):
    """The settings that a written plan carries, so that it reads back as the same plan."""

    drift: float | None = None
    law: str | None = None
    unowned: str | None = None
    #: The crews without a limit, as a cell of owners.
    unlimited: str | None = None

    @property
    def is_written(self) -> bool:
        """Whether the table is a written plan. Every one has a law."""
        return bool(self.law)


class Origin(NamedTuple):
    """How a table was read."""

    #: Whether some range was made from a single estimate.
    spread: bool = False
    hours_per_day: Fraction = Fraction(8)
    #: None unless the user gave it, or some duration rests on it.
    days_per_week: Fraction | None = None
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
