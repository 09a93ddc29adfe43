"""A quick plan for some changed arguments, and what holds up its dates."""

from functools import cached_property

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.progress import silent
from dominance.tables.cells.owners import key_of
from dominance.team.forecast.forecaster import Forecast, path_to
from dominance.team.planner import Planner
from dominance.team.problem.work import overlap
from dominance.team.search.annealing import Search
from dominance.team.search.goals import PLAN_GOALS
from dominance.team.search.seeds import seeds_by
from dominance.team.timing.queues import queues_of
from dominance.team.timing.simulation import Draft, overruns
from dominance.team.weekly.choosing import kept_draft

#: With so few scenarios a chance may be two points off, so a trial aims that far above 85 %.
_SCENARIOS, _LEVELS = 1000, (0.5, 0.87)
#: A trial's search has this share of the effort of a plan's.
_EFFORT = 0.02


class Trial:
    """A `draft` for the work of a `planner`. Its `order` and `queues` are like an earlier plan's.

    `late` has the lateness of each date that has not passed, by job. The target's is under None.
    `overflow` is how far the average job passes the target. Where two people hold up the end
    equally, that falls when one of them is relieved, though the end stays.
    """

    def __init__(self, planner: Planner, draft: Draft) -> None:
        self.planner, self.work, self._draft = planner, planner.work, draft
        work, names = self.work, self.work.left.names
        self.order = [names[node] for node in draft.order if node < len(work)]
        queues = zip(work.team.names, queues_of(planner.simulator, draft), strict=True)
        self.queues = {key_of(person): [names[job] for job in queue] for person, queue in queues}

        self._forecaster = planner.forecaster(_SCENARIOS)
        finishes = self._forecaster.finishes(draft, self._forecaster.drift > 0)[: len(work)]
        times = np.quantile([*finishes, finishes.max(axis=0)], _LEVELS, axis=1).T
        self._finishes = work.clock.working(times[:-1, 0])
        self.late: dict[str | None, float] = {}
        self.overflow = 0.0
        for row, due, weight in zip(*work.dates, strict=True):
            if due >= 0:
                name = names[row] if row < len(work) else None
                self.late[name] = float(weight * overruns(times[row], due).sum())
                if name is None:
                    self.overflow = float(weight * overruns(times[:-1], due).mean())

    def then(self, planner: Planner) -> "Trial":
        """Plan the work of another planner, by a short search from this plan."""
        if draft := planner.given_draft():
            return Trial(planner, draft)
        simulator, work, choices = planner.simulator, planner.work, planner.choices
        starts = dict(zip(self.work.left.names, self._finishes - self._means, strict=True))
        urgency = work.by_node(np.array([starts.get(name, 0) for name in work.left.names]))
        kept = kept_draft(simulator, self)
        seeds = [kept, kept._replace(parties=simulator.unpinned), *seeds_by(simulator, [urgency])]
        effort, seed = _EFFORT * planner.arguments["effort"], planner.arguments["seed"]
        search = Search(simulator, choices["drift"], effort, seed, silent)
        draft = search.improved(seeds, PLAN_GOALS[choices["goal"]])
        return Trial(planner, simulator.staffed(draft))

    @cached_property
    def forecast(self) -> Forecast:
        return Forecast(self._forecaster, self._draft)

    @cached_property
    def delays(self) -> Floats:
        """Each job's mean duration, times the share of the lateness whose path runs through it."""
        shares = self.late.get(None, 0) * self.forecast.critical
        for job, name in enumerate(self.work.left.names):
            if late := self.late.get(name):
                shares[path_to(job, self.forecast.holders)] += late
        return shares / sum(self.late.values()) * self._means

    @cached_property
    def idle(self) -> Floats:
        """How much more each person could do before the last of the jobs that delay a date ends."""
        work, until = self.work, self._finishes[self.delays > 0].max(initial=0)
        starts = work.clock.working(self.forecast.starts)
        spans = np.minimum(self._finishes, until) - np.minimum(starts, until)
        busy = [spans[queue].sum() for queue in self.forecast.queues]
        away = [overlap(gaps, 0, until) for gaps in work.gaps]
        return (until - np.add(busy, away)).clip(min=0) * work.team.paces

    @property
    def _means(self) -> Floats:
        return self.work.least_means[: len(self.work)]
