"""The count's bounds and its estimate, each by itself, and over repeated components."""

import math

import numpy as np
import pytest
from hypothesis import given, settings

import dominance as dm
from dominance.graph.merging import merging_of
from dominance.uncertainty import sampling, tally
from dominance.uncertainty.bounds import log10_bounds, outward

import oracles
from strategies import PLAIN, close, examples, instance, tables

#: Each job overlaps only its neighbours. There are 8 orders, which the bounds put at 4 to 16.
PATH = [(0, 3), (2, 5), (4, 7), (6, 9), (8, 11)]
#: There are 3 orders, which the bounds put at 2 to 4.
SHORT_PATH = PATH[:3]
#: There are 6 orders, and the bounds meet.
CLIQUE = [(0, 3), (1, 4), (2, 5)]


def side_by_side(*components):
    rows = [(a + 20 * k, b + 20 * k) for k, part in enumerate(components) for a, b in part]
    return instance(rows)


MIXED = side_by_side(PATH, CLIQUE, SHORT_PATH, PATH, [(0, 1)], CLIQUE, PATH, SHORT_PATH)


@settings(max_examples=examples(60))
@given(tables(pools=PLAIN))
def test_each_component_lies_within_its_own_bounds(rows):
    merged = oracles.merged(oracles.table(rows))
    lower, upper = log10_bounds(merging_of(instance(rows)).order)
    for part, least, most in zip(oracles.components(merged), lower, upper, strict=True):
        members = [job for job in merged if job.name in part]
        assert round(10**least) <= len(oracles.dominant_set(members)) <= round(10**most)


def test_rounding_moves_bounds_outward_and_only_a_little():
    lower, upper = outward(100.0, 100.0)
    assert 100 - 1e-9 < lower < 100 < upper < 100 + 1e-9


@pytest.mark.parametrize("count", ["bounds", "estimate", "auto"])
def test_bounds_count_every_copy_of_a_component(count, monkeypatch):
    monkeypatch.setattr(tally, "_EXACT_WORK", 0)
    found = dm.measure(MIXED, count, effort=0.01).log10_orders
    assert 10**found.lower == close(4**3 * 2**2 * 6**2)
    assert 10**found.upper == close(16**3 * 4**2 * 6**2)


@pytest.mark.parametrize("count", ["exact", "auto"])
def test_a_count_takes_every_copy_of_a_component(count):
    assert dm.measure(MIXED, count).orders == 8**3 * 3**2 * 6**2


def test_the_copies_of_a_component_share_one_estimate_and_its_error(monkeypatch):
    by_size = {5: (0.9, 0.01), 3: (0.5, 0.02)}
    monkeypatch.setattr(tally, "estimate_log10", lambda profile, *_: by_size[len(profile)])
    found = dm.measure(MIXED, "estimate").log10_orders
    assert found.value == close(3 * 0.9 + 2 * 0.5 + 2 * math.log10(6))
    assert found.stderr == close(math.hypot(3 * 0.01, 2 * 0.02))


def test_a_wild_estimate_is_held_to_the_bounds_of_its_own_component(monkeypatch):
    by_size = {5: (7.0, 0.01), 3: (-1.0, 0.02)}
    monkeypatch.setattr(tally, "estimate_log10", lambda profile, *_: by_size[len(profile)])
    assert 10 ** dm.measure(MIXED, "estimate").log10_orders.value == close(16**3 * 2**2 * 6**2)


def test_components_share_one_budget_smallest_first(monkeypatch):
    """The budget would do for either path, but not for both."""
    work = tally.cheapest_sweep(np.array([0, 0, 1, 2, 3])).work
    monkeypatch.setattr(tally, "_EXACT_WORK", work + 1)
    found = dm.measure(side_by_side(PATH, SHORT_PATH)).log10_orders
    assert (10**found.lower, 10**found.upper) == (close(4 * 3), close(16 * 3))
    assert found.value == pytest.approx(math.log10(8 * 3), abs=4 * found.stderr)


def test_runs_are_averaged_as_counts_and_not_as_logarithms():
    counts = np.arange(1.0, 1 + sampling.RUNS)
    assert 10 ** sampling._pool(np.log(counts))[0] == close(counts.mean())


def test_runs_that_nearly_agree_have_students_standard_error():
    counts = 1 + 1e-3 * np.linspace(-1, 1, 16)
    error_of_mean = counts.std(ddof=1) / 4 * math.sqrt(15 / 13)
    assert sampling._pool(np.log(counts))[1] == close(error_of_mean / math.log(10), rel=1e-3)


def test_the_error_stays_honest_where_the_runs_differ_widely():
    """The runs are lognormal with the mean 1. Their variance alone would cover three in four."""
    runs = np.random.default_rng(0).normal(-2, 2, (400, sampling.RUNS))
    values, errors = np.array([sampling._pool(logs) for logs in runs]).T
    assert np.mean(abs(values) <= 2 * errors) > 0.9
