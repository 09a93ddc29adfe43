"""An instance's constraints and keys, and what older releases pickled."""

import copy
import pickle

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dominance as dm

from linked import linked_instance, linked_tables
from strategies import DATA

CHAIN = [("A", "B"), ("B", "C")]


def three(**more):
    return dm.Instance([1, 2, 3], [4, 5, 6], names=list("ABC"), **more)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"precedence": [("A", "Bb")]}, "'Bb', which is no job. Did you mean 'B'"),
        ({"precedence": [("A", "A")]}, "before itself.*A → A"),
        ({"precedence": [*CHAIN, ("C", "A")]}, "cycle: A → B → C → A"),
        ({"precedence": nx.DiGraph({"A": ["B"], "D": []})}, "'D', which is no job"),
        ({"precedence": nx.Graph(CHAIN)}, "without directions"),
        ({"precedence": ["AB"]}, "pairs of names"),
        ({"precedence": {"A": "B"}}, "pairs of names"),
        ({"precedence": [("A", "B", "C")]}, "pairs of names"),
        ({"precedence": [(0, 1)]}, "'0', which is no job"),
        ({"ids": ["x", "y", "x"]}, "'x' is given to 2 jobs"),
        ({"ids": ["x", "y"]}, "ids has 2"),
        ({"ids": ["x", "y", 1.5]}, "id of job 3"),
    ],
)
def test_bad_constraints_and_keys_are_spelled_out(more, words):
    with pytest.raises(dm.InputError, match=words):
        three(**more)


def test_equality_copies_and_revisions_carry_constraints_keys_and_warnings():
    jobs = three(precedence=[*CHAIN, CHAIN[0]], ids=["k", None, 7], warnings=["Mind this."])
    assert jobs == three(precedence=nx.DiGraph(CHAIN[::-1]), ids=["k", None, "7"])
    assert jobs != three(precedence=CHAIN)
    assert jobs != jobs.unconstrained() == three(ids=jobs.ids)
    copies = [pickle.loads(pickle.dumps(jobs)), copy.deepcopy(jobs)]
    for other in [*copies, jobs.narrow({"A": (2, 3)}), jobs.cut(0.5)]:
        assert (other.precedence, other.ids) == (tuple(CHAIN), ("k", None, "7"))
        assert other.warnings == other.notes[:1] == ("Mind this.",)
    assert [(job.id, job.depends_on) for job in jobs] == [("k", ()), (None, ("A",)), ("7", ("B",))]


def test_a_job_that_is_done_takes_its_constraints_with_it():
    left = three(precedence=CHAIN, ids=list("xyz")).without(["B"])
    assert (left.precedence, left.ids) == ((), ("x", "z"))


@given(linked_tables(most=8), st.data())
def test_a_job_that_is_left_out_passes_its_constraints_on(case, data):
    jobs = linked_instance(*case)
    rows = data.draw(st.lists(st.integers(0, len(jobs) - 1), min_size=1, unique=True))
    part = jobs.take(rows)
    whole, kept = (nx.transitive_closure_dag(nx.DiGraph(j.precedence)) for j in (jobs, part))
    assert set(kept.edges) == set(whole.subgraph(part.names).edges)


def test_pickles_of_format_version_1_open_whole():
    stored = pickle.loads((DATA / "pickles" / "361be50.pickle").read_bytes())
    jobs = dm.example("2011-example")
    assert (stored["jobs"], stored["rows"]) == (jobs, list(jobs))
    assert (stored["jobs"].precedence, stored["jobs"].ids, stored["jobs"].warnings) == (
        (),
        None,
        (),
    )
    assert stored["schedule"].order == dm.schedule(jobs, "layered", "prod").order
    assert stored["report"].measures == dm.measure(jobs)
    assert (stored["report"].warnings, stored["report"].evaluation.broken) == ([], [])
    for key in ("report", "schedule", "cuts", "orders", "block", "experiment"):
        assert str(stored[key]).strip()
        assert stored[key].to_dict()
