"""Fonts that can show users' names."""

from collections.abc import Iterable
from contextlib import suppress

from viz.settings import load_matplotlib

__all__ = ["MISSING_GLYPH", "fonts_for"]

#: Matplotlib's warnings of a character that a font lacks. `draw` gives one note instead.
MISSING_GLYPH = "Glyph .* missing|Matplotlib currently does not support"
_FIRST = "DejaVu Sans"


def fonts_for(texts: Iterable[str]) -> tuple[list[str], str]:
    """Return installed font families that cover some texts, and the characters that none has."""
    load_matplotlib()
    from matplotlib import font_manager

    missing = {sign for sign in set("".join(texts)) if not sign.isascii() and sign.isprintable()}
    families = [_FIRST]
    for font in sorted(
        font_manager.fontManager.ttflist, key=lambda font: (font.name != _FIRST, font.name)
    ):
        if not missing:
            break
        if (
            font.style == "normal"
            and font.weight == 400
            and not font.name.startswith(("Last", "cm", "STIX"))
        ):
            with suppress(OSError, RuntimeError):
                known = font_manager.get_font(font.fname).get_charmap()
                covered = {sign for sign in missing if ord(sign) in known}
                missing -= covered
                families += [font.name] if covered and font.name not in families else []
    return families, "".join(sorted(missing))
