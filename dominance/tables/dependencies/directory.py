"""Finding the rows that one reference means."""

import re
from bisect import bisect, bisect_left
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from dominance.base.unicode_matching import Lookup, normal
from dominance.tables.cells.amounts import is_blank
from dominance.tables.cells.dependency_words import folded

#: What some rows of the grid are called, by key, by name or by number.
Labels = Mapping[int, str]

#: What stands between the references in a cell.
SEPARATOR = re.compile(r"([,;|\r\n、，；])")


def _first_word(label: str) -> str:
    """Return the "G-1" of "G-1 — Dig", the "12" of "[12] Dig", or the "A" of "A. Dig"."""
    word, space, _ = normal(label).partition(" ")
    return folded(word.strip("[]():.")) if space else ""


class Directory:
    """Looks a reference up in some sets of labels, of which the first that has it wins.

    After those come the labels of `groups`, and last the first words of labels.
    """

    def __init__(self, *labellings: Labels, groups: Sequence[Labels] = ()) -> None:
        self._labellings, self._groups = labellings, _index(groups, folded)
        self._exact = Lookup(_index(labellings, str))

    def rows_called(self, reference: str) -> Sequence[int]:
        """Return the rows with that label. Several are ambiguous, unless it `is_group`."""
        if rows := self._exact.find(reference):
            return rows
        plain = folded(reference)
        found = self._folded.get(plain) or self._groups.get(plain)
        return found or self._by_first_word.get(plain, ())

    def is_group(self, reference: str) -> bool:
        """Tell whether a reference means all the rows of a group."""
        group = self._groups.get(folded(reference)) if self._groups else None
        return group is not None and group == self.rows_called(reference)

    def between(self, first: int, last: int) -> list[int]:
        """Return the labelled rows from one row to another."""
        rows = self._labelled
        return rows[bisect_left(rows, first) : bisect(rows, last)]

    def numbered(self, first: int, last: int) -> list[int]:
        """Return the rows whose labels are the whole numbers from one to another."""
        numbers, rows = self._by_number
        return rows[bisect_left(numbers, first) : bisect(numbers, last)]

    @cached_property
    def _labelled(self) -> list[int]:
        return sorted(row for row, label in self._labellings[0].items() if label)

    @cached_property
    def _by_number(self) -> tuple[list[int], list[int]]:
        """The labels that are whole numbers, rising, and the row of each."""
        labels = (label for label in self._folded if re.fullmatch("[0-9]{1,18}", label))
        pairs = sorted((int(label), row) for label in labels for row in self.rows_called(label))
        return [number for number, _ in pairs], [row for _, row in pairs]

    @cached_property
    def most_separators(self) -> int:
        """The most separators in any one label."""
        divided = filter(SEPARATOR.search, self._exact)
        return max((len(SEPARATOR.findall(label)) for label in divided), default=0)

    @cached_property
    def _folded(self) -> dict[str, list[int]]:
        return _index(self._labellings, folded)

    @cached_property
    def _by_first_word(self) -> dict[str, list[int]]:
        return _index(self._labellings, _first_word)


def _index(labellings: Sequence[Labels], form: Callable[[str], str]) -> dict[str, list[int]]:
    index: dict[str, list[int]] = {}
    for labels in reversed(labellings):
        rows_by_label: dict[str, list[int]] = {}
        for row, label in labels.items():
            if not is_blank(label) and (text := form(label)):
                rows_by_label.setdefault(text, []).append(row)
        index |= rows_by_label
    return index
