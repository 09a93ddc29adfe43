"""The result of `measure`, and its wording."""

import decimal
import math
from dataclasses import dataclass, field
from typing import Any

from dominance.base.results import Passage, Result
from dominance.base.text import counted, figure, listing, percent
from dominance.graph.merging import JobClass
from dominance.uncertainty.bounds import log10_factorial

__all__ = ["LogCount", "Measures"]

#: From these sizes on a count is written as a power of ten: in a summary, and in full.
_BRIEF_COUNTS, _WRITTEN_COUNTS = 10**9, 10**15
#: So is a φ with this logarithm or less.
_TINY_LOG10_PHI = -4
#: Integers of fewer bits go to `Decimal` directly, which is quick enough for them.
_SHORT_BITS = 4096


@dataclass(frozen=True)
class LogCount:
    """log₁₀ |S(T)|: counted, estimated or only bounded. See docs/algorithms/counting.md.

    Attributes
    ----------
    value : float or None
        The logarithm or its estimate, and None with bounds alone.
    lower, upper : float
        Proven bounds on it.
    stderr : float or None
        The standard error of `value`. It is 0 for an exact count, and None with bounds alone.

    Examples
    --------
    >>> import dominance as dm
    >>> count = dm.measure(dm.Instance([1, 2, 4], [3, 5, 6]), "bounds").log10_orders
    >>> count.value, round(10**count.lower), round(10**count.upper)
    (None, 2, 4)
    """

    value: float | None
    lower: float
    upper: float
    stderr: float | None


@dataclass(frozen=True)
class Measures(Result):
    """How much of the best order is open.

    Attributes
    ----------
    jobs, arcs, reduced_arcs : int
        The size of the dominance digraph, and of its reduction G⁰. The last is None past 20,000
        jobs with constraints, where `arcs` is only a lower bound.
    mu : float
        μ, the share of the pairs of jobs with no arc between them.
    singleton : bool
        Whether one order is optimal in every scenario (Theorem 3).
    all_orders : bool
        Whether there is no arc, so that |S(T)| = n! (Theorem 4).
    unique : bool
        Whether S(T) is unique, which is when there is no class (Theorem 5).
    classes : list of JobClass
        The groups of jobs that can swap places at no cost in every scenario.
    merged_jobs : int
        n*, the number of jobs with each class counted once (Theorem 6).
    largest_component : int
        The number of jobs in the largest component.
    orders : int or None
        |S(T)|, if it was counted exactly. In `to_dict` it is a string of digits.
    log10_orders : LogCount
        Its logarithm, with bounds and a standard error.
    phi, log10_phi : float or None
        φ = (|S(T)| − 1)/(n*! − 1), and its logarithm. Below about 1e-324 `phi` underflows to 0.0,
        so use `log10_phi`, which is None at a true φ = 0. Both are None with bounds alone.
    constraints : int
        The number of precedence constraints.
    at_most : bool
        Whether μ, φ and the count are only upper bounds, as they are under constraints. The count
        is then that of the digraph's linear extensions.

    Examples
    --------
    >>> import dominance as dm
    >>> measures = dm.measure(dm.Instance([1, 2, 4], [3, 5, 6]))
    >>> round(measures.mu, 3), measures.orders, measures.phi
    (0.667, 3, 0.4)
    """

    jobs: int
    arcs: int
    reduced_arcs: int | None
    mu: float
    singleton: bool
    all_orders: bool
    unique: bool
    classes: list[JobClass]
    merged_jobs: int
    largest_component: int
    orders: int | None = field(repr=False)
    log10_orders: LogCount
    phi: float | None
    log10_phi: float | None
    constraints: int = 0
    at_most: bool = False

    def to_dict(self) -> dict[str, Any]:
        # Many readers of JSON would round a long integer, or refuse it.
        digits = None if self.orders is None else _digits(self.orders)
        return super().to_dict() | {"orders": digits}

    def passages(self) -> list[Passage]:
        pairs = math.comb(self.jobs, 2)
        hedge = "at most " if self.at_most else ""
        points = [
            f"{self._mu_text()}, the share of pairs of jobs that "
            f"could go either way ({hedge}{pairs - self.arcs:,} of {pairs:,}).",
            f"{self._phi_text()}, about the share of all orders that could be the best: "
            f"{self._count_text()}.",
        ]
        if self.phi == 0 and self.log10_phi is not None:
            points.append(
                "φ is too small for a float, so in Python and JSON phi is 0.0. Use log10_phi."
            )
        if self.classes:
            points.append(self._classes_text())
        return [Passage("How much is open (0 is nothing, 1 is everything)", points)]

    def in_brief(self) -> str:
        """Give μ and φ in two short sentences.

        Returns
        -------
        str

        Examples
        --------
        >>> import dominance as dm
        >>> dm.measure(dm.Instance([1, 3], [2, 4])).in_brief()
        'Nothing: the order is settled (μ = 0, φ = 0).'
        """
        if self.mu == 0:
            return "Nothing: the order is settled (μ = 0, φ = 0)."
        hedge = "At most " if self.at_most else ""
        return (
            f"{hedge}{percent(self.mu)} of the pairs of jobs could go either way "
            f"({self._mu_text()}). "
            f"{self._count_in_brief()} could be the best ({self._phi_text()})."
        )

    def theorems(self) -> list[str]:
        """Say what Theorems 3 to 5 find.

        Returns
        -------
        list of str
            A sentence for each. There are none under constraints, where the theorems do not hold.

        Examples
        --------
        >>> import dominance as dm
        >>> dm.measure(dm.Instance([1, 3], [2, 4])).theorems()[0]
        'Theorem 3: one order is the best in every scenario.'
        """
        if self.at_most:
            return []
        always_best = "one" if self.singleton else "no"
        possibly_best = "every" if self.all_orders else "not every"
        if self.unique:
            uniqueness = "no jobs form a class, so S(T) is unique"
        else:
            uniqueness = f"S(T) is not unique; n* = {self.merged_jobs:,} once classes merge"
        return [
            f"Theorem 3: {always_best} order is the best in every scenario.",
            f"Theorem 4: {possibly_best} order could be the best.",
            f"Theorem 5: {uniqueness}.",
        ]

    def _mu_text(self) -> str:
        sign = "≤" if self.at_most else "="
        return f"μ {sign} {figure(self.mu, 3)}"

    def _classes_text(self) -> str:
        first, *others = self.classes
        text = f"{listing(first.jobs, 3)} can swap places at no cost, and count as one"
        if others:
            text += f"; likewise {counted(len(others), 'other group')}"
        return f"{text}."

    def _count_in_brief(self) -> str:
        count = self.log10_orders
        if self.orders is not None and self.orders < _BRIEF_COUNTS:
            written = counted(self.orders, "order")
            return f"At most {written}" if self.at_most else written
        if self.at_most or count.value is None:
            return f"At most {_power_above(count.upper)} orders"
        if count.stderr:
            return f"An estimated 10^{count.value:.1f} orders"
        return f"10^{count.value:.1f} orders"

    def _phi_text(self) -> str:
        if self.phi is None:
            # φ is at most |S(T)|/n*!, since taking 1 from both only lowers a share.
            log10_most = self.log10_orders.upper - log10_factorial(self.merged_jobs)
            if math.ceil(10 * log10_most) >= 0:
                return "φ ≤ 1"
            return f"φ ≤ {_power_above(log10_most)}"
        if self.log10_phi is not None and self.log10_phi <= _TINY_LOG10_PHI:
            if self.at_most:
                return f"φ ≤ {_power_above(self.log10_phi)}"
            return f"φ ≈ 10^{self.log10_phi:.1f}"
        if self.at_most:
            return f"φ ≤ {figure(self.phi, 3)}"
        sign = "≈" if self.log10_orders.stderr else "="
        return f"φ {sign} {figure(self.phi, 3)}"

    def _count_text(self) -> str:
        count, written = self.log10_orders, None
        if self.orders is not None and self.orders < _WRITTEN_COUNTS:
            written = counted(self.orders, "order")
        if self.at_most:
            most = written or f"{_power_above(count.upper)} orders"
            return f"|S(T)| is at most {most}, since with dependencies a missing arc proves nothing"
        if written:
            return f"|S(T)| = {written}, counted exactly"
        if count.value is None:
            lower, upper = _power_below(count.lower), _power_above(count.upper)
            return f"|S(T)| is between {lower} and {upper} orders (proven bounds)"
        if not count.stderr:
            return f"|S(T)| ≈ 10^{count.value:.1f} orders, counted exactly"
        first_digit_of_error = -math.floor(math.log10(count.stderr))
        places = min(max(first_digit_of_error, 1), 6)  # The particles hold no more digits.
        return (
            f"|S(T)| ≈ 10^{count.value:.{places}f} ± {count.stderr:.{places}f} orders "
            "(an estimate, with the standard error of its exponent)"
        )


def _power_above(log10: float) -> str:
    """Write an upper bound with one decimal in its exponent, so that it stays one."""
    return f"10^{math.ceil(10 * log10) / 10:.1f}"


def _power_below(log10: float) -> str:
    """Write a lower bound likewise."""
    return f"10^{math.floor(10 * log10) / 10:.1f}"


def _digits(number: int) -> str:
    """Write an integer of any length: `str` refuses long ones, and takes quadratic time."""

    def convert(part: int, bits: int) -> decimal.Decimal:
        if bits < _SHORT_BITS:
            return decimal.Decimal(part)
        half = bits // 2
        high = convert(part >> half, bits - half)
        low = convert(part & ((1 << half) - 1), half)
        return high * decimal.Decimal(2) ** half + low

    with decimal.localcontext(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX):
        return str(convert(number, number.bit_length()))
