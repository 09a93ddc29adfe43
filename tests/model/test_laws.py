"""A law is given five ways, which must all describe the same distribution."""

import numpy as np
import pytest

import dominance as dm
from dominance.model.laws import LAWS
from dominance.regret.expectation import outlook_of

MODES = np.array([0, 0.3, 0.5, 1])


@pytest.mark.parametrize("name", LAWS)
def test_the_moments_histogram_points_and_draws_of_a_law_agree(name):
    law = LAWS[name]
    means, variances = law.means(MODES), law.variances(MODES)

    points, masses = law.gauss_points(MODES, 100)
    assert masses @ points == pytest.approx(means, rel=1e-3)
    assert masses @ points**2 - means**2 == pytest.approx(variances, rel=3e-3)

    edges, masses = law.histogram(MODES, 100)
    centres = (edges[:, 1:] + edges[:, :-1]) / 2
    assert (masses * centres).sum(axis=1) == pytest.approx(means, rel=1e-3)

    draws = law.draw(np.random.default_rng(0), MODES.repeat(20_000)).reshape(4, -1)
    assert draws.mean(axis=1) == pytest.approx(means, abs=0.01)
    assert draws.var(axis=1) == pytest.approx(variances, rel=0.05)


@pytest.mark.parametrize(("effort", "samples"), [(1, 512), (0.5, 256)])
def test_sampled_averages_and_their_error_meet_a_closed_form(effort, samples):
    """J1 and J2 are alike on [0, 6], and the dependency of the two late jobs changes nothing.

    The regret max(0, p₁ − p₂) has the mean 1 and the variance 2. Knowing one saves 3/4.
    """
    jobs = dm.Instance([0, 0, 20, 30], [6, 6, 20, 30], precedence=[("J3", "J4")])
    outlook = outlook_of(jobs, "uniform", effort)
    assert outlook.stderr == pytest.approx((2 / samples) ** 0.5, rel=0.15)
    assert outlook.unavoidable == pytest.approx(1, abs=3 * outlook.stderr)
    assert outlook.optimal_cost + outlook.unavoidable == pytest.approx(3 + 6 + 26 + 56)
    assert outlook.savings == pytest.approx([0.75, 0.75, 0, 0], rel=0.05)
    assert f"from {samples} sampled" in outlook.notes[0]
    assert f"standard error of {outlook.stderr:.2g}." in outlook.notes[0]
