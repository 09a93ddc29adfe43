"""The record of one reading: each column's role and each row's fate, with the reasons."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.errors import InputError
from dominance.base.exact import Column
from dominance.base.text import listing, percent, short
from dominance.model.checks import faults
from dominance.model.instance import Instance, with_tracked
from dominance.model.links import Links
from dominance.model.origin import Origin
from dominance.model.schema import NUMBERS
from dominance.model.tracked import Tracked, filled_in, tracked_rows
from dominance.tables.cells.numerals import decimal_marks
from dominance.tables.columns.layout import DURATIONS, Layout
from dominance.tables.dependencies.lags import from_members, lags_by_job
from dominance.tables.dependencies.resolving import TableLinks
from dominance.tables.dependencies.separate_table import LinkSheet
from dominance.tables.doubts import doubts
from dominance.tables.options import ROLES, ReadOptions
from dominance.tables.rows.body import Body, Fate
from dominance.tables.rows.outline import Outline
from dominance.tables.rows.sifting import distinct_names, sift
from dominance.tables.rows.totals import summed_totals
from dominance.tables.shared.grid import Grid, tidy_all
from dominance.tables.shared.refusal import Refusal
from dominance.tables.tracked_columns import FLAGGED
from dominance.tables.values.durations import Durations, read_actual
from dominance.tables.values.origin import read_origin, read_shown
from dominance.tables.values.tracked import TrackedReader, days_between_dates
from dominance.tables.values.weights import read_weights, set_aside_unusable


@dataclass(frozen=True, eq=False)
class Record:
    """All that was decided about a table. The jobs, the notes and `check` come from this alone.

    `body` has the rows that are jobs and the verdicts on all others, and `numbers` the values.
    """

    body: Body
    options: ReadOptions
    names: list[str] | None
    numbers: dict[str, Column]
    unit: str | None
    ids: list[str | None] | None
    links: Links
    #: The durations that came about, if they were asked for. `body.problems` has their faults.
    actual: Column | None
    tracked: Sequence[Tracked]
    shown: dict[str, list[str]]
    origin: Origin

    def instance(self) -> Instance:
        """Build the jobs."""
        notes, warnings = self.remarks()
        jobs = Instance(
            **{key: self.numbers[key] for key in NUMBERS if key in self.numbers},
            names=self.names,
            unit=self.unit,
            notes=notes,
            warnings=warnings,
            precedence=self.links or None,
            ids=self.ids,
        )
        return with_tracked(jobs, self.tracked, self.shown, self.origin)

    @property
    def precedence(self) -> list[tuple[str, str]]:
        """The dependencies, by name."""
        return list(self.instance().precedence)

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

    def remarks(self) -> tuple[list[str], list[str]]:
        """Return the notes, and the warnings."""
        body, layout = self.body, self.body.layout
        about_rows, warnings = body.remarks()
        notes = [self._summary(), *layout.notes, *self._passed_over(), *about_rows]
        notes += [*body.grid.notes, *dict.fromkeys(body.notes)]
        return notes, [*body.grid.warnings, *layout.warnings, *warnings, *body.warnings]

    def _summary(self) -> str:
        grid, layout, roles = self.body.grid, self.body.layout, self.roles()
        # A tracker repeats a header for each link, and once is enough to say.
        parts = ", ".join(dict.fromkeys(f"{layout.title(at)} as {words}" for at, words in roles))
        sentences = [f"From {grid.part}, read {parts}." if grid.part else f"Read {parts}."]
        if self.origin.spread and self.options.spread is not None:
            sentences.append(f"Single durations got ±{percent(float(self.options.spread))}.")
        if self.unit:
            sentences.append(f"Durations are in {short(self.unit)}.")
        if "weight" not in self.numbers:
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
        notes = [f"An order ignores {title}; only a plan goes by due dates." for title in due]
        if hidden := sorted(grid.hidden_rows.intersection(body.rows) if grid.hidden_rows else ()):
            labels = [body.label(body.position(row)) for row in hidden]
            notes.append(f"Read as jobs, though the sheet hides them: {listing(labels)}.")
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
            f"{grid.label} has two bounds, but --spread is for one duration. Leave it out, or name "
            "that column with --duration.",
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
        actual = read_actual(body, marks["actual"], durations, options)
        body.uses[layout.columns["actual"]] = "the actual duration"
    body.uses = links.roles | {at: use for at, use in body.uses.items() if at not in links.roles}
    reader = TrackedReader(body, durations, options)
    fields = _tracked_fields(reader, links, outline, numbers)
    tracked, shown = tracked_rows(fields), read_shown(body, options.show)
    unit = durations.unit_as_spelled
    body.warnings += doubts(
        body, options, _bounds(numbers), has_unit=bool(unit), has_links=not links.are_absent
    )
    owners = reader.owner_cells()
    origin = read_origin(body, durations, options, tuple(fields), owners, links.key_column)
    return Record(
        body, options, names, numbers, unit, ids, between_jobs, actual, tracked, shown, origin
    )


def _tracked_fields(
    reader: TrackedReader, links: TableLinks, outline: Outline, numbers: dict[str, Column]
) -> dict[str, Sequence[object]]:
    body, convert = reader.body, reader.durations.working_time
    fields = reader.fields(outline, numbers, {row for tie in links.stated for row in tie.thens})
    milestones = zip(
        body.rows, numbers["upper"].floats, fields.get("is_anchored", ()), strict=False
    )
    loose = {row for row, upper, is_anchored in milestones if not (upper or is_anchored)}
    lags = lags_by_job(body, links, convert, reader.done_on, loose)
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
        text += f" Its rows: {', '.join(f'{fate} {count:,}' for fate, count in fates.items())}."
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
