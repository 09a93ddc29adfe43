"""The record of which column plays which role and why, and the roles that the user gives."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from dominance.base.text import listing, short
from dominance.base.unicode_matching import normal
from dominance.model import schema
from dominance.tables.cells.headers import field_name, header_of
from dominance.tables.columns.candidates import Candidate, count_filled
from dominance.tables.shared.own_format import is_own_header, own_columns
from dominance.tables.shared.refusal import Refusal
from dominance.tables.shared.vocabulary import words_of
from dominance.tables.tracked_columns import FLAGGED

DURATIONS = schema.DURATIONS

BY_HEADER = "its header says so"


class Unclear(Refusal):
    """A table is there, but which of its columns to read is not clear."""


@dataclass
class Layout:
    """Which column of a `table` plays which role. Its `headers` are empty if it has none."""

    table: Candidate
    columns: dict[str, int] = field(default_factory=dict)
    #: The roles for which the user wants no column.
    refused: set[str] = field(default_factory=set)
    #: Why each column that has a role got it, and why some others did not.
    reasons: dict[int, str] = field(default_factory=dict)
    #: All the columns of a role that has several: the terms of a weight, or the names of each
    #: level, the outermost first. `columns` has the first of them.
    parts: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: "+" or "*", if the weight has `parts`.
    weight_operator: str | None = None
    #: The units that some columns are known to have, though their headers state none.
    units: dict[int, str] = field(default_factory=dict)
    #: Whether there are no estimates, so that the column of the "duration" is that of the finish.
    from_dates: bool = False
    #: The columns that say more about a job, by role: status, owner, due and so on.
    about: dict[str, list[int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        table = self.table
        self.top, self.start, self.headers = table.top, table.start, table.headers
        self.plan_columns, self.profile = table.plan_columns, table.profile

    def header(self, column: int) -> str:
        """Return a column's header, which is empty if it has none."""
        return self.headers[column] if column < len(self.headers) else ""

    def title(self, column: int) -> str:
        """Name a column in a message."""
        header = self.header(column)
        return f"'{short(header)}'" if header else f"column {column + 1}"

    def unit(self, role: str) -> str | None:
        """Return the unit of one of the `columns`."""
        return self.unit_at(self.columns[role])

    def unit_at(self, column: int) -> str | None:
        """Return the unit that a column's header states, or that its tracker exports."""
        header = header_of(self.header(column))
        if header.doubtful and column != self.columns.get("lower"):
            return "min"
        return header.unit or self.units.get(column)

    def give(self, role: str, columns: Sequence[int], reason: str) -> None:
        """Give a role to one column, or to several that make it up together."""
        self.columns[role] = columns[0]
        self.reasons |= dict.fromkeys(columns, reason)
        if len(columns) > 1:
            self.parts[role] = list(columns)

    def give_named(self, named: Mapping[str, str], headers: Sequence[str]) -> bool:
        """Give the roles that the user named, and tell whether the `headers` have them all."""
        for role, wanted in named.items():
            if found := columns_named(headers, wanted):
                self.give(role, [self.only(role, found)], "you named it")
            elif is_refused(wanted):
                self.refused.add(role)
            elif role == "weight" and (formula := weight_terms(headers, wanted, "+*")):
                self.weight_operator, terms = formula
                self.give(role, terms, "you named it as a term of the weight")
            else:
                return False
        return True

    def is_open(self, role: str) -> bool:
        return role not in self.columns and role not in self.refused

    def free(self) -> list[int]:
        """Return the columns that have no role yet."""
        taken = set(self.columns.values()).union(*self.parts.values())
        return [column for column in range(len(self.headers)) if column not in taken]

    def timed(self) -> list[int]:
        """Return the columns of bounds and durations."""
        return [column for role, column in self.columns.items() if role in DURATIONS]

    def estimated(self, column: int) -> list[str]:
        """Return a column's cells in those rows of the sample that have a duration."""
        rows = zip(self.table.cells(column), *map(self.table.cells, self.timed()), strict=True)
        return [cell for cell, *durations in rows if count_filled(durations)]

    def only(self, role: str, found: Sequence[int]) -> int:
        """Return the one column found for a role. Of several, each is a guess."""
        if len(found) > 1:
            fullest = sorted(found, key=lambda column: -count_filled(self.table.cells(column)))
            guesses = [{role: self.headers[column]} for column in fullest]
            titles = listing(list(map(self.title, found)), last="or")
            raise Unclear(f"the {role} column could be {titles}.", guesses=guesses)
        return found[0]

    def note_twins(self) -> None:
        """Say which of the columns that share a header was read. Warn if it was a toss-up."""
        table = self.table
        for role, column in self.columns.items():
            if not (others := table.twins.get(column)):
                continue
            self.reasons |= dict.fromkeys(others, f"column {column + 1} has the same header")
            cells = table.cells(column)
            rivals = [other for other in map(table.cells, others) if other != cells]
            is_tie = any(count_filled(rival) == count_filled(cells) for rival in rivals)
            which = "the first" if is_tie else "which has the most filled cells"
            (self.warnings if is_tie else self.notes).append(
                f"{len(others) + 1} columns are called {self.title(column)}. Column {column + 1}, "
                f"{which}, was read for '{role}'. To read another, use --columns."
            )


def named_roles(table: Candidate, named: Mapping[str, str]) -> Layout | None:
    """Give the roles that the user named, or return None if the header lacks one of them."""
    layout = Layout(table)
    # A column of the calendar can still be named; of twins, only the best filled.
    emptier = {column for others in table.twins.values() for column in others}
    headers = ["" if at in emptier else header for at, header in enumerate(table.headers)]
    if not layout.give_named(named, headers):
        return None
    if table.grid.verbatim or is_own_header(table.headers):
        _give_own_roles(layout)
    return layout


def _give_own_roles(layout: Layout) -> None:
    """In what this package wrote, our columns win over any that were carried along."""
    columns = own_columns(layout.headers)
    for role in (*schema.NUMBERS, *(FLAGGED if layout.plan_columns else ())):
        column = columns.get(role)
        is_replaced = role in DURATIONS and "duration" in layout.columns
        if column in layout.free() and layout.is_open(role) and not is_replaced:
            layout.give(role, [column], BY_HEADER)


def is_refused(wanted: str) -> bool:
    """Tell whether the user asks for no column at all."""
    return wanted.lower() in ("", "none")


def weight_terms(headers: Sequence[str], text: str, operators: str) -> tuple[str, list[int]] | None:
    """Split a text at the first of some operators that leaves only headers.

    >>> weight_terms(["Job", "Reach", "Impact"], "reach * impact", "+*")
    ('*', [1, 2])
    """
    for operator in filter(text.__contains__, operators):
        terms = [columns_named(headers, term) for term in text.split(operator)]
        if all(len(found) == 1 for found in terms):
            return operator, [found[0] for found in terms]
    return None


def _composed(text: str) -> str:
    return normal(text.strip())


def _without_wrapper(text: str) -> list[str]:
    return words_of(field_name(text))


def _without_remark(text: str) -> list[str]:
    return words_of(re.sub(r"[(\[,].*", "", field_name(text)))


def columns_named(headers: Sequence[str], wanted: str) -> list[int]:
    """Find a header by its text; else regardless of case and signs; else without its unit.

    >>> columns_named(["Key", "Custom field (Effort (h))"], "effort")
    [1]
    """
    forms: list[Callable[[str], object]] = [str.strip, _composed, words_of, _without_wrapper]
    # In "A,B" and "A (h)+B", what follows the sign is more columns and no remark.
    lists_headers = "," in wanted and columns_named(headers, wanted.rpartition(",")[2])
    if not re.search(r"[+*]", wanted) and not lists_headers:
        forms.append(_without_remark)
    for form in forms:
        if sought := form(wanted):
            found = [at for at, header in enumerate(headers) if header and form(header) == sought]
            if found:
                return found
    return []
