"""What a column's header says that it holds. The words are in vocabulary.toml, under [headers]."""

import re
from dataclasses import dataclass
from functools import lru_cache

from dominance.base.unit_names import unit_named
from dominance.tables.shared.vocabulary import LONGEST, meanings, phrase, phrases, words_of

_TIME = phrases("headers.words.time")
_THINGS = phrases("headers.words.things")
_FILLERS = phrases("headers.words.fillers")
_GRADES = phrases("headers.words.grades")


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


@lru_cache(maxsize=4096)
def header_of(text: str) -> Header:
    """Take a header apart.

    >>> found = header_of("Max Response Time (min)")
    >>> found.role, found.unit, sorted(found.stem)
    ('upper', 'min', ['response', 'time'])
    """
    text = field_name(text[:LONGEST])
    text = re.sub(r"\bh+:mm(:ss)?\b", "h", text, flags=re.I)
    text = re.sub(r"\bm+:ss\b", "minutes", text)

    if has_word(text, "masses"):
        return Header()
    if is_special(text, "work_sizes"):
        return Header("duration", stem=frozenset({"size"}), timed=True)
    if role := _whole_role(text):
        return Header(role, unit_in(text) if role == "due" else None)
    if has_word(text, "not_time") or re.search("[$€£¥%]", text):
        return Header()
    return _timed_header([part for word in words_of(text) for part in _unglued(word)])


def field_name(text: str) -> str:
    """Return a header without what a tracker wraps around the name of a custom field.

    >>> field_name("Custom field (Effort (h))"), field_name("Effort (h)")
    ('Effort (h)', 'Effort (h)')
    """
    wrapper, _, rest = text.partition("(")
    if rest.endswith(")") and is_special(wrapper, "custom_fields"):
        return rest.removesuffix(")")
    return text


def before_brackets(text: str) -> str:
    """Return a header without a remark such as "(1-10)"."""
    return re.sub(r"[(\[].*", "", text)


def bare_phrase(header: str) -> str:
    """Return a header's phrase without a tracker's wrapping, or a remark such as "(1-10)"."""
    return phrase(before_brackets(field_name(header)))


def unit_in(text: str) -> str | None:
    """Return the unit that any word of a header names."""
    return next(filter(None, map(unit_named, words_of(text))), None)


def has_word(text: str, kind: str) -> bool:
    """Tell whether a header has a word from a list of [headers.words]."""
    return not phrases(f"headers.words.{kind}").isdisjoint(words_of(text))


def is_special(text: str, kind: str) -> bool:
    """Tell whether a header is in a list of [headers.special]."""
    return phrase(text) in phrases(f"headers.special.{kind}")


def is_work(text: str) -> bool:
    """Tell whether a header is MS Project's word for the effort of all who share a job."""
    return is_special(before_brackets(text), "work")


def _whole_role(text: str) -> str | None:
    """Return the role of a header such as "Task name" or "Cost of delay ($/day)"."""
    roles = meanings("headers.whole")
    without_remark_or_rate = re.sub(r"[(\[].*|(/|\bper\b).*", "", text)
    words = words_of(without_remark_or_rate)
    essential = [word for word in words if word not in _THINGS | _GRADES]
    return roles.get(" ".join(words)) or roles.get(" ".join(essential))


def _timed_header(words: list[str]) -> Header:
    """Take apart a header that may be that of a bound or a duration."""
    role, role_word = _bound(words)
    rest = words.copy()
    if role and role_word:
        rest.remove(role_word)
        rest = [word for word in rest if not _is_symbol(word, role)]
    units = [unit for word in rest if (unit := unit_named(word))]
    stem = frozenset(word for word in rest if not unit_named(word) and word not in _FILLERS)
    if role_word == "guess":  # A "best guess" is no best case.
        stem -= {"best"}

    speaks_of_time = bool(units or stem & _TIME)
    if not role and speaks_of_time and stem <= _TIME | _THINGS:
        role = "duration"
    doubtful = role_word == "min" and not units and words[0] != "min"
    unit = units[-1] if units else None
    return Header(role, unit, stem, timed=speaks_of_time or not stem, doubtful=doubtful)


def _is_symbol(word: str, role: str) -> bool:
    """A letter beside a bound is its symbol, as in "Most likely (m)", unless it is a unit."""
    return len(word) == 1 and (not unit_named(word) or (role, word) == ("likely", "m"))


def _unglued(word: str) -> list[str]:
    """Split words such as mindays and bestcase."""
    if not unit_named(word):
        for prefix in filter(word.startswith, phrases("headers.words.prefixes")):
            rest = word.removeprefix(prefix)
            if unit_named(rest) or rest in _TIME | _FILLERS | {"likely"}:
                return [prefix, rest]
    return [word]


def _bound(words: list[str]) -> tuple[str | None, str | None]:
    """Return the bound that some words name, and the word that does."""
    for word, role in meanings("headers.bounds").items():
        if word in words:
            return role, word
    others = [word for word in words if word not in _TIME and (word == "m" or not unit_named(word))]
    if len(others) == 1 and others[0] in meanings("headers.symbols"):
        return meanings("headers.symbols")[others[0]], others[0]
    if "min" in words:  # Last, since beside any other bound it means minutes.
        return "lower", "min"
    return None, None
