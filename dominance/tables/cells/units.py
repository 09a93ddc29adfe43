"""Units of time, and their lengths in hours."""

from fractions import Fraction

from dominance.spelling import normal
from dominance.tables.vocabulary import meanings, section

__all__ = ["hours_in", "unit_named"]

# Cells are looked up as they stand, for speed, so each word is here with and without accents.
_UNITS = meanings("units") | {
    word.casefold(): unit for unit, words in section("units").items() for word in words
}


def unit_named(word: str) -> str | None:
    """Return the unit that a word stands for, if any.

    >>> unit_named("Hrs."), unit_named("(days)"), unit_named("owner")
    ('h', 'd', None)
    """
    return _UNITS.get(normal(word).casefold().strip(" .()[]"))


def hours_in(hours_per_day: Fraction, days_per_week: Fraction) -> dict[str, Fraction]:
    """Return the hours in each unit that has a fixed length."""
    parts = {"ms": 3_600_000, "s": 3600, "min": 60, "m": 60, "h": 1}
    lengths = {unit: Fraction(1, count) for unit, count in parts.items()}
    return lengths | {"d": hours_per_day, "weeks": hours_per_day * days_per_week}
