"""The stability box (2011, Algorithm STABOX) and the optimality box (2019) of an order.

These functions take the rows of an order that can be optimal, and return levels by position.
"""

from dataclasses import dataclass

import numpy as np

from dominance.arrays import Ints, suffix_min
from dominance.brief import Brief
from dominance.graph.ranks import Axis, axis_of
from dominance.instance import Instance

__all__ = ["Box", "box_of", "durations", "optimality_levels", "stability_levels"]


@dataclass(frozen=True)
class Box(Brief):
    """The durations that some jobs may take.

    Attributes
    ----------
    segments : dict
        From a name to (from, to), for each job that keeps a segment of positive length.
    dimension : int
        The number of those jobs.
    relative_volume, log10_relative_volume : float or None
        The product of the shares that they keep of their ranges; None at dimension 0.
    """

    segments: dict[str, tuple[float, float]]
    dimension: int
    relative_volume: float | None
    log10_relative_volume: float | None


def stability_levels(axis: Axis, rows: Ints) -> tuple[Ints, Ints]:
    """Each job keeps the part of its interval above all earlier jobs and below all later ones."""
    low, high = axis.low[rows], axis.high[rows]
    return _between(low, high, np.maximum.accumulate(high), suffix_min(low))


def optimality_levels(axis: Axis, rows: Ints) -> tuple[Ints, Ints]:
    """Each job keeps the part of its reduced segment between those of its neighbours."""
    start, stop = axis.reduced(rows)
    return _between(start, stop, stop, start)


def _between(start: Ints, stop: Ints, floor: Ints, ceiling: Ints) -> tuple[Ints, Ints]:
    """Cut each segment by the floor of the position before it, and the ceiling of the next."""
    return (
        np.append(start[0], np.maximum(start[1:], floor[:-1])),
        np.append(np.minimum(stop[:-1], ceiling[1:]), stop[-1]),
    )


def box_of(jobs: Instance, rows: Ints, start: Ints, stop: Ints) -> Box:
    """Turn the levels that each position keeps into a box in the user's units."""
    axis, kept = axis_of(jobs), stop > start
    if not kept.any():
        return Box({}, 0, None, None)
    rows, start, stop = rows[kept], start[kept], stop[kept]
    shares = axis.distance(start, stop) / axis.lengths[rows]
    ends = zip(durations(jobs, rows, start), durations(jobs, rows, stop), strict=True)
    segments = dict(zip(jobs.names_at(rows), ends, strict=True))
    return Box(segments, len(rows), float(shares.prod()), float(np.log10(shares).sum()))


def durations(jobs: Instance, rows: Ints, levels: Ints) -> list[float]:
    """Return the duration at which each job reaches a level, or the nearest that it can take."""
    axis, lower, upper = axis_of(jobs), jobs.lower[rows], jobs.upper[rows]
    inside = np.clip(axis.times(levels, jobs.weight[rows]), lower, upper)
    ends = [levels <= axis.low[rows], levels >= axis.high[rows]]
    return np.select(ends, [lower, upper], inside).tolist()
