"""The command line. This file imports little, so that Ctrl-C is caught from the start."""

import errno
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from dominance.base.errors import DominanceError, InputError
from dominance.cli.signals import Stops
from dominance.cli.streams import prepare_streams, settle_streams

__all__ = ["main"]

#: Shells report an end by a signal as this plus the signal's number.
_SIGNALLED = 128
_SIGPIPE = 13  # Windows has no name for it.


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status: 2 for bad input, 130 after Ctrl-C."""
    prepare_streams()
    stops, status = Stops(), 0
    with stops:
        try:
            _run(argv, stops)
        except (Exception, KeyboardInterrupt) as error:
            # Libraries may turn an interruption into an error of their own.
            status = _stopped(stops.received) if stops.received else _failed(error)
        settle_streams()
    if argv is None:  # The process is ours to end.
        _leave_solver_behind(status)
    return status


def _run(argv: Sequence[str] | None, stops: Stops) -> None:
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
