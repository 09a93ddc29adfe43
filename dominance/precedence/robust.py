"""The feasible order whose worst regret is least, absolute or relative.

The table is cut into *pieces* that some best order keeps. Absolute regret is a sum over them, so
each is searched alone. Relative regret has one denominator, so they are searched together. See
"The robust order" in docs/algorithms/constrained-regret.md.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Ints, group_numbers, sort_by, suffix_min
from dominance.base.budget import Budget
from dominance.base.progress import Progress, silent
from dominance.model.instance import Instance
from dominance.precedence.components import Component, Listed, components_of
from dominance.precedence.digraph import constrained_order
from dominance.precedence.lattice import lattice_of
from dominance.precedence.moves import try_best_move
from dominance.precedence.numbers import whole_numbers
from dominance.precedence.pool import Pool
from dominance.precedence.prefixes import MAX_SEARCHED_IDEALS, PrefixSearch
from dominance.precedence.worst import worst_regret

#: Work in array entries: about a quarter of a second when advice tries every method, else ten.
_HURRIED_WORK, _WORK = 3e7, 1e9
#: The local search ends after this many moves.
_MOVES = 60
#: Scoring the moves is quadratic, so a larger piece keeps the mid-point order.
_SEARCHED_SIZE = 200


class Robust(NamedTuple):
    """An order, whether it is proven the best, and a bound on every order's worst regret."""

    rows: Ints
    proven: bool | None
    lower_bound: float | None


def robust_order(
    jobs: Instance,
    start_rows: Ints,
    start_gap: float,
    relative: bool = False,
    effort: float = 1,
    time_limit: float | None = None,
    progress: Progress = silent,
    hurried: bool = False,
) -> Robust:
    """Improve on the mid-point order, wherever worst regrets are exact.

    `start_rows` is the best feasible order for the mid-points, up to a cost of `start_gap`, and the
    result is never worse. `relative` judges by relative regret. `effort` scales the budget of work,
    a `time_limit` in seconds takes its place, and a `hurried` search makes do with a small one.
    For relative regret the bound is None unless the order is proven, and `proven` is None if the
    table is too large to search at all.

    Examples
    --------
    >>> jobs = Instance([4, 0, 2], [8, 0, 5], names=["A", "B", "C"], precedence=[("A", "B")])
    >>> robust_order(jobs, np.array([0, 1, 2]), 0)
    Robust(rows=array([0, 1, 2]), proven=True, lower_bound=4.0)
    """
    budget = Budget(effort * (_HURRIED_WORK if hurried else _WORK), time_limit)
    piece_of = _piece_of(jobs)
    # Pulling the pieces apart keeps the order feasible, and raises its cost in no scenario.
    rows = start_rows[sort_by(piece_of[start_rows])]
    if relative:
        return _least_relative(jobs, rows, piece_of, budget, progress)
    return _least_absolute(jobs, rows, start_gap, piece_of, effort, budget, progress)


def _piece_of(jobs: Instance) -> Ints:
    """Number the pieces, by row. They end where all jobs so far close before any other opens."""
    digraph = constrained_order(jobs)
    last_closing = np.maximum.accumulate(digraph.closing[digraph.sequence])
    first_opening = suffix_min(digraph.opening[digraph.sequence])
    is_cut = last_closing[:-1] < first_opening[1:]
    return group_numbers(digraph.sequence, np.flatnonzero(np.r_[True, is_cut, True]))


def _least_absolute(
    jobs: Instance,
    rows: Ints,
    start_gap: float,
    piece_of: Ints,
    effort: float,
    budget: Budget,
    progress: Progress,
) -> Robust:
    """Search the pieces, smallest first. Those left unproven are bounded by the factor of 2."""
    pieces = np.split(rows.copy(), np.flatnonzero(np.diff(piece_of[rows])) + 1)
    # The bound needs the first order's regret, so under a time limit that goes first.
    start = worst_regret(jobs, rows, effort, budget.overdue)
    if start.upper == 0:
        return Robust(rows, True, 0.0)

    unproven = sum(len(piece) > 1 for piece in pieces)
    # The regrets of the proven pieces, in their first orders and in their best.
    proven_before = proven_after = Fraction(0)
    queue = _searchable_pieces(jobs, pieces, piece_of)
    for number, (piece, listed) in enumerate(queue, 1):
        if not budget.left():
            break
        pool = Pool(jobs, listed, piece.tolist(), relative=False, budget=budget)
        # No piece may starve the others: while some wait, it gets half of what is left.
        reserve = budget.left() / 2 if number < len(queue) else 0
        if _search(pool, piece_of[piece], reserve, progress):
            unproven -= 1
            proven_before += pool.first_regret
            proven_after += pool.regret
        piece[:] = pool.best_rows()

    unit = whole_numbers(jobs).cost_unit
    bound = float(proven_after * unit)
    if unproven:
        # The mid-point order's regret is at most twice the least, plus twice its gap.
        unproven_regret = start.lower - float(proven_before * unit)
        bound += max(unproven_regret / 2 - start_gap, 0)
    return Robust(np.concatenate(pieces), not unproven, bound)


def _searchable_pieces(
    jobs: Instance, pieces: list[Ints], piece_of: Ints
) -> list[tuple[Ints, list[Listed]]]:
    """Return the pieces that need a search and allow one, smallest first, with their components."""
    components: list[list[Component]] = [[] for _ in pieces]
    for component in components_of(jobs):
        components[piece_of[component.rows[0]]].append(component)
    found = []
    for piece, own_components in zip(pieces, components, strict=True):
        listed = _searchable(own_components)
        if listed and len(piece) > 1:
            found.append((piece, listed))
    return sorted(found, key=lambda entry: len(entry[0]))


def _least_relative(
    jobs: Instance, rows: Ints, piece_of: Ints, budget: Budget, progress: Progress
) -> Robust:
    """Search all pieces as one. No factor bounds the best relative regret, short of a proof."""
    if np.bincount(piece_of).max() == 1:  # The order is optimal in every scenario.
        return Robust(rows, True, 0.0)
    listed = _searchable(components_of(jobs))
    if not listed or not budget.left():
        return Robust(rows, None, None)
    pool = Pool(jobs, listed, rows.tolist(), relative=True, budget=budget)
    proven = _search(pool, piece_of[rows], 0, progress)
    return Robust(np.array(pool.best_rows()), proven, float(pool.regret) if proven else None)


def _searchable(components: list[Component]) -> list[Listed]:
    """Return the components if all have lattices and their jobs are few enough, else none."""
    listed = [component for component in components if isinstance(component, Listed)]
    size = sum(len(component.rows) for component in components)
    if len(listed) < len(components) or size > _SEARCHED_SIZE:
        return []
    return listed


def _search(pool: Pool, pieces: Ints, reserve: float, progress: Progress) -> bool:
    """Make moves and then branch, until only `reserve` is left. Tell whether that gave a proof."""

    def report() -> None:
        progress(pool.budget.share_used(), "Searching for the robust order")

    for _ in range(_MOVES):
        report()
        if not pool.regret or pool.budget.left() <= reserve or not try_best_move(pool):
            break
    if not pool.regret:
        return True

    # A job needs its predecessors, and all jobs of earlier pieces. Those are the lowest bits,
    # since the pool numbers its jobs piece after piece.
    earlier_jobs = np.searchsorted(pieces, pieces).tolist()
    pairs = zip(pool.network.ancestors, earlier_jobs, strict=True)
    needed = [ancestors | (2**earlier - 1) for ancestors, earlier in pairs]
    lattice = lattice_of(needed, MAX_SEARCHED_IDEALS)
    if lattice is None:
        return False
    search = PrefixSearch(pool, lattice)
    while not search.finished and pool.budget.left() > reserve:
        search.advance()
        report()
    return search.finished
