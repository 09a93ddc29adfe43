"""From the peak of the relaxation to a good corner, which gives a worst case its lower bound.

Any corner gives a true bound, so all of this is heuristic. See "The corner" in
docs/algorithms/regret.md.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.base.progress import Overdue
from dominance.regret.spans import Spans

#: How many of its next neighbours a job may flip together with.
_PARTNERS = 6
#: Where the running sum of a dither starts. Each start leads to another local best.
_OFFSETS = (0.0, 0.25, -0.25, 0.49)
#: The numbers of jobs for which all starts are tried. Fewer go on to an exact search, which seldom
#: fails them, and with more the luck of a start evens out.
_RESTARTED_FROM, _RESTARTED_UP_TO = 33, 500


def corner_near(spans: Spans, linear: Floats, z: Floats, steps: int, overdue: Overdue) -> Floats:
    """Return a corner with a high value of linear·z − ½ zᵀQz, from a z near its peak."""
    slope = linear - spans.load(z)
    undecided = _undecided(spans, slope, z)
    corner = np.rint(z)
    if not len(undecided):
        return corner

    part, part_z = spans.among(undecided), z[undecided]
    part_linear = slope[undecided] + part.load(part_z)  # The decided jobs are in this term.
    restarted = len(corner) >= _RESTARTED_FROM and len(undecided) <= _RESTARTED_UP_TO
    offsets = _OFFSETS if restarted else _OFFSETS[:1]
    starts = [_dithered(part_z, offset) for offset in offsets]
    found = [_improved(part, part_linear, start, steps, overdue) for start in starts]
    corner[undecided] = max(found, key=lambda candidate: part.value(part_linear, candidate))
    return corner


def _undecided(spans: Spans, slope: Floats, z: Floats) -> Ints:
    """Return the jobs that are worth flipping.

    A job at a bound stays there if leaving costs far more than its own part of Q can repay.
    """
    at_bound = z == np.rint(z)
    cost_of_leaving = np.where(z == 1, slope, -slope)
    stays = at_bound & (cost_of_leaving > spans.own / 2)
    return np.flatnonzero((spans.length > 0) & ~stays)


def _dithered(z: Floats, offset: float) -> Floats:
    """Round up or down so that the errors of neighbours cancel."""
    long_so_far = np.rint(np.cumsum(z) + offset)
    # Halves round to even, which could move a job that is at a bound already.
    return np.clip(np.diff(long_so_far, prepend=0), np.floor(z), np.ceil(z))


def _improved(spans: Spans, linear: Floats, corner: Floats, steps: int, overdue: Overdue) -> Floats:
    """Flip single jobs and pairs of neighbours, the best first, as many at once as still helps."""
    moves = _Moves(spans)
    slope = linear - spans.load(corner)
    at_once = len(corner)
    for _ in range(steps):
        chosen = moves.best(corner, slope)[:at_once]
        if not len(chosen) or overdue():
            break
        trial = corner.copy()
        trial[chosen] = 1 - corner[chosen]
        trial_slope = linear - spans.load(trial)
        # The value is quadratic, so the gain is the move times the mean of the two slopes.
        if (trial - corner) @ (slope + trial_slope) > 0:
            corner, slope = trial, trial_slope
            at_once = 2 * len(chosen)
        else:
            at_once = len(chosen) // 2
    return corner


class _Moves:
    """Each job may flip with one of the next jobs, or with itself, which means alone."""

    def __init__(self, spans: Spans) -> None:
        self._own, self._jobs = spans.own, np.arange(len(spans.own))
        # Line k holds the job that is k places on, or else the last job.
        places_on = np.arange(_PARTNERS + 1)[:, None]
        self._partners = np.minimum(self._jobs + places_on, self._jobs[-1])
        self._is_pair = self._partners != self._jobs
        self._shared = spans.shared(self._jobs, self._partners)

    def best(self, corner: Floats, slope: Floats) -> Ints:
        """Return the pairs that gain, and gain no less than their neighbours, the best first."""
        partners = self._partners
        direction = 1 - 2 * corner  # A flip moves z by +1 or by −1.
        gain_alone = direction * slope - self._own / 2
        interference = direction * direction[partners] * self._shared
        partner_adds = (gain_alone[partners] - interference) * self._is_pair
        gains = gain_alone + partner_adds.max(axis=0)

        # Moves close together mend the same fault, so that making both would overshoot.
        best_ahead = gains[partners].max(axis=0)
        best_behind = best_ahead[np.maximum(self._jobs - _PARTNERS, 0)]
        best_nearby = np.maximum(best_ahead, best_behind)
        jobs = np.flatnonzero((gains > 0) & (gains >= best_nearby))
        jobs = jobs[np.argsort(-gains[jobs], kind="stable")]
        best_partners = partners[partner_adds[:, jobs].argmax(axis=0), jobs]
        return np.column_stack([jobs, best_partners])
