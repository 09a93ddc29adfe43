"""Finding a plan's remedies. docs/algorithms/plan.md explains the method.

Each kind takes the best of a few steps, again and again, judged by quick trials. What it comes to
is then planned in full, so a remedy promises just what its options give.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from dominance.base.errors import InputError
from dominance.base.progress import Meter
from dominance.team.forecast.causes import SURE
from dominance.team.output.figures import Remedy
from dominance.team.output.result import TeamPlan
from dominance.team.planner import Planner
from dominance.team.remedies.effects import effect
from dominance.team.remedies.kinds import Kind, Step, kinds_for
from dominance.team.remedies.trials import Trial
from dominance.team.timing.simulation import Draft

#: Each kind may make trials of so many jobs in all, but a number of them in this range.
_JOBS_TRIED, _TRIALS = 2000, (8, 60)
#: A round tries up to so many steps, and no more than one for so many of the trials left.
_WIDTH = 4
#: A kind gives up after so many rounds in a row with no gain.
_PATIENCE = 2
#: A step must take away this share of the lateness that is left. Less may be the search's own luck.
_GAIN = 0.03
#: A remedy that is not enough takes further steps only for this share of the plan's lateness.
_WORTH = 0.1
#: Beside a remedy that is enough, another is planned in full if its trial left only this share.
_NEARLY = 0.1


def with_remedies(planner: Planner, draft: Draft, plan: TeamPlan) -> TeamPlan:
    """Add the remedies to the `plan` that a `planner` has made of a `draft`."""
    if all(chance >= SURE for chance in plan._chances.values()):
        return replace(plan, remedies=[])
    flags = []
    if plan.target and "target" not in plan.basis:  # A remedy may move the table's own end.
        planner, flags = planner.changed(target=plan.target.date), [("--target", plan.target.date)]
    start, kinds = Trial(planner, draft), kinds_for(planner)
    (fewest, most), effort = _TRIALS, planner.arguments["effort"]
    trials = max(int(min(_JOBS_TRIED / len(plan.jobs), most) * effort), fewest)
    progress = planner.arguments["progress"]
    meter = Meter(progress, "Trying remedies", trials * len(kinds))
    walks = {name: _Walk(kind, start, trials, meter) for name, kind in kinds.items()}

    # Each remedy stands with its rank: the least is the best.
    enough: list[tuple[Any, Remedy]] = []
    others: list[tuple[Any, Remedy]] = []
    useful = [name for name in walks if walks[name].steps]
    for at, name in enumerate(sorted(useful, key=lambda name: walks[name].rest)):
        if enough and walks[name].rest > _NEARLY:
            break
        progress(at / len(useful), "Planning with each remedy")
        change = kinds[name].change(planner, walks[name].steps)
        _, after = planner.changed(**change.arguments).planned(is_brief=True)
        if words := effect(plan, after):
            remedy = _remedy(name, f"{change.words}: {words}.", change.flags + flags, after)
            risks = sum(chance < SURE for chance in after._chances.values())
            if remedy.chance >= SURE:
                enough.append(((len(walks[name].steps), useful.index(name)), remedy))
            else:
                others.append(((risks, -remedy.chance, at), remedy))
    remedies = [remedy for _, remedy in sorted(enough or others)]
    is_cut_short = not enough and any(walk.ran_out for walk in walks.values())
    return replace(plan, remedies=remedies, _is_cut_short=is_cut_short)


class _Walk:
    """The `steps` of one kind that are found within so many `trials`.

    They leave the share `rest` of the lateness at the `start`.
    """

    def __init__(self, kind: Kind, start: Trial, trials: int, meter: Meter) -> None:
        self._kind, self._start, self._left, self._meter = kind, start, trials, meter
        self._best, self.steps, self.rest = start, list[Step](), 1.0
        self._add_steps()
        self.ran_out = bool(self.rest and not self._left)
        if not self.rest:  # A later step may have made an earlier one needless.
            self._take_steps_back()
        meter.advance(self._left)

    def _add_steps(self) -> None:
        taken, failed, misses = list[Step](), set[Step](), 0
        while self._left and misses < _PATIENCE and any(self._best.late.values()):
            untried = (step for step in self._kind.steps(self._best) if step not in failed)
            gains = {}
            for step in islice(untried, min(max(self._left // _WIDTH, 1), _WIDTH)):
                trial = self._trial([*taken, step])
                if trial and (gain := self._gain(trial)):
                    gains[step] = gain, trial
                else:
                    failed.add(step)
            misses = 0 if gains else misses + 1
            if gains:
                taken.append(max(gains, key=lambda step: gains[step][0]))
                self._best = gains[taken[-1]][1]
                # Steps that only lower the overflow are useless unless a later one builds on them.
                rest = sum(self._best.late.values()) / sum(self._start.late.values())
                if not rest or rest < self.rest - _WORTH:
                    self.steps, self.rest = taken.copy(), rest

    def _take_steps_back(self) -> None:
        for step in dict.fromkeys(self.steps[:-1]):
            fewer = self.steps.copy()
            fewer.remove(step)
            if self._left and (trial := self._trial(fewer)) and not any(trial.late.values()):
                self.steps, self._best = fewer, trial

    def _trial(self, steps: Sequence[Step]) -> Trial | None:
        self._left -= 1
        self._meter.advance()
        planner = self._start.planner
        with suppress(InputError):  # As when the team grows too large, or no job is left.
            return self._best.then(planner.changed(**self._kind.change(planner, steps).arguments))
        return None

    def _gain(self, trial: Trial) -> float:
        """Return by how much a trial is less late than the best so far, if that counts."""
        # A date that is let go must help the others, unless the table's own dates fix the order.
        dates = self._best.late if trial.work.own else trial.late
        before = sum(self._best.late.get(date, 0) for date in dates) + self._best.overflow
        after = sum(trial.late.values()) + trial.overflow
        return before - after if before - after > _GAIN * before else 0


def _remedy(kind: str, text: str, flags: list[tuple[str, str]], after: TeamPlan) -> Remedy:
    options = []
    for flag, value in flags:  # A value that begins with a dash would pass for a flag.
        options += [f"{flag}={value}"] if value.startswith("-") else [flag, value]
    chance = min([*after._chances.values(), after.target.chance if after.target else 1.0])
    sure = sum((job.chance or 0) >= SURE for job in after.jobs)
    return Remedy(kind, text, options, chance, sure, after.end)
