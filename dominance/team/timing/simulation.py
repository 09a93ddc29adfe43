"""Finish times for many drafts and many scenarios at once, in one pass along the order.

A draft's order keeps the dependencies, and every queue follows it, so no queue can deadlock.
"""

from collections.abc import Callable, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.team.problem.clock import Clock
from dominance.team.problem.links import Link
from dominance.team.problem.people import Party
from dominance.team.problem.work import Work

#: Stands for a party that is not chosen yet. The job goes to whichever can finish it first.
ANYONE = -1
#: Sums of floats that should be equal differ by less than this share.
ROUNDING = 1e-9
#: Looking up this many people, or this many absences, takes about as long as timing one plain job.
#: These figures only set the search's budget.
_PEOPLE_PER_STEP, _GAPS_PER_STEP = 20, 2
#: Likewise, a pass takes about this many times as long with typed links, and by the wall clock.
_WITH_TYPES, _WITH_CLOCK = 1.2, 4
#: In a party this large, many people mostly come from one job, which need be looked at only once.
_CROWD = 50


class Draft(NamedTuple):
    """A plan: the nodes in their order, and by node the number of its party, or `ANYONE`."""

    order: Ints
    parties: Ints


class Timing(NamedTuple):
    """``finishes[rows[node, lane], scenario]`` is a moment. `parties` is like `rows`."""

    finishes: Floats
    rows: Ints
    parties: Ints


def overruns(times: Floats, due: Floats) -> Floats:
    """Return by how much some times pass their due times. Rounding errors count as 0."""
    return (times * (1 - ROUNDING) - due).clip(min=0)


class _LinkTable:
    """Some links into each node, with a column for each node."""

    def __init__(self, into: Sequence[Sequence[Link]]) -> None:
        # A node without any gets one from an extra node, which ends at time 0.
        size, self.is_used = len(into), np.array(list(map(bool, into)))
        lists = [own or [Link(size, node)] for node, own in enumerate(into)]
        links = list(chain.from_iterable(lists))
        numbers = iter(range(len(links)))
        table, self.counts = _padded([list(islice(numbers, len(own))) for own in lists])
        firsts, _, from_start, _, lags, is_elapsed = map(np.array, zip(*links, strict=True))
        self.firsts, self.from_start = firsts[table], from_start[table]
        self.lags, self.is_elapsed = lags[table, None], is_elapsed[table, None]
        self.is_typed = bool(lags.any() or from_start.any() or is_elapsed.any())

    def reader(
        self, times: Floats, row_of: Ints, orders: Ints, clock: Clock
    ) -> Callable[[int], Floats]:
        """Return a function that gives the last moment which the links into one place reach.

        This is `Link.reaches` for all lanes at once. The starts are the second half of `times`.
        """
        rows = row_of[self.firsts[:, orders], np.arange(orders.shape[1])]
        counts = self.counts[orders].max(axis=1).tolist()
        if not self.is_typed:
            return lambda place: _latest(times, rows[: counts[place], place])

        rows += self.from_start[:, orders] * row_of.size
        lags, is_elapsed = self.lags[:, orders], self.is_elapsed[:, orders]

        def reached(place: int) -> Floats:
            own = slice(counts[place]), place
            moments = times.take(rows[own], axis=0)
            if not clock.is_wall:
                moments += lags[own]
            elif (lagged := lags[own][:, :, 0] != 0).any():  # By the wall clock, adding is slow.
                moments[lagged] = clock.after(
                    moments[lagged], lags[own][lagged], is_elapsed[own][lagged]
                )
            return np.maximum.reduce(moments, initial=0)

        return reached


class Simulator:
    """The work as tables, which are padded so that the lanes can run different jobs side by side.

    Attributes
    ----------
    parties : list of Party
        All of them, by number. Party 0 is empty, and does what needs nobody.
    number_of : dict from Party to int
        The reverse of that.
    options : list of list of int
        For each kind of node, the parties that could do it.
    kinds : array of int
        That of each node.
    unpinned : array of int
        For each node its one party, or `ANYONE` if there are several.
    """

    def __init__(self, work: Work) -> None:
        self.work = work
        by_id = {id(parties): parties for parties in work.parties}
        self.parties: list[Party] = list(dict.fromkeys(chain([()], *by_id.values())))
        self.number_of = {party: number for number, party in enumerate(self.parties)}
        self.options = [[0], *([self.number_of[party] for party in own] for own in by_id.values())]
        kind_of = {key: kind for kind, key in enumerate(by_id, start=1)}  # Junctions are of kind 0.
        self.kinds = work.by_node(np.array([kind_of[id(parties)] for parties in work.parties]))
        self.unpinned = np.array([ANYONE if len(o) > 1 else o[0] for o in self.options])[self.kinds]

        self._nobody = len(work.team)
        into, self._clock = work.exact.into, work.clock
        self._to_start, self._to_finish = (
            _LinkTable([[link for link in own if link.to_finish == end] for own in into])
            for end in (False, True)
        )
        out_of = work.exact.out_of
        self._start_matters = np.array([any(link.from_start for link in own) for own in out_of])
        self._release, self._means, self._is_elapsed = (part[:, None] for part in work.exact.nodes)
        self._choices, _ = _padded(self.options)
        self._members, self._party_size = _padded(
            [work.team.limited(party) or [self._nobody] for party in self.parties]
        )
        self._slowness = 1 / np.array([work.team.pace_of(party) for party in self.parties])
        self._has_part_time = bool((self._slowness > 1).any())
        self._needs_nobody = not work.needs_hands.all()
        gaps = [work.gaps_of(party) for party in self.parties]
        self._gaps = np.zeros((max(map(len, gaps)), 2, len(gaps)))
        for party, own in enumerate(gaps):
            self._gaps[: len(own), :, party] = np.reshape(own, (-1, 2))

    @property
    def steps(self) -> float:
        """The work of one pass, in units of a job that has one owner and no days off."""
        choices, members = len(self._choices), len(self._members)
        open_share = np.mean(self.unpinned == ANYONE)
        choosing = open_share * (1 + choices * members / _PEOPLE_PER_STEP)
        sharing = members / _PEOPLE_PER_STEP
        days_off = len(self._gaps) / _GAPS_PER_STEP
        slower = _WITH_TYPES if self._to_start.is_typed or self._to_finish.is_used.any() else 1
        slower *= _WITH_CLOCK if self._clock.is_wall else 1
        return len(self.kinds) * float(1 + choosing + sharing) * (1 + days_off) * slower

    def run(self, orders: Ints, pins: Ints, durations: Floats) -> Timing:
        """Time some drafts. `orders` and `pins`, their parties, have a column for each draft.

        `durations` has a row for each node. The first scenario decides who gets an open job.
        """
        size, width = orders.shape
        lanes = np.arange(width)
        # `finishes` has a row for each place and lane, and last some rows of zeros.
        own_rows = np.arange((size + 1) * width).reshape(size + 1, width)
        # If a link runs from some start, `times` has as many rows again for the starts.
        keeps_start: Any = self._start_matters[orders].any(axis=1).tolist()
        times = np.zeros(((1 + any(keeps_start)) * own_rows.size, durations.shape[1]))
        finishes, clock = times[: own_rows.size], self._clock
        row_of = own_rows.copy()
        row_of[orders, lanes] = own_rows[:size]
        may_start = self._to_start.reader(times, row_of, orders, clock)
        finish_waits: Any = self._to_finish.is_used[orders].any(axis=1).tolist()
        if any(finish_waits):
            may_finish = self._to_finish.reader(times, row_of, orders, clock)
        # For each person and lane, the row of the last job so far.
        last_rows = np.full((self._nobody + 1) * width, size * width)
        member_slots = self._members * width

        parties = pins[orders, lanes]
        must_choose = (parties == ANYONE).any(axis=1).tolist()
        has_releases = self._release.any()
        by_place = times.reshape(-1, width, durations.shape[1])
        for place, (nodes, party) in enumerate(zip(orders, parties, strict=True)):
            # This is `ProjectNetwork.ready`, for all lanes at once.
            ready = may_start(place)
            if has_releases:
                np.maximum(ready, self._release[nodes], out=ready)
            if finish_waits[place]:
                held_until = may_finish(place)
                opening = clock.after(held_until, -self._means[nodes], self._is_elapsed[nodes])
                np.maximum(ready, opening, out=ready)
            work = durations.take(nodes, axis=0)
            if must_choose[place]:
                ready_at, idle_from = map(clock.working, (ready[:, 0], finishes[last_rows, 0]))
                best = self._first_to_end(nodes, ready_at, work[:, 0], idle_from, lanes)
                np.copyto(party, best, where=party == ANYONE)
            slots = self._people(member_slots, party) + lanes
            start = np.maximum(ready, _latest(finishes, last_rows[slots]), out=ready)
            by_place[place] = self._finish(start, work, nodes, party[:, None])
            if finish_waits[place]:
                np.maximum(by_place[place], held_until, out=by_place[place])
            if keeps_start[place]:
                by_place[size + 1 + place] = self.begins(start, work, nodes, party[:, None])
            last_rows[slots] = own_rows[place]
            if self._needs_nobody:
                last_rows[self._nobody * width :] = size * width
        return Timing(finishes, row_of[:size], parties.ravel()[row_of[:size]])

    def run_one(self, draft: Draft, durations: Floats) -> tuple[Floats, Draft]:
        """Return one plan's finishes by node and scenario, and the plan with all its parties."""
        finishes, rows, parties = self.run(draft.order[:, None], draft.parties[:, None], durations)
        return finishes[rows[:, 0]], Draft(draft.order, parties[:, 0])

    def staffed(self, draft: Draft) -> Draft:
        """Choose the parties that a plan leaves open, at the mean durations."""
        return self.run_one(draft, self.work.durations[:, None])[1]

    def begins(self, start: Any, work: Any, nodes: Any, party: Any) -> Floats:
        """Return the moment at which a job that is ready begins. Its people may be away."""
        clock = self._clock
        for leaves, returns in self._gaps[:, :, party] if len(self._gaps) else ():
            # Both nights count as absence, or a job that is ready later could begin sooner.
            has_left, back = leaves * (1 - ROUNDING) <= clock.working(start), clock.morning(returns)
            start = np.where(has_left & (work > 0), np.maximum(start, back), start)
        return clock.begun(start, work, self._is_elapsed[nodes])

    def _finish(self, start: Floats, work: Floats, nodes: Ints, party: Ints) -> Floats:
        """Return the moment at which a job ends. Elapsed time knows no pace, and does not stop."""
        if not (clock := self._clock).is_wall:
            return self.ends(start, work, party)
        worked = np.maximum(clock.evening(self.ends(clock.working(start), work, party)), start)
        if not (is_elapsed := self._is_elapsed[nodes]).any():
            return worked
        return np.where(is_elapsed, self.begins(start, work, nodes, party) + work, worked)

    def ends(self, start: Any, work: Any, party: Any) -> Floats:
        """Return the working time at which work ends, at a party's pace and with its days off."""
        end = start + (work * self._slowness[party] if self._has_part_time else work)
        for leaves, returns in self._gaps[:, :, party] if len(self._gaps) else ():
            resumed = np.maximum(start, leaves)
            is_stopped = (start < returns) & (end > resumed * (1 + ROUNDING))
            end = end + is_stopped * (returns - resumed)
        return end

    def _people(self, member_rows: Ints, parties: Ints) -> Ints:
        most = 1 if len(member_rows) == 1 else self._party_size[parties].max()
        return member_rows[:most].take(parties, axis=1)

    def _first_to_end(
        self, nodes: Ints, ready: Floats, work: Floats, idle_from: Floats, lanes: Ints
    ) -> Ints:
        """Choose the party that ends first in each lane, and in a tie the one idle least."""
        choices = self._choices.take(self.kinds[nodes], axis=1)
        free = _latest(idle_from, self._people(self._members, choices) * len(lanes) + lanes)
        ends = self.ends(np.maximum(free, ready), work, choices)
        return choices[(ends - ROUNDING * free).argmin(axis=0), lanes]


def _padded(lists: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Return a column for each list, padded with its first entry, and the lists' lengths."""
    lengths = np.array(list(map(len, lists)))
    table = np.tile([entries[0] for entries in lists], (lengths.max(), 1))
    for column, entries in enumerate(lists):
        table[: len(entries), column] = entries
    return table, lengths


def _latest(times: Floats, rows: Ints) -> Floats:
    """Return ``times[rows].max(axis=0)``. Most lists have one entry, and need no maximum."""
    if len(rows) == 1:
        return times.take(rows[0], axis=0)
    if rows.size == len(rows) > _CROWD:  # One lane, with a row for each person of a party.
        rows = rows[np.unique(rows, return_index=True)[1]]
    return np.maximum.reduce(times.take(rows, axis=0))
