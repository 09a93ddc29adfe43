from itertools import product

import numpy as np

import dominance as dm
from dominance.model.forecasting import finish_limits, finishes


def test_the_limits_are_the_extremes_over_all_scenarios():
    jobs = dm.Instance([2, 0, 3], [5, 4, 3])
    rows = np.array([2, 0, 1])
    scenarios = product(*zip(jobs.lower, jobs.upper, strict=True))
    times = np.array([finishes(np.array(scenario), rows) for scenario in scenarios])

    earliest, latest = finish_limits(jobs, rows)
    assert earliest.tolist() == times.min(axis=0).tolist() == [3, 5, 5]
    assert latest.tolist() == times.max(axis=0).tolist() == [3, 8, 12]
