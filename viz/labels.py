"""Users' names, cut to fit a picture."""

import re
import textwrap

from rich.cells import cell_len

from dominance.text import printable, short

__all__ = ["fitted", "name_lines"]


def fitted(name: str, width: int) -> str:
    """Shorten a name to a width, in which a CJK character counts twice."""
    return next(
        text for most in range(width, 0, -1) if cell_len(text := short(name, most)) <= width
    )


def name_lines(name: str, width: int = 28, most: int = 3) -> list[str]:
    """Break a name at its own line breaks, and where it is too wide."""
    lines = []
    for line in map(printable, re.split(r"\r\n?|\n", name, maxsplit=most)):
        wide = cell_len(line) / max(len(line), 1)
        lines += (
            textwrap.wrap(short(line, 300), int(width / wide)) if cell_len(line) > width else [line]
        )
    last = [fitted(" ".join(lines[most - 1 :]), width)] if len(lines) >= most else []
    return lines[: most - 1] + last or [" "]
