"""Signals that ask a command to stop. Only the command line handles them, never the library."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# Windows has no SIGHUP, and only Windows has SIGBREAK.
_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_SIGNALS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]


class Stops:
    """A context in which a request to stop acts as Ctrl-C, so that all work tidies up after itself.

    `received` is the number of the first such signal.
    """

    def __init__(self) -> None:
        self.received: int | None = None
        self._deferring = False
        self._replaced: dict[int, Any] = {}

    def __enter__(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return  # Only the main thread may handle signals.
        for number in _SIGNALS:
            # Leave alone what the caller has chosen, as nohup does.
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                self._replaced[number] = signal.signal(number, self._handle)

    def __exit__(self, *failure: object) -> None:
        for number, handler in self._replaced.items():
            signal.signal(number, handler)

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """Put a stop off until a short block is over."""
        self._deferring = True
        try:
            yield
        finally:
            self._deferring = False
        if self.received:
            raise KeyboardInterrupt

    def _handle(self, number: int, frame: object) -> None:
        is_first = self.received is None
        if is_first:
            self.received = number
        # Shells and `timeout` send their signals twice, which must not cut the tidying short.
        # A second Ctrl-C comes from someone who will not wait.
        if (is_first and not self._deferring) or (not is_first and number == signal.SIGINT):
            raise KeyboardInterrupt
