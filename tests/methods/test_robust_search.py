"""Each bound and each rule of the exact search, by itself, against every order at every corner."""

from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.methods.robust import search
from dominance.methods.robust.chain_bounds import ChainBounds
from dominance.methods.robust.prefix_bound import Prefixes
from dominance.methods.robust.search import Rules, Search

import oracles
from strategies import PLAIN, close, examples, instance, tables

KINDS = pytest.mark.parametrize("relative", [False, True])
CHANCES = st.sampled_from([0, 0.1, 0.3, 0.5, 0.5, 0.8, 1])
#: Ranges that all overlap, so that the bounds come close to the truth.
CROWDED = [([4, 5, 6, 10, 11, 12], [1]), ([0, 2, 3, 8, 9, 12], [2, 3])]


def worst_cases(rows, relative):
    """Map each order of rows to its worst case, in fractions."""
    table = oracles.table(rows)
    corners = oracles.corners(table)
    costs = {
        order: [oracles.cost([table[row] for row in order], at) for at in corners]
        for order in permutations(range(len(table)))
    }
    optima = [min(column) for column in zip(*costs.values(), strict=True)]
    return {
        order: max(
            Fraction(cost - least, least if relative and least else 1)
            for cost, least in zip(line, optima, strict=True)
        )
        for order, line in costs.items()
    }


def least_keeping(chain, worst):
    return min(
        value for order, value in worst.items() if [j for j in order if j in chain] == list(chain)
    )


def at_most(bound, truth):
    return bound <= float(truth) * (1 + 1e-12)


def prefix_score(table, first, relative):
    rest = [job for job in table if job not in first]
    score = sum(i.weight * j.weight * max(i.high - j.low, 0) for i in first for j in rest)
    corner = {job.name: job.upper if job in first else job.lower for job in table}
    optimum = oracles.cost(table, corner) - oracles.regret(table, corner)
    return score / optimum if relative and optimum else score


@KINDS
@settings(max_examples=examples(25))
@given(tables(least=2, most=4, pools=PLAIN + CROWDED) | tables(least=2, most=4), st.data())
def test_chain_bounds_are_below_every_order_that_keeps_the_chain(relative, rows, data):
    size, worst = len(rows), worst_cases(rows, relative)
    bounds = ChainBounds(instance(rows), np.arange(size), relative)
    start = np.array([data.draw(CHANCES) for _ in rows], float)
    for depth in range(1, size + 1):
        chains = list(permutations(range(depth)))
        z = np.tile(start, (len(chains), 1))
        truths = [least_keeping(chain, worst) for chain in chains]
        # A target just out of reach makes the climb try all that it has.
        for target in {1.001 * float(min(truths)), 1.001 * float(max(truths))}:
            raised, _ = bounds.raised(np.array(chains), z, target)
            assert all(map(at_most, raised, truths))
        if depth < size:
            for chain, line in zip(chains, bounds.of_children(np.array(chains), z), strict=True):
                for place, bound in enumerate(line):
                    child = (*chain[:place], depth, *chain[place:])
                    assert at_most(bound, least_keeping(child, worst))


def test_jobs_that_are_seldom_long_together_raise_the_bound():
    """Two jobs in [0, 1]: the worst case is 1. Independent jobs give 1/4, and one long job 1/2."""
    bounds = ChainBounds(instance([(0, 1, 1)] * 2), np.arange(2), False)
    assert bounds.of_children(np.array([[0]]), np.full((1, 2), 0.5))[0] == pytest.approx([0.5, 0.5])


@KINDS
@settings(max_examples=examples(25))
@given(tables(most=4, pools=PLAIN), st.data())
def test_orders_are_screened_by_their_true_regret(relative, rows, data):
    table, long = oracles.table(rows), [data.draw(st.booleans()) for _ in rows]
    corner = {j.name: j.upper if up else j.lower for j, up in zip(table, long, strict=True)}
    bounds = ChainBounds(instance(rows), np.arange(len(rows)), relative)
    orders = np.array(list(permutations(range(len(rows)))))
    before = Rules(instance(rows), np.arange(len(rows))).before
    found = bounds.at_corner(bounds.spans.weight_after_in(orders), np.array(long))
    for order, regret in zip(orders, found, strict=True):
        truth = oracles.regret([table[row] for row in order], corner, relative)
        assert at_most(regret, truth)
        if not np.tril(before[np.ix_(order, order)]).any():
            assert regret == close(truth, abs=1e-8)


@KINDS
@settings(max_examples=examples(40))
@example(rows=[(0, 10, 1), (5, 5, 1), (10, 10, 2), (15, 15, 3)])
@example(rows=[(50, 50, 1), (153, 153, 3), (40, 80, 1)])
@given(rows=tables(most=5))
def test_the_rules_together_leave_a_best_order(relative, rows):
    fixed_last = np.argsort([job.low == job.high for job in oracles.table(rows)], kind="stable")
    rules, chains = Rules(instance(rows), fixed_last), [[]]
    for job in range(len(rows)):
        allowed = np.argwhere(rules.places(np.array(chains, int)))
        chains = [[*chains[line][:at], job, *chains[line][at:]] for line, at in allowed]
    worst = worst_cases(rows, relative)
    assert min(worst[tuple(fixed_last[chain])] for chain in chains) == min(worst.values())


@pytest.mark.parametrize(
    ("rows", "pairs"),
    [
        ([(1, 5, 1)] * 3, [[0, 1], [0, 2], [1, 2]]),  # Twins.
        ([(1, 6, 1), (1, 5, 1)], [[1, 0]]),
        ([(1, 6, 1), (2, 5, 1)], []),  # Nested.
        ([(1, 5, 1), (2, 6, 1 + Fraction(1, 10**20))], []),  # One float, but two weights.
        ([(1, 5 + Fraction(1, 10**20), 1), (2, 5, 1)], []),  # Nested by a hair.
        ([(6, 8, 2), (1, 2, 1)], [[1, 0]]),  # Two components.
    ],
)
def test_the_rules_order_just_the_pairs_that_they_may(rows, pairs):
    assert np.argwhere(Rules(instance(rows), np.arange(len(rows))).before).tolist() == pairs


@KINDS
@settings(max_examples=examples(30))
@given(tables(most=4), st.booleans())
def test_the_prefix_bound_is_the_bottleneck_and_lists_all_below_a_target(relative, rows, ruled):
    jobs, table, size = instance(rows), oracles.table(rows), len(rows)
    before = Rules(jobs, np.arange(size)).before & ruled
    worst = worst_cases(rows, relative)
    peaks = {
        order: max(
            prefix_score(table, [table[row] for row in order[:cut]], relative)
            for cut in range(size)
        )
        for order in worst
        if not np.tril(before[np.ix_(order, order)]).any()
    }
    paths = Prefixes(jobs, np.arange(size), relative, before).paths_below(np.inf, np.inf)
    assert paths.bound == close(min(peaks.values()))
    assert paths.bound == close(peaks[tuple(paths.best())])
    assert at_most(paths.bound / (1 + 1e-9), min(worst.values()))

    target = 0.987 * float(max(peaks.values()))
    below = {order for order, peak in peaks.items() if peak < target}
    assert set(map(tuple, paths.orders_below(target, len(below)).tolist())) == below
    assert not below or paths.orders_below(target, len(below) - 1) is None


def test_the_prefix_bound_gives_up_past_its_allowance():
    prefixes = Prefixes(instance([(1, 2, 1)] * 4), np.arange(4), False, np.zeros((4, 4), bool))
    assert prefixes.paths_below(np.inf, 32).bound == 4
    assert prefixes.paths_below(np.inf, 31) is None
    assert prefixes.paths_below(3.5, 32).bound == 3.5  # No path stays below.


@KINDS
@pytest.mark.parametrize("tied", [0, np.inf], ids=["prefixes", "chains"])
@settings(max_examples=examples(15))
@given(rows=tables(least=3, most=5, pools=PLAIN + CROWDED))
def test_either_search_alone_brackets_the_best_at_every_step(relative, tied, rows):
    worst = worst_cases(rows, relative)
    truth = min(worst.values())
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (("_TIED", tied), ("_FIRST_BATCH", 1), ("_FEW_CHAINS", 0)):
            patch.setattr(search, name, value)
        found = Search(instance(rows), np.array(max(worst, key=worst.get)), relative)
        for _ in found.steps():
            assert found.lower_bound <= float(truth) * (1 + 2e-9)
    assert float(worst[tuple(found.rows)]) == close(truth, 2e-9)
    assert found.lower_bound == close(truth, 2e-9)


@KINDS
@pytest.mark.parametrize("weights", [range(1, 11), [1, 2, 3] * 8], ids=["distinct", "twins"])
def test_one_range_of_ratios_is_proven_with_little_work(relative, weights):
    jobs = dm.Instance(list(weights), [2 * weight for weight in weights], list(weights))
    found = Search(jobs, np.arange(len(jobs)), relative)
    assert sum(found.steps()) < 5_000
    assert found.lower_bound == close(found.worst.upper, 2e-9)


def test_prefixes_improve_an_order_where_they_are_too_many_to_bound_it():
    weights = list(range(1, 23))
    jobs = dm.Instance(weights, [2 * weight for weight in weights], weights)
    found = Search(jobs, np.arange(len(jobs)), False)
    first = found.worst.lower
    next(found.steps())
    assert found.worst.upper < first
    assert found.lower_bound == 0


@pytest.mark.parametrize("allowance", [1, 100, 10_000])
def test_prefixes_that_give_up_pay_for_their_allowance_and_the_beam(allowance, monkeypatch):
    monkeypatch.setattr(search, "_PREFIX_TURNS", (allowance,))
    jobs = dm.Instance(range(1, 23), range(2, 46, 2), range(1, 23))
    work = next(search.Search(jobs, np.arange(22), False).steps())
    assert work == allowance * search._PREFIX_WORK + search._BEAM_WORK


def test_every_step_of_the_robust_search_costs_work():
    steps = list(search.Search(dm.generate(8, 50), np.arange(8), False).steps())
    assert len(steps) > 1
    assert min(steps) >= 0
    assert sum(steps) > search._BRANCH_WORK
