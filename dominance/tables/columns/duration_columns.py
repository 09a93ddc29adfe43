"""Which columns hold the durations: two bounds or else one duration, and a likely value."""

from collections.abc import Mapping
from itertools import product
from typing import TypeVar

from dominance.base.commands import flags
from dominance.tables.cells.grades import grade_among
from dominance.tables.cells.headers import field_name, has_word, header_of, is_special, is_work
from dominance.tables.columns.guesses import may_be_durations
from dominance.tables.columns.roles import BY_HEADER, Layout, Unclear
from dominance.tables.options import ReadOptions

T = TypeVar("T")

#: Pairs of columns are tried, so a row of thousands of bounds must be cut short.
_MOST_RIVALS = 50

#: The units in which trackers export time: how many make a minute, and their word.
_TRACKER_UNITS = {"s": (60, "seconds"), "ms": (60_000, "milliseconds")}


def find_durations(layout: Layout, options: ReadOptions) -> bool:
    """Give the roles of durations, and tell whether the header has them."""
    named = dict(layout.columns)
    one_column_for_both = "lower" in named and named["lower"] == named.get("upper")
    if "duration" in named or one_column_for_both:
        column = named["duration"] if "duration" in named else named["lower"]
        for bound in named.keys() & {"lower", "upper"}:
            del layout.reasons[layout.columns.pop(bound)]
            layout.reasons[named[bound]] = "the duration is read instead"
        layout.give("duration", [column], "you named it")
    elif not _find_bounds(layout) and not _find_single(layout, options):
        return False
    if layout.is_open("likely"):
        _find_likely(layout)
    return True


def _preferred(merits: Mapping[T, tuple[bool, ...]]) -> list[T]:
    """Narrow rivals down by each merit in turn, unless none has it."""
    best = max(merits.values())  # Tuples compare merit by merit, and True beats False.
    return [rival for rival, merit in merits.items() if merit == best]


def note_tracker_units(layout: Layout) -> None:
    """Record the unit in which a tracker exports bare numbers, such as Jira's seconds."""
    table, spent = layout.table, layout.about.get("spent", [])
    actual = [layout.columns["actual"]] if "actual" in layout.columns else []
    for column in [*layout.timed(), *actual, *layout.about.get("remaining", []), *spent]:
        if not table.tracker or not table.tracker_lists("timed", column):
            continue
        # Trackers keep whole minutes. Other numbers were typed over the export, in another unit.
        unit = table.tracker["unit"]
        per_minute, spelled = _TRACKER_UNITS[unit]
        numbers = [cell.removesuffix(".0") for cell in table.profile(column).cells]
        if all(n.isdecimal() and len(n) < 20 and int(n) % per_minute == 0 for n in numbers):
            layout.units[column] = unit
            if column in spent:  # It gets no note, since most readings never look at it.
                continue
            layout.notes.append(
                f"{layout.title(column)} was read in {spelled}, as {table.tracker['name']} "
                "exports it (--unit gives another)."
            )


def _rivals(layout: Layout, role: str) -> list[int]:
    """Return the column that has a role already, or else the free ones whose header claims it."""
    if role in layout.columns:
        return [layout.columns[role]]
    headers = layout.table.usable_headers
    return [at for at in layout.free() if header_of(headers[at]).role == role][:_MOST_RIVALS]


def _numeric_durations(layout: Layout) -> list[int]:
    """A word such as "days" heads a column only if numbers follow."""
    numeric = filter(layout.table.has_numbers, _rivals(layout, "duration"))
    return [column for column in numeric if not _says_when(layout, column)]


def _says_when(layout: Layout, column: int) -> bool:
    """Tell a "Year" that holds years, or a "Week" beside another column that speaks of time."""
    table = layout.table
    if not is_special(table.headers[column], "calendar"):
        return False
    others = [at for at in layout.free() if at != column and table.usable_headers[at]]
    timed = [at for at in others if header_of(table.headers[at]).timed]
    return table.profile(column).years or any(map(table.has_numbers, timed))


def _numbers_periods(layout: Layout, column: int, options: ReadOptions) -> bool:
    """Whole numbers under "Sprint" say when. So they do under "Week", unless given a spread."""
    header, cells = layout.headers[column], layout.profile(column).distinct
    is_doubted = options.spread is None or header_of(header).unit == "sprints"
    return is_doubted and is_special(header, "calendar") and all(map(str.isdecimal, cells))


def _find_bounds(layout: Layout) -> bool:
    """Bounds belong together if they speak of the same thing, or both of time."""
    headers = layout.headers
    one_is_named = bool({"lower", "upper"} & layout.columns.keys())
    merits = {}
    for pair in product(_rivals(layout, "lower"), _rivals(layout, "upper")):
        lower, upper = (header_of(headers[at]) for at in pair)
        alike = lower.stem == upper.stem
        both_timed = lower.timed and upper.timed and not lower.doubtful
        if alike or both_timed or one_is_named:
            own_field = field_name(headers[pair[0]]) == headers[pair[0]]
            summed = any(has_word(headers[at], "sums") for at in pair)
            # The weightiest merit comes first, since tuples compare from the left.
            merits[pair] = (upper.timed, alike, not lower.doubtful, own_field, not summed)
    if not merits:
        return False

    best = _preferred(merits)
    first = layout.only("lower", sorted({pair[0] for pair in best}))
    last = layout.only("upper", [pair[1] for pair in best])
    surely_durations = header_of(headers[last]).timed or one_is_named
    if not surely_durations and (others := _numeric_durations(layout)):
        raise Unclear(
            f"either {layout.title(others[0])} holds the durations, or {layout.title(first)} "
            "holds their lower bounds. Say which with --duration or --lower.",
            {"duration": headers[others[0]]},
        )
    for role, column in (("lower", first), ("upper", last)):
        if role not in layout.columns:
            layout.give(role, [column], BY_HEADER)
    return True


def _find_single(layout: Layout, options: ReadOptions) -> bool:
    """Find the one column of durations or ranges."""
    headers = layout.headers
    for column in _rivals(layout, "lower") + _rivals(layout, "upper"):
        header = header_of(headers[column])
        if not header.doubtful and (header.timed or column in layout.columns.values()):
            return False  # Half a pair of bounds: the other half must not go unnoticed.

    # What is left of the lower bounds is a "min" that means minutes.
    found = [at for at in _rivals(layout, "lower") if header_of(headers[at]).timed]
    if options.sizes:
        sized = _rivals(layout, "duration") + _rivals(layout, "size")
        found += [at for at in sized if layout.profile(at).cells]
    else:
        numeric = _numeric_durations(layout)
        found += [at for at in numeric if not _numbers_periods(layout, at, options)]
        vague = _rivals(layout, "size") + [at for at in layout.free() if is_work(headers[at])]
        found = found or [at for at in vague if layout.profile(at).times]
    if not found and "likely" in layout.columns:
        layout.give("duration", [layout.columns["likely"]], "you named it")
        return True
    if not found:
        return False

    merits = {at: _merits_as_duration(layout, at, options) for at in found}
    column = layout.only("duration", _preferred(merits))
    layout.columns.pop("lower", None)
    layout.give("duration", [column], BY_HEADER)
    for other in found:
        if other != column:
            _note_passed_over(layout, other, column)
    if is_special(headers[column], "calendar"):
        layout.warnings.append(
            f"{layout.title(column)} was read as the duration, but may say when a job is planned. "
            "Name the right column with --duration."
        )
    return True


def _merits_as_duration(layout: Layout, column: int, options: ReadOptions) -> tuple[bool, ...]:
    """Among columns that could be the one duration, each merit in turn keeps those that have it."""
    header, sizes = layout.headers[column], options.sizes
    holds_sizes = sizes and any(grade_among(sizes, cell) for cell in layout.profile(column).cells)
    is_points = header_of(header).unit == "points"
    is_size = is_special(header, "work_sizes") or header_of(header).role == "size"
    own_field = field_name(header) == header  # A tracker's own field, not a custom one.
    wants_points = "points" in options.hours
    return bool(holds_sizes), is_points == wants_points, not is_size, own_field


def _note_passed_over(layout: Layout, other: int, chosen: int) -> None:
    layout.reasons[other] = f"{layout.title(chosen)} is likelier to be the duration"
    if len(layout.profile(other).cells) > len(layout.profile(chosen).cells):
        layout.notes.append(
            f"{layout.title(other)} is filled in more rows than {layout.title(chosen)}. "
            f"To read it instead: {flags({'duration': layout.headers[other]})}."
        )


def _find_likely(layout: Layout) -> None:
    """Take a likely value that goes with the durations, or else an estimate between the bounds."""
    headers = layout.headers
    stems = [header_of(headers[at]).stem for at in layout.timed()]
    rivals = _rivals(layout, "likely")
    alike = [at for at in rivals if header_of(headers[at]).stem in stems]
    if found := alike or [at for at in rivals if header_of(headers[at]).timed]:
        layout.give("likely", [layout.only("likely", found)], BY_HEADER)
    elif "lower" in layout.columns:
        between = [at for at in layout.free() if _lies_between(layout, at)]
        if len(between) == 1:
            layout.give("likely", between, "it is an estimate that lies between the bounds")


def _lies_between(layout: Layout, column: int) -> bool:
    """Tell whether a column stands between the bounds, and so does each of its numbers."""
    table, trio = layout.table, (layout.columns["lower"], column, layout.columns["upper"])
    if sorted(trio)[1] != column or not may_be_durations(table, column):
        return False
    header_units = {header_of(table.headers[at]).unit for at in trio} - {None}
    return len(header_units) <= 1 and table.rises(*trio)
