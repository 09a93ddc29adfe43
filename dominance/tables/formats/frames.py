"""Data frames as named columns. They are known by their methods, so no library is imported."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dominance.tables.shared.limits import LIMITS

#: What NumPy, pandas, polars and Arrow call the floats of fewer than 64 bits.
_NARROW_FLOATS = ("float16", "float32", "halffloat", "float")


def frame_columns(data: Any) -> Iterable[tuple[Any, Any]] | None:
    """Return the header and the values of each column, or None if the data is no frame.

    Iterating over a frame would not do: that gives headers, columns or rows, by its library.
    """
    if isinstance(data, Mapping):
        return None
    if hasattr(data, "reset_index") and hasattr(data, "columns"):
        return _pandas_columns(data)
    if hasattr(data, "lazy") and hasattr(data, "collect"):  # A query, such as a LazyFrame.
        data = data.head(LIMITS["rows"] + 1).collect()  # One more row shows that it is too long.
    if hasattr(data, "column_names") and hasattr(data, "column"):
        # Arrow's headers may repeat, so its columns are taken by position.
        return [(header, data.column(at)) for at, header in enumerate(data.column_names)]

    fields = getattr(getattr(data, "dtype", None), "names", None)  # A structured array.
    headers = fields or getattr(data, "columns", None)
    if isinstance(headers, list | tuple) and hasattr(data, "__getitem__"):
        return [(header, data[header]) for header in headers]
    return None


def values_of(column: Any) -> Any:
    """Return a column's values as those of Python or NumPy, whichever library holds them."""
    kind = getattr(column, "dtype", getattr(column, "type", None))
    if str(kind).lower().removesuffix("[pyarrow]") in _NARROW_FLOATS:
        # Python would widen 0.1 to 0.10000000149. NumPy keeps it, and makes a null NaN.
        return np.asanyarray(column)
    if hasattr(column, "to_pylist"):  # Arrow wraps each value in a scalar of its own.
        return column.to_pylist()
    if hasattr(column, "to_list") and not hasattr(column, "tolist"):  # So does polars with lists.
        return column.to_list()
    return column


def _pandas_columns(frame: Any) -> Iterable[tuple[Any, Any]]:
    """An index that has a name, or holds text, is a column too."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    keys = (" ".join(map(str, key)) if isinstance(key, tuple) else key for key in frame.columns)
    return zip(keys, (column.array for _, column in frame.items()), strict=True)
