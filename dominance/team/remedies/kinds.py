"""The kinds of remedy: which steps each may take next, and what some steps amount to."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dominance.base.text import listing, short
from dominance.model.origin import IGNORE
from dominance.tables.cells.owners import key_of, owner_text
from dominance.team.planner import Planner
from dominance.team.problem.people import people_text
from dominance.team.remedies.trials import Trial
from dominance.team.timing.simulation import ROUNDING

#: A date with a smaller chance is hopeless.
_HOPELESS = 0.15
#: A job counts as critical if it adds at least this share of the largest delay.
_CRITICAL = 0.02
#: A job is tried with so many of the people who have the most time.
_TAKERS = 2

#: The name of a job or of some people, and for a handover also that of whoever takes the job.
Step = tuple[str, ...]


class Change(NamedTuple):
    """Some steps as arguments of `plan`, as flags with their values, and in words."""

    arguments: dict[str, Any]
    flags: list[tuple[str, str]]
    words: str


class Kind(NamedTuple):
    """`steps` yields those that could come next, the likeliest first."""

    steps: Callable[[Trial], Iterator[Step]]
    change: Callable[[Planner, Sequence[Step]], Change]


def _critical_jobs(trial: Trial) -> list[int]:
    """Return the jobs that delay a date, the worst first."""
    worst_first = np.argsort(-trial.delays, kind="stable").tolist()
    return [job for job in worst_first if trial.delays[job] > _CRITICAL * trial.delays.max()]


def _handovers(trial: Trial) -> Iterator[Step]:
    work, idle, gains = trial.work, trial.idle, {}
    people = sorted(work.team.limited(), key=lambda person: -idle[person])
    for job in _critical_jobs(trial):
        able = {person for party in work.parties[job] for person in party}
        # A job that several people share is not for one to take over.
        if work.left.tracked[job].is_started or {*map(len, work.parties[job])} != {1}:
            continue
        for taker in [person for person in people if person not in able][:_TAKERS]:
            # The job relieves its owner, until the taker becomes the busier of the two.
            spare = idle[taker] - idle[list(able)].max() - work.means[job]
            gains[work.left.names[job], work.team.names[taker]] = min(trial.delays[job], spare)
    yield from sorted(gains, key=lambda step: -gains[step])


def _assigning(planner: Planner, steps: Sequence[Step]) -> Change:
    taker_of, jobs_of = {step[0]: step[1] for step in steps}, defaultdict(list)
    for job, taker in taker_of.items():
        jobs_of[short(taker)].append(job)
    owners = {job: owner_text([taker]) for job, taker in taker_of.items()}
    gifts = ", and ".join(f"{listing(jobs)} to {taker}" for taker, jobs in jobs_of.items())
    takers = "they" if len(jobs_of) > 1 else listing(list(jobs_of))
    return Change(
        {"owners": {**(planner.arguments["owners"] or {}), **owners}},
        [("--assign", f"{job}={owner}") for job, owner in owners.items()],
        f"Give {gifts}, assuming that {takers} can do {'them' if len(owners) > 1 else 'it'}",
    )


def _bottlenecks(trial: Trial) -> Iterator[Step]:
    """Yield the owners who hold up the dates. An empty name stands for the jobs without any."""
    work, delays = trial.work, Counter[str]()
    for job in _critical_jobs(trial):
        if work.needs_hands[job]:
            for name in work.team.names_in(work.left.tracked[job].owner) or [""]:
                delays[name] += trial.delays[job]
    yield from ((name,) for name, _ in delays.most_common() if not name or name in work.team)


def _adding(planner: Planner, steps: Sequence[Step]) -> Change:
    team, counts, phrases = planner.work.team, Counter(name for (name,) in steps), []
    sizes = team.as_people() | dict.fromkeys(team.new_names(counts[""]), 1)
    for name, count in counts.items():
        name = next((listed for listed in sizes if key_of(listed) == key_of(name)), name)
        if sizes.get(name, 1) < 1:  # A crew has no pace, so full time comes first.
            phrases.append(f"enough hours to make {short(name)} full time")
            sizes[name], count = 1, count - 1
        jobs = f"the jobs of {short(name)}" if name else "the jobs with no owner"
        if count:
            phrases.append(f"a person for {jobs}" if count == 1 else f"{count} people for {jobs}")
        if name:
            sizes[name] = sizes.get(name, 1) + count
    is_a_number = set(counts) == {""} and str(planner.people or 0).strip().isdecimal()
    text = str(len(team) + len(steps)) if is_a_number else people_text(sizes)
    return Change({"people": text}, [("--people", text)], f"Add {listing(phrases, width=80)}")


def _extras(trial: Trial) -> Iterator[Step]:
    """Yield critical jobs of at most the mean weight, with no date, that nothing depends on."""
    left, table = trial.work.left, trial.planner.arguments["jobs"]
    needed = {name for jobs in (table, left) for name in jobs.names_at(jobs.links.firsts)}
    needed |= {lag.first for job in trial.planner.jobs.tracked for lag in job.lags}
    light = table.weight.mean() * (1 + ROUNDING)
    for job in sorted(_critical_jobs(trial), key=lambda job: left.weight[job] / trial.delays[job]):
        is_extra = left.tracked[job].due is None and left.names[job] not in needed
        if is_extra and left.weight[job] <= light:
            yield (left.names[job],)


def _dropping(planner: Planner, steps: Sequence[Step]) -> Change:
    names = [name for (name,) in steps]
    drop = {"drop": [*planner.arguments["drop"], *names]}
    words = f"Drop {listing(names)}, if {'they' if names[1:] else 'it'} can be spared"
    return Change(drop, [("--drop", name) for name in names], words)


def _lost_dates(trial: Trial) -> Iterator[Step]:
    """Yield the jobs whose dates are past or hopeless, those that take the most time first."""
    work = trial.work
    lost = np.flatnonzero(trial.forecast.chances < _HOPELESS).tolist()
    for job in sorted(lost, key=lambda job: -work.earliest[job] * work.left.weight[job]):
        yield (work.left.names[job],)


def _letting_go(planner: Planner, steps: Sequence[Step]) -> Change:
    names = [name for (name,) in steps]
    return Change(
        {"due": {**(planner.arguments["due"] or {}), **dict.fromkeys(names)}},
        [("--move-due", f"{name}=none") for name in names],
        f"Give up the due date{'s' * (len(names) > 1)} of {listing(names)}",
    )


_FREELY = Change({"own_dates": IGNORE}, [("--own-dates", IGNORE)], "Let the plan reschedule jobs")
#: Of remedies that are equally good and equally small, the earlier kind comes first.
_KINDS = {
    "assign": Kind(_handovers, _assigning),
    "move-due": Kind(_lost_dates, _letting_go),
    "own-dates": Kind(lambda trial: iter([()] if trial.work.own else []), lambda *_: _FREELY),
    "add": Kind(_bottlenecks, _adding),
    "drop": Kind(_extras, _dropping),
}


def kinds_for(planner: Planner) -> dict[str, Kind]:
    """Return the kinds that can be tried. Own dates and given queues say who does what."""
    is_staffed = planner.work.own or isinstance(planner.arguments["queues"], Mapping)
    ruled_out = ("assign", "add") if is_staffed or planner.work.team.is_unlimited else ()
    return {name: kind for name, kind in _KINDS.items() if name not in ruled_out}
