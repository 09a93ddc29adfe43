"""Finished work: by its status, a checkbox, or a progress of 100 %."""

import re
from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import compress

from dominance.base.commands import flags
from dominance.base.text import listing, short
from dominance.tables.cells.amounts import is_blank
from dominance.tables.cells.dates import looks_like_date
from dominance.tables.cells.progress import CLOSED, shares_in, status_of
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body, Fate
from dominance.tables.rows.clues import estimate_words, unestimated_rows
from dominance.tables.rows.selection import Condition, excluding
from dominance.tables.shared.vocabulary import meanings, phrase, phrases

#: So many unknown statuses are offered.
_MOST_WORDS = 10
#: Whatever begins like a day is one of completion, be it in a form that no plan could go by.
_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}|\w{3} \w{3} \d\d \d{4}")
_TICKED_NAME = re.compile(r"\[[xX]\] |[✓✔✅☑]")


def leave_out_finished(body: Body, options: ReadOptions, conditions: list[Condition]) -> None:
    """Leave out the rows that any sign calls finished, and warn of statuses that say neither."""
    if body.literal and not body.layout.plan_columns:
        return
    reasons = {} if body.literal else dict(_marked_in_place(body, options.all_rows))
    # What the user asks for by its status is wanted, whatever the status means.
    asked_for = {at for condition in conditions if condition.keeps for at in condition.columns}
    about = body.layout.about
    judged = [(at, role) for role in _JUDGES for at in about.get(role, ()) if at not in asked_for]

    understood, unknown = set[int](), dict[int, dict[int, str]]()
    unfinished, dated = _unfinished_by_share(body), list[int]()
    for column, role in judged:
        body.uses[column] = (
            "the share done" if role == "share_done" else "whether a row is finished"
        )
        cells, title = body.column(column), body.layout.title(column)
        meaning = _JUDGES[role](set(cells))
        says = {cell: f"{title} says '{short(cell)}'" for cell in meaning if meaning[cell]}
        cancelling = {cell for cell in meaning if status_of(cell) == "cancelled"}
        unclear = {cell for cell in meaning if meaning[cell] is None}
        found = dict(_among(body, cells, says))
        # The latest share counts for more than an earlier one, and than a mere date.
        for row in unfinished & found.keys():
            if role == "share_done":
                del found[row]
            elif _is_date(found[row]):
                del found[row]
                dated.append(row)
        reasons = {row: says[cell] for row, cell in found.items()} | reasons
        body.cancelled.update(row for row, _ in _among(body, cells, cancelling))
        if unclear:
            unknown[column] = dict(_among(body, cells, unclear))
        if role == "status" and len(judged) > 1:  # Jira's "Status Category" explains any status.
            clear = {cell for cell in meaning.keys() - unclear if not is_blank(cell)}
            understood.update(row for row, _ in _among(body, cells, clear))

    if kept := [body.name(body.position(row)) for row in sorted({*dated} - reasons.keys())]:
        body.warnings.append(
            f"Kept as open, with a date of completion but less than 100% done: {listing(kept)}. "
            "If the dates are right, use --share-done none."
        )
    if options.all_rows:
        marked = dict(_marked_in_place(body, only_without_numbers=True))
        without_numbers = unestimated_rows(body) | marked.keys()
        reasons = {row: reason for row, reason in reasons.items() if row in without_numbers}
    elif "actual" in body.cells:
        reasons = _without_actual(body, reasons)
    else:
        settled = understood | reasons.keys() if unknown else set()
        selected_by = {at for condition in conditions for at in condition.columns}
        for column in unknown.keys() - selected_by:
            words = [cell for row, cell in unknown[column].items() if row not in settled]
            _warn_of_unknown(body, column, list(dict.fromkeys(words)))
    body.leave_out(Fate.FINISHED, reasons)


def _unfinished_by_share(body: Body) -> set[int]:
    latest: dict[int, Fraction] = {}
    for cells in map(body.column, reversed(body.layout.about.get("share_done", []))):
        shares = shares_in(set(cells))
        latest |= {row: shares[cell] for row, cell in _among(body, cells, shares)}
    return {row for row, share in latest.items() if share < 1}


def _is_date(cell: str) -> bool:
    return bool(_DATE.match(cell)) or looks_like_date(cell)


def _among(body: Body, cells: list[str], wanted: Collection[str]) -> Iterator[tuple[int, str]]:
    """Yield the rows whose cell is one of some, with that cell."""
    return compress(zip(body.rows, cells, strict=True), map(wanted.__contains__, cells))


def _without_actual(body: Body, finished: dict[int, str]) -> dict[int, str]:
    """In hindsight, finished work with an estimate and an actual duration is what is judged."""
    cells = zip(body.rows, body.cells["actual"], strict=True)
    timed = {row for row, cell in cells if not is_blank(cell)} - estimate_words(body).keys()
    if timed & finished.keys():
        body.notes.append("Finished rows that have an actual duration were kept.")
    return {row: reason for row, reason in finished.items() if row not in timed}


def _marked_in_place(body: Body, only_without_numbers: bool) -> Iterator[tuple[int, str]]:
    """Yield the rows that say so in place of their estimate, or with a tick before their name."""
    finished = phrases("rows.status.finished") | phrases("rows.status.cancelled")
    for row, words in estimate_words(body).items():
        if words and words <= finished:
            if words <= phrases("rows.status.cancelled"):
                body.cancelled.add(row)
            yield row, f"its estimate says '{min(words)}'"
    names = body.cells.get("name", [])
    if not only_without_numbers and _TICKED_NAME.search("".join(names)):
        for row, name in zip(body.rows, names, strict=True):
            if _TICKED_NAME.match(name):
                yield row, "its name is ticked"


def _by_status(cells: Collection[str]) -> dict[str, bool | None]:
    states = {cell: "open" if is_blank(cell) else status_of(cell) for cell in cells}
    return {cell: None if state is None else state in CLOSED for cell, state in states.items()}


def _by_checkbox(cells: Collection[str]) -> dict[str, bool | None]:
    """Such a column may also hold a status, a percentage, or the day of completion."""
    found, shares = _by_status(cells), _by_share(cells)
    # Mere zeros and ones are boxes, and any other number shows that the column holds shares.
    has_shares = any(share is not None and cell.strip("01.") for cell, share in shares.items())
    for cell in cells:
        if has_shares and shares[cell] is not None:
            found[cell] = shares[cell]
        elif box := meanings("rows.checkbox").get(phrase(cell.removesuffix(".0"))):
            found[cell] = box == "ticked"
        elif _is_date(cell):
            found[cell] = True
        elif phrase(cell) in phrases("calendar.undated"):
            found[cell] = False
    return found


def _by_share(cells: Collection[str]) -> dict[str, bool | None]:
    return _by_status(cells) | {cell: share == 1 for cell, share in shares_in(cells).items()}


#: Each says of a column's distinct cells whether they mean finished, or None if that is unknown.
_JUDGES = {"status": _by_status, "done": _by_checkbox, "share_done": _by_share}


def _warn_of_unknown(body: Body, column: int, words: list[str]) -> None:
    if words:
        header = body.layout.headers[column]
        choices = [flags({"where": excluding(header, [word])}) for word in words[:_MOST_WORDS]]
        body.warnings.append(
            f"{body.layout.title(column)} has words that are not known, so their rows were kept: "
            f"{listing([f'{word!r}' for word in words], _MOST_WORDS)}. Leave out whichever means "
            f"finished: {' or '.join(choices)}."
        )
