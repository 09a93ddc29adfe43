"""Choosing the queues for a goal: the seeds, the search, and the papers' orders together."""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import chain

from dominance.base.arrays import Floats
from dominance.base.progress import Progress
from dominance.team.forecast.forecaster import Forecaster
from dominance.team.output.outcome import end_of, is_sooner
from dominance.team.search.annealing import Search
from dominance.team.search.goals import FINISH, PLAN_GOALS, Goal
from dominance.team.search.judging import Anchor
from dominance.team.search.seeds import row_order
from dominance.team.timing.queues import independent_people, with_papers_orders
from dominance.team.timing.simulation import Draft

#: Two plans are equally late if their lateness differs by no more than this share.
AS_LATE = 0.1
#: Another plan is worth a mention if it ends sooner by more than this share.
_CLEARLY = 0.03


class Chooser:
    """Makes plans for one team. Each search starts from the `seed`, whatever went before it."""

    def __init__(
        self,
        forecaster: Forecaster,
        suggested_times: Floats,
        effort: float,
        seed: int,
        progress: Progress,
    ) -> None:
        self.forecaster, self.simulator = forecaster, forecaster.simulator
        self._times, self._effort, self._progress = suggested_times, effort, progress
        self._search = partial(Search, self.simulator, forecaster.drift, effort, seed, progress)
        self._end = partial(end_of, forecaster, drifted=forecaster.drift > 0)
        work = forecaster.work
        self._is_all_independent = sum(map(len, independent_people(work).values())) == len(work)
        #: What the user should know of the budget, if there was a search.
        self.notes: list[str] = []

    def fresh(self, goal: Goal) -> Draft:
        """Plan with no regard to an earlier plan. A team of independent people needs no search."""
        draft = row_order(self.simulator)
        if not (self._is_all_independent and goal.takes_papers_orders):
            search, seeds = self._search(), dict(self._seeds)
            if goal.shakes:
                seeds[goal] = seeds[goal] + search.shaken(goal, self._times)
            # One goal's seed is often the best for another.
            draft = search.improved([draft, *chain(*seeds.values())], goal)
            self.notes = search.notes()
            if goal is FINISH and self._quick_beats(draft):  # That keeps the word of `sooner_than`.
                draft = self._quick
        if goal.takes_papers_orders:
            draft = with_papers_orders(self.simulator.work, draft, self._effort)
        return self.simulator.staffed(draft)

    def anchored(self, seeds: Sequence[Draft], goal: Goal, anchor: Anchor) -> Draft:
        """Improve on some plans, at a price for each change from an earlier one."""
        return self.simulator.staffed(self._search().improved(seeds, goal, anchor))

    def sooner_than(self, draft: Draft) -> Draft | None:
        """Return a plan that ends clearly sooner, and no sooner than a fresh one for `FINISH`."""
        if self._is_all_independent:
            return None
        if self._end(self._quick).done_by >= self._end(draft).done_by * (1 - _CLEARLY):
            return None
        (_, lateness), (_, allowed) = map(self.forecaster.lateness, (self._quick, draft))
        if lateness > allowed * (1 + AS_LATE):
            return None
        # The search would give up an early end for less lateness, so only it can tell the end.
        return self.fresh(FINISH) if lateness else self._quick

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
            for seed in goal.seeds(self.simulator, self._times):
                seeds[goal].append(seed)
                self._progress(number / len(seeds), "Making first plans")
        return seeds
