"""Long lists of predecessors as groups, so that a file grows with the jobs and not with the pairs.

Where one phase waits for another, each of its jobs would list the whole of that phase.
"""

import zlib
from collections import defaultdict
from datetime import date
from itertools import count, filterfalse

from dominance.model.instance import Instance
from dominance.model.tracked import Lag

#: A job lists up to so many others by name.
_SPELLED = 100
#: Each round gives a list one more group. Only ranges that all differ would need more.
_ROUNDS = 10

#: A list is known by its row and by the terms of its lags, or None for the dependencies.
_Key = tuple[int, Lag | None]


def through_groups(jobs: Instance) -> tuple[list[list[str]], list[list[Lag]], list[list[str]]]:
    """Return by row the dependencies, the lags, and the groups that the job is in."""
    waits_for, name_at = jobs.links.waits_for(), jobs.names.__getitem__
    lists: dict[_Key, list[str]] = defaultdict(list)
    lags = [list(job.lags) for job in jobs.tracked]
    for row, own in enumerate(lags):
        lists[row, None] = list(map(name_at, waits_for.get(row, ())))
        if len(own) > _SPELLED:
            for lag in own:
                if lag.first in jobs and not lag.is_done:
                    lists[row, lag._replace(first="")].append(lag.first)
            # Of equal lags after jobs that are closed, only the last one can hold anything up.
            closed = (lag for lag in own if lag.is_done or lag.first not in jobs)
            by_date = sorted(closed, key=lambda lag: lag.done_on or date.min)
            lags[row] = list({(lag.terms, bool(lag.done_on)): lag for lag in by_date}.values())

    free_labels = (label for number in count(1) if (label := f"Group {number}") not in jobs)
    labels = defaultdict[frozenset[str], str](free_labels.__next__)
    groups_in = defaultdict(list)
    # Lists that are nearly equal nearly always have the same name with the least hash.
    hashes = {name: zlib.crc32(name.encode(errors="surrogatepass")) for name in jobs.names}
    for _ in range(_ROUNDS):
        alike = defaultdict(list)
        for key, names in lists.items():
            if len(names) > _SPELLED:
                alike[min(names, key=hashes.__getitem__)].append(key)
        for keys in alike.values():
            shared = frozenset(lists[keys[0]]).intersection(*map(lists.__getitem__, keys))
            for key in keys:
                lists[key] = list(filterfalse(shared.__contains__, lists[key]))
                groups_in[key].append(labels[shared])

    for (row, terms), names in lists.items():
        names[:0] = groups_in[row, terms]
        lags[row] += [terms._replace(first=name) for name in names] if terms else []
    member_of = defaultdict(list)
    for members, label in labels.items():
        for name in members:
            member_of[name].append(label)
    return (
        [lists[row, None] for row in range(len(jobs))],
        lags,
        [member_of[name] for name in jobs.names],
    )
