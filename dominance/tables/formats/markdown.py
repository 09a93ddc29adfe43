"""The tables in a Markdown document, as grids.

Rows are split here, and not by markdown-it, which drops the cells past the header without a word.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

from dominance.base.text import listing
from dominance.tables.cells.amounts import looks_numeric
from dominance.tables.shared.grid import Grid, Struck, Unreadable
from dominance.tables.shared.refusal import check_limit

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

_ALIGNMENT = re.compile(r"\|? *:?-+:? *(?:[|+] *:?-+:? *)*\|?")
_BAR = re.compile(r"(?<!\\)\|")
_BOLD_CELL = re.compile(r"(?:^|\|) *(?:\*\*[^*|]+\*\*|__[^_|]+__|<b>[^<|]+</b>) *(?:\||$)")
_FENCE = re.compile(r"(?:[-*+] +)?(`{3,}(?!.*`)|~{3,})")
_HEADING = re.compile(r"#{1,6} +(.*)")
_UNDERLINE = re.compile(r"={3,}|-{3,}")
_TOO_WIDE = r"is in a row with more cells than the header; a bar within a cell is written \|"

_MARKUP = re.compile(r"[*_`\[<&\\\xa0]|~~")
#: The tags that only style text. Any other, as in List<int>, is part of a name.
_STYLE = re.compile(
    r"<!--|</?(?:a|b|i|u|em|strong|code|kbd|span|sub|sup|small|mark|font|img|p|div)[\s/>]"
)
_BREAK = re.compile(r"<br\s*/?>", re.I)
_STRIKE = re.compile(r"<(/?)(?:s|del|strike)>", re.I)
_INDENT = re.compile(r"(?:&nbsp;|&#160;|&ensp;|&emsp;|[ \xa0\u2002\u2003])*")
#: Names that would pass for emphasis: the stars of 2*3*4, and Python's __init__.
_NO_EMPHASIS = re.compile(r"(?<=[^\W_])\*\*?(?=[^\W_])|\b__[a-z]+__\b")
#: Characters for private use hide those signs from the parser.
_HIDE = str.maketrans("*_", "\U000f0000\U000f0001")
_SHOW = str.maketrans("\U000f0000\U000f0001", "*_")


def may_hold_table(text: str) -> bool:
    """Tell quickly whether some line could be the row of dashes under a header."""
    if "|" not in text or "-" not in text:
        return False
    lines = re.findall(r"^[-|:+> \t]+\r?$", text, re.M)
    return any("|" in line and "-" in line for line in lines)


def markdown_grids(text: str, source: str) -> list[Grid]:
    r"""Return a grid for each table. If there are several, their headings are their titles.

    A table in fenced code counts as hidden. Tables that share a header also come as one.

    >>> markdown_grids("Task | Hours\n--|--\n**Dig** | 1-2", "plan.md")[0].rows
    [['Task', 'Hours'], [], ['Dig', '1-2']]
    """
    check_limit("rows", text.count("\n"), source)
    check_limit("cells", text.count("|"), source)
    raw_lines = re.split(r"\r\n?|\n", text)
    lines = [line.replace("\t", " ").lstrip("> ").rstrip(" ") for line in raw_lines]
    prose, code = _prose_and_code(lines)

    grids = list(_tables(prose, source))
    grids += [replace(grid, hidden=True) for grid in _tables(code, source)]
    notes = _strays(lines, grids)
    grids = [replace(grid, notes=notes) for grid in grids]
    if len(grids) == 1:
        return [replace(grids[0], title=None)]
    return _with_wholes(_titled_apart(grids))


def _prose_and_code(lines: list[str]) -> tuple[list[str], list[str]]:
    """Return the lines twice, blank but for the prose, and blank but for the fenced code."""
    prose, code = [""] * len(lines), [""] * len(lines)
    fence, in_comment = "", False
    for at, line in enumerate(lines):
        if fence and line.startswith(fence) and not line.strip(fence[0]):
            fence = ""
        elif fence:
            code[at] = line
        elif in_comment or line.startswith("<!--"):
            in_comment = "-->" not in line
        elif found := _FENCE.match(line):
            fence = found[1]
        else:
            prose[at] = line
    return prose, code


def _tables(lines: list[str], source: str) -> Iterator[Grid]:
    """A table takes every row down to the next header, whatever stands between them."""
    above_dashes = (at for at, below in enumerate(lines[1:]) if _is_alignment(below))
    tops = [at for at in above_dashes if _BAR.search(lines[at])]
    # Dashes also part groups of rows. A further header follows a gap, and is no row of numbers.
    tops[1:] = [
        at
        for above, at in pairwise(tops)
        if not _BAR.search(lines[at - 1]) and not _is_like_a_job(lines[at], lines[above])
    ]
    heading, read_up_to = "Table", 0
    for top, stop in pairwise([*tops, len(lines)]):
        heading = _last_heading(lines[read_up_to:top]) or heading
        rows = _table_rows(lines[top:stop])
        check_limit("columns", max(map(len, rows)), source)
        levels = _levels_by_bold(lines[top:stop])
        yield Grid(source, rows, "text", heading, top + 1, row_levels=levels, sums_below=False)
        read_up_to = top


def _levels_by_bold(lines: list[str]) -> dict[int, int]:
    """Put the rows with no bold cell one level down. Their numbers must confirm such groups."""
    rows = range(2, len(lines))  # These follow the header and the line of dashes.
    plain = [at for at in rows if not _BOLD_CELL.search(lines[at])]
    if len(plain) in (0, len(rows)):
        return {}
    # If the first two rows are bold, the upper one is the whole project, above the first group.
    whole_project = {rows[0]: -1} if plain[0] > rows[1] else {}
    return dict.fromkeys(plain, 1) | whole_project


def _is_alignment(line: str) -> bool:
    return "|" in line and bool(_ALIGNMENT.fullmatch(line))


def _is_like_a_job(line: str, header: str) -> bool:
    cells = _cells(line)
    return len(cells) == len(_cells(header)) and any(map(looks_numeric, cells))


def _last_heading(lines: list[str]) -> str | None:
    for line, below in reversed(list(pairwise([*lines, ""]))):
        if found := _HEADING.fullmatch(line):
            return str(cell_text(found[1].rstrip("# ")))
        if line and _UNDERLINE.fullmatch(below):
            return str(cell_text(line))
    return None


def _table_rows(lines: list[str]) -> list[list[str]]:
    """Return a row for each line, so that messages give the file's own line numbers."""
    header = lines[0]
    rows, is_unbroken = [_cells(header), []], True
    for line in lines[2:]:
        has_cells = bool(_BAR.search(line)) and not _HEADING.fullmatch(line)
        # After a break, a bar may as well stand in prose.
        is_unbroken = has_cells and (
            is_unbroken or line.startswith("|") or _is_like_a_job(line, header)
        )
        is_row = is_unbroken and not ("--" in line and _is_alignment(line))
        rows.append(_checked(_cells(line), width=len(rows[0])) if is_row else [])
    return rows


def _strays(lines: list[str], grids: list[Grid]) -> tuple[str, ...]:
    """Return a note on the lines that look like rows of numbers, but belong to no table."""
    read = {grid.first_row + at for grid in grids for at, row in enumerate(grid.rows) if row}
    unread = ((number, line) for number, line in enumerate(lines, start=1) if number not in read)
    rows = ((number, _cells(line)) for number, line in unread if _BAR.search(line))
    strays = [f"row {number}" for number, cells in rows if any(map(looks_numeric, cells))]
    why = "Not read, as they are in a comment or outside any table"
    return (f"{why}: {listing(strays)}.",) if strays else ()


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


def _with_wholes(grids: list[Grid]) -> list[Grid]:
    """Add one grid for all the tables with one header. They stay too, for --sheet to name."""
    by_header: dict[tuple[object, ...], list[Grid]] = {}
    for grid in grids:
        by_header.setdefault((grid.hidden, *map(str.casefold, grid.rows[0])), []).append(grid)
    shared = [parts for parts in by_header.values() if len(parts) > 1]
    joined = {part for parts in shared for part in parts}
    return [*(replace(grid, is_part=grid in joined) for grid in grids), *map(_whole, shared)]


def _whole(parts: list[Grid]) -> Grid:
    first = parts[0]
    rows = list(first.rows)
    for part in parts[1:]:
        rows += [[]] * (part.first_row - first.first_row - len(rows))
        rows += [first.rows[0], *part.rows[1:]]
    return replace(first, rows=rows, title=f"{first.title} and {len(parts) - 1:,} more")


def cell_text(cell: str) -> str:
    """Drop the markup. What is struck through goes too, unless that is all there is.

    >>> cell_text("[a_b](notes.md) **2*3**"), cell_text("~~2h~~ 3h"), cell_text("&nbsp;[x] Dig")
    ('a_b 2*3', '3h', ' [x] Dig')
    """
    if not _MARKUP.search(cell):
        return cell
    margin = cell[: found.end()] if (found := _INDENT.match(cell)) else ""
    indent = " " * len(re.findall("&[^;]+;|.", margin))
    hidden = _NO_EMPHASIS.sub(lambda found: found[0].translate(_HIDE), cell[len(margin) :])

    kept, struck, is_struck = list[str](), list[str](), False
    for token in _parser().parseInline(hidden)[0].children or ():
        tag = _STRIKE.fullmatch(token.content) if token.type == "html_inline" else None
        if tag:
            is_struck = not tag[1]
        elif token.type in ("s_open", "s_close"):
            is_struck = token.type == "s_open"
        else:
            (struck if is_struck else kept).append(_shown(token).translate(_SHOW))
    rest, crossed = "".join(kept).strip(), "".join(struck).strip()
    if crossed and not re.search(r"\w", re.sub(r"\[[xX ]\]|\(.*\)", "", rest)):
        return Struck(indent + crossed)  # At most a mark or a remark is left, as in "(dropped)".
    return indent + rest


def _shown(token: "Token") -> str:
    if token.type == "html_inline" and _BREAK.fullmatch(token.content):
        return "\n"
    if token.type == "html_inline" and _STYLE.match(token.content):
        return ""
    return token.content


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    return MarkdownIt("commonmark").enable("strikethrough")
