"""Local search for the robust order: move one job at a time, as the pooled rivals advise."""

import numpy as np

from dominance.arrays import Bools, Floats, Ints, inverse
from dominance.precedence.pool import CALL_WORK, Pool

__all__ = ["try_best_move"]


def try_best_move(pool: Pool) -> bool:
    """Judge the neighbour of the best order that promises most. Tell whether there was one."""
    order = np.array(pool.best)
    pool.budget.spend(len(pool.rivals) * (4 * len(order) ** 2 + CALL_WORK))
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
        first = max((places[other] + 1 for other in pool.network.predecessors[job]), default=0)
        stop = min((places[other] for other in pool.network.successors[job]), default=size)
        feasible[place, first:stop] = True
    return feasible


def _scores_after_moves(pool: Pool, order: Ints) -> Floats:
    """Return the largest score over the rivals, once the job at a row's place has moved."""
    weight = pool.weight[order]
    ends = np.cumsum(weight)
    starts, moved_weight = ends - weight, weight[:, None]
    later = np.triu(np.ones((len(order), len(order)), bool), 1)
    # A job that moves later pulls forward those that it passes. Moving earlier, it delays them.
    passed_starts = np.where(later, starts - moved_weight, starts + moved_weight)
    own_starts = np.where(later, ends - moved_weight, starts)

    scores = np.full(later.shape, -np.inf)
    for rival in pool.rivals:
        now = pool.gains(rival, order, starts)
        passed = pool.gains(rival, order, passed_starts) - now
        on_the_way_back = np.cumsum(passed * later, axis=1)
        on_the_way_forward = np.cumsum((passed * later.T)[:, ::-1], axis=1)[:, ::-1]
        own = pool.gains(rival, order[:, None], own_starts) - now[:, None]
        scores = np.maximum(scores, now.sum() + own + on_the_way_back + on_the_way_forward)
    return scores
