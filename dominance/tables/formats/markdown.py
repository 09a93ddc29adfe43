"""The tables in a Markdown document, as grids.

Rows are split here, and not by markdown-it, which drops the cells past the header without a word.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from dominance.tables.formats.markup import cell_text
from dominance.tables.shared.grid import Grid, Unreadable
from dominance.tables.shared.limits import check_limit

__all__ = ["markdown_grids", "may_hold_table"]

_ALIGNMENT = re.compile(r"\|? *:?-+:? *(?:[|+] *:?-+:? *)*\|?")
_BAR = re.compile(r"(?<!\\)\|")
_FENCE = re.compile(r"(?:[-*+] +)?(`{3,}(?!.*`)|~{3,})")
_HEADING = re.compile(r"#{1,6} +(.*)")
_UNDERLINE = re.compile(r"={3,}|-{3,}")
#: Stands in for each line of a comment, which does not end a table.
_COMMENT = "<!-- -->"
_TOO_WIDE = r"stands in a row with more cells than the header; a bar within a cell is written \|"


def may_hold_table(text: str) -> bool:
    """Tell quickly whether some line could be the row of dashes under a header."""
    if "|" not in text or "-" not in text:
        return False
    lines = re.findall(r"^[-|:+> \t]+\r?$", text, re.M)
    return any("|" in line and "-" in line for line in lines)


def markdown_grids(text: str, source: str) -> list[Grid]:
    r"""Return a grid for each table. If there are several, their headings are their titles.

    >>> markdown_grids("Task | Hours\n--|--\n**Dig** | 1-2", "plan.md")[0].rows
    [['Task', 'Hours'], [], ['Dig', '1-2']]
    """
    check_limit("rows", text.count("\n"), source)
    check_limit("cells", text.count("|"), source)
    lines = list(_shown_lines(text))
    grids, heading, at = [], "Table", 0
    while at + 1 < len(lines):
        line, below = lines[at : at + 2]
        if _BAR.search(line) and "|" in below and _ALIGNMENT.fullmatch(below):
            rows = _table_rows(lines, at)
            check_limit("columns", max(map(len, rows)), source)
            grids.append(Grid(source, rows, "text", heading, first_row=at + 1))
            at += len(rows)
            continue
        if found := _HEADING.fullmatch(line):
            heading = str(cell_text(found[1].rstrip("# ")))
        elif line and _UNDERLINE.fullmatch(below):
            heading = str(cell_text(line))
        at += 1
    return [replace(grids[0], title=None)] if len(grids) == 1 else _titled_apart(grids)


def _shown_lines(text: str) -> Iterator[str]:
    """Yield each line without its margin. Fenced code and comments lose their text."""
    fence, in_comment = "", False
    for raw in re.split(r"\r\n?|\n", text):
        line = raw.replace("\t", " ").lstrip("> ").rstrip(" ")
        if fence:
            if line.startswith(fence) and not line.strip(fence[0]):
                fence = ""
            yield ""
        elif in_comment or line.startswith("<!--"):
            in_comment = "-->" not in line
            yield _COMMENT
        elif found := _FENCE.match(line):
            fence = found[1]
            yield ""
        else:
            yield line


def _table_rows(lines: list[str], top: int) -> list[list[str]]:
    """Return a row for each line, so that messages give the file's own line numbers."""
    rows = [_cells(lines[top]), []]
    for at in range(top + 2, len(lines)):
        line = lines[at]
        if line == _COMMENT or ("|" in line and "--" in line and _ALIGNMENT.fullmatch(line)):
            rows.append([])
        elif _BAR.search(line) and not _HEADING.fullmatch(line):
            rows.append(_checked(_cells(line), width=len(rows[0])))
        elif not line and _goes_on(lines[at + 1 : at + 3]):
            rows.append([])
        else:
            break
    return rows


def _goes_on(following: list[str]) -> bool:
    """People leave a blank line between groups of rows. A new table would have its own dashes."""
    if not following or not following[0].startswith("|"):
        return False
    return not any(map(_ALIGNMENT.fullmatch, following))


def _cells(line: str) -> list[str]:
    cells = _BAR.split(line.removeprefix("|"))
    if not cells[-1]:  # The line ends in a bar.
        cells.pop()
    return [cell_text(cell.strip(" ").replace(r"\|", "|")) for cell in cells]


def _checked(cells: list[str], width: int) -> list[str]:
    """Spoil a row that is too wide, since any of its cells may have been shifted."""
    if not any(cells[width:]):
        return cells
    return [Unreadable.because(cell, _TOO_WIDE) if cell else cell for cell in cells]


def _titled_apart(grids: list[Grid]) -> list[Grid]:
    """Number the later tables under one heading."""
    seen = Counter[str | None]()
    titled = []
    for grid in grids:
        seen[grid.title] += 1
        number = seen[grid.title]
        titled.append(grid if number == 1 else replace(grid, title=f"{grid.title} ({number})"))
    return titled
