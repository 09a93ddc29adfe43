"""The best corner of a few dozen jobs, by a search around the peak of the relaxation.

A corner y falls short of the tangent bound at z by what it loses on the tangent plane, plus
½‖R(y − z)‖². With R triangular, both only grow as the jobs are decided from last to first. See
"The corner" in docs/algorithms/regret.md.
"""

import numpy as np

from dominance.base.arrays import Floats
from dominance.regret.spans import Spans

#: The most partial corners that are held at a time.
_WIDTH = 20_000
#: The known corner loses exactly the gap, and must not be dropped for the rounding in R.
_LENIENCE = 1 + 1e-9


def best_corner(spans: Spans, linear: Floats, z: Floats, gap: float) -> Floats | None:
    """Return the best corner, or None if too many lie within `gap` of the tangent bound at z."""
    triangle = _triangular_root(spans)
    slope = linear - spans.load(z)
    # A line of `moves` is y − z for one partial corner, over the jobs that are decided so far.
    moves, losses = np.zeros((1, 0)), np.zeros(1)
    for job in reversed(range(len(z))):
        choices = [0, 1] if spans.length[job] else [0]
        y = np.repeat(choices, len(moves))
        moves = np.column_stack([y - z[job], np.tile(moves, (len(choices), 1))])
        losses = np.tile(losses, len(choices)) + max(slope[job], 0) - slope[job] * y
        losses += (moves @ triangle[job, job:]) ** 2 / 2

        may_win = losses <= gap * _LENIENCE + spans.noise
        moves, losses = moves[may_win], losses[may_win]
        if not 0 < len(moves) <= _WIDTH:
            return None
    return np.rint(moves[losses.argmin()] + z)


def _triangular_root(spans: Spans) -> Floats:
    """Return an upper triangular R with RᵀR = Q. Cholesky would fail where Q is singular."""
    size = len(spans.weight)
    padding = np.zeros((size, size))  # R must be square, also with fewer cells than jobs.
    return np.linalg.qr(np.vstack([spans.overlaps(), padding]), "reduced").R
