"""Improving a plan within a budget: by shaking, by the tabu search, and by annealing."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, inverse
from dominance.base.progress import Meter, Progress
from dominance.team.problem.work import Work
from dominance.team.search.goals import Goal
from dominance.team.search.judging import Anchor, Judge, best_lane
from dominance.team.search.seeds import in_order_of
from dominance.team.search.tabu import Tabu
from dominance.team.timing.simulation import Draft, Simulator

# Shaking was tuned on the tables of benchmarks/team.py. Other values near these did about as well.
#: Each round tries this many plans, and moves the times towards this many of the best.
_LANES, _FOLLOWED = 64, 10
#: The standard deviation of the noise in the first and the last round, in mean durations.
_FIRST_SHAKE, _LAST_SHAKE = 1.5, 0.5

#: Shorter shifts than this seldom pass a job of the same person, so they get no extra weight.
_SHORT_SHIFT = 3
#: The share of the neighbours that get a second shift, near the first.
_SECOND_SHIFTS = 0.4
#: The share in which the open jobs along a shift are assigned again, and the mean places past it.
_DEALT_AGAIN, _DEALT_BEYOND = 0.6, 10
#: The share in which the shifted job goes to a random party, who may not be the first to end it.
_PINNED = 0.15
#: The nodes that a moving node pushes along keep a random share of their distance, in this range.
_KEPT_LEAD = (0.01, 1.5)


class _Stage(NamedTuple):
    """A `share` of all rounds. It starts at the share `heat` of the full temperature."""

    share: float
    scenarios: int
    lanes: int
    heat: float
    #: Whether the tabu search comes before it.
    tightens: bool = True


#: The first stage has few scenarios, so it can try many neighbours. The second has enough to put
#: slack where people wait for each other, and the third enough to judge tight due dates.
_STAGES = (_Stage(0.72, 15, 56, 1), _Stage(0.26, 31, 36, 0.1), _Stage(0.02, 255, 16, 0, False))
#: Shaking comes first, for this share of their rounds. It is coarse, so it needs few scenarios.
_SHAKING, _SHAKING_SCENARIOS = 0.25, 7
#: The budget is this many steps times a power of the size, so larger plans get more time in all
#: but less for each job. A search takes about 1 s for 100 jobs, and 3 s for 300.
_STEPS, _GROWTH = 750, 0.85
#: A plan outside this range of sizes gets the budget of the nearer end.
_TIMED_SIZES = (70, 1200)
#: Limits on the rounds, for each job and in all. A small plan gains nothing from more.
_ROUNDS_PER_JOB, _MOST_ROUNDS = 25, 600
#: `Moves` holds two numbers for each pair of nodes, which is 128 MB at this limit.
_MOST_NODES = 4000
#: With fewer rounds than one for so many nodes, a search gains too little to be set up.
_MOST_NODES_PER_ROUND = 200
#: The weights of lateness and of the tie-break in the annealing. The goal has the weight 1.
_LATENESS, _TIE_BREAK = 100, 0.05
#: The temperature is this share of one job's part in the cost, times the square of the rounds per
#: job. So a short search takes only improvements, and a long one can leave a local optimum.
_HEAT, _MOST_HEAT = 0.02, 2
#: The order is sorted by start every so many rounds, so that jobs close in time are close in it.
_SORT_EVERY = 8
#: A round may combine the changes of up to this many of its best neighbours.
_SPLICED = 12
#: The tabu search takes up to so many steps for each node. Each step visits all nodes, and the
#: visits have a limit too. Both give 5,000 steps at 100 nodes, which take about 1 s.
_TABU_STEPS_PER_JOB, _TABU_WORK = 50, 500_000
#: It knows only the mean durations, so this many of its last records are judged on scenarios.
_TABU_RECORDS = 40


class Moves:
    """Makes neighbours: a job or two shifted in the order, and open jobs assigned again."""

    def __init__(self, simulator: Simulator, random: np.random.Generator) -> None:
        self._simulator, self._random = simulator, random
        work = simulator.work
        size, means = len(work.network), work.least_means
        # A node's lead on another is the longest chain from it to that one, or -inf without any.
        leads = np.full((size, size), -np.inf, np.float32)
        places_per_time = size * work.hands / (means.sum() or 1)
        for node in work.network.sequence:
            for link in work.network.into[node]:
                # The order keeps a link even where its jobs overlap, so no lead is negative.
                lead = max(link.lead(means), 0)
                through_first = leads[link.first] + np.float32(lead * places_per_time)
                np.maximum(leads[node], through_first, out=leads[node])
            leads[node, node] = 0
        self._leads = np.stack([leads, leads.T])
        self._started = np.flatnonzero(work.started)

    def around(self, draft: Draft, count: int) -> tuple[Ints, Ints]:
        """Return the orders and the parties of so many neighbours, with a column for each."""
        size, random = len(draft.order), self._random
        orders, pins = np.tile(draft.order, (count, 1)), np.tile(draft.parties, (count, 1))
        origins = random.integers(size, size=count)
        places = np.tile(inverse(draft.order), (count, 1))
        targets = self._shift(orders, places, pins, origins)

        twice = int(count * _SECOND_SHIFTS)
        ends = np.where(random.random(twice) < 0.5, origins[:twice], targets[:twice])
        nearby = (ends + random.integers(-2, 3, twice)).clip(0, size - 1)
        np.put_along_axis(places[:twice], orders[:twice], np.arange(size), axis=1)
        self._shift(orders[:twice], places[:twice], pins[:twice], nearby)
        return orders.T.copy(), pins.T.copy()

    def _shift(self, orders: Ints, places: Ints, pins: Ints, origins: Ints) -> Ints:
        """Shift the node at one place of each row, in place. Return where each was sent."""
        (count, size), random = orders.shape, self._random
        nodes, signs = orders[np.arange(count), origins], random.choice([-1, 1], count)
        # Short and long shifts both pay, so every order of magnitude is as likely.
        distances = (_SHORT_SHIFT * (1 + size / _SHORT_SHIFT) ** random.random(count)).astype(int)
        distances -= _SHORT_SHIFT - 1
        targets = (origins + signs * distances).clip(0, size - 1)
        orders[:] = np.argsort(self._keys(places, nodes, targets, signs), axis=1)
        self._deal_again(places, pins, nodes, np.sort([origins, targets], axis=0))
        return targets

    def _keys(self, places: Ints, nodes: Ints, targets: Ints, signs: Ints) -> Floats:
        """Return new places. When a node moves, its predecessors or successors move with it.

        They keep some of their distance to it, or else people would sit and wait for each other.
        """
        leads = self._leads[(signs > 0).astype(int), nodes]
        leads = leads * self._random.uniform(*_KEPT_LEAD, (len(nodes), 1))
        signs = signs[:, None]
        # The node lands just past its target. Unrelated nodes have a lead of -inf, and so stay.
        keys = signs * np.maximum(signs * places, signs * targets[:, None] + 0.5 + leads)
        keys += places * 1e-9  # Ties keep their order, and so their dependencies.
        keys[:, self._started] -= np.ptp(keys) + 1  # Work in progress stays ahead of all else.
        return keys

    def _deal_again(self, places: Ints, pins: Ints, nodes: Ints, stretches: Ints) -> None:
        simulator, random, count = self._simulator, self._random, len(nodes)
        if (simulator.unpinned >= 0).all():
            return
        first, last = stretches[0], stretches[1] + random.exponential(_DEALT_BEYOND, count)
        last[random.random(count) > _DEALT_AGAIN] = -1
        is_loose = (first[:, None] <= places) & (places <= last[:, None])
        is_loose[np.arange(count), nodes] = True
        np.copyto(pins, simulator.unpinned, where=is_loose)
        for row in np.flatnonzero(random.random(count) < _PINNED).tolist():
            options = simulator.options[simulator.kinds[nodes[row]]]
            pins[row, nodes[row]] = options[int(random.random() * len(options))]


def spliced(draft: Draft, orders: Ints, parties: Ints) -> Draft:
    """Apply the changes of some neighbours in turn. Skip any that overlap an earlier one."""
    order, chosen = draft.order.copy(), draft.parties.copy()
    differs = (orders != draft.order[:, None]) | (parties != draft.parties[:, None])[draft.order]
    is_touched = np.zeros(len(order), bool)
    for lane in np.flatnonzero(differs.any(axis=0)):
        places = np.flatnonzero(differs[:, lane])
        stretch = slice(places[0], places[-1] + 1)
        if not is_touched[stretch].any():
            is_touched[stretch] = True
            order[stretch] = orders[stretch, lane]
            chosen[order[stretch]] = parties[order[stretch], lane]
    return Draft(order, chosen)


class Search:
    """The search for one team's plan. Its budget is work, so one input gives one plan."""

    def __init__(
        self, simulator: Simulator, drift: float, effort: float, seed: int, progress: Progress
    ) -> None:
        self.simulator, self._drift, self.progress = simulator, drift, progress
        self._effort, self._random = effort, np.random.default_rng(seed)
        self._size = len(simulator.work.network)
        steps = _STEPS * float(np.clip(self._size, *_TIMED_SIZES)) ** _GROWTH
        rounds = min(_ROUNDS_PER_JOB * self._size, _MOST_ROUNDS, steps / simulator.steps)
        is_of_use = self._size <= min(_MOST_NODES, effort * rounds * _MOST_NODES_PER_ROUND)
        self._rounds = int(effort * rounds) if is_of_use else 0

    def notes(self) -> list[str]:
        """Tell the user if the budget allowed little or no search."""
        if self._size > _MOST_NODES:
            return [f"Past about {_MOST_NODES:,} jobs there is no search, only a few quick rules."]
        if 4 * self._rounds < self._size:
            return ["The search was short for this many jobs. Raise --effort to search longer."]
        return []

    def shaken(self, goal: Goal, finishes: Floats) -> list[Draft]:
        """Return more seeds, made by adding noise to the finish times that the bound suggests."""
        judge, rounds = self.judge(goal, _SHAKING_SCENARIOS), int(self._rounds * _SHAKING)
        meter, drafts = Meter(self.progress, "Trying other orders", rounds), []
        for draft in shaken(self.simulator, judge, finishes, rounds, self._random):
            drafts.append(draft)
            meter.advance()
        return drafts

    def improved(self, seeds: Sequence[Draft], goal: Goal, anchor: Anchor | None = None) -> Draft:
        """Return the best plan that is found from some seeds."""
        drafts = [self.best_of(seeds, goal, anchor)]
        if not self._rounds:
            return drafts[0]
        moves = Moves(self.simulator, self._random)
        meter = Meter(self.progress, "Improving the plan", self._rounds)
        for stage in _STAGES:
            judge = self.judge(goal, stage.scenarios, anchor)
            if stage.tightens and not anchor:  # The tabu search puts no price on changes.
                drafts += self._tightened(judge.best_of(drafts), goal, judge)
            drafts.append(self._annealed(judge.best_of(drafts), judge, moves, stage, meter))
        return drafts[-1]

    def _tightened(self, draft: Draft, goal: Goal, judge: Judge) -> list[Draft]:
        """Return the best plans that a search along the critical path finds, if it has an aim."""
        draft = self.simulator.staffed(draft)
        if (room := judge.room(draft)).min() >= 1 and not goal.seeks_end:
            return []
        steps = int(self._effort * min(_TABU_STEPS_PER_JOB * self._size, _TABU_WORK / self._size))
        self.progress(0, "Shortening the critical path")
        records = Tabu(self.simulator, draft, room).records(steps, goal.seeks_end, self._random)
        return list(deque(records, _TABU_RECORDS))

    def best_of(self, seeds: Sequence[Draft], goal: Goal, anchor: Anchor | None = None) -> Draft:
        """Return the best of some plans as they are, with all its parties."""
        return self.simulator.staffed(self.judge(goal, _STAGES[1].scenarios, anchor).best_of(seeds))

    def judge(self, goal: Goal, scenarios: int, anchor: Anchor | None = None) -> Judge:
        return Judge(self.simulator, goal, self._drift, scenarios, self._random, anchor)

    def _annealed(
        self, draft: Draft, judge: Judge, moves: Moves, stage: _Stage, meter: Meter
    ) -> Draft:
        """Run one stage. Each round combines several good changes into the next `draft`.

        Such changes can clash. So the last three lanes hold the best plan so far, the last round's
        best single change, and that draft, which gives way to the single change if it is worse.
        """
        winner = best = draft
        rounds = int(self._rounds * stage.share)
        heat = stage.heat * min(_HEAT * (self._rounds / self._size) ** 2, _MOST_HEAT) / self._size
        for number in range(rounds):
            orders, pins = moves.around(draft, stage.lanes)
            for lane, kept in enumerate((best, winner, draft), start=-3):
                orders[:, lane], pins[:, lane] = kept
            scores, parties = judge.scores(orders, pins)
            lane = best_lane(scores)
            best = Draft(orders[:, lane], parties[:, lane])

            lateness, cost, tie_break = scores
            energy = _LATENESS * lateness + cost + _TIE_BREAK * tie_break
            luck = self._random.gumbel(size=stage.lanes - 3)
            energy[:-3] -= heat * (1 - number / rounds) * cost[-1] * luck
            ranking = np.argsort(energy[:-3])[:_SPLICED]
            ranking = ranking[energy[ranking] < energy[-1]]
            if energy[-2] < min(energy[-1], energy[:-3].min()):
                draft = winner
            elif len(ranking):
                winner = Draft(orders[:, ranking[0]], parties[:, ranking[0]])
                draft = spliced(draft, orders[:, ranking], parties[:, ranking])
            if number % _SORT_EVERY == 0:
                draft = self._by_time(draft)
            meter.advance()
        return best

    def _by_time(self, draft: Draft) -> Draft:
        work = self.simulator.work
        finishes, _ = self.simulator.run_one(draft, work.durations[:, None])
        starts = work.clock.working(finishes[:, 0]) - work.means
        return draft._replace(order=in_order_of(self.simulator, starts).order)


def shaken(
    simulator: Simulator, judge: Judge, finishes: Floats, rounds: int, random: np.random.Generator
) -> Iterator[Draft]:
    """Yield the best plan of each round, starting from some finish times by node.

    Shifting a job or two seldom escapes the local optimum near a seed, and those differ by a few
    percent. So this adds noise to all the times, and follows the best: the cross-entropy method.
    """
    work = simulator.work
    middles = finishes - work.means / 2
    pins = np.tile(simulator.unpinned[:, None], _LANES)
    for shake in work.means.mean() * np.geomspace(_FIRST_SHAKE, _LAST_SHAKE, rounds):
        noisy = middles[:, None] + random.normal(0, shake, pins.shape)
        times = _delayed(work, noisy)
        orders = _orders_by(work, times)
        scores, parties = judge.scores(orders, pins)
        best = np.lexsort(scores[::-1])[:_FOLLOWED]
        middles += times[:, best].mean(axis=1) - times.mean(axis=1)
        yield Draft(orders[:, best[0]].copy(), parties[:, best[0]].copy())


def _delayed(work: Work, middles: Floats) -> Floats:
    """Keep each middle behind those of its predecessors, in place: mostly by half its duration."""
    halves = work.means / 2
    for node in work.network.sequence:
        for link in work.network.into[node]:
            gap = max(link.gap(halves), 0)  # Sorting by the middles must keep every link.
            middles[node] = np.maximum(middles[node], middles[link.first] + gap)
    return middles


def _orders_by(work: Work, times: Floats) -> Ints:
    """Sort each lane by time, with the jobs in progress first. Ties keep their dependencies."""
    sequence = np.array(work.network.sequence)
    keys = np.where(work.by_node(work.started)[:, None], -np.inf, times)
    return sequence[np.argsort(keys[sequence], axis=0, kind="stable")]
