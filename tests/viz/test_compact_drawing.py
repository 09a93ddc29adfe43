"""The compact drawing, the choice of the default view, and plain figures."""

import re
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import dominance as dm
import viz
from viz.sketch import READABLE, Sketcher

from strategies import AWKWARD_NAMES

SVG = "{http://www.w3.org/2000/svg}"


def texts(element):
    return [text.text for text in element.iter(f"{SVG}text") if text.text.strip()]


def groups(drawing, kind):
    root = ElementTree.fromstring(drawing.content)
    return [g for g in root.iter(f"{SVG}g") if kind in g.get("class", "").split()]


def entries(drawing):
    return {g.get("id"): texts(g) for g in groups(drawing, "job")}


def two_groups(first, second):
    """Jobs whose G⁰ has first × second arcs."""
    return dm.Instance([1] * first + [3] * second, [2] * first + [4] * second)


@pytest.mark.parametrize(
    ("delta", "shape", "folded"), [(1, None, True), (25, None, False), (5, "chains", None)]
)
def test_the_paths_in_the_picture_are_the_arcs(delta, shape, folded):
    jobs = dm.generate(70, delta, shape=shape)
    drawing = viz.draw(jobs, view="compact")
    lines = nx.DiGraph([g.findtext(f"{SVG}title").split("->") for g in groups(drawing, "edge")])
    marks = {g.get("id"): texts(g) for g in groups(drawing, "connector")}
    lines.add_edges_from(
        (a, b) for a in marks for b in marks if a[:3] == "out" and a != b and marks[a] == marks[b]
    )
    box_of = {
        jobs.names[int(job.get("id")[1:])]: box.get("id")
        for box in groups(drawing, "box")
        for job in box.findall(f"{SVG}g[@class='job']")
    }
    lines.add_nodes_from(box_of.values())
    later = {name: nx.descendants(lines, box) for name, box in box_of.items()}
    drawn = {(a, b) for a in jobs.names for b in jobs.names if box_of[b] in later[a]}
    assert drawn == set(dm.dominance_graph(jobs).edges)
    assert folded in (None, bool(marks))


def test_a_long_chain_is_folded_to_a_sane_shape():
    drawing = viz.draw(dm.Instance(range(300), range(1, 301)))
    root = ElementTree.fromstring(drawing.content)
    width, height = (float(root.get(side).removesuffix("pt")) for side in ("width", "height"))
    assert 1 / 3 < width / height < 3
    assert len(entries(drawing)) == 300


def test_names_stay_text():
    names = [*AWKWARD_NAMES, "\\N \\G", "]]>", "</td>", "&lt;b&gt;", '<g id="a_n0_0">']
    names = list(dict.fromkeys(names))
    jobs = dm.Instance([1] * len(names), [2] * len(names), names=names)
    found = entries(viz.draw(jobs, view="compact", plain=True))
    assert [found[f"n{row}"] for row in range(len(names))] == [[name] for name in names]


@pytest.mark.parametrize("form", ["svg", "png", "pdf"])
def test_blank_lines_and_control_characters(form, tmp_path):
    jobs = dm.Instance([1] * 4, [2] * 4, names=["\nlate", "\n", "bell\x07\x00", "x" * 5000])
    assert viz.draw(jobs, tmp_path / f"graph.{form}", "compact").notes == []


def test_the_default_is_compact_past_60_arcs_and_whole_up_to_300_jobs(tmp_path):
    assert not entries(viz.draw(two_groups(6, 10)))
    assert len(entries(viz.draw(two_groups(7, 9)))) == 16
    assert len(entries(viz.draw(two_groups(300, 0)))) == 300
    assert "301 jobs are more than the 300" in viz.draw(two_groups(301, 0)).notes[0]
    assert len(entries(viz.draw(two_groups(300, 1), every_job=True))) == 301
    for dot in (
        viz.to_dot(two_groups(7, 9)),
        viz.draw(two_groups(7, 9), tmp_path / "g.dot").content,
    ):
        assert str(dot).count("->") == 63


def test_classes_settled_jobs_numbers_and_weights():
    jobs = dm.Instance([2, 4, 1, 5], [2, 4, 3, 6], [1, 2, 1, 1])
    order = ["J3", "J2", "J1", "J4"]
    boxes = Sketcher(jobs, "compact", order).within(READABLE).boxes
    assert {(tuple(box.rows), box.kind, box.is_class) for box in boxes if box.labels} == {
        ((1, 0), "contested", True),
        ((2,), "contested", False),
        ((3,), "settled", False),
    }
    drawing = viz.draw(jobs, view="compact", order=order)
    assert entries(drawing)["n2"] == ["1", "J3", "1 to 3", "weight 1"]
    assert b"A double border holds a class" in drawing.content
    assert "weight" not in viz.to_dot(dm.Instance([1, 2], [3, 4], [5, 5]), "compact")


@pytest.mark.parametrize("number", [1, 2])
def test_a_component_within_a_class_is_drawn_alone(number):
    drawing = viz.draw(dm.Instance([2, 2], [2, 2]), view="compact", component=number)
    assert list(entries(drawing)) == [f"n{number - 1}"]


def test_required_lines_are_solid_and_proven_ones_dashed():
    jobs = dm.Instance([9, 1, 1, 20], [10, 2, 2, 21], precedence=[("J1", "J2")])
    looks = re.findall(r"-> .*", viz.to_dot(jobs, "compact"))
    assert ["dashed" in look for look in looks].count(True) == 2
    assert ["required=true" in look for look in looks].count(True) == 1


def test_a_summary_tells_required_from_proven():
    jobs = dm.Instance([1, 3, 5], [2, 4, 6], precedence=[("J1", "J2")])
    assert list(Sketcher(jobs).summary("asked for").required.values()) == [True, False]


@pytest.mark.parametrize("view", ["reduced", "full", "compact"])
def test_a_plain_graph_has_names_alone(run, view):
    assert run("draw", "--example", "--view", view, "--plain", "-o", "g.svg").status == 0
    assert sorted(texts(ElementTree.parse(Path("g.svg")))) == sorted(dm.example().names)


def test_who_draws_a_part_is_not_told_to():
    jobs = two_groups(301, 1)
    assert "Draw a part" in viz.draw(jobs).notes[0]
    for part in ({"component": 1}, {"around": "J1", "time_limit": 0}):
        (note,) = viz.draw(jobs, **part).notes
        assert "summary" in note
        assert "Draw a part" not in note
