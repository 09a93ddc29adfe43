"""A tabu search along the critical path, for tight plans. docs/algorithms/plan.md explains it.

Random shifts seldom touch what holds such a plan up, so every move here does. The search keeps each
job's people, takes the mean durations, and ignores days off. The simulator judges what it finds.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats
from dominance.team.timing.simulation import ROUNDING, Draft, Simulator

#: A pair of jobs that was reversed stays so for 6 to 12 steps.
_TENURE = (6, 13)
#: After so many steps with no record, the search goes back to its best order.
_PATIENCE = 800
#: A job moves past at most so many others, since an estimate takes a step for each.
_REACH = 12
#: Stands for the node that another one waits for, if there is none.
_NONE = -1


class _Side:
    """The plan as seen from its start, or from its end if `sign` is -1.

    A node's *head* is the time before it can start. Seen from the end that is its *tail*: the time
    that must follow it, less the due time of the last job. `least` has each node's least head, and
    `links` the nodes that it waits for, with their leads on it.
    """

    def __init__(self, sign: int, least: Floats, links: list[list[tuple[int, float]]]) -> None:
        self.sign, self.least, self.links = sign, least.tolist(), links
        #: By node: its head, and the heads that its links alone and its people alone would give it.
        self.heads, self.linked, self.queued = ([0.0] * len(links) for _ in range(3))
        self.holders = [_NONE] * len(links)

    def time(self, order: list[int], durations: list[float], people: list[tuple[int, ...]]) -> None:
        """Work out the heads, and which node holds up each."""
        heads, last_of = self.heads, dict[int, int]()
        for node in order[:: self.sign]:
            linked, queued, holder, before = self.least[node], -math.inf, _NONE, _NONE
            for first, lead in self.links[node]:
                if heads[first] + lead > linked:
                    linked, holder = heads[first] + lead, first
            for person in people[node]:
                last = last_of.get(person)
                if last is not None and heads[last] + durations[last] > queued:
                    queued, before = heads[last] + durations[last], last
                last_of[person] = node
            self.linked[node], self.queued[node] = linked, queued
            heads[node] = max(linked, queued)
            self.holders[node] = before if queued > linked else holder


class _Move(NamedTuple):
    """The first of some `jobs` in a row goes behind the last, as seen from one `side`."""

    lateness: float
    jobs: list[int]
    side: _Side

    def pairs(self) -> list[tuple[int, ...]]:
        """Return the pairs of jobs that it reverses, each in its present order."""
        return [(self.jobs[0], other)[:: self.side.sign] for other in self.jobs[1:]]


class Tabu:
    """Lowers the greatest lateness of a `draft` whose parties are all chosen.

    `room` has a factor for each job, and a last for the end, by which its time may grow until its
    date is at risk. It is infinite without a date. So a deadline allows for ranges and days off.
    """

    def __init__(self, simulator: Simulator, draft: Draft, room: Floats) -> None:
        work, network, self._draft = simulator.work, simulator.work.network, draft
        parties = [simulator.parties[party] for party in draft.parties]
        durations = work.means / np.array(list(map(work.team.pace_of, parties)))
        self._durations, self._order = durations.tolist(), draft.order.tolist()
        self._people = list(map(work.team.limited, parties))
        self._started = work.by_node(work.started).tolist()
        into = [[(link.first, float(link.lead(durations))) for link in own] for own in network.into]
        out = [[(link.then, float(link.gap(durations))) for link in own] for own in network.out_of]

        self._forwards = _Side(1, network.release, into)
        self._forwards.time(self._order, self._durations, self._people)
        finishes = self._forwards.heads + durations
        self._tolerance = ROUNDING * (finishes.max() or 1)
        finishes += self._tolerance  # So that no infinite room is multiplied by 0.
        deadlines = np.full(len(finishes), np.inf)
        deadlines[: len(work)] = finishes[: len(work)] * room[:-1]
        # A date that no order can meet must not hide the others. Its job should just get no later.
        deadlines = np.where(deadlines < work.earliest, finishes, deadlines)
        self._backwards = _Side(-1, -np.minimum(deadlines, finishes.max() * room[-1]), out)

    def records(self, steps: int, seeks_end: bool, random: np.random.Generator) -> Iterator[Draft]:
        """Yield ever better plans until all dates are met, or on from there if it `seeks_end`."""
        forwards, backwards = self._forwards, self._backwards
        record, best, restart = math.inf, self._order, _PATIENCE
        tabu_until: dict[tuple[int, ...], int] = {}
        for step in range(steps):
            if step > restart:
                self._order, restart, tabu_until = best, step + _PATIENCE, {}
            for side in forwards, backwards:
                side.time(self._order, self._durations, self._people)
            finishes = np.add(forwards.heads, self._durations)
            lateness = finishes + backwards.least
            if lateness.max() < record:
                yield self._draft._replace(order=np.array(self._order))
                record = lateness.max() - self._tolerance
                best, restart = self._order, step + _PATIENCE
            if record <= 0:
                if not seeks_end:
                    return
                # All dates are met, so make a sooner end one more date. The present end must miss
                # it by more than the tolerance, or it would count as met.
                sooner = finishes.max() - 2 * self._tolerance
                backwards.least, record = np.maximum(backwards.least, -sooner).tolist(), math.inf
                continue

            moves = sorted(self._moves(int(lateness.argmax())), key=lambda move: move.lateness)
            if not moves:  # Only dependencies hold up the latest job.
                return
            for move in moves:
                is_tabu = any(tabu_until.get(pair, 0) > step for pair in move.pairs())
                if move.lateness < record or not is_tabu:
                    break
            else:  # All are tabu.
                move = moves[random.integers(len(moves))]
            until = step + int(random.integers(*_TENURE))
            tabu_until |= {pair[::-1]: until for pair in move.pairs()}
            self._order = self._after(move)

    def _blocks(self, node: int) -> Iterator[list[int]]:
        """Cut the longest path into a node into runs of jobs that only wait for their people."""
        side, block = self._forwards, [node]
        while (holder := side.holders[node]) != _NONE:
            if side.queued[node] <= side.linked[node] or self._started[holder]:
                yield block[::-1]
                block = []
            block.append(node := holder)
        yield block[::-1]

    def _moves(self, latest: int) -> Iterator[_Move]:
        """Yield the moves that take a job to the back of its block, or to the front."""
        sides = self._forwards, self._backwards
        for block in self._blocks(latest):
            # For two jobs, both directions give the same swap.
            for near, far in (sides, sides[::-1]) if len(block) > 2 else (sides,):
                own = block[:: near.sign][-_REACH - 1 :]
                for jobs in (own[at:] for at in range(len(own) - 1)):
                    if self._can_pass(jobs, far):
                        yield _Move(self._estimate(jobs, near, far), jobs, near)

    def _can_pass(self, jobs: list[int], far: _Side) -> bool:
        """Skip a move past a job that may depend on the first. `_after` keeps the links anyway."""
        job, last = jobs[0], jobs[-1]
        if any(other in jobs for other, _ in far.links[job]):
            return False
        # A chain to the last job would give the first at least that one's tail.
        return len(jobs) == 2 or far.linked[job] <= far.heads[last] + self._durations[last]

    def _estimate(self, jobs: list[int], near: _Side, far: _Side) -> float:
        """Return the greatest lateness through some jobs after a move, if all else stayed put."""
        moved, heads, free = [*jobs[1:], jobs[0]], [], near.queued[jobs[0]]
        for node in moved:
            heads.append(max(near.linked[node], free))
            free = heads[-1] + self._durations[node]
        lateness, rest = -math.inf, far.queued[jobs[-1]]
        for node in reversed(moved):
            rest = max(far.linked[node], rest) + self._durations[node]
            lateness = max(lateness, heads.pop() + rest)
        return lateness

    def _after(self, move: _Move) -> list[int]:
        """Return the order after a move. What must follow the job goes along with it."""
        order, links = self._order[:: move.side.sign], move.side.links
        first, last = order.index(move.jobs[0]), order.index(move.jobs[-1])
        # `busy` has the people of the jobs that go along, whose queues must stay as they are.
        passed, carried, busy = [], {move.jobs[0]: None}, set[int]()
        for node in order[first + 1 : last + 1]:
            depends = any(other in carried for other, _ in links[node])
            if depends or not busy.isdisjoint(self._people[node]):
                carried[node] = None
                busy.update(self._people[node])
            else:
                passed.append(node)
        order[first : last + 1] = [*passed, *carried]
        return order[:: move.side.sign]
