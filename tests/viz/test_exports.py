"""GraphML, TikZ, the direction and monochrome."""

import json
import re
import shutil
import subprocess

import networkx as nx
import pytest

import dominance as dm
import viz

from strategies import AWKWARD_NAMES

NAMES = [*AWKWARD_NAMES, r"a_b & 50% #1 ~{}\ <|>", "[x] --", "Tâche ß", "α 設計 🙂", "ŋǹ"]
AWKWARD = dm.Instance(range(len(NAMES)), range(2, len(NAMES) + 2), names=NAMES)


@pytest.mark.parametrize("jobs", [AWKWARD, dm.example("project")], ids=len)
@pytest.mark.parametrize(
    ("view", "build"), [(None, dm.reduced_graph), ("full", dm.dominance_graph)]
)
def test_graphml_is_the_digraph(tmp_path, jobs, view, build):
    viz.draw(jobs, path := tmp_path / "g.graphml", view, order=dm.schedule(jobs))
    graph, expected = nx.read_graphml(path), build(jobs)
    assert set(graph.edges) == set(expected.edges)
    assert dict(graph.nodes(data="upper")) == dict(expected.nodes(data="upper"))
    assert all(graph.edges[link]["required"] for link in jobs.precedence if link in graph.edges)


def test_the_paths_of_compact_graphml_are_the_arcs(tmp_path):
    jobs = dm.generate(80, 5)
    viz.draw(jobs, path := tmp_path / "g.graphml", "compact")
    graph = nx.read_graphml(path)
    held = {node: json.loads(text) for node, text in graph.nodes(data="jobs")}
    paths = nx.transitive_closure_dag(graph).edges
    arcs = {(a, b) for tail, head in paths for a in held[tail] for b in held[head]}
    assert arcs == set(dm.dominance_graph(jobs).edges)


def test_graphml_spells_out_what_xml_cannot_hold(tmp_path):
    viz.draw(dm.Instance([1, 3], [2, 4], names=["a\x01", "b\nc"]), path := tmp_path / "g.graphml")
    assert list(nx.read_graphml(path).edges) == [("a\\x01", "b\nc")]


@pytest.mark.parametrize("view", ["reduced", "compact"])
def test_tikz_compiles_alone_and_as_input(tmp_path, view):
    drawing = viz.draw(AWKWARD, tmp_path / "g.tex", view, direction="right")
    assert r"a\_b \& 50\% \#1" in drawing.content.decode()
    assert "XeLaTeX" in drawing.notes[0]
    if not shutil.which("pdflatex"):
        pytest.skip("pdfLaTeX is not installed.")
    body = r"\documentclass{book}\usepackage{tikz}\begin{document}\input{g}\par Fin\end{document}"
    (tmp_path / "paper.tex").write_text(body)
    for name, last_words in (("g", "Shaded jobs"), ("paper", "Fin")):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        text = subprocess.check_output(["pdftotext", f"{name}.pdf", "-"], cwd=tmp_path, text=True)
        assert last_words in text


@pytest.mark.parametrize("view", viz.VIEWS)
def test_monochrome_has_no_colour(view):
    jobs = dm.example()
    order = {} if view in ("intervals", "cuts", "scorecard") else {"order": dm.schedule(jobs)}

    def colours(**options):
        svg = viz.draw(jobs, view=view, **order, **options).content.decode()
        found = re.findall(r'(?:fill|stroke)(?:="|: )#(\w\w)(\w\w)(\w\w)', svg)
        return {rgb for rgb in found if len(set(rgb)) > 1}

    assert (bool(colours()), colours(monochrome=True)) == (True, set())


def test_a_direction_is_for_graphs():
    assert "rankdir=LR" in viz.to_dot(dm.example(), "compact", direction="right")
    with pytest.raises(dm.InputError, match=r"--direction .* only for graphs"):
        viz.draw(dm.example(), view="timeline", direction="right")
