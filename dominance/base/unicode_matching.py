"""Matching text that Unicode can spell in more than one way.

An "ä" is one character from most keyboards, but "a" and a combining mark from macOS. Such texts
are matched in one normal form, and kept as they were typed.
"""

import unicodedata
from functools import cached_property
from typing import TypeVar

T = TypeVar("T")


def normal(text: str) -> str:
    r"""Return the composed form, in which texts are compared.

    >>> normal("Fra\u0308sen") == "Fr\u00e4sen"
    True
    """
    return unicodedata.normalize("NFC", text)


class Lookup(dict[str, T]):
    r"""A dict in which ``[]``, ``in`` and `find` know a key in any spelling. Do not change it.

    An exact match wins, at the speed of a dict. So keys that differ only in their spelling all
    stay reachable, and a further spelling of them finds none.

    >>> Lookup({"Fra\u0308sen": 1})["Fr\u00e4sen"]
    1
    """

    def __missing__(self, text: str) -> T:
        if (key := self._key_by_form.get(normal(text))) is None:
            raise KeyError(text)
        return self[key]

    def __contains__(self, text: object) -> bool:
        if dict.__contains__(self, text):
            return True
        return isinstance(text, str) and self._key_by_form.get(normal(text)) is not None

    def find(self, text: str) -> T | None:
        """Return the value for a text, or None."""
        try:
            return self[text]
        except KeyError:
            return None

    @cached_property
    def _key_by_form(self) -> dict[str, str | None]:
        """The key that has each normal form, or None if several have it."""
        keys: dict[str, str | None] = {}
        for key in self:
            composed = normal(key)
            keys[composed] = None if composed in keys else key
        return keys
