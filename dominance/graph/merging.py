"""The classes J_r of equal fixed jobs, and the merged instance (Theorems 5 to 7)."""

from dataclasses import dataclass

import numpy as np

from dominance.base.arrays import Ints, ranges
from dominance.base.results import Brief
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.ranks import axis_of, interval_order
from dominance.graph.structure import named_groups
from dominance.model.instance import Instance, per_instance
from dominance.precedence.dispatch import under_constraints


@dataclass(frozen=True)
class JobClass(Brief):
    """Two or more fixed jobs with one ratio w/p.

    Attributes
    ----------
    ratio : float or None
        Their w/p; None for a duration of 0.
    jobs : list of str
        The names, in row order.

    Examples
    --------
    >>> classes(Instance([2, 4], [2, 4], weight=[1, 2]))[0].ratio
    0.5
    """

    ratio: float | None
    jobs: list[str]


@dataclass(frozen=True, eq=False)
class Merging:
    """The merged jobs: the first row of each class, and every job outside a class.

    Merged job k is row ``rows[k]``, and stands for ``members[start[k]:stop[k]]``.
    """

    rows: Ints
    order: IntervalOrder
    members: Ints
    start: Ints
    stop: Ints

    def expand(self, sequence: Ints) -> Ints:
        """Turn merged jobs into rows, with each class together and in row order."""
        if len(self.rows) == len(self.members):
            return sequence
        _, places = ranges(self.start[sequence], self.stop[sequence])
        return self.members[places]


@per_instance
def merging_of(jobs: Instance) -> Merging:
    """Find the classes. The jobs of one open one after another, in row order."""
    axis, order = axis_of(jobs), interval_order(jobs)
    members = order.by_opening
    fixed, level = axis.fixed[members], axis.low[members]
    joins_previous = fixed[1:] & fixed[:-1] & (level[1:] == level[:-1])
    starts = np.flatnonzero(np.append(True, ~joins_previous))
    stops = np.append(starts[1:], len(jobs))

    # The groups are numbered as they open, but the merged jobs go in row order.
    group_led_by = np.full(len(jobs), -1)
    group_led_by[members[starts]] = np.arange(len(starts))
    leads = group_led_by >= 0
    groups = group_led_by[leads]
    merged_order = order.restricted(leads)
    return Merging(np.flatnonzero(leads), merged_order, members, starts[groups], stops[groups])


@under_constraints(lambda jobs: [])
def classes(jobs: Instance) -> list[JobClass]:
    """Return the classes J_r, first to last.

    The jobs of a class can swap places at no cost in any scenario. The minimal dominant set is
    unique exactly when there is no class (Theorem 5). With dependencies no job is in a class.

    Parameters
    ----------
    jobs : Instance

    Returns
    -------
    list of JobClass

    Examples
    --------
    >>> classes(Instance([0.3, 0.1, 1], [0.3, 0.1, 2], weight=[3, 1, 1]))
    [JobClass(ratio=10.0, jobs=['J1', 'J2'])]
    """
    merging, axis = merging_of(jobs), axis_of(jobs)
    sizes = merging.stop - merging.start
    leaders = np.flatnonzero(sizes > 1)
    leaders = leaders[np.argsort(merging.start[leaders])]
    groups = named_groups(jobs, merging.expand(leaders), np.append(0, np.cumsum(sizes[leaders])))
    points = map(axis.exact, axis.low[merging.rows[leaders]].tolist())
    ratios = [float(1 / x) if x else None for x in points]
    return list(map(JobClass, ratios, groups))


@under_constraints(lambda jobs: jobs)
def merged(jobs: Instance) -> Instance:
    """Return the instance that keeps only the first job of each class (Theorem 6).

    Parameters
    ----------
    jobs : Instance

    Returns
    -------
    Instance
        The remaining jobs, in row order. With dependencies, all of them.

    Examples
    --------
    >>> merged(Instance([2, 2, 1], [2, 2, 3])).names
    ('J1', 'J3')
    """
    return jobs.take(merging_of(jobs).rows)
