"""Text and tables for LaTeX, in which users' text stays text."""

import re
import unicodedata
from collections.abc import Sequence

from dominance.base.results import Passage, Table

#: Defines the command in which `escaped` wraps a character that pdfLaTeX may lack.
GLYPH = (
    "% Other scripts need XeLaTeX or LuaLaTeX, and a font. pdfLaTeX prints their code points.\n"
    r"\ifdefined\Umathcode \def\glyph#1#2{#1}\else \def\glyph#1#2{{\tiny[#2]}}\fi"
)

_SIGNS = {
    **{sign: rf"\{sign}" for sign in "#$%&_{}"},
    # Braces keep these from forming a ligature, or from being read as the option of a line break.
    **{sign: f"{{{sign}}}" for sign in "`'[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"{\char34}",
    # The papers' symbols.
    "Δ": r"$\Delta$",
    "δ": r"$\delta$",
    "λ": r"$\lambda$",
    "μ": r"$\mu$",
    "±": r"$\pm$",
    "−": "$-$",
    "≈": r"$\approx$",
    "≠": r"$\neq$",
}
#: Two hyphens would become a dash, and two commas a quotation mark.
_DOUBLED = re.compile(r"([-,])(?=\1)")
#: What pdfLaTeX has in any font encoding, beside accented letters.
_LETTERS = "ßæÆøØłŁœŒ–—‘’“”…"
#: Grave, acute, circumflex, tilde, diaeresis, ring, double acute, caron and cedilla.
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030b\u030c\u0327"
#: The last accented letter of Latin Extended-A. Past it, pdfLaTeX knows only some.
_LAST_LATIN = "ž"


def escaped(text: str) -> str:
    r"""Return what LaTeX prints as some text. The document must have `GLYPH`.

    >>> print(escaped("Δ of a_b, %"))
    $\Delta$ of a\_b, \%
    """
    signs = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return _DOUBLED.sub(r"\1{}", signs)


def latex(passages: Sequence[Passage]) -> str:
    """Lay out the tables of some passages, for the input of a document. They need no package.

    Titles and points become comments, since a paper has its own captions.
    """
    blocks = []
    for part in passages:
        lines = [f"% {line}" for text in (part.title, *part.points) for line in text.splitlines()]
        if part.table:
            lines += [*_tabular(part.table), r"\par\medskip"]
        blocks.append("\n".join(lines))
    # Small type and narrow gaps let a terminal's line fit a page.
    return "\n".join([r"\begingroup\footnotesize\tabcolsep=3pt", GLYPH, *blocks, r"\endgroup", ""])


def _tabular(table: Table) -> list[str]:
    cells = ([escaped(cell.strip()) for cell in row] for row in (table.header, *table.rows))
    header, *rows = (" & ".join(row) + r" \\" for row in cells)
    sides = table.align.replace("<", "l").replace(">", "r")
    opening = rf"\noindent\begin{{tabular}}{{{sides}}}"
    return [opening, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"]


def _character(sign: str) -> str:
    if sign.isascii() or sign in _SIGNS:
        return _SIGNS.get(sign, sign)
    parts = unicodedata.normalize("NFD", sign)
    is_accented = sign <= _LAST_LATIN and len(parts) == 2 and parts[1] in _ACCENTS
    if sign in _LETTERS or is_accented:
        return sign
    return rf"\glyph{{{sign}}}{{{ord(sign):X}}}"
