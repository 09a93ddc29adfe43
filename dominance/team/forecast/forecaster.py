"""When the jobs of one plan will be done, and what holds them up, from fresh scenarios."""

import math
from datetime import date

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints
from dominance.model.drift import USUAL_DRIFT
from dominance.model.forecasting import LEVELS
from dominance.model.tracked import Lag
from dominance.team.search.goals import Means
from dominance.team.timing.queues import network_with, queues_of
from dominance.team.timing.scenarios import drawn, drifts
from dominance.team.timing.simulation import ROUNDING, Draft, Simulator, overruns

#: In `holders`, marks a job that waits for no other job.
NOTHING = -1

#: With 10,000 scenarios a chance is right to about half a point. Large plans get fewer.
_MOST_SCENARIOS, _FEWEST_SCENARIOS, _MOST_DURATIONS = 10_000, 2000, 4_000_000
#: This many are enough to tell whether a job's dependencies alone put its due date at risk.
CHAIN_SCENARIOS = 1000


class Forecaster:
    """Holds the scenarios, so that plans are compared on the same ones. A `count` sets how many."""

    def __init__(self, simulator: Simulator, drift: float, seed: int, count: int = 0) -> None:
        self.simulator, self.work, self.drift = simulator, simulator.work, drift
        usual = min(max(_MOST_DURATIONS // len(self.work), _FEWEST_SCENARIOS), _MOST_SCENARIOS)
        self.durations = drawn(self.work, count or usual, seed)
        self.factors = drifts(drift or USUAL_DRIFT, count or usual, np.random.default_rng(seed))

    def finishes(self, draft: Draft, drifted: bool) -> Floats:
        """Return the moments by node and scenario. If the drift is 0, `drifted` applies 0.4."""
        return self.simulator.run_one(draft, self.scenarios(drifted))[0]

    def scenarios(self, drifted: bool, most: int | None = None) -> Floats:
        durations = self.durations[:, :most]
        return durations * self.factors[:most] if drifted else durations

    def means(self, draft: Draft) -> Means:
        """Return the mean times that a goal's cost is made of. They leave out the drift."""
        finishes = self.work.clock.working(self.finishes(draft, drifted=False)[: len(self.work)])
        return Means(self.work.left.weight, finishes.mean(axis=1), finishes.max(axis=0).mean())

    def lateness(self, draft: Draft) -> tuple[int, float]:
        """Return the number of dates at risk, and the lateness that a plan seeks to avoid."""
        rows, due, weights = self.work.dates
        if not len(rows):
            return 0, 0.0
        finishes = self.finishes(draft, drifted=self.drift > 0)
        moments = [*finishes[: len(self.work)], finishes.max(axis=0)]
        late = overruns(np.array([_quantiles(moments[row]) for row in rows]), due[:, None])
        return int(np.count_nonzero(late[:, -1])), float(weights @ late.sum(axis=1))

    def end(self, draft: Draft, drifted: bool) -> Floats:
        """Return the end's time at each of `LEVELS`."""
        return np.quantile(self.finishes(draft, drifted).max(axis=0), LEVELS)

    def chain_chances(self) -> Floats:
        """Return each due date's chance if no job ever waited for a person. No plan does better."""
        work = self.work
        durations = self.scenarios(self.drift > 0, CHAIN_SCENARIOS) * work.slowness[:, None]
        return _chances(work.exact.earliest_times(durations)[1][: len(work)], work.due)


class Forecast:
    """The figures of one plan whose parties are all chosen. Arrays are by job, in moments.

    Attributes
    ----------
    queues : list of list of int
    times : array
        A row for each job and a last for the end: the 50 % and 85 % time, the earliest and latest.
    starts : array
        The 50 % time of each start.
    mornings : array
        No job is done on an earlier day than work that starts then. That dates a milestone.
    chances : array
        Of meeting the due date; NaN without one.
    ends : array
        The end in each scenario.
    critical : array
        The share of scenarios in which the job lies on a longest path to the end.
    holders : array of int
        For each job, the job that it most often waits for last, or `NOTHING`.
    chain : list of int
        The most likely critical path, first job to last.
    order : list of int
        All jobs by their start, in an order that keeps every queue and dependency.
    """

    def __init__(self, forecaster: Forecaster, draft: Draft) -> None:
        self._simulator, self._work, self._draft = forecaster.simulator, forecaster.work, draft
        size = len(self._work)
        self.queues = queues_of(self._simulator, draft)
        self._network = network_with(self._work, self.queues)

        finishes = forecaster.finishes(draft, drifted=forecaster.drift > 0)
        self.ends = ends = finishes.max(axis=0)
        quantiles = np.array([_quantiles(row) for row in (*finishes[:size], ends)])
        limits = self._limits()
        if not forecaster.drift:  # Rounding must not take a time past its limits.
            quantiles = quantiles.clip(limits[:, :1], limits[:, 1:])
        self.times = np.hstack([quantiles, limits])
        self._walk_back(forecaster.durations, finishes, ends)
        self.mornings = self._mornings(self.starts)
        self.chances = _chances(finishes[:size], self._work.due)
        # A morning is the same working time as the evening before, but misses that day's due date.
        # Starts vary with the scenario, so here only the not-before dates count.
        is_dated = [isinstance(job.due, date) for job in self._work.left.tracked]
        self._first_mornings = self._mornings(np.zeros(size))
        self.chances[is_dated & (self._work.due <= self._first_mornings)] = 0
        for crew in self._work.team.unlimited:
            self.queues[crew].sort(key=lambda job: (self.starts[job], job))

        keys = [*self.starts.tolist(), *[-1.0] * (len(self._network) - size)]
        self.order = [node for node in self._network.sorted_by(keys) if node < size]

    def chance_by(self, day: date) -> float:
        """Return the chance that all is done by the end of a day."""
        deadline = self._work.clock.deadline(day)
        is_too_early = deadline <= self._first_mornings.max()
        return 0.0 if is_too_early else float(_chances(self.ends[None], np.array([deadline]))[0])

    def holding_lags(self, job: int) -> list[Lag]:
        """Return the links from a job's holder, unless that one is plain."""
        jobs, holder = self._work.left, self.holders[job]
        open_lags = (lag for lag in jobs.tracked[job].lags if not lag.is_done)
        return [lag for lag in open_lags if holder != NOTHING and lag.first == jobs.names[holder]]

    def _limits(self) -> Floats:
        """Return the earliest and latest times. They come from all lower and all upper bounds."""
        work = self._work
        bounds = work.by_node(np.column_stack([work.left.lower, work.left.upper]))
        limits = self._simulator.run_one(self._draft, bounds)[0][: len(work)]
        return np.vstack([limits, limits.max(axis=0)])

    def _walk_back(self, durations: Floats, finishes: Floats, ends: Floats) -> None:
        """Find what each node waited for in each scenario, going from the last to the first."""
        network, order, size = self._network, self._draft.order, len(self._work)
        begun = np.zeros_like(finishes)
        for node, party in zip(order.tolist(), self._draft.parties[order], strict=True):
            ready = network.ready(node, begun, finishes)
            begun[node] = self._simulator.begins(ready, durations[node], node, party)

        is_critical = finishes >= ends * (1 - ROUNDING)
        last_first = order[order < size][::-1]
        last = int(last_first[is_critical.sum(axis=1)[last_first].argmax()])
        starts, holders = np.zeros(len(finishes)), np.full(len(finishes), NOTHING)
        for node in order[::-1].tolist():
            starts[node] = _quantiles(begun[node])[0]
            if links := network.into[node]:
                holds, is_released_last = self._holds(node, begun, finishes)
                for link, own in zip(links, holds, strict=True):
                    is_critical[link.first] |= own & is_critical[node]
                shares = holds.mean(axis=1)
                if shares.max() >= is_released_last.mean():
                    holders[node] = links[shares.argmax()].first

        for node in order.tolist():  # In place of a junction, name the job that holds that up.
            if holders[node] >= size:
                holders[node] = holders[holders[node]]
        self.starts, self.holders = starts[:size], holders[:size]
        self.critical = is_critical[:size].mean(axis=1)
        self.chain = path_to(last, self.holders)

    def _holds(self, node: int, starts: Floats, finishes: Floats) -> tuple[Bools, Bools]:
        """Tell by scenario whether each link into a node holds it up, and if its release does."""
        network = self._network
        allowed = np.array(network.allowed(node, starts, finishes))
        ready = np.maximum(allowed.max(axis=0), network.release[node])
        holds, keeps_open = allowed >= ready * (1 - ROUNDING), np.zeros(allowed.shape, bool)
        for at, link in enumerate(network.into[node]):
            if link.to_finish:
                reached = link.reaches(starts[link.first], finishes[link.first], network.clock)
                keeps_open[at] = ~holds[at] & (reached >= finishes[node] * (1 - ROUNDING))
        # If a job's work is done and its finish still waits, its start does not matter.
        is_open = keeps_open.any(axis=0)
        return np.where(is_open, keeps_open, holds), ~is_open & (ready == network.release[node])

    def _mornings(self, starts: Floats) -> Floats:
        """Pass not-before dates and some starts on, along the links that add no time."""
        work = self._work
        mornings = work.by_node(work.exact.release[: len(work)]).copy()
        for node in work.exact.sequence:
            for link in work.exact.into[node]:
                if link.lag:
                    continue
                mornings[node] = max(mornings[node], mornings[link.first])
                if link.from_start and work.durations[link.first]:  # Only work begins in a morning.
                    mornings[node] = max(mornings[node], starts[link.first])
        return mornings[: len(work)]


def _quantiles(times: Floats) -> Floats:
    ranks = [math.ceil(level * len(times)) - 1 for level in LEVELS]
    return np.sort(times)[ranks]


def _chances(finishes: Floats, due: Floats) -> Floats:
    chances = np.full(len(due), np.nan)
    for job in np.flatnonzero(~np.isnan(due)):
        chances[job] = np.mean(finishes[job] * (1 - ROUNDING) <= due[job])
    return chances


def path_to(job: int, holders: Ints) -> list[int]:
    """Return the likeliest chain that holds up a job, first job to last."""
    path = [job]
    while holders[path[-1]] != NOTHING:
        path.append(int(holders[path[-1]]))
    return path[::-1]
