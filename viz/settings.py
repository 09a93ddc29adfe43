"""Keep the user's matplotlib settings out of the files that the package writes."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Whether a new figure is meant for a file, and so must not be known to pyplot.
FOR_FILE = ContextVar("for_file", default=False)
#: Whether it is meant for a narrow screen.
FOR_PHONE = ContextVar("for_phone", default=False)
#: Text stays text, and the same plot gives the same bytes.
_SAVING: Any = {"svg.fonttype": "none", "svg.hashsalt": "dominance", "pdf.fonttype": 42}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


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
        before = FOR_FILE.set(True)
        try:
            yield
        finally:
            FOR_FILE.reset(before)


@contextmanager
def quiet_about_glyphs() -> Iterator[None]:
    """Mute matplotlib's warning for each character that a font lacks. `draw` gives one note."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def figure_bytes(ax: Axes, form: str) -> bytes:
    """Save a figure with its text as text, and with the same bytes each time."""
    import matplotlib

    figure: Any = ax.figure
    content = io.BytesIO()
    with matplotlib.rc_context(_SAVING), quiet_about_glyphs():
        figure.savefig(content, format=form, dpi=150, metadata=_UNDATED.get(form))
    return content.getvalue()
