"""The best order found for a piece of the table, and the rivals that beat the orders tried.

Each rival bounds the worst regret of *every* order from below, by a sum with one term for each
job and its start. The searches use that to pass over orders without judging them. See "The
robust order" in docs/algorithms/constrained-regret.md.
"""

from fractions import Fraction

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.base.budget import Budget
from dominance.model.instance import Instance
from dominance.precedence.component_regret import Contest, gain, starts_in
from dominance.precedence.components import Listed
from dominance.precedence.digraph import constrained_order
from dominance.precedence.numbers import whole_numbers
from dominance.precedence.rival_regret import Judge

#: An order must beat the best by this share to be worth looking for, so that ties are passed over.
TOLERANCE = 1e-9
#: Work is counted in array entries. A short run of NumPy calls costs about as much as this many.
CALL_WORK = 4000
#: A verdict takes each step of a lattice thrice: for its gain, backwards, and forwards.
_STEP_WORK = 3
#: Rounding moves a sum of gains by less than this share of its magnitude.
_ROUNDING = 1e-13


class Pool:
    """The state that the searches of one piece share.

    Jobs are numbered by their place in `rows`, which is the first order tried. `rivals` holds the
    starts of each rival, and `regret` the exact worst regret of the `best` order, in whole units.
    """

    def __init__(
        self,
        jobs: Instance,
        components: list[Listed],
        rows: list[int],
        relative: bool,
        budget: Budget,
    ) -> None:
        self._jobs, self._components, self._rows = jobs, components, rows
        self._job_at = {row: job for job, row in enumerate(rows)}
        self.relative, self.budget = relative, budget
        self.network = constrained_order(jobs).network.among(rows)

        lower, upper, self._whole_weight = whole_numbers(jobs).at(rows)
        no_starts = [0] * len(rows)  # Each order brings its own.
        self._rounded = Contest(lower, upper, self._whole_weight, no_starts, scale=1).rounded
        self.weight = self._rounded.weight

        self.rivals: list[Floats] = []
        self._tried: set[tuple[int, ...]] = set()
        self.best = list(range(len(rows)))
        self.regret = self.first_regret = self._judge(self.best)

    def best_rows(self) -> list[int]:
        """Return the best order as rows of the table."""
        return [self._rows[job] for job in self.best]

    def is_new(self, order: list[int]) -> bool:
        """Tell whether an order has yet to be judged."""
        return tuple(order) not in self._tried

    def offer(self, order: list[int]) -> None:
        """Judge an order, pool its worst rival, and keep the order if it is the best."""
        regret = self._judge(order)
        if regret < self.regret:
            self.best, self.regret = order, regret

    def gains(self, rival: Floats, jobs: Ints, starts: Floats) -> Floats:
        """Return what some jobs add to an order's score against a rival, at these starts.

        For relative regret the rival's cost is raised by the ratio to beat.
        """
        markup = 1.0
        if self.relative:
            markup += float(self.regret) * (1 - TOLERANCE)
        # A duration counts with the weight from its job on, and the weights sum to 1.
        our_weight_from, their_weight_from = 1 - starts, 1 - rival[jobs]
        lags = our_weight_from / markup - their_weight_from
        return gain(self._rounded.lower[jobs], self._rounded.upper[jobs], lags)

    def limit(self) -> float:
        """Return the score that a better order exceeds against no rival."""
        rounding = _ROUNDING * self._rounded.magnitude
        if self.relative:  # The ratio to beat is in the gains already.
            return rounding
        return float(self.regret / self._rounded.unit) * (1 - TOLERANCE) + rounding

    def _judge(self, order: list[int]) -> Fraction:
        """Return an order's exact worst regret, and pool the rival that attains it."""
        judge = Judge(self._jobs, self._components, [self._rows[job] for job in order])
        verdict = judge.verdict()
        regret = verdict.value
        if self.relative:
            regret, verdict, _ = judge.raise_price(verdict)
        steps = sum(len(component.lattice.job) for component in self._components)
        self.budget.spend(judge.verdicts * (_STEP_WORK * steps + CALL_WORK * len(order)))

        starts = starts_in([self._job_at[row] for row in verdict.rival], self._whole_weight)
        total = sum(self._whole_weight)
        self.rivals.append(np.array([start / total for start in starts]))
        self._tried.add(tuple(order))
        return regret
