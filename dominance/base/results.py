"""What all results share: strict JSON, and wording that any medium can style."""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

from dominance.base.console_text import encodable, encoding_of
from dominance.base.passages import Passage, Table
from dominance.base.short_repr import Brief
from dominance.base.text import printable

__all__ = [
    "Passage",
    "Result",
    "Table",
    "markdown",
    "notes_passages",
    "plain_text",
    "warning_passages",
]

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
    return {
        field.name: _plain(getattr(record, field.name))
        for field in fields(record)
        if not field.name.startswith("_")
    }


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
