"""The package's exceptions."""

from collections.abc import Collection
from difflib import get_close_matches

from dominance.base.unicode_matching import normal

#: Matching is slow. So it reads only the start of a word, past `_MANY` names only those that share
#: an end with it, and never more than `_MOST` names.
_LONGEST, _MANY, _MOST = 200, 5000, 20_000


class DominanceError(Exception):
    """The root of all of the package's errors.

    Examples
    --------
    >>> issubclass(InputError, DominanceError)
    True
    """


class InputError(DominanceError, ValueError):
    """Something given is wrong. The message names the place and the cause.

    Examples
    --------
    >>> import dominance as dm
    >>> dm.Instance([-1], [2])
    Traceback (most recent call last):
    dominance.base.errors.InputError: Job 'J1': the lower bound -1 is negative.
    """


class TooLargeError(InputError):
    """A request passes a stated limit. The message says what to ask for instead.

    Examples
    --------
    >>> issubclass(TooLargeError, InputError)
    True
    """


def suggestion(word: str, known: Collection[str]) -> str:
    """Return a sentence with the nearest match for a typo, or nothing."""
    folded = {normal(name).casefold(): name for name in known}
    word = normal(word[:_LONGEST]).casefold()
    rivals = list(folded)
    if len(rivals) > _MANY:  # A typo seldom spoils both ends of a word.
        rivals = [key for key in rivals if key.startswith(word[:4]) or key.endswith(word[-4:])]
    matches = get_close_matches(word, rivals[:_MOST], n=1)
    return f" Did you mean {folded[matches[0]]!r}?" if matches else ""


def check_choice(what: str, given: object, choices: Collection[str]) -> None:
    """Raise an `InputError` that lists the choices, unless `given` is one of them."""
    if not isinstance(given, str) or given not in choices:
        raise InputError(f"Unknown {what} {given!r}. Choose from: {', '.join(choices)}.")
