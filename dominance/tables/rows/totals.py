"""Totals: by their label, or by being the sums of other rows."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dominance.base.arrays import Bools, Floats
from dominance.base.unicode_matching import normal
from dominance.tables.cells.amounts import is_blank, looks_numeric
from dominance.tables.cells.headers import header_of
from dominance.tables.rows.body import Body, Fate
from dominance.tables.shared.grid import tidy_all
from dominance.tables.shared.vocabulary import phrase, phrases, section, words_of

#: A job can equal the sum of two others by chance, as 1, 2 and 3 do, but hardly that of three.
_TELLING_TERMS = 3
#: A spreadsheet may export a sum with fewer digits than it has.
_TOLERANCE = 1e-6


def leave_out_labelled_totals(body: Body) -> None:
    """A row whose name is just "Total" is one. Without a name, any of its cells may say so."""
    totals, names = phrases("rows.labels.totals"), body.cells.get("name")
    reasons = {}
    for at in _may_be_labelled(body):
        row = body.rows[at]
        labels = [names[at]] if names and names[at] else tidy_all(body.grid.rows[row])
        without_remarks = (re.sub(r" [(\[].*", "", label) for label in labels)
        if row not in body.literal and any(phrase(label) in totals for label in without_remarks):
            reasons[row] = "it is labelled as a total"
    for column in body.layout.parts.get("name", [])[:-1]:  # As in "Subtotal Ground".
        labels = list(map(phrase, body.column(column)))
        forms = {form for total in totals for form in (f"{total} {{}}", f"{{}} {total}")}
        of_groups = {form.format(group) for group in set(labels) for form in forms}
        rows = (row for row, label in zip(body.rows, labels, strict=True) if label in of_groups)
        reasons |= dict.fromkeys(rows, "it is labelled as the total of a group")
    body.leave_out(Fate.TOTAL, reasons)


def summed_totals(body: Body, bounds: Floats, groups: Bools) -> dict[int, str]:
    """Return the rows that are the sums of others, and have no name or one that hints at a total.

    `bounds` has the durations by position, and `groups` tells which are roll-ups already.
    """
    if "name" not in body.cells:
        return {}
    terms = np.where(groups[:, None], 0, bounds)
    labelled, suspects = np.zeros((2, len(bounds)), bool)
    for at in _may_be_labelled(body):
        labelled[at], suspects[at] = _has_the_word(body, at), _may_be_total(body, at)
    if labelled.any():  # Even "Total kitchen" is one, if enough rows add up to it.
        suspects |= _subtotals(body.rows, bounds, terms, labelled | suspects, _TELLING_TERMS)[0]
    if suspects.all() or not suspects.any():
        return {}

    sum_of_jobs = terms[~suspects].sum(axis=0)
    sure, repeats_one_job = _subtotals(body.rows, bounds, terms, suspects)
    if (~suspects).sum() > 1:
        sure |= suspects & _equal(bounds, sum_of_jobs)
        # A grand total also counts the suspects that are jobs, and this sum counts it once more.
        sure |= suspects & _equal(2 * bounds, terms[~sure].sum(axis=0))
    # The sums may count finished or unchosen rows, whose numbers were never read. What has no
    # name and is larger than all jobs together is then no job either.
    if any(map(body.rows_that_are, (Fate.FINISHED, Fate.FILTERED, Fate.UNSELECTED))):
        sure |= suspects & (bounds > sum_of_jobs).all(axis=1)
    # A row that repeats one neighbour is a subtotal only in a table that has clearer totals.
    if not sure.any():
        return {}
    totals = np.flatnonzero(sure | repeats_one_job)
    return {body.rows[at]: "its numbers are the sums of other rows" for at in totals}


def _subtotals(
    rows: list[int], bounds: Floats, terms: Floats, suspects: Bools, several: int = 2
) -> tuple[Bools, Bools]:
    """Tell which suspects sum a run of jobs beside them: of `several` or more, and of fewer."""
    of_several, of_one = np.zeros((2, len(bounds)), bool)
    # A run of jobs ends at a suspect, and wherever rows were left out.
    breaks = np.flatnonzero(suspects[1:] | suspects[:-1] | (np.diff(rows) > 1)) + 1
    for start, stop in pairwise([0, *breaks.tolist(), len(bounds)]):
        if suspects[start]:
            continue
        sum_of_run = terms[start:stop].sum(axis=0)
        found = of_several if stop - start >= several else of_one
        for neighbour in (start - 1, stop):
            if 0 <= neighbour < len(bounds) and suspects[neighbour]:
                found[neighbour] |= _equal(bounds[neighbour], sum_of_run)
    return of_several, of_one


def roll_ups(bounds: Floats) -> list[int]:
    """Return the jobs whose numbers are the sums of all others, or each of a section beside it."""
    if len(bounds) <= _TELLING_TERMS:
        return []
    return _grand_totals(bounds) or _section_heads(bounds) or _section_feet(bounds)


def _grand_totals(bounds: Floats) -> list[int]:
    """Return the rows that are the sum of all others, and so half of the sum of all."""
    is_half = _equal(2 * bounds, bounds.sum(axis=0)) & bounds.any(axis=1)
    places: list[int] = np.flatnonzero(is_half).tolist()
    if len(bounds) <= 2 * _TELLING_TERMS:  # Among so few, only the first or last row is suspect.
        return [at for at in places if at in (0, len(bounds) - 1)]
    return places


def _section_heads(bounds: Floats) -> list[int]:
    """Return the rows that each sum the next two or more, if that accounts for the whole table."""
    running_sums = np.cumsum(bounds, axis=0)
    running_size = running_sums.sum(axis=1)  # It never falls, so it can be bisected.
    heads, head = [], 0
    while head < len(bounds):
        # The section can end only where the rows after its head have reached the head's size.
        size_at_end = running_size[head] + bounds[head].sum()
        last = int(np.searchsorted(running_size, size_at_end * (1 - 1e-9)))  # Less rounding.
        if not head + 2 <= last < len(bounds):
            return []
        if not _equal(bounds[head], running_sums[last] - running_sums[head]):
            return []
        heads.append(head)
        head = last + 1
    return heads


def _section_feet(bounds: Floats) -> list[int]:
    """Return the rows that each sum those before them: the heads of the table upside down."""
    return sorted(len(bounds) - 1 - head for head in _section_heads(bounds[::-1]))


def _may_be_labelled(body: Body) -> Iterator[int]:
    """Yield the positions with no name, or with a word for totals somewhere in it."""
    if (names := body.cells.get("name")) is None:
        first_column = next(iter(body.cells.values()))
        wide = max(map(len, body.grid.rows)) > len(body.cells)
        yield from (at for at, cell in enumerate(first_column) if wide or not cell[:1].isdigit())
        return
    entries = [*section("rows.labels.totals"), *section("rows.labels.sums")]
    words = {form for entry in entries for form in (entry.casefold(), phrase(entry))}
    # Most tables hold none of these words, and one search through all names shows that.
    text = normal("\n".join(names)).casefold()
    present = [word for word in words if word in text]
    if present or not all(names):
        for at, name in enumerate(map(str.casefold, map(normal, names))):
            if not name or any(word in name for word in present):
                yield at


def _may_be_total(body: Body, at: int) -> bool:
    """ "Summary", "Phase 1 total" and "Total hours" may be, but not "Total rewrite"."""
    row, name = body.rows[at], body.cells["name"][at]
    if row in body.literal:
        return False
    if not name:
        cells = tidy_all(body.grid.rows[row])
        return _has_the_word(body, at) or all(is_blank(c) or looks_numeric(c) for c in cells)
    label, totals = phrase(name), phrases("rows.labels.totals")
    first, _, rest = label.partition(" ")
    if label in phrases("rows.labels.sums") or label.rpartition(" ")[2] in totals:
        return True
    is_of = rest.partition(" ")[0] in phrases("rows.labels.of") or re.match(r"\w+ ?[-–:] ", name)
    says_what = is_of or header_of(rest).role == "duration"
    section_names = (phrase(verdict.name) for verdict in body.verdicts.values())
    return first in totals and bool(says_what or rest in section_names)


def _has_the_word(body: Body, at: int) -> bool:
    """Tell whether a row's name, or else its first text, has a word for totals."""
    has_it = not phrases("rows.labels.totals").isdisjoint(words_of(body.name(at)))
    return has_it and body.rows[at] not in body.literal


def _equal(bounds: Floats, sums: Floats) -> Bools:
    return np.asarray(np.isclose(bounds, sums, rtol=_TOLERANCE, atol=0).all(axis=-1))
