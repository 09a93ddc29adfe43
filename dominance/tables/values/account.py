"""How many rows were left out of a table, as what, and how much work they hold."""

from collections import Counter

from dominance.base.text import counted, span
from dominance.tables.cells.amounts import is_blank, looks_numeric, without_remark
from dominance.tables.cells.numerals import BadCell
from dominance.tables.columns.layout import DURATIONS
from dominance.tables.rows.body import Body
from dominance.tables.rows.fates import Fate
from dominance.tables.values.durations import Durations

#: Work, by the words that follow its count.
_WORK = {
    Fate.FINISHED: "finished",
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


def left_out(body: Body, durations: Durations) -> tuple[str, ...]:
    """Return the entries of the account, such as "5 finished (61 h)" and "3 groups"."""
    entries = []
    for fate, words in _WORK.items():
        if rows := body.rows_that_are(fate):
            entries.append(f"{len(rows):,} {words}{_work_in(body, rows, durations)}")
    for fate, noun in _NOUNS.items():
        if rows := body.rows_that_are(fate):
            entries.append(counted(len(rows), noun))
    columns = [at for role, at in body.layout.columns.items() if role in DURATIONS]
    above = sum(
        any(looks_numeric(body.text(row, at)) for at in columns) for row in range(body.layout.top)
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
        if not is_blank(cell):
            lower, upper = durations.amount(without_remark(cell), unit)
            least, most = least + times * lower, most + times * upper
    return least, most


def as_work(least: float, most: float, unit: str | None) -> str:
    """Write a sum of estimates. Nobody thinks in a tracker's seconds.

    >>> as_work(5400, 5400, "s"), as_work(90, 120, "s")
    ('1.5 h', '90 to 120 s')
    """
    per_hour = {"s": 3600, "ms": 3_600_000}.get(unit or "")
    if per_hour and most >= per_hour:
        return span(least / per_hour, most / per_hour, "h")
    return span(least, most, unit)
