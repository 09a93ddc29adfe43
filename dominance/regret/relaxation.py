"""The worst case of large groups of jobs, through a concave relaxation.

Between the corners, the formula for the regret in `Spans` is concave. So its tangent plane at any
z bounds every corner, and near its peak that bound is tight.
"""

import numpy as np

from dominance.arrays import Floats, Ints, sum_after
from dominance.instance import Instance
from dominance.progress import Overdue, never
from dominance.regret.corners import Peak
from dominance.regret.spans import Spans

__all__ = ["Relaxation", "climb", "tangent_bound"]

#: The most jobs, and the most partial corners at a time, with which to close the gap by search.
_SEARCH_JOBS, _SEARCH_WIDTH = 64, 20_000


def climb(spans: Spans, linear: Floats, z: Floats, steps: int, overdue: Overdue = never) -> Floats:
    """Maximise linear·z − ½ zᵀQz over the unit cube, by accelerated projected gradient."""
    ahead = z
    for step in range(steps):
        if overdue():
            break
        last, z = z, np.clip(ahead + spans.step * (linear - spans.load(ahead)), 0, 1)
        ahead = z + step / (step + 3) * (z - last)
        # Rounding to a corner loses about own·z·(1 − z)/2, so more precision gains little.
        if step % 16 == 15 and _doubt(spans, linear, z) <= spans.own @ (z - z * z) / 100:
            break
    return z


def tangent_bound(spans: Spans, linear: Floats, z: Floats) -> float:
    """Return a bound on that maximum, from any z."""
    return _value(spans, linear, z) + _doubt(spans, linear, z)


def _value(spans: Spans, linear: Floats, z: Floats) -> float:
    return float(z @ (linear - spans.load(z) / 2))


def _doubt(spans: Spans, linear: Floats, z: Floats) -> float:
    slope = linear - spans.load(z)
    return float((np.maximum(slope, 0) - slope * z).sum())


class Relaxation:
    """The jobs of `rows`, in that order. `later` is the weight of the other jobs after each."""

    def __init__(
        self, jobs: Instance, rows: Ints, later: Floats, steps: int, overdue: Overdue = never
    ) -> None:
        self.rows, self._steps, self._overdue = rows, steps, overdue
        self._spans = spans = Spans.of(jobs, rows, later)
        self._after = sum_after(spans.weight)
        self._base = spans.regret(np.zeros(len(rows)))
        self._z = 0.5 * (spans.length > 0)

    def peak(self, price: float) -> Peak:
        """Climb on from where the last climb ended."""
        linear = self._spans.linear(self._after, price)
        self._z = z = climb(self._spans, linear, self._z, self._steps, self._overdue)
        return self._at(z, price, _doubt(self._spans, linear, z))

    def corner(self, peak: Peak, price: float) -> Peak:
        """Return a good corner near the peak; for few jobs, one that is proven best."""
        spans, linear = self._spans, self._spans.linear(self._after, price)
        corner = self._improved(_dithered(peak.z), linear)
        gap = max(tangent_bound(spans, linear, peak.z) - _value(spans, linear, corner), 0)
        best = self._searched(peak.z, linear, gap) if len(corner) <= _SEARCH_JOBS else None
        return self._at(corner, price, gap) if best is None else self._at(best, price, 0)

    def _at(self, z: Floats, price: float, doubt: float) -> Peak:
        spans, bend = self._spans, z @ self._spans.load(z) / 2
        regret, extra = self._base + spans.gain(self._after) @ z - bend, spans.rise @ z + bend
        return Peak(z, float(regret), float(extra), (1 + price) * (doubt + spans.noise))

    def _improved(self, corner: Floats, linear: Floats) -> Floats:
        """Flip the jobs that gain most, as many at once as still helps."""
        spans, count = self._spans, 1
        slope = linear - spans.load(corner)
        for _ in range(self._steps):
            gains = (1 - 2 * corner) * slope - spans.own / 2
            helpful = np.flatnonzero((gains > 0) & (spans.length > 0))
            if not len(helpful) or not count or self._overdue():
                break
            flips = helpful[np.argsort(-gains[helpful])[:count]]
            trial = corner.copy()
            trial[flips] = 1 - trial[flips]
            trial_slope = linear - spans.load(trial)
            if (trial - corner) @ (slope + trial_slope) > 0:
                corner, slope, count = trial, trial_slope, 2 * len(flips)
            else:
                count = len(flips) // 2
        return corner

    def _searched(self, z: Floats, linear: Floats, gap: float) -> Floats | None:
        """Return the best corner, or None if too many lie within `gap` of the upper bound.

        A corner c falls short of the bound by what it loses on the tangent plane, plus
        ½‖R(c − z)‖². With R triangular, both grow as the jobs are fixed from last to first.
        """
        spans, size = self._spans, len(z)
        triangle = np.linalg.qr(np.vstack([spans.overlaps(), np.zeros((size, size))]), "reduced").R
        slope = linear - spans.load(z)
        moves, losses = np.zeros((1, 0)), np.zeros(1)
        for job in reversed(range(size)):
            bounds = np.arange(2 if spans.length[job] else 1).repeat(len(moves))
            copies = len(bounds) // len(moves)
            moves = np.column_stack([bounds - z[job], np.tile(moves, (copies, 1))])
            losses = np.tile(losses, copies) + max(slope[job], 0) - slope[job] * bounds
            losses += (moves @ triangle[job, job:]) ** 2 / 2
            near = losses <= gap * (1 + 1e-9) + spans.noise
            moves, losses = moves[near], losses[near]
            if not 0 < len(moves) <= _SEARCH_WIDTH:
                return None
        return np.rint(moves[losses.argmin()] + z)


def _dithered(z: Floats) -> Floats:
    """Round up or down so that the errors of neighbours cancel."""
    return np.clip(np.diff(np.rint(np.cumsum(z)), prepend=0), np.floor(z), np.ceil(z))
