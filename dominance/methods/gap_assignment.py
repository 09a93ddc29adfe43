"""Which job serves which gap, so that most of the gaps' length is covered.

A job serves one gap. A gap takes one job from the left and one from the right, and gains what
they cover, up to its length. Gaps that many jobs span are set aside, and the rest go to HiGHS.
If the jobs left over then fill every gap that was set aside, nothing can do better. If not,
fewer gaps are set aside in the next round, around those that stayed empty.
"""

from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from dominance.arrays import Bools, Floats, Ints, coverage, ranges
from dominance.budget import Budget
from dominance.highs import Limits, Matrix, Program, minimise

__all__ = ["Gaps", "assign"]

#: A larger program would take gigabytes.
_MAX_VARIABLES = 2_000_000
#: Listing the offers and choosing greedily cannot be stopped, and go at least at this pace.
_VARIABLES_A_SECOND = 200_000
#: A gap that this many jobs span is set aside at first. It is also the factor between rounds.
_PLENTY = 4
#: A gap is full when what is left of it is no more than the rounding of its gains.
_ROUNDING = 1e-14
#: The work of a program, in variables: a start-up price, and the size at which each costs double.
_START_UP, _LARGE = 100, 20_000
#: The largest cost of a program. HiGHS's tolerances are absolute, so small gaps need this scale.
_SCALE = 1e4
#: The nodes of one program without a time limit. Nearly all are solved at the root.
_NODES = 2000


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
    most, plenty = -1.0, _PLENTY
    aside = (gaps.lengths > 0) & (spanning >= plenty)
    while True:
        offers = _offers(gaps, (gaps.lengths > 0) & ~aside)
        # If the gaps set aside cannot be filled even by all jobs, solving the rest proves nothing.
        hopeless = len(_fill(gaps, aside, busy=set())) < aside.sum()
        chosen, proven = _choose(offers, gaps.lengths, None if hopeless else budget)
        pairs = zip(offers.job[chosen].tolist(), offers.side[chosen].tolist(), strict=True)
        services = [Service(job, side // 2, bool(side % 2)) for job, side in pairs]
        fillers = _fill(gaps, aside, busy={service.job for service in services})
        empty = aside.copy()
        empty[[service.gap for service in fillers]] = False
        if proven and not empty.any():
            return services + fillers, True

        filled = float(gaps.lengths[aside & ~empty].sum())
        if (covered := _covered(offers, chosen, gaps.lengths) + filled) > most:
            best, most = services + fillers, covered
        plenty *= _PLENTY
        aside &= ~(_rivals(gaps, empty) & (spanning < plenty))
        may_go_on = proven or (hopeless and budget.spend(len(offers.job)))
        if not may_go_on or spanning[~aside].sum() > _most_variables(budget):
            return best, False


def _most_variables(budget: Budget) -> float:
    """Return the size of the largest program that is worth setting up."""
    if budget.timed:
        return min(_MAX_VARIABLES, _VARIABLES_A_SECOND * budget.left())
    return _MAX_VARIABLES


def _rivals(gaps: Gaps, empty: Bools) -> Bools:
    """Mark the gaps that share a spanning job with an empty one."""
    empty_before = np.append(0, np.cumsum(empty))
    spans_one = empty_before[gaps.last] > empty_before[gaps.first + 1]
    return coverage(gaps.first[spans_one] + 1, gaps.last[spans_one], len(empty)) > 0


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


def _choose(offers: _Offers, lengths: Floats, budget: Budget | None) -> tuple[Ints, bool]:
    """Choose greedily. With a budget, call the solver if some gap got less than it could."""
    best_by_side = np.zeros(2 * len(lengths))
    np.maximum.at(best_by_side, offers.side, offers.gain)
    caps = np.minimum(best_by_side[0::2] + best_by_side[1::2], lengths)

    room, busy, taken, picks = caps.tolist(), set(), set(), []
    for offer, (job, side, gain) in enumerate(zip(*(c.tolist() for c in offers), strict=True)):
        if job not in busy and side not in taken and room[side // 2] > _ROUNDING * gain:
            busy.add(job)
            taken.add(side)
            room[side // 2] -= gain
            picks.append(offer)
    greedy = np.array(picks, np.int64)
    if (np.array(room) <= _ROUNDING * caps).all():
        return greedy, True
    work = _START_UP + len(offers.job) * (1 + len(offers.job) / _LARGE)
    if budget is None or not budget.spend(work):
        return greedy, False
    solved, proven = _solve(offers, caps, budget)
    return max(solved, greedy, key=lambda chosen: _covered(offers, chosen, lengths)), proven


def _solve(offers: _Offers, caps: Floats, budget: Budget) -> tuple[Ints, bool]:
    limits = Limits(seconds=budget.left()) if budget.timed else Limits(nodes=_NODES)
    # Presolve finds little here, and does not watch the clock.
    solution = minimise(_program(offers, caps), limits, presolve=False)
    if solution.values is None:
        return np.array([], np.int64), False
    return np.flatnonzero(solution.values[: len(offers.job)] > 0.5), solution.optimal


def _program(offers: _Offers, caps: Floats) -> Program:
    """Maximise Σ cap·y, with a binary for each offer and each gap's covered share y ≤ 1."""
    count, gaps = len(offers.job), len(caps)
    offer, gap = np.arange(count), offers.side // 2
    job = np.unique(offers.job, return_inverse=True)[1]
    first_job_row = 2 * gaps
    first_gap_row = first_job_row + int(job.max()) + 1
    # An offer that fills its gap needs no partner. Taking both sides tightens the relaxation.
    filling = np.flatnonzero(offers.gain >= caps[gap])

    entries = [  # Rows, columns and values.
        (offers.side, offer, np.ones(count)),
        (offers.side[filling] ^ 1, filling, np.ones(len(filling))),
        (first_job_row + job, offer, np.ones(count)),
        (first_gap_row + gap, offer, -offers.gain / caps[gap]),
        (first_gap_row + np.arange(gaps), count + np.arange(gaps), np.ones(gaps)),
    ]
    rows, columns, values = (np.concatenate(part) for part in zip(*entries, strict=True))
    by_column = np.argsort(columns, kind="stable")
    starts = np.searchsorted(columns[by_column], np.arange(count + gaps + 1))
    return Program(
        costs=np.r_[np.zeros(count), -_SCALE * caps / caps.max()],
        matrix=Matrix(starts, rows[by_column], values[by_column], by_rows=False),
        ceilings=np.r_[np.ones(first_gap_row), np.zeros(gaps)],
        whole=np.arange(count + gaps) < count,
    )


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
