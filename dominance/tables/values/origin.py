"""What the jobs remember of their table: how it was read, and the user's own columns."""

from collections.abc import Sequence
from itertools import chain
from pathlib import PurePath

from dominance.base.errors import InputError
from dominance.base.text import short
from dominance.model.origin import FROM_DATES, IGNORE, USUAL_DAYS_PER_WEEK, Origin, PlanSettings
from dominance.tables.cells.amounts import ELAPSED_HOURS, parse_weight
from dominance.tables.cells.numerals import BadCell, decimal_mark_of
from dominance.tables.columns.about import is_about
from dominance.tables.columns.roles import columns_named
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body
from dominance.tables.values.account import left_out
from dominance.tables.values.durations import Durations


def read_origin(
    body: Body,
    durations: Durations,
    options: ReadOptions,
    filled: tuple[str, ...],
    owners: tuple[str, ...],
) -> Origin:
    """Record how the table was read. It `filled` some fields of the jobs' `Tracked`."""
    days_per_week = options.hours["weeks"] / options.hours["d"]
    has_converted_weeks = durations.mixed and "weeks" in durations.units
    is_settled = days_per_week != USUAL_DAYS_PER_WEEK or has_converted_weeks
    file = PurePath(body.grid.source)
    return Origin(
        spread=durations.has_spread,
        hours_per_day=options.hours["d"],
        days_per_week=days_per_week if is_settled else None,
        in_days=not durations.units.isdisjoint({"d", "weeks", *ELAPSED_HOURS}),
        source=file.name if file.suffix else None,  # Data and streams have no name.
        plan=_plan_settings(body),
        read=len(body.rows),
        left_out=left_out(body, durations),
        filled=filled,
        plan_warnings=tuple(body.plan_warnings),
        owners=owners,
    )


def _plan_settings(body: Body) -> PlanSettings:
    layout, settings = body.layout, body.grid.plan
    for header in map(layout.header, layout.about.get("not_before", ())):
        if is_about(header, ["start"]) and not is_about(header, ["not_before"]):
            return settings._replace(own_dates=IGNORE)  # The user gave the starts another role.
    if not layout.plan_columns:
        return settings._replace(own_dates=FROM_DATES) if layout.from_dates else settings
    cells = (next(filter(None, body.plan_column(key)), None) for key in PlanSettings._fields)
    drift, *others = cells
    if drift is None:
        return PlanSettings(None, *others)
    try:
        share = parse_weight(drift, decimal_mark_of(drift, body.grid)).value
    except BadCell:
        raise InputError(f"{body.grid.label}: the drift '{short(drift)}' is no number.") from None
    return PlanSettings(float(share), *others)


def read_shown(body: Body, wanted: Sequence[str]) -> dict[str, list[str]]:
    """Return the columns that --show names. Those that share a header are joined."""
    headers, shown = body.layout.headers, {}
    # A header may hold a comma itself.
    parts = ([text] if columns_named(headers, text) else text.split(",") for text in wanted)
    for name in filter(str.strip, chain.from_iterable(parts)):
        if not (columns := columns_named(headers, name)):
            raise body.no_column("--show", name)
        rows = zip(*map(body.column, columns), strict=True)
        texts = [[item for cell in row for item in getattr(cell, "items", [cell])] for row in rows]
        shown[str(headers[columns[0]])] = [", ".join(filter(None, items)) for items in texts]
    return shown
