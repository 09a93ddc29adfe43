"""Bounds for the exact robust search: what a chain of jobs costs, wherever the others go."""

import numpy as np

from dominance.arrays import Bools, Floats, Ints, sum_after
from dominance.instance import Instance
from dominance.regret.spans import Spans, least_cost

__all__ = ["ChainBounds"]

_STEPS = 12


class ChainBounds:
    """The bound of `Ascent`, for many chains at once and with dense matrices.

    Jobs are numbered by their position in `rows`. A chain is an order of the jobs 0 to k − 1, and
    each line of `chains`, `after` or `z` belongs to one chain.
    """

    def __init__(self, jobs: Instance, rows: Ints, relative: bool) -> None:
        self._spans = spans = Spans.of(jobs, rows)
        self._base = least_cost(jobs.lower, jobs.weight) if relative else None
        root = spans.overlaps()
        self._between = (root.T @ root) * ~np.eye(len(rows), dtype=bool)

    def raised(self, chains: Ints, z: Floats, target: float) -> tuple[Floats, Floats]:
        """Climb from z until each bound reaches the target. Return the bounds and their z."""
        spans, price = self._spans, 0 if self._base is None else target
        bounds, best_z, live = np.full(len(z), -np.inf), z.copy(), np.arange(len(z))
        for step in range(1, _STEPS + 1):
            after = self.best_completion(chains[live], z)
            regrets, costs = self._expected(after, z)
            better = regrets / costs > bounds[live]
            bounds[live[better]], best_z[live[better]] = (regrets / costs)[better], z[better]

            keep = bounds[live] < target
            if not keep.any():
                break
            short = ((1.005 * target * costs - regrets) / (1 + price))[keep]
            live, z, after = live[keep], z[keep], after[keep]
            slope = spans.linear(after, price) - spans.own / 2 - z @ self._between
            move = spans.step * slope * np.where(slope > 0, z < 1, z > 0)
            # Polyak's step: as far as the target would lie if the slope held.
            reach = np.maximum((move * slope).sum(axis=1), short * step**0.5 / 4)
            z = np.clip(z + move * (short / reach)[:, None], 0, 1)
        return bounds, best_z

    def against(self, after: Floats, corner: Bools) -> Floats:
        """Return a lower bound on the regret of whole orders in one scenario."""
        return np.divide(*self._expected(after, corner.astype(float)))

    def best_completion(self, chains: Ints, z: Floats) -> Floats:
        """Return the weight after each job, in the order that keeps the chain and costs least.

        Jobs that the chain holds against Smith's rule stay together, at their joint ratio.
        """
        weight, (count, depth) = self._spans.weight, chains.shape
        lines, keys = np.arange(count)[:, None], self._spans.points(z)
        keys[:, :depth] = _isotonic(keys[lines, chains].T.copy(), weight[chains].T.copy()).T
        others = np.tile(np.arange(depth, len(weight)), (count, 1))
        orders = np.hstack([chains, others])[lines, np.argsort(keys, axis=1, kind="stable")]
        after = np.empty(z.shape)
        after[lines, orders] = sum_after(weight[orders])
        return after

    def _expected(self, after: Floats, z: Floats) -> tuple[Floats, Floats]:
        shares, rises = self._spans.expected(z, after, z @ self._between)
        regrets = shares.sum(axis=-1) - self._spans.noise
        costs = np.ones(len(regrets)) if self._base is None else self._base + rises.sum(axis=-1)
        return regrets, np.where(costs > 0, costs, 1)


def _isotonic(values: Floats, weights: Floats) -> Floats:
    """Return the nearest rising sequence to each column, by the max-min formula."""
    fitted = np.full(values.shape, -np.inf)
    for first in range(len(values)):
        totals = np.cumsum(values[first:] * weights[first:], axis=0)
        means = totals / np.cumsum(weights[first:], axis=0)
        np.maximum(fitted[first:], np.minimum.accumulate(means[::-1])[::-1], out=fitted[first:])
    return fitted
