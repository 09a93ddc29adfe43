"""Which rows stand under which: by level, by number, by title column, by parent or by indent."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from dominance.model.dependencies import find_cycle
from dominance.tables.cells.dependency_words import key_rank
from dominance.tables.cells.headers import has_word
from dominance.tables.rows.body import Body
from dominance.tables.rows.clues import columns_about, free_columns, rough_sizes, unestimated_rows
from dominance.tables.shared.vocabulary import phrase, phrases

#: No outline is deeper. The cap keeps a column of rising numbers from costing quadratic time.
_DEEPEST = 50
_NUMBER = re.compile(r"[\w-]+(?:\.\d+)*")
_LEADING_NUMBER = re.compile(r"(\d+(?:\.\d+)*)\.? \S")
_CODE = re.compile(r"\w+(?:\.\w+)*")


@dataclass(frozen=True)
class Outline:
    """The `parent` of each row that has one, and the `sign` that shows it, for the reasons.

    `rolls_up` is false where a parent's estimate may as well be work of its own, and
    `own_work` has the parents whose estimate is too small to be anything else.
    """

    parent: dict[int, int] = field(default_factory=dict)
    sign: str = ""
    column: int | None = None
    rolls_up: bool = True
    own_work: frozenset[int] = frozenset()

    def above(self, row: int) -> Iterator[int]:
        """Yield a row's parent, then that one's parent, and so on."""
        for _ in range(_DEEPEST):
            if row not in self.parent:
                return
            yield (row := self.parent[row])


def outline_of(body: Body) -> Outline:
    """Return the first outline that a rule finds. What a header states comes before a guess."""
    stated = [_by_level, _by_numbering, _by_titles, _by_parent]
    guessed = [_by_indentation, _by_folding, _by_unlabelled_numbers, _by_type]
    found = (outline for rule in stated + guessed for outline in rule(body) if outline.parent)
    outline = None if body.literal else next(found, None)
    return Outline() if outline is None else _confirmed(outline, rough_sizes(body))


def _confirmed(outline: Outline, sizes: dict[int, float]) -> Outline:
    """A roll-up is no less than its largest part. If one parent is less, none is a roll-up."""
    parts = ((group, size) for row, size in sizes.items() for group in outline.above(row))
    own_work = frozenset(group for group, size in parts if 0 < sizes.get(group, 0) < size)
    return replace(outline, own_work=own_work, rolls_up=outline.rolls_up and not own_work)


def _by_type(body: Body) -> Iterator[Outline]:
    """A row of a type such as Summary, or with a yes under that word, heads those that follow."""
    groups = phrases("rows.labels.groups")
    for column in free_columns(body):
        header = body.layout.headers[column]
        is_checkbox = phrase(header) in groups and body.layout.profile(column).checkboxes
        if not is_checkbox and not has_word(header, "types"):
            continue
        marks = phrases("rows.checkbox.ticked") if is_checkbox else groups
        cells = body.column(column)
        heads = {cell for cell in set(cells) if phrase(cell) in marks}
        # Seen from the last row, a job has the depth 0, and a head is less deep than its parts.
        depths, depth = {}, 0
        for row, cell in zip(reversed(body.rows), reversed(cells), strict=True):
            if cell not in heads:
                depth = 0
            elif is_checkbox or depth == 0:  # A yes has parts, be it only the group under it.
                depth -= 1
            depths[row] = depth
        parent = _nested(dict(reversed(depths.items()))) if heads else {}
        yield Outline(parent, body.layout.title(column), column)


def _by_level(body: Body) -> Iterator[Outline]:
    sure = columns_about(body, "level")
    for column in sure + columns_about(body, "vague_level"):
        cells = [cell.removesuffix(".0") for cell in body.column(column)]
        pairs = zip(body.rows, cells, strict=True)
        levels = {row: int(cell) for row, cell in pairs if re.fullmatch("[0-9]{1,2}", cell)}
        parent = _nested(levels)
        if column in sure or _adds_up(parent, rough_sizes(body)):
            yield Outline(parent, body.layout.title(column), column)


def _by_numbering(body: Body) -> Iterator[Outline]:
    for column in columns_about(body, "numbering"):
        numbers = _numbers(body.rows, body.column(column), _CODE)
        yield Outline(_by_prefix(numbers), body.layout.title(column), column)


def _by_unlabelled_numbers(body: Body) -> Iterator[Outline]:
    """Keys, a first column or the names may be numbered 1, 1.1, 1.2, 2.

    Decimals look the same, so each group must be followed at once by its part number 1.
    """
    headers = body.layout.headers
    free = free_columns(body)
    columns = [at for at in free if key_rank(headers[at]) is not None or not any(headers[:at])]
    sources: list[tuple[int | None, list[str]]] = [(at, body.column(at)) for at in columns]
    # Each level may have a column of its own, with no header.
    before_names = headers[: body.layout.columns.get("name", 0)]
    if not all(before_names):
        steps = map(body.column, range(len(before_names)))
        sources.append((None, list(map("".join, zip(*steps, strict=True)))))
    names = body.cells.get("name", [])
    if re.search(r"\n\d+\.\d", "\n".join(names)):
        matches = map(_LEADING_NUMBER.match, names)
        sources.append((None, [found[1] if found else "" for found in matches]))

    for column, cells in sources:
        if any(then == f"{first}-1" for first, then in pairwise(cells[:_DEEPEST])):
            cells = [cell.replace("-", ".") for cell in cells]
        if not re.search("[.,]", "".join(cells)):
            continue
        numbers = _numbers(body.rows, cells, _NUMBER)
        parent = _by_prefix(numbers)
        next_number = {row: numbers[below] for row, below in pairwise(numbers)}
        after_groups = ((numbers[group], next_number.get(group)) for group in parent.values())
        if all(below in ((*number, "1"), (*number, "01")) for number, below in after_groups):
            sign = "their numbers" if column is None else body.layout.title(column)
            yield Outline(parent, sign, column)


def _by_titles(body: Body) -> Iterator[Outline]:
    """Each level has a column of names. A row may repeat the names of the levels above it."""
    columns = body.layout.parts.get("name", [])
    parent = {}
    # The title of each open level, and its row if it has one of its own.
    heads: dict[int, tuple[str, int | None]] = {}
    for row in body.rows if columns else ():
        titles = {level: text for level, at in enumerate(columns) if (text := body.text(row, at))}
        for level, title in titles.items():
            is_own = level == max(titles)
            if is_own or title != heads.get(level, ("", None))[0]:
                heads = {outer: head for outer, head in heads.items() if outer < level}
                heads[level] = title, row if is_own else None
        groups = [group for _, group in heads.values() if group is not None and group != row]
        if titles and groups:
            parent[row] = groups[-1]
    yield Outline(parent, "the columns of their names")


def _by_parent(body: Body) -> Iterator[Outline]:
    headers = body.layout.headers
    for column in columns_about(body, "parent"):
        keys = [body.column(at) for at in free_columns(body) if key_rank(headers[at]) is not None]
        row_of: dict[str, int] = {}
        for labels in [body.cells.get("name", []), *keys]:
            row_of |= {label: row for label, row in zip(labels, body.rows, strict=False) if label}
        cells = zip(body.rows, body.column(column), strict=True)
        parent = {row: row_of[cell] for row, cell in cells if row_of.get(cell, row) != row}
        if not find_cycle(len(body.grid.rows), parent.items()):
            yield Outline(parent, body.layout.title(column), column, rolls_up=False)


def _by_indentation(body: Body) -> Iterator[Outline]:
    if (column := body.layout.columns.get("name")) is None:
        return
    cells = body.grid.column(column, 0)
    if not body.grid.indents and not re.search(r"\0\s", "\0".join(cells)):
        return
    depths = {}
    for row in filter(lambda row: cells[row].strip(), body.rows):
        margin = cells[row].removesuffix(cells[row].lstrip()).expandtabs(4)
        # A sheet's indent is about as wide as two spaces.
        depths[row] = 2 * body.grid.indents.get((row, column), 0) + len(margin)
    parent = _nested(depths)
    if parent and _is_deliberate(depths, parent, unestimated_rows(body)):
        yield Outline(parent, "their indentation")


def _by_folding(body: Body) -> Iterator[Outline]:
    """A sheet's grouped rows have their summary above or below, whatever the sheet is set to.

    Ordinary jobs get folded away too, so a summary must be blank or the sum of its rows. Bold rows
    in Markdown may also span parts that overlap, if there are several and the first row is one.
    """
    if not body.grid.row_levels:
        return
    depths = [(row, body.grid.row_levels.get(row, 0)) for row in body.rows]
    ways = [_nested(dict(depths)), _nested(dict(reversed(depths)))]
    sizes = rough_sizes(body)
    for parent in reversed(ways) if body.grid.sums_below else ways:
        is_bold = body.grid.kind == "text"
        heads_all = len(set(parent.values())) > 1 and set(body.rows) <= {*parent, *parent.values()}
        if _adds_up(parent, sizes, may_overlap=is_bold and heads_all):
            yield Outline(parent, "the bold type" if is_bold else "the sheet's grouping")


def _adds_up(parent: dict[int, int], sizes: dict[int, float], may_overlap: bool = False) -> bool:
    """Tell whether every parent is blank, or the sum of its rows, or else no less than each."""
    if may_overlap:
        return all(sizes.get(row, 0) <= sizes.get(group, math.inf) for row, group in parent.items())
    sums = dict.fromkeys(parent.values(), 0.0)
    for row, group in parent.items():
        sums[group] += sizes.get(row, 0)
    return all(math.isclose(sizes.get(group, total), total) for group, total in sums.items())


def _is_deliberate(depths: dict[int, int], parent: dict[int, int], bare: Collection[int]) -> bool:
    """Tell indentation from stray spaces and padding, which must not cost a job its estimate."""
    if all(group in bare for group in parent.values()):
        return True
    steps = {depths[row] - depths[group] for row, group in parent.items()}
    starts_outermost = next(iter(depths.values())) == min(depths.values())
    return starts_outermost and len(parent) > 1 and len(steps) == 1 and min(steps) > 1


def _nested(depths: dict[int, int]) -> dict[int, int]:
    """A row's parent is the nearest row above it that is less deep."""
    parent, open_groups = {}, list[int]()
    for row, depth in depths.items():
        while open_groups and depths[open_groups[-1]] >= depth:
            open_groups.pop()
        if open_groups:
            parent[row] = open_groups[-1]
        open_groups.append(row)
    return parent


def _numbers(
    rows: Sequence[int], cells: Sequence[str], form: re.Pattern[str]
) -> dict[int, tuple[str, ...]]:
    """Split each number at its points. "2", "2." and "2.0" are the same.

    Where the comma is decimal, a spreadsheet saves 1.1 as 1,1.
    """
    plain = (re.sub(r"(\.0)*\.?$", "", cell[:100].replace(",", ".")) for cell in cells)
    pairs = zip(rows, plain, strict=True)
    return {row: tuple(number.split(".")) for row, number in pairs if form.fullmatch(number)}


def _by_prefix(numbers: dict[int, tuple[str, ...]]) -> dict[int, int]:
    """A row's parent is the row whose number is the longest start of its own."""
    row_of = {number: row for row, number in reversed(numbers.items())}
    parent = {}
    for row, number in numbers.items():
        starts = [number[:length] for length in range(1, len(number)) if number[:length] in row_of]
        if starts:
            parent[row] = row_of[starts[-1]]
    return parent
