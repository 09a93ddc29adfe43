"""When a pandas Series counts as a mapping by name. Pandas itself is never imported."""

import warnings
from collections.abc import Collection
from numbers import Integral
from typing import Any


def is_series(values: Any) -> bool:
    """Tell a Series from an array, which has no index, and from a data frame."""
    return getattr(values, "ndim", None) == 1 and hasattr(values, "index")


def share_an_index(first: Any, second: Any) -> bool:
    """Tell whether two Series are in step, as the columns of one data frame are."""
    return is_series(first) and is_series(second) and first.index.equals(second.index)


def labels_of(series: Any) -> list[Any]:
    """Return the index. Whole numbers become digits, since pandas reads the name "101" as 101."""
    return [str(label) if _is_whole(label) else label for label in series.index]


def names_in_index(series: Any, names: Collection[str], what: str) -> list[Any] | None:
    """Return the labels of a Series that is meant by name, or None for one in row order."""
    is_unnamed = series.index.name is None
    if is_unnamed and type(series.index).__name__ == "RangeIndex":
        return None  # The default index only counts the rows, even if jobs are called 0, 1, 2.
    labels = labels_of(series)
    matches = [label in names for label in labels]
    if not any(matches):
        return None
    if all(matches) or not (is_unnamed and all(map(_is_whole, series.index))):
        return labels

    # Sorting or filtering a frame leaves row numbers behind, which may meet names by accident.
    warnings.warn(
        f"The index of {what} has whole numbers, of which only some are names of jobs, so the "
        "values were taken in row order. To say so, pass .to_numpy().",
        UserWarning,
        stacklevel=3,
    )
    return None


def _is_whole(label: object) -> bool:
    return isinstance(label, Integral) and not isinstance(label, bool)
