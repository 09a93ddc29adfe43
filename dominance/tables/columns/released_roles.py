"""The reader's choice of columns, for callers who have headers but no table.

The reader itself does not use these functions. They are part of 0.1.0, and apply its rules.
"""

from collections.abc import Mapping, Sequence
from itertools import zip_longest

from dominance.tables.columns.candidates import Candidate
from dominance.tables.columns.duration_columns import find_durations
from dominance.tables.columns.other_columns import find_name, find_weight
from dominance.tables.columns.roles import DURATIONS, Roles, Unclear, columns_named
from dominance.tables.options import ReadOptions
from dominance.tables.shared.grid import Grid

__all__ = ["Unclear", "columns_named", "duration_columns", "name_column", "weight_column"]

_NO_OPTIONS = ReadOptions({}, None, None, None, None, {}, None, False)


def duration_columns(headers: Sequence[str], given: Mapping[str, int]) -> dict[str, int]:
    """Return the columns of both bounds or else of one duration, and the likely one; or nothing."""
    roles = _roles_over(headers, [["1"] * len(headers)])
    for role, column in given.items():
        roles.give(role, [column], "it was given")
    if not find_durations(roles, _NO_OPTIONS):
        return {}
    return {role: column for role, column in roles.columns.items() if role in DURATIONS}


def weight_column(headers: Sequence[str], free: Sequence[int]) -> int | None:
    """Return the free column that is called weight, or else the one that speaks of value."""
    offered = [header if at in free else "" for at, header in enumerate(headers)]
    roles = _roles_over(offered, [["1"] * len(headers)])
    find_weight(roles)
    return roles.columns.get("weight")


def name_column(headers: Sequence[str], samples: Mapping[int, list[str]]) -> int | None:
    """Choose the most descriptive column, from the first cells of each that is still free."""
    columns = [samples.get(at, []) for at in range(len(headers))]
    roles = _roles_over(headers, list(zip_longest(*columns, fillvalue="")))
    find_name(roles, _NO_OPTIONS)
    return roles.columns.get("name")


def _roles_over(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> Roles:
    return Roles(Candidate(Grid("The table", [headers, *rows], "text"), 0, 1, headers, rows))
