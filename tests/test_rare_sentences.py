"""What results say in the rarer cases: long lists, ties, and searches that did not finish."""

import random
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import dominance as dm
from dominance.advice import evaluation, reasons
from dominance.advice.order_table import OrderTable
from dominance.base.results import plain_text
from dominance.precedence import limit
from dominance.uncertainty import scenarios

#: Either order of the last two can be the best, but J1 must come first.
FORK = dm.Instance([1, 2, 3], [4, 6, 7], precedence=[("J1", "J2"), ("J1", "J3")])


def said(result):
    return " ".join(plain_text(result.passages(), width=10_000).split())


def chain(size):
    names = [f"J{number}" for number in range(1, size + 1)]
    return dm.Instance([1] * size, [2] * size, precedence=list(pairwise(names)))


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


def test_a_search_that_finds_no_scenario_proves_nothing(monkeypatch):
    assert dm.evaluate(FORK, FORK.names).can_be_optimal is True
    for module in (evaluation, scenarios):
        monkeypatch.setattr(module, "scenario_for", lambda *args: None)
    assert dm.evaluate(FORK, FORK.names).can_be_optimal is None
    with pytest.raises(dm.InputError, match="so there may still be one"):
        dm.witness(FORK, FORK.names)


def test_two_unrelated_jobs_in_the_wrong_order_are_named():
    jobs = dm.Instance([1, 8, 2], [2, 9, 3], precedence=[("J1", "J2"), ("J1", "J3")])
    found = dm.evaluate(jobs, jobs.names)
    assert found.can_be_optimal is False
    assert set(found.conflict) == {"J2", "J3"}


def test_past_the_limit_an_order_still_has_its_actual_cost(monkeypatch):
    monkeypatch.setattr(limit, "MAX_JOBS", 2)
    assert dm.evaluate(chain(3), ["J1", "J2", "J3"], actual=[1, 2, 2]).actual_cost == 1 + 3 + 5


@pytest.mark.parametrize(("broken", "more"), [(20, False), (21, True)])
def test_twenty_broken_dependencies_are_listed(broken, more):
    jobs = chain(broken + 1)
    text = said(dm.evaluate(jobs, jobs.names[::-1]))
    assert f"it breaks {broken} dependencies" in text
    assert text.count("but comes before it") == 20
    assert re.findall(r"… and (\d+) more\.", text) == ["1"] * more


@pytest.mark.parametrize(("size", "end"), [(30, "J30 → J1"), (32, "J30 → … 2 more → J1")])
def test_thirty_jobs_of_a_cycle_are_spelled_out(size, end):
    links = [*chain(size).precedence, (f"J{size}", "J1")]
    with pytest.raises(dm.InputError, match=end):
        dm.Instance([1] * size, [2] * size, precedence=links)


def test_an_order_that_is_best_only_in_a_tie():
    text = said(dm.evaluate(dm.Instance([2, 1], [3, 2]), ["J1", "J2"]))
    assert "It is the very best order only if some durations tie exactly." in text


@pytest.mark.parametrize("links", [[], [("J1", "J2")]])
def test_first_jobs_are_not_named_if_the_advised_one_is_not_among_them(links):
    jobs = dm.Instance([1, 2], [2, 3], precedence=links)
    assert "J1" in reasons.first_jobs(jobs, "J1")
    assert reasons.first_jobs(jobs, "J2") == ""


def test_another_order_with_the_same_scores_is_as_good():
    advised = dm.advise(dm.Instance([1, 1], [3, 3])).scorecard[0]
    own = replace(advised, method="mine", order=advised.order[::-1])
    assert reasons.against_own(advised, own) == "Your order 'mine' is as good."


def test_the_order_table_names_what_each_job_waits_for():
    jobs = dm.Instance([9, 1, 20], [10, 2, 30], precedence=[("J2", "J1"), ("J1", "J3")])
    table = dm.analyze(jobs).order_table()
    assert (table.header[-1], table.align[-1]) == ("After", "<")
    assert [(row[1], row[-1]) for row in table.rows] == [("J2", ""), ("J1", "J2"), ("J3", "J1")]


def test_many_twins_are_counted_and_their_finish_gets_a_larger_unit():
    jobs = dm.Instance([10] * 300, [20] * 300, unit="min")
    table = OrderTable(jobs, np.arange(300), "uniform")
    assert "Estimates are in min, finishes in h." in table.key
    text = table._line(0, most=4)[-1]
    assert text == "J1, J2, J3, J4 and 296 more (--full lists them all)"


def test_a_notebook_shows_the_unit_and_the_headings():
    assert "1 job, with durations in days" in dm.Instance([1], [2], unit="days")._repr_markdown_()
    result = dm.evaluate(FORK, ["J2", "J1", "J3"])
    assert "It cannot be run" in result._repr_markdown_()


def test_instances_compare_and_hash_by_value():
    jobs, same = dm.Instance([1, 2], [3, 4]), dm.Instance([1.0, 2.0], [3, 4])
    assert len({jobs, same}) == 1
    assert jobs != dm.Instance([1, 2], [3, 4], names=["A", "B"])
    assert jobs != jobs.names
    with pytest.raises(AttributeError, match="immutable"):
        del jobs.names


def test_links_may_be_an_array():
    links = np.array(FORK.precedence)
    assert dm.Instance(FORK.lower, FORK.upper, precedence=links) == FORK
