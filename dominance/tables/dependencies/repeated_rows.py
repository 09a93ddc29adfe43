"""What links do to a table's rows: they repeat them, and shift their cells."""

from collections.abc import Collection, Sequence

from dominance.base.text import listing
from dominance.tables.cells.amounts import is_blank, looks_numeric
from dominance.tables.rows.body import Body
from dominance.tables.shared.grid import tidy_all


def further_rows(
    body: Body, rows: Sequence[int], links: Collection[int], key: int | None
) -> dict[int, int]:
    """Map each row that only gives a further link of some job to that job's first row.

    Such a row repeats the job's key, name and numbers, or leaves the numbers blank, or all of it.
    Without keys it must follow directly, since two jobs may well have the same name.
    """
    columns = body.layout.columns
    labelling = [at for at in (key, columns.get("name")) if at is not None]
    numeric = [at for role, at in columns.items() if role != "name"]

    def cells(row: int, places: Collection[int]) -> tuple[str, ...]:
        return tuple(body.text(row, at) for at in places)

    def adds_a_link(row: int, first: int) -> bool:
        numbers = cells(row, numeric)
        same_job = numbers == cells(first, numeric) or all(map(is_blank, numbers))
        return same_job and cells(row, links) != cells(first, links)

    owners: dict[int, int] = {}
    first_with_label: dict[tuple[str, ...], int] = {}
    above = None
    for row in rows if not body.literal else ():
        label = cells(row, labelling)
        first = first_with_label.get(label) if any(label) else above
        if first is None or not any(cells(row, links)):
            fits = False
        elif not any(label):
            fits = all(map(is_blank, cells(row, numeric)))
        elif key is not None and body.text(row, key):
            fits = True
        else:
            fits = first == above and any(cells(first, links))
        if fits and first is not None and adds_a_link(row, first):
            owners[row] = above = first
        else:
            first_with_label[label] = above = row
    return owners


def spilled_cells(body: Body, row: int, column: int) -> list[str]:
    """Return the rest of a list of links that stands last in its row, and lacks its quotes."""
    cells = body.grid.rows[row]
    if not body.grid.delimiter or any(body.layout.headers[column + 1 :]):
        return []
    return list(filter(None, tidy_all(cells[column + 1 :]))) if body.text(row, column) else []


def shifted_warnings(body: Body, links: Collection[int]) -> list[str]:
    """Find rows in which a list of links without quotes has pushed the numbers to the right.

    Where the row cannot be read, the cause is added to its problem. Else there is a warning.
    """
    headers = body.layout.headers
    before_numbers = [at for at in links if at < max(body.layout.columns.values())]
    if not body.grid.delimiter or not before_numbers:
        return []
    width = max(at for at, header in enumerate(headers) if header) + 1
    remedy = f"a list of links that holds '{body.grid.delimiter}' needs double quotes"
    doubtful = []
    for at, row in enumerate(body.rows):
        overflows = any(map(looks_numeric, filter(None, tidy_all(body.grid.rows[row][width:]))))
        if not overflows or not any(body.text(row, column) for column in before_numbers):
            continue
        if row in body.problems:
            body.problems[row] += f"; {remedy}"
        else:
            doubtful.append(body.label(at))
    if not doubtful:
        return []
    return [f"The cells of {listing(doubtful)} run past the header, and may be shifted: {remedy}."]
