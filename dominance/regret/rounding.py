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
    jobs, partners = _neighbours(spans)
    shared = spans.shared(jobs[:, None], partners)
    slope, count = linear - spans.load(corner), 1
    for _ in range(steps):
        sign = 1 - 2 * corner
        alone = sign * slope - spans.own / 2
        # What a partner adds to a job's own gain. A job that is its own partner flips alone.
        added = alone[partners] - sign[:, None] * sign[partners] * shared
        added[partners == jobs[:, None]] = 0
        best = added.argmax(axis=1)
        gains = alone + added[jobs, best]
        helpful = np.flatnonzero(gains > 0)
        if not len(helpful) or not count or overdue():
            break

        chosen = helpful[np.argsort(-gains[helpful])[:count]]
        flips = np.append(chosen, partners[chosen, best[chosen]])
        trial = corner.copy()
        trial[flips] = 1 - corner[flips]
        trial_slope = linear - spans.load(trial)
        if (trial - corner) @ (
            slope + trial_slope
        ) > 0:  # Twice the gain, as the value is quadratic.
            corner, slope, count = trial, trial_slope, 2 * len(chosen)
        else:
            count = len(chosen) // 2
    return corner


def _neighbours(spans: Spans) -> tuple[Ints, Ints]:
    """Return the jobs, and a line for each with itself and the next jobs."""
    jobs = np.arange(len(spans.weight))
    return jobs, np.minimum(jobs[:, None] + np.arange(_PARTNERS + 1), jobs[-1])
