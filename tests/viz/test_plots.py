import subprocess
import sys
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from matplotlib.colors import to_rgb

import dominance as dm
import viz
from viz.plots.catalog import PLOTS, report_plots, says_nothing

from strategies import AWKWARD_NAMES


@pytest.mark.parametrize("view", ["intervals", "stability", "timeline"])
def test_names_stay_text(view):
    size = len(AWKWARD_NAMES)
    jobs = dm.Instance(range(size), range(2, size + 2), names=AWKWARD_NAMES, unit="$h$")
    texts = ElementTree.fromstring(viz.draw(jobs, view=view).content).itertext()
    assert set(AWKWARD_NAMES) <= set(texts)


@pytest.mark.parametrize("view", PLOTS)
@pytest.mark.parametrize(
    "jobs", [dm.Instance([0], [0]), dm.generate(400, 100, "mixed").cut(0.01), dm.generate(70, 100)]
)
def test_every_plot_draws_at_the_extremes(tmp_path, view, jobs):
    viz.draw(jobs, tmp_path / "plot.png", view)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_a_name_that_no_font_has_gets_a_note(tmp_path):
    jobs = dm.Instance([1], [2], names=["\U00013000\U0002a700"])
    assert "No installed font" in viz.draw(jobs, tmp_path / "a.png", "timeline").notes[0]


def test_the_page_leaves_out_plots_that_say_nothing():
    settled = dm.analyze(dm.Instance([1, 3], [2, 4]))
    assert list(report_plots(settled)) == ["timeline", "intervals", "stability"]
    assert says_nothing("stability", dm.analyze(dm.Instance([1, 1], [2, 2])))
    workshop = dm.analyze(dm.example())
    assert not any(says_nothing(view, workshop) for view in PLOTS)


@pytest.mark.parametrize("option", [{"order": ["J1"]}, {"law": "pert"}])
def test_an_option_that_a_plot_does_not_show_is_refused(option):
    with pytest.raises(dm.InputError, match="The view cuts shows no"):
        viz.draw(dm.Instance([1], [2]), view="cuts", **option)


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
    assert r"| a\|b |" in text
    assert r"\<b\>\$x\$" in text
