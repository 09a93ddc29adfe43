"""Dependencies as links between rows: checking them, and keeping them when rows go."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from graphlib import CycleError, TopologicalSorter
from itertools import chain
from typing import Any

import numpy as np

from dominance.base.errors import InputError, suggestion
from dominance.base.text import short
from dominance.base.unicode_matching import Lookup
from dominance.model.links import Link, Links

#: The jobs of a cycle that a message spells out.
_SPELLED_JOBS = 30
_NEEDS_QUOTES = re.compile(r'[;"\r\n]|^\s|\s$')


def checked_links(precedence: Any, names: Sequence[str]) -> Links:
    """Turn pairs of names, or a NetworkX `DiGraph`, into distinct links that some order keeps."""
    links = precedence if isinstance(precedence, Links) else _links_by_name(precedence, names)
    if cycle := find_cycle(len(names), links):
        spelled = cycle_text([names[row] for row in cycle])
        fault = "a job before itself, which is a cycle" if len(cycle) == 1 else "a cycle"
        raise InputError(f"The precedence has {fault}: {spelled}. No order can keep it.")
    return links


def _links_by_name(precedence: Any, names: Sequence[str]) -> Links:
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

    return Links.of((row_of(first), row_of(then)) for first, then in _pairs(precedence)).distinct()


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
    expected = "pairs of names (first, then) or a DiGraph"
    return InputError(f"The precedence must be {expected}, not {short(repr(given))}.")


def find_cycle(size: int, links: Iterable[Link]) -> list[int] | None:
    """Return the rows of some cycle, each once and from the least, or None.

    >>> find_cycle(3, [(0, 1), (2, 1), (1, 2)])
    [1, 2]
    """
    links = Links.of(links)
    if (links.firsts < links.thens).all():  # Most tables list a job after those that it waits for.
        return None
    try:
        TopologicalSorter(links.waits_for()).prepare()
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


def passed_on(size: int, links: Iterable[Link], kept: Sequence[int]) -> Links:
    """Return the links among some rows, which are numbered anew by their position in `kept`.

    A row that is left out passes its links on: what was before it stays before what was after it.

    >>> passed_on(3, [(0, 1), (1, 2)], [2, 0])
    ((1, 0),)
    """
    links = Links.of(links)
    position = np.full(size, -1)
    position[list(kept)] = np.arange(len(kept))
    renumbered = Links(position[links.firsts], position[links.thens])
    if (renumbered.firsts >= 0).all() and (renumbered.thens >= 0).all():
        return renumbered

    # A kept row stands for itself, and any other for the kept rows that it waits for.
    stands_for = {row: [at] for at, row in enumerate(kept)}
    waits_for = links.waits_for()

    def kept_before(row: int) -> list[int]:
        starts = (stands_for.get(first, ()) for first in waits_for[row])
        return list(dict.fromkeys(chain.from_iterable(starts)))

    left_out = {row: firsts for row, firsts in waits_for.items() if row not in stands_for}
    for row in TopologicalSorter(left_out).static_order():
        if row in left_out:
            stands_for[row] = sorted(kept_before(row))
    waiting = (row for row in waits_for if row not in left_out)
    return Links.tying((kept_before(row), stands_for[row]) for row in waiting)


def joined_links(names: Iterable[str]) -> str:
    """Put some names in one cell, with semicolons between them and quotes as in CSV.

    >>> print(cell := joined_links(["Dig", "a;b"]), split_links(cell))
    Dig; "a;b" ['Dig', 'a;b']
    """
    return "; ".join(in_quotes(name) if _NEEDS_QUOTES.search(name) else name for name in names)


def split_links(cell: str) -> list[str]:
    """Undo `joined_links`."""
    rows = csv.reader(io.StringIO(cell, newline=""), delimiter=";", skipinitialspace=True)
    try:
        return [name for row in rows for name in row]
    except csv.Error:  # We did not write this cell.
        return [cell]


def in_quotes(name: str) -> str:
    """Put a text in double quotes, as CSV does."""
    return '"' + name.replace('"', '""') + '"'
