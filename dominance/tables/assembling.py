"""From a table that has been found to the record of how it is read."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.errors import InputError
from dominance.base.exact import Column
from dominance.model.checks import faults
from dominance.model.instance import Instance
from dominance.tables.cells.numerals import decimal_marks
from dominance.tables.columns.layout import DURATIONS, Layout
from dominance.tables.dependencies.resolving import TableLinks
from dominance.tables.dependencies.separate_table import LinkSheet
from dominance.tables.options import ReadOptions
from dominance.tables.record import Record
from dominance.tables.rows.body import Body
from dominance.tables.rows.fates import Fate
from dominance.tables.rows.outline import Outline
from dominance.tables.rows.sifting import distinct_names, sift
from dominance.tables.rows.totals import summed_totals, warn_of_roll_ups
from dominance.tables.shared.grid import Grid, tidy_all
from dominance.tables.shared.refusal import Refusal, flags
from dominance.tables.values.actual_durations import read_actual
from dominance.tables.values.durations import Durations
from dominance.tables.values.weights import read_weights, set_aside_unusable

__all__ = ["assemble", "decide"]


def assemble(grid: Grid, layout: Layout, options: ReadOptions) -> Instance:
    """Return the jobs of a table."""
    return decide(grid, layout, options).instance()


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

    names = distinct_names(body)
    ids, precedence = links.keys(), links.precedence(names)
    actual = None
    if "actual" in body.cells:
        # Its faults must wait, since --done may yet take their jobs away.
        actual = read_actual(body, marks["actual"], durations, options)
        body.uses[layout.columns["actual"]] = "the actual duration"
    body.uses = links.roles | {at: use for at, use in body.uses.items() if at not in links.roles}
    return Record(body, options, names, numbers, durations.unit, ids, precedence, actual)


def _check_some_are_left(body: Body) -> None:
    if body.rows:
        return
    fates = Counter(
        fate for fate, _, _ in body.verdicts.values() if fate not in (Fate.HEADER, Fate.BLANK)
    )
    text = f"{body.grid.label} has a header, but no jobs."
    if fates:
        text += f" Its rows: {', '.join(f'{fate} {count:,}' for fate, count in fates.items())}."
    elif any(any(tidy_all(body.grid.rows[row])) for row in body.rows_that_are(Fate.BLANK)):
        text += " A row with nothing but dashes counts as blank."
    if fates[Fate.FINISHED] or fates[Fate.FILTERED]:
        raise Refusal(f"{text} --all-rows keeps finished and filtered rows.", {"all_rows": True})
    if fates[Fate.UNESTIMATED]:
        text += " If the estimates are in another column, name it with --duration."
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
    if not options.all_rows:
        warn_of_roll_ups(body, _bounds(numbers))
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
        remedy = {}
        if headers:
            remedy = {"lower": headers[places["upper"]], "upper": headers[places["lower"]]}
        raise Refusal(
            f"{body.grid.label}: {low} is above {high} on every row with a range, so the two "
            f"columns seem swapped. If so, say {flags(remedy) or '--columns'}.",
            remedy,
        )
    for at, key, fault in faults(columns):
        body.blame(at, key if key in body.cells else "duration", fault, quote=False)
