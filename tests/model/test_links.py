"""Links in arrays say what the pairs say."""

import pickle

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from dominance.model.dependencies import passed_on
from dominance.model.links import Links, through_junctions

SIZE = 14


@st.composite
def ties(draw):
    cuts = draw(st.lists(st.integers(1, SIZE - 1), max_size=4))
    sides = [(range(cut), range(cut, SIZE)) for cut in cuts]
    some = lambda rows: draw(st.just(list(rows)) | st.lists(st.sampled_from(rows), unique=True))  # noqa: E731
    return [(some(firsts), some(thens)) for firsts, thens in sides]


def chains(links, among):
    graph = nx.DiGraph()
    graph.add_edges_from(links)
    return {(a, b) for a, b in nx.transitive_closure_dag(graph).edges if {a, b} <= set(among)}


@given(ties())
def test_ties_give_each_pair_once(ties):
    pairs = tuple(dict.fromkeys((a, b) for firsts, thens in ties for a in firsts for b in thens))
    links = Links.tying(ties)
    assert links == pairs == tuple(pickle.loads(pickle.dumps(links)))
    assert (links.sorted(), links[1:], hash(links)) == (sorted(pairs), pairs[1:], hash(pairs))


@given(ties())
def test_junctions_keep_every_chain_and_add_none(ties):
    links = Links.tying(ties)
    joined = through_junctions(SIZE, links)
    assert len(joined) <= len(links)
    assert chains(joined, range(SIZE)) == chains(links, range(SIZE))


@given(ties(), st.lists(st.integers(0, SIZE - 1), unique=True))
def test_rows_that_are_left_out_pass_their_links_on(ties, kept):
    links = Links.tying(ties)
    passed = [(kept[a], kept[b]) for a, b in passed_on(SIZE, links, kept)]
    assert chains(passed, kept) == chains(links, kept)
