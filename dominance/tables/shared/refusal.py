"""How the reader refuses a source: for its size, or with the options that would read it."""

from collections.abc import Mapping, Sequence
from typing import Any

from dominance.base.errors import InputError, TooLargeError

#: The most that the reader takes. docs/input.md states these.
LIMITS = {
    "bytes": 256 * 2**20,
    "bytes when unpacked": 512 * 2**20,
    "rows": 3_000_000,
    "columns": 16_384,
    "cells": 50_000_000,
    "XML tags": 10_000_000,
    "dependencies": 5_000_000,
    "levels of nesting": 64,
}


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


def check_limit(what: str, count: int, where: str) -> None:
    """Refuse a source that has too much of something."""
    if count > LIMITS[what]:
        raise TooLargeError(f"{where} is past the limit of {LIMITS[what]:,} {what}.")
