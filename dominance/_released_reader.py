"""Functions of the reader that 0.1.0 offered. It no longer uses them, but they apply its rules."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest

import numpy as np

from dominance.base.arrays import Floats
from dominance.model.instance import Instance
from dominance.tables.columns.candidates import Candidate
from dominance.tables.columns.duration_columns import find_durations
from dominance.tables.columns.other_columns import find_name, find_weight
from dominance.tables.columns.roles import DURATIONS, Layout, Unclear, columns_named
from dominance.tables.options import ReadOptions
from dominance.tables.record import decide
from dominance.tables.rows.body import Body
from dominance.tables.rows.groups import leave_out_unestimated
from dominance.tables.rows.sifting import distinct_names, leave_out_blanks_and_headers
from dominance.tables.rows.totals import leave_out_labelled_totals, summed_totals
from dominance.tables.shared.grid import Grid

__all__ = ["Unclear", "columns_named", "distinct_names"]

_NO_OPTIONS = ReadOptions({}, None, None, None, None, {}, None, False)


def duration_columns(headers: Sequence[str], given: Mapping[str, int]) -> dict[str, int]:
    """Return the columns of both bounds or else of one duration, and the likely one; or nothing."""
    layout = _roles_over(headers, [["1"] * len(headers)])
    for role, column in given.items():
        layout.give(role, [column], "it was given")
    if not find_durations(layout, _NO_OPTIONS):
        return {}
    return {role: column for role, column in layout.columns.items() if role in DURATIONS}


def weight_column(headers: Sequence[str], free: Sequence[int]) -> int | None:
    """Return the free column that is called weight, or else the one that speaks of value."""
    offered = [header if at in free else "" for at, header in enumerate(headers)]
    layout = _roles_over(offered, [["1"] * len(headers)])
    find_weight(layout)
    return layout.columns.get("weight")


def name_column(headers: Sequence[str], samples: Mapping[int, list[str]]) -> int | None:
    """Choose the most descriptive column, from the first cells of each that is still free."""
    columns = [samples.get(at, []) for at in range(len(headers))]
    layout = _roles_over(headers, list(zip_longest(*columns, fillvalue="")))
    find_name(layout, _NO_OPTIONS)
    return layout.columns.get("name")


def _roles_over(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> Layout:
    return Layout(Candidate(Grid("The table", [headers, *rows], "text"), 0, 1, headers, rows))


def skip_labelled_rows(body: Body) -> None:
    """Leave out blanks, repeated headers, labelled totals and rows with no numbers."""
    leave_out_blanks_and_headers(body)
    leave_out_labelled_totals(body)
    leave_out_unestimated(body, key=None)


def unnamed_totals(body: Body, bounds: Floats) -> list[int]:
    """Return the positions of the rows that are the sums of others, in a table without groups."""
    totals = summed_totals(body, bounds, groups=np.zeros(len(bounds), bool))
    return [at for at, row in enumerate(body.rows) if row in totals]


def assemble(grid: Grid, layout: Layout, options: ReadOptions) -> Instance:
    """Return the jobs of a table."""
    return decide(grid, layout, options).instance()
