"""How long work reports on itself."""

from collections.abc import Callable

__all__ = ["Progress", "silent"]

#: Called now and then with the share of the work that is done, and a few words on it.
Progress = Callable[[float, str], None]


def silent(share: float, words: str) -> None:
    """Ignore progress."""
