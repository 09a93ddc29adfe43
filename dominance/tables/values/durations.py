"""The columns of durations as exact numbers, all in one unit."""

import re
from fractions import Fraction
from functools import partial

from dominance.exact import Column
from dominance.tables.cells.amounts import (
    CLOCK,
    ELAPSED_HOURS,
    Ends,
    Term,
    looks_numeric,
    parse_range,
)
from dominance.tables.cells.numerals import BadCell
from dominance.tables.cells.units import unit_named
from dominance.tables.finding.body import Body
from dominance.tables.finding.layout import DURATIONS
from dominance.tables.options import ReadOptions
from dominance.tables.refusal import Refusal, flags
from dominance.tables.values.column_text import ColumnText
from dominance.tables.values.doubts import duration_warnings
from dominance.tables.values.grades import example_sizes, grades_in
from dominance.text import figure, listing

__all__ = ["Durations"]

_NO_UNIT = "has no unit, among cells in several units (--unit gives it one)"


def _is_size(word: str) -> bool:
    """Tell "M" and "2XL" from a date, an error cell or a mistyped number."""
    return bool(re.fullmatch(r"\dX[SL]|[^\W\d_]\D*", word, re.I))


class Durations:
    """A number's unit is the first of: its own, its row's, its header's, and the option's.

    `columns` has the bounds and any likely values, and `unit` their unit. That is hours if the
    cells' units are `mixed`. A bare number in another column of the table is in `plain_unit`.
    """

    def __init__(self, body: Body, marks: dict[str, str], options: ReadOptions) -> None:
        self._body, self._options = body, options
        roles = [role for role in DURATIONS if role in body.cells]
        stated = {role: body.layout.unit(role) for role in roles}
        agreed = set(stated.values()) - {None}
        usual = options.unit or body.grid.unit or (agreed.pop() if len(agreed) == 1 else None)
        self._defaults = {role: unit or usual for role, unit in stated.items()}

        if "duration" in roles and not options.sizes:
            self._check_words()
        bulk = "unit" not in body.cells and options.spread is None and not options.sizes
        parsed = {role: self._parsed(role, marks[role], bulk) for role in roles}
        self._units = set[str | None]().union(*(units for _, _, units in parsed.values()))
        named = self._units - {None}
        self.mixed = len(named) > 1
        self.unit = "h" if self.mixed else next(iter(named), usual)
        self.plain_unit = usual or (None if self.mixed else self.unit)

        self.columns: dict[str, Column] = {}
        for role, (text, ends, _) in parsed.items():
            if self.mixed and self._defaults[role] != "h" and text.plain.any():
                text, ends, _ = self._parsed(role, marks[role], bulk=False)
            values = text.each(partial(self._values, role), ends)
            for side, key in ((0, "lower"), (-1, "upper")) if role == "duration" else ((0, role),):
                self.columns[key] = text.column([pair[side] if pair else None for pair in values])
            if role == "duration":
                self._check_ranges(ends)
        self._check_units()
        self._note_units()
        body.warnings += duration_warnings(body, self.columns["upper"], self.unit)

    def _parsed(
        self, role: str, mark: str, bulk: bool
    ) -> tuple[ColumnText, list[Ends | None], set[str | None]]:
        """Parse a column, and gather the units of its numbers other than 0."""
        text, default = ColumnText(self._body, role, mark, bulk), self._defaults[role]
        ends = text.each(lambda kind: self._ends(*kind, mark, default), text.kinds)
        units = {term.unit for pair in ends for end in pair or () for term in end if term.value}
        stated = default is not None and "unit" not in self._body.cells
        return text, ends, units | ({default} if stated or text.plain.any() else set())

    def _ends(self, cell: str, unit_cell: str, mark: str, default: str | None) -> Ends:
        ends = self._size_or_range(cell, mark)
        if unit_cell and not (default := unit_named(unit_cell)):
            raise BadCell(f"has the unknown unit '{unit_cell[:40]}'")
        units = {None: default, CLOCK: "min" if default == "min" else "h"}
        if any(term.unit == CLOCK for end in ends for term in end):
            parts = "minutes and seconds" if default == "min" else "hours and minutes"
            self._note(f"Times with one colon were read as {parts}.")
        if re.search(r"^\d+/\d+$", cell) and not self._body.literal and type(cell) is str:
            self._note("Cells with a slash, such as 1/2, were read as fractions.")
        return [[Term(value, units.get(unit, unit)) for value, unit in end] for end in ends]

    def _size_or_range(self, cell: str, mark: str) -> Ends:
        sizes = self._options.sizes or {}
        if cell.casefold() in sizes:
            return sizes[cell.casefold()]
        if sizes and cell[:1].isalpha() and not looks_numeric(cell):
            raise BadCell(f"is not in the --sizes, which has {listing(list(sizes))}")
        return parse_range(cell, mark)

    def _values(self, role: str, ends: Ends) -> list[Fraction]:
        values = [sum(map(self._converted, end), Fraction(0)) for end in ends]
        if role != "duration" and len(values) > 1:
            raise BadCell("is a range, in a column of single numbers")
        if role == "duration" and len(values) == 1 and (spread := self._options.spread):
            return [values[0] * (1 - spread), values[0] * (1 + spread)]
        return values

    def _converted(self, term: Term) -> Fraction:
        if not self.mixed or not term.value:
            return term.value
        if term.unit is None:
            raise BadCell(_NO_UNIT)
        if term.unit == "m" and not self._units & {"h", "min", "s", "ms"}:
            raise BadCell("could be in minutes or months; write min, or weeks")
        if term.unit not in self._options.hours:
            raise BadCell(f"is in {term.unit}, which have no fixed length in hours")
        return term.value * self._options.hours[term.unit]

    def _check_words(self) -> None:
        """Refuse a column of sizes such as S, M and L, for which no durations are given."""
        body = self._body
        words = grades_in(body.cells["duration"])
        if words and not any(map(looks_numeric, words)) and all(map(_is_size, words)):
            title = body.layout.title(body.layout.columns["duration"])
            remedy = {"sizes": example_sizes(words)}
            raise Refusal(
                f"{body.grid.label}: {title} holds words, not numbers. Say how long each takes, "
                f"with your own numbers in {flags(remedy)}.",
                remedy,
            )

    def _check_units(self) -> None:
        """Suggest a unit if only that is missing. Nameless rows can wait: they may be totals."""
        body = self._body
        faults = [text for _, text in sorted(body.problems.items())]
        if self._options.skip_invalid or not faults or not all(_NO_UNIT in text for text in faults):
            return
        names = zip(body.rows, body.cells.get("name", ()), strict=False)
        if any(name and row in body.problems for row, name in names):
            known = [unit for unit in ("h", "d", "weeks", "min") if unit in self._units]
            remedy = {"unit": next(iter(known), "h")}
            raise Refusal(
                f"{body.grid.label}, {faults[0]}. Say which is meant, as in {flags(remedy)}.",
                remedy,
            )

    def _check_ranges(self, ends: list[Ends | None]) -> None:
        body = self._body
        single = len(body.problems) < len(body.rows) and all(len(pair or ()) < 2 for pair in ends)
        if single and self._options.spread is None:
            title = body.layout.title(body.layout.columns["duration"])
            remedy = {"spread": "20%"}
            raise Refusal(
                f"{body.grid.label}: {title} has one duration for each job, and no range. Say how "
                f"far off they can be, as in {flags(remedy)}. If the estimates are elsewhere, name "
                "their columns with --lower and --upper, or with --duration.",
                remedy,
            )

    def _note_units(self) -> None:
        day, week = (self._options.hours[unit] for unit in ("d", "weeks"))
        if self.mixed:
            self._note(
                f"Mixed units were converted to hours, at {figure(float(day))} hours a day and "
                f"{figure(float(week / day))} days a week (--hours-per-day, --days-per-week)."
            )
            if self._units & ELAPSED_HOURS.keys():
                self._note("Elapsed days were counted as 24 hours, and elapsed weeks as 168.")
        elif self.unit and None in self._units:
            self._note(f"Numbers with no unit were taken to be in {self.unit}, like the others.")

    def _note(self, note: str) -> None:
        if note not in self._body.notes:
            self._body.notes.append(note)
