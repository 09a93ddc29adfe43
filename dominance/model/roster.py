"""From names to rows, and back."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dominance.base.arrays import Ints, inverse
from dominance.base.errors import InputError, suggestion
from dominance.base.exact import as_sequence
from dominance.base.pandas_series import is_series, names_in_index
from dominance.base.text import listing, short
from dominance.base.unicode_matching import Lookup


class Roster:
    """The names of an `Instance`. Default names are made only when they are asked for."""

    def __init__(self, names: tuple[str, ...] | None, size: int = 0) -> None:
        """Take some names, or else the number of default names."""
        self._names = names
        self._size = len(names) if names else size

    def __len__(self) -> int:
        return self._size

    def __contains__(self, name: str) -> bool:
        # The keys answer an exact match faster than the lookup, which knows other spellings.
        return name in self.row_by_name.keys() or name in self.row_by_name  # noqa: SIM118

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names, in row order."""
        return self._names or tuple([f"J{row}" for row in range(1, len(self) + 1)])

    def names_at(self, rows: Ints) -> list[str]:
        """Return the names of some rows."""
        return self._name_array[rows].tolist()

    def rows_of(self, names: Iterable[str]) -> Ints:
        """Return the rows of some names. An unknown name is an `InputError`."""
        rows, row_by_name = [], self.row_by_name
        for name in as_sequence(names, "A list of names"):
            try:
                rows.append(row_by_name[name])
            except (KeyError, TypeError):  # The second is for what is no text at all.
                raise InputError(self.no_such_job(name)) from None
        return np.array(rows, dtype=np.int64)

    def rows_in_order(self, order: Iterable[str], what: str = "the order") -> Ints:
        """Return the rows of an order, which must name every job once."""
        rows = self.rows_of(order)
        times = np.bincount(rows, minlength=len(self))
        slips = [
            f"{verb} {listing(self.names_at(np.flatnonzero(wrong)))}"
            for verb, wrong in (("repeats", times > 1), ("leaves out", times == 0))
            if wrong.any()
        ]
        if slips:
            raise InputError(f"Every job must come once, but {what} {' and '.join(slips)}.")
        return rows

    def in_row_order(self, values: Any, what: str) -> Any:
        """Return one value per job, by row. Values that come by name must name every job once.

        They come by name in a mapping, and in a pandas Series with names in its index. Anything
        else is in row order already.
        """
        if isinstance(values, Mapping):
            rows, given = self.rows_in_order(list(values), what), list(values.values())
            return [given[at] for at in inverse(rows).tolist()]
        labels = names_in_index(values, self.row_by_name, what) if is_series(values) else None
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

    def no_such_job(self, name: object) -> str:
        return f"There is no job '{short(str(name))}'.{suggestion(str(name), self.names)}"

    @cached_property
    def _name_array(self) -> NDArray[np.object_]:
        names = np.fromiter(self.names, object, len(self))
        names.flags.writeable = False
        return names

    @cached_property
    def row_by_name(self) -> Lookup[int]:
        return Lookup(zip(self.names, range(len(self)), strict=True))
