"""The probability of being optimal, on sections too long for brute force."""

import math
import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import dominance as dm
from dominance.graph.ranks import axis_of
from dominance.stability import probability

from strategies import reference
from work import PLENTY

#: Limits on the states that are convolved: the usual one, and one that forces logarithms.
BOTH_WAYS = pytest.mark.parametrize("most_convolved", [probability._MOST_CONVOLVED, 0])


def exact_log_probability(lower, upper):
    """Integrate job after job, keeping the volume so far as a polynomial in each cell."""
    cuts = sorted({*lower, *upper})
    volumes = [[Fraction(1)] for _ in cuts[1:]]
    for low, high in zip(lower, upper, strict=True):
        below = Fraction(0)
        for cell, (start, stop) in enumerate(pairwise(cuts)):
            density = volumes[cell] if low <= start < high else []
            volumes[cell] = [below] + [c / (k * (high - low)) for k, c in enumerate(density, 1)]
            below = sum(c * (stop - start) ** k for k, c in enumerate(volumes[cell]))
    return math.log(below.numerator) - math.log(below.denominator)


@BOTH_WAYS
@pytest.mark.parametrize("ends", [range(8), [0, 1, 2, 10**3, 10**6, 10**12, 10**24]])
def test_long_sections_match_exact_integration(ends, most_convolved, monkeypatch):
    """Few cells hold many jobs each, so that sums need many terms."""
    monkeypatch.setattr(probability, "_MOST_CONVOLVED", most_convolved)
    draw = random.Random(0)
    lower = sorted(draw.choices(ends[:3], [9, 1, 1], k=50))
    upper = sorted(draw.choices(ends[3:], [1] * (len(ends) - 4) + [9], k=50))
    found = probability.log_probability(axis_of(dm.Instance(lower, upper)), np.arange(50), 1e9)
    assert found == pytest.approx(exact_log_probability(lower, upper), rel=1e-12)


@BOTH_WAYS
def test_a_sweep_that_was_begun_still_stops_at_its_budget(most_convolved, monkeypatch):
    monkeypatch.setattr(probability, "_MOST_CONVOLVED", most_convolved)
    monkeypatch.setattr(probability, "_expected_work", lambda *_: 0)
    axis, rows = axis_of(dm.Instance([0] * 10, range(1, 11))), np.arange(10)
    assert probability.log_probability(axis, rows, 5 * probability._CELL_WORK) is None
    assert probability.log_probability(axis, rows, 20 * probability._CELL_WORK) < 0


def test_the_probability_does_not_underflow():
    jobs = dm.Instance([1] * 2000, [3] * 2000)
    found = dm.evaluate(jobs, jobs.names)
    assert found.probability_optimal == 0
    assert found.log10_probability_optimal == pytest.approx(-math.log10(math.factorial(2000)))


def test_the_probability_of_a_long_staircase_matches_its_closed_form():
    # Sorted uniform points on [0, 1] with the k-th below a + k·b: Abel's identity counts them.
    size, first, step = 300, 50, 1
    upper = first + step * np.arange(size)
    jobs = dm.Instance(np.zeros(size), upper)
    volume = math.log10(first * (first + size * step) ** (size - 1)) - math.log10(
        math.factorial(size)
    )
    expected = volume - np.log10(upper).sum()
    assert dm.evaluate(jobs, jobs.names).log10_probability_optimal == pytest.approx(expected, 1e-12)


def test_a_probability_past_the_budget_is_null_and_noted():
    jobs = reference(2000, 50)
    found = dm.evaluate(jobs, dm.schedule(jobs).order, effort=0.01)
    assert (found.probability_optimal, found.log10_probability_optimal) == (None, None)
    assert "needs a higher --effort" in str(found)


@pytest.mark.parametrize(
    "jobs",
    [
        dm.generate(300, 25, seed=1),
        dm.generate(300, 90, "mixed", seed=1),
        # Cells from 1e-20 to 1e20 long, whose volumes no tilt brings within the range of floats.
        dm.Instance([0] * 41, [10.0**k for k in range(-20, 21)]),
    ],
)
def test_the_probability_is_the_same_in_floats_and_in_logarithms(jobs, monkeypatch):
    order = dm.schedule(jobs).order
    quick = dm.evaluate(jobs, order).log10_probability_optimal
    monkeypatch.setattr("dominance.stability.probability._MOST_CONVOLVED", 0)
    assert quick == pytest.approx(dm.evaluate(jobs, order).log10_probability_optimal, rel=1e-11)
    assert quick < 0


@pytest.mark.parametrize("most_convolved", [0, 600], ids=["logarithms", "convolution"])
def test_a_sweep_that_was_begun_stops_at_its_budget(most_convolved, monkeypatch):
    monkeypatch.setattr(probability, "_MOST_CONVOLVED", most_convolved)
    monkeypatch.setattr(probability, "_expected_work", lambda *args: 0)
    axis, rows = axis_of(dm.Instance(range(1, 7), range(11, 17))), np.arange(6)
    eleven_cells = 11 * probability._CELL_WORK
    assert probability.log_probability(axis, rows, eleven_cells) is None
    assert -math.inf < probability.log_probability(axis, rows, 2 * eleven_cells) < 0


def test_a_cell_starts_with_the_terms_that_the_last_one_needed():
    sweep, left = probability._Sweep(200, PLENTY), [PLENTY]
    for _ in range(2):
        sweep._cross(np.zeros(200), np.array([199]), math.log(30))
        left.append(sweep.budget)
    tries = -np.diff(left) // probability._CELL_WORK
    assert tries[0] > 1
    assert tries[1] == 1
