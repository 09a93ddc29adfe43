"""What makes a table of jobs, or an option, valid."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from dominance.base.errors import InputError
from dominance.base.exact import Column, as_sequence, is_number
from dominance.base.progress import Progress, silent
from dominance.base.text import counted, short
from dominance.model.roster import Roster, is_series, labels_of, share_an_index
from dominance.model.schema import LABELS

#: The range of non-zero magnitudes. Within it no ratio or product overflows or goes subnormal.
SMALLEST, LARGEST = 1e-30, 1e30


def number_faults(columns: Mapping[str, Column]) -> Iterator[tuple[int, str, str]]:
    """Yield, as `faults` does, the values that are wrong whatever stands beside them."""
    faulty: set[int] = set()
    for key, column in columns.items():
        values = column.floats
        extreme = (values > LARGEST) | ((values > 0) & (values < SMALLEST))
        too_low = (
            (values <= 0, "must be above 0") if key == "weight" else (values < 0, "is negative")
        )
        for wrong, cause in (
            (~np.isfinite(values), "is not a finite number"),
            too_low,
            (extreme, f"is outside the supported range, {SMALLEST:g} to {LARGEST:g}"),
        ):
            for row in np.flatnonzero(wrong).tolist():
                if row not in faulty:
                    faulty.add(row)
                    yield row, key, f"{_quoted(columns, key, row)} {cause}"


def _quoted(columns: Mapping[str, Column], key: str, row: int) -> str:
    return f"{LABELS[key]} {short(str(columns[key].given(row)).removesuffix('.0'))}"


def faults(columns: Mapping[str, Column]) -> Iterator[tuple[int, str, str]]:
    """Yield the row, the column and a description of the first fault of each faulty job."""
    sound = np.ones(len(columns["lower"]), bool)
    for row, key, fault in number_faults(columns):
        sound[row] = False
        yield row, key, fault

    rows = np.flatnonzero(sound)
    for low, high in (("lower", "upper"), ("lower", "likely"), ("likely", "upper")):
        if low in columns and high in columns:
            wrong = columns[low].take(rows).exceeds(columns[high].take(rows))
            hint = "" if "likely" in (low, high) else ", so the two may be swapped"
            for row in rows[wrong].tolist():
                first, second = _quoted(columns, low, row), _quoted(columns, high, row)
                yield row, low, f"{first} is above {second}{hint}"
            rows = rows[~wrong]


def checked_table(
    lower: Any, upper: Any, weight: Any, likely: Any, given_names: Any, ids: Any
) -> tuple[tuple[str, ...] | None, dict[str, Column], tuple[str | None, ...] | None]:
    """Return the names, the numbers and the ids, of one length. The numbers may still be wrong."""
    names = None if given_names is None else checked_names(given_names)

    def by_row(values: Any, label: str) -> Any:
        if names is None or share_an_index(values, given_names):
            return values
        return Roster(names).in_row_order(values, label)

    numbers = {"lower": lower, "upper": upper, "weight": weight, "likely": likely}
    columns: dict[str, Column] = {}
    for key, values in numbers.items():
        if key == "weight" and values is None:
            values = np.ones(len(columns["lower"]))
        if values is not None or key != "likely":  # A missing bound is an error in `Column.of`.
            columns[key] = Column.of(by_row(values, key), key)
    if ids is not None:
        ids = checked_ids(by_row(ids, "ids"))
    size = len(columns["lower"])
    for key, values in {**columns, "names": names, "ids": ids}.items():
        if values is not None and len(values) != size:
            raise InputError(
                f"The lengths differ: lower has {counted(size, 'value')}, "
                f"but {key} has {len(values):,}."
            )
    if not size:
        raise InputError("There are no jobs; at least one is needed.")
    return names, columns, ids if any(ids or ()) else None


def checked_names(given: Any) -> tuple[str, ...]:
    """Return the names as a tuple, if they are distinct and each is some text."""
    names = as_sequence(given, "names")
    names = names.tolist() if isinstance(names, np.ndarray) else names
    if set(map(type, names)) != {str} or "" in names:  # Plain names skip the slow loop.
        for row, name in enumerate(names, start=1):
            if not isinstance(name, str) or not name:
                raise InputError(f"The name of job {row} must be some text, not {name!r}.")
        names = [str(name) for name in names]
    if len(set(names)) < len(names):
        name, times = Counter(names).most_common(1)[0]
        raise InputError(f"The name '{short(name)}' is given to {times} jobs; names must differ.")
    return tuple(names)


def checked_ids(given: Any) -> tuple[str | None, ...]:
    """Return the keys as a tuple, if they are distinct. A whole number becomes its digits."""
    ids = list(as_sequence(given, "ids"))
    if not set(map(type, ids)) <= {str, type(None)} or "" in ids:
        for row, key in enumerate(ids, start=1):
            sound = isinstance(key, str) or (is_number(key) and isinstance(key, Integral))
            if key is not None and not (sound and str(key)):
                raise InputError(f"The id of job {row} must be some text or None, not {key!r}.")
        ids = [None if key is None else str(key) for key in ids]
    keys = list(filter(None, ids))
    if len(set(keys)) < len(keys):
        key, times = Counter(keys).most_common(1)[0]
        raise InputError(f"The id '{short(key)}' is given to {times} jobs; ids must differ.")
    return tuple(ids)


def checked_ranges(ranges: Any) -> Mapping[str, Any]:
    """Return (lower, upper) or (lower, likely, upper) by name. One number is both bounds."""
    if is_series(ranges):
        labels = labels_of(ranges)
        for name, times in Counter(labels).most_common(1):
            if times > 1:
                raise InputError(f"Job '{short(str(name))}' is given {times} new ranges.")
        ranges = dict(zip(labels, ranges, strict=True))
    if not isinstance(ranges, Mapping):
        raise InputError(f"Expected {{name: (lower, upper)}}, not {type(ranges).__name__}.")
    ranges = {name: (one, one) if is_number(one) else one for name, one in ranges.items()}
    for name, ends in ranges.items():
        if not isinstance(ends, tuple | list | np.ndarray) or len(ends) not in (2, 3):
            raise InputError(
                f"Job '{short(str(name))}': expected (lower, upper), (lower, likely, upper) or one "
                f"number, not {ends!r}."
            )
    return ranges


def check_type(what: str, value: object, kind: Any, expected: str) -> None:
    """Require an instance of `kind`, which the message calls `expected`."""
    if not isinstance(value, kind):
        raise InputError(f"{what} must be {expected}, not {type(value).__name__}.")


def checked_label(what: str, label: object) -> str:
    """Return the label that a user gave to an order, a method or some instances, if it is text."""
    if not isinstance(label, str) or not label.strip():
        raise InputError(f"{what} must be some text, not {short(repr(label))}.")
    return label


def checked_notes(what: str, given: Any) -> tuple[str, ...]:
    """Return some remarks as a tuple. One text is one remark.

    >>> checked_notes("notes", "hello")
    ('hello',)
    """
    if given is None or isinstance(given, str):
        return (given,) if given else ()
    if isinstance(given, bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be some text or a list of it, not {type(given).__name__}.")
    notes = tuple(given)
    for note in notes:
        check_type(f"Each of the {what}", note, str, "some text")
    return notes


def checked_rows(rows: Any) -> Any:
    """Return a slice, or an array of row numbers or of truth values."""
    if isinstance(rows, slice):
        return rows
    array = np.asarray(as_sequence(rows, "rows"))
    if not array.size:
        return array.astype(np.int64)
    if array.dtype.kind not in "iub":
        raise InputError(f"rows must be whole numbers, not {short(repr(rows))}.")
    return array


def checked_progress(progress: Any) -> Progress:
    """Return the function that is told of progress. None means that nobody is."""
    if progress is None:
        return silent
    check_type("progress", progress, Callable, "a function")
    return progress


def checked_number(what: str, value: Any, least: float = 0, most: float = LARGEST) -> float:
    """Return an option as a float, if it is a number within limits."""
    # NaN differs from itself. It is ruled out first, since comparing a Decimal NaN raises.
    if not (is_number(value) and value == value and least <= value <= most):
        limits = f"from {least:g} to {most:g}" if most < LARGEST else f"of at least {least:g}"
        given = value if is_number(value) else repr(value)  # 2 reads better than Decimal('2').
        raise InputError(f"{what} must be a number {limits}, not {given}.")
    return float(value)


def checked_effort(effort: Any) -> float:
    """Return the factor by which a caller scales the budgets of work."""
    return checked_number("The effort", effort, 0.01, 10_000)


def checked_whole(what: str, value: Any, least: int = 0, most: int | None = None) -> int:
    """Return an option as an int, if it is a whole number within limits."""
    whole = is_number(value) and isinstance(value, Integral)
    if not whole or value < least or (most is not None and value > most):
        limits = f"of at least {least:,}" if most is None else f"from {least:,} to {most:,}"
        raise InputError(f"{what} must be a whole number {limits}, not {value!r}.")
    return int(value)
