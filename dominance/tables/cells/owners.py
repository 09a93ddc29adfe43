"""The people that a cell of owners names."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from itertools import cycle

from dominance.model.dependencies import in_quotes
from dominance.model.tracked import Owner
from dominance.tables.shared.vocabulary import meanings, phrase, section

_BETWEEN_NAMES = r"[,;&/+\n]|\band\b"
#: "O" is an initial, unlike the Spanish "o".
_EITHER = "|".join(word if len(word) > 1 else f"(?-i:{word})" for word in section("people.either"))
_OR = rf"(?<=[^\s,;&/+]) (?:and/)?(?:{_EITHER})(?= )|, (?-i:{_EITHER})(?= )"
#: MS Project writes how much of a person a job gets, as in "Ana[50%]".
_ALLOTMENT = r"\[[\d.,]+ ?(?:%|h|hrs?|hours)?\]"
#: It lists materials and costs among the people, as in "Sand[5 tons]" and "Travel[$1,200]".
#: Here and below, the limits on length keep a long cell from costing quadratic time.
_MATERIAL = (
    rf'\b[^,;&+"\n[\]]{{1,100}}(?!{_ALLOTMENT})'
    r"\[(?-i:[A-Z]{3} ?|[A-Z]{0,2}[$€£¥] ?)?\d[^[\]]{0,40}\]"
)
#: A whole name in double quotes, unlike the nickname in Robert "Bob" Holt.
_QUOTED = r'(?<![^\s;,&])"(?:[^"]|"")++"(?= *(?:$|[;,&]))'
ADDRESS = r" *<[^<>]{1,100}>"
#: An address ends a name, so a comma before it follows the surname.
_ADDRESSED = rf"\b(?:(?:(?!{_OR}| and )[^,;&<>\"]){{1,50}},?){{1,2}}+{ADDRESS}"


def names_in(owner: Owner, known: Collection[str] = ()) -> list[str]:
    """Split a cell, but not within a name whose `key_of` is `known`. "TBD" names nobody.

    >>> names_in("Ana & Ben"), names_in("R&D/TBD", known=["r&d"])
    (['Ana', 'Ben'], ['R&D'])
    """
    return [name for need in needs_in(owner, known) for name in need]


def needs_in(owner: Owner, known: Collection[str] = ()) -> list[list[str]]:
    """Return the lists of names from each of which a job needs one.

    >>> needs_in("Ana or Ben; Press, Sand[5 tons]"), needs_in("Ana, Ben or Cy")
    ([['Ana', 'Ben'], ['Press']], [['Ana', 'Ben', 'Cy']])
    """
    needs = _split(owner, known) if isinstance(owner, str) else [[name] for name in owner or ()]
    tidied = ([" ".join(name.split()) for name in need if name.strip()] for need in needs)
    named = (
        [name for name in need if key_of(name) in known or not stands_for(name, "nobody")]
        for need in tidied
    )
    return list(filter(None, named))


def materials_in(owner: Owner, known: Collection[str] = ()) -> list[str]:
    """Return the entries of a cell that are materials or costs, and no people."""
    parts = _parts(owner, known) if isinstance(owner, str) else ()
    return [text for kind, text in parts if kind == "material"]


def owner_text(names: Iterable[str]) -> str:
    """Put names in one cell, with double quotes where they would be split.

    >>> names_in(owner_text(["Holt, M.", "Ben"]))
    ['Holt, M.', 'Ben']
    """
    needs_quotes = re.compile(f'{_BETWEEN_NAMES}|{_OR}|["[]', re.I)
    return "; ".join(in_quotes(name) if needs_quotes.search(name) else name for name in names)


def key_of(name: str) -> str:
    """Return the form in which names are compared."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def stands_for(name: str, whom: str) -> bool:
    """Tell whether a name is a word for "nobody", or for "everyone"."""
    return meanings("people").get(phrase(name)) == whom


def _split(cell: str, known: Collection[str]) -> list[list[str]]:
    needs: list[list[str]] = []
    follows_or = False
    for kind, text in _parts(cell, known):
        if kind == "name":
            name = text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text
            needs.append([*needs.pop(), name] if follows_or else [name])
        follows_or = kind == "or" and bool(needs)
    # In "Ana, Ben or Cy" the comma means "or" too, unless some sign in the cell means "and".
    is_one_list = needs and len(needs[-1]) > 1 and not re.search(r"[;&+\n]|\band ", cell)
    return [[name for need in needs for name in need]] if is_one_list else needs


def _parts(cell: str, known: Collection[str]) -> list[tuple[str, str]]:
    """Cut a cell into parts of three kinds: a "name", an "or" and a "material"."""
    if key_of(cell) in known or stands_for(cell, "nobody"):
        return [("name", cell)]
    divided = (name for name in known if re.search(rf"{_BETWEEN_NAMES}|{_OR}|\[", name))
    kept = "|".join(map(re.escape, sorted(divided, key=len, reverse=True))) or "(?!)"
    whole = rf"{_QUOTED}|{_ADDRESSED}|(?<!\w)(?:{kept})(?!\w)"
    pattern = rf"({_OR})|\band\b|({whole})|({_MATERIAL})|{_BETWEEN_NAMES}|{_ALLOTMENT}"
    # The text between two matches is a name. What each of the three groups matched follows it.
    parts = zip(cycle(["name", "or", "name", "material"]), re.split(pattern, cell, flags=re.I))
    return [(kind, text.strip()) for kind, text in parts if text and text.strip()]
