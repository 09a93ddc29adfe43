"""Links that touch rows which are no jobs: groups, finished work, and work that was left out."""

from collections.abc import Callable, Sequence
from itertools import product

from dominance.base.text import listing
from dominance.model.dependencies import Link
from dominance.tables.dependencies.faults import left_out
from dominance.tables.rows.body import Body
from dominance.tables.rows.fates import Fate
from dominance.tables.shared.limits import check_limit

__all__ = ["between_tasks", "left_out_work"]

#: These rows are work that is still to be done, though not in the order.
_STILL_TO_DO = (Fate.FILTERED, Fate.UNSELECTED, Fate.UNESTIMATED, Fate.INVALID)


def between_tasks(body: Body, links: Sequence[Link], name: Callable[[int], str]) -> list[Link]:
    """Apply a link of a group to its tasks, and drop the links of finished work."""
    finished = set(body.rows_that_are(Fate.FINISHED))
    found: dict[Link, None] = {}
    within_groups = []
    for link in links:
        firsts, thens = (set(body.stands_for.get(row, [row])) - finished for row in link)
        if link[0] == link[1] or firsts.isdisjoint(thens):
            check_limit("links", len(found) + len(firsts) * len(thens), body.grid.label)
            found |= dict.fromkeys(product(sorted(firsts), sorted(thens)))
        elif len(firsts | thens) > 1:  # Between the parts of one job, a link decides nothing.
            within_groups.append(f"{name(link[0])} → {name(link[1])}")
    remedy = "Link the group's other tasks instead."
    body.warnings += left_out("join a group to its own task", within_groups, remedy)
    return list(found)


def left_out_work(body: Body, links: Sequence[Link], name: Callable[[int], str]) -> list[str]:
    """Return warnings about the rows outside the order at which links start or end."""
    firsts = {first for first, _ in links if first in body.verdicts}
    thens = {then for _, then in links if then in body.verdicts}
    work = {row for row in firsts | thens if body.verdicts[row].fate in _STILL_TO_DO}
    warnings = []
    if awaited := sorted({first for first, then in links if first in work and then not in work}):
        warnings.append(
            f"Some jobs wait for work that is not in the order: {listing([*map(name, awaited)])}. "
            "They still come after whatever it waits for, but its time is not counted. Include it, "
            "or see that it is done in time."
        )
    if passing := sorted((firsts & thens) - work):
        body.notes.append(
            f"Links through skipped rows were passed on: {listing([*map(name, passing)])}."
        )
    dead_ends = list(map(name, sorted((firsts ^ thens) - work)))
    remedy = "If it stands for a group, link the group's jobs instead."
    return warnings + left_out("end at a row that is no job", dead_ends, remedy)
