"""The papers' names and quantities, as a researcher would call them."""

from itertools import product

import pytest

import dominance as dm
import viz
from dominance.experiments.designs import EXPERIMENTS

JOBS = dm.generate(12, 60, "mixed", seed=3)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (["sum"], ["layered", "sum"]),
        (["S(T)&Prod"], ["layered", "prod"]),
        (["Layered", "PROD"], ["layered", "prod"]),
        (["Mid-Point"], ["priority", "midpoint"]),
        (["max-stabox", "lower-point"], ["stability-box", "lower"]),
        (["Algorithm SU"], ["stability-box", "upper"]),
        (["WSEPT"], ["stochastic"]),
    ],
)
def test_a_papers_name(theirs, ours):
    assert dm.schedule(JOBS, *theirs) == dm.schedule(JOBS, *ours)


def test_a_wrong_name():
    with pytest.raises(dm.InputError, match=r"layered.*MAX-STABOX"):
        dm.schedule(JOBS, "best")
    with pytest.raises(dm.InputError, match="with the tie-breaker sum"):
        dm.schedule(JOBS, "SUM", "upper")


@pytest.mark.parametrize(
    "jobs", [JOBS, dm.example("project"), dm.Instance([2, 2, 1, 2], [2, 2, 2, 3])], ids=len
)
def test_dominates_gives_the_arcs(jobs):
    arcs = {pair for pair in product(jobs.names, repeat=2) if dm.dominates(jobs, *pair)}
    assert arcs == set(dm.dominance_graph(jobs).edges)


def test_a_schedule_is_an_order(tmp_path):
    found = dm.schedule(JOBS)
    for call in (
        lambda order: dm.evaluate(JOBS, order, effort=0.1).to_dict(),
        lambda order: dm.cost(JOBS, order, JOBS.upper),
        lambda order: dm.relative_error(JOBS, order, JOBS.upper),
        lambda order: dm.witness(JOBS, order),
        lambda order: dm.forecast(JOBS, order),
        lambda order: viz.to_dot(JOBS, order=order),
        lambda order: (dm.write(JOBS, path := tmp_path / "a.csv", order), path.read_bytes()),
    ):
        assert call(found) == call(found.order)


def test_a_blocks_core_left_and_right_jobs():
    (block,) = dm.blocks(dm.Instance([3, 1, 3, 2], [4, 4, 6, 5]))
    assert (block.core_jobs, block.left_jobs, block.right_jobs) == (
        ["J1"],
        ["J2", "J4"],
        ["J3", "J4"],
    )


def test_measures_are_one_flat_row():
    (row,) = dm.measure(JOBS).to_records()
    assert row["log10_orders_lower"] <= row["log10_orders"] <= row["log10_orders_upper"]
    assert not any(isinstance(value, list | dict) for value in row.values())


def test_a_grid_of_ones_own_keeps_the_papers_figures_where_they_meet():
    result = dm.experiment("2009", runs=2, jobs=[7, 10], deltas=[25, 3])
    assert [(row.jobs, row.delta) for row in result.rows] == [(7, 25), (7, 3), (10, 25), (10, 3)]
    assert [bool(row.figures["sum"].paper) for row in result.rows] == [False, False, True, False]
    assert viz.plot_experiment(result).get_xlabel() == "δ, %"


def test_only_errors_count_as_matches_and_the_fit_is_called_one():
    result = dm.experiment("2019", family="2019-fitted", jobs=[1000], deltas=[1], runs=4)
    figures = result.rows[0].figures
    assert [key for key, figure in figures.items() if figure.matches is not None] == ["error"]
    assert figures["error"].value == pytest.approx(0.089, rel=0.08)
    assert "is a fit" in " ".join(result.notes)


def test_the_volumes_of_2011_are_not_formula_9():
    series = next(s for s in EXPERIMENTS["2011"].series() if (s.jobs, s.delta) == (1000, 0.75))
    volume = dm.experiment("2011", jobs=[1000], deltas=[0.75], runs=3).rows[0].figures["volume"]
    assert (series.paper["volume"], volume.matches) == ("≈1", None)
    assert volume.value < 1e-10
