"""An upper bound on the value of every rival, from a linear model over cells of the weight axis.

The axis [0, 1] is cut into equal cells. A job's *profile* y in a cell is the mean share of its
weight that is done there. Only the cells in which the digraph leaves that share open get a
variable. Any multipliers give a valid bound, and primal-dual steps improve them. See "The cell
model" in docs/algorithms/constrained-regret.md.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints, ranges
from dominance.precedence.component_regret import Rounded

#: The share of a contest's magnitude that is added to the bound, to cover rounding.
_ROUNDING = 1e-9
#: Links beyond this many for each job are left out, which is safe and keeps the model small.
_LINKS_PER_JOB = 4
#: The multipliers must follow the costs, which vary over a window by the interval's width.
_PACE_PER_WIDTH = 2
#: The multipliers move at least this fast, as a share of the mean duration. They must grow to
#: the size of the durations, however narrow the intervals are.
_LEAST_PACE = 0.2
#: Each step goes this much further than it says. Below 2 that converges, and in fewer steps.
_RELAXATION = 1.8


class CellModel:
    """The model of one contest, and the state of the search for its multipliers.

    Every rival starts each job between `earliest` and `latest`, and keeps the m × 2 `links`.
    """

    def __init__(
        self, contest: Rounded, earliest: Floats, latest: Floats, links: Ints, cells: int
    ) -> None:
        self._cells, self._weight = cells, contest.weight
        # A job's window runs from the cell `_first` up to, but not including, the cell `_stop`.
        self._first = np.clip(np.floor(earliest * cells).astype(int), 0, cells - 1)
        stop = np.ceil((latest + contest.weight) * cells).astype(int)
        self._stop = np.clip(stop, self._first + 1, cells)
        # The variables go job after job, and within a job cell after cell.
        self._job, self._cell = ranges(self._first, self._stop)
        # The later a job starts, the less of it is done.
        self._least, self._largest = self._profile(latest), self._profile(earliest)
        self._set_objective(contest, earliest, latest)
        self._set_inequalities(links[: _LINKS_PER_JOB * len(earliest)])
        self._set_equations()

        # Diagonal preconditioning: the more constraints hold a variable, the shorter is its step.
        self._pace = _pace_of(contest)
        uses = np.bincount(np.r_[self._smaller, self._larger], minlength=len(self._job))
        self._step = 1 / (self._pace * (uses + self._load))

        # Inequalities have penalties and equations have prices. The search starts from our own
        # order, at prices that make each cell's priced costs add up to 0.
        self._y = np.clip(self._profile(contest.starts), self._least, self._largest)
        self._penalties = np.zeros(len(self._smaller))
        self._prices = self._by_cell(self._cost) / self._cell_load

    def improve(self, steps: int) -> float:
        """Take some primal-dual steps, and return the bound at the multipliers reached."""
        for _ in range(steps):
            self._take_step()
        # An over-relaxed step can leave a penalty below 0, where the bound would not hold.
        priced_costs = self._priced_costs(np.maximum(self._penalties, 0))
        # With its constraints priced, each variable is free to take the cheaper of its bounds.
        at_bounds = np.minimum(priced_costs * self._least, priced_costs * self._largest)
        least_cost = (self._prices * self._demand).sum() + at_bounds.sum()
        return float(self._constant - least_cost / self._cells)

    def starts(self) -> Floats:
        """Return the starts of the model's rival, which need not be those of any order."""
        # The area under a profile is the distance from the job's middle to its window's end.
        cells_done = np.bincount(self._job, self._y)
        middles = (self._stop - cells_done) / self._cells
        return middles - self._weight / 2

    def _take_step(self) -> None:
        """Move y against its priced costs, and the multipliers towards what y would violate."""
        y = self._y - self._step * self._priced_costs(self._penalties)
        change = np.minimum(np.maximum(y, self._least), self._largest) - self._y
        # Judged at y itself, the multipliers would circle the optimum, so they look a step ahead.
        ahead = self._y + 2 * change
        violations = ahead[self._smaller] - ahead[self._larger]
        shortfall = self._demand - self._by_cell(self._load * ahead)
        self._y += _RELAXATION * change
        # An inequality holds two variables, so its step is half the pace. It aims no lower than 0.
        penalty_change = np.maximum(self._pace / 2 * violations, -self._penalties)
        self._penalties += _RELAXATION * penalty_change
        self._prices += _RELAXATION * self._pace * shortfall / self._cell_load

    def _set_objective(self, contest: Rounded, earliest: Floats, latest: Floats) -> None:
        """Write the regret's bound as a constant less the mean over the cells of Σ cost·y."""
        # If we start a job outside its window, every rival wants the same duration for it.
        always_long, always_short = contest.starts <= earliest, contest.starts >= latest
        lower = np.where(always_long, contest.upper, contest.lower)
        width = np.where(always_short, 0, contest.upper - lower)

        # A job adds at most lower·lag + width·∫Y·(1 − y), where Y is its profile in our order.
        width_done = width[self._job] * self._profile(contest.starts)
        self._cost = lower[self._job] + width_done

        # The constant is that sum with y = 0 all through the window.
        largest_lags = self._stop / self._cells - contest.weight / 2 - contest.starts
        before_window = _area(self._first / self._cells - contest.starts, contest.weight)
        of_lags = (lower * largest_lags + width * before_window).sum()
        self._constant = of_lags + width_done.sum() / self._cells + _ROUNDING * contest.magnitude

    def _set_inequalities(self, links: Ints) -> None:
        """List the pairs of variables with y[smaller] ≤ y[larger]."""
        # What is done stays done.
        rising = np.flatnonzero(self._job[:-1] == self._job[1:])

        # A job trails its predecessor by the whole cells that fit in the lighter of the two.
        before, after = links.T
        delay = (np.minimum(self._weight[before], self._weight[after]) * self._cells).astype(int)
        first = np.maximum(self._first[before], self._first[after] - delay)
        stop = np.minimum(self._stop[before], self._stop[after] - delay)
        link, cell = ranges(first, np.maximum(first, stop))
        # The variable of a job in a cell has the number offset[job] + cell.
        offset = np.cumsum(self._stop - self._first) - self._stop
        smaller = np.r_[rising, offset[after[link]] + cell + delay[link]]
        larger = np.r_[rising + 1, offset[before[link]] + cell]

        not_implied = self._largest[smaller] > self._least[larger]
        self._smaller, self._larger = smaller[not_implied], larger[not_implied]

    def _set_equations(self) -> None:
        """In each cell, Σ load·y is its middle less the weight that is surely done."""
        size = len(self._weight)  # Both sides are scaled by it, so that the mean load is about 1.
        done = np.cumsum(np.bincount(self._stop, self._weight, self._cells + 1))[:-1]
        middles = (np.arange(self._cells) + 0.5) / self._cells
        self._demand = (middles - done) * size
        self._load = self._weight[self._job] * size
        self._cell_load = self._by_cell(self._load)

    def _priced_costs(self, penalties: Floats) -> Floats:
        """Return each variable's cost with the multipliers of its constraints added in."""
        costs = self._cost - self._prices[self._cell] * self._load
        costs += np.bincount(self._smaller, penalties, len(costs))
        costs -= np.bincount(self._larger, penalties, len(costs))
        return costs

    def _by_cell(self, values: Floats) -> Floats:
        """Add up the values of each cell's variables."""
        return np.bincount(self._cell, values, self._cells).astype(float, copy=False)

    def _profile(self, starts: Floats) -> Floats:
        """Return the variables' values when the jobs have these starts."""
        since_start = self._cell / self._cells - starts[self._job]
        weight = self._weight[self._job]
        area = _area(since_start + 1 / self._cells, weight) - _area(since_start, weight)
        return np.clip(area * self._cells, 0, 1)


def _pace_of(contest: Rounded) -> float:
    """Return how fast the multipliers move. The variables move that much more slowly."""
    mean_width = float(np.mean(contest.upper - contest.lower))
    mean_upper = float(contest.upper.mean())
    if mean_upper == 0:  # No job takes any time, so any pace will do.
        return 1
    return max(_PACE_PER_WIDTH * mean_width, _LEAST_PACE * mean_upper)


def _area(since_start: Floats, weight: Floats) -> Floats:
    """Integrate the share of a job that is done, which rises from 0 to 1 over its weight."""
    rising = np.clip(since_start, 0, weight)
    return rising**2 / (2 * weight) + np.maximum(since_start - weight, 0)
