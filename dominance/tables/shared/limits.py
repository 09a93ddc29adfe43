"""The most that the reader takes. docs/input.md states these."""

from dominance.base.errors import TooLargeError

LIMITS = {
    "bytes": 256 * 2**20,
    "bytes when unpacked": 512 * 2**20,
    "rows": 3_000_000,
    "columns": 16_384,
    "cells": 50_000_000,
    "XML tags": 10_000_000,
    "links": 5_000_000,
    "levels of nesting": 64,
}


def check_limit(what: str, count: int, where: str) -> None:
    """Refuse a source that has too much of something."""
    if count > LIMITS[what]:
        raise TooLargeError(f"{where} is past the limit of {LIMITS[what]:,} {what}.")
