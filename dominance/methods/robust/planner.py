"""The robust methods: the order whose worst-case regret is least, absolute or relative.

Without a time limit, budgets are work, so one input gives one output. A time limit takes their
place, and is dealt out in shares of the time that is left.
"""

import math
from dataclasses import dataclass

import numpy as np

from dominance.graph.ranks import interval_order
from dominance.methods.contract import Budget, Options, Plan
from dominance.methods.robust.ascent import ascend, bound_shares
from dominance.methods.robust.field import frozen_field
from dominance.methods.robust.pieces import Pieces
from dominance.methods.robust.search import TOLERANCE, Search
from dominance.methods.robust.slivers import sliver_bounds
from dominance.methods.robust.walk import pool_walk
from dominance.model.instance import Instance

#: The exact search proves pieces of this size at once, so they need no heuristic.
SMALL = 10
#: The largest piece that the exact search may prove within its work, and within minutes.
SEARCHED, SEARCHED_IN_TIME = 24, 64
#: Up to this size, one job moves the field too much for it to be frozen.
UNFROZEN = 40
#: In a larger component than this, a short walk adds next to nothing to the field.
_FIELD_SUFFICES = 64
#: The walk moves one job in a round, so larger pieces than these gain little from one walk, and
#: from many.
_WALKED, WALKED_IN_TIME = 100, 400
#: Given time, the heuristics stop once so many runs in a row have failed.
PATIENCE = 6

#: Small pieces come first, as each ends in a proof. The rest keeps a bound for the others.
SMALL_PIECES_SHARE = 0.9
#: The bounds take a fixed number of steps, so this share only matters where time is short.
BOUND_SHARE = 0.25
#: An order counts only once it is judged, so a heuristic leaves time for that.
HEURISTIC_SHARE = 0.7
#: Where an exact search follows, it needs only a good start, and most of the time for its proof.
SHARE_BEFORE_SEARCH = 0.4

#: Far more nodes than the proof of a small piece should need.
_SAFETY_NET = 5e6


@dataclass(frozen=True)
class Work:
    """The work of each stage."""

    #: Nodes of the exact search: for all small pieces, for one larger piece, and for all of those.
    small_pieces: float
    larger_piece: float
    larger_pieces: float
    #: The slivers, the ascent and the field each treat all pieces at once.
    sliver_steps: int
    ascent_steps: int
    #: The ascent stops once twice the steps gain less than this share.
    slight_ascent: float
    field_rounds: int
    #: The largest piece that gets a pool walk, how many get one, and its length.
    walked: int
    walks: int
    walk_rounds: int
    #: An order that is proven within this share of the best is not improved.
    close_enough: float


def work_for(jobs: Instance, options: Options) -> Work:
    """Return the work for a table."""

    def repeats(most: int, up_to_jobs: int, least: int) -> int:
        """Past some size, repeat a pass over all jobs less often, so that its time stays level."""
        return math.ceil(options.effort * max(most * min(up_to_jobs / len(jobs), 1), least))

    if options.hurried:
        # Advice runs both robust methods among many, and shows no bound of theirs. It gets the
        # early rounds, which bring most of the gain, and no walk where the field does as well.
        largest_component = np.diff(interval_order(jobs).component_bounds).max()
        return Work(
            small_pieces=6e5 * options.effort,
            larger_piece=1.8e4 * options.effort,  # What a proof for 20 untied jobs needs.
            larger_pieces=4e4 * options.effort,
            sliver_steps=repeats(30, up_to_jobs=10_000, least=16),
            ascent_steps=repeats(500, up_to_jobs=10_000, least=32),
            slight_ascent=0.1,
            field_rounds=repeats(8, up_to_jobs=3_750, least=1),
            walked=_FIELD_SUFFICES if largest_component > _FIELD_SUFFICES else _WALKED,
            walks=2,
            walk_rounds=math.ceil(20 * options.effort),
            close_enough=0.002,
        )
    # More steps or rounds gain only a few parts in a thousand.
    return Work(
        small_pieces=math.inf,
        larger_piece=math.inf,
        larger_pieces=4e4 * options.effort,
        sliver_steps=repeats(200, up_to_jobs=10_000, least=32),
        ascent_steps=repeats(500, up_to_jobs=10_000, least=32),
        slight_ascent=0,
        field_rounds=repeats(200, up_to_jobs=1_000, least=2),
        walked=_WALKED,
        walks=4,
        walk_rounds=math.ceil(400 * options.effort),
        close_enough=0,
    )


def plan(jobs: Instance, options: Options, relative: bool = False) -> Plan:
    """Improve the mid-point order, stage by stage. Each stage skips the pieces that are solved."""
    planner = _Planner(jobs, options, relative)
    planner.settle_by_rule()
    planner.solve_small_pieces()
    planner.bound_by_slivers()
    if not planner.close_enough():
        planner.improve_all_at_once()
        if options.time_limit is None:
            # A search within its work is brief, and where it ends in a proof it saves the walk.
            planner.search_larger_pieces()
            planner.improve_one_by_one()
        else:
            # This search takes all the time that is left, and prunes best with a good order.
            planner.improve_one_by_one()
            planner.persevere()
            planner.search_larger_pieces()

    pieces = planner.pieces
    return Plan(pieces.rows, bool(pieces.solved.all()), pieces.lower_bound)


class _Planner:
    """The stages. They share the pieces and the budget."""

    def __init__(self, jobs: Instance, options: Options, relative: bool) -> None:
        self._jobs, self._options, self._relative = jobs, options, relative
        self._work = work_for(jobs, options)
        self._budget = Budget(self._work.larger_pieces, options.time_limit)
        self._random = np.random.default_rng(0)
        self.pieces = Pieces(jobs, relative, options.effort)

    def settle_by_rule(self) -> None:
        """Solve the pieces for which a theorem names the best order."""
        self.pieces.settle_by_rule(self._budget.part(BOUND_SHARE))

    def solve_small_pieces(self) -> None:
        """Search each small piece to the end."""
        if self._budget.timed:
            budget = self._budget.part(SMALL_PIECES_SHARE)
        else:
            budget = Budget(self._work.small_pieces)
        queue = self.pieces.unsolved(SMALL)
        for number, piece in enumerate(queue):
            if not budget.left():
                break
            self._search(piece, budget, _SAFETY_NET)
            self._options.progress(number / len(queue), "Solving the small components")

    def bound_by_slivers(self) -> None:
        """Bound the open pieces that have no nested ranges."""
        pieces = self.pieces
        wanted = ~pieces.solved & pieces.unnested
        if wanted.any():
            spans = pieces.spans(pieces.midpoint[pieces.places(wanted)])
            steps, budget = self._work.sliver_steps, self._budget.part(BOUND_SHARE)
            bounds = sliver_bounds(spans, pieces.least, pieces.starts(wanted), steps, budget)
            pieces.raise_bounds(wanted, bounds)

    def close_enough(self) -> bool:
        """Tell whether too little is left to gain."""
        pieces, share = self.pieces, self._work.close_enough
        if pieces.solved.all():
            return True
        return share > 0 and pieces.lower_bound > 0 and pieces.within(share, self._budget)

    def improve_all_at_once(self) -> None:
        """Bound the open pieces by the ascent, and refine its order in the frozen field."""
        pieces, work, wanted = self.pieces, self._work, ~self.pieces.solved
        places = pieces.places(wanted)
        rows, budget = pieces.rows[places], self._budget.part(BOUND_SHARE)
        spans = pieces.spans(rows)
        order, z = ascend(spans, pieces.least, work.ascent_steps, budget, work.slight_ascent)
        in_a_hurry = self._options.hurried or budget.overdue()
        shares = bound_shares(spans, pieces.least, z, paired=not in_a_hurry)
        pieces.raise_bounds(wanted, np.add.reduceat(shares, pieces.starts(wanted)))
        pieces.offer(places, rows[order], self._budget)
        self._refine(work.field_rounds, self._budget)

    def improve_one_by_one(self) -> None:
        """Walk in the pieces of middle size."""
        self._walk(self._work.walked, self._work.walks, self._budget)

    def persevere(self) -> None:
        """Run both heuristics again until they keep failing."""
        pieces = self.pieces
        largest = pieces.sizes[~pieces.solved].max()
        if largest <= SEARCHED:
            return
        search_follows = bool(pieces.unsolved(SEARCHED_IN_TIME))
        budget = self._budget.part(SHARE_BEFORE_SEARCH if search_follows else 1)
        patience = PATIENCE if largest > SEARCHED_IN_TIME else 1
        failures = 0
        while failures < patience and not budget.overdue():
            # Cooling more slowly finds what a quick run has missed.
            rounds = self._work.field_rounds * (2 + failures)
            improved = self._refine(rounds, budget)
            improved |= self._walk(WALKED_IN_TIME, len(pieces.sizes), budget)
            failures = 0 if improved else failures + 1

    def search_larger_pieces(self) -> None:
        """Search the pieces that may yet be proven, smallest first."""
        budget = self._budget
        queue = self.pieces.unsolved(SEARCHED_IN_TIME if budget.timed else SEARCHED)
        for piece in queue:
            if budget.left():
                # One hard piece must not take the time of all those after it.
                share = budget.part(1 if piece == queue[-1] else 0.5)
                self._search(piece, share, self._work.larger_piece)

    def _refine(self, rounds: int, budget: Budget) -> bool:
        """Run the frozen field on all open pieces, and tell whether they became better."""
        pieces, places = self.pieces, self.pieces.places(~self.pieces.solved)
        if len(places) <= UNFROZEN or budget.overdue():
            return False
        self._tell("Improving the order")
        rows, time = pieces.rows[places], budget.part(HEURISTIC_SHARE)
        order = frozen_field(pieces.spans(rows), pieces.least, rounds, time, self._random)
        return pieces.offer(places, rows[order], budget)

    def _walk(self, most_jobs: int, most_pieces: int, budget: Budget) -> bool:
        """Walk in some open pieces, largest first, and tell whether any became better."""
        pieces, improved = self.pieces, False
        for piece in pieces.unsolved(most_jobs)[::-1][:most_pieces]:
            if budget.overdue():
                break
            self._tell("Improving the order")
            places = pieces.places_of(piece)
            rows, time = pieces.rows[places], budget.part(HEURISTIC_SHARE)
            spans, rounds = pieces.spans(rows), self._work.walk_rounds
            order = pool_walk(spans, pieces.least, rounds, time, self._random)
            improved |= pieces.offer(places, rows[order], budget)
        return improved

    def _search(self, piece: int, budget: Budget, most: float) -> None:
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
        if self._budget.timed and self._budget.left():
            self._options.progress(self._budget.share_used(), words)
