"""How long work reports on itself."""

from collections.abc import Callable

#: Called now and then with the share of the work that is done, and a few words on it.
Progress = Callable[[float, str], None]
#: Asked now and then whether a time limit has passed.
Overdue = Callable[[], bool]


def never() -> bool:
    return False


def silent(share: float, words: str) -> None:
    """Ignore progress."""


class Meter:
    """Adds up work, and reports it as a share of the total."""

    def __init__(self, progress: Progress, words: str, total: float) -> None:
        self._progress, self._words, self._total = progress, words, total
        self._done = 0.0

    def advance(self, work: float = 1) -> None:
        self._done += work
        self._progress(min(self._done / self._total, 1), self._words)
