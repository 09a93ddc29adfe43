"""The coordinates of every series in every plot."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import dominance as dm
import viz
from dominance.advice import REGIME_LIMITS
from dominance.experiments.designs import EXPERIMENTS

# Duration over weight: 1 to 2, 3 to 6, 5 to 8, and exactly 10.
JOBS = dm.Instance([2, 3, 5, 10], [4, 6, 8, 10], weight=[2, 1, 1, 1], names=list("ABCD"))


def series(plot, *args, **options):
    """Return what is drawn under each label: bars as (line, start, stop), and points."""
    ax = plot(*args, ax=Figure().add_subplot(), **options)
    drawn = {line.get_label(): list(map(tuple, line.get_xydata())) for line in ax.lines}
    for bars in ax.collections:
        corners = [path.vertices[:4] for path in bars.get_paths()]
        drawn[bars.get_label()] = [(round(xy[:, 1].mean()), *xy[:2, 0]) for xy in corners]
    return drawn


def test_intervals():
    assert series(viz.plot_intervals, JOBS) == {
        "Settled position": [(1, 1, 2)],
        "Contested": [(2, 3, 6), (3, 5, 8)],
        "Fixed duration": [(10, 4)],
    }


def test_stability():
    assert series(viz.plot_stability, JOBS, list("ACBD"), plain=True) == {
        "Non-optimality": [(2, 5, 8), (3, 3, 6)],
        "Conditional": [(1, 1, 2), (2, 5, 6), (3, 5, 6)],
        "Optimality": [(1, 1, 2)],
        "Stability box": [(1, 1, 2)],
        "Fixed duration": [(10, 4)],
    }


def test_the_boxes_of_the_2019_example():
    order = [f"J{k}" for k in (5, 1, 2, 3, 4, 6, 8, 7)]
    drawn = series(viz.plot_stability, dm.example("2019-example"), order, plain=True)
    assert drawn["Stability box"] == [(1, 2, 3), (8, 14, 17)]
    assert drawn["Optimality"] == [(1, 2, 5), (8, 12, 17)]


def test_timeline():
    drawn = series(viz.plot_timeline, JOBS, list("BACD"))
    assert drawn.pop("Earliest to latest finish") == [
        (1, 3, 6),
        (2, 5, 10),
        (3, 10, 18),
        (4, 20, 28),
    ]
    running = [(1, 0, 4.5), (2, 4.5, 7.5), (3, 7.5, 14), (4, 14, 24)]
    assert drawn.pop("Running, at middle durations") == running
    # Sums of uniform durations are symmetric, and one alone has its quantiles in proportion.
    medians = np.array([(stop, line) for line, _, stop in running])
    assert np.array(drawn.pop("Median finish")) == pytest.approx(medians, abs=0.05)
    assert drawn.pop("Done with 85% chance")[0] == pytest.approx((5.55, 1), abs=0.03)
    assert not drawn


@pytest.mark.parametrize("size", [5, 301])
@pytest.mark.parametrize("law", dm.LAWS)
def test_the_timeline_shows_the_forecast(law, size):
    jobs = dm.generate(size, 50)
    order = jobs.names[::-1]
    forecast = dm.forecast(jobs, order, law=law)
    drawn = series(viz.plot_timeline, jobs, order, law=law)
    for level, label in enumerate(["Median finish", "Done with 85% chance"]):
        expected = [(forecast[name][level], line) for line, name in enumerate(order, start=1)]
        assert np.array(drawn[label]) == pytest.approx(np.array(expected))


def test_cuts():
    (points,) = series(viz.plot_cuts, JOBS).values()
    alpha, mu = np.array(points).T
    assert alpha == pytest.approx(np.linspace(0, 1, 21))
    # B and C overlap by 1, and close in on each other by 3α.
    assert mu == pytest.approx(np.where(alpha < 1 / 3, 1 / 6, 0))


def test_scorecard():
    advice = dm.advise(dm.example("2019-example"))
    drawn = series(viz.plot_scorecard, advice)
    points = {
        method.removesuffix(" (advised)"): point
        for label, (point,) in drawn.items()
        for method in label.split(", ")
    }
    assert points == {s.method: (s.expected_percent, s.worst_percent) for s in advice.scorecard}


def test_advice_for_another_law_is_refused():
    with pytest.raises(dm.InputError, match="for the law uniform"):
        viz.plot_scorecard(dm.advise(JOBS), law="pert")


def test_the_losses_of_an_experiment(losses):
    drawn = list(series(viz.plot_experiment, losses).items())
    assert [points[0][0] for _, points in drawn[-2:]] == list(REGIME_LIMITS)
    assert [method for method, _ in drawn[:-2]] == list(dm.METHODS)
    for method, points in drawn[:-2]:
        expected = [(row.figures["mu"].value, row.figures[method].value) for row in losses.rows]
        assert np.nan_to_num(points) == pytest.approx(np.array(expected))


def test_an_experiment_against_its_paper(rerun):
    ax = viz.plot_experiment(rerun, Figure().add_subplot())
    errors = [key for key, (label, _) in EXPERIMENTS["2011"].columns.items() if label[0] == "Δ"]
    figures = [row.figures[key] for row in rerun.rows for key in errors]
    assert ax.containers
    for drawn in ax.containers:
        matches = drawn.get_label() == "Matches"
        shown = [f for f in figures if f.matches is matches and f.value and float(f.paper)]
        points, _, (whiskers,) = drawn.lines
        assert points.get_xydata().tolist() == [[float(f.paper), f.value] for f in shown]
        halves = [np.ptp(ends[:, 1]) / 2 for ends in whiskers.get_segments()]
        assert halves == pytest.approx([f.stderr for f in shown])
    equal = ax.lines[-1]
    assert list(equal.get_xdata()) == list(equal.get_ydata())
