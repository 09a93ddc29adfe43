"""The feasible order whose worst regret is least, absolute or relative.

The table is cut into *pieces* that some best order keeps. Absolute regret is a sum over them, so
each is searched alone. Relative regret has one denominator, so they are searched together. See
"The robust order" in docs/algorithms/constrained-regret.md.
"""

from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse, ranges, sort_by, suffix_min
from dominance.base.progress import Budget, Progress, silent
from dominance.model.instance import Instance, per_instance
from dominance.precedence.component_regret import Contest, gain, starts_in
from dominance.precedence.components import Component, Listed, components_of
from dominance.precedence.digraph import constrained_order
from dominance.precedence.lattice import Lattice, lattice_of
from dominance.precedence.numbers import values_at, whole_numbers
from dominance.precedence.worst import Judge, worst_regret

#: Work in array entries: about a quarter of a second when advice tries every method, else ten.
_HURRIED_WORK, _WORK = 3e7, 1e9
#: The local search ends after this many moves.
_MOVES = 60
#: Scoring the moves is quadratic, so a larger piece keeps the mid-point order.
_SEARCHED_SIZE = 200

#: An order must beat the best by this share to be worth looking for, so that ties are passed over.
_TOLERANCE = 1e-9
#: Work is counted in array entries. A short run of NumPy calls costs about as much as this many.
_CALL_WORK = 4000
#: A verdict takes each step of a lattice thrice: for its gain, backwards, and forwards.
_STEP_WORK = 3
#: Rounding moves a sum of gains by less than this share of its magnitude.
_ROUNDING = 1e-13
#: The work of scoring a move against a rival: two gains and two running sums.
_MOVE_WORK = 4

#: Enough for any 13 jobs. The tables then take about 60 MB.
_MAX_SEARCHED_IDEALS = 2**13
#: Only the latest rivals are kept in the tables.
_RIVALS = 128
#: Prefixes are extended this many at a time: enough for NumPy, yet whole orders come early.
_BLOCK = 128


class Robust(NamedTuple):
    """An order, whether it is proven the best, and a bound on every order's worst regret."""

    rows: Ints
    proven: bool | None
    lower_bound: float | None


def robust_order(
    jobs: Instance,
    start_rows: Ints,
    start_gap: float,
    relative: bool = False,
    effort: float = 1,
    time_limit: float | None = None,
    progress: Progress = silent,
    hurried: bool = False,
) -> Robust:
    """Improve on the mid-point order, wherever worst regrets are exact.

    `start_rows` is the best feasible order for the mid-points, up to a cost of `start_gap`, and the
    result is never worse. `relative` judges by relative regret. `effort` scales the budget of work,
    a `time_limit` in seconds takes its place, and a `hurried` search makes do with a small one.
    For relative regret the bound is None unless the order is proven, and `proven` is None if the
    table is too large to search at all.

    >>> jobs = Instance([4, 0, 2], [8, 0, 5], names=["A", "B", "C"], precedence=[("A", "B")])
    >>> robust_order(jobs, np.array([0, 1, 2]), 0)
    Robust(rows=array([0, 1, 2]), proven=True, lower_bound=4.0)
    """
    budget = Budget(effort * (_HURRIED_WORK if hurried else _WORK), time_limit)
    # Pulling the pieces apart keeps the order feasible, and raises its cost in no scenario.
    rows = start_rows[sort_by(_piece_of(jobs)[start_rows])]
    if relative:
        return _least_relative(jobs, rows, budget, progress)
    return _least_absolute(jobs, rows, start_gap, effort, budget, progress)


@per_instance
def _piece_of(jobs: Instance) -> Ints:
    """Number the pieces, by row. They end where all jobs so far close before any other opens."""
    digraph = constrained_order(jobs)
    last_closing = np.maximum.accumulate(digraph.closing[digraph.sequence])
    first_opening = suffix_min(digraph.opening[digraph.sequence])
    is_cut = last_closing[:-1] < first_opening[1:]
    piece_by_place = np.r_[0, np.cumsum(is_cut)]
    return piece_by_place[inverse(digraph.sequence)]


def _least_absolute(
    jobs: Instance, rows: Ints, start_gap: float, effort: float, budget: Budget, progress: Progress
) -> Robust:
    """Search the pieces, smallest first. Those left unproven are bounded by the factor of 2."""
    pieces = np.split(rows.copy(), np.flatnonzero(np.diff(_piece_of(jobs)[rows])) + 1)
    # The bound needs the first order's regret, so under a time limit that goes first.
    start = worst_regret(jobs, rows, effort, budget.overdue)
    if start.upper == 0:
        return Robust(rows, True, 0.0)

    unproven = sum(len(piece) > 1 for piece in pieces)
    # The regrets of the proven pieces, in their first orders and in their best.
    proven_before = proven_after = Fraction(0)
    queue = _searchable_pieces(jobs, pieces)
    for number, (piece, listed) in enumerate(queue, 1):
        if not budget.left():
            break
        pool = Pool(jobs, listed, piece.tolist(), relative=False, budget=budget)
        # No piece may starve the others: while some wait, it gets half of what is left.
        reserve = budget.left() / 2 if number < len(queue) else 0
        if _search(pool, reserve, progress):
            unproven -= 1
            proven_before += pool.first_regret
            proven_after += pool.regret
        piece[:] = values_at(pool.best, pool.rows)

    unit = whole_numbers(jobs).cost_unit
    bound = float(proven_after * unit)
    if unproven:
        # The mid-point order's regret is at most twice the least, plus twice its gap.
        unproven_regret = start.lower - float(proven_before * unit)
        bound += max(unproven_regret / 2 - start_gap, 0)
    return Robust(np.concatenate(pieces), not unproven, bound)


def _searchable_pieces(jobs: Instance, pieces: list[Ints]) -> list[tuple[Ints, list[Listed]]]:
    """Return the pieces that need a search and allow one, smallest first, with their components."""
    found, piece_of = [], _piece_of(jobs)
    for number, own in groupby(components_of(jobs), lambda component: piece_of[component.rows[0]]):
        listed = _searchable(list(own))
        if listed and len(pieces[number]) > 1:
            found.append((pieces[number], listed))
    return sorted(found, key=lambda entry: len(entry[0]))


def _least_relative(jobs: Instance, rows: Ints, budget: Budget, progress: Progress) -> Robust:
    """Search all pieces as one. No factor bounds the best relative regret, short of a proof."""
    if np.bincount(_piece_of(jobs)).max() == 1:  # The order is optimal in every scenario.
        return Robust(rows, True, 0.0)
    listed = _searchable(components_of(jobs))
    if not listed or not budget.left():
        return Robust(rows, None, None)
    pool = Pool(jobs, listed, rows.tolist(), relative=True, budget=budget)
    proven = _search(pool, 0, progress)
    best_rows = np.array(values_at(pool.best, pool.rows))
    return Robust(best_rows, proven, float(pool.regret) if proven else None)


def _searchable(components: list[Component]) -> list[Listed]:
    """Return the components if all have lattices and their jobs are few enough, else none."""
    listed = [component for component in components if isinstance(component, Listed)]
    size = sum(len(component.rows) for component in components)
    if len(listed) < len(components) or size > _SEARCHED_SIZE:
        return []
    return listed


class Pool:
    """The best order found for a piece, and the rivals that beat the orders tried.

    Each rival bounds the worst regret of *every* order from below, by a sum with one term for each
    job and its start. The searches use that to pass over orders without judging them.

    Jobs are numbered by their place in `rows`, which is the first order tried. `rivals` holds the
    starts of each rival, and `regret` the exact worst regret of the `best` order, in whole units.
    """

    def __init__(
        self,
        jobs: Instance,
        components: list[Listed],
        rows: list[int],
        relative: bool,
        budget: Budget,
    ) -> None:
        self._jobs, self._components, self.rows = jobs, components, rows
        self._job_at = {row: job for job, row in enumerate(rows)}
        self.relative, self.budget = relative, budget
        self.network = constrained_order(jobs).network.among(rows)
        self.pieces = _piece_of(jobs)[rows]

        lower, upper, self._whole_weight = whole_numbers(jobs).at(rows)
        no_starts = [0] * len(rows)  # Each order brings its own.
        self._rounded = Contest(lower, upper, self._whole_weight, no_starts, scale=1).rounded
        self.weight = self._rounded.weight

        self.rivals: list[Floats] = []
        self._tried: set[tuple[int, ...]] = set()
        self.best = list(range(len(rows)))
        self.regret = self.first_regret = self._judge(self.best)

    def offer(self, order: list[int]) -> bool:
        """Judge an order if it is new, and keep it if it is the best. Tell whether it was new."""
        if tuple(order) in self._tried:
            return False
        regret = self._judge(order)
        if regret < self.regret:
            self.best, self.regret = order, regret
        return True

    def gains(self, rival: Floats, jobs: Ints, starts: Floats) -> Floats:
        """Return what some jobs add to an order's score against a rival, at these starts.

        For relative regret the rival's cost is raised by the ratio to beat.
        """
        markup = 1.0
        if self.relative:
            markup += float(self.regret) * (1 - _TOLERANCE)
        # A duration counts with the weight from its job on, and the weights sum to 1.
        our_weight_from, their_weight_from = 1 - starts, 1 - rival[jobs]
        lags = our_weight_from / markup - their_weight_from
        return gain(self._rounded.lower[jobs], self._rounded.upper[jobs], lags)

    def limit(self) -> float:
        """Return the score that a better order exceeds against no rival."""
        rounding = _ROUNDING * self._rounded.magnitude
        if self.relative:  # The ratio to beat is in the gains already.
            return rounding
        return float(self.regret / self._rounded.unit) * (1 - _TOLERANCE) + rounding

    def _judge(self, order: list[int]) -> Fraction:
        """Return an order's exact worst regret, and pool the rival that attains it."""
        judge = Judge(self._jobs, self._components, values_at(order, self.rows))
        verdict = judge.verdict()
        regret = verdict.value
        if self.relative:
            regret, verdict, _ = judge.raise_price(verdict)
        steps = sum(len(component.lattice.job) for component in self._components)
        self.budget.spend(judge.verdicts * (_STEP_WORK * steps + _CALL_WORK * len(order)))

        starts = starts_in([self._job_at[row] for row in verdict.rival], self._whole_weight)
        total = sum(self._whole_weight)
        self.rivals.append(np.array([start / total for start in starts]))
        self._tried.add(tuple(order))
        return regret


def _search(pool: Pool, reserve: float, progress: Progress) -> bool:
    """Make moves and then branch, until only `reserve` is left. Tell whether that gave a proof."""

    def report() -> None:
        progress(pool.budget.share_used(), "Searching for the robust order")

    for _ in range(_MOVES):
        report()
        if not pool.regret or pool.budget.left() <= reserve or not _try_best_move(pool):
            break
    if not pool.regret:
        return True

    # A job needs its predecessors, and all jobs of earlier pieces. Those are the lowest bits,
    # since the pool numbers its jobs piece after piece.
    earlier_jobs = np.searchsorted(pool.pieces, pool.pieces).tolist()
    pairs = zip(pool.network.ancestors, earlier_jobs, strict=True)
    needed = [ancestors | (2**earlier - 1) for ancestors, earlier in pairs]
    lattice = lattice_of(needed, _MAX_SEARCHED_IDEALS)
    if lattice is None:
        return False
    search = PrefixSearch(pool, lattice)
    while not search.finished and pool.budget.left() > reserve:
        search.advance()
        report()
    return search.finished


def _try_best_move(pool: Pool) -> bool:
    """Move the one job that the pooled rivals advise, and judge that. Tell if there was a move."""
    order = np.array(pool.best)
    pool.budget.spend(len(pool.rivals) * (_MOVE_WORK * len(order) ** 2 + _CALL_WORK))
    scores, places = _scores_after_moves(pool, order), inverse(order)
    for place, job in enumerate(pool.best):  # No job may pass a predecessor or a successor.
        first, stop = pool.network.room_for(job, places)
        scores[place, :first] = scores[place, stop:] = np.inf
    for move in np.argsort(scores, axis=None, kind="stable").tolist():
        origin, destination = divmod(move, len(order))
        if scores[origin, destination] > pool.limit():
            break
        moved = order.tolist()
        moved.insert(destination, moved.pop(origin))
        if pool.offer(moved):
            return True
    return False


def _scores_after_moves(pool: Pool, order: Ints) -> Floats:
    """Return the largest score over the rivals after each move, by origin and destination."""
    weight = pool.weight[order]
    ends = np.cumsum(weight)
    starts = ends - weight
    moved_weight = weight[:, None]
    later = np.triu(np.ones((len(order), len(order)), bool), 1)
    earlier = later.T
    # A job that moves later pulls forward those that it passes. Moving earlier, it delays them.
    passed_starts = np.where(later, starts - moved_weight, starts + moved_weight)
    # It ends where the last job that it passes ended, or else starts where that one started.
    own_starts = np.where(later, ends - moved_weight, starts)

    scores = np.full(later.shape, -np.inf)
    for rival in pool.rivals:
        unmoved = pool.gains(rival, order, starts)
        own_change = pool.gains(rival, order[:, None], own_starts) - unmoved[:, None]
        change_if_passed = pool.gains(rival, order, passed_starts) - unmoved
        # A move passes all jobs as far as its destination, so sum outwards from the diagonal.
        going_later = np.cumsum(change_if_passed * later, axis=1)
        going_earlier = np.fliplr(np.cumsum(np.fliplr(change_if_passed * earlier), axis=1))
        scores = np.maximum(scores, unmoved.sum() + own_change + going_later + going_earlier)
    return scores


class PrefixSearch:
    """Branch and bound, depth first, over blocks of prefixes. Each prefix is a row of steps.

    A prefix is a path in the lattice of the *constraints*; the digraph's would cut off best orders.
    Against each pooled rival, a backward pass gives the least score to come from each ideal.
    """

    def __init__(self, pool: Pool, lattice: Lattice) -> None:
        self._pool, self._lattice = pool, lattice
        self._starts = lattice.weight_before(pool.weight)
        # Each rival has a column in both tables. When they are full, it takes the oldest one's.
        self._gains = np.zeros((len(lattice.job), _RIVALS))
        self._to_come = np.zeros((len(lattice.ideals), _RIVALS))
        self._tabulated, self._regret = 0, pool.regret
        empty_prefix = np.zeros((1, 0), int)
        self._blocks: list[Ints] = [empty_prefix]

    @property
    def finished(self) -> bool:
        """Whether the pool's best order is proven the best."""
        return not self._blocks or not self._pool.regret

    def advance(self) -> None:
        """Deal with one block of prefixes."""
        self._tabulate()
        paths = self._blocks.pop()
        columns = min(self._tabulated, _RIVALS)
        scores = self._gains[paths, :columns].sum(axis=1)
        # Entries that are only added up count half.
        self._pool.budget.spend(paths.size * columns // 2 + _CALL_WORK)
        if paths.shape[1] == self._lattice.size:
            self._judge_best(paths[self._promising(scores)])
        else:
            self._extend(paths, scores)

    def _extend(self, paths: Ints, scores: Floats) -> None:
        """Add each ready job to each prefix, and stack those that might lead to a better order."""
        lattice, columns = self._lattice, scores.shape[1]
        empty_ideal = np.zeros(1, int)  # Where the prefix without steps ends.
        ideals = lattice.target[paths[:, -1]] if paths.shape[1] else empty_ideal
        parents, steps = ranges(lattice.first_step[ideals], lattice.first_step[ideals + 1])
        bounds = scores[parents] + self._gains[steps, :columns]
        bounds += self._to_come[lattice.target[steps], :columns]
        self._pool.budget.spend(bounds.size)
        longer = np.column_stack([paths[parents], steps])[self._promising(bounds)]
        # The most promising block goes on the stack last, so that it is taken first.
        for first in reversed(range(0, len(longer), _BLOCK)):
            self._blocks.append(longer[first : first + _BLOCK])

    def _judge_best(self, paths: Ints) -> None:
        """Judge the first whole order. Its rival may rule out the others, so they wait."""
        if len(paths) > 1:
            self._blocks.append(paths[1:])
        if len(paths):
            self._pool.offer(self._lattice.job[paths[0]].tolist())

    def _promising(self, bounds: Floats) -> Ints:
        """Return the rows that no rival rules out, the best first."""
        largest = bounds.max(axis=1)
        kept = np.flatnonzero(largest <= self._pool.limit())
        return kept[np.argsort(largest[kept], kind="stable")]

    def _tabulate(self) -> None:
        """Bring the tables up to date with the pool."""
        pool, lattice = self._pool, self._lattice
        if pool.relative and pool.regret != self._regret:  # The gains depend on the ratio to beat.
            self._tabulated, self._regret = 0, pool.regret
        oldest_kept = len(pool.rivals) - _RIVALS
        for number in range(max(self._tabulated, oldest_kept), len(pool.rivals)):
            column = number % _RIVALS
            gains = pool.gains(pool.rivals[number], lattice.job, self._starts)
            self._gains[:, column] = gains
            self._to_come[:, column] = -lattice.most_to_come(-gains)  # The least to come.
            # A pass touches each step a few times, and makes a few calls for each size of ideal.
            pool.budget.spend(4 * len(gains) + _CALL_WORK * lattice.size // 4)
        self._tabulated = len(pool.rivals)
