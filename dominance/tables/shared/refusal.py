"""Refusals that lead somewhere: each carries the options that would read the table."""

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
