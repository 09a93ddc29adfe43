"""The tools for a plot of one's own, with the names and the signatures of version 0.1.

The package's plots use `parts` and `lettering`, to which these lead.
"""

from __future__ import annotations

from dominance.base.arrays import Ints
from dominance.model.instance import Instance
from viz.plots import lettering, parts
from viz.plots.catalog import PICTURES, figure_bytes
from viz.plots.parts import MARKERS, NAMED, Axes, bars, marks, new_axes, ratio_axis

__all__ = [
    "CROWDED",
    "MARKERS",
    "NAMED",
    "PICTURES",
    "bars",
    "figure_bytes",
    "finish",
    "job_axes",
    "marks",
    "new_axes",
    "ratio_axis",
    "rows_of",
]

#: The most jobs whose bars stand apart. All of them are named.
CROWDED = NAMED
rows_of = parts.order_rows


def job_axes(jobs: Instance, rows: Ints, ax: Axes | None, label: str) -> Axes:
    """Give each job a line, from 1 at the top. Few jobs are named, and many are numbered."""
    ax = parts.job_axes(len(rows), ax, label)
    lettering.label_lines(ax, jobs.names_at(rows))
    return ax


def finish(ax: Axes, title: str, columns: int = 3) -> Axes:
    """Add the title, a quiet grid, and the legend under the axis."""
    lettering.finish(ax, title, plain=False, most_columns=columns)
    ax.title.set_parse_math(False)
    return ax
