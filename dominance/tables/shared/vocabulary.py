"""The words that the reader knows. They stand in vocabulary.toml, beside this file."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Any

from dominance.base.unicode_matching import normal

#: No header or label that means something is longer. The cut keeps prose from costing time.
LONGEST = 200
_FILE = files("dominance.tables.shared") / "vocabulary.toml"
_VOCABULARY = tomllib.loads(_FILE.read_text("utf-8"))


def words_of(text: str) -> list[str]:
    """Split at signs and changes of case, and drop case and accents.

    >>> words_of("bestCase (Tâche)")
    ['best', 'case', 'tache']
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", normal(text[:LONGEST]))
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.findall(r"[^\W_]+", text.casefold())


def phrase(text: str) -> str:
    """Return the form in which a text is looked up: its words, or its signs if it has no word."""
    return " ".join(words_of(text)) or text.strip()


@cache
def section(path: str) -> Any:
    """Return a part of the vocabulary as it is written, by a path such as ``rows.totals``."""
    found: Any = _VOCABULARY
    for key in path.split("."):
        found = found[key]
    return found


@cache
def phrases(path: str) -> frozenset[str]:
    """Return a list of the vocabulary, with each entry as a `phrase`."""
    return frozenset(map(phrase, section(path)))


@cache
def meanings(path: str) -> dict[str, str]:
    """Map each `phrase` in a table of lists to the key of its list."""
    return {phrase(entry): key for key, entries in section(path).items() for entry in entries}
