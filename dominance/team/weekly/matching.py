"""Which of today's rows is which job of an earlier plan.

Lasting keys decide first. Names come next, and last the keys that may be mere row numbers.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from dominance.base.unicode_matching import normal
from dominance.model.instance import Instance
from dominance.tables.cells.owners import key_of, names_in

#: A key like 12, 3.1, T4 or B changes when a row is put in above it. A tracker's are longer.
_ROW_NUMBER = re.compile(r"\D?\W?\d{0,3}(\W\d+)*\W?")
#: A job under its old row number has been renamed if so much of the two names agrees.
_ALIKE = 0.6


class Entry(NamedTuple):
    """A job, or a row that is none. Then `why` says so, and nothing else is known of it."""

    name: str
    key: str
    owners: frozenset[str] = frozenset()
    estimate: tuple[float, ...] = ()
    why: str | None = None

    @property
    def bare_name(self) -> str:
        """The name without the number that the reader gives to a repeat."""
        return normal(re.sub(r" \(\d+\)$", "", self.name))

    @property
    def last_part(self) -> str:
        """That again, without the name of a group that the reader may put before it."""
        return self.bare_name.rpartition(": ")[2]


def entries_of(jobs: Instance) -> list[Entry]:
    """Return the jobs, and then the other rows of their table."""
    middles = (jobs.lower + jobs.upper) / 2 if jobs.likely is None else jobs.likely
    points = zip(jobs.lower.tolist(), middles.tolist(), jobs.upper.tolist(), strict=True)
    ids, entries = jobs.ids or [None] * len(jobs), []
    for name, key, job, estimate in zip(jobs.names, ids, jobs.tracked, points, strict=True):
        owners = frozenset(map(key_of, names_in(job.owner)))
        entries.append(Entry(name, _key(key), owners, tuple(float(f"{p:.9g}") for p in estimate)))
    return entries + [Entry(row.name, _key(row.id), why=row.why) for row in jobs.origin.absent]


def matched(old: Sequence[Entry], new: Sequence[Entry]) -> dict[int, int]:
    """Map the places of some of the `old` entries, which are in the plan's order, to the `new`."""
    found: dict[int, int] = {}

    def pair_by(label: Callable[[Entry], Hashable], fits: Callable[[Entry, Entry], bool]) -> None:
        taken, waiting = set(found.values()), defaultdict[Hashable, list[int]](list)
        for at in range(len(old)):
            if at not in found:
                waiting[label(old[at])].append(at)
        # Jobs come before other rows, and from the end: of equal jobs, the first are done first.
        for at in sorted(set(range(len(new))) - taken, key=lambda at: (bool(new[at].why), -at)):
            rivals = waiting.get(label(new[at]), [])
            fitting = (one for one in reversed(rivals) if fits(old[one], new[at]))
            if (one := next(fitting, None)) is not None:
                rivals.remove(one)
                found[one] = at

    keys_stay = not _are_renumbered(old, new)
    if keys_stay:
        pair_by(lambda entry: entry.key, lambda one, _: is_lasting(one.key))
    for label in _signs():
        pair_by(label, _have_one_name)
    if keys_stay:
        pair_by(lambda entry: entry.key, _is_renamed)
    return found


def _signs() -> Iterator[Callable[[Entry], Hashable]]:
    """Yield what jobs of one name may have in common, the most telling first."""
    yield lambda job: (job.bare_name, job.owners, job.estimate, job.key)
    yield lambda job: (job.bare_name, job.owners, job.estimate)
    yield lambda job: (job.last_part, job.owners, job.estimate)
    yield lambda job: (job.bare_name, job.owners)
    yield lambda job: (job.bare_name, job.estimate)
    yield lambda job: (job.last_part, job.owners)
    yield lambda job: (normal(job.name), job.why)
    yield lambda job: (job.bare_name, job.why)
    yield lambda job: (job.last_part, job.key)
    yield lambda job: job.last_part


def is_lasting(key: str) -> bool:
    return not _ROW_NUMBER.fullmatch(key)


def _key(key: str | None) -> str:
    return normal(key or "").removesuffix(".0")  # A data frame may have made a float of it.


def _have_one_name(one: Entry, other: Entry) -> bool:
    """ "Test" may have been "Roof: Test", but "Wall: Test" was not."""
    shorter, longer = sorted((one.bare_name, other.bare_name), key=len)
    return shorter == longer or longer.endswith(f": {shorter}")


def _is_renamed(one: Entry, other: Entry) -> bool:
    is_same_work = (one.owners, one.estimate) == (other.owners, other.estimate)
    if not one.key or is_same_work:
        return bool(one.key)
    return SequenceMatcher(None, one.name, other.name).ratio() >= _ALIKE


def _are_renumbered(old: Sequence[Entry], new: Sequence[Entry]) -> bool:
    """Tell whether some job with a name of its own now has the key that another job had."""
    counts = [Counter(entry.bare_name for entry in entries) for entries in (old, new)]
    was = {job.bare_name: job.key for job in old if counts[0][job.bare_name] == 1}
    old_keys = {job.key for job in old} - {""}
    unique = (job for job in new if counts[1][job.bare_name] == 1 and job.key in old_keys)
    return any(was.get(job.bare_name, job.key) != job.key for job in unique)
