"""The order with the largest quasi-perimeter: the effective permutation of the 2019 paper.

The *minimal* intervals, which contain no other, have only one possible order. They leave gaps
on the axis, and the quasi-perimeter grows by whatever the other jobs cover of these. A job
covers part of a gap by standing at the gap's edge, beside a minimal interval that it contains.
Which job serves which gap is the assignment problem that `assign` solves.
See docs/algorithms/quasi-perimeter.md.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, coverage, ranges, sort_by
from dominance.base.highs import Limits, Matrix, Program, minimise
from dominance.base.progress import Budget
from dominance.graph.merging import merging_of
from dominance.graph.ranks import Axis, axis_of
from dominance.methods.contract import Options, Plan
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance

#: The work of all integer programs together, in variables, of which large programs pay extra.
_WORK, _HURRIED_WORK = 2_500_000, 60_000
#: The order has three slots for each gap: its server from the left, its server from the right,
#: and the minimal interval after it, together with the jobs there that serve no gap.
_SLOTS_PER_GAP, _AFTER_GAP = 3, 2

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

#: The side that each job serves. Gap g has the sides 2g, on its left, and 2g + 1, on its right.
#: A job that spans a gap counts as coming from the left.
Services = dict[int, int]


@dataclass(frozen=True, eq=False)
class Gaps:
    """The gaps' lengths, and what each job can cover of them.

    Job j reaches into gap ``first[j]`` from the right, for ``first_gain[j]``, and into gap
    ``last[j]`` from the left, for ``last_gain[j]``. It spans the gaps between them whole.
    """

    lengths: Floats
    first: Ints
    last: Ints
    first_gain: Floats
    last_gain: Floats

    def reached_by(self, jobs: Ints) -> tuple["Gaps", int]:
        """Return the problem of some jobs alone, numbered anew, and the number of its first gap."""
        first, last = self.first[jobs], self.last[jobs]
        offset = int(first.min())
        lengths = self.lengths[offset : last.max() + 1]
        gains = self.first_gain[jobs], self.last_gain[jobs]
        return Gaps(lengths, first - offset, last - offset, *gains), offset


def plan(jobs: Instance, options: Options) -> Plan:
    """Maximise the quasi-perimeter. The tie-breaker orders the jobs that serve no gap."""
    axis, merging = axis_of(jobs), merging_of(jobs)
    gaps, nearest = _gaps_and_nearest_intervals(axis, merging.rows)
    slots = _SLOTS_PER_GAP * nearest + _AFTER_GAP

    work = options.effort * (_HURRIED_WORK if options.hurried else _WORK)
    budget = Budget(work, options.time_limit)
    proven = True
    for servers in _servers_by_component(gaps, merging.order.component):
        own_gaps, first_gap = gaps.reached_by(servers)
        services, optimal = assign(own_gaps, budget)
        proven &= optimal
        for job, side in services.items():
            gap, edge = divmod(side, 2)
            slots[servers[job]] = _SLOTS_PER_GAP * (first_gap + gap) + edge

    by_key = sort_by(keys_of(jobs, options.tie_breaker)[merging.rows])
    by_slot_then_key = by_key[sort_by(slots[by_key])]
    return Plan(merging.expand(by_slot_then_key), proven)


def _gaps_and_nearest_intervals(axis: Axis, rows: Ints) -> tuple[Gaps, Ints]:
    """Return the gaps, and the minimal interval beside which each job stands if it serves none.

    Gap g lies before minimal interval g, and one more gap follows the last.
    """
    low, high = axis.low[rows], axis.high[rows]
    # Unlike levels, slots tell that a range does not contain a fixed job at one of its ends.
    start, stop = (slots[rows] for slots in axis.slots)
    minimal = _minimal_intervals(start, stop)
    gap_start = np.append(low.min(), high[minimal])
    gap_stop = np.append(low[minimal], high.max())

    # A job contains the minimal intervals from `first` to `last` - 1.
    first = np.searchsorted(start[minimal], start)
    last = np.searchsorted(stop[minimal], stop, "right")
    gaps = Gaps(
        lengths=axis.distance(gap_start, gap_stop),
        first=first,
        last=last,
        first_gain=axis.distance(np.maximum(low, gap_start[first]), gap_stop[first]),
        last_gain=axis.distance(gap_start[last], np.minimum(high, gap_stop[last])),
    )

    # Any interval that the job contains would do. The nearest keeps close to the mid-point order.
    middles = (axis.value[low] + axis.value[high]) / 2
    halfway = (middles[minimal[:-1]] + middles[minimal[1:]]) / 2
    nearest = np.searchsorted(halfway, middles)
    return gaps, np.clip(nearest, first, last - 1)


def _minimal_intervals(start: Ints, stop: Ints) -> Ints:
    """Return the intervals that contain no other, one of each set of equals, left to right."""
    # In this order an interval follows all that it contains. So it contains none exactly when
    # it starts later than all before it.
    by_stop = np.lexsort((-start, stop))
    latest_start = np.maximum.accumulate(start[by_stop])
    return by_stop[np.diff(latest_start, prepend=-1) > 0]


def _servers_by_component(gaps: Gaps, component: Ints) -> Iterator[Ints]:
    """Yield the jobs of each component that may have something to offer to a gap.

    Two components can meet in one gap, but from opposite sides, so they never compete.
    """
    spans_a_gap = gaps.last - gaps.first > 1
    servers = np.flatnonzero((gaps.first_gain > 0) | (gaps.last_gain > 0) | spans_a_gap)
    if len(servers):
        servers = servers[sort_by(component[servers])]
        yield from np.split(servers, np.flatnonzero(np.diff(component[servers])) + 1)


@dataclass(frozen=True, eq=False)
class _Offers:
    """Possible services, as columns, largest gain first."""

    job: Ints
    side: Ints
    gain: Floats

    def __len__(self) -> int:
        return len(self.job)

    @cached_property
    def gap(self) -> Ints:
        return self.side // 2

    def covered(self, chosen: Ints, lengths: Floats) -> float:
        """Return the length that some offers cover. Two in one gap may overlap."""
        gains = np.bincount(self.gap[chosen], self.gain[chosen], len(lengths))
        return float(np.minimum(gains, lengths).sum())


def assign(gaps: Gaps, budget: Budget) -> tuple[Services, bool]:
    """Return the best services found, and whether they are proven best.

    A job serves one gap. A gap takes one job from the left and one from the right, and gains what
    they cover, up to its length. Gaps that many jobs span are set aside, and the rest go to HiGHS.
    If the jobs left over then fill every gap that was set aside, nothing can do better. If not,
    fewer gaps are set aside in the next round, around those that stayed empty. See
    docs/algorithms/quasi-perimeter.md.
    """
    has_length = gaps.lengths > 0
    spanning_jobs = coverage(gaps.first + 1, gaps.last, len(gaps.lengths))
    plenty = _PLENTY
    aside = has_length & (spanning_jobs >= plenty)
    best: Services = {}
    most_covered = -math.inf
    while True:
        offers = _offers(gaps, has_length & ~aside)
        # If the gaps set aside cannot be filled even by all jobs, solving the rest proves nothing.
        hopeless = len(_fill(gaps, aside, busy={})) < aside.sum()
        chosen, proven = _choose(offers, gaps.lengths, None if hopeless else budget)
        services = dict(zip(offers.job[chosen].tolist(), offers.side[chosen].tolist(), strict=True))

        fillers = _fill(gaps, aside, busy=services)
        empty = aside.copy()
        empty[[side // 2 for side in fillers.values()]] = False
        if proven and not empty.any():
            return services | fillers, True

        covered = offers.covered(chosen, gaps.lengths) + float(gaps.lengths[aside & ~empty].sum())
        if covered > most_covered:
            best, most_covered = services | fillers, covered

        # A hopeless round skipped the solver, and pays for its offers alone. Any other round
        # is unproven only because the solver met a limit, which a larger program would meet too.
        may_go_on = proven or (hopeless and budget.spend(len(offers)))
        plenty *= _PLENTY
        aside &= ~(_rivals(gaps, empty) & (spanning_jobs < plenty))
        if not may_go_on or spanning_jobs[~aside].sum() > _most_variables(budget):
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
    wanted_gaps, everyone = np.flatnonzero(wanted), np.arange(len(gaps.first))
    spanning_job, index = ranges(
        np.searchsorted(wanted_gaps, gaps.first + 1), np.searchsorted(wanted_gaps, gaps.last)
    )
    spanned_gap = wanted_gaps[index]
    # Three kinds of offer: a whole gap, the right of a job's first gap, and the left of its last.
    job = np.r_[spanning_job, everyone, everyone]
    side = np.r_[2 * spanned_gap, 2 * gaps.first + 1, 2 * gaps.last]
    gain = np.r_[gaps.lengths[spanned_gap], gaps.first_gain, gaps.last_gain]
    useful = np.flatnonzero((gain > 0) & wanted[side // 2])

    # Among as many offers as there are sides, the other sides always leave one job free.
    by_side = useful[np.lexsort((-gain[useful], side[useful]))]
    better_offers = np.arange(len(by_side)) - np.searchsorted(side[by_side], side[by_side])
    kept = by_side[better_offers < 2 * len(wanted_gaps)]

    by_gain = kept[np.argsort(-gain[kept], kind="stable")]
    return _Offers(job[by_gain], side[by_gain], gain[by_gain])


def _choose(offers: _Offers, lengths: Floats, budget: Budget | None) -> tuple[Ints, bool]:
    """Choose greedily. With a budget, call the solver if some gap got less than it could."""
    caps = _caps(offers, lengths)
    greedy, shortfalls = _choose_greedily(offers, caps)
    if (shortfalls <= _ROUNDING * caps).all():
        return greedy, True

    work = _START_UP + len(offers) * (1 + len(offers) / _LARGE)
    if budget is None or not budget.spend(work):
        return greedy, False
    solved, proven = _solve(offers, caps, budget)
    # A solver that was stopped may hold less than the greedy choice.
    return max(solved, greedy, key=lambda chosen: offers.covered(chosen, lengths)), proven


def _caps(offers: _Offers, lengths: Floats) -> Floats:
    """Return the most that each gap can gain: its best offer from each side, up to its length."""
    best_by_side = np.zeros(2 * len(lengths))
    np.maximum.at(best_by_side, offers.side, offers.gain)
    return np.minimum(best_by_side[0::2] + best_by_side[1::2], lengths)


def _choose_greedily(offers: _Offers, caps: Floats) -> tuple[Ints, Floats]:
    """Take the largest gains first. Return the offers taken, and what each gap still lacks."""
    shortfalls = caps.tolist()
    busy_jobs, taken_sides, chosen = set(), set(), []
    columns = offers.job.tolist(), offers.side.tolist(), offers.gain.tolist()
    for offer, (job, side, gain) in enumerate(zip(*columns, strict=True)):
        if job in busy_jobs or side in taken_sides:
            continue
        gap = side // 2
        if shortfalls[gap] > _ROUNDING * gain:
            busy_jobs.add(job)
            taken_sides.add(side)
            shortfalls[gap] -= gain
            chosen.append(offer)
    return np.array(chosen, np.int64), np.array(shortfalls)


def _solve(offers: _Offers, caps: Floats, budget: Budget) -> tuple[Ints, bool]:
    """Return the offers that HiGHS takes, and whether it proved them best."""
    limits = Limits(seconds=budget.left()) if budget.timed else Limits(nodes=_NODES)
    # Presolve finds little here, and does not watch the clock.
    solution = minimise(_program(offers, caps), limits, presolve=False)
    if solution.values is None:
        return np.array([], np.int64), False
    is_taken = solution.values[: len(offers)] > 0.5  # Whole only within the solver's tolerance.
    return np.flatnonzero(is_taken), solution.optimal


def _program(offers: _Offers, caps: Floats) -> Program:
    """Maximise Σ cap·y, with a binary for each offer and each gap's covered share y ≤ 1.

    The columns are the offers and then the shares. The rows are the sides, the jobs and the gaps.
    """
    offer, gap = np.arange(len(offers)), np.arange(len(caps))
    job = np.unique(offers.job, return_inverse=True)[1]
    first_job_row = 2 * len(caps)
    first_gap_row = first_job_row + int(job.max()) + 1
    column_count = len(offers) + len(caps)
    filling = np.flatnonzero(offers.gain >= caps[offers.gap])

    entries = [  # Rows, columns and values.
        # A side takes one offer.
        (offers.side, offer, np.ones(len(offers))),
        # An offer that fills its gap needs no partner. Taking both sides tightens the relaxation.
        (offers.side[filling] ^ 1, filling, np.ones(len(filling))),
        # A job serves once.
        (first_job_row + job, offer, np.ones(len(offers))),
        # A gap's share is at most what its offers gain.
        (first_gap_row + offers.gap, offer, -offers.gain / caps[offers.gap]),
        (first_gap_row + gap, len(offers) + gap, np.ones(len(caps))),
    ]
    return Program(
        costs=np.r_[np.zeros(len(offers)), -_SCALE * caps / caps.max()],
        matrix=Matrix.of_entries(entries),
        ceilings=np.r_[np.ones(first_gap_row), np.zeros(len(caps))],
        whole=np.arange(column_count) < len(offers),
    )


def _fill(gaps: Gaps, wanted: Bools, busy: Services) -> Services:
    """Give the wanted gaps, left to right, the free spanning job that ends soonest.

    That is the rule of the earliest deadline, so no choice fills more of them.
    """
    waiting = np.argsort(gaps.first, kind="stable")[::-1].tolist()  # A stack, the leftmost on top.
    first, last = gaps.first.tolist(), gaps.last.tolist()
    spanning: list[tuple[int, int]] = []  # A heap of (last gap, job).
    services = {}
    for gap in np.flatnonzero(wanted).tolist():
        while waiting and first[waiting[-1]] < gap:
            job = waiting.pop()
            if job not in busy:
                heappush(spanning, (last[job], job))
        while spanning and spanning[0][0] <= gap:
            heappop(spanning)
        if spanning:
            _, job = heappop(spanning)
            services[job] = 2 * gap
    return services
