"""The orders that a user puts beside the methods' own, checked once."""

from collections.abc import Iterable, Mapping

from dominance.advice.scorecard import ROW_ORDER
from dominance.base.arrays import Ints
from dominance.base.errors import InputError
from dominance.base.text import short
from dominance.methods.catalog import METHODS, Schedule
from dominance.model.instance import Instance
from dominance.precedence.scenarios import broken_links

__all__ = ["Orders", "checked_orders"]

Orders = Mapping[str, Iterable[str] | Schedule]


def checked_orders(jobs: Instance, orders: Orders | None) -> dict[str, Ints]:
    """Return the rows of each order under its label. Each has every job once, and can be run."""
    if orders is None:
        return {}
    if not isinstance(orders, Mapping):
        raise InputError('Give each of the orders a label, as in orders={"mine": ["J2", "J1"]}.')
    return {_checked_label(label): _rows(jobs, label, order) for label, order in orders.items()}


def _checked_label(label: object) -> str:
    if not isinstance(label, str) or not label.strip():
        raise InputError(f"The label of an order must be some text, not {short(repr(label))}.")
    if label in (*METHODS, ROW_ORDER):
        raise InputError(f"The scorecard has a line '{label}' already. Choose another label.")
    return label


def _rows(jobs: Instance, label: str, order: Iterable[str] | Schedule) -> Ints:
    place = f"The order '{short(label)}'"
    try:
        rows = jobs.rows_in_order(order.order if isinstance(order, Schedule) else order, "it")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if broken := broken_links(jobs, rows):
        first, then = map(short, broken[0])
        raise InputError(
            f"{place} cannot be run: {then} waits for {first}. "
            "`evaluate` lists every dependency that it breaks."
        )
    return rows
