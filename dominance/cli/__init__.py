"""The command line as a process: its exit status, its signals and its standard streams.

This file imports little, so that Ctrl-C is caught from the start. Only the command line handles
signals, never the library.
"""

import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from dominance.base.errors import DominanceError, InputError

__all__ = ["main"]

#: Shells report an end by a signal as this plus the signal's number.
_SIGNALLED = 128
_SIGPIPE = 13  # Windows has no name for it.

# Windows has no SIGHUP, and only Windows has SIGBREAK.
_SIGNAL_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_SIGNALS = [getattr(signal, name) for name in _SIGNAL_NAMES if hasattr(signal, name)]


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status: 2 for bad input, 130 after Ctrl-C."""
    _prepare_streams()
    stops, status = Stops(), 0
    with stops:
        try:
            _run(argv, stops)
        except (Exception, KeyboardInterrupt) as error:
            # Libraries may turn an interruption into an error of their own.
            status = _stopped(stops.received) if stops.received else _failed(error)
        _settle_streams()
    if argv is None:  # The process is ours to end.
        _leave_solver_behind(status)
    return status


def _run(argv: Sequence[str] | None, stops: "Stops") -> None:
    with stops.deferred():  # An import can swallow an interruption, and print its traceback.
        from dominance.cli.parser import build_parser

        parser = build_parser()
    try:
        args = parser.parse_args(argv)
    finally:  # --help and --version print, and then exit.
        sys.stdout.flush()
    args.run(args)
    sys.stdout.flush()


def _failed(error: BaseException) -> int:
    """Explain an error, and return its exit status. A bug keeps its traceback."""
    match error:
        case DominanceError():
            return _tell(str(error), 2 if isinstance(error, InputError) else 1)
        case KeyboardInterrupt():
            return _stopped(signal.SIGINT)
        case MemoryError():
            return _tell("This needs more memory than there is.", 1)
        case BrokenPipeError():  # The reader has seen enough, as `head` does.
            return _SIGNALLED + _SIGPIPE
        case OSError(errno=errno.EBADF):
            return _tell("Cannot print the result: standard output is closed.", 1)
        case OSError():
            return _tell(f"{error}.", 1)
    raise error


def _stopped(number: int) -> int:
    if number == signal.SIGINT:
        return _tell("Interrupted.", _SIGNALLED + number)
    return _tell(f"Stopped by {signal.Signals(number).name}.", _SIGNALLED + number)


def _tell(message: str, status: int) -> int:
    with suppress(KeyboardInterrupt):  # The command is ending anyway.
        from viz.terminal import say

        for line in f"dominance: {message}".split("\n"):
            say(line)
    return status


def _leave_solver_behind(status: int) -> None:
    """End at once if HiGHS has yet to stop. An ordinary exit would have to wait for it."""
    from dominance.base.highs import running_solvers

    if running_solvers():
        os._exit(status)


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


def _prepare_streams() -> None:
    """Put the null device in place of each closed stream, and let no character fail to print.

    Python gives None for a closed stream, and `print` takes None to mean standard output.
    """
    # In this order, each gets its own descriptor, which an output file would otherwise take.
    if sys.stdin is None:
        sys.stdin = _null_device(os.O_RDONLY, "r")
    if sys.stdout is None:  # Read-only, so that a result is not lost in silence.
        sys.stdout = _null_device(os.O_RDONLY, "w")
    if sys.stderr is None:
        sys.stderr = _null_device(os.O_WRONLY, "w")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _settle_streams() -> None:
    """Flush the output. Drop what cannot be written, or Python would try again on exit."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            with open(os.devnull, "wb") as null:
                os.dup2(null.fileno(), stream.fileno())


def _null_device(access: int, mode: str) -> io.TextIOWrapper:
    descriptor = os.open(os.devnull, access)
    os.set_inheritable(descriptor, True)  # Workers need it too.
    return io.TextIOWrapper(open(descriptor, f"{mode}b", closefd=False), "utf-8")
