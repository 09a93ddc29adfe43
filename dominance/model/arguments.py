"""From the columns that `Instance` is given, in any form, to columns by row."""

from typing import Any

import numpy as np

from dominance.base.exact import Column
from dominance.base.pandas_series import share_an_index
from dominance.model.checks import check_lengths, checked_ids, checked_names
from dominance.model.roster import Roster

__all__ = ["checked_table"]


def checked_table(
    lower: Any, upper: Any, weight: Any, likely: Any, given_names: Any, ids: Any
) -> tuple[tuple[str, ...] | None, dict[str, Column], tuple[str | None, ...] | None]:
    """Return the names, the numbers and the ids, of one length. The numbers may still be wrong."""
    names = None if given_names is None else checked_names(given_names)

    def by_row(values: Any, label: str) -> Any:
        if names is None or share_an_index(values, given_names):
            return values
        return Roster(names).in_row_order(values, label)

    def column(values: Any, label: str) -> Column:
        return Column.of(by_row(values, label), label)

    columns = {"lower": column(lower, "lower"), "upper": column(upper, "upper")}
    if weight is None:
        weight = np.ones(len(columns["lower"]))
    columns["weight"] = column(weight, "weight")
    if likely is not None:
        columns["likely"] = column(likely, "likely")
    if ids is not None:
        ids = checked_ids(by_row(ids, "ids"))

    check_lengths({**columns, "names": names, "ids": ids})
    has_ids = ids is not None and any(ids)
    return names, columns, ids if has_ids else None
