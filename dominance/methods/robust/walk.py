"""The pool walk: improve an order of up to about a hundred jobs, one move at a time.

Judging an order is dear, so a `Pool` screens the moves, and only the best few are probed for worse
corners. The walk takes the best of those even if it is uphill, and never returns to an order.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints, sum_after
from dominance.methods.contract import Budget
from dominance.regret.spans import Spans

#: In a round: the moves that are screened, and those that are probed.
_DRAWN, _PROBED = 200, 12
#: A probe climbs from this many corners, by this many flips. One move shifts the worst but little.
_STARTS, _FLIPS = 4, 8
#: The pool starts with so many bad corners of the first order. The others stay random.
_SEEDED = 100
#: Far moves seldom help.
_MEAN_DISTANCE = 4

#: Enough corners to hold those that matter near one order, and few enough to score quickly.
_POOL_SIZE = 200
#: A thorough search climbs from so many of the worst corners in the pool, and as many random ones.
_THOROUGH = 50


def pool_walk(spans: Spans, rounds: int, budget: Budget, random: np.random.Generator) -> Ints:
    """Return the best order of the spans' jobs that a walk meets."""
    pool = Pool(spans, random)
    order = np.arange(len(spans.weight))
    path = _Path(pool, rounds + 1, len(order))
    after = sum_after(spans.weight)
    path.add(after, pool.examine(after, kept=_SEEDED))

    # A random sum tells orders apart, and is quicker to look up than they are.
    salt = random.integers(2**40, size=len(order))
    seen = {int(order @ salt)}
    for _ in range(rounds):
        orders = order[_moves(len(order), random)]
        marks, distinct = np.unique(orders @ salt, return_index=True)
        orders = orders[distinct[[mark not in seen for mark in marks.tolist()]]]
        if budget.overdue() or not len(orders):
            break
        after = spans.weight_after_in(orders)

        scores = pool.scores(after)
        promising = np.argsort(scores.max(axis=1))[:_PROBED]
        regrets = pool.probe(after[promising], scores[promising], _STARTS, _FLIPS)
        best = promising[regrets.argmin()]
        order = orders[best]
        seen.add(int(order @ salt))
        path.add(after[best], regrets.min())
    return path.leader(budget)


def _moves(size: int, random: np.random.Generator) -> Ints:
    """Draw swaps and insertions. Each line says from which position each position is filled."""
    distance = np.minimum(random.geometric(1 / _MEAN_DISTANCE, _DRAWN), size - 1)
    early = random.integers(size - distance)
    late = early + distance
    # The jobs in between move one place on (−1), stay (0), or move one place up (1).
    shift = random.integers(-1, 2, _DRAWN)
    positions, lines = np.arange(size), np.arange(_DRAWN)
    moved = (early[:, None] <= positions) & (positions <= late[:, None])
    source = positions + shift[:, None] * moved
    source[lines, early] = np.where(shift == 1, early + 1, late)
    source[lines, late] = np.where(shift == -1, late - 1, early)
    return source


class Pool:
    """Bad scenarios, against which one matrix product scores many orders.

    They are corners of the box of scenarios, one in each line. An order is given by its `after`.
    An order's regret at any corner is a lower bound on its worst case, so scores are optimistic.
    """

    def __init__(self, spans: Spans, random: np.random.Generator) -> None:
        self._spans, self._random = spans, random
        root = spans.overlaps()
        self._overlap = root.T @ root
        self._short = spans.weight * spans.point[spans.low]
        self._extra = spans.weight * spans.length

        nothing_after = np.zeros(len(spans.weight))
        self._regret_if_last = spans.regret_shares_at_zero(nothing_after).sum()
        self._gain_if_last = spans.gain(nothing_after)

        self._corners = self._random_corners(_POOL_SIZE)
        self._slopes, self._offsets = self._lines(self._corners)

    def scores(self, after: Floats, newest: int = _POOL_SIZE) -> Floats:
        """Return the regret of each order at each of the newest corners."""
        return after @ self._slopes[:newest].T + self._offsets[:newest]

    def probe(self, after: Floats, scores: Floats, starts: int, flips: int) -> Floats:
        """Seek a worse corner for each order, from the `starts` at which its `scores` are worst.

        The corners found become the pool's newest, one for each order. Return their regrets.
        """
        worst = np.argpartition(scores, -starts, axis=1)[:, -starts:]
        known = scores.max(axis=1).repeat(starts)
        after = after.repeat(starts, axis=0)
        corners = self._climbed(self._corners[worst.ravel()], after, known, flips)
        slopes, offsets = self._lines(corners)
        regrets = (after * slopes).sum(axis=1) + offsets
        best = regrets.reshape(-1, starts).argmax(axis=1) + np.arange(0, len(after), starts)
        self._add(corners[best])
        return regrets[best]

    def examine(self, after: Floats, kept: int) -> float:
        """Seek one order's worst corner thoroughly, and pool the `kept` worst that are found."""
        scores = self.scores(after)
        worst = self._corners[np.argsort(scores)[-_THOROUGH:]]
        corners = np.vstack([worst, self._random_corners(_THOROUGH)])
        corners = self._climbed(corners, after[None], scores.max(keepdims=True), flips=len(after))
        slopes, offsets = self._lines(corners)
        regrets, distinct = np.unique(slopes @ after + offsets, return_index=True)
        self._add(corners[distinct[-kept:]])
        return float(regrets[-1])

    def _random_corners(self, count: int) -> Floats:
        return self._random.integers(2, size=(count, len(self._short))).astype(float)

    def _add(self, corners: Floats) -> None:
        """Put corners first, and drop as many of the oldest."""
        slopes, offsets = self._lines(corners)
        self._corners = np.concatenate([corners, self._corners])[:_POOL_SIZE]
        self._slopes = np.concatenate([slopes, self._slopes])[:_POOL_SIZE]
        self._offsets = np.concatenate([offsets, self._offsets])[:_POOL_SIZE]

    def _lines(self, corners: Floats) -> tuple[Floats, Floats]:
        """At one corner, the regret is slopes·after + offset. Return both, for each corner."""
        bend = (corners @ self._overlap * corners).sum(axis=1) / 2
        slopes = self._short + corners * self._extra
        offsets = self._regret_if_last + corners @ self._gain_if_last - bend
        if self._spans.least is None:
            return slopes, offsets
        costs = self._spans.least + corners @ self._spans.rise + bend
        costs[costs <= 0] = np.inf  # With no cost there is no regret.
        return slopes / costs[:, None], offsets / costs

    def _climbed(self, corners: Floats, after: Floats, known: Floats, flips: int) -> Floats:
        """Flip the job that gains most in each corner, again and again, while that gains."""
        # A ratio passes the `known` one where regret − known·cost is positive.
        price = np.zeros((1, 1)) if self._spans.least is None else np.maximum(known, 0)[:, None]
        gain = self._extra * after + self._gain_if_last
        slope = (gain - price * self._spans.rise) / (1 + price) - corners @ self._overlap
        direction, lines = 1 - 2 * corners, np.arange(len(corners))
        half_own = self._spans.own / 2
        for _ in range(flips):
            gains = direction * slope - half_own
            job = gains.argmax(axis=1)
            change = direction[lines, job] * (gains[lines, job] > 0)
            if not change.any():
                break
            slope -= change[:, None] * self._overlap[job]
            direction[lines, job] -= 2 * change
        return (1 - direction) / 2


class _Path:
    """The orders of a walk, each with the worst regret that any corner has shown for it."""

    def __init__(self, pool: Pool, most: int, size: int) -> None:
        self._pool, self._count = pool, 0
        self._after, self._regrets = np.zeros((most, size)), np.full(most, np.inf)

    def add(self, after: Floats, regret: float) -> None:
        self._after[self._count], self._regrets[self._count] = after, regret
        self._count += 1
        self._score_again()

    def leader(self, budget: Budget) -> Ints:
        """Return the best order. Regrets are optimistic, so it must keep its lead when examined."""
        examined = set()
        while (leader := int(self._regrets.argmin())) not in examined and not budget.overdue():
            examined.add(leader)
            self._pool.examine(self._after[leader], kept=_PROBED)
            self._score_again()
        return np.argsort(-self._after[leader], kind="stable")

    def _score_again(self) -> None:
        """Hold every order against the corners that have just joined the pool."""
        regrets = self._regrets[: self._count]
        scores = self._pool.scores(self._after[: self._count], newest=_PROBED)
        np.maximum(regrets, scores.max(axis=1), out=regrets)
