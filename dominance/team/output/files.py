"""A plan as a table: a row for each open job, which reads back as what the plan was made from."""

import json
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import count, filterfalse
from typing import Any

from dominance.model.dependencies import joined_links
from dominance.model.instance import Instance, shown_in
from dominance.model.tracked import Lag
from dominance.tables.cells.lags import lags_cell
from dominance.tables.cells.owners import owner_text
from dominance.tables.options import checked_hours
from dominance.tables.shared.own_format import ID, LINKS, MEMBER_OF, PLAN_ENDS_WITH
from dominance.tables.tracked_columns import TRACKED_COLUMNS
from dominance.tables.writing import encoded, number_cells, with_shown
from dominance.team.output.figures import PlanFigures
from dominance.team.problem.open_jobs import in_unit

#: A job lists up to so many others by name.
_SPELLED = 100
#: Each round gives a list one more group. Only ranges that all differ would need more.
_ROUNDS = 10

#: A list is known by its row and by the terms of its lags, or None for the dependencies.
_Key = tuple[int, Lag | None]

_COMMENTS = {
    "people": "Who does the job in this plan. --as-listed keeps this assignment.",
    "done_on": "The job is done by then with a chance of 50%.",
    "sure_on": "The job is done by then with a chance of 85%.",
    "chance": "The chance of meeting the due date, from 0 to 1.",
    "lags": "Types and lags of links. A lag with no unit is working time; eh is elapsed hours.",
    MEMBER_OF: "The job's groups. To depend on a group is to depend on every job in it.",
    "as_read": "The duration that goes with the table's own dates, before any revision.",
    "lower": "From here on, the columns are what the plan was made from.",
}
#: The header for each field that a table keeps if it is forecast as it stands.
_OWN_DATES = {"start": "own_start", "end": "own_end"}
_OWN_DATES |= {key: key for key in ("start_share", "end_share", "as_read")}
#: These settings are written as the table had them.
_PASSED_ON = ("own_dates", "workdays", "holidays", "away", "hours_per_day")


def plan_bytes(plan: PlanFigures, form: str) -> bytes:
    """Return the content of a .csv, .xlsx or .json file."""
    if form == "json":
        return json.dumps(plan.to_dict(), indent=1, allow_nan=False).encode() + b"\n"
    if form == "xlsx" and plan.unit in ("s", "ms"):  # People read a workbook, and not in seconds.
        hours = checked_hours(plan._table.origin.hours_per_day, len(plan.basis["workdays"]))
        plan = replace(plan, _table=in_unit(plan._table, "h", hours))
    jobs, table = _columns(plan)
    table[LINKS] = list(map(joined_links, table[LINKS]))
    return encoded(jobs, with_shown(table, jobs), form, facts={}, comments=_COMMENTS)


def stored_rows(plan: PlanFigures) -> list[dict[str, Any]]:
    """Return that table for the plan's JSON, without the forecast, which it has elsewhere."""
    jobs, table = _columns(plan, forecast=False)
    return [row | {"shown": shown_in(jobs, at)} for at, row in enumerate(as_rows(table))]


def given_columns(jobs: Instance) -> dict[str, Sequence[Any]]:
    """Return all that a plan takes from the table, but the names."""
    numbers = {key: list(cells) for key, cells in number_cells(jobs).items()}
    depends_on, lags, member_of = _through_groups(jobs)
    rarer = {
        "lags": list(map(lags_cell, lags)),
        MEMBER_OF: [joined_links(labels) or None for labels in member_of],
        "elapsed": ["yes" if job.elapsed else None for job in jobs.tracked],
        "effort": ["yes" if job.is_effort else None for job in jobs.tracked],
    }
    for key, header in _OWN_DATES.items() if jobs.origin.plan.own_dates else ():
        rarer[header] = [getattr(job, key) for job in jobs.tracked]
    return {
        ID: jobs.ids or [None] * len(jobs),
        **{key: numbers[key] for key in ("lower", "likely", "upper", "weight") if key in numbers},
        LINKS: depends_on,
        **{
            column.written_as or column.key: list(map(column.write, jobs.tracked))
            for column in TRACKED_COLUMNS
            if column.write
        },
        **{key: cells for key, cells in rarer.items() if set(cells) != {None}},
    }


def _columns(plan: PlanFigures, forecast: bool = True) -> tuple[Instance, dict[str, Sequence[Any]]]:
    jobs = plan._table.take(plan._table.rows_of([*plan.order, *plan.waiting]))
    by_name = {job.name: job for job in plan.jobs}

    def planned(key: str, written: Any) -> list[Any]:
        values = (getattr(by_name.get(name), key, None) for name in jobs.names)
        return [None if value is None else written(value) for value in values]

    given = given_columns(jobs)
    table = {"position": range(1, len(jobs) + 1), "job": jobs.names, ID: given.pop(ID)}
    table["people"] = planned("people", owner_text)
    if forecast and plan.start:
        table |= {
            key: planned(key, date.fromisoformat) for key in ("starts_on", "done_on", "sure_on")
        }
    elif forecast:
        table |= {key: planned(key, _rounded) for key in ("starts", "done_by", "sure_by")}
    table["due"] = given.pop("due")
    if forecast:
        table["chance"] = planned("chance", _rounded)
    settings = {key: value for key in _PASSED_ON if (value := getattr(jobs.origin.plan, key))}
    if plan.basis.get("unowned") == "nobody":  # A plan of format version 3 has no such key.
        settings["unowned"] = "nobody"
    if plan._unlimited:
        settings["unlimited"] = owner_text(plan._unlimited)
    settings |= {"law": plan.law, PLAN_ENDS_WITH: plan.drift}
    table |= given | {key: [value] * len(jobs) for key, value in settings.items()}
    return jobs, table


def as_rows(table: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    """Turn columns into rows for JSON."""
    columns = (
        [str(cell) if isinstance(cell, date) else cell for cell in cells]
        for cells in table.values()
    )
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def _rounded(estimate: float) -> float:
    return float(f"{estimate:.4g}")


def _through_groups(jobs: Instance) -> tuple[list[list[str]], list[list[Lag]], list[list[str]]]:
    """Return by row the dependencies, the lags, and the groups that the job is in.

    Where one phase waits for another, each of its jobs would list the whole of that phase. So long
    lists become groups, and a file grows with the jobs and not with the pairs.
    """
    waits_for, name_at = jobs.links.waits_for(), jobs.names.__getitem__
    lists: dict[_Key, list[str]] = defaultdict(list)
    lags = [list(job.lags) for job in jobs.tracked]
    for row, own in enumerate(lags):
        lists[row, None] = list(map(name_at, waits_for.get(row, ())))
        if len(own) > _SPELLED:
            for lag in own:
                if lag.first in jobs and not lag.is_done:
                    lists[row, lag._replace(first="")].append(lag.first)
            # Of equal lags after jobs that are closed, only the last one can hold anything up.
            closed = (lag for lag in own if lag.is_done or lag.first not in jobs)
            by_date = sorted(closed, key=lambda lag: lag.done_on or date.min)
            lags[row] = list({(lag.terms, bool(lag.done_on)): lag for lag in by_date}.values())

    member_of = defaultdict(list)
    for members, label in _take_groups_out(lists, jobs).items():
        for name in members:
            member_of[name].append(label)
    for (row, terms), names in lists.items():
        lags[row] += [terms._replace(first=name) for name in names] if terms else []
    depends_on = [lists[row, None] for row in range(len(jobs))]
    return depends_on, lags, [member_of[name] for name in jobs.names]


def _take_groups_out(lists: dict[_Key, list[str]], jobs: Instance) -> dict[frozenset[str], str]:
    """Put a label for the names that long lists share, in place. Return each group's label."""
    free_labels = (label for number in count(1) if (label := f"Group {number}") not in jobs)
    labels = defaultdict[frozenset[str], str](free_labels.__next__)  # A new group takes the next.
    groups_in = defaultdict(list)
    # Lists that are nearly equal nearly always have the same name with the least hash.
    hashes = {name: zlib.crc32(name.encode(errors="surrogatepass")) for name in jobs.names}
    for _ in range(_ROUNDS):
        alike = defaultdict(list)
        for (row, terms), names in lists.items():
            if len(names) > _SPELLED:
                alike[terms, min(names, key=hashes.__getitem__)].append((row, terms))
        for keys in alike.values():
            shared = frozenset(lists[keys[0]]).intersection(*map(lists.__getitem__, keys))
            for key in keys:
                lists[key] = list(filterfalse(shared.__contains__, lists[key]))
                groups_in[key].append(labels[shared])
    lists |= {key: groups + lists[key] for key, groups in groups_in.items()}
    return labels
