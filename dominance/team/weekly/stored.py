"""The plan that `since` gives: loaded and checked, with the options that made it."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any, NamedTuple

from dominance.base.errors import InputError
from dominance.base.unit_names import plain_unit
from dominance.model.laws import law_for
from dominance.model.origin import USUAL_HOURS_PER_DAY
from dominance.tables.cells.lags import CLOCK_HOURS
from dominance.tables.cells.owners import key_of, names_in
from dominance.tables.formats.own import is_plan, plan_rows
from dominance.tables.formats.sources import content_of
from dominance.tables.reading import read
from dominance.team.forecast.causes import SURE
from dominance.team.output.change_wording import typed
from dominance.team.output.figures import Times
from dominance.team.output.result import TeamPlan
from dominance.team.problem.calendar import DAYS
from dominance.team.problem.people import ANY, UNOWNED
from dominance.team.timing.queues import CHOSEN

#: As the value of an option, it takes back the one that an earlier plan had.
CLEARED = "none"


class Said(NamedTuple):
    """What a plan said of one job. `left` is the range of its work."""

    people: list[str]
    left: tuple[float, float]
    starts_on: str | None
    done_on: str | None
    is_at_risk: bool


class StoredPlan:
    """A plan, its JSON or its file, which a message calls by its `label`.

    `content` is its JSON, without any plan that it was `compared_with`. `jobs` has the open jobs
    that it was made from, and `said` what it said of those that it planned, by name.
    """

    def __init__(self, since: Any, label: str = "(the plan given)") -> None:
        stored = since.to_dict() if isinstance(since, TeamPlan) else since
        if isinstance(since, str | os.PathLike):
            label, text = content_of(since)
            try:
                stored = json.loads(text)
            except (ValueError, RecursionError):
                stored = None
        if not is_plan(stored):
            raise InputError(
                f"--since {label} is not a saved plan. Give the JSON that 'plan -o last.json' or "
                "'plan --json' wrote."
            )
        plan_rows(stored, label)
        self.label, self.content = label, dict(stored)
        self.compared_with = self.content.pop("compared_with", None)
        try:
            self._take_apart(self.content)
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            cause = error if isinstance(error, InputError) else "parts of it are missing or changed"
            raise InputError(
                f"--since {label} is not a complete plan: {cause}".rstrip(".") + "."
            ) from None

    def _take_apart(self, stored: Mapping[str, Any]) -> None:
        self.jobs = read(stored)
        # Format version 3 lacks these keys, and the options.
        self.basis = {"unowned": UNOWNED[0], **stored["basis"]}
        self.queues_from = stored.get("queues_from", CHOSEN)
        self.goal, self.start = self.basis["goal"], _date(stored["start"])
        self.paces = {str(name): pace for name, pace in self.basis["people"].items()}
        self.away = {
            str(name): [(str(_date(first)), str(_date(last))) for first, last in stretches]
            for name, stretches in self.basis["away"].items()
        }
        self.holidays = list(map(str, self.basis["holidays"]))
        self.options = dict(stored["options"]) if "options" in stored else self._options_of_basis()
        self.order = list(map(str, stored["order"]))
        self.queues = {
            key_of(one): list(map(str, queue)) for one, queue in stored["queues"].items()
        }
        self.end = _checked_times(stored["end"])
        self.said = {
            self.jobs[job["name"]].name: Said(
                list(map(str, job["people"])),
                (float(job["lower"]), float(job["upper"])),
                _date(job["starts_on"]),
                _date(job["done_on"]),
                job["chance"] is not None and job["chance"] < SURE,
            )
            for job in stored["jobs"]
        }

    def _options_of_basis(self) -> dict[str, Any]:
        """Return the options that give an older plan's basis, as far as it is not the usual one."""
        basis, hours = self.basis, USUAL_HOURS_PER_DAY
        if basis["day"] and (unit := plain_unit(self.jobs.unit)) in ("h", "min", "s"):
            hours = round(basis["day"] * CLOCK_HOURS[str(unit)], 9)
        found = {
            "hours_per_day": (hours, USUAL_HOURS_PER_DAY),
            "people": (self._people_of_basis(), {}),
            "unowned": (basis["unowned"], UNOWNED[0]),
            "workdays": (list(basis["workdays"]), list(DAYS[:5])),
            "holidays": (self.holidays, []),
            "away": (away_texts(self.away), []),
            "goal": (self.goal, "value"),
            "law": (basis["law"], law_for(self.jobs, None)),
            "drift": (float(basis["drift"]), None),  # Its default depends on the table as read.
        }
        return {key: value for key, (value, usual) in found.items() if value != usual}

    def _people_of_basis(self) -> Any:
        """A basis lists everyone, with each member of a crew under its name and a number."""
        cells, known = {job.owner for job in self.jobs.tracked}, set(map(key_of, self.paces))
        owners = {key_of(name) for cell in cells for name in names_in(cell, known)}
        if set(self.paces.values()) == {ANY}:
            return ANY
        people: dict[str, Any] = {}
        for name, pace in self.paces.items():
            crew = re.sub(r" \d+$", "", name)
            if key_of(crew) in owners and crew not in self.paces:
                people[crew] = people.get(crew, 0) + 1
            elif pace != 1 or key_of(name) not in owners or len(names_in(name)) > 1:
                people[name] = pace
        if people and all(re.fullmatch(r"Person \d+", name) for name in people):
            return len(self.paces) if len(self.paces) > 1 else {}
        return people


def away_texts(away: Mapping[str, Any]) -> list[str]:
    """Undo `away_from_text`."""
    return [
        f"{name}={first}..{last}" for name, stretches in away.items() for first, last in stretches
    ]


@contextmanager
def reusing(given: Mapping[str, Any], stored: StoredPlan | None) -> Iterator[dict[str, Any]]:
    """Yield some options, with an earlier plan's for those that are None, and without the cleared.

    An error that speaks of an option which the user has not given says where it came from.
    It may spell the name with a dash or a space.
    """
    earlier = stored.options if stored else {}
    reused = {key: earlier[key] for key in given if given[key] is None and key in earlier}
    cleared = [key for key, value in given.items() if str(value) in (CLEARED, str([CLEARED]))]
    try:
        yield {**given, **reused, **dict.fromkeys(cleared)}
    except InputError as error:
        named = (key for key in reused if re.search(rf"\b{key.replace('_', '.')}\b", str(error)))
        if blamed := typed({key: reused[key] for key in named}):
            error.args = (f"{error} The earlier plan has {blamed}. Give another value, or none.",)
        raise


def _date(text: Any) -> str | None:
    return None if text is None else str(date.fromisoformat(text))


def _checked_times(stored: Mapping[str, Any]) -> Times:
    earliest, latest = (stored[key] and float(stored[key]) for key in ("earliest", "latest"))
    dates = _date(stored["done_on"]), _date(stored["sure_on"])
    return Times(float(stored["done_by"]), float(stored["sure_by"]), earliest, latest, *dates)
