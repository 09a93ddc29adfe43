"""Standard streams that are closed, or that fail."""

import io
import os
import sys


def prepare_streams() -> None:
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


def settle_streams() -> None:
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
