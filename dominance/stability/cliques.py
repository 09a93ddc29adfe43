"""Blocks and their cores (2019, Definition 2)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from dominance.arrays import Ints, coverage, sort_by
from dominance.graph.ranks import axis_of
from dominance.graph.structure import named_groups
from dominance.instance import Instance
from dominance.results import Passage, Result
from dominance.text import counted, listing, span

__all__ = ["Block", "blocks"]


@dataclass(frozen=True)
class Block(Result):
    """A maximal set of jobs whose intervals share a point of the p/w axis.

    Attributes
    ----------
    core : (float, float)
        The intersection of their intervals.
    size : int
        The number of `jobs`.
    fixed_jobs : list of str
        Those that lie in no other block: the jobs "fixed in their block".
    virtual : bool
        Whether there is no such job.
    """

    core: tuple[float, float]
    size: int
    fixed_jobs: list[str]
    virtual: bool
    _members: Callable[[], list[str]] = field(repr=False, compare=False)

    @property
    def jobs(self) -> list[str]:
        """The names, in row order. They are listed on request, as all blocks hold up to n²."""
        return self._members()

    def to_dict(self) -> dict[str, Any]:
        return {"jobs": self.jobs} | super().to_dict()

    def passages(self) -> list[Passage]:
        title = f"Block of {counted(self.size, 'job')} with the core {span(*self.core)}"
        fixed = "It is virtual." if self.virtual else f"Fixed in it: {listing(self.fixed_jobs)}."
        return [Passage(title, [f"{listing(self.jobs)}. {fixed}"])]


def blocks(jobs: Instance) -> list[Block]:
    """Return the blocks, along the p/w axis. Intervals that touch share a block.

    Examples
    --------
    >>> [(block.jobs, block.core) for block in blocks(Instance([1, 2, 5], [3, 5, 8]))]
    [(['J1', 'J2'], (2.0, 3.0)), (['J2', 'J3'], (5.0, 5.0))]
    """
    axis = axis_of(jobs)
    events = np.sort(np.r_[2 * axis.low, 2 * axis.high + 1])
    turns = np.flatnonzero(np.diff(events & 1) > 0)  # An opening, and then a closing.
    start, stop = events[turns] >> 1, events[turns + 1] >> 1
    first, end = np.searchsorted(start, axis.low), np.searchsorted(start, axis.high, "right")

    fixed = np.flatnonzero(end - first == 1)
    bounds = np.append(0, np.cumsum(np.bincount(first[fixed], minlength=len(turns))))
    groups = named_groups(jobs, fixed[sort_by(first[fixed])], bounds)
    cores = zip(axis.value[start].tolist(), axis.value[stop].tolist(), strict=True)
    sizes = coverage(first, end, len(turns)).tolist()
    return [
        Block(core, size, group, not group, partial(_members, jobs, first, end, number))
        for number, (core, size, group) in enumerate(zip(cores, sizes, groups, strict=True))
    ]


def _members(jobs: Instance, first: Ints, end: Ints, block: int) -> list[str]:
    return jobs.names_at(np.flatnonzero((first <= block) & (block < end)))
