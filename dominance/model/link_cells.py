"""The jobs that one job depends on, as one cell of a table."""

import csv
import io
import re
from collections.abc import Iterable

__all__ = ["joined_links", "split_links"]

_NEEDS_QUOTES = re.compile(r'[;"\r\n]|^\s|\s$')


def joined_links(names: Iterable[str]) -> str:
    """Put some names in one cell, with semicolons between them and quotes as in CSV.

    >>> print(cell := joined_links(["Dig", "a;b"]), split_links(cell))
    Dig; "a;b" ['Dig', 'a;b']
    """
    return "; ".join(_quoted(name) if _NEEDS_QUOTES.search(name) else name for name in names)


def split_links(cell: str) -> list[str]:
    """Undo `joined_links`."""
    rows = csv.reader(io.StringIO(cell, newline=""), delimiter=";", skipinitialspace=True)
    try:
        return [name for row in rows for name in row]
    except csv.Error:  # We did not write this cell.
        return [cell]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
