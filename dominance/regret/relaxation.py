"""The worst case of large groups of jobs, through a concave relaxation.

Between the corners, the formula for the regret in `Spans` is concave. So its tangent plane at any
z bounds every corner, and near its peak that bound is tight. A good corner near the peak gives the
lower bound. See "The relaxation", "The climb" and "The corner" in docs/algorithms/regret.md.
"""

import math
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, sum_after
from dominance.base.progress import Overdue, never
from dominance.model.instance import Instance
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

#: How many of its next neighbours a job may flip together with.
_PARTNERS = 6
#: Where the running sum of a dither starts. Each start leads to another local best.
_OFFSETS = (0.0, 0.25, -0.25, 0.49)
#: The numbers of jobs for which all starts are tried. Fewer go on to an exact search, which seldom
#: fails them, and with more the luck of a start evens out.
_RESTARTED_FROM, _RESTARTED_UP_TO = 33, 500

#: The most partial corners that the search holds at a time.
_WIDTH = 20_000
#: The known corner loses exactly the gap, and must not be dropped for the rounding in R.
_LENIENCE = 1 + 1e-9


class Peak(NamedTuple):
    """Where ``regret − price·optimal cost`` is largest, for some of the jobs.

    `extra_cost` is what their durations add to the optimal cost at the lower bounds. No corner
    beats this point by more than `doubt`.
    """

    z: Floats
    regret: float
    extra_cost: float
    doubt: float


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
    return spans.value(linear, z) + _rise_on_plane(linear - spans.load(z), z)


def _rise_on_plane(slope: Floats, z: Floats) -> float:
    """Return how far the tangent plane at z rises within the cube. No point beats z by more."""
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
        doubt = _rise_on_plane(linear - self._spans.load(self._z), self._z)
        return self._at(self._z, price, doubt)

    def corner(self, price: float) -> Peak:
        """Return a good corner near the peak; for few jobs, one that is proven best."""
        z = self.peak(price).z
        spans, linear = self._spans, self._spans.linear(self._after, price)
        corner = corner_near(spans, linear, z, self._steps, self._overdue)
        gap = max(tangent_bound(spans, linear, z) - spans.value(linear, corner), 0)
        if len(corner) <= _SEARCH_JOBS:
            best = best_corner(spans, linear, z, gap)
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


def corner_near(spans: Spans, linear: Floats, z: Floats, steps: int, overdue: Overdue) -> Floats:
    """Return a corner with a high value of linear·z − ½ zᵀQz, from a z near its peak.

    Any corner gives a true lower bound, so all of this is heuristic.
    """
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


def best_corner(spans: Spans, linear: Floats, z: Floats, gap: float) -> Floats | None:
    """Return the best corner, or None if too many lie within `gap` of the tangent bound at z.

    A corner y falls short of that bound by what it loses on the tangent plane, plus ½‖R(y − z)‖².
    With R triangular, both only grow as the jobs are decided from last to first.
    """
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
