"""Refusals that lead somewhere: each carries the options that would read the table."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from dominance.base.errors import InputError


class Refusal(InputError):
    """A table cannot be read as asked. `remedy` has keyword arguments of `read` to try.

    `guesses` are more of those, the likeliest first. None is shown before it has been tried.
    """

    def __init__(
        self,
        message: str,
        remedy: Mapping[str, Any] | None = None,
        guesses: Sequence[Mapping[str, Any]] = (),
    ) -> None:
        super().__init__(message)
        self.guesses = [dict(guess) for guess in guesses if guess]
        self.remedy = dict(remedy or {})

    @classmethod
    def suggesting(cls, message: str, *guesses: Mapping[str, Any]) -> "Refusal":
        """Refuse with some guesses. The first stays the remedy if none of them reads the table."""
        return cls(message, next(iter(guesses), None), guesses)


def flags(options: Mapping[str, Any]) -> str:
    """Spell keyword arguments of `read` as on the command line.

    >>> print(flags({"duration": "Job Size", "where": ["Owner=Kim"], "skip_invalid": True}))
    --duration "Job Size" --where Owner=Kim --skip-invalid
    """
    words = []
    for key, value in options.items():
        flag = f"--{key.replace('_', '-')}"
        if value is None or value is False:
            continue
        if value is True:
            words.append(flag)
            continue
        for item in map(str, value if isinstance(value, list | tuple) else [value]):
            # After a space, a value that begins with a dash would pass for an option.
            words.append(f"{flag}{'=' if item.startswith('-') else ' '}{quoted(item)}")
    return " ".join(words)


def quoted(word: str) -> str:
    """Quote a word so that a shell passes it on as it is, in double quotes if those will do."""
    if re.fullmatch(r"[\w%+,./:=@-]+", word):
        return word
    if re.search(r'["$`\\]|!(?!=)', word):
        return "'" + word.replace("'", "'\\''") + "'"
    return f'"{word}"'
