"""Finding the rows that one reference means."""

import re
import unicodedata
from bisect import bisect, bisect_left
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from dominance.base.unicode_matching import Lookup, normal
from dominance.tables.cells.amounts import is_blank
from dominance.tables.shared.grid import tidy

__all__ = ["SEPARATOR", "Directory", "Labels", "folded"]

#: What some rows of the grid are called, by key, by name or by number.
Labels = Mapping[int, str]

#: What stands between the references in a cell.
SEPARATOR = re.compile(r"([,;|\r\n、，；])")

_WRAPPING = " \"'“”‘’[]{}"
_WHOLE_NUMBER = re.compile(r"#? ?0*([0-9]+)(?:\.0)?")
#: The key at the start of a name such as "G-1 — Dig", "[12] Dig" or "A. Dig".
_LEADING_KEY = re.compile(r"\[?(#?[^\W\d_]{0,10}[-_]?\d+(?:\.\d+)*|[A-Z](?=[.):\]]))[.):\]]? ")


def folded(text: str) -> str:
    """Drop what differs between two spellings of one reference.

    >>> folded(" 'Dig  Deep' "), folded("#012"), folded("3.0")
    ('dig deep', '12', '3')
    """
    if not text.isascii():  # Accents can be typed in two ways, and digits in full width.
        text = unicodedata.normalize("NFKC", tidy(str(text)))
    text = " ".join(text.split()).strip(_WRAPPING).rstrip(".").casefold()
    number = _WHOLE_NUMBER.fullmatch(text)
    return number[1] if number else text


def _leading_key(label: str) -> str:
    found = _LEADING_KEY.match(normal(label))
    return folded(found[1]) if found else ""


class Directory:
    """Looks a reference up in some sets of labels, of which the first that has it wins."""

    def __init__(self, *labellings: Labels) -> None:
        self._labellings = labellings
        self._exact = Lookup(self._index(str))

    def rows_called(self, reference: str) -> Sequence[int]:
        """Return the rows with that label. More than one means that it is ambiguous."""
        if rows := self._exact.find(reference):
            return rows
        plain = folded(reference)
        return self._folded.get(plain) or self._by_leading_key.get(plain, ())

    def between(self, first: int, last: int) -> list[int]:
        """Return the labelled rows from one row to another."""
        labels = self._labellings[0]
        return [row for row in range(first, last + 1) if labels.get(row)]

    def numbered(self, first: int, last: int) -> list[int]:
        """Return the rows whose labels are the whole numbers from one to another."""
        numbers = self._numbers[bisect_left(self._numbers, first) : bisect(self._numbers, last)]
        return [row for number in numbers for row in self.rows_called(str(number))]

    @cached_property
    def _numbers(self) -> list[int]:
        return sorted(int(label) for label in self._folded if re.fullmatch("[0-9]{1,18}", label))

    @cached_property
    def most_separators(self) -> int:
        """The most separators in any one label."""
        divided = filter(SEPARATOR.search, self._exact)
        return max((len(SEPARATOR.findall(label)) for label in divided), default=0)

    @cached_property
    def _folded(self) -> dict[str, list[int]]:
        return self._index(folded)

    @cached_property
    def _by_leading_key(self) -> dict[str, list[int]]:
        return self._index(_leading_key)

    def _index(self, form: Callable[[str], str]) -> dict[str, list[int]]:
        index: dict[str, list[int]] = {}
        for labels in reversed(self._labellings):
            rows_by_label: dict[str, list[int]] = {}
            for row, label in labels.items():
                if not is_blank(label) and (text := form(label)):
                    rows_by_label.setdefault(text, []).append(row)
            index |= rows_by_label
        return index
