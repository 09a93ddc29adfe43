"""Fonts that can show users' names, and the import of matplotlib, which finds them."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

#: Matplotlib's own font, which every system therefore has.
_FIRST = "DejaVu Sans"
#: "Last Resort" has a placeholder for every character, and the others are for mathematics.
_NOT_FOR_TEXT = ("Last", "cm", "STIX")
_REGULAR_WEIGHT = 400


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
def quiet_about_glyphs() -> Iterator[None]:
    """Mute matplotlib's warning for each character that a font lacks. `draw` gives one note."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def fonts_for(texts: Iterable[str]) -> tuple[list[str], str]:
    """Return installed font families that cover some texts, and the characters that none has."""
    load_matplotlib()
    from matplotlib import font_manager

    missing = {sign for sign in set("".join(texts)) if not sign.isascii() and sign.isprintable()}
    families = [_FIRST]
    installed = font_manager.fontManager.ttflist
    for font in sorted(installed, key=lambda font: (font.name != _FIRST, font.name)):
        if not missing:
            break
        regular = font.style == "normal" and font.weight == _REGULAR_WEIGHT
        if not regular or font.name.startswith(_NOT_FOR_TEXT):
            continue
        try:
            known = font_manager.get_font(font.fname).get_charmap()
        except (OSError, RuntimeError):  # The list is cached on disk, and a file may be gone.
            continue
        covered = {sign for sign in missing if ord(sign) in known}
        missing -= covered
        if covered and font.name not in families:
            families.append(font.name)
    return families, "".join(sorted(missing))


def missing_letters(texts: Iterable[str]) -> list[str]:
    """Return a note if a PNG or a PDF cannot show some texts. An SVG has its reader's fonts."""
    _, missing = fonts_for(texts)
    return (
        [f"No installed font has {missing[:10]}. Install one, or draw an .svg."] if missing else []
    )
