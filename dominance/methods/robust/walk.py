"""The pool walk: improve an order of up to about a hundred jobs, one move at a time.

Judging an order is dear, so a `Pool` screens the moves, and only the best few are probed for worse
corners. The walk takes the best of those even if it is uphill, and never returns to an order.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints, sum_after
from dominance.methods.contract import Budget
from dominance.methods.robust.pool import Pool
from dominance.regret.spans import Spans

#: In a round: the moves that are screened, and those that are probed.
_DRAWN, _PROBED = 200, 12
#: A probe climbs from this many corners, by this many flips. One move shifts the worst but little.
_STARTS, _FLIPS = 4, 8
#: The pool starts with so many bad corners of the first order. The others stay random.
_SEEDED = 100
#: Far moves seldom help.
_MEAN_DISTANCE = 4


def pool_walk(
    spans: Spans, least: float | None, rounds: int, budget: Budget, random: np.random.Generator
) -> Ints:
    """Return the best order of the spans' jobs that a walk meets. `least` is as in `Pool`."""
    pool = Pool(spans, least, random)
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
