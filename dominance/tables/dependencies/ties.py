"""Links as the table states them, and which of them can stand.

A *tie* joins two sets of the grid's rows, with a type and a lag. It may touch rows which are no
jobs: groups, finished work, and work that was left out. What cannot be kept gets a warning.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, filterfalse, product
from typing import NamedTuple

import numpy as np

from dominance.base.errors import InputError
from dominance.base.text import listing
from dominance.model.dependencies import cycle_text, find_cycle
from dominance.model.links import Links
from dominance.model.tracked import FF, FS, SS
from dominance.tables.rows.body import STILL_TO_DO, Body, Fate
from dominance.tables.shared.grid import Grid
from dominance.tables.shared.refusal import check_limit

#: A warning names so many links, and counts the rest.
_MOST_NAMED = 20


class Terms(NamedTuple):
    """A type, the text of a lag, and the cell that has the lag."""

    kind: str
    lag: str
    grid: Grid
    row: int
    column: int | None

    @property
    def is_plain(self) -> bool:
        return self.kind == FS and not self.lag


class Tie(NamedTuple):
    """All the rows `thens` wait for all the `firsts`. A plain dependency has no `terms`."""

    firsts: Sequence[int]
    thens: Sequence[int]
    terms: Terms | None = None

    @property
    def kind(self) -> str:
        return self.terms.kind if self.terms else FS


def links_of(ties: Iterable[Tie]) -> Links:
    """Return the plain dependencies, which is all that an order goes by."""
    return Links.tying((firsts, thens) for firsts, thens, _ in ties)


def warn_of_left_out(body: Body, why: str, links: Sequence[str], remedy: str) -> None:
    """Warn of some links, if there are any."""
    if links:
        named = listing(list(dict.fromkeys(links)), _MOST_NAMED, width=120)
        body.warnings.append(f"Left out dependencies that {why}: {named}. {remedy}")


def between_tasks(body: Body, ties: Iterable[Tie], name: Callable[[int], str]) -> list[Tie]:
    """Apply a link of a group to its tasks. Finished rows stay among them."""
    finished, within_groups = finished_rows(body), []

    def tasks(rows: Sequence[int]) -> Sequence[int]:
        if body.stands_for.keys().isdisjoint(rows):
            return rows
        return list(dict.fromkeys(part for row in rows for part in body.stands_for.get(row, [row])))

    def applied(tie: Tie) -> Iterator[Tie]:
        firsts, thens = tasks(tie.firsts), tasks(tie.thens)
        links = product(tie.firsts, tie.thens)
        # A row that waits for itself is reported as a cycle.
        if set(thens).intersection(firsts) <= finished or tie.firsts == tie.thens:
            yield Tie(firsts, thens, tie.terms)
        elif len(tie.firsts) * len(tie.thens) > 1:  # Find which of a range's links is at fault.
            for first, then in links:
                yield from applied(Tie([first], [then], tie.terms))
        # Other types only describe a group's extent. Links among a job's parts decide nothing.
        elif tie.kind == FS and len({*firsts, *thens} - finished) > 1:
            within_groups.append(" → ".join(map(name, next(links))))

    found, count = [], 0
    for sound in chain.from_iterable(map(applied, ties)):
        count += len(set(sound.firsts) - finished) * len(set(sound.thens) - finished)
        check_limit("dependencies", count, body.grid.label)
        found.append(sound)
    remedy = "Refer to the group's other jobs instead of the group."
    warn_of_left_out(body, "join a group to one of its own jobs", within_groups, remedy)
    return found


def finished_rows(body: Body) -> set[int]:
    return set(body.rows_that_are(Fate.FINISHED)) - body.cancelled


def open_links(body: Body, ties: list[Tie], name: Callable[[int], str]) -> Links:
    """Return the links between unfinished rows.

    Cycles are broken at their finish-to-finish links, or else at their start-to-start links.
    A job that spans others makes such a cycle, which is no mistake.
    """
    if finished := finished_rows(body):
        is_finished = finished.__contains__
        ties = [
            Tie([*filterfalse(is_finished, firsts)], [*filterfalse(is_finished, thens)], terms)
            for firsts, thens, terms in ties
        ]
    links = links_of(ties)
    for weak, words in (([FF], "finish-to-finish"), ([FF, SS], "start-to-start")):
        if any(tie.kind in weak for tie in ties) and find_cycle(len(body.grid.rows), links):
            strong = links_of(tie for tie in ties if tie.kind not in weak)
            cyclic = _on_cycles(links).without(strong)
            links = links.without(cyclic)
            spelled = [f"{name(a)} → {name(b)}" for a, b in cyclic]
            remedy = "A job that spans others keeps its own duration, even if they take longer."
            warn_of_left_out(body, f"are {words} and close a cycle", spelled, remedy)
    return links


def without_cycles(body: Body, links: Links, name: Callable[[int], str], is_strict: bool) -> Links:
    """Return the links that lie on no cycle. If the check `is_strict`, a cycle is an error.

    Nothing tells which link of a cycle is the wrong one, so all go.
    """
    loops = links.firsts[links.firsts == links.thens].tolist()
    links = links.where(links.firsts != links.thens)
    cycle = find_cycle(len(body.grid.rows), links)
    if is_strict and (rows := loops[:1] or cycle):
        path = cycle_text(list(map(name, rows)))
        raise InputError(f"{body.grid.label}: the dependencies form a cycle: {path}. Remove one.")
    spelled = [f"{name(row)} → {name(row)}" for row in loops]
    warn_of_left_out(body, "form a cycle from a job to itself", spelled, "Correct the table.")
    if not cycle:
        return links
    cyclic = _on_cycles(links)
    spelled = [f"{name(a)} → {name(b)}" for a, b in cyclic]
    remedy = "Remove the wrong one, and the others will be used."
    warn_of_left_out(body, "form a cycle", spelled, remedy)
    return links.without(cyclic)


def _on_cycles(links: Links) -> Links:
    """A link lies on a cycle exactly if both its ends are in one strong component."""
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()  # Given the edges here, NetworkX 3.2 warns without SciPy.
    graph.add_edges_from(links)
    components = nx.strongly_connected_components(graph)
    component = {row: number for number, rows in enumerate(components) for row in rows}
    return Links.of((a, b) for a, b in links if component[a] == component[b])


def warn_of_skipped_rows(body: Body, links: Links, name: Callable[[int], str]) -> None:
    """Name the rows outside the order at which links start or end."""
    firsts = body.verdicts.keys() & np.unique(links.firsts).tolist()
    thens = body.verdicts.keys() & np.unique(links.thens).tolist()
    work = {row for row in firsts | thens if body.verdicts[row].fate in STILL_TO_DO}
    if passing := sorted((firsts & thens) - work):
        skipped = listing([*map(name, passing)])
        body.notes.append(f"Dependencies that lead through skipped rows still hold: {skipped}.")
    crossing = links.where(np.isin(links.firsts, list(work)) & ~np.isin(links.thens, list(work)))
    waits = [
        f"{name(then)} waits for {listing([*map(name, awaited)], 2)}"
        for then, awaited in sorted(crossing.waits_for().items())
    ]
    if waits:
        body.warnings.append(
            f"Some jobs wait for work that is not in the order: {listing(waits, width=170)}. That "
            "work's time is not counted. Include it, or see that it is done in time."
        )
    dead_ends = list(map(name, sorted((firsts ^ thens) - work - body.cancelled)))
    remedy = "If that row is meant as a group, refer to the group's jobs instead."
    warn_of_left_out(body, "start or end at a row that is not a job", dead_ends, remedy)
