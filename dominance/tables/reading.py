"""`read`: jobs from a table, as people really save one."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from dominance.base.commands import as_json, flags
from dominance.base.errors import InputError, check_choice
from dominance.base.exact import Number
from dominance.base.text import listing, printable
from dominance.base.unicode_matching import Lookup
from dominance.model.instance import Instance
from dominance.model.origin import USUAL_HOURS_PER_DAY
from dominance.model.schema import COLUMNS
from dominance.tables import options as checks
from dominance.tables.cells.amounts import rough_size
from dominance.tables.cells.dates import DATE_ORDERS
from dominance.tables.cells.headers import header_of, is_special
from dominance.tables.cells.owners import owner_text
from dominance.tables.columns.layout import find_layout
from dominance.tables.columns.roles import Layout, Unclear
from dominance.tables.dependencies.separate_table import link_sheets
from dominance.tables.formats.records import is_graph
from dominance.tables.formats.sources import grids_of
from dominance.tables.options import ReadOptions
from dominance.tables.record import Record, decide
from dominance.tables.rows.selection import checked_where
from dominance.tables.shared.grid import Grid, tidy_all
from dominance.tables.shared.own_format import LINKS
from dominance.tables.shared.refusal import Refusal
from dominance.tables.shared.vocabulary import phrase, phrases
from dominance.tables.tracked_columns import FLAGGED

#: So many guesses are tried, so that a refusal stays quick.
_MOST_GUESSES = 8
#: These only hide what does not fit, so a guess that needs them is not clean.
_EVASIONS = {"skip_invalid", "all_rows"}
#: A hint is tried on so many rows, so that a large table is refused quickly.
_TRIED_ROWS = 5_000


def read(
    source: Any,
    *,
    name: str | None = None,
    lower: str | None = None,
    upper: str | None = None,
    likely: str | None = None,
    weight: str | None = None,
    duration: str | None = None,
    depends_on: str | None = None,
    id: str | None = None,
    columns: str | Sequence[str | None] | None = None,
    spread: str | Number | None = None,
    scale: str | Mapping[str, Number] | None = None,
    unit: str | None = None,
    hours_per_day: Number | None = None,
    days_per_week: Number = 5,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_invalid: bool = False,
    where: str | Sequence[str] | Mapping[str, Any] | None = None,
    all_rows: bool = False,
    sizes: str | Mapping[str, Any] | None = None,
    owner: str | None = None,
    due: str | None = None,
    not_before: str | None = None,
    share_done: str | None = None,
    remaining: str | None = None,
    dates: str | None = None,
    show: str | Sequence[str] | None = None,
    point: str | None = None,
) -> Instance:
    """Read jobs from a table. The result's `notes` and `warnings` say how it was read.

    Parameters
    ----------
    source : path, file, records, mapping of columns, data frame, or networkx.DiGraph
        Files are CSV, TSV, xlsx, JSON, Markdown, GraphML or MS Project's XML. The path ``-`` is
        standard input. A graph's nodes have `lower`, `upper` and perhaps `weight`, `likely` and
        `id`; its edges are dependencies.
    name, lower, upper, likely, weight : str, optional
        The header of that column, where it is not found by itself. ``"none"`` reads none.
        The weight may be a sum or a product of columns, as in ``"A+B"`` or ``"A*B"``.
    duration : str, optional
        The header of one column that holds ranges, or single durations for `spread`.
    depends_on : str, optional
        The header of the column of dependencies, or ``"none"``. If you name the column, a cycle in
        it is an error. Otherwise the cycle's dependencies are left out with a warning.
    id : str, optional
        The header of the column of keys, to which dependencies refer, or ``"none"``.
    columns : str or sequence of str, optional
        Each column's role by position, as in ``"name,skip,lower,upper"``.
    spread : str or number, optional
        How far off a single estimate can be, as ``"20%"`` or 0.2. Single estimates need it.
    scale : str or mapping, optional
        The weight for each word in the `weight` column, as in ``"High=3,Low=1"``.
    unit : str, optional
        The unit of durations that state none.
    hours_per_day, days_per_week : number
        For converting mixed units to hours. A day has 8 hours, unless the file says otherwise.
    sheet : str or int, optional
        A sheet's name or number from 1, or the key of a list in JSON.
    encoding : str, optional
        That of a text file, as in ``"cp1251"``. By default a byte-order mark decides, then UTF-8
        is tried, and last Windows-1252.
    delimiter : str, optional
        One character, or ``"tab"``. By default a comma, semicolon, tab or bar is found.
    decimal : {"point", "comma"}, optional
        The decimal mark, where numbers such as 1,234 leave it open.
    skip_invalid : bool
        Go on without the rows that cannot be read, and list them in the warnings.
    where : str, sequence of str or mapping, optional
        Keep only such rows, as in ``"Owner=Kim,Lee"``, ``"Type!=Epic"`` or ``{"Owner": "Kim"}``.
    all_rows : bool
        Keep groups, finished rows and rows that a sheet's filter hides, as jobs.
    sizes : str or mapping, optional
        The duration for each word, as in ``"S=1..2,M=3..5,L=8"``.
    owner, due, not_before, share_done, remaining : str, optional
        The header of that column, or ``"none"``. Only `plan` goes by these, except that a row
        whose share done is 100 % is finished.
    dates : {"dmy", "mdy"}, optional
        Whether the day or the month comes first, where dates such as 02/03/2027 leave it open.
    show : str or sequence of str, optional
        The headers of your own columns, to be carried into reports, plans, pages and files.
    point : str, optional
        The time that one story point takes, as in ``"4h"``. The durations are then in hours.

    Returns
    -------
    Instance
        `check` shows the same reading, column by column and row by row.

    Raises
    ------
    InputError
        With the place, the cause, and the option that settles it. Messages spell the options as
        on the command line.

    Examples
    --------
    >>> jobs = read([{"Task": "Fix", "Effort": "1-2d"}, {"Task": "Test", "Effort": "≤2h"}])
    >>> jobs.names, jobs.upper, jobs.unit
    (('Fix', 'Test'), array([16.,  2.]), 'h')
    """
    return record_of(source, locals()).instance()


def record_of(
    source: Any,
    given: Mapping[str, Any],
    actual: str | None = None,
    *,
    usual_spread: str | None = None,
) -> Record:
    """Decide how a source is read.

    `given` has keyword arguments of `read`, and `actual` is the header of any actual durations.
    Single durations get the `usual_spread`, unless one is given.
    """
    record = record_in(*opened(source, {**given, "actual": actual, "usual_spread": usual_spread}))
    defaults = (read.__kwdefaults__ or {}).items()
    chosen = (key for key, usual in defaults if given.get(key, usual) is not usual)
    options = {key: as_json(given[key]) for key in chosen}
    return replace(record, origin=record.origin._replace(options=options))


def opened(source: Any, given: Mapping[str, Any]) -> tuple[list[Grid], dict[str, Any]]:
    """Check the arguments of `read`, and return the source's grids and all the arguments."""
    given = {**(read.__kwdefaults__ or {}), "actual": None, "usual_spread": None, **given}
    if _checked(given).depends_on is None and is_graph(source):
        given["depends_on"] = LINKS  # Edges are asked for, so a cycle is an error.
    return grids_of(source, given["encoding"], given["delimiter"]), given


def record_in(grids: list[Grid], given: Mapping[str, Any]) -> Record:
    """Decide how some grids are read, or refuse them with a hint that has been tried."""
    try:
        return _decided(grids, given)
    except Refusal as refusal:
        tops = [replace(grid, rows=grid.rows[:_TRIED_ROWS]) for grid in grids]
        trials = (_tried(tops, given, one) for one in refusal.guesses[:_MOST_GUESSES])
        if (remedy := next(filter(None, trials), None)) is None:
            raise Refusal(str(refusal), refusal.remedy) from None
        caveat = " (with your own numbers)" if remedy.keys() & {"sizes", "scale"} else ""
        raise Refusal(f"{refusal} Try: {printable(flags(remedy))}{caveat}", remedy) from None


def _tried(grids: list[Grid], given: Mapping[str, Any], guess: dict[str, Any]) -> dict[str, Any]:
    """Return a guess if it reads the table. Add what further refusals ask for, to save steps."""
    while True:
        try:
            _decided(grids, {**given, **guess})
            return guess
        except Refusal as refusal:
            further = refusal.remedy or next(iter(refusal.guesses), {})
            if further.keys() <= guess.keys() or further.keys() & _EVASIONS:
                return {}
            guess = guess | {key: value for key, value in further.items() if key not in guess}
        except InputError:
            return {}


def _decided(grids: list[Grid], given: Mapping[str, Any]) -> Record:
    options = _checked(given)
    sheets = link_sheets(grid for grid in grids if not grid.is_part) if len(grids) > 1 else []
    if given["sheet"] is None:
        longest = max(grids, key=lambda grid: len(grid.rows), default=None)
        aside = [sheet.grid for sheet in sheets]
        aside += [grid for grid in grids if grid is not longest and _is_pivot(grid)]
        candidates = [grid for grid in grids if not grid.is_part and grid not in aside]
    else:
        candidates = [_named(grids, given["sheet"])]
    grid, layout = _the_table(candidates or grids, options)
    at = layout.plan_columns.get("hours_per_day")
    stated = grid.plan.hours_per_day if at is None else "".join(layout.profile(at).cells[:1])
    if stated and given["hours_per_day"] is None:  # What is no number is left for the check.
        options = _checked({**given, "hours_per_day": rough_size(stated) or stated})
    others = [other for other in grids if other.title != grid.title]
    if "owner" not in {*layout.about, *options.named} and "name" in layout.columns:
        sheet = next(filter(_assignments_in, others), None)
        if sheet is not None:
            grid = _with_owners(grid, layout, sheet, [one for one in others if one is not sheet])
            layout = find_layout(grid, options)
    if options.spread is None and "duration" in layout.columns:
        options = replace(options, spread=checks.checked_spread(given["usual_spread"]))
    return decide(grid, layout, options, [sheet for sheet in sheets if sheet.grid in others])


def _checked(given: Mapping[str, Any]) -> ReadOptions:
    def text(key: str) -> str | None:
        return None if given[key] is None else str(given[key])

    roles = [spec.key for spec in COLUMNS if spec.help and spec.key in checks.ROLES]
    by_header = [*roles, *FLAGGED, "actual"]
    stated = given["hours_per_day"]
    hours_per_day = USUAL_HOURS_PER_DAY if stated is None else stated
    hours = checks.checked_hours(hours_per_day, given["days_per_week"])
    options = ReadOptions(
        named={role: str(given[role]) for role in by_header if given[role] is not None},
        columns=checks.checked_columns(given["columns"]),
        spread=checks.checked_spread(given["spread"]),
        scale=checks.checked_scale(given["scale"]),
        unit=checks.checked_unit(given["unit"]),
        hours=hours | checks.checked_point(given["point"], hours),
        decimal=checks.checked_decimal(given["decimal"]),
        skip_invalid=bool(given["skip_invalid"]),
        depends_on=text("depends_on"),
        id=text("id"),
        sizes=checks.checked_sizes(given["sizes"]),
        where=checked_where(given["where"]),
        all_rows=bool(given["all_rows"]),
        dates=given["dates"],
        show=checks.checked_show(given["show"]),
    )
    if options.dates is not None:
        check_choice("order of dates", options.dates, DATE_ORDERS)
    if options.columns and (both := options.named.keys() & roles):
        raise InputError(f"Give either --columns or --{min(both)}, not both.")
    return options


def _is_pivot(grid: Grid) -> bool:
    """Tell a sheet that only sums up another, by headers such as "Sum of Hours"."""
    cells = (f"{phrase(cell)} " for _, row in grid.filled_rows(most=5) for cell in row)
    starts = tuple(f"{start} " for start in phrases("headers.special.pivots"))
    return any(cell.startswith(starts) for cell in cells)


def _named(grids: list[Grid], sheet: str | int) -> Grid:
    titled = [grid for grid in grids if grid.title is not None]
    known = {str(number): grid for number, grid in enumerate(titled, start=1)}
    known |= {str(grid.title).strip().casefold(): grid for grid in titled}
    if found := Lookup(known).find(str(sheet).strip().casefold()):
        return found
    there = listing([str(grid.title) for grid in titled], 20) or "none"
    raise InputError(f"There is no sheet '{sheet}'. The file has {there}.")


def _the_table(grids: list[Grid], options: ReadOptions) -> tuple[Grid, Layout]:
    """Take the one grid with a table of jobs. One that is hidden or has no header gives way."""
    found, failures = [], []
    for grid in grids:
        try:
            found.append((grid, find_layout(grid, options)))
        except Refusal as error:
            failures.append((grid, error))
    if not found:
        raise _most_telling(failures)

    ranks = [(not grid.hidden, bool(lay.headers), _is_timed(lay)) for grid, lay in found]
    *_, has_estimates = best = max(ranks)
    tables = [table for table, rank in zip(found, ranks, strict=True) if rank == best]
    rivals = [
        grid
        for grid, error in failures
        if not grid.hidden and (isinstance(error, Unclear) or (error.guesses and not has_estimates))
    ]
    if len(fitting := [grid for grid, _ in tables] + rivals) > 1:
        titles = listing([f"'{grid.title}'" for grid in fitting], 20)
        raise Refusal.suggesting(
            f"{fitting[0].source} has jobs in {titles}. Choose one with --sheet.",
            *({"sheet": grid.title} for grid in fitting),
        )
    grid, layout = tables[0]
    others = (other for other, _ in found if other is not grid and not _assignments_in(other))
    if passed := [str(other.title) for other in others]:
        note = f"Not read, though it may hold jobs too: {listing(passed)} (--sheet)."
        grid = replace(grid, notes=(*grid.notes, note))
    return grid, layout


def _is_timed(layout: Layout) -> bool:
    """Mere dates give way to estimates, and so does the "Work" of a sheet of assignments."""
    column = layout.columns.get("duration")
    return column is None or header_of(layout.header(column)).timed


def _most_telling(failures: list[tuple[Grid, Refusal]]) -> InputError:
    """Report on a grid that seems to hold a table, or else on the longest."""
    if not failures:
        return InputError("The workbook has no sheet of cells.")

    def promise(failure: tuple[Grid, Refusal]) -> tuple[bool, bool, int]:
        grid, error = failure
        return isinstance(error, Unclear), bool(error.guesses), len(grid.rows)

    *rest, (_, error) = sorted(failures, key=promise)
    others = listing([str(grid.title) for grid, _ in rest])
    message = f"{error} Also tried: {others} (--sheet)." if others else str(error)
    return Refusal(message, guesses=error.guesses)


def _assignments_in(grid: Grid) -> list[tuple[str, str]]:
    """Return the task and the resource of each row, if the grid is MS Project's assignments."""
    top, headers = next(grid.filled_rows(), (0, []))
    columns = [
        tidy_all(grid.column(at, top + 1))
        for kind in ("assigned_tasks", "assigned_resources")
        for at in [at for at, header in enumerate(headers) if is_special(header, kind)][:1]
    ]
    return [pair for pair in zip(*columns, strict=True) if all(pair)] if len(columns) == 2 else []


def _with_owners(grid: Grid, layout: Layout, sheet: Grid, others: Sequence[Grid]) -> Grid:
    """Add a column of owners from a `sheet` of assignments. One of the `others` lists materials."""
    rows = (cells for other in others for _, cells in other.filled_rows(most=len(other.rows)))
    marked = (row for row in rows if any(is_special(cell, "materials") for cell in row))
    materials = {cell for row in marked for cell in row}
    runs: dict[str, list[str]] = {}
    for task, run in groupby(_assignments_in(sheet), key=lambda pair: pair[0]):
        people = [resource for _, resource in run if resource not in materials]
        runs.setdefault(task, []).append(owner_text(people))

    # The sheet follows the order of the tasks, which tells those of one name apart.
    names = tidy_all(grid.column(layout.columns["name"], layout.start))
    counts = Counter(names)
    runs |= {task: ["; ".join(own)] for task, own in runs.items() if counts[task] == 1}
    owners = {task: iter(own) for task, own in runs.items() if counts[task] == len(own)}
    unclear = [task for task in runs if task not in owners]
    cells = ["Resource Names", *(next(owners[name]) if name in owners else "" for name in names)]
    width, table = max(map(len, grid.rows)), list(grid.rows)
    for row, cell in enumerate(cells, start=layout.start - 1):
        table[row] = [*table[row], *[""] * (width - len(table[row])), cell]
    warning = f"Left out assignments whose task is unclear: {listing(unclear)}. Rename the tasks."
    notes = (*grid.notes, f"The owners are from {sheet.part}.")
    return replace(grid, rows=table, notes=notes, plan_warnings=(warning,) if unclear else ())
