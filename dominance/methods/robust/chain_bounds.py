"""Bounds for the exact robust search: what a chain of jobs costs, wherever the others go.

Under any law on the corners, an order's mean regret is at most its worst. Its mean cost depends
only on z, each job's chance of being long, so the best order that keeps a chain is easy to find.
Its mean regret bounds all that keep the chain. See docs/algorithms/robust-search.md.
"""

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, serial_product
from dominance.model.instance import Instance
from dominance.regret.spans import Spans, least_cost

# These steer the climb, and no bound's truth rests on them. They were tuned on 21 to 36 jobs.

#: Half as many steps leave twice the nodes; twice as many prune too few more to pay.
_STEPS = 12
#: A step aims this share beyond the target, or it would only ever approach it.
_OVERSHOOT = 0.005
#: The share of the last slope that stays in the next. It damps the zigzag between two orders.
_MOMENTUM = 0.5
#: The longest first step, in units of `Spans.step`.
_LONGEST_STEP = 4
#: The share of the variance that `relief` usually wins back, and the most that it is likely to.
_USUAL_RELIEF, _BEST_RELIEF = 0.5, 0.8
#: The share that the slope counts on at the last step. At the first, it counts on nearly all.
_LAST_RELIEF = 0.2
#: How much more of it `relief` may win back than it did a step before.
_SURPRISE = 0.03
#: The scenes that `relief` mixes, and the jobs that it arranges. More of either gain little.
_SCENES, _ARRANGED = 8, 12


class ChainBounds:
    """Bounds many chains at once.

    Jobs are numbered by their position in `rows`. A chain is an order of the jobs 0 to k − 1, and
    each line of `chains`, `after` or `z` belongs to one chain. `after` is as in `Spans`.
    """

    def __init__(self, jobs: Instance, rows: Ints, relative: bool) -> None:
        least = least_cost(jobs.lower, jobs.weight) if relative else None
        self.spans = Spans.of(jobs, rows, least=least)
        root = self.spans.overlaps()
        #: What two different jobs add to the optimal cost by being long together.
        self._between = (root.T @ root) * ~np.eye(len(rows), dtype=bool)

    def of_children(self, chains: Ints, z: Floats) -> Floats:
        """Bound each chain with the next job at each place, all for the price of one bound.

        To the chain's own regret, add that of the pairs which the job then has the wrong way round.
        """
        job, weight = chains.shape[1], self.spans.weight
        keys = self._keys(chains, z)
        excess = weight[job] * weight[chains] * (keys[:, :job] - keys[:, job, None])
        penalties = np.zeros((len(chains), job + 1))
        penalties[:, 1:] += np.cumsum(np.maximum(excess, 0), axis=1)
        penalties[:, :-1] += np.cumsum(np.maximum(-excess, 0)[:, ::-1], axis=1)[:, ::-1]

        regrets, costs = self._means(self._best_completion(chains, z), z, self._load(z))
        return self._bound(regrets[:, None] + penalties, costs[:, None], self._relief(z)[:, None])

    def raised(self, chains: Ints, z: Floats, target: float) -> tuple[Floats, Floats]:
        """Climb from z until each bound reaches the target. Return the bounds, and the best z."""
        bounds, best_guess, best_z = np.full(len(z), -np.inf), np.full(len(z), -np.inf), z.copy()
        live, slope = np.arange(len(z)), np.zeros(z.shape)
        hope = np.full(len(z), _BEST_RELIEF)
        for step in range(1, _STEPS + 1):
            after, load = self._best_completion(chains[live], z), self._load(z)
            regrets, costs = self._means(after, z, load)
            variance = serial_product(z - z * z, self.spans.own) / 2

            # Relief is costly, so it is sought only where it may decide. What it gave is the best
            # forecast of what it will give.
            relief = np.zeros(len(z))
            hopeful = self._bound(regrets, costs, hope[live] * variance) >= target
            close = hopeful & (self._bound(regrets, costs, relief) < target)
            if close.any():
                relief[close] = self._relief(z[close])
                hope[live[close]] = relief[close] / variance[close] + _SURPRISE
            bounds[live] = np.maximum(bounds[live], self._bound(regrets, costs, relief))

            guess = self._bound(regrets, costs, _USUAL_RELIEF * variance)
            better = guess > best_guess[live]
            best_guess[live[better]], best_z[live[better]] = guess[better], z[better]

            left = bounds[live] < target
            if step == _STEPS or not left.any():
                break
            live, z = live[left], z[left]
            slope = _MOMENTUM * slope[left] + self._slope(after[left], z, load[left], target, step)
            shortfall = np.maximum(target - guess[left], 0) + _OVERSHOOT * target
            z = self._moved(z, slope, shortfall * costs[left] / (1 + self._price(target)), step)
        return bounds, best_z

    def at_corner(self, after: Floats, long: Bools) -> Floats:
        """Bound whole orders by their regret in one scenario, less a margin for rounding."""
        spans, z = self.spans, long.astype(float)
        # The regret is linear in `after`, so one product scores all orders.
        constant, cost = self._means(np.zeros((1, len(z))), z[None], self._load(z[None]))
        regrets = constant + serial_product(after, spans.weight * spans.points(z))
        return self._bound(regrets, cost, np.zeros(1))

    def _keys(self, chains: Ints, z: Floats) -> Floats:
        """Return the mean x of the chain's jobs, in its order, and then of the other jobs.

        Jobs that the chain holds against Smith's rule stay together, at their joint ratio.
        """
        keys = self.spans.points(z)
        in_chain = np.take_along_axis(keys, chains, axis=1)
        keys[:, : chains.shape[1]] = _pooled(in_chain, self.spans.weight[chains])
        return keys

    def _best_completion(self, chains: Ints, z: Floats) -> Floats:
        """Return `after` for the order that keeps the chain and has the least mean cost."""
        jobs = np.tile(np.arange(z.shape[1]), (len(z), 1))
        jobs[:, : chains.shape[1]] = chains
        # The sort is stable, so jobs with one key stay in the chain's order.
        by_key = np.argsort(self._keys(chains, z), axis=1, kind="stable")
        return self.spans.weight_after_in(np.take_along_axis(jobs, by_key, axis=1))

    def _load(self, z: Floats) -> Floats:
        """Return what each job adds to the mean optimal cost by being long with the others."""
        return serial_product(z, self._between)

    def _means(self, after: Floats, z: Floats, load: Floats) -> tuple[Floats, Floats]:
        """Return the mean regret and its divisor, if the jobs are long independently."""
        shares, rises = self.spans.expected(z, after, load)
        regrets = shares.sum(axis=1) - self.spans.noise
        if self.spans.least is None:  # Absolute regret has no divisor.
            return regrets, np.ones(len(regrets))
        return regrets, self.spans.least + rises.sum(axis=1)

    def _bound(self, regrets: Floats, costs: Floats, relief: Floats) -> Floats:
        """Return the bound under a law whose mean optimal cost is less by `relief`."""
        if self.spans.least is None:
            return regrets + relief
        costs = costs - relief
        return (regrets + relief) / np.where(costs > 0, costs, np.inf)  # 0/0 counts as 0.

    def _relief(self, z: Floats) -> Floats:
        """Return how far the mean optimal cost falls if overlapping jobs are seldom long together.

        The law mixes equally likely *scenes*, in each of which the jobs are independent. One job
        after another is made long in the scenes where it meets least of those before it, and in
        just so many that its chance stays z. `shifts` is its chance in each scene, less z.
        """
        lines = np.arange(len(z))
        variances = (z - z * z) * self.spans.own
        jobs = np.argsort(-variances, axis=1, kind="stable")[:, :_ARRANGED].T
        chances = z[lines, jobs][:, :, None]
        longest_first = np.clip(_SCENES * chances - np.arange(_SCENES), 0, 1) - chances
        between = self._between[jobs[:, None], jobs]

        shifts, relief = longest_first.copy(), np.zeros(len(z))
        for turn in range(1, len(jobs)):
            met = np.einsum("jl,jls->ls", between[turn, :turn], shifts[:turn])
            shifts[turn, lines[:, None], met.argsort(axis=1)] = longest_first[turn]
            relief -= np.einsum("ls,ls->l", met, shifts[turn]) / _SCENES
        return relief

    def _price(self, target: float) -> float:
        """A ratio reaches the target when regret − target·optimal cost reaches 0."""
        return 0.0 if self.spans.least is None else target

    def _slope(self, after: Floats, z: Floats, load: Floats, target: float, step: int) -> Floats:
        """Return the slope of the bound in z, counting on less relief with each step.

        With all variance won back the bound is concave, and has one peak. With none, it has a
        local peak at many corners. So the climb first finds the region, and then a corner in it.
        """
        spans, won_back = self.spans, 1 - (1 - _LAST_RELIEF) * step / _STEPS
        own_load = spans.own * (won_back * z + (1 - won_back) / 2)
        return spans.linear(after, self._price(target)) - load - own_load

    def _moved(self, z: Floats, slope: Floats, shortfall: Floats, step: int) -> Floats:
        """Take Polyak's step: go as far as would make up the shortfall, if the slope held."""
        free = ((slope > 0) & (z < 1)) | ((slope < 0) & (z > 0))
        direction = self.spans.step * slope * free
        rate = np.einsum("ij,ij->i", direction, slope)
        length = np.divide(shortfall, rate, out=np.zeros(len(z)), where=rate > 0)
        length = np.minimum(length, _LONGEST_STEP / step**0.5)
        return np.clip(z + length[:, None] * direction, 0, 1)


def _pooled(values: Floats, weights: Floats) -> Floats:
    """Pool neighbours that fall into their weighted mean, until no line falls anywhere.

    All lines lie end to end, and each round pools every falling run at once.
    """
    means, masses = values.ravel(), weights.ravel()
    moments = means * masses
    starts = np.arange(values.size)
    opens_line = np.zeros(values.size, bool)
    opens_line[:: max(values.shape[1], 1)] = True
    while True:
        opens_pool = opens_line.copy()
        opens_pool[1:] |= means[1:] >= means[:-1]
        if opens_pool.all():
            return np.repeat(means, np.diff(starts, append=values.size)).reshape(values.shape)
        pool, firsts = np.cumsum(opens_pool) - 1, np.flatnonzero(opens_pool)
        moments = np.bincount(pool, moments).astype(float, copy=False)
        masses = np.bincount(pool, masses).astype(float, copy=False)
        means, starts, opens_line = moments / masses, starts[firsts], opens_line[firsts]
