"""The measures of uncertainty μ and φ of the 2010 paper."""

import decimal
import math
from dataclasses import dataclass, field
from typing import Any

from dominance.base.errors import TooLargeError, check_choice
from dominance.base.progress import Progress, silent
from dominance.base.results import Passage, Result
from dominance.base.text import Side, counted, figure, listing, percent
from dominance.graph.merging import JobClass, classes, merging_of
from dominance.graph.relation import Relation, relation_of
from dominance.model.checks import checked_effort, checked_progress, checked_whole
from dominance.model.instance import Instance
from dominance.precedence.limit import past_limit
from dominance.uncertainty.bounds import log10_factorial
from dominance.uncertainty.tally import COUNTS, Tally, extensions_of, tally

#: From these sizes on a count is written as a power of ten: in a summary, and in full.
_BRIEF_COUNTS, _WRITTEN_COUNTS = 10**9, 10**15
#: So is a φ with this logarithm or less.
_TINY_LOG10_PHI = -4
#: Integers of fewer bits go to `Decimal` directly, which is quick enough for them.
_SHORT_BITS = 4096
#: So many classes are named in print. `Measures.classes` has them all.
_CLASSES_SHOWN = 8
#: Up to so many jobs n! is cheap, and φ is the exact quotient, correctly rounded.
_EXACT_PHI_JOBS = 1000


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
        jobs with dependencies, where `arcs` is only a lower bound.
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
        The number of dependencies.
    at_most : bool
        Whether μ, φ and the count are only upper bounds, as they are with dependencies. The count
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

    def to_records(self) -> list[dict[str, Any]]:
        """Return one flat row, for a data frame.

        Returns
        -------
        list of dict
            The keys of `to_dict`. `classes` is their number, and `log10_orders` a value, beside
            ``log10_orders_lower``, ``log10_orders_upper`` and ``log10_orders_stderr``.

        Examples
        --------
        >>> import dominance as dm
        >>> dm.measure(dm.Instance([1, 2], [3, 5])).to_records()[0]["mu"]
        1.0
        """
        row = self.to_dict()
        count = row["log10_orders"]
        row |= {"classes": len(self.classes), "log10_orders": count.pop("value")}
        return [row | {f"log10_orders_{key}": value for key, value in count.items()}]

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
        if self.at_most:
            verdicts = ["Theorems 3 to 5 do not apply to jobs with dependencies."]
        else:
            verdicts = [*self.theorems(), *self._class_sentences()]
        how_much = Passage("How much is open (0 is nothing, 1 is everything)", points)
        title = "The theorems on S(T), a smallest set that always holds a best order"
        return [how_much, Passage(title, verdicts)]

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
            f"{hedge}{percent(self.mu, self._side)} of the pairs of jobs could go either way "
            f"({self._mu_text()}). "
            f"{self._count_in_brief()} could be the best ({self._phi_text()})."
        )

    def theorems(self) -> list[str]:
        """Say what Theorems 3 to 5 find.

        Returns
        -------
        list of str
            A sentence for each. There are none with dependencies, where the theorems do not hold.

        Examples
        --------
        >>> import dominance as dm
        >>> dm.measure(dm.Instance([1, 3], [2, 4])).theorems()[0]
        'Theorem 3: S(T) is a singleton, since one order is the best in every scenario.'
        """
        if self.at_most:
            return []
        if self.singleton:
            size = "is a singleton, since one order is the best in every scenario"
        else:
            size = "is not a singleton, since no order is the best in every scenario"
        if self.all_orders:
            extent = "is all n! orders, since no job dominates another"
        else:
            extent = "is not all n! orders, since some job dominates another"
        if self.unique:
            uniqueness = "is unique, since no jobs form a class"
        else:
            uniqueness = (
                "is not unique, since the fixed jobs of a class can swap places at no cost. "
                f"With each class as one job, n* = {self.merged_jobs:,}"
            )
        findings = {3: size, 4: extent, 5: uniqueness}
        return [f"Theorem {number}: S(T) {finding}." for number, finding in findings.items()]

    @property
    def _side(self) -> Side:
        return "upper" if self.at_most else None

    def _mu_text(self) -> str:
        sign = "≤" if self.at_most else "="
        return f"μ {sign} {figure(self.mu, 3, self._side)}"

    def _class_sentences(self) -> list[str]:
        shown = enumerate(self.classes[:_CLASSES_SHOWN], start=1)
        sentences = [f"Class {number}: {listing(group.jobs)}." for number, group in shown]
        if unnamed := len(self.classes) - len(sentences):
            sentences.append(f"And {counted(unnamed, 'more class', 'more classes')}.")
        return sentences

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
            return f"φ ≤ {figure(self.phi, 3, 'upper')}"
        sign = "≈" if self.log10_orders.stderr else "="
        return f"φ {sign} {figure(self.phi, 3)}"

    def _count_text(self) -> str:
        count, written = self.log10_orders, None
        if self.orders is not None and self.orders < _WRITTEN_COUNTS:
            written = counted(self.orders, "order")
        if self.at_most:
            most = written or f"{_power_above(count.upper)} orders"
            return f"|S(T)| is at most {most}, since with dependencies some may never be the best"
        if written:
            return f"|S(T)| = {written}, counted exactly"
        if count.value is None:
            lower = f"10^{math.floor(10 * count.lower) / 10:.1f}"  # Down, so that it stays a bound.
            upper = _power_above(count.upper)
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


def measure(
    jobs: Instance,
    count: str = "auto",
    *,
    effort: float = 1,
    seed: int = 0,
    progress: Progress = silent,
) -> Measures:
    """Measure how much of the best order is open.

    docs/algorithms/counting.md derives the count, its bounds and its estimate.

    Parameters
    ----------
    jobs : Instance
        The jobs.
    count : {"auto", "exact", "estimate", "bounds"}
        How to find |S(T)|. ``auto`` takes each component exactly, else by an estimate, else by
        proven bounds, as a budget of work allows. ``exact`` has no budget of work. With
        dependencies there is no estimate: a component is counted or bounded.
    effort : float
        Scales the budgets. Four times the effort about halves an estimate's standard error.
    seed : int
        The seed of the estimate.
    progress : function, optional
        Called with the share done and a few words.

    Returns
    -------
    Measures
        μ, φ, |S(T)| and what Theorems 3 to 6 find.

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
    progress = checked_progress(progress)
    check_choice("count", count, COUNTS)
    effort, seed = checked_effort(effort), checked_whole("The seed", seed)
    order = merged = relation_of(jobs)
    if jobs.links:  # No job is in a class then, so none is merged.
        orders = extensions_of(jobs, counted=count != "bounds")
        if count == "exact" and orders.exact is None:
            raise TooLargeError(
                "With these dependencies too many jobs are open to count their orders exactly. An "
                'upper bound is available: count="auto", or --count auto.'
            )
    else:
        merged = merging_of(jobs).order
        orders = tally(merged, count, effort, seed, progress)
    phi, log10_phi = _phi(orders, len(merged), merged.arcs)
    bounds = order.component_bounds
    return Measures(
        jobs=len(jobs),
        arcs=order.arcs,
        reduced_arcs=None if past_limit(jobs) else order.reduced_arcs,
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
        constraints=len(jobs.links),
        at_most=bool(jobs.links),
    )


def open_share(order: Relation) -> float:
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
    log10_phi = _log10_less_one(orders.value) - _log10_less_one(log10_factorial(size))
    log10_phi = min(log10_phi, 0.0)  # An estimate can pass n!.
    if orders.exact is not None and size <= _EXACT_PHI_JOBS:
        return (orders.exact - 1) / (math.factorial(size) - 1), log10_phi
    return 10**log10_phi, log10_phi


def _log10_less_one(log10: float) -> float:
    """Return log₁₀(x − 1) from log₁₀ x, without forming x."""
    return log10 + math.log10(1 - 10**-log10)
