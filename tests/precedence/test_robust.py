"""The robust order, against brute force over the feasible orders."""

from itertools import pairwise
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dominance.base.progress import Budget
from dominance.precedence import lattice, robust
from dominance.precedence.components import components_of
from dominance.precedence.network import network_of
from dominance.precedence.numbers import whole_numbers
from dominance.precedence.optimum import best_order
from dominance.precedence.robust import Pool, _scores_after_moves, robust_order
from dominance.precedence.worst import worst_regret, worst_relative_regret

import linked
import oracles
from linked import feasible_orders, linked_instance, linked_tables
from projects import shaped
from strategies import DELICATE, PLAIN, close, examples

JUDGES = {False: worst_regret, True: worst_relative_regret}


def worst_regrets(jobs, rows, links, relative):
    """Return the worst regret of every feasible order, by its rows."""
    table = oracles.table(rows)
    orders = feasible_orders(table, links)
    optima = [(corner, linked.least_cost(orders, corner)) for corner in oracles.corners(table)]
    return {
        tuple(jobs.rows_of(oracles.names(order)).tolist()): max(
            (oracles.cost(order, corner) - least) / (least if relative and least else 1)
            for corner, least in optima
        )
        for order in orders
    }


def midpoint_order(jobs):
    numbers = whole_numbers(jobs)
    doubled = [lower + upper for lower, upper in zip(numbers.lower, numbers.upper, strict=True)]
    found = best_order(network_of(jobs), doubled, numbers.weight, None)
    return np.array(found.order), float(found.gap * numbers.cost_unit / 2)


@pytest.mark.parametrize("relative", [False, True])
@settings(max_examples=examples(40))
@given(linked_tables(most=5, pools=PLAIN + DELICATE), st.booleans(), st.data())
def test_the_search_finds_the_best_order_from_any_start(relative, table, starved, data):
    jobs = linked_instance(*table)
    regrets = worst_regrets(jobs, *table, relative)
    start = np.array(data.draw(st.sampled_from(list(regrets))))
    # With no moves and hardly any room for rivals, the branching must do all the work.
    with (
        patch.object(robust, "_MOVES", 0 if starved else 60),
        patch.multiple(robust, _RIVALS=2 if starved else 128, _BLOCK=2 if starved else 128),
    ):
        rows, proven, bound = robust_order(jobs, start, np.inf, relative)
    assert proven
    assert bound == close(min(regrets.values()), rel=2e-9)
    assert bound == close(regrets[tuple(rows.tolist())])


@settings(max_examples=examples(25))
@given(linked_tables(most=5), st.sampled_from([0, 2, 3]))
def test_the_bound_holds_when_some_pieces_have_no_lattice(table, largest):
    jobs = linked_instance(*table)
    regrets = worst_regrets(jobs, *table, False)
    start, gap = midpoint_order(jobs)
    with patch.object(lattice, "MAX_SIZE", largest):
        rows, proven, bound = robust_order(jobs, start, gap, effort=0.1)
    least, found = min(regrets.values()), regrets[tuple(rows.tolist())]
    assert bound <= least * (1 + 1e-9)
    assert found <= regrets[tuple(start.tolist())]
    assert found == least or not proven


@pytest.mark.parametrize("relative", [False, True])
def test_each_move_is_scored_as_its_order_would_be(relative):
    jobs = shaped(7, "sparse", 1)
    pool = Pool(jobs, components_of(jobs), list(range(7)), relative, Budget(np.inf))
    pool.offer(midpoint_order(jobs)[0].tolist())
    scores = _scores_after_moves(pool, np.array(pool.best))
    for origin, destination in np.ndindex(7, 7):
        order = pool.best.copy()
        order.insert(destination, order.pop(origin))
        starts = np.cumsum(pool.weight[order]) - pool.weight[order]
        score = max(pool.gains(rival, np.array(order), starts).sum() for rival in pool.rivals)
        assert scores[origin, destination] == pytest.approx(score)


def test_the_best_order_may_break_the_digraph():
    rows = [(50, 50, 1), (153, 153, 3), (40, 80, 1), (49, 49, 1)]
    found = robust_order(linked_instance(rows, [(1, 3), (2, 3)]), np.arange(4), 0)
    assert (found.rows.tolist(), found.proven, found.lower_bound) == ([1, 2, 3, 0], True, 35)


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("shape", ["sparse", "in-tree", "layered"])
def test_twelve_jobs_are_proven(shape, relative):
    jobs = shaped(12, shape, 1)
    rows, proven, bound = robust_order(jobs, *midpoint_order(jobs), relative)
    assert proven
    assert bound == close(JUDGES[relative](jobs, rows).upper)


@pytest.mark.parametrize("relative", [False, True])
def test_moves_improve_a_piece_that_is_too_large_to_prove(relative):
    jobs, shares = shaped(20, "layered", 1), []
    start, gap = midpoint_order(jobs)
    rows, proven, _ = robust_order(
        jobs, start, gap, relative, progress=lambda share, _: shares.append(share), hurried=True
    )
    places = np.argsort(rows)
    assert all(places[first] < places[then] for first, then in jobs.links)
    assert JUDGES[relative](jobs, rows).upper < JUDGES[relative](jobs, start).lower
    assert proven is False
    assert len(shares) > 1
    assert all(0 <= earlier <= later <= 1 for earlier, later in pairwise(shares))


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize(("size", "time_limit"), [(12, 0), (80, None)])
def test_without_time_or_a_lattice_the_midpoint_order_stays(size, time_limit, relative):
    jobs = shaped(size, "sparse", 1)
    start, gap = midpoint_order(jobs)
    rows, proven, _ = robust_order(jobs, start, gap, relative, 0.1, time_limit)
    assert not proven
    assert JUDGES[relative](jobs, rows, 0.1).lower <= JUDGES[relative](jobs, start, 0.1).upper
