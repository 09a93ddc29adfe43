"""Links as the table states them: between sets of the grid's rows, with a type and a lag."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dominance.model.links import Links
from dominance.model.tracked import FS
from dominance.tables.shared.grid import Grid


class Terms(NamedTuple):
    """A type, the text of a lag, and the cell that has the lag."""

    kind: str
    lag: str
    grid: Grid
    row: int
    column: int | None

    @property
    def is_plain(self) -> bool:
        return self.kind == FS and not self.lag


class Tie(NamedTuple):
    """All the rows `thens` wait for all the `firsts`. A plain dependency has no `terms`."""

    firsts: Sequence[int]
    thens: Sequence[int]
    terms: Terms | None = None

    @property
    def kind(self) -> str:
        return self.terms.kind if self.terms else FS


def links_of(ties: Iterable[Tie]) -> Links:
    """Return the plain dependencies, which is all that an order goes by."""
    return Links.tying((firsts, thens) for firsts, thens, _ in ties)
