"""When each job of an order will be finished, if the durations are independent.

A finish time is a sum of durations. Its mean and its variance are running sums. Its *shape*, the
law of its distance from the mean in standard deviations, is convolved on a grid. The shape moves
only as the variance grows, so it is found at a few checkpoints and interpolated between them.
See docs/algorithms/forecast.md.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.base.errors import InputError
from dominance.model.checks import checked_number
from dominance.model.instance import Instance
from dominance.model.laws import LAWS, Law, law_for, mean_durations, modes_of

#: The probabilities that reports show: an even chance, and a date to promise.
LEVELS = (0.5, 0.85)

#: The variance grows by less than this share across the jobs that are interpolated.
_GROWTH = 0.01
#: The grid's cells in one standard deviation.
_CELLS = 64
#: The standard deviations on each side of the mean that are kept. One job reaches 5.92 at most.
_REACH = 6
#: The bins on each side of a job's mode.
_BINS = 64

#: A law as points, and the probability of being below each. It is linear between them.
Curve = tuple[Floats, Floats]


def forecast(
    jobs: Instance,
    order: Iterable[str],
    levels: Iterable[float] = LEVELS,
    law: str | None = None,
) -> dict[str, list[float]]:
    """Return the times by which each job of an order is finished, with some probabilities.

    The first job starts at 0, and each of the others when the one before it ends. The durations
    are taken to be independent: if jobs tend to overrun together, the true spread is wider. The
    levels 0 and 1 give the hard limits, which assume nothing but the ranges. See
    docs/algorithms/forecast.md.

    Parameters
    ----------
    jobs : Instance
    order : iterable of str
        Every job's name, once.
    levels : iterable of float
        Probabilities, from 0 to 1.
    law : str, optional
        One of `LAWS`. The default is ``pert`` with likely values, and ``uniform`` without.

    Returns
    -------
    dict
        For each name, in the order given, a time for each level. The times are approximate: the
        chance of finishing by one is within a percentage point of its level, unless the finish
        is certain.

    Examples
    --------
    >>> jobs = Instance([2, 1], [6, 5], names=["Dig", "Pour"])
    >>> times = forecast(jobs, ["Dig", "Pour"], levels=[0, 0.5, 0.85, 1])
    >>> [round(time, 1) for time in times["Pour"]]
    [3.0, 7.0, 8.8, 11.0]
    """
    law = law_for(jobs, law)
    rows = jobs.rows_in_order(order)
    if isinstance(levels, str) or not np.iterable(levels):
        raise InputError(f"levels must be a list of probabilities, such as [0.85], not {levels!r}.")
    levels = [checked_number("A level", level, 0, 1) for level in levels]
    times = finish_quantiles(jobs, rows, levels, law)
    return dict(zip(jobs.names_at(rows), times.tolist(), strict=True))


def assumption(law: str) -> str:
    """Say what a forecast under a law takes for granted."""
    return f"The forecast assumes that {LAWS[law].words}, independently of each other."


def finish_quantiles(
    jobs: Instance, rows: Ints, levels: Sequence[float] | Floats, law: str | None
) -> Floats:
    """Return a line for each of the `rows`, run in that order, with its finish at each level."""
    law, levels = law_for(jobs, law), np.asarray(levels, float)
    lower, upper, modes = jobs.lower[rows], jobs.upper[rows], modes_of(jobs)[rows]
    variances = LAWS[law].variances(modes) * (upper - lower) ** 2

    # A fixed job keeps the offsets of the job before it. They are 0 until some job varies.
    varies = variances > 0
    offsets = np.zeros((1 + varies.sum(), len(levels)))
    if varies.any():
        offsets[1:] = _offsets_from_mean(LAWS[law], modes[varies], variances[varies], levels)
    means = finishes(mean_durations(jobs, law), rows)
    times = means[:, None] + offsets[np.cumsum(varies)]

    # The true times never fall along the order and never pass the limits, so neither may these.
    earliest, latest = (limit[:, None] for limit in finish_limits(jobs, rows))
    times = np.maximum.accumulate(times).clip(earliest, latest)
    times[:, levels == 0] = earliest
    times[:, levels == 1] = latest
    return times


#: The name under which it was released.
finish_times = finish_quantiles


def _offsets_from_mean(law: Law, modes: Floats, variances: Floats, levels: Floats) -> Floats:
    """Return how far each quantile of each running sum lies above its mean."""
    totals = np.cumsum(variances)
    checkpoints = _checkpoints(totals)
    shapes = _shapes(law, *_lumped(modes, variances, checkpoints))
    scores = np.array([np.interp(levels, below, points) for points, below in shapes])

    offsets = np.empty((len(totals), len(levels)))
    for column, known in enumerate(scores.T):
        offsets[:, column] = np.sqrt(totals) * np.interp(totals, totals[checkpoints], known)
    return offsets


def _checkpoints(totals: Floats) -> Ints:
    """Return the first and the last position in each narrow band of the running variance."""
    bands = np.floor(np.log(totals / totals[0]) / np.log1p(_GROWTH))
    firsts = np.flatnonzero(np.diff(bands, prepend=-1))
    lasts = np.append(firsts[1:], len(totals)) - 1
    return np.union1d(firsts, lasts)


def _lumped(modes: Floats, variances: Floats, checkpoints: Ints) -> tuple[Floats, Floats]:
    """Return the mode and the variance of one job that stands for those up to each checkpoint.

    Skewness is about proportional to the mode's distance from the middle, and third moments add.
    So the lump has about the skewness of its jobs, and a lump of one job is that job.
    """
    starts = np.append(0, checkpoints[:-1] + 1)
    lump_variances = np.add.reduceat(variances, starts)
    third_moments = np.add.reduceat((modes - 0.5) * variances**1.5, starts)
    lump_modes = 0.5 + third_moments / lump_variances**1.5
    return lump_modes.clip(0, 1), lump_variances


def _shapes(law: Law, modes: Floats, variances: Floats) -> Iterator[Curve]:
    """Yield the shape of each running sum of some jobs."""
    job_shapes = map(_shape_of, *law.histogram(modes, _BINS))
    new_shares = variances / np.cumsum(variances)

    shape = next(job_shapes)
    yield shape
    for job_shape, new_share in zip(job_shapes, new_shares[1:].tolist(), strict=True):
        before = _on_grid(shape, deviation=(1 - new_share) ** 0.5)
        added = _on_grid(job_shape, deviation=new_share**0.5)
        masses = np.convolve(before, added)
        shape = _shape_of(np.arange(len(masses) + 1.0), masses)
        yield shape


def _shape_of(edges: Floats, masses: Floats) -> Curve:
    """Move and scale a histogram to the mean 0 and the variance 1.

    Doing so after each convolution keeps the grid's small errors from adding up.
    """
    widths = edges[1:] - edges[:-1]
    middles = edges[:-1] + widths / 2
    mean = masses @ middles
    variance = masses @ ((middles - mean) ** 2 + widths**2 / 12)
    return (edges - mean) / variance**0.5, np.append(0, masses.cumsum())


def _on_grid(shape: Curve, deviation: float) -> Floats:
    """Return the masses in the grid's cells of a law with that shape and standard deviation."""
    points, below = shape
    cells_each_side = int(_REACH * _CELLS * deviation) + 1
    # The mean is in the middle of a cell, so that a job narrower than a cell blurs nothing.
    edges = np.arange(-cells_each_side - 0.5, cells_each_side + 1) / _CELLS
    below_edges = np.interp(edges, points * deviation, below)
    return (below_edges[1:] - below_edges[:-1]) / (below_edges[-1] - below_edges[0])


def finishes(durations: Floats, rows: Ints) -> Floats:
    """Return when each of the `rows` ends, if they run in that order. `durations` is by row.

    >>> finishes(np.array([5.0, 1.0]), np.array([1, 0])).tolist()
    [1.0, 6.0]
    """
    return np.cumsum(durations[rows])


def finish_limits(jobs: Instance, rows: Ints) -> tuple[Floats, Floats]:
    """Return the earliest and the latest finish of each of the `rows`, run in that order."""
    return finishes(jobs.lower, rows), finishes(jobs.upper, rows)
