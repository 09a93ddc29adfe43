"""Finding the table in a grid: its header, if it has one, and its columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from dominance.errors import InputError
from dominance.tables.cells.amounts import is_blank, looks_numeric
from dominance.tables.cells.headers import header_of, words_of
from dominance.tables.cells.units import unit_named
from dominance.tables.escaping import ID, is_own_header, is_own_list_header
from dominance.tables.finding.roles import (
    Unclear,
    columns_named,
    duration_columns,
    name_column,
    weight_column,
)
from dominance.tables.grid import Grid
from dominance.tables.links.headers import direction_of
from dominance.tables.options import ReadOptions
from dominance.text import listing, short

__all__ = ["DURATIONS", "Layout", "find_layout"]

DURATIONS = ("lower", "likely", "upper", "duration")

Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Layout:
    """The table begins at row `top`, and its jobs at `start`. `headers` is empty without one."""

    top: int
    start: int
    headers: Sequence[str]
    columns: dict[str, int]
    #: Why each column that has a role got it, and why some others did not.
    reasons: dict[int, str] = field(default_factory=dict)
    #: Further columns that a role is made of: the terms of a weight, or names of other levels.
    parts: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def title(self, column: int) -> str:
        """Name a column in a message."""
        header = self.headers[column] if column < len(self.headers) else ""
        return f"'{short(header)}'" if header else f"column {column + 1}"

    def unit(self, role: str) -> str | None:
        """Return the unit that a column's header states."""
        if (column := self.columns[role]) >= len(self.headers):
            return None
        header = header_of(self.headers[column])
        return "min" if header.doubtful and role != "lower" else header.unit


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    """Find the table among the first rows, or raise an `InputError` that lists the headers."""
    rows = list(grid.filled_rows())
    if not rows:
        raise InputError(f"{grid.label} is empty.")
    try:
        if options.columns:
            return _by_position(grid, rows, options.columns)
        layout = _by_header(grid, rows, options) or _without_header(grid, rows, options)
    except Unclear as error:
        raise Unclear(f"{grid.label}: {error}") from None
    if layout:
        return layout

    first = _first_numbers(rows)
    likeliest = rows if first in (0, len(rows)) else rows[first - 1 :: -1]
    seen = list(filter(None, max((cells for _, cells in likeliest), key=_filled)))
    lacking = [f"'{short(h)}'" for h in options.named.values() if h and not columns_named(seen, h)]
    what = f"column {listing(lacking, last='or')}" if lacking else "columns for the two bounds"
    raise InputError(
        f"{grid.label}: found no {what}. The headers are {listing(list(map(repr, seen)), 30)}. "
        "Name the columns with --lower and --upper, or with --duration, or all by --columns."
    )


def _by_header(grid: Grid, rows: Rows, options: ReadOptions) -> Layout | None:
    """Take the first row that names two bounds, or else the first that names a duration."""
    layouts = []
    for index, (at, cells) in enumerate(rows[:1] if grid.kind == "records" else rows):
        above = rows[index - 1][1] if index and rows[index - 1][0] == at - 1 else []
        joined = _under(above, cells)
        readings = [(at, cells)] if joined == cells else [(at - 1, joined), (at, cells)]
        for top, headers in readings:
            columns = _columns(grid, headers, [row for _, row in rows[index + 1 :]], options)
            if columns:
                layouts.append(_with_units_row(grid, Layout(top, at + 1, headers, columns)))
                if "lower" in columns:
                    return layouts[-1]
    return layouts[0] if layouts else None


def _under(above: list[str], cells: list[str]) -> list[str]:
    """Join a header to the row above it, where a cell can span several bounds."""
    if any(map(looks_numeric, above)):
        return cells
    joined, over = [], ""
    for top, cell in zip_longest(above, cells, fillvalue=""):
        bound = header_of(cell).role in ("lower", "likely", "upper") or unit_named(cell)
        over = (top or over) if bound else ""
        joined.append(f"{over} {cell}".strip() or top)
    return joined


def _with_units_row(grid: Grid, layout: Layout) -> Layout:
    """Take in a second row of the header that only gives units, and names no job."""
    timed = [column for role, column in layout.columns.items() if role in DURATIONS]
    for at, row in grid.filled_rows(layout.start, most=int(grid.kind != "records")):
        cells = row + [""] * len(layout.headers)
        named = "name" in layout.columns and cells[layout.columns["name"]]
        if not named and all(_gives_a_unit(cells[column]) for column in timed):
            pairs = enumerate(zip_longest(layout.headers, row, fillvalue=""))
            headers = [f"{top} {low}" if k in timed else top or low for k, (top, low) in pairs]
            return Layout(layout.top, at + 1, headers, layout.columns)
    return layout


def _gives_a_unit(cell: str) -> bool:
    words = words_of(cell)
    return bool(words) and all(unit_named(word) or word in ("in", "case") for word in words)


def _columns(
    grid: Grid, headers: list[str], below: list[list[str]], options: ReadOptions
) -> dict[str, int]:
    """Return the role of each column if this is the header, and else nothing."""
    given, unwanted = {}, set()
    for role, wanted in options.named.items():
        found = columns_named(headers, wanted)
        if len(found) > 1:
            raise Unclear(f"{len(found)} columns are called '{short(wanted)}'. Use --columns.")
        if found:
            given[role] = found[0]
        elif wanted.lower() in ("", "none"):
            unwanted.add(role)
        else:
            return {}

    def sample(column: int) -> list[str]:
        return [row[column] for row in below if column < len(row)]

    def heads_numbers(column: int) -> bool:
        """A word such as "days" heads a column only if numbers follow."""
        vague = header_of(headers[column]).role == "duration"
        return not vague or any(map(looks_numeric, sample(column)))

    kept = [h if at in given.values() or heads_numbers(at) else "" for at, h in enumerate(headers)]
    if "likely" in unwanted:
        kept = ["" if header_of(header).role == "likely" else header for header in kept]
    if not (columns := duration_columns(kept, given)):
        return {}
    columns |= {role: given[role] for role in ("name", "weight") if role in given}
    free = [at for at in range(len(headers)) if at not in columns.values()]
    for at in free:
        if header_of(headers[at]).role == "unit" and any(map(unit_named, sample(at))):
            columns.setdefault("unit", at)
    wanted_too = {"weight", "name"} - columns.keys() - unwanted
    if "weight" in wanted_too and (column := weight_column(headers, free)) is not None:
        columns["weight"] = column
    samples = {at: sample(at) for at in free}
    if "name" in wanted_too and (column := _names(grid, headers, samples, options)) is not None:
        columns["name"] = column
    return columns


def _names(
    grid: Grid, headers: list[str], samples: dict[int, list[str]], options: ReadOptions
) -> int | None:
    """Return the column of names. In what we wrote it is known, whatever its cells look like."""
    if grid.verbatim or is_own_header(headers) or (is_own_list_header(headers) and ID in headers):
        for at in samples:
            if headers[at] in ("job", "name"):
                return at
    links = [at for at in samples if direction_of(headers[at])]
    links += columns_named(headers, options.depends_on or "")
    key = next(iter(columns_named(headers, options.id or "")), None)
    return name_column(headers, samples, links, key)


def _without_header(grid: Grid, rows: Rows, options: ReadOptions) -> Layout | None:
    """Read two bounds or one duration, perhaps with a name. More numbers could mean anything."""
    first = _first_numbers(rows)
    titles = any(_filled(cells) > 1 for _, cells in rows[:first])
    if first == len(rows) or titles or options.named or grid.kind == "records":
        return None
    at, numeric = rows[first][0], dict[int, list[bool]]()
    for column, cell in (pair for _, cells in rows[first:] for pair in enumerate(cells) if pair[1]):
        numeric.setdefault(column, []).append(looks_numeric(cell))
    used = sorted(numeric)
    numbers = [k for k in used if 2 * sum(numeric[k]) >= len(numeric[k])]
    texts = [k for k in used if k not in numbers]
    if len(numbers) not in (1, 2) or len(texts) > 1:
        raise InputError(
            f"{grid.label} has no header, and the {len(used)} columns could mean several things. "
            "Say what each is, as in --columns name,lower,likely,upper or name,lower,upper,weight."
        )
    roles = ("lower", "upper") if len(numbers) == 2 else ("duration",)
    return Layout(at, at, (), dict(zip((*roles, "name"), numbers + texts, strict=False)))


def _by_position(grid: Grid, rows: Rows, roles: Sequence[str | None]) -> Layout:
    """Count the columns from the first that is used. Text above the numbers is a header."""
    left = min(next(k for k, cell in enumerate(cells) if cell) for _, cells in rows)
    if (width := max(len(cells) for _, cells in rows) - left) < len(roles):
        raise InputError(f"{grid.label} has {width} columns, but --columns names {len(roles)}.")
    columns = {role: left + k for k, role in enumerate(roles) if role}
    timed = [columns[role] for role in DURATIONS if role in columns]
    picked = [(at, [cells[k] for k in timed if k < len(cells)]) for at, cells in rows]
    first = 1 if grid.kind == "records" else _first_numbers(picked)
    for (at, cells), (_, texts) in reversed(list(zip(rows, picked, strict=True))[:first]):
        if any(texts) and first < len(rows):
            return Layout(at, at + 1, cells, columns)
    return Layout(rows[0][0], rows[0][0], (), columns)


def _first_numbers(rows: Rows) -> int:
    numeric = (index for index, (_, cells) in enumerate(rows) if any(map(looks_numeric, cells)))
    return next(numeric, len(rows))


def _filled(cells: Sequence[str]) -> int:
    return sum(not is_blank(cell) for cell in cells)
