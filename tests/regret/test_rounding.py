"""The moves that improve a corner, against trying each flip."""

import numpy as np
import pytest

import dominance as dm
from dominance.regret.relaxation import _PARTNERS, _Moves
from dominance.regret.spans import Spans


@pytest.mark.parametrize("seed", range(5))
def test_the_moves_offered_are_the_best_of_their_neighbourhoods_in_falling_order(seed):
    size, random = 40, np.random.default_rng(seed)
    lower = random.uniform(1, 5, size)
    jobs = dm.Instance(lower, lower + random.uniform(1, 5, size))
    spans = Spans.of(jobs, np.arange(size))
    corner = random.integers(0, 2, size).astype(float)
    slope = random.normal(0, 3, size)
    linear = slope + spans.load(corner)

    def gain(move):
        flipped = corner.copy()
        flipped[move] = 1 - corner[move]
        return spans.value(linear, flipped) - spans.value(linear, corner)

    def near(job):
        return range(max(job - _PARTNERS, 0), min(job + _PARTNERS + 1, size))

    moves = [
        max(([job, other] for other in near(job) if other >= job), key=gain) for job in range(size)
    ]
    gains = [gain(move) for move in moves]
    best = [moves[job] for job in range(size) if 0 < gains[job] == max(gains[k] for k in near(job))]
    assert len(best) > 1
    assert _Moves(spans).best(corner, slope).tolist() == sorted(best, key=gain, reverse=True)
