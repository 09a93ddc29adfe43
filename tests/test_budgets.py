"""Costly routines charge their work, stop when it runs out, and say what is left in doubt."""

import math

import numpy as np
import pytest

import dominance as dm
from dominance.base.budget import Budget
from dominance.graph.ranks import axis_of
from dominance.methods import box_path, optimality_box
from dominance.methods.robust import search
from dominance.precedence import pair_program as pairs
from dominance.precedence.network import Network
from dominance.regret import worst
from dominance.stability import probability
from dominance.uncertainty import listing, tally

#: Ample, yet small enough for floats to subtract from it exactly.
PLENTY = 10**12


def test_the_share_used_goes_from_0_to_1():
    budget = Budget(8)
    assert budget.spend(2)
    assert budget.share_used() == 0.25
    assert not budget.spend(6)
    assert budget.share_used() == 1
    assert Budget(0).share_used() == Budget(math.inf).share_used() == 0


def recorded(monkeypatch, module, name):
    """Return a list that gets the arguments and the result of each call of a function."""
    calls, function = [], getattr(module, name)

    def record(*args, **options):
        calls.append((args, function(*args, **options)))
        return calls[-1][1]

    monkeypatch.setattr(module, name, record)
    return calls


def test_a_box_path_pays_for_the_iterations_that_it_took(monkeypatch):
    paths = recorded(monkeypatch, optimality_box, "longest_path")
    jobs = dm.Instance([1, 2, 4, 5, 7, 9, 10, 12], [6, 3, 8, 11, 13, 15, 14, 16])
    dm.schedule(jobs, "optimality-box")
    axis, rows, order, _ = paths[0][0]
    solves, budget = recorded(monkeypatch, box_path, "minimise"), Budget(PLENTY)

    assert box_path.longest_path(axis, rows, order, budget)[1]
    relaxed, narrow, full = (solution for _, solution in solves)
    linear_work = box_path._CALL_WORK + relaxed.iterations * order.depth.sum()
    times = 1 + box_path._NARROW_PRICE + narrow.nodes + box_path._FULL_PRICE + full.nodes
    assert PLENTY - budget.left() == times * linear_work

    assert box_path.longest_path(axis, rows, order, Budget(box_path._CALL_WORK)) == (None, False)
    assert len(solves) == 3


def test_pairs_are_approached_only_if_work_and_memory_cover_the_program(monkeypatch):
    scenario = Network(40, [(job, job + 20) for job in range(20)]), range(1, 41), [1] * 40
    program = pairs._Model(*scenario).program
    entries = len(program.costs) + len(program.ceilings)
    work, budget = entries / pairs._ENTRIES_FOR_A_UNIT_OF_WORK, Budget(PLENTY)

    assert pairs.approach_pairs(*scenario, budget).order
    assert work <= PLENTY - budget.left() <= 2 * work
    assert pairs.approach_pairs(*scenario, Budget(work)) == (None, False, 0)
    monkeypatch.setattr(pairs, "_MAX_ENTRIES", entries - 1)
    assert pairs.approach_pairs(*scenario, Budget(PLENTY)) == (None, False, 0)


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


@pytest.mark.parametrize("most_convolved", [0, 600], ids=["logarithms", "convolution"])
def test_a_sweep_that_was_begun_stops_at_its_budget(most_convolved, monkeypatch):
    monkeypatch.setattr(probability, "_MOST_CONVOLVED", most_convolved)
    monkeypatch.setattr(probability, "_expected_work", lambda *args: 0)
    axis, rows = axis_of(dm.Instance(range(1, 7), range(11, 17))), np.arange(6)
    eleven_cells = 11 * probability._CELL_WORK
    assert probability.log_probability(axis, rows, eleven_cells) is None
    assert -math.inf < probability.log_probability(axis, rows, 2 * eleven_cells) < 0


def test_a_cell_starts_with_the_terms_that_the_last_one_needed():
    sweep, left = probability._Sweep(200, PLENTY), [PLENTY]
    for _ in range(2):
        sweep._cross(np.zeros(200), np.array([199]), math.log(30))
        left.append(sweep.budget)
    tries = -np.diff(left) // probability._CELL_WORK
    assert tries[0] > 1
    assert tries[1] == 1


def test_an_estimate_is_refused_if_any_one_component_passes_the_memory_limit(monkeypatch):
    lower = [*range(1, 7), *range(101, 141)]
    jobs = dm.Instance(lower, [low + (3 if low < 100 else 20) for low in lower])
    sizes = []
    monkeypatch.setattr(tally, "particle_bytes", lambda profile: sizes.append(len(profile)) or 1)
    dm.measure(jobs, count="estimate", effort=0.01)
    assert sizes == [6, 40]

    monkeypatch.setattr(tally, "particle_bytes", lambda profile: (len(profile) == 40) * 2**40)
    with pytest.raises(dm.TooLargeError, match="would pass the memory limit"):
        dm.measure(jobs, count="estimate", effort=0.01)


@pytest.mark.parametrize(("size", "effort", "steps"), [(20, 1, 320), (40, 1, 160), (40, 2, 320)])
def test_the_climbs_of_a_relative_regret_share_the_work_of_one(size, effort, steps, monkeypatch):
    monkeypatch.setattr(worst, "_CLIMB_WORK", 6400)
    relaxations = recorded(monkeypatch, worst, "Relaxation")
    jobs = dm.Instance([1] * size, [3] * size)
    worst.worst_regret(jobs, np.arange(size), effort)
    worst.worst_relative_regret(jobs, np.arange(size), effort)
    granted = [given for (*_, given, _), _ in relaxations]
    assert granted == [steps, steps / worst._RELATIVE_CLIMBS]


def test_orders_are_listed_up_to_the_limit_and_beyond_it_only_if_none_is_left(monkeypatch):
    six_orders = dm.Instance([1, 1, 1], [2, 2, 2])
    monkeypatch.setattr(listing, "MAX_NAMES", 5 * listing._LEAST_NAMES)
    found = dm.first_orders(six_orders, 5)
    assert (len(found.orders), found.complete) == (5, False)
    with pytest.raises(dm.TooLargeError, match="At most 5 of these orders"):
        dm.first_orders(six_orders, 6)

    monkeypatch.setattr(listing, "MAX_NAMES", 6 * listing._LEAST_NAMES)
    found = dm.first_orders(six_orders, 7)
    assert (len(found.orders), found.complete) == (6, True)
