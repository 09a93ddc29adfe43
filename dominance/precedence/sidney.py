"""Sidney's decomposition of one scenario into bundles, in whole numbers.

Take the ideal with the least Σp/Σw, remove it, and repeat (Sidney 1975). A *bundle* is a finest
piece of this, and its *level* is its Σp/Σw. See docs/algorithms/best-order.md.

Series-parallel components, such as chains, in-trees and out-trees, go by Lawler's algorithm, which
also puts each bundle in its best order. All other components are split by minimum cuts.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

from dominance.precedence.network import Network, grouped_by_root

# One network is decomposed for many scenarios.
_RECIPES: WeakKeyDictionary[Network, "Recipe"] = WeakKeyDictionary()

_START, _END = -1, -2  # The events before and after a whole component.
_JUST_AFTER = 0.5  # Places are whole numbers, so this much later is before the next job.

# A step (kept, joined, junction) makes two modules one. Each module goes by one of its jobs.
# In series, `junction` is a place between the two in the network's sequence; in parallel, None.
_Step = tuple[int, int, float | None]

# Jobs that stay together: level, place in the sequence, Σp, Σw, first job, last job.
# Sorting these tuples keeps the links, also at one level. Every scenario makes one for each job,
# and named tuples are several times slower to make.
_Run = tuple[int, float, int, int, int, int]
_LEVEL = 0


def bundles(network: Network, durations: Sequence[int], weights: Sequence[int]) -> list[list[int]]:
    """Return the bundles, by rising level, and topologically at one level.

    Durations are Python integers from 0, and weights from 1. Each bundle keeps its own links.

    Job 0 is long, but shares a level with the short job that it unlocks.

    >>> bundles(Network(3, [(0, 1)]), [6, 0, 4], [1, 1, 1])
    [[0, 1], [2]]
    """
    solved, unsolved = decompose(network, durations, weights)
    return by_level(network, solved + unsolved, durations, weights)


def decompose(
    network: Network, durations: Sequence[int], weights: Sequence[int]
) -> tuple[list[list[int]], list[list[int]]]:
    """Return the bundles whose jobs are already in their best order, and the other bundles."""
    if network not in _RECIPES:
        _RECIPES[network] = recipe_of(network)
    recipe = _RECIPES[network]
    solved = split_by_recipe(recipe, durations, weights)
    return solved, split_by_flows(network, recipe.tangled, durations, weights)


def level_shift(weights: Sequence[int]) -> int:
    """Return an s for which ``(Σp << s) // Σw`` compares any two levels exactly.

    Levels that differ do so by at least 1/W², where W is the total weight.
    """
    return 2 * sum(weights).bit_length()


def by_level(
    network: Network,
    groups: list[list[int]],
    durations: Sequence[int],
    weights: Sequence[int],
    ties: Sequence[int] | None = None,
) -> list[list[int]]:
    """Sort all of a network's bundles by level, then by links, least tie and least job."""
    shift = level_shift(weights)
    group_of = [0] * len(network)
    levels, keys = [], []
    for number, group in enumerate(groups):
        duration = weight = 0
        for job in group:
            group_of[job] = number
            duration += durations[job]
            weight += weights[job]
        level = (duration << shift) // weight
        tie = 0 if ties is None else min(map(ties.__getitem__, group))
        levels.append(level)
        keys.append((level, tie, min(group), number))

    # Levels never fall along a link, so only links within a level can hold a bundle back.
    held_back: dict[int, list[int]] = {}
    for before, successors in zip(group_of, network.successors, strict=True):
        for then in successors:
            after = group_of[then]
            if before != after and levels[before] == levels[after]:
                held_back.setdefault(before, []).append(after)
    if not held_back:
        return [groups[number] for _, _, _, number in sorted(keys)]
    links = ((before, after) for before, held in held_back.items() for after in held)
    return [groups[number] for number in Network(len(groups), links).sorted_by(keys)]


class Recipe(NamedTuple):
    """How to build a network's series-parallel components, whatever the durations.

    `places` has their jobs' places in the network's sequence, component after component.
    `tangled` lists the jobs of the other components, each topologically.
    """

    steps: list[_Step]
    places: dict[int, int]
    tangled: list[int]


def recipe_of(network: Network) -> Recipe:
    """Find the components that are series-parallel, and have no link that others imply."""
    place_of = {job: place for place, job in enumerate(network.sequence)}
    recipe = Recipe([], {}, [])
    for component in network.weak_components():
        steps = _reduce(network, component, place_of)
        if steps is None:
            recipe.tangled.extend(component)
            continue
        recipe.steps.extend(steps)
        for job in component:
            recipe.places[job] = place_of[job]
    return recipe


def _as_arcs(network: Network, component: list[int]) -> list[tuple[int, int, int]] | None:
    """Draw each job as an arc (job, start, end) between events, if the links allow it.

    Jobs with the same predecessors start at one event, and those predecessors end at it.
    """
    events: dict[frozenset[int], int] = {frozenset(): _START}
    starts = []
    ends: dict[int, int] = {}
    for job in component:
        predecessors = network.predecessors[job]
        event = events.setdefault(frozenset(predecessors), job)
        starts.append(event)
        for predecessor in predecessors:
            if ends.setdefault(predecessor, event) != event:
                return None
    return [(job, start, ends.get(job, _END)) for job, start in zip(component, starts, strict=True)]


def _reduce(network: Network, component: list[int], place_of: dict[int, int]) -> list[_Step] | None:
    """Join arcs side by side and end to end. Return the steps, if only one arc remains."""
    if len(component) <= 2:  # The commonest components are chains.
        return [(first, then, place_of[first] + _JUST_AFTER) for first, then in pairwise(component)]
    arcs = _as_arcs(network, component)
    if arcs is None:
        return None
    steps: list[_Step] = []
    leaving: dict[int, dict[int, int]] = defaultdict(dict)  # leaving[start][end] is a module.
    entering: dict[int, set[int]] = defaultdict(set)
    last_place = {job: place_of[job] for job in component}

    def add(module: int, start: int, end: int) -> None:
        """Draw an arc. If one joins these events already, the two become one, side by side."""
        beside = leaving[start].setdefault(end, module)
        entering[end].add(start)
        if beside != module:
            steps.append((beside, module, None))
            last_place[beside] = max(last_place[beside], last_place[module])

    for arc in arcs:
        add(*arc)
    events = list(entering)
    while events:
        event = events.pop()
        if len(entering[event]) != 1 or len(leaving[event]) != 1:
            continue
        # One arc enters the event and one leaves it, so they become one, end to end.
        start = entering[event].pop()
        end, second = leaving[event].popitem()
        first = leaving[start].pop(event)
        entering[end].remove(event)
        steps.append((first, second, last_place[first] + _JUST_AFTER))
        last_place[first] = last_place[second]
        add(first, start, end)
        events += (start, end)  # Either may have lost an arc.
    # Each step leaves one arc fewer.
    return steps if len(steps) == len(component) - 1 else None


def split_by_recipe(
    recipe: Recipe, durations: Sequence[int], weights: Sequence[int]
) -> list[list[int]]:
    """Return the bundles of the series-parallel components, each in its best order."""
    shift = level_shift(weights)
    following: dict[int, int] = {}  # The next job in a run.
    runs: dict[int, list[_Run]] = {}
    for job, place in recipe.places.items():
        duration, weight = durations[job], weights[job]
        runs[job] = [((duration << shift) // weight, place, duration, weight, job, job)]

    for kept, joined, junction in recipe.steps:
        if junction is None:
            runs[kept] = _in_parallel(runs[kept], runs.pop(joined))
        else:
            runs[kept] = _in_series(runs[kept], runs.pop(joined), junction, shift, following)

    found = []
    for component_runs in runs.values():  # The steps have left one module for each component.
        for _, _, _, _, first, _ in component_runs:
            bundle = [first]
            while bundle[-1] in following:
                bundle.append(following[bundle[-1]])
            found.append(bundle)
    return found


def _in_parallel(longer: list[_Run], shorter: list[_Run]) -> list[_Run]:
    """Merge two sorted lists. Only the shorter one's runs move, so none moves often."""
    if len(longer) < len(shorter):
        longer, shorter = shorter, longer
    for run in shorter:
        insort(longer, run)
    return longer


def _in_series(
    before: list[_Run], after: list[_Run], junction: float, shift: int, following: dict[int, int]
) -> list[_Run]:
    """Join the runs around the junction into one, until the levels no longer fall there."""
    if before[-1][_LEVEL] > after[0][_LEVEL]:
        level, _, duration, weight, first, last = before.pop()
        while True:
            if before and before[-1][_LEVEL] > level:
                _, _, more_duration, more_weight, head, tail = before.pop()
                following[tail] = first
                first = head
            elif after and after[0][_LEVEL] < level:
                _, _, more_duration, more_weight, head, tail = after.pop(0)
                following[last] = head
                last = tail
            else:
                break
            duration += more_duration
            weight += more_weight
            level = (duration << shift) // weight
        before.append((level, junction, duration, weight, first, last))

    # Copy only the shorter list, or a long chain would take quadratic time.
    if len(before) < len(after):
        after[:0] = before
        return after
    before += after
    return before


def split_by_flows(
    network: Network, jobs: list[int], durations: Sequence[int], weights: Sequence[int]
) -> list[list[int]]:
    """Return the bundles of some weak components, in no order.

    In a connected set, a job's *surplus* is p·Σw − w·Σp, and a negative one is a *deficit*. Surplus
    flows along links without limit, and back as far as it has flowed. If a deficit cannot be
    filled, the jobs that can still reach one are those whose level is below the set's Σp/Σw.

    `jobs` lists the components' jobs topologically, and so does each bundle.
    """
    flow = _Flow(network)
    found = []
    pending = flow.components(jobs)
    while pending:
        piece = pending.pop()
        if len(piece) == 1:
            found.append(piece)
            continue
        flow.start(piece, durations, weights)
        below = flow.settle(piece)
        if below:
            flow.cut_off(below, piece)
            pending += flow.components(piece)
        else:
            found += flow.strong_components(piece)
    return found


class _Flow:
    """The links that no cut has crossed yet, and a flow of surplus on them."""

    def __init__(self, network: Network) -> None:
        # A cut replaces the inner lists and never changes them, so the network's can be shared.
        self.predecessors = list(network.predecessors)
        self.successors = list(network.successors)
        self.surplus = [0] * len(network)
        # received[b][a] is the flow on the link (a, b), where that is above 0.
        self.received: dict[int, dict[int, int]] = {}

    def start(self, piece: list[int], durations: Sequence[int], weights: Sequence[int]) -> None:
        """Give each job its surplus, with no flow yet."""
        duration = sum(map(durations.__getitem__, piece))
        weight = sum(map(weights.__getitem__, piece))
        for job in piece:
            self.surplus[job] = durations[job] * weight - weights[job] * duration
        self.received = {job: {} for job in piece}

    def settle(self, piece: list[int]) -> dict[int, int]:
        """Move surplus in waves until none reaches a deficit. Return the jobs that reach one."""
        surplus = self.surplus
        # Last job first, so that one wave carries surplus down a whole chain of deficits.
        # The waves take turns in direction, so that surplus can come back as quickly.
        deficits = piece
        while True:
            deficits = [job for job in reversed(deficits) if surplus[job] < 0]
            places = self._search_back(deficits)
            if not self._pass_on(places):
                return places

    def _search_back(self, deficits: list[int]) -> dict[int, int]:
        """Number the jobs that can send to a deficit, breadth first."""
        predecessors, successors, received = self.predecessors, self.successors, self.received
        places = {job: place for place, job in enumerate(deficits)}
        queue = list(deficits)
        for job in queue:
            for sender in predecessors[job]:
                if sender not in places:
                    places[sender] = len(queue)
                    queue.append(sender)
            for sender in successors[job]:
                if sender not in places and job in received[sender]:
                    places[sender] = len(queue)
                    queue.append(sender)
        return places

    def _pass_on(self, places: dict[int, int]) -> bool:
        """Let each job, last found first, send to those found before it. Tell if any had to."""
        surplus, successors, received = self.surplus, self.successors, self.received
        moved = False
        for job, place in reversed(places.items()):
            if surplus[job] <= 0:
                continue
            moved = True
            target, nearest = job, place
            for successor in successors[job]:
                if places.get(successor, place) < nearest:
                    target, nearest = successor, places[successor]
                # Fill deficits on the way, or each side branch would need a wave of its own.
                if surplus[successor] < 0 < surplus[job]:
                    self._send(job, successor, min(surplus[job], -surplus[successor]))
            if surplus[job] and received[job]:
                self._send_back(job, places)
            if surplus[job] and target != job:
                self._send(job, target, surplus[job])
        return moved

    def _send(self, job: int, successor: int, amount: int) -> None:
        received = self.received[successor]
        received[job] = received.get(job, 0) + amount
        self.surplus[successor] += amount
        self.surplus[job] -= amount

    def _send_back(self, job: int, places: dict[int, int]) -> None:
        """Return a job's surplus to senders found before it, as far as they have sent."""
        surplus, received = self.surplus, self.received[job]
        for sender, sent in list(received.items()):
            if places[sender] < places[job]:
                amount = min(sent, surplus[job])
                surplus[sender] += amount
                surplus[job] -= amount
                if amount == sent:
                    del received[sender]
                else:
                    received[sender] = sent - amount
                if not surplus[job]:
                    return

    def cut_off(self, ideal: dict[int, int], piece: list[int]) -> None:
        """Drop the links from an ideal to the rest of its piece."""
        predecessors, successors = self.predecessors, self.successors
        for job in piece:
            if job in ideal:
                successors[job] = [other for other in successors[job] if other in ideal]
            else:
                predecessors[job] = [other for other in predecessors[job] if other not in ideal]

    def components(self, piece: list[int]) -> list[list[int]]:
        """Return the weak components that the cuts have left, each in the piece's order."""
        return grouped_by_root(piece, piece, self.predecessors, self.successors)

    def strong_components(self, piece: list[int]) -> list[list[int]]:
        """Return the bundles of one level: the sets in which surplus could go everywhere.

        This is Kosaraju's algorithm on the ways that surplus can still take.
        """
        returning = {
            job: [other for other in self.successors[job] if job in self.received[other]]
            for job in piece
        }
        roots = reversed(self._finishing_order(piece))
        return grouped_by_root(piece, roots, self.predecessors, returning)

    def _finishing_order(self, piece: list[int]) -> list[int]:
        """List the jobs as a depth-first search leaves them."""
        finished, seen = [], set()
        # The search starts from a job -1 that leads to all the others.
        path: list[tuple[int, Iterator[int]]] = [(-1, iter(piece))]
        while path:
            for job in path[-1][1]:
                if job not in seen:
                    seen.add(job)
                    path.append((job, iter([*self.successors[job], *self.received[job]])))
                    break
            else:
                finished.append(path.pop()[0])
        return finished[:-1]
