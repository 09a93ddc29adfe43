"""Which columns hold links, and what their references refer to."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.cells.dependency_words import (
    Direction,
    direction_of,
    folded,
    key_rank,
    says_none,
)
from dominance.tables.cells.headers import has_word, header_of, is_special
from dominance.tables.cells.lags import type_named
from dominance.tables.columns.roles import columns_named, is_refused
from dominance.tables.dependencies.references import Directory, Labels, references_in
from dominance.tables.rows.body import Body
from dominance.tables.shared.own_format import ID, LINKS

#: So many cells of links are enough to tell what they refer to.
_SAMPLE = 100


@dataclass(frozen=True)
class Target:
    """What references may refer to: a `column` of keys, the names, or a `numbering` of the rows."""

    labels: Labels
    column: int | None = None
    numbering: str | None = None
    doubtful: bool = False

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.labels)


def link_columns(body: Body, wanted: str | None) -> dict[int, Direction]:
    """Return the columns of links: those that the user named, or else those known by header."""
    headers = body.layout.headers
    if wanted is not None:
        asked = _asked_for(body, wanted, "--depends-on")
        directions = {at: direction_of(headers[at]) for at in asked}
        return {at: direction or Direction.PREDECESSORS for at, direction in directions.items()}
    only_ours = body.grid.verbatim or (bool(body.literal) and LINKS in headers)
    free = [at for at in _free(body) if headers[at] == LINKS or not only_ours]
    found = {at: direction for at in free if (direction := direction_of(headers[at]))}
    return {at: direction for at, direction in found.items() if not body.layout.profile(at).dates}


def term_columns(body: Body, links: Collection[int]) -> dict[int, str]:
    """Return the columns for the type and then the lag of each row's links, with what they hold."""
    layout = body.layout
    free = [at for at in _free(body) if at not in links and not body.literal]
    relations = (at for at in free if has_word(layout.headers[at], "relations"))
    words = {at: layout.profile(at).distinct for at in relations if layout.profile(at).cells}
    types = [at for at in words if all(type_named(w) and not w.isdecimal() for w in words[at])]
    lags = [at for at in free if has_word(layout.headers[at], "lags")]
    return dict.fromkeys(types[:1], "the links' types") | dict.fromkeys(lags[:1], "the lags")


def key_columns(body: Body, wanted: str | None) -> list[int]:
    """Return the columns that may hold keys by their header, the likeliest first."""
    headers = body.layout.headers
    if wanted is not None:
        return _asked_for(body, wanted, "--id")[:1]
    if body.literal:
        return [at for at in _free(body) if headers[at] == ID]
    ranks = {at: rank for at in _free(body) if (rank := key_rank(headers[at])) is not None}
    likeliest_first = sorted(ranks, key=ranks.__getitem__)
    # Codes under "Task" are keys, once words have been found for the names.
    named = (at for at in _free(body) if header_of(headers[at]).role in ("title", "task"))
    likeliest_first += [at for at in named if at not in ranks and _are_distinct_codes(body, at)]
    return [at for at in likeliest_first if any(body.text(row, at) for row in body.rows)]


def targets(
    body: Body, rows: Sequence[int], keys: Sequence[int], taken: Iterable[int]
) -> Iterator[Target]:
    """Yield what the links of some rows may refer to besides the names, the likeliest first.

    `keys` are the columns known to hold keys, and `taken` those that cannot.
    """
    for column in keys:
        yield Target({row: body.text(row, column) for row in rows}, column)

    for column in sorted(set(_free(body)) - {*keys, *taken}) if not body.literal else ():
        labels = {row: body.text(row, column) for row in rows}
        if _could_be_keys(body, column, list(labels.values()), has_rival=bool(keys)):
            yield Target(labels, column)

    # Keys such as 1.2 or G-1 may stand beside links by row number, but whole numbers do not.
    if not any(_counts(body, rows, column) for column in keys):
        places = {row: str(place) for place, row in enumerate(rows, start=1)}
        yield Target(places, numbering="1 being the first row under the header")
        if body.grid.kind != "records":
            lines = {row: str(row + body.grid.first_row) for row in rows}
            yield Target(lines, numbering="as a spreadsheet shows them", doubtful=True)


def best_target(candidates: Iterable[Target], cells: Iterable[tuple[int, str]]) -> Target:
    """Return the first of the candidates under which the most references find another row."""
    sample = list(islice(((row, cell) for row, cell in cells if not says_none(cell)), _SAMPLE))

    def hits(target: Target) -> int:
        return sum(
            bool(found.rows) and list(found.rows) != [row]
            for row, cell in sample
            for found in references_in(cell, target.directory)
        )

    return max(candidates, key=hits)


def _are_distinct_codes(body: Body, column: int) -> bool:
    cells = body.layout.profile(column)
    return cells.codes and len(cells.distinct) == len(cells.cells)


def _counts(body: Body, rows: Sequence[int], column: int) -> bool:
    return all(folded(cell).isdecimal() for cell in body.column(column, rows) if cell)


def _could_be_keys(body: Body, column: int, cells: list[str], has_rival: bool) -> bool:
    """Keys under any header are mostly distinct. Numbers are keys only in the first column."""
    if header_of(body.layout.headers[column]).role not in (None, "id", "task", "title"):
        return False
    filled = list(filter(None, cells))
    # Links may name groups too. Those are no keys, least of all beside a column of keys.
    if is_special(body.layout.headers[column], "groups"):
        return not has_rival and len(set(filled)) == len(cells)
    if 2 * len(set(filled)) <= len(cells) or (has_rival and len(set(filled)) < len(filled)):
        return False
    return not any(body.layout.headers[:column]) or not looks_numeric(filled[0])


def _free(body: Body) -> list[int]:
    used = set(body.layout.columns.values()).union(*body.layout.about.values())
    return [at for at in range(len(body.layout.headers)) if at not in used]


def _asked_for(body: Body, wanted: str, option: str) -> list[int]:
    found = columns_named(body.layout.headers, wanted)
    if not found and not is_refused(wanted):
        raise body.no_column(option, wanted)
    return found
