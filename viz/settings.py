"""Keep the user's matplotlib settings out of the files that the package writes."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

__all__ = ["FOR_FILE", "file_settings", "load_matplotlib"]

#: Whether a new figure is meant for a file, and so must not be known to pyplot.
FOR_FILE = ContextVar("for_file", default=False)
#: Text stays text, and the same plot gives the same bytes.
_SAVING: Any = {"svg.fonttype": "none", "svg.hashsalt": "dominance", "pdf.fonttype": 42}


def load_matplotlib() -> None:
    """Import matplotlib, whose own import fails if MPLBACKEND names an unknown backend."""
    if "matplotlib" in sys.modules or "MPLBACKEND" not in os.environ:
        return
    backend = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend


@contextmanager
def file_settings() -> Iterator[None]:
    """Plot with matplotlib's defaults and without pyplot, then restore the user's settings."""
    load_matplotlib()
    import matplotlib

    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SAVING)
        before = FOR_FILE.set(True)
        try:
            yield
        finally:
            FOR_FILE.reset(before)
