"""Results on a terminal."""

import io
import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

from dominance.base.progress import Progress
from dominance.base.results import Passage, plain_text
from dominance.base.text import carries, encodable, encoding_of, printable, spelled

#: In characters. A shorter line holds no table, and a longer one is hard to read.
_NARROWEST, _WIDEST = 40, 100
#: In seconds: quick work shows no progress, a bar moves smoothly, and a log stays short.
_FIRST_REPORT, _BAR_INTERVAL, _LOG_INTERVAL = 1, 0.1, 5


def show(passages: Sequence[Passage]) -> None:
    """Print passages, with bold titles on a terminal. Nothing in them is read as markup."""
    columns = shutil.get_terminal_size(fallback=(_WIDEST, 0)).columns
    width = max(min(columns, _WIDEST), _NARROWEST)
    if not encoding_of(sys.stdout).startswith("utf"):  # Else spare a second layout.
        _widen_for(spelled(plain_text(passages), encoding_of(sys.stdout)), sys.stdout)
    encoding = encoding_of(sys.stdout)
    for number, passage in enumerate(passages):
        if number:
            print()
        title = encodable(passage.title, encoding)
        if title and sys.stdout.isatty():
            from rich.console import Console
            from rich.text import Text

            Console().print(Text(title, style="bold"))
        elif title:
            print(title)
        for line in passage.lines(width, encoding):
            print(line)


def say(note: str) -> None:
    """Print a remark on standard error, where it stays out of the result."""
    note = printable(note)
    with suppress(OSError):  # The work goes on if nobody reads the remarks.
        _widen_for(spelled(note, encoding_of(sys.stderr)), sys.stderr)
        print(encodable(note, encoding_of(sys.stderr)), file=sys.stderr)


def keep_names(names: Sequence[str]) -> None:
    """See that redirected output holds these names as they are, even any that look like symbols."""
    for stream in (sys.stdout, sys.stderr):
        _widen_for("".join(names), stream)


def _widen_for(text: str, stream: TextIO) -> None:
    """Switch a file or pipe to UTF-8 if it cannot hold a text. A terminal would show nonsense."""
    if not isinstance(stream, io.TextIOWrapper) or stream.isatty():
        return
    if not carries(stream.encoding, text):
        stream.reconfigure(encoding="utf-8", errors=stream.errors)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Show progress on standard error once work has taken a second: a bar, or lines in a log."""
    from rich import console, progress

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True),
        transient=True,
    )
    task, due = bar.add_task("", total=1), time.monotonic() + _FIRST_REPORT

    def report(share: float, words: str) -> None:
        nonlocal due
        if time.monotonic() < due:
            return
        if sys.stderr.isatty():
            if not bar.live.is_started:
                bar.start()
            bar.update(task, completed=share, description=words)
            due = time.monotonic() + _BAR_INTERVAL
        else:
            say(f"{words}: {share:.0%}")
            due = time.monotonic() + _LOG_INTERVAL

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.console.show_cursor()  # `stop` fails before this if `start` was interrupted.
            with suppress(IndexError):
                bar.stop()
