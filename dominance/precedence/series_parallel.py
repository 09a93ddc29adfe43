"""Lawler's algorithm: the bundles of a series-parallel network, each in its best order.

Chains, in-trees and out-trees are such networks. See docs/algorithms/best-order.md.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from dominance.precedence.levels import level_shift
from dominance.precedence.network import Network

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
