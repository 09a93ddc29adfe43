"""The dominance relation as a sequence of openings and closings, with no arc built."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dominance.base.arrays import Bools, Ints, group_numbers, inverse, ranges, suffix_min


@dataclass(frozen=True, eq=False)
class IntervalOrder:
    """Job a dominates job b exactly when a closes before b opens.

    `events` runs along the p/w axis, with 2j where job j opens and 2j + 1 where it closes.
    An event's *rank* is its position there, and a job's *place* is its position in
    `by_opening`. Successors, covers, layers and components are all ranges of places.
    docs/algorithms/interval-order.md derives them.
    """

    events: Ints

    def __len__(self) -> int:
        return len(self.events) // 2

    @cached_property
    def closes(self) -> Bools:
        """Whether each event is a closing."""
        return (self.events & 1).astype(bool)

    @property
    def job_at(self) -> Ints:
        """The job that opens or closes at each rank."""
        return self.events >> 1

    @cached_property
    def _ranks(self) -> Ints:
        """The rank of each event."""
        return inverse(self.events)

    @property
    def opening(self) -> Ints:
        """The opening rank of each job."""
        return self._ranks[0::2]

    @property
    def closing(self) -> Ints:
        """The closing rank of each job."""
        return self._ranks[1::2]

    @cached_property
    def by_opening(self) -> Ints:
        """The jobs, as they open."""
        return self.events[~self.closes] >> 1

    @property
    def sequence(self) -> Ints:
        """The jobs layer after layer, and so also component after component."""
        return self.by_opening

    @cached_property
    def by_closing(self) -> Ints:
        """The jobs, as they close."""
        return self.events[self.closes] >> 1

    @cached_property
    def _opened(self) -> Ints:
        """The number of openings up to each rank, that rank included."""
        return np.cumsum(~self.closes)

    @cached_property
    def depth(self) -> Ints:
        """The number of open jobs after each event."""
        closed = np.arange(1, len(self.events) + 1) - self._opened
        return self._opened - closed

    @cached_property
    def predecessor_counts(self) -> Ints:
        """For each job, the D for which its predecessors are ``by_closing[:D]``."""
        events_so_far = self.opening + 1
        return events_so_far - self._opened[self.opening]

    @property
    def successor_counts(self) -> Ints:
        """The number of each job's successors."""
        return len(self) - self._opened[self.closing]

    @cached_property
    def first_successor(self) -> Ints:
        """For each place, the place from which all jobs are its successors."""
        return self._opened[self.closing[self.by_opening]]

    @cached_property
    def _layer_end(self) -> Ints:
        """For each place and n, where the first layer of the jobs from there on ends.

        That is at the first of them that has a predecessor among them.
        """
        return np.append(suffix_min(self.first_successor), len(self))

    @property
    def cover_end(self) -> Ints:
        """For each place, where its successors in G⁰ end. They are its successors' first layer."""
        return self._layer_end[self.first_successor]

    @property
    def arcs(self) -> int:
        """The number of arcs of the dominance digraph."""
        return int((len(self) - self.first_successor).sum())

    @property
    def reduced_arcs(self) -> int:
        """The number of arcs of its transitive reduction."""
        return int((self.cover_end - self.first_successor).sum())

    def allows(self, sequence: Ints) -> bool:
        """Tell whether a sequence keeps every arc: no job closes before an earlier one opens."""
        latest_opening = np.maximum.accumulate(self.opening[sequence])
        return bool((latest_opening < self.closing[sequence]).all())

    def arc_rows(self, reduced: bool) -> tuple[Ints, Ints]:
        """Return the tails and the heads of all arcs, or of those of G⁰."""
        end = self.cover_end if reduced else np.full(len(self), len(self))
        tails, heads = ranges(self.first_successor, end)
        return self.by_opening[tails], self.by_opening[heads]

    def successors(self, row: int) -> Ints:
        """Return the jobs that one job dominates, nearest first."""
        return self.by_opening[self._opened[self.closing[row]] :]

    def predecessors(self, row: int) -> Ints:
        """Return the jobs that dominate one job, nearest first."""
        return self.by_closing[: self.predecessor_counts[row]][::-1]

    def covers_of(self, row: int) -> Ints:
        """Return a job's successors in G⁰: those that open before any of them closes."""
        first = self._opened[self.closing[row]]
        return self.by_opening[first : self._layer_end[first]]

    def covered_by(self, row: int) -> Ints:
        """Return a job's predecessors in G⁰: those that close after all of them have opened."""
        before = self.predecessors(row)
        return before[self.closing[before] > self.opening[before].max(initial=-1)]

    @cached_property
    def layer_bounds(self) -> Ints:
        """The place where each layer starts, and n."""
        # There can be n layers, so the loop looks nothing up, and handles plain integers.
        end_of_layer_from, count = self._layer_end.item, len(self)
        bounds = [0]
        while bounds[-1] < count:
            bounds.append(end_of_layer_from(bounds[-1]))
        return np.array(bounds)

    @cached_property
    def component_bounds(self) -> Ints:
        """The place where each component starts, and n. They hold for `by_closing` too."""
        return np.append(0, self._opened[self.depth == 0])

    @cached_property
    def layer(self) -> Ints:
        """The layer of each job."""
        return group_numbers(self.sequence, self.layer_bounds)

    @cached_property
    def component(self) -> Ints:
        """The component of each job."""
        return group_numbers(self.sequence, self.component_bounds)

    @cached_property
    def settled(self) -> Bools:
        """Whether each job is alone in its component, so that its position is settled."""
        return (np.diff(self.component_bounds) == 1)[self.component]

    def restricted(self, keep: Bools) -> "IntervalOrder":
        """Return the order among some jobs, which are numbered anew from 0."""
        if keep.all():
            return self
        new_number = np.cumsum(keep) - 1
        renumbered = 2 * new_number[self.job_at] + self.closes
        return IntervalOrder(renumbered[keep[self.job_at]])
