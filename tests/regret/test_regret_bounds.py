"""Each formula and bound of docs/algorithms/regret.md by itself, before any clamp."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

import dominance as dm
from dominance.base.arrays import sum_after
from dominance.model.worst_case import Bracket
from dominance.regret import relaxation, worst
from dominance.regret.spans import Spans
from dominance.regret.worst import CornerTable

import oracles
from strategies import PLAIN, close, examples, instance, ordered_tables

#: Five jobs that all overlap, in an order that is far from the best.
TANGLE = [(4, 9, 1), (2, 20, 3), (6, 11, 2), (1, 7, 1), (3, 14, 2)]


def figures_at(table, z):
    """Return the exact regret and optimal cost of jobs in order, at one corner."""
    durations = {job.name: job.upper if up else job.lower for job, up in zip(table, z, strict=True)}
    regret = oracles.regret(table, durations)
    return regret, oracles.cost(table, durations) - regret


def all_corners(table):
    """Return every z, with its regret and what it adds to the optimal cost."""
    corners = list(product([0, 1], repeat=len(table)))
    regrets, costs = np.array([figures_at(table, z) for z in corners], float).T
    return np.array(corners, float), regrets, costs - costs[0]


def repeated(rows, times):
    """Return copies of some rows, each further along the axis than the last reaches."""
    return [(low + 30 * k * w, up + 30 * k * w, w) for k in range(times) for low, up, w in rows]


@settings(max_examples=examples(40))
@given(ordered_tables(most=5, pools=PLAIN))
def test_the_quadratic_form_holds_at_every_corner_and_on_average(case):
    jobs = instance(case[0])
    spans = Spans.of(jobs, jobs.rows_of(case[1]))
    corners, regrets, rises = all_corners(oracles.in_order(oracles.table(case[0]), case[1]))
    after = sum_after(spans.weight)
    bends = np.array([z @ spans.load(z) / 2 for z in corners])
    at_zero = spans.regret_shares_at_zero(after).sum()
    assert at_zero + corners @ spans.gain(after) - bends == pytest.approx(regrets, abs=1e-9)
    assert corners @ spans.rise + bends == pytest.approx(rises, abs=1e-9)
    assert [spans.regret(z) for z in corners] == pytest.approx(regrets, abs=1e-9)

    z = np.linspace(0.2, 0.9, len(jobs))
    chances = np.where(corners, z, 1 - z).prod(axis=1)
    means = np.sum(spans.expected(z, after, spans.load(z) - spans.own * z), axis=1)
    assert means == pytest.approx([chances @ regrets, chances @ rises], abs=1e-9)


@pytest.mark.parametrize("price", [0, 0.05, 0.5, 4])
@pytest.mark.parametrize("steps", [0, 2, 100])
def test_the_doubt_of_a_peak_is_the_rise_of_its_tangent_plane(price, steps, monkeypatch):
    monkeypatch.setattr(relaxation, "_SEARCH_JOBS", 0)
    jobs, rows = instance(TANGLE), np.arange(5)
    corners, regrets, rises = all_corners(oracles.table(TANGLE))
    part, twin = (relaxation.Relaxation(jobs, rows, np.zeros(5), steps) for _ in range(2))
    peak, spans = part.peak(price), Spans.of(jobs, rows)

    # The plane lies above each corner by just the form's bend from z to there.
    bends = np.array([move @ spans.load(move) / 2 for move in corners - peak.z])
    plane = regrets - price * rises + (1 + price) * bends
    for found in (peak, twin.corner(price)):
        assert found.regret - price * found.extra_cost + found.doubt == close(plane.max())


@pytest.mark.parametrize("price", [1e-9, 0.05, 0.5])
def test_a_table_prices_repeated_groups_with_the_weight_after_each(price):
    rows = repeated(TANGLE[:3], 2)
    _, regrets, rises = all_corners(oracles.table(rows))
    table = CornerTable(instance(rows), np.arange(6).reshape(2, 3), later=np.array([6.0, 0]))
    peak = table.peak(price)
    assert peak.regret - price * peak.extra_cost == close((regrets - price * rises).max())


@pytest.fixture(scope="module")
def copies():
    """Three groups, two of them alike, and a lone job; with their exact worst cases."""
    rows = [*repeated(TANGLE[:3], 2), (70, 75, 1), (70, 73, 1), (400, 500, 4)]
    table = oracles.table(rows)
    regrets, costs = np.array([figures_at(table, z) for z in product([0, 1], repeat=9)], float).T
    truths = {
        worst.worst_regret: regrets.max(),
        worst.worst_relative_regret: (regrets / costs).max(),
    }
    return instance(rows), truths


@pytest.mark.parametrize("judge", [worst.worst_regret, worst.worst_relative_regret])
@pytest.mark.parametrize("listed", [1, 2, 3])
@pytest.mark.parametrize(("search", "overdue"), [(64, False), (0, False), (0, True)])
def test_each_bound_holds_before_the_two_are_reconciled(
    copies, judge, listed, search, overdue, monkeypatch
):
    """`Bracket.of` would raise an upper bound that is too low to the lower one."""
    monkeypatch.setattr(Bracket, "of", Bracket)
    monkeypatch.setattr(worst, "_LISTED_SIZES", (listed, listed))
    monkeypatch.setattr(relaxation, "_SEARCH_JOBS", search)
    jobs, truths = copies
    lower, upper, _ = judge(jobs, np.arange(9), overdue=lambda: overdue)
    assert lower <= truths[judge] * (1 + 1e-12)
    assert upper >= truths[judge] * (1 - 1e-12)
    if search:
        assert [lower, upper] == [close(truths[judge])] * 2


@settings(max_examples=examples(40))
@given(ordered_tables(most=4, pools=PLAIN))
def test_one_long_job_bounds_the_relative_regret(case):
    jobs = instance(case[0])
    bound, _ = worst._one_long_job(jobs, jobs.rows_of(case[1]))
    truth = oracles.worst_regret(oracles.in_order(oracles.table(case[0]), case[1]), True)
    assert truth <= bound * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_the_margin_covers_rounding_where_weights_differ_widely(seed):
    random = np.random.default_rng(seed)
    weight, low = 10.0 ** random.integers(-4, 5, 20), random.random(20)
    rows = list(zip(low * weight, (low + random.random(20)) * weight, weight, strict=True))
    rows.sort(key=lambda row: row[0] / row[2])
    part = relaxation.Relaxation(instance(rows), np.arange(20), np.zeros(20), 100)
    corner = part.corner(0)
    truth, _ = figures_at(oracles.table(rows), corner.z)
    assert abs(Fraction(corner.regret) - truth) <= corner.doubt


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ((5, 5 + 1e-12), (5, 5)),
        ((5, 5 + 1e-8), (5, 5 + 1e-8)),
        ((-1e-17, 0), (0, 0)),
        ((0, 1e-17), (0, 1e-17)),
    ],
)
def test_only_rounding_is_called_exact(bounds, expected):
    found = Bracket.of(*bounds, np.array([True, False])).named(dm.Instance([1, 2], [3, 4]))
    assert (found.lower, found.upper) == expected
    assert found.exact == (expected[0] == expected[1])
    assert found.scenario == {"J1": 3, "J2": 2}
