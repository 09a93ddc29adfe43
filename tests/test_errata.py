"""Where the papers are wrong: one test for each line of the table in docs/papers.md."""

import networkx as nx
import numpy as np
import pytest

import dominance as dm
from dominance.regret.spans import least_cost

from strategies import close, instance


def numbers(jobs, *choices):
    return [int(name[1:]) for name in dm.schedule(jobs, *choices).order]


def test_sum_sorts_the_other_way_than_printed():
    jobs = dm.generate(1000, 25)
    durations, errors = dm.actual_durations(jobs), {}
    for rule in ("sum", "sum-printed"):
        rows = jobs.rows_of(dm.schedule(jobs, "layered", rule).order)
        cost = jobs.weight[rows] @ np.cumsum(durations[rows])
        errors[rule] = 100 * (cost / least_cost(durations, jobs.weight) - 1)
    assert errors["sum"] == pytest.approx(1.207, rel=0.2)
    assert errors["sum-printed"] > 4


def test_the_sum_orders_of_examples_2_and_3():
    assert numbers(dm.example("2009-example-2"), "layered", "sum-printed") == [4, 3, 2, 1, 5]
    assert numbers(dm.example("2009-example-3"), "layered", "sum-printed")[-4:] == [9, 8, 10, 11]


def test_proposition_1_is_false():
    jobs = instance([(1, 10, 1), (2, 3, 1)])
    assert dm.evaluate(jobs, dm.schedule(jobs, "layered", "sum").order).worst_regret.upper == 8
    assert dm.schedule(jobs, "robust").lower_bound == 2

    jobs = instance([(1, 2, 1), (2, 5, 2)])
    by_prod = dm.evaluate(jobs, dm.schedule(jobs, "layered", "prod").order)
    assert by_prod.worst_relative_regret.upper == close("1/4")
    assert dm.schedule(jobs, "robust-relative").lower_bound == close("3/13")


def test_the_robust_order_can_lie_outside_the_dominant_set():
    jobs = instance([(50, 50, 1), (153, 153, 3), (40, 80, 1)])
    assert dm.dominance_graph(jobs).has_edge("J1", "J2")
    assert numbers(jobs, "robust") == [2, 3, 1]
    assert dm.schedule(jobs, "robust").lower_bound == close(36)
    inside = [dm.evaluate(jobs, order).worst_regret.upper for order in dm.dominant_set(jobs)]
    assert min(inside) == close(43)
    assert numbers(instance([(5, 5, 1), (5, 5, 1), (0, 10, 1)]), "robust") == [1, 3, 2]


def test_the_mid_point_is_half_the_sum():
    assert numbers(instance([(4, 6, 1), (1, 7, 1)])) == [2, 1]


def test_theorem_4_with_a_fixed_job_inside_the_others():
    measures = dm.measure(instance([(5, 5, 1), (1, 9, 1), (2, 8, 1)]))
    assert (measures.all_orders, measures.orders) == (True, 6)


def test_the_digraph_represents_the_set_only_after_merging():
    jobs = instance([(5, 5, 1), (5, 5, 1), (0, 10, 1)])
    assert dm.measure(jobs).orders == 2
    assert len(list(nx.all_topological_sorts(dm.dominance_graph(jobs)))) == 3


def test_the_box_of_the_upper_point_order():
    jobs = dm.example("2011-example")
    box = dm.evaluate(jobs, [f"J{k}" for k in (1, 3, 2, 4, 5, 7, 6, 8)]).stability_box
    assert box.segments == {"J4": (9, 10), "J8": (19, 20)}
