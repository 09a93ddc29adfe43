"""Many dependencies in little room.

A *link* (a, b) says that the job of row a must end before the job of row b starts. One phase that
waits for another makes a link of every pair of their jobs, so millions of them are ordinary.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from dominance.base.arrays import Bools, Ints

Link = tuple[int, int]
#: Some rows, and some others that all wait for all of those.
Tie = tuple[Sequence[int], Sequence[int]]

#: So many links become Python's integers at a time, which take seven times the room.
_BATCH = 2**16


class Links(Sequence[Link]):
    """Acts as a tuple of links, but holds two arrays: the `firsts`, and the `thens`.

    >>> links = Links.tying([([0, 1], [2])])
    >>> links, links == ((0, 2), (1, 2)), links.waits_for()
    (((0, 2), (1, 2)), True, {2: [0, 1]})
    """

    def __init__(self, firsts: ArrayLike = (), thens: ArrayLike = ()) -> None:
        self.firsts, self.thens = np.array(firsts, np.int32), np.array(thens, np.int32)
        self.firsts.flags.writeable = self.thens.flags.writeable = False

    @classmethod
    def of(cls, links: Iterable[Link]) -> "Links":
        """Return any links as these."""
        if isinstance(links, Links):
            return links
        return cls(*np.array(list(links), np.int32).reshape(-1, 2).T)

    @classmethod
    def tying(cls, ties: Iterable[Tie]) -> "Links":
        """Return the distinct links of some ties."""
        all_firsts, all_thens = array("i"), array("i")
        for firsts, thens in ties:
            if len(thens) == 1:  # The usual tie needs no product.
                all_firsts.extend(firsts)
            else:
                all_firsts.frombytes(np.repeat(np.array(firsts, np.intc), len(thens)).tobytes())
            all_thens.extend(array("i", thens) * len(firsts))
        return cls(all_firsts, all_thens).distinct()

    def distinct(self) -> "Links":
        """Keep the first of equal links."""
        _, places = np.unique(self._codes(), return_index=True)
        places.sort()
        return self if len(places) == len(self) else self.where(places)

    def sorted(self) -> "Links":
        """Sort by the first row, and then by the second."""
        return self.where(np.argsort(self._codes()))

    def where(self, wanted: Bools | Ints | slice) -> "Links":
        """Keep some of the links, by a mask or by their places."""
        return Links(self.firsts[wanted], self.thens[wanted])

    def without(self, others: "Links") -> "Links":
        """Leave some links out."""
        return self.where(~np.isin(self._codes(), others._codes()))

    def __add__(self, others: "Links") -> "Links":
        return Links(np.append(self.firsts, others.firsts), np.append(self.thens, others.thens))

    def reversed(self) -> "Links":
        """Turn every link round."""
        return Links(self.thens, self.firsts)

    def waits_for(self) -> dict[int, list[int]]:
        """Map each row that waits to the rows that it waits for, both as the links list them."""
        one_object_each: dict[int, int] = {}
        found: dict[int, list[int]] = {}
        for first, then in self:
            found.setdefault(then, []).append(one_object_each.setdefault(first, first))
        return found

    def _codes(self) -> Any:
        """Return a number for each link, which sorts as the pair does."""
        return self.firsts.astype(np.int64) << 32 | self.thens

    def __len__(self) -> int:
        return len(self.firsts)

    def __iter__(self) -> Iterator[Link]:
        for start in range(0, len(self), _BATCH):
            batch = slice(start, start + _BATCH)
            yield from zip(self.firsts[batch].tolist(), self.thens[batch].tolist(), strict=True)

    @overload
    def __getitem__(self, index: int) -> Link: ...
    @overload
    def __getitem__(self, index: slice) -> "Links": ...
    def __getitem__(self, index: int | slice) -> "Link | Links":
        if isinstance(index, slice):
            return self.where(index)
        return self.firsts.item(index), self.thens.item(index)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return np.column_stack([self.firsts, self.thens]).astype(dtype or np.int64)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Links):
            return bool(np.array_equal(self._codes(), other._codes()))
        return isinstance(other, tuple | list) and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Links, (self.firsts, self.thens)


def through_junctions(size: int, links: Links) -> Links:
    """Say the same in fewer links, through *junctions*, which are numbered from `size` on.

    A junction is like a job that takes no time. Rows that wait for the very same rows share one,
    and then rows that the very same rows wait for.

    >>> phases = Links.tying([(range(4), range(4, 8))])
    >>> len(phases), through_junctions(8, phases).waits_for()[8]
    (16, [0, 1, 2, 3])
    """
    links, size = _with_shared_firsts_joined(size, links)
    links, _ = _with_shared_firsts_joined(size, links.reversed())
    return links.reversed().sorted()


def _with_shared_firsts_joined(size: int, links: Links) -> tuple[Links, int]:
    """Return the new links, and the number of the next junction."""
    sharing: dict[tuple[int, ...], list[int]] = {}
    for then, waits_for in links.waits_for().items():
        sharing.setdefault(tuple(sorted(waits_for)), []).append(then)
    ties: list[Tie] = []
    for firsts, thens in sharing.items():
        halves_the_links = len(firsts) * len(thens) >= 2 * (len(firsts) + len(thens))
        if halves_the_links:
            ties += [(firsts, [size]), ([size], thens)]
            size += 1
        else:
            ties.append((firsts, thens))
    return Links.tying(ties), size
