"""Bringing a number from elsewhere into the unit that a table already has."""

from collections.abc import Mapping
from fractions import Fraction

from dominance.base.text import short
from dominance.tables.cells.amounts import Term
from dominance.tables.cells.numerals import BadCell
from dominance.tables.cells.units import SHORT_UNITS


def converted(term: Term, table_unit: str | None, hours: Mapping[str, Fraction]) -> Fraction:
    """Return a term in the table's unit. `hours` has the length of each unit.

    >>> converted(Term(Fraction(2), "d"), "h", {"h": Fraction(1), "d": Fraction(8)})
    Fraction(16, 1)
    """
    value, unit = term
    if unit is None or unit == table_unit:
        return value
    if table_unit is None:
        raise BadCell("has a unit, but the table has none; leave it off, or give --unit")
    if unit == "m" and table_unit not in SHORT_UNITS:
        raise BadCell("could be in minutes or months; write min, or weeks")
    if unit not in hours or table_unit not in hours:
        raise BadCell(f"is in {unit}, which cannot be turned into the table's {short(table_unit)}")
    return value * hours[unit] / hours[table_unit]
