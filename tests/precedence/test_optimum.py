"""Bundles and best orders against brute force over the ideals."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dominance.base.progress import Budget
from dominance.experiments.generators import SHAPES
from dominance.precedence import optimum, pair_program
from dominance.precedence.greedy import quick_order
from dominance.precedence.network import Network, network_of
from dominance.precedence.numbers import cost_of
from dominance.precedence.optimum import SOLVER_WORK, best_order
from dominance.precedence.pair_program import approach_pairs, solve_pairs
from dominance.precedence.sidney import bundles, split_by_flows

from projects import shaped
from strategies import examples
from work import PLENTY


@st.composite
def any_links(draw, size):
    pairs = list(combinations(range(size), 2))
    return [pair for pair in pairs if draw(st.integers(0, 2)) == 2]


@st.composite
def two_layers(draw, size):
    """These make the most knots."""
    half = size // 2
    return [(a, b) for a in range(half) for b in range(half, size) if draw(st.booleans())]


@st.composite
def series_parallel(draw, size):
    """The links include those that others imply."""
    if size == 1:
        return []
    cut = draw(st.integers(1, size - 1))
    links = draw(series_parallel(cut))
    links = links + [(a + cut, b + cut) for a, b in draw(series_parallel(size - cut))]
    if draw(st.booleans()):
        links += [(a, b) for a in range(cut) for b in range(cut, size)]
    return links


@st.composite
def forest(draw, size):
    links = [(draw(st.integers(-1, job - 1)), job) for job in range(size)]
    step = draw(st.sampled_from([1, -1]))
    return [link[::step] for link in links if link[0] >= 0]


@st.composite
def scenarios(draw, kinds=(any_links, two_layers, series_parallel, forest)):
    size = draw(st.integers(1, 8))
    row = draw(st.permutations(range(size)))
    links = [(row[a], row[b]) for a, b in draw(draw(st.sampled_from(kinds))(size))]
    longest, heaviest = draw(st.sampled_from([(1, 1), (3, 2), (30, 5)]))
    scale = draw(st.sampled_from([1, 10**400]))  # The latter is beyond any float.
    durations = [scale * draw(st.integers(0, longest)) for _ in row]
    return Network(size, links), durations, [draw(st.integers(1, heaviest)) for _ in row]


def least_cost(network, durations, weights):
    @cache
    def to_come(left):
        ready = [job for job in left if left.isdisjoint(network.predecessors[job])]
        weight = sum(weights[job] for job in left)
        return min((durations[job] * weight + to_come(left - {job}) for job in ready), default=0)

    return to_come(frozenset(range(len(network))))


def level(jobs, durations, weights):
    return Fraction(sum(durations[job] for job in jobs), sum(weights[job] for job in jobs))


def true_bundles(network, durations, weights):
    """Remove a smallest ideal of least level, again and again."""
    left, found = set(range(len(network))), set()
    while left:
        ideals = [
            frozenset(jobs)
            for size in range(1, len(left) + 1)
            for jobs in combinations(left, size)
            if all(a in jobs for a, b in network.links if b in jobs and a in left)
        ]
        best = min(ideals, key=lambda jobs: level(jobs, durations, weights))
        found.add(best)
        left -= best
    return found


def assert_feasible(network, order):
    assert sorted(order) == list(range(len(network)))
    place = {job: at for at, job in enumerate(order)}
    assert all(place[first] < place[then] for first, then in network.links)


def assert_honest(found, network, durations, weights):
    assert_feasible(network, found.order)
    assert found.cost == cost_of(found.order, durations, weights)
    assert found.cost - found.gap <= least_cost(network, durations, weights) <= found.cost


def knotty(seed, half=6):
    """Long, light jobs unlock short, heavy ones. The linear program often has halves."""
    draw = random.Random(seed)
    links = [(a, b) for b in range(half, 2 * half) for a in draw.sample(range(half), 3)]
    durations = [draw.randint(8, 10) for _ in range(half)] + [draw.randint(0, 1)] * half
    weights = [1] * half + [draw.randint(8, 10) for _ in range(half)]
    return Network(2 * half, links), durations, weights


def midpoints(jobs):
    durations = ((jobs.lower + jobs.upper) // 2).astype(int).tolist()
    return network_of(jobs), durations, jobs.weight.astype(int).tolist()


@given(scenarios())
def test_bundles_are_the_finest_and_come_by_level(scenario):
    network, durations, weights = scenario
    found = bundles(*scenario)
    assert set(map(frozenset, found)) == true_bundles(*scenario)
    assert_feasible(network, [job for bundle in found for job in bundle])
    levels = [level(bundle, durations, weights) for bundle in found]
    assert levels == sorted(levels)
    by_flows = split_by_flows(network, network.sequence, durations, weights)
    assert set(map(frozenset, by_flows)) == set(map(frozenset, found))


@settings(max_examples=examples(50))
@given(scenarios())
def test_the_best_order_is_best(scenario):
    found = best_order(*scenario, Budget(SOLVER_WORK))
    assert found.gap == 0
    assert_honest(found, *scenario)


@given(scenarios([series_parallel, forest]))
def test_series_parallel_networks_need_no_solver(scenario):
    found = best_order(*scenario, None)
    assert found.gap == 0
    assert_honest(found, *scenario)


@settings(max_examples=examples(50))
@given(scenarios([any_links, two_layers]))
def test_the_pair_model_is_exact_on_any_network(scenario):
    network, durations, weights = scenario
    if sum(mask.bit_count() for mask in network.ancestors) < len(network) * (len(network) - 1) / 2:
        attempt = solve_pairs(*scenario, Budget(SOLVER_WORK))
        assert_feasible(network, attempt.order)
        assert attempt.bound <= cost_of(attempt.order, durations, weights) == least_cost(*scenario)
        rough = approach_pairs(*scenario, Budget(SOLVER_WORK))
        assert_feasible(network, rough.order)
        assert rough.bound <= least_cost(*scenario)
    assert_honest(best_order(*scenario, None), *scenario)


@pytest.mark.parametrize("seed", range(8))
def test_the_gap_is_a_true_bound_wherever_the_budget_ends(seed):
    scenario = knotty(seed)
    budgets = [None, Budget(0, seconds=0), *map(Budget, (0, 5, 100, 200, 300, 500))]
    for budget in budgets:
        assert_honest(best_order(*scenario, budget), *scenario)
    for budget in (Budget(SOLVER_WORK), Budget(float("inf")), Budget(0, seconds=60)):
        assert best_order(*scenario, budget)[1:] == (least_cost(*scenario), 0)


@pytest.mark.parametrize("seed", range(6))
def test_each_bound_on_a_knot_holds_by_itself(seed):
    scenario = knotty(seed)
    least = least_cost(*scenario)
    assert 0.95 * least < approach_pairs(*scenario, Budget(SOLVER_WORK)).bound <= least
    assert solve_pairs(*scenario, Budget(100)).bound <= least
    assert solve_pairs(*scenario, Budget(SOLVER_WORK)).bound == least


@given(scenarios())
def test_the_bundle_bound_holds_for_each_bundle(scenario):
    network, durations, weights = scenario
    for bundle in bundles(*scenario):
        numbers = [durations[job] for job in bundle], [weights[job] for job in bundle]
        own = network.among(bundle), *numbers
        assert optimum.Knot(bundle, *own).bound <= least_cost(*own)


@pytest.mark.parametrize("seed", range(6))
def test_narrowing_keeps_the_better_order_and_the_better_bound(seed):
    network, *numbers = scenario = knotty(seed)
    least, attempt = least_cost(*scenario), approach_pairs(*scenario, Budget(SOLVER_WORK))
    for start in (network.sequence, best_order(*scenario, Budget(SOLVER_WORK)).order):
        cost = cost_of(start, *numbers)
        for bound in (0, least):
            knot = optimum.Knot(list(range(len(network))), *scenario)
            knot.order, knot.cost, knot.bound = start, cost, bound
            knot.tighten(Budget(SOLVER_WORK))
            assert knot.cost == cost_of(knot.order, *numbers)
            assert knot.cost == min(cost, cost_of(attempt.order, *numbers))
            assert knot.cost - knot.gap == max(bound, attempt.bound)


@pytest.mark.parametrize("work", [None, SOLVER_WORK])
def test_the_gaps_of_repeated_knots_add_up(monkeypatch, work):
    """Every knot counts as large here, and with a budget each is narrowed."""
    monkeypatch.setattr(optimum, "MAX_KNOT", 0)
    monkeypatch.setattr(optimum, "_GOOD_ENOUGH", 10**9)
    budget = None if work is None else Budget(work)
    network, durations, weights = knotty(0)
    size = len(network)
    doubled = Network(
        2 * size, list(network.links) + [(a + size, b + size) for a, b in network.links]
    )
    once = best_order(network, durations, weights, budget)
    twice = best_order(doubled, durations * 2, weights * 2, budget)
    assert_honest(once, network, durations, weights)
    assert_feasible(doubled, twice.order)
    assert twice.cost == cost_of(twice.order, durations * 2, weights * 2)
    assert twice.gap == 2 * once.gap > 0


def test_a_spent_budget_leaves_a_gap():
    budget = Budget(5)
    assert best_order(*knotty(0), budget).gap > 0
    assert budget.left() == 0


@settings(max_examples=examples(50))
@given(scenarios())
def test_the_quick_order_is_feasible(scenario):
    assert_feasible(scenario[0], quick_order(*scenario))


@given(scenarios([forest]))
def test_the_quick_order_is_best_on_forests(scenario):
    assert cost_of(quick_order(*scenario), *scenario[1:]) == least_cost(*scenario)


def test_ties_go_by_links_then_by_the_keys_given_then_by_row():
    scenario = Network(4, [(2, 1)]), [2] * 4, [1] * 4
    assert best_order(*scenario, None).order == quick_order(*scenario) == [0, 2, 1, 3]
    assert best_order(*scenario, None, ties=[2, 1, 1, 0]).order == [3, 2, 1, 0]


@pytest.mark.parametrize("budget", [None, Budget(SOLVER_WORK)])
def test_equal_jobs_in_a_knot_keep_their_rows(budget):
    twins = [0, 1, 2, 3]
    links = [(4, 6), (5, 6), *((5, twin) for twin in twins)]
    order = best_order(Network(7, links), [1, 1, 1, 1, 2, 30, 0], [1] * 7, budget).order
    assert [job for job in order if job in twins] == twins


def test_the_layered_reference_has_its_known_optimum():
    found = best_order(*midpoints(shaped(100, "layered", 1)), Budget(SOLVER_WORK))
    assert (found.cost, found.gap) == (21_996_100, 0)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_bracket_without_a_solver_holds_the_proven_optimum(shape):
    scenario = midpoints(shaped(150, shape, 2))
    best, rough = best_order(*scenario, Budget(SOLVER_WORK)), best_order(*scenario, None)
    assert_feasible(scenario[0], rough.order)
    assert best.gap == 0
    assert rough.cost - rough.gap <= best.cost <= rough.cost


def test_a_wide_gap_on_a_large_knot_is_narrowed_from_both_sides():
    network, durations, weights = scenario = knotty(1, half=150)
    rough, found = best_order(*scenario, None), best_order(*scenario, Budget(SOLVER_WORK))
    assert_feasible(network, found.order)
    assert found.cost == cost_of(found.order, durations, weights)
    assert rough.cost - rough.gap < found.cost - found.gap < found.cost <= rough.cost


def test_a_deep_tree_needs_no_recursion():
    size = 3000
    spine = range(0, size, 2)
    network = Network(size, [*pairwise(spine), *((job, job + 1) for job in spine)])
    found = best_order(network, list(range(size, 0, -1)), [1] * size, None)
    assert_feasible(network, found.order)
    assert found.gap == 0


def test_pairs_are_approached_only_if_work_and_memory_cover_the_program(monkeypatch):
    scenario = Network(40, [(job, job + 20) for job in range(20)]), range(1, 41), [1] * 40
    program = pair_program._Model(*scenario).program
    entries = len(program.costs) + len(program.ceilings)
    work, budget = entries / pair_program._ENTRIES_FOR_A_UNIT_OF_WORK, Budget(PLENTY)

    assert pair_program.approach_pairs(*scenario, budget).order
    assert work <= PLENTY - budget.left() <= 2 * work
    assert pair_program.approach_pairs(*scenario, Budget(work)) == (None, False, 0)
    monkeypatch.setattr(pair_program, "_MAX_ENTRIES", entries - 1)
    assert pair_program.approach_pairs(*scenario, Budget(PLENTY)) == (None, False, 0)
