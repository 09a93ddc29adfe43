"""Reading the columns of `tracked_columns` into a record for each job.

An order needs none of them. So the error for a cell that cannot be read is kept, and not raised.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

from dominance.base.text import short
from dominance.model.tracked import BLOCKED, STARTED, Tracked, tracked_rows
from dominance.tables.cells.amounts import ELAPSED_HOURS, is_blank
from dominance.tables.cells.dates import proven_order
from dominance.tables.cells.numerals import BadCell
from dominance.tables.cells.progress import shares_in, status_of
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body
from dominance.tables.shared.grid import tidy_all
from dominance.tables.shared.refusal import flags
from dominance.tables.tracked_columns import TRACKED_COLUMNS, Context
from dominance.tables.values.durations import Durations

#: Of the statuses of one row, the strongest counts. Finished rows are gone unless asked for.
_STRENGTH = {None: 0, "finished": 0, "cancelled": 0, "open": 1, STARTED: 2, BLOCKED: 3}


def read_tracked(
    body: Body, durations: Durations, options: ReadOptions
) -> tuple[tuple[Tracked, ...], tuple[str, ...]]:
    """Return a record for each row that is a job, and the fields that the table fills in."""
    present = [spec for spec in TRACKED_COLUMNS if spec.key in body.layout.about]
    dates = (cell for spec in present if spec.has_dates for cell in _distinct_cells(body, spec.key))
    tables_order = cache(lambda: proven_order(dates))

    fields: dict[str, list[object]] = {"state": _states(body)}
    unreadable: dict[int, dict[str, str]] = {}
    for spec in present:
        if spec.parse:
            column = _Column(spec.key, body, durations, options, tables_order)
            fields[spec.key], errors = column.read(spec.parse, can_stop_a_plan=bool(spec.label))
            for row, message in errors.items():
                unreadable.setdefault(row, {})[spec.key] = message
    if durations.units & ELAPSED_HOURS.keys():
        fields["elapsed"] = [row in durations.elapsed_rows for row in body.rows]
    fields["people"] = [cell or None for cell in body.plan_column("people")]

    faulty = {key for messages in unreadable.values() for key in messages}
    filled = {
        key: values
        for key, values in fields.items()
        if key in faulty or any(value is not None for value in values)
    }
    return tracked_rows(filled, unreadable), tuple(filled)


def _states(body: Body) -> list[object]:
    states: list[str | None] = [None] * len(body.rows)
    keys = [spec.key for spec in TRACKED_COLUMNS if spec.tells_state]
    for cells in (body.column(at) for key in keys for at in body.layout.about.get(key, ())):
        meaning = {cell: status_of(cell) for cell in set(cells)}
        states = [
            max(state, meaning[cell], key=_STRENGTH.__getitem__)
            for state, cell in zip(states, cells, strict=True)
        ]
    return list(states)


@dataclass
class _Column:
    """The column of one key. It is the `Context` of its cells."""

    _key: str
    _body: Body
    _durations: Durations
    _options: ReadOptions
    #: Gives the order of day and month that all the table's dates prove, if any.
    _tables_order: Callable[[], str | None]

    def __post_init__(self) -> None:
        self._at = self._body.layout.about[self._key][0]
        self.unit, self.profile = self._durations.unit, self._body.layout.profile(self._at)

    def read(
        self, parse: Callable[[str, Context], object], can_stop_a_plan: bool
    ) -> tuple[list[object], dict[int, str]]:
        """Return each job's value, and by job the message for a cell that cannot be read."""
        body, cells = self._body, self._body.column(self._at)
        values, causes = {}, {}
        for cell in set(cells):
            try:
                values[cell] = None if is_blank(cell) else parse(cell, self)
            except BadCell as error:
                if can_stop_a_plan:
                    causes[cell] = f"'{short(cell)}' {error}"
        remedy = f"To do without that column, say {flags({self._key: 'none'})}."
        errors = {
            row: f"{body.grid.label}, {body.place_of(row, self._at)}: {causes[cell]}. {remedy}"
            for row, cell in enumerate(cells)
            if cell in causes
        }
        return list(map(values.get, cells)), errors

    @cached_property
    def date_order(self) -> str | None:
        """The user's word counts first, then this column's dates, and then those of the others."""
        own = self._options.dates or proven_order(_distinct_cells(self._body, self._key))
        return own or self._tables_order()

    @cached_property
    def shares(self) -> dict[str, Fraction]:
        return shares_in(_distinct_cells(self._body, self._key))

    def amount(self, cell: str) -> tuple[float, float]:
        return self._durations.amount(cell, self._key)


def _distinct_cells(body: Body, key: str) -> set[str]:
    """Return those of a whole column, since rows that are no jobs show how it is written too."""
    cells = body.grid.column(body.layout.about[key][0], body.layout.start)
    return set(tidy_all(list(set(cells))))
