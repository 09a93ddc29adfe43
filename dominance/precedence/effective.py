"""Effective intervals: where a job's level can lie, once its constraints are taken into account.

A job's *level* in a scenario is Σp/Σw of its bundle in Sidney's decomposition. No level falls
when a duration grows, so it lies between those at the lower and at the upper bounds. See
docs/algorithms/constrained-digraph.md.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from dominance.base.arrays import Ints
from dominance.model.instance import Instance, per_instance
from dominance.precedence.limit import check_size
from dominance.precedence.network import Network, network_of
from dominance.precedence.numbers import values_at, whole_numbers
from dominance.precedence.sidney import bundles

#: A level with the number of its part in front, since an earlier part goes first at any level.
_Point = tuple[int, Fraction]


@dataclass(frozen=True, eq=False)
class EffectiveIntervals:
    """Each job's interval, by row.

    Attributes
    ----------
    levels : list of Fraction
        The values of duration over weight at the ends: part after part, and rising within each.
    low, high : array
        The positions in `levels` of the two ends.
    opening, closing : array
        Their ranks, with ties settled so that a dominates b if a closes before b opens.
    """

    levels: list[Fraction]
    low: Ints
    high: Ints
    opening: Ints
    closing: Ints


@per_instance
def effective_intervals(jobs: Instance) -> EffectiveIntervals:
    """Decompose each part at the lower and at the upper bounds, and rank the levels exactly."""
    check_size(len(jobs), "The effective intervals")
    network, numbers = network_of(jobs), whole_numbers(jobs)
    parts = [(rows, network.among(rows)) for rows in network.series_parts()]
    at_lower = _bundles_with_levels(parts, numbers.lower, numbers.weight)
    at_upper = _bundles_with_levels(parts, numbers.upper, numbers.weight)

    points = sorted({point for _, point in at_lower + at_upper})
    position = {point: at for at, point in enumerate(points)}
    low, high = np.empty((2, len(jobs)), np.int64)
    for ends, found in ((low, at_lower), (high, at_upper)):
        for rows, point in found:
            ends[rows] = position[point]

    steady_bundles = [rows for rows, _ in at_lower if low[rows[0]] == high[rows[0]]]
    opening, closing = _ranks(low, high, _turns(network, steady_bundles, low))
    unit = numbers.time_unit / numbers.weight_unit
    return EffectiveIntervals([level * unit for _, level in points], low, high, opening, closing)


def _bundles_with_levels(
    parts: list[tuple[list[int], Network]], durations: list[int], weights: list[int]
) -> list[tuple[list[int], _Point]]:
    """Return the rows of each bundle, with its point."""
    found = []
    for number, (rows, network) in enumerate(parts):
        for bundle in bundles(network, values_at(rows, durations), values_at(rows, weights)):
            own = values_at(bundle, rows)
            level = Fraction(sum(values_at(own, durations)), sum(values_at(own, weights)))
            found.append((own, (number, level)))
    return found


def _turns(network: Network, steady_bundles: list[list[int]], low: Ints) -> Ints:
    """Number the steady bundles from 1: by first row, as far as the links at one level allow.

    A bundle is *steady* if its level is the same in every scenario. Other jobs get 0.
    """
    steady_bundles = sorted(steady_bundles, key=min)
    bundle_of = {row: number for number, rows in enumerate(steady_bundles) for row in rows}
    links = {
        (bundle_of[first], bundle_of[then])
        for first, then in network.links
        if first in bundle_of and then in bundle_of and low[first] == low[then]
    }
    between = Network(len(steady_bundles), [(one, other) for one, other in links if one != other])
    turns = np.zeros(len(network), np.int64)
    for turn, number in enumerate(between.sequence, start=1):
        turns[steady_bundles[number]] = turn
    return turns


def _ranks(low: Ints, high: Ints, turns: Ints) -> tuple[Ints, Ints]:
    """At one level come the closings, then each steady bundle in its turn, then the openings."""
    # Each level has slots: the first for closings, two for each turn, and the last for openings.
    slots = 2 * int(turns.max()) + 2
    is_in_turn = turns > 0
    opening = low * slots + np.where(is_in_turn, 2 * turns - 1, slots - 1)
    closing = high * slots + np.where(is_in_turn, 2 * turns, 0)
    ranks = np.unique(np.r_[opening, closing], return_inverse=True)[1]
    return ranks[: len(low)], ranks[len(low) :]
