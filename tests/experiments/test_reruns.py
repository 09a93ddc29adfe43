import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import dominance as dm
import viz
from dominance.experiments import runner
from dominance.experiments.figures import Figure, figure_of


def keep_only(monkeypatch, name, wanted):
    """Narrow an experiment's quick run to some series, whose figures do not depend on the rest."""
    monkeypatch.setitem(dm.EXPERIMENTS, name, replace(dm.EXPERIMENTS[name], quick=wanted))


def test_the_2009_table_is_reproduced_where_it_can_be(monkeypatch):
    keep_only(monkeypatch, "2009", lambda series: series.jobs == 1000)
    rows = {row.delta: row.figures for row in dm.experiment("2009", runs=20).rows}
    for delta in (0.1, 0.5, 1, 5, 10, 15, 25, 50, 75):
        for key in ("sum", "prod") if delta > 0.1 else ("prod",):
            assert rows[delta][key].value == pytest.approx(float(rows[delta][key].paper), rel=0.08)
        assert rows[delta]["arcs"].value == pytest.approx(float(rows[delta]["arcs"].paper), abs=1)
    assert rows[25]["sum"].paper == "1.207374"
    assert rows[0.1]["sum"].matches is False
    assert rows[100]["sum"].matches is rows[100]["prod"].matches is False


def test_the_2011_table_is_reproduced_but_for_its_volumes():
    result = dm.experiment("2011", runs=15)
    rows = {row.delta: row.figures for row in result.rows}
    for delta in (0.75, 1, 2.5, 5, 15, 25):
        assert rows[delta]["sm"].value == pytest.approx(float(rows[delta]["sm"].paper), rel=0.12)
    assert rows[1]["volume"].matches is rows[25]["volume"].matches is None
    assert "≈1" in str(result)


def test_the_2019_errors_have_the_papers_order_of_magnitude():
    for row in dm.experiment("2019", runs=5).rows:
        assert 0.1 < row.figures["error"].value / float(row.figures["error"].paper) < 10
        assert row.figures["blocks"].value == float(row.figures["blocks"].paper)


def test_the_loss_stays_within_what_the_regimes_say(monkeypatch):
    chosen = {("2009", 20, 5), ("2009", 20, 25), ("2009", 20, 100)}
    keep_only(monkeypatch, "advice", lambda s: (s.family, s.jobs, s.delta) in chosen)
    limits = set()
    for row in dm.experiment("advice", runs=2).rows:
        mu, losses = row.figures["mu"].value, [row.figures[m].value for m in dm.METHODS]
        limit = next(most for below, most in ((0.1, 0.3), (0.5, 6), (2, 30)) if mu < below)
        assert row.figures["priority"].value == pytest.approx(min(losses))
        assert 0 < min(losses) < limit
        limits.add(limit)
    assert len(limits) == 3


def test_full_runs_have_every_published_row(monkeypatch):
    sizes = [len(dm.EXPERIMENTS[name].series()) for name in ("2009", "2011", "2019")]
    assert sizes == [100, 48, 48]
    series = dm.EXPERIMENTS["2011"].series()[6:10]  # Two of 1,000 jobs, and two of 2,000.
    monkeypatch.setitem(dm.EXPERIMENTS, "2011", replace(dm.EXPERIMENTS["2011"], series=series.copy))
    quick, full = (dm.experiment("2011", full=full, runs=2).rows for full in (False, True))
    assert quick == full[:2]
    assert len(full) == 4


def test_statistics_of_a_series():
    samples = np.linspace(0, 1, 10_001).tolist()
    assert figure_of(samples, "mean", "0.5").stderr == pytest.approx((12 * 10_001) ** -0.5, 1e-3)
    assert figure_of(samples, "largest", None).value == pytest.approx(10 / 11, 1e-3)
    assert figure_of([1, 0, 0, 0], "count", None).value == 2.5
    assert [figure_of(samples, "mean", text).matches for text in ("0.70", "0.80")] == [True, False]


def test_a_whisker_that_ends_at_0_does_not_stretch_the_plot():
    result = dm.experiment("2011", runs=2)
    result.rows[-1].figures["sm"] = Figure(0.01, np.nextafter(0.01, 0), "0.01", True)
    assert viz.plot_experiment(result).get_ylim()[0] > 1e-7


def test_results_do_not_depend_on_the_workers(run, monkeypatch):
    keep_only(monkeypatch, "2019", lambda series: series.jobs == 50)
    args = ["experiment", "2019", "--runs", 2, "--json"]
    alone = json.loads(run(*args, "-o", "a.csv").out)
    assert json.loads(run(*args, "--workers", 2, "-o", "b.csv", "--plot", "b.svg").out) == alone
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    assert "Does not match" in Path("b.svg").read_text(encoding="utf-8")
    assert json.loads(run(*args, "--timed").out)["rows"][-1]["figures"]["seconds"]["value"] >= 0


def test_the_documented_lines_run_on_a_dask_cluster(monkeypatch):
    from distributed import LocalCluster

    series = [replace(series, jobs=20) for series in dm.EXPERIMENTS["2011"].series()[4:8]]
    monkeypatch.setitem(dm.EXPERIMENTS, "2011", replace(dm.EXPERIMENTS["2011"], series=series.copy))
    page = (Path(__file__).parents[2] / "docs" / "papers.md").read_text(encoding="utf-8")
    lines, names = re.search(r"```python cluster\n(.*?)```", page, re.S)[1], {"dm": dm}
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=1, threads_per_worker=2, scheduler_kwargs={"dashboard": False}, **local
    ) as cluster:
        exec(lines.replace("tcp://scheduler.example:8786", cluster.scheduler_address), names)
        names["client"].close()
    assert names["result"] == dm.experiment("2011", full=True, runs=10)


def test_an_interrupted_run_keeps_its_rows(run, monkeypatch):
    finish = runner._row

    def interrupted(*args):
        if args[-1].delta == 1:
            raise KeyboardInterrupt
        return finish(*args)

    monkeypatch.setattr(runner, "_row", interrupted)
    outcome = run("experiment", "2011", "--runs", 2, "-o", "rows.csv")
    assert outcome.status == 130
    assert "stopped early" in outcome.out
    lines = Path("rows.csv").read_text(encoding="utf-8").splitlines()
    assert {row["delta"] for row in csv.DictReader(lines)} == {"0.25", "0.5", "0.75"}
