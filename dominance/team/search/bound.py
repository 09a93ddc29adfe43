"""A lower bound on the expected cost of every plan. See docs/algorithms/plan.md."""

import math
from collections.abc import Iterator
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints
from dominance.base.highs import Limits, Matrix, Program, minimise
from dominance.precedence.network import Network, unpacked
from dominance.precedence.sidney import bundles
from dominance.team.problem.work import Work
from dominance.team.timing.simulation import ROUNDING

#: The linear program is solved anew in each round, so the nodes times the rounds are limited.
_PROGRAM_WORK, _FEWEST_ROUNDS, _MOST_ROUNDS = 5000, 3, 25
#: Each pool is also tried without these shares of its jobs, leaving out those that can start first.
_CUT_OFFS = (0, 0.2, 0.4, 0.6, 0.8)
#: Each round adds at most this many rows for one list of jobs.
_ROWS_PER_LIST = 10
#: Each node is compared with every job. Batches of this size keep the arrays within 40 MB.
_NODES_AT_ONCE = 250
#: A row counts as broken if it falls short by more than this share of its floor.
_BREACH = 0.001
#: A row is dropped once its slack is this share of the longest chain.
_SLACK = 0.05
#: HiGHS keeps its rows and its optimum to 1e-7, in times that are scaled to about 1.
_TOLERANCE = 1e-6
#: Bundles are found in whole numbers. The largest duration and weight are scaled to this.
_TICKS = 2**48
#: In a long and narrow network of this many jobs, finding the bundles can take ten seconds.
_MOST_BUNDLED = 10_000
#: The simplex steps for each node in one round. A round that needs more ends the program.
_STEPS_PER_NODE = 20


class _Row(NamedTuple):
    """An inequality: over some `nodes`, Σ coefficient·C is at least the `floor`."""

    nodes: Ints
    coefficients: Floats
    floor: float

    def slack(self, times: Floats) -> float:
        return float(self.coefficients @ times[self.nodes] - self.floor)


class Bound(NamedTuple):
    """A cost that no plan stays under, and by node the finish times that suggest it."""

    cost: float
    times: Floats


class _Pool(NamedTuple):
    """Some jobs that each need one of the same few `people`, and start at `release` or later.

    It `is_whole` if no earlier job of theirs is left out.
    """

    jobs: Ints
    people: int
    release: float
    is_whole: bool


def finish_bound(work: Work) -> float:
    """Take the longest chain, or the heaviest load on some people."""
    means, earliest = work.least_means, work.earliest
    loads = (pool.release + means[pool.jobs].sum() / pool.people for pool in _pools(work))
    return float(max([earliest.max(), *loads])) * (1 - ROUNDING)


def value_bound(work: Work, effort: float) -> Bound:
    """Take the best of three: chains and loads, bundles, and a linear program."""
    means, weight = work.least_means, work.by_node(work.left.weight)
    earliest, pools = work.earliest, list(_pools(work))
    simple = Bound(_load_bound(pools, means, weight, earliest), earliest)
    bounds = []
    if means.any() and len(work) <= _MOST_BUNDLED:
        bounds.append(_bundle_bound(work))
    rounds = min(int(_PROGRAM_WORK * effort / len(means)), _MOST_ROUNDS)
    if means.any() and rounds >= _FEWEST_ROUNDS:
        bounds.append(_relaxation(work, pools, rounds))
    # The times of the chains alone say nothing of who should go first, so they are the last resort.
    closest = max(bounds, key=lambda bound: bound.cost, default=simple)
    return Bound(float(max(simple.cost, closest.cost)) * (1 - ROUNDING), closest.times)


def _pools(work: Work) -> Iterator[_Pool]:
    """Yield all jobs, and those of each person and each crew; also without the earliest ones."""
    jobs_of: dict[frozenset[int], list[int]] = {}
    needs: dict[int, list[frozenset[int]]] = {}
    everyone = frozenset(work.team.limited())
    for job, parties in compress(enumerate(work.parties), work.needs_hands):
        if id(parties) not in needs:
            always = everyone.intersection(*parties)
            # The job needs one of the other people only if each of its parties has one.
            others = [set(work.team.limited(party)) - always for party in parties]
            sometimes = frozenset().union(*others) if all(others) else frozenset()
            pools = [everyone, sometimes, *(frozenset([person]) for person in sorted(always))]
            needs[id(parties)] = list(dict.fromkeys(filter(None, pools)))
        for people in needs[id(parties)]:
            jobs_of.setdefault(people, []).append(job)

    starts = work.earliest - work.least_means
    for people, listed in jobs_of.items():
        jobs = np.array(listed)
        for release in np.unique(np.quantile(starts[jobs], _CUT_OFFS, method="lower")):
            is_late = starts[jobs] >= release
            yield _Pool(jobs[is_late], len(people), float(release), bool(is_late.all()))


def _load_bound(pools: list[_Pool], means: Floats, weight: Floats, earliest: Floats) -> float:
    """Start from the cost of the chains alone, and add the queueing in pools that share no job."""
    gains = []
    for pool in pools:
        jobs = pool.jobs[np.argsort(means[pool.jobs] / weight[pool.jobs])]
        middles = (np.cumsum(means[jobs]) - means[jobs] / 2) / pool.people
        finishes = pool.release + middles + means[jobs] / 2
        gains.append(float(weight[jobs] @ (finishes - earliest[jobs])))

    def with_pools(numbers: list[int]) -> float:
        total, is_used = float(weight @ earliest), np.zeros(len(means), bool)
        for number in sorted(numbers, key=gains.__getitem__, reverse=True):
            if gains[number] > 0 and not is_used[pools[number].jobs].any():
                is_used[pools[number].jobs] = True
                total += gains[number]
        return total

    single = [number for number, pool in enumerate(pools) if pool.people == 1]
    return max(with_pools(list(range(len(pools)))), with_pools(single))


def _bundle_bound(work: Work) -> Bound:
    """Let one machine as quick as the team run Sidney's bundles, each with all its jobs at once."""
    means, weight = work.least_means, work.by_node(work.left.weight)
    durations, weights = (
        np.floor(values / values.max() * _TICKS).astype(np.int64) for values in (means, weight)
    )
    durations *= work.needs_hands
    lengths = durations / _TICKS * means.max() / work.hands
    middles, start = np.zeros(len(means)), 0.0
    for bundle in bundles(_one_after_another(work), durations.tolist(), (weights + 1).tolist()):
        length = lengths[bundle].sum()
        middles[bundle] = start + length / 2
        start += length
    # Bundles need positive weights, so each weight was raised by 1. Subtract what that can add.
    doubt = len(means) * start * weight.max() / _TICKS
    finishes = middles + means / 2
    return Bound(float(weight @ finishes - doubt), finishes)


def _relaxation(work: Work, pools: list[_Pool], rounds: int) -> Bound:
    """Minimise Σ w·C under the dependencies, and add the pools' rows that the answer breaks."""
    means, weight, earliest = work.least_means, work.by_node(work.left.weight), work.earliest
    time_unit, weight_unit = float(earliest.max()), float(weight.max())
    links = [
        _Row(np.array([link.first, link.then]), np.array([-1.0, 1.0]), link.gap(means))
        for link in work.network.all_links
        if not link.from_start  # Such a link has no row, since a job may start long before C − p.
    ]
    descendants = _one_after_another(work).descendants
    follows = np.array([unpacked(mask, len(means)) for mask in descendants])
    whole_pools = [pool for pool in pools if pool.is_whole]
    bound, loads = Bound(0, earliest), list[_Row]()
    for _ in range(rounds):
        broken = [row for pool in pools for row in _broken_rows(pool, means, bound.times)]
        for pool in whole_pools:
            broken += _broken_chain_rows(pool, means, bound.times, follows, direction=1)
            broken += _broken_chain_rows(pool, means, bound.times, follows.T, direction=-1)
        if not broken:
            break
        # Rows with slack only cost time. Any that are needed again come back as broken.
        loads = [row for row in loads if row.slack(bound.times) < _SLACK * time_unit]
        loads += broken
        nodes, coefficients, floors = zip(*links, *loads, strict=True)
        starts = np.cumsum([0, *map(len, nodes)])
        matrix = Matrix(starts, np.concatenate(nodes), -np.concatenate(coefficients), by_rows=True)
        ceilings, lower = -np.array(floors) / time_unit, earliest / time_unit
        program = Program(weight / weight_unit, matrix, ceilings, lower, upper=np.inf)
        solution = minimise(
            program, Limits(iterations=_STEPS_PER_NODE * len(means)), presolve=False
        )
        if not solution.optimal or solution.values is None:
            break
        doubt = _TOLERANCE * solution.values.sum()
        bound = Bound(
            (solution.bound - doubt) * time_unit * weight_unit, solution.values * time_unit
        )
    return bound


def _one_after_another(work: Work) -> Network:
    """Return the links whose second node starts only when the first has finished."""
    links = (link for link in work.network.all_links if not (link.from_start or link.to_finish))
    pairs = dict.fromkeys((link.first, link.then) for link in links if link.lag >= 0)
    return Network(len(work.network), pairs)


def _broken_rows(pool: _Pool, means: Floats, times: Floats) -> Iterator[_Row]:
    """If any set of a pool breaks its row, then a prefix by the jobs' middle times does."""
    jobs = pool.jobs[means[pool.jobs] > 0]
    jobs = jobs[np.argsort(times[jobs] - means[jobs] / 2, kind="stable")]
    totals, squares = np.cumsum(means[jobs]), np.cumsum(means[jobs] ** 2)
    floors = pool.release * totals + totals**2 / (2 * pool.people) + squares / 2  # The least Σ p·C.
    lacking = (floors - np.cumsum(means[jobs] * times[jobs])) / floors
    # Take the worst prefix from each stretch, so that one round covers all parts of the list.
    stretches = np.arange(len(jobs)) * _ROWS_PER_LIST // max(len(jobs), 1)
    worst_last = np.lexsort((lacking, stretches))
    worst = worst_last[np.diff(stretches, append=_ROWS_PER_LIST) > 0]
    for last in worst[lacking[worst] > _BREACH]:
        prefix = jobs[: last + 1]
        yield _Row(prefix, means[prefix] / totals[last], floors[last] / totals[last])


def _broken_chain_rows(
    pool: _Pool, means: Floats, times: Floats, is_beyond: Bools, direction: int
) -> Iterator[_Row]:
    """Yield the broken rows for the jobs of a pool that cannot start until some node ends.

    `is_beyond` has a row for each node, which marks those that follow it. With a `direction` of -1
    time runs backwards, and it marks those that precede it.
    """
    middles = direction * (times - means / 2)
    jobs = pool.jobs[np.argsort(middles[pool.jobs], kind="stable")]

    def lacking(nodes: Ints) -> Floats:
        """Return by how much the row of each node is broken, for each prefix of the jobs."""
        durations = is_beyond[np.ix_(nodes, jobs)] * means[jobs]
        totals = np.cumsum(durations, axis=1)
        mean_middles = np.cumsum(durations * middles[jobs], axis=1) / np.where(totals, totals, 1)
        leads = mean_middles - middles[nodes, None]
        least_leads = _least_lead(pool, means[nodes, None], totals)
        return np.where(totals, least_leads * (1 - _BREACH) - leads, 0)

    batches = np.array_split(np.arange(len(means)), math.ceil(len(means) / _NODES_AT_ONCE))
    worst = np.concatenate([lacking(nodes).max(axis=1) for nodes in batches])
    worst_first = np.argsort(-worst)[:_ROWS_PER_LIST]
    broken = worst_first[worst[worst_first] > 0]
    for node, last in zip(broken, lacking(broken).argmax(axis=1), strict=True):
        prefix = jobs[: last + 1]
        members = prefix[is_beyond[node, prefix] & (means[prefix] > 0)]
        total, nodes = means[members].sum(), np.append(members, node)
        coefficients = direction * np.append(means[members] / total, -1)
        # The lead is one of middle times, but a row speaks of finish times.
        floor = _least_lead(pool, means[node], total) + coefficients @ means[nodes] / 2
        yield _Row(nodes, coefficients, floor)


def _least_lead(pool: _Pool, duration: Any, load: Any) -> Any:
    """Return the least time from the middle of a node to the middle of a load that follows it."""
    return duration / 2 + load / (2 * pool.people)
