"""Links that touch rows which are no jobs: groups, finished work, and work that was left out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product

import numpy as np

from dominance.base.text import listing
from dominance.model.links import Links, Tie
from dominance.tables.dependencies.faults import left_out
from dominance.tables.rows.body import Body
from dominance.tables.rows.fates import Fate
from dominance.tables.shared.limits import check_limit

#: These rows are work that is still to be done, though not in the order.
_STILL_TO_DO = (Fate.FILTERED, Fate.UNSELECTED, Fate.UNESTIMATED, Fate.INVALID)


def between_tasks(body: Body, ties: Iterable[Tie], name: Callable[[int], str]) -> Links:
    """Apply a link of a group to its tasks, and drop the links of finished work."""
    finished = set(body.rows_that_are(Fate.FINISHED)) - body.cancelled
    replaced = finished | body.stands_for.keys()
    within_groups = []

    def tasks(rows: Sequence[int]) -> Sequence[int]:
        if replaced.isdisjoint(rows):
            return rows
        parts = (part for row in rows for part in body.stands_for.get(row, [row]))
        return [part for part in dict.fromkeys(parts) if part not in finished]

    def applied(tie: Tie) -> Iterator[Tie]:
        firsts, thens = map(tasks, tie)
        links = product(*tie)
        if set(thens).isdisjoint(firsts) or tie[0] == tie[1]:  # The latter is reported as a cycle.
            yield firsts, thens
        elif len(tie[0]) * len(tie[1]) > 1:  # Find which of a range's links is at fault.
            yield from (sound for first, then in links for sound in applied(([first], [then])))
        elif len({*firsts, *thens}) > 1:  # Between the parts of one job, a link decides nothing.
            within_groups.append(" → ".join(map(name, next(links))))

    found, count = [], 0
    for tie in ties:
        for firsts, thens in applied(tie):
            count += len(firsts) * len(thens)
            check_limit("links", count, body.grid.label)
            found.append((firsts, thens))
    remedy = "Link the group's other tasks instead."
    body.warnings += left_out("join a group to its own task", within_groups, remedy)
    return Links.tying(found)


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
