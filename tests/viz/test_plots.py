import subprocess
import sys
from inspect import signature
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from matplotlib.colors import to_rgb

import dominance as dm
import viz
from viz.plots import canvas, catalog
from viz.plots.catalog import PLOTS, Picture, report_plots, says_nothing

from strategies import AWKWARD_NAMES


@pytest.mark.parametrize("view", ["intervals", "stability", "timeline"])
def test_names_stay_text(view):
    size = len(AWKWARD_NAMES)
    jobs = dm.Instance(range(size), range(2, size + 2), names=AWKWARD_NAMES, unit="$h$")
    texts = ElementTree.fromstring(viz.draw(jobs, view=view).content).itertext()
    assert set(AWKWARD_NAMES) <= set(texts)


NO_TIME, CROWD = dm.Instance([0], [0]), dm.generate(310, 100, "mixed").cut(0.01)


@pytest.mark.parametrize(
    ("view", "jobs"),
    [
        *((view, NO_TIME) for view in PLOTS),
        *((view, CROWD) for view in PLOTS),
        ("stability", dm.generate(61, 100)),  # Named, but taller than a screen.
    ],
)
def test_every_plot_draws_at_the_extremes(tmp_path, view, jobs):
    viz.draw(jobs, tmp_path / "plot.png", view)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_a_name_that_no_font_has_gets_a_note(tmp_path):
    jobs = dm.Instance([1], [2], names=["\U00013000\U0002a700"])
    assert "No installed font" in viz.draw(jobs, tmp_path / "a.png", "timeline").notes[0]


@pytest.fixture
def asked(monkeypatch):
    """Record the options that each plot's function would be called with, and draw nothing."""
    calls = {}

    def record(plot, subject, form, **options):
        calls[plot] = options
        return Picture(b"", "")

    monkeypatch.setattr(catalog, "picture_of", record)
    return calls


def test_each_view_gets_every_option_that_its_function_has(asked):
    offered = {"order": ["J2", "J1"], "law": "pert", "plain": True}
    for view in PLOTS:
        plot = getattr(viz, f"plot_{view}")
        options = {key: offered[key] for key in signature(plot).parameters if key in offered}
        viz.draw(dm.generate(2), view=view, **options)
        assert asked[plot] == options


def test_the_pages_plots_have_the_reports_order_and_law(asked):
    report = dm.analyze(dm.Instance([3, 1], [4, 2]), law="pert")
    report_plots(report)
    assert asked[viz.plot_timeline] == {"order": ["J2", "J1"], "law": "pert"}
    assert asked[viz.plot_stability] == {"order": ["J2", "J1"]}


@pytest.mark.usefixtures("asked")
@pytest.mark.parametrize("links", [[], [("J1", "J2")]])
def test_under_constraints_no_caption_calls_a_pair_open(links):
    pictures = report_plots(dm.analyze(dm.Instance([1, 1, 1], [4, 5, 6], precedence=links)))
    for view in ("intervals", "cuts"):
        assert ("either" in pictures[view].caption) == (not links)
        assert ("prove" in pictures[view].caption) == bool(links)


def test_a_plot_of_ones_own_is_drawn_with_the_released_canvas():
    jobs = dm.Instance([1, 3], [2, 4], names=["Cut", "Weld"])
    rows = canvas.rows_of(jobs, ["Weld", "Cut"])
    ax = canvas.job_axes(jobs, rows, None, "Jobs")
    canvas.bars(ax, jobs.lower[rows], jobs.upper[rows], "Range")
    canvas.marks(ax, points=jobs.lower[rows], wanted=rows == 0, label="Least")
    assert canvas.finish(ax, "From $1 to $4", columns=1) is ax
    assert [label.get_text() for label in ax.get_yticklabels()] == ["Weld", "Cut"]
    svg = canvas.figure_bytes(ax, "svg")
    assert {"From $1 to $4", "Range", "Least"} <= set(ElementTree.fromstring(svg).itertext())
    assert canvas.CROWDED == 300


@pytest.mark.usefixtures("asked")
def test_the_page_leaves_out_plots_that_say_nothing():
    settled = dm.analyze(dm.Instance([1, 3], [2, 4]))
    assert list(report_plots(settled)) == ["timeline", "intervals", "stability"]
    assert says_nothing("stability", dm.analyze(dm.Instance([1, 1], [2, 2])))
    workshop = dm.analyze(dm.example())
    assert not any(says_nothing(view, workshop) for view in PLOTS)


@pytest.mark.parametrize("option", [{"order": ["J1"]}, {"law": "pert"}])
def test_an_option_that_a_plot_does_not_show_is_refused(option):
    with pytest.raises(dm.InputError, match="The view cuts takes no"):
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
