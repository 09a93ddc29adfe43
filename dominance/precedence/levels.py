"""Exact comparison of levels, Σp/Σw, and the order of bundles that follows from it."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from dominance.precedence.network import Network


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
    waits_for = [0] * len(groups)
    for before, successors in zip(group_of, network.successors, strict=True):
        for then in successors:
            after = group_of[then]
            if before != after and levels[before] == levels[after]:
                held_back.setdefault(before, []).append(after)
                waits_for[after] += 1
    if not held_back:
        return [groups[number] for _, _, _, number in sorted(keys)]

    ready = [key for key, count in zip(keys, waits_for, strict=True) if not count]
    heapify(ready)
    ordered = []
    while ready:
        _, _, _, number = heappop(ready)
        ordered.append(groups[number])
        for after in held_back.get(number, ()):
            waits_for[after] -= 1
            if not waits_for[after]:
                heappush(ready, keys[after])
    return ordered
