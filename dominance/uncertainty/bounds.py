"""Proven bounds on the number of linear extensions of an interval order.

See "Bounds on the count" in docs/algorithms/counting.md.
"""

import math

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.graph.interval_order import IntervalOrder

#: A pairwise sum of positive logarithms is off by less than a tenth of this share.
_ROUNDING = 1e-13


def profile_of(order: IntervalOrder) -> Ints:
    """Return the number of predecessors of each job, as the jobs close."""
    return order.predecessor_counts[order.by_closing]


def cliques_of(profile: Ints) -> tuple[Ints, Ints]:
    """Return the first and the last maximal clique of each job. Each distinct D starts one."""
    starts, first = np.unique(profile, return_inverse=True)
    # Job x stays until the first clique whose jobs wait for it, which is the first with D > x.
    last = np.searchsorted(starts, np.arange(len(profile)), side="right") - 1
    return first, last


def log10_bounds(order: IntervalOrder) -> tuple[Floats, Floats]:
    """Return log₁₀ of a lower and an upper bound for each component.

    Each layer can be permuted freely, which gives Π (layer size)!. Inserting the jobs as they
    close, job x has at most x − D(x) + 1 places to go.
    """
    places_to_go = np.arange(1, len(order) + 1) - profile_of(order)
    starts = order.component_bounds[:-1]
    lower = np.add.reduceat(np.log10(places_within(order.layer_bounds)), starts)
    upper = np.add.reduceat(np.log10(places_to_go), starts)
    return lower, upper


def places_within(bounds: Ints) -> Ints:
    """Number the places of each group from 1, so that their product is its factorial."""
    return np.arange(1, bounds[-1] + 1) - np.repeat(bounds[:-1], np.diff(bounds))


def outward(lower: float, upper: float) -> tuple[float, float]:
    """Widen two sums of logarithms by more than rounding can have moved them."""
    return float(lower) * (1 - _ROUNDING), float(upper) * (1 + _ROUNDING)


def log10_factorial(n: int) -> float:
    """Return log₁₀ n!."""
    return math.lgamma(n + 1) / math.log(10)
