"""A hint is tried before it is given."""

from collections.abc import Callable, Mapping
from typing import Any

from dominance.base.errors import InputError
from dominance.base.text import printable
from dominance.tables.shared.refusal import Refusal, flags

#: Reads the table with some more options.
_Attempt = Callable[[Mapping[str, Any]], object]

#: So many guesses are tried, so that a refusal stays quick.
_MOST_GUESSES = 8
#: These only hide what does not fit, so a guess that needs them is not clean.
_EVASIONS = {"skip_invalid", "all_rows"}


def with_hint(refusal: Refusal, attempt: _Attempt) -> Refusal:
    """Add the first guess that reads the table, if any does."""
    trials = (_tried(guess, attempt) for guess in refusal.guesses[:_MOST_GUESSES])
    if (remedy := next(filter(None, trials), None)) is None:
        return Refusal(str(refusal), refusal.remedy)
    caveat = " (with your own numbers)" if remedy.keys() & {"sizes", "scale"} else ""
    return Refusal(f"{refusal} Try: {printable(flags(remedy))}{caveat}", remedy)


def _tried(guess: dict[str, Any], attempt: _Attempt) -> dict[str, Any] | None:
    """Add what each further refusal asks for, so that one step is enough for the user."""
    while True:
        try:
            attempt(guess)
            return guess
        except Refusal as refusal:
            further = refusal.remedy or next(iter(refusal.guesses), {})
            if further.keys() <= guess.keys() or further.keys() & _EVASIONS:
                return None
            guess = guess | {key: value for key, value in further.items() if key not in guess}
        except InputError:
            return None
