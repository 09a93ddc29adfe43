"""Expected regret under constraints, where the optimum in hindsight has no formula.

Cost is linear in the durations, so two orders differ on average by exactly their difference at
the means. Only one order's regret has to be sampled: that of the best order for the means.
"""

import math

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.base.budget import Budget
from dominance.base.progress import Meter, Progress, silent
from dominance.base.text import figure
from dominance.model.instance import Instance
from dominance.model.laws import LAWS, Law, modes_of
from dominance.precedence.hindsight import OpenComponent, open_components
from dominance.precedence.numbers import cost_of, whole_numbers
from dominance.precedence.optimum import SOLVER_WORK
from dominance.precedence.scenarios import GRID, Solution, blended, mean_blend, solution_at
from dominance.regret.outlook import Outlook

__all__ = ["excess_at_means", "outlook_of"]

#: Small tables are cheap, and get up to the second number of samples, as so many jobs allow.
_SAMPLES, _MOST_SAMPLES, _CHEAP_JOBS = 64, 512, 5000
#: Very large tables get fewer, down to the second number. Their regrets vary little.
_MOST_JOBS, _FEWEST_SAMPLES = 64_000, 8
#: The savings solve a component four times for each of its jobs. This caps Σ size².
_SAVINGS_WORK = 5000
#: What all samples together may spend on HiGHS, and all savings likewise: a few seconds.
_SHARED_WORK = SOLVER_WORK / 3
#: The Gauss points at which a duration is tried.
_POINTS = 4


def excess_at_means(jobs: Instance, rows: Ints, law: str, effort: float) -> float:
    """Return what an order costs on average beyond the stochastic order."""
    numbers, blend = whole_numbers(jobs), mean_blend(jobs, LAWS[law].pull)
    means, stochastic = blended(jobs, blend), _stochastic(jobs, law, effort)
    ours = cost_of(rows.tolist(), means, numbers.weight)
    theirs = cost_of(stochastic.rows.tolist(), means, numbers.weight)
    return float((ours - theirs) * numbers.cost_unit / sum(blend))


def outlook_of(
    jobs: Instance, law: str, effort: float = 1, *, progress: Progress = silent
) -> Outlook:
    """Estimate the averages from seeded scenarios."""
    stochastic, modes = _stochastic(jobs, law, effort), modes_of(jobs)
    components = open_components(jobs, stochastic.rows)
    if not components:
        return Outlook(stochastic.cost, 0.0, np.zeros(len(jobs)))

    count = _sample_count(sum(len(component.rows) for component in components), effort)
    random, budget = np.random.default_rng(0), Budget(_SHARED_WORK * effort)
    meter = Meter(progress, "Sampling scenarios", count)
    regrets, gaps = np.zeros((2, count))
    for sample in range(count):
        steps = _steps(LAWS[law].draw(random, modes))
        for component in components:
            regret, gap = component.regret(steps[component.rows].tolist(), budget)
            regrets[sample] += regret
            gaps[sample] += gap
        meter.advance()

    unavoidable, stderr = float(regrets.mean()), float(regrets.std(ddof=1) / math.sqrt(count))
    notes = [
        f"With dependencies, average regrets are estimates from {count} sampled scenarios, with "
        f"a standard error of {figure(stderr, 2)}. Differences between orders are exact."
    ]
    if gaps.any():
        notes.append(
            "Within the work budget, not every scenario's best order was proven, so average "
            f"regrets may be too low, by up to {figure(gaps.mean(), 3)} (the mean gap)."
        )
    savings = None
    if sum(len(component.rows) ** 2 for component in components) <= _SAVINGS_WORK * effort:
        savings = _savings(components, LAWS[law], modes, Budget(_SHARED_WORK * effort))
    else:
        notes.append("The worth of better estimates is left out: it passed the work budget.")
    return Outlook(stochastic.cost - unavoidable, unavoidable, savings, stderr, tuple(notes))


def _stochastic(jobs: Instance, law: str, effort: float) -> Solution:
    """Return the best order for the mean durations."""
    return solution_at(jobs, mean_blend(jobs, LAWS[law].pull), effort, None)


def _sample_count(open_jobs: int, effort: float) -> int:
    wanted = max(_CHEAP_JOBS / open_jobs, _SAMPLES)
    allowed = min(_MOST_JOBS / open_jobs, _MOST_SAMPLES)
    return max(round(min(wanted, allowed) * effort), _FEWEST_SAMPLES)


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
