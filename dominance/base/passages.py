"""Wording that any medium can style, and its layout as plain text."""

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from rich.cells import cell_len

from dominance.base.console_text import encodable
from dominance.base.text import printable, wrapped

_GUTTER = "  "
#: Narrower columns would break most names, so a table overflows the line instead.
_NARROWEST = 20
#: The longest label, "Start with", and a gutter of three.
_LABEL_WIDTH = 13


@dataclass(frozen=True)
class Table:
    """Cells of text under a header.

    Attributes
    ----------
    header : sequence of str
    rows : sequence of sequences of str
    align : str
        A "<" or a ">" for each column.

    Examples
    --------
    >>> list(Table(["Job", "Days"], [["Dig", "3"]], "<>").lines())
    ['Job  Days', 'Dig     3']
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str

    def lines(self, width: int | None = None) -> Iterator[str]:
        """Yield the rows, padded into columns. Left-aligned columns wrap to fit a `width`.

        Parameters
        ----------
        width : int, optional
            In character cells. Without it nothing wraps.

        Yields
        ------
        str

        Examples
        --------
        >>> list(Table(["Days"], [["3"]], ">").lines())
        ['Days', '   3']
        """
        rows = [self.header, *self.rows]
        widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
        if width is not None:
            widths = self._narrowed(widths, width)
        for row in rows:
            for pieces in zip_longest(*map(wrapped, row, widths), fillvalue=""):
                cells = []
                for cell, room, side in zip(pieces, widths, self.align, strict=True):
                    padding = " " * (room - cell_len(cell))
                    cells.append(cell + padding if side == "<" else padding + cell)
                yield _GUTTER.join(cells).rstrip()

    def _narrowed(self, widths: list[int], width: int) -> list[int]:
        """Cap the left-aligned columns at the widest size at which the table fits."""
        room = width - len(_GUTTER) * (len(widths) - 1)
        for cap in range(max(room, _NARROWEST), _NARROWEST - 1, -1):
            capped = [
                min(size, cap) if side == "<" else size
                for size, side in zip(widths, self.align, strict=True)
            ]
            if sum(capped) <= room:
                break
        return capped


@dataclass(frozen=True)
class Passage:
    """A title, which may be empty, over some labelled facts, steps, a table and some points.

    All of it is plain, printable text.

    Attributes
    ----------
    title : str
    points : sequence of str
        Sentences, shown as a list.
    table : Table or None
    steps : sequence of str
        Names, shown with arrows between them.
    facts : sequence of (str, str)
        Labels with their sentences. An empty label continues the one before it.

    Examples
    --------
    >>> list(Passage("The order", steps=["Dig", "Pour"]).lines(width=40))
    ['  Dig → Pour']
    """

    title: str
    points: Sequence[str] = ()
    table: Table | None = None
    steps: Sequence[str] = ()
    facts: Sequence[tuple[str, str]] = ()

    def reworded(self, change: Callable[[str], str]) -> "Passage":
        """Return the passage with each of its texts changed.

        Parameters
        ----------
        change : function
            From a text to its replacement.

        Returns
        -------
        Passage

        Examples
        --------
        >>> Passage("Why").reworded(str.upper).title
        'WHY'
        """

        def each(texts: Sequence[str]) -> list[str]:
            return [change(text) for text in texts]

        table = self.table
        if table:
            table = Table(each(table.header), [each(row) for row in table.rows], table.align)
        facts = [(change(label), change(text)) for label, text in self.facts]
        return Passage(change(self.title), each(self.points), table, each(self.steps), facts)

    def lines(self, width: int, encoding: str = "utf-8") -> Iterator[str]:
        """Yield the lines under the title, in characters that the `encoding` has.

        Parameters
        ----------
        width : int
            In character cells.
        encoding : str

        Yields
        ------
        str

        Examples
        --------
        >>> list(Passage("", ["One.", "Two."]).lines(40))
        ['  - One.', '  - Two.']
        """
        # Stand-ins are wider than what they stand for, so they go in before the layout.
        fitted = self.reworded(lambda text: encodable(text, encoding))
        arrow = encodable(" → ", encoding)
        for label, text in fitted.facts:
            yield from _paragraph(text, width, label.ljust(_LABEL_WIDTH))
        line = ""
        for step in fitted.steps:  # A line breaks between steps, never inside one.
            if line and cell_len(line + arrow + step) > width:
                yield line
                line = " "
            line = f"{line}{arrow}{step}" if line else f"  {step}"
        if line:
            yield line
        if fitted.table:
            yield from (f"  {line}" for line in fitted.table.lines(width - 2))
        bullet = "  - " if len(self.points) > 1 else "  "
        for point in fitted.points:
            yield from _paragraph(point, width, bullet)


def _paragraph(text: str, width: int, lead: str) -> list[str]:
    """Wrap text, with a `lead` before its first line and as much space before the others."""
    # A null character, which printable text never holds, keeps "μ = 0.5" on one line.
    glued = re.sub(" ([=≈≤±]) ", "\0\\1\0", printable(text))
    lines = textwrap.wrap(
        glued, width, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines]
