"""Random projects in whole numbers, for the tests and the benchmarks."""

import numpy as np

import dominance as dm
from dominance.experiments.generators import drawn_constraints


def shaped(size, shape, seed):
    """Draw a project of one of the `SHAPES`.

    One job in twenty takes no time. The others have a δ from 20 to 60. Weights run from 1 to 5
    with an odd seed, and are all 1 with an even one.

    >>> shaped(3, "chains", 1).precedence
    (('J1', 'J2'), ('J2', 'J3'))
    """
    random = np.random.default_rng(seed)
    centre = random.integers(1, 41, size) * (random.random(size) > 0.05)
    delta = random.integers(20, 61, size)
    weight = random.integers(1, 6, size) if seed % 2 else np.ones(size, int)
    links = drawn_constraints(random, size, shape)
    return dm.Instance(centre * (100 - delta), centre * (100 + delta), weight, precedence=links)
