"""What the rules look at: the columns that describe rows, and which rows have no estimate."""

from collections.abc import Collection
from functools import lru_cache
from itertools import accumulate

from dominance.model.schema import DURATIONS
from dominance.tables.cells.amounts import is_blank, rough_size, without_remark
from dominance.tables.cells.dependency_words import direction_of, key_rank
from dominance.tables.cells.headers import header_of, is_special
from dominance.tables.rows.body import Body
from dominance.tables.shared.vocabulary import phrase, phrases


def free_columns(body: Body) -> list[int]:
    """Return the columns that have a header, and hold no name, duration or weight."""
    return [at for at in body.layout.free() if body.layout.headers[at]]


def columns_about(body: Body, subject: str) -> list[int]:
    """Return the free columns whose header is in a list of ``rows.headers``."""
    known = phrases(f"rows.headers.{subject}")
    return [at for at in free_columns(body) if phrase(body.layout.headers[at]) in known]


def estimate_words(body: Body) -> dict[int, set[str]]:
    """Map each row whose durations hold no digit to what they say instead, as phrases."""
    columns = [cells for role, cells in body.cells.items() if role in DURATIONS]
    found = {}
    for at in unnumbered(columns[0]):
        cells = [column[at] for column in columns if not is_blank(column[at])]
        if not any(map(str.isdigit, "".join(cells))) and body.rows[at] not in body.literal:
            found[body.rows[at]] = set(map(phrase, cells))
    return found


def unnumbered(cells: list[str]) -> list[int]:
    """Return the positions of the cells that do not begin with a digit."""
    # Mostly there is none, which the two ends of the alphabetical order show quickly.
    if cells and min(cells)[:1].isdigit() and max(cells)[:1] <= "9":
        return []
    return [at for at, cell in enumerate(cells) if not cell[:1].isdigit()]


def unestimated_rows(body: Body) -> set[int]:
    """Return the rows whose durations are blank, or say that they are yet to be estimated."""
    no_estimate = phrases("rows.labels.unestimated")
    return {row for row, words in estimate_words(body).items() if words <= no_estimate}


def rough_sizes(body: Body) -> dict[int, float]:
    """Return the upper estimate of each row that has one, before the numbers are read."""
    role = "upper" if "upper" in body.cells else "duration"
    units = body.cells.get("unit") or [body.layout.unit(role) or ""] * len(body.rows)
    kinds = list(zip(body.cells[role], units, strict=True))
    sizes = {kind: _size(*kind) for kind in set(kinds)}
    pairs = zip(body.rows, kinds, strict=True)
    return {row: size for row, kind in pairs if (size := sizes[kind]) is not None}


def _size(cell: str, unit: str) -> float | None:
    """A bare number is in its row's or its column's `unit`. "2d" and "1:30" are hours already."""
    size = rough_size(without_remark(cell))
    is_bare = cell[-1:].isdigit() and ":" not in cell
    return size * _hours_in(unit) if size and is_bare else size


@lru_cache(maxsize=64)
def _hours_in(unit: str) -> float:
    return rough_size(f"1 {unit}") or 1


def group_labels(
    body: Body, links: Collection[int] = (), *, anywhere: bool = False
) -> list[dict[int, str]]:
    """Return the group of each of the grid's rows, for each column that names groups.

    The innermost column comes first. A label that is written only once holds until the next.
    Under an unknown header they stand before the names, unless they are sought `anywhere`.
    The columns of `links` never name groups.
    """
    layout = body.layout
    levels = layout.parts.get("name", [])[:-1]
    rows = range(layout.start, len(body.grid.rows))
    found = []
    free = (at for at in free_columns(body) if at not in links)
    others = [at for at in free if _names_groups(body, at, anywhere)]
    for column in sorted(levels + others, reverse=True):
        cells = [body.text(row, column) for row in rows]
        labels = list(filter(None, cells))
        # A merged cell is exported as its label, once, with blanks under it.
        is_merged = column < layout.columns.get("name", 0) and len(set(labels)) == len(labels)
        if column in levels or (is_merged and cells[0]):
            cells = list(accumulate(cells, _or_above))
        # Under "Phase" the cell 1 is the group that links call "Phase 1".
        prefix = f"{layout.headers[column]} " if layout.profile(column).numbers else ""
        found.append({row: prefix + cell for row, cell in zip(rows, cells, strict=True) if cell})
    return found


def _names_groups(body: Body, column: int, anywhere: bool) -> bool:
    """Its header says so, or it has words, and fewer than there are names."""
    layout = body.layout
    header, cells = layout.headers[column], layout.profile(column)
    if any(column in columns for columns in layout.about.values()):
        return False
    if is_special(header, "groups"):
        return True
    is_unknown = header_of(header).role in (None, "task") and key_rank(header) is None
    name = layout.columns.get("name", 0)
    is_coarser = len(cells.distinct) < len(layout.profile(name).cells)
    labels_every_job = len(cells.cells) == len(layout.profile(name).cells)
    is_in_place = column < name or (anywhere and labels_every_job)
    return is_unknown and not direction_of(header) and is_in_place and cells.words and is_coarser


def _or_above(above: str, cell: str) -> str:
    return cell or above
