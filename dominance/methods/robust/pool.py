"""A pool of bad scenarios, against which one matrix product scores many orders."""

import numpy as np

from dominance.base.arrays import Floats
from dominance.regret.spans import Spans

#: Enough corners to hold those that matter near one order, and few enough to score quickly.
_SIZE = 200
#: A thorough search climbs from so many of the worst corners in the pool, and as many random ones.
_THOROUGH = 50


class Pool:
    """Corners of the box of scenarios, one in each line. An order is given by its `after`.

    An order's regret at any corner is a lower bound on its worst case, so scores are optimistic.
    `least` is the optimal cost at the lower bounds for relative regret, and otherwise None.
    """

    def __init__(self, spans: Spans, least: float | None, random: np.random.Generator) -> None:
        self._spans, self._least, self._random = spans, least, random
        root = spans.overlaps()
        self._overlap = root.T @ root
        self._short = spans.weight * spans.point[spans.low]
        self._extra = spans.weight * spans.length

        nothing_after = np.zeros(len(spans.weight))
        self._regret_if_last = spans.regret_shares_at_zero(nothing_after).sum()
        self._gain_if_last = spans.gain(nothing_after)

        self._corners = self._random_corners(_SIZE)
        self._slopes, self._offsets = self._lines(self._corners)

    def scores(self, after: Floats, newest: int = _SIZE) -> Floats:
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
        self._corners = np.concatenate([corners, self._corners])[:_SIZE]
        self._slopes = np.concatenate([slopes, self._slopes])[:_SIZE]
        self._offsets = np.concatenate([offsets, self._offsets])[:_SIZE]

    def _lines(self, corners: Floats) -> tuple[Floats, Floats]:
        """At one corner, the regret is slopes·after + offset. Return both, for each corner."""
        bend = (corners @ self._overlap * corners).sum(axis=1) / 2
        slopes = self._short + corners * self._extra
        offsets = self._regret_if_last + corners @ self._gain_if_last - bend
        if self._least is None:
            return slopes, offsets
        costs = self._least + corners @ self._spans.rise + bend
        costs[costs <= 0] = np.inf  # With no cost there is no regret.
        return slopes / costs[:, None], offsets / costs

    def _climbed(self, corners: Floats, after: Floats, known: Floats, flips: int) -> Floats:
        """Flip the job that gains most in each corner, again and again, while that gains."""
        # A ratio passes the `known` one where regret − known·cost is positive.
        price = np.zeros((1, 1)) if self._least is None else np.maximum(known, 0)[:, None]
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
