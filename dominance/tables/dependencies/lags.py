"""The types and lags of a table's links, job by job, as a plan goes by them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from itertools import chain, product
from typing import Any

from dominance.base.text import listing, short
from dominance.model.links import Links
from dominance.model.tracked import FF, NO_LINK, SS, Fault, Lag
from dominance.tables.cells.lags import Convert, lag_of
from dominance.tables.cells.numerals import BadCell
from dominance.tables.dependencies.resolving import TableLinks
from dominance.tables.dependencies.ties import Terms, Tie, finished_rows, links_of
from dominance.tables.rows.body import Body


def lags_by_job(
    table: TableLinks, convert: Convert, done_on: Callable[[int], date | None], loose: set[int]
) -> list[tuple[Lag, ...] | Fault]:
    """Return each job's field `lags`. `done_on` gives the day on which a finished row was done.

    The rows in `loose` are the milestones that follow those above them, for want of a link.
    """
    if not any(tie.terms for tie in table.applied):
        return []
    body, jobs, finished = table.body, table.job_names, finished_rows(table.body)
    lags: dict[int, dict[Lag, None]] = {row: {} for row in jobs}
    faults, lost = {}, []
    read = cache(lambda kind, text: lag_of(kind, text, convert))

    @cache  # The jobs of a group share their lags.
    def from_row(first: int, lag: Lag) -> Lag:
        if first in jobs:
            return lag._replace(first=jobs[first])
        return lag._replace(first=table.name(first), is_done=True, done_on=done_on(first))

    standing = _firsts_of(table.standing)
    plain = _firsts_of(links_of(tie for tie in table.applied if not tie.terms))
    for first, then, terms in _typed_links(table.applied, loose):
        if then in finished or not (first in finished or first in standing(then)):
            continue
        if then not in jobs or not (first in jobs or first in finished):
            lost.append(f"{table.name(first)} → {table.name(then)}")
            continue
        try:
            lags[then][from_row(first, read(terms.kind, terms.lag))] = None
        except BadCell as error:
            faults[then] = _fault(body, terms, error)
        if first in plain(then):
            lags[then][from_row(first, Lag(""))] = None
    if lost:
        body.plan_warnings.append(
            "Left out the types and lags of links to or from rows that are not planned: "
            f"{listing(lost, width=90)}. Link the planned jobs to each other instead."
        )
    return [faults.get(row) or tuple(lags[row]) for row in jobs]


def from_members(lags: Sequence[Any], groups: Mapping[str, Mapping[int, str]]) -> list[Any]:
    """Turn each lag from a group of a written plan into one from each of its jobs."""

    @cache  # The jobs of a phase share their lags.
    def each(lag: Lag) -> list[Lag]:
        if lag.is_done or lag.first not in groups:
            return [lag]
        return [lag._replace(first=name) for name in groups[lag.first].values()]

    return [own if isinstance(own, Fault) else tuple(chain(*map(each, own))) for own in lags]


def _typed_links(ties: list[Tie], loose: set[int]) -> Iterator[tuple[int, int, Terms]]:
    """Yield the typed links. A group starts with its first jobs, and ends with its last."""
    links = links_of(ties)
    before, after = _firsts_of(links), _firsts_of(links.reversed())
    for firsts, thens, terms in ties:
        if terms is None:
            continue
        not_first = (
            _inner(firsts, before) | loose.intersection(firsts[1:]) if terms.kind == SS else ()
        )
        not_last = _inner(thens, after) if terms.kind == FF else ()
        void = terms._replace(kind=NO_LINK, lag="")
        for first, then in product(firsts, thens):
            yield first, then, void if first in not_first or then in not_last else terms


def _inner(group: Sequence[int], neighbours: Callable[[int], set[int]]) -> set[int]:
    return {row for row in group if len(group) > 1 and not neighbours(row).isdisjoint(group)}


def _firsts_of(links: Links) -> Callable[[int], set[int]]:
    """Return a function that gives the rows which a row waits for."""
    waits_for = cache(links.waits_for)
    return cache(lambda row: set(waits_for().get(row, ())))


def _fault(body: Body, terms: Terms, error: BadCell) -> Fault:
    cause = f"the lag '{short(terms.lag)}' {error}"
    if terms.grid is body.grid:
        return Fault(body.fault_at(terms.row, terms.column, cause))
    return Fault(f"{terms.grid.label}, {terms.grid.place(terms.row, terms.column)}: {cause}.")
