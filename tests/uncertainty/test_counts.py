import math
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings

import dominance as dm
from dominance.uncertainty import tally

import oracles
from strategies import examples, instance, reference, tables


@settings(max_examples=examples(50))
@given(tables(least=7, most=10))
def test_the_sweep_matches_a_count_over_subsets(rows):
    graph = oracles.digraph(oracles.merged(oracles.table(rows)))
    ways = {frozenset(): 1}
    for _ in graph:
        before, ways = ways, {}
        for done, number in before.items():
            for job in set(graph) - done:
                if done >= set(graph.pred[job]):
                    ways[done | {job}] = ways.get(done | {job}, 0) + number
    assert dm.measure(instance(rows), count="exact").orders == ways[frozenset(graph)]


@pytest.mark.parametrize("how", ["exact", "auto"])
@pytest.mark.parametrize(
    ("size", "delta", "log10", "residue"),
    [
        (50, 50, 40.509361, 245942649),
        (100, 15, 71.645958, 995702513),
        (1000, 1, 557.466107, 995442076),
    ],
)
def test_reference_counts(size, delta, log10, residue, how):
    measures = dm.measure(reference(size, delta), count=how)
    found = measures.log10_orders
    assert measures.orders % 1_000_000_007 == residue
    assert found.lower == found.value == found.upper == pytest.approx(log10, abs=1e-6)
    assert found.stderr == 0


@pytest.mark.parametrize(("delta", "log10"), [(10, 1311.7), (50, 1973.1)])
def test_reference_estimates(delta, log10):
    measures = dm.measure(reference(1000, delta))
    found = measures.log10_orders
    assert abs(found.value - log10) < 0.05 + 3 * found.stderr  # The reference has one decimal.
    assert 0 < found.stderr < 0.1
    assert found.lower < log10 < found.upper
    assert measures.orders is None
    assert "an estimate" in str(measures)


@pytest.mark.parametrize(("size", "delta"), [(12, 50), (36, 40)])
def test_the_standard_error_is_honest(size, delta):
    jobs = reference(size, delta)
    truth = dm.measure(jobs, count="exact").log10_orders.value
    runs = [dm.measure(jobs, "estimate", effort=0.02, seed=s).log10_orders for s in range(150)]
    errors = np.array([(run.value - truth) / run.stderr for run in runs])
    assert 0.91 <= np.mean(abs(errors) <= 2) <= 0.99
    assert abs(errors.mean()) < 0.25


@settings(max_examples=examples(50))
@given(tables(least=4, most=12))
def test_unclamped_estimates_are_near_the_count_and_their_bounds_hold_it(rows):
    truth = math.log10(dm.measure(instance(rows)).orders)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tally, "_within", lambda estimate, lower, upper: estimate)
        found = dm.measure(instance(rows), "estimate", effort=0.05).log10_orders
    assert found.lower <= truth <= found.upper
    assert abs(found.value - truth) <= 6 * found.stderr


def test_the_seed_fixes_the_estimate_and_effort_sharpens_it():
    def estimate(**options):
        return dm.measure(reference(60, 50), "estimate", **options).log10_orders

    assert estimate(effort=0.1) == estimate(effort=0.1) != estimate(effort=0.1, seed=1)
    assert estimate(effort=1).stderr < estimate(effort=0.02).stderr / 2


def test_an_exact_count_past_the_memory_limit_is_refused_before_any_work():
    with pytest.raises(dm.TooLargeError, match=r"2 GiB.*estimate"):
        dm.measure(reference(1000, 50), "exact", progress=lambda *_: pytest.fail("work began"))


def test_auto_falls_back_to_bounds():
    assert dm.measure(reference(50_000, 25)).log10_orders.value is None


def test_the_command_shows_the_progress_of_a_slow_count(run, monkeypatch):
    monkeypatch.setattr("time.monotonic", count(step=10).__next__)
    status, _, err = run("report", "--example", "--count", "exact")
    assert (status, "Counting orders: 100%" in err) == (0, True)


def test_the_estimate_does_not_rest_on_the_steering_having_settled(monkeypatch):
    monkeypatch.setattr("dominance.uncertainty.sampling._MOST_ROUNDS", 3)
    jobs = reference(50, 50)
    found = dm.measure(jobs, "estimate").log10_orders
    assert abs(found.value - math.log10(dm.measure(jobs, "exact").orders)) < 4 * found.stderr < 0.1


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
