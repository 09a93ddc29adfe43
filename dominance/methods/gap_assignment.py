"""Which job serves which gap, so that most of the gaps' length is covered.

A job serves one gap. A gap takes one job from the left and one from the right, and gains what
they cover, up to its length. Gaps that many jobs span are set aside, and the rest go to HiGHS.
If the jobs left over then fill every gap that was set aside, nothing can do better. If not,
fewer gaps are set aside in the next round.
"""

from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from dominance.arrays import Bools, Floats, Ints, coverage, ranges
from dominance.budget import Budget
from dominance.highs import Limits, Matrix, Program, minimise

__all__ = ["Gaps", "assign"]

_MAX_VARIABLES = 2_000_000


@dataclass(frozen=True, eq=False)
class Gaps:
    """Job j reaches into gap ``first[j]`` from the right and into ``last[j]`` from the left,
    for the gains given. It spans the gaps between them whole."""

    lengths: Floats
    first: Ints
    last: Ints
    first_gain: Floats
    last_gain: Floats


class Service(NamedTuple):
    job: int
    gap: int
    from_right: bool


class _Offers(NamedTuple):
    """Possible services, as columns, largest gain first. A `side` is 2·gap + from_right."""

    job: Ints
    side: Ints
    gain: Floats


def assign(gaps: Gaps, budget: Budget) -> tuple[list[Service], bool]:
    """Return the best services found, and whether they are proven best."""
    spanning = coverage(gaps.first + 1, gaps.last, len(gaps.lengths))
    best: list[Service] = []
    most, plenty = -1.0, 4
    while True:
        aside = (gaps.lengths > 0) & (spanning >= plenty)
        offers = _offers(gaps, (gaps.lengths > 0) & ~aside)
        chosen, proven = _choose(offers, gaps.lengths, budget)
        pairs = zip(offers.job[chosen].tolist(), offers.side[chosen].tolist(), strict=True)
        services = [Service(job, side // 2, bool(side % 2)) for job, side in pairs]
        fillers = _fill(gaps, aside, busy={service.job for service in services})
        if proven and len(fillers) == aside.sum():
            return services + fillers, True

        filled = float(gaps.lengths[[service.gap for service in fillers]].sum())
        if (covered := _covered(offers, chosen, gaps.lengths) + filled) > most:
            best, most = services + fillers, covered
        plenty *= 4
        if not proven or spanning[spanning < plenty].sum() > _MAX_VARIABLES:
            return best, False


def _offers(gaps: Gaps, wanted: Bools) -> _Offers:
    """List the services of the wanted gaps, less those that cannot matter."""
    numbers, everyone = np.flatnonzero(wanted), np.arange(len(gaps.first))
    spanner, at = ranges(
        np.searchsorted(numbers, gaps.first + 1), np.searchsorted(numbers, gaps.last)
    )
    job = np.r_[spanner, everyone, everyone]
    side = np.r_[2 * numbers[at], 2 * gaps.first + 1, 2 * gaps.last]
    gain = np.r_[gaps.lengths[numbers[at]], gaps.first_gain, gaps.last_gain]

    keep = np.flatnonzero((gain > 0) & wanted[side // 2])
    keep = keep[np.lexsort((-gain[keep], side[keep]))]
    # Among as many offers as there are sides, one is always free.
    place = np.arange(len(keep)) - np.searchsorted(side[keep], side[keep])
    keep = keep[place < 2 * len(numbers)]
    keep = keep[np.argsort(-gain[keep], kind="stable")]
    return _Offers(job[keep], side[keep], gain[keep])


def _covered(offers: _Offers, chosen: Ints, lengths: Floats) -> float:
    gains = np.bincount(offers.side[chosen] // 2, offers.gain[chosen], len(lengths))
    return float(np.minimum(gains, lengths).sum())


def _choose(offers: _Offers, lengths: Floats, budget: Budget) -> tuple[Ints, bool]:
    """Choose greedily, and call the solver only if some gap got less than it could."""
    best_by_side = np.zeros(2 * len(lengths))
    np.maximum.at(best_by_side, offers.side, offers.gain)
    caps = np.minimum(best_by_side[0::2] + best_by_side[1::2], lengths)

    room, busy, taken, picks = caps.tolist(), set(), set(), []
    for offer, (job, side, gain) in enumerate(zip(*(c.tolist() for c in offers), strict=True)):
        if job not in busy and side not in taken and room[side // 2] > 1e-14 * gain:
            busy.add(job)
            taken.add(side)
            room[side // 2] -= gain
            picks.append(offer)
    greedy = np.array(picks, np.int64)
    if (np.array(room) <= 1e-14 * caps).all():
        return greedy, True
    if not budget.spend(100 + len(offers.job) * (1 + len(offers.job) / 20_000)):
        return greedy, False
    solved, proven = _solve(offers, caps, budget)
    return max(solved, greedy, key=lambda chosen: _covered(offers, chosen, lengths)), proven


def _solve(offers: _Offers, caps: Floats, budget: Budget) -> tuple[Ints, bool]:
    """Maximise Σ cap·y, with a binary for each offer and each gap's covered share y ≤ 1."""
    count, gaps = len(offers.job), len(caps)
    job = np.unique(offers.job, return_inverse=True)[1]
    once = 2 * gaps + int(job.max()) + 1  # Rows: each side and each job once, and then the gaps.
    gap, ones = offers.side // 2, np.ones(count)

    rows = np.c_[offers.side, 2 * gaps + job, once + gap].ravel()
    matrix = Matrix(
        starts=np.r_[3 * np.arange(count), 3 * count + np.arange(gaps + 1)],
        indices=np.r_[rows, once + np.arange(gaps)],
        values=np.r_[np.c_[ones, ones, -offers.gain / caps[gap]].ravel(), np.ones(gaps)],
        by_rows=False,
    )
    program = Program(
        costs=np.r_[np.zeros(count), -1e4 * caps / caps.max()],
        matrix=matrix,
        ceilings=np.r_[np.ones(once), np.zeros(gaps)],
        whole=np.arange(count + gaps) < count,
    )
    limits = Limits(seconds=budget.left()) if budget.timed else Limits(nodes=2000)
    solution = minimise(program, limits)
    if solution.values is None:
        return np.array([], np.int64), False
    return np.flatnonzero(solution.values[:count] > 0.5), solution.optimal


def _fill(gaps: Gaps, wanted: Bools, busy: set[int]) -> list[Service]:
    """Give the wanted gaps, left to right, the free spanning job that ends soonest."""
    waiting = np.argsort(gaps.first, kind="stable")[::-1].tolist()
    first, last = gaps.first.tolist(), gaps.last.tolist()
    ready: list[tuple[int, int]] = []
    services = []
    for gap in np.flatnonzero(wanted).tolist():
        while waiting and first[waiting[-1]] < gap:
            if (job := waiting.pop()) not in busy:
                heappush(ready, (last[job], job))
        while ready and ready[0][0] <= gap:
            heappop(ready)
        if ready:
            services.append(Service(heappop(ready)[1], gap, False))
    return services
