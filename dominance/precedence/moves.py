"""Local search for the robust order: move one job at a time, as the pooled rivals advise."""

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, inverse
from dominance.precedence.pool import CALL_WORK, Pool

#: The work of scoring a move against a rival: two gains and two running sums.
_MOVE_WORK = 4


def try_best_move(pool: Pool) -> bool:
    """Judge the neighbour of the best order that promises most. Tell whether there was one."""
    order = np.array(pool.best)
    pool.budget.spend(len(pool.rivals) * (_MOVE_WORK * len(order) ** 2 + CALL_WORK))
    scores = np.where(_feasible_moves(pool, order), _scores_after_moves(pool, order), np.inf)
    for move in np.argsort(scores, axis=None, kind="stable").tolist():
        origin, destination = divmod(move, len(order))
        if scores[origin, destination] > pool.limit():
            break
        moved = order.tolist()
        moved.insert(destination, moved.pop(origin))
        if pool.is_new(moved):
            pool.offer(moved)
            return True
    return False


def _feasible_moves(pool: Pool, order: Ints) -> Bools:
    """Tell, for each pair of places, whether the job at the first may move to the second."""
    size, places = len(order), inverse(order)
    feasible = np.zeros((size, size), bool)
    for place, job in enumerate(order.tolist()):
        first, stop = pool.network.room_for(job, places)
        feasible[place, first:stop] = True
    return feasible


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
