"""An instance's dependencies and keys."""

import copy
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dominance as dm

from linked import FORK, chain, linked_instance, linked_tables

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
    assert len({jobs, three(precedence=CHAIN)}) == 1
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


@pytest.mark.parametrize(("size", "end"), [(30, "J30 → J1"), (32, "J30 → … 2 more → J1")])
def test_thirty_jobs_of_a_cycle_are_spelled_out(size, end):
    links = [*chain(size).precedence, (f"J{size}", "J1")]
    with pytest.raises(dm.InputError, match=end):
        dm.Instance([1] * size, [2] * size, precedence=links)


def test_links_may_be_an_array():
    links = np.array(FORK.precedence)
    assert dm.Instance(FORK.lower, FORK.upper, precedence=links) == FORK
