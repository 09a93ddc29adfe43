"""Order a *knot*: a bundle that its links do not cut. See docs/algorithms/best-order.md."""

from collections import defaultdict
from collections.abc import Sequence
from operator import mul

from dominance.base.budget import Budget
from dominance.precedence.greedy import ancestors_first, quick_order
from dominance.precedence.network import Network
from dominance.precedence.numbers import cost_of
from dominance.precedence.pair_program import approach_pairs, solve_pairs

# HiGHS takes about a second for a knot of this many jobs, and its model grows with their square.
MAX_KNOT = 200


def order_knot(
    network: Network, durations: Sequence[int], weights: Sequence[int], budget: Budget | None
) -> tuple[list[int], int]:
    """Return an order of a bundle, and the most by which a best one can cost less."""
    bound = _bundle_bound(durations, weights)
    orders = []
    if budget is not None and budget.left() and len(network) <= MAX_KNOT:
        attempt = solve_pairs(network, durations, weights, budget)
        if attempt.order is not None:
            if attempt.proven:
                return _twins_by_row(network, attempt.order, durations, weights), 0
            orders.append(attempt.order)
        bound = max(bound, attempt.bound)

    rule = quick_order if budget is not None and budget.overdue() else ancestors_first
    orders.append(rule(network, durations, weights))
    cost, order = min((cost_of(order, durations, weights), order) for order in orders)
    return _twins_by_row(network, order, durations, weights), cost - bound


def tighten(
    network: Network,
    durations: Sequence[int],
    weights: Sequence[int],
    budget: Budget,
    order: list[int],
    gap: int,
) -> tuple[list[int], int]:
    """Narrow what `order_knot` gave for a large knot from both sides, if the budget allows it."""
    attempt = approach_pairs(network, durations, weights, budget)
    if attempt.order is None:
        return order, gap
    cost = cost_of(order, durations, weights)
    bound = max(cost - gap, attempt.bound)
    new_cost = cost_of(attempt.order, durations, weights)
    if new_cost >= cost:
        return order, cost - bound
    return _twins_by_row(network, attempt.order, durations, weights), new_cost - bound


def _bundle_bound(durations: Sequence[int], weights: Sequence[int]) -> int:
    """Return ½(Σp·Σw + Σw·p), rounded up. No order of a bundle costs less."""
    return (sum(durations) * sum(weights) + sum(map(mul, durations, weights)) + 1) // 2


def _twins_by_row(
    network: Network, order: list[int], durations: Sequence[int], weights: Sequence[int]
) -> list[int]:
    """Let jobs with the same numbers and the same links take their places in row order."""
    links = map(frozenset, network.predecessors), map(frozenset, network.successors)
    kinds = list(zip(durations, weights, *links, strict=True))
    twins = defaultdict(list)
    for job in reversed(range(len(network))):
        twins[kinds[job]].append(job)
    return [twins[kinds[job]].pop() for job in order]
