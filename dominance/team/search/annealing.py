"""Improving a plan within a budget, mostly by annealing, with many neighbours in each pass."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.progress import Meter, Progress
from dominance.team.search.goals import Goal
from dominance.team.search.judging import Anchor, Judge, best_lane
from dominance.team.search.moves import Moves, spliced
from dominance.team.search.seeds import in_order_of
from dominance.team.search.shaking import shaken
from dominance.team.timing.simulation import Draft, Simulator


class _Stage(NamedTuple):
    """A `share` of all rounds. It starts at the share `heat` of the full temperature."""

    share: float
    scenarios: int
    lanes: int
    heat: float


#: The first stage has few scenarios, so it can try many neighbours. The second has enough to put
#: slack where people wait for each other, and the third enough to judge tight due dates.
_STAGES = (_Stage(0.72, 15, 56, 1), _Stage(0.26, 31, 36, 0.1), _Stage(0.02, 255, 16, 0))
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


class Search:
    """The search for one team's plan. Its budget is work, so one input gives one plan."""

    def __init__(
        self, simulator: Simulator, drift: float, effort: float, seed: int, progress: Progress
    ) -> None:
        self.simulator, self._drift, self.progress = simulator, drift, progress
        self._random = np.random.default_rng(seed)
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
            return ["Within the work budget the search could do little. --effort gives it more."]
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
            drafts.append(self._annealed(judge.best_of(drafts), judge, moves, stage, meter))
        return drafts[-1]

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
