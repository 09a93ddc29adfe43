"""The orders of the minimal dominant set S(T), one by one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from dominance.checks import checked_whole
from dominance.errors import TooLargeError
from dominance.graph.merging import merging_of
from dominance.instance import Instance, check_instance
from dominance.precedence.digraph import constrained_order
from dominance.precedence.dispatch import under_constraints
from dominance.results import Passage, Result
from dominance.text import counted, printable
from dominance.uncertainty.bounds import profile_of

__all__ = ["OrderList", "dominant_set", "first_orders"]

#: The most names that `first_orders` holds at once.
MAX_NAMES = 20_000_000


def _linear_extensions(jobs: Instance) -> Iterator[list[str]]:
    order, links = constrained_order(jobs), set(jobs.links)
    rows, opening, closing = order.sequence.tolist(), order.opening, order.closing

    def must_precede(one: int, other: int) -> bool:
        """Only neighbours are compared, and no chain of two links joins those."""
        return closing[rows[one]] < opening[rows[other]] or (rows[one], rows[other]) in links

    return (jobs.names_at(order.sequence[found]) for found in _extensions(len(jobs), must_precede))


@under_constraints(_linear_extensions)
def dominant_set(jobs: Instance) -> Iterator[list[str]]:
    """Generate every order of S(T) exactly once.

    In every scenario one of these orders is optimal, and none of them can be spared. The jobs
    of a class stay together, in row order. Each order takes O(n) time.

    Under constraints these are the digraph's linear extensions. One is still optimal in every
    scenario, but some may never be.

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
    profile = profile_of(merging.order).tolist()
    found = _extensions(len(profile), lambda one, other: one < profile[other])
    rows = (merging.order.by_closing[sequence] for sequence in found)
    return (jobs.names_at(merging.expand(sequence)) for sequence in rows)


def _extensions(size: int, must_precede: Callable[[int, int], bool]) -> Iterator[list[int]]:
    """Move the last job left until a predecessor stops it; then put it back, and move the next."""
    sequence, position = list(range(size)), list(range(size))
    while True:
        yield sequence
        for job in reversed(range(size)):
            at = position[job]
            if at and not must_precede(other := sequence[at - 1], job):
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
    """Some `orders` of S(T). `complete` says whether they are all of it.

    With `at_most` they are the orders that the digraph allows, of which some may never be best.
    """

    orders: list[list[str]]
    complete: bool
    at_most: bool = False

    def passages(self) -> list[Passage]:
        last = "That is all of S(T)." if self.complete else "S(T) has more."
        if self.at_most:
            last = "The digraph allows " + ("no other order." if self.complete else "more.")
            last += " With dependencies, some that it allows may never be the best."
        return [
            Passage(f"Order {number:,}", steps=[printable(name) for name in order])
            for number, order in enumerate(self.orders, start=1)
        ] + [Passage(f"{counted(len(self.orders), 'order')} that could be the best", [last])]


def first_orders(jobs: Instance, count: int = 10) -> OrderList:
    """Return the first `count` orders of `dominant_set`."""
    check_instance(jobs)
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
    return OrderList(orders, complete, bool(jobs.links))
