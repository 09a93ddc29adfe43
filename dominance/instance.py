"""The jobs, checked once."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, wraps
from types import MappingProxyType
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dominance.arrays import Floats, Ints
from dominance.checks import checked_names, checked_number, checked_ranges, faults
from dominance.errors import InputError, suggestion
from dominance.exact import Column, Number, as_sequence, to_fraction
from dominance.revisions import cut_columns, narrowed_columns
from dominance.text import counted, listing, short, span

__all__ = ["Instance", "Job", "check_instance", "per_instance"]

Numbers = Iterable[Number] | ArrayLike | Column
P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Job:
    """One row of an `Instance`."""

    name: str
    lower: float
    upper: float
    weight: float
    likely: float | None


class Instance:
    """Jobs for one machine, each with a weight and a duration known only as a range.

    An instance is immutable. Its numbers are kept as they were typed, so ties are exact.

    Parameters
    ----------
    lower, upper : sequence of int, float, Decimal or Fraction
        The bounds of each duration, with 0 ≤ lower ≤ upper.
    weight : sequence of numbers, optional
        What each unit of time costs until the job is finished. Positive; 1 by default.
    names : sequence of str, optional
        Distinct names; ``J1``, ``J2``, … by default.
    likely : sequence of numbers, optional
        The most likely durations, within the bounds.
    unit : str, optional
        The unit of the durations, for display.
    notes : sequence of str, optional
        Remarks on where the jobs came from, which reports repeat.

    Raises
    ------
    InputError
        If any of this does not hold, or a number other than 0 is outside 1e-30 to 1e30.

    Examples
    --------
    >>> jobs = Instance([2, 4], [5, 6], weight=[3, 1], names=["Press", "Lathe"])
    >>> len(jobs), jobs.names, jobs.upper
    (2, ('Press', 'Lathe'), array([5., 6.]))
    """

    _columns: dict[str, Column]
    _names: tuple[str, ...] | None
    _derived: dict[object, Any]
    unit: str | None
    notes: tuple[str, ...]

    def __init__(
        self,
        lower: Numbers,
        upper: Numbers,
        weight: Numbers | None = None,
        names: Iterable[str] | None = None,
        likely: Numbers | None = None,
        *,
        unit: str | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        columns = {"lower": Column.of(lower, "lower"), "upper": Column.of(upper, "upper")}
        size = len(columns["lower"])
        columns["weight"] = Column.of(np.ones(size) if weight is None else weight, "weight")
        if likely is not None:
            columns["likely"] = Column.of(likely, "likely")
        names = None if names is None else checked_names(names)

        for key, values in {**columns, "names": names}.items():
            if values is not None and len(values) != size:
                raise InputError(
                    f"The lengths differ: lower has {counted(size, 'value')}, "
                    f"but {key} has {len(values):,}."
                )
        if not size:
            raise InputError("There are no jobs; at least one is needed.")
        vars(self).update(
            _columns=columns, _names=names, _derived={}, unit=unit, notes=tuple(notes)
        )
        for row, _, fault in faults(columns):
            raise InputError(f"Job '{short(self.names[row])}': {fault}.")

    @property
    def columns(self) -> Mapping[str, Column]:
        """The exact numbers, by the name of their parameter."""
        return MappingProxyType(self._columns)

    @property
    def lower(self) -> Floats:
        """The lower bounds, as a read-only array."""
        return self._columns["lower"].floats

    @property
    def upper(self) -> Floats:
        """The upper bounds, as a read-only array."""
        return self._columns["upper"].floats

    @property
    def weight(self) -> Floats:
        """The weights, as a read-only array."""
        return self._columns["weight"].floats

    @property
    def likely(self) -> Floats | None:
        """The most likely durations, if any were given."""
        return self._columns["likely"].floats if "likely" in self._columns else None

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

    def take(self, rows: Ints) -> "Instance":
        """Return the instance of some rows, in the order given."""
        columns = {key: column.take(rows) for key, column in self._columns.items()}
        return self._replace(**columns, names=self.names_at(rows))

    def without(self, names: Iterable[str]) -> "Instance":
        """Return the jobs that are left when some are done.

        Examples
        --------
        >>> Instance([1, 2, 3], [4, 5, 6]).without(["J2"]).names
        ('J1', 'J3')
        """
        left = np.delete(np.arange(len(self)), self.rows_of(names))
        if not len(left):
            raise InputError("Every job is done, so there is nothing left to order.")
        return self.take(left)

    def narrow(self, ranges: Mapping[str, tuple[Number, Number]]) -> "Instance":
        """Return the jobs with some ranges replaced by ranges inside them.

        A likely value that falls outside moves to the nearer bound, and a note says so.

        Examples
        --------
        >>> Instance([1, 2], [4, 5]).narrow({"J1": (2, 3)}).upper
        array([3., 5.])
        """
        rows, new = self.rows_of(checked_ranges(ranges)), {}
        for side, key in enumerate(("lower", "upper")):
            new[key] = Column.of([pair[side] for pair in ranges.values()], key)
        for at, _, fault in faults(new):
            raise InputError(f"Job '{short(self.names[rows[at]])}': {fault}.")
        lower, upper = (self._columns[key].take(rows) for key in new)
        for row in rows[lower.exceeds(new["lower"]) | new["upper"].exceeds(upper)]:
            raise InputError(
                f"Job '{short(self.names[row])}': the narrowed range must lie within "
                f"{span(self.lower[row], self.upper[row])}. To widen it, change the table."
            )
        columns, moved = narrowed_columns(self._columns, rows, new)
        note = f"The likely duration of {listing(self.names_at(moved))} moved into its new range."
        return self._replace(**columns, notes=self.notes + (note,) * bool(len(moved)))

    def cut(self, alpha: Number) -> "Instance":
        """Return the α-cut: each bound moves the share α of the way to the likely value.

        Without likely values, the bounds move to the middle.

        Examples
        --------
        >>> [(job.lower, job.upper) for job in Instance([0], [10], likely=[2]).cut(0.5)]
        [(1.0, 6.0)]
        """
        checked_number("Alpha", alpha, 0, 1)
        return self._replace(**cut_columns(self._columns, to_fraction(alpha)))

    def _replace(self, **changes: Any) -> "Instance":
        current = {**self._columns, "names": self._names, "unit": self.unit, "notes": self.notes}
        arguments: dict[str, Any] = current | changes
        return Instance(**arguments)

    @cached_property
    def _name_array(self) -> NDArray[np.object_]:
        return np.fromiter(self.names, object, len(self))

    @cached_property
    def _row_by_name(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.lower)

    def __iter__(self) -> Iterator[Job]:
        likely = [None] * len(self) if self.likely is None else self.likely.tolist()
        numbers = (self.lower.tolist(), self.upper.tolist(), self.weight.tolist(), likely)
        return map(Job, self.names, *numbers)

    def __eq__(self, other: object) -> bool:
        """Instances are equal when their names and numbers are."""
        if not isinstance(other, Instance):
            return NotImplemented
        if self.names != other.names or self._columns.keys() != other._columns.keys():
            return False
        pairs = ((column, other._columns[key]) for key, column in self._columns.items())
        return not any(a.exceeds(b).any() or b.exceeds(a).any() for a, b in pairs)

    def __hash__(self) -> int:
        return hash(self.names)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("An Instance is immutable.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("An Instance is immutable.")

    def __getstate__(self) -> dict[str, Any]:
        kept = ("_columns", "_names", "unit", "notes")
        return {key: vars(self)[key] for key in kept} | {"_derived": {}}

    def __repr__(self) -> str:
        return f"<Instance of {counted(len(self), 'job')}: {listing(self.names, most=3)}>"


def check_instance(jobs: object) -> None:
    """Raise an `InputError` for anything but an `Instance`."""
    if not isinstance(jobs, Instance):
        raise InputError(
            f"Expected an Instance, not {type(jobs).__name__}. dominance.read makes one."
        )


def per_instance(
    derive: Callable[Concatenate[Instance, P], T],
) -> Callable[Concatenate[Instance, P], T]:
    """Compute a function of an instance once, and keep the result for as long as the instance."""

    @wraps(derive)
    def cached(jobs: Instance, /, *args: P.args, **kwargs: P.kwargs) -> T:
        check_instance(jobs)
        key = (derive, args, *kwargs.items())
        if key not in jobs._derived:
            jobs._derived[key] = derive(jobs, *args, **kwargs)
        return jobs._derived[key]

    return cached
