"""The best feasible order for one scenario. See docs/algorithms/best-order.md.

Take Sidney's bundles in order. Cut a bundle wherever its links put all jobs before the cut ahead
of all after it, and start again on the parts. What cannot be cut is a *knot*.
"""

from collections import defaultdict
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple
from weakref import WeakKeyDictionary

from dominance.base.progress import Budget
from dominance.precedence.greedy import ancestors_first, quick_order
from dominance.precedence.network import Network
from dominance.precedence.numbers import cost_of, values_at
from dominance.precedence.pair_program import approach_pairs, solve_pairs
from dominance.precedence.sidney import by_level, decompose

# In small simplex iterations: enough for a few of the largest knots, or some ten seconds.
SOLVER_WORK = 300_000

# A large bundle may shed only a job or two with each cut. So that this cannot take quadratic
# time, large bundles count as knots once they have added up to the table so many times.
_MAX_PASSES = 20

# Large knots get more work only while the gap is above one part in so many of the least cost.
_GOOD_ENOUGH = 100

# HiGHS takes about a second for a knot of this many jobs, and its model grows with their square.
MAX_KNOT = 200


class Optimum(NamedTuple):
    """A feasible order and its cost. No feasible order costs less than ``cost - gap``."""

    order: list[int]
    cost: int
    gap: int


class _Piece(NamedTuple):
    """Jobs that run without a break. With no network, `rows` is already their best order.

    Otherwise job k of the network is ``rows[k]``, and the rows rise.
    """

    rows: list[int]
    network: Network | None = None
    is_bundle: bool = False


# One network is solved for many scenarios, and its first cuts are the same in all of them.
_PARTS: WeakKeyDictionary[Network, list[_Piece]] = WeakKeyDictionary()


def best_order(
    network: Network,
    durations: Sequence[int],
    weights: Sequence[int],
    budget: Budget | None,
    *,
    ties: Sequence[int] | None = None,
) -> Optimum:
    """Find the feasible order with the least Σ w·C, or a good one with a proven gap.

    Trees and series-parallel networks are always solved exactly. Knots of up to 200 jobs are
    solved to HiGHS's tolerance while the budget lasts.

    Durations are Python integers from 0, and weights from 1. HiGHS may spend the `budget`, for
    which `SOLVER_WORK` suits one call; with None it is not used. Of the bundles at one level, that
    with the least of the `ties` goes first if the links allow it, and then that with the least row.

    >>> best_order(Network(3, [(0, 1)]), [6, 0, 4], [1, 1, 1], Budget(SOLVER_WORK))
    Optimum(order=[0, 1, 2], cost=22, gap=0)
    """
    order, knots = _piece_by_piece(network, durations, weights, budget, ties)
    cost, gap = cost_of(order, durations, weights), sum(knot.gap for _, knot in knots)

    # Work on the large knots, widest gap first, until the whole gap is small enough.
    large_knots = [(start, knot) for start, knot in knots if len(knot.rows) > MAX_KNOT and knot.gap]
    for start, knot in sorted(large_knots, key=lambda placed: -placed[1].gap):
        if budget is None or gap * _GOOD_ENOUGH <= cost - gap:
            break
        other_cost, other_gap = cost - knot.cost, gap - knot.gap
        knot.tighten(budget)
        order[start : start + len(knot.rows)] = values_at(knot.order, knot.rows)
        cost, gap = other_cost + knot.cost, other_gap + knot.gap
    return Optimum(order, cost, gap)


def _piece_by_piece(
    network: Network,
    durations: Sequence[int],
    weights: Sequence[int],
    budget: Budget | None,
    ties: Sequence[int] | None,
) -> tuple[list[int], list[tuple[int, "Knot"]]]:
    """Cut the table down to its knots. Return an order, and each knot with its start in that."""
    order: list[int] = []
    knots = []
    allowance = _MAX_PASSES * len(network)
    pending = _first_parts(network)[::-1]  # A stack, with the piece that runs next on top.
    while pending:
        rows, links, is_bundle = pending.pop()
        if links is None:
            order += rows
            continue
        own_durations, own_weights = values_at(rows, durations), values_at(rows, weights)
        if not is_bundle:
            own_ties = None if ties is None else values_at(rows, ties)
            pending += reversed(_bundles(rows, links, own_durations, own_weights, own_ties))
            continue

        is_large = len(rows) > MAX_KNOT
        if is_large:
            allowance -= len(rows)
        may_be_cut = not is_large or allowance >= 0
        parts = links.series_parts()
        if may_be_cut and len(parts) > 1:
            pending += (_piece(rows, links, part) for part in reversed(parts))
            continue

        knot = Knot(rows, links, own_durations, own_weights)
        knot.solve(budget)
        knots.append((len(order), knot))
        order += values_at(knot.order, rows)
    return order, knots


def _first_parts(network: Network) -> list[_Piece]:
    """Cut the table in series, once for all scenarios."""
    if network not in _PARTS:
        lean = _without_implied_links(network)
        rows = list(range(len(network)))
        _PARTS[network] = [_piece(rows, lean, part) for part in lean.series_parts()]
    return _PARTS[network]


def _without_implied_links(network: Network) -> Network:
    """Drop the links that others imply, as they would hide a tree.

    The result is always a new network: an entry of `_PARTS` that held its key would never go.
    """
    # A link can be implied only where ways part and meet again.
    ways_part = any(len(after) > 1 for after in network.successors)
    ways_meet = any(len(before) > 1 for before in network.predecessors)
    links = network.covers if ways_part and ways_meet else network.links
    return Network(len(network), links)


def _piece(rows: list[int], network: Network, jobs: list[int], is_bundle: bool = False) -> _Piece:
    """Make a piece of some of a network's jobs. A bundle's are listed topologically."""
    if len(jobs) == 1 or (is_bundle and len(jobs) == 2):  # They have only one feasible order.
        return _Piece(values_at(jobs, rows))
    if len(jobs) == len(network):
        return _Piece(rows, network, is_bundle)
    jobs = sorted(jobs)
    return _Piece(values_at(jobs, rows), network.among(jobs), is_bundle)


def _bundles(
    rows: list[int],
    network: Network,
    durations: list[int],
    weights: list[int],
    ties: list[int] | None,
) -> list[_Piece]:
    """Return a piece's bundles in order. Solved ones that follow each other share a piece."""
    solved, unsolved = decompose(network, durations, weights)
    # Bundles share no job, so the first job tells which list a bundle came from.
    unsolved_heads = {bundle[0] for bundle in unsolved}
    pieces = [_Piece([])]
    for bundle in by_level(network, solved + unsolved, durations, weights, ties):
        if len(bundle) > 1 and bundle[0] in unsolved_heads:
            pieces += (_piece(rows, network, bundle, is_bundle=True), _Piece([]))
        else:
            pieces[-1].rows.extend(map(rows.__getitem__, bundle))
    return pieces


class Knot:
    """A bundle that cannot be cut. Job k of its network is ``rows[k]``.

    `order` is the best one found, and `cost` is its cost. No order costs less than `bound`.
    """

    def __init__(
        self, rows: list[int], network: Network, durations: list[int], weights: list[int]
    ) -> None:
        self.rows, self._network, self._numbers = rows, network, (durations, weights)
        # This is ½(Σp·Σw + Σw·p), rounded up, which holds for any bundle.
        self.bound: int = (sum(durations) * sum(weights) + sum(map(mul, *self._numbers)) + 1) // 2

    @property
    def gap(self) -> int:
        """The most by which a best order can cost less."""
        return self.cost - self.bound

    def solve(self, budget: Budget | None) -> None:
        """Find a first order: by HiGHS if the budget allows it, and else by a rule."""
        orders = []
        if budget is not None and budget.left() and len(self.rows) <= MAX_KNOT:
            attempt = solve_pairs(self._network, *self._numbers, budget)
            if attempt.order is not None:
                if attempt.proven:
                    self._take(attempt.order)
                    self.bound = self.cost
                    return
                orders.append(attempt.order)
            self.bound = max(self.bound, attempt.bound)

        rule = quick_order if budget is not None and budget.overdue() else ancestors_first
        orders.append(rule(self._network, *self._numbers))
        self._take(min(orders, key=lambda order: (cost_of(order, *self._numbers), order)))

    def tighten(self, budget: Budget) -> None:
        """Narrow the gap of a large knot from both sides, if the budget allows it."""
        attempt = approach_pairs(self._network, *self._numbers, budget)
        self.bound = max(self.bound, attempt.bound)
        if attempt.order is not None and cost_of(attempt.order, *self._numbers) < self.cost:
            self._take(attempt.order)

    def _take(self, order: list[int]) -> None:
        """Keep an order. Jobs with the same numbers and links take their places in row order."""
        links = map(frozenset, self._network.predecessors), map(frozenset, self._network.successors)
        kinds = list(zip(*self._numbers, *links, strict=True))
        twins = defaultdict(list)
        for job in reversed(range(len(order))):
            twins[kinds[job]].append(job)
        self.order = [twins[kinds[job]].pop() for job in order]
        self.cost = cost_of(order, *self._numbers)
