"""Pictures on both sides of the sizes at which their look changes."""

from dataclasses import replace

import networkx as nx
import pytest
from matplotlib.figure import Figure

import dominance as dm
import viz
from dominance.advice.scorecard import by_order
from viz import compact_boxes, dot
from viz.plots.catalog import says_nothing
from viz.plots.lettering import _thin_ticks
from viz.plots.parts import NAMED


@pytest.mark.parametrize(
    ("arcs", "ranks", "inches"),
    [(1, 2, 0.3), (14, 2, 1), (999, 2, 1.5), (999, 20, 0.7), (9999, 100, 0.3)],
)
def test_the_gap_between_ranks_grows_with_the_lines_within_limits(arcs, ranks, inches):
    assert dot._rank_gap(arcs, ranks) == inches


def test_a_scorecard_needs_two_orders():
    report = dm.analyze(dm.example())
    first, second, *_ = by_order(report.advice.scorecard)
    for scores, empty in ((first, True), (first + second, False)):
        advice = replace(report.advice, scorecard=tuple(scores))
        assert says_nothing("scorecard", replace(report, advice=advice)) == empty


@pytest.mark.parametrize(("size", "empty"), [(1, True), (2, False)])
def test_intervals_need_two_jobs(size, empty):
    report = dm.analyze(dm.Instance([1, 2][:size], [3, 4][:size]))
    assert says_nothing("intervals", report) == empty
    assert not says_nothing("timeline", report)


@pytest.mark.parametrize("size", [NAMED, NAMED + 1])
def test_the_stability_box_is_a_frame_until_bars_are_crowded(size):
    jobs = dm.Instance(range(1, 3 * size, 3), range(2, 3 * size + 1, 3))
    ax = viz.plot_stability(jobs, jobs.names, ax=Figure((4, 3)).add_subplot(), plain=True)
    (box,) = (part for part in ax.get_children() if part.get_label() == "Stability box")
    assert bool(box.get_facecolor().any()) == (size > NAMED)


@pytest.mark.parametrize(
    ("width", "size", "step"), [(310, 10, 1), (305, 10, 2), (310, 20, 2), (305, 20, 3)]
)
def test_ticks_are_thinned_just_when_their_numbers_would_crowd(width, size, step):
    """At 10 points, four digits and their gap take 30.8 points. The axis has ten such places."""
    ax, ticks = Figure().add_subplot(), list(range(1000, 2001, 100))
    ax.set(xticks=ticks, xlim=(1000, 2000))
    _thin_ticks(ax, width, size)
    assert ax.get_xticks().tolist() == ticks[::step]


def test_folding_ranks_a_source_just_above_its_first_line_and_all_else_early():
    graph = nx.path_graph("abcde", nx.DiGraph)
    graph.add_edges_from([("late", "d"), ("late", "e"), ("a", "aside"), ("aside", "e")])
    graph.add_node("alone")
    chain = {key: rank for rank, key in enumerate("abcde")}
    assert compact_boxes._levels(graph) == {**chain, "late": 2, "aside": 1, "alone": 0}
