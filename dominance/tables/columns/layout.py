"""Finding the table in a grid: its header, if it has one, and its columns.

`candidates` offers each of the first rows as the header. For each, `roles` takes what the user
named, `duration_columns` looks for the durations, and `other_columns` for the rest. If no row will
do, the columns go by position, or the refusal has the `guesses` to try.
docs/input.md states the rules.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from dominance.base.text import listing, short
from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.cells.headers import has_word, header_of, is_special
from dominance.tables.columns import candidates, roles
from dominance.tables.columns.about import find_about, is_about
from dominance.tables.columns.candidates import Candidate, Rows, count_words, names_jobs
from dominance.tables.columns.duration_columns import find_durations, note_tracker_units
from dominance.tables.columns.guesses import burndown, guess_durations, timed_columns
from dominance.tables.columns.other_columns import find_name, find_unit, find_weight
from dominance.tables.columns.roles import DURATIONS, Layout
from dominance.tables.options import ReadOptions
from dominance.tables.shared.grid import Grid
from dominance.tables.shared.refusal import Refusal
from dominance.tables.shared.vocabulary import phrase, words_of

#: So many headers are listed. The likeliest column is named apart from them.
_MOST_HEADERS = 30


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
        placed = _by_position(grid, rows, options.columns)
        # Actual durations, people and dates go by their header, even if the rest goes by position.
        if not placed.give_named(options.named, placed.headers):
            raise _no_table(placed.table if placed.headers else None, options)
        return placed
    if layout := _by_header(grid, rows, options):
        return _with_the_rest(_from_first_block(layout, rows), options)
    table = candidates.likeliest(grid, rows)
    if table and (grid.kind == "records" or _is_header(table.headers) or options.named):
        layout = roles.named_roles(table, options.named)
        if layout and not layout.timed() and (_by_word_of_time(layout) or _by_dates(layout)):
            return _with_the_rest(layout, options)
    elif candidates.first_numbers(rows) < len(rows) and not options.named:
        return _without_header(grid, rows)
    raise _no_table(table, options)


def _is_header(cells: Sequence[str]) -> bool:
    """One word among numbers is the name of a job. "Task" among weekdays is not."""
    return count_words(cells) > 1 or (names_jobs(cells) and not any(map(looks_numeric, cells)))


def _by_header(grid: Grid, rows: Rows, options: ReadOptions) -> Layout | None:
    """Take the first row that names two bounds, or else the first that names a duration."""
    chosen = None
    for table in candidates.candidates(grid, rows):
        has_bounds = chosen is not None and "lower" in chosen.columns
        if _is_data(table, rows, chosen) or (has_bounds and not names_jobs(table.headers)):
            continue
        layout = roles.named_roles(table, options.named)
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
    durations = (cells[at] for cells in between for at in earlier.timed() if at < len(cells))
    heads_jobs = any(map(looks_numeric, durations))
    if names_jobs(later.table.headers) and not names_jobs(earlier.table.headers) and not heads_jobs:
        # In "Best, Worst" over "Task, days, days", the later row only ends the earlier header.
        with_next_row = earlier.table.with_units_row(earlier.timed(), name=None, actual=None)
        takes_two_rows = with_next_row is not earlier.table
        return not (takes_two_rows and "lower" in earlier.columns)
    return "lower" not in earlier.columns and ("lower" in later.columns or _is_calendar(earlier))


def _by_word_of_time(layout: Layout) -> bool:
    """Take a column such as "Work days", or of cells such as "2 days", if it is the only one."""
    table, timed = layout.table, timed_columns(layout.table)
    if len(timed) != 1 or timed[0] not in layout.free():
        return False
    header = table.headers[timed[0]]
    says_when = any(is_special(word, "calendar") for word in words_of(header))
    says_when = says_when and not table.profile(timed[0]).times
    if header_of(header).role or says_when or has_word(header, "sums") or is_about(header):
        return False
    layout.give("duration", timed, "it is the only column that looks like a duration")
    return True


def _by_dates(layout: Layout) -> bool:
    """Take a start and a finish for the duration, if nothing else speaks of one."""
    if guess_durations(layout.table):
        return False
    about = find_about(replace(layout, columns=layout.columns.copy(), reasons={}))
    if "start" not in about or not (ends := about.get("end") or about.get("due")):
        return False
    layout.give("duration", ends, "with no estimates, the days from start to finish are used")
    layout.units[ends[0]], layout.from_dates = "d", True
    return True


def _from_first_block(layout: Layout, rows: Rows) -> Layout:
    """If the header that is known only repeats an earlier one, the table begins there."""
    table = layout.table
    for index, (at, cells) in enumerate(rows):
        if at < table.top - 1 and candidates.is_header_again(cells, table.headers):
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
    above = [candidates.count_filled(cells) for at, cells in rows if at < table.start - 1]
    return max(above, default=0) >= candidates.count_filled(own_row)


def _with_the_rest(layout: Layout, options: ReadOptions) -> Layout:
    find_unit(layout)
    if layout.is_open("weight"):
        find_weight(layout)
    if layout.is_open("name"):
        find_name(layout, options)
    layout.note_twins()
    name, actual = layout.columns.get("name"), layout.columns.get("actual")
    return replace(layout, table=layout.table.with_units_row(layout.timed(), name, actual))


def _by_position(grid: Grid, rows: Rows, wanted: Sequence[str | None]) -> Layout:
    """Count the columns from the first that is used. Text above the numbers is a header."""
    left = min(next(k for k, cell in enumerate(cells) if cell) for _, cells in rows)
    width = max(len(cells) for _, cells in rows) - left
    if width < len(wanted):
        raise Refusal(f"it has {width} columns, but --columns names {len(wanted)}.")
    columns = {role: left + k for k, role in enumerate(wanted) if role}

    timed = [columns[role] for role in DURATIONS if role in columns]
    durations = [(at, [cells[k] for k in timed if k < len(cells)]) for at, cells in rows]
    first = 1 if grid.kind == "records" else candidates.first_numbers(durations)
    above = [index for index in range(first) if any(durations[index][1])]
    if above and first < len(rows):
        at, headers = rows[above[-1]]
        table = Candidate(grid, at, at + 1, headers, [cells for _, cells in rows[above[-1] + 1 :]])
    else:
        table = _headerless(grid, rows)

    layout = Layout(table)
    for role, column in columns.items():
        layout.give(role, [column], "you gave its position")
    return layout


def _without_header(grid: Grid, rows: Rows) -> Layout:
    """Read two bounds or one duration, perhaps with a name. More numbers could mean anything."""
    table = _headerless(grid, rows[candidates.first_numbers(rows) :])
    numbers, texts = list[int](), list[int]()
    for column in range(max(map(len, table.below))):
        if cells := list(filter(None, table.cells(column))):
            is_numeric = 2 * sum(map(looks_numeric, cells)) >= len(cells)
            (numbers if is_numeric else texts).append(column)
    if len(numbers) not in (1, 2) or len(texts) > 1:
        raise Refusal(
            f"it has no header, and the {len(numbers + texts)} columns could mean several things. "
            f"{_numeric_columns(table)}Say what each is with --columns: name, lower, likely, "
            "upper, weight or skip."
        )

    layout = Layout(table)
    if len(numbers) == 2:
        layout.give("lower", numbers[:1], "it is the first of two columns of numbers")
        layout.give("upper", numbers[1:], "it is the second of two columns of numbers")
    else:
        layout.give("duration", numbers, "it is the only column of numbers")
    if texts:
        layout.give("name", texts, "it is the only column of text")
    return layout


def _headerless(grid: Grid, rows: Rows) -> Candidate:
    return Candidate(grid, rows[0][0], rows[0][0], (), [cells for _, cells in rows])


def _no_table(table: Candidate | None, options: ReadOptions) -> Refusal:
    """Explain why the row most like a header, if there is one, was not enough."""
    if table is None:
        return Refusal("it has no header row. Say what each column is with --columns.")
    headers = [f"'{short(header)}'" for header in table.headers if header]
    seen = f"The headers are {listing(headers, _MOST_HEADERS, width=42)}."

    lacking = {
        role: wanted
        for role, wanted in options.named.items()
        if not roles.is_refused(wanted) and not roles.columns_named(table.headers, wanted)
    }
    if (weight := lacking.get("weight")) and roles.weight_terms(table.headers, weight, "+*"):
        del lacking["weight"]
    elif weight and roles.weight_terms(table.headers, weight, ",;"):
        return Refusal(
            "--weight takes one column, or several joined by + for their sum or by * for their "
            "product.",
            {"weight": re.sub(" *[,;] *", "+", weight)},
        )
    if lacking:
        texts = listing([f"'{short(wanted)}'" for wanted in lacking.values()], last="or")
        # "none" takes the option back, so that the column is looked for as usual.
        remedy = {role: _meant(table.headers, wanted) or "none" for role, wanted in lacking.items()}
        if remedy.get("actual") == "none":  # That column is never looked for.
            del remedy["actual"]
        if re.search("[+*]", lacking.get("weight", "")):
            seen += " --weight takes a sum or a product of headers, but not a mixture."
        return Refusal(f"found no column {texts}. {seen}", remedy)
    if not table.below:
        return Refusal(f"it has a header, but no jobs. {seen}")
    return _without_durations(table, seen)


def _without_durations(table: Candidate, seen: str) -> Refusal:
    how = "Name them with --lower and --upper, or --duration."
    if days := burndown(table):
        last = table.headers[days[-1]]
        return Refusal(
            "it looks like a burndown, with the work that is left on each day. The latest is "
            f"'{short(last)}', which --duration can name.",
            guesses=[{"duration": last}],
        )
    if guesses := guess_durations(table):
        return Refusal(f"found no columns for the two bounds. {seen} {how}", guesses=guesses)
    timed = (header for header in table.usable_headers if header_of(header).role in DURATIONS)
    unfilled = [f"'{short(header)}'" for header in timed if not is_special(header, "calendar")]
    cause = f": there is no number under {listing(unfilled, last='or')}" if unfilled else ""
    return Refusal(
        f"found no estimates{cause}. {seen} {_numeric_columns(table)}If some columns say how long "
        "each job takes, name them with --lower and --upper, or --duration. If not, add them."
    )


def _numeric_columns(table: Candidate) -> str:
    """List the columns of numbers with a few of their cells, in a sentence and a space."""
    titles = table.headers or [f"column {at + 1}" for at in range(max(map(len, table.below)))]
    numeric = [at for at, title in enumerate(titles) if title and table.profile(at).numbers]
    found = [f"{short(titles[at])} ({table.profile(at).examples})" for at in numeric]
    return f"There are numbers in {listing(found, 8, width=120)}. " if found else ""


def _meant(headers: Sequence[str], wanted: str) -> str | None:
    """Return the header of which a text may be a misspelling or a part."""
    by_phrase = {phrase(header): header for header in headers if header}
    close = get_close_matches(phrase(wanted), by_phrase, n=1, cutoff=0.75)
    close += [text for text in by_phrase if f" {phrase(wanted)} " in f" {text} "]
    return by_phrase[close[0]] if close and not re.search("[+*]", wanted) else None
