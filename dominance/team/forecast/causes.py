"""Why a due date is at risk: what holds for every plan, and what takes the time in this one."""

from functools import cache, cached_property
from typing import NamedTuple

from dominance.base.text import listing, percent, short
from dominance.model.forecasting import LEVELS
from dominance.model.tracked import FF, SS
from dominance.team.forecast.forecaster import CHAIN_SCENARIOS, NOTHING, Forecast, Forecaster
from dominance.team.problem.own_dates import are_spans
from dominance.team.problem.people import Party
from dominance.team.problem.time_words import TimeWords
from dominance.team.problem.work import overlap
from dominance.team.timing.simulation import ROUNDING

#: A due date with a smaller chance is at risk.
SURE = LEVELS[-1]
#: Four standard errors. A chain whose chance is `SURE` shows one this much lower once in 15,000.
_NOISE = 4 * (SURE * (1 - SURE) / CHAIN_SCENARIOS) ** 0.5
#: A message names this many jobs of a chain, counted from its end.
_CHAIN_SHOWN = 4
#: What time can go to: the job and those that it depends on, other jobs in the queues, days off,
#: part time, lags, and the wait for a first start.
_CHAIN, _QUEUE, _AWAY, _PACE, _LAG, _RELEASE = range(6)


class _Part(NamedTuple):
    """The working time that goes to one cause, and the `job` at which the `most` of it goes."""

    total: float = 0
    most: float = 0
    job: int = NOTHING

    def plus(self, other: "_Part") -> "_Part":
        larger = other if other.most >= self.most else self
        return _Part(self.total + other.total, larger.most, larger.job)


class Causes:
    """Words the risks of one plan. Its queues `are_given` if the plan did not choose them."""

    def __init__(
        self, forecaster: Forecaster, forecast: Forecast, parties: list[Party], are_given: bool
    ) -> None:
        self._forecaster, self._forecast, self._parties = forecaster, forecast, parties
        self._work, self._are_given = forecaster.work, are_given
        self._chain_chances = cache(forecaster.chain_chances)  # Only a risk needs them.
        calendar = self._work.clock.calendar
        self._words = TimeWords(self._work.left, str(calendar.start), calendar.day)
        self._starts = self._work.clock.working(forecast.starts).tolist()
        self._ends, self._sure = self._work.clock.working(forecast.times[:, :2]).T.tolist()
        firsts, thens = self._work.left.links.firsts, self._work.left.links.thens
        self._depend_on_holder = set(thens[forecast.holders[thens] == firsts].tolist())

    def of(self, job: int) -> str | None:
        """Return the reason if a job's due date is at risk."""
        if not self._forecast.chances[job] < SURE:  # Without a due date, the chance is NaN.
            return None
        if self._work.due[job] < 0:
            return "That date has passed."
        proof, parts = self._proof(job), self._parts[job]
        cause = max(range(_QUEUE, len(parts)), key=lambda cause: parts[cause].total)
        # A cause counts if the date would hold without it, or if it takes longer than the work.
        overrun = self._sure[job] - self._work.clock.working(self._work.due[job])
        chain_is_safe = self._chain_chances()[job] >= SURE + _NOISE
        enough = 0 if chain_is_safe else min(overrun, parts[_CHAIN].total)
        if not parts[cause].total or parts[cause].total < enough:
            cause = _CHAIN
        sentences = [proof, self._link_into(job, cause), self._reason(job, cause, parts[cause])]
        if text := " ".join(filter(None, sentences)):
            return text
        if chain_is_safe:
            return "It may have to wait until the people it needs are free."
        return f"Even if people are always free for it, {self._own_chain(job)} may take too long."

    def _proof(self, job: int) -> str:
        """Say what holds even if no job ever waits for a person, and so for every plan."""
        work, chance, chain = self._work, self._chain_chances()[job], self._own_chain(job)
        no_plan = "No plan that keeps the table's dates" if work.own else "No plan"
        if not self._forecaster.drift and self._earliest[job] > work.due[job] * (1 + ROUNDING):
            return f"{no_plan} can meet it: {chain} takes too long."
        if chance == 0:  # A chance of 1 % would miss all the scenarios once in 23,000 times.
            return f"{no_plan} gives it even a 1% chance: {chain} takes too long."
        if chance < SURE - _NOISE:
            return f"{no_plan} makes it {percent(SURE)} sure: {chain} may take too long."
        return ""

    def _link_into(self, job: int, cause: int) -> str:
        """Name the job that it depends on last, unless the time goes to something else."""
        holder = self._forecast.holders[job]
        if holder == NOTHING or self._is_queued(job) or cause not in (_CHAIN, _QUEUE):
            return ""
        if self._forecast.holding_lags(job):
            return f"It {self._rules(job)}."
        if job in self._depend_on_holder:
            return f"It waits for {self._with_people(holder)}."
        return f"It follows {self._with_people(holder)}, as it does in the table."

    def _reason(self, job: int, cause: int, part: _Part) -> str:
        work, words, at = self._work, self._words, part.job
        if at == NOTHING:
            return ""
        name, party = short(work.left.names[at]), self._parties[at]
        subject = "It" if at == job else f"Before it, {name}"
        if cause == _AWAY:
            absent = max(party, key=lambda one: overlap(work.gaps[one], 0, self._ends[at]))
            away = f"{self._named([absent])} is away for {words.delay(part.most)}"
            return f"{away} before {'it' if at == job else name} is done."
        if cause == _PACE:
            slowest = min(party, key=work.team.paces.__getitem__)
            pace = f"{self._named([slowest])} works {percent(work.team.paces[slowest])} of the time"
            return f"{pace}, which adds {words.delay(part.most)} to {'it' if at == job else name}."
        if cause == _LAG:
            return f"{subject} {self._rules(at)}."
        if cause == _RELEASE:
            when = words.delay(self._starts[at]) + " from the start"
            if work.clock.calendar.day:
                when = words.day(work.clock.begun_on(self._forecast.starts[[at]])[0], weekday=True)
            return f"{subject} cannot start before {when}."
        if cause == _QUEUE:
            return self._queue_reason(job, part)
        is_named = at in (job, self._forecast.holders[job])
        return "" if is_named else f"The longest job leading to it is {self._with_people(at)}."

    def _queue_reason(self, job: int, part: _Part) -> str:
        first, who = short(self._work.left.names[part.job]), self._named(self._parties[part.job])
        if part.total > part.most:
            first += f" and other work ({self._words.delay(part.total)} in all)"
        if self._are_given or self._work.own:
            does = f"must do {first} first"
        elif self._work.started[part.job] and part.total == part.most:
            does = f"will first finish {first}"
        else:
            does = f"will do {first} first in this plan"
        is_its_own = self._is_queued(job) and {*self._parties[job]} >= {*self._parties[part.job]}
        return f"It waits for {who}, who {does}." if is_its_own else f"Before that, {who} {does}."

    @cached_property
    def _parts(self) -> dict[int, list[_Part]]:
        """By job and cause, where the time until its finish goes along its likeliest path."""
        until_start, until_end = dict[int, list[_Part]](), dict[int, list[_Part]]()
        for job in self._forecast.order:
            holder, lags = int(self._forecast.holders[job]), self._forecast.holding_lags(job)
            parts, ready = [_Part()] * (_RELEASE + 1), 0.0
            if lags and all(lag.kind == SS for lag in lags):
                parts, ready = until_start[holder].copy(), self._starts[holder]
            elif holder != NOTHING:
                parts, ready = until_end[holder].copy(), self._ends[holder]
            if self._is_queued(job):  # The work up to here is not what this job depends on.
                parts[_CHAIN], parts[_QUEUE] = _Part(), parts[_QUEUE].plus(parts[_CHAIN])
            waiting, running = self._own_times(job, ready)
            for totals, times in (until_start, waiting), (until_end, running):
                for cause, time in times.items():
                    if time > self._ends[job] * ROUNDING:
                        parts[cause] = parts[cause].plus(_Part(time, time, job))
                totals[job] = parts.copy()
        return until_end

    def _own_times(self, job: int, ready: float) -> tuple[dict[int, float], dict[int, float]]:
        """Split by cause the time from when a job is `ready` to its start, and on to its finish."""
        work, party, lags = self._work, self._parties[job], self._forecast.holding_lags(job)
        start, end = self._starts[job], self._ends[job]
        # Days off that are over before the job may start have held nothing up.
        gaps = [gap for gap in work.gaps_of(party) if gap[1] >= start * (1 - ROUNDING)]
        waiting = {_AWAY: overlap(gaps, ready, start)}
        if self._forecast.holders[job] == NOTHING:
            waiting[_RELEASE] = start - waiting[_AWAY]
        elif any(lag.amount > 0 for lag in lags):
            reached = end if all(lag.kind == FF for lag in lags) else start
            waiting[_LAG] = reached - ready - waiting[_AWAY]
        if work.exact.nodes.is_elapsed[job]:
            return waiting, {_CHAIN: end - start}
        away, pace = overlap(gaps, start, end), work.team.pace_of(party)
        worked = end - start - away
        return waiting, {_AWAY: away, _CHAIN: worked * pace, _PACE: worked * (1 - pace)}

    def _is_queued(self, job: int) -> bool:
        """Tell whether a job most often waits for the one before it in somebody's queue."""
        waits = self._forecast.holders[job] != NOTHING
        return waits and job not in self._depend_on_holder and not are_spans(self._work.left)

    @cached_property
    def _earliest(self) -> list[float]:
        work = self._work
        return work.exact.earliest_times(work.by_node(work.left.lower) * work.slowness)[1].tolist()

    @cached_property
    def _own_chains(self) -> dict[int, tuple[int, list[str]]]:
        """By node, where the longest chain of dependencies into it begins, and its last steps."""
        work, chains = self._work, dict[int, tuple[int, list[str]]]()
        for node in work.network.sequence:
            first, steps = node, list[str]()
            if link := work.network.last_link(node, *work.earliest_times):
                first, steps = chains[link.first]
                steps = steps + ["a gap" if are_spans(work.left) else "a lag"] * (link.lag > 0)
            own = [short(work.left.names[node], 30)] if node < len(work) else []
            chains[node] = first, (steps + own)[-_CHAIN_SHOWN - 1 :]  # One more shows a cut.
        return chains

    def _own_chain(self, job: int) -> str:
        work, (first, steps) = self._work, self._own_chains[job]
        held_by = "the not-before date" if first < len(work) else "the lag from a finished job"
        held_by = "the date on which it may start" if work.own else held_by
        after = f", after {held_by}," if work.network.release[first] else ""
        if len(steps) == 1:
            return f"the job alone{after}"
        shown = steps if len(steps) <= _CHAIN_SHOWN else ["…", *steps[1:]]
        return f"its chain of jobs ({' → '.join(shown)}){after}"

    def _rules(self, job: int) -> str:
        """Word the links from a job's holder, as in "can start only 2 d after Dig ends"."""
        first, rules = self._with_people(self._forecast.holders[job]), []
        for lag in self._forecast.holding_lags(job):
            when = f"{self._words.lag(lag)} {'after' if lag.amount > 0 else 'before'}"
            waits = "end" if lag.kind == FF else "start"
            awaited = "starts" if lag.kind == SS else "ends"
            rules.append(f"{waits} only {when if lag.amount else 'when'} {first} {awaited}")
        return f"can {' and '.join(rules)}"

    def _with_people(self, job: int) -> str:
        party = self._parties[job]
        return short(self._work.left.names[job]) + f" ({self._named(party)})" * bool(party)

    def _named(self, people: Party | list[int]) -> str:
        return listing([self._work.team.names[person] for person in people], 2)
