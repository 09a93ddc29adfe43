"""Units of time: their spellings, so that "minutes" and "min" are one unit, and their lengths."""

from collections.abc import Mapping
from fractions import Fraction

from dominance.base.text import figure
from dominance.base.unicode_matching import normal

#: A new unit also needs a length in `hours_in` if it is to be converted to hours.
_SPELLINGS = {
    "ms": "ms msec millis millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunden secondes segundos",
    "min": "min mins minute minutes minuten minuto minutos",
    "m": "m",  # Minutes beside hours or seconds, but beside days it may be months.
    "h": "h hr hrs hour hours personhours manhours std stunde stunden personenstunden heure heures "
    "hora horas",
    "d": "d day days workday workdays persondays mandays pd md tag tage tagen personentage "
    "arbeitstage jour jours día días dia dias",
    "weeks": "w wk wks week weeks woche wochen semaine semaines semana semanas",
    "months": "mo mos month months monat monate meses",
    "years": "yr yrs year years jahre",
    "sprints": "sprint sprints",
    "points": "pt pts point points sp storypoints punkte puntos pontos",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def unit_named(word: str) -> str | None:
    """Return the unit that a word stands for, if any.

    >>> unit_named("Hrs."), unit_named("(days)"), unit_named("owner")
    ('h', 'd', None)
    """
    return _UNITS.get(normal(word).casefold().strip(" .()[]"))


def plain_unit(unit: str | None) -> str | None:
    """Return a known unit in its short form, and any other as it is.

    >>> plain_unit("Minutes"), plain_unit("shifts")
    ('min', 'shifts')
    """
    return unit_named(unit) or unit if unit else None


def working_unit(unit: str | None) -> str | None:
    """Return "d" for "elapsed d", and any other unit as it is."""
    return unit and unit.removeprefix("elapsed ")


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
