"""Expected regret under independent durations, and the value of knowing them.

The expected regret of an order is its regret at the mean durations, plus a part that no order
can avoid: what it would be worth to know every duration beforehand. See
docs/algorithms/expected-regret.md.

With dependencies the optimum in hindsight has no formula. But cost is linear in the durations, so
two orders still differ on average by exactly their difference at the means. Only one order's
regret has to be sampled: that of the best order for the means. It keeps the digraph's components,
so its regret is a sum over them. Each is solved alone, and settled jobs cost no work. See
"Averages" in docs/algorithms/constrained-digraph.md.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.base.progress import Budget, Progress, silent
from dominance.base.text import figure
from dominance.graph.ranks import interval_order
from dominance.model.instance import Instance, per_instance
from dominance.model.laws import LAWS, Law, mean_durations, modes_of
from dominance.precedence.digraph import constrained_order
from dominance.precedence.dispatch import under_constraints
from dominance.precedence.network import network_of
from dominance.precedence.numbers import cost_of, whole_numbers
from dominance.precedence.optimum import SOLVER_WORK, best_order
from dominance.precedence.scenarios import GRID, Solution, blended, mean_blend, on_grid, solution_at
from dominance.precedence.worst import worst_regret
from dominance.regret.knowing import histograms_of, values_of_knowing
from dominance.regret.spans import Spans, least_cost

#: About how many bins the histograms of all jobs have together, under a curved law.
_BINS = 200_000
#: The coarse bins on each side of a mode. Fewer miss the law's shape, and more change no figure.
_FEWEST_BINS, _MOST_BINS = 4, 64
#: A saving below this share of the unavoidable regret is what rounding left of 0.
_ROUNDING = 1e-12

#: Small tables are cheap, and get up to the second number of samples, as so many jobs allow.
_SAMPLES, _MOST_SAMPLES, _CHEAP_JOBS = 64, 512, 5000
#: Very large tables get fewer, down to the second number. Their regrets vary little.
_MOST_JOBS, _FEWEST_SAMPLES = 64_000, 8
#: The savings solve a component four times for each of its jobs. This caps Σ size².
_SAVINGS_WORK = 5000
#: What HiGHS may spend on one sample, on all samples, and on all savings: a few seconds in all.
#: A poor rival hides most of a regret, so hard tables get fewer samples, and not poorer rivals.
_SAMPLE_WORK, _SAMPLES_WORK, _SAVINGS_SOLVER_WORK = (SOLVER_WORK * s for s in (1 / 6, 2 / 3, 1 / 3))
#: With fewer samples that show a regret than this, their spread says little about the mean.
_TELLING_SAMPLES = 10
#: The Gauss points at which a duration is tried.
_POINTS = 4


@dataclass(frozen=True, eq=False)
class Outlook:
    """The averages that all orders share."""

    #: The cost of the best order in hindsight.
    optimal_cost: float
    #: The regret of the best order that is chosen beforehand.
    unavoidable: float
    #: By row, what it would save to learn that one duration before choosing. None past the budget.
    savings: Floats | None
    #: The standard error of the first two, if they are sampled.
    stderr: float = 0.0
    #: How they were estimated, and what the budgets left out.
    notes: tuple[str, ...] = ()
    #: If the samples' best orders are unproven, about how much `unavoidable` may be too low.
    gap: float = 0.0


class Average(NamedTuple):
    """An expected regret, with the `stderr` and the `gap` of its `Outlook`."""

    value: float
    stderr: float
    gap: float

    @property
    def is_exact(self) -> bool:
        return not self.stderr and not self.gap

    @property
    def high(self) -> float:
        """What the true average is unlikely to exceed."""
        return self.value + 2 * self.stderr + self.gap

    def worded(self, written: Callable[[float], str]) -> str:
        """Write it as what it is: exact, an estimate, or an estimate of a lower bound.

        >>> Average(3, 1, 0).worded(str), Average(3, 1, 2).worded(str), Average(0, 1, 0).worded(str)
        ('about 3', 'at least about 3', 'probably less than 2')
        """
        if self.is_exact:
            return written(self.value)
        if self.gap:
            return f"at least about {written(self.value)}"
        if self.value < self.stderr:
            return f"probably less than {written(self.high)}"
        return f"about {written(self.value)}"


class OpenComponent:
    """A component of two or more jobs, numbered as they stand in the order under test."""

    def __init__(self, jobs: Instance, rows: Ints) -> None:
        numbers = whole_numbers(jobs)
        self.rows, self.network = rows, network_of(jobs).among(rows.tolist())
        self.lower, self.upper, self.weight = numbers.at(rows.tolist())
        self.cost_unit = float(numbers.cost_unit / GRID)

    def regret(self, steps: Sequence[int], budget: Budget) -> tuple[float, float]:
        """Return the regret so many steps of the grid into the ranges, and what it may lack."""
        durations = on_grid(self.lower, self.upper, steps)
        ours = cost_of(range(len(durations)), durations, self.weight)
        best = best_order(self.network, durations, self.weight, budget)
        found = min(best.cost, ours)  # Where the solver falls short, our order is a rival too.
        least_possible = best.cost - best.gap
        return (ours - found) * self.cost_unit, (found - least_possible) * self.cost_unit


def open_components(jobs: Instance, rows: Ints) -> list[OpenComponent]:
    """Cut an order that keeps the digraph into its components, and leave out the settled jobs."""
    bounds = pairwise(constrained_order(jobs).component_bounds.tolist())
    return [OpenComponent(jobs, rows[start:stop]) for start, stop in bounds if stop - start > 1]


def _excess_over_stochastic(jobs: Instance, rows: Ints, law: str, effort: float) -> float:
    """Return what an order costs on average beyond the stochastic order."""
    numbers, blend = whole_numbers(jobs), mean_blend(jobs, LAWS[law].pull)
    means, stochastic = blended(jobs, blend), _stochastic(jobs, law, effort)
    ours = cost_of(rows.tolist(), means, numbers.weight)
    theirs = cost_of(stochastic.rows.tolist(), means, numbers.weight)
    return float((ours - theirs) * numbers.cost_unit / sum(blend))


def _sampled_outlook(
    jobs: Instance, law: str, effort: float = 1, *, progress: Progress = silent
) -> Outlook:
    """Estimate the averages from seeded scenarios."""
    stochastic, modes = _stochastic(jobs, law, effort), modes_of(jobs)
    components = open_components(jobs, stochastic.rows)
    if not components:
        return Outlook(stochastic.cost, 0.0, np.zeros(len(jobs)))

    regrets, gaps = _sample_regrets(components, LAWS[law], modes, effort, progress)
    unavoidable, gap = float(regrets.mean()), float(gaps.mean())
    stderr = float(regrets.std(ddof=1) / math.sqrt(len(regrets)))
    if np.count_nonzero(regrets) < min(_TELLING_SAMPLES, len(regrets) / 2):
        # What n samples miss has a chance below 3/n, at 95 %, and costs the worst regret at most.
        stderr += 3 / len(regrets) * worst_regret(jobs, stochastic.rows, effort).upper
    notes = [
        f"With dependencies, average regrets are estimates from {len(regrets)} sampled scenarios, "
        f"with a standard error of {figure(stderr, 2)}. Differences between orders are exact."
    ]
    if gap:
        notes.append(
            "At this --effort, the best order was not proven for every scenario, so average "
            f"regrets are lower bounds. They may be too low by about {figure(gap, 3)}."
        )

    savings, budget = None, Budget(_SAVINGS_SOLVER_WORK * effort)
    if sum(len(component.rows) ** 2 for component in components) <= _SAVINGS_WORK * effort:
        savings = _savings(components, LAWS[law], modes, budget)
    else:
        notes.append("What better estimates would save is left out: it needs a higher --effort.")
    if not budget.left():
        notes.append("Better estimates may save more than is shown. Try a higher --effort.")
    return Outlook(stochastic.cost - unavoidable, unavoidable, savings, stderr, tuple(notes), gap)


def _sample_regrets(
    components: list[OpenComponent], law: Law, modes: Floats, effort: float, progress: Progress
) -> tuple[Floats, Floats]:
    """Return the regret in as many scenarios as the budget allows, and what each may lack."""
    open_jobs = sum(len(component.rows) for component in components)
    wanted = max(_CHEAP_JOBS / open_jobs, _SAMPLES)
    allowed = min(_MOST_JOBS / open_jobs, _MOST_SAMPLES)
    count = max(round(min(wanted, allowed) * effort), _FEWEST_SAMPLES)
    random, shared = np.random.default_rng(0), Budget(_SAMPLES_WORK * effort)
    found: list[Floats] = []
    while len(found) < count and (shared.left() or len(found) < _FEWEST_SAMPLES):
        steps, budget = _steps(law.draw(random, modes)), Budget(_SAMPLE_WORK * effort)
        parts = [part.regret(steps[part.rows].tolist(), budget) for part in components]
        found.append(np.sum(parts, axis=0))
        shared.spend(_SAMPLE_WORK * effort - budget.left())
        share = max(len(found) / count, min(shared.share_used(), len(found) / _FEWEST_SAMPLES))
        progress(share, "Sampling scenarios")
    regrets, gaps = np.transpose(found)
    return regrets, gaps


def _stochastic(jobs: Instance, law: str, effort: float) -> Solution:
    """Return the best order for the mean durations."""
    return solution_at(jobs, mean_blend(jobs, LAWS[law].pull), effort, None)


def _steps(shares: Floats) -> Ints:
    """Put shares of the ranges on a grid, so that scenarios are solved in whole numbers."""
    return np.rint(shares * GRID).astype(np.int64)


def _savings(components: list[OpenComponent], law: Law, modes: Floats, budget: Budget) -> Floats:
    """Estimate the mean regret as one duration varies and the others stay at their means."""
    points, masses = law.gauss_points(modes, _POINTS)
    tried, means = _steps(points).tolist(), _steps(law.means(modes))
    savings = np.zeros(len(modes))
    for component in components:
        at_means = means[component.rows].tolist()
        # An unproven order has a regret even at the means, which no estimate would save.
        anyway, _ = component.regret(at_means, budget)
        for job, row in enumerate(component.rows.tolist()):
            if component.lower[job] == component.upper[job]:
                continue
            scenarios = ([*at_means[:job], step, *at_means[job + 1 :]] for step in tried)
            regrets = [component.regret(steps, budget)[0] for steps in scenarios]
            savings[row] = max(masses[row] @ regrets - anyway, 0)
    return savings


def expected_regret(jobs: Instance, rows: Ints, law: str, effort: float = 1) -> float:
    """Return E[cost] − E[optimal cost].

    It is exact for ``uniform``, by quadrature for the other laws, and sampled with dependencies.
    """
    unavoidable = outlook_of(jobs, law, effort).unavoidable
    # An unproven stochastic order can be beaten, but no regret is negative.
    return max(_excess_at_means(jobs, rows, law, effort) + unavoidable, 0.0)


@under_constraints(_excess_over_stochastic)
def _excess_at_means(jobs: Instance, rows: Ints, law: str, effort: float) -> float:
    """Return the order's regret if every duration is at its mean."""
    mean_shares = LAWS[law].means(modes_of(jobs))
    return Spans.of(jobs, rows).regret(mean_shares[rows])


@per_instance
@under_constraints(_sampled_outlook)
def outlook_of(
    jobs: Instance, law: str, effort: float = 1, *, progress: Progress = silent
) -> Outlook:
    """Work out what does not depend on the order. Settled jobs add nothing to any regret."""
    order = interval_order(jobs)
    rows = order.by_opening[~order.settled[order.by_opening]]
    savings, unavoidable = np.zeros(len(jobs)), 0.0
    if len(rows):
        values = np.maximum(_values_of_knowing(jobs, rows, LAWS[law]), 0)
        savings[rows], unavoidable = values[:-1], float(values[-1])
    savings[savings < _ROUNDING * unavoidable] = 0
    means = mean_durations(jobs, law)
    return Outlook(least_cost(means, jobs.weight) - unavoidable, unavoidable, savings)


def _values_of_knowing(jobs: Instance, rows: Ints, law: Law) -> Floats:
    """Return the value of knowing the duration of each of some rows, and then of them all."""
    spans, modes = Spans.of(jobs, rows), modes_of(jobs)[rows]
    start, stop = spans.point[spans.low], spans.point[spans.high]

    def with_bins(bins: int) -> Floats:
        return values_of_knowing(histograms_of(start, stop, modes, law, bins), spans.weight)

    if law.density is None:
        return with_bins(1)
    # The fine histogram has twice as many bins on each of the mode's two sides.
    bins = int(np.clip(_BINS / len(rows) / 4, _FEWEST_BINS, _MOST_BINS))
    coarse, fine = with_bins(bins), with_bins(2 * bins)
    # The error falls with the square of the bins' width, so this cancels most of it (Richardson).
    return fine + (fine - coarse) / 3
