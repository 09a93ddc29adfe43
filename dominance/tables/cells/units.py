"""Units of time, and their lengths in hours."""

from fractions import Fraction

__all__ = ["hours_in", "unit_named"]

_SPELLINGS = {
    "ms": "ms msec millis millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunden",
    "min": "min mins minute minutes minuten",
    "m": "m",  # Minutes beside hours or seconds, but beside days it may be months.
    "h": "h hr hrs hour hours std stunde stunden heure heures horas",
    "d": "d day days workday workdays persondays mandays pd md tag tage jour jours dias",
    "weeks": "w wk wks week weeks woche wochen semaines semanas",
    "months": "mo mos month months",
    "years": "yr yrs year years",
    "sprints": "sprint sprints",
    "points": "pt pts point points sp",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def unit_named(word: str) -> str | None:
    """Return the unit that a word stands for, if any.

    >>> unit_named("Hrs."), unit_named("(days)"), unit_named("owner")
    ('h', 'd', None)
    """
    return _UNITS.get(word.casefold().strip(" .()[]"))


def hours_in(hours_per_day: Fraction, days_per_week: Fraction) -> dict[str, Fraction]:
    """Return the hours in each unit that has a fixed length."""
    parts = {"ms": 3_600_000, "s": 3600, "min": 60, "m": 60, "h": 1}
    lengths = {unit: Fraction(1, count) for unit, count in parts.items()}
    return lengths | {"d": hours_per_day, "weeks": hours_per_day * days_per_week}
