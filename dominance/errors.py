"""The package's exceptions."""

from collections.abc import Collection
from difflib import get_close_matches

from dominance.spelling import normal

__all__ = ["DominanceError", "InputError", "TooLargeError", "check_choice", "suggestion"]


class DominanceError(Exception):
    """The root of all of the package's errors."""


class InputError(DominanceError, ValueError):
    """Something given is wrong. The message names the place and the cause."""


class TooLargeError(InputError):
    """A request passes a stated limit. The message says what to ask for instead."""


def suggestion(word: str, known: Collection[str]) -> str:
    """Return a sentence with the nearest match for a typo, or nothing."""
    folded = {normal(name).casefold(): name for name in known}
    word = normal(word[:200]).casefold()
    if len(folded) > 5000:  # Matching is slow, and a typo seldom spoils both ends of a word.
        folded = {
            key: name
            for key, name in folded.items()
            if key.startswith(word[:4]) or key.endswith(word[-4:])
        }
    matches = get_close_matches(word, list(folded)[:20_000], n=1)
    return f" Did you mean {folded[matches[0]]!r}?" if matches else ""


def check_choice(what: str, given: object, choices: Collection[str]) -> None:
    """Raise an `InputError` that lists the choices, unless `given` is one of them."""
    if not isinstance(given, str) or given not in choices:
        raise InputError(f"Unknown {what} {given!r}. Choose from: {', '.join(choices)}.")
