"""What this package's files say beside their cells: a unit of any name, and exact values."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from dominance.base.errors import InputError
from dominance.base.exact import is_number
from dominance.base.text import listing, short
from dominance.base.unit_names import unit_named
from dominance.tables.cells.numerals import MAX_DIGITS
from dominance.tables.shared.grid import Grid, Numeral
from dominance.tables.shared.own_format import PLAN_VERSIONS, is_own_header, shown_header

#: A decimal, or a fraction whose denominator is not 0.
_EXACT = re.compile(r"[0-9]+(\.[0-9]+|/[1-9][0-9]*)?")

#: A title or two may have been typed above a written schedule.
_HEADER_ROWS = 10


def with_own_unit(grid: Grid) -> Grid:
    """Move the unit of a written schedule from its headers to the grid, unless it is a known one.

    Left in a header, "shifts" would be dropped, and "kg" would make it that of no duration.
    """
    for at, cells in grid.filled_rows(most=_HEADER_ROWS):
        if is_own_header(cells):
            headers = grid.rows[at]
            unit = _unit_of_bounds(headers)
            if unit is None or unit_named(unit):
                return grid
            rows = list(grid.rows)
            rows[at] = [header.removesuffix(f" ({unit})") for header in headers]
            return replace(grid, rows=rows, unit=unit)
    return grid


def _unit_of_bounds(headers: Any) -> str | None:
    """Return what stands in brackets after both "lower" and "upper"."""
    for header in headers:
        found = re.fullmatch(r"lower \((.+)\)", header, re.S)
        if found and f"upper ({found[1]})" in headers:
            return found[1]
    return None


def is_plan(data: Any) -> bool:
    """Tell whether some JSON is that of a plan."""
    return isinstance(data, Mapping) and {"format_version", "queues"} <= data.keys()


def plan_rows(plan: Mapping[str, Any], source: str) -> list[Any]:
    """Return the rows that a plan was made from, unless a later release wrote it."""
    if str(plan["format_version"]) not in map(str, PLAN_VERSIONS):
        raise InputError(
            f"{source} is a plan of format version {short(str(plan['format_version']))}, but this "
            f"release reads versions {PLAN_VERSIONS[0]} to {PLAN_VERSIONS[-1]}. Upgrade dominance."
        )
    if not isinstance(rows := plan.get("table"), list):
        raise InputError(f"{source} is a plan without its 'table'.")
    return rows


def with_shown_as_columns(record: Any) -> Any:
    """Put the user's own cells of one of our records beside ours."""
    if not isinstance(record, Mapping) or not isinstance(record.get("shown"), Mapping):
        return record
    own = {key: value for key, value in record.items() if key != "shown"}
    return own | {shown_header(header, own): cell for header, cell in record["shown"].items()}


def with_exact_values(records: Any, exact: Any, source: str) -> tuple[Any, tuple[str, ...]]:
    """Return a report's jobs with the exact values in place of their floats, and any notes.

    An exact value counts only while its number is the one that was written for it, so that an
    edit of the number is never overruled.
    """
    if not exact or not isinstance(records, list | tuple):
        return records, ()
    _check_exact(exact, source)
    restored, passed_over = [], []
    for record in records:
        name = record.get("name") if isinstance(record, Mapping) else None
        values = exact.get(name, {}) if isinstance(name, str) else {}
        for key, text in values.items():
            if _stands_for(record.get(key), text):
                record = {**record, key: Numeral(text)}
            else:
                passed_over.append(f"{short(key)} of '{short(str(name))}'")
        restored.append(record)
    if not passed_over:
        return restored, ()
    places = listing(passed_over, width=60)
    return restored, (f"Read the number as written, since its 'exact' value differs: {places}.",)


def _check_exact(exact: Any, source: str) -> None:
    if not isinstance(exact, Mapping) or not all(isinstance(v, Mapping) for v in exact.values()):
        raise InputError(f"{source}: 'exact' must hold an object for each job's name.")
    for name, values in exact.items():
        for key, text in values.items():
            if not isinstance(text, str) or not _EXACT.fullmatch(text):
                raise InputError(
                    f"{source}, key 'exact', job '{short(str(name))}': {short(str(key))} is "
                    f"'{short(str(text))}', which is not a decimal or a fraction."
                )


def _stands_for(number: Any, text: str) -> bool:
    """Tell whether a number is the shortest form of the float nearest to an exact value."""
    is_numeric = isinstance(number, Numeral) or (is_number(number) and type(number) is not Fraction)
    if not is_numeric or max(len(text), len(str(number))) > MAX_DIGITS:
        return False
    try:
        return Decimal(str(number)) == Decimal(repr(float(Fraction(text))))
    except ArithmeticError:  # Its exponent is out of all range. The reader of cells will say so.
        return False
