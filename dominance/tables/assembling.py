"""From a table that has been found to an `Instance`, with notes on how it was read."""

import numpy as np

from dominance.checks import faults
from dominance.errors import InputError
from dominance.exact import Column
from dominance.instance import Instance
from dominance.tables.cells.headers import header_of
from dominance.tables.cells.numerals import decimal_marks
from dominance.tables.finding.body import Body
from dominance.tables.finding.layout import DURATIONS, Layout
from dominance.tables.finding.sifting import distinct_names, skip_labelled_rows, unnamed_totals
from dominance.tables.grid import Grid
from dominance.tables.links.table import TableLinks
from dominance.tables.options import ROLES, ReadOptions
from dominance.tables.values.durations import Durations
from dominance.tables.values.weights import read_weights, set_aside_unusable
from dominance.text import listing, percent, short

__all__ = ["assemble"]


def assemble(grid: Grid, layout: Layout, options: ReadOptions) -> Instance:
    """Sift the rows, read their numbers, and check them."""
    if options.spread is not None and "duration" not in layout.columns:
        raise InputError(
            f"{grid.label} has two bounds, but --spread is for one duration. Name its column "
            "with --duration."
        )
    body = Body(grid, layout)
    links = TableLinks(body, options)
    skip_labelled_rows(body)
    if not body.rows:
        raise InputError(" ".join([f"{grid.label} has a header, but no jobs.", *body.notes])[:600])
    set_aside_unusable(body, options)
    body.check_cells(links.columns)

    marks = _marks(body, options)
    durations = Durations(body, marks, options)
    columns = durations.columns
    totals = unnamed_totals(body, np.column_stack([c.floats for c in columns.values()]))
    if "weight" in body.cells:
        columns["weight"] = read_weights(body, marks["weight"], options)
    _blame_faults(body, columns)
    links.check_cells()

    body.note_skipped(totals, "totals, with no name")
    for at in totals:
        body.problems.pop(body.rows[at], None)
    body.settle_problems(options.skip_invalid, len(body.rows) - len(totals))
    if dropped := totals + np.searchsorted(body.rows, list(body.problems)).tolist():
        kept = np.delete(np.arange(len(body.rows)), dropped)
        columns = {key: column.take(kept) for key, column in columns.items()}
        body.drop(dropped)

    names = distinct_names(body)
    ids, precedence = links.keys(), links.precedence(names)
    notes = [_how_it_was_read(body, links.roles, durations.unit, options)]
    notes += [*_what_else_is_there(grid, layout), *grid.notes, *body.notes]
    numbers = (columns["lower"], columns["upper"], columns.get("weight"))
    return Instance(
        *numbers,
        names,
        columns.get("likely"),
        unit=durations.unit,
        notes=notes,
        warnings=body.warnings,
        precedence=precedence,
        ids=ids,
    )


def _marks(body: Body, options: ReadOptions) -> dict[str, str]:
    places = {
        role: body.layout.columns[role] for role in (*DURATIONS, "weight") if role in body.cells
    }
    marks = dict.fromkeys(places.values(), options.decimal or ".")
    if not options.decimal:
        scaled = "weight" if options.scale else None
        cells = {column: body.cells[role] for role, column in places.items() if role != scaled}
        marks |= decimal_marks(body.grid, cells, body.rows, body.notes)
    return {role: marks[column] for role, column in places.items()}


def _blame_faults(body: Body, columns: dict[str, Column]) -> None:
    lower, upper = columns["lower"].floats, columns["upper"].floats
    if "lower" in body.cells and (lower > upper).sum() > 1 and not (lower < upper).any():
        low, high = (body.layout.title(body.layout.columns[role]) for role in ("lower", "upper"))
        remedy = f"--lower {high} --upper {low}" if body.layout.headers else "--columns"
        raise InputError(
            f"{body.grid.label}: {low} is above {high} on every row with a range, so the two "
            f"columns seem swapped. If so, say {remedy}."
        )
    for at, key, fault in faults(columns):
        body.blame(at, key if key in body.cells else "duration", fault, quote=False)


def _how_it_was_read(
    body: Body, further: dict[int, str], unit: str | None, options: ReadOptions
) -> str:
    grid, layout = body.grid, body.layout
    used = {role: layout.columns[role] for role in ROLES if role in body.cells}
    readings = [(column, ROLES[role]) for role, column in used.items()] + list(further.items())
    # A tracker repeats a header for each link, and once is enough to say.
    parts = ", ".join(dict.fromkeys(f"{layout.title(at)} as {what}" for at, what in readings))
    sentences = [f"From {grid.part}, read {parts}." if grid.part else f"Read {parts}."]
    if options.spread is not None:
        sentences.append(f"Single durations got ±{percent(float(options.spread))}.")
    if unit:
        sentences.append(f"Durations are in {short(unit)}.")
    if "weight" not in used:
        sentences.append("Every job has the weight 1.")
    read = {column for column, _ in readings}
    others = [repr(text) for at, text in enumerate(layout.headers) if text and at not in read]
    if others and not body.literal:
        sentences.append(f"Not used: {listing(others)}.")
    return " ".join(sentences)


def _what_else_is_there(grid: Grid, layout: Layout) -> list[str]:
    notes = [
        f"The order ignores '{short(text)}': it knows no due dates."
        for text in layout.headers
        if header_of(text).role == "due"
    ]
    titles = [(at, cells) for at, cells in grid.filled_rows() if at < layout.top]
    above = [f"{grid.place(at)} ({short(next(filter(None, cells)))})" for at, cells in titles]
    return notes + ([f"Skipped above the table: {', '.join(above)}."] if above else [])
