"""The orders of the minimal dominant set S(T), one by one."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from dominance.checks import checked_whole
from dominance.errors import TooLargeError
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.merging import merging_of
from dominance.instance import Instance
from dominance.results import Passage, Result
from dominance.text import counted, printable
from dominance.uncertainty.bounds import profile_of

__all__ = ["OrderList", "dominant_set", "first_orders"]

#: The most names that `first_orders` holds at once.
MAX_NAMES = 20_000_000


def dominant_set(jobs: Instance) -> Iterator[list[str]]:
    """Generate every order of S(T) exactly once.

    In every scenario one of these orders is optimal, and none of them can be spared. The jobs
    of a class stay together, in row order. Each order takes O(n) time.

    Examples
    --------
    >>> list(dominant_set(Instance([1, 2, 4], [3, 5, 6])))
    [['J1', 'J2', 'J3'], ['J1', 'J3', 'J2'], ['J2', 'J1', 'J3']]

    References
    ----------
    Y. L. Varol and D. Rotem, "An algorithm to generate all topological sorting arrangements",
    The Computer Journal 24(1), 1981.
    """
    merging = merging_of(jobs)
    rows = (merging.order.by_closing[sequence] for sequence in _extensions(merging.order))
    return (jobs.names_at(merging.expand(sequence)) for sequence in rows)


def _extensions(order: IntervalOrder) -> Iterator[list[int]]:
    """Move the last job left until a predecessor stops it; then put it back, and move the next."""
    profile = profile_of(order).tolist()
    sequence, position = list(range(len(order))), list(range(len(order)))
    while True:
        yield sequence
        for job in reversed(range(len(order))):
            at = position[job]
            if at and (other := sequence[at - 1]) >= profile[job]:
                sequence[at - 1 : at + 1] = job, other
                position[job], position[other] = at - 1, at
                break
            sequence[at : job + 1] = [*sequence[at + 1 : job + 1], job]
            for place in range(at, job + 1):
                position[sequence[place]] = place
        else:
            return


@dataclass(frozen=True)
class OrderList(Result):
    """Some `orders` of S(T). `complete` says whether they are all of it."""

    orders: list[list[str]]
    complete: bool

    def passages(self) -> list[Passage]:
        last = "That is all of S(T)." if self.complete else "S(T) has more."
        return [
            Passage(f"Order {number:,}", steps=[printable(name) for name in order])
            for number, order in enumerate(self.orders, start=1)
        ] + [Passage(f"{counted(len(self.orders), 'order')} that could be the best", [last])]


def first_orders(jobs: Instance, count: int = 10) -> OrderList:
    """Return the first `count` orders of `dominant_set`."""
    count = checked_whole("The number of orders", count, least=1)
    most = MAX_NAMES // max(len(jobs), 100)
    rest = dominant_set(jobs)
    orders = list(islice(rest, min(count, most)))
    complete = next(rest, None) is None
    if count > most and not complete:
        raise TooLargeError(
            f"At most {most:,} of these orders can be listed at once. "
            "In Python, dominant_set yields any number of them, one by one."
        )
    return OrderList(orders, complete)
