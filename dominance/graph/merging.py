"""The classes J_r of equal fixed jobs, and the merged instance (Theorems 5 to 7)."""

from dataclasses import dataclass

import numpy as np

from dominance.arrays import Ints, ranges
from dominance.brief import Brief
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.ranks import axis_of, interval_order
from dominance.graph.structure import named_groups
from dominance.instance import Instance, per_instance
from dominance.precedence.dispatch import under_constraints

__all__ = ["JobClass", "Merging", "classes", "merged", "merging_of"]


@dataclass(frozen=True)
class JobClass(Brief):
    """Two or more fixed jobs with one `ratio` w/p, which is None for a duration of 0."""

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
        return self.members[ranges(self.start[sequence], self.stop[sequence])[1]]


@per_instance
def merging_of(jobs: Instance) -> Merging:
    """Find the classes. The jobs of one open one after another, in row order."""
    axis, order = axis_of(jobs), interval_order(jobs)
    members = order.by_opening
    point = np.where(axis.fixed, axis.low, -1)[members]
    leads = np.append(True, (point[1:] != point[:-1]) | (point[1:] < 0))
    bounds = np.append(np.flatnonzero(leads), len(jobs))

    group = np.full(len(jobs), -1)
    group[members[leads]] = np.arange(len(bounds) - 1)
    keep = group >= 0
    start, stop = bounds[:-1][group[keep]], bounds[1:][group[keep]]
    return Merging(np.flatnonzero(keep), order.restricted(keep), members, start, stop)


@under_constraints(lambda jobs: [])
def classes(jobs: Instance) -> list[JobClass]:
    """Return the classes J_r, first to last.

    The jobs of a class can swap places at no cost in any scenario. The minimal dominant set is
    unique exactly when there is no class (Theorem 5). Under constraints no job is in a class.

    Examples
    --------
    >>> classes(Instance([0.3, 0.1, 1], [0.3, 0.1, 2], weight=[3, 1, 1]))
    [JobClass(ratio=10.0, jobs=['J1', 'J2'])]
    """
    merging, axis = merging_of(jobs), axis_of(jobs)
    sizes = merging.stop - merging.start
    leaders = np.flatnonzero(sizes > 1)
    if not len(leaders):
        return []
    leaders = leaders[np.argsort(merging.start[leaders])]
    groups = named_groups(jobs, merging.expand(leaders), np.append(0, np.cumsum(sizes[leaders])))
    points = map(axis.exact, axis.low[merging.rows[leaders]].tolist())
    return [
        JobClass(float(1 / x) if x else None, group)
        for x, group in zip(points, groups, strict=True)
    ]


@under_constraints(lambda jobs: jobs)
def merged(jobs: Instance) -> Instance:
    """Return the instance that keeps only the first job of each class (Theorem 6).

    Examples
    --------
    >>> merged(Instance([2, 2, 1], [2, 2, 3])).names
    ('J1', 'J3')
    """
    return jobs.take(merging_of(jobs).rows)
