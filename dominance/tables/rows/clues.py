"""What the rules look at: the columns that describe rows, and which rows have no estimate."""

from dominance.tables.cells.amounts import is_blank
from dominance.tables.columns.layout import DURATIONS
from dominance.tables.rows.body import Body
from dominance.tables.shared.vocabulary import meanings, phrase, phrases

__all__ = ["columns_about", "estimate_words", "free_columns", "unestimated_rows"]


def free_columns(body: Body) -> list[int]:
    """Return the columns that have a header, and hold no name, duration or weight."""
    layout = body.layout
    used = {*layout.columns.values(), *(at for part in layout.parts.values() for at in part)}
    return [at for at, header in enumerate(layout.headers) if header and at not in used]


def columns_about(body: Body, subject: str) -> list[int]:
    """Return the free columns whose header is in a list of ``rows.headers``."""
    return [at for at in free_columns(body) if _subject_of(body.layout.headers[at]) == subject]


def _subject_of(header: str) -> str | None:
    subject = meanings("rows.headers").get(phrase(header))
    return "progress" if subject == "done" and "%" in header else subject


def estimate_words(body: Body) -> dict[int, set[str]]:
    """Map each row whose durations hold no digit to what they say instead, as phrases."""
    columns = [cells for role, cells in body.cells.items() if role in DURATIONS]
    # Nearly every cell begins with a digit, so this passes over a large table quickly.
    suspects = [at for at, cell in enumerate(columns[0]) if not cell[:1].isdigit()]
    found = {}
    for at in suspects:
        cells = [column[at] for column in columns if not is_blank(column[at])]
        if not any(map(str.isdigit, "".join(cells))) and body.rows[at] not in body.literal:
            found[body.rows[at]] = set(map(phrase, cells))
    return found


def unestimated_rows(body: Body) -> set[int]:
    """Return the rows whose durations are blank, or say that they are yet to be estimated."""
    no_estimate = phrases("rows.labels.unestimated")
    return {row for row, words in estimate_words(body).items() if words <= no_estimate}
