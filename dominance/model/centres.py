"""A job's *centre*: its likely duration, or without one the middle of its range.

Cuts shrink towards it, the laws peak at it, and the timeline is drawn at it.
"""

from collections.abc import Mapping
from typing import NamedTuple

from dominance.base.arrays import Floats
from dominance.base.exact import Column


class Centres(NamedTuple):
    """The jobs' centres, each the mean of two of the job's own numbers.

    Keeping the two apart lets a caller take their mean exactly, and only where it must.
    """

    one: Column
    other: Column
    are_middles: bool

    def floats(self) -> Floats:
        """Return the centres as floats."""
        return (self.one.floats + self.other.floats) / 2


def centres_of(columns: Mapping[str, Column]) -> Centres:
    """Return the likely durations among an instance's `columns`, or else the middles.

    >>> from dominance import Instance
    >>> centres_of(Instance([0], [10]).columns).floats()
    array([5.])
    >>> centres_of(Instance([0], [10], likely=[2]).columns).floats()
    array([2.])
    """
    if "likely" in columns:
        return Centres(columns["likely"], columns["likely"], are_middles=False)
    return Centres(columns["lower"], columns["upper"], are_middles=True)
