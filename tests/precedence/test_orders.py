"""Methods, evaluation and advice under constraints."""

import json
import random
import re
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.precedence import limit
from dominance.uncertainty import scenarios

import oracles
from linked import feasible_orders, least_cost, linked_instance, linked_tables
from projects import shaped
from strategies import close, examples

UNLOCKING = dm.Instance([4, 0, 2], [8, 0, 5], names=list("ABC"), precedence=[("A", "B")])


def feasible(jobs, order):
    position = {name: at for at, name in enumerate(order)}
    whole = sorted(order) == sorted(jobs.names)
    return whole and all(position[first] < position[then] for first, then in jobs.precedence)


def words(result):
    return " ".join(str(result).split())


@settings(max_examples=examples(40))
@given(linked_tables(most=5), st.data())
def test_each_scenarios_method_gives_its_best_feasible_order(case, data):
    table = oracles.table(case[0])
    likely = [data.draw(st.sampled_from([job.lower, job.upper])) for job in table]
    jobs, orders = linked_instance(*case, likely=likely), feasible_orders(table, case[1])
    graph = dm.dominance_graph(jobs)
    for method, tie_breaker, (a, m, b) in [
        ("priority", "midpoint", (1, 0, 1)),
        ("priority", "lower", (1, 0, 0)),
        ("priority", "upper", (0, 0, 1)),
        ("stochastic", "midpoint", (1, 4, 1)),
        ("fuzzy", "midpoint", (1, 2, 1)),
    ]:
        scenario = {
            job.name: (a * job.lower + m * mode + b * job.upper) / (a + m + b)
            for job, mode in zip(table, likely, strict=True)
        }
        found = dm.schedule(jobs, method, tie_breaker)
        assert found.proven_optimal
        for order in (found.order, dm.optimal_order(jobs, scenario)):
            cost = oracles.cost(oracles.in_order(table, order), scenario)
            assert cost == least_cost(orders, scenario)
            assert all(order.index(first) < order.index(then) for first, then in graph.edges)


@settings(max_examples=examples(40))
@given(linked_tables(most=7), st.sampled_from(["sum", "prod", "prod-printed"]))
def test_other_keys_work_on_the_digraph(case, tie_breaker):
    table, jobs = oracles.table(case[0]), linked_instance(*case)
    keys = {job.name: (oracles.key(job, tie_breaker), row) for row, job in enumerate(table)}
    layered = [name for layer in dm.layers(jobs) for name in sorted(layer, key=keys.get)]
    assert dm.schedule(jobs, "layered", tie_breaker).order == layered
    least = min(dm.dominant_set(jobs), key=lambda order: [keys[name] for name in order])
    assert dm.schedule(jobs, "priority", tie_breaker).order == least


@settings(max_examples=examples(12))
@given(linked_tables())
def test_every_order_of_a_report_is_feasible_and_the_report_is_strict_json(case):
    jobs = linked_instance(*case)
    report = dm.analyze(jobs, effort=0.05)
    assert all(feasible(jobs, score.order) for score in report.advice.scorecard)
    assert all(feasible(jobs, dm.schedule(jobs, method).order) for method in dm.METHODS)
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False)) == report.to_dict()
    assert "The order keeps" in words(report)


@pytest.mark.parametrize("method", ["stability-box", "optimality-region", "optimality-box"])
def test_a_method_with_no_counterpart_says_so_and_is_not_scored(method):
    found = dm.schedule(UNLOCKING, method)
    assert (found.order, found.proven_optimal) == (list("ABC"), None)
    assert "cannot handle these dependencies" in found.notes[0]
    assert method not in [score.method for score in dm.advise(UNLOCKING).scorecard]


@settings(max_examples=examples(60))
@given(linked_tables(most=5), st.data())
def test_whether_an_order_can_be_optimal(case, data):
    table, jobs = oracles.table(case[0]), linked_instance(*case)
    orders = feasible_orders(table, case[1])
    order = data.draw(st.sampled_from(orders))
    try:
        scenario = dm.witness(jobs, oracles.names(order))
    except dm.InputError as error:
        if "belongs before" in str(error):
            corners = oracles.corners(table)
            assert all(oracles.cost(order, c) > least_cost(orders, c) for c in corners)
    else:
        assert all(job.lower <= scenario[job.name] <= job.upper for job in table)
        assert oracles.cost(order, scenario) == least_cost(orders, scenario)
    assert dm.witness(jobs, dm.schedule(jobs).order).keys() == set(jobs.names)


def test_an_order_that_breaks_a_link_is_told_so(run):
    evaluation = dm.evaluate(UNLOCKING, list("BAC"))
    assert (evaluation.broken, evaluation.can_be_optimal) == ([("A", "B")], False)
    assert evaluation.expected_regret is evaluation.worst_regret is None
    assert evaluation.to_dict()["worst_relative_regret"] is None
    assert "B depends on A, but comes before it" in words(evaluation)
    with pytest.raises(dm.InputError, match="B depends on A"):
        dm.witness(UNLOCKING, list("BAC"))


def test_the_expected_regret_and_the_savings_against_a_fine_grid():
    table = oracles.table([(4, 8, 1), (0, 0, 1), (2, 5, 1)])
    orders, shares = feasible_orders(table, [(0, 1)]), [Fraction(k, 48) for k in range(1, 48, 2)]

    def mean_regret(a_shares, c_shares):
        scenarios = [
            {"J1": 4 + 4 * a, "J2": 0, "J3": 2 + 3 * c} for a, c in product(a_shares, c_shares)
        ]
        return float(np.mean([oracles.cost(table, s) - least_cost(orders, s) for s in scenarios]))

    best, other = dm.evaluate(UNLOCKING, list("ABC")), dm.evaluate(UNLOCKING, list("CAB"))
    assert 0 < best.expected_regret_stderr < best.expected_regret / 10
    assert abs(best.expected_regret - mean_regret(shares, shares)) < 3 * best.expected_regret_stderr
    assert other.expected_regret - best.expected_regret == close(1)
    assert best.optimal_cost + best.expected_regret == close(21.5)
    assert (best.can_be_optimal, best.stability_box, best.quasi_perimeter) == (True, None, None)
    middle = [Fraction(1, 2)]
    expected = {"A": mean_regret(shares, middle), "C": mean_regret(middle, shares)}
    savings = {item.job: item.saving for item in dm.tighten(UNLOCKING)}
    assert savings == pytest.approx(expected, rel=0.2)  # Four Gauss points, across a kink.


@pytest.mark.parametrize("law", dm.LAWS)
def test_a_link_that_changes_nothing_leaves_the_expected_regret_within_its_error(law):
    numbers = {"lower": [0, 1, 2, 1], "upper": [0, 9, 8, 6], "likely": [0, 2, 7, 5]}
    linked = dm.Instance(**numbers, precedence=[("J1", "J2")])
    ours, exact = (
        dm.evaluate(jobs, jobs.names, law=law) for jobs in (linked, linked.unconstrained())
    )
    assert abs(ours.expected_regret - exact.expected_regret) < 3 * ours.expected_regret_stderr
    assert exact.expected_regret_stderr == 0


def test_the_reasons_say_what_the_links_change():
    jobs = dm.Instance(
        [2, 0, 5], [5, 0, 7], names=["Trim", "Sign", "Permit"], precedence=[("Permit", "Sign")]
    )
    advice = dm.advise(jobs)
    assert advice.order == ["Permit", "Sign", "Trim"]
    assert advice.scorecard[-1].order == ["Trim", "Permit", "Sign"]
    for sentence in [
        f"an order could save {100 * (21.5 - 13) / advice.optimal_cost:.1f}% on average",
        "Permit is long for its weight, yet goes early (no. 1, ahead of Trim)",
        "because it unlocks Sign",
        "Sign would be no. 1 by duration and weight alone, but is no. 2",
        "because it waits for Permit",
        "each row delayed until its dependencies are done",
    ]:
        assert sentence in words(advice)


def test_past_the_limit_the_order_is_feasible_and_the_notes_say_what_is_left_out(monkeypatch):
    mu = dm.measure(shaped(40, "random", 1)).mu
    monkeypatch.setattr(limit, "MAX_JOBS", 30)
    jobs = shaped(40, "random", 1)
    report = dm.analyze(jobs)
    assert feasible(jobs, report.advice.order)
    assert all(feasible(jobs, dm.schedule(jobs, method).order) for method in dm.METHODS)
    assert report.evaluation.worst_regret is report.measures.reduced_arcs is None
    assert report.measures.mu >= mu
    assert "the scorecard, all regrets" in words(report)
    json.dumps(report.to_dict(), allow_nan=False)
    with pytest.raises(dm.TooLargeError, match="limit is 30"):
        dm.dominance_graph(jobs)


@pytest.mark.parametrize("command", ["report", "schedule", "evaluate", "orders", "cuts"])
def test_every_command_runs_with_dependencies(run, tmp_path, command):
    (tmp_path / "jobs.csv").write_text("job,lower,upper,depends on\nA,4,8,\nB,0,0,A\nC,2,5,\n")
    assert dm.read(tmp_path / "jobs.csv").precedence == UNLOCKING.precedence
    assert run(command, "jobs.csv").out.strip()
    assert json.loads(run(command, "jobs.csv", "--json").out)


def knot():
    """Six long, light jobs unlock six short, heavy ones. No simple rule finds the best order."""
    draw = random.Random(0)
    links = [(f"J{a}", f"J{b}") for b in range(7, 13) for a in draw.sample(range(1, 7), 3)]
    durations = [draw.randint(8, 10) for _ in range(6)] + [1] * 6
    weights = [1] * 6 + [draw.randint(8, 10) for _ in range(6)]
    return dm.Instance(durations, durations, weights, precedence=links)


def assert_doubt_holds(text, jobs, order):
    claimed = float(re.search(r"o order is more than ([\d.]+) ?% cheaper\.", text)[1])
    best = dm.optimal_order(jobs, jobs.lower)
    saved = 1 - dm.cost(jobs, best, jobs.lower) / dm.cost(jobs, order, jobs.lower)
    assert 100 * saved < claimed < 50


def test_a_schedule_that_is_not_proven_says_how_far_off_it_may_be(monkeypatch):
    jobs = knot()
    with monkeypatch.context() as patch:
        patch.setattr("dominance.precedence.scenarios.SOLVER_WORK", 0)
        found = dm.schedule(jobs, "stochastic")
    assert found.proven_optimal is False
    assert "too tangled to prove an order the best" in found.notes[0]
    assert_doubt_holds(found.notes[0], jobs, found.order)


def test_an_optimal_order_that_is_not_proven_warns_its_caller(monkeypatch):
    jobs = knot()
    with monkeypatch.context() as patch:
        patch.setattr(scenarios, "SOLVER_WORK", 0)
        with pytest.warns(UserWarning, match="This order is not proven the best") as caught:
            order = dm.optimal_order(jobs, jobs.lower)
    assert caught[0].filename == __file__
    assert_doubt_holds(str(caught[0].message), jobs, order)
