"""Each bound and each heuristic of the robust methods by itself, with no exact search behind it."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.base.progress import Budget
from dominance.methods.contract import Options
from dominance.methods.robust import plan
from dominance.methods.robust.ascent import ascend, bound_shares
from dominance.methods.robust.field import frozen_field
from dominance.methods.robust.planner import Pieces
from dominance.methods.robust.slivers import sliver_bounds
from dominance.methods.robust.walk import Pool, pool_walk
from dominance.regret.worst import worst_regret, worst_relative_regret

import oracles
from strategies import PLAIN, close, examples, instance, tables

BOTH = pytest.mark.parametrize("relative", [False, True])
UNTIMED = Budget(math.inf)


@st.composite
def unnested_tables(draw, weights=(1, 2, 3, 9), most=5):
    """Both ends of p/w rise together. Shared ends, fixed jobs and zeros are common."""
    size = draw(st.integers(1, most))
    ends = st.lists(st.integers(0, 6), min_size=size, max_size=size).map(sorted)
    shift = draw(st.sampled_from([0, 6]))  # With the shift, all jobs overlap.
    pairs = [sorted([low, high + shift]) for low, high in zip(draw(ends), draw(ends), strict=True)]
    chosen = [draw(st.sampled_from(weights)) for _ in pairs]
    rows = [(low * w, high * w, w) for (low, high), w in zip(pairs, chosen, strict=True)]
    return draw(st.permutations(rows))


def repeated(rows, copies):
    """Lay copies of a table along the axis, too far apart to overlap."""
    return [(a + 100 * k * w, b + 100 * k * w, w) for k in range(copies) for a, b, w in rows]


def least_by_piece(rows, pieces, relative):
    table = oracles.table(rows)
    parts = (pieces.midpoint[pieces.places_of(piece)] for piece in range(len(pieces.sizes)))
    least = [oracles.least_worst_regret([table[row] for row in part], relative) for part in parts]
    return np.array(least, float)


def layout(rows, relative):
    pieces = Pieces(instance(rows), relative)
    return pieces, pieces.spans(pieces.midpoint), pieces.starts(~pieces.solved)


def worst(jobs, rows, relative):
    return (worst_relative_regret if relative else worst_regret)(jobs, rows)


@BOTH
@settings(max_examples=examples(40))
@given(rows=unnested_tables(), copies=st.integers(1, 3), steps=st.sampled_from([0, 2, 60]))
def test_the_sliver_bound_is_below_every_order(relative, rows, copies, steps):
    rows = repeated(rows, copies if len(rows) * copies <= 5 or not relative else 1)
    pieces, spans, starts = layout(rows, relative)
    assert pieces.unnested.all()
    if spans.own.any():  # The planner bounds no table of fixed jobs alone.
        bounds = sliver_bounds(spans, starts, steps, UNTIMED)
        assert (bounds <= least_by_piece(rows, pieces, relative) + 1e-9).all()


@BOTH
@pytest.mark.parametrize("size", [4, 7, 40])
def test_the_sliver_bound_is_nearly_tight_for_twins(relative, size):
    """All orders of twins are alike, so any slack in the margins shows, and so does any excess."""
    _, spans, starts = layout([(1, 3, 1)] * size, relative)
    truth = max(
        Fraction(2 * k * (size - k), size * (size + 1) // 2 + k * (k + 1) if relative else 1)
        for k in range(size)
    )
    (bound,) = sliver_bounds(spans, starts, 100, UNTIMED)
    assert truth * (1 - 2 / size) <= bound <= truth


@BOTH
@settings(max_examples=examples(30))
@given(rows=tables(most=5, pools=PLAIN), copies=st.integers(1, 3), steps=st.sampled_from([1, 40]))
def test_the_ascent_bound_is_below_every_order(relative, rows, copies, steps):
    rows = repeated(rows, copies if len(rows) * copies <= 5 or not relative else 1)
    pieces, spans, starts = layout(rows, relative)
    _, z = ascend(spans, steps, UNTIMED)
    truth = least_by_piece(rows, pieces, relative)
    for paired in (False, True):
        shares = bound_shares(spans, z, paired)
        assert (np.add.reduceat(shares, starts) <= truth + 1e-9).all()


def test_pairing_raises_the_ascent_bound():
    pieces = Pieces(dm.generate(30, 90, "mixed"), relative=False)
    spans = pieces.spans(pieces.rows)
    _, z = ascend(spans, 100, UNTIMED)
    paired, alone = (bound_shares(spans, z, paired) for paired in (True, False))
    assert paired.sum() > 1.01 * alone.sum()


@pytest.mark.parametrize(
    ("rows", "unnested"),
    [
        ([(0, 10, 1), (0, 4, 1), (4, 10, 1), (0, 10, 1)], True),
        ([(0, 10, 1), (5, 5, 1)], False),
        ([(1, 10**18 + 1, 1), (2, 10**18, 1)], False),
    ],
)
def test_nesting_is_told_exactly(rows, unnested):
    assert Pieces(instance(rows), relative=True).unnested.tolist() == [unnested]


@BOTH
@settings(max_examples=examples(50))
@example(rows=[(0, 10, 1), (5, 5, 1), (5, 5, 1)])
@example(rows=[(0, 9, 1), (0, 1, 3), (0, 0, 1), (0, 50, 2)])
@given(rows=unnested_tables(weights=[2]) | unnested_tables() | tables(most=4, pools=PLAIN))
def test_what_a_rule_settles_is_the_best(relative, rows):
    pieces, table = Pieces(instance(rows), relative), oracles.table(rows)
    pieces.settle_by_rule(UNTIMED)
    if pieces.solved.all():
        truth = oracles.least_worst_regret(table, relative)
        assert oracles.worst_regret([table[row] for row in pieces.rows], relative) == truth
        assert pieces.lower_bound == close(truth, 1e-9)
    else:
        assert len({weight for *_, weight in rows}) > 1 or not pieces.unnested.all()


def test_weights_that_only_round_to_one_float_are_not_equal():
    pieces = Pieces(instance([(1, 9, 10**18), (2, 10, 10**18 + 1), (3, 11, 10**18)]), False)
    pieces.settle_by_rule(UNTIMED)
    assert not pieces.solved.any()


@BOTH
def test_equal_weights_without_nesting_are_proven_at_any_size(relative):
    """Each of the two components has a weight of its own."""
    middle = np.random.default_rng(0).integers(50, 100, 2000) * np.repeat([1, 30], 1000)
    jobs = dm.Instance(middle * 0.5, middle * 1.5, np.repeat([1, 2], 1000))
    found = dm.schedule(jobs, "robust-relative" if relative else "robust")
    assert found.proven_optimal
    assert found.order == dm.schedule(jobs).order
    assert found.lower_bound == worst(jobs, jobs.rows_of(found.order), relative).lower


@BOTH
@settings(max_examples=examples(20))
@given(rows=tables(least=2, most=5, pools=PLAIN), data=st.data())
def test_the_pool_finds_the_worst_case_of_any_order(relative, rows, data):
    jobs, table = instance(rows), oracles.table(rows)
    order = np.array(data.draw(st.permutations(range(len(rows)))))
    pieces = Pieces(jobs, relative)
    spans = pieces.spans(order)
    pool = Pool(spans, np.random.default_rng(0))
    found = pool.examine(spans.weight_after_in(np.arange(len(rows))), kept=1)
    truth = oracles.worst_regret([table[row] for row in order], relative)
    assert found == close(truth, 1e-9, abs=1e-9)


@BOTH
def test_each_stage_strictly_improves_on_the_one_before(relative):
    jobs, random = dm.generate(70, 25, "2019-1"), np.random.default_rng(0)
    pieces = Pieces(jobs, relative)
    stages = [
        lambda spans: ascend(spans, 30, UNTIMED)[0],
        lambda spans: frozen_field(spans, 3, UNTIMED, random),
        lambda spans: pool_walk(spans, 60, UNTIMED, random),
    ]
    rows = pieces.midpoint
    for stage in stages:
        before, rows = rows, rows[stage(pieces.spans(rows))]
        assert sorted(rows) == list(range(len(jobs)))
        assert worst(jobs, rows, relative).upper < worst(jobs, before, relative).lower


def test_only_an_order_that_is_proven_better_is_taken():
    jobs = dm.Instance([0, 5, 5], [10, 5, 5])
    pieces, places = Pieces(jobs, relative=False), np.arange(3)
    best, first = np.array([1, 0, 2]), pieces.rows.copy()
    assert pieces.offer(places, best, UNTIMED)
    assert not pieces.offer(places, first, UNTIMED)
    assert pieces.rows.tolist() == best.tolist()


@pytest.mark.parametrize("method", ["robust", "robust-relative"])
def test_a_common_spread_gets_the_sliver_bound(method):
    jobs = dm.generate(1000, 25)
    found = dm.schedule(jobs, method, effort=0.1)
    ours = worst(jobs, jobs.rows_of(found.order), method != "robust")
    assert found.lower_bound < ours.lower
    assert ours.upper <= 1.01 * found.lower_bound


def test_time_buys_a_better_order():
    """The limit is never reached: the heuristics stop when they keep failing."""
    jobs = dm.generate(150, 25, "2019-1")
    quick, patient = (plan(jobs, Options(time_limit=t, effort=0.01)).rows for t in (None, 600))
    assert worst_regret(jobs, patient).upper < worst_regret(jobs, quick).lower
