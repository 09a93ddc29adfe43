"""The assignment of jobs to gaps by itself, against every choice."""

import random
from itertools import product

import numpy as np
import pytest

from dominance.base.progress import Budget
from dominance.methods import optimality_region
from dominance.methods.optimality_region import Gaps, assign


def random_gaps(seed):
    """Few gaps and jobs. Gains are whole numbers, and some all but fill their gap."""
    draw = random.Random(seed)
    lengths = [draw.choice([0, 10**5, 2 * 10**5, 5 * 10**5]) for _ in range(draw.randint(2, 5))]

    def gain(gap):
        length = lengths[gap]
        return draw.choice([0, max(length - 1, 0), draw.randint(0, length), length // 2])

    spans = [sorted(draw.sample(range(len(lengths)), 2)) for _ in range(draw.randint(1, 5))]
    first, last = np.array(spans).T
    gains = (np.array([gain(gap) for gap in ends], float) for ends in (first, last))
    return Gaps(np.array(lengths, float), first, last, *gains)


def offers_of(gaps, job):
    first, last = int(gaps.first[job]), int(gaps.last[job])
    offers = {2 * gap: gaps.lengths[gap] for gap in range(first + 1, last)}
    return offers | {2 * first + 1: gaps.first_gain[job], 2 * last: gaps.last_gain[job]}


def covered(gaps, offers):
    sides = [[0, 0] for _ in gaps.lengths]
    for side, gain in offers:
        gap, from_right = divmod(side, 2)
        sides[gap][from_right] = max(sides[gap][from_right], gain)
    return sum(map(min, map(sum, sides), gaps.lengths))


@pytest.mark.parametrize("plenty", [2, 4])
@pytest.mark.parametrize("work", [0, 1e6])
def test_what_is_called_proven_is_the_best_choice(plenty, work, monkeypatch):
    monkeypatch.setattr(optimality_region, "_PLENTY", plenty)
    verdicts = set()
    for seed in range(100):
        gaps = random_gaps(seed)
        offers = [offers_of(gaps, job) for job in range(len(gaps.first))]
        services, proven = assign(gaps, Budget(work))
        assert len(set(services.values())) == len(services)
        found = covered(gaps, [(side, offers[job][side]) for job, side in services.items()])
        if proven:
            choices = product(*(own.items() for own in offers))
            assert found == max(covered(gaps, choice) for choice in choices), seed
        verdicts.add(proven)
    assert verdicts == ({True} if work else {True, False})


@pytest.mark.parametrize("length", [10.0, 1e5, 1e9])
def test_a_greedy_choice_that_falls_just_short_is_improved(length):
    """Either job fills the first gap, but only the first job quite fills the second."""
    full, short = np.array([length, length]), np.array([length, length - 1])
    gaps = Gaps(full, np.array([0, 0]), np.array([1, 1]), first_gain=full, last_gain=short)
    services, proven = assign(gaps, Budget(1e6))
    assert (services, proven) == ({0: 2, 1: 1}, True)  # The left of gap 1, the right of gap 0.
