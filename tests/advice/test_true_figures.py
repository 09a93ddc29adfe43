"""Figures under dependencies are as close as they claim, and are worded as what they are."""

import random
from fractions import Fraction

import pytest

import dominance as dm

from strategies import DATA

FIGURES = DATA / "inputs" / "figures"


def facts(report):
    return dict([*report.answer().facts, *report.grounds().facts])


def linked_nearby(size):
    """Jobs that wait for a few of those just before them form knots, which greed orders badly."""
    free, chance = dm.generate(size, 40, seed=2), random.Random(2)
    links = [
        (free.names[first], free.names[then])
        for then in range(size)
        for first in range(max(then - 12, 0), then)
        if chance.random() < 0.13
    ]
    return dm.Instance(free.lower, free.upper, free.weight, precedence=links)


def test_a_small_budget_takes_fewer_samples_and_not_poorer_rivals():
    jobs = linked_nearby(150)
    full, small = (dm.evaluate(jobs, jobs.names, effort=effort) for effort in (0.5, 0.05))
    doubt = 3 * (full.expected_regret_stderr + small.expected_regret_stderr)
    assert small.expected_regret == pytest.approx(full.expected_regret, abs=doubt)
    assert small.expected_regret_gap < small.expected_regret_stderr


def test_an_average_against_unproven_rivals_is_a_lower_bound_with_no_at_most():
    report = dm.analyze(linked_nearby(300), effort=0.01)
    assert report.advice.expected_regret_gap > 0
    assert facts(report)["How good"].startswith("On average at least about")
    assert "at least about" in facts(report)["Next"]
    assert "at most" not in facts(report)["Next"]
    assert "save up to" not in " ".join(report.advice.reasons)
    assert "On average at least about" in str(report.evaluation)


def test_a_regret_that_no_sample_sees_has_an_error_that_covers_it():
    report = dm.analyze(dm.read(FIGURES / "rare-regret.csv"))
    found, error = report.evaluation.expected_regret, report.advice.expected_regret_stderr
    assert found == 0 < Fraction(1, 192) < error < 0.02
    assert "probably less than" in facts(report)["How good"]


@pytest.mark.parametrize("goal", dm.GOALS)
def test_the_price_of_dependencies_is_not_that_of_the_goal(goal):
    report = dm.analyze(dm.read(FIGURES / "free-link.csv"), goal)
    assert "at no extra cost" in facts(report)["Why"]
    assert "at no extra cost" in " ".join(report.advice.reasons)


def test_a_job_and_the_work_that_it_waits_for_are_both_named():
    jobs = dm.read(FIGURES / "waits-for-another-crew.csv", where="Owner=Crew 1")
    assert "Pave waits for Level" in jobs.warnings[0]
