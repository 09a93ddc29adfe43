"""The one list of a table's plots, and their pictures for files and for the page."""

import io
from collections.abc import Callable
from functools import partial
from inspect import signature
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from dominance.advice.report import Report
from dominance.advice.scorecard import by_order
from dominance.base.errors import InputError
from dominance.graph.relation import relation_of
from dominance.model.instance import Instance
from dominance.precedence.limit import past_limit
from viz.fonts import load_matplotlib, quiet_about_glyphs
from viz.plots.cuts import plot_cuts
from viz.plots.intervals import plot_intervals
from viz.plots.parts import FOR_FILE, FOR_PHONE, Axes
from viz.plots.scorecard import plot_scorecard
from viz.plots.stability import has_segments, plot_stability
from viz.plots.timeline import plot_timeline

PICTURES = ("svg", "png", "pdf")

#: Text stays text, and the same plot gives the same bytes.
_SAVING: Any = {"svg.fonttype": "none", "svg.hashsalt": "dominance", "pdf.fonttype": 42}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}

#: How light red, green and blue look (ITU-R BT.601).
_LUMA = np.array([0.299, 0.587, 0.114])


class Picture(NamedTuple):
    """A saved plot, its title on one line, and its caption on the page."""

    content: bytes
    title: str
    caption: str = ""
    #: The same plot for a phone, if shrinking it would not do.
    narrow: bytes | None = None


PLOTS: dict[str, Callable[..., Axes]] = {
    "intervals": plot_intervals,
    "stability": plot_stability,
    "timeline": plot_timeline,
    "scorecard": plot_scorecard,
    "cuts": plot_cuts,
}
#: In the page's order: the plots about the answer come before those about the estimates.
_CAPTIONS = {
    "timeline": "",
    "scorecard": "Methods that give the same order share a point.",
    "intervals": "The best order takes the least duration per weight first. "
    "Where two bars overlap, either job could belong first.",
    "stability": "If a duration falls in a pale stretch, some other order does better. "
    "The worst regret says by how much at most.",
    "cuts": "The further you trust the middle of your estimates, "
    "the fewer pairs of jobs could go either way.",
}
_CONSTRAINED_CAPTIONS = _CAPTIONS | {
    "intervals": "A job counts together with the jobs that it waits for or unlocks. "
    "Its effective interval is the range of their joint duration per weight. "
    "Bars that overlap prove nothing.",
    "cuts": "The further you trust the middle of your estimates, "
    "the more pairs of jobs are proven to have one order.",
}


def shows(view: str, option: str) -> bool:
    """Tell whether a view is a plot that takes an option, such as ``order`` or ``law``."""
    return view in PLOTS and option in signature(PLOTS[view]).parameters


def picture_of(plot: Callable[..., Axes], subject: object, form: str, **options: Any) -> Picture:
    """Plot and save, without pyplot and with matplotlib's defaults. The user's settings stay."""
    load_matplotlib()
    import matplotlib

    with matplotlib.rc_context(), quiet_about_glyphs():
        matplotlib.rcdefaults()
        before = FOR_FILE.set(True)
        try:
            ax = plot(subject, **options)
            return Picture(figure_bytes(ax, form), ax.get_title().replace("\n", " "))
        finally:
            FOR_FILE.reset(before)


def with_narrow(plot: Callable[..., Axes], subject: object, **options: Any) -> Picture:
    """Save a plot as SVG twice: as usual, and for a phone."""
    picture, before = picture_of(plot, subject, "svg", **options), FOR_PHONE.set(True)
    try:
        return picture._replace(narrow=picture_of(plot, subject, "svg", **options).content)
    finally:
        FOR_PHONE.reset(before)


def plot_bytes(view: str, jobs: Instance, form: str, monochrome: bool, **options: Any) -> bytes:
    """Save one of `PLOTS`. An `order` or a `law` that it does not show is refused."""
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        if not shows(view, name):
            raise InputError(f"The view {view} takes no {name}. Leave it out.")
    plot = partial(_in_grey, PLOTS[view]) if monochrome else PLOTS[view]
    return picture_of(plot, jobs, form, **given).content


def report_plots(report: Report, law: str | None = None) -> dict[str, Picture]:
    """Return as SVG the plots that say something about a report, in the page's order."""
    offered: dict[str, Any] = {"order": report.advice.order, "law": law or report.advice.law}
    pictures = {}
    for view, caption in (_CONSTRAINED_CAPTIONS if report.jobs.links else _CAPTIONS).items():
        if says_nothing(view, report):
            continue
        if view == "scorecard":  # The report has the scores already, for its own goal.
            picture = picture_of(plot_scorecard, report, "svg")
        else:
            options = {name: value for name, value in offered.items() if shows(view, name)}
            save = with_narrow if view == "timeline" else partial(picture_of, form="svg")
            picture = save(PLOTS[view], report.jobs, **options)
        pictures[view] = picture._replace(caption=caption)
    return pictures


def says_nothing(view: str, report: Report) -> bool:
    """Tell whether a plot is empty for this report, or only repeats the intervals."""
    jobs = report.jobs
    if view == "timeline":
        return False
    if past_limit(jobs) or len(jobs) < 2:
        return True
    if view == "scorecard":
        return len(by_order(report.advice.scorecard)) < 2
    if view == "cuts":
        return bool(relation_of(jobs).settled.all())
    if view == "stability":
        return not has_segments(jobs, jobs.rows_of(report.advice.order))
    return False


def figure_bytes(ax: Axes, form: str) -> bytes:
    """Save a figure with its text as text, and with the same bytes each time."""
    import matplotlib

    figure: Any = ax.figure
    content = io.BytesIO()
    with matplotlib.rc_context(_SAVING), quiet_about_glyphs():
        figure.savefig(content, format=form, dpi=150, metadata=_UNDATED.get(form))
    return content.getvalue()


def _in_grey(plot: Callable[..., Axes], subject: object, **options: Any) -> Axes:
    """Plot without colour. The palette's colours differ in lightness, so nothing is lost."""
    from matplotlib.colors import to_rgba_array

    ax = plot(subject, **options)
    parts = ("color", "facecolor", "edgecolor", "markerfacecolor", "markeredgecolor")
    for artist, part in product(ax.figure.findobj(), parts):
        if not hasattr(artist, f"get_{part}"):
            continue
        colours = to_rgba_array(getattr(artist, f"get_{part}")()).copy()
        if np.ptp(colours[:, :3], axis=1).any():
            colours[:, :3] = (colours[:, :3] @ _LUMA).clip(0, 1)[:, None]
            getattr(artist, f"set_{part}")(colours if len(colours) > 1 else tuple(colours[0]))
    return ax
