"""Numbers and users' names as they stand in a sentence, in characters that a stream can show."""

import math
import re
import sys
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Literal

from rich.cells import cell_len

from dominance.base.unicode_matching import normal

#: The kind of bound that a number is, if any. Rounding must leave it one.
Side = Literal["upper", "lower", None]

#: From here on, a figure is written with an exponent.
_HUGE = 1e12

# Control characters, lone surrogates, and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)

# Stand-ins for the papers' symbols.
_SIGNS = {"→": "->", "≈": "~", "≤": "<=", "≥": ">=", "…": "...", "±": "+/-", "×": "x", "≠": "#"}
_SIGNS |= {"–": "-", "−": "-", "⋮": ":", "·": "*", "⁰": "0"}
_LETTERS = {"μ": "mu", "φ": "phi", "δ": "delta", "α": "alpha", "Δ": "Delta", "λ": "lambda"}
_STAND_INS = _SIGNS | _LETTERS
# A Greek letter within a word is part of someone's name, and no symbol.
_SYMBOL = re.compile(rf"[{''.join(_SIGNS)}]|\b[{''.join(_LETTERS)}]\b")


def printable(text: str) -> str:
    r"""Spell out the characters that would act on a terminal instead of showing.

    >>> print(printable("two\nlines"))
    two\nlines
    """
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def short(name: str, width: int = 40) -> str:
    """Return a printable name of at most `width` characters. The end often tells names apart."""
    name = printable(name)
    tail = max(width // 4, 1)
    return name if len(name) <= width else f"{name[: width - tail - 1]}…{name[-tail:]}"


def listing(names: Sequence[str], most: int = 6, last: str = "and", width: int = 40) -> str:
    """Join names for a sentence.

    >>> listing(["a", "b", "c"]), listing(["a", "b", "c", "d"], most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    shown = [short(name, width) for name in names[: most + 1]]
    if len(names) > most + 1:  # "1 more" would take the room of the name that it hides.
        shown[most] = f"{len(names) - most:,} more"
    if len(shown) <= 1:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}"


def steps(order: Sequence[str], most: int = 20) -> list[str]:
    """Return the start of an order, and how many jobs follow."""
    rest = [f"… and {len(order) - most:,} more"] if len(order) > most else []
    return [short(name) for name in order[:most]] + rest


def wrapped(text: str, width: int) -> list[str]:
    """Break text into lines: between the items of a list, or else between words.

    >>> wrapped("Fix cache, Test the login, Ship", 20)
    ['Fix cache,', 'Test the login, Ship']
    """
    if cell_len(text) <= width:
        return [text]
    lines: list[str] = []
    for item in re.split(r"(?<=[,;]) ", text):
        pieces = [item] if cell_len(item) <= width else item.split(" ")
        for piece in pieces:
            if lines and cell_len(f"{lines[-1]} {piece}") <= width:
                lines[-1] += f" {piece}"
            else:
                lines.append(piece)
    return lines


def positions(first: int, last: int) -> str:
    """Return "7" or "8–12"."""
    return f"{first:,}" if first == last else f"{first:,}–{last:,}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return "1 job" or "1,200 jobs". Give the `plural` if it is not the noun and an "s"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {plural or noun + 's'}"


def figure(value: float, digits: int = 4, bound: Side = None) -> str:
    """Round to significant digits, with an exponent only for extremes.

    >>> figure(1234567.8), figure(2 / 3), figure(4.0), figure(1.5e-9)
    ('1,234,568', '0.6667', '4', '1.5e-09')
    >>> figure(1 / 3, 2, "upper"), figure(2 / 3, 2, "lower"), figure(0.1 + 0.2, 2, "upper")
    ('0.34', '0.66', '0.3')
    """
    if bound and math.isfinite(value):
        value = _rounded_outwards(value, digits, bound)
    if value and not 1e-5 <= abs(value) < _HUGE:
        return f"{value:.{digits}g}"
    if abs(value) >= 10**digits:
        return f"{value:,.0f}"
    rounded = f"{value + 0.0:.{digits}g}"  # Adding 0.0 turns -0.0 into 0.0.
    return f"{Decimal(rounded):,f}"  # The format "g" may have left an exponent.


def _rounded_outwards(value: float, digits: int, bound: Side) -> float:
    exact = Decimal(f"{value:.12g}")  # Further digits are the noise of floats.
    last_place = exact.adjusted() - digits + 1
    if abs(value) < _HUGE:  # Whole numbers are written in full.
        last_place = min(last_place, 0)
    rounding = ROUND_CEILING if bound == "upper" else ROUND_FLOOR
    return float(exact.quantize(Decimal(1).scaleb(last_place), rounding))


def percent(share: float, bound: Side = None) -> str:
    """Write a share in percent. Only the whole, or an upper bound, is "100%"."""
    if 0.9995 <= share < 1 and not bound:  # Three digits would round it up to 100.
        return "over 99.9%"
    digits = 2 if share < 0.1 else 3
    return f"{figure(100 * share, digits, bound)}%"


def amount(cost: float, share: float, bound: Side = None) -> str:
    """Write a cost with its share of the whole.

    >>> amount(12.5, 0.031)
    '12.5 (3.1%)'
    """
    return f"{figure(cost, bound=bound)} ({percent(share, bound)})"


def span(lower: float, upper: float, unit: str | None = None) -> str:
    """Write a range as "3 to 6 h", with enough digits to tell its ends apart."""
    text = figure(lower)
    for digits in range(4, 17):  # From the usual number to all that a float holds.
        start, stop = figure(lower, digits), figure(upper, digits)
        if start != stop:
            text = f"{start} to {stop}"
            break
    return f"{text} {short(unit)}" if unit else text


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
