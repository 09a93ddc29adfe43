"""The column of the durations that came about, in the unit of the estimates."""

from fractions import Fraction

from dominance.base.exact import Column
from dominance.model.checks import number_faults
from dominance.tables.cells.amounts import parse_range, with_unit
from dominance.tables.cells.conversion import converted
from dominance.tables.cells.numerals import BadCell
from dominance.tables.cells.units import unit_named, working_time
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body
from dominance.tables.values.column_text import ColumnText
from dominance.tables.values.durations import Durations


def read_actual(body: Body, mark: str, estimates: Durations, options: ReadOptions) -> Column:
    """Return a value for each row. Faults go to `body.problems`, and are not raised.

    A number's unit is the first of: its own, its row's, its header's, and the estimates'.
    """
    column_unit = body.layout.unit("actual") or estimates.plain_unit
    units_met: set[str | None] = set()

    def value_of(kind: tuple[str, str]) -> Fraction:
        cell, unit_cell = kind
        default = unit_named(unit_cell) if unit_cell else column_unit
        first, *others = parse_range(cell, mark)
        if others:
            raise BadCell("is a range, but an actual duration is one number")
        terms = [with_unit(term, default) for term in first if term.value]  # 0 needs no unit.
        if estimates.mixed and any(term.unit is None for term in terms):
            raise BadCell("has no unit, beside estimates in several units (--unit gives it one)")
        units_met.update(term.unit for term in terms)
        return sum((converted(term, estimates.unit, options.hours) for term in terms), Fraction(0))

    in_same_unit = "unit" not in body.cells and column_unit == estimates.unit
    text = ColumnText(body, "actual", mark, bulk=in_same_unit)
    actual = text.column(text.each(value_of, text.kinds))
    for at, _, fault in number_faults({"duration": actual}):
        body.blame(at, "actual", fault, quote=False)

    if units_met - {None, estimates.unit}:
        basis = working_time(options.hours)
        body.notes.append(f"Actual durations were converted to {estimates.unit}, at {basis}.")
    return actual
