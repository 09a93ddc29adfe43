"""Finding the table in a grid: its header, if it has one, and its columns.

`candidates` offers each of the first rows as the header. For each, `roles` takes what the user
named, `duration_columns` looks for the durations, and `other_columns` for the rest. If no row will
do, `guesses` finds options to try. docs/input.md states the rules.
"""

from collections.abc import Sequence
from dataclasses import replace

from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.cells.headers import has_word, header_of, is_special
from dominance.tables.columns import guesses
from dominance.tables.columns.about import find_about, is_about
from dominance.tables.columns.candidates import (
    Candidate,
    Rows,
    candidates,
    count_filled,
    count_words,
    first_numbers,
    is_header_again,
    likeliest,
    names_jobs,
)
from dominance.tables.columns.duration_columns import find_durations, note_tracker_units
from dominance.tables.columns.missing_header import no_table
from dominance.tables.columns.other_columns import find_name, find_unit, find_weight
from dominance.tables.columns.positions import by_position, with_named, without_header
from dominance.tables.columns.roles import DURATIONS, Layout, named_roles
from dominance.tables.options import ReadOptions
from dominance.tables.shared.grid import Grid
from dominance.tables.shared.refusal import Refusal
from dominance.tables.shared.vocabulary import words_of

__all__ = ["DURATIONS", "Layout", "find_layout"]


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    """Find the table among the first rows. A `Refusal` has options to try as its `guesses`."""
    rows = list(grid.filled_rows())
    if not rows:
        raise Refusal(f"{grid.label} is empty.")
    try:
        layout = _roles(grid, rows, options)
    except Refusal as refusal:
        found = refusal.guesses or [refusal.remedy]
        raise type(refusal)(f"{grid.label}: {refusal}", guesses=found) from None
    layout.about = find_about(layout)
    if options.unit is None:
        note_tracker_units(layout)
    return layout


def _roles(grid: Grid, rows: Rows, options: ReadOptions) -> Layout:
    if options.columns:
        return with_named(by_position(grid, rows, options.columns), options)
    if layout := _by_header(grid, rows, options):
        return _with_the_rest(_from_first_block(layout, rows), options)
    table = likeliest(grid, rows)
    if table and (grid.kind == "records" or _is_header(table.headers) or options.named):
        if layout := _by_word_of_time(table, options) or _by_dates(table, options):
            return _with_the_rest(layout, options)
    elif first_numbers(rows) < len(rows) and not options.named:
        return without_header(grid, rows)
    raise no_table(table, options)


def _is_header(cells: Sequence[str]) -> bool:
    """One word among numbers is the name of a job. "Task" among weekdays is not."""
    return count_words(cells) > 1 or (names_jobs(cells) and not any(map(looks_numeric, cells)))


def _by_header(grid: Grid, rows: Rows, options: ReadOptions) -> Layout | None:
    """Take the first row that names two bounds, or else the first that names a duration."""
    chosen = None
    for table in candidates(grid, rows):
        has_bounds = chosen is not None and "lower" in chosen.columns
        if _is_data(table, rows, chosen) or (has_bounds and not names_jobs(table.headers)):
            continue
        layout = named_roles(table, options.named)
        if layout is None or not find_durations(layout, options):
            continue
        if chosen is None or _gives_way(chosen, layout, rows):
            chosen = layout
        if "lower" in chosen.columns and names_jobs(chosen.table.headers):
            break
    return chosen


def _gives_way(earlier: Layout, later: Layout, rows: Rows) -> bool:
    """Words above the header, such as a legend, may pass for one. But no job follows them."""
    between = [cells for at, cells in rows if earlier.table.start <= at < later.table.top]
    heads_jobs = any(
        looks_numeric(cells[at]) for cells in between for at in earlier.timed() if at < len(cells)
    )
    if names_jobs(later.table.headers) and not names_jobs(earlier.table.headers) and not heads_jobs:
        # In "Best, Worst" over "Task, days, days", the later row only ends the earlier header.
        with_next_row = earlier.table.with_units_row(earlier.timed(), name=None, actual=None)
        takes_two_rows = with_next_row is not earlier.table
        return not (takes_two_rows and "lower" in earlier.columns)
    return "lower" not in earlier.columns and ("lower" in later.columns or _is_calendar(earlier))


def _by_word_of_time(table: Candidate, options: ReadOptions) -> Layout | None:
    """Take a column such as "Work days", or of cells such as "2 days", if it is the only one."""
    layout, timed = named_roles(table, options.named), guesses.timed_columns(table)
    if layout is None or layout.timed() or len(timed) != 1 or timed[0] not in layout.free():
        return None
    header = table.headers[timed[0]]
    says_when = any(is_special(word, "calendar") for word in words_of(header))
    says_when = says_when and not table.profile(timed[0]).times
    if header_of(header).role or says_when or has_word(header, "sums") or is_about(header):
        return None
    layout.give("duration", timed, "it is the only column that speaks of time")
    return layout


def _by_dates(table: Candidate, options: ReadOptions) -> Layout | None:
    """Take a start and a finish for the duration, if nothing else speaks of one."""
    layout = named_roles(table, options.named)
    if layout is None or layout.timed() or guesses.guess_durations(table):
        return None
    about = find_about(replace(layout, columns=layout.columns.copy(), reasons={}))
    if "start" not in about or not (ends := about.get("end") or about.get("due")):
        return None
    layout.give("duration", ends, "there are no estimates, so the days from the start count")
    layout.units[ends[0]], layout.from_dates = "d", True
    return layout


def _from_first_block(layout: Layout, rows: Rows) -> Layout:
    """If the header that is known only repeats an earlier one, the table begins there."""
    table = layout.table
    for index, (at, cells) in enumerate(rows):
        if at < table.top - 1 and is_header_again(cells, table.headers):
            below = [cells for _, cells in rows[index + 1 :]]
            return replace(layout, table=replace(table, top=at, start=at + 1, below=below))
    return layout


def _is_calendar(layout: Layout) -> bool:
    """A "Week" over the days of a chart gives way to the header under it."""
    return is_special(layout.headers[layout.columns["duration"]], "calendar")


def _is_data(table: Candidate, rows: Rows, earlier: Layout | None) -> bool:
    """Tell a row of the table whose words, such as High and Low or A and B, pass for a header."""
    own_row = next(cells for at, cells in rows if at == table.start - 1)
    if earlier and any(looks_numeric(own_row[at]) for at in earlier.timed() if at < len(own_row)):
        return True
    # Under a header of durations come numbers. Without any, a row can still be the header of
    # sizes or of faulty cells, but not if a row above it is as full.
    timed = [at for at, cell in enumerate(own_row) if header_of(cell).role in DURATIONS]
    if not timed or any(map(table.has_numbers, timed)):
        return False
    above = [count_filled(cells) for at, cells in rows if at < table.start - 1]
    return max(above, default=0) >= count_filled(own_row)


def _with_the_rest(layout: Layout, options: ReadOptions) -> Layout:
    find_unit(layout)
    if layout.is_open("weight"):
        find_weight(layout)
    if layout.is_open("name"):
        find_name(layout, options)
    layout.note_twins()
    name, actual = layout.columns.get("name"), layout.columns.get("actual")
    return replace(layout, table=layout.table.with_units_row(layout.timed(), name, actual))
