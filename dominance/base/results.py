"""What all results share: strict JSON, a short `repr`, and wording that any medium can style."""

import re
import reprlib
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from itertools import zip_longest
from typing import Any

from rich.cells import cell_len

from dominance.base.text import encodable, encoding_of, printable, wrapped

_GUTTER = "  "
#: Narrower columns would break most names, so a table overflows the line instead.
_NARROWEST = 20
#: The longest label, "Start with", and a gutter of three.
_LABEL_WIDTH = 13

#: What Markdown would act on.
_MARKUP = re.compile(
    r"""
    [\\`*_\[\]<>|$&~#!]  # Emphasis, code, links, tags, cells, formulas and headings.
    | ^[-+]              # A bullet.
    | (?<=\d)[.)](?=[ ])  # The number of an item.
    | :(?=//)            # An address, which would become a link.
    """,
    re.VERBOSE,
)

#: Fields are listed until they fill this many characters: about three lines of a console.
_ROOM = 240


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
        columns = list(zip(widths, self.align, strict=True))
        for cap in range(max(room, _NARROWEST), _NARROWEST - 1, -1):
            capped = [min(size, cap) if side == "<" else size for size, side in columns]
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
    if text.startswith("--"):  # Options are there to be copied, which a break would spoil.
        return [lead + printable(text)]
    # A null character, which printable text never holds, keeps "μ = 0.5" on one line.
    glued = re.sub(" ([=≈≤±]) ", "\0\\1\0", printable(text))
    lines = textwrap.wrap(
        glued, width, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines]


def notes_passages(notes: Sequence[str]) -> list[Passage]:
    """Return a passage of notes, or none if there is nothing to note."""
    return [Passage("Notes", notes)] if notes else []


def warning_passages(warnings: Sequence[str]) -> list[Passage]:
    """Return a passage of warnings, or none if there is no warning."""
    return [Passage("Check first: these may make the answer wrong", warnings)] if warnings else []


def plain_text(passages: Sequence[Passage], width: int = 100, encoding: str = "utf-8") -> str:
    """Lay passages out as text, in characters that the `encoding` has."""
    blocks = (
        filter(None, [encodable(part.title, encoding), *part.lines(width, encoding)])
        for part in passages
    )
    return "\n\n".join("\n".join(lines) for lines in blocks)


def markdown(passages: Sequence[Passage]) -> str:
    """Lay passages out as Markdown, in which users' text stays text."""

    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(cells)} |"

    blocks = []
    for part in passages:
        if part.title:
            blocks.append(f"**{_literal(part.title)}**")
        facts = [(f"- **{label}**" if label else "  -", text) for label, text in part.facts]
        blocks.append("\n".join(f"{lead} {_literal(text)}" for lead, text in facts))
        blocks.append(" → ".join(map(_literal, part.steps)))
        if table := part.table:
            rows = [line(list(map(_literal, row))) for row in (table.header, *table.rows)]
            rows.insert(1, line(["--:" if side == ">" else ":--" for side in table.align]))
            blocks.append("\n".join(rows))
        blocks.append("\n".join(f"- {_literal(point)}" for point in part.points))
    return "\n\n".join(filter(None, blocks))


def _literal(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))


class Brief:
    """A dataclass whose `repr` gives its first fields, and the first items of each."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        # `dataclass` writes over a `__repr__` that is only inherited.
        setattr(cls, "__repr__", _brief)  # noqa: B010


class _Shortener(reprlib.Repr):
    """Shows a field so briefly that several fit into `_ROOM`."""

    def __init__(self) -> None:
        super().__init__()
        self.maxlevel = 2  # Layers are lists of lists.
        self.maxlist = 4
        self.maxdict = 2  # An entry, such as a name with its segment, is longer than a name.
        self.maxstring = 48  # A name, but not a sentence.
        self.maxother = 120  # The repr of an `Instance`, which is short already.

    def repr_instance(self, x: Any, level: int) -> str:
        if is_dataclass(x):
            return f"{type(x).__name__}(...)"
        return super().repr_instance(x, level)


def _brief(record: Any) -> str:
    shortener = _Shortener()
    shown: list[str] = []
    for field in fields(record):
        if not field.repr or field.name.startswith("_"):
            continue
        text = f"{field.name}={shortener.repr(getattr(record, field.name))}"
        if shown and sum(map(len, shown)) + len(text) > _ROOM:
            shown.append("...")
            break
        shown.append(text)
    return encodable(f"{type(record).__name__}({', '.join(shown)})")


class Result(Brief):
    """A frozen dataclass that prints well and converts to strict JSON."""

    def passages(self) -> list[Passage]:
        """Return the result in words."""
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as dicts, lists, text, finite numbers and None.

        Returns
        -------
        dict

        Examples
        --------
        >>> import dominance as dm
        >>> dm.advise(dm.Instance([1, 3], [5, 7])).to_dict()["order"]
        ['J1', 'J2']
        """
        return _fields_of(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickle. A field that an earlier format version lacked gets its default."""
        for field in fields(self):  # type: ignore[arg-type]
            if field.default_factory is not MISSING:
                vars(self)[field.name] = field.default_factory()
        vars(self).update(state)

    def _repr_markdown_(self) -> str:
        return markdown(self.passages())

    def __str__(self) -> str:
        # `print` gives no other chance to avoid what its stream would refuse.
        return plain_text(self.passages(), encoding=encoding_of(sys.stdout))


def _fields_of(record: Any) -> dict[str, Any]:
    public = (field.name for field in fields(record) if not field.name.startswith("_"))
    return {name: _plain(getattr(record, name)) for name in public}


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | float | int):
        return value
    if isinstance(value, Result):
        return value.to_dict()
    if is_dataclass(value):
        return _fields_of(value)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value]
