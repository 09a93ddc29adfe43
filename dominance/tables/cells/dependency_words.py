"""What a header or a cell says about dependencies and keys."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache

from dominance.tables.cells.amounts import is_blank
from dominance.tables.cells.headers import before_brackets
from dominance.tables.shared.grid import tidy
from dominance.tables.shared.vocabulary import section, words_of

_WRAPPING = " \"'“”‘’[]{}"
_WHOLE_NUMBER = re.compile(r"#? ?0*([0-9]+)(?:\.0)?")


class Direction(Enum):
    """What the jobs in a cell are to the job of its row. The values are for the notes."""

    PREDECESSORS = "the jobs that come first"
    SUCCESSORS = "the jobs that must wait"
    EITHER_WAY = "links"


def _joined(header: str) -> str:
    return "".join(words_of(header))


def _any_of(phrases: Iterable[str]) -> str:
    return "|".join(re.escape(_joined(phrase) or phrase) for phrase in phrases)


def _among_fillers(phrases: Iterable[str]) -> re.Pattern[str]:
    """Match a header without its spaces, as case does not always show where its words end."""
    fillers = f"(?:(?:{_any_of(section('links.fillers'))})s?){{0,3}}"
    return re.compile(rf"{fillers}(?:{_any_of(phrases)})s?{fillers}\d*")


_DIRECTIONS = {
    Direction.EITHER_WAY: _among_fillers(section("links.either_way")),
    Direction.PREDECESSORS: _among_fillers(section("links.predecessors")),
    Direction.SUCCESSORS: _among_fillers(section("links.successors")),
}
_KEYS = [_among_fillers([word]) for word in section("links.keys")]


@lru_cache(maxsize=4096)
def direction_of(header: str) -> Direction | None:
    """Return which way a column's links run, if its header is one of links.

    >>> direction_of("predecessorTaskIDs").name, direction_of("Outward issue link (Relates)")
    ('PREDECESSORS', None)
    """
    for text in (_joined(header), _joined(before_brackets(header))):
        for direction, pattern in _DIRECTIONS.items():
            if pattern.fullmatch(text):
                return direction
    return None


def key_rank(header: str) -> int | None:
    """Return how likely a column is to hold the keys, 0 being the likeliest; or None."""
    text = _joined(header)
    if header.endswith("#"):  # It is no word, but in "Task #" it is what means a key.
        text += "#"
    return next((rank for rank, pattern in enumerate(_KEYS) if pattern.fullmatch(text)), None)


def rules_out_links(header: str) -> bool:
    """Tell whether a header speaks of something else that refers to rows, such as a parent."""
    text = _joined(header)
    return any(_joined(word) in text for word in section("links.not_links"))


def folded(text: str) -> str:
    """Drop what differs between two spellings of one reference.

    >>> folded(" 'Dig  Deep' "), folded("#012"), folded("3.0")
    ('dig deep', '12', '3')
    """
    if not text.isascii():  # Accents can be typed in two ways, and digits in full width.
        text = unicodedata.normalize("NFKC", tidy(str(text)))
    text = " ".join(text.split()).strip(_WRAPPING).rstrip(".").casefold()
    number = _WHOLE_NUMBER.fullmatch(text)
    return number[1] if number else text


def says_none(cell: str) -> bool:
    """Tell whether a cell says that there is no link."""
    text = folded(cell).strip("()")
    return is_blank(text) or text in section("links.none")
