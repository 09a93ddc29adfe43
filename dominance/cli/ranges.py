"""A range as it is typed after --narrow or --revise."""

import re
from decimal import Decimal
from fractions import Fraction

from dominance.exact import to_fraction
from dominance.tables.cells.amounts import CLOCK, Term, parse_range
from dominance.tables.cells.conversion import converted
from dominance.tables.options import checked_decimal, checked_hours
from dominance.text import figure

__all__ = ["PLAIN_NUMBER", "RangeReader"]

PLAIN_NUMBER = r"\s*(\d{1,40}(\.\d{0,40})?|\.\d{1,40})\s*"


class RangeReader:
    """Turns text into bounds in a table's `unit`. `notes` has what that took for granted."""

    def __init__(
        self,
        unit: str | None,
        decimal: str | None,
        hours_per_day: Decimal | None,
        days_per_week: Decimal | None,
    ) -> None:
        self._unit = unit
        self._mark = checked_decimal(decimal) or "."
        self._hours = checked_hours(hours_per_day or 8, days_per_week or 5)
        self.notes: list[str] = []

    def read(self, text: str) -> tuple[Fraction, Fraction]:
        """Return the two bounds, which are equal for a single value. Bad text is a `BadCell`.

        >>> RangeReader("h", None, None, None).read("90min..1d")
        (Fraction(3, 2), Fraction(8, 1))
        """
        # Plain numbers go first, since here 3:15 is a range, which in a cell would be a time.
        plain = re.split(r"\.\.|[-–:]| to ", text, maxsplit=1)
        if all(re.fullmatch(PLAIN_NUMBER, end) for end in plain):
            return to_fraction(plain[0]), to_fraction(plain[-1])
        ends = [
            sum(map(self._converted, end), Fraction(0)) for end in parse_range(text, self._mark)
        ]
        return ends[0], ends[-1]

    def _converted(self, term: Term) -> Fraction:
        value, unit = term
        if unit == CLOCK:
            unit = "min" if self._unit == "min" else "h"
        value = converted(Term(value, unit), self._unit, self._hours)
        is_other_unit = unit not in (None, self._unit)
        if is_other_unit and {unit, self._unit} & {"d", "weeks"} and not self.notes:
            day, week = self._hours["d"], self._hours["weeks"]
            self.notes.append(
                f"New ranges were converted at {figure(float(day))} hours a day and "
                f"{figure(float(week / day))} days a week (--hours-per-day, --days-per-week)."
            )
        return value
