"""The optimality region of an order (2019): segments, sections and the quasi-perimeter."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from dominance.base.arrays import Floats, Ints, coverage
from dominance.base.results import Brief
from dominance.graph.ranks import Axis, axis_of
from dominance.graph.structure import named_groups
from dominance.model.instance import Instance
from dominance.stability.boxes import durations, optimality_levels

Segment = tuple[float, float]


@dataclass(frozen=True, slots=True)
class JobSegments:
    """One job's range, cut up by what a duration there means for the order.

    Attributes
    ----------
    reduced : (float, float) or None
        The durations that no earlier or later job rules out.
    optimality : (float, float) or None
        The job's segment of the optimality box.
    conditional : list of (float, float)
        The rest of the reduced segment, where it depends on the other jobs.
    non_optimality : list of (float, float)
        The part outside the reduced segment, where the order cannot be optimal.

    Examples
    --------
    >>> from dominance import evaluate
    >>> segments = evaluate(Instance([1, 2], [9, 3]), ["J1", "J2"]).segments["J1"]
    >>> segments.optimality, segments.conditional, segments.non_optimality
    ((1.0, 2.0), [(2.0, 3.0)], [(3.0, 9.0)])
    """

    reduced: Segment | None
    optimality: Segment | None
    conditional: list[Segment]
    non_optimality: list[Segment]


@dataclass(frozen=True, slots=True)
class Section(Brief):
    """A run of jobs whose reduced segments overlap.

    Attributes
    ----------
    jobs : list of str
        The names, in the order evaluated.
    scope : (float, float)
        The union of their reduced segments, on the p/w axis.

    Examples
    --------
    >>> from dominance import evaluate
    >>> evaluate(Instance([1, 2, 7], [3, 6, 8]), ["J1", "J2", "J3"]).sections[0]
    Section(jobs=['J1', 'J2'], scope=(1.0, 6.0))
    """

    jobs: list[str]
    scope: Segment


def segments_of(jobs: Instance, rows: Ints) -> dict[str, JobSegments]:
    """Cut up each job's range. An order that cannot be optimal has no segment of optimality."""
    axis = axis_of(jobs)
    start, stop = axis.reduced_segments(rows)
    possible = start <= stop
    box_start, box_stop = optimality_levels(axis, rows)
    in_box = (box_stop > box_start) & possible.all()
    # A job outside the box gets an empty piece at the end, which leaves one conditional piece.
    box_start, box_stop = np.where(in_box, box_start, stop), np.where(in_box, box_stop, stop)

    # Six marks cut a range into five pieces: never, maybe, always, maybe, never.
    marks = [axis.low[rows], start, box_start, box_stop, stop, axis.high[rows]]
    # Levels decide which pieces have length, since two durations can round to one float.
    has_length = zip(*(np.diff(marks, axis=0) > 0).tolist(), strict=True)
    points = zip(*(durations(jobs, rows, mark) for mark in marks), strict=True)
    segments = map(_cut, points, has_length, possible.tolist())
    return dict(zip(jobs.names_at(rows), segments, strict=True))


def _cut(points: tuple[float, ...], has_length: tuple[bool, ...], possible: bool) -> JobSegments:
    """Name the five pieces between one job's six points."""
    lower, start, box_start, box_stop, stop, upper = points
    if not possible:
        return JobSegments(None, None, [], [(lower, upper)])

    never_below, maybe_below, always, maybe_above, never_above = has_length
    conditional = compress([(start, box_start), (box_stop, stop)], [maybe_below, maybe_above])
    non_optimality = compress([(lower, start), (stop, upper)], [never_below, never_above])
    optimality = (box_start, box_stop) if always else None
    return JobSegments((start, stop), optimality, list(conditional), list(non_optimality))


def section_bounds(start: Ints, stop: Ints) -> Ints:
    """Return the position where each section starts, and n, from the reduced segments."""
    return np.flatnonzero(np.r_[True, start[1:] >= stop[:-1], True])


def _scopes(axis: Axis, rows: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the sections' bounds, and the levels at which their scopes start and stop."""
    start, stop = axis.reduced_segments(rows)
    bounds = section_bounds(start, stop)
    return bounds, start[bounds[:-1]], stop[bounds[1:] - 1]


def sections_of(jobs: Instance, rows: Ints) -> list[Section]:
    """Return the sections of an order that can be optimal."""
    axis = axis_of(jobs)
    bounds, start, stop = _scopes(axis, rows)
    scopes = zip(axis.value[start].tolist(), axis.value[stop].tolist(), strict=True)
    return list(map(Section, named_groups(jobs, rows, bounds), scopes))


def quasi_perimeter(axis: Axis, rows: Ints) -> float:
    """Return the total length of the sections' scopes (2019, Theorem 8)."""
    _, start, stop = _scopes(axis, rows)
    return float(axis.distance(start, stop).sum())


def perimeter_shares(axis: Axis, rows: Ints) -> Floats:
    """Return OS by position: each stretch, split equally among the jobs that cover it."""
    start, stop = axis.reduced_segments(rows)
    sharers = coverage(start, stop, len(axis.cells))
    share_of_cell = np.divide(axis.cells, sharers, out=np.zeros(len(sharers)), where=sharers > 0)
    shares_below = np.append(0, np.cumsum(share_of_cell))
    return shares_below[stop] - shares_below[start]
