"""What the jobs remember of their table: how it was read, what was left out, and own columns."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import PurePath

from dominance.base.errors import InputError
from dominance.base.text import counted, short
from dominance.base.time_scale import as_work
from dominance.model import origin
from dominance.model.origin import FROM_DATES, IGNORE, Absent, Origin, PlanSettings
from dominance.tables.cells import amounts
from dominance.tables.cells.numerals import BadCell, decimal_mark_of
from dominance.tables.cells.progress import CLOSED, status_of
from dominance.tables.columns.about import is_about
from dominance.tables.columns.layout import DURATIONS
from dominance.tables.columns.roles import columns_named
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body, Fate
from dominance.tables.values.durations import Durations

#: Work that is still to do, by the words that follow its count.
_WORK = {
    Fate.FILTERED: "hidden by the sheet's filter",
    Fate.UNSELECTED: "by --where",
    Fate.UNESTIMATED: "without an estimate",
    Fate.INVALID: "that cannot be read",
}
#: Rows that are no work of their own, by their noun.
_NOUNS = {
    Fate.GROUP: "group",
    Fate.PART: "part",
    Fate.TOTAL: "total",
    Fate.HEADING: "heading",
    Fate.LINK: "further link",
}
#: Parsing is slow, so more different estimates than this are not added up.
_MOST_PARSED = 5_000


def read_origin(
    body: Body,
    durations: Durations,
    options: ReadOptions,
    filled: tuple[str, ...],
    owners: tuple[str, ...],
    key_column: int | None,
) -> Origin:
    """Record how the table was read. It `filled` some fields of the jobs' `Tracked`."""
    days_per_week = options.hours["weeks"] / options.hours["d"]
    has_converted_weeks = durations.mixed and "weeks" in durations.units
    is_settled = days_per_week != origin.USUAL_DAYS_PER_WEEK or has_converted_weeks
    file = PurePath(body.grid.source)
    return Origin(
        spread=durations.has_spread,
        hours_per_day=options.hours["d"],
        days_per_week=days_per_week if is_settled else None,
        in_days=not durations.units.isdisjoint({"d", "weeks", *amounts.ELAPSED_HOURS}),
        source=file.name if file.suffix else None,  # Data and streams have no name.
        plan=_plan_settings(body),
        read=len(body.rows),
        left_out=left_out(body, durations),
        filled=filled,
        plan_warnings=tuple(body.plan_warnings),
        owners=owners,
        absent=tuple(_absent(body, key_column)),
    )


def _absent(body: Body, key_column: int | None) -> Iterator[Absent]:
    """Yield the rows that are no jobs now, but may have been in an earlier week."""
    statuses = body.layout.about.get("status", ())
    for fate in (Fate.FINISHED, *_WORK, *_NOUNS):
        for row in body.rows_that_are(fate):
            why = origin.FINISHED if fate is Fate.FINISHED else origin.LEFT_OUT
            if row in body.cancelled:
                why = origin.CANCELLED
            elif fate is not Fate.FINISHED:  # As with --where Status=Open, it may be done anyway.
                states = (status_of(body.text(row, at)) for at in statuses)
                why = next((state for state in states if state in CLOSED), why)
            key = None if key_column is None else str(body.text(row, key_column))
            yield Absent(str(body.verdicts[row].name), key or None, why)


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
        share = amounts.parse_weight(drift, decimal_mark_of(drift, body.grid)).value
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


def left_out(body: Body, durations: Durations) -> tuple[str, ...]:
    """Return the entries of the account, such as "5 finished (61 h)" and "3 groups"."""
    closed, entries = set(body.rows_that_are(Fate.FINISHED)), []
    work = {origin.FINISHED: closed - body.cancelled, origin.CANCELLED: closed & body.cancelled}
    work |= {words: set(body.rows_that_are(fate)) for fate, words in _WORK.items()}
    for words, unsorted in work.items():
        if rows := sorted(unsorted):
            entries.append(f"{len(rows):,} {words}{_work_in(body, rows, durations)}")
    for fate, noun in _NOUNS.items():
        if rows := body.rows_that_are(fate):
            entries.append(counted(len(rows), noun))
    columns = [at for role, at in body.layout.columns.items() if role in DURATIONS]
    above = sum(
        any(amounts.looks_numeric(body.text(row, at)) for at in columns)
        for row in range(body.layout.top)
    )
    return (*entries, f"{above:,} above the header") if above else tuple(entries)


def _work_in(body: Body, rows: list[int], durations: Durations) -> str:
    """Add the rows' estimates up, unless one of them cannot be read."""
    columns = body.layout.columns
    if "unit" in columns:  # `Durations.amount` knows a column's unit, but not a row's.
        return ""
    roles = ("lower", "upper") if "lower" in columns else ("duration",)
    ranges = []
    for role in roles:
        cells = Counter(body.column(columns[role], rows))
        if len(cells) > _MOST_PARSED:
            return ""
        try:
            ranges.append(_sum_of(cells, body.layout.unit(role), durations))
        except BadCell:
            return ""
    least, most = ranges[0][0], ranges[-1][1]
    if most == 0 or least > most:
        return ""
    return f" ({as_work(least, most, durations.unit_as_spelled)})"


def _sum_of(cells: Counter[str], unit: str | None, durations: Durations) -> tuple[float, float]:
    """Return the sums of some cells' lower ends, and of their upper ends."""
    least = most = 0.0
    for cell, times in cells.items():
        if not amounts.is_blank(cell):
            lower, upper = durations.amount(amounts.without_remark(cell), unit)
            least, most = least + times * lower, most + times * upper
    return least, most
