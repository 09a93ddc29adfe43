"""Which column plays which role, by its header and by what the user named."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import product

from dominance.errors import InputError
from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.cells.headers import Header, header_of, words_of
from dominance.tables.links.references import says_none
from dominance.text import listing, short

__all__ = ["Unclear", "columns_named", "duration_columns", "name_column", "weight_column"]

_ID = re.compile(r"[^\W\d_]{0,8}[-_#]?\d+(\.\d+)*")
_SHORT_CODE = re.compile(r"[A-Z]{1,2}|[a-z]|[^\W\d_]{1,8}[-_]?\d+")


class Unclear(InputError):
    """A table is there, but which of its columns to read is not clear."""


def columns_named(headers: Sequence[str], wanted: str) -> list[int]:
    """Find a header by its text; else regardless of case and signs; else without its unit."""
    for form in (str.strip, words_of, lambda text: words_of(re.sub(r"[(\[,].*", "", text))):
        found = [at for at, header in enumerate(headers) if header and form(header) == form(wanted)]
        if found and form(wanted):
            return found
    return []


def duration_columns(headers: Sequence[str], given: Mapping[str, int]) -> dict[str, int]:
    """Return the columns of both bounds or else of one duration, and the likely one; or nothing."""
    parts = [header_of(header) for header in headers]

    def candidates(role: str) -> list[int]:
        free = (at for at in range(len(headers)) if at not in given.values())
        return (
            [given[role]] if role in given else [at for at in free if parts[at].role == role][:50]
        )

    if "duration" in given or given.get("lower", -1) == given.get("upper"):
        found = {"duration": given.get("duration", given.get("lower", 0))}
    elif pairs := _best_pairs(parts, candidates("lower"), candidates("upper"), given):
        lower = _only(sorted({pair[0] for pair in pairs}), headers, "lower")
        found = {"lower": lower, "upper": _only([pair[1] for pair in pairs], headers, "upper")}
        if not parts[found["upper"]].timed and not {"lower", "upper"} & given.keys():
            for at in candidates("duration"):
                raise Unclear(
                    f"the durations could be in '{short(headers[at])}', or begin in "
                    f"'{short(headers[lower])}'. Say which with --duration or --lower."
                )
    else:
        sure = [at for at in candidates("lower") + candidates("upper") if not parts[at].doubtful]
        single = [at for at in candidates("lower") if parts[at].timed] + candidates("duration")
        single = candidates("likely") if "likely" in given and not single else single
        if any(parts[at].timed or at in given.values() for at in sure) or not single:
            return {}
        times = [at for at in single if parts[at].unit != "points"]
        found = {"duration": _only(times or single, headers, "duration")}

    stems = [parts[at].stem for at in found.values()]
    likely = [at for at in candidates("likely") if at not in found.values()]
    if "likely" not in given:
        alike = [at for at in likely if parts[at].stem in stems]
        likely = alike or [at for at in likely if parts[at].timed]
    return found | ({"likely": _only(likely, headers, "likely")} if likely else {})


def weight_column(headers: Sequence[str], free: Sequence[int]) -> int | None:
    """Return the column that is called weight, or else the one that speaks of value."""
    for role in ("weight", "value"):
        if found := [at for at in free if header_of(headers[at]).role == role]:
            return _only(found, headers, "weight")
    return None


def name_column(
    headers: Sequence[str],
    samples: Mapping[int, list[str]],
    links: Collection[int],
    key: int | None,
) -> int | None:
    """Choose the most descriptive column, from the first cells of each that is still free.

    The lowest rank wins. A column of `links`, or the `key` that the user named, comes last.
    """
    ranks: dict[int, float] = {}
    for at, cells in samples.items():
        role = header_of(headers[at]).role
        if not (filled := list(filter(None, cells))):
            continue
        coded = all(map(_ID.fullmatch, filled))
        if at in links:
            # Where no cell is empty, a header such as "Blocks" may be that of the jobs.
            if not any(says_none(cell) or looks_numeric(cell) for cell in cells):
                ranks[at] = 10
        elif at == key:
            ranks[at] = 8.5
        elif links and role is None and all(map(_SHORT_CODE.fullmatch, filled)):
            ranks[at] = 8  # These are the keys that the links refer to.
        elif role in ("title", "task", "description"):
            ranks[at] = 4 * coded + ("title", "task", "description").index(role)
        elif role == "id":
            ranks[at] = 8 if coded else 3.5
        elif role is None and not any(map(looks_numeric, filled[:1] + filled[-1:])):
            repeats = len(set(filled)) < 0.8 * len(filled)
            ranks[at] = 9 if repeats else 7
    return min(ranks, key=ranks.__getitem__, default=None)


def _best_pairs(
    parts: Sequence[Header], lowers: list[int], uppers: list[int], given: Mapping[str, int]
) -> list[tuple[int, int]]:
    """Bounds belong together if they speak of the same thing, or both of time."""
    scores = {}
    for pair in product(lowers, uppers):
        lower, upper = (parts[at] for at in pair)
        alike, timed = lower.stem == upper.stem, lower.timed and upper.timed and not lower.doubtful
        if alike or timed or {"lower", "upper"} & given.keys():
            scores[pair] = (upper.timed, alike, not lower.doubtful)
    best = max(scores.values(), default=None)
    return [pair for pair, score in scores.items() if score == best]


def _only(found: Sequence[int], headers: Sequence[str], role: str) -> int:
    if len(found) > 1:
        texts = [f"'{short(headers[at])}'" for at in found]
        option = f"--{role}" if len(set(texts)) > 1 else "--columns"
        raise Unclear(
            f"the {role} column could be {listing(texts, last='or')}. Say which with {option}."
        )
    return found[0]
