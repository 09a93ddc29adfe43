"""An upper bound on the orders that can be optimal: the digraph's linear extensions.

Their number is a product over the components. See docs/algorithms/constrained-digraph.md.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, sort_by
from dominance.model.instance import Instance
from dominance.precedence.digraph import ConstrainedOrder, constrained_order
from dominance.precedence.lattice import lattices_of
from dominance.precedence.limit import past_limit


class Extensions(NamedTuple):
    """log₁₀ of bounds on the number of linear extensions, and the number itself if known."""

    lower: float
    upper: float
    exact: int | None


def extensions_of(jobs: Instance, counted: bool) -> Extensions:
    """Bound each component's extensions. If `counted`, count those whose lattice fits."""
    order = constrained_order(jobs)
    if past_limit(jobs):
        return Extensions(0.0, float(_by_position(order, order.predecessor_counts).sum()), None)

    # Each layer can be permuted freely.
    lower = _by_component(order, np.log10(_places_within(order.layer_bounds)))
    upper = log10_upper_bounds(order)
    counts = []
    if counted:
        sizes = np.diff(order.component_bounds)
        for number, lattice in enumerate(lattices_of(jobs)):
            if sizes[number] == 1:
                counts.append(1)
            elif lattice is not None:
                count = lattice.count()
                counts.append(count)
                lower[number] = upper[number] = math.log10(count)
    exact = math.prod(counts) if len(counts) == len(upper) else None
    return Extensions(float(lower.sum()), float(upper.sum()), exact)


def log10_upper_bounds(order: ConstrainedOrder) -> Floats:
    """Return, for each component, the least of two bounds on the digraph and on its reverse."""
    after, before = order.successor_counts, order.predecessor_counts
    return np.min(
        [
            _by_position(order, before),
            _by_position(order, after),
            _by_forest(order, sort_by(after), order.covered_by),
            _by_forest(order, sort_by(before), order.covers_of),
        ],
        axis=0,
    )


def _by_position(order: ConstrainedOrder, counts: Ints) -> Floats:
    """Count the orders in which each job has at least its number of jobs before (or after) it.

    Place the job with the largest count first: each has its own positions, less those taken.
    """
    bounds = []
    for start, stop in pairwise(order.component_bounds.tolist()):
        own = np.sort(counts[order.sequence[start:stop]])
        own -= own[0]  # The least count is that of the other components' jobs.
        bounds.append(np.log10(np.arange(1, len(own) + 1) - own).sum())
    return np.array(bounds)


def _by_forest(
    order: ConstrainedOrder, leaves_first: Ints, parents_of: Callable[[int], Ints]
) -> Floats:
    """Keep one arc for each job. A forest has n!/Π (subtree sizes) linear extensions."""
    sizes = np.ones(len(order), np.int64)
    for row in leaves_first.tolist():
        parents = parents_of(row)
        parents = parents[order.component[parents] == order.component[row]]
        if len(parents):  # The product grows most if the smallest tree takes the job.
            sizes[parents[sizes[parents].argmin()]] += sizes[row]
    factors = _places_within(order.component_bounds) / sizes[order.sequence]
    return _by_component(order, np.log10(factors))


def _places_within(bounds: Ints) -> Ints:
    """Number the places of each group from 1, so that their product is its factorial."""
    return np.arange(1, bounds[-1] + 1) - np.repeat(bounds[:-1], np.diff(bounds))


def _by_component(order: ConstrainedOrder, terms: Floats) -> Floats:
    """Add up terms that stand as the jobs do in the digraph's sequence."""
    return np.add.reduceat(terms, order.component_bounds[:-1])
