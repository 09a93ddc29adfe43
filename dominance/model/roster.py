"""From names to rows, and back.

A pandas Series may count as a mapping by name. Pandas itself is never imported.
"""

import warnings
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dominance.base.arrays import Ints, inverse
from dominance.base.errors import InputError, suggestion
from dominance.base.exact import as_sequence
from dominance.base.text import listing, short
from dominance.base.unicode_matching import Lookup


class Roster:
    """The names of some jobs. An `Instance` adds their numbers, and may do without given names."""

    def __init__(self, names: tuple[str, ...] | None) -> None:
        self._names = names

    def __len__(self) -> int:
        return len(self._names or ())

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names, in row order. Default names are made only when they are asked for."""
        return self._names or tuple([f"J{row}" for row in range(1, len(self) + 1)])

    def names_at(self, rows: Ints) -> list[str]:
        """Return the names of some rows.

        Parameters
        ----------
        rows : array of int

        Returns
        -------
        list of str

        Examples
        --------
        >>> from dominance import Instance
        >>> Instance([1, 2], [3, 4], names=["A", "B"]).names_at(np.array([1, 0]))
        ['B', 'A']
        """
        return self._name_array[rows].tolist()

    def rows_of(self, names: Iterable[str]) -> Ints:
        """Return the rows of some names. An unknown name is an `InputError`.

        Parameters
        ----------
        names : iterable of str

        Returns
        -------
        array of int

        Examples
        --------
        >>> from dominance import Instance
        >>> Instance([1, 2], [3, 4], names=["A", "B"]).rows_of(["B"]).tolist()
        [1]
        """
        rows, row_by_name = [], self._row_by_name
        for name in as_sequence(names, "A list of names"):
            try:
                rows.append(row_by_name[name])
            except (KeyError, TypeError):  # The second is for what is no text at all.
                raise InputError(self._no_such_job(name)) from None
        return np.array(rows, dtype=np.int64)

    def rows_in_order(self, order: Iterable[str], what: str = "the order") -> Ints:
        """Return the rows of an order, which must name every job once.

        Parameters
        ----------
        order : iterable of str
        what : str
            What an error calls the order.

        Returns
        -------
        array of int

        Examples
        --------
        >>> from dominance import Instance
        >>> Instance([1, 2], [3, 4], names=["A", "B"]).rows_in_order(["B", "A"]).tolist()
        [1, 0]
        """
        rows = self.rows_of(order)
        times = np.bincount(rows, minlength=len(self))
        wrong = {"repeats": np.flatnonzero(times > 1), "leaves out": np.flatnonzero(times == 0)}
        slips = [f"{verb} {listing(self.names_at(at))}" for verb, at in wrong.items() if len(at)]
        if slips:
            raise InputError(f"Every job must come once, but {what} {' and '.join(slips)}.")
        return rows

    def in_row_order(self, values: Any, what: str) -> Any:
        """Return one value per job, by row. Values that come by name must name every job once.

        They come by name in a mapping, and in a pandas Series with names in its index. Anything
        else is in row order already.

        Parameters
        ----------
        values : mapping, pandas.Series or sequence
        what : str
            What an error calls the values.

        Returns
        -------
        sequence

        Examples
        --------
        >>> from dominance import Instance
        >>> Instance([1, 2], [3, 4], names=["A", "B"]).in_row_order({"B": 1, "A": 2}, "costs")
        [2, 1]
        """
        if isinstance(values, Mapping):
            rows, given = self.rows_in_order(list(values), what), list(values.values())
            return [given[at] for at in inverse(rows).tolist()]
        labels = _names_in_index(values, self._row_by_name, what) if is_series(values) else None
        if labels is None:
            return values
        try:
            rows = self.rows_in_order(labels, "it")
        except InputError as error:
            raise InputError(
                f"The index of {what} does not match the names. {error} "
                "For values in row order, pass .to_numpy()."
            ) from None
        return np.asarray(values)[inverse(rows)]

    def _no_such_job(self, name: object) -> str:
        return f"There is no job '{short(str(name))}'.{suggestion(str(name), self.names)}"

    @cached_property
    def _name_array(self) -> NDArray[np.object_]:
        names = np.fromiter(self.names, object, len(self))
        names.flags.writeable = False
        return names

    @cached_property
    def _row_by_name(self) -> Lookup[int]:
        return Lookup(zip(self.names, range(len(self)), strict=True))


def is_series(values: Any) -> bool:
    """Tell a Series from an array, which has no index, and from a data frame."""
    return getattr(values, "ndim", None) == 1 and hasattr(values, "index")


def share_an_index(first: Any, second: Any) -> bool:
    """Tell whether two Series are in step, as the columns of one data frame are."""
    return is_series(first) and is_series(second) and first.index.equals(second.index)


def labels_of(series: Any) -> list[Any]:
    """Return the index. Whole numbers become digits, since pandas reads the name "101" as 101."""
    return [str(label) if _is_whole(label) else label for label in series.index]


def _names_in_index(series: Any, names: Collection[str], what: str) -> list[Any] | None:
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
