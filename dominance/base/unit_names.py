"""The spellings of each unit of time, so that "minutes" and "min" are one unit everywhere."""

from dominance.base.unicode_matching import normal

#: A new unit also needs a length in `tables/cells/units.py` if it is to be converted to hours.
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
