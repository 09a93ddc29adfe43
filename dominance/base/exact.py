"""Columns of numbers that are fast as floats and exact on demand.

A number means the decimal that was typed; for a float, that is its shortest ``repr``.
"""

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dominance.base.arrays import Bools, Floats, Ints
from dominance.base.errors import InputError

Number = int | float | Decimal | Fraction

#: Every whole number below this is a float.
_WHOLE_FLOATS = 2**53
#: Values below 10⁹ with at most 6 decimal places have 15 digits, all of which a float keeps.
_MOST_PLACES, _LARGEST_SCALED = 6, 1e9


def is_number(value: object) -> bool:
    """Tell whether a value is a real number of a known kind. A bool is not."""
    kinds = (int, float, Decimal, Rational, np.floating)
    return isinstance(value, kinds) and not isinstance(value, bool | np.timedelta64)


def to_fraction(value: Any) -> Fraction:
    """Return what a finite number, or its decimal text, means.

    >>> to_fraction(0.1)
    Fraction(1, 10)
    """
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(Decimal(str(value)))


def exact_text(value: Fraction) -> str:
    """Write a number as a decimal if one of at most 100 places holds it, and else as a fraction.

    >>> exact_text(Fraction(1, 8)), exact_text(Fraction(20)), exact_text(Fraction(1, 3))
    ('0.125', '20', '1/3')
    """
    digits = value * 10**100
    if digits.denominator == 1:
        # Made from text, a Decimal keeps all digits; a division would round them.
        decimal = Decimal(f"{digits}e-100")
        return f"{decimal:f}".rstrip("0").removesuffix(".")
    # Unlike an int, a Decimal prints at any length.
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"


def as_sequence(values: Any, label: str) -> Any:
    """Return a list or a one-dimensional array of the values, one per job."""
    if hasattr(values, "__array__") and not np.ma.isMaskedArray(values):
        array = np.asarray(values)
        if array.ndim != 1:
            raise InputError(f"{label} must have one value per job, not the shape {array.shape}.")
        return array
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        kind = type(values).__name__
        raise InputError(f"{label} must be a sequence with one value per job, not {kind}.")
    return list(values)


@dataclass(frozen=True, eq=False)
class Column:
    """One number per job.

    `floats` holds the nearest floats, and NaN for what is no number. Where a float may not
    say it all, `typed` holds the value itself or its decimal text, and None elsewhere.
    """

    floats: Floats
    typed: NDArray[np.object_] | None = None

    def __post_init__(self) -> None:
        self.floats.flags.writeable = False
        if self.typed is not None:
            self.typed.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Lock the arrays again, since pickling and copying make them writable."""
        vars(self).update(state)
        self.__post_init__()

    @classmethod
    def of(cls, values: Any, label: str) -> "Column":
        """Copy a sequence or an array of numbers."""
        if isinstance(values, Column):
            return values
        values = as_sequence(values, label)
        if _floats_say_it_all(values):
            return cls(np.asarray(values) + 0.0)  # A copy, and without negative zeros.
        pairs = [_nearest_float(value) for value in values]
        typed = np.fromiter((rest for _, rest in pairs), object, len(pairs))
        needed = any(rest is not None for rest in typed)
        return cls(np.array([near for near, _ in pairs]) + 0.0, typed if needed else None)

    @classmethod
    def joined(cls, *columns: "Column") -> "Column":
        """Put columns end to end."""
        floats = np.concatenate([column.floats for column in columns])
        if all(column.typed is None for column in columns):
            return cls(floats)
        parts = [np.full(len(c), None) if c.typed is None else c.typed for c in columns]
        return cls(floats, np.concatenate(parts))

    def __len__(self) -> int:
        return len(self.floats)

    def given(self, row: int) -> Any:
        """Return one value in a form that loses nothing."""
        typed = None if self.typed is None else self.typed[row]
        return float(self.floats[row]) if typed is None else typed

    def exact(self, row: int) -> Fraction:
        """Return one value exactly."""
        return to_fraction(self.given(row))

    def beyond_floats(self) -> dict[int, Fraction]:
        """Return, by row, the values that their floats do not give exactly."""
        if self.typed is None:
            return {}
        values = {}
        for row, (near, given) in enumerate(zip(self.floats.tolist(), self.typed, strict=True)):
            if given is None or given == repr(near):  # The usual cases need no fractions.
                continue
            if (value := to_fraction(given)) != to_fraction(near):
                values[row] = value
        return values

    def take(self, rows: Ints) -> "Column":
        """Return the column of some rows."""
        return Column(self.floats[rows], None if self.typed is None else self.typed[rows])

    def exceeds(self, other: "Column") -> Bools:
        """Compare with another column exactly. Rounding keeps order, so only ties need care."""
        greater = self.floats > other.floats
        if self.typed is not None or other.typed is not None:
            for row in np.flatnonzero(self.floats == other.floats).tolist():
                mine, theirs = self.given(row), other.given(row)
                if type(mine) is not type(theirs) or mine != theirs:
                    greater[row] = self.exact(row) > other.exact(row)
        return greater

    def identities(self) -> list[NDArray[Any]]:
        """Return arrays that agree at two rows only if the values there are equal."""
        if self.typed is None:
            return [self.floats]
        codes: dict[object, int] = {}
        return [self.floats, np.array([codes.setdefault(v, len(codes)) for v in self.typed])]

    def decimal_places(self) -> int | None:
        """Return the power of ten that makes every value a whole number, if a small one does."""
        if self.typed is not None or self.floats.max() >= _LARGEST_SCALED:
            return None
        for places in range(_MOST_PLACES + 1):
            # The first few values rule out most powers, and spare a pass over the whole column.
            if _fit_in(self.floats[:64], places) and _fit_in(self.floats, places):
                return places
        return None


def _floats_say_it_all(values: list[Any] | NDArray[Any]) -> bool:
    """Tell, mainly from their types, whether the values lose nothing as floats."""
    if isinstance(values, list):
        plain = set(map(type, values)) <= {int, float}
        return plain and max(map(abs, values), default=0) < _WHOLE_FLOATS
    if values.dtype.kind in "iu":
        return bool(values.max(initial=0) < _WHOLE_FLOATS)
    return bool(values.dtype == np.float64)


def _fit_in(values: Floats, places: int) -> bool:
    """Tell whether rounding to some decimal places leaves all values as they are."""
    return bool((np.rint(values * 10**places) / 10**places == values).all())


def _nearest_float(value: Any) -> tuple[float, object]:
    """Return a value's float, and the value too unless the float means the same."""
    if not is_number(value):
        return math.nan, repr(value)
    if isinstance(value, np.floating):  # A float32 means its own shortest text, not its float's.
        value = Decimal(str(value))
    try:
        near = float(value)
    except OverflowError:
        return math.inf, "a number past the range of floats"
    except ValueError:  # A signalling NaN.
        return math.nan, value
    if isinstance(value, float):
        return near, None
    if near == 0 and value != 0:
        return math.ulp(0), value  # Too small for a float, but it must not pass for zero.
    if math.isfinite(near) and to_fraction(near) == value:
        return near, None
    return near, value
