"""Plans to start a search from. Each follows one idea of which job is the most urgent."""

from collections.abc import Iterator
from functools import reduce
from heapq import heappop, heappush
from operator import or_

import numpy as np

from dominance.base.arrays import Floats, inverse
from dominance.precedence.greedy import quick_order
from dominance.team.problem.work import Work
from dominance.team.timing.simulation import ROUNDING, Draft, Simulator

#: Limits on the passes forwards and backwards: their number, and the nodes that they visit in all.
#: A job counts once for each of its people.
_FEWEST_PASSES, _MOST_PASSES, _PASS_WORK = 2, 8, 20_000
#: One seed starts a job by this share of its latest start, which leaves a margin for delays.
_HASTE = 0.7


def value_seeds(simulator: Simulator, suggested_times: Floats) -> Iterator[Draft]:
    """Yield plans with a small weighted sum, mostly from the times that its bound suggests."""
    work = simulator.work
    starts = suggested_times - work.means
    return seeds_by(simulator, [starts + work.means / 2, starts, _one_machine_times(work)])


def finish_seeds(simulator: Simulator, suggested_times: Floats) -> Iterator[Draft]:
    """Yield plans with an early end. The job with the longest path after it goes first."""
    work = simulator.work
    urgency = work.network.latest_starts(np.zeros(len(work.means)), work.least_means)
    yield from _forwards_and_backwards(simulator, urgency)
    yield from seeds_by(simulator, [urgency])


def seeds_by(simulator: Simulator, urgencies: list[Floats]) -> Iterator[Draft]:
    """Yield three drafts for each urgency. Due dates add variants of the last urgency."""
    work = simulator.work
    if not np.isnan(work.due).all():
        urgencies += list(_by_due_dates(work, urgencies[-1]))
    for urgency in urgencies:
        draft, _ = _dispatched(simulator, urgency)
        yield from (draft, draft._replace(parties=simulator.unpinned))
        # Here nobody skips ahead, so a job for several people is not kept waiting.
        yield in_order_of(simulator, urgency)


def _forwards_and_backwards(simulator: Simulator, urgency: Floats) -> Iterator[Draft]:
    """Plan forwards and backwards in turn. Each backward pass tells how much follows each job."""
    further_people = sum(len(parties[0][1:]) for parties in simulator.work.parties)
    passes = _PASS_WORK // (len(urgency) + further_people)
    for _ in range(min(max(passes, _FEWEST_PASSES), _MOST_PASSES)):
        draft, finishes = _dispatched(simulator, urgency)
        yield draft
        urgency = -_dispatched(simulator, -finishes, backwards=True)[1]


def row_order(simulator: Simulator) -> Draft:
    """Take the rows as they come, each delayed until its dependencies are done."""
    work = simulator.work
    return in_order_of(simulator, work.by_node(np.arange(1.0, len(work) + 1)))


def in_places(simulator: Simulator, known: Floats) -> Draft:
    """Take the jobs by their places. One with NaN comes just before another needs it, or last."""
    network = simulator.work.network
    places = np.pad(known, (0, len(network) - len(known)), constant_values=np.nan)
    for node in reversed(network.sequence):
        if np.isnan(places[node]):
            places[node] = places[network.successors[node]].min(initial=np.inf) - ROUNDING
    return in_order_of(simulator, places)


def in_order_of(simulator: Simulator, urgency: Floats) -> Draft:
    """Of the jobs that are ready, take those in progress first, and then the least `urgency`."""
    work = simulator.work
    keys = list(zip(~work.by_node(work.started), urgency.tolist(), strict=True))
    return Draft(np.array(work.network.sorted_by(keys)), simulator.unpinned)


def _dispatched(
    simulator: Simulator, urgency: Floats, backwards: bool = False
) -> tuple[Draft, Floats]:
    """Let whoever is free take the most urgent job that is ready. Return the finishes too."""
    work = simulator.work
    network, started = work.network, work.by_node(work.started)
    if backwards:
        network, started = network.backwards, np.zeros_like(started)
    board = _Board(simulator, inverse(np.lexsort((urgency, ~started))).tolist())
    ready, missing = network.release.tolist(), list(map(len, network.into))
    # An event is a time, whether a node then ends or else becomes ready, and that node.
    events = sorted((ready[node], False, node) for node, count in enumerate(missing) if not count)
    order, parties, finishes = list[int](), simulator.unpinned.copy(), np.zeros(len(network))
    while events:
        now = events[0][0]
        while events and events[0][0] <= now:
            _, ends, node = heappop(events)
            if ends:
                board.release(parties[node])
            else:
                board.post(node)
        for node, party in board.deal():
            order.append(node)
            parties[node] = party
            finishes[node] = simulator.ends(now, work.means[node], party)
            heappush(events, (finishes[node], True, node))
            for link in network.out_of[node]:
                allowed = network.allows(link, now, finishes[node])
                ready[link.then] = max(ready[link.then], allowed, now)
                missing[link.then] -= 1
                if not missing[link.then]:
                    heappush(events, (ready[link.then], False, link.then))

    nodes = np.array(order)
    return Draft(nodes[np.argsort(~started[nodes], kind="stable")], parties), finishes


class _Board:
    """The jobs that are ready, in a heap for each kind of node. Sets of people are bit masks."""

    def __init__(self, simulator: Simulator, ranks: list[int]) -> None:
        self._ranks, self._kinds = ranks, simulator.kinds.tolist()
        queued = map(simulator.work.team.limited, simulator.parties)
        self._masks = [sum(1 << person for person in party) for party in queued]
        self._options = _preferred_first(simulator)
        self._able = [
            reduce(or_, map(self._masks.__getitem__, parties)) for parties in self._options
        ]
        self._heaps: dict[int, list[tuple[int, int]]] = {}
        self._busy = 0

    def post(self, node: int) -> None:
        heappush(self._heaps.setdefault(self._kinds[node], []), (self._ranks[node], node))

    def release(self, party: int) -> None:
        self._busy &= ~self._masks[party]

    def deal(self) -> Iterator[tuple[int, int]]:
        """Yield nodes with their parties, the most urgent first, until nobody can take any."""
        idle, able = ~self._busy, self._able
        # Some nodes wait for nobody.
        heads = sorted(
            (heap[0], kind)
            for kind, heap in self._heaps.items()
            if able[kind] & idle or not able[kind]
        )
        while heads:
            (_, node), kind = heappop(heads)
            free = (party for party in self._options[kind] if not self._masks[party] & self._busy)
            if (party := next(free, None)) is None:
                continue
            self._busy |= self._masks[party]
            heappop(heap := self._heaps[kind])
            if heap:
                heappush(heads, (heap[0], kind))
            else:
                del self._heaps[kind]
            yield node, party


def _preferred_first(simulator: Simulator) -> list[list[int]]:
    """Sort the parties for each kind of node: by pace, and then by the work only they can do."""
    work, loads = simulator.work, np.zeros(len(simulator.work.team))
    for job, parties in enumerate(work.parties):
        if len(parties) == 1:
            loads[list(parties[0])] += work.means[job]
    merits = [(-work.team.pace_of(party), loads[list(party)].sum()) for party in simulator.parties]
    return [sorted(options, key=merits.__getitem__) for options in simulator.options]


def _one_machine_times(work: Work) -> Floats:
    """Return when each node would start in a good order for one machine as quick as the team."""
    loads = work.means * work.needs_hands
    # A junction needs some weight too. Three digits of the numbers are enough for an order.
    durations, weights = (
        np.ceil(1000 * values / (values.max() or 1)).astype(int)
        for values in (loads, work.by_node(work.left.weight))
    )
    order = np.array(quick_order(work.network, durations.tolist(), (1000 * weights + 1).tolist()))
    return (np.cumsum(loads[order]) - loads[order])[inverse(order)] / work.hands


def _by_due_dates(work: Work, otherwise: Floats) -> Iterator[Floats]:
    """Yield three urgencies: by latest start, by latest finish, and moving up only tight jobs."""
    deadlines = np.full(len(work.means), np.inf)
    due = work.clock.working(work.due)
    deadlines[: len(work)] = np.nan_to_num(due, nan=np.inf)
    starts = work.network.latest_starts(deadlines, work.least_means)
    otherwise = otherwise - otherwise.min()
    afterwards = np.nanmax(due) + otherwise
    yield np.minimum(starts, afterwards)
    yield np.minimum(starts + work.least_means, afterwards)
    yield np.minimum(starts * _HASTE, otherwise)
