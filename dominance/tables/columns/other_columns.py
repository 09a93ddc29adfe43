"""Which columns hold the units, the weights and the names, once the durations are known."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from dominance.base.commands import flags
from dominance.base.unit_names import unit_named
from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.cells.dependency_words import direction_of, says_none
from dominance.tables.cells.headers import field_name, header_of, is_special
from dominance.tables.columns.about import is_about, is_sure_about
from dominance.tables.columns.roles import BY_HEADER, Layout, columns_named
from dominance.tables.options import ReadOptions
from dominance.tables.shared.own_format import ID, is_own_header, is_own_list_header
from dominance.tables.shared.vocabulary import meanings, phrase, phrases, words_of

_SHORT_CODE = re.compile(r"[A-Z]{1,2}|[a-z]|[^\W\d_]{1,8}[-_]?\d+")
_DATE_OR_OUTLINE = re.compile(r"\d{1,4}([-/.])(\d\d?|[^\W\d]{3})\1\d{1,4}\b.*|\d+(\.\d+)+\.?")

#: Names count as distinct from this share of different ones: a few jobs may well share a name.
_DISTINCT = 0.8
#: With at most this share, each stands for two jobs or more on average, as a group does.
_GROUPED = 0.5


def find_unit(layout: Layout) -> None:
    for column in layout.free():
        header = layout.table.usable_headers[column]
        is_called_so = header_of(header).role == "unit"
        has_the_word = not phrases("headers.whole.unit").isdisjoint(words_of(header))
        known = [unit_named(cell) for cell in layout.profile(column).cells] if has_the_word else []
        if any(known) and (is_called_so or all(known)):
            layout.give("unit", [column], BY_HEADER)
            return


def find_weight(layout: Layout) -> None:
    """Take the column that is called weight, or else the one that speaks of value."""
    headers = layout.table.usable_headers
    for kind in ("weight", "value"):
        found = [at for at in layout.free() if header_of(headers[at]).role == kind]
        for column in found.copy():
            if doubt := _doubt_about_weight(layout, column):
                found.remove(column)
                layout.reasons[column] = doubt
                if layout.profile(column).cells:
                    layout.notes.append(
                        f"{layout.title(column)} is not used as the weight, since {doubt}. "
                        f"To use it: {flags({'weight': headers[column]})}."
                    )
        if found:
            layout.give("weight", [layout.only("weight", found)], BY_HEADER)
            return


def _doubt_about_weight(layout: Layout, column: int) -> str | None:
    table = layout.table
    if table.tracker_lists("sizes", column):
        return f"in {table.tracker['name']} it is the size of the work"
    is_custom = field_name(table.headers[column]) != table.headers[column]
    if is_custom and not all(layout.estimated(column)):
        return "some jobs have none"
    return None


@dataclass(frozen=True)
class _Column:
    """What the rules for names look at.

    `kind` is the header's role, "text" for an unknown header over words, or "links" or "key".
    `variety` is the count of different cells for each row with a duration. A `wordy` column
    stands before the durations, and has phrases that are no people.
    """

    kind: str | None
    coded: bool
    variety: float
    is_group: bool
    wordy: bool

    def names(self, *kinds: str, variety: float = 0) -> bool:
        is_plain = not self.coded and not self.is_group
        return self.kind in kinds and is_plain and self.variety >= variety


_HEADER_AND_CELLS = "its header says so, and its cells are distinct"
_ONE_LEVEL = "it holds the names for one level of the outline"

#: The first rule that some column passes decides, and the leftmost such column is taken.
_NAME_RULES: list[tuple[str, Callable[[_Column], bool]]] = [
    (_HEADER_AND_CELLS, lambda c: c.names("title", variety=_DISTINCT)),
    (_HEADER_AND_CELLS, lambda c: c.names("task", variety=_DISTINCT)),
    (BY_HEADER, lambda c: c.names("title", "task") and c.variety > _GROUPED),
    ("it describes each job", lambda c: c.names("description", variety=_DISTINCT)),
    (BY_HEADER, lambda c: c.names("title")),
    (BY_HEADER, lambda c: c.names("task")),
    ("it describes each job", lambda c: c.names("description")),
    ("its keys are words, which can serve as names", lambda c: c.names("id")),
    ("it has descriptive text", lambda c: c.names("text", variety=_DISTINCT) and c.wordy),
    (BY_HEADER, lambda c: c.kind == "title" and c.coded),
    (BY_HEADER, lambda c: c.kind in ("task", "description") and c.coded),
    ("its cells are the most distinct text", lambda c: c.names("text", variety=_DISTINCT)),
    ("its cells are the most distinct text", lambda c: c.kind == "text" and c.variety >= _DISTINCT),
    ("it is the only column that names work", lambda c: c.kind == "task"),
    ("no column has names, and it has keys", lambda c: c.kind == "id"),
    ("no column has names, and it has keys", lambda c: c.kind == "key"),
    ("no column has more distinct text", lambda c: c.kind == "text"),
    ("no other column has text", lambda c: c.kind == "links"),
]


def find_name(layout: Layout, options: ReadOptions) -> None:
    """Take the column of names, or the columns that hold those of one level each."""
    table = layout.table
    if (own := _own_names(layout)) is not None:
        layout.give("name", [own], BY_HEADER)
        return

    links = [at for at in layout.free() if direction_of(table.headers[at])]
    links += columns_named(table.headers, options.depends_on or "")
    keys = columns_named(table.headers, options.id or "")[:1]
    filled = [at for at in layout.free() if any(table.cells(at))]
    columns = {at: _described(layout, at, links, keys) for at in filled}

    levels = _numbered_levels(layout)
    # "Level 1" and "Level 2" beside a column of tasks are their groups.
    are_titles = any(header_of(_unnumbered(table.headers[at])).role == "title" for at in levels)
    has_tasks = any(column.names("title", "task") for column in columns.values())
    if levels and (not has_tasks or (are_titles and len(levels) > 1)):
        layout.give("name", levels, _ONE_LEVEL)
        return

    for reason, rule in _NAME_RULES:
        for at in (at for at, column in columns.items() if rule(column)):
            levels = _levels_around(layout, at, columns)
            layout.give("name", levels, reason if levels == [at] else _ONE_LEVEL)
            return


def _own_names(layout: Layout) -> int | None:
    """In what this package wrote the column is known, whatever its cells look like."""
    headers = layout.headers
    is_own = is_own_header(headers) or (is_own_list_header(headers) and ID in headers)
    if layout.table.grid.verbatim or is_own:
        return next((at for at in layout.free() if headers[at] in ("job", "name")), None)
    return None


def _described(layout: Layout, at: int, links: list[int], keys: list[int]) -> _Column:
    header, cells = layout.headers[at], layout.table.cells(at)
    filled = list(filter(None, cells))
    of_jobs = layout.estimated(at) or cells
    variety = len(set(of_jobs) - {""}) / len(of_jobs)
    coded = layout.profile(at).codes

    kind = header_of(header).role
    if at in links:
        # Where no cell is empty, a header such as "Blocks" may be that of the jobs.
        refers = any(says_none(cell) or looks_numeric(cell) for cell in cells)
        kind = None if refers else "links"
    elif at in keys:
        kind = "key"
    elif kind in (None, "duration", "size"):
        if links and all(map(_SHORT_CODE.fullmatch, filled)):
            kind, coded = "id", True  # These are the keys that the links refer to.
        elif kind != "size" and _is_free_text(header, filled):
            kind = "text"
    is_group = is_special(header, "groups") and variety < _DISTINCT
    has_phrases = 2 * sum(" " in cell for cell in filled) > len(filled)
    wordy = has_phrases and at < max(layout.timed(), default=0) and not is_about(header)
    return _Column(kind, coded, variety, is_group, wordy)


def _is_free_text(header: str, filled: list[str]) -> bool:
    """Tell words from numbers, dates, outlines and states."""
    is_about = any(is_sure_about(header, role) for role in ("status", "done", "share_done"))
    if is_about or phrase(header) in phrases("rows.headers.parent"):
        return False
    if all(phrase(cell) in meanings("rows.status") for cell in filled):
        return False
    ends = (filled[0], filled[-1])
    return not any(looks_numeric(cell) or _DATE_OR_OUTLINE.fullmatch(cell) for cell in ends)


def _numbered_levels(layout: Layout) -> list[int]:
    """Return columns of text such as "Title 1" and "Title 2", the outermost first."""
    table, levels = layout.table, {}
    for at in layout.free():
        word, number = _unnumbered(table.headers[at]), re.search(r"\d\d?$", table.headers[at])
        if number and phrase(word) in phrases("rows.headers.titles"):
            levels[at] = int(number[0])
    cells = [cell for at in levels for cell in table.cells(at) if cell]
    if all(map(looks_numeric, cells)):
        return []
    return sorted(levels, key=levels.__getitem__)


def _unnumbered(header: str) -> str:
    return header.rstrip("0123456789")


def _levels_around(layout: Layout, at: int, columns: dict[int, _Column]) -> list[int]:
    """Return the column of names, with any that hold those of its groups or of its parts."""
    levels = _inner_levels(layout, at, columns)
    while len(levels) > 1 and _is_a_step(layout, levels[0] - 1, columns, levels):
        levels.insert(0, levels[0] - 1)
    return levels


def _inner_levels(layout: Layout, at: int, columns: dict[int, _Column]) -> list[int]:
    """Return the columns of the first layout of levels that fits, or else just that of names."""
    table, headers = layout.table, layout.headers
    subtasks = [k for k, c in columns.items() if is_special(headers[k], "subtasks") and not c.coded]
    tasks = [k for k, c in columns.items() if c.kind in ("title", "task") and not c.coded]
    outer = [k for k in tasks if subtasks and k < subtasks[0]]
    if outer and columns[subtasks[0]].kind == "text" and not _is_checkbox(layout, subtasks[0]):
        return [outer[-1], subtasks[0]]

    # Names that step to the right, with a column for each level.
    levels = [at]
    while _is_a_step(layout, levels[-1] + 1, columns, levels):
        levels.append(levels[-1] + 1)
    if len(levels) > 1:
        return levels

    # A story that is written once, or again and again, beside each of its tasks.
    is_coarse = columns[at].variety < _DISTINCT
    if _may_name(layout, at + 1, columns) and is_coarse and all(layout.estimated(at + 1)):
        has_gaps = not all(layout.estimated(at)) and columns[at + 1].variety > columns[at].variety
        if has_gaps or columns[at + 1].kind == "task":
            return [at, at + 1]

    # A story that has a row of its own, with no task in it.
    if _may_name(layout, at - 1, columns):
        pairs = list(zip(table.cells(at - 1), table.cells(at), strict=True))
        stories = [story for story, _ in pairs]
        own_rows = [k for k, (story, task) in enumerate(pairs) if story and not task]
        if own_rows and all(stories.index(stories[k]) == k for k in own_rows):
            return [at - 1, at]
    return [at]


def _may_name(layout: Layout, at: int, columns: dict[int, _Column]) -> bool:
    """Tell whether a column has words that could name jobs or their groups."""
    if at not in columns:
        return False
    header, column = layout.headers[at], columns[at]
    is_text = column.kind in ("text", "title", "task", "description")
    is_category = column.kind == "other" and is_special(header, "groups")
    return (is_text or is_category) and not column.coded and not is_about(header)


def _is_a_step(layout: Layout, at: int, columns: dict[int, _Column], levels: list[int]) -> bool:
    """It is meant for names, and has them only in the rows in which the `levels` have none."""
    if not _may_name(layout, at, columns):
        return False
    table, header = layout.table, layout.headers[at]
    is_meant = not header or columns[at].kind in ("title", "task") or is_special(header, "groups")
    rows = zip(table.cells(at), *map(table.cells, levels), strict=True)
    return is_meant and not any(own and any(others) for own, *others in rows)


def _is_checkbox(layout: Layout, column: int) -> bool:
    return all(phrase(cell) in meanings("rows.checkbox") for cell in layout.profile(column).cells)
