import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm

from strategies import examples, instance, reference, tables


def regrets(score):
    return score.expected_regret, score.worst_regret.upper


@pytest.mark.parametrize(
    ("jobs", "regime"),
    [
        (dm.Instance([0], [0]), "certain"),
        (dm.example("2009-example-1"), "certain"),
        (dm.example("2009-example-2"), "total"),
        (reference(50, 5), "low"),
        (dm.example("2011-example"), "moderate"),
        (dm.example("2019-example"), "high"),
    ],
)
def test_regimes(jobs, regime):
    assert dm.advise(jobs).regime == regime


@settings(max_examples=examples(40))
@given(tables(), st.sampled_from(list(dm.GOALS)))
def test_the_advised_order_serves_its_goal_and_nothing_beats_it(rows, goal):
    advice = dm.advise(instance(rows), goal)
    scores = {score.method: score for score in advice.scorecard}
    assert list(scores) == [*dm.METHODS, "row-order"]
    assert scores[advice.method].order == advice.order

    ours, points = regrets(scores[advice.method]), [regrets(s) for s in scores.values()]
    least = [min(column) or 1e-300 for column in zip(*points, strict=True)]
    criterion = {
        "expected": lambda point: point[0],
        "worst-case": lambda point: point[1],
        "balanced": lambda point: max(point[0] / least[0], point[1] / least[1]),
    }[goal]
    assert criterion(ours) == pytest.approx(min(map(criterion, points)))
    for point in points:
        assert not (point[0] <= ours[0] and point[1] < ours[1] * (1 - 1e-9))
        assert not (point[1] <= ours[1] and point[0] < ours[0] * (1 - 1e-9))


def test_the_scorecard_holds_each_methods_own_order_and_its_regrets():
    jobs = reference(12, 70)
    for score in dm.advise(jobs).scorecard:
        limit = 0 if score.method == "optimality-box" else None  # Advice takes its quick order.
        own = jobs.names
        if score.method in dm.METHODS:
            own = dm.schedule(jobs, score.method, time_limit=limit).order
        evaluation = dm.evaluate(jobs, own)
        assert score.order == list(own)
        assert regrets(score) == regrets(evaluation)
        assert score.expected_percent == pytest.approx(
            100 * evaluation.expected_regret / evaluation.optimal_cost
        )


@pytest.mark.parametrize(
    ("jobs", "goal", "words"),
    [
        (dm.Instance([1, 2, 7], [3, 4, 8]), "balanced", "1 position: J3 (no. 3)"),
        (dm.Instance([1, 2, 7], [3, 4, 8]), "balanced", "first job could be J1 or J2"),
        (dm.Instance([1, 2, 7], [3, 4, 8]), "balanced", "does not matter here"),
        (dm.Instance([1, 2, 7], [3, 4, 8]), "balanced", "Your rows are in this order already"),
        (
            dm.Instance([3, 1], [7, 5]),
            "balanced",
            "saves 2 (18.3%) on average",
        ),
        (dm.example("2019-example"), "expected", "For the goal worst-case, layered cuts"),
        (dm.example("2019-example"), "worst-case", "For the goal expected, priority saves"),
        (dm.example("2019-example"), "balanced", "step by step is worth it"),
        (dm.example("2019-example"), "balanced", "most worth improving is J5"),
        (reference(30, 2), "balanced", "step by step is hardly worth it"),
    ],
)
def test_the_reasons(jobs, goal, words):
    assert words in " ".join(dm.advise(jobs, goal).reasons)


@settings(max_examples=examples(30))
@given(tables(), st.sampled_from(list(dm.GOALS)))
def test_the_reasons_agree_with_the_order(rows, goal):
    advice = dm.advise(instance(rows), goal)
    text = " ".join(advice.reasons)
    assert "up to 0%" not in text
    if candidates := re.search(r"first job could be (\w+)", text):
        assert candidates[1] == advice.order[0]
        assert "(no. 1)" not in text


def test_the_notes_name_what_the_budgets_left_out():
    assert dm.analyze(dm.example("2011-example")).advice.notes == []
    notes = " ".join(dm.analyze(reference(200, 25), effort=0.1).notes)
    assert re.search("robust(,| and) robust-relative[^.]* is not proven", notes)
    assert "so some are upper bounds" in notes


@pytest.mark.parametrize(
    ("lower", "mu", "regime"), [([0, 1, 4, 6, 8], 0.1, "moderate"), ([0, 1, 1, 4], 0.5, "high")]
)
def test_a_regime_begins_at_its_limit(lower, mu, regime):
    jobs = dm.Instance(lower, [bound + 2 for bound in lower])
    assert (dm.measure(jobs).mu, dm.advise(jobs).regime) == (mu, regime)
