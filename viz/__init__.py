"""Drawings, plots and pages for the results of `dominance`."""

from viz.dot import to_dot
from viz.drawing import VIEWS, Drawing, draw
from viz.page import to_html
from viz.plots.cuts import plot_cuts
from viz.plots.experiment import plot_experiment
from viz.plots.intervals import plot_intervals
from viz.plots.plan import plot_plan
from viz.plots.scorecard import plot_scorecard
from viz.plots.stability import plot_stability
from viz.plots.timeline import plot_timeline
from viz.rendering import NoRendererError, RenderError

__all__ = [
    "VIEWS",
    "Drawing",
    "NoRendererError",
    "RenderError",
    "draw",
    "plot_cuts",
    "plot_experiment",
    "plot_intervals",
    "plot_plan",
    "plot_scorecard",
    "plot_stability",
    "plot_timeline",
    "to_dot",
    "to_html",
]
