"""The worst case of large groups of jobs, through a concave relaxation.

Between the corners, the formula for the regret in `Spans` is concave. So its tangent plane at any
z bounds every corner, and near its peak that bound is tight.
"""

import math

import numpy as np

from dominance.arrays import Floats, Ints, sum_after
from dominance.instance import Instance
from dominance.progress import Overdue, never
from dominance.regret.corners import Peak
from dominance.regret.rounding import corner_near
from dominance.regret.spans import Spans

__all__ = ["Relaxation", "climb", "tangent_bound"]

#: The most jobs, and the most partial corners at a time, with which to close the gap by search.
_SEARCH_JOBS, _SEARCH_WIDTH = 64, 20_000
#: The doubt at which a peak is found, over Σ own·z·(1 − z). A good corner lies a twentieth of that
#: sum or more below the peak, so the doubt is then a few percent of the bracket.
_PRECISION = 0.002
#: The steps of a first round, in which about half of the jobs in play come to rest.
_ROUND_STEPS = 16
#: A round also moves some jobs at rest, since the others' moves may free them.
_SPARE_JOBS, _FEWEST_IN_PLAY = 1.3, 8
#: Work is in jobs touched. The calls of a step cost the first, and choosing a round's jobs costs
#: the second for each job. The margin makes up for the momentum that is lost between rounds.
_CALL_WORK, _ROUND_WORK, _WORK_MARGIN = 300, 3, 1.5


def climb(
    spans: Spans,
    linear: Floats,
    z: Floats,
    steps: int,
    overdue: Overdue = never,
    precision: float = 0.01,
) -> Floats:
    """Maximise linear·z − ½ zᵀQz over the unit cube, by accelerated projected gradient."""
    ahead = z
    for step in range(steps):
        if overdue():
            break
        last, z = z, (ahead + spans.step * (linear - spans.load(ahead))).clip(0, 1)
        ahead = z + step / (step + 3) * (z - last)
        # A look costs as much as a step, so it is taken only now and then.
        if step % 16 == 15 and _is_tight(spans, linear - spans.load(z), z, precision):
            break
    return z


def _climb_in_rounds(
    spans: Spans, linear: Floats, z: Floats, steps: int, overdue: Overdue
) -> Floats:
    """Climb for the work of so many steps, but in each round move only the jobs that are in play.

    Most jobs soon rest at a bound. Without them a step is cheaper, and may be longer as well.
    """
    work_left = _WORK_MARGIN * steps * (len(z) + _CALL_WORK)
    round_steps, last_size = min(_ROUND_STEPS, steps), math.inf
    while work_left > 0 and not overdue():
        slope = linear - spans.load(z)
        if _is_tight(spans, slope, z, _PRECISION):
            break
        moving = _in_play(spans, slope, z)
        if len(moving) >= last_size:  # The set has settled, and each new round loses the momentum.
            round_steps = min(2 * round_steps, steps)
        part, last_size = spans.among(moving), len(moving)
        part_linear = slope[moving] + part.load(z[moving])  # The jobs at rest are in this term.
        z = z.copy()
        z[moving] = climb(part, part_linear, z[moving], round_steps, overdue, _PRECISION)
        work_left -= round_steps * (len(moving) + _CALL_WORK) + _ROUND_WORK * len(z)
    return z


def _in_play(spans: Spans, slope: Floats, z: Floats) -> Ints:
    """Return the jobs that their slope does not hold at a bound, and those it holds least."""
    held = ((z == 0) & (slope <= 0)) | ((z == 1) & (slope >= 0))
    hold = np.where(held, np.abs(slope) / spans.weight, -1)
    hold[spans.own == 0] = np.inf
    count = min(math.ceil(_SPARE_JOBS * (hold < 0).sum()) + _FEWEST_IN_PLAY, len(z))
    return np.sort(np.argpartition(hold, count - 1)[:count])


def _is_tight(spans: Spans, slope: Floats, z: Floats, precision: float) -> bool:
    """Tell whether the doubt is a small share of what rounding to a corner loses anyway."""
    return _rise_on_plane(slope, z) <= precision * float(spans.own @ (z - z * z))


def tangent_bound(spans: Spans, linear: Floats, z: Floats) -> float:
    """Return a bound on that maximum, from any z."""
    return _value(spans, linear, z) + _doubt(spans, linear, z)


def _value(spans: Spans, linear: Floats, z: Floats) -> float:
    return float(z @ (linear - spans.load(z) / 2))


def _doubt(spans: Spans, linear: Floats, z: Floats) -> float:
    return _rise_on_plane(linear - spans.load(z), z)


def _rise_on_plane(slope: Floats, z: Floats) -> float:
    """Return how far the tangent plane at z rises within the cube."""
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
        self._z = z = _climb_in_rounds(self._spans, linear, self._z, self._steps, self._overdue)
        return self._at(z, price, _doubt(self._spans, linear, z))

    def corner(self, peak: Peak, price: float) -> Peak:
        """Return a good corner near the peak; for few jobs, one that is proven best."""
        spans, linear = self._spans, self._spans.linear(self._after, price)
        corner = corner_near(spans, linear, peak.z, self._steps, self._overdue)
        gap = max(tangent_bound(spans, linear, peak.z) - _value(spans, linear, corner), 0)
        best = self._searched(peak.z, linear, gap) if len(corner) <= _SEARCH_JOBS else None
        return self._at(corner, price, gap) if best is None else self._at(best, price, 0)

    def _at(self, z: Floats, price: float, doubt: float) -> Peak:
        spans, bend = self._spans, z @ self._spans.load(z) / 2
        regret, extra = self._base + spans.gain(self._after) @ z - bend, spans.rise @ z + bend
        return Peak(z, float(regret), float(extra), (1 + price) * (doubt + spans.noise))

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
