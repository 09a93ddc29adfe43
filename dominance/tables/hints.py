"""A hint is tried before it is given."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from dominance.base.errors import InputError
from dominance.base.text import printable
from dominance.tables.record import Record
from dominance.tables.rows.fates import Fate
from dominance.tables.shared.refusal import Refusal, flags

#: Reads the table with some more options.
_Attempt = Callable[[Mapping[str, Any]], Record]

#: So many guesses are tried, so that a refusal stays quick.
_MOST_GUESSES = 8
#: These only hide what does not fit, so a guess that needs them is not clean.
_EVASIONS = {"skip_invalid", "all_rows"}


def with_hint(refusal: Refusal, attempt: _Attempt) -> Refusal:
    """Add the guess that leaves the least unexplained, if any reads the table."""
    trials = list(
        filter(None, (_tried(guess, attempt) for guess in refusal.guesses[:_MOST_GUESSES]))
    )
    if not trials:
        return Refusal(str(refusal), refusal.remedy)
    remedy, _ = min(trials, key=lambda trial: _unexplained(trial[1]))
    caveat = " (with your own numbers)" if remedy.keys() & {"sizes", "scale"} else ""
    return Refusal(f"{refusal} Try: {printable(flags(remedy))}{caveat}", remedy)


def _tried(guess: dict[str, Any], attempt: _Attempt) -> tuple[dict[str, Any], Record] | None:
    """Add what each further refusal asks for, so that one step is enough for the user."""
    while True:
        try:
            return guess, attempt(guess)
        except Refusal as refusal:
            further = refusal.remedy or next(iter(refusal.guesses), {})
            if further.keys() <= guess.keys() or further.keys() & _EVASIONS:
                return None
            guess = guess | {key: value for key, value in further.items() if key not in guess}
        except InputError:
            return None


def _unexplained(record: Record) -> int:
    """Count the rows of work that a reading leaves out."""
    fates = Counter(verdict.fate for verdict in record.body.verdicts.values())
    return fates[Fate.UNESTIMATED] + fates[Fate.INVALID] + fates[Fate.STRAY] + fates[Fate.HEADING]
