"""Columns that look like links, under a header that we do not know."""

import re
from collections.abc import Sequence

from dominance.links import find_cycle
from dominance.tables.cells.headers import header_of
from dominance.tables.finding.body import Body
from dominance.tables.links.columns import Target, best_target, targets
from dominance.tables.links.directory import Directory, folded
from dominance.tables.links.headers import key_rank, rules_out_links
from dominance.tables.links.references import Reference, references_in, says_none
from dominance.text import short

__all__ = ["suspect_warnings"]

#: Only the top of a table is looked at, so that a large one without links reads no slower.
_ROWS = 500
#: This share of a column's filled cells must hold nothing but references to other rows.
_KNOWN_SHARE = 0.75
#: So many different numbers, each that of an earlier row, are no coincidence.
_MANY_NUMBERS = 6
#: A reference that could as well be a grade, a size or a count.
_SLIGHT = re.compile(r"\d\d?|[a-z]")


def suspect_warnings(body: Body, keys: Sequence[int]) -> list[str]:
    """Return a warning for each unused column whose cells refer to other jobs."""
    rows, layout = body.rows[:_ROWS], body.layout
    warnings = []
    for column, header in enumerate(layout.headers):
        if column in keys or column in layout.columns.values() or not _may_head_links(header):
            continue
        cells = {row: cell for row in rows if not says_none(cell := body.text(row, column))}
        # Some job waits for nothing, or else the links would form a cycle.
        if 0 < len(cells) < len(rows) and _refer_to_jobs(body, rows, keys, column, cells):
            warnings.append(
                f"{layout.title(column)} looks like links between jobs, but the order ignores it. "
                f'If it lists the jobs that come first, say --depends-on "{short(header)}"; '
                "if not, --depends-on none."
            )
    return warnings


def _may_head_links(header: str) -> bool:
    unknown = header_of(header).role is None and key_rank(header) is None
    return bool(header) and unknown and not rules_out_links(header)


def _refer_to_jobs(
    body: Body, rows: Sequence[int], keys: Sequence[int], column: int, cells: dict[int, str]
) -> bool:
    names = dict(zip(rows, body.cells.get("name", ()), strict=False))
    candidates = [Target(names), *targets(body, rows, keys, [column])]
    directory = Directory(best_target(candidates, list(cells.items())[:20]).labels)
    mentions = {row: references_in(cell, directory) for row, cell in cells.items()}
    known = {row: found for row, found in mentions.items() if all(one.rows for one in found)}
    if len(known) < _KNOWN_SHARE * len(cells):
        return False
    links = [(one.rows[0], row) for row, found in known.items() for one in found]
    if not links or any(first == then for first, then in links) or find_cycle(rows[-1] + 1, links):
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
