"""Text for a stream whose encoding lacks some characters, as a Windows code page does."""

import re
import sys

from dominance.base.unicode_matching import normal

# Stand-ins for the papers' symbols.
_SIGNS = {"→": "->", "≈": "~", "≤": "<=", "≥": ">=", "…": "...", "±": "+/-", "×": "x", "≠": "#"}
_SIGNS |= {"–": "-", "−": "-", "⋮": ":", "·": "*", "⁰": "0"}
_LETTERS = {"μ": "mu", "φ": "phi", "δ": "delta", "α": "alpha", "Δ": "Delta", "λ": "lambda"}
_STAND_INS = _SIGNS | _LETTERS
# A Greek letter within a word is part of someone's name, and no symbol.
_SYMBOL = re.compile(rf"[{''.join(_SIGNS)}]|\b[{''.join(_LETTERS)}]\b")


def encoding_of(stream: object) -> str:
    """Return a stream's encoding. One that has none takes any text."""
    return getattr(stream, "encoding", None) or "utf-8"


def carries(encoding: str, text: str) -> bool:
    """Tell whether an encoding has every character of a text."""
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def spelled(text: str, encoding: str) -> str:
    """Spell out the symbols that an encoding lacks."""

    def stand_in(found: re.Match[str]) -> str:
        return found[0] if carries(encoding, found[0]) else _STAND_INS[found[0]]

    return text if carries(encoding, text) else _SYMBOL.sub(stand_in, text)


def encodable(text: str, encoding: str | None = None) -> str:
    r"""Fit text to an encoding, by default that of standard output.

    Letters that it lacks become escapes, which keep different names apart.

    >>> print(encodable("μ ≈ 1 in Łódź", "cp1252"))
    mu ~ 1 in \u0141ód\u017a
    """
    encoding = encoding or encoding_of(sys.stdout)
    if carries(encoding, text):
        return text
    # A code page may have "ä", but has no accent that stands apart from its letter.
    composed = normal(text)
    return spelled(composed, encoding).encode(encoding, "backslashreplace").decode(encoding)
