"""Choosing the queues: afresh, or close to the earlier ones, which people have planned around."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, pairwise
from typing import Protocol

import numpy as np

from dominance.base.arrays import Ints
from dominance.base.progress import Progress
from dominance.tables.cells.owners import key_of
from dominance.team.forecast.forecaster import Forecaster
from dominance.team.output.figures import Times
from dominance.team.output.outcome import Findings, end_of, is_sooner
from dominance.team.search.annealing import Search
from dominance.team.search.bound import Bound, finish_bound
from dominance.team.search.goals import FINISH, PLAN_GOALS, Goal
from dominance.team.search.judging import Anchor
from dominance.team.search.seeds import in_places, row_order
from dominance.team.timing.queues import CHOSEN, independent_people, with_papers_orders
from dominance.team.timing.simulation import ANYONE, Draft, Simulator
from dominance.team.weekly.earlier import Earlier

#: A new plan must lower the goal's cost by more than this share to replace the earlier queues.
_WORTH_A_CHANGE = 0.01
#: Two plans are equally late if their lateness differs by no more than this share.
_AS_LATE = 0.1
#: Another plan is worth a mention if it ends sooner by more than this share.
_CLEARLY = 0.03


class Chooser:
    """Makes plans for one team. Each search starts from the `seed`, whatever went before it."""

    def __init__(
        self, forecaster: Forecaster, bound: Bound, effort: float, seed: int, progress: Progress
    ) -> None:
        self.forecaster, self.simulator = forecaster, forecaster.simulator
        self._bound, self._effort, self._seed, self._progress = bound, effort, seed, progress
        self._search = partial(Search, self.simulator, forecaster.drift, effort, seed, progress)
        self._end = partial(end_of, forecaster, drifted=forecaster.drift > 0)
        work = forecaster.work
        self._is_all_independent = sum(map(len, independent_people(work).values())) == len(work)
        #: What the user should know of the budget, if there was a search.
        self._notes: list[str] = []

    def chosen(self, earlier: Earlier | None, found: Findings) -> Draft:
        """Choose the queues. Those of an earlier plan count only if it had the same goal."""
        goal = PLAN_GOALS[found.goal]
        if earlier is None or earlier.stored.goal != found.goal:
            draft = self._fresh(goal)
        elif earlier.stored.queues_from == CHOSEN and earlier.is_unchanged(found.basis):
            draft = self.simulator.staffed(kept_draft(self.simulator, earlier))
        else:
            draft = self._staying_put(earlier, goal)
        found.notes += self._notes
        return draft

    def _fresh(self, goal: Goal) -> Draft:
        """Plan with no regard to an earlier plan. A team of independent people needs no search."""
        draft = row_order(self.simulator)
        if not (self._is_all_independent and goal.takes_papers_orders):
            search, seeds = self._search(), dict(self._seeds)
            if goal.shakes:
                seeds[goal] = seeds[goal] + search.shaken(goal, self._bound.times)
            # One goal's seed is often the best for another.
            draft = search.improved([draft, *chain(*seeds.values())], goal)
            self._notes = search.notes()
            if goal is FINISH and self._quick_beats(draft):  # As `sooner_than` promises.
                draft = self._quick
            draft = self._saving_the_target(draft)
        if goal.takes_papers_orders:
            draft = with_papers_orders(self.simulator.work, draft, self._effort)
        return self.simulator.staffed(draft)

    def _staying_put(self, earlier: Earlier, goal: Goal) -> Draft:
        """Fit new jobs into the earlier queues. Change those only if that is clearly better."""
        simulator, work = self.simulator, self.simulator.work
        unlimited = {key_of(work.team.names[crew]) for crew in work.team.unlimited}
        in_turn = (queue for person, queue in earlier.queues.items() if person not in unlimited)
        queues = ([name for name in queue if name in work.left] for queue in in_turn)
        steps = [step for queue in queues for step in pairwise(work.left.rows_of(queue).tolist())]
        parties = _earlier_parties(simulator, earlier)
        # At this price, changing every job costs about as much as a new plan must gain.
        anchor = Anchor(np.array(steps, int).reshape(-1, 2), parties, _WORTH_A_CHANGE / len(work))

        seeds = [kept_draft(simulator, earlier, first) for first in (False, True)]
        kept = simulator.staffed(seeds[0])
        if (parties[: len(work)] == ANYONE).any():
            kept = self._anchored(seeds, goal, anchor._replace(is_binding=True))
        fresh = self._fresh(goal)
        if not self._is_worth_a_change(kept, fresh, goal):
            return kept
        # A few changes may gain as much as the fresh plan's many, or else some of those can go.
        for start in kept, fresh:
            near = self._anchored([start], goal, anchor)
            if not self._is_worth_a_change(near, fresh, goal):
                return near
        return fresh

    def _is_worth_a_change(self, kept: Draft, other: Draft, goal: Goal) -> bool:
        (old_risks, old_lateness), (risks, lateness) = map(self.forecaster.lateness, (kept, other))
        if risks < old_risks or lateness < old_lateness * (1 - _AS_LATE):
            return True
        if old_lateness < lateness * (1 - _AS_LATE):
            return False
        old_cost, cost = (goal.cost(self.forecaster.means(draft)) for draft in (kept, other))
        return bool(cost < old_cost * (1 - _WORTH_A_CHANGE))

    def _anchored(self, seeds: Sequence[Draft], goal: Goal, anchor: Anchor) -> Draft:
        """Improve on some plans, at a price for each change from an earlier one."""
        return self.simulator.staffed(self._search().improved(seeds, goal, anchor))

    def sooner_than(self, draft: Draft) -> Times | None:
        """Return an end that is clearly sooner, and no sooner than a fresh plan's for `FINISH`."""
        if self._is_all_independent:
            return None
        quick_end = self._end(self._quick)
        if quick_end.done_by >= self._end(draft).done_by * (1 - _CLEARLY):
            return None
        (_, lateness), (_, allowed) = map(self.forecaster.lateness, (self._quick, draft))
        if lateness > allowed * (1 + _AS_LATE):
            return None
        # The search would give up an early end for less lateness, so only it can tell the end.
        return self._end(self._fresh(FINISH)) if lateness else quick_end

    def _saving_the_target(self, draft: Draft) -> Draft:
        """A search may just miss a target that one for the earliest end alone would meet."""
        work, lateness = self.simulator.work, self.forecaster.lateness
        if np.isnan(target := work.clock.working(work.target)):
            return draft
        if finish_bound(work) > target or self._end(draft).sure_by <= target:
            return draft  # No plan can meet it, or this one does.
        simulator = Simulator(replace(work, target=np.nan))
        forecaster = Forecaster(simulator, self.forecaster.drift, self._seed)
        chooser = Chooser(forecaster, self._bound, self._effort, self._seed, self._progress)
        soonest = chooser._fresh(FINISH)
        return soonest if lateness(soonest)[0] < lateness(draft)[0] else draft

    def _quick_beats(self, draft: Draft) -> bool:
        _, lateness = self.forecaster.lateness(self._quick)
        return not lateness and is_sooner(self._end(self._quick), self._end(draft))

    @cached_property
    def _quick(self) -> Draft:
        """The best of the first plans for an early end."""
        return self._search().best_of(self._seeds[FINISH], FINISH)

    @cached_property
    def _seeds(self) -> dict[Goal, list[Draft]]:
        seeds: dict[Goal, list[Draft]] = {goal: [] for goal in PLAN_GOALS.values()}
        for number, goal in enumerate(seeds):
            for seed in goal.seeds(self.simulator, self._bound.times):
                seeds[goal].append(seed)
                self._progress(number / len(seeds), "Making first plans")
        return seeds


class Kept(Protocol):
    """Some plan's order of jobs, and its queues by the `key_of` each person."""

    order: list[str]
    queues: dict[str, list[str]]


def kept_draft(simulator: Simulator, earlier: Kept, new_jobs_first: bool = False) -> Draft:
    """Keep the earlier order and people where they still fit. A new job comes when it is needed."""
    work = simulator.work
    if work.own:  # The dates give the order.
        return in_places(simulator, work.own.starts)
    places = np.full(len(work.means), np.nan)
    known = [name for name in earlier.order if name in work.left]
    places[work.left.rows_of(known)] = np.arange(len(known))
    order = in_places(simulator, np.nan_to_num(places, nan=-1) if new_jobs_first else places).order
    parties = _earlier_parties(simulator, earlier)
    return Draft(order, np.where(parties == ANYONE, simulator.unpinned, parties))


def _earlier_parties(simulator: Simulator, earlier: Kept) -> Ints:
    """Return each node's earlier party if it can still do the job, and else `ANYONE`."""
    work = simulator.work
    people: dict[str, set[str]] = {}
    for person, queue in earlier.queues.items():
        for name in queue:
            people.setdefault(name, set()).add(person)
    keys = list(map(key_of, work.team.names))
    number_of = {
        frozenset(keys[one] for one in party): n for n, party in enumerate(simulator.parties)
    }
    parties = np.full(len(work.means), ANYONE)
    for job, name in enumerate(work.left.names):
        party = number_of.get(frozenset(people.get(name, ())), ANYONE)
        if party in simulator.options[simulator.kinds[job]]:
            parties[job] = party
    return parties
