"""The jobs, checked once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from dominance.base.arrays import Ints
from dominance.base.errors import InputError
from dominance.base.exact import Column, Number, to_fraction
from dominance.base.text import short
from dominance.model.arguments import checked_table
from dominance.model.checks import (
    check_type,
    checked_notes,
    checked_number,
    checked_ranges,
    checked_rows,
    faults,
)
from dominance.model.dependencies import Link, checked_links, passed_on
from dominance.model.job import Job
from dominance.model.job_table import JobTable
from dominance.model.revision_notes import cut_notes, done_notes, range_notes
from dominance.model.revisions import cut_columns, revised

__all__ = ["Instance", "Job", "check_instance", "per_instance", "with_notes"]

Numbers = Iterable[Number] | ArrayLike | Column
P = ParamSpec("P")
T = TypeVar("T")


class Instance(JobTable):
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
        Constraints (first, then): the first job must end before the other starts.
    ids : sequence of str, optional
        The table's own keys, such as ``PRJ-101``. Distinct; None for a job that has none.

    Raises
    ------
    InputError
        If any of this does not hold, the constraints form a cycle, or a number other than 0 is
        outside 1e-30 to 1e30.

    Examples
    --------
    >>> jobs = Instance([2, 4], [5, 6], weight=[3, 1], names=["Press", "Lathe"])
    >>> len(jobs), jobs.names, jobs.upper
    (2, ('Press', 'Lathe'), array([5., 6.]))
    >>> "Press" in jobs, jobs["Press"].weight
    (True, 3.0)
    """

    _derived: dict[object, Any]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()  # A pickle of format version 1 has none.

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
        names, columns, ids = checked_table(lower, upper, weight, likely, names, ids)
        check_type("unit", unit, str | None, "some text")
        notes, warnings = checked_notes("notes", notes), checked_notes("warnings", warnings)
        notes += tuple(warning for warning in warnings if warning not in notes)
        # An instance refuses assignment, so its attributes go straight into its dict.
        vars(self).update(_columns=columns, _names=names, _derived={}, unit=unit)
        vars(self).update(notes=notes, warnings=warnings, ids=ids)
        if precedence is not None:
            vars(self).update(links=checked_links(precedence, self.names))
        for row, _, fault in faults(columns):
            raise InputError(f"Job '{short(self.names[row])}': {fault}.")

    def take(self, rows: Ints) -> "Instance":
        """Return the instance of some rows, in the order given.

        A job that is left out passes its constraints on: what was before it stays before what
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
        return self._part(checked_rows(rows), self.links)

    def unconstrained(self) -> "Instance":
        """Return the same jobs without their constraints.

        Returns
        -------
        Instance

        Examples
        --------
        >>> Instance([1, 2], [4, 5], precedence=[("J2", "J1")]).unconstrained().precedence
        ()
        """
        return self._replace(precedence=None)

    def without(self, names: Iterable[str]) -> "Instance":
        """Return the jobs that are left when some are done. Their constraints go with them.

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
        rest = self._part(left, [link for link in self.links if done.isdisjoint(link)])
        return with_notes(rest, done_notes(self, done))

    def narrow(self, ranges: Mapping[str, tuple[Number, Number]]) -> "Instance":
        """Return the jobs with some ranges replaced by ranges inside them.

        A likely value that falls outside moves to the nearer bound.

        Parameters
        ----------
        ranges : mapping or pandas.Series
            The new (lower, upper) by name, in the instance's unit.

        Returns
        -------
        Instance

        Examples
        --------
        >>> Instance([1, 2], [4, 5]).narrow({"J1": (2, 3)}).upper
        array([3., 5.])
        """
        return self._revised(ranges, only_inside=True)

    def revise(self, ranges: Mapping[str, tuple[Number, Number]]) -> "Instance":
        """Return the jobs with some ranges replaced by any others, as after an overrun.

        A range inside the old one acts as in `narrow`. In any other, a likely value that no
        longer fits moves to the middle.

        Parameters
        ----------
        ranges : mapping or pandas.Series
            The new (lower, upper) by name, in the instance's unit.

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
        checked_number("Alpha", alpha, 0, 1)
        columns = cut_columns(self._columns, to_fraction(alpha))
        return self._replace(**columns, notes=(*self.notes, *cut_notes(self, float(alpha))))

    def _revised(self, ranges: Mapping[str, Sequence[Number]], only_inside: bool) -> "Instance":
        ranges = checked_ranges(ranges)
        rows = self.rows_of(list(ranges))
        for name in self.names_at(np.flatnonzero(np.bincount(rows) > 1)):  # In two spellings.
            raise InputError(f"Job '{short(name)}' is given more than one new range.")
        after = self._replace(**revised(self, rows, list(ranges.values()), only_inside))
        return with_notes(after, range_notes(self, after, rows))

    def _part(self, rows: Ints, links: Sequence[Link]) -> "Instance":
        columns = {key: column.take(rows) for key, column in self._columns.items()}
        names = self.names_at(rows)
        kept = np.arange(len(self))[rows]  # `rows` may be a slice or a mask, or count from the end.
        ids = [self.ids[row] for row in kept] if self.ids else None
        precedence = None
        if links:
            links = passed_on(len(self), links, kept.tolist())
            precedence = [(names[first], names[then]) for first, then in links]
        return self._replace(**columns, names=names, ids=ids, precedence=precedence)

    def _replace(self, **changes: Any) -> "Instance":
        arguments: dict[str, Any] = {**self._columns, "names": self._names, "ids": self.ids}
        arguments |= {"unit": self.unit, "notes": self.notes, "warnings": self.warnings}
        arguments["precedence"] = self.precedence or None
        if "notes" in changes:  # Warnings are notes, so they go when their notes do.
            arguments["warnings"] = [text for text in self.warnings if text in changes["notes"]]
        return Instance(**arguments | changes)

    def __getstate__(self) -> dict[str, Any]:
        kept = ("_columns", "_names", "unit", "notes", "warnings", "ids", "links")
        return {key: getattr(self, key) for key in kept} | {"_derived": {}}


def with_notes(jobs: Instance, notes: Iterable[str] = (), warnings: Sequence[str] = ()) -> Instance:
    """Return the same jobs with some more notes. Warnings are notes too."""
    noted = copy(jobs)
    vars(noted).update(notes=(*jobs.notes, *notes, *warnings), warnings=(*jobs.warnings, *warnings))
    return noted


def check_instance(jobs: object) -> None:
    """Raise an `InputError` for anything but an `Instance`."""
    if not isinstance(jobs, Instance):
        raise InputError(
            f"Expected an Instance, not {type(jobs).__name__}. dominance.read makes one."
        )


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
