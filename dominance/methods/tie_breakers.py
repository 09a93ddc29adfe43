"""Tie-breakers: keys that decide between jobs which the digraph leaves open."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from dominance.base.arrays import Ints
from dominance.base.catalogue import Catalogue
from dominance.base.errors import InputError
from dominance.base.exact import Number, as_sequence, is_number, to_fraction
from dominance.base.text import short
from dominance.graph.sorting import Formula, exact_levels
from dominance.model.instance import Instance

#: A name from `TIE_BREAKERS`, or a function that gives one key per job, by name or in row order.
#: Smaller goes first.
TieBreaker = str | Callable[[Instance], Mapping[str, Number] | Iterable[Number]]


@dataclass(frozen=True)
class Rule:
    """Formulas in (lower, upper, weight). Each settles the ties of those before it."""

    formulas: tuple[Formula, ...]
    largest_first: bool = False
    #: Where fixed jobs go among equal keys. A fixed job dominates a range that starts at it, and
    #: is dominated by one that ends at it, so with this the keys alone keep every arc.
    fixed_jobs: Literal["first", "last"] | None = None
    #: Which job goes first.
    words: str = ""


def _sum(lower: Any, upper: Any, weight: Any) -> tuple[Any, Any]:
    """The reciprocal of w/lower + w/upper, which stays finite at a lower bound of 0."""
    return lower * upper, weight * (lower + upper)


def _product(lower: Any, upper: Any, weight: Any) -> tuple[Any, Any]:
    """The reciprocal of (w/lower)·(w/upper)."""
    return lower * upper, weight * weight


TIE_BREAKERS = Catalogue(
    {
        "midpoint": Rule(
            (lambda lower, upper, weight: (lower + upper, weight),),
            words="the least mid-point per weight",
        ),
        "lower": Rule(
            (lambda lower, upper, weight: (lower, weight),),
            fixed_jobs="first",
            words="the least lower bound per weight",
        ),
        "upper": Rule(
            (lambda lower, upper, weight: (upper, weight),),
            fixed_jobs="last",
            words="the least upper bound per weight",
        ),
        "sum": Rule((_sum, _product), words="SUM: the largest w/lower + w/upper"),
        "prod": Rule((_product, _sum), words="PROD: the largest w/lower × w/upper"),
        "sum-printed": Rule(
            (_sum, _product), largest_first=True, words="the least such sum, as printed in 2009"
        ),
        "prod-printed": Rule(
            (_product, _sum), largest_first=True, words="the least such product, as printed in 2009"
        ),
    },
    about="words",
)


def check_tie_breaker(tie_breaker: object) -> None:
    """Raise an `InputError` for anything but a function or a name from `TIE_BREAKERS`."""
    is_known = isinstance(tie_breaker, str) and tie_breaker in TIE_BREAKERS
    if not (is_known or callable(tie_breaker)):
        raise InputError(
            f"Unknown tie-breaker {short(repr(tie_breaker))}. "
            f"Choose from: {', '.join(TIE_BREAKERS)}. "
            "In Python, a function from the instance to one key per job will do too."
        )


def keys_of(jobs: Instance, tie_breaker: TieBreaker) -> Ints:
    """Return a small whole number for each job, which sorts and ties as its exact key does."""
    if callable(tie_breaker):
        return _own_keys(jobs, tie_breaker(jobs))
    check_tie_breaker(tie_breaker)
    rule = TIE_BREAKERS[tie_breaker]
    bounds, weight = [jobs.columns["lower"], jobs.columns["upper"]], jobs.columns["weight"]

    keys = exact_levels(rule.formulas[0], bounds, weight)
    for formula in rule.formulas[1:]:
        has_ties = keys.max() + 1 < len(keys)
        if has_ties:
            second_keys = exact_levels(formula, bounds, weight)
            keys = keys * (second_keys.max() + 1) + second_keys  # These sort as the pairs do.
    if rule.largest_first:
        keys = keys.max() - keys
    if rule.fixed_jobs is not None:
        has_range = jobs.columns["upper"].exceeds(jobs.columns["lower"])
        goes_later = has_range if rule.fixed_jobs == "first" else ~has_range
        keys = 2 * keys + goes_later
    return keys


def _own_keys(jobs: Instance, returned: object) -> Ints:
    """Check what a caller's function returned, and number its distinct values upwards."""
    by_row = jobs.in_row_order(returned, "what the tie-breaker returns")
    keys = as_sequence(by_row, "What the tie-breaker returns")
    if len(keys) != len(jobs):
        raise InputError(f"The tie-breaker returned {len(keys):,} keys for {len(jobs):,} jobs.")
    is_numeric_array = isinstance(keys, np.ndarray) and keys.dtype.kind in "iuf"
    if not is_numeric_array or np.isnan(keys).any():  # Else NumPy can sort the keys as they are.
        exact = [_comparable(name, key) for name, key in zip(jobs.names, keys, strict=True)]
        keys = np.array(exact, object)
    return np.unique(keys, return_inverse=True)[1]


def _comparable(name: str, key: Any) -> Any:
    """Return a key in a form that compares exactly with keys of any other type."""
    if not is_number(key) or key != key:  # Only NaN differs from itself, whatever its type.
        raise InputError(
            f"The tie-breaker gave job '{short(name)}' the key {short(repr(key))}, "
            "which is not a number."
        )
    if key in (math.inf, -math.inf):  # No fraction is infinite, but each compares with these.
        return float(key)
    return to_fraction(key)
