"""Units of time, and their lengths in hours."""

from collections.abc import Mapping
from fractions import Fraction

from dominance.base.text import figure
from dominance.base.unit_names import unit_named

__all__ = ["SHORT_UNITS", "hours_in", "unit_named", "working_time"]

#: Beside one of these, "m" means minutes. Beside days or weeks it may as well be months.
SHORT_UNITS = frozenset({"h", "min", "s", "ms"})


def hours_in(hours_per_day: Fraction, days_per_week: Fraction) -> dict[str, Fraction]:
    """Return the hours in each unit that has a fixed length."""
    in_an_hour = {"ms": 3_600_000, "s": 3600, "min": 60, "m": 60, "h": 1}
    lengths = {unit: Fraction(1, count) for unit, count in in_an_hour.items()}
    return lengths | {"d": hours_per_day, "weeks": hours_per_day * days_per_week}


def working_time(hours: Mapping[str, Fraction]) -> str:
    """Say, for a note, what a conversion by the lengths of `hours_in` took for granted.

    >>> working_time(hours_in(Fraction(6), Fraction(4)))
    '6 hours a day and 4 days a week (--hours-per-day, --days-per-week)'
    """
    hours_per_day = figure(float(hours["d"]))
    days_per_week = figure(float(hours["weeks"] / hours["d"]))
    options = "--hours-per-day, --days-per-week"
    return f"{hours_per_day} hours a day and {days_per_week} days a week ({options})"
