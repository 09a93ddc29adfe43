"""The stability box (2011, Algorithm STABOX) and the optimality box (2019) of an order.

These functions take the rows of an order that can be optimal, and return levels by position.
Several orders may stand side by side, as the columns of one array.
"""

import sys
from dataclasses import dataclass, field

import numpy as np

from dominance.base.arrays import Floats, Ints, suffix_min
from dominance.base.results import Brief
from dominance.graph.ranks import Axis, axis_of
from dominance.model.instance import Instance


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
    relative_perimeter : float or None
        The sum of those shares.
    volume, log10_volume : float or None
        The product of the segments' lengths; None at dimension 0. Where a float cannot hold it,
        `volume` is 0.0 if too small and None if too large, and `log10_volume` still tells.

    The last three are None in a box that was pickled without them.

    Examples
    --------
    >>> from dominance import evaluate
    >>> box = evaluate(Instance([1, 2], [3, 6]), ["J1", "J2"]).stability_box
    >>> box.segments, box.relative_volume
    ({'J1': (1.0, 2.0), 'J2': (3.0, 6.0)}, 0.375)
    """

    segments: dict[str, tuple[float, float]]
    dimension: int
    relative_volume: float | None
    log10_relative_volume: float | None
    # Not compared, so that a box pickled without them equals the same box found anew.
    relative_perimeter: float | None = field(default=None, compare=False)
    volume: float | None = field(default=None, compare=False)
    log10_volume: float | None = field(default=None, compare=False)


def stability_levels(axis: Axis, rows: Ints) -> tuple[Ints, Ints]:
    """Each job keeps the part of its interval above all earlier jobs and below all later ones."""
    low, high = axis.low[rows], axis.high[rows]
    return _between(low, high, floor=np.maximum.accumulate(high), ceiling=suffix_min(low))


def optimality_levels(axis: Axis, rows: Ints) -> tuple[Ints, Ints]:
    """Each job keeps the part of its reduced segment between those of its neighbours."""
    start, stop = axis.reduced_segments(rows)
    return _between(start, stop, floor=stop, ceiling=start)


def _between(start: Ints, stop: Ints, floor: Ints, ceiling: Ints) -> tuple[Ints, Ints]:
    """Cut each segment by the floor of the position before it, and the ceiling of the next."""
    cut_start = np.concatenate([start[:1], np.maximum(start[1:], floor[:-1])])
    cut_stop = np.concatenate([np.minimum(stop[:-1], ceiling[1:]), stop[-1:]])
    return cut_start, cut_stop


def kept_shares(axis: Axis, rows: Ints, start: Ints, stop: Ints) -> Floats:
    """Return the share of each job's interval that lies between two levels; 0 if it is fixed."""
    lengths = np.where(axis.fixed[rows], np.inf, axis.lengths[rows])  # Gives 0, and not 0/0.
    return axis.distance(start, stop) / lengths


def box_of(jobs: Instance, rows: Ints, start: Ints, stop: Ints) -> Box:
    """Turn the levels that each position keeps into a box in the user's units."""
    axis, kept = axis_of(jobs), stop > start
    if not kept.any():
        return Box({}, 0, None, None, relative_perimeter=0.0)
    rows, start, stop = rows[kept], start[kept], stop[kept]
    shares = kept_shares(axis, rows, start, stop)
    ends = zip(durations(jobs, rows, start), durations(jobs, rows, stop), strict=True)
    segments = dict(zip(jobs.names_at(rows), ends, strict=True))
    volume, log10_volume = _product(axis.distance(start, stop) * jobs.weight[rows])
    return Box(
        segments,
        dimension=len(rows),
        relative_volume=float(shares.prod()),
        log10_relative_volume=float(np.log10(shares).sum()),
        relative_perimeter=float(shares.sum()),
        volume=volume,
        log10_volume=log10_volume,
    )


def _product(factors: Floats) -> tuple[float | None, float]:
    """Return a product, or None if it is too large for a float, and its logarithm."""
    logs = np.log10(factors)
    log10 = float(logs.sum())
    if np.abs(logs).sum() < -sys.float_info.min_10_exp:
        # No partial product can leave the floats, and multiplying keeps whole numbers whole.
        return float(factors.prod()), log10
    try:
        return 10.0**log10, log10
    except OverflowError:
        return None, log10


def durations(jobs: Instance, rows: Ints, levels: Ints) -> list[float]:
    """Return the duration at which each job reaches a level, or the nearest that it can take."""
    axis, lower, upper = axis_of(jobs), jobs.lower[rows], jobs.upper[rows]
    inside = np.clip(axis.times(levels, jobs.weight[rows]), lower, upper)
    # At a job's own ends, give its bounds as they were typed, and not as x·w rounds them.
    at_lower, at_upper = levels <= axis.low[rows], levels >= axis.high[rows]
    return np.select([at_lower, at_upper], [lower, upper], inside).tolist()
