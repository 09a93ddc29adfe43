"""The result of `measure`, and its wording."""

import decimal
import math
from dataclasses import dataclass, field
from typing import Any

from dominance.graph.merging import JobClass
from dominance.results import Passage, Result
from dominance.text import counted, figure, listing, percent
from dominance.uncertainty.bounds import log10_factorial

__all__ = ["LogCount", "Measures"]


@dataclass(frozen=True)
class LogCount:
    """log₁₀ |S(T)|. The bounds are proven; `value` and `stderr` are None with bounds alone."""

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
    merged_jobs : int
        n*, the number of jobs with each class counted once (Theorem 6).
    largest_component : int
    orders : int or None
        |S(T)|, if it was counted exactly. In `to_dict` it is a string of digits.
    log10_orders : LogCount
    phi, log10_phi : float or None
        φ = (|S(T)| − 1)/(n*! − 1), and its logarithm. Below about 1e-324 `phi` underflows to 0.0,
        so use `log10_phi`, which is None at a true φ = 0. Both are None with bounds alone.
    constraints : int
        The number of precedence constraints.
    at_most : bool
        Whether μ, φ and the count are only upper bounds, as they are under constraints. The count
        is then that of the digraph's linear extensions.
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
        return super().to_dict() | {"orders": None if self.orders is None else _digits(self.orders)}

    def passages(self) -> list[Passage]:
        pairs = math.comb(self.jobs, 2)
        sign, hedge = ("≤", "at most ") if self.at_most else ("=", "")
        points = [
            f"μ {sign} {figure(self.mu, 3)}, the share of pairs of jobs that "
            f"could go either way ({hedge}{pairs - self.arcs:,} of {pairs:,}).",
            f"{self._phi_text()}, about the share of all orders that could be the best: "
            f"{self._count_text()}.",
        ]
        if self.phi == 0 and self.log10_phi is not None:
            points.append(
                "φ is too small for a float, so in Python and JSON phi is 0.0. Use log10_phi."
            )
        if self.classes:
            others = len(self.classes) - 1
            points.append(
                f"{listing(self.classes[0].jobs, 3)} can swap places at no cost, and count as one"
                + (f"; likewise {counted(others, 'other group')}." if others else ".")
            )
        return [Passage("How much is open (0 is nothing, 1 is everything)", points)]

    def in_brief(self) -> str:
        """Give μ and φ in two short sentences."""
        if not self.mu:
            return "Nothing: the order is settled (μ = 0, φ = 0)."
        sign, hedge = ("≤", "At most ") if self.at_most else ("=", "")
        return (
            f"{hedge}{percent(self.mu)} of the pairs of jobs could go either way "
            f"(μ {sign} {figure(self.mu, 3)}). "
            f"{self._count_in_brief()} could be the best ({self._phi_text()})."
        )

    def theorems(self) -> list[str]:
        """Say what Theorems 3 to 5 find. They do not hold under constraints."""
        if self.at_most:
            return []
        return [
            f"Theorem 3: {'one' if self.singleton else 'no'} order is the best in every scenario.",
            f"Theorem 4: {'every' if self.all_orders else 'not every'} order could be the best.",
            "Theorem 5: no jobs form a class, so S(T) is unique."
            if self.unique
            else f"Theorem 5: S(T) is not unique; n* = {self.merged_jobs:,} once classes merge.",
        ]

    def _count_in_brief(self) -> str:
        count, hedge = self.log10_orders, "At most " * self.at_most
        if self.orders is not None and self.orders < 10**9:
            return hedge + counted(self.orders, "order")
        if self.at_most or count.value is None:
            return f"At most 10^{math.ceil(10 * count.upper) / 10:.1f} orders"
        return f"{'An estimated ' * bool(count.stderr)}10^{count.value:.1f} orders"

    def _phi_text(self) -> str:
        if self.phi is None:
            total = log10_factorial(self.merged_jobs)
            most = min(math.ceil(10 * (self.log10_orders.upper - total)) / 10, 0)
            return f"φ ≤ 10^{most:.1f}" if most else "φ ≤ 1"
        if self.at_most and self.log10_phi is not None and self.log10_phi <= -4:
            return f"φ ≤ 10^{math.ceil(10 * self.log10_phi) / 10:.1f}"
        if self.at_most:
            return f"φ ≤ {figure(self.phi, 3)}"
        sign = "≈" if self.log10_orders.stderr else "="
        if self.log10_phi is None or self.log10_phi > -4:
            return f"φ {sign} {figure(self.phi, 3)}"
        return f"φ ≈ 10^{self.log10_phi:.1f}"

    def _count_text(self) -> str:
        count = self.log10_orders
        few = self.orders if self.orders is not None and self.orders < 10**15 else None
        if self.at_most:
            most = (
                counted(few, "order")
                if few
                else f"10^{math.ceil(10 * count.upper) / 10:.1f} orders"
            )
            return f"|S(T)| is at most {most}, since with dependencies a missing arc proves nothing"
        if few:
            return f"|S(T)| = {counted(few, 'order')}, counted exactly"
        if count.value is None:
            lower, upper = math.floor(10 * count.lower) / 10, math.ceil(10 * count.upper) / 10
            return f"|S(T)| is between 10^{lower:.1f} and 10^{upper:.1f} orders (proven bounds)"
        if not count.stderr:
            return f"|S(T)| ≈ 10^{count.value:.1f} orders, counted exactly"
        places = min(max(1, -math.floor(math.log10(count.stderr))), 6)
        return (
            f"|S(T)| ≈ 10^{count.value:.{places}f} ± {count.stderr:.{places}f} orders "
            "(an estimate, with the standard error of its exponent)"
        )


def _digits(number: int) -> str:
    """Write an integer of any length: `str` refuses long ones, and takes quadratic time."""

    def convert(part: int, bits: int) -> decimal.Decimal:
        if bits < 4096:
            return decimal.Decimal(part)
        half = bits // 2
        high, low = convert(part >> half, bits - half), convert(part & ((1 << half) - 1), half)
        return high * decimal.Decimal(2) ** half + low

    with decimal.localcontext(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX):
        return str(convert(number, number.bit_length()))
