"""Text in a workbook, where ``_x000D_`` stands for the character U+000D."""

import re
from xml.etree.ElementTree import Element

#: The namespace of a workbook's elements.
MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
# What XML cannot keep, and an underscore that could begin an escape. The closing underscore is
# not asked for, since the escape of the next character may supply it.
_NEEDS_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def escaped(text: str) -> str:
    r"""Return text as a workbook stores it.

    >>> escaped("a\rb"), escaped("_x000D_")
    ('a_x000D_b', '_x005F_x000D_')
    """
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    """Undo `escaped`."""
    if "_x" not in text:
        return text
    code_units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    # Escapes count in UTF-16, so two of them may make one character.
    return code_units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def stored_text(string: Element) -> str:
    """Join the runs of a string, without its phonetic hints. Escapes stay as they are."""
    runs = [string, *string.findall(MAIN + "r")]
    return "".join(run.findtext(MAIN + "t", "") for run in runs)
