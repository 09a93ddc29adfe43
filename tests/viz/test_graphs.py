import json
import os
import re
import sys
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

import dominance as dm
import viz
from viz import rendering

from strategies import AWKWARD_NAMES

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(autouse=True)
def dirty_memory(monkeypatch):
    """Have glibc hand Graphviz garbage, so that a rare crash on unset memory is a sure one."""
    monkeypatch.setenv("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0:glibc.malloc.perturb=85")


def middle(box):
    """The height of a box's centre. That of its text depends on the fonts."""
    shape = next(part for part in box if part.get("d") or part.get("points"))
    heights = [float(y) for y in re.findall(r",(-?[\d.]+)", shape.get("d") or shape.get("points"))]
    return (min(heights) + max(heights)) / 2


def read_back(drawing):
    """Return the lines of each box, the arrows, the height of each box, and all text."""
    root = ElementTree.fromstring(drawing.content)
    parts = {
        kind: [g for g in root.iter(f"{SVG}g") if g.get("class") == kind]
        for kind in ("node", "edge")
    }
    boxes = {g.get("id"): [text.text for text in g.iter(f"{SVG}text")] for g in parts["node"]}
    arrows = {tuple(g.findtext(f"{SVG}title").split("->")) for g in parts["edge"]}
    heights = {g.get("id"): middle(g) for g in parts["node"]}
    return boxes, arrows, heights, " ".join(text.text for text in root.iter(f"{SVG}text"))


@pytest.mark.parametrize(
    ("view", "build"), [("reduced", dm.reduced_graph), ("full", dm.dominance_graph)]
)
def test_the_svg_has_every_node_arc_and_awkward_name(view, build):
    lower = [k // 2 for k in range(len(AWKWARD_NAMES))]
    jobs = dm.Instance(lower, [x + 1 + k % 2 for k, x in enumerate(lower)], names=AWKWARD_NAMES)
    boxes, arrows, heights, _ = read_back(viz.draw(jobs, view=view))
    name = {key: lines[0] for key, lines in boxes.items()}
    assert sorted(name.values()) == sorted(AWKWARD_NAMES)
    assert {(name[a], name[b]) for a, b in arrows} == set(build(jobs).edges)
    assert boxes["n1"][1:] == ["0 to 2"]
    ranks = [[heights[key] for key in boxes if name[key] in layer] for layer in dm.layers(jobs)]
    assert max(max(rank) - min(rank) for rank in ranks) < 1
    assert all(above[0] + 20 < below[0] for above, below in pairwise(ranks))


def test_line_breaks_control_characters_and_long_names():
    names = ["one\ntwo", "bell\x07\x00", "x" * 5000 + "end", "\n", "\ud800"]
    boxes, *_ = read_back(viz.draw(dm.Instance([1] * 5, [2] * 5, names=names)))
    assert boxes["n0"][:2] == ["one", "two"]
    assert boxes["n1"][0] == "bell\\x07\\x00"
    assert boxes["n2"][2].endswith("end")
    assert max(map(len, boxes["n2"])) <= 28


@pytest.mark.parametrize("form", ["svg", "png", "pdf"])
def test_no_label_opens_with_an_empty_line(form, tmp_path):
    jobs = dm.Instance([1, 1, 3], [2, 2, 4], names=["\nlate", "\r\n\nlater", "plain"])
    assert 'label="\\n' not in viz.to_dot(jobs)
    assert viz.draw(jobs, tmp_path / f"graph.{form}").notes == []


def test_classes_settled_jobs_and_a_numbered_order():
    jobs = dm.Instance([2, 2, 1, 5], [2, 2, 3, 6])
    drawing = viz.draw(jobs, order=["J3", "J1", "J2", "J4"])
    assert [lines[0] for _, lines in sorted(read_back(drawing)[0].items())] == [
        "2. J1",
        "3. J2",
        "1. J3",
        "4. J4",
    ]
    assert drawing._repr_svg_().count('class="cluster"') == 1
    assert drawing._repr_svg_().count(f'fill="{viz.palette.PALE}"') == 1


@pytest.mark.parametrize(("delta", "noun"), [(25, "layers"), (0.001, "components")])
def test_a_large_graph_is_a_summary_that_says_so_and_loses_no_job(delta, noun):
    drawing = viz.draw(dm.generate(10_000, delta))
    boxes, _, _, text = read_back(drawing)
    assert f"summary by {noun}" in text
    assert "--around" in drawing.notes[0]
    assert sum(int(lines[0].split()[-2].replace(",", "")) for lines in boxes.values()) == 10_000


def test_one_component_and_one_neighbourhood():
    jobs = dm.generate(300, 1)
    number, members = max(enumerate(dm.components(jobs), 1), key=lambda pair: len(pair[1]))
    for component in (number, members[0]):
        boxes, *_ = read_back(viz.draw(jobs, view="reduced", component=component))
        assert sorted(lines[0] for lines in boxes.values()) == sorted(members)

    graph, centre = dm.reduced_graph(dm.example()), "Boiler flange"
    boxes, arrows, _, _ = read_back(viz.draw(dm.example(), around=centre))
    drawn = {(boxes[a][0], boxes[b][0]) for a, b in arrows if a[0] == b[0] == "n"}
    assert drawn == {*graph.in_edges(centre), *graph.out_edges(centre)}
    assert boxes["rivals"][0] == "5 jobs could go either way"


def test_a_layout_that_passes_its_time_limit_gives_way_to_the_summary():
    assert "time limit" in viz.draw(dm.example(), time_limit=0).notes[0]


@pytest.mark.parametrize(
    ("failure", "cause"),
    [
        ("raise ValueError('no room')", "ValueError: no room"),
        ("sys.exit(7)", "exit status 7"),
        pytest.param(
            "import os; os.kill(os.getpid(), 9)",
            "signal 9",
            marks=pytest.mark.skipif(os.name != "posix", reason="needs signals"),
        ),
    ],
)
def test_a_failed_layout_names_its_cause(run, monkeypatch, tmp_path, failure, cause):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(rendering, "_CHILD", f"import sys; {failure}")
    outcome = run("draw", "--example", "-o", "g.svg")
    assert outcome.status == 1
    assert cause in outcome.err
    assert not Path("g.svg").exists()


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.dot", b"digraph")]
)
def test_formats(run, name, start):
    outcome = run("draw", "--example", "--method", "advised", "-o", name, "--json")
    assert json.loads(outcome.out)["path"] == name
    assert Path(name).read_bytes().startswith(start)


def test_without_pygraphviz_a_system_dot_serves_and_else_the_dot_file(run, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    working = rendering._CHILD
    monkeypatch.setattr(rendering, "_CHILD", working.replace("pygraphviz", "no_such_module"))
    Path("g.dot").write_text("mine")
    outcome = run("draw", "--example", "-o", "g.svg")
    assert outcome.status == 1
    assert "Wrote g.2.dot instead of g.svg" in outcome.err
    assert "pip install" in outcome.err
    assert Path("g.dot").read_text() == "mine"
    assert Path("g.2.dot").read_text() == viz.to_dot(dm.example())
    assert "Graphviz is missing" in viz.to_html(dm.analyze(dm.example()))

    if os.name == "posix":
        Path("dot").write_text(f"#!{sys.executable}\n" + working.replace("argv[1]", "argv[1][2:]"))
        Path("dot").chmod(0o755)
        assert len(read_back(viz.draw(dm.example()))[0]) == 15


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["draw", "missing.csv", "-o", "a.dot", "--view", "cuts"], ".svg, .png, .pdf"),
        (["report", "missing.csv", "--html", "no/a.html"], "no folder"),
        (["draw", "--example", "-o", "a.svg", "--view", "pie"], "Choose from: reduced"),
        (["draw", "--example", "-o", "a.svg", "--component", "99"], "from 1 to"),
        (["draw", "--example", "-o", "a.svg", "--around", "Pump shift"], "Pump shaft"),
        (["draw", "--example", "-o", "a.svg", "--view", "cuts", "--around", "x"], "for graphs"),
    ],
)
def test_bad_requests_fail_before_any_work(run, args, words):
    outcome = run(*args)
    assert outcome.status == 2
    assert words in outcome.err
    assert not list(Path().iterdir())
