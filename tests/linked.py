"""Generated tables with constraints, and brute force over their feasible orders."""

from fractions import Fraction
from itertools import combinations, pairwise, permutations
from unittest.mock import patch

from hypothesis import strategies as st

import dominance as dm
from dominance.precedence import lattice

import oracles
from strategies import DELICATE, PLAIN, instance, tables


@st.composite
def linked_tables(draw, most=6, pools=PLAIN):
    """Rows, and at least one link (row, row) among them."""
    rows = draw(tables(most=most, least=2, pools=pools))
    pairs = list(combinations(draw(st.permutations(range(len(rows)))), 2))
    links = draw(st.lists(st.sampled_from(pairs), min_size=1, max_size=len(rows) + 1, unique=True))
    return rows, links


@st.composite
def cases(draw, most=5):
    """An instance, the rows of a feasible order, that order's jobs, and all feasible orders."""
    rows, links = draw(linked_tables(most=most, pools=PLAIN + DELICATE))
    orders = feasible_orders(oracles.table(rows), links)
    order, jobs = draw(st.sampled_from(orders)), linked_instance(rows, links)
    return jobs, jobs.rows_of(oracles.names(order)), order, orders


def without_lattices(jobs):
    """Make a small instance take the ways of a large one. It remembers that it has no lattice."""
    with patch.object(lattice, "MAX_SIZE", 0):
        assert not any(lattice.lattices_of(jobs))
    return jobs


def linked_instance(rows, links, **more):
    return instance(rows, precedence=[(f"J{a + 1}", f"J{b + 1}") for a, b in links], **more)


def feasible_orders(table, links):
    """Return every order of the oracle's jobs that keeps the links."""
    return [
        [table[row] for row in order]
        for order in permutations(range(len(table)))
        if all(order.index(a) < order.index(b) for a, b in links)
    ]


def least_cost(orders, durations):
    return min(oracles.cost(order, durations) for order in orders)


def worst_regret(order, orders, relative=False):
    worst = Fraction(0)
    for corner in oracles.corners(order):
        least = least_cost(orders, corner)
        excess = oracles.cost(order, corner) - least
        worst = max(worst, excess / least if relative and least else excess)
    return worst


#: Either order of the last two can be the best, but J1 must come first.
FORK = dm.Instance([1, 2, 3], [4, 6, 7], precedence=[("J1", "J2"), ("J1", "J3")])


def chain(size):
    names = [f"J{number}" for number in range(1, size + 1)]
    return dm.Instance([1] * size, [2] * size, precedence=list(pairwise(names)))
