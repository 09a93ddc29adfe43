"""Taking a cell of links apart, as people and tools write one, and finding the rows it means."""

import re
from bisect import bisect, bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from dominance.base.unicode_matching import Lookup, normal
from dominance.tables.cells.amounts import QUALIFIER, is_blank
from dominance.tables.cells.dependency_words import Direction, direction_of, folded, says_none
from dominance.tables.cells.lags import TYPE
from dominance.tables.shared.grid import Listed, tidy
from dominance.tables.shared.vocabulary import section

#: What some rows of the grid are called, by key, by name or by number.
Labels = Mapping[int, str]

#: What stands between the references in a cell.
_SEPARATOR = re.compile(r"([,;|\r\n、，；])")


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
        divided = filter(_SEPARATOR.search, self._exact)
        return max((len(_SEPARATOR.findall(label)) for label in divided), default=0)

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


@dataclass(frozen=True, slots=True)
class Reference:
    """One job that a cell mentions."""

    text: str
    #: The grid's rows that it may mean: none if it is unknown, several if it is ambiguous.
    rows: Sequence[int]
    #: The type and the lag that came with it, if any.
    terms: str = ""
    #: Whether it is a range or a group, and so means all its rows.
    ranged: bool = False
    #: Which way it runs, if the cell itself says so.
    direction: Direction | None = None

    @property
    def is_clear(self) -> bool:
        return self.ranged or len(self.rows) == 1


_LAG = r"[-+−] ?\d+(?:\.\d+)? ?"
#: "days", "d?", "calendar days", "%", or MS Project's elapsed "e%".
_UNIT = rf"(?:[^\W\d_]?%\??|(?:{QUALIFIER} )?[^\W\d_]+\.?\??(?: {QUALIFIER})?)"
_BEFORE_TYPE = (
    r"(?<=\d)"  # 3FS
    r"|[ :(\[]+"  # Dig (FS)
    r"|-(?=..[=>]P|..$)"  # 3-FS=P2D, as GanttProject writes it
    r"|(?=.. ?[-+])"  # DigFS+2d
    r"|(?-i:(?<=[A-Z])(?=[A-Z]{2}$))"  # AFS, but not "Reefs"
)
_TYPE_AND_LAG = rf"(?:{_BEFORE_TYPE}){TYPE}(?:[=>]P[-\w]+| ?(?:{_LAG}|\d+ ?){_UNIT}?)?[)\]]?$"
#: The "-1FS" of "G-1FS" is no lag.
_LAG_ALONE = rf" ?\(?(?:{_LAG}(?! ?{TYPE}$){_UNIT}|(?<=\W)lag:? ?[-+]?[\d.]+ ?{_UNIT}?)\)?$"
#: What may follow a reference: "FS", "FS+2 days", " (SS-50%)", ": FS 2", "+2d" or "-1 day".
_TYPE_OR_LAG = re.compile(f"{_TYPE_AND_LAG}|{_LAG_ALONE}", re.I)
#: The last resort is a type, and then anything. A plan tells whether that is a lag.
_TYPE_AND_TEXT = re.compile(rf"(?:{_BEFORE_TYPE}){TYPE}(?: ?[-+−–=]| lag\b).*", re.I)
#: What may stand before one: "(FS)", "[SS+2d] " or "FS: ".
_TYPE_IN_FRONT = re.compile(rf"[(\[]?{TYPE}(?: ?{_LAG}{_UNIT}?)?(?:[)\]: ]+|(?=\d))", re.I)
#: Ways to find the type and the lag in a piece.
_Finders = Sequence[Callable[[str], re.Match[str] | None]]
_USUAL_TERMS: _Finders = (_TYPE_OR_LAG.search, _TYPE_IN_FRONT.match)
#: The comma of "3EA+1,5 Tage" separates nothing, unlike that of "3EA+1,5EA".
_COMMA_IN_LAG = re.compile(rf"([-+] ?\d+),(?=\d+ ?(?!{TYPE}\b){_UNIT})", re.I)
_RANGE = re.compile(r" ?(?:[-–—]|\.\.+| to | bis ) ?")
#: Signs that names hold too often to be split at before the whole has been tried.
_WEAK_SEPARATORS = (
    re.compile(rf"(?:^| )(?:{'|'.join(section('links.and'))}) | ?& ?", re.I),
    re.compile(rf" ?(?:(?<!\d{TYPE})\+|/) ?", re.I),  # The plus of "1FS+" begins a lag.
    re.compile(r"\s+"),
    re.compile(r" ?[-–] ?"),
    re.compile(r"(?<=\d) ?[^\d\s.] ?(?=\d)"),  # Any one sign between numbers.
)
#: Where a reference stands among other text.
_EMBEDDED = (
    re.compile(r"[-*•] (.+)"),  # A bullet.
    re.compile(r"\((.+)\)"),
    re.compile(r"(.+?) ?\([^()]*\)"),  # A remark follows.
    re.compile(r"(\S+?)(?::| [-–—]) .+"),  # The key, and then the name.
    re.compile(r"([^\d\s]\S*\d) \D+"),
    re.compile(r"(?:task|job|activity|step|row|item|id|no\.?|nr\.?) ?(\S+)", re.I),
    re.compile(r"https?://\S+/([^/\s]+)"),
)
#: Longer pieces are prose. They are looked up whole, which keeps the work in proportion.
_LONGEST_PIECE = 300
_LONGEST_LABEL = 4  # In words, as in "is depended on by".
_MOST_PIECES_IN_A_NAME = 20


def references_in(cell: str, directory: Directory) -> list[Reference]:
    """Return the references in a cell. A label that holds a separator stays in one piece.

    >>> names = Directory({1: "Dig, then rake", 2: "Buy"})
    >>> [found.rows for found in references_in("dig, then rake, Buy (SS); Pay", names)]
    [[1], [2], ()]
    """
    if isinstance(cell, Listed):
        return [found for item in cell.items for found in references_in(item, directory)]
    if rows := directory.rows_called(cell):
        return [Reference(cell, rows, ranged=directory.is_group(cell))]

    references: list[Reference] = []
    direction, unordered = None, False  # A label counts until the next one.
    for piece in _pieces(_COMMA_IN_LAG.sub(r"\1.", cell), directory):
        found = _resolved(piece, directory)
        if found is None:
            label, piece = _without_label(piece)
            if label:
                direction, unordered = direction_of(label), label in section("links.unordered")
                found = _resolved(piece, directory)
        if unordered or (found is None and says_none(piece)):
            continue
        found = found or _partly_resolved(piece, directory)
        references += [replace(one, direction=direction) for one in found] if direction else found
    return references


def _pieces(cell: str, directory: Directory) -> list[str]:
    """Split at separators, but keep together the longest run of pieces that is a label."""
    parts = _SEPARATOR.split(cell)  # Pieces at even places, separators at odd ones.
    reach = 2 * min(directory.most_separators, _MOST_PIECES_IN_A_NAME)
    pieces, start = [], 0
    while start < len(parts):
        ends = range(min(start + reach, len(parts) - 1), start, -2)
        joined = (end for end in ends if directory.rows_called("".join(parts[start : end + 1])))
        end = next(joined, start)
        pieces.append(tidy("".join(parts[start : end + 1])))
        start = end + 2
    return list(filter(None, pieces))


def _without_label(piece: str) -> tuple[str, str]:
    """Split "is blocked by G-1" into its label, which may be empty, and the rest."""
    gaps = list(re.finditer(r"[: ]+", piece))[:_LONGEST_LABEL]
    labels = [(piece[: gap.start()].casefold().removeprefix("is "), gap.end()) for gap in gaps]
    for label, end in reversed(labels):
        if label in section("links.unordered") or direction_of(label):
            return label, piece[end:]
    return "", piece


def _resolved(piece: str, directory: Directory) -> list[Reference] | None:
    """Read a piece as one reference or as several, but only if every one of them is known."""
    if found := _single(piece, directory):
        return [found]
    if says_none(piece):
        return None
    if span := _range(piece, directory):
        return span
    splits = [separator.split(piece) for separator in _WEAK_SEPARATORS]
    if piece.isalpha() and piece.isupper() and len(set(piece)) == len(piece):
        splits.append(list(piece))  # Letters run together, as in "BC".
    for parts in splits:
        singles = [_single(part, directory) for part in parts if part] if len(parts) > 1 else []
        if singles and all(singles):
            return list(filter(None, singles))
    for pattern in _EMBEDDED if len(piece) <= _LONGEST_PIECE else ():
        if (inner := pattern.fullmatch(piece)) and (found := _single(inner[1], directory)):
            return [found]
    found = _single(piece, directory, [_TYPE_AND_TEXT.search])
    return [found] if found else None


def _partly_resolved(piece: str, directory: Directory) -> list[Reference]:
    """Keep what is known of "Dig and the permit", and report the rest as unknown."""
    parts = list(filter(None, _WEAK_SEPARATORS[0].split(piece)))
    singles = [_single(part, directory) for part in parts]
    if not any(singles):
        return [Reference(piece, ())]
    return [found or Reference(part, ()) for part, found in zip(parts, singles, strict=True)]


def _single(piece: str, directory: Directory, finders: _Finders = _USUAL_TERMS) -> Reference | None:
    if rows := directory.rows_called(piece):
        return Reference(piece, rows, ranged=directory.is_group(piece))
    for find in finders if len(piece) <= _LONGEST_PIECE else ():
        if terms := find(piece):
            label = piece[: terms.start()] + piece[terms.end() :]
            if rows := directory.rows_called(label):
                return Reference(piece, rows, terms[0], directory.is_group(label))
    return None


def _range(piece: str, directory: Directory) -> list[Reference] | None:
    """Read "1-3" by number, and "T1-T3" by the order of the rows."""
    for dash in _RANGE.finditer(piece) if len(piece) <= _LONGEST_PIECE else ():
        ends = piece[: dash.start()], piece[dash.end() :]
        first, last = map(directory.rows_called, ends)
        if len(first) != 1 or len(last) != 1:
            continue
        if all(end.isdecimal() for end in ends):
            spanned = directory.numbered(int(ends[0]), int(ends[1]))
        else:
            spanned = directory.between(first[0], last[0])
        return [Reference(piece, spanned, ranged=True)] if spanned else None
    return None
