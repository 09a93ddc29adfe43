"""Groups, parts and headings: rows that a table's structure shows to be no work of their own."""

from collections.abc import Collection
from itertools import compress

from dominance.base.text import listing
from dominance.tables.cells.dependency_words import direction_of
from dominance.tables.cells.progress import status_of
from dominance.tables.rows.body import Body, Fate
from dominance.tables.rows.clues import free_columns, unestimated_rows
from dominance.tables.rows.outline import Outline
from dominance.tables.rows.selection import remedy_without
from dominance.tables.shared.vocabulary import phrase, phrases

#: The choices of a sheet's drop-down lists take no more rows than this.
_LONGEST_LEGEND = 100


def leave_out_groups(body: Body, outline: Outline, all_rows: bool) -> None:
    """Count each piece of work once: at the deepest rows that have an estimate for it."""
    if not outline.parent:
        return
    bare = unestimated_rows(body)
    estimated = set(body.rows) - bare
    broken_down = {group for row in estimated for group in outline.above(row)}

    # A row with no estimate is a part of the nearest row above it that is a job.
    owners = {}
    for row in bare - broken_down:
        owner = next((group for group in outline.above(row) if group in estimated), None)
        if owner is not None and owner not in broken_down:
            owners[row] = owner
    jobs = estimated - broken_down
    groups = set(outline.parent.values()) - owners.keys() - jobs
    if all_rows or not outline.rolls_up:
        groups -= estimated

    body.stands_for |= {row: [owner] for row, owner in owners.items()}
    for row in body.rows:
        if row not in groups and row not in owners:
            for group in groups.intersection(outline.above(row)):
                body.stands_for.setdefault(group, []).append(row)
    reason = f"other rows belong to it, according to {outline.sign}"
    body.leave_out(Fate.GROUP, dict.fromkeys(groups, reason))
    reasons = {
        row: f"the estimate of {body.grid.place(job)} covers it" for row, job in owners.items()
    }
    body.leave_out(Fate.PART, reasons)


def warn_of_double_counting(body: Body, outline: Outline) -> None:
    """Warn of the jobs that have other jobs under them."""
    jobs = set(body.rows) if outline.parent else set()
    parents = jobs & {group for row in jobs for group in outline.above(row)}
    if own_work := sorted(parents & outline.own_work):
        body.notes.append(
            "Read as jobs, not as groups, since each has a subtask with a larger estimate: "
            f"{listing([*map(body.label, own_work)])}."
        )
    if rows := sorted(parents - outline.own_work):
        body.warnings.append(
            f"Read as jobs, though they have subtasks: {listing([*map(body.label, rows)])}"
            f". If their estimates include the subtasks, {remedy_without(body, rows)}."
        )


def leave_out_unestimated(body: Body, key: int | None) -> None:
    """A row with no estimate is work that is missing from the order, unless it is a heading."""
    if not (bare := unestimated_rows(body)):
        return
    keyed = set() if key is None else set(compress(body.rows, body.column(key)))
    jobs = set(body.rows) - bare
    all_jobs_have_keys = bool(jobs) and jobs <= keyed
    headings = dict.fromkeys(_legend(body, bare), "it lists the values of a column")
    for row in bare:
        name = body.cells["name"][body.position(row)] if "name" in body.cells else None
        if name == "" and not (row in keyed and sum(map(bool, body.grid.rows[row])) > 1):
            headings[row] = "it has no name and no estimate"
        elif all_jobs_have_keys and row not in keyed:
            headings[row] = "it has no estimate and no key, whereas every job has a key"
        elif _opens_a_section(body, row):
            headings[row] = "it has no estimate, and opens a section that ends in a subtotal"
    body.leave_out(Fate.HEADING, headings)
    body.leave_out(Fate.UNESTIMATED, dict.fromkeys(bare - headings.keys(), "it has no estimate"))


def _legend(body: Body, bare: Collection[int]) -> list[int]:
    """Return the rows past a gap under the last job, if their names mostly repeat other cells."""
    last_job = next((row for row in reversed(body.rows) if row not in bare), None)
    if last_job is None or "name" not in body.cells:
        return []
    layout, start = body.layout, body.position(last_job) + 1
    names = body.cells["name"][start:]
    if not 1 < len(names) <= _LONGEST_LEGEND or body.rows[start] == last_job + 1:
        return []
    columns = [at for at in free_columns(body) if not direction_of(layout.headers[at])]
    first_jobs = body.rows[: min(start, _LONGEST_LEGEND)]
    cells = {body.text(row, at) for at in columns for row in first_jobs}
    in_the_table = set(map(phrase, {*layout.headers, *cells})) - {""}
    known = in_the_table | phrases("sizes.words")  # Low, Medium and High are priorities too.
    listed = sum(phrase(name) in known or status_of(name) is not None for name in names)
    return body.rows[start:] if 2 * listed > len(names) else []


def _opens_a_section(body: Body, row: int) -> bool:
    """In a table with several totals, it follows the header or one total, and precedes another."""
    at, totals = body.position(row), body.rows_that_are(Fate.TOTAL)
    previous = body.rows[at - 1] if at else -1
    if len(totals) < 2 or totals[-1] < row:
        return False
    return at == 0 or any(previous < total < row for total in totals)
