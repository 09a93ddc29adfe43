"""Plots in a column of a paper: all text is inside the figure, and none lies on other text."""

from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

import dominance as dm
import viz
from viz.plots.catalog import PLOTS

LONG = [f"Write the guide for new administrators, part {part}" for part in range(1, 5)]
TABLES = {
    "workshop": dm.example(),
    "wordy": dm.Instance(
        [10500, 11000, 12500, 14000], [13000, 15500, 17500, 19000], names=LONG, unit="seconds"
    ),
    "wide": dm.Instance([0, 1, 50, 9e3], [0.01, 80, 700, 2e5], names=LONG),
    "project": dm.generate(40, 50, shape="chains"),
}
SHORT_CHAIN = dm.Instance([1, 2, 1], [3, 4, 5], precedence=[("J1", "J2")])


def drawn_texts(figure, monkeypatch):
    """Draw a figure, and return the box of each text that appears in it."""
    renderer = FigureCanvasAgg(figure).get_renderer()
    if engine := figure.get_layout_engine():  # Settle the layout before texts are recorded.
        engine.execute(figure)
        figure.set_layout_engine("none")
    texts, draw = [], Text.draw
    monkeypatch.setattr(Text, "draw", lambda text, on: (texts.append(text), draw(text, on)))
    figure.draw(renderer)
    shown = [text for text in texts if text.get_visible() and text.get_text()]
    return [(text.get_text(), text.get_window_extent(renderer).padded(-0.5)) for text in shown]


def check_fit(figure, monkeypatch):
    texts = drawn_texts(figure, monkeypatch)
    assert len(texts) > 5
    for text, box in texts:
        assert figure.bbox.count_contains(box.corners()) == 4, text
    for (one, box), (other, beside) in combinations(texts, 2):
        assert not box.overlaps(beside), (one, other)
    return " ".join(text for text, _ in texts).replace("\n", " ")


@pytest.mark.parametrize(
    ("table", "layout"),
    [("workshop", None), ("wordy", "constrained"), ("wide", None), ("project", "constrained")],
)
@pytest.mark.parametrize("view", PLOTS)
def test_a_plot_fits_a_column(view, table, layout, monkeypatch):
    figure = Figure((3.3, 2.8), layout=layout)
    PLOTS[view](TABLES[table], ax=figure.add_subplot())
    check_fit(figure, monkeypatch)


@pytest.mark.parametrize("name", ["losses", "rerun"])
def test_an_experiment_fits_a_column(name, request, monkeypatch):
    figure = Figure((3.3, 2.8))
    ax = viz.plot_experiment(request.getfixturevalue(name), figure.add_subplot(), plain=True)
    assert not ax.get_title()
    check_fit(figure, monkeypatch)


@pytest.mark.parametrize("layout", [None, "constrained", "tight"])
def test_plots_side_by_side_take_the_users_titles(layout, monkeypatch):
    figure = Figure((6.6, 3), layout=layout)
    left, right = figure.subplots(1, 2)
    viz.plot_intervals(dm.example(), ax=left).set_title("$p/w$")
    viz.plot_timeline(dm.example(), ax=right).set_title("Mine")
    words = check_fit(figure, monkeypatch)
    assert "Mine" in words
    assert "When each job" not in words
    assert "belongs before" not in words


@pytest.mark.parametrize("view", PLOTS)
def test_a_plain_plot_has_no_title_and_no_remarks(view):
    ax = PLOTS[view](SHORT_CHAIN, ax=Figure().add_subplot(), plain=True)
    assert not any(ax.get_title(side) for side in ("left", "center", "right"))
    assert ax.get_legend() is None or not ax.get_legend().get_title().get_text()
    assert ("independent" in ax.get_xlabel()) == (view == "timeline")


def test_shortened_names_still_differ():
    ax = viz.plot_timeline(TABLES["wordy"], ax=Figure((3.3, 3)).add_subplot())
    assert len({label.get_text() for label in ax.get_yticklabels()}) == len(LONG)


def test_300_jobs_have_their_names():
    jobs = dm.generate(300, 50)
    labels = viz.plot_timeline(jobs, jobs.names).get_yticklabels()
    assert [label.get_text() for label in labels] == list(jobs.names)
