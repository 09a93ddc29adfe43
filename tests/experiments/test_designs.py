"""Each column of each experiment is what the public functions give for the same instance."""

from dataclasses import replace

import numpy as np
import pytest

import dominance as dm
from dominance.experiments.designs import Series


def error(jobs, durations, *method):
    return dm.relative_error(jobs, dm.schedule(jobs, *method).order, durations)


@pytest.mark.parametrize(("size", "delta"), [(3, 0), (4, 20), (3, 100), (15, 60)])
@pytest.mark.parametrize("seed", range(3))
def test_2009(size, delta, seed):
    jobs = dm.generate(size, delta, "2009-rounded", seed)
    actual = dm.actual_durations(jobs, "2009-rounded", seed)
    arcs, pairs = dm.dominance_graph(jobs).number_of_edges(), size * (size - 1) / 2
    assert dm.EXPERIMENTS["2009"].trial(jobs, "2009-rounded", seed) == {
        "arcs": pytest.approx(100 * arcs / pairs),
        "sum": pytest.approx(100 * error(jobs, actual, "layered", "sum")),
        "prod": pytest.approx(100 * error(jobs, actual, "layered", "prod")),
        "singleton": arcs == pairs,
        "all_orders": arcs == 0,
        "proposition_1": max(map(len, dm.components(jobs))) == 2,
    }


def test_2011():
    jobs = dm.generate(40, 25, "2011", 1)
    actual = np.rint(dm.actual_durations(jobs, "2011", 1))
    rules = {"sl": "lower", "su": "upper", "sm": "midpoint"}
    errors = {key: error(jobs, actual, "stability-box", rule) for key, rule in rules.items()}
    assert len(set(errors.values())) == 3
    box = dm.evaluate(jobs, dm.schedule(jobs, "stability-box").order).stability_box
    largest = {f"max_{key}": value for key, value in errors.items()}
    wanted = {**errors, **largest, "volume": box.relative_volume}
    assert dm.EXPERIMENTS["2011"].trial(jobs, "2011", 1) == pytest.approx(wanted)


def test_2019():
    jobs = dm.generate(20, None, "2019-5", 1)
    percent = 100 * error(jobs, dm.actual_durations(jobs, "2019-5", 1), "optimality-region")
    wanted = {"error": percent, "blocks": 5, "non_fixed": 2}
    assert dm.EXPERIMENTS["2019"].trial(jobs, "2019-5", 1) == pytest.approx(wanted)


def test_advice():
    jobs = dm.generate(7, 60, "mixed")
    wanted = {"mu": dm.measure(jobs).mu}
    for score in dm.advise(jobs).scorecard:
        if score.method in dm.METHODS:
            wanted[score.method] = score.expected_percent
            wanted[f"worst_{score.method}"] = score.worst_percent
    assert dm.EXPERIMENTS["advice"].trial(jobs, "mixed", 0) == pytest.approx(wanted)


def test_each_seed_series_and_run_has_its_own_instance(monkeypatch):
    series = [Series("2011", 5, 25, {}), Series("2011", 5, 15, {})]
    small = replace(dm.EXPERIMENTS["2011"], series=series.copy)
    monkeypatch.setitem(dm.EXPERIMENTS, "2011", small)
    weights = []

    def spy(jobs):
        weights.append(tuple(jobs.weight))
        return jobs.names

    for seed in (0, 1):
        dm.experiment("2011", full=True, runs=3, seed=seed, methods={"spy": spy})
    assert len(weights) == len(set(weights)) == 2 * 2 * 3
