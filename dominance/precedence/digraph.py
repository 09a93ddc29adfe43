"""The dominance digraph under constraints, and the effective intervals from which it follows.

A job's *level* in a scenario is Σp/Σw of its bundle in Sidney's decomposition. No level falls when
a duration grows, so it lies in an *effective interval*: between those at the lower and at the upper
bounds.

Job a dominates job b when its effective interval closes before that of b opens (a *rank arc*), or
when a chain of links leads from a to b. Neither rank falls along a link, so a rank arc with a
chain at either end is a rank arc again, and the relation is transitive. It is no interval order,
so sets of jobs are bit masks here. See docs/algorithms/constrained-digraph.md.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from operator import or_

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, group_numbers, sort_by, suffix_min
from dominance.model.instance import Instance, per_instance
from dominance.precedence.limit import check_size, past_limit
from dominance.precedence.network import Network, network_of, unpacked
from dominance.precedence.numbers import values_at, whole_numbers
from dominance.precedence.sidney import bundles

#: A level with the number of its part in front, since an earlier part goes first at any level.
_Point = tuple[int, Fraction]


@dataclass(frozen=True, eq=False)
class EffectiveIntervals:
    """Each job's interval, by row."""

    #: The values of duration over weight at the ends: part after part, and rising within each.
    levels: list[Fraction]
    #: The positions in `levels` of the two ends.
    low: Ints
    high: Ints
    #: Their ranks, with ties settled so that a dominates b if a closes before b opens.
    opening: Ints
    closing: Ints


@per_instance
def effective_intervals(jobs: Instance) -> EffectiveIntervals:
    """Decompose each part at the lower and at the upper bounds, and rank the levels exactly."""
    check_size(len(jobs), "The effective intervals")
    network, numbers = network_of(jobs), whole_numbers(jobs)
    # Each part's jobs are numbered in row order, so that ties between bundles go by row.
    parts = [(rows, network.among(rows)) for rows in map(sorted, network.series_parts())]
    at_lower = _bundles_with_levels(parts, numbers.lower, numbers.weight)
    at_upper = _bundles_with_levels(parts, numbers.upper, numbers.weight)

    points = sorted({point for _, point in at_lower + at_upper})
    position = {point: at for at, point in enumerate(points)}
    low, high = np.empty((2, len(jobs)), np.int64)
    for ends, found in ((low, at_lower), (high, at_upper)):
        for rows, point in found:
            ends[rows] = position[point]

    # A bundle is *steady* if its level is the same in every scenario. The steady ones take turns
    # as `bundles` lists them, which keeps the links. Other jobs get the turn 0.
    steady_bundles = [rows for rows, _ in at_lower if low[rows[0]] == high[rows[0]]]
    turns = np.zeros(len(jobs), np.int64)
    for turn, rows in enumerate(steady_bundles, start=1):
        turns[rows] = turn
    opening, closing = _ranks(low, high, turns)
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


def _ranks(low: Ints, high: Ints, turns: Ints) -> tuple[Ints, Ints]:
    """At one level come the closings, then each steady bundle in its turn, then the openings."""
    # Each level has slots: the first for closings, two for each turn, and the last for openings.
    slots = 2 * int(turns.max()) + 2
    is_in_turn = turns > 0
    opening = low * slots + np.where(is_in_turn, 2 * turns - 1, slots - 1)
    closing = high * slots + np.where(is_in_turn, 2 * turns, 0)
    ranks = np.unique(np.r_[opening, closing], return_inverse=True)[1]
    return ranks[: len(low)], ranks[len(low) :]


class ConstrainedOrder:
    """The relation of a `network` of links and of the ranks `opening` and `closing`, by row."""

    def __init__(self, network: Network, opening: Ints, closing: Ints) -> None:
        self.network, self.opening, self.closing = network, opening, closing

    def __len__(self) -> int:
        return len(self.network)

    @cached_property
    def _reversed(self) -> "ConstrainedOrder":
        """The relation with every arc turned round, whose successors are our predecessors."""
        last = self.closing.max()
        return type(self)(self.network.reversed(), last - self.closing, last - self.opening)

    @cached_property
    def _by_opening(self) -> list[int]:
        """The jobs as they open, and at one rank topologically."""
        return self.network.sorted_by(self.opening.tolist())

    @cached_property
    def _openings(self) -> list[int]:
        return self.opening[self._by_opening].tolist()

    @cached_property
    def _suffix_masks(self) -> list[int]:
        """For each place in `_by_opening` and n, the jobs from there on."""
        check_size(len(self), "The digraph's arcs")
        return _suffix_unions([1 << row for row in self._by_opening])

    def _first_after(self, rank: int) -> int:
        """Return the place in `_by_opening` from which the jobs open after a rank."""
        return bisect_right(self._openings, rank)

    def _successor_mask(self, row: int) -> int:
        """Return the jobs that one job dominates, by a rank arc or by a chain."""
        by_rank = self._suffix_masks[self._first_after(self.closing.item(row))]
        return by_rank | self.network.descendants[row]

    @cached_property
    def _cover_masks(self) -> list[int]:
        """For each job, its successors less their own successors."""
        suffixes, descendants = self._suffix_masks, self.network.descendants
        chained_from = _suffix_unions([descendants[row] for row in self._by_opening])
        closing = self.closing.tolist()
        never = self._openings[-1]  # No job opens later, so no rank arc starts here.
        first_closing_from = [*suffix_min(self.closing[self._by_opening]).tolist(), never]

        covers = []
        for row, linked in enumerate(self.network.successors):
            place = self._first_after(closing[row])
            # Of all rank arcs that leave a successor, those of the first to close reach furthest.
            first_closing = min([first_closing_from[place], *(closing[then] for then in linked)])
            implied = suffixes[self._first_after(first_closing)] | chained_from[place]
            for then in linked:
                implied |= descendants[then]
            covers.append(self._successor_mask(row) & ~implied)
        return covers

    def successors(self, row: int) -> Ints:
        """Return the jobs that one job dominates."""
        return np.flatnonzero(unpacked(self._successor_mask(row), len(self)))

    def predecessors(self, row: int) -> Ints:
        """Return the jobs that dominate one job."""
        return self._reversed.successors(row)

    def covers_of(self, row: int) -> Ints:
        """Return a job's successors in G⁰."""
        return np.flatnonzero(unpacked(self._cover_masks[row], len(self)))

    def covered_by(self, row: int) -> Ints:
        """Return a job's predecessors in G⁰."""
        return self._reversed.covers_of(row)

    def arc_rows(self, reduced: bool) -> tuple[Ints, Ints]:
        """Return the tails and the heads of all arcs, or of those of G⁰."""
        heads_of = self.covers_of if reduced else self.successors
        heads = [heads_of(row) for row in range(len(self))]
        tails = np.repeat(np.arange(len(self)), [len(own) for own in heads])
        return tails, np.concatenate(heads)

    def masks_among(self, rows: Sequence[int] | Ints) -> list[int]:
        """Return the predecessors of each of a few jobs among them. Bit k stands for rows[k]."""
        rows = [int(row) for row in rows]
        masks = map(self._reversed._successor_mask, rows)
        return [sum(1 << k for k, row in enumerate(rows) if mask >> row & 1) for mask in masks]

    def sum_after(self, values: Floats | Sequence[float]) -> Floats:
        """Return, for each job, the sum of some values over its successors."""
        values = np.asarray(values, float)
        return np.array([values[self.successors(row)].sum() for row in range(len(self))])

    def sum_before(self, values: Floats | Sequence[float]) -> Floats:
        """Return, for each job, the sum of some values over its predecessors."""
        return self._reversed.sum_after(values)

    @cached_property
    def successor_counts(self) -> Ints:
        """The number of each job's successors."""
        return np.array([self._successor_mask(row).bit_count() for row in range(len(self))])

    @property
    def predecessor_counts(self) -> Ints:
        """The number of each job's predecessors."""
        return self._reversed.successor_counts

    @property
    def arcs(self) -> int:
        """The number of arcs."""
        return int(self.successor_counts.sum())

    @cached_property
    def reduced_arcs(self) -> int:
        """The number of arcs of G⁰."""
        return sum(mask.bit_count() for mask in self._cover_masks)

    @cached_property
    def layer(self) -> Ints:
        """The layer of each job: the number of arcs on the longest path to it."""
        opening, closing = self.opening.tolist(), self.closing.tolist()
        unclosed = sort_by(self.closing)[::-1].tolist()
        layer, deepest_closed = [0] * len(self), -1
        # Sweep the axis. A job's rank arcs come from all jobs that have closed when it opens.
        for row in self._by_opening:
            while closing[unclosed[-1]] < opening[row]:
                deepest_closed = max(deepest_closed, layer[unclosed.pop()])
            linked = (layer[first] for first in self.network.predecessors[row])
            layer[row] = 1 + max([deepest_closed, *linked])
        return np.array(layer)

    @cached_property
    def sequence(self) -> Ints:
        """The jobs layer after layer, and so also component after component."""
        return np.lexsort((self.closing, self.opening, self.layer))

    @property
    def layer_bounds(self) -> Ints:
        """The place in `sequence` where each layer starts, and n."""
        return np.append(0, np.cumsum(np.bincount(self.layer)))

    @cached_property
    def component_bounds(self) -> Ints:
        """The place in `sequence` where each component starts, and n.

        The arcs that leave the first k jobs, less those that enter them, are the arcs to the
        rest. A component ends where those are all k·(n − k) pairs.
        """
        balance = self.successor_counts - self.predecessor_counts
        leaving = np.append(0, np.cumsum(balance[self.sequence]))
        before = np.arange(len(self) + 1)
        return np.flatnonzero(leaving == before * (len(self) - before))

    @cached_property
    def component(self) -> Ints:
        """The component of each job."""
        return group_numbers(self.sequence, self.component_bounds)

    @cached_property
    def settled(self) -> Bools:
        """Whether each job is alone in its component, so that its position is settled."""
        return (np.diff(self.component_bounds) == 1)[self.component]

    def sorted_by(self, keys: Ints) -> Ints:
        """Always take the least key, and then the first row, among the jobs that are ready."""
        # A chain of marks, one for each rank, stands for all rank arcs. A job follows the mark of
        # its opening, and precedes that of its closing. A mark is passed as soon as it is ready.
        size = len(self)
        marks = range(size, size + self.closing.max() + 1)
        links = [*self.network.links, *pairwise(marks)]
        for row in range(size):
            links += [(marks[self.opening[row]], row), (row, marks[self.closing[row]])]
        with_marks = Network(marks.stop, links).sorted_by(keys.tolist() + [-math.inf] * len(marks))
        return np.array([row for row in with_marks if row < size])


class _Outline(ConstrainedOrder):
    """What the links show without any mask: the parts, and the direct links within each.

    Each of these arcs is one of the digraph's, so μ and the count are still upper bounds.
    """

    @cached_property
    def successor_counts(self) -> Ints:
        in_later_parts = len(self) - np.searchsorted(np.sort(self.opening), self.closing)
        tails, heads = self.network.links.firsts, self.network.links.thens
        within_a_part = self.opening[tails] == self.opening[heads]
        return in_later_parts + np.bincount(tails[within_a_part], minlength=len(self))


def _suffix_unions(masks: list[int]) -> list[int]:
    """Return the union of the masks from each position on, and last the empty one."""
    return [*accumulate(reversed(masks), or_, initial=0)][::-1]


@per_instance
def constrained_order(jobs: Instance) -> ConstrainedOrder:
    """Return the digraph of jobs with constraints; past `MAX_JOBS`, only an outline of it."""
    network = network_of(jobs)
    if past_limit(jobs):
        part = np.empty(len(jobs), np.int64)
        for number, rows in enumerate(network.series_parts()):
            part[rows] = number
        # All jobs of a part share one interval, which closes before the next part's opens.
        return _Outline(network, opening=2 * part, closing=2 * part + 1)
    intervals = effective_intervals(jobs)
    return ConstrainedOrder(network, intervals.opening, intervals.closing)
