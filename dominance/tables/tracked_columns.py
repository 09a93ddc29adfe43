"""The columns of people, dates and progress: how each is confirmed, parsed, written and labelled.

The reader, the flags and a plan's files all follow `TRACKED_COLUMNS`. docs/architecture.md says how
to add one.
"""

import re
from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from dominance.model.tracked import Moment, Tracked
from dominance.tables.cells.amounts import is_blank, looks_numeric
from dominance.tables.cells.dates import looks_like_date, parse_date
from dominance.tables.cells.numerals import BadCell
from dominance.tables.cells.owners import owner_text
from dominance.tables.cells.profiles import Profile
from dominance.tables.cells.progress import status_of
from dominance.tables.shared.grid import Listed
from dominance.tables.shared.vocabulary import phrase, phrases

if TYPE_CHECKING:
    from dominance.tables.values.tracked import Context

_PERCENT = re.compile(r"%|(?<![a-z])(?:pct|percent|percentage)\b|(?-i:Pct|Percent)", re.I)
#: Numbers under "Staff ID" are people, but under "Staff" they count them.
_ID = re.compile(r"(?:(?<![a-z])(?:id|no|nr|number|code)|#)\W*$", re.I)
#: A spreadsheet's numbers for the days from 2009 to 2064, as a CSV file may have them.
_DAY_NUMBER = re.compile(r"[45]\d{4}(\.\d+)?")


class TrackedColumn(NamedTuple):
    """One column. Its `key` names its header words, which are [about.KEY] in vocabulary.toml."""

    key: str
    #: Tells whether the cells under such a header are what it promises.
    confirms: Callable[[Profile, str], bool]
    #: Turns a cell that is not blank into the field `key` of `Tracked`, or raises `BadCell`.
    parse: Callable[[str, "Context"], object] | None = None
    #: Gives a job's cell in a plan's files, under `written_as` or else under the key.
    write: Callable[[Tracked], object] | None = None
    written_as: str | None = None
    #: Whether its written header gets the jobs' unit.
    has_unit: bool = False
    #: What a message calls it. Only a column with a label has a flag, and can stop a plan.
    label: str = ""
    #: What the flag's help says that it holds.
    holds: str = ""
    #: Whether it may tell a job's state. A table may have several such columns.
    tells_state: bool = False

    @property
    def has_dates(self) -> bool:
        """Columns of dates settle the order of day and month for each other."""
        return self.confirms in (_are_dates, _has_a_date)


def _are_dates(cells: Profile, header: str) -> bool:
    return cells.dates


def _has_a_date(cells: Profile, header: str) -> bool:
    return any(looks_like_date(cell, is_expected=True) for cell in cells.distinct)


def _are_shares(cells: Profile, header: str) -> bool:
    return cells.percentages or (cells.shares and bool(_PERCENT.search(header)))


def _are_amounts(cells: Profile, header: str) -> bool:
    return cells.numbers and not _PERCENT.search(header)


def read_date(cell: str, column: "Context") -> date | None:
    if phrase(cell) in phrases("calendar.undated"):
        return None
    return parse_date(cell, column.date_order)


def own_date(cell: str, order: str | None) -> date | None:
    if is_blank(cell) or phrase(cell) in phrases("calendar.undated"):
        return None
    if not 1900 < (day := parse_date(cell, order)).year < 3000:  # A calendar cannot reach it.
        raise BadCell("is too far from today")
    return day


def _moment(cell: str, column: "Context") -> Moment | None:
    """Read a date, or else a time from the start."""
    if looks_like_date(cell) or not looks_numeric(cell):
        return read_date(cell, column)
    if _DAY_NUMBER.fullmatch(cell) and column.unit not in ("s", "ms"):
        raise BadCell("seems to be a spreadsheet's number of a day; format it as a date")
    first, last = column.amount(cell)
    if first != last or column.profile.dates:  # A range, or a number among dates, is a mistake.
        return read_date(cell, column)
    return first


def read_share(cell: str, column: "Context") -> float | None:
    if cell not in column.shares and (status_of(cell) or looks_like_date(cell)):
        return None
    if not 0 <= column.shares.get(cell, -1) <= 1:
        raise BadCell("is not a share from 0 to 100%")
    return float(column.shares[cell])


def _remaining_cell(job: Tracked) -> float | str | None:
    if job.remaining is None:
        return None
    least, most = job.remaining
    return least if least == most else f"{least!r} to {most!r}"


#: In the order of the flags, and of a plan's files.
TRACKED_COLUMNS = (
    TrackedColumn(
        "owner",
        confirms=lambda cells, header: cells.people or bool(cells.codes and _ID.search(header)),
        parse=lambda cell, _: tuple(cell.items) if isinstance(cell, Listed) else str(cell),
        write=lambda job: owner_text(job.owner) if isinstance(job.owner, tuple) else job.owner,
        label="the owner",
        holds="who does each job",
    ),
    TrackedColumn(
        "due",
        confirms=_are_dates,
        parse=_moment,
        write=lambda job: job.due,
        label="the due date",
        holds="due dates",
    ),
    TrackedColumn(
        "not_before",
        confirms=_are_dates,
        parse=_moment,
        write=lambda job: job.not_before,
        label="the not-before date",
        holds="the earliest days to start",
    ),
    TrackedColumn(
        "share_done",
        confirms=_are_shares,
        parse=read_share,
        write=lambda job: job.share_done,
        label="the share done",
        holds="how much of each job is done",
        tells_state=True,
    ),
    TrackedColumn(
        "remaining",
        confirms=_are_amounts,
        parse=lambda cell, column: column.amount(cell),
        write=_remaining_cell,
        has_unit=True,
        label="the remaining work",
        holds="the work that is left",
    ),
    TrackedColumn(
        "status",
        confirms=lambda cells, _: cells.statuses,
        write=lambda job: job.state,
        written_as="state",
        tells_state=True,
    ),
    # Its cells may be ticks, dates or shares, so only a header that is sure will do.
    TrackedColumn("done", confirms=lambda cells, _: False, tells_state=True),
    TrackedColumn("start", _has_a_date, lambda cell, column: own_date(cell, column.date_order)),
    TrackedColumn("end", _has_a_date, lambda cell, column: own_date(cell, column.date_order)),
    TrackedColumn("start_share", confirms=_are_amounts, parse=read_share),
    TrackedColumn("end_share", confirms=_are_amounts, parse=read_share),
    TrackedColumn("as_read", _are_amounts, lambda cell, column: column.amount(cell)[0]),
    TrackedColumn("spent", _are_amounts, lambda cell, column: column.amount(cell)[0]),
    # These two give a due date or a not-before date.
    TrackedColumn("constraint", confirms=lambda cells, _: cells.words),
    TrackedColumn("constraint_date", confirms=_are_dates),
)

#: The columns that the user can name with a flag, by key.
FLAGGED = {column.key: column for column in TRACKED_COLUMNS if column.label}
