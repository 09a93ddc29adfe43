"""A team's plan as a chart, with a lane for each person."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from rich.cells import cell_len

from dominance.base.text import figure, short
from dominance.model.checks import check_type
from dominance.model.origin import KEEP
from dominance.model.tracked import FF, SS, Lag
from dominance.team.output.figures import BEYOND_THE_END, PlannedJob
from dominance.team.output.result import TeamPlan
from dominance.team.output.wording import Wording, chance_text
from viz import palette
from viz.fonts import fonts_for
from viz.labels import fitted
from viz.plots.lettering import LITERAL, finish, name_ticks
from viz.plots.parts import new_axes, own_width
from viz.plots.room import LETTER, points, room_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: In points: the type of the jobs' names, a row with a name above its bar, and the people's names.
_TYPE, _ROW, _SIDE = 7, 21, 70
#: The letters of a job's name, and of a person's.
_LETTERS, _PERSON_LETTERS = 26, 12
#: Bold type is so much wider.
_BOLD = 1.15
#: Past so many bars, each lane is one row without names.
_NAMED = 500
#: In inches: what the title, the axis and the legend take, and the most for the lanes.
_FRAME, _TALLEST = 1.7, 60
#: A bar's top and bottom within its row, which runs down from 0 to 1.
_TOP, _BOTTOM = 0.52, 0.86
_MIDDLE = (_TOP + _BOTTOM) / 2
#: The points between the dates on the axis, at least.
_TICK_ROOM = 42
#: The axis reaches this share of its length past both ends.
_MARGIN = 0.015
#: A taller chart has its dates on top too.
_ROWS_ON_A_SCREEN = 20
#: Each kind of due date, with its mark's shape, size and fill.
_DUE_MARKS = {
    "Due": ("D", 5, palette.PAPER),
    "Due beyond the chart": (">", 5, palette.PAPER),
    "Due, and at risk": ("X", 9, palette.ORANGE),
    "Due before the start": ("<", 7, palette.ORANGE),
}
#: One day's evening is the next one's morning. So its end is drawn this share of a day earlier.
_BEFORE_EVENING = 0.2


class _Bar(NamedTuple):
    """A job in one lane. `due` is kept within the axis, and `label_at` is where its name starts."""

    job: PlannedJob
    row: int
    label: str
    label_at: float
    due: float | None


def plot_plan(plan: TeamPlan, ax: Axes | None = None, *, plain: bool = False) -> Axes:
    """Plot who does what when, the due dates, and the chain that holds the end.

    A bar runs to its job's 50 % time, and a lighter tail to the 85 % time. The axis leaves out the
    days on which nobody works. Waits and milestones have lanes of their own.
    Past 500 bars the jobs have no names.

    Parameters
    ----------
    plan : TeamPlan
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new pyplot figure, as tall as the lanes need.
    plain : bool
        Leave out the title, as for a paper.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import dominance as dm
    >>> from matplotlib.figure import Figure
    >>> ax = plot_plan(dm.plan(dm.example("team"), effort=0.1), Figure((9, 6)).add_subplot())
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['Ana', 'Ben', 'Cy']
    """
    check_type("plan", plan, TeamPlan, "a TeamPlan, as dominance.plan makes one")
    inches = own_width(usual=10)
    width = (72 * inches if ax is None else room_of(new_axes(ax))[0]) - _SIDE
    stop = _last_time(plan)
    lanes = _lanes(plan)
    bars, lane_starts = _packed(plan, lanes, stop, time_per_letter=stop * LETTER * _TYPE / width)
    ax = new_axes(ax, _FRAME + min(lane_starts[-1] * _ROW / 72, _TALLEST), inches)
    ax.set_xlim(-_MARGIN * stop, (1 + _MARGIN) * stop)
    ax.set_ylim(lane_starts[-1] + 0.05, -0.05)

    _draw_lanes(ax, plan, [title for title, _ in lanes], lane_starts)
    _draw_bars(ax, plan, bars)
    _draw_links(ax, plan, bars)
    _draw_due_dates(ax, plan, bars, stop)
    if (target := plan._axis.target) is not None and 0 <= target <= stop:
        target -= _BEFORE_EVENING * plan.basis["day"]
        name = "The target" if "target" in plan.basis else "The table's own end"
        ax.axvline(target, color=palette.ORANGE, linestyle="-.", lw=1, label=name)
    _name_jobs(ax, bars)
    _mark_days(ax, plan, stop, most=max(int(width / _TICK_ROOM), 2))
    finish(ax, "Who does what, and when", plain)
    for lane_title in ax.get_yticklabels():
        lane_title.set_fontweight("bold")
    return ax


def _last_time(plan: TeamPlan) -> float:
    """Reach past the end for the due dates that are near it."""
    day, end = plan.basis["day"], plan.end.sure_by
    reach = (len(plan._axis.dates) - 1) * day if day else BEYOND_THE_END * end
    times = [*plan._axis.due.values(), plan._axis.target or 0]
    stop = max([1.04 * end, *(time for time in times if time <= reach)])
    return float(math.ceil(stop / day) * day or day) if day else stop or 1


def _lanes(plan: TeamPlan) -> list[tuple[str, list[PlannedJob]]]:
    """Return each person's jobs, and then the waits and the milestones, under their titles."""
    jobs = {job.name: job for job in plan.jobs}
    lanes = [(person, [jobs[name] for name in queue]) for person, queue in plan.queues.items()]
    unqueued = plan._unqueued
    title = "No owner" if plan.own_dates == KEEP else "Waits"
    waits = title if lanes else "Jobs", [job for job in unqueued if job.upper]
    milestones = "Milestones", [job for job in unqueued if job.is_milestone]
    return lanes + [lane for lane in (waits, milestones) if lane[1]]


def _packed(
    plan: TeamPlan, lanes: list[tuple[str, list[PlannedJob]]], stop: float, time_per_letter: float
) -> tuple[list[_Bar], list[int]]:
    """Put each job in the first row of its lane that has room for its bar, name and due date.

    Return the bars, and the first row of each lane and of none.
    """
    is_named = sum(len(queue) for _, queue in lanes) <= _NAMED
    bars, lane_starts = [], [0]
    for _, queue in lanes:
        row_ends = [-math.inf]
        for job in queue:
            due = plan._axis.due.get(job.name)
            if due is not None:
                due -= _BEFORE_EVENING * plan.basis["day"] if isinstance(job.due, str) else 0
                due = min(max(due, -_MARGIN * stop), stop)
            label = _label(job) if is_named else ""
            length = cell_len(label) * time_per_letter * (_BOLD if job.cause else 1)
            label_at = max(min(job.starts, stop - length), 0)
            marks = [] if due is None else [due - time_per_letter, due + time_per_letter]
            first = min([label_at, job.starts, *marks])
            last = max([label_at + length, job.sure_by, *marks])
            free_rows = (at for at, end in enumerate(row_ends) if end <= first)
            row = next(free_rows, len(row_ends)) if is_named else 0
            row_ends[row : row + 1] = [last + time_per_letter]
            bars.append(_Bar(job, lane_starts[-1] + row, label, label_at, due))
        lane_starts.append(lane_starts[-1] + len(row_ends))
    return bars, lane_starts


def _label(job: PlannedJob) -> str:
    name = fitted(job.name, _LETTERS)
    return f"! {name}: {chance_text(job.chance or 0)} on time" if job.cause else name


def _draw_lanes(ax: Axes, plan: TeamPlan, titles: list[str], lane_starts: list[int]) -> None:
    lanes = list(pairwise(lane_starts))
    names = [fitted(title, _PERSON_LETTERS) for title in titles]
    name_ticks(ax, [(top + bottom) / 2 for top, bottom in lanes], names)
    ax.hlines(lane_starts[1:-1], *ax.get_xlim(), color=palette.GREY, linewidth=0.6)
    days_off = [
        (start, stop, top, bottom)
        for person, (top, bottom) in zip(plan.queues, lanes, strict=False)
        for start, stop in plan._axis.gaps[person]
    ]
    _boxes(ax, days_off, "Away", facecolor=palette.GREY, alpha=0.2, zorder=0)


def _draw_bars(ax: Axes, plan: TeamPlan, bars: list[_Bar]) -> None:
    chain = set(plan.holds_the_end)
    tails, marks, in_chain, others = [], [], [], []
    for job, row, *_ in bars:
        edges = row + _TOP, row + _BOTTOM
        tails.append((job.done_by, job.sure_by, *edges))
        if job.is_milestone:
            marks.append((job.done_by, row + _MIDDLE))
        elif job.name in chain:
            in_chain.append((job.starts, job.done_by, *edges))
        else:
            others.append((job.starts, job.done_by, *edges))
    _boxes(ax, tails, "Until 85% sure to be done", facecolor=palette.PALE, zorder=2)
    # The edge keeps a job that takes no time visible.
    edged = {"edgecolor": palette.INK, "linewidth": 0.4, "zorder": 3}
    _boxes(ax, others, "A job, until 50% sure to be done", facecolor=palette.SKY, **edged)
    _boxes(ax, in_chain, "On the likely critical path", facecolor=palette.INK, **edged)
    if marks:
        look: dict[str, Any] = {"color": palette.INK, "zorder": 4, "clip_on": False}
        ax.plot(*zip(*marks, strict=True), "v", ms=6, label="A milestone", **look)


def _boxes(
    ax: Axes, boxes: Sequence[tuple[float, float, float, float]], label: str, **look: Any
) -> None:
    from matplotlib.collections import PolyCollection

    corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1 in boxes]
    if corners:
        look.setdefault("linewidth", 0)
        ax.add_collection(PolyCollection(corners, label=label, **look), autolim=False)


def _draw_links(ax: Axes, plan: TeamPlan, bars: list[_Bar]) -> None:
    """Join each job of the chain to the next, and show the other lags that hold a job up."""
    from matplotlib.collections import LineCollection

    bars_of: dict[str, list[_Bar]] = {}
    for bar in bars:
        bars_of.setdefault(bar.job.name, []).append(bar)

    def line(first: str, then: str, lag: Lag) -> list[tuple[float, float]]:
        pairs = ((one, other) for one in bars_of[first] for other in bars_of[then])
        one, other = min(pairs, key=lambda pair: abs(pair[0].row - pair[1].row))
        return [
            (one.job.starts if lag.kind == SS else one.job.done_by, one.row + _MIDDLE),
            (other.job.done_by if lag.kind == FF else other.job.starts, other.row + _MIDDLE),
        ]

    lags, steps = plan._axis.lags, list(pairwise(plan.holds_the_end))
    chain = [line(first, then, lag) for first, then in steps for lag in lags.get(then, [Lag("")])]
    ax.add_collection(LineCollection(chain, color=palette.INK, lw=0.7, zorder=2.5), autolim=False)
    others = lags.keys() - set(plan.holds_the_end)
    if lines := [line(lag.first, then, lag) for then in sorted(others) for lag in lags[then]]:
        look: dict[str, Any] = {"color": palette.GREY, "lw": 0.7, "linestyle": "--", "zorder": 1.5}
        ax.add_collection(LineCollection(lines, label="A lag or an overlap", **look), autolim=False)


def _draw_due_dates(ax: Axes, plan: TeamPlan, bars: list[_Bar], stop: float) -> None:
    kinds: dict[str, list[_Bar]] = {}
    for bar in bars:
        if bar.due is not None:
            kind = "Due beyond the chart" if plan._axis.due[bar.job.name] > stop else "Due"
            if bar.job.cause:
                kind = "Due before the start" if bar.due < 0 else "Due, and at risk"
            kinds.setdefault(kind, []).append(bar)
    look: dict[str, Any] = {"color": palette.INK, "mew": 0.8, "zorder": 6, "clip_on": False}
    for kind, own in sorted(kinds.items()):
        times, lines = [bar.due or 0 for bar in own], [bar.row + _MIDDLE for bar in own]
        ends = [bar.job.done_by for bar in own]
        ax.hlines(lines, ends, times, color=palette.GREY, linewidth=0.7, linestyle=":", zorder=1)
        marker, size, fill = _DUE_MARKS[kind]
        ax.plot(times, lines, marker, ms=size, mfc=fill, label=kind, **look)


def _name_jobs(ax: Axes, bars: list[_Bar]) -> None:
    """In axes that the user gave, the type shrinks with the rows."""
    bottom, top = ax.get_ylim()
    size = _TYPE * min(points(ax, ax.bbox.height) / (bottom - top) / (0.7 * _ROW), 1)
    look = {"family": fonts_for(bar.label for bar in bars)[0], "size": size, **LITERAL}
    ground = {"facecolor": palette.PAPER, "alpha": 0.75, "linewidth": 0, "pad": 0.3}
    look |= {"va": "bottom", "bbox": ground, "zorder": 5, "in_layout": False}
    for bar in bars:
        if bar.label:
            weight = "bold" if bar.job.cause else "normal"
            ax.text(bar.label_at, bar.row + _TOP - 0.04, bar.label, weight=weight, **look)


def _mark_days(ax: Axes, plan: TeamPlan, stop: float, most: int) -> None:
    """Put a date at the morning of every day, every week or every few weeks."""
    if not (day := plan.basis["day"]):
        ax.xaxis.set_major_formatter(lambda x, _: figure(x))
        ax.set_xlabel("Working time" + (f" in {short(plan.unit)}" if plan.unit else ""), **LITERAL)
        return
    dates = plan._axis.dates[: round(stop / day)]
    days = np.arange(len(dates))
    if len(days) > 2 * most:
        weeks = [date.fromisoformat(text).isocalendar().week for text in dates]
        days = days[np.diff(weeks, prepend=0) != 0]
        if len(days) > 2 and days[1] < days[2] - days[1]:  # The first week is short.
            days = days[1:]
    words = Wording(plan)
    has_years = dates[0][:4] != dates[-1][:4]
    days = days[:: math.ceil(len(days) * (1.5 if has_years else 1) / most)]
    ax.set_xticks(days * day, [words.times.day(dates[at]) for at in days], ha="left")
    ax.tick_params("x", labeltop=ax.get_ylim()[0] > _ROWS_ON_A_SCREEN)
    ax.set_xlabel("Working days. Ticks mark the start of a day; due dates are drawn near its end.")
