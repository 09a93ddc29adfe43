"""The columns of durations as exact numbers, all in one unit."""

import re
from datetime import date, timedelta
from fractions import Fraction
from functools import cache, partial

import numpy as np

from dominance.base.errors import InputError
from dominance.base.exact import Column
from dominance.base.text import figure, listing, short
from dominance.base.unit_names import plain_unit, unit_named, working_time, working_unit
from dominance.model.checks import LARGEST, number_faults
from dominance.model.schema import DURATIONS
from dominance.tables.cells import amounts
from dominance.tables.cells.amounts import CLOCK, ELAPSED_HOURS, Ends, Term
from dominance.tables.cells.dates import proven_order
from dominance.tables.cells.grades import example_sizes, grade_among, grades_in
from dominance.tables.cells.headers import is_work
from dominance.tables.cells.numerals import BadCell, decimal_mark_of
from dominance.tables.columns.guesses import bounds_around, options_for
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body
from dominance.tables.shared.refusal import Refusal
from dominance.tables.tracked_columns import own_date
from dominance.tables.values.column_text import ColumnText

_NO_UNIT = "has no unit, among cells in several units (--unit gives it one)"


def _is_size(word: str) -> bool:
    """Tell "M", "2XL" and planning poker's "?" from a date, an error cell or a mistyped number."""
    return bool(re.fullmatch(r"\?|\dX[SL]|[^\W\d_]\D*", word, re.I))


def _only_unit(units: set[str | None]) -> str | None:
    """Return the one unit that is named, or None if there are several or none."""
    named = units - {None}
    return named.pop() if len(named) == 1 else None


class Durations:
    """A number's unit is the first of: its own, its row's, its header's, and the option's.

    `columns` has the bounds and any likely values, and `unit` their unit. That is hours if the
    cells' units are `mixed`. A bare number in another column of the table is in `plain_unit`.
    `has_spread` tells whether a single duration was made a range.
    """

    def __init__(self, body: Body, marks: dict[str, str], options: ReadOptions) -> None:
        self._body, self._options, self._note = body, options, body.notes.append
        self.has_spread, self._qualifiers = False, dict[str, set[str]]()
        roles = [role for role in DURATIONS if role in body.cells]
        header_units = {role: body.layout.unit(role) for role in roles}
        table_unit = options.unit or body.grid.unit or _only_unit(set(header_units.values()))
        if "points" in options.hours:
            table_unit = table_unit or "points"
        # Our own JSON may spell its unit out. That spelling stays, but must not count as another.
        spelled, table_unit = table_unit, plain_unit(table_unit)
        self._column_units = {role: unit or table_unit for role, unit in header_units.items()}
        if "duration" in roles and not options.sizes:
            self._check_words()

        # Whether anything must be converted is known only once every column has been parsed.
        bulk = "unit" not in body.cells and options.spread is None and not options.sizes
        self.units: set[str | None] = set()
        parsed = {role: self._parsed(role, marks[role], bulk) for role in roles}
        self._check_points()
        self.mixed = len(self.units - {None}) > 1 or "points" in options.hours
        if self.mixed:
            self.unit: str | None = "h"
            self.plain_unit = table_unit or _only_unit(self.units - ELAPSED_HOURS.keys())
        else:
            self.unit = _only_unit(self.units) or table_unit
            self.plain_unit = table_unit or self.unit

        self.columns: dict[str, Column] = {}
        for role, (text, ends) in parsed.items():
            for key, numbers in self._numbers(role, text, ends).items():
                self.columns[key] = self._shared(role, numbers) if body.grid.merged else numbers
        self._check_units()
        self._note_units()
        self.unit_as_spelled = spelled if self.unit == table_unit else self.unit

    def qualified_as(self, qualifier: str) -> list[bool]:
        """Tell which jobs have "elapsed" time, or "effort", by their cell or by its header."""
        body, role = self._body, next(iter(self._column_units))
        header = body.layout.header(body.layout.columns[role])
        is_effort = qualifier == "effort" and is_work(header)
        in_header = is_effort or qualifier in amounts.qualifiers_in(header)
        # Among mixed units, a bare day has become the hours of a working day.
        if in_header and not (qualifier == "elapsed" and self.mixed):
            return [True] * len(body.rows)
        marked = {cell for cell, found in self._qualifiers.items() if qualifier in found}
        rows = zip(*(body.cells[role] for role in self._column_units), strict=True)
        return [not marked.isdisjoint(cells) for cells in rows] if marked else []

    def working_time(self, term: Term, unit: str | None = None) -> Fraction:
        """Bring a term into the estimates' unit. A bare number is in `unit`, if given."""
        term = amounts.with_unit(term, unit or self.plain_unit)
        if self.mixed and term.value and not term.unit:
            raise BadCell(_NO_UNIT)
        has_own_dates = {"start", "end"} <= self._body.layout.about.keys()
        if term.unit == "d" and not self.unit and has_own_dates:
            self.units.add("d")  # A plan that keeps such dates counts in days, and any other asks.
            return term.value
        if self.unit in ELAPSED_HOURS:  # Beside elapsed days alone, a plan counts in working days.
            term = Term(term.value, working_unit(term.unit))
        return amounts.converted(term, working_unit(self.unit), self._options.hours)

    def amount(self, cell: str, unit: str | None) -> tuple[float, float]:
        """Read a time or a range from another column, whose header may give a `unit`."""
        mark = self._options.decimal or decimal_mark_of(cell, self._body.grid)
        ends = amounts.parse_range(cell, mark)
        times = [sum(self.working_time(term, unit) for term in end) for end in ends]
        if not 0 <= times[0] <= times[-1] <= LARGEST:
            raise BadCell("is negative, too large, or has its ends swapped")
        return float(times[0]), float(times[-1])

    def actual(self, mark: str) -> Column:
        """Return each row's actual duration. Faults go to `body.problems`, and are not raised.

        A number's unit is the first of: its own, its row's, its header's, and the estimates'.
        """
        body, hours = self._body, self._options.hours
        column_unit = body.layout.unit("actual") or self.plain_unit
        units_met: set[str | None] = set()

        def value_of(kind: tuple[str, str]) -> Fraction:
            cell, unit_cell = kind
            default = unit_named(unit_cell) if unit_cell else column_unit
            first, *others = amounts.parse_range(cell, mark)
            if others:
                raise BadCell("is a range, but an actual duration is one number")
            # 0 needs no unit.
            terms = [amounts.with_unit(term, default) for term in first if term.value]
            if self.mixed and any(term.unit is None for term in terms):
                raise BadCell(_NO_UNIT)
            units_met.update(term.unit for term in terms)
            return sum((amounts.converted(term, self.unit, hours) for term in terms), Fraction(0))

        in_same_unit = "unit" not in body.cells and column_unit == self.unit
        text = ColumnText(body, "actual", mark, bulk=in_same_unit)
        actual = text.column(text.each(value_of, text.kinds))
        for at, _, fault in number_faults({"duration": actual}):
            body.blame(at, "actual", fault, quote=False)

        if units_met - {None, self.unit}:
            self._note(f"Actual durations were converted to {self.unit}, at {working_time(hours)}.")
        return actual

    def _parsed(self, role: str, mark: str, bulk: bool) -> tuple[ColumnText, list[Ends | None]]:
        """Return a column and the ends of each of its kinds of cell. Add its units to `units`."""
        text = ColumnText(self._body, role, mark, bulk)
        column_unit = self._column_units[role]
        ends = text.each(lambda kind: self._ends(*kind, mark, column_unit), text.kinds)

        terms = (term for cell in ends if cell for end in cell for term in end)
        self.units |= {term.unit for term in terms if term.value}  # 0 is the same in every unit.
        is_stated = column_unit is not None and "unit" not in self._body.cells
        if is_stated or text.plain.any():
            self.units.add(column_unit)
        return text, ends

    def _numbers(self, role: str, text: ColumnText, ends: list[Ends | None]) -> dict[str, Column]:
        """Return a column in the table's unit. One of ranges gives both bounds."""
        if self.mixed and self._column_units[role] != "h" and text.plain.any():
            # Cells that are read in bulk are not converted, and these must be.
            text, ends = self._parsed(role, text.mark, bulk=False)
        values = text.each(partial(self._values, role), ends)
        first = text.column([cell[0] if cell else None for cell in values])
        if role != "duration":
            return {role: first}
        self._check_ranges(ends)
        last = text.column([cell[-1] if cell else None for cell in values])
        return {"lower": first, "upper": last}

    def _shared(self, role: str, numbers: Column) -> Column:
        """Divide an estimate that is merged down among its rows."""
        body, column = self._body, self._body.layout.columns[role]
        values = numbers.floats.tolist()
        for at in np.flatnonzero(np.isfinite(numbers.floats)).tolist():
            sharers = body.grid.merged.get((body.rows[at], column), 1)
            values[at] = numbers.exact(at) / sharers
            if sharers > 1:
                self._note("An estimate in merged cells was shared equally among their rows.")
        return Column.of(values, role)

    def _ends(self, cell: str, unit_cell: str, mark: str, column_unit: str | None) -> Ends:
        """Parse a cell, and give its numbers their units."""
        ends = self._size_or_range(cell, mark)
        unit = unit_named(unit_cell) if unit_cell else column_unit
        if unit_cell and unit is None:
            raise BadCell(f"has the unknown unit '{unit_cell[:40]}'")
        if any(term.unit == CLOCK for end in ends for term in end):
            parts = "minutes and seconds" if unit == "min" else "hours and minutes"
            self._note(f"Times with one colon were read as {parts}.")
        if not cell[-1:].isdigit():
            self._qualifiers[cell] = amounts.qualifiers_in(amounts.without_remark(cell))
        if re.search(r"^\d+/\d+$", cell) and not self._body.literal and type(cell) is str:
            # Whoever typed it may have meant "1 or 2".
            self._note("Cells with a slash, such as 1/2, were read as fractions.")
        return [[amounts.with_unit(term, unit) for term in end] for end in ends]

    def _size_or_range(self, cell: str, mark: str) -> Ends:
        sizes = self._options.sizes or {}
        if sizes and (size := grade_among(sizes, cell)) is not None:
            return sizes[size]
        if (estimate := amounts.without_remark(cell)) != cell:
            self._note("Words beside an estimate, in brackets or after a dash, were ignored.")
            cell = estimate
        if sizes and cell[:1].isalpha() and not amounts.looks_numeric(cell):
            raise BadCell(f"is not in the --sizes, which has {listing(list(sizes))}")
        return amounts.parse_range(cell, mark)

    def _values(self, role: str, ends: Ends) -> list[Fraction]:
        values = [sum(map(self._converted, end), Fraction(0)) for end in ends]
        if role != "duration" and len(values) > 1:
            raise BadCell("is a range, in a column of single numbers")
        if role == "duration" and len(values) == 1 and (spread := self._options.spread) is not None:
            self.has_spread = True
            return [values[0] * (1 - spread), values[0] * (1 + spread)]
        return values

    def _converted(self, term: Term) -> Fraction:
        if not self.mixed or not term.value:
            return term.value
        if term.unit is None:
            raise BadCell(_NO_UNIT)
        if term.unit == "m" and self.units.isdisjoint(amounts.SHORT_UNITS):
            raise BadCell("could be in minutes or months; write min, or weeks")
        if term.unit not in self._options.hours:
            raise BadCell(f"is in {term.unit}, which have no fixed length in hours")
        return term.value * self._options.hours[term.unit]

    def _check_points(self) -> None:
        if "points" in self._options.hours and "points" not in self.units:
            raise InputError(
                f"{self._body.grid.label}: --point is for story points, but the durations are in "
                f"{listing(sorted(map(str, self.units)))}. Leave it out, or name the column of "
                "points with --duration."
            )

    def _check_words(self) -> None:
        """Refuse a column of sizes such as S, M and L, for which no durations are given."""
        body = self._body
        words = grades_in(body.cells["duration"])
        if words and not any(map(amounts.looks_numeric, words)) and all(map(_is_size, words)):
            title = body.layout.title(body.layout.columns["duration"])
            raise Refusal.suggesting(
                f"{body.grid.label}: {title} holds words, not numbers. Say how long each takes "
                "with --sizes WORD=MIN..MAX,…",
                {"sizes": example_sizes(words)},
            )

    def _check_units(self) -> None:
        """Suggest a unit if only that is missing. Nameless rows can wait: they may be totals."""
        body = self._body
        faults = [text for _, text in sorted(body.problems.items())]
        if self._options.skip_invalid or not faults or not all(_NO_UNIT in text for text in faults):
            return
        names = zip(body.rows, body.cells.get("name", ()), strict=False)
        if any(name and row in body.problems for row, name in names):
            known = [unit for unit in ("h", "d", "weeks", "min") if unit in self.units]
            raise Refusal.suggesting(
                f"{body.grid.label}, {faults[0]}. Say which is meant with --unit.",
                {"unit": known[0] if known else "h"},
            )

    def _check_ranges(self, ends: list[Ends | None]) -> None:
        """Refuse a column in which no cell is a range, unless --spread makes them so."""
        body, layout = self._body, self._body.layout
        some_are_sound = len(body.problems) < len(body.rows)
        has_range = any(cell is not None and len(cell) == 2 for cell in ends)
        if some_are_sound and not has_range and self._options.spread is None:
            column, remedy = layout.columns["duration"], {"spread": "20%"}
            runs = bounds_around(layout.table, column)
            bounds = [options_for(layout.headers, run) for run in runs]
            cause = f"{layout.title(column)} has one duration for each job, and no range"
            if layout.from_dates:
                cause = "it has no estimates, but its dates give each job a duration"
            raise Refusal(
                f"{body.grid.label}: {cause}. Say how far off they can be with --spread, in "
                "percent. If the estimates are elsewhere, name their columns with --lower and "
                "--upper, or with --duration.",
                remedy,
                guesses=[*bounds, remedy],
            )

    def _note_units(self) -> None:
        if point := self._options.hours.get("points"):
            self._note(f"One point was taken as {figure(float(point))} h (--point).")
        if len(self.units - {None}) > 1:
            basis = working_time(self._options.hours)
            self._note(f"Mixed units were converted to hours, at {basis}.")
            if self.units & ELAPSED_HOURS.keys():
                self._note("Elapsed days were counted as 24 hours, and elapsed weeks as 168.")
        elif self.unit and None in self.units:
            self._note(f"Numbers with no unit were taken to be in {self.unit}, like the others.")


def days_between_dates(body: Body, order: str | None) -> list[str]:
    """Return the cells of a duration for a table without one: each row's working days."""
    columns = body.layout.about["start"][0], body.layout.columns["duration"]
    cells = list(map(body.column, columns))
    order = order or proven_order({*cells[0], *cells[1]})
    parse, durations = cache(own_date), []
    for at, row in enumerate(body.rows):
        days, fault = [], ""
        for column, own in zip(columns, cells, strict=True):
            try:
                days.append(parse(own[at], order))
            except BadCell as error:
                fault = f"{body.place_of(row, column)}: '{short(own[at])}' {error}"
        dated = list(filter(None, days))
        if len(dated) == 2 and dated[1] < dated[0]:
            fault = f"{body.place_of(row, columns[1])}: {finish_before_start(dated[1], dated[0])}"
        if fault:
            body.problems[row] = fault
            durations.append("1")  # With a blank, the row would pass for one with no estimate.
        elif len(dated) == 2:  # A job within a weekend takes a day too.
            durations.append(str(max(np.busday_count(dated[0], dated[1] + timedelta(1)), 1)))
        else:
            durations.append("")
    return durations


def finish_before_start(end: date, start: date) -> str:
    return f"the finish, {end}, is before the start, {start}"
