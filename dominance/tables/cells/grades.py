"""Words that stand for numbers: looking them up, and suggestions for --sizes and --scale."""

import math
import re
from collections.abc import Collection, Iterable, Sequence

from dominance.base.unicode_matching import normal
from dominance.tables.cells.amounts import is_blank
from dominance.tables.shared.vocabulary import phrase, section, words_of

#: A column with more different words than this, or longer ones, holds prose and no grades.
_MOST_GRADES = 12
_LONGEST_GRADE = 30


def grades_in(cells: Iterable[str]) -> list[str]:
    """Return the different words of a column, or none if an option could not list them."""
    words: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        if not is_blank(cell):
            words.setdefault(normal(cell).casefold(), str(cell))
        if len(words) > _MOST_GRADES or len(cell) > _LONGEST_GRADE or re.search("[,;\n]", cell):
            return []
    return list(words.values())


def grade_among(known: Collection[str], cell: str) -> str | None:
    """Return the one known word that a cell says, be it with a symbol or a number in front.

    >>> grade_among(["high", "low"], "▲ High"), grade_among(["high"], "Very high")
    ('high', None)
    """
    if cell.casefold() in known:
        return cell.casefold()
    bare = re.sub(r"^\d (?=\D)", "", phrase(cell))
    found = [word for word in known if word.replace(" ", "").isalpha() and phrase(word) == bare]
    return found[0] if len(found) == 1 and not re.search(r"\w[-+]$", cell) else None


def example_sizes(words: list[str]) -> str:
    """Give each size a range that is twice the one before.

    >>> example_sizes(["L", "xs", "M"])
    'xs=1..2,M=2..4,L=4..8'
    """
    known = section("sizes.shirts") + section("sizes.words")
    rising = sorted(words, key=lambda word: _rank(word, known))
    return ",".join(f"{word}={2**step}..{2 ** (step + 1)}" for step, word in enumerate(rising))


def example_scale(words: list[str]) -> str:
    """Count down from the grade that seems most urgent. Among numbered ones, that is the first.

    >>> example_scale(["S1", "S0"]), example_scale(["Low", "High"])
    ('S0=2,S1=1', 'High=2,Low=1')
    """

    def place(word: str) -> tuple[float, int]:
        digits = re.search(r"\d+", word)
        number = int(digits[0]) if digits else math.inf  # Plain words follow all numbered ones.
        return number, -_rank(word, section("sizes.priorities"))

    falling = sorted(words, key=place)
    return ",".join(f"{word}={len(words) - step}" for step, word in enumerate(falling))


def _rank(text: str, known: Sequence[str]) -> int:
    """Return a grade's place among the known ones. An unknown one goes in the middle."""
    places = (known.index(word) for word in words_of(text) if word in known)
    return next(places, len(known) // 2)
