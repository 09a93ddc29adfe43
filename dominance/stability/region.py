"""The optimality region of an order (2019): segments, sections and the quasi-perimeter."""

from dataclasses import dataclass

import numpy as np

from dominance.arrays import Floats, Ints, coverage
from dominance.brief import Brief
from dominance.graph.ranks import Axis, axis_of
from dominance.graph.structure import named_groups
from dominance.instance import Instance
from dominance.stability.boxes import durations, optimality_levels

__all__ = [
    "JobSegments",
    "Section",
    "perimeter_shares",
    "quasi_perimeter",
    "section_bounds",
    "sections_of",
    "segments_of",
]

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
    """

    reduced: Segment | None
    optimality: Segment | None
    conditional: list[Segment]
    non_optimality: list[Segment]


@dataclass(frozen=True, slots=True)
class Section(Brief):
    """A run of `jobs` whose reduced segments overlap, and their `scope` on the p/w axis."""

    jobs: list[str]
    scope: Segment


def segments_of(jobs: Instance, rows: Ints) -> dict[str, JobSegments]:
    """Cut up each job's range. An order that cannot be optimal has no segment of optimality."""
    axis = axis_of(jobs)
    start, stop = axis.reduced_segments(rows)
    enter, leave = optimality_levels(axis, rows)
    optimal = (leave > enter) & (start <= stop).all()
    # Six marks cut a range into five pieces: never, maybe, always, maybe, never.
    marks = [axis.low[rows], start, enter, leave, stop, axis.high[rows]]
    marks[2:4] = np.where(optimal, enter, stop), np.where(optimal, leave, stop)
    has_length = zip(*(np.diff(marks, axis=0) > 0).tolist(), strict=True)
    points = zip(*(durations(jobs, rows, mark) for mark in marks), strict=True)
    segments = map(_cut, points, has_length, (start <= stop).tolist())
    return dict(zip(jobs.names_at(rows), segments, strict=True))


def _cut(at: tuple[float, ...], has_length: tuple[bool, ...], possible: bool) -> JobSegments:
    """Name one job's five pieces. Piece k lies between ``at[k]`` and ``at[k + 1]``."""
    if not possible:
        return JobSegments(None, None, [], [(at[0], at[5])])
    conditional, non_optimality = [], []
    for piece in (1, 3):
        if has_length[piece]:
            conditional.append((at[piece], at[piece + 1]))
    for piece in (0, 4):
        if has_length[piece]:
            non_optimality.append((at[piece], at[piece + 1]))
    optimality = (at[2], at[3]) if has_length[2] else None
    return JobSegments((at[1], at[4]), optimality, conditional, non_optimality)


def section_bounds(start: Ints, stop: Ints) -> Ints:
    """Return the position where each section starts, and n, from the reduced segments."""
    return np.flatnonzero(np.r_[True, start[1:] >= stop[:-1], True])


def _scopes(axis: Axis, rows: Ints) -> tuple[Ints, Ints, Ints]:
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
    running = np.append(0, np.cumsum(np.where(sharers, axis.cells, 0) / np.maximum(sharers, 1)))
    return running[stop] - running[start]
