"""Expected regret under independent durations, and the value of knowing them.

The expected regret of an order is its regret at the mean durations, plus a part that no order
can avoid: what it would be worth to know every duration beforehand. See
docs/algorithms/expected-regret.md.
"""

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.base.progress import Progress, silent
from dominance.graph.ranks import interval_order
from dominance.model.instance import Instance, per_instance
from dominance.model.laws import LAWS, Law, mean_durations, modes_of
from dominance.precedence.dispatch import under_constraints
from dominance.regret import sampled
from dominance.regret.knowing import histograms_of, values_of_knowing
from dominance.regret.outlook import Outlook
from dominance.regret.spans import Spans, least_cost

__all__ = ["Outlook", "expected_regret", "outlook_of"]

#: About how many bins the histograms of all jobs have together, under a curved law.
_BINS = 200_000
#: The coarse bins on each side of a mode. Fewer miss the law's shape, and more change no figure.
_FEWEST_BINS, _MOST_BINS = 4, 64
#: A saving below this share of the unavoidable regret is what rounding left of 0.
_ROUNDING = 1e-12


def expected_regret(jobs: Instance, rows: Ints, law: str, effort: float = 1) -> float:
    """Return E[cost] − E[optimal cost].

    It is exact for ``uniform``, by quadrature for the other laws, and sampled under constraints.
    """
    unavoidable = outlook_of(jobs, law, effort).unavoidable
    # An unproven stochastic order can be beaten, but no regret is negative.
    return max(_excess_at_means(jobs, rows, law, effort) + unavoidable, 0.0)


@under_constraints(sampled.excess_at_means)
def _excess_at_means(jobs: Instance, rows: Ints, law: str, effort: float) -> float:
    """Return the order's regret if every duration is at its mean."""
    mean_shares = LAWS[law].means(modes_of(jobs))
    return Spans.of(jobs, rows).regret(mean_shares[rows])


@per_instance
@under_constraints(sampled.outlook_of)
def outlook_of(
    jobs: Instance, law: str, effort: float = 1, *, progress: Progress = silent
) -> Outlook:
    """Work out what does not depend on the order. Settled jobs add nothing to any regret."""
    order = interval_order(jobs)
    rows = order.by_opening[~order.settled[order.by_opening]]
    savings, unavoidable = np.zeros(len(jobs)), 0.0
    if len(rows):
        values = np.maximum(_values_of_knowing(jobs, rows, LAWS[law]), 0)
        savings[rows], unavoidable = values[:-1], float(values[-1])
    savings[savings < _ROUNDING * unavoidable] = 0
    means = mean_durations(jobs, law)
    return Outlook(least_cost(means, jobs.weight) - unavoidable, unavoidable, savings)


def _values_of_knowing(jobs: Instance, rows: Ints, law: Law) -> Floats:
    """Return the value of knowing the duration of each of some rows, and then of them all."""
    spans, modes = Spans.of(jobs, rows), modes_of(jobs)[rows]
    start, stop = spans.point[spans.low], spans.point[spans.high]

    def with_bins(bins: int) -> Floats:
        return values_of_knowing(histograms_of(start, stop, modes, law, bins), spans.weight)

    if law.density is None:
        return with_bins(1)
    # The fine histogram has twice as many bins on each of the mode's two sides.
    bins = int(np.clip(_BINS / len(rows) / 4, _FEWEST_BINS, _MOST_BINS))
    coarse, fine = with_bins(bins), with_bins(2 * bins)
    # The error falls with the square of the bins' width, so this cancels most of it (Richardson).
    return fine + (fine - coarse) / 3
