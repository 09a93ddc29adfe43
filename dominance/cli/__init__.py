"""The command line."""

import io
import os
import sys
from collections.abc import Sequence

from dominance.cli.parser import build_parser
from dominance.errors import DominanceError, InputError
from dominance.text import printable

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status: 2 for bad input, 130 after Ctrl-C."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        args = build_parser().parse_args(argv)
        args.run(args)
        sys.stdout.flush()
    except DominanceError as error:
        return _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        return _fail("Interrupted.", 130)
    except MemoryError:
        return _fail("This needs more memory than there is.", 1)
    except OSError as error:
        # Python flushes standard output again on exit, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141 if isinstance(error, BrokenPipeError) else _fail(f"{error}.", 1)
    return 0


def _fail(message: str, status: int) -> int:
    print("dominance:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    return status
