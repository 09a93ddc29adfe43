"""Blocks and their cores (2019, Definition 2)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from dominance.base.arrays import Ints, coverage, sort_by
from dominance.base.results import Passage, Result
from dominance.base.text import counted, listing, span
from dominance.graph.ranks import Axis, axis_of
from dominance.graph.structure import named_groups
from dominance.model.instance import Instance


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

    Examples
    --------
    >>> first, second = blocks(Instance([1, 2, 5], [3, 6, 8]))
    >>> first.jobs, first.fixed_jobs, first.virtual
    (['J1', 'J2'], ['J1'], False)
    """

    core: tuple[float, float]
    size: int
    fixed_jobs: list[str]
    virtual: bool
    _members: Callable[..., list[str]] = field(repr=False, compare=False)

    @property
    def jobs(self) -> list[str]:
        """The names, in row order. They are listed on request, as all blocks hold up to n²."""
        return self._members()

    @property
    def core_jobs(self) -> list[str]:
        """Those whose interval is the core itself."""
        return self._members("core")

    @property
    def left_jobs(self) -> list[str]:
        """Those whose interval begins before the core."""
        return self._members("left")

    @property
    def right_jobs(self) -> list[str]:
        """Those whose interval ends after the core. A left-right job is among both."""
        return self._members("right")

    def to_dict(self) -> dict[str, Any]:
        sides = {key: getattr(self, key) for key in ("core_jobs", "left_jobs", "right_jobs")}
        return {"jobs": self.jobs} | super().to_dict() | sides

    def passages(self) -> list[Passage]:
        title = f"Block of {counted(self.size, 'job')} with the core {span(*self.core)}"
        remark = "It is virtual." if self.virtual else f"Fixed in it: {listing(self.fixed_jobs)}."
        return [Passage(title, [f"{listing(self.jobs)}. {remark}"])]


def blocks(jobs: Instance) -> list[Block]:
    """Return the blocks, along the p/w axis. Intervals that touch share a block.

    Parameters
    ----------
    jobs : Instance

    Returns
    -------
    list of Block
        With dependencies, those of the effective intervals.

    Examples
    --------
    >>> [(block.jobs, block.core) for block in blocks(Instance([1, 2, 5], [3, 5, 8]))]
    [(['J1', 'J2'], (2.0, 3.0)), (['J2', 'J3'], (5.0, 5.0))]
    """
    axis = axis_of(jobs)
    core_start, core_stop = _cores(axis)
    count = len(core_start)
    # A job lies in the blocks from `first` to `end` - 1: those whose cores start in its interval.
    first = np.searchsorted(core_start, axis.low)
    end = np.searchsorted(core_start, axis.high, "right")
    sizes = coverage(first, end, count).tolist()

    # The paper calls a job that is confined to one block "fixed in" it.
    confined = np.flatnonzero(end - first == 1)
    block_of = first[confined]
    bounds = np.append(0, np.cumsum(np.bincount(block_of, minlength=count)))
    confined_names = named_groups(jobs, confined[sort_by(block_of)], bounds)

    cores = zip(axis.value[core_start].tolist(), axis.value[core_stop].tolist(), strict=True)
    found = []
    for number, (core, size, names) in enumerate(zip(cores, sizes, confined_names, strict=True)):
        members = partial(_members, jobs, first, end, number)
        found.append(Block(core, size, fixed_jobs=names, virtual=not names, _members=members))
    return found


def _cores(axis: Axis) -> tuple[Ints, Ints]:
    """Return the levels at which the cores start and stop.

    The set of open jobs is maximal wherever an opening is followed at once by a closing.
    """
    # At one level the openings sort first, so that intervals which touch are open together.
    events = np.sort(np.r_[2 * axis.low, 2 * axis.high + 1])
    levels, closes = events >> 1, (events & 1).astype(bool)
    last_openings = np.flatnonzero(~closes[:-1] & closes[1:])
    return levels[last_openings], levels[last_openings + 1]


def _members(jobs: Instance, first: Ints, end: Ints, block: int, side: str = "") -> list[str]:
    rows = np.flatnonzero((first <= block) & (block < end))
    if side:
        low, high = axis_of(jobs).low[rows], axis_of(jobs).high[rows]
        left, right = low < low.max(), high > high.min()
        rows = rows[{"left": left, "right": right, "core": ~left & ~right}[side]]
    return jobs.names_at(rows)
