"""Which of today's rows is which job of an earlier plan.

Lasting keys decide first. Names come next, and last the keys that may be mere row numbers.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from difflib import SequenceMatcher
from itertools import filterfalse, repeat
from operator import attrgetter

import numpy as np

from dominance.base.unicode_matching import normal
from dominance.model.centres import centres_of
from dominance.model.instance import Instance
from dominance.model.tracked import Owner
from dominance.tables.cells.owners import key_of, names_in

#: A key like 12, 3.1, T4 or B changes when a row is put in above it. A tracker's are longer.
_ROW_NUMBER = re.compile(r"\D?\W?\d{0,3}(\W\d+)*\W?")
#: A job under its old row number has been renamed if so much of the two names agrees.
_ALIKE = 0.6
#: What jobs of one name may have in common, the most telling first. `why` keeps jobs with jobs.
_SIGNS = (
    ("bare_name", "owners", "estimate", "key"),
    ("bare_name", "owners", "estimate"),
    ("last_part", "owners", "estimate"),
    ("bare_name", "owners"),
    ("bare_name", "estimate"),
    ("last_part", "owners"),
    ("name", "why"),
    ("bare_name", "why"),
    ("last_part", "key"),
    ("last_part",),
)


class Entry:
    """A job, or a row that is none. Then `why` says so, and only its name and key are known."""

    def __init__(
        self,
        name: str,
        key: str | None,
        why: str | None,
        owner: Owner = None,
        points: Iterable[float] = (),
    ) -> None:
        self.name, self.why = name, why
        self.key = normal(key or "").removesuffix(".0")  # A data frame may have made it a float.
        self.owners = frozenset(map(key_of, names_in(owner)))
        self.estimate = tuple(float(f"{point:.9g}") for point in points)  # Without float noise.
        # The reader gives a repeated name a number, or puts that of its group before it.
        self.bare_name = normal(re.sub(r" \(\d+\)$", "", name))
        self.last_part = self.bare_name.rpartition(": ")[2]


def three_points(jobs: Instance) -> list[list[float]]:
    """Return each job's lower bound, likely or middle value, and upper bound."""
    return np.column_stack([jobs.lower, centres_of(jobs.columns).floats(), jobs.upper]).tolist()


def entries_of(jobs: Instance) -> list[Entry]:
    rows = zip(jobs.names, jobs.ids or repeat(None), jobs.tracked, three_points(jobs), strict=False)
    return [Entry(name, key, None, job.owner, points) for name, key, job, points in rows]


def matched(old: Sequence[Entry], new: Sequence[Entry]) -> dict[Entry, Entry]:
    """Map some of the `old` entries, which are in their plan's order, to `new` ones."""
    found: dict[Entry, Entry] = {}
    # Jobs come before other rows, and from the end: of equal jobs, the first are done first.
    candidates = sorted(new, key=lambda entry: not entry.why)[::-1]

    def pair_by(signs: Sequence[str], fits: Callable[[Entry, Entry], bool]) -> None:
        label, taken, waiting = attrgetter(*signs), set(found.values()), defaultdict(list)
        for one in filterfalse(found.__contains__, old):
            waiting[label(one)].append(one)
        for other in filterfalse(taken.__contains__, candidates):
            rivals = waiting.get(label(other), [])
            at = next((at for at in reversed(range(len(rivals))) if fits(rivals[at], other)), None)
            if at is not None:
                found[rivals.pop(at)] = other

    keys_stay = not _are_renumbered(old, new)
    pair_by(["key"], lambda one, _: keys_stay and is_lasting(one.key))
    for signs in _SIGNS:
        pair_by(signs, _have_one_name)
    pair_by(["key"], lambda one, other: keys_stay and bool(one.key) and _is_renamed(one, other))
    return found


def is_lasting(key: str) -> bool:
    return not _ROW_NUMBER.fullmatch(key)


def _have_one_name(one: Entry, other: Entry) -> bool:
    """A job called "Test" may have been "Roof: Test", but "Wall: Test" was not."""
    shorter, longer = sorted((one.bare_name, other.bare_name), key=len)
    return shorter == longer or longer.endswith(f": {shorter}")


def _is_renamed(one: Entry, other: Entry) -> bool:
    is_same_work = (one.owners, one.estimate) == (other.owners, other.estimate)
    return is_same_work or SequenceMatcher(None, one.name, other.name).ratio() >= _ALIKE


def _are_renumbered(old: Sequence[Entry], new: Sequence[Entry]) -> bool:
    """Tell whether some job with a name of its own now has the key that another job had."""
    counts = [Counter(entry.bare_name for entry in entries) for entries in (old, new)]
    was = {job.bare_name: job.key for job in old if counts[0][job.bare_name] == 1}
    old_keys = {job.key for job in old} - {""}
    unique = (job for job in new if counts[1][job.bare_name] == 1 and job.key in old_keys)
    return any(was.get(job.bare_name, job.key) != job.key for job in unique)
