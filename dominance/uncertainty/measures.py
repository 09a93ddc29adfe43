"""The measures of uncertainty μ and φ of the 2010 paper."""

import math

from dominance.base.errors import TooLargeError, check_choice
from dominance.base.progress import Progress, silent
from dominance.graph.merging import classes, merging_of
from dominance.graph.relation import Relation, relation_of
from dominance.model.checks import checked_effort, checked_progress, checked_whole
from dominance.model.instance import Instance
from dominance.precedence.dispatch import under_constraints
from dominance.precedence.extensions import extensions_of
from dominance.precedence.limit import past_limit
from dominance.uncertainty.bounds import log10_factorial, outward
from dominance.uncertainty.measured import LogCount, Measures
from dominance.uncertainty.tally import COUNTS, Tally, tally

__all__ = ["LogCount", "Measures", "measure", "open_share"]

#: Up to so many jobs n! is cheap, and φ is the exact quotient, correctly rounded.
_EXACT_PHI_JOBS = 1000


def measure(
    jobs: Instance,
    count: str = "auto",
    *,
    effort: float = 1,
    seed: int = 0,
    progress: Progress = silent,
) -> Measures:
    """Measure how much of the best order is open.

    docs/algorithms/counting.md derives the count, its bounds and its estimate.

    Parameters
    ----------
    jobs : Instance
        The jobs.
    count : {"auto", "exact", "estimate", "bounds"}
        How to find |S(T)|. ``auto`` takes each component exactly, else by an estimate, else by
        proven bounds, as a budget of work allows. ``exact`` has no budget of work. Under
        constraints there is no estimate: a component is counted or bounded.
    effort : float
        Scales the budgets. Four times the effort about halves an estimate's standard error.
    seed : int
        The seed of the estimate.
    progress : function, optional
        Called with the share done and a few words.

    Returns
    -------
    Measures
        μ, φ, |S(T)| and what Theorems 3 to 6 find.

    Raises
    ------
    TooLargeError
        At once, if ``exact`` would need more than 2 GiB.

    Examples
    --------
    >>> measures = measure(Instance([1, 2, 4], [3, 5, 6]))
    >>> measures.arcs, measures.orders, measures.phi
    (1, 3, 0.4)
    """
    progress = checked_progress(progress)
    check_choice("count", count, COUNTS)
    effort, seed = checked_effort(effort), checked_whole("The seed", seed)
    order = relation_of(jobs)
    merged, orders = _counted(jobs, count, effort, seed, progress)
    phi, log10_phi = _phi(orders, len(merged), merged.arcs)
    bounds = order.component_bounds
    return Measures(
        jobs=len(jobs),
        arcs=order.arcs,
        reduced_arcs=None if past_limit(jobs) else order.reduced_arcs,
        mu=open_share(order),
        singleton=bool(order.settled.all()),
        all_orders=order.arcs == 0,
        unique=len(merged) == len(jobs),
        classes=classes(jobs),
        merged_jobs=len(merged),
        largest_component=int((bounds[1:] - bounds[:-1]).max()),
        orders=orders.exact,
        log10_orders=LogCount(orders.value, orders.lower, orders.upper, orders.stderr),
        phi=phi,
        log10_phi=log10_phi,
        constraints=len(jobs.links),
        at_most=bool(jobs.links),
    )


def _extensions_counted(
    jobs: Instance, count: str, effort: float, seed: int, progress: Progress
) -> tuple[Relation, Tally]:
    found = extensions_of(jobs, counted=count != "bounds")
    if found.exact is not None:
        value = math.log10(found.exact)
        return relation_of(jobs), Tally(value, value, value, 0.0, found.exact)
    if count == "exact":
        raise TooLargeError(
            "With these dependencies too many jobs are open to count their orders exactly. An "
            'upper bound is available: count="auto", or --count auto.'
        )
    return relation_of(jobs), Tally(*outward(found.lower, found.upper))


@under_constraints(_extensions_counted)
def _counted(
    jobs: Instance, count: str, effort: float, seed: int, progress: Progress
) -> tuple[Relation, Tally]:
    """Return the relation among the merged jobs, and the number of its linear extensions."""
    merged = merging_of(jobs).order
    return merged, tally(merged, count, effort, seed, progress)


def open_share(order: Relation) -> float:
    """Return μ = 1 − 2|A|/(n(n − 1)), which is 0 for one job."""
    pairs = math.comb(len(order), 2)
    return (pairs - order.arcs) / max(pairs, 1)


def _phi(orders: Tally, size: int, arcs: int) -> tuple[float | None, float | None]:
    """Return φ and its logarithm, for a merged instance of this size."""
    if orders.value is None:
        return None, None
    if orders.exact == 1:
        return 0.0, None
    if not arcs:
        return 1.0, 0.0
    log10_phi = _log10_less_one(orders.value) - _log10_less_one(log10_factorial(size))
    log10_phi = min(log10_phi, 0.0)  # An estimate can pass n!.
    if orders.exact is not None and size <= _EXACT_PHI_JOBS:
        return (orders.exact - 1) / (math.factorial(size) - 1), log10_phi
    return 10**log10_phi, log10_phi


def _log10_less_one(log10: float) -> float:
    """Return log₁₀(x − 1) from log₁₀ x, without forming x."""
    return log10 + math.log10(1 - 10**-log10)
