"""Reading an instance, by column or by job."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from types import MappingProxyType

from dominance.arrays import Floats
from dominance.exact import Column
from dominance.job import Job
from dominance.links import Link
from dominance.roster import Roster

__all__ = ["JobTable"]


class JobTable(Roster):
    """The numbers, keys and constraints of an `Instance`, which cannot be changed."""

    _columns: dict[str, Column]
    unit: str | None
    # A pickle of format version 1 lacks these, and so gets the defaults.
    ids: tuple[str | None, ...] | None = None
    #: The constraints, as pairs of rows.
    links: tuple[Link, ...] = ()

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
    def precedence(self) -> tuple[tuple[str, str], ...]:
        """The constraints, as pairs of names (first, then)."""
        return tuple((self.names[first], self.names[then]) for first, then in self.links)

    def __len__(self) -> int:
        return len(self.lower)

    def __iter__(self) -> Iterator[Job]:
        likely = [None] * len(self) if self.likely is None else self.likely.tolist()
        numbers = (self.lower.tolist(), self.upper.tolist(), self.weight.tolist(), likely)
        waits_for: dict[str, list[str]] = {}
        for first, then in self.precedence:
            waits_for.setdefault(then, []).append(first)
        depends_on = (tuple(waits_for.get(name, ())) for name in self.names)
        return map(Job, self.names, *numbers, self.ids or [None] * len(self), depends_on)

    def __eq__(self, other: object) -> bool:
        """Instances are equal when their names, numbers, keys and constraints are."""
        if not isinstance(other, JobTable):
            return NotImplemented
        if self.names != other.names or self._columns.keys() != other._columns.keys():
            return False
        if self.ids != other.ids or set(self.links) != set(other.links):
            return False
        pairs = ((column, other._columns[key]) for key, column in self._columns.items())
        return not any(a.exceeds(b).any() or b.exceeds(a).any() for a, b in pairs)

    def __hash__(self) -> int:
        return hash(self.names)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("An Instance is immutable.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("An Instance is immutable.")
