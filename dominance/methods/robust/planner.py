"""The robust methods: the order whose worst-case regret is least, absolute or relative.

Without a time limit, budgets are work, so one input gives one output. A time limit takes their
place, and is dealt out in shares of the time that is left.

Absolute regret is a sum over the components, so each is a *piece* with a bound of its own.
Relative regret has one denominator, so all jobs are one piece. The proofs of the rules that settle
a piece are in docs/algorithms/robust-orders.md.
"""

import math
from dataclasses import dataclass

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, ranges, sort_by
from dominance.graph.ranks import axis_of, interval_order
from dominance.methods import priority
from dominance.methods.contract import Budget, Options, Plan
from dominance.methods.robust.ascent import ascend, bound_shares
from dominance.methods.robust.field import frozen_field
from dominance.methods.robust.search import TOLERANCE, Search
from dominance.methods.robust.slivers import sliver_bounds
from dominance.methods.robust.walk import pool_walk
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance
from dominance.model.worst_case import Bracket
from dominance.regret.spans import Spans, least_cost
from dominance.regret.worst import worst_regret, worst_relative_regret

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

#: This share of the usual effort nearly always tells which of two orders is better.
_ROUGH = 0.1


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
            bounds = sliver_bounds(spans, pieces.starts(wanted), steps, budget)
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
        order, z = ascend(spans, work.ascent_steps, budget, work.slight_ascent)
        in_a_hurry = self._options.hurried or budget.overdue()
        shares = bound_shares(spans, z, paired=not in_a_hurry)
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
        order = frozen_field(pieces.spans(rows), rounds, time, self._random)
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
            order = pool_walk(spans, rounds, time, self._random)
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


class Pieces:
    """The best order so far, cut into pieces, and what is proven about each.

    It starts from the mid-point order. Every order here keeps the components in sequence.
    """

    def __init__(self, jobs: Instance, relative: bool, effort: float = 1) -> None:
        self._jobs, self._relative, self._effort = jobs, relative, effort
        #: For relative regret, the optimal cost at the lower bounds.
        self.least = least_cost(jobs.lower, jobs.weight) if relative else None
        self.midpoint = priority.plan(jobs, Options()).rows
        #: The best order so far.
        self.rows = self.midpoint.copy()

        order, axis = interval_order(jobs), axis_of(jobs)
        self._component = order.component
        self._starts = np.array([0, len(jobs)]) if relative else order.component_bounds
        self.sizes = np.diff(self._starts)
        #: By piece: a bound below the worst case of every order, and whether `rows` is best.
        self.bounds = np.zeros(len(self.sizes))
        self.solved = np.zeros(len(self.sizes), bool)
        self._bound_of_settled = 0.0
        self._judged: dict[tuple[bytes, float], Bracket] = {}

        # Levels are exact ranks, so no rounding can hide a nested range.
        falls = (np.diff(axis.low[self.rows]) < 0) | (np.diff(axis.high[self.rows]) < 0)
        #: By piece: whether neither end of the ranges ever falls along the mid-point order.
        self.unnested = self._never(falls)

    @property
    def lower_bound(self) -> float:
        """No order's worst case is below this."""
        return self._bound_of_settled + float(self.bounds.sum())

    def settle_by_rule(self, budget: Budget) -> None:
        """Solve the pieces for which a theorem names the best order."""
        if self.least == 0:
            # From lower bounds of 0, the worst ratio has one job long, and is the weight after it
            # over its own. So the heaviest goes first, but for jobs that take no time at all.
            self.rows = np.lexsort((-self._jobs.weight, self._jobs.upper > 0))
            self.solved[:] = True
        else:
            self.solved = self.unnested & self._equal_weights()
        if not self._relative:  # For two jobs, the mid-point order is the best in any case.
            self.solved |= self.sizes == 2
        if self.solved.any():
            settled = self.rows[self.places(self.solved)]
            self._bound_of_settled = self._judge(settled, self._effort, budget).lower
        if not self._relative:
            self._use_equal_weights(~self.solved & self._equal_weights())

    def _use_equal_weights(self, wanted: Bools) -> None:
        """Bound some pieces. With a common centre and an even size, an order meets that bound."""
        if not wanted.any():
            return
        rows = self.rows[self.places(wanted)]
        self.raise_bounds(wanted, halving_bounds(self._jobs, rows, self.sizes[wanted]))

        centres = keys_of(self._jobs, "midpoint")[self.midpoint]
        centred = wanted & (self.sizes % 2 == 0) & self._never(np.diff(centres) != 0)
        places = self.places(centred)
        rows = self.rows[places]
        widths = axis_of(self._jobs).high[rows]  # About one centre, the higher end is the wider.
        self.rows[places] = widest_in_the_middle(rows, widths, self.sizes[centred])
        self.solved |= centred

    def unsolved(self, most: float) -> list[int]:
        """Return the open pieces of at most so many jobs, smallest first."""
        pieces = np.flatnonzero(~self.solved & (self.sizes <= most))
        return [int(piece) for piece in pieces[sort_by(self.sizes[pieces])]]

    def places(self, wanted: Bools) -> Ints:
        """Return the positions that some pieces take in the order."""
        return np.flatnonzero(np.repeat(wanted, self.sizes))

    def places_of(self, piece: int) -> Ints:
        """Return the positions that one piece takes in the order."""
        return np.arange(self._starts[piece], self._starts[piece + 1])

    def starts(self, wanted: Bools) -> Ints:
        """Return where each of some pieces begins among the `places` of them all."""
        return np.cumsum(self.sizes[wanted]) - self.sizes[wanted]

    def spans(self, rows: Ints) -> Spans:
        """Lay out the jobs of an order of whole pieces."""
        return Spans.of(self._jobs, rows, least=self.least)

    def raise_bounds(self, wanted: Bools, bounds: Floats) -> None:
        """Keep the higher of the old and the new bound for each of some pieces."""
        self.bounds[wanted] = np.maximum(self.bounds[wanted], bounds)

    def within(self, share: float, budget: Budget) -> bool:
        """Tell whether the open pieces together are surely within some share of the best."""
        worst = self._judge(self.rows[self.places(~self.solved)], _ROUGH * self._effort, budget)
        return bool(worst.upper <= (1 + share) * self.bounds[~self.solved].sum())

    def offer(self, places: Ints, rows: Ints, budget: Budget) -> bool:
        """Take another order for some whole pieces if it is proven better, and tell if it was."""
        # Sorting the components into sequence raises the regret in no scenario.
        rows = rows[sort_by(self._component[rows])]
        if np.array_equal(rows, self.rows[places]):
            return False
        for effort in (_ROUGH * self._effort, self._effort):
            if budget.overdue():
                break
            held = self._judge(self.rows[places], effort, budget.part(0.5))
            offered = self._judge(rows, effort, budget)
            if offered.upper < held.lower:
                self.rows[places] = rows
                return True
            if offered.lower >= held.lower:
                break
        return False

    def _judge(self, rows: Ints, effort: float, budget: Budget) -> Bracket:
        """Bound the worst case of an order of whole pieces. No order is judged twice alike."""
        if (key := (rows.tobytes(), effort)) not in self._judged:
            worst = worst_relative_regret if self._relative else worst_regret
            self._judged[key] = worst(self._jobs, rows, effort, budget.overdue)
        return self._judged[key]

    def _equal_weights(self) -> Bools:
        """Tell for each piece whether the weights are exactly equal within each component."""
        weights = np.column_stack(self._jobs.columns["weight"].identities())[self.midpoint]
        weight_changes = (weights[1:] != weights[:-1]).any(axis=1)
        within_component = np.diff(self._component[self.midpoint]) == 0
        return self._never(weight_changes & within_component)

    def _never(self, between_neighbours: Bools) -> Bools:
        """Tell for each piece whether something holds for none of its neighbouring jobs."""
        so_far = np.append(0, np.cumsum(between_neighbours))
        return np.equal(so_far[self._starts[1:] - 1], so_far[self._starts[:-1]])


def halving_bounds(jobs: Instance, rows: Ints, sizes: Ints) -> Floats:
    """Bound every order's worst regret in each piece. `rows` holds pieces of these `sizes`.

    This is for absolute regret, and the jobs of a piece must all have one weight.
    """
    starts = np.cumsum(sizes) - sizes
    piece, rank = ranges(np.zeros_like(sizes), sizes)
    size, half = sizes[piece], sizes[piece] // 2
    # A shift of all durations cancels, and this one keeps the terms small.
    shift = np.minimum.reduceat(jobs.lower[rows], starts)[piece]
    lower, upper = jobs.lower[rows] - shift, jobs.upper[rows] - shift

    if_long = (size - half) * upper + half * lower
    rising = if_long[np.lexsort((if_long, piece))]
    in_first_half = rank < half
    losses = np.add.reduceat(rising * in_first_half - half * lower, starts)
    return jobs.weight[rows[starts]] * losses


def widest_in_the_middle(rows: Ints, widths: Ints, sizes: Ints) -> Ints:
    """Lay each piece's jobs out in pairs, from the narrowest at its ends to the widest."""
    piece, rank = ranges(np.zeros_like(sizes), sizes)
    start = np.arange(len(rows)) - rank
    place = np.where(rank % 2 == 0, rank // 2, sizes[piece] - 1 - rank // 2)
    order = np.empty_like(rows)
    order[start + place] = rows[np.lexsort((widths, piece))]
    return order
