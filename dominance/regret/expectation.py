"""Expected regret under independent durations, and the value of knowing them.

The expected regret of an order is its regret at the mean durations, plus a part that no order
can avoid: what it would be worth to know every duration beforehand.
"""

import numpy as np

from dominance.arrays import Floats, Ints, inverse
from dominance.graph.ranks import interval_order
from dominance.instance import Instance, per_instance
from dominance.precedence.dispatch import under_constraints
from dominance.progress import Progress, silent
from dominance.regret import sampled
from dominance.regret.laws import LAWS, mean_durations, modes_of
from dominance.regret.outlook import Outlook
from dominance.regret.range_sums import moments, spread
from dominance.regret.spans import Spans, least_cost

__all__ = ["Outlook", "expected_regret", "outlook_of"]

#: About how many bins the histograms of all jobs have together, under a curved law.
_BINS = 200_000


def expected_regret(jobs: Instance, rows: Ints, law: str, effort: float = 1) -> float:
    """Return E[cost] − E[optimal cost].

    It is exact for ``uniform``, by quadrature for the other laws, and sampled under constraints.
    """
    unavoidable = outlook_of(jobs, law, effort).unavoidable
    # An unproven stochastic order can be beaten, but no regret is negative.
    return max(_excess_at_means(jobs, rows, law, effort) + unavoidable, 0.0)


@under_constraints(sampled.excess_at_means)
def _excess_at_means(jobs: Instance, rows: Ints, law: str, effort: float) -> float:
    return Spans.of(jobs, rows).regret(LAWS[law].means(modes_of(jobs))[rows])


@per_instance
@under_constraints(sampled.outlook_of)
def outlook_of(
    jobs: Instance, law: str, effort: float = 1, *, progress: Progress = silent
) -> Outlook:
    """Work out what does not depend on the order. Settled jobs add nothing to any regret."""
    order, modes = interval_order(jobs), modes_of(jobs)
    rows = order.by_opening[~order.settled[order.by_opening]]
    values = np.zeros(len(jobs) + 1)
    if len(rows):
        spans, bins = Spans.of(jobs, rows), 2 * int(np.clip(_BINS / len(rows) / 4, 4, 64))
        found = _values_of_knowing(spans, *LAWS[law].histogram(modes[rows], bins))
        if LAWS[law].density:  # The error falls with the square of the bins' width (Richardson).
            coarse = _values_of_knowing(spans, *LAWS[law].histogram(modes[rows], bins // 2))
            found += (found - coarse) / 3
        values[np.append(rows, -1)] = np.maximum(found, 0)

    savings, unavoidable = values[:-1], float(values[-1])
    savings[savings < 1e-12 * unavoidable] = 0
    means = mean_durations(jobs, law)
    return Outlook(least_cost(means, jobs.weight) - unavoidable, unavoidable, savings)


def _values_of_knowing(spans: Spans, edges: Floats, masses: Floats) -> Floats:
    """Return the value of knowing each duration, and then that of knowing them all.

    With d_i(t) = P(x_i ≤ t) − [E x_i ≤ t], the whole is the sum of the parts less the sum over
    all pairs of w_i·w_j·∫ d_i·d_j.
    """
    start, stop = spans.point[spans.low, None], spans.point[spans.high, None]
    edges = np.clip(start + edges * (stop - start), start, stop)
    centres = (edges[:, 1:] + edges[:, :-1]) / 2
    means = np.clip((masses * centres).sum(axis=1), start[:, 0], stop[:, 0])
    weight, ranked = spans.weight, np.argsort(means)
    savings = weight * (
        _saved_if_short(edges, masses, means, weight, ranked)
        + _saved_if_short(-edges[:, ::-1], masses[:, ::-1], -means, weight, ranked[::-1])
    )
    own = weight**2 @ _own_squares(edges, masses, means)
    return np.append(savings, savings.sum() - (_square(edges, masses, means, weight) - own) / 2)


def _saved_if_short(
    edges: Floats, masses: Floats, means: Floats, weight: Floats, ranked: Ints
) -> Floats:
    """Return Σ w_j·E max(0, E x_j − x_i) for each job i, over the jobs j ranked before it.

    Within one bin of job i that expectation is a quadratic in E x_j.
    """
    widths = np.diff(edges)
    chance = np.cumsum(masses, axis=1) - masses
    growth = widths * (chance + masses / 2)
    value = np.cumsum(growth, axis=1) - growth
    bend = np.divide(masses, 2 * widths, out=np.zeros(widths.shape), where=widths > 0)

    places = np.minimum(np.searchsorted(means[ranked], edges), inverse(ranked)[:, None])
    bins = places[:, :-1].ravel(), places[:, 1:].ravel(), edges[:, :-1].ravel()
    sums = moments(means[ranked], weight[ranked], *bins).reshape(3, *widths.shape)
    return (value * sums[0] + chance * sums[1] + bend * sums[2]).sum(axis=1)


def _square(edges: Floats, masses: Floats, means: Floats, weight: Floats) -> float:
    """Return ∫ (Σ w_i·d_i)². The sum climbs through each bin, and drops at each mean."""
    knots, places = np.unique(np.column_stack([edges, means]), return_inverse=True)
    places = places.reshape(len(means), -1)
    starts, stops = places[:, :-2].ravel(), places[:, 1:-1].ravel()
    amounts, widths = (masses * weight[:, None]).ravel(), np.diff(edges).ravel()
    cells, flat = np.diff(knots), widths == 0

    climbs = cells * spread(starts, stops, len(cells), amounts / np.where(flat, 1, widths))
    jumps = np.bincount(starts, amounts * flat, len(knots))
    jumps -= np.bincount(places[:, -1], weight, len(knots))
    ends = np.cumsum(jumps[:-1] + climbs)
    return float(_line_squares(ends - climbs, ends, cells).sum())


def _own_squares(edges: Floats, masses: Floats, means: Floats) -> Floats:
    """Return ∫ d_i² for each job, with each bin cut in two at the mean."""
    widths, ends = np.diff(edges), np.cumsum(masses, axis=1)
    before = np.clip(means[:, None] - edges[:, :-1], 0, widths)
    cut = ends - masses + masses * before / np.where(widths > 0, widths, 1)
    squares = _line_squares(ends - masses, cut, before)
    return (squares + _line_squares(cut - 1, ends - 1, widths - before)).sum(axis=1)


def _line_squares(first: Floats, last: Floats, widths: Floats) -> Floats:
    """Integrate the squares of straight lines."""
    return widths * (first**2 + first * last + last**2) / 3
