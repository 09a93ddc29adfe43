"""Drift: estimates go wrong together, so one random factor e^(σ·Z) lies on all durations.

Z is standard normal, and σ is the *drift*. See docs/algorithms/plan.md.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from dominance.base.arrays import Floats
from dominance.model.instance import Instance
from dominance.model.laws import LAWS, mean_durations, modes_of

#: With these two, single estimates met their 85 % time about that often: see docs/team/model.md.
USUAL_DRIFT, USUAL_SPREAD = 0.4, "20%"

#: The points that stand for each of two laws. Their pairs then give a quantile to three digits.
_POINTS = 400


@cache
def _normal_scores(count: int) -> Floats:
    """Return the middles of so many equally likely slices of the standard normal law."""
    return np.array([NormalDist().inv_cdf((at + 0.5) / count) for at in range(count)])


def drift_factors(drift: float, count: int) -> Floats:
    """Return so many equally likely factors, rising.

    >>> drift_factors(0.4, 3).round(2).tolist()
    [0.68, 1.0, 1.47]
    """
    return np.exp(drift * _normal_scores(count))


def drifted_end(jobs: Instance, law: str, level: float, drift: float = USUAL_DRIFT) -> float:
    """Return the time by which one machine has done all jobs, with some probability.

    The sum of the durations is taken to be normal. Beside the drift, its shape hardly counts.
    """
    variance = LAWS[law].variances(modes_of(jobs)) @ (jobs.upper - jobs.lower) ** 2
    sums = mean_durations(jobs, law).sum() + variance**0.5 * _normal_scores(_POINTS)
    sums = sums.clip(jobs.lower.sum(), jobs.upper.sum())
    return float(np.quantile(np.outer(sums, drift_factors(drift, _POINTS)), level))
