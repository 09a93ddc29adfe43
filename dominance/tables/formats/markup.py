"""The text that a cell of Markdown shows."""

import re
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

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
_HIDE, _SHOW = (
    str.maketrans("*_", "\U000f0000\U000f0001"),
    str.maketrans("\U000f0000\U000f0001", "*_"),
)


class Struck(str):
    """A cell whose whole text is struck through."""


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
