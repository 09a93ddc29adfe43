"""The people that a cell of owners names."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from dominance.model.tracked import Owner
from dominance.tables.shared.vocabulary import meanings, phrase

_BETWEEN_NAMES = r"[,;&/+\n]|\band\b"
#: MS Project writes how much of a person a job gets, as in "Ana[50%]".
_ALLOTMENT = r"\[[\d.,]+ ?%?\]"
#: A whole name in double quotes, unlike the nickname in Robert "Bob" Holt.
_QUOTED = r'(?<![^\s;,&])"(?:[^"]|"")++"(?= *(?:$|[;,&]))'


def names_in(owner: Owner, known: Collection[str] = ()) -> list[str]:
    """Split a cell, but not within a name whose `key_of` is `known`. "TBD" names nobody.

    >>> names_in("Ana & Ben"), names_in("R&D/TBD", known=["r&d"])
    (['Ana', 'Ben'], ['R&D'])
    """
    pieces = list(owner or ()) if not isinstance(owner, str) else _split(owner, known)
    names = [" ".join(piece.split()) for piece in pieces if piece and piece.strip()]
    return [name for name in names if key_of(name) in known or not stands_for(name, "nobody")]


def owner_text(names: Iterable[str]) -> str:
    """Put names in one cell, with double quotes where they would be split.

    >>> names_in(owner_text(["Holt, M.", "Ben"]))
    ['Holt, M.', 'Ben']
    """
    needs_quotes = re.compile(f'{_BETWEEN_NAMES}|["[]', re.I)
    quoted = ('"' + n.replace('"', '""') + '"' if needs_quotes.search(n) else n for n in names)
    return "; ".join(quoted)


def key_of(name: str) -> str:
    """Return the form in which names are compared."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def stands_for(name: str, whom: str) -> bool:
    """Tell whether a name is a word for "nobody", or for "everyone"."""
    return meanings("people").get(phrase(name)) == whom


def _split(cell: str, known: Collection[str]) -> list[str]:
    if key_of(cell) in known or stands_for(cell, "nobody"):
        return [cell]
    whole = sorted(
        (name for name in known if re.search(_BETWEEN_NAMES, name)), key=len, reverse=True
    )
    kept = "|".join(map(re.escape, whole)) or "(?!)"
    # What the pattern's group matches stays among the pieces.
    pattern = rf"({_QUOTED}|(?<!\w)(?:{kept})(?!\w))|{_BETWEEN_NAMES}|{_ALLOTMENT}"
    pieces = filter(None, re.split(pattern, cell, flags=re.I))
    return [p[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, p) else p for p in pieces]
