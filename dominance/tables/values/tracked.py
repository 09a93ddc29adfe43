"""Reading the columns of `tracked_columns` into the fields of each job's `Tracked`.

An order needs none of them. So a cell that cannot be read gives a `Fault`, which a plan raises.
"""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain, compress
from typing import Any

from dominance.base.commands import flags
from dominance.base.exact import Column
from dominance.base.text import listing, short
from dominance.model.centres import centres_of
from dominance.model.tracked import BLOCKED, STARTED, Fault
from dominance.tables.cells.amounts import is_blank
from dominance.tables.cells.dates import is_in_working_hours, looks_like_date, proven_order
from dominance.tables.cells.headers import is_work
from dominance.tables.cells.lags import written_lags
from dominance.tables.cells.numerals import BadCell
from dominance.tables.cells.owners import names_in
from dominance.tables.cells.progress import shares_in, status_of
from dominance.tables.columns.roles import is_refused
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body, Fate
from dominance.tables.rows.clues import free_columns, group_labels
from dominance.tables.rows.outline import Outline
from dominance.tables.shared.grid import tidy_all
from dominance.tables.shared.vocabulary import meanings, phrase, words_of
from dominance.tables.tracked_columns import FLAGGED, TRACKED_COLUMNS, read_date, read_share
from dominance.tables.values.durations import Durations, finish_before_start

#: Of the statuses of one row, the strongest counts. Finished rows are gone unless asked for.
_STRENGTH = {None: 0, "finished": 0, "cancelled": 0, "open": 1, STARTED: 2, BLOCKED: 3}
#: These rows have no jobs under them, so a date of theirs would be lost.
_NOT_PLANNED = (Fate.HEADING, Fate.PART, Fate.TOTAL, Fate.UNESTIMATED)
#: The fields that a group passes on to its jobs, and how to choose between two values.
_STRICTER: dict[str, Callable[[Any, Any], Any]] = {
    "owner": lambda own, groups: own if names_in(own) else groups,
    "due": min,
    "not_before": max,
}
_OWN_DATES = {
    "start": "the own start",
    "end": "the own finish",
    "start_share": "the time of the start",
    "end_share": "the time of the finish",
}
_WITHOUT_OWN_DATES = " To plan without the table's own dates, use --own-dates ignore."


class TrackedReader:
    """Reads the people, dates and progress of a table whose jobs are settled."""

    def __init__(self, body: Body, durations: Durations, options: ReadOptions) -> None:
        self.body, self.durations, self.options = body, durations, options
        self._column = cache(lambda at: Context(at, self))

    def fields(
        self, outline: Outline, numbers: Mapping[str, Column], linked: set[int]
    ) -> Mapping[str, Sequence[Any]]:
        """Return a value for each job, by field. The grid's rows in `linked` name a predecessor."""
        body, jobs = self.body, self.body.rows
        fields: dict[str, list[Any]] = {"state": _states(body)}
        for key, qualifier in (("elapsed", "elapsed"), ("is_effort", "effort")):
            marks = [*map(bool, body.plan_column(qualifier))]
            fields[key] = marks or self.durations.qualified_as(qualifier)

        # What a group may pass on is read for the other rows too, which follow the jobs.
        rows = list(chain(jobs, *map(body.rows_that_are, (Fate.GROUP, *_NOT_PLANNED))))
        for spec in TRACKED_COLUMNS:
            if spec.parse and spec.key in body.layout.about:
                column = self._column(body.layout.about[spec.key][0])
                wanted = rows if spec.key in _STRICTER else jobs
                fields[spec.key] = column.read(spec.parse, wanted, spec.key)
        # Where progress has a column for each week, a blank cell keeps the share from before.
        for earlier in map(self._column, body.layout.about.get("share_done", [])[1:]):
            pairs = zip(fields["share_done"], earlier.read(read_share, jobs), strict=True)
            fields["share_done"] = [old if new is None else new for new, old in pairs]
        if "start" in fields:
            self._settle_own_dates(fields, numbers)
        self._add_constraints(fields, rows)
        if not numbers["upper"].floats.all():
            fields |= self._for_milestones(fields, outline, linked)
        for key in filter(fields.__contains__, _STRICTER):
            if key != "owner":
                self._warn_of_lost_dates(key, rows, fields[key])
                self._warn_of_clock_times(key)
            # A wait gets no owner from its group, or curing would keep the masons busy.
            exempt = set(compress(jobs, fields["elapsed"])) if key == "owner" else set()
            fields[key] = self._inherited(key, rows, fields[key], outline, exempt)

        if "spent" in fields and (0, 0) in fields.get("remaining", ()):
            body.uses[body.layout.about["spent"][0]] = "the time spent"
        if "remaining" in fields:
            fields["remaining"] = self._of_the_duration(fields["remaining"], numbers)
        if (at := body.layout.plan_columns.get("lags")) is not None:
            convert = self.durations.working_time
            lags = self._column(at).read(lambda cell, _: written_lags(cell, convert), jobs, "lags")
            fields["lags"] = [each or () for each in lags]
        fields["people"] = [cell or None for cell in body.plan_column("people")]
        return fields

    def done_on(self, row: int) -> date | None:
        """Return the day on which a finished row was completed, if the table has it."""
        about = self.body.layout.about
        columns = map(self._column, about.get("done", []) + about.get("end", []))
        return next(filter(None, (column.read(read_date, [row])[0] for column in columns)), None)

    @cached_property
    def date_order(self) -> str | None:
        """The order of day and month that all the table's dates prove, if any."""
        about = self.body.layout.about
        dated = (about.get(spec.key, [])[:1] for spec in TRACKED_COLUMNS if spec.has_dates)
        return proven_order(cell for at in chain(*dated) for cell in self._column(at).distinct)

    def owner_cells(self) -> tuple[str, ...]:
        columns = map(self._column, self.body.layout.about.get("owner", []))
        return tuple(sorted(str(cell) for column in columns for cell in column.distinct if cell))

    def _settle_own_dates(self, fields: dict[str, Any], numbers: Mapping[str, Column]) -> None:
        body, about = self.body, self.body.layout.about
        body.uses |= {about[key][0]: words for key, words in _OWN_DATES.items() if key in about}
        fields.setdefault("as_read", centres_of(numbers).floats().tolist())
        starts = {at: day for at, day in enumerate(fields["start"]) if isinstance(day, date)}
        for at, end in enumerate(fields.get("end", ())):
            if (start := starts.get(at)) and isinstance(end, date) and end < start:
                cause = finish_before_start(end, start)
                fault = body.fault_at(body.rows[at], about["end"][0], cause)
                fields["end"][at] = Fault(fault + _WITHOUT_OWN_DATES)
        # A due date stands in for a missing finish. But a few deadlines are no schedule.
        ends = fields.get("end", [None] * len(body.rows)).copy()
        for at, due in enumerate(fields.get("due", ())):
            if (start := starts.get(at)) and isinstance(due, date) and start <= due:
                ends[at] = ends[at] or due
        if 2 * ends.count(None) <= len(ends) and not body.layout.plan_columns:
            fields["end"] = ends

    def _add_constraints(self, fields: dict[str, list[Any]], rows: list[int]) -> None:
        """Take the date of MS Project's constraint for a due date or a not-before date."""
        body, about = self.body, self.body.layout.about
        if not {"constraint", "constraint_date"} <= about.keys():
            return
        (kinds,), (dates,) = about["constraint"], about["constraint_date"]
        body.uses |= {kinds: "the constraint", dates: "its date"}
        unknown = []
        for at, (row, cell) in enumerate(zip(rows, body.column(kinds, rows), strict=True)):
            key = meanings("constraints").get(phrase(cell))
            (day,) = self._column(dates).read(read_date, [row], key)
            if day and not key:
                unknown.append(f"'{short(cell)}' at {body.grid.place(row)}")
            elif day and key and not is_refused(self.options.named.get(key, key)):
                values = fields.setdefault(key, [None] * len(rows))
                values[at] = _stricter(key, values[at], day)
        if unknown:
            body.plan_warnings.append(
                f"Left out constraints that give no due date or not-before date: "
                f"{listing(unknown, width=70)}. Check for yourself that the plan keeps them."
            )

    def _inherited(
        self, key: str, rows: list[int], values: list[Any], outline: Outline, exempt: set[int]
    ) -> list[Any]:
        """Return the jobs' values, which are the first of `values`, with those of their groups."""
        body = self.body
        inherited = values[: len(body.rows)]
        if not outline.parent:
            return inherited
        by_row = dict(zip(rows, values, strict=True))
        for at, row in enumerate(body.rows):
            for group in () if row in exempt else outline.above(row):
                if group in body.verdicts:  # A parent that is a job keeps its values to itself.
                    inherited[at] = _stricter(key, inherited[at], by_row.get(group))
        return inherited

    def _warn_of_lost_dates(self, key: str, rows: list[int], values: list[Any]) -> None:
        body, jobs = self.body, len(self.body.rows)
        others = zip(rows[jobs:], values[jobs:], strict=True)
        dated = (body.verdicts[row] for row, value in sorted(others) if isinstance(value, date))
        if names := [verdict.name for verdict in dated if verdict.fate in _NOT_PLANNED]:
            body.plan_warnings.append(
                f"Left out {FLAGGED[key].label} of rows that are not planned: {listing(names)}. "
                "If it is meant for other jobs, give it to them."
            )

    def _warn_of_clock_times(self, key: str) -> None:
        for at in self.body.layout.about.get(key, ()):
            cells = filter(is_in_working_hours, dict.fromkeys(self.body.column(at)))
            if timed := list(filter(looks_like_date, cells)):
                self.body.plan_warnings.append(
                    f"Ignored the time of day in {FLAGGED[key].label}: {listing(timed, 3)}. A due "
                    "date means the end of that day, and a not-before date means its start."
                )

    def _for_milestones(
        self, fields: dict[str, list[Any]], outline: Outline, linked: set[int]
    ) -> dict[str, list[Any]]:
        rows = self.body.rows
        groups = [tuple(outline.above(row)) for row in rows]
        for labels in [] if outline.parent else group_labels(self.body)[:1]:
            row_of = {label: row for row, label in labels.items()}
            groups = [(row_of[labels[row]],) if row in labels else () for row in rows]
        dates = [fields[key] for key in ("not_before", "start", "end") if key in fields]
        dated = {at for column in dates for at, day in enumerate(column) if day is not None}
        is_anchored = [row in linked or at in dated for at, row in enumerate(rows)]
        return {"groups": groups, "is_anchored": is_anchored}

    def _of_the_duration(self, remaining: list[Any], numbers: Mapping[str, Column]) -> list[Any]:
        """Beside a column of Work, the remaining work tells what share of the duration is left."""
        body, layout = self.body, self.body.layout
        words = words_of(layout.headers[layout.about["remaining"][0]])
        column = next((at for at in free_columns(body) if is_work(layout.headers[at])), None)
        if column is None or not any(map(is_work, words)):
            return remaining
        body.uses[column] = "the work, of which some remains"
        works = self._column(column).read(lambda cell, own: own.amount(cell)[0], body.rows)
        centres = centres_of(numbers).floats().tolist()

        def scaled(rest: Any, work: Any, centre: float) -> Any:
            if not isinstance(rest, tuple):
                return rest
            # A task that has no resources has no work either.
            return tuple(centre * end / work for end in rest) if work else None

        return list(map(scaled, remaining, works, centres))


def _stricter(key: str, own: Any, other: Any) -> Any:
    if own is None or type(other) is Fault:
        return other
    if other is None or type(own) is Fault:
        return own
    if key != "owner" and type(own) is not type(other):
        return Fault(f"A job has {own} and {other} as {FLAGGED[key].label}. Use dates throughout.")
    return _STRICTER[key](own, other)


def _states(body: Body) -> list[object]:
    states: list[str | None] = [None] * len(body.rows)
    keys = [spec.key for spec in TRACKED_COLUMNS if spec.tells_state]
    for cells in (body.column(at) for key in keys for at in body.layout.about.get(key, ())):
        meaning = {cell: status_of(cell) for cell in set(cells)}
        pairs = zip(states, cells, strict=True)
        states = [max(state, meaning[cell], key=_STRENGTH.__getitem__) for state, cell in pairs]
    return list(states)


class Context:
    """One column of the grid, and what it and its table tell about each of its cells."""

    def __init__(self, at: int, table: TrackedReader) -> None:
        self._at, self._table, self._body = at, table, table.body
        self.unit, self.profile = table.durations.unit, table.body.layout.profile(at)

    def read(
        self, parse: Callable[[str, "Context"], object], rows: Sequence[int], key: str | None = None
    ) -> list[Any]:
        """Return the values of some rows. A bad cell is a `Fault` if the field `key` needs it."""
        cells, values, causes = self._body.column(self._at, rows), {}, {}
        for cell in set(cells):
            try:
                values[cell] = None if is_blank(cell) else parse(cell, self)
            except BadCell as error:
                if key in (*FLAGGED, "lags", "start", "end"):
                    causes[cell] = f"'{short(cell)}' {error}"
        remedy = _WITHOUT_OWN_DATES if key in _OWN_DATES else ""
        if key in FLAGGED:
            remedy = f" To do without that column, use {flags({key: 'none'})}."
        return [
            Fault(self._body.fault_at(row, self._at, causes[cell]) + remedy)
            if cell in causes
            else values.get(cell)
            for row, cell in zip(rows, cells, strict=True)
        ]

    @cached_property
    def distinct(self) -> set[str]:
        """The cells of the whole column, since rows that are no jobs show how it is written too."""
        return set(tidy_all(list(set(self._body.grid.column(self._at, self._body.layout.start)))))

    @cached_property
    def date_order(self) -> str | None:
        """The user's word counts first, then this column's dates, and then those of the others."""
        return self._table.options.dates or proven_order(self.distinct) or self._table.date_order

    @cached_property
    def shares(self) -> dict[str, Fraction]:
        return shares_in(self.distinct)

    def amount(self, cell: str) -> tuple[float, float]:
        layout = self._body.layout
        # Where the durations have no unit, that of "Due (days)" can only be theirs.
        is_due = self._at in layout.about.get("due", ())
        unit = None if is_due and not self.unit else layout.unit_at(self._at)
        return self._table.durations.amount(cell, unit)
