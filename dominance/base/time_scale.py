"""Times, as a person would write them."""

import math
from dataclasses import dataclass

from dominance.base.text import figure, short, span
from dominance.base.unit_names import plain_unit

_PER_HOUR: dict[str | None, int] = {"s": 3600, "min": 60}
#: From this many seconds or minutes on, hours are easier to picture.
_THOUSANDS = 1000
#: Multiples of this part of an hour read well as decimals, as 0.25 and 0.4 do.
_PLAIN_PART = 0.05
#: A forecast deserves two significant digits, and gets up to six if its limits are that close.
_DIGITS = range(2, 7)
#: Sums of floats miss a round number by less than this share.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class TimeScale:
    """The unit in which some times are shown, and how many of the table's units make one."""

    unit: str | None
    size: float = 1

    @classmethod
    def for_times(cls, unit: str | None, typical: float) -> "TimeScale":
        """Keep the table's unit, but turn thousands of seconds or minutes into hours.

        >>> TimeScale.for_times("min", 1230).about(1230, 1000, 1400)
        '20'
        """
        per_hour = _PER_HOUR.get(plain_unit(unit))
        if per_hour and typical >= _THOUSANDS:
            return cls("h", per_hour)
        return cls(short(unit, 20) if unit else unit)

    def fitting(self, *times: float) -> "TimeScale":
        """Return this scale, or minutes if some times would be odd parts of an hour.

        >>> TimeScale("h").fitting(1 / 12).unit, TimeScale("h").fitting(0.25, 0.5).unit
        ('min', 'h')
        """
        hours = [time / self.size for time in times]
        is_odd = any(round(time / _PLAIN_PART, 6) % 1 for time in hours)
        is_short = plain_unit(self.unit) == "h" and max(hours) < 1
        return TimeScale("min", self.size / 60) if is_odd and is_short else self

    def exactly(self, time: float) -> str:
        """Write one of the user's own numbers."""
        return figure(time / self.size)

    def about(self, time: float, earliest: float = 0, latest: float = math.inf) -> str:
        """Round a time, but never to one that is impossible.

        >>> TimeScale(None).about(10.4), TimeScale(None).about(10.4, 10.3, 10.5)
        ('10', '10.4')
        """
        for digits in _DIGITS:
            text = figure(time / self.size, digits)
            shown = float(text.replace(",", "")) * self.size
            if earliest * (1 - _ROUNDING) <= shown <= latest * (1 + _ROUNDING):
                break
        return text

    def at_least(self, time: float) -> str:
        """Write a lower limit, rounded down."""
        step = _last_digit(time / self.size)
        return figure(math.floor(time / self.size * (1 + _ROUNDING) / step) * step)

    def at_most(self, time: float) -> str:
        """Write an upper limit, rounded up.

        >>> TimeScale(None).at_most(364.2), TimeScale(None).at_most(0.1 + 0.2)
        ('365', '0.3')
        """
        step = _last_digit(time / self.size)
        return figure(math.ceil(time / self.size * (1 - _ROUNDING) / step) * step)

    def with_unit(self, text: str) -> str:
        """Return "12 h"."""
        return f"{text} {self.unit}" if self.unit else text


def as_work(least: float, most: float, unit: str | None) -> str:
    """Write an estimate, or a sum of them. Nobody thinks in a tracker's seconds.

    >>> as_work(5400, 5400, "s"), as_work(90, 120, "s")
    ('1.5 h', '90 to 120 s')
    """
    per_hour = {"s": 3600, "ms": 3_600_000}.get(unit or "")
    if per_hour and most >= per_hour:
        return span(least / per_hour, most / per_hour, "h")
    return span(least, most, unit)


def _last_digit(time: float) -> float:
    """Return the step of a time's third significant digit, or 1 if that is smaller."""
    if time <= 1e-300:  # 0 has no digits, and a step near the least float would underflow.
        return 1
    first_digit = math.floor(math.log10(time))
    return min(10.0 ** (first_digit - 2), 1)
