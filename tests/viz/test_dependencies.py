"""Every view, on tables with dependencies."""

import io
import re
from xml.etree import ElementTree

import networkx as nx
import pytest

import dominance as dm
import viz
from dominance.precedence import limit
from viz.sketch import READABLE, Sketcher

from strategies import DATA

# B is short, but waits for the long A. Together they have the level 5 to 6.
SMALL = dm.Instance(
    [9, 1, 1, 20], [10, 2, 2, 21], names=["A", "B", "C", "D"], precedence=[("A", "B")]
)


def arrows(jobs, *args, **options):
    """Return the arrows between jobs in the DOT text, by name, with whether each is solid."""
    found = re.findall(r"n(\d+) -> n(\d+)(.*)", viz.to_dot(jobs, *args, **options))
    assert all(("dashed" in look) != ("required=true" in look) for *_, look in found)
    return {(jobs.names[int(a)], jobs.names[int(b)]): "dashed" not in look for a, b, look in found}


def words(drawing):
    return " ".join(" ".join(ElementTree.fromstring(drawing.content).itertext()).split())


@pytest.mark.parametrize(
    ("view", "build"), [("reduced", dm.reduced_graph), ("full", dm.dominance_graph)]
)
@pytest.mark.parametrize("shape", ["chains", "in-tree", "out-tree"])
def test_arrows_are_the_whole_tables_arcs_and_solid_along_chains(view, build, shape):
    jobs = dm.generate(16, 10, shape=shape)
    chains = nx.transitive_closure(nx.DiGraph(jobs.precedence))
    wanted = {arc: chains.has_edge(*arc) for arc in build(jobs).edges}
    assert set(wanted.values()) == {True, False}
    assert arrows(jobs, view) == wanted
    for number, members in enumerate(dm.components(jobs), start=1):
        inside = {arc: solid for arc, solid in wanted.items() if set(arc) <= set(members)}
        assert arrows(jobs, view, component=number) == inside


def test_a_component_keeps_the_arcs_that_jobs_outside_it_explain():
    # Alone, A and C would overlap. With B, which it unlocks, A has the level 5 to 6.
    jobs = dm.Instance(
        [9, 1, 9, 0], [10, 2, 10, 30], names=["A", "B", "C", "D"], precedence=[("A", "B")]
    )
    assert arrows(jobs, component="A") == {("A", "B"): True, ("B", "C"): False}


def test_the_picture_has_both_strokes_and_a_key():
    drawing = viz.draw(SMALL)
    assert drawing._repr_svg_().count("stroke-dasharray") == 2
    assert "Solid arrow: required" in words(drawing)
    assert "Dashed arrow: proven" in words(drawing)
    assert "dashed" not in viz.to_dot(SMALL.unconstrained())


def test_a_neighbourhood_does_not_call_a_missing_arc_open():
    assert arrows(SMALL, around="B") == {("A", "B"): True, ("B", "D"): False}
    jobs = dm.Instance([1] * 3, [9] * 3, precedence=[("J1", "J2")])
    assert "1 job with no proven order" in viz.to_dot(jobs, around="J1")
    assert "either way" not in viz.to_dot(jobs, around="J1")


def test_a_summary_loses_no_job():
    text = words(viz.draw(dm.generate(300, 25, shape="out-tree"), view="reduced"))
    assert sum(map(int, re.findall(r"\d: (\d+) jobs?", text))) == 300
    assert "the dependencies alone require this" in text


@pytest.mark.parametrize("plot", [viz.plot_intervals, viz.plot_stability])
def test_the_bars_are_the_effective_intervals(plot):
    ax = plot(SMALL)
    ends = [tuple(path.vertices[:2, 0]) for bars in ax.collections for path in bars.get_paths()]
    assert ends == [(1, 2), (5, 6), (5, 6), (20, 21)]
    assert ax.get_title().startswith("Effective intervals")


def test_parts_are_ruled_off():
    jobs = dm.Instance([8, 1, 2], [9, 3, 4], precedence=[("J1", "J2"), ("J1", "J3")])
    assert [line.get_ydata()[0] for line in viz.plot_intervals(jobs).lines] == [1.5]


@pytest.mark.parametrize("view", ["timeline", "stability"])
def test_an_order_that_breaks_a_dependency_says_so(view):
    assert "breaks 1 of the dependencies" in words(viz.draw(SMALL, view=view, order=list("CBAD")))
    assert "breaks" not in words(viz.draw(SMALL, view=view, order=list("DABC")))


def test_the_timeline_marks_the_job_that_starts_too_soon():
    *_, line = viz.plot_timeline(SMALL, list("CBAD")).lines
    assert line.get_xydata().tolist() == [[1.5, 2]]


def test_bounds_and_estimates_are_labelled():
    jobs = dm.generate(12, 50, shape="chains")
    assert "at most" in viz.plot_cuts(jobs).get_ylabel()
    assert "estimate" in viz.plot_scorecard(jobs).get_xlabel()
    assert "at most" not in viz.plot_cuts(jobs.unconstrained()).get_ylabel()
    assert "estimate" not in viz.plot_scorecard(jobs.unconstrained()).get_xlabel()


@pytest.fixture
def too_large(monkeypatch):
    monkeypatch.setattr(limit, "MAX_JOBS", 5)
    return dm.generate(12, shape="out-tree")


@pytest.mark.parametrize("view", viz.VIEWS)
def test_past_the_limit_each_view_says_what_it_lacks(too_large, view):
    said = {
        "reduced": "too large",
        "full": "too large",
        "compact": "too large",
        "timeline": "When each job runs",
    }
    assert said.get(view, "cannot be drawn") in words(viz.draw(too_large, view=view))


def test_past_the_limit_a_job_still_shows_its_dependencies(too_large):
    own = [link for link in too_large.precedence if "J2" in link]
    assert arrows(too_large, around="J2") == dict.fromkeys(own, True)
    assert "Component 1 of" in viz.to_dot(too_large, component=1)


def test_past_the_limit_the_page_says_what_it_lacks(too_large):
    page = viz.to_html(dm.analyze(too_large))
    assert page.count("<img") == 1
    assert "are not drawn" in page
    assert "<table>" not in page  # No scorecard.


@pytest.mark.parametrize("loose_job", ["", "4,Loose,2,20,\n"])
def test_phases_meet_in_junctions_and_the_paths_are_still_the_arcs(loose_job):
    text = (DATA / "inputs" / "figures" / "three-phases-of-20.csv").read_text(encoding="utf-8")
    jobs = dm.read(io.StringIO(text + loose_job))
    sketch = Sketcher(jobs).within(READABLE)
    assert len(sketch.arcs) < 3 * len(jobs)
    drawn = nx.DiGraph()
    drawn.add_edges_from(sketch.arcs)
    drawn.add_edges_from((key, key.replace("out", "in")) for key in list(drawn) if "out" in key)
    rows = {box.id: box.rows for box in sketch.boxes}
    paths = nx.transitive_closure_dag(drawn).edges
    pairs = {(jobs.names[a], jobs.names[b]) for s, t in paths for a in rows[s] for b in rows[t]}
    assert pairs == set(dm.dominance_graph(jobs).edges)
