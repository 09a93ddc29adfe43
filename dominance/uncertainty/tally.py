"""|S(T)| as a product over components, each found in the best way that the budget allows."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from dominance.graph.interval_order import IntervalOrder
from dominance.uncertainty.bounds import log10_bounds, outward, profile_of
from dominance.uncertainty.counting import cheapest_sweep

__all__ = ["COUNTS", "Tally", "tally"]

COUNTS = ("auto", "bounds")

#: The additions that ``count="auto"`` may spend on exact counts.
EXACT_WORK = 4e7


@dataclass(frozen=True)
class Tally:
    """log₁₀ of a count: proven bounds, and the value if known. `exact` is the count itself."""

    lower: float
    upper: float
    value: float | None = None
    stderr: float | None = None
    exact: int | None = field(default=None, repr=False)


def tally(order: IntervalOrder, count: str) -> Tally:
    """Count the linear extensions of an interval order."""
    lower, upper = log10_bounds(order)
    if count == "bounds":
        return Tally(*outward(lower.sum(), upper.sum()))
    profile, bounds = profile_of(order), order.component_bounds
    work = EXACT_WORK
    factors: Counter[int] = Counter()
    complete = True
    for part in np.argsort(upper)[np.sort(upper) > 0].tolist():
        sweep = cheapest_sweep(profile[bounds[part] : bounds[part + 1]] - bounds[part], work)
        if sweep is None:
            complete = False
            continue
        work -= sweep.work
        exact = sweep.count()
        factors[exact] += 1
        lower[part] = upper[part] = math.log10(exact)
    if not complete:
        return Tally(*outward(lower.sum(), upper.sum()))
    exact = math.prod(factor**times for factor, times in factors.items())
    value = math.log10(exact)
    return Tally(value, value, value, 0.0, exact)
