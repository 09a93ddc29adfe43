"""Reading an instance, by column or by job."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import Any

from dominance.base.arrays import Floats
from dominance.base.console_text import encodable
from dominance.base.exact import Column
from dominance.base.results import Passage, Table, markdown
from dominance.base.text import counted, figure, listing, short
from dominance.model.dependencies import Link
from dominance.model.job import Job
from dominance.model.link_cells import joined_links
from dominance.model.roster import Roster

__all__ = ["JobTable"]

#: A notebook shows about a screenful.
_JOBS_SHOWN = 30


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

    def to_records(self) -> list[dict[str, Any]]:
        """Return a flat row of numbers and text for each job, for a data frame or for `read`.

        Returns
        -------
        list of dict
            With `name`, `lower`, `upper` and `weight`, and with `likely`, `id` and `depends_on`
            if some job has one. The last has names between semicolons, as `write` gives them.

        Examples
        --------
        >>> from dominance import Instance
        >>> Instance([2], [5], names=["Press"]).to_records()
        [{'name': 'Press', 'lower': 2.0, 'upper': 5.0, 'weight': 1.0}]
        """
        return list(map(self._record, self))

    def _record(self, job: Job) -> dict[str, Any]:
        record = {"name": job.name, "lower": job.lower, "upper": job.upper, "weight": job.weight}
        if self.likely is not None:
            record["likely"] = job.likely
        if self.ids:
            record["id"] = job.id
        if self.links:
            record["depends_on"] = joined_links(job.depends_on)
        return record

    def __repr__(self) -> str:
        names = encodable(listing(self.names, most=3))
        return f"<Instance of {counted(len(self), 'job')}: {names}>"

    def _repr_markdown_(self) -> str:
        """Show the first jobs as a table in a notebook."""
        records = [self._record(job) for job in islice(self, _JOBS_SHOWN)]
        header = list(records[0])
        rows = [list(map(_cell, record.values())) for record in records]
        align = "".join(">" if key in self._columns else "<" for key in header)
        title = counted(len(self), "job")
        if self.unit:
            title += f", with durations in {short(self.unit)}"
        hidden = len(self) - len(rows)
        points = [f"… and {hidden:,} more. to_records() gives them all."] if hidden else []
        return markdown([Passage(title, points, Table(header, rows, align))])

    def __contains__(self, item: object) -> bool:
        """Tell whether there is a job of this name, or this very `Job`."""
        if isinstance(item, str):
            # The keys answer an exact match faster than the lookup, which knows other spellings.
            return item in self._row_by_name.keys() or item in self._row_by_name  # noqa: SIM118
        return isinstance(item, Job) and item.name in self and self[item.name] == item

    def __getitem__(self, name: str) -> Job:
        """Return the job of this name."""
        if not isinstance(name, str):
            raise KeyError(f"Jobs are looked up by name, not by {short(repr(name))}.")
        try:
            row = self._row_by_name[name]
        except KeyError:
            raise KeyError(self._no_such_job(name)) from None
        return self._jobs[row]

    @cached_property
    def _jobs(self) -> tuple[Job, ...]:
        return tuple(self)

    @property
    def __array_interface__(self) -> dict[str, Any]:
        """Be one object to NumPy, which would unpack whatever has a length and `__getitem__`."""
        return {"version": 3, "shape": (), "typestr": "|O"}

    def __len__(self) -> int:
        return len(self.lower)

    def __iter__(self) -> Iterator[Job]:
        likely = [None] * len(self) if self.likely is None else self.likely.tolist()
        numbers = (self.lower.tolist(), self.upper.tolist(), self.weight.tolist(), likely)
        waits_for: dict[str, list[str]] = {}
        for first, then in self.precedence:
            waits_for.setdefault(then, []).append(first)
        depends_on = (tuple(waits_for.get(name, ())) for name in self.names)
        ids = self.ids or [None] * len(self)
        return map(Job, self.names, *numbers, ids, depends_on)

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


def _cell(value: float | str | None) -> str:
    return figure(value, 6) if isinstance(value, float) else short(value or "", 60)
