"""What the writer and the reader agree on, so that names come back as they were."""

import re
from collections.abc import Collection, Sequence

from dominance.model.schema import COLUMNS, NUMBERS

_NUMBERS_SHOWN = [spec.key for spec in COLUMNS if spec.key in NUMBERS]
#: The columns of a written schedule. Those of durations may carry a unit.
OWN_HEADERS = ("position", "job", *_NUMBERS_SHOWN, "earliest_finish", "latest_finish")
#: The columns that follow, if the jobs have keys and if they have links.
ID, LINKS = "id", "depends_on"
#: In a written plan, the groups that a job is in. Links may name one in place of all its jobs.
MEMBER_OF = "member_of"
#: The last of a written plan's own columns. The user's own follow it.
PLAN_ENDS_WITH = "drift"
#: The format versions of a plan's JSON. Versions 1 and 2 had no plans, and 4 only adds to 3.
PLAN_VERSIONS = (3, 4)
#: The attribute that marks a graph as ours, so that only its required edges are dependencies. It
#: counts the dependencies that these lack.
OMITTED = "omitted_dependencies"
#: Counts the jobs that a drawing of only some of them leaves out.
OMITTED_JOBS = "omitted_jobs"
#: In GraphML, lists in JSON the dependencies that have no edge, since other edges imply them.
UNDRAWN = "undrawn_dependencies"
#: In GraphML whose nodes are boxes or groups, holds the jobs and their dependencies in JSON.
TABLE = "table"

_FORMULA = re.compile(r"'*(\s*[-=+@]|[\t\r])")


def is_own_header(headers: Sequence[str]) -> bool:
    """Tell whether a row is the header of a written schedule or plan."""
    keys = _without_units(headers)
    return keys[:2] == list(OWN_HEADERS[:2]) and (OWN_HEADERS[-1] in keys or PLAN_ENDS_WITH in keys)


def is_plan_header(headers: Sequence[str]) -> bool:
    """Tell whether a row is the header of a written plan."""
    return is_own_header(headers) and OWN_HEADERS[-1] not in _without_units(headers)


def own_columns(headers: Sequence[str]) -> dict[str, int]:
    """Return the first column of a written table for each key."""
    columns: dict[str, int] = {}
    for at, key in enumerate(_without_units(headers)):
        columns.setdefault(key, at)
    return columns


def shown_header(header: str, own_keys: Collection[str]) -> str:
    """Keep the header of a user's column apart from ours.

    >>> shown_header("Sprint", ["due"]), shown_header("due", ["due"])
    ('Sprint', 'your due')
    """
    while _without_units([header])[0] in (*own_keys, *OWN_HEADERS):
        header = f"your {header}"
    return header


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
