"""Which of some plans is best: by lateness, then by the goal, and last by its tie-break."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints
from dominance.model.forecasting import LEVELS
from dominance.team.search.goals import Goal, Means
from dominance.team.timing.scenarios import drifts, stratified
from dominance.team.timing.simulation import ANYONE, ROUNDING, Draft, Simulator, Timing, overruns

#: Against a binding anchor, each change counts as this many times the plan's length in lateness.
_BINDING = 100


class Anchor(NamedTuple):
    """An earlier plan. Each change from it raises the goal's cost by the share `price`.

    `steps` has the pairs of jobs that followed each other in a queue, and `parties` is by node.
    If it `is_binding`, avoiding changes matters even more than avoiding lateness.
    """

    steps: Ints
    parties: Ints
    price: float
    is_binding: bool = False

    def changes(self, timing: Timing) -> Ints:
        """Count for each lane the steps that are reversed, and the jobs that are reassigned."""
        turned = timing.rows[self.steps[:, 0]] > timing.rows[self.steps[:, 1]]
        earlier = self.parties[:, None]
        return turned.sum(axis=0) + ((timing.parties != earlier) & (earlier != ANYONE)).sum(axis=0)


class Judge:
    """Scores plans on a few scenarios, which all plans share."""

    def __init__(
        self,
        simulator: Simulator,
        goal: Goal,
        drift: float,
        count: int,
        random: np.random.Generator,
        anchor: Anchor | None = None,
    ) -> None:
        self._simulator, self._goal, self._anchor = simulator, goal, anchor
        work = simulator.work
        self._dates, self._dated_jobs = work.dates, np.flatnonzero(~np.isnan(work.due))
        self._date_shares = work.dates.weights / work.left.weight.sum()
        self._shares = work.by_node(work.left.weight / work.left.weight.sum())
        scenarios = stratified(work, count, random)
        if len(work.dates.rows):  # The drift matters for due dates, but hardly for the goals.
            scenarios *= drifts(drift, count, random)
        self._durations = np.column_stack([work.durations, scenarios])
        self._in_the_mean = np.append(0, np.full(count, 1 / count))

        # A search overfits its few scenarios, so it aims one standard error above the 85 % level.
        median, sure = LEVELS
        sure += (sure * (1 - sure) / count) ** 0.5
        self._ranks = [min(int(level * count), count - 1) for level in (median, sure)]

    def scores(self, orders: Ints, pins: Ints) -> tuple[Floats, Ints]:
        """Return each lane's lateness, cost and tie-break, and the parties by node and lane.

        Each figure is a time: sums over the jobs are divided by the total weight.
        """
        moments, rows, parties = timing = self._simulator.run(orders, pins, self._durations)
        last, working = _last_moments(timing), self._simulator.work.clock.working
        finishes, ends = working(moments), working(last)
        means = Means(self._shares, (finishes @ self._in_the_mean)[rows], ends @ self._in_the_mean)
        late = overruns(self._dated_times(timing, last), self._dates.due[:, None, None])
        lateness = self._date_shares @ late.sum(axis=2)
        cost = self._goal.cost(means)
        if self._anchor:
            changes = self._anchor.changes(timing)
            cost = cost * (1 + self._anchor.price * changes)
            lateness += self._anchor.is_binding * _BINDING * means.end.max() * changes
        return np.array([lateness, cost, self._goal.tie_break(means)]), parties

    def best_of(self, drafts: Sequence[Draft]) -> Draft:
        orders, pins = (np.column_stack(part) for part in zip(*drafts, strict=True))
        return drafts[best_lane(self.scores(orders, pins)[0])]

    def room(self, draft: Draft) -> Floats:
        """Return by what factor each job's 85 % time, and the end's, may grow within its date."""
        work = self._simulator.work
        timing = self._simulator.run(draft.order[:, None], draft.parties[:, None], self._durations)
        sure = self._dated_times(timing, _last_moments(timing))[:, 0, -1]
        sure, due = work.clock.working(sure), work.clock.working(self._dates.due)
        room = np.full(len(work) + 1, np.inf)
        is_timed = sure > 0  # What is done at time 0 cannot be any sooner.
        room[self._dates.rows[is_timed]] = due[is_timed] / sure[is_timed]
        return room

    def _dated_times(self, timing: Timing, last: Floats) -> Floats:
        """Return the 50 % and the 85 % moment by date and lane. `last` has those of the end."""
        moments = timing.finishes[timing.rows[self._dated_jobs], 1:]
        if len(self._dates.rows) > len(self._dated_jobs):  # The last date is the target.
            moments = np.concatenate([moments, last[None, :, 1:]])
        return np.sort(moments)[:, :, self._ranks]


def _last_moments(timing: Timing) -> Floats:
    """Return the end by lane and scenario."""
    size, lanes = timing.rows.shape
    return timing.finishes.reshape(size + 1, lanes, -1).max(axis=0)


def best_lane(scores: Floats) -> int:
    """Compare the lanes by one figure after another. If all are equal, take the first lane."""
    lanes = np.arange(scores.shape[1])
    for figures in scores:
        lanes = lanes[figures[lanes] <= figures[lanes].min() * (1 + ROUNDING)]
    return int(lanes[0])
