"""From the peak of the relaxation to a good corner, which gives a worst case its lower bound."""

import numpy as np

from dominance.arrays import Floats, Ints
from dominance.progress import Overdue
from dominance.regret.spans import Spans

__all__ = ["corner_near"]

#: How many of its next neighbours a job may flip together with.
_PARTNERS = 6
#: Where the running sum of a dither starts. Each start leads to another local best.
_OFFSETS = (0.0, 0.25, -0.25, 0.49)
#: The numbers of jobs for which all starts are tried. Fewer go on to an exact search, which seldom
#: fails them, and with more the luck of a start evens out.
_RESTARTED_FROM, _RESTARTED_UP_TO = 33, 500


def corner_near(spans: Spans, linear: Floats, z: Floats, steps: int, overdue: Overdue) -> Floats:
    """Return a corner with a high value of linear·z − ½ zᵀQz, from a z near its peak."""
    # A job at a bound stays there if leaving costs far more than its own part of Q can repay.
    slope = linear - spans.load(z)
    held = np.where(z == 1, slope, -slope) > spans.own / 2
    undecided = np.flatnonzero((spans.length > 0) & ~(held & (z == np.rint(z))))
    corner = np.rint(z)
    if not len(undecided):
        return corner

    part, z = spans.among(undecided), z[undecided]
    linear = slope[undecided] + part.load(z)
    restarted = len(corner) >= _RESTARTED_FROM and len(undecided) <= _RESTARTED_UP_TO
    offsets = _OFFSETS if restarted else _OFFSETS[:1]
    found = [_improved(part, linear, _dithered(z, offset), steps, overdue) for offset in offsets]
    corner[undecided] = max(found, key=lambda c: float(c @ (linear - part.load(c) / 2)))
    return corner


def _dithered(z: Floats, offset: float) -> Floats:
    """Round up or down so that the errors of neighbours cancel."""
    return np.clip(np.diff(np.rint(np.cumsum(z) + offset), prepend=0), np.floor(z), np.ceil(z))


def _improved(spans: Spans, linear: Floats, corner: Floats, steps: int, overdue: Overdue) -> Floats:
    """Flip single jobs and pairs of neighbours, the best first, as many at once as still helps."""
    moves = _Moves(spans)
    slope, count = linear - spans.load(corner), len(corner)
    for _ in range(steps):
        chosen = moves.best(corner, slope)[:count]
        if not len(chosen) or overdue():
            break
        trial = corner.copy()
        trial[chosen] = 1 - corner[chosen]
        trial_slope = linear - spans.load(trial)
        # The value is quadratic, so the gain is the move times the mean of the two slopes.
        if (trial - corner) @ (slope + trial_slope) > 0:
            corner, slope, count = trial, trial_slope, 2 * len(chosen)
        else:
            count = len(chosen) // 2
    return corner


class _Moves:
    """Each job may flip with one of the next jobs, or with itself, which means alone."""

    def __init__(self, spans: Spans) -> None:
        self._own, self._jobs = spans.own, np.arange(len(spans.own))
        self._partners = np.minimum(self._jobs + np.arange(_PARTNERS + 1)[:, None], self._jobs[-1])
        self._is_pair = self._partners != self._jobs
        self._shared = spans.shared(self._jobs, self._partners)

    def best(self, corner: Floats, slope: Floats) -> Ints:
        """Return the pairs that gain, and gain no less than their neighbours, the best first."""
        sign, partners = 1 - 2 * corner, self._partners
        alone = sign * slope - self._own / 2
        added = (alone[partners] - sign * sign[partners] * self._shared) * self._is_pair
        gains = alone + added.max(axis=0)

        # Moves close together mend the same fault, so that making both would overshoot.
        best_ahead = gains[partners].max(axis=0)
        best_behind = best_ahead[np.maximum(self._jobs - _PARTNERS, 0)]
        jobs = np.flatnonzero((gains > 0) & (gains >= np.maximum(best_ahead, best_behind)))
        jobs = jobs[np.argsort(-gains[jobs], kind="stable")]
        return np.column_stack([jobs, partners[added[:, jobs].argmax(axis=0), jobs]])
