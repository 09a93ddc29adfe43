"""The closed form and the bound for equal weights."""

from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.methods.robust.planner import halving_bounds, widest_in_the_middle

from strategies import examples


def worst(ranges, order):
    def total(durations):
        return sum(left * duration for left, duration in enumerate(reversed(durations), start=1))

    return max(total([p[k] for k in order]) - total(sorted(p)) for p in product(*map(set, ranges)))


def least_worst_and_bound(ranges):
    size = len(ranges)
    jobs = dm.Instance(*zip(*ranges, strict=True), [3] * size)
    (bound,) = halving_bounds(jobs, np.arange(size), np.array([size]))
    return min(worst(ranges, order) for order in permutations(range(size))), bound / 3


@settings(max_examples=examples(40))
@given(
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)).map(sorted), min_size=1, max_size=5)
)
def test_the_bound_holds(ranges):
    least, bound = least_worst_and_bound(ranges)
    assert bound <= least


@settings(max_examples=examples(15))
@given(
    st.sampled_from([2, 4, 6]).flatmap(
        lambda n: st.lists(st.integers(0, 4), min_size=n, max_size=n)
    )
)
def test_the_closed_form(radii):
    ranges, size = [(4 - r, 4 + r) for r in radii], len(radii)
    order = widest_in_the_middle(np.arange(size), np.array(radii), np.array([size]))
    assert least_worst_and_bound(ranges) == (worst(ranges, order),) * 2
    assert worst(ranges, order) == size // 2 * sum(radii)


def test_two_components_of_a_hundred_jobs_are_proven():
    radii = np.random.default_rng(0).integers(0, 500, 200)
    centres = np.tile([500, 2000], 100)
    jobs = dm.Instance(centres - radii, centres + radii)
    found = dm.schedule(jobs, "robust")
    assert (found.proven_optimal, found.lower_bound) == (True, 50 * radii.sum())
    assert dm.evaluate(jobs, found).worst_regret.lower == pytest.approx(found.lower_bound)


def test_near_a_common_centre_the_bound_is_within_a_hundredth():
    random = np.random.default_rng(0)
    radii, centres = random.integers(1, 501, 100), random.integers(500, 526, 100)
    jobs = dm.Instance(centres - radii, centres + radii)
    found = dm.schedule(jobs, "robust")
    assert 0.99 < found.lower_bound / dm.evaluate(jobs, found).worst_regret.upper <= 1
