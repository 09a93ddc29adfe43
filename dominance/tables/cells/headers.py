"""What a column's header says that it holds."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from dominance.tables.cells.units import unit_named

__all__ = ["Header", "header_of", "words_of"]


def _phrases(**lists: str) -> dict[str, str]:
    return {phrase: role for role, phrases in lists.items() for phrase in phrases.split(", ")}


#: These tell a bound wherever they stand in a header.
_BOUNDS = _phrases(
    likely="likely, likeliest, probable, realistic, typical, nominal, mode, guess, wahrscheinlich",
    lower="lower, minimum, minimal, low, lowest, lo, best, optimistic, optimistisch, shortest",
    upper="upper, max, maximum, maximal, high, highest, hi, worst, pessimistic, pessimistisch, "
    "longest",
)
#: These count only as the whole header, but for units and words of time.
_WHOLE = _phrases(
    lower="a, o, lb, pl, opt",
    likely="m, ml",
    upper="b, p, ub, pu, pess",
    weight="weight, weights, weighting, priority weight, w, gewicht, poids, peso",
    value="value, business value, importance, cost of delay, delay cost, cod",
    unit="unit, units, uom, einheit",
    priority="priority, prio, severity, urgency, rank, moscow",
    due="due, due date, deadline",
    title="name, title, summary, subject",
    task="task, tasks, job, jobs, activity, story, user story, item, work item, feature, label, "
    "work package, issue, ticket, deliverable, step, operation",
    description="description",
    id="id, key, no, nr, number, wbs, code, ref, index, position",
    other="owner, assignee, status, type, category, note, notes, comment, comments, team, date",
)
_TIME = {
    "duration",
    "durations",
    "time",
    "estimate",
    "estimated",
    "est",
    "effort",
    "range",
    "dauer",
}
_FILLER = {"most", "case", "bound", "limit", "in", "processing", "original", "person", "man"}
_NOT_TIME = {"cost", "costs", "price", "budget", "usd", "eur", "gbp", "kg", "lbs", "tonnes", "date"}
_THINGS = {"task", "job", "activity", "story", "item", "feature", "issue", "ticket", "relative"}
_GRADES = {"score", "level", "rating", "factor", "points"}


@dataclass(frozen=True)
class Header:
    """A header taken apart.

    `stem` is what remains without the role and the unit, and `timed` says that it speaks of time
    or of nothing else. A `doubtful` role is a "min" that may mean minutes.
    """

    role: str | None = None
    unit: str | None = None
    stem: frozenset[str] = frozenset()
    timed: bool = False
    doubtful: bool = False


def words_of(text: str) -> list[str]:
    """Split at signs and changes of case, and drop case and accents."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:200]))
    return re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", text).casefold())


@lru_cache(maxsize=4096)
def header_of(text: str) -> Header:
    """Take a header apart.

    >>> found = header_of("Max Response Time (min)")
    >>> found.role, found.unit, sorted(found.stem)
    ('upper', 'min', ['response', 'time'])
    """
    text = re.sub(r"\bm+:ss\b", "minutes", re.sub(r"\bh+:mm(:ss)?\b", "h", text[:200], flags=re.I))
    words = [part for word in words_of(text) for part in _unglued(word)]
    bare = words_of(re.sub(r"[(\[].*|(/|\bper\b).*", "", text))
    foreign = bool(_NOT_TIME & set(words) or re.search("[$€£¥%]", text))

    whole = _WHOLE.get(" ".join(bare)) or _WHOLE.get(
        " ".join(w for w in bare if w not in _THINGS | _GRADES)
    )
    if whole and whole not in ("lower", "likely", "upper"):
        return Header(None if {"kg", "lbs", "tonnes"} & set(words) else whole)
    if foreign:
        return Header()

    role, word = _bound(words)
    rest = words.copy()
    if word:
        rest.remove(word)
    # A letter beside the role is its symbol, as in "Most likely (m)".
    rest = [
        w for w in rest if w[1:] or not role or (unit_named(w) and (role, w) != ("likely", "m"))
    ]
    units = [unit for word in rest if (unit := unit_named(word))]
    stem = frozenset(word for word in rest if not unit_named(word) and word not in _FILLER)
    stem -= {"best"} if word == "guess" else set()
    timed = bool(units or stem & _TIME or not stem)
    if not role and (units or stem) and stem <= _TIME | _THINGS and timed:
        role = "duration"
    doubtful = word == "min" and not units and words[0] != "min"
    return Header(role, units[-1] if units else None, stem, timed, doubtful)


def _unglued(word: str) -> list[str]:
    """Split words such as mindays and bestcase."""
    found = re.fullmatch("(min|max|low|high|best|worst|lower|upper|most)(.+)", word)
    known = found and (unit_named(found[2]) or found[2] in _TIME | _FILLER | {"likely"})
    return list(found.groups()) if found and known and not unit_named(word) else [word]


def _bound(words: list[str]) -> tuple[str | None, str | None]:
    """Return the bound that some words name, and the word that does."""
    for word, role in _BOUNDS.items():
        if word in words:
            return role, word
    others = [word for word in words if word not in _TIME and (word == "m" or not unit_named(word))]
    if len(others) == 1 and (short := _WHOLE.get(others[0])) in ("lower", "likely", "upper"):
        return short, others[0]
    return ("lower", "min") if "min" in words else (None, None)
