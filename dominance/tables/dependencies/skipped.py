"""Links that touch rows which are no jobs: groups, finished work, and work that was left out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, filterfalse, product

import numpy as np

from dominance.base.text import listing
from dominance.model.links import Links
from dominance.model.tracked import FS
from dominance.tables.dependencies.faults import left_out
from dominance.tables.dependencies.ties import Tie
from dominance.tables.rows.body import Body
from dominance.tables.rows.fates import Fate
from dominance.tables.shared.limits import check_limit

#: These rows are work that is still to be done, though not in the order.
_STILL_TO_DO = (Fate.FILTERED, Fate.UNSELECTED, Fate.UNESTIMATED, Fate.INVALID)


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
        check_limit("links", count, body.grid.label)
        found.append(sound)
    remedy = "Link the group's other tasks instead."
    body.warnings += left_out("join a group to its own task", within_groups, remedy)
    return found


def finished_rows(body: Body) -> set[int]:
    return set(body.rows_that_are(Fate.FINISHED)) - body.cancelled


def without_finished(body: Body, ties: list[Tie]) -> list[Tie]:
    """Drop the links of finished work."""
    if finished := finished_rows(body):
        is_finished = finished.__contains__
        ties = [
            Tie([*filterfalse(is_finished, firsts)], [*filterfalse(is_finished, thens)], terms)
            for firsts, thens, terms in ties
        ]
    return ties


def left_out_work(body: Body, links: Links, name: Callable[[int], str]) -> list[str]:
    """Return warnings about the rows outside the order at which links start or end."""
    firsts = body.verdicts.keys() & np.unique(links.firsts).tolist()
    thens = body.verdicts.keys() & np.unique(links.thens).tolist()
    work = {row for row in firsts | thens if body.verdicts[row].fate in _STILL_TO_DO}
    if passing := sorted((firsts & thens) - work):
        body.notes.append(
            f"Links through skipped rows were passed on: {listing([*map(name, passing)])}."
        )
    dead_ends = list(map(name, sorted((firsts ^ thens) - work - body.cancelled)))
    remedy = "If it stands for a group, link the group's jobs instead."
    return [
        *_waiting_warnings(links, list(work), name),
        *left_out("end at a row that is no job", dead_ends, remedy),
    ]


def _waiting_warnings(links: Links, work: list[int], name: Callable[[int], str]) -> list[str]:
    crossing = links.where(np.isin(links.firsts, work) & ~np.isin(links.thens, work))
    waits = [
        f"{name(then)} waits for {listing([*map(name, firsts)], 2)}"
        for then, firsts in sorted(crossing.waits_for().items())
    ]
    if not waits:
        return []
    return [
        f"Some jobs wait for work that is not in the order: {listing(waits, width=170)}. That "
        "work's time is not counted. Include it, or see that it is done in time."
    ]
