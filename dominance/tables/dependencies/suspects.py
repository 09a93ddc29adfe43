"""Columns that look like links, under a header that we do not know."""

import re
from collections.abc import Sequence

from dominance.base.text import short
from dominance.model.dependencies import find_cycle
from dominance.tables.cells.dependency_words import key_rank, rules_out_links
from dominance.tables.cells.headers import header_of
from dominance.tables.dependencies.detection import Target, best_target, targets
from dominance.tables.dependencies.directory import folded
from dominance.tables.dependencies.references import Reference, references_in, says_none
from dominance.tables.rows.body import Body

__all__ = ["suspect_warnings"]

#: Only the top of a table is looked at, so that a large one without links reads no slower.
_ROWS = 500
#: A column's first filled cells tell what it refers to, and rule most columns out.
_FIRST_CELLS = 8
#: This share of a column's filled cells must hold nothing but references to other rows.
_KNOWN_SHARE = 0.75
#: So many different numbers, each that of an earlier row, are no coincidence.
_MANY_NUMBERS = 6
#: A reference that could as well be a grade, a size or a count.
_SLIGHT = re.compile(r"\d\d?|[a-z]")


def suspect_warnings(body: Body, keys: Sequence[int]) -> list[str]:
    """Return a warning for each unused column whose cells refer to other jobs."""
    rows, layout = body.rows[:_ROWS], body.layout
    suspects = {}
    for column, header in enumerate(layout.headers):
        if column in keys or column in layout.columns.values() or not _may_head_links(header):
            continue
        cells = {row: body.text(row, column) for row in rows}
        empty = set(filter(says_none, set(cells.values())))
        filled = {row: cell for row, cell in cells.items() if cell not in empty}
        if filled and empty:  # Some job waits for nothing, or else the links form a cycle.
            suspects[column] = filled
    if not suspects:
        return []

    names = dict(zip(rows, body.cells.get("name", ()), strict=False))
    candidates = [Target(names), *targets(body, rows, keys, suspects)]
    return [
        f"{layout.title(column)} looks like links between jobs, but the order ignores it. If it "
        f'lists the jobs that come first, say --depends-on "{short(layout.headers[column])}"; '
        "if not, --depends-on none."
        for column, cells in suspects.items()
        if _refer_to_jobs(body, candidates, cells)
    ]


def _may_head_links(header: str) -> bool:
    unknown = header_of(header).role is None and key_rank(header) is None
    return bool(header) and unknown and not rules_out_links(header)


def _refer_to_jobs(body: Body, candidates: list[Target], cells: dict[int, str]) -> bool:
    first_cells = list(cells.items())[:_FIRST_CELLS]
    directory = best_target(candidates, first_cells).directory
    if not any(one.rows for _, cell in first_cells for one in references_in(cell, directory)):
        return False

    parsed = {cell: references_in(cell, directory) for cell in set(cells.values())}
    mentions = {row: parsed[cell] for row, cell in cells.items()}
    known = {row: found for row, found in mentions.items() if all(one.rows for one in found)}
    if len(known) < _KNOWN_SHARE * len(cells):
        return False
    links = [(one.rows[0], row) for row, found in known.items() for one in found]
    if not links or find_cycle(len(body.grid.rows), links):
        return False
    if any(_is_telling(cells[row], found, body) for row, found in known.items()):
        return True
    firsts = {first for first, _ in links}
    return len(firsts) >= _MANY_NUMBERS and all(first < then for first, then in links)


def _is_telling(cell: str, found: list[Reference], body: Body) -> bool:
    """Tell whether a cell could hardly be a small number, a range of them or a grade."""
    if any(one.ranged for one in found) or re.fullmatch(r"\d+ ?/ ?\d+|[A-Z]+", cell):
        return False
    if re.fullmatch(r"\d+,\d+", cell):  # It may have a decimal comma.
        return body.grid.delimiter == ","
    return len(found) > 1 or any(not _SLIGHT.fullmatch(folded(one.text)) for one in found)
