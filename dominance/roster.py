"""From names to rows, and back."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dominance.arrays import Ints
from dominance.errors import InputError, suggestion
from dominance.exact import as_sequence
from dominance.text import listing, short

__all__ = ["Roster"]


class Roster:
    """The names of an `Instance`. Default names are made only when they are asked for."""

    _names: tuple[str, ...] | None

    def __len__(self) -> int:
        raise NotImplementedError

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names, in row order."""
        return self._names or tuple([f"J{row}" for row in range(1, len(self) + 1)])

    def names_at(self, rows: Ints) -> list[str]:
        """Return the names of some rows."""
        return self._name_array[rows].tolist()

    def rows_of(self, names: Iterable[str]) -> Ints:
        """Return the rows of some names. An unknown name is an `InputError`."""
        rows = []
        for name in as_sequence(names, "A list of names"):
            if not isinstance(name, str) or name not in self._row_by_name:
                hint = suggestion(str(name), self.names)
                raise InputError(f"There is no job '{short(str(name))}'.{hint}")
            rows.append(self._row_by_name[name])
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
        """Return one value per job, by row. Values that come by name must name every job once."""
        if not isinstance(values, Mapping):
            return values
        self.rows_in_order(list(values), what)
        return [values[name] for name in self.names]

    @cached_property
    def _name_array(self) -> NDArray[np.object_]:
        return np.fromiter(self.names, object, len(self))

    @cached_property
    def _row_by_name(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}
