"""The robust methods: the order whose worst-case regret is least, absolute or relative."""

import math

import numpy as np

from dominance.instance import Instance
from dominance.methods.contract import Budget, Options, Plan
from dominance.methods.robust import budgets
from dominance.methods.robust.ascent import Ascent
from dominance.methods.robust.field import frozen_field
from dominance.methods.robust.pieces import Pieces
from dominance.methods.robust.search import TOLERANCE, Search
from dominance.methods.robust.slivers import sliver_bounds
from dominance.methods.robust.walk import pool_walk
from dominance.regret.spans import Spans, least_cost

__all__ = ["plan"]


def plan(jobs: Instance, options: Options, relative: bool = False) -> Plan:
    """Improve the mid-point order, stage by stage. Each stage skips the pieces that are solved."""
    planner = _Planner(jobs, options, relative)
    planner.settle_by_rule()
    planner.solve_small_pieces()
    planner.bound_by_slivers()
    planner.ascend()
    planner.swap_in_frozen_field()
    planner.walk()
    planner.search_larger_pieces()

    pieces = planner.pieces
    return Plan(pieces.rows, bool(pieces.solved.all()), pieces.lower_bound)


class _Planner:
    """The stages. They share the pieces, the work and the clock."""

    def __init__(self, jobs: Instance, options: Options, relative: bool) -> None:
        self._jobs, self._options, self._relative = jobs, options, relative
        self._work = budgets.work_for(len(jobs), options)
        self._clock = Budget(self._work.search, options.time_limit)
        self._random = np.random.default_rng(0)
        self.pieces = Pieces(jobs, relative, options.effort)

    def settle_by_rule(self) -> None:
        """Keep the mid-point order where a theorem says that it is the best."""
        self.pieces.settle_by_rule(self._clock.part(budgets.BOUND_SHARE))

    def solve_small_pieces(self) -> None:
        """Search each small piece to the end."""
        if self._clock.timed:
            budget = self._clock.part(budgets.SMALL_PIECES_SHARE)
        else:
            budget = Budget(self._work.small_pieces)
        queue = self.pieces.unsolved(budgets.SMALL)
        for number, piece in enumerate(queue):
            if not budget.left():
                break
            self._search(piece, budget, self._work.small_piece)
            self._options.progress(number / len(queue), "Solving the small components")

    def bound_by_slivers(self) -> None:
        """Bound the pieces that have no nested ranges."""
        pieces = self.pieces
        wanted = ~pieces.solved & pieces.unnested
        if self._options.hurried or not wanted.any():  # Advice shows no bound.
            return
        rows, sizes = pieces.midpoint[pieces.places(wanted)], pieces.sizes[wanted]
        steps, budget = self._work.bound_steps, self._clock.part(budgets.BOUND_SHARE)
        bounds = sliver_bounds(self._jobs, rows, sizes, self._relative, steps, budget)
        pieces.raise_bounds(wanted, bounds)

    def ascend(self) -> None:
        """Bound all open pieces at once, and try the order that the ascent gives."""
        pieces = self.pieces
        wanted = ~pieces.solved
        if not wanted.any():
            return
        places, sizes = pieces.places(wanted), pieces.sizes[wanted]
        rows, budget = pieces.rows[places], self._clock.part(budgets.BOUND_SHARE)
        ascent = Ascent(self._jobs, rows, self._relative, self._work.bound_steps, budget)
        pieces.raise_bounds(wanted, np.add.reduceat(ascent.shares, np.cumsum(sizes) - sizes))
        pieces.offer(places, rows[ascent.order], self._clock)

    def swap_in_frozen_field(self) -> None:
        """Improve all large pieces at once."""
        pieces = self.pieces
        places = pieces.places(~pieces.solved & (pieces.sizes > budgets.UNFROZEN))
        if not len(places) or self._clock.overdue():
            return
        rows = pieces.rows[places]
        price = pieces.judge(rows, self._clock).lower if self._relative else 0
        budget = self._clock.part(budgets.HEURISTIC_SHARE)
        rounds = frozen_field(Spans.of(self._jobs, rows), price, self._random)
        for number, order in enumerate(rounds, start=1):
            if budget.overdue() or number >= self._work.field_rounds:
                break
        pieces.offer(places, rows[order], self._clock)

    def walk(self) -> None:
        """Improve the pieces of middle size, one by one. The largest have most to gain."""
        pieces = self.pieces
        least = least_cost(self._jobs.lower, self._jobs.weight) if self._relative else None
        for piece in pieces.unsolved(budgets.WALKED)[::-1][: self._work.walks]:
            if self._clock.overdue():
                break
            places = pieces.places_of(piece)
            rows, budget = pieces.rows[places], self._clock.part(budgets.HEURISTIC_SHARE)
            spans = Spans.of(self._jobs, rows)
            order = pool_walk(spans, least, self._work.walk_rounds, budget, self._random)
            pieces.offer(places, rows[order], self._clock)

    def search_larger_pieces(self) -> None:
        """Search the pieces that may yet be proven, smallest first."""
        clock = self._clock
        queue = self.pieces.unsolved(budgets.SEARCHED_IN_TIME if clock.timed else budgets.SEARCHED)
        for piece in queue:
            if clock.left():
                # One hard piece must not take the time of all those after it.
                self._search(piece, clock.part(1 if piece == queue[-1] else 0.5))

    def _search(self, piece: int, budget: Budget, most: float = math.inf) -> None:
        """Run the exact search on one piece, for at most so much work."""
        pieces, places = self.pieces, self.pieces.places_of(piece)
        rows, known = pieces.rows[places], pieces.bounds[piece]
        search = Search(self._jobs.take(rows), np.arange(len(rows)), self._relative)
        for work in search.steps():
            most -= work
            if not budget.spend(work) or most < 0:
                break
            if budget.timed:
                gap = 1 - max(search.lower_bound, known) / (search.worst.upper or 1)
                self._tell(f"Searching {len(rows)} jobs, within {gap:.1%} of the best")
        pieces.rows[places] = rows[search.rows]
        pieces.bounds[piece] = max(known, search.lower_bound)
        pieces.solved[piece] = pieces.bounds[piece] >= search.worst.upper * (1 - TOLERANCE)

    def _tell(self, words: str) -> None:
        """Show progress against a time limit."""
        if self._clock.timed:
            self._options.progress(self._clock.share_used(), words)
