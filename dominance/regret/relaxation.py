"""The worst case of large groups of jobs, through a concave relaxation.

Between the corners, the formula for the regret in `Spans` is concave. So its tangent plane at any
z bounds every corner, and near its peak that bound is tight. See "The relaxation" and "The
climb" in docs/algorithms/regret.md.
"""

import math

import numpy as np

from dominance.base.arrays import Floats, Ints, sum_after
from dominance.base.progress import Overdue, never
from dominance.model.instance import Instance
from dominance.regret.corner_search import best_corner
from dominance.regret.corners import Peak
from dominance.regret.rounding import corner_near
from dominance.regret.spans import Spans

#: The most jobs for which the gap is closed by search.
_SEARCH_JOBS = 64
#: The doubt at which a peak is found, over Σ own·z·(1 − z). A good corner lies a twentieth of that
#: sum or more below the peak, so the doubt is then a few percent of the bracket.
_PRECISION = 0.002
#: The same for a climb that only guides the search for an order, and so may stop sooner.
_ROUGH_PRECISION = 0.01
#: The steps of a first round, in which about half of the jobs in play come to rest.
_ROUND_STEPS = 16
#: A round also moves some jobs at rest, since the others' moves may free them.
_SPARE_JOBS, _FEWEST_IN_PLAY = 1.3, 8
#: Work is in jobs touched. The NumPy calls of a step cost as much as this many.
_CALL_WORK = 300
#: What it costs, for each job, to choose the jobs of a round.
_ROUND_WORK = 3
#: More work than the plain steps would take makes up for the momentum lost between rounds.
_WORK_MARGIN = 1.5
#: A look at the doubt costs as much as a step, so it is taken only after so many.
_STEPS_PER_LOOK = 16


def climb(
    spans: Spans,
    linear: Floats,
    z: Floats,
    steps: int,
    overdue: Overdue = never,
    precision: float = _ROUGH_PRECISION,
) -> Floats:
    """Maximise linear·z − ½ zᵀQz over the unit cube, by accelerated projected gradient."""
    ahead = z
    for step in range(steps):
        if overdue():
            break
        last = z
        slope_ahead = linear - spans.load(ahead)
        z = (ahead + spans.step * slope_ahead).clip(0, 1)
        momentum = step / (step + 3)  # Nesterov's schedule.
        ahead = z + momentum * (z - last)
        time_to_look = (step + 1) % _STEPS_PER_LOOK == 0
        if time_to_look and _is_tight(spans, linear - spans.load(z), z, precision):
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
    firmness = np.where(held, np.abs(slope) / spans.weight, -1)  # Free jobs come first.
    firmness[spans.own == 0] = np.inf  # Fixed jobs cannot move at all.
    free = (firmness < 0).sum()
    count = min(math.ceil(_SPARE_JOBS * free) + _FEWEST_IN_PLAY, len(z))
    return np.sort(np.argpartition(firmness, count - 1)[:count])


def _is_tight(spans: Spans, slope: Floats, z: Floats, precision: float) -> bool:
    """Tell whether the doubt is a small share of what rounding to a corner loses anyway."""
    return _rise_on_plane(slope, z) <= precision * float(spans.own @ (z - z * z))


def tangent_bound(spans: Spans, linear: Floats, z: Floats) -> float:
    """Return a bound on linear·z − ½ zᵀQz over the unit cube, from any z."""
    return spans.value(linear, z) + _doubt(spans, linear, z)


def _doubt(spans: Spans, linear: Floats, z: Floats) -> float:
    """Return the most by which any point of the cube can beat z."""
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
        self._spans = Spans.of(jobs, rows, later)
        self._after = sum_after(self._spans.weight)
        self._regret_at_zero = self._spans.regret(np.zeros(len(rows)))
        self._z = np.where(self._spans.length > 0, 0.5, 0.0)

    def peak(self, price: float) -> Peak:
        """Climb on from where the last climb ended."""
        linear = self._spans.linear(self._after, price)
        self._z = _climb_in_rounds(self._spans, linear, self._z, self._steps, self._overdue)
        return self._at(self._z, price, _doubt(self._spans, linear, self._z))

    def corner(self, peak: Peak, price: float) -> Peak:
        """Return a good corner near the peak; for few jobs, one that is proven best."""
        spans, linear = self._spans, self._spans.linear(self._after, price)
        corner = corner_near(spans, linear, peak.z, self._steps, self._overdue)
        gap = max(tangent_bound(spans, linear, peak.z) - spans.value(linear, corner), 0)
        if len(corner) <= _SEARCH_JOBS:
            best = best_corner(spans, linear, peak.z, gap)
            if best is not None:
                return self._at(best, price, doubt=0)
        return self._at(corner, price, doubt=gap)

    def _at(self, z: Floats, price: float, doubt: float) -> Peak:
        spans = self._spans
        bend = z @ spans.load(z) / 2
        regret = self._regret_at_zero + spans.gain(self._after) @ z - bend
        extra_cost = spans.rise @ z + bend
        # `Spans.linear` divided by 1 + price, so the doubt is still in those units.
        return Peak(z, float(regret), float(extra_cost), (1 + price) * (doubt + spans.noise))
