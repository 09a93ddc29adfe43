"""What the writer and the reader agree on, so that names come back as they were."""

import re
from collections.abc import Sequence

__all__ = [
    "ID",
    "LINKS",
    "OWN_HEADERS",
    "guarded",
    "is_own_header",
    "is_own_list_header",
    "unguarded",
]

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
#: The columns that follow, if the jobs have keys and if they have links.
ID, LINKS = "id", "depends_on"

_FORMULA = re.compile(r"'*(\s*[-=+@]|[\t\r])")


def is_own_header(headers: Sequence[str]) -> bool:
    """Tell whether a row is the header of a written schedule."""
    keys = _without_units(headers)
    return keys[:2] == list(OWN_HEADERS[:2]) and OWN_HEADERS[-1] in keys


def is_own_list_header(headers: Sequence[str]) -> bool:
    """Tell whether a row is the header of just the jobs, as `generate` and reports list them."""
    return _without_units(headers)[:4] == ["name", "lower", "upper", "weight"]


def _without_units(headers: Sequence[str]) -> list[str]:
    return [header.split(" (")[0] for header in headers]


def guarded(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run as a formula.

    >>> guarded("=1+1"), unguarded(guarded("'=1+1")), guarded("'tis")
    ("'=1+1", "'=1+1", "'tis")
    """
    return f"'{name}" if _FORMULA.match(name) else name


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
