"""A drawing of the digraph before it is laid out: its nodes, its arrows and its caption."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from dominance.base.arrays import Ints
from viz.compact_boxes import CompactNode


@dataclass(frozen=True, eq=False)
class Node:
    """A box that stands for some rows. Its `kind` is settled, contested or group."""

    id: str
    lines: Sequence[str]
    kind: str
    rows: Ints


@dataclass(frozen=True)
class Sketch:
    """Boxes by rank, arrows and classes by the boxes' ids, a caption, and any remark.

    Under constraints, `required` says of each arrow whether the dependencies ask for it.
    In a compact drawing the arrows join `boxes`, which are given column by column in `columns`,
    and `ranks` only lists the jobs. Without a `direction`, the layout chooses one.
    """

    ranks: Sequence[Sequence[Node]]
    arcs: Sequence[tuple[str, str]]
    caption: Sequence[str]
    classes: Sequence[Sequence[str]] = ()
    notes: list[str] = field(default_factory=list)
    required: Mapping[tuple[str, str], bool] = field(default_factory=dict)
    columns: Sequence[Sequence[CompactNode]] = ()
    direction: str | None = None
    monochrome: bool = False

    @property
    def boxes(self) -> list[CompactNode]:
        """The nodes of a compact drawing; none for any other."""
        return [box for column in self.columns for box in column]
