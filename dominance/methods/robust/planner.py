"""The robust methods: the order whose worst-case regret is least, absolute or relative.

Absolute regret is a sum over the components, so each is a *piece* with a bound of its own.
Relative regret has one denominator, so all jobs are one piece.
"""

import math
from functools import partial
from itertools import islice

import numpy as np

from dominance.arrays import Bools, Ints, sort_by
from dominance.graph.ranks import interval_order
from dominance.instance import Instance
from dominance.methods import priority
from dominance.methods.contract import Budget, Options, Plan
from dominance.methods.robust.ascent import Ascent
from dominance.methods.robust.search import TOLERANCE, Search
from dominance.regret.worst import worst_regret, worst_relative_regret

__all__ = ["plan"]

#: The largest piece that is always solved, that is tried by default, and that is tried with time.
_SOLVED, _TRIED, _TIMED = 10, 24, 64
#: Search nodes: for one small piece, for all small pieces in a hurry, and for all the others.
_PIECE_WORK, _HURRIED_WORK, _SPARE_WORK = 5e6, 6e5, 4e4
#: The jobs that the steps of the ascent may touch.
_ASCENT_WORK = 5e6


def plan(jobs: Instance, options: Options, relative: bool = False) -> Plan:
    """Improve the mid-point order: by search in small pieces, by ascent in the rest, and then by
    search in those too, as far as the budget goes."""
    clock = Budget(_SPARE_WORK * options.effort, options.time_limit)
    pieces = _Pieces(jobs, options, relative, clock)
    by_size = sort_by(pieces.sizes)

    small = by_size[pieces.sizes[by_size] <= _SOLVED].tolist()
    work = _HURRIED_WORK * options.effort if options.hurried else math.inf
    budget = clock.part(0.9) if clock.timed else Budget(work)
    for number, piece in enumerate(small):
        if not pieces.solved[piece] and budget.left():
            pieces.search(piece, budget, _PIECE_WORK)
            options.progress(number / len(small), "Solving the small components")

    if not pieces.solved.all():
        pieces.ascend(~pieces.solved)
    tried = ~pieces.solved & (pieces.sizes <= (_TIMED if clock.timed else _TRIED))
    queue = by_size[tried[by_size]].tolist()
    for number, piece in enumerate(queue):
        if clock.left():
            pieces.search(piece, clock.part(1 if number + 1 == len(queue) else 0.5))
    return Plan(pieces.rows, bool(pieces.solved.all()), pieces.lower_bound())


class _Pieces:
    """The best order so far, and what is proven about each of its pieces."""

    def __init__(self, jobs: Instance, options: Options, relative: bool, clock: Budget) -> None:
        self._jobs, self._options, self._relative, self._clock = jobs, options, relative, clock
        self._judge = worst_relative_regret if relative else worst_regret
        order = interval_order(jobs)
        self.rows = priority.plan(jobs, Options()).rows
        self._starts = np.array([0, len(jobs)]) if relative else order.component_bounds
        self.sizes = np.diff(self._starts)
        self._bounds = np.zeros(len(self.sizes))

        # For two jobs, the mid-point order has the least absolute regret.
        self.solved = np.array([order.settled.all()]) if relative else self.sizes <= 2
        pairs = self.rows[np.repeat(self.solved, self.sizes)]
        self._of_pairs = worst_regret(jobs, pairs).lower if len(pairs) else 0.0

    def lower_bound(self) -> float:
        return self._of_pairs + float(self._bounds.sum())

    def search(self, piece: int, budget: Budget, most: float = math.inf) -> None:
        """Run the exact search on one piece."""
        rows = self.rows[self._starts[piece] : self._starts[piece + 1]]
        search = Search(self._jobs.take(rows), np.arange(len(rows)), self._relative)
        for work in search.steps():
            most -= work
            if not budget.spend(work) or most < 0:
                break
            if budget.timed:
                gap = 1 - max(search.lower_bound, self._bounds[piece]) / (search.worst.upper or 1)
                words = f"Searching {len(rows)} jobs, within {gap:.1%} of the best"
                self._options.progress(self._clock.share_used(), words)
        rows[:] = rows[search.rows]
        self._bounds[piece] = max(self._bounds[piece], search.lower_bound)
        self.solved[piece] = self._bounds[piece] >= search.worst.upper * (1 - TOLERANCE)

    def ascend(self, wanted: Bools) -> None:
        """Bound some pieces, and take a better order for them if it is proven better."""
        places = np.repeat(wanted, self.sizes)
        rows, effort = self.rows[places], self._options.effort
        steps = math.ceil(effort * np.clip(_ASCENT_WORK / len(rows), 32, 500))
        ascent = Ascent(self._jobs, rows, self._relative, steps, self._clock.part(0.3))
        bounds = np.add.reduceat(ascent.shares, np.cumsum(self.sizes[wanted]) - self.sizes[wanted])
        self._bounds[wanted] = np.maximum(self._bounds[wanted], bounds)
        if self._clock.overdue():
            return

        judge = partial(self._judge, self._jobs, effort=effort)
        worst = judge(rows, overdue=self._clock.part(0.3).overdue)
        better = rows[self._polished(ascent, worst.lower if self._relative else 0, steps // 8)]
        if judge(better, overdue=self._clock.part(0.5).overdue).upper < worst.lower:
            self.rows[places] = better

    def _polished(self, ascent: Ascent, price: float, trials: int) -> Ints:
        """Make local moves. Pieces too large to search get the time that there is."""
        order, stalled, budget = ascent.order, 0, self._clock.part(0.5)
        patient = budget.timed and self.sizes.max() > _TIMED
        moves = islice(ascent.improvements(price), None if patient else trials)
        while stalled < 2000 and not budget.overdue() and (found := next(moves, None)) is not None:
            order, stalled = found, stalled + 1 if found is order else 0
            if patient:
                self._options.progress(self._clock.share_used(), "Improving the order")
        return order
