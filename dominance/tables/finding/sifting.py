"""Rows that are not jobs, and names that are missing or repeated."""

from itertools import pairwise

import numpy as np

from dominance.arrays import Bools, Floats
from dominance.tables.cells.amounts import is_blank
from dominance.tables.finding.body import Body
from dominance.tables.finding.layout import DURATIONS
from dominance.tables.grid import tidy_all
from dominance.text import listing

__all__ = ["distinct_names", "skip_labelled_rows", "unnamed_totals"]

_TOTALS = {"total", "totals", "subtotal", "sub-total", "sub total", "grand total", "sum"}
_TOTALS |= {"aggregated", "summe", "gesamt", "zwischensumme", "totale", "totaal", "итого", "合计"}


def skip_labelled_rows(body: Body) -> None:
    """Drop blank rows, headings, repeats of the header, and rows that are labelled as totals."""
    grid, layout = body.grid, body.layout
    numbers = [cells for role, cells in body.cells.items() if role in (*DURATIONS, "weight")]
    above = tidy_all(grid.rows[layout.start - 1]) if layout.headers else []
    header, names = list(filter(None, above)), body.cells.get("name", [])

    def kind_of(at: int) -> str | None:
        cells = list(filter(None, tidy_all(grid.rows[body.rows[at]])))
        if any(map(_is_total, [names[at]] if names and names[at] else cells)):
            return "totals"
        if all(is_blank(column[at]) for column in numbers):
            return "blank" if all(map(is_blank, cells)) else "headings, with no numbers"
        return "repeats of the header" if cells == header else None

    suspects = {at for at, cell in enumerate(numbers[0]) if not cell[:1].isdigit()}
    suspects |= {at for at, name in enumerate(names) if not name or _is_total(name)}
    found: dict[str, list[int]] = {}
    for at in sorted(suspects):
        if body.rows[at] not in body.literal and (kind := kind_of(at)):
            found.setdefault(kind, []).append(at)
    for kind, places in found.items():
        if kind != "blank":
            body.note_skipped(places, kind)
    body.drop([at for places in found.values() for at in places])


def unnamed_totals(body: Body, bounds: Floats) -> list[int]:
    """Find the rows with no name whose bounds are the sums of a neighbouring run, or of all."""
    if "name" not in body.cells:
        if len(bounds) > 3 and bounds[-1].any() and _equal(2 * bounds[-1], bounds.sum(axis=0)):
            body.notes.append(
                f"The numbers of {body.label(len(bounds) - 1)} are the sums of the others. "
                "It was read as a job; if it is a total, delete it."
            )
        return []
    unnamed = np.array([not name for name in body.cells["name"]])
    if not unnamed.any():
        return []
    # A run ends at an unnamed row, and wherever rows were dropped.
    breaks = np.flatnonzero(unnamed[1:] | unnamed[:-1] | (np.diff(body.rows) > 1)) + 1
    totals = np.zeros(len(bounds), bool)
    for start, stop in pairwise([0, *breaks.tolist(), len(bounds)]):
        for at in (start - 1, stop) if not unnamed[start] else ():
            if 0 <= at < len(bounds) and unnamed[at]:
                totals[at] |= _equal(bounds[at], bounds[start:stop].sum(axis=0))
    rest = bounds[~totals].sum(axis=0)
    totals |= unnamed & (_equal(2 * bounds, rest) | _equal(bounds, bounds[~unnamed].sum(axis=0)))
    return np.flatnonzero(totals).tolist() if not unnamed.all() else []


def distinct_names(body: Body) -> list[str] | None:
    """Name a job that has no name after its row, and number the repeats."""
    if (names := body.cells.get("name")) is None:
        return None
    names = list(map(str, names))
    if unnamed := [at for at, name in enumerate(names) if not name]:
        for at in unnamed:
            names[at] = body.grid.place(body.rows[at]).capitalize()
        listed = listing([names[at] for at in unnamed])
        body.notes.append(f"Jobs with no name are called after their place: {listed}.")
    if len(taken := set(names)) == len(names):
        return names

    counts, renamed = dict[str, int](), []
    for at, name in enumerate(names.copy()):
        counts[name] = counts.get(name, 0) + 1
        if counts[name] > 1:
            while (new := f"{name} ({counts[name]})") in taken:
                counts[name] += 1
            taken.add(new)
            names[at] = new
            renamed.append(new)
    body.notes.append(f"Repeated names got a number: {listing(renamed)}.")
    return names


def _is_total(label: str) -> bool:
    return len(label) < 20 and label.strip(":.* ").casefold() in _TOTALS


def _equal(bounds: Floats, sums: Floats) -> Bools:
    return np.asarray(np.isclose(bounds, sums, rtol=1e-6, atol=0).all(axis=-1))
