"""The columns that say more about a job than its estimate: its state, people, dates and progress.

A header proposes a role, by [about] in vocabulary.toml, and the column's cells confirm it.
"""

from collections.abc import Iterable
from functools import cache
from itertools import chain

from dominance.tables.cells.headers import bare_phrase, header_of
from dominance.tables.cells.progress import shares_in
from dominance.tables.columns.roles import BY_HEADER, Layout
from dominance.tables.shared.vocabulary import phrase, phrases, section, words_of
from dominance.tables.tracked_columns import FLAGGED, TRACKED_COLUMNS

#: An earlier role takes a column first. Whether a row is finished matters most.
_ROLES = {spec.key: spec for spec in sorted(TRACKED_COLUMNS, key=lambda spec: not spec.tells_state)}


def find_about(layout: Layout) -> dict[str, list[int]]:
    """Return the columns of each such role, the likeliest first. `layout` keeps only the others."""
    about = {role: [layout.columns.pop(role)] for role in FLAGGED if role in layout.columns}
    taken = {column for (column,) in about.values()}
    headers = layout.table.usable_headers
    free = [at for at in layout.free() if headers[at]]
    free += layout.timed() if layout.from_dates else []  # There the "duration" is the finish.
    for role, spec in _ROLES.items():
        if role in about or role in layout.refused:
            continue
        # Progress may have a column for each week, all under one header.
        columns = layout.free() if role == "share_done" and not layout.plan_columns else free
        ranks = {at: _rank(layout, role, at) for at in columns if at not in taken}
        ranked = sorted((rank, at) for at, rank in ranks.items() if rank is not None)
        if found := [at for _, at in (ranked if spec.tells_state else ranked[:1])]:
            about[role] = found
            taken.update(found)
    if _counts_down(layout, about):
        layout.reasons[about.pop("remaining")[0]] = "it may be the days until a date, not work"
    for column in chain(*about.values()):
        is_sure = any(is_sure_about(layout.headers[column], role) for role in _ROLES)
        reason = BY_HEADER if is_sure else "its header suggests it, and its cells agree"
        layout.reasons.setdefault(column, reason)
    return about


def is_about(header: str, roles: Iterable[str] = _ROLES) -> bool:
    """Tell whether a header proposes any of these roles."""
    return any(_place(header, role) is not None for role in roles)


def is_sure_about(header: str, role: str) -> bool:
    """Tell whether a header is believed for a role, whatever its cells."""
    return not _listed(role, "sure").keys().isdisjoint(_forms(header))


def _rank(layout: Layout, role: str, column: int) -> tuple[bool, bool, int] | None:
    """Return how well a column fits a role, the best first; or None if it does not."""
    header = layout.headers[column]
    place, is_sure = _place(header, role), is_sure_about(header, role)
    if role == "share_done" and "%" in header and is_sure_about(header, "done"):
        is_sure, place = True, 0
    if place is None:
        return None

    cells = layout.profile(column)
    confirmed = _ROLES[role].confirms(cells, header)
    if role == "share_done":  # The last column that shows any progress comes first.
        place = -column if any(shares_in(cells.distinct).values()) else column
    if confirmed or (is_sure and (cells.cells or _ROLES[role].tells_state or role == "owner")):
        is_last_resort = not _listed(role, "last_resort").keys().isdisjoint(words_of(header))
        return is_last_resort, not confirmed, place
    return None


def _place(header: str, role: str) -> int | None:
    """Return how early a role's lists have a header, or None if it does not propose the role."""
    entries = _listed(role, "sure") | _listed(role, "headers", first=len(_listed(role, "sure")))
    if places := [entries[form] for form in _forms(header) if form in entries]:
        return min(places)
    words = set(words_of(header))
    if words.isdisjoint(_listed(role, "words")) or not words.isdisjoint(_listed(role, "unless")):
        return None
    return len(entries)


@cache
def _listed(role: str, key: str, first: int = 0) -> dict[str, int]:
    """Number the entries of one of a role's lists."""
    entries = section(f"about.{role}").get(key, ())
    return {phrase(entry): place for place, entry in enumerate(entries, start=first)}


def _forms(header: str) -> list[str]:
    """Return a header's phrase, and that without "Task", a remark or a tracker's wrapping."""
    words = bare_phrase(header).split()
    essential = [word for word in words if word not in phrases("headers.words.things")]
    return [phrase(header), " ".join(essential)]


def _counts_down(layout: Layout, about: dict[str, list[int]]) -> bool:
    """Beside a due date or an end, "Days left" is more often the time until then than work."""
    if "remaining" not in about or about["remaining"][0] in layout.reasons:
        return False
    header = layout.headers[about["remaining"][0]]
    is_bare = len(words_of(header)) <= 2 and header_of(header).unit in ("d", "weeks")
    return is_bare and "(" not in header and not about.keys().isdisjoint({"due", "end"})
