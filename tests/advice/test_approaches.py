"""The approach that advice names, its reason, and the table of all four."""

import json
import pickle
import re
from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm

import oracles
from linked import linked_instance
from strategies import examples, instance, reference, tables

METHODS_OF = {
    "stochastic": {"stochastic"},
    "robust": {"robust", "robust-relative"},
    "fuzzy": {"fuzzy"},
    "stability": {"priority", "layered", "stability-box", "optimality-region", "optimality-box"},
}
#: Every range overlaps every other, and each goal has an order of its own.
THREE_WAYS = ((1, 9, 1), (6, 20, 3), (0, 14, 2), (9, 15, 3))
#: Only the first two overlap, and every method puts them in the same order.
ONE_OVERLAP = ((1, 3, 1), (2, 5, 1), *((10 * k, 10 * k + 1, 1) for k in range(1, 6)))
IN_REGIME = {
    "certain": dm.example("2009-example-1"),
    "low": instance(ONE_OVERLAP),
    "moderate": dm.example("2011-example"),
    "high": dm.example("2019-example"),
    "total": instance(THREE_WAYS),
}


def words(result):
    return " ".join(str(result).split())


def givers(advice):
    same = {score.method for score in advice.scorecard if score.order == advice.order}
    return {approach for approach, methods in METHODS_OF.items() if methods & same}


def check_approach(advice):
    """Hold advice to the rule in the manual."""
    if advice.score.worst_regret.upper == 0:
        assert advice.approach == "deterministic"
        return
    assert advice.approach in givers(advice)
    preferred = {"expected": "stochastic", "worst-case": "robust"}.get(advice.goal)
    if advice.goal == "balanced" and advice.regime == "low":
        preferred = "stability"
    if preferred in givers(advice):
        assert advice.approach == preferred
    assert f"Approach {advice.approach.capitalize()}." in words(advice)


@cache
def advised(regime, goal):
    return dm.advise(IN_REGIME[regime], goal)


@pytest.mark.parametrize("goal", list(dm.GOALS))
@pytest.mark.parametrize("regime", list(IN_REGIME))
def test_every_regime_and_goal(regime, goal):
    advice = advised(regime, goal)
    assert advice.regime == regime
    assert (advice.approach == "deterministic") == (regime == "certain")
    check_approach(advice)


def test_where_all_give_one_order_the_goal_decides_and_the_advice_says_so():
    named = {goal: advised("low", goal).approach for goal in dm.GOALS}
    assert named == {"expected": "stochastic", "worst-case": "robust", "balanced": "stability"}
    assert {advised("low", goal).method for goal in dm.GOALS} == {"priority"}
    assert (
        "The stochastic, robust and fuzzy approaches give the same order; stability is named "
        "because so few pairs of jobs could go either way."
    ) in words(advised("low", "balanced"))


@settings(max_examples=examples(40))
@given(tables(most=5), st.sampled_from(list(dm.GOALS)))
def test_it_is_deterministic_exactly_when_the_order_has_no_regret(rows, goal):
    advice = dm.advise(instance(rows), goal)
    order = oracles.in_order(oracles.table(rows), advice.order)
    assert (advice.approach == "deterministic") == (oracles.worst_regret(order) == 0)
    check_approach(advice)


@pytest.mark.parametrize("goal", list(dm.GOALS))
def test_each_row_is_the_best_of_its_approachs_methods(goal):
    advice = dm.advise(reference(12, 70), goal)
    assert [row.approach for row in advice.approaches] == list(METHODS_OF)
    scores = {score.method: score for score in advice.scorecard}
    least_average = min(score.expected_percent for score in advice.scorecard)
    least_worst = min(score.worst_percent for score in advice.scorecard)
    criterion = {
        "expected": lambda line: line.expected_percent,
        "worst-case": lambda line: line.worst_percent,
        "balanced": lambda line: max(
            line.expected_percent / least_average, line.worst_percent / least_worst
        ),
    }[goal]
    for row in advice.approaches:
        methods, its = METHODS_OF[row.approach], scores[row.method]
        assert row.method in methods
        assert row.expected_percent == its.expected_percent
        assert row.worst_percent == its.worst_percent
        assert criterion(row) == pytest.approx(min(criterion(scores[name]) for name in methods))


def test_it_opens_with_the_measures_and_the_approach_and_says_what_each_needs():
    text = words(advised("moderate", "expected"))
    measures = dm.measure(IN_REGIME["moderate"])
    opening, table = text.split("What each approach would cost here", maxsplit=1)
    assert f"μ = {measures.mu:.3g}" in opening
    assert "φ = " in opening
    # Two orders tie on average here, and only the robust approach finds the safer one.
    assert "Approach Robust. Of the orders tried, its order has the least cost on" in opening
    assert "stochastic approach's order, it cuts the worst regret from 12 to 10." in opening
    for need in ("known laws", "many runs", "bounds alone", "membership", "freedom to replan"):
        assert need in table


def test_likely_durations_that_the_law_ignores_leave_the_fuzzy_approach_behind():
    jobs = dm.Instance([1, 2], [11, 11], likely=[11, 2])
    advice = dm.advise(jobs, "expected", law="uniform")
    costs = {row.approach: row.expected_percent for row in advice.approaches}
    assert advice.approach == "stochastic"
    assert costs["fuzzy"] > costs["stochastic"]


@pytest.mark.parametrize("goal", list(dm.GOALS))
def test_with_dependencies(goal):
    advice = dm.advise(linked_instance(THREE_WAYS, [(3, 0)]), goal)
    assert advice.approach != "deterministic"
    assert [row.approach for row in advice.approaches] == list(METHODS_OF)
    check_approach(advice)
    assert "μ ≤ " in words(advice)

    chain = linked_instance(THREE_WAYS, [(0, 1), (1, 2), (2, 3)])
    assert dm.advise(chain, goal).approach == "deterministic"


def test_past_the_limit_no_approaches_are_compared():
    count = 20_001
    jobs = dm.Instance([1] * count, [3] * count, precedence=[("J2", "J1")])
    advice = dm.advise(jobs, "worst-case")
    assert (advice.approach, advice.approaches) == ("stochastic", [])
    assert "too many jobs with dependencies to compare the approaches" in words(advice)


def test_an_own_order_that_wins_belongs_to_no_approach():
    jobs = instance([(3, 7, 1), (2, 3, 1), (1, 13, 3), (0, 12, 1)])
    orders = {"mine": ["J2", "J3", "J1", "J4"]}
    advice = dm.advise(jobs, "balanced", orders=orders)
    assert (advice.method, advice.approach) == ("mine", None)
    assert advice.to_dict()["approach"] is None
    assert "None of the four. Your own order (mine) serves the goal better" in words(advice)
    assert all(row.method in dm.METHODS for row in advice.approaches)
    report = dm.analyze(jobs, "balanced", orders=orders)
    assert "suits these jobs" not in words(report)


@pytest.mark.parametrize("goal", list(dm.GOALS))
def test_an_own_order_that_only_ties_changes_nothing(goal):
    ours = advised("total", goal)
    advice = dm.advise(IN_REGIME["total"], goal, orders={"mine": ours.order})
    assert (advice.approach, advice.approaches) == (ours.approach, ours.approaches)


@pytest.mark.parametrize("regime", list(IN_REGIME))
def test_the_report_names_it_in_its_line_on_the_method(regime):
    report = dm.analyze(IN_REGIME[regime])
    gloss = "" if report.advice.approach == "deterministic" else r" \([a-z ,]+\)"
    sentence = f"The {report.advice.approach} approach{gloss} suits"
    assert re.search(sentence, dict(report.grounds().facts)["Method"])


def test_the_json_has_it():
    advice = advised("total", "worst-case")
    stored = json.loads(json.dumps(advice.to_dict()))
    assert stored["approach"] == "robust"
    assert [list(row) for row in stored["approaches"]] == 4 * [
        ["approach", "needs", "method", "expected_percent", "worst_percent"]
    ]


def test_advice_that_was_stored_without_the_measures_still_names_it():
    old = pickle.loads(pickle.dumps(replace(advised("total", "worst-case"), still_open="")))
    assert old.approach == "robust"
    assert "Still open" not in words(old)
