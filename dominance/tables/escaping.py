"""What the writer and the reader agree on, so that names come back as they were."""

import re

__all__ = ["OWN_HEADERS", "guarded", "unguarded"]

#: The columns of a written schedule. Those of durations may carry a unit.
OWN_HEADERS = (
    "position",
    "job",
    "lower",
    "likely",
    "upper",
    "weight",
    "earliest_finish",
    "latest_finish",
)

_FORMULA = re.compile(r"'*(\s*[-=+@]|[\t\r])")


def guarded(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run as a formula.

    >>> guarded("=1+1"), unguarded(guarded("'=1+1")), guarded("'tis")
    ("'=1+1", "'=1+1", "'tis")
    """
    return f"'{name}" if _FORMULA.match(name) else name


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
