"""The measures of uncertainty μ and φ of the 2010 paper."""

import decimal
import math
from dataclasses import dataclass, field
from typing import Any

from dominance.checks import checked_effort, checked_whole
from dominance.errors import check_choice
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.merging import JobClass, classes, merging_of
from dominance.graph.ranks import interval_order
from dominance.instance import Instance
from dominance.progress import Progress, silent
from dominance.results import Passage, Result
from dominance.text import counted, figure, listing
from dominance.uncertainty.bounds import log10_factorial
from dominance.uncertainty.tally import COUNTS, Tally, tally

__all__ = ["LogCount", "Measures", "measure", "open_share"]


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
        The size of the dominance digraph, and of its reduction G⁰.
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
        φ = (|S(T)| − 1)/(n*! − 1), which can underflow, and its logarithm. Both are None with
        bounds alone, and the logarithm is None at φ = 0.
    """

    jobs: int
    arcs: int
    reduced_arcs: int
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

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"orders": None if self.orders is None else _digits(self.orders)}

    def passages(self) -> list[Passage]:
        pairs = math.comb(self.jobs, 2)
        points = [
            f"μ = {figure(self.mu, 3)}, the share of pairs of jobs that could go either way "
            f"({pairs - self.arcs:,} of {pairs:,}).",
            f"{self._phi_text()}, about the share of all orders that could be the best: "
            f"{self._count_text()}.",
        ]
        if self.classes:
            others = len(self.classes) - 1
            points.append(
                f"{listing(self.classes[0].jobs, 3)} can swap places at no cost, and count as one"
                + (f"; likewise {counted(others, 'other group')}." if others else ".")
            )
        return [Passage("How much is open (0 is nothing, 1 is everything)", points)]

    def _phi_text(self) -> str:
        if self.phi is None:
            total = log10_factorial(self.merged_jobs)
            most = min(math.ceil(10 * (self.log10_orders.upper - total)) / 10, 0)
            return f"φ ≤ 10^{most:.1f}" if most else "φ ≤ 1"
        sign = "≈" if self.log10_orders.stderr else "="
        if self.log10_phi is None or self.log10_phi > -4:
            return f"φ {sign} {figure(self.phi, 3)}"
        return f"φ ≈ 10^{self.log10_phi:.1f}"

    def _count_text(self) -> str:
        count = self.log10_orders
        if self.orders is not None and self.orders < 10**15:
            return f"|S(T)| = {counted(self.orders, 'order')}, counted exactly"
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


def measure(
    jobs: Instance,
    count: str = "auto",
    *,
    effort: float = 1,
    seed: int = 0,
    progress: Progress = silent,
) -> Measures:
    """Measure how much of the best order is open.

    Parameters
    ----------
    jobs : Instance
    count : {"auto", "exact", "estimate", "bounds"}
        How to find |S(T)|. ``auto`` takes each component exactly, else by an estimate, else by
        proven bounds, as a budget of work allows. ``exact`` has no budget of work.
    effort : float
        Scales the budgets. Four times the effort about halves an estimate's standard error.
    seed : int
        The seed of the estimate.
    progress : function, optional
        Called with the share done and a few words.

    Raises
    ------
    TooLargeError
        At once, if ``exact`` would need more than 2 GiB.

    Examples
    --------
    >>> measures = measure(Instance([1, 2, 4], [3, 5, 6]))
    >>> measures.arcs, measures.orders, measures.phi
    (1, 3, 0.4)
    """
    check_choice("count", count, COUNTS)
    effort, seed = checked_effort(effort), checked_whole("The seed", seed)
    order, merged = interval_order(jobs), merging_of(jobs).order
    orders = tally(merged, count, effort, seed, progress)
    phi, log10_phi = _phi(orders, len(merged), merged.arcs)
    bounds = order.component_bounds
    return Measures(
        jobs=len(jobs),
        arcs=order.arcs,
        reduced_arcs=order.reduced_arcs,
        mu=open_share(order),
        singleton=bool(order.settled.all()),
        all_orders=order.arcs == 0,
        unique=len(merged) == len(jobs),
        classes=classes(jobs),
        merged_jobs=len(merged),
        largest_component=int((bounds[1:] - bounds[:-1]).max()),
        orders=orders.exact,
        log10_orders=LogCount(orders.value, orders.lower, orders.upper, orders.stderr),
        phi=phi,
        log10_phi=log10_phi,
    )


def open_share(order: IntervalOrder) -> float:
    """Return μ = 1 − 2|A|/(n(n − 1)), which is 0 for one job."""
    pairs = math.comb(len(order), 2)
    return (pairs - order.arcs) / max(pairs, 1)


def _phi(orders: Tally, size: int, arcs: int) -> tuple[float | None, float | None]:
    """Return φ and its logarithm, for a merged instance of this size."""
    if orders.value is None:
        return None, None
    if orders.exact == 1:
        return 0.0, None
    if not arcs:
        return 1.0, 0.0
    log10_phi = min(_log10_less_one(orders.value) - _log10_less_one(log10_factorial(size)), 0.0)
    if orders.exact is not None and size <= 1000:
        return (orders.exact - 1) / (math.factorial(size) - 1), log10_phi
    return 10**log10_phi, log10_phi


def _log10_less_one(log10: float) -> float:
    return log10 + math.log10(1 - 10**-log10)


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
