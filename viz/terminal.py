"""Results on a terminal."""

import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from dominance.progress import Progress
from dominance.results import Passage
from dominance.text import printable

__all__ = ["progress_bar", "say", "show"]

# Stand-ins for a stream that cannot carry the papers' symbols.
_SPELLED = {"μ": "mu", "φ": "phi", "δ": "delta", "α": "alpha", "→": "->", "≈": "~", "≤": "<="}
_SPELLED |= {"≥": ">=", "…": "...", "±": "+/-", "Δ": "Delta", "×": "x", "≠": "#", "λ": "lambda"}
_SPELLED |= {"–": "-", "⋮": ":"}


def show(passages: Sequence[Passage]) -> None:
    """Print passages, with bold titles on a terminal. Nothing in them is read as markup."""
    width = max(min(shutil.get_terminal_size((100, 0)).columns, 100), 40)
    for number, passage in enumerate(passages):
        if number:
            print()
        if passage.title and sys.stdout.isatty():
            from rich.console import Console
            from rich.text import Text

            Console().print(Text(_encodable(passage.title), style="bold"))
        elif passage.title:
            print(_encodable(passage.title))
        for line in passage.lines(width):
            print(_encodable(line))


def say(note: str) -> None:
    """Print a remark on standard error, where it stays out of the result."""
    print(printable(note), file=sys.stderr)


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
    task, due = bar.add_task("", total=1), time.monotonic() + 1

    def report(share: float, words: str) -> None:
        nonlocal due
        if time.monotonic() < due:
            return
        if sys.stderr.isatty():
            if not bar.live.is_started:
                stack.enter_context(bar)
            bar.update(task, completed=share, description=words)
        else:
            print(f"{words}: {share:.0%}", file=sys.stderr)
        due = time.monotonic() + (0.1 if sys.stderr.isatty() else 5)

    with ExitStack() as stack:
        yield report


def _encodable(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    lacking = {sign: word for sign, word in _SPELLED.items() if not sign.encode(encoding, "ignore")}
    return text.translate(str.maketrans(lacking)) if lacking else text
