"""The tables of docs/papers.md: where the papers are wrong, our choices, and the functions."""

import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import dominance as dm

from strategies import close, instance


def numbers(jobs, *choices):
    return [int(name[1:]) for name in dm.schedule(jobs, *choices).order]


def test_sum_sorts_the_other_way_than_printed():
    jobs = dm.generate(1000, 25)
    durations, errors = dm.actual_durations(jobs), {}
    for rule in ("sum", "sum-printed"):
        order = dm.schedule(jobs, "layered", rule).order
        errors[rule] = 100 * dm.relative_error(jobs, order, durations)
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


def test_a_box_leaves_out_a_single_point():
    found = dm.evaluate(instance([(1, 3, 1), (3, 6, 1), (3, 9, 1)]), ["J1", "J2", "J3"])
    # J2 stays between the others only at 3, which the papers would list as [3, 3].
    assert found.stability_box.segments == {"J1": (1, 3), "J3": (6, 9)}
    assert found.optimality_box.segments == {"J1": (1, 3), "J3": (6, 9)}


def test_a_job_in_two_virtual_blocks_is_not_fixed():
    blocks = dm.blocks(instance([(1, 3, 1), (2, 5, 1), (4, 7, 1), (6, 9, 1), (8, 10, 1)]))
    assert [block.virtual for block in blocks if "J3" in block.jobs] == [True, True]
    assert [block.fixed_jobs for block in blocks] == [["J1"], [], [], ["J5"]]


def test_the_point_orders_take_equal_keys_by_row():
    jobs = dm.example("2011-example")
    for rule, point in (
        ("lower", jobs.lower),
        ("upper", jobs.upper),
        ("midpoint", (jobs.lower + jobs.upper) / 2),
    ):
        by_smiths_rule = np.argsort(point / jobs.weight, kind="stable") + 1
        assert numbers(jobs, "priority", rule) == by_smiths_rule.tolist()
    # J6 and J7 tie at 19. The paper puts J7 first, which leaves J6 no segment.
    box = dm.evaluate(jobs, dm.schedule(jobs, "priority", "upper").order).stability_box
    assert box.segments == {"J4": (9, 10), "J6": (12, 15), "J8": (19, 20)}


def test_every_result_of_the_papers_has_a_function():
    page = (Path(__file__).parents[2] / "docs" / "papers.md").read_text(encoding="utf-8")
    section = page.split("## Results and their functions")[1].split("\n## ")[0]
    cells = re.findall(r"^\| 20.* \| (.*) \|$", section, re.M)
    assert len(cells) == section.count("\n| ") - 1  # Every line but the header.

    jobs = dm.example("2011-example")
    results = {"Measures": dm.measure(jobs), "Evaluation": dm.evaluate(jobs, jobs.names)}
    for cell in cells:
        names = re.findall(r"`(.*?)`", cell)
        assert names, cell
        owner = dm
        for name in names:
            if name.startswith("schedule("):
                assert len(eval(name, {"schedule": dm.schedule, "jobs": jobs}).order) == len(jobs)
            elif name.startswith('"'):  # Another argument for the call before it.
                assert name.strip('"') in (*dm.METHODS, *dm.TIE_BREAKERS)
            elif "." in name:
                result, attribute = name.split(".")
                owner = results[result]
                assert hasattr(owner, attribute), name
            else:  # A function, or a further attribute of the result before it.
                assert name in dm.__all__ or hasattr(owner, name), name
