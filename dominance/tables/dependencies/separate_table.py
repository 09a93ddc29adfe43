"""Links that stand in a table of their own, one to a row, as planning tools export them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dominance.tables.cells.amounts import is_blank
from dominance.tables.cells.dates import looks_like_date
from dominance.tables.cells.dependency_words import Direction, direction_of, key_rank
from dominance.tables.cells.headers import has_word, header_of
from dominance.tables.cells.lags import heads_lags, split_terms, terms_in, type_named
from dominance.tables.dependencies.ties import Terms
from dominance.tables.shared.grid import Grid, Listed
from dominance.tables.shared.vocabulary import phrase, words_of

#: A title or a row of field names may stand above the header, but not more rows than this.
_TOP_ROWS = 10
_FIRSTS = ("from", "source", "pred", "predecessor")
_THENS = ("to", "target", "succ", "successor")
_FILLERS = ("id", "uid", "key", "code", "name", "task", "activity", "job", "node", "issue")


@dataclass(frozen=True)
class LinkSheet:
    """A table of links."""

    #: The references to the job that comes first and to the one that waits, and each link's terms.
    pairs: list[tuple[str, str]]
    terms: list[Terms]
    grid: Grid
    #: The words that stand for a type, but are none that we know.
    unknown_types: list[str]


def link_sheets(grids: Iterable[Grid]) -> list[LinkSheet]:
    """Return those grids that list links and no durations.

    >>> grid = Grid("Plan", [["From", "To"], ["Dig", "Pave"]], "sheet", "Links")
    >>> link_sheets([grid])[0].pairs
    [('Dig', 'Pave')]
    """
    return [sheet for grid in grids if (sheet := _link_sheet(grid))]


def _link_sheet(grid: Grid) -> LinkSheet | None:
    top = list(grid.filled_rows(most=1 if grid.kind == "records" else _TOP_ROWS))
    found = None
    for at, cells in top:
        ends = _end_columns(cells)
        if found and not (ends and _labels_columns(cells, ends)):
            break
        if any(map(_heads_durations, cells)):
            return None
        if ends:  # Primavera puts a row of labels under its row of field names.
            found = at, cells, ends
    if found is None:
        return None

    header_row, headers, (first, then) = found
    lags = [at for at, header in enumerate(headers) if heads_lags(header)][:1]
    types = [at for at, header in enumerate(headers) if has_word(header, "relations")]
    pairs, terms, words = [], [], dict[str, None]()
    for row, cells in grid.filled_rows(header_row + 1, most=len(grid.rows)):
        cells += [""] * (len(headers) - len(cells))
        links = [(a, b) for a in _references(cells[first]) for b in _references(cells[then])]
        pairs += links
        text = terms_in((headers[at], cells[at]) for at in types + lags)
        terms += [Terms(*split_terms(text), grid, row, next(iter(lags), None))] * len(links)
        words |= {cells[at]: None for at in types if not is_blank(cells[at])}
    if all(looks_like_date(end) or re.match(r"\d\d?:\d\d", end) for pair in pairs for end in pair):
        return None  # "From" and "To" also head a list of holidays.
    unknown = [word for word in words if not type_named(word)]
    return LinkSheet(pairs, terms, grid, unknown)


def _end_columns(headers: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns of the job that comes first and of the one that waits."""
    firsts = _columns_of(headers, _FIRSTS, Direction.PREDECESSORS)
    thens = _columns_of(headers, _THENS, Direction.SUCCESSORS)
    ends = firsts + thens
    jobs = [at for at, header in enumerate(headers) if at not in ends and _heads_jobs(header)]
    if firsts and thens:
        # Beside a column of jobs, "From" and "To" are more likely the ends of their ranges.
        if any(header_of(headers[at]).role in ("task", "title") for at in jobs) and all(
            phrase(headers[at]) in ("from", "to") for at in (firsts[0], thens[0])
        ):
            return None
        return firsts[0], thens[0]
    # With one end named, the other is the row's own job. A lone "Source" could be anything.
    if jobs and firsts and direction_of(headers[firsts[0]]):
        return firsts[0], jobs[0]
    if jobs and thens and direction_of(headers[thens[0]]):
        return jobs[0], thens[0]
    return None


def _columns_of(headers: Sequence[str], words: Sequence[str], direction: Direction) -> list[int]:
    bare = [" ".join(word for word in words_of(text) if word not in _FILLERS) for text in headers]
    directions = map(direction_of, headers)
    return [at for at, way in enumerate(directions) if way is direction or bare[at] in words]


def _labels_columns(cells: Sequence[str], ends: tuple[int, int]) -> bool:
    """Tell a second row of headers from a link between jobs such as "Pred 1" and "Task 2"."""
    return not any(re.search(r"\d", cells[at]) for at in ends)


def _heads_jobs(header: str) -> bool:
    return key_rank(header) is not None or header_of(header).role in ("task", "title", "id")


def _heads_durations(header: str) -> bool:
    is_lag = heads_lags(header)
    is_word = len(header) > 1  # A lone letter may be a job's key as well as a bound.
    return is_word and not is_lag and header_of(header).role in ("lower", "upper", "duration")


def _references(cell: str) -> list[str]:
    items = cell.items if isinstance(cell, Listed) else [cell]
    # Here 0, "start" and "end" may well be jobs: a row would not be there without a link.
    return [str(item) for item in items if not is_blank(item)]
