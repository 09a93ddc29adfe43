"""What the boxes of groups say, and which arrows are solid. Nothing here needs a layout."""

import re

import pytest

import dominance as dm
from dominance.base.text import span
from viz.sketch import READABLE, Sketcher


def nodes_of(sketch):
    return {node.id: node for rank in sketch.ranks for node in rank}


def assert_gives_its_range(jobs, node):
    least, most = (jobs.lower / jobs.weight)[node.rows], (jobs.upper / jobs.weight)[node.rows]
    assert node.lines[-1] == f"duration / weight {span(least.min(), most.max())}"


@pytest.mark.parametrize(
    ("delta", "noun", "parts_of"), [(1, "Component", dm.components), (25, "Layer", dm.layers)]
)
def test_a_summarys_box_names_its_run_its_size_and_its_range(delta, noun, parts_of):
    jobs = dm.generate(60, delta)
    parts, listed = parts_of(jobs), []
    for node in nodes_of(Sketcher(jobs).summary("asked for")).values():
        pattern = rf"{noun}s? (\d+)(?: to (\d+))?: (\d+) jobs?"
        first, last, size = re.fullmatch(pattern, node.lines[0]).groups()
        names = [name for part in parts[int(first) - 1 : int(last or first)] for name in part]
        assert sorted(jobs.names_at(node.rows)) == sorted(names)
        assert int(size) == len(names)
        assert_gives_its_range(jobs, node)
        listed += names
    assert sorted(listed) == sorted(jobs.names)


def test_a_neighbourhood_counts_the_jobs_that_it_does_not_show():
    jobs = dm.generate(60, 25)
    graph, centre = dm.dominance_graph(jobs), dm.schedule(jobs).order[30]
    sketch = Sketcher(jobs, around=centre).within(READABLE)
    above, middle, below = sketch.ranks
    for word, side, wanted in (("before", above, graph.pred), ("after", below, graph.succ)):
        *shown, rest = side
        names = [name for node in side for name in jobs.names_at(node.rows)]
        assert sorted(names) == sorted(wanted[centre])
        assert rest.lines[0] == f"{len(names) - len(shown)} more {word}"
        assert_gives_its_range(jobs, rest)
    assert middle[1].lines[0] == f"{59 - graph.degree(centre)} jobs could go either way"


def test_a_groups_arrow_is_solid_only_if_all_its_jobs_are_required():
    chain = [("J2", "J3"), ("J3", "J4")]
    for links, required in ((chain, False), ([("J1", "J2"), *chain], True)):
        jobs = dm.Instance([1, 3, 5, 7], [2, 4, 6, 8], precedence=links)
        assert Sketcher(jobs, around="J4").within(READABLE).required["before", "n3"] is required


def test_a_layers_arrow_is_solid_if_each_job_waits_for_some_job_above():
    jobs = dm.Instance([1] * 4, [9] * 4, precedence=[("J1", "J3"), ("J2", "J4")])
    assert Sketcher(jobs).summary("asked for").required == {("g0", "g1"): True}


@pytest.mark.parametrize("linked", [59, 1])
def test_a_line_keeps_its_stroke_across_a_fold(linked):
    links = [(f"J{k}", f"J{k + 1}") for k in range(1, linked + 1)]
    jobs = dm.Instance(range(0, 120, 2), range(1, 121, 2), precedence=links)
    sketch = Sketcher(jobs, "compact").within(READABLE)
    assert len(sketch.columns) > 1
    folds = len(sketch.columns) - 1
    assert len(sketch.arcs) == 59 + folds
    assert sum(sketch.required.values()) == (59 + folds if linked == 59 else 1)
