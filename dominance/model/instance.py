"""The jobs, checked once."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, wraps
from itertools import islice
from types import MappingProxyType
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from dominance.base.arrays import Floats, Ints
from dominance.base.errors import InputError
from dominance.base.exact import Column, Number, to_fraction
from dominance.base.results import Passage, Table, markdown
from dominance.base.text import counted, encodable, figure, listing, short
from dominance.base.unit_names import plain_unit
from dominance.model import checks
from dominance.model.dependencies import checked_links, joined_links, passed_on
from dominance.model.links import Links
from dominance.model.origin import FINISHED, Absent, Origin
from dominance.model.revisions import cut_columns, cut_notes, done_notes, range_notes, revised
from dominance.model.roster import Roster
from dominance.model.schema import HELD
from dominance.model.tracked import Shown, Tracked, Tracking, parts_of, view_of

Numbers = Iterable[Number] | ArrayLike | Column
Ranges = Mapping[str, Number | Sequence[Number]]
P = ParamSpec("P")
T = TypeVar("T")

#: A notebook shows about a screenful.
_JOBS_SHOWN = 30

#: What an instance is made of, apart from what `tracking` puts together.
_STATE = ("_columns", "_names", "unit", "notes", "warnings", "ids", "links")


@dataclass(frozen=True)
class Job:
    """One row of an `Instance`.

    Attributes
    ----------
    name : str
    lower, upper, weight : float
    likely : float or None
    id : str or None
        The table's own key for the job.
    depends_on : tuple of str
        The jobs that must end before this one starts.

    Examples
    --------
    >>> job = Instance([2], [5], names=["Press"])["Press"]
    >>> job.lower, job.upper, job.weight
    (2.0, 5.0, 1.0)
    """

    name: str
    lower: float
    upper: float
    weight: float
    likely: float | None
    id: str | None = None
    depends_on: tuple[str, ...] = ()

    def __setstate__(self, state: dict[str, Any] | list[Any]) -> None:
        if isinstance(state, list):  # Format version 1 lists the values of the first five fields.
            state = {field.name: value for field, value in zip(fields(self), state, strict=False)}
        vars(self).update(state)


class Instance(Roster):
    """Jobs for one machine, each with a weight and a duration known only as a range.

    An instance is immutable. Its numbers are kept as they were typed, so ties are exact.

    Parameters
    ----------
    lower, upper : sequence of int, float, Decimal or Fraction
        The bounds of each duration, with 0 ≤ lower ≤ upper.
    weight : sequence of numbers, optional
        What each unit of time costs until the job is finished. Positive; 1 by default.
    names : sequence of str, optional
        Distinct names; ``J1``, ``J2``, … by default. If they are given, any other column may be
        a mapping by name, or a pandas Series that is indexed by them.
    likely : sequence of numbers, optional
        The most likely durations, within the bounds.
    unit : str, optional
        The unit of the durations, for display.
    notes : str or sequence of str, optional
        Remarks on where the jobs came from, which reports repeat.
    warnings : str or sequence of str, optional
        The notes that may make the answer wrong. They are added to `notes` too.
    precedence : pairs of names, or networkx.DiGraph, optional
        Dependencies (first, then): the first job must end before the other starts.
    ids : sequence of str, optional
        The table's own keys, such as ``PRJ-101``. Distinct; None for a job that has none.

    Raises
    ------
    InputError
        If any of this does not hold, the dependencies form a cycle, or a number other than 0 is
        outside 1e-30 to 1e30.

    Examples
    --------
    >>> jobs = Instance([2, 4], [5, 6], weight=[3, 1], names=["Press", "Lathe"])
    >>> len(jobs), jobs.names, jobs.upper
    (2, ('Press', 'Lathe'), array([5., 6.]))
    >>> "Press" in jobs, jobs["Press"].weight
    (True, 3.0)
    """

    _columns: dict[str, Column]
    _derived: dict[object, Any]
    unit: str | None
    notes: tuple[str, ...]
    # A pickle of format version 1 lacks these, and so gets the defaults.
    warnings: tuple[str, ...] = ()
    ids: tuple[str | None, ...] | None = None
    #: The dependencies, as pairs of rows.
    links: Links = Links()
    #: Empty if the table had no people, dates or progress, which saves a record for each job.
    _tracked: tuple[Tracked, ...] = ()
    #: The user's own columns, which the output carries along: by header, a text for each row.
    shown: Shown = MappingProxyType({})
    origin: Origin = Origin()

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
        warnings: Iterable[str] = (),
        precedence: Iterable[Any] | None = None,
        ids: Iterable[str | None] | None = None,
    ) -> None:
        names, columns, ids = checks.checked_table(lower, upper, weight, likely, names, ids)
        checks.check_type("unit", unit, str | None, "some text")
        notes = checks.checked_notes("notes", notes)
        warnings = checks.checked_notes("warnings", warnings)
        notes += tuple(warning for warning in warnings if warning not in notes)
        # An instance refuses assignment, so its attributes go straight into its dict.
        vars(self).update(_columns=columns, _names=names, _derived={}, unit=unit)
        vars(self).update(notes=notes, warnings=warnings, ids=ids)
        if precedence is not None:
            vars(self).update(links=checked_links(precedence, self.names))
        for row, _, fault in checks.faults(columns):
            raise InputError(f"Job '{short(self.names[row])}': {fault}.")

    # The columns.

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
        """The dependencies, as pairs of names (first, then)."""
        return tuple((self.names[first], self.names[then]) for first, then in self.links)

    @cached_property
    def tracked(self) -> tuple[Tracked, ...]:
        """Each job's people, dates and progress, as `read` found them. A plan goes by them."""
        return self._tracked or (Tracked(),) * len(self)

    @cached_property
    def tracking(self) -> Tracking:
        """The same as `tracked`, `shown` and `origin` together, with a list for each column."""
        return view_of(self._tracked, self.shown, self.origin)

    # Other jobs, made from these.

    def take(self, rows: Ints) -> "Instance":
        """Return the instance of some rows, in the order given.

        A job that is left out passes its dependencies on: what was before it stays before what
        was after it.

        Parameters
        ----------
        rows : sequence of int or of bool, or slice

        Returns
        -------
        Instance

        Examples
        --------
        >>> Instance([1, 2, 3], [4, 5, 6]).take([2, 0]).names
        ('J3', 'J1')
        """
        return self._part(checks.checked_rows(rows), self.links)

    def unconstrained(self) -> "Instance":
        """Return the same jobs without their dependencies.

        Returns
        -------
        Instance

        Examples
        --------
        >>> Instance([1, 2], [4, 5], precedence=[("J2", "J1")]).unconstrained().precedence
        ()
        """
        # Lags are links too, and a plan would go by them, or refuse one that cannot be read.
        tracked = [
            job.corrected(lags=()) if job.lags or job.unreadable else job for job in self._tracked
        ]
        return with_tracked(self._replace(precedence=None), tracked)

    def without(self, names: Iterable[str]) -> "Instance":
        """Return the jobs that are left when some are done. Their dependencies go with them.

        Here and in `narrow`, `revise` and `cut`, the result's `notes` say what changed.

        Parameters
        ----------
        names : iterable of str
            The jobs that are done.

        Returns
        -------
        Instance

        Examples
        --------
        >>> Instance([1, 2, 3], [4, 5, 6]).without(["J2"]).names
        ('J1', 'J3')
        """
        done = set(self.rows_of(names).tolist())
        left = np.delete(np.arange(len(self)), list(done))
        if not len(left):
            raise InputError("Every job is done, so there is nothing left to order.")
        are_open = np.isin(self.links.firsts, left) & np.isin(self.links.thens, left)
        rest = self._part(left, self.links.where(are_open))
        ids = self.ids or [None] * len(self)
        rows = (Absent(self.names[row], ids[row], FINISHED) for row in sorted(done))
        origin = self.origin._replace(absent=(*self.origin.absent, *rows))
        return with_notes(_copy(rest, origin=origin), done_notes(self, done))

    def narrow(self, ranges: Ranges) -> "Instance":
        """Return the jobs with some ranges replaced by ranges inside them.

        A likely value that falls outside moves to the nearer bound.

        Parameters
        ----------
        ranges : mapping or pandas.Series
            By name, and in the instance's unit: the new (lower, upper), (lower, likely, upper), or
            one number for a fixed duration.

        Returns
        -------
        Instance

        Examples
        --------
        >>> Instance([1, 2], [4, 5]).narrow({"J1": (2, 3)}).upper
        array([3., 5.])
        """
        return self._revised(ranges, only_inside=True)

    def revise(self, ranges: Ranges) -> "Instance":
        """Return the jobs with some ranges replaced by any others, as after an overrun.

        A range inside the old one acts as in `narrow`. In any other, a likely value that no
        longer fits moves to the middle.

        Parameters
        ----------
        ranges : mapping or pandas.Series
            By name, and in the instance's unit: the new (lower, upper), (lower, likely, upper), or
            one number for a fixed duration.

        Returns
        -------
        Instance

        Examples
        --------
        >>> Instance([1, 2], [4, 5], unit="h").revise({"J1": (6, 9)}).notes
        ('Revised J1: now 6 to 9 h, was 1 to 4 h.',)
        """
        return self._revised(ranges, only_inside=False)

    def cut(self, alpha: Number) -> "Instance":
        """Return the α-cut: each bound moves the share α of the way to the likely value.

        Without likely values, the bounds move to the middle.

        Parameters
        ----------
        alpha : number
            From 0, which changes nothing, to 1, which fixes every job.

        Returns
        -------
        Instance

        Examples
        --------
        >>> [(job.lower, job.upper) for job in Instance([0], [10], likely=[2]).cut(0.5)]
        [(1.0, 6.0)]
        """
        checks.checked_number("The cut (alpha)", alpha, 0, 1)
        columns = cut_columns(self._columns, to_fraction(alpha))
        return self._replace(**columns, notes=(*self.notes, *cut_notes(self, float(alpha))))

    def _revised(self, ranges: Ranges, only_inside: bool) -> "Instance":
        ends = checks.checked_ranges(ranges)
        rows = self.rows_of(list(ends))
        for name in self.names_at(np.flatnonzero(np.bincount(rows) > 1)):  # In two spellings.
            raise InputError(f"Job '{short(name)}' is given more than one new range.")
        after = self._replace(**revised(self, rows, list(ends.values()), only_inside))
        tracked = list(self._tracked)
        for row in rows if tracked else ():  # The new range replaces the remaining work too.
            tracked[row] = tracked[row].corrected(remaining=None, spent=None)
        return with_notes(with_tracked(after, tracked), range_notes(self, after, rows))

    def _part(self, rows: Ints, links: Links) -> "Instance":
        columns = {key: column.take(rows) for key, column in self._columns.items()}
        names = self.names_at(rows)
        kept = np.arange(len(self))[rows]  # `rows` may be a slice or a mask, or count from the end.
        ids = [self.ids[row] for row in kept] if self.ids else None
        precedence = passed_on(len(self), links, kept.tolist()) if links else None
        part = self._replace(**columns, names=names, ids=ids, precedence=precedence)
        tracked = [self._tracked[row] for row in kept] if self._tracked else ()
        shown = {header: [cells[row] for row in kept] for header, cells in self.shown.items()}
        return with_tracked(part, tracked, shown)

    def _replace(self, **changes: Any) -> "Instance":
        arguments: dict[str, Any] = {**self._columns, "names": self._names, "ids": self.ids}
        arguments |= {"unit": self.unit, "notes": self.notes, "warnings": self.warnings}
        arguments["precedence"] = self.links or None
        if "notes" in changes:  # Warnings are notes, so they go when their notes do.
            arguments["warnings"] = [text for text in self.warnings if text in changes["notes"]]
        return with_tracked(Instance(**arguments | changes), self._tracked, self.shown, self.origin)

    # The jobs as rows.

    def to_records(self) -> list[dict[str, Any]]:
        """Return a flat row of numbers and text for each job, for a data frame or for `read`.

        Returns
        -------
        list of dict
            With `name`, `lower`, `upper` and `weight`, and with `likely`, `id` and `depends_on`
            if some job has one. The last has names between semicolons, as `write` gives them.

        Examples
        --------
        >>> Instance([2], [5], names=["Press"]).to_records()
        [{'name': 'Press', 'lower': 2.0, 'upper': 5.0, 'weight': 1.0}]
        """
        return self._records(self)

    def _records(self, jobs: Iterable[Job]) -> list[dict[str, Any]]:
        """Return the values of some jobs, in the columns that this instance has."""
        given = {"name": self.names, **self._columns, "id": self.ids, "depends_on": self.links}
        keys = list(filter(given.get, HELD))
        return [{key: _flat(getattr(job, key)) for key in keys} for job in jobs]

    def __repr__(self) -> str:
        names = encodable(listing(self.names, most=3))
        return f"<Instance of {counted(len(self), 'job')}: {names}>"

    def _repr_markdown_(self) -> str:
        """Show the first jobs as a table in a notebook."""
        records = self._records(islice(self, _JOBS_SHOWN))
        header = list(records[0])
        rows = [list(map(_cell, record.values())) for record in records]
        align = "".join(">" if key in self._columns else "<" for key in header)
        title = counted(len(self), "job")
        if self.unit:
            title += f", with durations in {short(self.unit)}"
        hidden = len(self) - len(rows)
        points = [f"… and {hidden:,} more. to_records() gives them all."] if hidden else []
        return markdown([Passage(title, points, Table(header, rows, align))])

    # Python's protocols.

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
        if name not in self:
            raise KeyError(self._no_such_job(name))
        return self._jobs[self._row_by_name[name]]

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
        waits_for, name_at = self.links.waits_for(), self.names.__getitem__
        depends_on = (tuple(map(name_at, waits_for.get(row, ()))) for row in range(len(self)))
        ids = self.ids or [None] * len(self)
        return map(Job, self.names, *numbers, ids, depends_on)

    def __eq__(self, other: object) -> bool:
        """Instances are equal when their names, numbers, unit and dependencies are.

        Keys, people and dates do not count, nor how they were read. No unit fits any unit.
        """
        if not isinstance(other, Instance):
            return NotImplemented
        if self.names != other.names or self._columns.keys() != other._columns.keys():
            return False
        stated_units = {plain_unit(jobs.unit) for jobs in (self, other) if jobs.unit}
        if len(stated_units) > 1 or self.links.sorted() != other.links.sorted():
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
        return {key: getattr(self, key) for key in (*_STATE, "tracking")} | {"_derived": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Format version 2 has its links as a tuple.
        vars(self).update(state, links=Links.of(state.get("links", ())))
        tracked, shown, origin = parts_of(state.get("tracking", Tracking()))
        vars(self).update(_tracked=tracked, shown=shown, origin=origin)


#: Kept only because this name was released.
JobTable = Instance


def _flat(value: Any) -> Any:
    return joined_links(value) if isinstance(value, tuple) else value


def _cell(value: float | str | None) -> str:
    return figure(value, 6) if isinstance(value, float) else short(value or "", 60)


def with_notes(jobs: Instance, notes: Iterable[str] = (), warnings: Sequence[str] = ()) -> Instance:
    """Return the same jobs with some more notes. Warnings are notes too."""
    return _copy(jobs, notes=(*jobs.notes, *notes, *warnings), warnings=(*jobs.warnings, *warnings))


def with_tracked(
    jobs: Instance,
    tracked: Sequence[Tracked],
    shown: Shown | None = None,
    origin: Origin | None = None,
) -> Instance:
    """Return the same jobs with other people, dates and progress, and perhaps other parts too."""
    shown = jobs.shown if shown is None else shown
    return _copy(jobs, _tracked=tuple(tracked), shown=shown, origin=origin or jobs.origin)


def shown_in(jobs: Instance, row: int) -> dict[str, str]:
    """Return the user's own cells of one row, by header."""
    return {header: cells[row] for header, cells in jobs.shown.items()}


def with_tracking(jobs: Instance, tracking: Tracking) -> Instance:
    """Kept only because it was released."""
    return with_tracked(jobs, *parts_of(tracking))


def _copy(jobs: Instance, **changes: object) -> Instance:
    """Copy an instance without its caches, and without checking it again."""
    state = {key: getattr(jobs, key) for key in (*_STATE, "_tracked", "shown", "origin")}
    copy = object.__new__(type(jobs))
    vars(copy).update(state | changes, _derived={})
    return copy


def check_instance(jobs: object) -> None:
    """Raise an `InputError` for anything but an `Instance`."""
    if not isinstance(jobs, Instance):
        kind = type(jobs).__name__
        raise InputError(f"Expected an Instance, not {kind}. dominance.read makes one.")


def per_instance(
    derive: Callable[Concatenate[Instance, P], T],
) -> Callable[Concatenate[Instance, P], T]:
    """Compute a function of an instance once, and keep the result for as long as the instance.

    A `progress` function changes no result, so calls that differ in it share one.
    """

    @wraps(derive)
    def cached(jobs: Instance, /, *args: P.args, **kwargs: P.kwargs) -> T:
        check_instance(jobs)
        key = (derive, args, *(item for item in kwargs.items() if item[0] != "progress"))
        if key not in jobs._derived:
            jobs._derived[key] = derive(jobs, *args, **kwargs)
        return jobs._derived[key]

    return cached
