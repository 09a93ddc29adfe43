"""Which durations must be learned for the digraph to decide the order.

The proofs are in docs/algorithms/settling.md.
"""

from dataclasses import dataclass

import numpy as np

from dominance.base.arrays import Bools, suffix_min
from dominance.base.errors import InputError
from dominance.base.results import Passage, Result
from dominance.base.text import counted, listing
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.ranks import Axis, axis_of
from dominance.model.instance import Instance, check_instance


@dataclass(frozen=True)
class Settling(Result):
    """The jobs whose durations would settle the order. The lists hold names, in row order.

    Attributes
    ----------
    must : list of str
        Those that have to be measured, whatever the outcomes.
    enough : list of str
        The least set that suffices, whatever the outcomes.
    next : list of str
        Those to measure now. It is empty exactly when the order is settled.
    at_least : int
        The fewest measurements that could do.

    Examples
    --------
    >>> to_settle(Instance([1, 2], [9, 3])).must
    ['J1']
    """

    must: list[str]
    enough: list[str]
    next: list[str]
    at_least: int

    def passages(self) -> list[Passage]:
        points = [self.in_brief()]
        if self.next:
            points.append(f"Measure next: {listing(self.next)}. One more round then settles it.")
        return [Passage("What would settle the order", points)]

    def in_brief(self) -> str:
        """Say how many durations it takes.

        Returns
        -------
        str

        Examples
        --------
        >>> to_settle(Instance([0, 1], [2, 3])).in_brief()
        'To settle the order, measure at least 1 job; 2 would be enough whatever the outcomes.'
        """
        if not self.next:
            return "The order is settled: no duration needs to be measured."
        needed = f" It cannot be settled without {listing(self.must, 3)}." if self.must else ""
        return (
            f"To settle the order, measure at least {counted(self.at_least, 'job')}; "
            f"{len(self.enough):,} would be enough whatever the outcomes.{needed}"
        )


def to_settle(jobs: Instance) -> Settling:
    """Find which durations to measure, so that one order is the best in every scenario.

    Measure `next`, `narrow` the jobs, and ask again. That ends in two rounds, with at most twice
    the fewest measurements that would do for those outcomes. It takes O(n log n).

    Parameters
    ----------
    jobs : Instance
        Without dependencies.

    Returns
    -------
    Settling
        It is derived in docs/algorithms/settling.md.

    Examples
    --------
    >>> jobs = Instance([0, 1], [2, 3])
    >>> to_settle(jobs).next, to_settle(jobs.narrow({"J2": 2.5})).next
    (['J2'], [])
    """
    check_instance(jobs)
    if jobs.links:
        raise InputError(
            "to_settle takes no jobs with dependencies: its proofs rest on Smith's rule, which "
            "they break. jobs.unconstrained() leaves them out."
        )
    axis = axis_of(jobs)
    order = axis.interval_order
    overlaps = ~order.settled  # A job that overlaps none is alone in its component.
    must = jobs.names_at(np.flatnonzero(_enclosing(axis)))
    enough = jobs.names_at(np.flatnonzero(overlaps & ~axis.fixed))
    cover = jobs.names_at(np.flatnonzero(_off_a_longest_chain(order)))
    return Settling(must, enough, cover, len(cover))


def _enclosing(axis: Axis) -> Bools:
    """Tell which intervals hold another strictly inside, at both ends."""
    beyond = axis.high.max() + 1
    least_high = np.full(beyond + 1, beyond)  # Of the jobs that start at each level.
    np.minimum.at(least_high, axis.low, axis.high)
    return suffix_min(least_high)[axis.low + 1] < axis.high


def _off_a_longest_chain(order: IntervalOrder) -> Bools:
    """Leave out the job of each layer that closes first. The rest covers every overlap."""
    first_closings = np.minimum.reduceat(order.closing[order.sequence], order.layer_bounds[:-1])
    is_off = np.ones(len(order), bool)
    is_off[order.job_at[first_closings]] = False
    return is_off
