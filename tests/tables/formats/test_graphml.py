"""GraphML, ours and others', as a table of jobs."""

import io

import networkx as nx
import pytest

import dominance as dm
import viz

NAMES = dm.Instance([1, 0, 2], [2, 9, 2], [3, 1, 1], names=["007", "Total", "<a> & é; b"])


def drawn(jobs, tmp_path, *view, **options):
    viz.draw(jobs, path := tmp_path / "g.graphml", *view, **options)
    return path


@pytest.mark.parametrize("jobs", [*map(dm.example, dm.EXAMPLES), NAMES, dm.generate(60, 30)])
@pytest.mark.parametrize("view", ["reduced", "compact"])
def test_our_graphml_gives_the_same_jobs(jobs, view, tmp_path):
    path = drawn(jobs, tmp_path, view, order=dm.schedule(jobs))
    back = dm.read(path)
    assert (back, back.unit, back.warnings) == (jobs, jobs.unit, ())
    assert dm.read(io.BytesIO(path.read_bytes())) == jobs


def test_the_full_view_gives_the_same_digraph(tmp_path):
    jobs = dm.example("project")
    back = dm.read(drawn(jobs, tmp_path, "full"))
    assert set(back.precedence) >= set(jobs.precedence)
    assert dm.dominance_graph(back).edges == dm.dominance_graph(jobs).edges


def test_a_part_says_that_it_is_one(tmp_path):
    jobs = dm.Instance([1, 2, 5, 7], [3, 4, 6, 8])
    back = dm.read(drawn(jobs, tmp_path, component=1))
    assert back.warnings == ("This graph shows part of a table, and lacks 2 jobs.",)


def test_a_part_in_boxes_is_refused(tmp_path):
    with pytest.raises(dm.InputError, match="without their estimates"):
        dm.read(drawn(dm.example(), tmp_path, "compact", component=3))


def test_in_another_programs_graphml_edges_are_dependencies_and_defaults_count(tmp_path):
    graph = nx.DiGraph([("B", "A")], node_default={"weight": 4})
    graph.add_node("A", lower=1, upper=2, weight=3)
    graph.add_node("B", lower=5, upper=6)
    nx.write_graphml_xml(graph, path := tmp_path / "theirs.xml")
    jobs = dm.read(path)
    assert (jobs.precedence, jobs.weight.tolist()) == ((("B", "A"),), [4, 3])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-40], "not valid GraphML"),
        (lambda text: "", "not valid GraphML"),
        (lambda text: text.replace(">2.0<", ">two<"), "not valid GraphML.*two"),
        (lambda text: text.replace("<graphml", "<!DOCTYPE graphml><graphml"), "DOCTYPE"),
        (lambda text: text.replace("</graphml", "<graph ></graph></graphml"), "several graphs"),
    ],
)
def test_broken_graphml_is_refused(change, message, tmp_path):
    path = drawn(NAMES, tmp_path)
    path.write_text(change(path.read_text("utf-8")), "utf-8")
    with pytest.raises(dm.InputError, match=message):
        dm.read(path)
