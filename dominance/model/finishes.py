"""From an order and durations to finish times, on one machine that starts at 0."""

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.model.instance import Instance


def finishes(durations: Floats, rows: Ints) -> Floats:
    """Return when each of the `rows` ends, if they run in that order. `durations` is by row.

    >>> finishes(np.array([5.0, 1.0]), np.array([1, 0])).tolist()
    [1.0, 6.0]
    """
    return np.cumsum(durations[rows])


def finish_limits(jobs: Instance, rows: Ints) -> tuple[Floats, Floats]:
    """Return the earliest and the latest finish of each of the `rows`, run in that order."""
    return finishes(jobs.lower, rows), finishes(jobs.upper, rows)
