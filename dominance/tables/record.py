"""The record of one reading: each column's role and each row's fate, with the reasons.

The jobs keep a part of it as their `Origin`: how their table was read, and what was left out.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import PurePath
from typing import Any

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.errors import InputError
from dominance.base.exact import Column
from dominance.base.text import counted, listing, percent, short
from dominance.base.time_scale import as_work
from dominance.model import origin
from dominance.model.checks import faults
from dominance.model.instance import Instance, with_notes, with_tracked
from dominance.model.origin import FROM_DATES, IGNORE, Absent, Origin, PlanSettings
from dominance.model.schema import DURATIONS
from dominance.model.tracked import Tracked, filled_in, tracked_rows
from dominance.tables.cells import amounts
from dominance.tables.cells.numerals import BadCell, decimal_mark_of, decimal_marks
from dominance.tables.cells.progress import CLOSED, status_of
from dominance.tables.columns.about import is_about
from dominance.tables.columns.roles import Layout, columns_named
from dominance.tables.dependencies.lags import from_members, lags_by_job
from dominance.tables.dependencies.resolving import TableLinks
from dominance.tables.dependencies.separate_table import LinkSheet
from dominance.tables.doubts import doubts
from dominance.tables.options import ROLES, ReadOptions
from dominance.tables.rows.body import STILL_TO_DO, Body, Fate
from dominance.tables.rows.outline import Outline
from dominance.tables.rows.sifting import distinct_names, sift
from dominance.tables.rows.totals import summed_totals
from dominance.tables.shared.grid import Grid, tidy_all
from dominance.tables.shared.refusal import Refusal
from dominance.tables.tracked_columns import FLAGGED
from dominance.tables.values.durations import Durations, days_between_dates
from dominance.tables.values.tracked import TrackedReader
from dominance.tables.values.weights import read_weights, set_aside_unusable

#: Rows that are no work of their own, by their noun.
_NOUNS = {
    Fate.GROUP: "group",
    Fate.PART: "part",
    Fate.TOTAL: "total",
    Fate.HEADING: "heading",
    Fate.LINK: "dependency row",
}
#: Parsing is slow, so more different estimates than this are not added up.
_MOST_PARSED = 5_000


@dataclass(frozen=True, eq=False)
class Record:
    """All that was decided about a table. The jobs, the notes and `check` come from this alone.

    `body` has the rows that are jobs and the verdicts on all others. `bare_jobs` has their names,
    numbers and links, to which `instance` adds the rest.
    """

    body: Body
    options: ReadOptions
    bare_jobs: Instance
    #: The durations that came about, if they were asked for. `body.problems` has their faults.
    actual: Column | None
    tracked: Sequence[Tracked]
    shown: dict[str, list[str]]
    origin: Origin

    def instance(self) -> Instance:
        """Return the jobs, with the notes and the warnings."""
        body, layout = self.body, self.body.layout
        about_rows, warnings = body.remarks()
        notes = [self._summary(), *layout.notes, *self._passed_over(), *about_rows]
        notes += [*body.grid.notes, *dict.fromkeys(body.notes)]
        warnings = [*body.grid.warnings, *layout.warnings, *warnings, *body.warnings]
        jobs = with_notes(self.bare_jobs, notes, warnings)
        return with_tracked(jobs, self.tracked, self.shown, self.origin)

    def roles(self) -> list[tuple[int, str]]:
        """Return each column that was read, with what it was read as."""
        body, roles = self.body, []
        for role, words in ROLES.items():
            if role in body.cells:
                columns = body.layout.parts.get(role) or [body.layout.columns[role]]
                words = words if len(columns) == 1 else f"a part of {words}"
                roles += [(at, words) for at in columns]
        about = body.layout.about
        tracked = {about[role][0]: ROLES[role] for role in FLAGGED if role in about}
        return roles + list((body.uses | tracked).items())

    def _summary(self) -> str:
        grid, layout, roles = self.body.grid, self.body.layout, self.roles()
        # A tracker repeats a header for each link, and once is enough to say.
        parts = ", ".join(dict.fromkeys(f"{layout.title(at)} as {words}" for at, words in roles))
        sentences = [f"From {grid.part}, read {parts}." if grid.part else f"Read {parts}."]
        if self.origin.spread and self.options.spread is not None:
            sentences.append(f"Single durations got ±{percent(float(self.options.spread))}.")
        if unit := self.bare_jobs.unit:
            sentences.append(f"Durations are in {short(unit)}.")
        if "weight" not in self.body.cells:
            sentences.append("Every job has the weight 1.")
        read = {column for column, _ in roles}
        unread = (text for at, text in enumerate(layout.headers) if text and at not in read)
        others = [repr(text) for text in unread if text not in self.shown]
        if others and not self.body.literal:
            sentences.append(f"Not used: {listing(others)}.")
        return " ".join(sentences)

    def _passed_over(self) -> list[str]:
        """Name what a user may expect to matter, and what the sheet does not show."""
        body, grid, layout = self.body, self.body.grid, self.body.layout
        due = map(layout.title, layout.about.get("due", ()))
        notes = [f"An order ignores {title}; only a plan uses due dates." for title in due]
        if hidden := sorted(grid.hidden_rows.intersection(body.rows) if grid.hidden_rows else ()):
            labels = listing([*map(body.label, hidden)])
            notes.append(f"Read as jobs, though the sheet hides them: {labels}.")
        columns = sorted(at for at in grid.hidden_columns if at < len(layout.headers))
        if titles := list(map(layout.title, columns)):
            notes.append(f"Hidden columns were treated like any other: {listing(titles)}.")
        return notes


def decide(
    grid: Grid, layout: Layout, options: ReadOptions, link_sheets: Sequence[LinkSheet] = ()
) -> Record:
    """Sift the rows by their text, read the numbers, sift by those, and resolve the links."""
    if options.spread is not None and "duration" not in layout.columns:
        raise Refusal(
            f"{grid.label} has lower and upper bounds, but --spread is for single estimates. "
            "Leave it out, or name their column with --duration.",
            {"spread": None},
        )
    body = Body(grid, layout)
    if layout.from_dates:
        body.cells["duration"] = days_between_dates(body, options.dates)
        body.notes.append("With no estimates, each job takes the working days between its dates.")
    links = TableLinks(body, options, link_sheets)
    outline = sift(body, options, links.key_column)
    _check_some_are_left(body)

    set_aside_unusable(body, options)
    body.check_cells(links.columns)
    marks = _marks(body, options)
    durations = Durations(body, marks, options)
    numbers = durations.columns
    if "weight" in body.cells:
        numbers["weight"] = read_weights(body, marks["weight"], options)
    _blame_faults(body, numbers)
    links.check_cells()
    numbers = _sift_by_numbers(body, numbers, outline, options)

    names = distinct_names(body, outline)
    ids, between_jobs = links.keys(), links.links(names)
    actual = None
    if "actual" in body.cells:
        # Its faults must wait, since --done may yet take their jobs away.
        actual = durations.actual(marks["actual"])
        body.uses[layout.columns["actual"]] = "the actual duration"
    body.uses = links.roles | {at: use for at, use in body.uses.items() if at not in links.roles}
    reader = TrackedReader(body, durations, options)
    fields = _tracked_fields(reader, links, outline, numbers)
    tracked, shown = tracked_rows(fields), _shown(body, options.show)
    unit = durations.unit_as_spelled
    body.warnings += doubts(
        body, options, _bounds(numbers), has_unit=bool(unit), has_links=not links.are_absent
    )
    source = _origin(reader, tuple(fields), links.key_column)
    columns: dict[str, Any] = {**numbers, "names": names, "ids": ids}
    jobs = Instance(**columns, unit=unit, precedence=between_jobs or None)
    return Record(body, options, jobs, actual, tracked, shown, source)


def _tracked_fields(
    reader: TrackedReader, links: TableLinks, outline: Outline, numbers: dict[str, Column]
) -> dict[str, Sequence[object]]:
    body, convert = reader.body, reader.durations.working_time
    fields = reader.fields(outline, numbers, {row for tie in links.stated for row in tie.thens})
    uppers = numbers["upper"].floats
    milestones = zip(body.rows, uppers, fields.get("is_anchored", ()), strict=False)
    loose = {row for row, upper, is_anchored in milestones if not (upper or is_anchored)}
    lags = lags_by_job(links, convert, reader.done_on, loose)
    if links.groups and not lags:  # A written plan has its lags in a column.
        lags = from_members(fields.get("lags", ()), links.groups)
    return filled_in({**fields, "lags": lags} if lags else fields)


def _check_some_are_left(body: Body) -> None:
    if body.rows:
        return
    fates = Counter(verdict.fate for verdict in body.verdicts.values())
    del fates[Fate.HEADER], fates[Fate.BLANK]
    text = f"{body.grid.label} has a header, but no jobs."
    if fates:
        text += f" Its rows: {', '.join(f'{fate} ({count:,})' for fate, count in fates.items())}."
    elif any(any(tidy_all(body.grid.rows[row])) for row in body.rows_that_are(Fate.BLANK)):
        text += " A row with nothing but dashes counts as blank."
    if fates[Fate.UNESTIMATED]:
        text += " The open ones have no estimate. If it is elsewhere, name it with --duration."
    elif fates[Fate.FINISHED] or fates[Fate.FILTERED]:
        raise Refusal(text, guesses=[{"all_rows": True}])
    raise InputError(text)


def _sift_by_numbers(
    body: Body, numbers: dict[str, Column], outline: Outline, options: ReadOptions
) -> dict[str, Column]:
    """Leave out the totals and the rows that cannot be read. Return the numbers of the rest."""
    rows = np.array(body.rows)
    groups = np.isin(rows, list(outline.parent.values())) & options.all_rows
    body.leave_out(Fate.TOTAL, summed_totals(body, _bounds(numbers), groups))
    body.settle_problems(options.skip_invalid)
    if len(body.rows) < len(rows):
        kept = np.searchsorted(rows, body.rows)
        numbers = {key: column.take(kept) for key, column in numbers.items()}
    return numbers


def _bounds(numbers: dict[str, Column]) -> Floats:
    return np.column_stack([column.floats for key, column in numbers.items() if key != "weight"])


def _marks(body: Body, options: ReadOptions) -> dict[str, str]:
    numeric = (*DURATIONS, "weight", "actual")
    places = {role: body.layout.columns[role] for role in numeric if role in body.cells}
    marks = dict.fromkeys(places.values(), options.decimal or ".")
    if not options.decimal:
        scaled = "weight" if options.scale else None
        cells = {column: body.cells[role] for role, column in places.items() if role != scaled}
        marks |= decimal_marks(body.grid, cells, body.rows, body.notes)
    return {role: marks[column] for role, column in places.items()}


def _blame_faults(body: Body, columns: dict[str, Column]) -> None:
    lower, upper = columns["lower"].floats, columns["upper"].floats
    # One reversed range is a typing error in its row. Several, and no sound one, are a swap.
    seem_swapped = (lower > upper).sum() > 1 and not (lower < upper).any()
    if "lower" in body.cells and seem_swapped:
        headers, places = body.layout.headers, body.layout.columns
        low, high = body.layout.title(places["lower"]), body.layout.title(places["upper"])
        remedy, how = {}, "--columns"
        if headers:
            how = "--lower and --upper"
            remedy = {"lower": headers[places["upper"]], "upper": headers[places["lower"]]}
        raise Refusal.suggesting(
            f"{body.grid.label}: {low} is above {high} on every row with a range, so the two "
            f"columns seem swapped. If so, name them with {how}.",
            remedy,
        )
    for at, key, fault in faults(columns):
        body.blame(at, key if key in body.cells else "duration", fault, quote=False)


def _origin(reader: TrackedReader, filled: tuple[str, ...], key_column: int | None) -> Origin:
    """Record how the table was read. It `filled` some fields of the jobs' `Tracked`."""
    body, durations, options = reader.body, reader.durations, reader.options
    days_per_week = options.hours["weeks"] / options.hours["d"]
    has_converted_weeks = durations.mixed and "weeks" in durations.units
    is_settled = days_per_week != origin.USUAL_DAYS_PER_WEEK or has_converted_weeks
    file = PurePath(body.grid.source)
    return Origin(
        spread=durations.has_spread,
        hours_per_day=options.hours["d"],
        days_per_week=days_per_week if is_settled else None,
        in_days=not durations.units.isdisjoint({"d", "weeks", *amounts.ELAPSED_HOURS}),
        source=file.name if file.suffix else None,  # Data and streams have no name.
        plan=_plan_settings(body),
        read=len(body.rows),
        left_out=_left_out(body, durations),
        filled=filled,
        plan_warnings=tuple(body.plan_warnings),
        owners=reader.owner_cells(),
        absent=tuple(_absent(body, key_column)),
    )


def _absent(body: Body, key_column: int | None) -> Iterator[Absent]:
    """Yield the rows that are no jobs now, but may have been in an earlier week."""
    statuses = body.layout.about.get("status", ())
    for fate in (Fate.FINISHED, *STILL_TO_DO, *_NOUNS):
        for row in body.rows_that_are(fate):
            why = origin.FINISHED if fate is Fate.FINISHED else origin.LEFT_OUT
            if row in body.cancelled:
                why = origin.CANCELLED
            elif fate is not Fate.FINISHED:  # As with --where Status=Open, it may be done anyway.
                states = (status_of(body.text(row, at)) for at in statuses)
                why = next((state for state in states if state in CLOSED), why)
            key = None if key_column is None else str(body.text(row, key_column))
            yield Absent(str(body.verdicts[row].name), key or None, why)


def _plan_settings(body: Body) -> PlanSettings:
    layout, settings = body.layout, body.grid.plan
    for header in map(layout.header, layout.about.get("not_before", ())):
        if is_about(header, ["start"]) and not is_about(header, ["not_before"]):
            return settings._replace(own_dates=IGNORE)  # The user gave the starts another role.
    if not layout.plan_columns:
        return settings._replace(own_dates=FROM_DATES) if layout.from_dates else settings
    cells = (next(filter(None, body.plan_column(key)), None) for key in PlanSettings._fields)
    drift, *others = cells
    if drift is None:
        return PlanSettings(None, *others)
    try:
        share = amounts.parse_weight(drift, decimal_mark_of(drift, body.grid)).value
    except BadCell:
        raise InputError(f"{body.grid.label}: the drift '{short(drift)}' is no number.") from None
    return PlanSettings(float(share), *others)


def _shown(body: Body, wanted: Sequence[str]) -> dict[str, list[str]]:
    """Return the columns that --show names. Those that share a header are joined."""
    headers, shown = body.layout.headers, {}
    # A header may hold a comma itself.
    parts = ([text] if columns_named(headers, text) else text.split(",") for text in wanted)
    for name in filter(str.strip, chain.from_iterable(parts)):
        if not (columns := columns_named(headers, name)):
            raise body.no_column("--show", name)
        rows = zip(*map(body.column, columns), strict=True)
        texts = [[item for cell in row for item in getattr(cell, "items", [cell])] for row in rows]
        shown[str(headers[columns[0]])] = [", ".join(filter(None, items)) for items in texts]
    return shown


def _left_out(body: Body, durations: Durations) -> tuple[str, ...]:
    """Return the entries of the account, such as "5 finished (61 h)" and "3 groups"."""
    closed, entries = set(body.rows_that_are(Fate.FINISHED)), []
    work = {origin.FINISHED: closed - body.cancelled, origin.CANCELLED: closed & body.cancelled}
    work |= {words: set(body.rows_that_are(fate)) for fate, words in STILL_TO_DO.items()}
    for words, unsorted in work.items():
        if rows := sorted(unsorted):
            entries.append(f"{len(rows):,} {words}{_work_in(body, rows, durations)}")
    for fate, noun in _NOUNS.items():
        if rows := body.rows_that_are(fate):
            entries.append(counted(len(rows), noun))
    columns = [at for role, at in body.layout.columns.items() if role in DURATIONS]
    top_rows = ([body.text(row, at) for at in columns] for row in range(body.layout.top))
    above = sum(any(map(amounts.looks_numeric, cells)) for cells in top_rows)
    return (*entries, f"{above:,} above the header") if above else tuple(entries)


def _work_in(body: Body, rows: list[int], durations: Durations) -> str:
    """Add the rows' estimates up, unless one of them cannot be read."""
    columns = body.layout.columns
    if "unit" in columns:  # `Durations.amount` knows a column's unit, but not a row's.
        return ""
    roles = ("lower", "upper") if "lower" in columns else ("duration",)
    cells = {role: Counter(body.column(columns[role], rows)) for role in roles}
    if max(map(len, cells.values())) > _MOST_PARSED:
        return ""
    try:
        ranges = [_sum_of(cells[role], body.layout.unit(role), durations) for role in roles]
    except BadCell:
        return ""
    least, most = ranges[0][0], ranges[-1][1]
    if most == 0 or least > most:
        return ""
    return f" ({as_work(least, most, durations.unit_as_spelled)})"


def _sum_of(cells: Counter[str], unit: str | None, durations: Durations) -> tuple[float, float]:
    """Return the sums of some cells' lower ends, and of their upper ends."""
    least = most = 0.0
    for cell, times in cells.items():
        if not amounts.is_blank(cell):
            lower, upper = durations.amount(amounts.without_remark(cell), unit)
            least, most = least + times * lower, most + times * upper
    return least, most
