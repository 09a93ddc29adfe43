"""Absolute regret with one weight: a lower bound, and the order that meets it at a common centre.

The proofs are in docs/algorithms/robust-orders.md.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints, ranges
from dominance.model.instance import Instance


def halving_bounds(jobs: Instance, rows: Ints, sizes: Ints) -> Floats:
    """Bound every order's worst regret in each piece. `rows` holds pieces of these `sizes`."""
    starts = np.cumsum(sizes) - sizes
    piece, rank = ranges(np.zeros_like(sizes), sizes)
    size, half = sizes[piece], sizes[piece] // 2
    # A shift of all durations cancels, and this one keeps the terms small.
    shift = np.minimum.reduceat(jobs.lower[rows], starts)[piece]
    lower, upper = jobs.lower[rows] - shift, jobs.upper[rows] - shift

    if_long = (size - half) * upper + half * lower
    rising = if_long[np.lexsort((if_long, piece))]
    in_first_half = rank < half
    losses = np.add.reduceat(rising * in_first_half - half * lower, starts)
    return jobs.weight[rows[starts]] * losses


def widest_in_the_middle(rows: Ints, widths: Ints, sizes: Ints) -> Ints:
    """Lay each piece's jobs out in pairs, from the narrowest at its ends to the widest."""
    piece, rank = ranges(np.zeros_like(sizes), sizes)
    start = np.arange(len(rows)) - rank
    place = np.where(rank % 2 == 0, rank // 2, sizes[piece] - 1 - rank // 2)
    order = np.empty_like(rows)
    order[start + place] = rows[np.lexsort((widths, piece))]
    return order
