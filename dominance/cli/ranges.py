"""A range as it is typed after --narrow or --revise."""

import re
from decimal import Decimal
from fractions import Fraction

from dominance.base.exact import to_fraction
from dominance.base.unit_names import plain_unit
from dominance.tables.cells.amounts import Term, converted, parse_range, with_unit
from dominance.tables.cells.numerals import BadCell
from dominance.tables.cells.units import working_time
from dominance.tables.options import checked_decimal, checked_hours

PLAIN_NUMBER = r"\s*(\d{1,40}(\.\d{0,40})?|\.\d{1,40})\s*"


class RangeReader:
    """Turns text into bounds in a table's `unit`. `notes` has what that took for granted."""

    def __init__(
        self,
        unit: str | None,
        decimal: str | None,
        hours_per_day: Fraction | None,
        days_per_week: Decimal | None,
    ) -> None:
        self._unit = plain_unit(unit)
        self._mark = checked_decimal(decimal) or "."
        self._hours = checked_hours(hours_per_day or 8, days_per_week or 5)
        self.notes: list[str] = []

    def read(self, text: str) -> tuple[Fraction, ...]:
        """Return the two bounds, and any likely value between them. Bad text is a `BadCell`.

        >>> RangeReader("h", None, None, None).read("90min..1d")
        (Fraction(3, 2), Fraction(8, 1))
        """
        if len(points := text.split("/")) == 3:  # As a report writes them: 30/40/60.
            return self._three_points(points)
        # Plain numbers go first, since here 3:15 is a range, which in a cell would be a time.
        plain = re.split(r"\.\.|[-–:]| to ", text, maxsplit=1)
        if all(re.fullmatch(PLAIN_NUMBER, end) for end in plain):
            return to_fraction(plain[0]), to_fraction(plain[-1])
        ends = [self._total(end) for end in parse_range(text, self._mark)]
        return ends[0], ends[-1]

    def _three_points(self, points: list[str]) -> tuple[Fraction, ...]:
        """In 2/3/5d the unit counts for all."""
        times = [parse_range(point.strip(), self._mark) for point in points]
        if any(len(ends) > 1 for ends in times):
            raise BadCell("is not three numbers")
        shared_unit = times[-1][0][0].unit
        terms = ([Term(value, unit or shared_unit) for value, unit in time] for (time,) in times)
        return tuple(map(self._total, terms))

    def _total(self, time: list[Term]) -> Fraction:
        return sum(map(self._converted, time), Fraction(0))

    def _converted(self, term: Term) -> Fraction:
        term = with_unit(term, self._unit)
        value = converted(term, self._unit, self._hours)
        units = {term.unit, self._unit}
        rests_on_working_time = len(units) == 2 and not units.isdisjoint({"d", "weeks"})
        if rests_on_working_time and not self.notes:
            self.notes.append(f"New ranges were converted at {working_time(self._hours)}.")
        return value
