"""The orders of the minimal dominant set S(T), one by one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from dominance.base.errors import TooLargeError
from dominance.base.results import Passage, Result
from dominance.base.text import counted, printable
from dominance.graph.merging import merging_of
from dominance.model.checks import checked_whole
from dominance.model.instance import Instance, check_instance
from dominance.precedence.digraph import constrained_order
from dominance.precedence.dispatch import under_constraints
from dominance.uncertainty.bounds import profile_of

#: The most names that `first_orders` holds at once.
MAX_NAMES = 20_000_000
#: A short order costs as much as one of so many names, once it is a list and a passage.
_LEAST_NAMES = 100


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

    With dependencies these are the digraph's linear extensions. One is still optimal in every
    scenario, but some may never be.

    Parameters
    ----------
    jobs : Instance
        The jobs.

    Returns
    -------
    iterator of list of str
        The orders, as names. Each is made when it is asked for.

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
            other = sequence[at - 1]
            if at > 0 and not must_precede(other, job):
                sequence[at - 1 : at + 1] = job, other
                position[job], position[other] = at - 1, at
                break
            # All later jobs are back in their own places, so this one's place is `job`.
            sequence[at : job + 1] = [*sequence[at + 1 : job + 1], job]
            for place in range(at, job + 1):
                position[sequence[place]] = place
        else:
            return


@dataclass(frozen=True)
class OrderList(Result):
    """Some orders of S(T), as `first_orders` gives them.

    Attributes
    ----------
    orders : list of list of str
        The orders, as names.
    complete : bool
        Whether they are all of S(T).
    at_most : bool
        Whether they are only orders that the digraph allows, as with dependencies. Some of those
        may never be the best.

    Examples
    --------
    >>> found = first_orders(Instance([1, 2], [5, 8]))
    >>> found.orders, found.complete
    ([['J1', 'J2'], ['J2', 'J1']], True)
    """

    orders: list[list[str]]
    complete: bool
    at_most: bool = False

    def passages(self) -> list[Passage]:
        listed = [
            Passage(f"Order {number:,}", steps=[printable(name) for name in order])
            for number, order in enumerate(self.orders, start=1)
        ]
        title = f"{counted(len(self.orders), 'order')} that could be the best"
        return [*listed, Passage(title, [self._what_is_left()])]

    def _what_is_left(self) -> str:
        if self.complete and not self.at_most:
            return "Whatever the durations, one of these is the best. The papers call them S(T)."
        rest = "No other order is needed." if self.complete else "There are more than these."
        doubt = " With dependencies, some of them may never be the best." if self.at_most else ""
        return rest + doubt


def first_orders(jobs: Instance, count: int = 10) -> OrderList:
    """Return the first orders of `dominant_set`.

    Parameters
    ----------
    jobs : Instance
        The jobs.
    count : int
        The most orders to list.

    Returns
    -------
    OrderList
        The orders, and whether there are more.

    Raises
    ------
    TooLargeError
        If the orders would hold more than 20 million names, with at least 100 counted for each.

    Examples
    --------
    >>> found = first_orders(Instance([1, 2, 4], [3, 5, 6]), 2)
    >>> found.orders, found.complete
    ([['J1', 'J2', 'J3'], ['J1', 'J3', 'J2']], False)
    """
    check_instance(jobs)
    count = checked_whole("The number of orders", count, least=1)
    most = MAX_NAMES // max(len(jobs), _LEAST_NAMES)
    rest = dominant_set(jobs)
    orders = list(islice(rest, min(count, most)))
    complete = next(rest, None) is None
    if count > most and not complete:
        raise TooLargeError(
            f"At most {most:,} of these orders can be listed at once. "
            "In Python, dominant_set yields any number of them, one by one."
        )
    return OrderList(orders, complete, bool(jobs.links))
