"""The best order so far, cut into pieces, and what is proven about each.

Absolute regret is a sum over the components, so each is a *piece* with a bound of its own.
Relative regret has one denominator, so all jobs are one piece.

The proofs of the rules that settle a piece are in docs/algorithms/robust-orders.md.
"""

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, ranges, sort_by
from dominance.graph.ranks import axis_of, interval_order
from dominance.methods import priority
from dominance.methods.contract import Budget, Options
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance
from dominance.model.worst_case import Bracket
from dominance.regret.spans import Spans, least_cost
from dominance.regret.worst import worst_regret, worst_relative_regret

#: This share of the usual effort nearly always tells which of two orders is better.
_ROUGH = 0.1


class Pieces:
    """Starts from the mid-point order. Every order here keeps the components in sequence.

    Attributes
    ----------
    rows, midpoint : array
        The best order so far, and the first.
    sizes, bounds, solved : array
        By piece: its jobs, a bound below the worst case of every order, and whether `rows` is best.
    least : float or None
        For relative regret, the optimal cost at the lower bounds.
    unnested : array
        By piece: whether neither end of the ranges ever falls along the mid-point order.
    """

    def __init__(self, jobs: Instance, relative: bool, effort: float = 1) -> None:
        self._jobs, self._relative, self._effort = jobs, relative, effort
        self.least = least_cost(jobs.lower, jobs.weight) if relative else None
        self.midpoint = priority.plan(jobs, Options()).rows
        self.rows = self.midpoint.copy()

        order, axis = interval_order(jobs), axis_of(jobs)
        self._component = order.component
        self._starts = np.array([0, len(jobs)]) if relative else order.component_bounds
        self.sizes = np.diff(self._starts)
        self.bounds = np.zeros(len(self.sizes))
        self.solved = np.zeros(len(self.sizes), bool)
        self._bound_of_settled = 0.0
        self._judged: dict[tuple[bytes, float], Bracket] = {}

        # Levels are exact ranks, so no rounding can hide a nested range.
        falls = (np.diff(axis.low[self.rows]) < 0) | (np.diff(axis.high[self.rows]) < 0)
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
        return Spans.of(self._jobs, rows)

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
