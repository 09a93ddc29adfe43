"""The columns that ride along with the jobs: owners, dates, progress, and the user's own.

An order needs none of them, so a cell that cannot be read becomes a `Fault`, and is not raised.
"""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import cached_property
from itertools import chain
from pathlib import PurePath
from typing import Any

from dominance.base.errors import InputError, suggestion
from dominance.base.text import listing, short
from dominance.model.schema import LABELS
from dominance.model.tracking import BLOCKED, STARTED, USUAL_DAYS_PER_WEEK, Fault, Tracking
from dominance.tables.cells.amounts import ELAPSED_HOURS, is_blank, looks_numeric, parse_weight
from dominance.tables.cells.dates import looks_like_date, parse_date, proven_order
from dominance.tables.cells.numerals import BadCell, decimal_mark_of
from dominance.tables.cells.progress import shares_in, status_of
from dominance.tables.columns.roles import columns_named
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body
from dominance.tables.shared.grid import Grid, Listed, tidy_all
from dominance.tables.shared.own_format import is_plan_header, own_column
from dominance.tables.shared.refusal import flags
from dominance.tables.shared.vocabulary import phrase, phrases
from dominance.tables.values.durations import Durations

__all__ = ["read_tracking"]

_DATED = ("due", "not_before", "start", "end")
#: A spreadsheet's numbers for the days from 2009 to 2064, as a CSV file may have them.
_DAY_NUMBER = re.compile(r"[45]\d{4}(\.\d+)?")
_STRENGTH = {None: 0, "finished": 0, "cancelled": 0, "open": 1, STARTED: 2, BLOCKED: 3}


def read_tracking(body: Body, durations: Durations, options: ReadOptions) -> Tracking:
    """Read them for the rows that are jobs."""
    cells, about = _Cells(body, durations, options), body.layout.about
    readers = {"owner": cells.owners, "share_done": cells.shares, "remaining": cells.remaining}
    readers |= dict.fromkeys(_DATED, cells.times)
    columns = {role: read(role) for role, read in readers.items() if role in about}
    columns["state"] = cells.states()
    if durations.units & ELAPSED_HOURS.keys():
        columns["elapsed"] = [row in durations.elapsed_rows for row in body.rows]

    written = _of_a_written_plan(body)
    columns["people"] = [cell or None for cell in written.get("people", ())]

    days_per_week = options.hours["weeks"] / options.hours["d"]
    is_settled = days_per_week != USUAL_DAYS_PER_WEEK or (
        durations.mixed and "weeks" in durations.units
    )
    return Tracking(
        {key: values for key, values in columns.items() if values.count(None) < len(values)},
        spread=durations.has_spread,
        hours_per_day=options.hours["d"],
        days_per_week=days_per_week if is_settled else None,
        shown=_shown(body, options.show),
        source=_name_of(body.grid),
        drift=_drift(written.get("drift", ()), body),
        law=next(filter(None, written.get("law", ())), None),
    )


def _of_a_written_plan(body: Body) -> dict[str, list[str]]:
    headers = body.layout.headers
    if not is_plan_header(headers):
        return {}
    places = {key: own_column(headers, key) for key in ("people", "drift", "law")}
    return {key: body.column(at) for key, at in places.items() if at is not None}


def _drift(cells: Sequence[str], body: Body) -> float | None:
    if (cell := next(filter(None, cells), None)) is None:
        return None
    try:
        return float(parse_weight(cell, decimal_mark_of(cell, body.grid)).value)
    except BadCell:
        raise InputError(f"{body.grid.label}: the drift '{short(cell)}' is no number.") from None


def _name_of(grid: Grid) -> str | None:
    """Return a file's name without its folders. Data and streams have none."""
    name = PurePath(grid.source)
    return name.name if name.suffix else None


def _shown(body: Body, wanted: Sequence[str]) -> dict[str, list[str]]:
    """Return the columns that --show names. Those that share a header are joined."""
    headers, shown = body.layout.headers, {}
    # A header may hold a comma itself.
    parts = ([text] if columns_named(headers, text) else text.split(",") for text in wanted)
    for name in filter(str.strip, chain.from_iterable(parts)):
        if not (columns := columns_named(headers, name)):
            known = list(filter(None, headers))
            hint = suggestion(name, known) or f" The headers are: {listing(known, 30) or 'none'}."
            raise InputError(f"{body.grid.label}: --show names no column '{short(name)}'.{hint}")
        rows = zip(*map(body.column, columns), strict=True)
        texts = [[item for cell in row for item in getattr(cell, "items", [cell])] for row in rows]
        shown[str(headers[columns[0]])] = [", ".join(filter(None, items)) for items in texts]
    return shown


class _Cells:
    """Reads one role's column at a time. A blank cell gives None."""

    def __init__(self, body: Body, durations: Durations, options: ReadOptions) -> None:
        self._body, self._durations, self._options = body, durations, options

    def owners(self, role: str) -> list[Any]:
        return self._each(
            role, lambda cell: tuple(cell.items) if isinstance(cell, Listed) else str(cell)
        )

    def times(self, role: str) -> list[Any]:
        """Read dates, or else times from the start."""
        order = self._options.dates or proven_order(self._all_cells(role)) or self._order_elsewhere

        def time(cell: str) -> date | float | None:
            if phrase(cell) in phrases("calendar.undated"):
                return None
            if looks_like_date(cell) or not looks_numeric(cell) or role in ("start", "end"):
                return parse_date(cell, order)
            if _DAY_NUMBER.fullmatch(cell) and self._durations.unit not in ("s", "ms"):
                raise BadCell("seems to be a spreadsheet's number of a day; format it as a date")
            first, last = self._durations.amount(cell, role)
            if first != last or self._body.layout.profile(self._column(role)).dates:
                return parse_date(cell, order)
            return first

        return self._each(role, time)

    def shares(self, role: str) -> list[Any]:
        shares = shares_in(self._all_cells(role))

        def share(cell: str) -> float | None:
            if cell not in shares and (status_of(cell) or looks_like_date(cell)):
                return None
            if not 0 <= shares.get(cell, -1) <= 1:
                raise BadCell("is not a share from 0 to 100%")
            return float(shares[cell])

        return self._each(role, share)

    def remaining(self, role: str) -> list[Any]:
        return self._each(role, lambda cell: self._durations.amount(cell, role))

    def states(self) -> list[Any]:
        """Of a row's statuses, one that blocks it counts first, and then one that has started."""
        body, about = self._body, self._body.layout.about
        states: list[str | None] = [None] * len(body.rows)
        columns = [at for role in ("status", "done", "share_done") for at in about.get(role, ())]
        for cells in map(body.column, columns):
            meaning = {cell: status_of(cell) for cell in set(cells)}
            states = [
                max(state, meaning[cell], key=_STRENGTH.__getitem__)
                for state, cell in zip(states, cells, strict=True)
            ]
        return states

    @cached_property
    def _order_elsewhere(self) -> str | None:
        roles = [role for role in _DATED if role in self._body.layout.about]
        return proven_order(cell for role in roles for cell in self._all_cells(role))

    def _column(self, role: str) -> int:
        return self._body.layout.about[role][0]

    def _all_cells(self, role: str) -> set[str]:
        """Rows that are no jobs show how a column is written too."""
        cells = self._body.grid.column(self._column(role), self._body.layout.start)
        return set(tidy_all(list(set(cells))))

    def _each(self, role: str, read: Callable[[str], Any]) -> list[Any]:
        body, column = self._body, self._column(role)
        cells = body.column(column)
        values, causes = {}, {}
        for cell in set(cells):
            try:
                values[cell] = None if is_blank(cell) else read(cell)
            except BadCell as error:
                causes[cell] = f"'{short(cell)}' {error}"
        found = list(map(values.get, cells))
        # An earlier plan's dates have no label. They bind nobody, so their faults do not count.
        if role in LABELS:
            for at in (at for at, cell in enumerate(cells) if cell in causes):
                place = f"{body.grid.label}, {body.place_of(at, column)}"
                remedy = f"To do without that column, say {flags({role: 'none'})}."
                found[at] = Fault(f"{place}: {causes[cells[at]]}. {remedy}")
        return found
