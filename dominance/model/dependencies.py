"""Precedence constraints as pairs of rows: checking them, and keeping them when rows go.

A *link* (a, b) says that the job of row a must end before the job of row b starts.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from dominance.base.errors import InputError, suggestion
from dominance.base.text import short
from dominance.base.unicode_matching import Lookup

__all__ = ["Link", "checked_links", "cycle_text", "find_cycle", "passed_on"]

Link = tuple[int, int]

#: The jobs of a cycle that a message spells out.
_SPELLED_JOBS = 30


def checked_links(precedence: Any, names: Sequence[str]) -> tuple[Link, ...]:
    """Turn pairs of names, or a NetworkX `DiGraph`, into distinct links that some order keeps."""
    row_by_name = Lookup(zip(names, range(len(names)), strict=True))

    def row_of(name: object) -> int:
        row = row_by_name.find(name) if isinstance(name, str) else None
        if row is None:
            hint = suggestion(str(name), names)
            raise InputError(f"The precedence names '{short(str(name))}', which is no job.{hint}")
        return row

    if hasattr(precedence, "is_directed"):
        if not precedence.is_directed():
            raise InputError("The precedence is a graph without directions. Give a DiGraph.")
        for node in precedence:
            row_of(node)
        precedence = list(precedence.edges())

    links = [(row_of(first), row_of(then)) for first, then in _pairs(precedence)]
    if cycle := find_cycle(len(names), links):
        spelled = cycle_text([names[row] for row in cycle])
        fault = "a job before itself, which is a cycle" if len(cycle) == 1 else "a cycle"
        raise InputError(f"The precedence has {fault}: {spelled}. No order can keep it.")
    return tuple(dict.fromkeys(links))


def _pairs(precedence: Any) -> list[tuple[Any, ...]]:
    if hasattr(precedence, "__array__"):  # A data frame would give its headers.
        precedence = np.asarray(precedence).tolist()
    if isinstance(precedence, str | bytes | dict) or not isinstance(precedence, Iterable):
        raise _not_pairs(precedence)
    pairs = []
    for pair in precedence:
        in_order = isinstance(pair, Iterable) and not isinstance(pair, str | bytes | Mapping | Set)
        if not in_order or len(ends := tuple(pair)) != 2:
            raise _not_pairs(pair)
        pairs.append(ends)
    return pairs


def _not_pairs(given: object) -> InputError:
    return InputError(
        "The precedence must be pairs of names (first, then) or a DiGraph, "
        f"not {short(repr(given))}."
    )


def find_cycle(size: int, links: Iterable[Link]) -> list[int] | None:
    """Return the rows of some cycle, each once and from the least, or None.

    >>> find_cycle(3, [(0, 1), (2, 1), (1, 2)])
    [1, 2]
    """
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for first, then in links:
        sorter.add(then, first)
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = error.args[1][:-1]
        start = cycle.index(min(cycle))
        return cycle[start:] + cycle[:start]
    return None


def cycle_text(names: Sequence[str]) -> str:
    """Spell a cycle out.

    >>> cycle_text(["A", "B"])
    'A → B → A'
    """
    shown = [short(name) for name in names[:_SPELLED_JOBS]]
    if len(names) > _SPELLED_JOBS:
        shown.append(f"… {len(names) - _SPELLED_JOBS:,} more")
    return " → ".join([*shown, shown[0]])


def passed_on(size: int, links: Iterable[Link], kept: Sequence[int]) -> list[Link]:
    """Return the links among some rows, which are numbered anew by their position in `kept`.

    A row that is left out passes its links on: what was before it stays before what was after it.

    >>> passed_on(3, [(0, 1), (1, 2)], [2, 0])
    [(1, 0)]
    """
    links = list(links)
    position = {row: at for at, row in enumerate(kept)}
    waits_for: dict[int, list[int]] = {}
    for first, then in links:
        if then not in position:
            waits_for.setdefault(then, []).append(first)

    # A kept row stands for itself, and any other for the kept rows that it waits for.
    stands_for = {row: {at} for row, at in position.items()}
    for row in TopologicalSorter(waits_for).static_order():
        if row not in position:
            stands_for[row] = set().union(*(stands_for[first] for first in waits_for.get(row, ())))

    passed = [
        (start, position[then])
        for first, then in links
        if then in position
        for start in sorted(stands_for.get(first, ()))
    ]
    return list(dict.fromkeys(passed))
