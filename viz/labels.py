"""Users' names, cut to fit a picture, and what a graph says of each job and in each node."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from rich.cells import cell_len

from dominance.base.arrays import Ints, inverse
from dominance.base.text import figure, printable, short, span
from dominance.model.instance import Instance

#: A box of c columns holds about this many times c² jobs. It is then wider than high, which
#: offsets the height of a drawing that runs downwards.
_JOBS_PER_COLUMN = 5


@dataclass(frozen=True)
class Label:
    """A job's position in the chosen order, if any, the lines of its name, and its figures."""

    row: int
    position: int | None
    name: Sequence[str]
    figures: Sequence[str]

    @property
    def lines(self) -> list[str]:
        """All of it, one below the other."""
        number = "" if self.position is None else f"{self.position}. "
        return [number + self.name[0], *self.name[1:], *self.figures]


@dataclass(frozen=True, eq=False)
class Node:
    """A node of a drawing. A box of a compact one lists `labels` in place of `lines`.

    The kinds settled, contested and group stand for some `rows`. Junctions and connectors do not.
    """

    id: str
    lines: Sequence[str]
    kind: str
    rows: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    labels: Sequence[Label] = ()
    is_class: bool = False

    @property
    def columns(self) -> list[Sequence[Label]]:
        """Its labels, in as many columns as keep a long list from being tall."""
        if not self.labels:
            return []
        count = max(1, round(math.sqrt(len(self.labels) / _JOBS_PER_COLUMN)))
        length = math.ceil(len(self.labels) / count)
        return [self.labels[at : at + length] for at in range(0, len(self.labels), length)]


class Labeller:
    """Labels jobs. A weight that all share is left out, and with `plain` every figure is."""

    def __init__(self, jobs: Instance, order: Iterable[str] | None, plain: bool) -> None:
        self._jobs, self._plain = jobs, plain
        self._positions = None if order is None else inverse(jobs.rows_in_order(order)) + 1
        self._weighted = jobs.weight.min() < jobs.weight.max()

    def label(self, row: int) -> Label:
        """Return the label of one job."""
        jobs, figures = self._jobs, []
        if not self._plain:
            figures.append(span(jobs.lower[row], jobs.upper[row], jobs.unit))
            if self._weighted:
                figures.append(f"weight {figure(jobs.weight[row])}")
        position = None if self._positions is None else int(self._positions[row])
        return Label(row, position, name_lines(jobs.names[row]), figures)


def fitted(name: str, width: int) -> str:
    """Shorten a name to a width, in which a CJK character counts twice."""
    shortened = (short(name, letters) for letters in range(width, 0, -1))
    return next(text for text in shortened if cell_len(text) <= width)


def name_lines(name: str, width: int = 28, most: int = 3) -> list[str]:
    """Break a name at its own line breaks, and where it is too wide, into at most `most` lines."""
    lines = []
    for line in re.split(r"\r\n?|\n", name, maxsplit=most):
        lines += _wrapped(printable(line), width)
    if len(lines) >= most:  # The last line takes all the rest, shortened.
        rest = " ".join(lines[most - 1 :])
        lines[most - 1 :] = [fitted(rest, width)]
    return lines or [" "]


def _wrapped(line: str, width: int) -> list[str]:
    if cell_len(line) <= width:
        return [line]
    # `textwrap` counts characters, and is slow on a long text of which little will be shown.
    cells_per_character = cell_len(line) / len(line)
    return textwrap.wrap(short(line, 300), int(width / cells_per_character))
