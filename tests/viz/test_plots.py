import subprocess
import sys
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import dominance as dm
import viz

from strategies import AWKWARD_NAMES


def bars(ax, word):
    """The ends of the bars under one label, by line."""
    (paths,) = [part.get_paths() for part in ax.collections if part.get_label().startswith(word)]
    return {round(path.vertices[:4, 1].mean()): tuple(path.vertices[:2, 0]) for path in paths}


@pytest.mark.parametrize("view", ["intervals", "stability", "timeline"])
def test_names_stay_text(view):
    size = len(AWKWARD_NAMES)
    jobs = dm.Instance(range(size), range(2, size + 2), names=AWKWARD_NAMES, unit="$h$")
    texts = ElementTree.fromstring(viz.draw(jobs, view=view).content).itertext()
    assert set(AWKWARD_NAMES) <= set(texts)


@pytest.mark.parametrize("view", viz.VIEWS[2:])
@pytest.mark.parametrize(
    "jobs", [dm.Instance([0], [0]), dm.generate(400, 100, "mixed").cut(0.01), dm.generate(70, 100)]
)
def test_every_plot_draws_at_the_extremes(tmp_path, view, jobs):
    viz.draw(jobs, tmp_path / "plot.png", view)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_the_bars_are_the_results():
    jobs, order = dm.example("2019-example"), [f"J{k}" for k in (5, 1, 2, 3, 4, 6, 8, 7)]
    own = Figure().add_subplot()
    assert viz.plot_stability(jobs, order, ax=own) is own
    assert bars(own, "Stability box") == {1: (2, 3), 8: (14, 17)}
    assert bars(own, "Optimality") == {1: (2, 5), 8: (12, 17)}
    assert bars(viz.plot_timeline(jobs, order), "Earliest")[2] == (7, 21)
    assert bars(viz.plot_intervals(jobs), "Contested")[1] == (2, 14)
    assert list(viz.plot_cuts(jobs).lines[0].get_ydata()) == dm.mu_by_cut(jobs, 20).mu

    advice = dm.advise(jobs)
    drawn = {
        tuple(point) for line in viz.plot_scorecard(advice).lines for point in line.get_xydata()
    }
    assert drawn == {(score.expected_percent, score.worst_percent) for score in advice.scorecard}


def test_a_name_that_no_font_has_gets_a_note(tmp_path):
    jobs = dm.Instance([1], [2], names=["\U00013000\U0002a700"])
    assert "No installed font" in viz.draw(jobs, tmp_path / "a.png", "timeline").notes[0]


def test_the_palette_is_legible_in_grey():
    colours = [getattr(viz.palette, name) for name in ("INK", "BLUE", "ORANGE", "PALE", "PAPER")]
    greys = [0.299 * r + 0.587 * g + 0.114 * b for r, g, b in map(to_rgb, colours)]
    assert min(b - a for a, b in pairwise(greys)) > 0.15


def test_a_notebook_gets_a_table_without_any_heavy_import():
    code = (
        "import sys, dominance as dm\n"
        "jobs = dm.Instance([1, 2], [3, 4], names=['a|b', '<b>$x$'])\n"
        "print(ascii(dm.analyze(jobs)._repr_markdown_()))\n"
        "assert not {'viz', 'matplotlib', 'networkx', 'pandas'} & set(sys.modules)"
    )
    text = subprocess.check_output([sys.executable, "-c", code], text=True).replace("\\\\", "\\")
    assert r"| 1 | a\|b | 1 to 3 | 1 | 1 to 3 |" in text
    assert r"\<b\>\$x\$" in text
