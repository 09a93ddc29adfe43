"""The rows that could be the header, each with a sample of the table under it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, islice, zip_longest
from typing import Any

from dominance.base.unit_names import unit_named
from dominance.tables.cells.amounts import is_blank, looks_numeric, parse_range, without_remark
from dominance.tables.cells.headers import has_word, header_of, is_special
from dominance.tables.cells.numerals import BadCell
from dominance.tables.cells.profiles import Profile
from dominance.tables.shared.grid import Grid, tidy
from dominance.tables.shared.own_format import PLAN_ENDS_WITH, is_plan_header, own_columns
from dominance.tables.shared.vocabulary import phrase, section, words_of

#: Rows that are not blank, with their positions in the grid.
Rows = list[tuple[int, list[str]]]

#: A column is judged by so many of its cells. An export may begin with many tickets that have no
#: estimate, so they are sought far down, but not through a million rows.
_SAMPLE_CELLS = 100
_SAMPLE_DEPTH = 5_000

#: No table has so many columns in a row that are called a, m, b or w; a working week has.
_WEEK = 5


@dataclass(frozen=True, eq=False)
class Candidate:
    """A header in the grid's rows from `top` to just before `start`, and the first rows `below`."""

    grid: Grid
    top: int
    start: int
    headers: Sequence[str]
    below: Sequence[Sequence[str]]
    _profiles: dict[int, Profile] = field(default_factory=dict, init=False)

    def cells(self, column: int) -> list[str]:
        """Return a column's cell in each of the rows `below`."""
        return [row[column] if column < len(row) else "" for row in self.below]

    def profile(self, column: int) -> Profile:
        """Return what a column holds, by its first cells that are not blank."""
        if column not in self._profiles:
            rows = self.grid.rows[self.start : self.start + _SAMPLE_DEPTH]
            cells = (tidy(row[column]) for row in rows if column < len(row) and row[column])
            filled = (cell for cell in cells if not is_blank(cell))
            self._profiles[column] = Profile(list(islice(filled, _SAMPLE_CELLS)))
        return self._profiles[column]

    def has_numbers(self, column: int) -> bool:
        return any(looks_numeric(without_remark(cell)) for cell in self.profile(column).distinct)

    def rises(self, *columns: int) -> bool:
        """Tell whether some columns have single numbers in the same rows, never a larger first."""
        compared = False
        for cells in zip(*map(self.cells, columns), strict=True):
            try:
                ends = [parse_range(cell.replace(",", "."), ".") for cell in cells]
            except BadCell:  # A heading, or a fault that is reported with its row.
                if any(map(is_blank, cells)) and any(map(looks_numeric, cells)):
                    return False
                continue
            terms = [end[0][0] for end in ends]
            is_comparable = len({term.unit for term in terms}) == 1
            if max(map(len, ends)) > 1 or (is_comparable and terms != sorted(terms)):
                return False
            compared = True
        return compared

    @cached_property
    def tracker(self) -> dict[str, Any]:
        """The entry of [[trackers]] whose signature the headers have, or an empty one."""
        return _tracker_of(self.headers)

    def tracker_lists(self, key: str, column: int) -> bool:
        """Tell whether a column's header is in a list of the `tracker`."""
        return phrase(self.headers[column]) in map(phrase, self.tracker.get(key, ()))

    @cached_property
    def plan_columns(self) -> dict[str, int]:
        """The columns by key if this is the header of a written plan, and else none."""
        columns = own_columns(self.headers) if is_plan_header(self.headers) else {}
        return {key: at for key, at in columns.items() if at <= columns[PLAN_ENDS_WITH]}

    @cached_property
    def twins(self) -> dict[int, list[int]]:
        """Map the best filled of the columns that share a header to the others."""
        by_header: dict[str, list[int]] = {}
        for column, header in enumerate(self.headers):
            by_header.setdefault(header, []).append(column)
        twins = {}
        for header, columns in by_header.items():
            if header and len(columns) > 1:
                best = max(columns, key=lambda column: count_filled(self.cells(column)))
                twins[best] = [column for column in columns if column != best]
        return twins

    @cached_property
    def usable_headers(self) -> list[str]:
        """The headers, without a calendar, the emptier `twins`, or what a plan carries along."""
        unusable = {column for others in self.twins.values() for column in others}
        columns = range(len(self.headers))
        if self.plan_columns:
            unusable.update(columns[self.plan_columns[PLAN_ENDS_WITH] + 1 :])
        for is_day, run in groupby(columns, lambda at: is_special(self.headers[at], "weekdays")):
            if is_day and len(days := list(run)) >= _WEEK:
                unusable.update(days)
        return ["" if at in unusable else header for at, header in enumerate(self.headers)]

    def with_units_row(
        self, timed: Sequence[int], name: int | None, actual: int | None
    ) -> "Candidate":
        """Take in a second row of the header that ends the `timed` columns' headers, as by units.

        It may give that of the `actual` durations too.
        """
        if self.grid.kind == "records":
            return self
        for at, row in self.grid.filled_rows(self.start, most=1):
            cells = row + [""] * len(self.headers)
            has_name = name is not None and cells[name] and not names_jobs([cells[name]])
            if not has_name and all(_gives_a_unit(cells[column]) for column in timed):
                pairs = enumerate(zip_longest(self.headers, row, fillvalue=""))
                joined = [*timed, actual] if actual is not None and cells[actual] else timed
                headers = [f"{top} {low}" if k in joined else top or low for k, (top, low) in pairs]
                return replace(self, start=at + 1, headers=headers, below=self.below[1:])
        return self


def candidates(grid: Grid, rows: Rows) -> Iterator[Candidate]:
    """Yield each of the first rows as a header, after what it means with the row above it."""
    all_cells = [cells for _, cells in rows]
    for index, (at, cells) in enumerate(rows[:1] if grid.kind == "records" else rows):
        below = all_cells[index + 1 :]
        if below and _has_labels_below(cells, below[0]):
            # Either row may be the one that the user quotes, and neither is a job.
            start = rows[index + 1][0] + 1
            yield Candidate(grid, at, start, below[0], below[1:])
            yield Candidate(grid, at, start, cells, below[1:])
            continue
        if index and rows[index - 1][0] == at - 1:
            joined = _joined(all_cells[index - 1], cells)
            if joined != cells:
                yield Candidate(grid, at - 1, at + 1, joined, below)
        yield Candidate(grid, at, at + 1, cells, below)


def likeliest(grid: Grid, rows: Rows) -> Candidate | None:
    """Return the row that looks most like a header, whether or not its words are known.

    That is the wordiest row above the first numbers. A chart has numbers in its header and above
    it, so the first row that `names_jobs` competes too.
    """
    if grid.kind == "records":
        return next(candidates(grid, rows))
    rivals = list(range(first_numbers(rows)))
    rivals += [index for index, (_, cells) in enumerate(rows) if names_jobs(cells)][:1]
    if not rivals:
        return None
    index = max(rivals, key=lambda k: count_words(rows[k][1]))
    return next(candidates(grid, rows[index:]))


def names_jobs(cells: Sequence[str]) -> bool:
    """Tell whether a row has a header such as Task or Title."""
    return any(header_of(cell).role in ("title", "task") for cell in cells)


def is_header_again(cells: Sequence[str], headers: Sequence[str]) -> bool:
    """Tell whether a row repeats half of the header or more, and only rewords the rest."""
    pairs = [(cell, header) for cell, header in zip(cells, headers, strict=False) if header]
    reworded = [(cell, header) for cell, header in pairs if cell != header]
    if not pairs or 2 * len(reworded) > len(pairs):
        return False
    for cell, header in reworded:
        new, old = header_of(cell), header_of(header)
        is_synonym = cell and new.timed and new.unit == old.unit and new.role in (None, old.role)
        if (cell and cell in headers) or looks_numeric(cell) or (old.timed and not is_synonym):
            return False
    return True


def count_words(cells: Sequence[str]) -> int:
    """Count the cells that are neither blank, numbers nor the days of a calendar."""
    words = (cell for cell in cells[:_SAMPLE_CELLS] if not _in_calendar(cell, cells))
    return count_filled([cell for cell in words if not looks_numeric(cell)])


def first_numbers(rows: Rows) -> int:
    """Return the index of the first row with a number, or the count of rows if none has one."""
    numeric = (index for index, (_, cells) in enumerate(rows) if any(map(looks_numeric, cells)))
    return next(numeric, len(rows))


def count_filled(cells: Sequence[str]) -> int:
    return sum(not is_blank(cell) for cell in cells)


def _tracker_of(headers: Sequence[str]) -> dict[str, Any]:
    present = set(map(phrase, headers))
    trackers: list[dict[str, Any]] = section("trackers")
    return next((t for t in trackers if present.issuperset(map(phrase, t["signature"]))), {})


def _has_labels_below(cells: list[str], next_cells: list[str]) -> bool:
    """Tell a row of codes over a row of labels, unless the user has deleted the labels."""
    return "labels_below" in _tracker_of(cells) and not any(map(looks_numeric, next_cells))


def _joined(above: list[str], cells: list[str]) -> list[str]:
    """Join a header to the row above it, where a cell can span several bounds."""
    if any(map(looks_numeric, above)):
        return cells
    joined, spanning = [], ""
    for top, cell in zip_longest(above, cells, fillvalue=""):
        is_bound = header_of(cell).role in ("lower", "likely", "upper") or unit_named(cell)
        if not is_bound or (len(cell) == 1 and _in_calendar(cell, cells)):
            spanning = ""
        elif top:
            spanning = top
        joined.append(f"{spanning} {cell}".strip() or top)
    return joined


def _in_calendar(cell: str, cells: Sequence[str]) -> bool:
    days = (is_special(other, "weekdays") for other in cells[:_SAMPLE_CELLS])
    return is_special(cell, "weekdays") and sum(days) >= _WEEK


def _gives_a_unit(cell: str) -> bool:
    words = words_of(cell)
    others = (word for word in words if not unit_named(word))
    return bool(words) and all(has_word(w, "fillers") or has_word(w, "time") for w in others)
