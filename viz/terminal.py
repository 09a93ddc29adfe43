"""Results on a terminal."""

import shutil
import sys
from collections.abc import Sequence

from dominance.results import Section

__all__ = ["show"]

# Stand-ins for a stream that cannot carry the papers' symbols.
_SPELLED = {"μ": "mu", "φ": "phi", "δ": "delta", "α": "alpha", "→": "->", "≈": "~", "≤": "<="}
_SPELLED |= {"≥": ">=", "…": "...", "±": "+/-", "Δ": "Delta"}


def show(sections: Sequence[Section]) -> None:
    """Print sections, with bold titles on a terminal. Nothing in them is read as markup."""
    width = max(min(shutil.get_terminal_size((100, 0)).columns, 100), 40)
    for number, section in enumerate(sections):
        if number:
            print()
        if sys.stdout.isatty():
            from rich.console import Console
            from rich.text import Text

            Console().print(Text(_encodable(section.title), style="bold"))
        else:
            print(_encodable(section.title))
        print(_encodable("\n".join(section.lines(width))))


def _encodable(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    lacking = {sign: word for sign, word in _SPELLED.items() if not sign.encode(encoding, "ignore")}
    return text.translate(str.maketrans(lacking)) if lacking else text
